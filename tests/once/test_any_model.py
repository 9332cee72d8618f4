"""Any model gives a calc that evaluates or a diagnostic, and no expression changes its value in silence."""

import re
import tempfile
from pathlib import Path

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from support import command
from support.once import convert, terms

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=150)
PIECES = [
    *"\n\n\n\n  ||=()[]*/-+,.:#`$\\\"'<>_!{}%\t\x0c\x1cφ", "\n\n", "    ", "[s] ", "[t] ", "[e] ", "[c] ", "[a] ",
    "[f] ",
    "[y] ", "[y] x | ", "[q] ", "#- 01", "#- format\n", "#- file\n", "#- 01 | ", "f | ", "i | ", "r | ", "t | ", "e | ",
    "#--", "#stop", "#page", "x", "x = ", "\nv = [1, 2]\n", "[t] | x = ", "1", "0", "1e999", "FT", "**", "<=", "sum(",
    "```calc", "```", "<!--", "-->", "[[x]]", "`= y`", "![a](b)", "$$", "- ", "1. ", "::", ".. ", ".. image:: a", "===",
    ".. math:: ", ".. note:: ", ":math:`", "\\frac", ".. raw:: latex\n", "[1]_", "=== ===\n", "+--+\n", "0910.case.txt",
]  # fmt: skip
GIVEN = ["a = 7", "b = -2.5", "v = array([3.0, 1.0, 4.0])", "w = [1, 2, 0]", "Q = array([[4.0, 1.0], [2.0, 3.0]])"]
FORMS = [
    *(f"{{}} {sign} {{}}" for sign in ("+", "-", "*", "/", "//", "%")),
    *("({})", "-{}", "({})**2", "2**-({}/9)", "[{}, {}]", "({})[{}]", "({})[{}:]", "({})[:{}]", "({})[0][-1]"),
    *("array({})", "sum({})", "abs({})", "len({})", "max({})", "min({}, {})", "dot({}, {})", "inner({}, {})"),
    *("arange({})", "arange({}, 9, {})", "cos({})", "arctan({})", "int({})", "({} if a > {} else 1)"),
    *("[i + {} for i in {}]", "cumsum({})", "transpose({})", "diag({})"),
]


def expressions(leaves, forms):
    def grown(inner):
        return st.builds(str.format, st.sampled_from(forms), inner, inner)

    return st.recursive(st.sampled_from(leaves), grown, max_leaves=6)


PLAIN = expressions(["a", "b", "v", "w", "Q", "0", "1", "2", "-1", "0.5"], FORMS)
WILD = expressions(
    ["a", "v", "w", "Q", "L", "x", "2", "0", "1e308", "'s'", "FT", "KIP", "DM", "RAD", "HZ", "FAHR", "(a > 1)"],
    [*FORMS, "({}).asNumber()", "({}).asUnit({})", "({})**{}", "round({}, {})", "LA.eig({})[0]", "linspace({}, {})"],
)


@QUICK
@given(st.binary(max_size=40))
def test_any_bytes(content):
    with tempfile.TemporaryDirectory() as folder:
        (model := Path(folder, "0910.case.txt")).write_bytes(content)
        code, _, log = command("import-once", model, "-o", folder)
        assert Path(folder, "0910-case.md").exists() == (code == 0)
    assert code == 0 or re.search(r"0910\.case\.txt:\d+:\d+: error", log)


@QUICK
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_gives_a_calc_that_evaluates(text):
    assert convert(text.encode()).report.code == 0


@QUICK
@given(
    st.sampled_from(["[e] e\nx = {}", "[a]\nx = {}\ny = {}", "[a]\nx = w\nz = {}\ny = {}", "[c]\n{} | < | {}"]),
    WILD,
    WILD,
)
def test_any_statement_gives_a_calc_that_evaluates(form, one, other):
    inputs = "".join(f"[t] | {each}\n" for each in (*GIVEN, "L = 3*FT"))
    assert convert(inputs + form.format(one, other)).report.code == 0


@QUICK
@given(PLAIN)
def test_a_value_without_a_note_is_that_of_python(expression):
    calc = terms(*GIVEN, f"x = {expression}")
    if calc.notes:
        assert {line for _, line in calc.notes} == {len(GIVEN) + 1}
        return
    names = {name: getattr(np, name) for name in np.__all__ if name not in ("min", "max", "abs")}
    try:
        exec("\n".join([*GIVEN, f"x = {expression}"]), names)
    except (TypeError, ValueError, IndexError):
        return  # Such a model never ran, so there is no figure to keep.
    np.testing.assert_allclose(calc.value("x"), np.asarray(names["x"], float), rtol=1e-9, atol=1e-9, strict=True)


def test_what_is_very_long_or_deep_is_a_note():
    calc = terms(
        "a = " + "+".join("1" * 3000), "b = " + "(" * 500 + "1" + ")" * 500, "c = [0]*999999999", "d = 9**9**9"
    )
    assert calc.notes == [("Not converted", line) for line in (1, 2, 3, 4)]
