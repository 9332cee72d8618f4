"""What `maximum` and `minimum` give, warn of and refuse."""

import math

import pytest

from support import assert_refused, assert_warned, page_of, run

SHEAR = "V(x) = 3 kN/m * x if x < 2 m else 3 kN/m * x - 40 kN\n"
EFFECTIVENESS = "(1 - exp(-2 * (1 - C))) / (1 - C * exp(-2 * (1 - C)))"

# Each has the value and the place, in the units in which they are shown.
FOUND = {
    "at the first end": ("minimum(exp(x) for x = 1 .. 3)", math.e, 1),
    "at the last end": ("minimum(exp(-x) for x = 0 .. 100)", math.exp(-100), 100),
    "a range of one point": ("maximum(x^2 for x = 3 .. 3)", 9, 3),
    "ends that are equal but for rounding": ("maximum(x for x = 3 ft .. 36 in) -> ft", 3, 3),
    "exactly zero": ("minimum((x^2 - 2)^2 for x = 0 .. 4)", 0, math.sqrt(2)),
    "a cusp": ("minimum(1 + sqrt(abs(x^2 - 2)) for x = 0 .. 4)", 1, math.sqrt(2)),
    "a single point": ("maximum(100 if x == 1.3 else x for x = 0 .. 3)", 100, 1.3),
    "a limit of zero": ("maximum(x - 1 if x < 1 else -5 for x = 0 .. 3)", 0, 1),
    "beside a pole": ("minimum(1 / x + x for x = 0 .. 3)", 2, 1),
    "at a 0/0": ("maximum((1 - cos(x * 1 rad)) / x^2 for x = -3 .. 4)", 0.5, 0),
    "not in the noise of a 0/0": ("minimum((1 - cos(x * 1 rad)) / x^2 for x = -3 .. 4)", (1 - math.cos(4)) / 16, 4),
    "away from a 0/0 that rounding widens": (f"maximum({EFFECTIVENESS} for C = 0 .. 1)", 1 - math.exp(-2), 0),
    "past such a 0/0": (f"minimum({EFFECTIVENESS} for C = 0.5 .. 2)", (1 - math.e**2) / (1 - 2 * math.e**2), 2),
    "past the 0/0 of a sine": ("minimum(sin(pi * b) / (1 - b^2) for b = 0.5 .. 2)", 0, 2),
    "at the 0/0 of a sine": ("minimum(sin(pi * b) / ln(b) for b = 0.3 .. 1)", -math.pi, 1),
    "far below the rest": ("minimum(x^10 - 10 * x for x = -1000 .. 10_000)", -9, 1),
    "far from zero": ("maximum(2 - (x - 1e6 - 0.3)^2 for x = 1e6 .. 1e6 + 1)", 2, 1e6 + 0.3),
    "a temperature": ("maximum(20 degC + 5 delta_degC * sin(t) for t = 0 deg .. 180 deg)", 25, 90),
    "over temperatures": ("minimum(1 + ((T - 4 degC) / 1 K)^2 for T = -10 degC .. 30 degC)", 1, 4),
    "a bare zero in a branch": ("minimum(0 if x < 1 m else -x * 2 kN for x = 0 .. 3 m) -> kN*m, mm", -6, 3000),
}


@pytest.mark.parametrize(("call", "value", "place"), FOUND.values(), ids=FOUND)
def test_value_and_place(call, value, place):
    report = run(f"y, x_y = {call}")
    assert (report.value("y"), report.value("x_y")) == pytest.approx((value, place), rel=1e-7, abs=0)
    assert not report.warnings


def test_the_limit_at_a_0_over_0_that_rounding_widens():
    report = run(f"y, C_y = minimum({EFFECTIVENESS} for C = 0 .. 1)")
    assert (report.value("y"), report.value("C_y")) == pytest.approx((2 / 3, 1), rel=1e-6)


