"""Roots and integrals beside a 0/0 at zero, and roots of a trend with a ripple."""

import mpmath as mp
import pytest

from support import run

INTEGRALS = {
    "(x - ln(1 + x)) / x^2 for x = 0 .. 1": (lambda x: (x - mp.log1p(x)) / x**2, 1),
    "1 / x - (1 - exp(-x)) / x^2 for x = 0 .. 1": (lambda x: (x + mp.expm1(-x)) / x**2, 1),
    "1 / x - 1 / (2 * x^2) * (1 - exp(-2 * x)) for x = 0 .. 5": (lambda x: (2 * x + mp.expm1(-2 * x)) / (2 * x**2), 5),
}
BEAM_COLUMN = "12 * (2 / cos(u * 1 rad) - 2 - u^2) / (5 * u^4) == 1.5"
ROOTS = {
    **{
        f"{BEAM_COLUMN} for u = {start} .. 1.57": (lambda u: 12 * (2 / mp.cos(u) - 2 - u**2) / (5 * u**4) - 1.5, 0.9)
        for start in ("1e-3", "1e-4", "1e-6")
    },
    "24 / (5 * u^4) * (1 / cosh(u) - 1 + u^2 / 2) == 0.5 for u = 0.001 .. 10": (
        lambda u: 24 / (5 * u**4) * (mp.sech(u) - 1 + u**2 / 2) - 0.5,
        1.5,
    ),
    "(x - 1 + exp(-x)) / x^2 == 0.3 for x = 1e-6 .. 10": (lambda x: (x - 1 + mp.exp(-x)) / x**2 - 0.3, 1.7),
}


@pytest.mark.parametrize("text", INTEGRALS)
def test_an_integral_from_a_limit_at_zero(text):
    formula, end = INTEGRALS[text]
    with mp.workdps(40):
        expected = float(mp.quad(formula, [0, end], method="gauss-legendre"))
    assert run(f"y = integral({text})").value("y") == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("text", ROOTS)
def test_a_root_in_a_range_that_starts_in_rounding_noise(text):
    assert run(f"y = root({text})").value("y") == pytest.approx(float(mp.findroot(*ROOTS[text])), rel=1e-9)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("integral(1 + 1e-12 / x^2 for x = 0 .. 1)", "converge"),
        ("integral((1 - exp(-x)) / x^2 for x = 0 .. 1)", "converge"),
        ("root(x + 1e-9 / x == 0.5 for x = 1e-12 .. 1)", "more than one root"),
        ("root((1 - exp(-x)) / x + 1e-9 / x == 1.001 - 0.4 * x for x = 1e-12 .. 1)", "more than one root"),
        ("root(x + 2 * sin(x * 1 rad) == 22 for x = 0 .. 10000)", "more than one root"),
        ("root(x + 0.3 * sin(2 * pi * x) == 20.5 for x = 0 .. 1000)", "more than one root"),
        ("root(x + 0.01 * sin(1000 * x * 1 rad) == 50.3 for x = 0 .. 100)", "more than one root"),
    ],
)
def test_what_has_no_one_answer_is_refused(formula, words):
    assert words in run(f"y = {formula}").error["message"]


def test_a_ripple_too_small_to_turn_the_trend_leaves_one_root():
    expected = float(mp.findroot(lambda x: x + 0.5 * mp.sin(x) - 22, 22))
    assert run("y = root(x + 0.5 * sin(x * 1 rad) == 22 for x = 0 .. 10000)").value("y") == pytest.approx(expected)
