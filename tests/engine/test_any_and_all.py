"""`any` and `all`, and the hint that leads to them from `in`."""

import random
import re

import pytest

from support import assert_refused, assert_warned, run

GIVEN = 'v = [2, 5, 3] m\ns = "XC1"\n'


@pytest.mark.parametrize(
    ("condition", "passed", "utilisation", "result"),
    [
        ("all(v <= 4 m)", False, 1.25, "5 m > 4 m"),
        ("all(v <= 8 m)", True, 0.625, "5 m <= 8 m"),
        ("any(v <= 4 m)", True, 0.5, "2 m <= 4 m"),
        ("any(v <= 1 m)", False, 2, "2 m > 1 m"),
        ("not all(v <= 4 m)", True, None, "not (5 m <= 4 m)"),
        ("all(v[i] <= i * 2 m for i = 1 .. 3)", False, 1.25, "5 m > 4 m"),
        ("all(i * (20 - i) <= 125 for i = 1 .. 19)", True, 0.8, "100 <= 125"),
        ("any([v[1] > 4 m, v[2] > 4 m])", True, 0.8, "5 m > 4 m"),
        ("all([[1, 9], [2, 3]] <= 10)", True, 0.9, "9 <= 10"),
        ("all(1 <= 2)", True, 0.5, "1 <= 2"),
        ('any(s == ["X0", "XC1"])', True, None, '"XC1" == "XC1"'),
        ('any(s == ["X0", "XC2"])', False, None, '"XC1" != ["X0", "XC2"]'),
    ],
)
def test_check_has_the_numbers_of_the_element_that_decides(condition, passed, utilisation, result):
    (check,) = run(f"{GIVEN}check {condition}").checks
    assert (check["passed"], check["utilisation"], check["result"]) == (passed, pytest.approx(utilisation), result)


def test_verdicts_are_pythons():
    chance = random.Random(1)
    lines, expected = [], []
    for _ in range(60):
        values, limit = [chance.randint(-3, 3) for _ in range(chance.randint(1, 4))], chance.randint(-3, 3)
        whole, relation = chance.choice([all, any]), chance.choice(["<", "<=", ">", "==", "!="])
        lines.append(f"check {whole.__name__}({values} {relation} {limit})")
        tests = {"<": int.__lt__, "<=": int.__le__, ">": int.__gt__, "==": int.__eq__, "!=": int.__ne__}
        expected.append(whole(tests[relation](value, limit) for value in values))
    assert [check["passed"] for check in run("\n".join(lines)).checks] == expected


@pytest.mark.parametrize("condition", ["all(M <= 10 kN)", "all(M[i] <= 10 kN for i = 1 .. 2)"])
def test_negative_demand_is_doubted(condition):
    assert_warned(run(f"M = [5, -20] kN\ncheck {condition}"), 2, "only because -20 kN is negative")


def test_all_that_steps_over_a_failure_is_doubted():
    assert_warned(run("check all(x * (3 - x) <= 2.1 for x = 0 .. 3)"), 1, "only the 4 whole steps")


def test_a_vector_is_not_paired_with_a_list_that_it_seems_to_search():
    given = 's = ["XC1", "X0"]\n'
    assert_refused(run(given + 'check any(s == ["X0", "XC1"])'), 2, "two readings")
    assert_refused(run(given + 'check all(["X0", "XC1"] != s)'), 2, "two readings")
    assert run(given + 'check all(s == ["XC1", "X0"])').checks[0]["passed"]


def test_numbers_are_no_conditions():
    assert_refused(run("check any([0, 1])"), 1, "a comparison is needed")


@pytest.mark.parametrize(
    ("line", "written", "value"),
    [
        ("k = 1 if {} else 2", 's in ["X0", "XC1"]', 1),
        ("k = 1 if {} else 2", 's not in ["X0", "XC1"]', 2),
        ("k = 1 if v[1] > 0 and {} else 2", "2 * v[1] - v[3] in [1, 7] m", 1),
        ("k = 1 if {}\n    2 otherwise", "v[2] in v", 1),
        ("k = 1 if {} else 2", "v[1] / v[3] in 0 .. 1", 1),
    ],
)
def test_hint_for_in_works(line, written, value):
    error = run(GIVEN + line.format(written)).error
    assert "`in` is the inch" in error["message"]
    mended = re.search("write `(.*?)`", error["hints"][0])[1]
    assert run(GIVEN + line.format(mended)).value("k") == value


@pytest.mark.parametrize("listed", ['["X0", "XC1"]', "mild"])
def test_hint_for_a_vector_works(listed):
    given = 's = ["XC1", "XD1"]\nmild = ["X0", "XC1"]\n'
    mended = re.search("write `(.*?)`", run(f"{given}check s in {listed}").error["hints"][1])[1]
    assert run(f"{given}k = 1 if {mended} else 2").value("k") == [1, 2]


def test_inches_after_a_name_keep_their_hint():
    assert_refused(run("d = 3\nx = d in"), 2, r"write `d \* 1 in`")
