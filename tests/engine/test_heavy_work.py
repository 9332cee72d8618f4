"""Everyday work that repeats a great deal gets its answer, and does nothing twice."""

import math
from unittest import mock

import numpy as np
import pytest
from scipy import integrate, optimize

from calcbook.engine import solvers
from calcbook.engine.evaluator import Evaluator
from calcbook.records.statements import definition
from support import assert_refused, assert_warned, page_of, run


def counted(owner, name):
    return mock.patch.object(owner, name, autospec=True, side_effect=getattr(owner, name))


def test_a_million_terms_are_checked_once():
    with counted(Evaluator, "evaluate") as evaluations:
        report = run("x = sum(1 kN / i^2 for i = 1 .. 1_000_000)")
    assert report.value("x") == pytest.approx(math.pi**2 / 6 - 1e-6, rel=1e-11)
    assert evaluations.call_count < 30


def test_stress_below_the_corner_of_a_square_load():
    """Newmark's closed form for m = n = 1."""
    kernel = "80 kPa * 3 * (3 m)^3 / (2 * pi * (x^2 + y^2 + (3 m)^2)^2.5)"
    report = run(f"s = integral(integral({kernel} for x = 0 m .. 3 m) for y = 0 m .. 3 m) -> kPa")
    assert report.value("s") == pytest.approx(80 * (1 / math.sqrt(3) + math.pi / 6) / (2 * math.pi), rel=1e-9)


def test_a_root_around_an_integral():
    report = run("""
        q(u) = 0 kPa if u < 0 mm else 9000 [kN/m^3] * u
        N(u) = 2 m * integral(q(u + 0.004 * x) for x = -3 m / 2 .. 3 m / 2)
        u_0 = root(N(u) == 150 kN for u = -20 mm .. 20 mm) -> m
    """)

    def force(settlement):
        return 2 * integrate.quad(lambda x: 9000 * (settlement + 0.004 * x), max(-1.5, -settlement / 0.004), 1.5)[0]

    assert report.value("u_0") == pytest.approx(optimize.brentq(lambda u: force(u) - 150, -0.005, 0.02, xtol=1e-15))


def test_an_envelope_of_loops_within_loops():
    report = run("""
        P = [50, 120, 80] kN
        e = [0, 3, 7] m
        eta(x, p) = 0 m if p < 0 m or p > 20 m else min(p, x) * (20 m - max(p, x)) / 20 m
        M = [max(sum(P[i] * eta(x, u - e[i]) for i = 1 .. 3) for u = 0 m .. 27 m by 0.25 m) for x = 0 m .. 20 m by 1 m]
    """)
    x, p = np.arange(21.0)[:, None, None], np.linspace(0, 27, 109)[:, None] - [0, 3, 7]
    ordinates = np.where((p < 0) | (p > 20), 0, np.minimum(p, x) * (20 - np.maximum(p, x)) / 20)
    assert report.value("M") == pytest.approx((ordinates @ [50, 120, 80]).max(axis=1))


def test_a_long_history_runs_few_rows_in_full():
    with counted(definition, "working") as workings:
        report = run("""
            t = 1 .. 5000
            schedule t from u = 0 mm
              u = min(0.999 * prev(u) + 1 mm, 900 mm)
              check u <= 850 mm
            end
        """)
    expected = np.minimum(1000 * (1 - 0.999 ** np.arange(1, 5001)), 900)
    assert report.value("u") == pytest.approx(expected)
    assert not report.checks[0]["passed"]
    assert workings.call_count < 10


def test_candidates_go_quickly_through_a_template():
    template = page_of("d = 100 mm\nM = 1 kN*m\nW = 200 mm * d^2 / 6\ncheck M <= 20 MPa * W")
    with counted(definition, "working") as workings:
        report = run(
            "choose h from 100 mm .. 900 mm by 1 mm\nfrom beam import W with d = h, M = 300 kN*m\nend",
            files={"beam.md": template},
        )
    assert report.value("h") == math.ceil(math.sqrt(6 * 300e6 / 20 / 200))
    assert workings.call_count < 10


def test_the_same_call_is_worked_out_once():
    with counted(solvers, "quadrature") as integrals:
        report = run("""
            f(a) = integral(a * x for x = 0 .. 2)
            y = f(3) + 2 * f(3)
            z = f(3) + f(4)
        """)
    assert (report.value("y"), report.value("z"), integrals.call_count) == (18, 14, 2)


def test_a_remembered_integral_is_printed_as_the_first_was():
    report = run("v = [1, 2]\ny = integral(exp(x) for x = 0 .. v[2])\nz = integral(exp(x) for x = 0 .. v[2])")
    assert report["y"]["substituted"] == report["z"]["substituted"]
    assert report["z"]["substituted"].endswith("0 .. 2)")


def test_calls_that_double_at_each_level_are_remembered():
    assert run("f(n) = n if n < 2 else f(n - 1) + f(n - 2)\nx = f(50)").value("x") == 12_586_269_025


