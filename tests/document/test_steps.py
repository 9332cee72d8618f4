"""Which forms and notes an equation, an input and a run show."""

import pytest

from calcbook.document.blocks import Chain, Givens, Message, Paragraph, Step
from calcbook.document.inlines import Link
from support.blocks import found, said, shown, worded


def notes(blocks):
    return [said(paragraph) for paragraph in found(Paragraph, blocks) if paragraph.role == "note"]


@pytest.mark.parametrize(
    ("option", "chain"), [("all", "y=x+1=2+1=3"), ("formula", "y=x+1=3"), ("result", "y=3")], ids=str
)
def test_the_forms_that_are_shown(tmp_path, option, chain):
    _, step = shown(tmp_path, f"x = 2\ny = x + 1 | show={option}  # Sum [Code 4.2]")
    assert (worded(step.description), worded(step.reference), step.number) == ("Sum", "Code 4.2", "1")
    assert said(*step.body) == chain


def test_inputs_that_follow_each_other_are_one_list_and_a_hidden_one_is_left_out(tmp_path):
    first, _, second = shown(tmp_path, "a = 1  # One\nh = 9 | show=none\nb = 2  # Two\nc = a + b\nd = 4")
    assert (said(first), said(second)) == ("One a=1 Two b=2", "d=4")


def test_a_piecewise_value_is_stated_then_decided_then_worked(tmp_path):
    _, step = shown(tmp_path, "x = 2\ny = x + 1 if x > 5 else x + 7")
    assert [type(block) for block in step.body] == [Chain, Paragraph, Chain]
    assert [said(block) for block in step.body[1:]] == ["Is x>5? No: 2≤5", "y=x+7=2+7=9"]


def test_a_call_within_a_formula_is_worked_below_it(tmp_path):
    _, step = shown(tmp_path, "f(x) = x + 1\ny = f(2) + 4")
    assert [said(block) for block in step.body[1:]] == ["where", "f(2)=2+1=3"]


def test_a_redefinition_links_to_what_it_replaces(tmp_path):
    _, first, second = shown(tmp_path, "a = 1\nx = a + 1\nx = a + 2")
    assert notes(second) == ["Replaces 2 of Eq. 1."]
    assert [(link.to, link.anchor) for link in found(Link, second)] == [("0900", first.anchor)]


@pytest.mark.parametrize(("width", "expected"), [(200, []), (20, ["Abridged from a 2×8 matrix."])])
def test_a_matrix_is_said_to_be_abridged_only_where_it_is(tmp_path, width, expected):
    row = ", ".join(["1.234"] * 8)
    blocks = shown(tmp_path, f"k = 2\nK = k * [[{row}], [{row}]] | show=result", width=width)
    assert notes(blocks) == expected
    assert ("…" in said(*blocks)) == bool(expected)


def test_a_value_given_to_a_run_keeps_its_description(tmp_path):
    statements = 'h = 3 m  # Story height\nrun job = "python", "a.txt" using "a.txt" with z = h'
    _, run = shown(tmp_path, statements, {"a.txt": "print({{ z -> m }})"}, allow_code=True)
    (givens,) = found(Givens, run)
    assert [worded(given.description) for given in givens.rows] == ["Story height"]
    assert notes(run) == ["a.txt was filled in with"]


def test_an_error_is_shown_even_for_a_hidden_line_and_what_rests_on_it_waits(tmp_path):
    blocks = shown(tmp_path, "x = 1 m + 1 s | show=none\ny = 2 * x")
    assert [message.kind for message in found(Message, blocks)] == ["error", "waiting"]
    assert said(blocks[1]) == "y = 2 * x Not computed: it rests on a line with an error."
    assert not found(Step, blocks)
