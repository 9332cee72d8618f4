"""`iterate`, and schedules that carry values from row to row."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from calcbook.records.model import Iteration, Schedule
from support import assert_refused, assert_warned, run
from support.calcs import run_calc

HERON = "iterate from x = 1 m until abs(x - prev(x)) < 0.001 mm\nx = (prev(x) + 2 m^2 / prev(x)) / 2\n{}\nend\n"


def test_friction_factor_agrees_with_a_root_finder():
    report = run(
        """
        iterate from f = 0.02
          until abs(f - prev(f)) < 1e-12
          f = (-2 * log10(0.002 / 3.7 + 2.51 / (50_000 * sqrt(prev(f)))))^(-2)
        end
        """
    )
    expected = brentq(lambda f: f**-0.5 + 2 * math.log10(0.002 / 3.7 + 2.51 / (5e4 * f**0.5)), 0.001, 0.1, xtol=1e-15)
    assert report.value("f") == pytest.approx(expected, abs=1e-12)


def test_table_has_each_pass_and_the_last_is_worked(tmp_path):
    record = run_calc(tmp_path, HERON.format("")).one(Iteration)
    # Heron's method from 1: 3/2, 17/12, 577/408, 665857/470832.
    assert [float(cell) for cell in record.table.columns[1].cells] == [1.5, 1.41667, 1.41422, 1.41421, 1.41421]
    assert record.given[0].value.magnitude == pytest.approx(665857 / 470832, rel=1e-14)


def test_only_the_last_pass_is_checked():
    (check,) = run(HERON.format("check x < 1.415 m")).checks
    assert check["utilisation"] == pytest.approx(2**0.5 / 1.415)


def test_each_start_has_its_own_unit_and_a_step_sees_those_above_it():
    report = run(
        """
        iterate from n = 0,
                     s = 0 kN until n == 4
          n = prev(n) + 1
          s = prev(s) + n * 1 kN + prev(n) * 100 kN
        end
        """
    )
    assert (report.value("n"), report.value("s")) == (4, 610)


def test_vector_is_carried():
    report = run(
        """
        A = [[0, 0.5], [0.25, 0]]
        iterate from u = [0, 0] until max(abs(u - prev(u))) < 1e-12
          u = A @ prev(u) + [1, 2]
        end
        """
    )
    assert report.value("u") == pytest.approx(np.linalg.solve([[1, -0.5], [-0.25, 1]], [1, 2]))


def test_iteration_within_a_schedule_sees_the_row_before():
    report = run(
        """
        a = [4, 9, 16]
        schedule a from r = 1
          iterate from x = prev(r) until abs(x - prev(x)) < 1e-12
            x = (prev(x) + a / prev(x)) / 2
          end
          r = x + prev(r)
        end
        """
    )
    assert report.value("r") == pytest.approx([3, 6, 10])


def test_long_iteration_does_not_settle_by_its_rounding_errors():
    statements = "iterate from x = 1 until abs(x - prev(x)) < 1e-6 | passes=300\nx = 1000 - (999 + prev(x)) - 1\nend"
    assert_refused(run(statements), 1, "300 passes")


REFUSALS = {
    "unsettled": (
        "iterate from x = 1 until abs(x - prev(x)) < 0.1\nx = -prev(x)\nend\ny = x",
        1,
        "after 100 passes.*pass 99: x = -1 pass 100: x = 1.*is 2",
    ),
    "bare name": ("x = 5\niterate from x = x until x > 9\nx = x + 1\nend", 3, r"no value yet.*`prev\(x\)`.*pass 1"),
    "bare counter": ("n = 0\niterate from x = 1 until x > 9\nn = n + 1\nx = prev(x) + n\nend", 3, "after `from`"),
    "no start": ("iterate from x = 1 until x > 9\nx = prev(x) + 1\ny = prev(y)\nend", 3, "needs a start value"),
    "start of nothing": ("iterate from z = 1 until x > 0\nx = 1\nend", 1, "no step defines it"),
    "other dimension": ("iterate from x = 1 m until x > 0 kN\nx = 2 kN\nend", 1, "cannot start `x`"),
    "fault in a pass": ("iterate from x = 3 until x < -5\nx = prev(x) - 1\ny = 1 / x\nend", 3, "zero.*in pass 3"),
    "outside": ("x = 1\ny = prev(x)", 2, "needs a start value"),
    "after the end": (HERON.format("") + "y = prev(x)", 5, "needs a start value"),
    "formula": ("iterate from x = 1 until x > 0\nx = prev(2)\nend", 2, "takes one name"),
    "no until": ("iterate from x = 1\nx = 2\nend\ny = x", 1, "`until`"),
    "vector condition": ("iterate from x = [1, 2] until x > 0\nx = prev(x)\nend", 1, "one truth value"),
    "plot": (HERON.format("plot a for a = 0 .. 1"), 3, "cannot stand in an iteration"),
    "passes": ("iterate from x = 1 until x > 0 | passes=20000\nx = 1\nend", 1, "1 to 10,000"),
    "row without it": (
        "k = [1, 2, 3]\nschedule k from s = 0\nif k != 2\ns = prev(s) + k\nend\nend",
        4,
        "every branch.*row 3",
    ),
    "start from a start": ("x = 9\niterate from x = 1, y = x until x > 0\nx = 1\ny = 1\nend", 2, "given on this line"),
    "own prev": ("prev(x) = x\niterate from x = 1 until x > 0\nx = 1\nend", 2, "its own function `prev`"),
    "scope": (HERON.format("require x > 1.45 m  # Long"), 1, "the last, is outside.*`x` is 1.414 m.*Long"),
    "bare in a row": ("k = [1, 2]\ns = 0\nschedule k from s = 0\ns = s + k\nend", 4, r"`prev\(s\)`"),
}


@pytest.mark.parametrize(("statements", "line", "words"), REFUSALS.values(), ids=REFUSALS)
def test_mistake_is_refused_once(statements, line, words):
    assert_refused(run(statements), line, words)


def test_value_from_the_first_guess_is_warned_of():
    statements = "f = 2\nh = 3 * f\niterate from f = f until abs(f - prev(f)) < 1e-9\nf = prev(f) / 2 + 1 / h\nend"
    assert_warned(run(statements), 4, "`h` does not follow `f`")


def test_schedule_carries_a_step_and_a_column():
    report = run(
        """
        z = [4, 7, 12] m
        F = [3, 2, 1] kN
        schedule z, F from z = 0 m, M = 0 kN*m
          M = prev(M) + F * (z - prev(z))
        end
        """
    )
    assert report.value("M") == pytest.approx([12, 18, 23])


def test_long_history_is_abridged_to_its_extremes_and_keeps_every_value(tmp_path):
    page = run_calc(
        tmp_path,
        """
        t = [1000 s + i * 0.01 s for i = 1 .. 150]
        schedule t from y = 0, n = 0 | total=n
          n = prev(n) + 1
          y = n * (100 - n)
          check max(y, 0) < 2500 | expect=fail("1000.50")
        end
        """,
    )
    table = page.one(Schedule).table
    assert [int(cell) for cell in table.columns[1].cells] == [*range(1, 9), 50, 149, 150]
    assert (table.columns[0].cells[8], table.columns[1].total) == ("1000.50", str(150 * 151 // 2))
    assert "Abridged to 11 of 150 rows" in page.html.text
    assert page.calc.names["y"].value.magnitude.tolist() == [n * (100 - n) for n in range(1, 151)]


def test_warning_that_each_row_earns_is_given_once():
    assert_warned(run("n = 1 .. 50\nschedule n\nM = (-9 - n) * 1 kN\ncheck M <= 5 kN\nend"), 4, "in row 1 ")


def test_only_the_last_pass_must_be_within_the_scope():
    assert run(HERON.format("require x < 1.45 m")).value("x") == pytest.approx(2**0.5)


def test_self_weight_goes_round_a_choice_quietly():
    steps = "P = 10 + prev(W)\nchoose A from 1 .. 30\ncheck A >= P\nend\nW = 0.1 * A"
    report = run(f"iterate from W = 0 until abs(W - prev(W)) < 0.01\n{steps}\nend")
    assert (report.value("A"), report.warnings) == (12, [])
