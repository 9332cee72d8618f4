"""Integrals, roots and interpolation, against closed forms."""

import math
import random

import pytest

from support import assert_refused, run

ROOT_PI = math.sqrt(math.pi)
VALUES = {
    "moment of a load": ("integral(4 kN/m * x for x = 0 m .. 500 cm) -> kN*m", 50),
    "bare zero as a limit": ("integral(2 klf for x = 0 .. 36 in) -> kip", 6),
    "reversed limits": ("integral((x if x < 1 else 3) for x = 2 .. 0)", -3.5),
    "no length": ("integral(x for x = 2 m .. 2 m)", 0),
    "whole wave": ("integral(sin(t) for t = 0 .. 2 * pi)", 0),
    "degrees": ("integral(cos(t) * 2 m for t = 0 deg .. 90 deg) -> m", 2),
    "temperatures": ("integral(2 kJ/K for T = 20 degC .. 212 degF) -> kJ", 160),
    "heat that varies": ("integral((T - 0 degC) * 2 [kJ/K^2] for T = 10 degC .. 20 degC) -> kJ", 300),
    "singular end": ("integral(1 / sqrt(x) for x = 0 .. 4)", 4),
    "two singular ends": ("integral(1 / sqrt(1 - x^2) for x = -1 .. 1)", math.pi),
    "logarithm": ("integral(ln(x) for x = 0 .. 1)", -1),
    "steps": ("integral(floor(x) for x = 0 .. 10.5)", 50),
    "rectified wave": ("integral(abs(sin(5 * t)) for t = 0 .. 2 * pi)", 4),
    "long tail": ("integral(exp(-x) for x = 0 .. 1e6)", 1),
    "resonance": ("integral(1 / (1e-8 + (x - 0.3)^2) for x = 0 .. 1)", 1e4 * (math.atan(7e3) + math.atan(3e3))),
    "envelope": ("integral(max(k * x - k^2 / 2 for k = 0 .. 2) for x = 0 .. 2)", 1.25),
    "double integral": ("integral(integral(x * y for y = 0 .. x) for x = 0 .. 2)", 2),
    "root with units": ("root(x^2 - 16 ft^2 for x = 0 m .. 10 m) -> in", 48),
    "root of an equation": ("root(cos(t) == 0.5 for t = 0 deg .. 90 deg)", 60),
    "root as a temperature": ("root(T == 212 degF for T = 0 degC .. 150 degC)", 100),
    "root from the top": ("root(x^3 - 8 for x = 1e6 .. 0)", 2),
    "root at an end": ("root(sin(x) for x = 1 .. pi)", math.pi),
    "root at zero": ("root(x^3 for x = -1 .. 10)", 0),
    "root that touches": ("root((x - 1.3)^2 for x = 0 .. 10)", 1.3),
    "root that touches at zero": ("root(x^2 for x = -1 .. 10)", 0),
    "root among poles": ("root(tan(x) - x for x = 1 rad .. 5 rad)", 4.493409457909064),
    "root just before a jump": ("root((x - 1.1 if x < 1.12 else -1) for x = 0 .. 10)", 1.1),
    "root of a determinant": ("root(det([[2, -1], [-1, 1]] - x * identity(2)) for x = 0 .. 1)", (3 - 5**0.5) / 2),
    "root of an integral": ("root(integral(z for z = 0 .. x) - 2 for x = 0 .. 9)", 2),
    "between points": ("interp(30 in, [2, 3] ft, [10, 20] kip)", 15),
    "falling points": ("interp(1, [4, 0], [0, 8])", 6),
    "held at the end": ("interp_clamped(9, [0, 4], [0, 8])", 8),
}


@pytest.mark.parametrize(("formula", "expected"), VALUES.values(), ids=VALUES)
def test_value(formula, expected):
    assert run(f"a = {formula}").value("a") == pytest.approx(expected, rel=1e-8, abs=0)


# Each way to write a feature of half-width b at c, and its area over b.
NARROW = {
    "(1 if c - b <= x <= c + b else 0)": 2,
    "(1 if abs(x - c) < b else 0)": 2,
    "(1 if (x - c)^2 < b^2 else 0)": 2,
    "max(0, 1 - ((x - c) / b)^2)": 4 / 3,
    "interp(x, [0 m, c - b, c, c + b, 10 m], [0, 0, 1, 0, 0])": 1,
    "exp(-((x - c) / b)^2)": ROOT_PI,
    "exp(-abs(x - c) / b)": 2,
}


@pytest.mark.parametrize("shape", NARROW)
@pytest.mark.parametrize("width", [1e-2, 1e-4])
def test_narrow_load_is_never_stepped_over(shape, width):
    place = random.Random(shape).uniform(1, 9)
    report = run(f"c = {place} m\nb = {width} m\nP = integral(2 kN/m + 1 kN / b * {shape} for x = 0 .. 10 m) -> kN")
    assert report.value("P") == pytest.approx(20 + NARROW[shape], rel=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_close_roots_are_not_hidden_by_a_third(seed):
    chance = random.Random(seed)
    first, gap = chance.uniform(0.1, 3), 10 ** chance.uniform(-4, -1)
    report = run(f"a = root((x - {first}) * (x - {first + gap}) * (x - 7) for x = 0 .. 10)")
    assert_refused(report, 1, "more than one root")


MISTAKES = {
    "pole inside": ("integral(1 / (x - 0.3) for x = 0 .. 1)", "does not converge"),
    "pole that cancels": ("integral(1 / x for x = -1 .. 1)", "does not converge"),
    "pole at an end": ("integral(1 / x^1.5 for x = 0 .. 1)", "does not converge"),
    "double pole": ("integral(1 / (x - 0.3)^2 for x = 0 .. 1)", "does not converge.*x = 0.3"),
    "gap between branches": ("integral((1 if x < 1) for x = 0 .. 2)", "no branch"),
    "branches of two kinds": ("integral((1 m if x < 1 else 1 kN) for x = 0 .. 2)", "a length.*a force"),
    "limits of two kinds": ("integral(1 for x = 1 m .. 2 s)", "a length to a time"),
    "a step": ("integral(x for x = 0 .. 2 by 1)", "no step"),
    "vector integrand": ("integral([1, 2] * x for x = 0 .. 2)", "single value"),
    "temperature integrand": ("integral(T for T = 0 degC .. 5 degC)", "temperature"),
    "no root": ("root(x^2 + 1 for x = 0 .. 3)", "no root.*from 1 to 10"),
    "several roots": ("root(sin(x) for x = 1 rad .. 7 rad)", "more than one root.*3.142.*6.283"),
    "a crossing and a touch": ("root((x - 1)^2 * (x - 5) for x = 0 .. 10)", "more than one root"),
    "zero over a stretch": ("root(max(0, x - 9.9) - max(0, 9.8 - x) for x = 0 .. 10)", "more than one root"),
    "pole for a root": ("root(1 / (x - 1.1) for x = 0 .. 10)", "no root.*jumps across zero near 1.1"),
    "jump for a root": ("root((1 if x < 2.2 else -1) for x = 0 .. 10)", "no root.*jumps across zero near 2.2"),
    "beyond the points": ("interp(5, [0, 4], [0, 8])", "outside the range 0 to 4"),
    "points out of order": ("interp(1, [0, 4, 2], [0, 8, 9])", "rise or fall"),
}


@pytest.mark.parametrize(("formula", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(formula, words):
    assert_refused(run(f"a = {formula}"), 1, words)
