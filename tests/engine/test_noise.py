"""The rounding error of a subtraction flips no comparison and no rounding."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import pytest

from support import run

CHAINAGES = "a = 125400.3 m\nb = 125406.9 m\nv = [125400.3, 125400.6, 125406.9] m\n"
EQUAL = [
    ("b - a", "6.6 m"),
    ("abs(a - b)", "6.6 m"),
    ("-(a - b) / 3", "2.2 m"),
    ("b - a - 6.6 m", "0"),
    ("b - a - 6.59 m", "10 mm"),
    ("(b - a) - 6.59 m", "10 mm"),
    ("(a + 1 m / 3) - a", "1 m / 3"),
    ("sqrt((b - a)^2 + (8.8 m)^2)", "11 m"),
    ("norm([b - a, 8.8 m])", "11 m"),
    ("max(v - a)", "6.6 m"),
    ("max(b - a, 1 m)", "6.6 m"),
    ("(v - a)[2]", "0.3 m"),
    ("reverse(v - a)", "[6.6, 0.3, 0] m"),
    ("join(b - a, 1 m)", "[6.6, 1] m"),
    ("sum(v - a)", "6.9 m"),
    ("sum([b, -a])", "6.6 m"),
    ("cumsum([b, -a])[2]", "6.6 m"),
    ("mean(v - a)", "2.3 m"),
    ("dot([1, -1], [b, a])", "6.6 m"),
    ("sum(v[i + 1] - v[i] for i = 1 .. 2)", "6.6 m"),
    ("(v - a if v > a else 1 m)", "[1, 0.3, 6.6] m"),
    ("atan((b - a) / 6.6 m)", "45 deg"),
    ("interp(b - a, [0, 6.6] m, [0, 2])", "2"),
    ("5412345.679 m - 5412345.678 m", "1 mm"),
    ("90000.3 kip - 90000.1 kip", "200 lb"),
]


@pytest.mark.parametrize(("formula", "exact"), EQUAL)
def test_a_value_at_its_limit_is_equal_to_it(formula, exact):
    report = run(f"{CHAINAGES}x = {formula}\ny = {exact}\ncheck x <= y\ncheck x >= y\ncheck x < y\ncheck x > y")
    assert [check["passed"] for check in report.checks] == [True, True, False, False]


def test_a_true_excess_still_fails_beside_an_element_that_lost_its_digits():
    report = run("d = [5412345.679, 100.0001] m - [5412345.678, 0] m\ncheck d[2] <= 100 m\ne = d[2] - 100 m -> mm")
    assert (report.checks[0]["passed"], report.value("e")) == (False, pytest.approx(0.1))


def test_a_long_recurrence_keeps_its_small_differences():
    steps = "\n".join(f"x_{n} = 2 * x_{n - 1} - x_{n - 2}" for n in range(2, 81))
    report = run(f"x_0 = 1000\nx_1 = 1000.5\n{steps}\ncheck x_80 <= 1039.9999")
    assert (report.value("x_80"), report.checks[0]["passed"]) == (1040, False)


def test_an_imported_difference_is_equal_to_its_limit():
    files = {"0100-a.md": f"```calc\n{CHAINAGES}d = v - a\n```\n"}
    assert run("from 0100 import d\ncheck d == [0, 0.3, 6.6] m", files=files).checks[0]["passed"]


def test_counts_and_verdicts_agree_with_exact_arithmetic():
    chance, lines, counts, verdicts = random.Random(11), [], {}, []
    for at in range(150):
        unit = chance.choice(["m", "mm", "ft", "in", "kip", "psi"])
        start = Decimal(chance.randrange(10 ** chance.randrange(3, 10))) / 1000
        step, count = Decimal(chance.randrange(1, 900)) / 1000, chance.randrange(1, 40)
        gap = count * step + chance.choice([0, 0, 1, -1]) * Decimal("0.0001")
        lines.append(f"d_{at} = {start + gap} {unit} - {start} {unit}")
        for name, exact in (("ceil", math.ceil), ("floor", math.floor)):
            lines.append(f"{name}_{at} = {name}(d_{at} / {step} {unit})")
            counts[f"{name}_{at}"] = exact(Fraction(gap) / Fraction(step))
        lines.append(f"check d_{at} <= {count * step} {unit}")
        verdicts.append(gap <= count * step)
    report = run("\n".join(lines))
    assert {name: report.value(name) for name in counts} == counts
    assert [check["passed"] for check in report.checks] == verdicts
