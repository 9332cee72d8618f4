"""A call over several formulas or several ranged names, and the statement that defines several names."""

import pytest

from calcbook.notation.linear import linear
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.statement_parser import parse_line
from support import HEAD_LINES, assert_refused, run

SYSTEM = "root(a + b == p, a == b for a = 0 .. q, b = 0 .. a)"


def test_one_formula_and_one_name_make_a_loop():
    assert isinstance(parse_line("x = root(a == 1 for a = 0 .. 2)").value, tree.Loop)


def test_a_box_binds_its_names_in_its_formulas_and_its_later_ranges():
    box = parse_line(f"x, y = {SYSTEM}").value
    assert (linear(box), box.variables) == (SYSTEM, ("a", "b"))
    assert [use.name for use in tree.free_names(box)] == ["p", "q"]


def test_a_range_does_not_bind_its_own_name():
    box = parse_line("x = f(a * b for a = 0 .. a, b = 0 .. b)").value
    assert [use.name for use in tree.free_names(box)] == ["a", "b"]


@pytest.mark.parametrize(("ending", "units"), [("", []), ("-> m", ["m"]), ("-> kN*m, m | digits=3", ["kN*m", "m"])])
def test_several_names_take_no_unit_or_one_or_one_each(ending, units):
    statement = parse_line(f"x, y = {SYSTEM} {ending}")
    assert (st.defined_by(statement), [str(unit) for unit in statement.units]) == (("x", "y"), units)


REFUSED = {
    "a name twice": (f"x, x = {SYSTEM}", "`x` is defined twice"),
    "a comma in a subscript": (f"M_Ed,y = {SYSTEM}", "`M_Ed_y` for one name, or `M_Ed, y` for several"),
    "two values": ("x, y = 1, 2", "values of `maximum`, `minimum` or `root`"),
    "a vector": ("x, y = [1, 2]", "and of nothing else"),
    "a sum": ("x, y = sum(i for i = 1 .. 2)", "and of nothing else"),
    "a solver within a formula": (f"x, y = 2 * {SYSTEM}", "and of nothing else"),
    "too many names": ("x, y = root(a == 1 for a = 0 .. 2)", "2 names, and this `root` gives one value"),
    "too many units": (f"x, y = {SYSTEM} -> m, m, m", "3 units for 2 names"),
    "one name for two values": ("x = root(a == 1, b == 1 for a = 0 .. 2, b = 0 .. 2)", "gives 2 values"),
    "a name with two ranges": ("x, y = root(a, a for a = 0 .. 1, a = 0 .. 2)", "`a` has two ranges"),
    "a range before its name": ("x, y = root(a, b for a = 0 .. b, b = 0 .. 2)", "whose own range comes after it"),
    "a sum over a box": ("x = sum(i * j for i = 1 .. 2, j = 1 .. 2)", "`sum` takes no more than one"),
}


@pytest.mark.parametrize(("statement", "words"), REFUSED.values(), ids=REFUSED)
def test_refused(statement, words):
    assert_refused(run(statement), 1, words)


def test_a_range_may_not_use_a_name_that_is_both_varied_and_defined():
    assert_refused(run(f"a = 1\np = 1\nq = 1\nx, y = {SYSTEM}"), 4, "`a` has two readings")


def test_a_failed_statement_loses_all_its_names():
    report = run("x = 1\ny = 2\nx, y = root(1 / 0 for a = 0 .. 1) m\nz = y")
    assert_refused(report, 3, "")
    assert not report.json["values"]


def test_several_names_start_a_statement():
    report = run("w = (1 +\nx, y = 3")
    assert [each["line"] - HEAD_LINES for each in report.errors] == [1, 2]


def test_the_ranges_of_a_box_go_on_over_lines():
    assert_refused(run("x = sum(i * j for i = 1 .. 2,\n  j = 1 .. 2)"), 1, "`sum` takes no more than one")
