"""Every form that a block prints, read back from its MathML, is that of the row, pass or candidate which it names."""

import operator
import re

import pytest

from calcbook.document.page_context import PageContext
from calcbook.document.records import record_blocks
from calcbook.document.view import SCREEN_WIDTH, view_of
from calcbook.records import model
from calcbook.render.html.blocks import write_blocks
from calcbook.render.html.medium import Medium
from notation.test_printed_equals_computed import INPUTS, NAMES, Author, UnsoundError
from support.calcs import run_calc
from support.mathml_reader import read_forms

TYPED = "\n".join(f"{name} = {typed}" for group in INPUTS.values() for name, (typed, _) in group.items())
RELATIONS = {"&lt;": operator.lt, "≤": operator.le, "&gt;": operator.gt, "≥": operator.ge}
RELATION = re.compile(f"<mo[^>]*>({'|'.join(RELATIONS)})</mo>")
XS = [3, -2, 7, -5, 1]


def factors(seed, count):
    """Random formulas of the inputs, each scaled so that its value is known and moderate."""
    author = Author(seed)
    while count:
        try:
            text, value = author.operand((0, 0), 3, 1)
        except UnsoundError:
            continue
        count -= 1
        scale = float(f"{0.4 / abs(value):.1e}")
        yield f"{text} * {scale}", value * scale


def assert_printed(page, records, names):
    """Each equation gives the value that its name has, and each condition has its sides and its answer."""
    view = view_of(PageContext(page.project, page.path, str), 10 * SCREEN_WIDTH)
    seen = 0
    for record in model.with_parts(records):
        if not isinstance(record, model.Equation | model.Condition) or record.working is None:
            continue
        html = write_blocks(record_blocks(record, view), Medium(is_print=False, width=view.width))
        maths = re.findall(r"<math.*?</math>", re.sub('<span class="cb-narrow">.*?</span>', "", html))
        seen += 1
        if isinstance(record, model.Equation):
            forms = read_forms(maths, NAMES | names)
            assert forms == pytest.approx([names[record.name.replace("prev(y)", "y_i−1")]] * len(forms), rel=1e-8)
            assert forms
            continue
        # Read as one chain, the sides of its forms come in pairs.
        markup = "".join(maths)
        answer, relations = re.search("Yes|No", markup)[0], RELATION.findall(markup)
        markup = re.sub(r"<mtext[^>]*>(Is|\?)</mtext>", "", RELATION.sub("<mo>=</mo>", markup))
        markup = re.sub(r"<mtext[^>]*>(Yes|No)</mtext>", "<mn>0</mn>", markup.replace("⇒", "="))
        *sides, _ = read_forms(["<math><mo>=</mo></math>", *re.findall("<math.*?</math>", markup)], NAMES | names)
        assert sides == pytest.approx(sides[:2] * len(relations), rel=1e-4)
        assert RELATIONS[relations[0]](*sides[:2]) == (answer == "Yes")
        assert RELATIONS[relations[-1]](*sides[-2:])
    assert seen


@pytest.mark.parametrize("seed", range(5))
def test_rows_with_branches_and_a_carried_value(seed, tmp_path):
    (p, p_value), (q, q_value), (s, s_value) = factors(seed, 3)
    steps = f"u = x * {p}\nif u < prev(y) * {q}\ny = prev(y) - u\nelse\ny = u - prev(y)^2 * {s}\nend"
    head = f"x = {XS}\nschedule x from y = 0.3 for least y | digits=13"
    page = run_calc(tmp_path, f"{TYPED}\n{head}\n{steps}\nend")
    rows, y = {}, 0.3
    for x in XS:
        u, before = x * p_value, y
        y = before - u if u < before * q_value else u - before**2 * s_value
        rows[str(x)] = {"x": x, "u": u, "y_i−1": before, "y": y}
    printed = page.calc.records[-1].rows
    assert printed[0].label == min(rows, key=lambda label: rows[label]["y"])
    for row in printed:
        assert_printed(page, [*row.given, *row.steps], rows[row.label])


@pytest.mark.parametrize("seed", range(5, 8))
def test_last_pass(seed, tmp_path):
    (p, p_value), (q, q_value) = factors(seed, 2)
    head = "iterate from y = 5 until abs(y - prev(y)) < 0.001 | digits=13"
    page = run_calc(tmp_path, f"{TYPED}\n{head}\ny = prev(y) * {p} - {q}\nend")
    before, y = 5, 5 * p_value - q_value
    while abs(y - before) >= 0.001:
        before, y = y, y * p_value - q_value
    record = page.calc.records[-1]
    assert_printed(page, [*record.given, *record.steps], {"y_i−1": before, "y": y})


@pytest.mark.parametrize("seed", range(8, 11))
def test_chosen_candidate(seed, tmp_path):
    ((p, p_value),) = factors(seed, 1)
    page = run_calc(tmp_path, f"{TYPED}\nchoose x from {XS} for least y | digits=13\ny = x * {p}\ncheck y >= 0.9\nend")
    x = min((x for x in XS if x * p_value >= 0.9), key=lambda x: x * p_value)
    record = page.calc.records[-1]
    assert_printed(page, [*record.given, *record.steps], {"x": x, "y": x * p_value})
