"""Schedules that branch, nest, join, run templates and name their governing row."""

import math

import pytest

import calcbook
from calcbook.records import model
from support import assert_refused, assert_warned, page_of, run
from support.calcs import run_calc

BRANCHED = """\
mark = ["a", "b", "c", "d"]
x = [1, 4, 9, 5]
schedule mark, x{options}
  w = 2 * x
  if x < 2
    y = 10 * w
  else if x < 6
    y = w^2
    z = x + 1
    check z <= 5.5 | expect=fail("d")  # Middle
  else
    y = 0
  end
  check x <= 10  # Every
end
"""
ROWS = BRANCHED.format(options="")


def test_each_row_takes_its_own_branch():
    report = run(ROWS + "p = z[2]\nq = z[x > 2 and x < 6]\nr = z if x == 4 else -1")
    assert (report.value("y"), report.value("z")) == ([20, 64, 0, 100], [None, 5, None, 6])
    assert (report.value("p"), report.value("q"), report.value("r")) == (5, [5, 6], [-1, 5, -1, -1])
    assert report.json["not_applicable"] == []


@pytest.mark.parametrize("row", "abcd")
def test_every_check_counts_once_whichever_row_is_worked(row):
    checks = {check["description"]: check for check in run(BRANCHED.format(options=f' | row="{row}"')).checks}
    assert [(each["row"], each["passed"]) for each in checks["Middle"]["rows"]] == [("b", True), ("d", False)]
    assert (checks["Middle"]["as_expected"], checks["Every"]["utilisation"], len(checks)) == (True, 0.9, 2)


def test_each_branch_is_printed_once_with_its_own_number_and_anchors(tmp_path):
    page = run_calc(tmp_path, ROWS)
    record = page.one(model.Schedule)
    assert [(row.label, len(row.steps)) for row in record.rows] == [("d", 3), ("a", 1), ("c", 1)]
    assert [(cell.name, cell.value.magnitude) for cell in record.rows[1].given[1:]] == [("x", 1), ("w", 2)]
    numbers = [part.heading.number for part in model.with_parts([record]) if part.heading.number]
    assert numbers == [str(count) for count in range(1, len(numbers) + 1)]
    anchors = [element["id"] for element in page.html.all("[id]")]
    assert len(anchors) == len(set(anchors))
    assert page.html.all("tbody tr")[-2].texts("td")[:5] == ["c", "9", "18", "0", "–"]


def test_check_that_two_printed_rows_share_counts_once():
    steps = "if x > 0\ncheck x < 3  # Shared\nif x > 1\ny = 1\nelse\ny = 2\nend\nend"
    (check,) = run(f"x = [1, 2]\nschedule x\n{steps}\nend").checks
    assert [row["utilisation"] for row in check["rows"]] == pytest.approx([1 / 3, 2 / 3])


def test_check_that_no_row_makes_is_not_applicable():
    report = run("x = [1, 2]\nschedule x\nif x > 5\ncheck x < 9  # Large\nend\nend")
    assert (report.checks, [check["description"] for check in report.json["not_applicable"]]) == ([], ["Large"])


@pytest.mark.parametrize(("limit", "values"), [(1.5, [7, 0]), (5, [7, 7])])
def test_row_that_skips_a_definition_has_the_value_from_above(limit, values):
    assert run(f"k = 7\nx = [1, 2]\nschedule x\nif x > {limit}\nk = 0\nend\nend").value("k") == values


def test_empty_cells_are_dashes_in_later_tables_schedules_and_calcs(tmp_path):
    later = "from 01 import mark, x, z\ntable mark, z\nschedule mark, x, z\nif x == 4\nv = 2 * z\nend\nend"
    page = run_calc(tmp_path, later, {"01.md": page_of(ROWS)})
    assert page.all(model.Table)[0].columns[1].cells == ("", "5", "", "6")
    assert run(later, files={"01.md": page_of(ROWS)}).value("v") == [None, 10, None, None]


