"""A function that takes the name of a built-in one is printed, and worked with, as itself."""

import pytest

from calcbook.notation.printer import numeric, symbolic
from calcbook.records.model import Equation, Formula
from support import assert_refused, page_of, run
from support.calcs import run_calc


def last_working(calc):
    return calc.all(Equation)[-1].working


def test_an_own_log10_is_not_printed_as_the_logarithm(tmp_path):
    calc = run_calc(tmp_path, "a = log10(100)\nlog10(x) = 2 * x\nb = log10(100)")
    built_in, own = (symbolic(record.working.symbolic).markup for record in calc.all(Equation))
    assert "<msub><mi>log</mi><mn>10</mn></msub>" in built_in
    assert 'data-name="log10"' in own
    assert 'data-name="log10"' in symbolic(calc.one(Formula).sides[0]).markup


@pytest.mark.parametrize(("name", "sign"), [("sqrt", "msqrt"), ("abs", "|"), ("sum", "∑")])
def test_a_function_imported_under_the_name_of_a_sign_is_not_printed_as_that(tmp_path, name, sign):
    library = {"0100-library.md": page_of("f(x) = 2 * x")}
    working = last_working(run_calc(tmp_path, f"from 0100 import f as {name}\na = {name}(9)", library))
    assert working.result.digits == "18"
    assert sign not in symbolic(working.symbolic).markup + numeric(working.substituted).markup


def test_a_function_keeps_the_built_in_that_it_was_defined_with(tmp_path):
    working = last_working(run_calc(tmp_path, "f(x) = log10(x)\nlog10(x) = 2 * x\na = f(100)"))
    assert working.result.digits == "2"
    assert "<mi>log</mi>" in numeric(working.expanded).markup


def test_a_function_that_calls_itself_is_its_own(tmp_path):
    calc = run_calc(tmp_path, "log10(x) = 0 if x < 1 else log10(x - 1)")
    assert "<mi>log</mi>" not in symbolic(calc.one(Formula).sides[1]).markup


def test_a_function_given_for_a_parameter_is_not_worked_as_its_namesake(tmp_path):
    working = last_working(run_calc(tmp_path, "f(x) = 2 * x\ng(sqrt, x) = sqrt(x)\na = g(f, 9)"))
    assert working.result.digits == "18"
    assert "msqrt" not in numeric(working.expanded).markup


def test_a_value_hides_no_built_in(tmp_path):
    working = last_working(run_calc(tmp_path, "floor = 3\na = floor(floor / 2)"))
    assert "⌊" in symbolic(working.symbolic).markup


def test_a_python_function_is_not_differentiated_as_its_namesake():
    files = {"own.py": "def sin(x):\n    return 2 * x\n"}
    report = run('from "own.py" import sin\nx = 1 rad\nslope = diff(sin(x), x)', "--allow-code", files=files)
    assert_refused(report, 3, "cannot follow `x` through `sin`")


def test_nor_is_a_function_that_is_given_for_a_parameter():
    report = run("f(x) = 2 * x\ng(sqrt, x) = sqrt(x)\nx = 9\nslope = diff(g(f, x), x)")
    assert_refused(report, 4, "cannot follow `x` through `sqrt`")


def test_an_own_round_is_not_doubted_for_its_decimals():
    report = run("round(x, n) = x * n\na = round(3, 2)")
    assert (report.value("a"), report.warnings) == (6, [])


def test_function_may_read_a_file_where_a_variable_is_named_read():
    body = 'g(x) = read("t.csv").p * x\ny = g(2)'
    assert run(f"read = 3\n{body}", files={"t.csv": "p\n1\n3\n"}).value("y") == [2, 6]
    assert_refused(run(body, files={"t.csv": "p\n1\n3\n"}), 1, "a file is read on a line of its own")
