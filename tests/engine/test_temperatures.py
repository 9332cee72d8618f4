"""Temperatures, as against intervals."""

import pytest

from calcbook.engine.functions import BUILTINS
from support import assert_refused, run


@pytest.mark.parametrize(
    ("calc", "value", "unit"),
    [
        ("x = 100 degC -> degF", 212, "degF"),
        ("x = -40 degF -> degC", -40, "degC"),
        ("x = 32 degF -> degC", 0, "degC"),
        ("x = 25 degC -> K", 298.15, "K"),
        ("x = 300 K -> degC", 26.85, "degC"),
        ("x = 35 degC - 10 degC", 25, "delta_degC"),
        ("x = 35 degC - 10 degC -> degF", 45, "delta_degF"),
        ("x = 35 degC - 50 degF", 25, "delta_degC"),
        ("x = 300 K - 20 degC -> K", 6.85, "K"),
        ("x = 10 delta_degC -> degF", 18, "delta_degF"),
        ("x = 10 degC + 9 delta_degF", 15, "degC"),
        ("x = 9 delta_degF + 10 degC", 15, "degC"),
        ("x = 5 degC/m * 2 m -> degF", 18, "delta_degF"),
        ("x = 1e-5 [1/degF] * (30 degC - 10 degC)", 3.6e-4, ""),
        ("T = 26.85 degC -> K\nx = 2 * T", 600, "K"),
        ("x = mean([10, 30] degC)", 20, "degC"),
        ("x = max(10 degC, 68 degF)", 20, "degC"),
        ("x = [-10, 10] degC -> degF", [14, 50], "degF"),
        ("x = 0 degC .. 20 degC by 10 delta_degC", [0, 10, 20], "degC"),
    ],
)
def test_temperature(calc, value, unit):
    report = run(calc)
    assert (report.value("x"), report["x"]["unit"]) == (pytest.approx(value, rel=1e-9, abs=0), unit)
    assert not report.warnings


MISTAKES = {
    "temperature multiplied": ("x = 2 * 15 degC", 1, "multiply.*temperature"),
    "division by a temperature": ("x = 1 / 0 degC", 1, "divide a temperature"),
    "temperature raised": ("x = (15 degF)^4", 1, "raise a temperature.*-> K"),
    "temperature negated": ("T = 15 degC\nx = -T", 2, "negate a temperature"),
    "size of a temperature": ("x = abs(15 degC)", 1, "size of a temperature"),
    "temperature rounded": ("x = round(15.2 degC, 1 K)", 1, "round a temperature"),
    "temperatures summed": ("x = sum([1, 2] degC)", 1, "add up a temperature"),
    "two temperatures added": ("x = 15 degC + 5 degC", 1, "add two temperatures"),
    "temperature from an interval": ("x = 5 delta_degC - 15 degC", 1, "from an interval"),
    "kelvins from a temperature": ("x = 15 degC - 5 K", 1, "two readings"),
    "temperature against an interval": ("check 15 degC < 20 delta_degC", 1, "temperature with a temperature interval"),
    "temperature against a bare zero": ("x = max(0, 15 degC)", 1, "`0 degC`"),
    "temperature shown as an interval": ("x = 15 degC -> delta_degF", 1, "is an interval"),
    "step that is a temperature": ("x = 0 degC .. 20 degC by 10 degC", 1, "step by a temperature"),
}


@pytest.mark.parametrize(("calc", "line", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(calc, line, words):
    assert_refused(run(calc), line, words)


@pytest.mark.parametrize("name", [name for name, row in BUILTINS.items() if row.takes(1) and row.is_elementwise(1)])
def test_function_of_one_number_refuses_degrees_celsius(name):
    """Its kernel is given 268.15 K, which has neither the sign nor the size that was typed."""
    assert len(run(f"x = {name}(-5 degC)").errors) == 1