@pytest.mark.parametrize(
    "use", ["y = sum(z)", "y = z[1]", "y = z[1:2]", "check z < 9", "y = z if x < 5 else 0", "table mark, z | total"]
)
def test_empty_cell_is_an_error_when_it_is_used(use):
    assert_refused(run(ROWS + use), 16, "`z` has no value in rows a, c")


NESTED = """\
member = ["M1", "M2"]
G = [10, 20] kN
combo = ["A", "B", "C"]
f = [1.4, 1.2, 0.9]
schedule member, G
  schedule combo, f for least P as light
    P = f * G
    check P <= 22 kN{options}
  end
  P_max = max(P)
end
"""


def test_nested_schedules_give_every_pair():
    report = run(NESTED.format(options=' | expect=fail("M2: A", "M2: B")') + "c = light.combo\np = light.P")
    assert report.value("P") == [pytest.approx([14, 12, 9]), pytest.approx([28, 24, 18])]
    assert (report.value("P_max"), report.value("c"), report.value("p")) == ([14, 28], ["C", "C"], [9, 18])
    (check,) = report.checks
    assert [row["row"] for row in check["rows"] if not row["passed"]] == ["M2: A", "M2: B"]
    assert (len(check["rows"]), check["as_expected"], check["result"]) == (6, True, "28 kN > 22 kN")


def test_inner_rows_in_another_order_are_warned_of():
    inner = 'b = ["p", "q"] if a == 1 else ["q", "p"]\nschedule b\nx = 1 if b == "p" else 2\nend'
    assert_warned(run(f"a = [1, 2]\nschedule a\n{inner}\nend"), 2, "rows of `x`.*different orders")


def test_empty_cell_is_not_a_number_to_a_script():
    values = dict(calcbook.loads(page_of(ROWS.replace("y = 0", 'y = 0\nkind = "far"'))).values)
    assert values["z"].magnitude.tolist() == pytest.approx([math.nan, 5, math.nan, 6], nan_ok=True)
    assert values["kind"] == [None, None, "far", None]


def test_named_rows_make_a_table_with_empty_cells():
    inner = "schedule b for least b as low\nif a > 1\nT = 20 degC\nend\nend"
    low = run(f"a = [1, 2]\nb = [5, 4]\nschedule a\n{inner}\nend").value("low")
    assert (low["b"]["value"], low["T"]["value"]) == ([4, 4], [None, 20])


def test_failing_pair_must_be_named_whole():
    assert_refused(run(NESTED.format(options=' | expect=fail("M2")')), 8, "no row `M2`")


TEMPLATE = {"01.md": page_of("V = 1 kN\nv = V / 2\nif V > 5 kN\ncheck v <= 4 kN | show=none  # Shear\nend")}


@pytest.mark.parametrize(("expected", "as_expected"), [("", False), (' | expect=fail("Shear: c")', True)])
def test_each_row_runs_a_template(tmp_path, expected, as_expected):
    head = 'mark = ["a", "b", "c"]\nV = [2, 6, 10] kN\nschedule mark, V | row="a"'
    statements = f"{head}\nfrom 01 import v with V = V{expected}\nend"
    report = run(statements, files=TEMPLATE)
    (check,) = report.checks
    assert (report.value("v"), check["template"], check["as_expected"]) == ([1, 3, 5], "01", as_expected)
    assert [(row["row"], row["passed"]) for row in check["rows"]] == [("b", True), ("c", False)]
    assert len(run_calc(tmp_path, statements, TEMPLATE).html.all(".cb-check.cb-is-ng")) == 1


FORCES = 'case = ["A", "B", "C", "D"]\nM = [5, -8, 7, 7] kN*m\nN = [1, 2, 3, 4] kN\n'


@pytest.mark.parametrize(
    ("which", "case", "doubled"),
    [("for greatest (M)", "C", 6), ("for greatest abs(M)", "B", 4), ("for least P", "A", 2), ("", "D", 8)],
)
def test_governing_row_is_named(which, case, doubled):
    after = "c = worst.case\np = worst.P"
    report = run(f"{FORCES}schedule case, M, N {which} as worst\nP = 2 * N\ncheck N < 9 kN\nend\n{after}")
    assert (report.value("c"), report.value("p"), report.warnings) == (case, doubled, [])
    assert report.checks[0]["utilisation"] == pytest.approx(4 / 9)


