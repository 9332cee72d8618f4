"""Empirical formulas, which take plain numbers in listed units."""

import math
import random

import pytest

from calcbook.notation.printer import numeric
from calcbook.records.model import Equation
from support import assert_refused, assert_warned, command, page_of, run, run_page, write_files
from support.calcs import run_calc
from support.mathml_reader import UNITS, read_forms

GIVEN = """f'_c = 4 ksi
d = 1.5 ft
T = 68 degF
theta = 0.5 rad
rho = 1.2 %
t = read("t.csv")
"""
LINE = GIVEN.count("\n") + 1
FILES = {"t.csv": "mark,h (cm),w (kg),f (MPa)\nA,50,3,30\nB,60,4,\n"}
MODULUS = "E(f) = 57_000 * sqrt(f) -> ksi | empirical=psi"


@pytest.mark.parametrize(
    ("formula", "value", "substituted"),
    [
        ("2 * sqrt(f'_c) * d -> kip | empirical=psi,in,lb", 2 * 4000**0.5 * 18 / 1000, "2 * sqrt(4,000) * 18"),
        ("sqrt(200 mm / d) -> 1 | empirical=m", (0.2 / 0.4572) ** 0.5, "sqrt(0.2 / 0.4572)"),
        ("min(sqrt(f'_c), 0.05 ksi) -> psi | empirical=psi", 50, "min(sqrt(4,000), 50)"),
        ("sqrt(d + 1'-6\") -> in | empirical=in", 6, "sqrt(18 + 18)"),
        ("sqrt([3, 12] ft) -> in | empirical=in", [6, 12], "sqrt([36, 144])"),
        ("1 if f'_c <= 3 ksi else sqrt(f'_c / 1000) -> 1 | empirical=psi", 2, "sqrt(4,000 / 1,000)"),
        ("331 + 0.6 * T -> m/s | empirical=degC,m/s", 343, "331 + 0.6 * 20"),
        ("T / 100 -> 1 | empirical=K", 2.9315, "293.2 / 100"),
        ("(T + -10 degC) / 2 -> degF | empirical=degC", 41, "(20 + (-10)) / 2"),
        ("T + 9 delta_degF -> delta_degF | empirical=degC", 45, "20 + 5"),
        ("theta / 100 -> 1 | empirical=deg", math.degrees(0.5) / 100, "28.65 / 100"),
        ("sqrt(d) * sin(theta) -> in | empirical=in", 18**0.5 * math.sin(0.5), "sqrt(18) * sin(0.5 rad)"),
        ("28 + sqrt(2 * d) -> deg | empirical=in,deg", 34, "28 + sqrt(2 * 18)"),
        ("100 * rho * d -> in | empirical=in", 21.6, "100 * 1.2 % * 18"),
        ("sqrt(t.h) -> mm | empirical=mm", [500**0.5, 600**0.5], "sqrt([500, 600])"),
        ("t[1].f * t[1].h -> kN | empirical=MPa,m,kN", 15, "30 * 0.5"),
        ("sum(t.h[i]^2 for i = 1 .. 2) -> m | empirical=m", 0.61, "0.5^2 + 0.6^2"),
        ("integral(x for x = 0 .. d) -> in | empirical=in", 162, "integral(x for x = 0 .. 18)"),
        ('"deep" if sqrt(d) > 4 else "thin" | empirical=in', "deep", '"deep"'),
    ],
)
def test_value_and_numbers(formula, value, substituted):
    report = run(f"{GIVEN}x = {formula}", files=FILES)
    assert (report.value("x"), report["x"]["substituted"]) == (pytest.approx(value), substituted)
    assert not report.warnings


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("x = sqrt(d) | empirical=in", "needs a unit after `->`.*`-> 1`"),
        ("f(y) = sqrt(y) | empirical=in", "needs a unit after `->`"),
        ("x = f'_c * d -> in | empirical=in", "`f'_c` is a pressure.*no unit"),
        ("x = 3 in^2 / d -> in | empirical=in", r"an area.*`in\^2`"),
        ("x = d if d > 0 else f'_c -> in | empirical=in", "`f'_c` is a pressure"),
        ("x = t.w * d -> in | empirical=in", "`w` is a mass"),
        ("x = t.f * d -> in | empirical=in,psi", "empty"),
        ("x = sqrt(d) -> kN | empirical=in", "the result is a force"),
        ("x = sqrt(d) -> in | empirical=in,ft", "one dimension"),
        ("x = 2 * rho -> 1 | empirical=%", r"x / 1 \[%\]"),
        ("x = exp(theta) * d -> in | empirical=in", "an angle.*no unit"),
        ("x = tan(theta) * theta -> 1 | empirical=deg", "`tan` takes an angle"),
        ("x = atan(d) -> deg | empirical=in,deg", "gives an angle"),
        ("x = 2 * 300 K -> 1 | empirical=degC", "temperature or a change"),
        ("x = 2 * T -> K | empirical=degC", "temperature or a change"),
        ("x = 2 * T -> 1 | empirical=delta_degC", "an interval"),
        ("x = 2 + d / 100 -> ‰ | empirical=in", r"(?s)number of permille.*n \* 1 \[permille\].*r -> permille"),
        ("f(y) = y / 100 -> % | empirical=in", "number of %"),
        ("x = d / 100 -> mm/m | empirical=in", "number of mm/m"),
        ("x = 2 * 5 Hz -> 1 | empirical=rad/s", "2π"),
        ("x = diff(d^2, d) -> in | empirical=in", "symbolic work"),
        ("x = t[1] | empirical=mm", "cannot give a row"),
        ("x = 5 -> in | empirical=in", "an input is no formula"),
        ("check d < 20 | empirical=in", "line that defines"),
    ],
)
def test_mistake_is_refused(line, words):
    assert_refused(run(GIVEN + line, files=FILES), LINE, words)


