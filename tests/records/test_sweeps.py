"""Tables that sweep one name or two."""

import pytest

from calcbook.records.model import Table
from support import assert_refused, page_of, run
from support.calcs import run_calc

AREA = "a(b, h) = b * h\n"
TABLES = {
    "both ends": ("a(d, 2 in) for d = 9 in .. 11 in by 1 in", [("in", "9 10 11"), ("in^2", "18 20 22")]),
    "tenths": ("10 * x for x = 0 .. 0.3 by 0.1", [("", "0.0 0.1 0.2 0.3"), ("", "0 1 2 3")]),
    "units of their own": ("2 * x -> in for x = [12, 24] in -> ft", [("ft", "1 2"), ("in", "24 48")]),
    "name placed by hand": ("2 * x, x for x = [1, 2]", [("", "2 4"), ("", "1 2")]),
    "branch not taken": ("(1 / x if x > 0 else 0) for x = 0 .. 1", [("", "0 1"), ("", "0 1")]),
    "whole vector in each row": ("max([1, 5] * x) for x = [1, 2]", [("", "1 2"), ("", "5 10")]),
    "closed form": ("diff(x^3, x) for x = 1 .. 3", [("", "1 2 3"), ("", "3 12 27")]),
    "rows, then columns": (
        "b - h for b = [10, 20, 30], h = [1, 2]",
        [("", "10 20 30"), ("", "9 19 29"), ("", "8 18 28")],
    ),
    "across": ("b - h for b = [10, 20], h = [1, 2, 3] | across", [("", "1 2 3"), ("", "9 8 7"), ("", "19 18 17")]),
    "a matrix": ("[[1, 2], [3, 4]] m", [("", "1 2"), ("m", "1 3"), ("m", "2 4")]),
}


@pytest.mark.parametrize(("table", "columns"), TABLES.values(), ids=TABLES)
def test_cells(tmp_path, table, columns):
    record = run_calc(tmp_path, f"{AREA}table {table}").one(Table)
    assert [(str(each.unit), " ".join(each.cells)) for each in record.columns] == columns


def test_swept_name_keeps_its_value_afterwards():
    assert run("x = 7\ntable 2 * x for x = 1 .. 3\ny = x").value("y") == 7


MISTAKES = {
    "fault in one cell": ("table 1 / (x - y) for x = 1 .. 3, y = [5, 2]", "division by zero.*x = 2, y = 2"),
    "step that misses": ("table x for x = 0 m .. 1 m by 0.3 m", "misses the end"),
    "one value": ("table x for x = 3", "over a vector"),
    "three names": ("table x for x = [1], y = [1], z = [1]", "one name or two"),
    "two formulas two ways": ("table x, y for x = [1], y = [1]", "one formula"),
    "value for a function": ("x = 3\nM = x^2\nN = 2 * M\ntable N for x = 1 .. 2", "`N` does not follow `x`"),
    "value from an earlier x": ("x = 3\nM = x^2\nx = 4\ntable M for x = 1 .. 2", "`M` does not follow `x`"),
    "value from another calc": ("from 0100 import M, L\ntable M for L = [1, 2] m", "`M` does not follow `L`"),
}


@pytest.mark.parametrize(("calc", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(calc, words):
    assert_refused(run(calc, files={"0100-a.md": page_of("L = 2 m\nM = L^2")}), calc.count("\n") + 1, words)


def test_formula_that_only_partly_follows_warns():
    (warning,) = run("x = 3\nM = x^2\ntable M / x for x = 1 .. 2").warnings
    assert "`M` does not follow `x`" in warning["message"]
