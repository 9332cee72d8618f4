"""Signs, remainders, roots, products, spreads and the places of extremes."""

import math
import re
import statistics

import pytest

from calcbook.notation.printer import numeric, symbolic
from calcbook.records.model import Equation
from support import assert_refused, assert_warned, run
from support.calcs import run_calc


@pytest.mark.parametrize(
    ("formula", "value", "unit"),
    [
        ("sign([-3, 0, 2] kN)", [-1, 0, 1], ""),
        ("sign(0.3 - 0.1 - 0.2)", 0, ""),
        ("sign(250.02 mm - 250 mm - 0.02 mm)", 0, ""),
        ("sign(20 degC - 25 degC)", -1, ""),
        ("cot([30, 90, 135] deg)", [math.sqrt(3), 0, -1], ""),
        ("cbrt([-27, 0, 8] m^3)", [-3, 0, 2], "m"),
        ("hypot(3 m, -400 cm)", 5, "m"),
        ("hypot([2, 0] kN, 3 kN, 6 kN)", [7, math.sqrt(45)], "kN"),
        ("hypot(0, 1e200)", 1e200, ""),
        ("mod([-7, 7], 3)", [2, 1], ""),
        ("mod([-7, 7], -3)", [-1, -2], ""),
        ("mod([0.3, -0.3, 0.7], 0.1)", [0, 0, 0], ""),
        ("mod(-1e-20, 3)", 0, ""),
        ("mod(6 ft, 8 in)", 0, "ft"),
        ("mod(1000.3 m - 1000 m, 0.1 m)", 0, "m"),
        ("mod(-10 deg, 360 deg)", 350, "deg"),
        ("mod(400 deg, 2 * pi)", 40, "deg"),
        ("mod(16807 * 2147483646, 2147483647)", 16807 * 2147483646 % 2147483647, ""),
        ("mod(1e15, 7)", 10**15 % 7, ""),
        ("clamp([-1, 2, 9] m, 0, 300 cm)", [0, 2, 3], "m"),
        ("clamp(25 degC, 0 degC, 68 degF)", 20, "degC"),
        ("clamp(1 m, 36 in, 3 ft) -> ft", 3, "ft"),
        ("sqrt(2) * erfinv(2 * 0.05 - 1)", statistics.NormalDist().inv_cdf(0.05), ""),
        ("prod([2, -3, 4] m)", -24, "m^3"),
        ("prod([50, 20] %)", 0.1, ""),
        ("prod(i for i = 1 .. 10)", math.factorial(10), ""),
        ("prod([i, 2] for i = 1 .. 3)", [6, 8], ""),
        ("prod((1 m)^i for i = 1 .. 2)", 1, "m^3"),
        ("stdev([31, 35.5, 28] MPa)", statistics.stdev([31, 35.5, 28]), "MPa"),
        ("stdev([68, 70, 75] degF)", statistics.stdev([68, 70, 75]), "delta_degF"),
        ("stdev([0.1 + 0.2, 0.3])", 0, ""),
        ("stdev(i^2 for i = 1 .. 3)", statistics.stdev([1, 4, 9]), ""),
        ("zeros(2) + [1, 2] kN", [1, 2], "kN"),
        ("zeros(1, 2)[1, :]", [0, 0], ""),
        ("argmax([-9, 2, 1] kN)", 2, ""),
        ("argmin([5, -5, -5] degC)", 2, ""),
        ("argmax([0.3, 0.1 + 0.2])", 1, ""),
        ("argmax([7])", 1, ""),
        ("argmin((i - 3)^2 for i = 1 .. 9)", 3, ""),
        ("argmin([(i - 3)^2 for i = 2 .. 9])", 2, ""),
    ],
)
def test_value(formula, value, unit):
    report = run(f"x = {formula}")
    assert (report.value("x"), report["x"]["unit"]) == (pytest.approx(value, rel=1e-12, abs=0), unit)
    assert not report.warnings


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("cot(180 deg)", "division by zero"),
        ("cot(30)", "two readings"),
        ("cbrt([[1, 2], [3, 4]])", "two readings"),
        ("hypot(1 m, 1 kN)", "a length and a force"),
        ("hypot(1 m)", "cannot take 1 argument"),
        ("hypot(3 degC, 4 degC)", "temperature"),
        ("mod(1 m, 0)", "division by zero"),
        ("mod(1 m, 3)", "remainder of a length"),
        ("mod(25 degC, 10 delta_degC)", "temperature"),
        ("mod(1e20, 0.7)", "remainder is lost"),
        ("clamp(1, 5, 2)", "lower limit.*above"),
        ("clamp(5 degC, 0, 9 degC)", "give the zero its scale"),
        ("erfinv(1)", "undefined"),
        ("prod([1, 2] degC)", "temperature"),
        ("stdev([3])", "at least 2"),
        ("zeros(0)", "from 1 up"),
        ("zeros(1e6, 1e6)", "limit"),
        ("argmax([[1, 2], [3, 4]])", "takes a vector"),
        ("argmax(i for i = 0 .. 4)", r"two readings.*argmax\(\[.*steps\["),
        ("argmin(d for d = [1, 2] m)", "two readings"),
        ("argmax([i, 1] for i = 1 .. 2)", "single values"),
    ],
)
def test_mistake_is_refused(formula, words):
    assert_refused(run(f"x = {formula}"), 1, words)


