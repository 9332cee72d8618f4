"""Words that are a unit or a variable according to the calc: the `h` of `km/h`, `mol`, and `g`."""

import pytest

from support import assert_refused, assert_warned, page_of, run, run_page

GRAVITY = 9.80665


def quiet_value(calc, *flags, files=None):
    report = run(calc, *flags, files=files)
    assert not report.warnings
    return report.value("x")


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("90 km/h -> m/s", 25),
        ("25 m/s -> km/h", 90),
        ("5 L/s -> m^3/h", 18),
        ("5 l/min -> L/h", 300),
        ("24 m^3/d -> m^3/hr", 1),
        ("5 mg/L -> gram/m^3", 5),
        ("1.2 kg/L -> kg/m^3", 1200),
        ("2 kW*h -> kJ", 7200),
        ("2 kW-h -> kJ", 7200),
        ("1 Btu/(h*ft^2*degF) -> W/(m^2*K)", 5.678263),
        ("1 h*ft^2*degF/Btu -> m^2*K/W", 0.1761102),
        ("90 km/h*(2 hr) -> km", 180),
        ("[36, 72] km/h -> m/s", [10, 20]),
        ("2 [L] -> mL", 2000),
        ("1.5 mPa*s -> Pa*s", 1.5e-3),
        ("1.9 Mg/m^3 -> kg/m^3", 1900),
        ("8.64 ML/d -> L/s", 100),
        ("2.65 g/cm^3 -> kg/m^3", 2650),
        ("2.65 g/cm³ -> kg/m^3", 2650),
        ("2.65 [g*cm^-3] -> kg/m^3", 2650),
        ("2.65 g/cc -> g/L", 2650),
        ("3 g/mL -> g/m3", 3e6),
        ("24 g/(m^3*d) -> gram/(m^3*hr)", 1),
        ("0.5 g/s -> m/s^3", GRAVITY / 2),
        ("2 kN/g -> kg", 2000 / GRAVITY),
        ("2 kg*g/m^2 -> Pa", 2 * GRAVITY),
        ("100 mV/g -> V*s^2/m", 0.1 / GRAVITY),
        ("2 mol * 8.314 J/(mol*K) * 300 K -> J", 4988.4),
    ],
)
def test_unit_where_there_is_no_such_variable(formula, value):
    assert quiet_value(f"x = {formula}") == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("calc", "value"),
    [
        ("L = 5 m\nx = 50 kN/L -> kN/m", 10),
        ("h = 0.5 m\nx = 200 kN*m/h -> kN", 400),
        ("h = 2 ft\nx = 20 ft*kip/h -> kip", 10),
        ("d = 10 in\nx = 500 in3/d -> in^2", 50),
        ("d = 0.1 m\nx = 0.04 W/(m*K)/d -> W/(m^2*K)", 0.4),
        ("F = 2 kN\nx = 8 kN/F", 4),
        ("t = 2 s\nx = 8 kg/t -> kg/s", 4),
        ("d = 800 mm\nx = 1 + sqrt(200 mm/d)", 1.5),
        ("h = 75 mm\nx = min((150 mm/h)^2, 9)", 4),
        (f"L = {GRAVITY} m\nx = sqrt(1 g/L) -> 1/s", 1),
        ("h = 2 m\nx = 90 km / h", 45000),
        ("h = 2 m\nx = 90 [km/h] + 0 km/hr -> m/s", 25),
        ("x = 90 km/h -> m/s\nh = 2 m", 25),
        ("h = 90 km/h\nx = h -> m/s", 25),
        ("g = 9.81 m/s^2\nx = 2 g/cm^3 -> kg/m^3", 2000),
        ("mol = 4\nx = 8 kN/mol", 2),
        ("mol = 4\nx = 8 kN/mol^0.5", 4),
        ("mol = 4\nm = 3\nx = 8 kN/mol*m", 6),
        ("mol = 4\nx = 16 kN / 8 kN/mol", 0.5),
        ("cal = 3 kN\nx = 8 kN-cal", 5),
        ("Omega = 2\nx = 8 kN/Ω", 4),
        ("dm = 2\nx = 3/8 in/dm", 3 / 16),
        ("f(mol) = 8 kN/mol\nx = f(4)", 2),
        ("f(y) = y * 8 J/mol\nmol = 4\nx = f(1 [mol]) -> J", 8),
        ("x = sum(8 kN/mol for mol = 1 .. 2)", 12),
        ("f(mol) = diff(8 kN/mol, mol)\nx = f(2)", -2),
        ("mol = [2, 4]\nschedule mol\n  x = 8 kN/mol\nend", [4, 2]),
        ("n = [1, 2]\nschedule n\n  mol = 2 * n\n  x = 8 kN/mol\nend", [4, 2]),
        ("n = [1, 2]\nschedule n\n  x = n * 36 km/h -> m/s\n  check x <= 90 km/h\nend", [10, 20]),
        ("mol = 4\ntable 8 kN/cal for cal = [1, 2]\nshow y = 90 km/h\nx = 1", 1),
    ],
)
def test_a_variable_wins_quietly(calc, value):
    assert quiet_value(calc) == pytest.approx(value)


FILES = {"0800-a.md": page_of("mol = 4\nv = 36 km/h\ny = v -> m/s"), "t.csv": "mark,mol\na,2\nb,4\n"}