GAS = "101325 Pa / (1.2 kg/m^3 * 287 J/(kg*K))"
GAS_IN_CELSIUS = 101325 / (1.2 * 287) - 273.15


@pytest.mark.parametrize("value", [f"{GAS} -> K", GAS, f"{GAS} - 5 K -> K", f"({GAS} - 5 delta_degC) / 2"])
def test_what_could_be_a_temperature_or_a_change_is_refused(value):
    assert_refused(run(f"T = {value}\nv = 331 + 0.6 * T -> m/s | empirical=degC,m/s"), 2, "temperature or a change")


@pytest.mark.parametrize(
    ("value", "taken"),
    [
        (f"0 K + {GAS} -> degC", GAS_IN_CELSIUS),
        (f"{GAS} -> delta_degC", GAS_IN_CELSIUS + 273.15),
        ("(80 degC - 20 degC) / 2 -> K", 30),
        ("18 delta_degF - 2 K", 8),
        ("max([80, 50] degC - 20 degC)", 60),
        ("stdev([10, 20, 30] degC)", 10),
    ],
)
def test_what_is_surely_one_or_the_other_is_taken(value, taken):
    report = run(f"T = {value}\nv = 331 + 0.6 * T -> m/s | empirical=degC,m/s")
    assert report.value("v") == pytest.approx(331 + 0.6 * taken)


HOT_AND_COLD = "T1 = 80 degC\nT2 = 20 degC\ndT = T1 - T2\n"


@pytest.mark.parametrize(
    "formula",
    [
        "1.2 * (T1 - T2) -> degF | empirical=degC",
        "1.2 * (T1 - T2) -> degC | empirical=K",
        "1.2 * T1 - 1.2 * T2 -> degC | empirical=degC",
        "sqrt(dT) -> degC | empirical=degC",
        "((T1 + T2) / 2 - 10 degC)^1.25 -> degC | empirical=degC",
        "max(T1, T2) - -5 degC if T1 > 0 degC else 0 -> degC | empirical=degC",
    ],
)
def test_differences_alone_give_no_result_on_a_scale(formula):
    assert_refused(run(f"{HOT_AND_COLD}x = {formula}"), 4, "only differences")


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("1.2 * (T1 - T2) -> delta_degF | empirical=degC", 72 * 1.8),
        ("0 degC + 1.2 * (T1 - T2) -> degF | empirical=degC", 72 * 1.8 + 32),
        ("0 K + 6 * dT -> degC | empirical=K", 360 - 273.15),
        ("T1 - 0.5 * T2 -> degC | empirical=degC", 70),
        ("20 + 345 * log10(10) -> degC | empirical=degC", 365),
    ],
)
def test_each_meaning_of_a_thermal_result_can_be_written(formula, value):
    assert run(f"{HOT_AND_COLD}x = {formula}").value("x") == pytest.approx(value)


def test_a_number_of_permille_is_written_as_the_hint_says():
    report = run("f = 60 MPa\nn = 2.0 + 0.085 * (f - 50)^0.53 -> 1 | empirical=MPa\nx = n * 1 [permille] -> ‰")
    assert report.value("x") == pytest.approx(2 + 0.085 * 10**0.53)


SHEAR = "V(f, k, d) = k * sqrt(f) * d -> kip | empirical=psi,in,lb"


@pytest.mark.parametrize("lines", [f"{MODULUS}\nx = E(4)", f"{SHEAR}\nx = V(4, 2, 20 in)"])
def test_a_bare_number_for_a_listed_unit_is_doubted(lines):
    assert_warned(run(lines), 2, "lists psi.*`f` is a bare number")


@pytest.mark.parametrize(
    "lines",
    [
        f"{MODULUS}\nx = E(0)",
        f"{SHEAR}\nx = V(4 ksi, 2, 20 in)",
        "E(N) = 9 * N * 1 psi -> ksi | empirical=psi\nx = E(4)",
    ],
)
def test_a_number_that_has_no_unit_is_not_doubted(lines):
    report = run(lines)
    assert (report.errors, report.warnings) == ([], [])


