"""Operators, their precedence, and expressions that cannot be read."""

import pytest

from support import assert_refused, run


@pytest.mark.parametrize(
    ("calc", "value", "unit"),
    [
        ("x = 2 + 3 * 4", 14, ""),
        ("x = 20 - 5 - 3", 12, ""),
        ("x = 36 / 6 * 2", 12, ""),
        ("x = -3^2", -9, ""),
        ("x = (-3)^2", 9, ""),
        ("x = 2^2^3", 256, ""),
        ("x = 2^-2", 0.25, ""),
        ("x = 3**2", 9, ""),
        ("x = 3²", 9, ""),
        ("x = 2 · 3 × 4 − 1", 23, ""),
        ("x = 5 - -2", 7, ""),
        ("x = +5", 5, ""),
        ("x = 1 if 1 ≤ 2 and 3 ≥ 3 and 1 ≠ 2 else 0", 1, ""),
        ("x = 1 if 1 < 2 or 1 > 2 and 1 > 2 else 0", 1, ""),
        ("x = 1 if not 1 > 2 and 1 > 2 else 0", 0, ""),
        ("x = [1, 2] @ [3, 4]", 11, ""),
    ],
)
def test_operators(calc, value, unit):
    report = run(calc)
    assert (report.value("x"), report["x"]["unit"]) == (pytest.approx(value, rel=1e-9, abs=0), unit)
    assert not report.warnings


MISTAKES = {
    "number beside a name": ("D = 2\nx = 1.4 D", 2, "1\\.4 \\* D"),
    "number beside a bracket": ("x = 1.4(2 + 3)", 1, "1\\.4 \\* \\("),
    "two names side by side": ("a = 1\nx = a a", 2, "operator is missing"),
    "two brackets side by side": ("x = (1)(2)", 1, "operator is missing"),
    "value called as a function": ("a = 1\nx = a(2 + 3)", 2, "a \\* \\("),
    "unit after a name": ("a = 1\nx = a kN", 2, "only after a number.*a \\* 1 kN"),
    "unit after a bracket": ("x = (1 + 2) ft", 1, "only after a number"),
    "space before an index": ("v = [1, 2]\nx = v [1]", 2, "no space before its bracket"),
    "missing operand": ("x = 2 * * 3", 1, "expected a value"),
    "missing right side": ("x =", 1, "expected a value"),
    "stray closing bracket": ("x = 2)", 1, "end of the statement"),
    "mismatched brackets": ("x = (2]", 1, "expected `\\)`"),
    "single equals in a check": ("check 1 = 1", 1, "`==`"),
    "braces": ("x = {1 + 2}", 1, "round brackets"),
    "semicolon": ("x = 1; y = 2", 1, "one statement"),
    "ampersand": ("check 1 < 2 & 2 < 3", 1, "`and`"),
    "root sign": ("x = √2", 1, "sqrt"),
    "vulgar fraction": ("x = ½ in", 1, "slash"),
    "unclosed quote": ('x = "roof', 1, "never closed"),
    "single quotes": ("x = 'roof'", 1, "double quotes"),
    "leading underscore": ("x = _a", 1, "starts with a letter"),
    "unknown character": ("x = 3 $ 4", 1, "unexpected `\\$`"),
    "hash for pounds": ("x = 750#", 1, "`lb`"),
    "unspaced comment": ("x = 2 m# span", 1, "space before"),
}


@pytest.mark.parametrize(("calc", "line", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(calc, line, words):
    assert_refused(run(calc), line, words)


@pytest.mark.parametrize("nested", ["(" * 200 + "1" + ")" * 200, "-" * 200 + "1", "2^" * 200 + "1", "v" + "[1]" * 200])
def test_nesting_has_a_limit(nested):
    assert "nested past the limit" in run(f"x = {nested}").error["text"]
