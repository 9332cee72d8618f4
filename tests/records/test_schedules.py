"""One set of equations and checks over the rows of a table."""

import random

import pytest

from calcbook.records.model import Schedule
from support import assert_refused, run
from support.calcs import run_calc

FILES = {
    "beams.csv": "mark,L (ft),w (klf),shape\nB1,10,1.0,S\nB2,30,1.5,T\nB3,20,,S\n",
    "shapes.csv": "shape,Z (in^3)\nS,20\nT,30\n",
}
READ = 'beams = read("beams.csv")\n'
STEPS = """
k = 1 if L < 5 m else 5 m / L
M = max(w, 4 kN/m) * L^2 / 8 -> kN*m
M = M + sum(i * 1 kN*m for i = 1 .. n)
c = root(w * x^2 == M for x = 0 m .. 99 m)
check M <= k * 90 kN*m
check c < 4 m or n == 1
"""


def scheduled(steps, after="", head="beams"):
    return f"{READ}schedule {head}\n{steps}\nend\n{after}"


@pytest.mark.parametrize("seed", range(3))
def test_each_row_is_what_it_would_be_alone(seed):
    chance = random.Random(seed)
    rows = [(chance.randint(8, 30), chance.randint(2, 20), chance.randint(1, 4)) for _ in range(5)]
    data = "mark,L (ft),w (kN/m),n\n" + "".join(f"R{at},{a},{b},{c}\n" for at, (a, b, c) in enumerate(rows))
    together = run(scheduled(STEPS), files={"beams.csv": data})
    alone = [run(f"L = {a} ft\nw = {b} kN/m\nn = {c}\n{STEPS}") for a, b, c in rows]
    for name in ("k", "M", "c"):
        assert together.value(name) == pytest.approx([each.value(name) for each in alone], rel=1e-12)
    for at, check in enumerate(together.checks):
        verdicts = [(each.checks[at]["passed"], each.checks[at]["utilisation"]) for each in alone]
        assert [(row["passed"], row["utilisation"]) for row in check["rows"]] == verdicts
        assert check["passed"] == all(passed for passed, _ in verdicts)


VALUES = {
    "lookup inside": ('Z = lookup(read("shapes.csv"), shape).Z', "y = Z", [20, 30, 20]),
    "column redefined": ("L = 2 * L\nx = L + 1 ft", "y = x", [21, 61, 41]),
    "rows do not feed each other": ("k = k + 1\nx = k * L", "y = x", [20, 60, 40]),
    "later line does not reach back": ("x = k * L\nk = 5", "y = x", [10, 30, 20]),
    "empty cell in a branch not taken": ('x = w if mark != "B3" else 0', "y = x", [1, 1.5, 0]),
    "rows in different units": ("x = 1 ft if L < 15 ft else 24 in", "y = x", [1, 2, 2]),
    "lists of different lengths": ("v = 1 .. L / 10 ft\nx = sum(v)", "y = x", [1, 6, 3]),
    "results are vectors": ("x = 2 * L", "y = max(x)", 60),
}


@pytest.mark.parametrize(("steps", "after", "expected"), VALUES.values(), ids=VALUES)
def test_value(steps, after, expected):
    assert run("k = 1\n" + scheduled(steps, after), files=FILES).value("y") == pytest.approx(expected)


@pytest.mark.parametrize(("rows", "as_expected"), [('"B3", "B2"', True), ('"B2"', False), ('"B1", "B2", "B3"', False)])
def test_exactly_the_named_rows_must_fail(rows, as_expected):
    (check,) = run(scheduled(f"check L < 15 ft | expect=fail({rows})"), files=FILES).checks
    assert (check["passed"], check["as_expected"]) == (False, as_expected)