def test_the_place_beside_a_jump_is_on_the_side_of_the_value():
    report = run(f"{SHEAR}V_max, x_V = maximum(V(x) for x = 0 m .. 6 m) -> kN, m\nV_x = V(x_V)\ncheck V_max >= 6 kN")
    assert [report.value(name) for name in ("V_max", "x_V", "V_x")] == pytest.approx([6, 2, 6])
    assert report.checks[0]["passed"]


TIES = {
    "two peaks": ("minimum((x^2 - 4)^2 for x = -3 .. 5)", -2, "x = 2"),
    "two corners at zero": ("minimum(abs(sin(x * 1 rad)) for x = 1 .. 7)", math.pi, "x = 6.283"),
    "a plateau": ("maximum(min(x, 2) for x = 0 .. 3)", 2, "x = 3"),
    "a constant": ("maximum(7 for x = 1 .. 3)", 1, "x = 3"),
    "two limits": ("maximum(x - floor(x) for x = 0 .. 2.5)", 1, "x = 2"),
    "close peaks in a long range": ("maximum(-abs((x - 1) * (x - 2)) for x = 0 .. 1e6)", 1, "x = 2"),
}


@pytest.mark.parametrize(("call", "first", "other"), TIES.values(), ids=TIES)
def test_a_named_place_that_is_not_the_only_one_is_the_first(call, first, other):
    report = run(f"y, x_y = {call}\nz = {call}")
    assert_warned(report, 1, f"more than one place.* the same at {other}")
    assert report.value("x_y") == pytest.approx(first)


def test_a_level_valley_in_a_box_is_more_than_one_place():
    report = run("y, a_y, b_y = minimum(1 + (a - b)^2 for a = 0 .. 1, b = 0 .. 2)")
    assert_warned(report, 1, "more than one place")
    assert (report.value("y"), report.value("a_y")) == pytest.approx((1, report.value("b_y")))


REFUSED = {
    "a pole at an end": ("maximum(1 / x for x = 0 .. 3)", "no maximum.* infinity near x = 0"),
    "a pole within": ("minimum(1 / (x^2 - 2) for x = 0 .. 3)", "infinity near x = 1.414"),
    "a logarithm": ("minimum(ln(x) for x = 0 .. 3)", "no minimum"),
    "a tangent": ("maximum(tan(x) for x = 0 deg .. 100 deg)", "near x = 90 deg"),
    "a pole behind a 0/0": ("maximum((x^2 - 1) / (x - 1)^2 for x = 0 .. 3)", "has a pole"),
    "a pole behind the 0/0 of a sine": ("maximum(sin(pi * b) / (1 - b)^2 for b = 0.5 .. 2)", "infinity|has a pole"),
    "a pole that rounding widens": ("maximum(1 / (1 - C * exp(2 * (C - 1))) for C = 0 .. 1)", "infinity|has a pole"),
    "a pole in a box": ("maximum(1 / (a - b) for a = 0 .. 3, b = 1 .. 2)", "infinity near a = 1, b = 1"),
    "endless waves": ("maximum(sin(1 rad / x) for x = 0 .. 1)", "changes too fast"),
    "a part without a value": ("maximum(sqrt(1 - x^2) for x = -1 .. 2)", "complex"),
    "a reversed range": ("maximum(x for x = 3 m .. 1 m)", "is empty: it goes from 3 m down to 1 m"),
    "a range that turns empty": ("maximum(a * b for a = 0 .. 2, b = a .. 1)", "the range of `b` is empty"),
    "a step": ("maximum(x for x = 0 .. 4 by 1)", r"no step.*`max\("),
    "a vector to go over": ("minimum(x for x = [1, 2])", r"no step.*`min\("),
    "a vector as an end": ("maximum(x for x = 0 .. [1, 2])", "single values"),
    "a vector as the formula": ("maximum([x, 1] for x = 0 .. 4)", "single value at each place"),
    "text": ('maximum("a" for x = 0 .. 4)', "text"),
    "unlike ends": ("maximum(x for x = 1 m .. 2 kN)", "cannot go from a length to a force"),
    "unlike branches": ("maximum(1 m if x < 1 else 1 kN for x = 0 .. 2)", "at one place and"),
    "two formulas": ("maximum(x, 1 - x for x = 0 .. 1)", r"maximum\(max\(a, b\)"),
    "values": ("maximum(1, 2)", "write `max`"),
    "five names": ("maximum(a for " + ", ".join(f"{name} = 0 .. 1" for name in "abcde") + ")", "limit of 4"),
    "an interval for max": ("max(x for x = 0 m .. 1 m)", "write `maximum` in place of `max`"),
}


