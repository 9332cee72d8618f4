"""One row is all that a new built-in function needs."""

import math

import numpy as np
import pytest
from msgspec.structs import replace

from calcbook.engine.functions import BUILTINS, gauges, sensitivity
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.functions.elementary import plain_number
from calcbook.engine.functions.forms import Fenced, SymPyFunction
from calcbook.engine.measuring import plain
from calcbook.notation.printer import symbolic
from calcbook.records.model import Equation
from support import assert_refused, run
from support.calcs import run_calc

SIGNUM = Builtin(
    "signum(x)",
    "-1, 0 or 1",
    lambda value: plain(np.sign(value.magnitude)),
    elementwise_from=1,
    gauges=gauges.breaks_at_zero,
    sensitivity=sensitivity.steady,
    notation=Fenced("⟨⟩"),
)
ARSINH = Builtin(
    "arsinh(x)",
    "Inverse hyperbolic sine",
    lambda value: plain(np.arcsinh(plain_number("arsinh", value))),
    elementwise_from=1,
    gauges=gauges.turns_near_zero,
    sensitivity=sensitivity.magnifies(lambda x, y: 1000 * x),  # Far more than is true, so that it shows.
    sympy=SymPyFunction("asinh", "one to one"),
)
# 1 klf over 20 ft, and 400 klf more over the 0.01 ft from 7.31 ft on: 24 kip.
PATCH_LOAD = """
w(x) = 1 klf + 400 klf * (signum(x - 7.31 ft) - signum(x - 7.32 ft)) / 2
W = integral(w(x) for x = 0 ft .. 20 ft) -> kip
"""


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    for builtin in (SIGNUM, ARSINH):
        monkeypatch.setitem(BUILTINS, builtin.name, builtin)


def test_it_is_evaluated_and_its_arguments_are_counted():
    assert run("s = signum([-2, 0, 3] kN)").value("s") == [-1, 0, 1]
    assert_refused(run("s = signum(1, 2)"), 1, "`signum` cannot take 2 arguments")


def test_an_integral_finds_its_jumps():
    assert run(PATCH_LOAD).value("W") == pytest.approx(24, rel=1e-9)


def test_it_is_the_gauges_that_find_them(monkeypatch):
    monkeypatch.setitem(BUILTINS, "signum", replace(SIGNUM, gauges=gauges.smooth))
    assert run(PATCH_LOAD).value("W") == pytest.approx(20)


def test_a_root_is_not_taken_at_its_jump():
    assert_refused(run("r = root(signum(x - 1.3) + 0.5 for x = 0 .. 4)"), 1, "there is no root")


def test_it_is_printed_in_its_notation(tmp_path):
    printed = symbolic(run_calc(tmp_path, "s = signum(2 - 3)").one(Equation).working.symbolic)
    assert (printed.children[0].text, printed.children[-1].text) == ("⟨", "⟩")


def test_a_calc_that_has_a_function_of_its_name_keeps_it():
    assert run("signum(x) = 2 * x\ns = signum(3)").value("s") == 6


def test_its_working_has_the_digits_that_it_loses(tmp_path):
    equation = run_calc(tmp_path, "a = 4 / 3\nb = arsinh(a)").all(Equation)[-1]
    assert equation.working.substituted.arguments[0].digits == "1.333333"


def test_symbolic_work_sees_into_it_and_writes_it():
    report = run("x = 0.75\nslope = diff(arsinh(x), x)\narea = integrate(1 / sqrt(1 + u^2) for u = 0 .. x)")
    assert (report.value("slope"), report.value("area")) == pytest.approx((0.8, math.log(2)))


def test_symbolic_work_refuses_one_that_has_no_form():
    assert_refused(run("x = 2\ns = diff(signum(x), x)"), 2, "cannot follow `x` through `signum`")
