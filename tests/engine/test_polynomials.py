"""Least-squares polynomials, held against exact arithmetic."""

import random
import re
import statistics
from fractions import Fraction

import pytest

from calcbook.notation.printer import numeric
from calcbook.records.model import Equation
from support import assert_refused, command, page_of, run, write_files
from support.calcs import run_calc
from support.mathml_reader import read_forms

SIGMA, TAU = [50, 100, 200, 300, 400], [41, 68, 128, 183, 244]
SHEAR = f"sigma = {SIGMA} kPa\ntau = {TAU} kPa\nline = polyfit(sigma, tau, 1)\n"


def exact_fit(xs, ys, degree):
    """Solves the normal equations in fractions."""
    xs, ys, size = list(map(Fraction, xs)), list(map(Fraction, ys)), degree + 1
    rows = [
        [*(sum(x ** (i + j) for x in xs) for j in range(size)), sum(y * x**i for x, y in zip(xs, ys, strict=True))]
        for i in range(size)
    ]
    for i in range(size):
        pivot = [cell / rows[i][i] for cell in rows[i]]
        rows = [[cell - row[i] * its for cell, its in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]


def members(report, name):
    return {key: (each["value"], each["unit"]) for key, each in report.value(name).items()}


def test_a_line_has_its_coefficients_and_its_goodness():
    slope, intercept = statistics.linear_regression(SIGMA, TAU)
    squares = sum((y - intercept - slope * x) ** 2 for x, y in zip(SIGMA, TAU, strict=True))
    assert members(run(SHEAR), "line") == {
        "a_0": (pytest.approx(intercept), "kPa"),
        "a_1": (pytest.approx(slope), ""),
        "x_min": (50, "kPa"),
        "x_max": (400, "kPa"),
        "n": (5, ""),
        "R2": (pytest.approx(statistics.correlation(SIGMA, TAU) ** 2), ""),
        "s_e": (pytest.approx((squares / 3) ** 0.5), "kPa"),
    }


def test_random_fits_are_right_and_so_are_their_printed_numbers(tmp_path):
    chance, lines, expected = random.Random(5), [], []
    for at in range(20):
        degree, start = chance.randint(1, 4), chance.choice([-40, 0, 3, 60])
        xs = chance.sample(range(start, start + 50), chance.randint(degree + 2, 9))
        ys = [chance.randint(-99, 99) for _ in xs]
        x = Fraction(max(xs) + min(xs), 2)
        lines += [f"c_{at} = polyfit({xs} mm, {ys} kN, {degree})", f"y_{at} = polyval(c_{at}, {float(x / 1000)} m)"]
        expected.append(1000 * float(sum(each * x**k for k, each in enumerate(exact_fit(xs, ys, degree)))))
    records = run_calc(tmp_path, "\n".join(lines)).all(Equation)[1::2]
    for record, value in zip(records, expected, strict=True):
        assert record.value.magnitude == pytest.approx(value, rel=1e-8)
        (printed,) = read_forms([f"<math><mo>=</mo>{numeric(record.working.substituted).markup}</math>"], {})
        assert printed == pytest.approx(value, rel=1e-2)


@pytest.mark.parametrize(
    ("data", "at", "value", "unit"),
    [
        ("[10, 20, 30] degC, [50, 68, 86] degF, 1", "77 degF", 77, "degF"),
        ("[10, 20, 30, 40] degC, [1, 4, 9, 16] mm, 2", "298.15 K -> degC", 6.25, "mm"),
        ("[1, 2, 3] %, [2, 4, 6] MPa, 1", "0.025", 5, "MPa"),
        ("[0, 90, 180] deg, [0, 1, 4] kN, 2", "pi / 4 * 1 rad", 0.25, "kN"),
        ("[100, 200, 300] rpm, [1, 4, 9] kW, 2", "250 rpm", 6.25, "kW"),
        ("[-1, 0, 2] m, [7, 5, 1] mm, 1", "0", 5, "mm"),
        ("[3, 1, 3, 1] ft, [4, 1, 6, 3], 1", "[12, 36] in", [2, 5], ""),
        ("[2001, 2002, 2003, 2004], [1, 4, 9, 16], 2", "2002.5", 6.25, ""),
    ],
)
def test_value_read_from_a_fit(data, at, value, unit):
    report = run(f"curve = polyfit({data})\nx = {at}\ny = polyval(curve, x)")
    assert (report.value("y"), report["y"]["unit"]) == (pytest.approx(value), unit)


def test_exact_data_leave_no_noise():
    fit = members(run("curve = polyfit([0.1, 0.2, 0.3, 0.7] m, [0.3, 0.6, 0.9, 2.1] kN, 2)"), "curve")
    assert [fit[name] for name in ("a_0", "a_2", "s_e", "R2")] == [(0, "kN"), (0, "kN/m^2"), (0, "kN"), (1, "")]


def test_it_extrapolates_only_when_told_to():
    assert_refused(run(SHEAR + "y = polyval(line, 0)"), 4, "outside.*50 kPa to 400 kPa.*`extrapolate`")
    assert_refused(run(SHEAR + "y = polyval(line, [60, 401] kPa)"), 4, "in element 2")
    report = run(SHEAR + "s = [0, 60] kPa\ny = polyval(line, s) if s > 0 else extrapolate(line, s)")
    slope, intercept = statistics.linear_regression(SIGMA, TAU)
    assert report.value("y") == pytest.approx([intercept, intercept + 60 * slope])


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("polyfit(sigma, tau, 0)", "from 1 to"),
        ("polyfit(sigma, tau, 1.5)", "whole number"),
        ("polyfit(sigma, tau, 5)", "needs 6 different values of x, not 5"),
        ("polyfit([0.3, 0.1 + 0.2], [1, 2], 1)", "not 1"),
        ("polyfit(sigma, [1, 2], 1)", "cannot pair"),
        ("polyfit(1, 2, 1)", "two vectors"),
        ("polyfit([0, 1e-8, 2e-8, 1], [1, 2, 4, 3], 2)", "too close together"),
        ("polyfit([1, 2, 3, 4] + 1e5, [1, 4, 9, 17], 2)", "from a datum"),
        ("polyval(line, 1 m)", "a length into a fit whose x is a pressure"),
        ("polyval(sigma, 1)", "a fit is needed"),
        ("line(60 kPa)", r"polyval\(line"),
        ("polyval(line, sigma) -> kPa | empirical=kPa", "with their units"),
    ],
)
def test_mistake_is_refused(formula, words):
    assert_refused(run(f"{SHEAR}y = {formula}"), 4, words)


def test_a_fit_is_imported_and_solved():
    files = {"0100-tests.md": page_of("pump = polyfit([0, 1, 2, 3] m^3/s, [9, 8, 5, 0] m, 2)")}
    calc = "from 0100 import pump\nQ = root(polyval(pump, q) == 6.75 m for q = pump.x_min .. pump.x_max)"
    assert run(calc, files=files).value("Q") == pytest.approx(1.5)


def test_the_page_has_what_a_checker_needs(tmp_path):
    write_files(tmp_path, {"01-a.md": page_of(SHEAR + "y = polyval(line, 0.25 MPa)")})
    text = " ".join(command("text", tmp_path / "01-a.md")[1].split())
    assert re.search(r"line\(x\) = a_0 \+ a_1 · x .*a_0 = 11.13 kPa a_1 = 0.5794 ", text)
    assert "fit of τ against σ: 5 points, from 50 kPa to 400 kPa. Standard error 1.630 kPa; R² = 0.99971." in text
    assert "= 11.13 kPa + 0.5794 × 0.25 MPa = 156.0 kPa" in text