@pytest.mark.parametrize(("call", "words"), REFUSED.values(), ids=REFUSED)
def test_refused(call, words):
    assert_refused(run(f"y = {call}"), 1, words)


def test_a_count_of_two_steps_points_to_the_search():
    assert_warned(run("y = min(x^2 - x for x = 0 .. 1)"), 1, "write `minimum`")


NESTED = {
    "in a root": ("y = root(maximum(x * (c - x) for x = 0 .. c) == 4 for c = 1 .. 10)", 4),
    "in an integral": ("y = integral(maximum(x * (c - x) for x = 0 .. c) for c = 1 .. 2)", 7 / 12),
    "in a sum": ("y = sum(maximum(x * (i - x) for x = 0 .. i) for i = 1 .. 8)", 204 / 4),
    "in a function": ("f(c) = minimum(x + c / x for x = 1 .. 9)\ny = f(4) + f(9)", 10),
    "in an extreme": ("y = minimum(maximum(c * x - x^2 for x = 0 .. 4) - c for c = 1 .. 5)", -1),
    "around an integral": ("y = maximum(integral(2 - t for t = 0 .. x) for x = 0 .. 5)", 2),
    "around a root": ("y = maximum(root(2 * t == x * (4 - x) for t = 0 .. 9) for x = 1 .. 3.5)", 2),
    "around a derivative": ("f(x) = 3 * x^2 - x^3\ny = maximum(diff(f(x), x) for x = 0 .. 3)", 3),
    "beside a variable of its name": ("maximum = 3\ny = maximum * maximum(x for x = 0 .. maximum)", 9),
    "hidden by the calc's own function": ("maximum(a, b) = a + b\ny = maximum(1, 2)", 3),
}


@pytest.mark.parametrize(("statements", "value"), NESTED.values(), ids=NESTED)
def test_within_and_around_other_work(statements, value):
    assert run(statements).value("y") == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize("ranges", ["x = 0 .. 1", "x = 0 .. 1, z = 0 .. 1"])
def test_the_calcs_own_function_takes_no_range(ranges):
    assert_refused(run(f"maximum(a) = a\ny = maximum(x for {ranges})"), 2, "own function")


@pytest.mark.parametrize("ranges", ["L = 1 m .. 5 m", "k = 0 .. 1, L = 1 m .. 5 m"])
def test_a_value_that_does_not_follow_the_varied_name(ranges):
    given = "L = 4 m\nA = L^2\n"
    assert_refused(run(f"{given}y = maximum(A for {ranges})"), 3, "`A` does not follow `L`")
    assert_warned(run(f"{given}y = maximum(A * L for {ranges})"), 3, "`A` does not follow `L`")


def test_an_imported_value_that_does_not_follow():
    files = {"0100-span.md": page_of("L = 10 m\nM = 5 kN * L")}
    report = run("from 0100 import M\ny = maximum(M / L for L = 1 m .. 5 m)", files=files)
    assert_warned(report, 2, "`M` does not follow `L`")


def test_a_pole_within_a_python_function_is_refused():
    files = {"hidden.py": "def pole(x):\n    return 1 / (x - 1.2345678912) ** 2\n"}
    report = run("from hidden.py import pole\ny = maximum(pole(x) for x = 0 .. 3)", "--allow-code", files=files)
    assert_refused(report, 2, "has a pole")
