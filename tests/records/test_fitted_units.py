"""The option `fit_units`: which unit a result is printed in, and that nothing but print depends on it."""

import random
import re

import pytest

import calcbook
from calcbook.project.cache.exports import export_of, pack_export, unpack_export
from calcbook.records.model import Equation, Plot, Table
from calcbook.syntax.unit_parser import parse_unit
from support import command, page_of, run, run_page, write_files
from support.calcs import CalcRun

FRONT = "---\ncalc: {fit_units: true}\n---\n"


def fitted(statements, **more):
    return run_page(FRONT + page_of(statements), **more)


def calc_of(folder, statements):
    return CalcRun(folder, FRONT + page_of(statements))


def printed(entry):
    return re.sub(r"[][_]|,(?=\d)", "", entry["result"])


@pytest.mark.parametrize(
    ("formula", "result"),
    [
        ("7.0275 m / 250", "28.11 mm"),
        ("-7.0275 m / 250", "-28.11 mm"),
        ("0.1 m * 0.01135 m", "1135 mm^2"),
        ("0.3 m * (0.012 m)^2 / 6", "7200 mm^3"),
        ("0.3 m * (0.012 m)^3 / 12", "43200 mm^4"),
        ("0.3 m - 0.2 m", "0.1 m"),
        ("3 * 6000 mm", "18 m"),
        ("2000 mm * 3000 mm", "6 m^2"),
        ("300 mm * 500 mm", "150000 mm^2"),
        ("3 cm * 4 cm", "12 cm^2"),
        ("3 cm / 100", "0.3 mm"),
        ("20 * 8500 cm^4", "170000 cm^4"),
        ("20 * 2500 N", "50 kN"),
        ("2 kN / 50", "40 N"),
        ("5000 N * 400 mm", "2 kN*m"),
        ("600 kN / (0.2 m * 0.1 m)", "30 MPa"),
        ("600 kN / (2 m * 2 m)", "150 kPa"),
        ("210 GPa * 0.001", "210 MPa"),
        ("0.015 * 30 MPa", "0.45 MPa"),
        ("400 MPa / 0.002", "200 GPa"),
        ("100 * 250 kg * 10", "250 tonne"),
        ("50 * 3000 W", "150 kW"),
        ("30 ft / 360", "1 in"),
        ("12 * 120 in", "120 ft"),
        ("0.5 ft * 0.25 ft", "18 in^2"),
        ("30 * 1500 lb", "45 kip"),
        ("1 kip / 20", "50 lb"),
        ("6000 lb * 20 ft", "120 kip*ft"),
        ("12 * 3000 psi", "36 ksi"),
        ("4 ksi / 50", "80 psi"),
        ("1 psi / 36", "4 psf"),
        ("1 ksf / 20", "50 psf"),
        ("12 * 1000 psf", "12000 psf"),
        ("1 klf / 25", "40 plf"),
        ("20 * 11800 kip/in", "236000 kip/in"),
        ("20 * 1000 lb/in", "20 kip/in"),
        ("0 m * 2", "0 m"),
        ("1 bar / 100", "0.01 bar"),
        ("1 mm^2/m * 50000", "50000 mm^2/m"),
        ("1 kN*m/rad / 100", "0.01 kN*m/rad"),
        ("20.01 degC - 20 degC", "0.01 deltadegC"),
        ("1 deg / 100", "0.01 deg"),
        ("[1, 2, 4] m / 100", "10, 20, 40 mm"),
        ("[1, 2, 400] m / 100", "0.01, 0.02, 4 m"),
        ("0.03 m", "0.03 m"),
        ("3 m / 100 -> m", "0.03 m"),
        ("3 m / 100 | fit_units=false", "0.03 m"),
        ("3.048 m / 120 | units=us", "1 in"),
    ],
)
def test_a_result_is_printed_in_the_unit_that_fits(formula, result):
    assert printed(fitted(f"x = {formula}")["x"]) == result


def test_the_option_is_off_unless_it_is_set_and_may_be_set_anywhere():
    assert printed(run("x = 3 m / 100")["x"]) == "0.03 m"
    assert printed(run("x = 3 m / 100 | fit_units")["x"]) == "30 mm"
    assert printed(run_page("# T\n\n```calc fit_units\nx = 3 m / 100\n```\n")["x"]) == "30 mm"
    config = "site_name: S\ndocs_dir: .\nplugins:\n  - calcbook:\n      fit_units: true\n      display_units: [m^2]\n"
    report = run("x = 3 m / 100\nA = x^2\ncheck A < x * 1 m", files={"mkdocs.yml": config})
    assert (printed(report["x"]), printed(report["A"])) == ("30 mm", "0.0009 m^2")
    assert printed(report.checks[0]) == "0.0009 m^2 < 0.03 m^2"


def test_a_fitted_result_is_substituted_as_it_was_printed_here_and_in_other_calcs():
    files = {"01-source.md": FRONT + page_of("d = 3 m / 100")}
    report = fitted("from 01 import d\nf(x) = x / 2 -> m\ny = f(d)\nz = d + y", files=files)
    assert (report["z"]["substituted"], printed(report["z"])) == ("30 mm + 0.015 m", "45 mm")