def test_names_in_one_unit_stay_together_under_a_decimal_comma(tmp_path):
    calc = "f = 4 ksi\nb = 1 ft\nd = 2 ft\nV = sqrt(f) * b * d -> kip | empirical=psi,in,lb"
    config = "site_name: Job\nplugins:\n  - calcbook:\n      decimal_mark: comma\n"
    write_files(tmp_path, {"mkdocs.yml": config, "docs/01-a.md": page_of(calc)})
    assert "f [psi]; b, d [in];" in " ".join(command("text", tmp_path / "docs/01-a.md")[1].split())


def test_a_fence_does_not_take_it():
    assert "single statement" in run_page("# A\n\n```calc empirical=in\nx = 1\n```\n").error["message"]


@pytest.mark.parametrize(
    "lines", ["x = g(2 in) -> in | empirical=in", "f(exp, y) = exp(y) -> in | empirical=in\nx = f(g, 2 in)"]
)
def test_own_function_is_not_called_within_one(lines):
    assert_refused(run(f"g(y) = y / 1 ft\n{lines}"), lines.count("\n") + 2, "with their units or plain numbers")


def test_function_takes_any_units_and_is_solved_and_imported():
    calc = "from 0100 import E\na = E([4000 psi, 9 ksi])\nb = root(E(f) == 5700 ksi for f = 1 MPa .. 99 MPa) -> psi"
    report = run(calc, files={"0100-concrete.md": page_of(MODULUS)})
    assert (report.value("a"), report.value("b")) == (
        pytest.approx([57 * 4000**0.5, 57 * 9000**0.5]),
        pytest.approx(1e4),
    )
    assert_refused(run(f"{MODULUS}\na = E(3 kN)"), 2, "`f` is a force")
    assert_refused(run(f"{MODULUS}\ns(f) = diff(E(f), f)"), 2, "cannot see into `E`")


def test_in_a_schedule_and_a_template():
    files = {"0100-root.md": page_of("h = 1 in\nr = sqrt(h) -> in | empirical=in"), **FILES}
    calc = 't = read("t.csv")\nschedule t\n  s = sqrt(h) -> mm | empirical=mm\nend\nfrom 0100 import r with h = 3 ft'
    report = run(calc, files=files)
    assert (report.value("s"), report.value("r")) == (pytest.approx([500**0.5, 600**0.5]), pytest.approx(6))
    assert report["s"]["empirical"] == ["mm"]


def test_the_page_tells_the_units(tmp_path):
    calc = f"f = 4 ksi\nd = 2 ft\nV = sqrt(f) * d -> kip | empirical=psi,in,lb also=kN\n{MODULUS}\nn = 2 * E(f)"
    write_files(tmp_path, {"01-a.md": page_of(calc)})
    text = " ".join(command("text", tmp_path / "01-a.md")[1].split())
    assert "= √4,000 × 24 = 1,518 lb = 1.518 kip = 6.752 kN Empirical formula" in text
    assert "f [psi]; d [in]; result [lb]." in text
    assert "values [psi]; result [psi]." in text
    assert "E(4 ksi) = 57,000 × √4,000 = 3,604,997 psi = 3,605 ksi Empirical formula" in text


def test_the_page_tells_the_unit_of_a_column_that_a_call_takes(tmp_path):
    calc = run_calc(tmp_path, 't = read("t.csv")\nx = sqrt(column(t, "h")) -> 1 | empirical=mm', FILES)
    assert "values\xa0[mm]" in calc.markup


def test_printed_numbers_give_the_result_in_the_listed_unit(tmp_path):
    chance, lines, expected = random.Random(3), [], []
    for at in range(25):
        typed, listed, shown = (chance.choices(["mm", "m", "in", "ft"], k=3) for _ in range(3))
        sizes = [round(chance.uniform(1, 90), 2) for _ in range(2)]
        one, other = (size * UNITS[unit] / UNITS[listed[0]] for size, unit in zip(sizes, typed, strict=False))
        lines.append(f"a_{at} = {sizes[0]} {typed[0]}")
        formula = f"sqrt(a_{at}) + 0.5 * ({sizes[1]} {typed[1]})^1.5 / a_{at}"
        lines.append(f"x_{at} = {formula} -> {shown[0]} | empirical={listed[0]} digits=13")
        expected.append((one**0.5 + 0.5 * other**1.5 / one, UNITS[listed[0]]))
    records = [each for each in run_calc(tmp_path, "\n".join(lines)).all(Equation) if not each.is_input]
    for record, (number, size) in zip(records, expected, strict=True):
        forms = (record.working.substituted, record.working.empirical.result, record.working.result)
        read = read_forms([f"<math><mo>=</mo>{numeric(form).markup}</math>" for form in forms], {})
        assert read == pytest.approx([number, number * size, number * size], rel=1e-9)


def test_the_audit_sees_a_value_retyped_as_a_plain_number(tmp_path):
    calc = "d = 546.1 mm  # Depth\nV = 2 * sqrt(21.5) -> lb | empirical=in,lb  # Shear"
    write_files(tmp_path, {"01-a.md": page_of(calc)})
    assert "`21.5` retypes `d`" in "".join(command("audit", tmp_path / "01-a.md")[1:])