def test_a_remembered_call_keeps_its_warning_and_its_depth():
    peak = "h(a) = max(-(x - a)^2 for x = 0 .. 4)\ny = h(2) + h(2.5)\nz = h(2.5)"
    assert_warned(run(peak), 3, "tries only the 5 whole steps")
    assert_refused(run("r(n) = 0 if n < 1 else 1 + r(n - 1)\na = r(50)\nb = r(100)"), 3, "calls itself past the limit")


def test_a_branch_may_guard_a_division():
    report = run("x = 1 .. 7\ns = sum(sum(1 / (x - x[i])^2 if x != x[i] else 0) for i = 1 .. 7)")
    assert report.value("s") == pytest.approx(sum(2 * (7 - gap) / gap**2 for gap in range(1, 7)))
    system = """
        A = [0, 2, 4]
        f(P) = max(P / A if A > 0 else 0) if P > 5 else P
        a, b = root(f(p) == 4, q == p for p = 1 .. 20, q = 1 .. 20)
    """
    assert_refused(run(system), 3, "more than one solution")


@pytest.mark.parametrize(
    "statements",
    [
        "s = sum(det([[i, 0], [0, 2]]) * k(mod(i, 4)) for i = 1 .. 200)",
        "s = sum(sum(det([[i, 0], [0, j]]) for j = [2, 0, 0, 0, 0, 0, 0]) * k(mod(i, 4)) for i = 1 .. 200)",
        "i = 1 .. 200\nschedule i\ny = det([[i, 0], [0, 2]])\nz = y * k(mod(i, 4))\nend\ns = sum(z)",
    ],
)
def test_work_before_a_branch_is_not_done_again_for_each_plan(statements):
    with counted(Evaluator, "spend_on_matrix") as determinants:
        report = run(f"k(n) = 1 if n == 0 else 2 if n == 1 else 3 if n == 2 else 4\n{statements}")
    assert report.value("s") == pytest.approx(sum(2 * i * (1 + i % 4) for i in range(1, 201)))
    assert determinants.call_count < 1.2 * 200 * (7 if "for j" in statements else 1)


def test_each_lookup_of_a_quick_row_has_its_own_result():
    rows = "".join(f"S{at},{at},{100 + at}\n" for at in range(1, 21))
    report = run(
        """
        t = read("t.csv")
        n = 1 .. 20
        schedule n
          a = lookup(t, t.name[n]).A
          c = lookup(t, t.name[n]).B
          b = lookup(t, t.name[21 - n]).B + lookup(t, t.name[n]).B / 1000
        end
        """,
        files={"t.csv": f"name,A,B\n{rows}"},
    )
    assert report.value("a") == list(range(1, 21))
    assert report.value("c") == list(range(101, 121))
    assert report.value("b") == pytest.approx([121 - at + (100 + at) / 1000 for at in range(1, 21)])


def test_python_is_called_for_every_term():
    code = "calls = []\ndef tick(x):\n    calls.append(x)\n    return len(calls)\n"
    report = run(
        'from "clock.py" import tick\nx = sum(tick(1) for i = 1 .. 100)', "--allow-code", files={"clock.py": code}
    )
    assert report.value("x") == 5050


def test_a_fault_in_a_late_term_is_an_error():
    assert_refused(run("x = sum(1 / (i - 70_000) for i = 1 .. 100_000)"), 1, "division by zero")
    assert_refused(run("x = sum(1 m if i < 90_000 else 1 s for i = 1 .. 100_000)"), 1, "cannot add a length to a time")


def test_a_doubt_in_a_late_row_is_raised():
    report = run("k = 1 .. 500\nschedule k\nM = 300 kN*m - k * 2 kN*m\ncheck M <= 400 kN*m\nend")
    assert_warned(report, 4, "-402 kN.m is negative.*in row 351 ")


@pytest.mark.parametrize(
    "statement",
    [
        "x = sum(sum(sum(i * j * k for i = 1 .. 2000) for j = 1 .. 2000) for k = 1 .. 2000)",
        "f(j) = sum(i * j for i = 1 .. 50_000)\nx = sum(f(j) for j = 1 .. 50_000)",
        "x = sum(integral(x * i for x = 0 .. 1) for i = 1 .. 100_000)",
        f"x = {'integral(' * 4}a * b * c * d" + "".join(f" for {name} = 0 .. 1)" for name in "abcd"),
        "x = sum(det([[i, 1], [2, 3]]) for i = 1 .. 900_000)",
    ],
)
def test_what_is_sure_to_be_too_much_is_refused_before_it_is_done(statement):
    with counted(Evaluator, "evaluate") as evaluations:
        assert "more work than the limit" in run(statement).error["message"]
    assert evaluations.call_count < 50


def test_an_inner_sum_that_is_the_same_in_every_term_counts_once():
    report = run("n = 100_000\nx = sum(i / sum(j for j = 1 .. n) for i = 1 .. n)")
    assert report.value("x") == pytest.approx(1)
