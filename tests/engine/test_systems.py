"""`root` for several equations, as a calc writes it."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq, fsolve

from calcbook import limits
from support import assert_refused, assert_warned, run
from support.fuzzing import long_run

UNIT_BOX = "for a = 0 .. 1, b = 0 .. 1"
FLOW = brentq(lambda a: 4000 * a**2 - 9000 * (0.09 - a) ** 1.85, 0, 0.09, xtol=1e-15) * 1000

SOLVED = {
    "two flows": (
        """root(a + b == 90 liter/s, 4000 * (a / 1 m^3/s)^2 == 9000 * (b / 1 m^3/s)^1.85
                for a = 0 liter/s .. 90 liter/s, b = 0 liter/s .. 90 liter/s)""",
        (FLOW, 90 - FLOW),
    ),
    "a force and an angle": (
        "root(r * cos(t) == -3 kN, r * sin(t) == 4 kN for r = 0 kN .. 9 kN, t = 0 deg .. 360 deg)",
        (5, math.degrees(math.atan2(4, -3))),
    ),
    "temperatures in a wall": (
        """root(2 * (20 degC - a) == a - b, a - b == 5 * (b - 0 degC)
                for a = -10 degC .. 20 degC, b = 14 degF .. 68 degF) -> degC""",
        (240 / 17, 40 / 17),
    ),
    "scales far apart": (
        "root(P * f == 6 mm, P == 3e18 N^2/m * f for P = 0 MN .. 900 MN, f = 0 mm/kN .. 1 mm/kN) -> N, m/N",
        (math.sqrt(18e15), math.sqrt(2e-21)),
    ),
    "bare formulas": ("root(a + b - 3 m, a - b for a = 0 m .. 9 m, b = 9 m .. 0)", (1.5, 1.5)),
    "an equation between vectors": (f"root([[2, 1], [1, 3]] @ [a, b] == [1, 2] {UNIT_BOX})", (0.2, 0.6)),
    "a corner": (f"root(a + b == 1, exp(a) == b {UNIT_BOX})", (0, 1)),
    "an edge of the domain": ("root(sqrt(a) == b, b == -a for a = 0 .. 3, b = -1 .. 3)", (0, 0)),
    "a sliver with values": ("root(sqrt(a - 2.99) == 0.05, b == a for a = 0 .. 3, b = 0 .. 3)", (2.9925, 2.9925)),
    "a tangent": ("root(a^2 + b^2 == 25, 3 * a + 4 * b == 25 for a = 0 .. 7, b = 0 .. 6)", (3, 4)),
    "a pole beside it": ("root(tan(t) == b, b == 1 for t = 0 deg .. 180 deg, b = 0 .. 7)", (45, 1)),
    "values near overflow": (
        "root(exp(a) == 1e200, b == a for a = 0 .. 1000, b = 0 .. 1e4)",
        (200 * math.log(10),) * 2,
    ),
}


@pytest.mark.parametrize(("call", "expected"), SOLVED.values(), ids=SOLVED)
def test_solved(call, expected):
    report = run(f"x, y = {call}")
    assert (report.value("x"), report.value("y")) == pytest.approx(expected, rel=1e-10, abs=0)
    assert not report.warnings


REFUSED = {
    "two": ("a^2 + b^2 == 25, a + b == 7 for a = 0 .. 6, b = 0 .. 6", "another is a = 4, b = 3"),
    "two that print alike": ("(a - 0.5) * (a - 0.50004) == 0, b == 1 " + UNIT_BOX, "a differs by 4[.0]*×10⁻⁵"),
    "a full turn": ("r * cos(t) == 1, sin(t) == 0 for r = 0 .. 2, t = 0 deg .. 360 deg", "t = 360 deg"),
    "two in a huge box": ("a^2 * (a - 3) == 0, b == 1 for a = 0 .. 1e9, b = 0 .. 7", "another is a = 3"),
    "a narrow patch": (f"a + max(0, 1 - abs(a - 0.3) / 1e-4) == 0.8, b == a^2 {UNIT_BOX}", "more than one solution"),
    "close rows on a bent curve": (
        "b == a^2, interp(a, [0, 0.5738, 0.5739, 0.574, 0.5741, 0.5742, 1], [0, 0.5, 0.5, 3, 0.5, 0.5, 1]) + b / 10 "
        "== 0.95 for a = 0 .. 1, b = 0 .. 1.2",
        "one is a = 0.574",
    ),
    "a flat end": (f"(a - 0.6 if a < 0.999 else 0) == 0, b == 0.5 {UNIT_BOX}", "more than one solution"),
    "dependent equations": (f"a + b == 1, 2 * a + 2 * b == 2 {UNIT_BOX}", "does one equation follow from the others"),
    "an idle unknown": (f"a == 1, a^2 + 0 * b == 1 {UNIT_BOX}", "may be more than one solution"),
    "a range too narrow": (f"a == 0.5, b == 3 {UNIT_BOX}", "the sides of equation 2 differ by 2"),
    "a jump": ("floor(a) == 1.5, b == a for a = 0 .. 3, b = 0 .. 3", "no solution is found"),
    "no value anywhere": (f"sqrt(a - 5) == 1, b == a {UNIT_BOX}", "no value at any place that was tried"),
    "an unknown unused": (f"a == 1, a^2 == 1 {UNIT_BOX}", "no equation uses the unknown `b`"),
    "an equation of no unknown": (f"a == b, 1 == 1 {UNIT_BOX}", "uses none of the unknowns"),
    "too many equations": (f"a == 1, [a, b] == 1 {UNIT_BOX}", "3 equations for 2 unknowns"),
    "too few": (f"a == b {UNIT_BOX}", "1 equation for 2 unknowns"),
    "an inequality": (f"a < 1, b == 1 {UNIT_BOX}", "each with one `==`"),
    "a chain": (f"a == b == 1 {UNIT_BOX}", "each with one `==`"),
    "sides of two kinds": (f"a * 1 m == 3 kN, a == b {UNIT_BOX}", "cannot compare a length with a force"),
    "a temperature as zero": ("a, b for a = 0 degC .. 9 degC, b = 0 .. 1", "give the zero its scale"),
    "a range of no width": ("a == 1, b == 1 for a = 1 .. 1, b = 0 .. 2", "the range of `a` has no width"),
    "a range with a step": ("a == 1, b == 1 for a = 0 .. 2 by 1, b = 0 .. 2", "two ends and no step"),
    "a range that moves": ("a == 1, b == 1 for a = 0 .. 2, b = 0 .. a", "cannot use another unknown"),
}


@pytest.mark.parametrize(("system", "words"), REFUSED.values(), ids=REFUSED)
def test_refused(system, words):
    assert_refused(run(f"x, y = root({system})"), 1, words)


def test_names_in_another_order_than_their_unknowns_are_refused():
    assert_refused(run(f"b, a = root(a == 0.1, b == 0.2 {UNIT_BOX})"), 1, "here it would take the value of `a`")


def test_the_limit_on_unknowns():
    names = [f"a_{count}" for count in range(limits.UNKNOWNS + 1)]
    listed, ranges = ", ".join(names), ", ".join(f"{name} = 0 .. 1" for name in names)
    assert_refused(run(f"{listed} = root({listed} for {ranges})"), 1, f"the limit of {limits.UNKNOWNS}")


def test_the_search_has_a_limit_of_its_own(monkeypatch):
    statement = f"x, y = root(a == 0.1, b == 0.2 {UNIT_BOX})"
    monkeypatch.setattr(limits, "STEPS", 100)
    assert run(statement).value("y") == 0.2
    monkeypatch.setattr(limits, "SYSTEM_STEPS", 20)
    assert_refused(run(statement), 1, "the limit of 20 operations")


LONG_TABLE = """
    xs = [i / 100 for i = 0 .. 100]
    ys = [1.2 if i == 5 else 1.1 * i / 100 for i = 0 .. 100]
    p, q = root(y == interp(x, xs, ys), y == 1.05 for x = 0 .. 1, y = 0 .. 2)
