"""`choose`."""

import math
import random
from itertools import product

import pytest

from calcbook.records.model import Choice
from support import assert_refused, assert_warned, page_of, run
from support.calcs import CalcRun, run_calc

FILES = {
    "bars.csv": "size,mass (kg/m),A (mm^2)\nS4,40,400\nS1,10,100\nS3,30,300\nS2,20,200\nT3,30,310\n",
    "01.md": page_of(
        """
        A = 300 mm^2
        P = 1 kN
        require A >= 150 mm^2   # Stocky
        check P <= A * 100 MPa  # Tension
        r = sqrt(1 - P / (A * 110 MPa))
        """
    ),
}
READ = 'bars = read("bars.csv")\n'


def chosen(head, steps, after=""):
    return f"{READ}choose {head}\n{steps}\nend\n{after}"


@pytest.mark.parametrize(
    ("order", "load", "size", "passed"),
    [
        ("", 25, "S4", True),
        ("for least mass", 25, "S3", True),
        ("for least mass", 30, "S3", True),
        ("for least mass", 30.5, "T3", True),
        ("for least bar.mass", 15, "S2", True),
        ("for least R", 15, "S2", True),
        ("for greatest R / mass", 15, "T3", True),
        ("for least mass", 99, "S4", False),
        ("for least R", 99, "S4", False),
    ],
)
def test_first_that_passes_is_taken(order, load, size, passed):
    steps = f"R = A * 100 MPa -> kN\ncheck {load} kN <= R"
    report = run(chosen(f"bar from bars {order}", steps, "size = bar.size\nA_c = bar.A"), files=FILES)
    assert (report.value("size"), [check["passed"] for check in report.checks]) == (size, [passed])
    assert report.value("R") == pytest.approx(report.value("A_c") / 10)


@pytest.mark.parametrize("seed", range(6))
def test_combination_is_that_of_a_plain_search(seed):
    rng = random.Random(seed)
    counts, sizes = rng.sample(range(2, 9), 4), rng.sample([10, 12, 16, 20, 25, 32], 4)
    needed, width = rng.uniform(200, 3000), rng.uniform(60, 200)
    report = run(
        f"""
        choose n from {counts}, d from {sizes} mm for least A_s
          A_s = n * pi * d^2 / 4
          check A_s >= {needed} mm^2
          check n * d <= {width} mm
        end
        """
    )
    worst = {(n, d): max(needed / (n * math.pi * d**2 / 4), n * d / width) for n, d in product(counts, sizes)}
    passing = [pair for pair in worst if worst[pair] <= 1]
    expected = min(passing, key=lambda pair: pair[0] * pair[1] ** 2) if passing else min(worst, key=worst.get)
    assert (report.value("n"), report.value("d")) == expected
    assert max(check["utilisation"] for check in report.checks) == pytest.approx(worst[expected])


def test_last_name_changes_fastest():
    report = run("choose a from 1 .. 3, b from 1 .. 3\ncheck a + b >= 4\nend")
    assert (report.value("a"), report.value("b")) == (1, 3)


def test_rejected_candidates_are_listed_with_their_reasons(tmp_path):
    steps = "from 01 import r with A = A, P = 25 kN"
    page = run_calc(tmp_path, chosen("bar from bars for least mass", steps), FILES)
    size, mass, reason, used = page.one(Choice).table.columns
    assert (size.cells, mass.cells) == (("S1", "S2", "S3"), ("10", "20", "30"))
    assert reason.cells == ("Outside the scope (Stocky)", "Tension", "Tension")
    assert (used.cells, page.html.all(".cb-ng")) == (("", "1.25", "0.83"), [])
    assert [check.verdict.passed for check in page.calc.checks] == [True]


@pytest.mark.parametrize(
    ("steps", "t"),
    [
        ("require t > 2\ncheck t > 0", 3),
        ("if t > 3\ncheck t > 0\nend", 4),
        ('if t < 3\nfail "Thin"\nelse\ncheck t > 0\nend', 3),
        ("check t > 2\ny = sqrt(t - 3)", 3),
        ("v = [1, 3]\nschedule v\ncheck v <= t\nend", 3),
        ("iterate from x = 9 until x <= t\nx = prev(x) - 1\ncheck x <= 2 * t - 2\nend", 2),
        ("choose u from [1, 2]\ncheck t + u >= 5\nend", 3),
        ("choose u from [1, 2]\nrequire t + u >= 6\ncheck u > 0\nend", 4),
        ('if t == 1\nfail "Thin"\nelse\ncheck 9 <= t\nend', 5),
        ("m = t * (6 - t) - 10\ncheck m >= 0", 3),
        (
            "iterate from x = 0 until x - prev(x) < 0.01\nx = (prev(x) + t) / 2\nrequire x > 1.9\nend\ncheck x > 0",
            2,
        ),
        ('check t >= 9\ncheck "a" == "b"', 5),
    ],
)
def test_what_rejects_a_candidate(steps, t):
    assert run(f"choose t from 1 .. 5\n{steps}\nend").value("t") == t