@pytest.mark.parametrize(
    ("check", "result"),
    [
        ("d <= 6 m / 100", "30 mm <= 60 mm"),
        ("d <= 6 m / 2", "0.03 m <= 3 m"),
        ("d <= 50 mm", "30 mm <= 50 mm"),
        ("d <= 0.05 m", "0.03 m <= 0.05 m"),
        ("0 <= d", "0 mm <= 30 mm"),
        ("d <= 2 in", "30 mm <= 50.8 mm"),
        ("d <= 6 m / 100 -> m", "0.03 m <= 0.06 m"),
        ("[1, 2] * d <= 6 m / 100", "60 mm <= 60 mm"),
    ],
)
def test_the_sides_of_a_check_have_one_unit(check, result):
    assert printed(fitted(f"d = 3 m / 100\ncheck {check}").checks[0]) == result


def test_a_second_unit_is_one_other_than_that_which_is_printed(tmp_path):
    statements = "a = 3 m / 100 | also=m\nb = 4 m / 100 | also=mm\nc = 3.048 m / 120 | also=us\ncheck a < b | also=m"
    _, text, _ = command("text", calc_of(tmp_path, statements).path)
    assert re.findall(r"(?m)^ +[=⇒] ([\d.]+ \w+)(?: < [\d.]+ \w+)?(?:  .*)?$", text) == [
        *("30 mm", "0.03 m"),
        "40 mm",
        *("25.4 mm", "1 in"),
        *("30 mm", "0.03 m"),
    ]


def test_a_column_and_its_total_have_one_unit(tmp_path):
    statements = "t = [0.01, 0.02] m\nf(x) = x / 2 -> m\ntable t, t / 2, [0.01, 0.02] m, f(t) | total"
    columns = calc_of(tmp_path, statements).one(Table).columns
    assert [(str(column.unit), column.cells, column.total) for column in columns] == [
        ("m", ("0.01", "0.02"), "0.03"),
        ("mm", ("5", "10"), "15"),
        ("m", ("0.01", "0.02"), "0.03"),
        ("m", ("0.005", "0.010"), "0.015"),
    ]


@pytest.mark.parametrize(
    ("curves", "unit", "top"),
    [("x / 100", "mm", 60), ("x / 100, x / 2", "m", 3), ("x / 100 -> m", "m", 0.06), ("f(x)", "m", 0.06)],
)
def test_an_axis_has_one_unit(tmp_path, curves, unit, top):
    plot = calc_of(tmp_path, f"f(x) = x / 100 -> m\nplot {curves} for x = 0 m .. 6 m").one(Plot)
    assert (str(plot.x.unit), str(plot.y.unit)) == ("m", unit)
    assert max(max(curve.ys) for curve in plot.curves) == pytest.approx(top)


def test_python_and_the_api_get_the_numbers_that_they_would_without_it(tmp_path):
    files = {
        "mkdocs.yml": "site_name: S\ndocs_dir: .\nplugins:\n  - calcbook: {fit_units: true, allow_code: true}\n",
        "tools.py": "def bare(x):\n    return x.magnitude\n",
        "01-a.md": page_of('from "tools.py" import bare\nd = 3 m / 100\nn = bare(d)\nr = ceil(d, 0.02 m)'),
    }
    write_files(tmp_path, files)
    calc = calcbook.load(tmp_path / "01-a.md")
    assert [calc[name].magnitude for name in "dnr"] == pytest.approx([0.03, 0.03, 0.04])


@pytest.mark.parametrize("seed", range(3))
def test_it_changes_no_value_and_each_printed_result_is_the_value(seed):
    chance = random.Random(seed)
    units = ["m", "mm", "cm", "kN", "N", "MPa", "kPa", "kN/m"] if seed % 2 else ["ft", "in", "lb", "kip", "psi", "psf"]
    lines = [f"x_{at} = {10 ** chance.uniform(-3, 4):.3g} {unit}" for at, unit in enumerate(units)]
    for at in range(len(units), 70):
        one, other = chance.randrange(at), chance.randrange(len(units))
        lines.append(f"x_{at} = x_{one} {chance.choice('*/')} {chance.choice([f'x_{other}', '300'])} | digits=12")
    usual, fitting = run("\n".join(lines)), fitted("\n".join(lines))
    moved = 0
    for name, entry in fitting.json["values"].items():
        assert (entry["value"], entry["unit"]) == (usual[name]["value"], usual[name]["unit"])
        number, _, unit = printed(entry).partition(" ")
        if unit and "×" not in number:
            expected = entry["value"] * parse_unit(entry["unit"]).scale
            assert float(number) * parse_unit(unit).scale == pytest.approx(expected, rel=1e-10, abs=0)
            moved += unit != entry["unit"]
    assert moved > 3


@pytest.mark.parametrize("layout", ["", "table a, b, c"])
@pytest.mark.parametrize(
    ("row", "worked", "cells"), [(3, "mm", ("10", "100", "200")), (60, "m", ("0.01", "0.10", "0.20"))]
)
def test_the_column_of_a_schedule_has_the_unit_of_its_worked_row(tmp_path, layout, row, worked, cells):
    steps = f"a = s / 300\nb = (s - {row} m) / 3000\nc = s / 3000 -> m\n{layout}"
    calc = calc_of(tmp_path, f"s = [3, 30, 60] m\nschedule s | row={row}\n{steps}\nend")
    line = next(equation for equation in calc.all(Equation) if equation.name == "a")
    _, a, b, c = calc.one(Table).columns
    assert (str(line.working.result.unit), str(a.unit), a.cells) == (worked, worked, cells)
    assert (str(b.unit), str(c.unit)) == ("mm", "m")  # A worked row of zero is no guide.


def test_an_import_keeps_its_fitted_unit_through_the_cache(tmp_path):
    calc = calc_of(tmp_path, "d = 3 m / 100").calc
    value = unpack_export(pack_export(export_of(calc, "d"))).binding.value
    assert (str(value.unit), str(value.fitted)) == ("m", "mm")
