"""The names of an extreme and its place: how they print, and that each is a result like any other."""

import re

import pytest

from calcbook.records import model
from support import assert_refused, command, page_of, run, write_files
from support.calcs import run_calc

SPAN = """\
w = 12 kN/m   # Load
L = 6 m       # Span
M(x) = w * x * (L - x) / 2
M_max, x_m = maximum(M(x) for x = 0 m .. L) -> kN*m, m   # Moment
"""
FILES = {"0100-span.md": page_of(SPAN)}


def text_of(folder, statements):
    write_files(folder, {"0900-case.md": page_of(statements)})
    code, text, _ = command("text", folder / "0900-case.md")
    assert code == 0
    return " ".join(text.split())


def test_it_prints_the_place_and_the_formula_worked_there(tmp_path):
    worked = "M_max = max_(0 m≤x≤L) M(x) = M(3 m) = 12 kN/m × 3 m × (6 m − 3 m) / 2 = 54 kN·m"
    place = "For x from 0 m to 6 m, the maximum is at x = 3 m. x_m = x = 3 m"
    assert f"{worked} {place}" in text_of(tmp_path, SPAN)


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        ("y = maximum(x if x < 2 else 0 for x = 0 .. 3)", "is just below x = 2."),
        ("y = minimum(x if x > 2 else 9 for x = 0 .. 3)", "is just above x = 2."),
        ("y = maximum(x^2 for x = -2 .. 2)", "is at x = −2. It is the same at x = 2."),
        ("y = maximum(a * b for a = 1 .. 2, b = 0 .. a)", "and b from 0 to 2, the maximum is at a = 2 and b = 2."),
        ("check minimum(x^2 for x = 2 .. 3) >= 1", "the minimum is at x = 2."),
        ("f(c) = minimum(x^2 for x = c .. 3)\ny = 2 * f(2)", "the minimum is at x = 2."),
    ],
)
def test_it_says_where(statements, words, tmp_path):
    assert words in text_of(tmp_path, statements)


SHEAR = "V(x) = 70 kN if x < 3 m else -30 kN\n"
SPACING = "n, s_m = minimum(ceil(10 / s) + s for s = {} .. 3.9)\nk = ceil(10 / s_m)"


@pytest.mark.parametrize(
    ("statements", "phrases"),
    [
        (SPACING.format(3.1), ["= ⌈10 / 3.33334⌉ + 3.33334 = 6.333", "s_m = s = 3.33334", "= ⌈10 / 3.33334⌉ = 3"]),
        (SPACING.format("10 / 3"), ["= ⌈10 / 3.33334⌉ + 3.33334 = 6.333"]),
        (f"{SHEAR}M, x_m = maximum(V(x) * x for x = 0 m .. 9 m) -> kN*m, ft", ["V(2.99999 m) = 70 kN", "9.84251 ft"]),
        ("f(x) = x if x <= 2 / 3 else 0\ny = maximum(f(x) for x = 0 .. 1)", ["= f(0.666666) = 0.666666 = 0.6667"]),
        ("y = maximum(3 * x if x <= 2 else 0 for x = 0 .. 3)", ["= 3 × 2 = 6"]),
        ("y = maximum(min(2 * x, 2 - x) for x = 0 .. 1)", ["is at x = 0.6667."]),
    ],
)
def test_a_place_at_a_jump_is_rounded_to_the_side_that_gives_the_value(statements, phrases, tmp_path):
    text = text_of(tmp_path, statements)
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_a_limit_at_a_0_over_0_is_not_worked_in_numbers(tmp_path):
    text = text_of(tmp_path, "c = 3\nf(x) = (exp(x) - 1) / x\ny = minimum(c * f(x) for x = 0 .. 1)")
    assert "= min_(0≤x≤1) (3 × f(x)) = 3.000 For x from 0 to 1, the minimum is just above x = 0." in text


def test_an_extreme_is_bracketed_where_its_reach_is_unclear(tmp_path):
    text = text_of(tmp_path, "y = maximum(x + 1 for x = 0 .. 1)^2 * minimum(x for x = 1 .. 2) * 3")
    assert "(max_(0≤x≤1) (x + 1))² · (min_(1≤x≤2) x) · 3" in text


def test_each_name_is_in_json_with_the_statements_number():
    report = run(SPAN)
    about = [(report[name]["number"], report[name]["description"]) for name in ("M_max", "x_m")]
    assert about == [("2", "Moment"), ("2", "Moment, at x")]
    assert report["x_m"]["symbolic"] == "x of maximum(M(x) for x = 0 m .. L)"


def test_each_name_has_an_anchor_and_the_first_has_the_label(tmp_path):
    calc = run_calc(tmp_path, SPAN.replace("m   # Moment", "m | label=peak also=ft"))
    first, second = calc.one(model.Solution).results
    assert (first.also, second.also is not None) == (None, True)
    assert [calc.calc.targets[name][0].anchor for name in ("peak", "M_max", "x_m")] == ["def-M_max"] * 2 + ["def-x_m"]
    assert 'id="def-x_m"' in calc.markup


def test_each_name_can_be_imported_and_taken_from_a_template():
    report = run("from 0100 import x_m\nfrom 0100 import M_max as M_8, x_m as x_8 with L = 8 m", files=FILES)
    assert [report.value(name) for name in ("x_m", "M_8", "x_8")] == pytest.approx([3, 96, 4])


def test_each_name_is_a_vector_after_a_schedule():
    report = run("L = [4, 6]\nschedule L\n  y, x_y = maximum(x * (L - x) for x = 0 .. L)\nend")
    assert (report.value("y"), report.value("x_y")) == (pytest.approx([4, 9]), pytest.approx([2, 3]))


def test_the_formula_uses_the_earlier_values_of_the_names():
    report = run("y = 4\nc = 1\ny, c = maximum(x * (y - x) + c for x = 0 .. y)")
    assert (report.value("y"), report.value("c"), report["y"]["substituted"]) == (5, 2, "2 * (4 - 2) + 1")


@pytest.mark.parametrize(("check", "unused"), [("", ["M_max", "x_m"]), ("check x_m <= 4 m  # Place", [])])
def test_the_audit_reports_the_names_if_none_is_used(check, unused, tmp_path):
    write_files(tmp_path, {"0900-case.md": page_of(SPAN + check)})
    _, text, errors = command("audit", tmp_path)
    assert re.findall(r"uses `(\w+)`", text + errors) == unused


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("y, a_y = maximum(a * b for a = 0 .. 1, b = 0 .. 1)", "gives 3 values.* the maximum, then `a`, then `b`"),
        ("y, x_y = maximum(x * 1 kN for x = 0 m .. 1 m) -> kN*m", "give a unit for each name"),
        ("y, x_y = maximum(x for x = 0 m .. 1 m) | also=kN", "kN"),
        ("x, y = maximum(x^2 for x = 0 .. 2)", "`x`"),
    ],
)
def test_refused(statement, words):
    assert_refused(run(statement), 1, words)
