"""The digits with which a value is shown."""

import random

import numpy as np
import pytest

from calcbook.engine.measuring import plain
from calcbook.records.working.columns import telling_apart
from calcbook.units.digits import Precision, round_column, round_digits
from support import run


@pytest.mark.parametrize(
    ("calc", "result"),
    [
        ("x = 2 / 3", "0.6667"),
        ("x = 100 / 7", "14.29"),
        ("x = 5 / 2", "2.5"),
        ("x = 1.50004 * 1", "1.500"),
        ("x = 987654.3 * 1", "987,654"),
        ("x = 9999.6 * 1", "10,000"),
        ("x = 0.99996 * 1", "1.000"),
        ("x = 1.2345 * 1", "1.235"),
        ("x = -1.2345 * 1", "-1.235"),
        ("x = 1e-7 / 3", "3.333×10⁻⁸"),
        ("x = 2e13 / 3", "6.667×10¹²"),
        ("x = -1 * 0", "0"),
        ("x = 1.005 * 1 | decimals=2", "1.01"),
        ("x = -0.5 * 1 | decimals=0", "-1"),
        ("x = 3 * 1 | decimals=2", "3.00"),
        ("x = 0.0004 * 1 | decimals=2", "0.0004"),
        ("x = 2 / 3 | digits=2", "0.67"),
        ("x = 1234.5 * 1 | digits=2", "1,235"),
        ("x = 2 / 3 | digits=15", "0.666666666666667"),
    ],
)
def test_result_is_rounded(calc, result):
    assert run(calc)["x"]["result"] == result


@pytest.mark.parametrize(
    ("calc", "result"),
    [
        ("x = 1.50 m", "1.50 m"),
        ("x = 3.14159265", "3.14159265"),
        ("x = 29_000 ksi", "29,000 ksi"),
        ("x = 0.123456 | decimals=1", "0.123456"),
        ("x = -4.0 kN", "-4.0 kN"),
        ("x = [1.0, 2.50] ft", "[1.0, 2.50] ft"),
        ("x = 1 1/2 in", "1 1/2 in"),
        ("x = 10'-3\"", "10'-3\""),
    ],
)
def test_input_keeps_the_digits_typed(calc, result):
    assert run(calc)["x"]["result"] == result


def test_a_long_column_has_the_digits_of_its_distinct_numbers():
    assert round_column([at * 0.025 for at in range(-100, 101)], Precision())[99:103] == [
        "-0.025",
        "0.000",
        "0.025",
        "0.050",
    ]
    chance = random.Random(1)
    for _ in range(300):
        step, precision = 10.0 ** chance.randint(-6, 7), Precision(chance.randint(1, 9))
        numbers = [chance.randint(-30, 300) * step for _ in range(5)]
        assert round_column(numbers * 30, precision)[:5] == round_column(numbers, precision)


def test_labels_take_the_fewest_digits_that_tell_them_apart():
    chance = random.Random(2)
    for _ in range(300):
        start, step = chance.choice([0, -1, 9.99, 1e4, 99_990, 1e9, 1e-5]), 10.0 ** chance.randint(-7, 2)
        numbers = {float(f"{start + chance.randint(0, 40) * step / 2:.12g}") for _ in range(6)}
        asked = Precision(chance.randint(2, 5), chance.choice([None, None, 0, 2]))
        sharper = map(asked.sharper, range(15))
        expected = next(each for each in sharper if len({round_digits(n, each) for n in numbers}) == len(numbers))
        with np.errstate(all="ignore"):
            assert telling_apart(plain(np.array(sorted(numbers))), asked) == expected
