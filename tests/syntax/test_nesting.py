"""The tree of a page's statements."""

import pytest

from calcbook.diagnostics import Source
from calcbook.syntax import statements as st
from calcbook.syntax.reader import identify, scan


def read(*parts):
    """Reads a page. A part that starts with `:` is a fence, with `;` between its lines."""
    texts = [f"```calc\n{part[1:].replace('; ', chr(10))}\n```" if part[0] == ":" else part for part in parts]
    return scan(identify(Source("01.md", "\n\n".join(texts) + "\n"), "01"))


def outline(statements):
    """Each statement as its kind or its fault, and a block as the list of its steps."""
    return [
        outline(each.steps)
        if isinstance(each, st.Block)
        else (each.fault.message if isinstance(each, st.Broken) else type(each).__name__)
        for each in statements
    ]


def test_prose_that_runs_is_in_the_tree_in_order():
    document = read("## Loads", ":a = 1; schedule t; b = a; check b < 2; end", "It is `= a`.", "![Plan](p.svg)")
    assert outline(document.statements) == ["Section", "Definition", ["Definition", "Check"], "Display", "Picture"]
    assert [each.item for each in st.walk(document.statements)] == [0, 1, 1, 1, 1, 2, 3]


def test_end_is_a_name_where_no_block_is_open():
    assert outline(read(":end = 1; end").statements) == ["Definition", "Display"]


NEVER_CLOSED = "this schedule is never closed"


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([":schedule t; a = 1", ":end"], [NEVER_CLOSED, "Display"]),
        ([":schedule t; a = 1; schedule u; b = 2; end"], [NEVER_CLOSED, ["Definition"]]),
        ([":schedule t; schedule u; b = 2; end; end; c = 3"], [[["Definition"]], "Definition"]),
        ([":schedule t; schedule u; b = (2; end; end"], [NEVER_CLOSED, NEVER_CLOSED, "this bracket is never closed"]),
        ([":schedule t; schedule u; end; end; if a", ":end"], [[[]], [[]]]),
        ([":schedule t; if a; b = 2", ":end; end"], [NEVER_CLOSED, [["Definition"]], "Display"]),
    ],
)
def test_schedule_ends_in_its_fence(parts, expected):
    assert outline(read(*parts).statements) == expected


def test_block_that_cannot_run_keeps_the_names_of_all_its_steps():
    (broken,) = read(":if +; a = 1; else; schedule u; b = 2; end; end").statements
    assert st.defined_by(broken) == ("a", "b")


def test_branch_that_spans_fences_takes_the_prose_between():
    document = read(":if t; a = 1", "## Part", "It is `= a`.", ":else; schedule u; b = 2; end", ":end; c = 3")
    assert outline(document.statements) == [[["Definition", "Section", "Display"], [["Definition"]]], "Definition"]
    assert [each.item for each in st.walk(document.statements)] == [0, 0, 0, 1, 2, 3, 3, 3, 4]
    assert st.defined_by(document.statements[0]) == ("a", "b")


def test_branch_that_spans_fences_must_end_on_its_page():
    (broken,) = read(":if t; a = 1", ":b = 2").statements
    assert broken.fault.message == "this `if` is never closed"


@pytest.mark.parametrize(
    ("line", "defines", "uses"),
    [
        ("M = w * L^2", {"M"}, {"w", "L"}),
        ("f(x) = k * x", {"f"}, {"k"}),
        ("check M <= R", set(), {"M", "R"}),
        ("show s = M / W", set(), set()),
        ("from 02 import V as V_1 with a = L", {"V_1"}, {"L"}),
        ("table f(x) * k for x = x", set(), {"f", "k", "x"}),
        ("plot f(x) against g(x) for x = 0 .. L at a", set(), {"f", "g", "L", "a"}),
        ('run job = "solve", n with n = count', {"job"}, {"count"}),
    ],
)
def test_what_a_statement_defines_and_uses(line, defines, uses):
    (statement,) = read(f":{line}").statements
    facts = st.facts_of(statement)
    assert (set(facts.defines), facts.uses) == (defines, uses)