"""


def test_a_second_solution_is_found_ninety_rows_from_the_first():
    """The table falls from 1.2 at 0.05 to 0.066 at 0.06, and so passes 1.05 at 0.05 + 0.01 × 0.15 / 1.134."""
    assert_refused(run(LONG_TABLE), 3, "one is x = 0.05132, y = 1.05")


def test_more_corners_than_the_search_follows_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "CORNERS", 20)
    assert_refused(run(LONG_TABLE), 3, "more corners, jumps and waves than the limit of 20")


def test_a_closed_curve_does_not_count_its_corners_twice(monkeypatch):
    monkeypatch.setattr(limits, "CORNERS", 10)
    report = run("x, y = root(a^2 + b^2 == 1, (b if a > 0 else -3) == 0.6 for a = -2 .. 2, b = -2 .. 2)")
    assert (report.value("x"), report.value("y")) == pytest.approx((0.8, 0.6))


def exchanger(cold, mean="(p - q) / ln(p / q)"):
    """A counterflow exchanger of 4 kW/K, which cools 2 kW/K from 150 degC with `cold` kW/K from 20 degC."""
    return run(f"""
        lm(p, q) = {mean}
        T_1, T_2 = root(2 * (150 degC - a) == {cold} * (b - 20 degC),
                        2 * (150 degC - a) == 4 * lm(150 degC - b, a - 20 degC)
                        for a = 20 degC .. 150 degC, b = 20 degC .. 150 degC)
    """)


@pytest.mark.parametrize("mean", ["(p - q) / ln(p / q)", pytest.param("(p - q) * ln(p / q)^-1", marks=long_run)])
def test_a_numerator_that_is_rounded_to_nothing_makes_no_solution(mean):
    decay = math.exp(-2 * (1 - 2 / 3))
    fall = 130 * (1 - decay) / (1 - 2 / 3 * decay)
    report = exchanger(3, mean)
    assert (report.value("T_1"), report.value("T_2")) == pytest.approx((150 - fall, 20 + fall * 2 / 3), rel=1e-9)


@long_run
def test_the_noise_beside_a_solution_without_a_value_makes_none():
    assert_refused(exchanger(2), 2, "no solution is found")


@pytest.mark.parametrize(
    ("power", "outflow"),
    [(0.54, 3), *(pytest.param(*case, marks=long_run) for case in [(0.5, 3), (1 / 3, 3), (0.54, 3.0001)])],
)
def test_a_cross_pipe_that_is_idle_or_nearly(power, outflow):
    report = run(f"""
        q(d) = sign(d) * abs(d)^{power}
        H_1, H_2 = root(q(100 - a) == 2 * q(a) + q(a - b), 1.5 * q(100 - b) + q(a - b) == {outflow} * q(b)
                        for a = 0 .. 100, b = 0 .. 100)
    """)
    # The two heads are the same to eight digits, so the sum of the equations gives them.
    head = 100 / (1 + ((2 + outflow) / 2.5) ** (1 / power))
    closeness = 1e-9 if outflow == 3 else 1e-7
    assert (report.value("H_1"), report.value("H_2")) == pytest.approx((head, head), rel=closeness)


def test_a_value_that_does_not_follow_an_unknown_is_warned_of():
    statements = "b = 2 m\nA = b^2\nx, y = root(a + b == 3 m, a * b == A / 4 for a = 0 m .. 1 m, b = 0 m .. 3 m)"
    assert_warned(run(statements), 3, "`A`")


def test_a_function_that_does_not_follow_an_unknown_is_warned_of():
    statements = "b = 2\nf(a) = a * b\nx, y = root(a + b == 3, f(a) == 1 for a = 0 .. 1, b = 0 .. 3)"
    assert_warned(run(statements), 3, "`f`")


def test_a_loop_of_pipes_with_a_flow_that_runs_backwards():
    report = run("""
        h(Q, k) = k * Q * abs(Q) * 1 [s^2/m^5]
        q = 0.1 m^3/s
        Q_1, Q_2, Q_3, Q_4 = root(a + b == q, a == c + d, d == 0.02 m^3/s, h(a, 9) + h(c, 4) == h(b, 0.2)
                                  for a = -q .. q, b = -q .. q, c = -q .. q, d = -q .. q) -> m^3/s
    """)
    first = brentq(lambda a: 9 * a * a + 4 * (a - 0.02) * abs(a - 0.02) - 0.2 * (0.1 - a) ** 2, 0, 0.1, xtol=1e-15)
    assert first < 0.02
    assert [report.value(f"Q_{at}") for at in (1, 2, 3, 4)] == pytest.approx([first, 0.1 - first, first - 0.02, 0.02])


@long_run
def test_the_strain_plane_of_a_cracked_section():
    report = run("""
        z = linspace(-285 mm, 285 mm, 20)
        sigma_c(e) = 20 MPa * (1 - (1 - clamp(e, 0, 0.002) / 0.002)^2)
        F_c(e, k) = sigma_c(e + k * z) * 300 mm * 30 mm
        F_s(e, k) = 1800 mm^2 * clamp(200 GPa * (e - k * 250 mm), -435 MPa, 435 MPa)
        e_0, kappa = root(sum(F_c(e, k)) + F_s(e, k) == 0, sum(F_c(e, k) * z) - F_s(e, k) * 250 mm == 300 kN*m
                          for e = -0.003 .. 0.003, k = 0 [1/m] .. 0.02 [1/m])
    """)

    def gaps(plane):
        z = np.linspace(-0.285, 0.285, 20)
        concrete = 180 * (1 - (1 - np.clip(plane[0] + plane[1] * z, 0, 0.002) / 0.002) ** 2)
        steel = 1.8 * np.clip(200e3 * (plane[0] - plane[1] * 0.25), -435, 435)
        return concrete.sum() + steel, concrete @ z - steel * 0.25 - 300

    assert [report.value("e_0"), report.value("kappa")] == pytest.approx(fsolve(gaps, [-0.0003, 0.004], xtol=1e-12))


def test_each_row_of_a_schedule_has_its_solution():
    report = run(f"p = [0.2, 0.6]\nschedule p\n  x, y = root(a + b == p, a == 3 * b {UNIT_BOX})\nend")
    assert np.array([report.value("x"), report.value("y")]) == pytest.approx(np.array([[0.15, 0.45], [0.05, 0.15]]))