def test_earlier_namesake_of_a_column_means_what_it_did_after_the_end():
    report = run(f"A = 5 m\n{chosen('bar from bars', 'check bar.A > 0 mm^2', 'y = A')}", files=FILES)
    assert (report.value("y"), report.warnings) == (5, [])


def test_candidates_have_the_digits_that_tell_them_apart(tmp_path):
    page = run_calc(tmp_path, "choose d from 100 mm .. 101 mm by 0.01 mm\ncheck d >= 100.035 mm\nend")
    assert page.one(Choice).table.columns[0].cells == ("100.00", "100.01", "100.02", "100.03", "100.04")
    assert "Use 𝑑 = 100.04 mm" in page.html.text


def test_row_is_its_label_in_prose(tmp_path):
    page = page_of(chosen("bar from bars for least mass", "check A > 150 mm^2")) + "\nProvide `= bar` bars.\n"
    assert "Provide S2 bars." in CalcRun(tmp_path, page, FILES).html.text


def test_unchecked_candidate_is_named_when_none_passes():
    assert_warned(run("choose t from [1, 2]\nif t < 2\ncheck t > 5\nend\nend"), 1, "no check applies to t = 2")


def test_value_from_a_trial_size_above_is_warned_of():
    statements = "t = 10 mm\nA = t * 100 mm\nchoose t from [8, 12] mm\ncheck A * t > 0 m^3\nend"
    assert_warned(run(statements), 4, "`A` does not follow `t`")


def test_each_row_makes_its_own_choice():
    report = run(
        f"""
        {READ}P = [15, 35] kN
        schedule P
          choose bar from bars for least mass
            from 01 import r with A = A, P = P
          end
        end
        size = bar.size
        total = sum(bar.mass)
        """.replace("\n        ", "\n"),
        files=FILES,
    )
    assert (report.value("size"), report.value("total")) == (["S2", "S4"], 60)
    assert [row["utilisation"] for row in report.checks[0]["rows"]] == pytest.approx([15 / 20, 35 / 40])


REFUSALS = {
    "no check": (chosen("t from [1, 2]", "y = t", "z = y + t"), 2, "no check"),
    "error before a check": (chosen("t from [1, 2]", "y = 1 / (t - 1)\ncheck t > 1\nz = y"), 3, "zero.*t = 1"),
    "error after a pass": (chosen("bar from bars", "check A > 0 m^2\ny = A + mass"), 4, "cannot add.*S4"),
    "all abandoned": (chosen("t from [1, 2]", "check t > 5\ny = sqrt(t - 5)"), 4, "no candidate passes, and t = 2"),
    "all excluded": (chosen("t from [1, 2]", "require t > 5  # Thick\ncheck t > 0"), 2, "scope.*`t` is 2.*Thick"),
    "none checked": (chosen("t from [1, 2]", "if t > 5\ncheck t > 0\nend"), 2, "no check applies"),
    "misspelt, not taken": (chosen("t from [1, 2]", "check t > 1\nif t > 5\ny = tt\nend"), 5, "`tt`"),
    "only fail": (chosen("t from [1, 2]", 'if t < 2\nfail "Thin"\nend'), 2, "could pass"),
    "column and value": ("A = 1 m^2\n" + chosen("bar from bars", "check bar.A <= A"), 4, "two readings.*`bar.A`"),
    "range of a choice": (chosen("a from [1, 2], b from [a, 2]", "check b > 0"), 2, "given on this line"),
    "one value": (chosen("t from 3 mm", "check t > 0"), 2, "a table or a vector"),
    "equals": (chosen("t = [1, 2]", "check t > 0", "y = t"), 2, "`from`"),
    "order": (chosen("t from [1, 2] for smallest t", "check t > 0"), 2, "`least` or `greatest`"),
    "order by text": (chosen("bar from bars for least size", "check A > 0 m^2"), 2, "one number"),
    "redefined": (chosen("t from [1, 2]", "t = t + 1\ncheck t > 0"), 3, "is chosen"),
    "column of two": (chosen("a from bars, b from bars", "check A > 0 m^2"), 3, "`a.A` or `b.A`"),
    "column afterwards": (chosen("bar from bars", "check A > 0 m^2", "y = A"), 5, r"`bars?\.A`"),
    "too many": (chosen("a from 1 .. 400, b from 1 .. 400", "check a > 0"), 2, "limit of 100,000"),
}


@pytest.mark.parametrize(("statements", "line", "words"), REFUSALS.values(), ids=REFUSALS)
def test_mistake_is_refused_once(statements, line, words):
    assert_refused(run(statements, files=FILES), line, words)