def test_larger_negative_value_is_warned_of():
    assert_warned(run(f"{FORCES}schedule case, M for greatest M\nend"), 4, r"-8 kN\*m.*abs\(M\)")


def test_schedule_with_no_check_marks_no_row(tmp_path):
    page = run_calc(tmp_path, f"{FORCES}schedule case, N\nP = 2 * N\nend")
    assert (page.html.all(".cb-marked"), "governs" in page.html.text) == ([], False)


TABLES = {"a.csv": "mark,R (kN)\nB1,400\nB2,100\n", "b.csv": "mark,F (kN)\nB2,50\nB1,80\n"}
JOINED = 'a = read("a.csv")\nb = read("b.csv")\nschedule a, b\nr = F / R\nend'


def test_tables_are_joined_by_their_key():
    report = run(JOINED, files=TABLES)
    assert (report.value("r"), report.warnings) == ([0.2, 0.5], [])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("B2,1\n", "`b` has no row `B1`"),
        ("B2,1\nB1,1\nB3,1\n", "`a` has no row `B3`"),
        ("B2,1\nB1,1\nB2,2\n", "`B2` is in `b` twice"),
        ("B2,1\nb1,1\n", "no row `B1`.*`b1`"),
    ],
)
def test_key_must_be_in_both_tables_once(rows, words):
    assert_refused(run(JOINED, files=TABLES | {"b.csv": f"mark,F (kN)\n{rows}"}), 3, words)


@pytest.mark.parametrize(
    ("statements", "line", "words"),
    [
        (f"{FORCES}schedule case, N as worst\nP = N\nend", 4, "no row governs"),
        (f"{FORCES}schedule case, N for least P as P\nP = N\nend", 4, "both the row"),
        (f"{FORCES}schedule case, N for greatest M\nend", 4, "one number.*vector of 4"),
        (f"{FORCES}schedule case, N for least N as w\nif N > 1 kN\nP = N\nend\nend\ny = w.P", 9, "no value in row A"),
        (f"{FORCES}schedule case, N\nf(a) = a * N\nend\ny = f(1)", 7, "no value after its schedule"),
    ],
)
def test_mistake_is_refused_once(statements, line, words):
    assert_refused(run(statements), line, words)


def test_inner_column_may_not_hide_an_outer_one():
    files = {"a.csv": "mark,D (kN)\nB1,10\n", "c.csv": "combo,D\nDead,1.4\n"}
    statements = 'a = read("a.csv")\nc = read("c.csv")\nschedule a\nschedule c\nP = D * D\nend\nend'
    assert_refused(run(statements, files=files), 4, "`D` has two readings")


@pytest.mark.parametrize(("condition", "warns"), [("a.R <= 500 kN", True), ("all(a.R <= 500 kN)", False)])
def test_check_of_the_whole_column_in_each_row_is_warned_of(condition, warns):
    report = run(f'a = read("a.csv")\nschedule a\ncheck {condition}\nend', files=TABLES)
    assert ["whole column" in warning["message"] for warning in report.warnings] == [True] * warns


def test_row_nearest_a_limit_of_zero_governs():
    (check,) = run('node = ["a", "b", "c"]\np = [269, 0.1, 85] kPa\nschedule node, p\ncheck p >= 0 kPa\nend').checks
    assert check["result"] == "0.1 kPa >= 0 kPa"


def test_failing_row_shows_its_numbers_when_another_is_worked(tmp_path):
    page = run_calc(tmp_path, f"{FORCES}schedule case, N for least N\ncheck N < 3.5 kN\nend")
    assert "Row D governs, at 1.14: 4kN≥3.5kN. NG" in page.html.one(".cb-check .cb-note").text