def test_argmax_that_steps_over_a_peak_is_doubted():
    assert_warned(run("k = argmax(-(x - 3.4)^2 for x = 1 .. 7)"), 1, "only the 7 whole steps")


@pytest.mark.parametrize(
    ("formula", "area"),
    [
        ("1 + 500 * (sign(x - 7.31) - sign(x - 7.312))", 22),
        ("clamp(1e6 * (1e-6 - (x - 7.31)^2), 0, 9)", 4e-3 / 3),
        ("mod(x, 0.8)", 8),
        ("1 if mod(x, 6.1) < 1e-3 else 0", 4e-3),
        ("cbrt(x - 8)", 0.75 * (12 ** (4 / 3) - 16)),
        ("hypot(x - 7.31, 0)", (7.31**2 + 12.69**2) / 2),
        ("argmax([1e-6, 2e-6 - (x - 7.31)^2]) - 1", 2e-3),
        ("1 if all([x > 7.31, x < 7.312]) else 0", 2e-3),
    ],
)
def test_an_integral_finds_the_jumps_and_corners(formula, area):
    assert run(f"A = integral({formula} for x = 0 .. 20)").value("A") == pytest.approx(area, rel=1e-6)


@pytest.mark.parametrize("formula", ["cot(x * 1 rad)", "sign(x - 3) + 0.5", "mod(x, 3) - 1.5"])
def test_a_jump_or_a_pole_is_no_root(formula):
    assert_refused(run(f"r = root({formula} for x = 2.5 .. 3.5)"), 1, "no root")


@pytest.mark.parametrize(
    ("formula", "slope"),
    [("cbrt(x)", 1 / 12), ("sign(x) * x^2", 16), ("hypot(x, 6)", -0.8), ("clamp(2 * x, -20, 0)", 2)],
)
def test_symbolic_work_sees_into_them(formula, slope):
    assert run(f"x = -8\ns = diff({formula}, x)").value("s") == pytest.approx(slope)


def test_an_equation_in_erf_is_solved():
    assert math.erf(run("y = isolate(erf(u) == 0.5, u)").value("y")) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("formula", "glyphs"),
    [("sign(a)", "sgn(2)"), ("erfinv(1 / a)", "erf−1(12)"), ("prod(a + i for i = 1 .. 2)", "(2+1)×(2+2)")],
)
def test_numbers_as_printed(tmp_path, formula, glyphs):
    working = run_calc(tmp_path, f"a = 2\nx = {formula}").all(Equation)[-1].working
    assert re.sub("<.*?>", "", numeric(working.substituted).markup) == glyphs


@pytest.mark.parametrize(("name", "sign"), [("prod", "∏"), ("cbrt", "mroot"), ("sign", "sgn")])
def test_own_function_wins_in_print_too(tmp_path, name, sign):
    built_in, own = run_calc(tmp_path, f"a = {name}(8)\n{name}(x) = 3 * x\nb = {name}(8)").all(Equation)
    assert own.value.magnitude == 24
    assert sign in symbolic(built_in.working.symbolic).markup
    assert sign not in symbolic(own.working.symbolic).markup


def test_own_function_is_not_passed_over_for_a_loop():
    assert_refused(run("stdev(v) = 1\nf(n) = stdev(i for i = 1 .. n)"), 2, "own function")


def test_working_has_the_digits_that_a_remainder_needs(tmp_path):
    working = run_calc(tmp_path, "a = 4000 / 3\nb = mod(a, 2)").all(Equation)[-1].working
    assert float(working.substituted.arguments[0].digits) % 2 == pytest.approx(4 / 3, abs=5e-4)
