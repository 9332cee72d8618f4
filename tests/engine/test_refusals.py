"""Refusals that must be one clear error, and their near neighbours that must run."""

import pytest

from support import assert_refused, run


@pytest.mark.parametrize(
    ("value", "step"),
    [("33.3 deg", "1 deg"), ("atan(2)", "1 deg"), ("2.2 in", "1/8 in"), ("2.2 m", "5 mm"), ("2.2 kN", "1 kN")],
)
def test_round_suggests_a_step_that_fits(value, step):
    assert f"`round(x, {step})`" in run(f"y = round({value})").error["text"]
    assert not run(f"y = round({value}, {step})").errors


def test_a_schedule_without_its_end_is_not_taken_for_nested():
    assert_refused(run("a = [1, 2]\nschedule a\nx = a\nschedule a\ny = a\nend"), 2, "never closed")


SHAPED = "K = [[2, 1], [1, 2]]\nv = [1, 2]\ng(x) = v * x\n"


@pytest.mark.parametrize(
    "statement",
    [
        "y = simplify(K / K)",
        "y = expand((v + 1)^2)",
        "y = simplify(inv(K) / inv(K))",
        "y = simplify(K[1, :] - K[1, :])",
        "y = simplify([1, 2] / [1, 2])",
        "f(x) = diff(g(x), x)",
        "show simplify(K / K)",
    ],
)
def test_symbolic_work_on_a_vector_or_matrix(statement):
    assert_refused(run(SHAPED + statement), 4, "symbolic work takes single values")


def test_symbolic_work_on_single_values_from_them():
    report = run(SHAPED + "y = simplify(2 * K[1, 2] * sum(v) / K[1, 2])\nf(v) = diff(v^2, v)\nz = f(v)")
    assert (report.value("y"), report.value("z")) == (6, [2, 4])


@pytest.mark.parametrize(
    ("curve", "place"),
    [
        ("1 / (x - 1.234)", "1.234"),
        ("1 / (x - 1.234)^2", "1.234"),
        ("100 + 1 / sqrt(abs(x - 0.777))", "0.777"),
        ("ln(abs(x - 0.777))", "0.777"),
        ("tan(x * 1 rad)", "1.571"),
        ("1 / (2 - x^2)", "1.414"),
        ("x against 1 / (x - 1.234)", "1.234"),
    ],
)
def test_a_plot_across_a_pole(curve, place):
    assert_refused(run(f"plot {curve} for x = 0 .. 3.1"), 1, f"(infinity near|zero at|undefined at) x = {place}")


@pytest.mark.parametrize(
    "curve",
    [
        "1 / sqrt((1 - x^2)^2 + (2e-5 * x)^2)",
        "(5 - x if x > 1.234 else 0)",
        "x - floor(x)",
        "-sqrt(abs(x - 1.234))",
        "(10 if abs(x - 1.234) < 0.1 else 1 / (x - 1.234))",
        "sin((x - 1.234) * 1 rad) / (x - 1.234)",
        "1 / (x + 0.001)",
    ],
)
def test_a_peak_or_a_jump_is_no_pole(curve):
    assert not run(f"plot {curve} for x = 0 .. 3.1").errors


def test_erf():
    report = run("a = erf([-1, 0, 0.5])\nP = (1 + erf(1.96 / sqrt(2))) / 2\nf(x) = diff(erf(x), x)\nb = f(0)")
    # Abramowitz and Stegun, Tables 7.1 and 26.1; the slope at 0 is 2/√π.
    assert report.value("a") == pytest.approx([-0.8427007929, 0, 0.5204998778])
    assert (report.value("P"), report.value("b")) == pytest.approx((0.9750021049, 1.1283791671))
    assert_refused(run("a = erf(2 m)"), 1, "takes a plain number")