@pytest.mark.parametrize(
    ("calc", "value"),
    [
        ("from 0800 import mol\nx = 8 kN/mol", 2),
        ("from 0800 import mol as cal\nx = 8 kN/cal", 2),
        ("from 0800 import *\nx = 8 kN/mol", 2),
        ("from 0800 import *\nx = 90 km/h -> m/s", 25),
        ("from 0800 import y as x with v = 90 km/h", 25),
        ('t = read("t.csv")\nschedule t\n  x = 8 kN/mol\n  table x, 8 kN/mol\nend', [4, 2]),
    ],
)
def test_so_does_one_from_another_file(calc, value):
    assert quiet_value(calc, files=FILES) == pytest.approx(value)


def test_an_input_with_a_letter_can_be_set():
    assert quiet_value("v = 36 km/h\nx = v -> m/s", "--set", "v = 90 km/h") == pytest.approx(25)


def test_a_division_cannot_be_set():
    assert "not an input" in run("mol = 4\nx = 8 kN/mol", "--set", "x = 1 kN").error["text"]


def test_a_live_value_is_read_among_the_variables():
    report = run_page(page_of("mol = 4") + "\nIt is `= 8 kN/mol -> kN` at `= 90 km/h -> m/s`.\n")
    assert not report.errors + report.warnings


def test_a_variable_that_failed_is_not_taken_for_a_unit():
    report = run("mol = 1 / 0\nx = 8 kN/mol")
    assert (len(report.errors), "x" in report.json["values"]) == (1, False)


@pytest.mark.parametrize(
    ("variable", "text", "as_unit", "as_division"),
    [
        ("h = 250 mm", "90 km/h", "[km/hr]", "km / h"),
        ("h = 250 mm", "50 mm/h", "[mm/hr]", "mm / h"),
        ("h = 250 mm", "5 m3/h", "[m3/hr]", "m3 / h"),
        ("h = 250 mm", "5 kW*h", "[kW*hr]", "kW * h"),
        ("d = 250 mm", "5 m/d", "[m/day]", "m / d"),
        ("L = 4 m", "5 mg/L", "[mg/liter]", "mg / L"),
        ("L = 4 m", "5 g/L", "[g/liter]", "g / L"),
        ("C = 0.9", "4.2 kJ/kg/C", "[kJ/kg/degC]", "kJ/kg / C"),
        ("F = 2 kip", "0.2 Btu/lbm/F", "[Btu/lbm/degF]", "Btu/lbm / F"),
        ("F = 2 kip", "6.5e-6 in/in/F", "[in/in/degF]", "in/in / F"),
        ("t = 8 mm", "90 kWh/t", "[kWh/tonne]", "kWh / t"),
        ("mol = 4", "40 kJ/mol", "[kJ/mol]", "kJ / mol"),
    ],
)
def test_a_usual_unit_beside_a_variable_is_warned_of(variable, text, as_unit, as_division):
    report, number = run(f"{variable}\nx = {text}"), text.split()[0]
    (warning,) = report.warnings
    assert f"`{as_unit}` for the unit, or `{as_division}` for the variable" in warning["hints"][0]
    assert quiet_value(f"{variable}\nx = {number} {as_division}") == report.value("x")
    assert quiet_value(f"{variable}\nx = {number} {as_unit}") == float(number)


@pytest.mark.parametrize(
    ("calc", "line", "words"),
    [
        ("C = 0.9\nx = 12e-6/C", 2, r"\[1/degC\]"),
        ("f(h) = 90 km/h\nx = f(2 m)", 1, "km/hr"),
        ("h = [1, 2] m\nschedule h\n  x = 90 km/h\nend", 3, "km/hr"),
        *((f"x = 5 {unit}", 1, "gravity.*gram") for unit in ("g/m^2", "[g/m^2]", "g/mol", "g/kg", "J/g", "g/hr")),
    ],
)
def test_other_doubts(calc, line, words):
    assert_warned(run(calc), line, words)


def test_gravity_over_an_area_keeps_its_value():
    assert run("x = 5 g/m^2 -> 1/(m*s^2)").value("x") == pytest.approx(5 * GRAVITY)


@pytest.mark.parametrize(
    ("calc", "words"),
    [
        ("x = 50 kN/L", "`L` is not defined"),
        ("x = 200 kN*m/h", "`h` is not defined.*`hr`"),
        ("x = 2 h", "2 \\* h.*`hr`"),
        ("x = 4.2 kJ/kg/C", "degC"),
        ("x = 4.2 [kJ/kg/C]", "degC"),
        ("x = 12e-6/K", r"\[1/K\]"),
        ("x = 2.4 t/m^3", "tonne.*tonnef"),
        ("x = 5 Mg/L", "megagram"),
        ("x = 5 MPa -> mPa", "millipascal"),
        ("L = 4 m\nx = 5 L/s", r"5 \* L/s.*5 \[L/s\]"),
        ("mol = 4\nx = 2 mol", r"2 \* mol.*2 \[mol\]"),
        ("Omega = 2.5\nx = 2 Ω", "both a unit and a variable"),
        ("x = 500 g -> kg", "gravity.*`gram`"),
        ("x = 500 g + 1 kg", "gravity.*`gram`"),
    ],
)
def test_what_has_no_sure_reading_is_refused(calc, words):
    assert_refused(run(calc), calc.count("\n") + 1, words)