@pytest.mark.parametrize(("head", "row", "governs"), [("beams", "B2", True), ('beams | row="B1"', "B1", False)])
def test_worked_row_and_verdicts(tmp_path, head, row, governs):
    page = run_calc(tmp_path, scheduled("x = 2 * L\ncheck x <= 50 ft  # Length", head=head), FILES)
    record = page.one(Schedule)
    assert (record.rows[0].label, record.governing == row) == (row, governs)
    assert [each.cells for each in record.table.columns[2:]] == [("20", "60", "40"), ("OK", "NG", "OK")]
    assert record.rows[0].steps[-1].verdict.utilisation == pytest.approx(1.2)
    assert ["NG" in each for each in page.html.texts("tbody tr")[-3:]] == [False, True, False]


def test_table_picks_the_columns(tmp_path):
    record = run_calc(tmp_path, scheduled("x = 2 * L\ntable w, x -> in | total=x"), FILES).one(Schedule)
    assert [(each.cells, each.total) for each in record.table.columns] == [
        (("B1", "B2", "B3"), ""),
        (("1.0", "1.5", ""), ""),
        (("240", "720", "480"), "1440"),
    ]


def test_hidden_schedule_keeps_its_failure():
    (check,) = run(scheduled("check L < 15 ft | show=none", head="beams | show=none"), files=FILES).checks
    assert not check["passed"]


def test_results_of_one_schedule_must_be_listed_to_go_by_row_in_the_next():
    second = "schedule beams{}\ncheck x <= 2 * L\nend"
    (warning,) = run(scheduled("x = 2 * L", second.format("")), files=FILES).warnings
    assert "all of `x` in every row" in warning["message"]
    listed = run(scheduled("x = 2 * L", second.format(", x")), files=FILES)
    assert listed.checks[0]["passed"]
    assert not listed.warnings


def test_vector_of_factors_may_be_as_long_as_the_schedule():
    assert not run("f = [1, 1.2, 1.4]\n" + scheduled("check f * L < 99 ft"), files=FILES).json["diagnostics"]


def test_column_that_hides_a_value_warns():
    (warning,) = run("L = 1 m\n" + scheduled("x = L"), files=FILES).warnings
    assert "`L` is the column" in warning["message"]


MISTAKES = {
    "empty cell": (scheduled("x = w * L\ny = x", "z = y"), 3, "row 4, column `w`.*empty.*row B3"),
    "empty cell in a formula": (scheduled("table 2 * w"), 3, "row 4, column `w`.*empty"),
    "fault in one row": (scheduled("x = 1 / (L - 30 ft)\ncheck x < 0", "z = x"), 3, "division by zero.*row B2"),
    "fault in every row": (scheduled("x = L + 1 kN\ny = x", "z = y"), 3, "cannot add"),
    "bad syntax": (scheduled("x = (L L)\ny = x", "z = y"), 3, "L"),
    "rows of two kinds": (scheduled("x = L if L < 15 ft else 1 kip"), 2, "`x`.*one kind in every row"),
    "failure without rows": (scheduled("check L < 25 ft | expect=fail"), 3, r'expect=fail\("B2"\)'),
    "unknown row": (scheduled('check L < 25 ft | expect=fail("B9")'), 3, "no row `B9`"),
    "unknown worked row": (scheduled("x = L", head='beams | row="B9"'), 2, "no row `B9`"),
    "no end": (f"{READ}schedule beams\nx = L", 2, "never closed"),
    "plot inside": (scheduled("plot x for x = 0 .. 1"), 3, "cannot stand in a schedule"),
    "column used after": (scheduled("x = L", "y = L"), 5, "`L` is not defined"),
    "label twice": ("n = [1, 1]\nschedule n\nx = n\nend", 2, "twice"),
    "unequal lengths": ("n = [1, 2]\n" + scheduled("x = n", head="beams, n"), 3, "2 rows.*has 3"),
}


@pytest.mark.parametrize(("calc", "line", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused_once(calc, line, words):
    assert_refused(run(calc, files=FILES), line, words)
