"""Integrals, roots and interpolation, against closed forms."""

import math
import random

import pytest

from calcbook.engine.functions import BUILTINS
from calcbook.engine.watch import Watch
from calcbook.records.model import Plot
from support import assert_refused, run
from support.calcs import run_calc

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
    "end without a value": ("integral(x^3 / (exp(x) - 1) for x = 0 .. 100)", math.pi**4 / 15),
    "index that fails at an end": ("integral([1, 2, 3][ceil(x)] for x = 0 .. 3)", 6),
    "limits equal but for rounding": ("integral(x for x = 0.3 .. 0.1 + 0.2)", 0),
    "singularity inside": ("integral(1 / sqrt(abs(x - 1)) for x = 0 .. 5)", 6),
    "start beside a singularity": ("integral(1 / x^0.9 for x = 1e-10 .. 1)", 9),
    "thin layer at a singularity": ("integral(exp(-x / 1e-8) / sqrt(x) for x = 0 .. 1)", 1e-4 * ROOT_PI),
    "bound that stands for infinity": ("integral(exp(-x) for x = 0 .. 1e15)", 1),
    "steep power": ("integral((1 - x) * x^99999 for x = 0 .. 1)", 1 / (100_000 * 100_001)),
    "branches that rounding confuses": ("integral(max(ln(1 + x), x) for x = 0 .. 4)", 8),
    "narrow loads in a vector": ("integral(sum(max(0, 1 - abs(x - [1.1, 5.3]) / 0.001)) for x = 0 .. 9)", 0.002),
    "pyramid": ("integral(integral(max(0, 1 - x - y) for x = 0 .. 2) for y = 0 .. 2)", 1 / 6),
    "circle": ("integral(integral(y^2 for x = -sqrt(1 - y^2) .. sqrt(1 - y^2)) for y = -1 .. 1)", math.pi / 4),
    "strip": (
        "integral(integral((x if 0.7 < y < 0.701 else 0) for x = 0 .. 2) for y = 0 .. 9)",
        0.002,
    ),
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
    "root that touches, multiplied out": ("root(x^2 - 2 * x + 1 for x = 0 .. 10)", 1),
    "root of a high order": ("root((x^2)^2 for x = -2 .. 3)", 0),
    "root at a kink": ("root(ln(1 + abs(x - 1.5)) for x = 0 .. 4)", 1.5),
    "root far smaller than its range": ("root(x^2 - 1e-40 for x = 0 .. 1)", 1e-20),
    "root at zero among rounding": ("root(ln(1 + x) == 0.9 * x for x = -0.5 .. 0.1)", 0),
    "root of a stiff determinant": ("root(det([[1e4 + x, -1e4], [-1e4, 1e4 - 2]]) for x = 0 .. 4)", 2e4 / 9998),
    "root of a root": ("root(root(z^3 + z == x for z = 0 .. 3) == 1.1 for x = 0 .. 9)", 2.431),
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
    "small jump for a root": ("root(x - 8 + (1e-6 if x > 8 else -1e-6) for x = 0 .. 1e5)", "jumps across zero near 8"),
    "tail that underflows": ("root(exp(-x) for x = 0 .. 746)", "or none.*too near zero to tell"),
    "roots that print alike": ("root((x - 1) * (x - 1.00002) for x = 0 .. 7)", "two are near 1.*2.*10⁻⁵ apart"),
    "second root at a kink": ("root(ln(1 + abs(x - 1.5)) * (x - 2) for x = 0 .. 4)", "1.5 and 2"),
    "second root beside a resonance": (
        "root(20 * solve([[3.3 - x, 0.001], [0.001, 20]], [0, 1])[2] + x - 9 for x = 0 .. 10)",
        "more than one root",
    ),
    "peak too sharp to follow": ("integral(1 / (abs(x - 8.1573) + 9e-10)^0.58 for x = 0 .. 10)", "does not converge"),
    "slow divergence": ("integral(1e6 + 1e-3 / (x * ln(x)) for x = 0 .. 0.5)", "does not converge"),
    "narrow gap without a value": ("integral(sqrt((x - 1)^2 - 1e-8) for x = 0 .. 5)", "complex"),
    "beyond the points": ("interp(5, [0, 4], [0, 8])", "outside the range 0 to 4"),
    "points out of order": ("interp(1, [0, 4, 2], [0, 8, 9])", "rise or fall"),
}


@pytest.mark.parametrize(("formula", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(formula, words):
    assert_refused(run(f"a = {formula}"), 1, words)


def test_python_function_may_fail_at_an_end():
    files = {"own.py": "def f(x):\n    return x**-0.5\n"}
    report = run('from "own.py" import f\na = integral(f(x) for x = 0 .. 4)', "--allow-code", files=files)
    assert report.value("a") == pytest.approx(4)


@pytest.mark.parametrize(
    ("shape", "peak"),
    [("max(0, (1 - u) * (1 + u))", 1), ("u * exp(-u * u)", (2 * math.e) ** -0.5), ("1 / (1 + u * u)^4", 1)],
)
def test_plot_shows_a_narrow_feature(tmp_path, shape, peak):
    (curve,) = run_calc(tmp_path, f"f(u) = {shape}\nplot f((x - 1.234) / 1e-5) for x = 0 .. 4").one(Plot).curves
    assert max(curve.ys) == pytest.approx(peak, rel=3e-3)


@pytest.mark.parametrize("name", [name for name, each in BUILTINS.items() if each.elementwise_from == 1])
def test_every_function_that_goes_by_element_shows_the_scan_a_gauge(name):
    watch = Watch()
    BUILTINS[name].gauges(watch, [0.5, 0.5], 0.5)
    assert watch.forks or watch.poles or watch.phases


@pytest.mark.parametrize("diameter", [0.3, 1, 1.2])
def test_rounding_in_an_empty_pipe_is_no_error(diameter):
    report = run(
        f"D = {diameter}\nA(y) = D^2 / 4 * acos(1 - 2 * y / D) / 1 rad - (D / 2 - y) * sqrt(D * y - y^2)\n"
        "plot A(y)^(5 / 3) for y = 0 .. D\nh = root(A(y)^(5 / 3) == (pi * D^2 / 8)^(5 / 3) for y = 0 .. D)"
    )
    assert report.value("h") == pytest.approx(diameter / 2)
