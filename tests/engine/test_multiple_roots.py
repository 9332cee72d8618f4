"""A multiple root at an end of its range, where rounding makes an expanded polynomial zero for some way."""

from fractions import Fraction

import pytest

from support import assert_refused, run


def expanded(*roots):
    """Returns the polynomial that has these roots, multiplied out."""
    coefficients = [Fraction(1)]
    for root in map(Fraction, roots):
        coefficients = [high - root * low for high, low in zip([0, *coefficients], [*coefficients, 0], strict=True)]
    return " + ".join(f"({float(size)!r}) * x^{power}" for power, size in enumerate(coefficients))


def test_a_triple_root_at_the_end_is_found():
    assert run("r = root(1000-300*x+30*x^2-x^3 for x = 0 .. 10)").value("r") == 10


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("interval", ["0 .. {}", "{} .. 23", "23 .. {}"])
@pytest.mark.parametrize("root", ["10", "0.7"])
def test_it_is_found_at_either_end_if_it_is_double_or_triple(root, interval, order):
    report = run(f"r = root({expanded(*[root] * order)} for x = {interval.format(root)})")
    assert report.value("r") == float(root)


@pytest.mark.parametrize("interval", ["0 .. 0.7", "0.7 .. 23"])
def test_a_fourfold_root_is_found_too(interval):
    assert run(f"r = root({expanded(*['0.7'] * 4)} for x = {interval})").value("r") == 0.7


def test_it_is_found_beside_another_factor_and_at_zero():
    assert run(f"r = root({expanded('10', '10', '10', '-4')} for x = 0 .. 10)").value("r") == 10
    assert run("r = root(exp(x) - 1 - x - x^2 / 2 for x = 0 .. 1)").value("r") == 0


@pytest.mark.parametrize(
    "formula",
    [
        expanded(*["9.9995"] * 3),
        expanded(*["10.0005"] * 3),
        expanded(*["9.998"] * 4),
        expanded(*["10.002"] * 4),
        expanded(*["10.06"] * 5),
        expanded("9.999", "10", "10.001"),
        expanded("9.995", "9.995", "10.005", "10.005"),
        "max(0, 9.999 - x)^3",
        "max(0, 9.999 - x)",
    ],
)
def test_the_end_does_not_stand_in_for_what_is_only_near_it(formula):
    assert_refused(run(f"r = root({formula} for x = 0 .. 10)"), 1, "more than one root")


def test_another_root_in_the_range_is_still_seen():
    assert_refused(run(f"r = root({expanded('10', '10', '10', '4')} for x = 0 .. 10)"), 1, "more than one root")
