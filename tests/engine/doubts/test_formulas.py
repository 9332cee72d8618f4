"""Formulas that could be right, but seldom are; and the ways to write each meaning with no warning."""

from math import pi

import pytest

from support import assert_refused, assert_warned, page_of, run

NAMES = {
    "turns": "omega = 10 rad/s\nf = 1.6 Hz\nn = 1500 rpm\nt = 0.2 s\nk = 400 kN/m\nM = 1000 kg",
    "kelvins": "p = 101.325 kPa\nrho = 1.204 kg/m^3\nR = 287 [J/(kg*K)]\nT_1 = 293 K",
    "signs": "M = -500 kN*m\nM_R = 100 kN*m\nv = [-500, 80] kN*m",
    "counts": "c(x) = x * (7 - 2 * x)\nv = [3, 9, 4]",
    "powers": "q = 5 kPa\nf_y = 355 MPa\nE = 200 GPa\ngamma = 18 kN/m^3\nw = 2 kN/m\nP = 250 kN\nM = 90 kN*m",
}
DOUBTED = {
    ("turns", "2π"): [
        "check 0.7 * omega >= 3 Hz",
        "y = omega * sqrt(1 - 0.05^2)\ncheck y >= 2 * f",
        "y = 1.2 * f\nx = y - omega",
        "y = 1.2 * f -> 1/s\nx = max(y, 2 * omega)",
        "x = [2 * f, 2 * omega]",
        "x = omega^2 - f^2",
        "x = f / omega",
        "x = 1 / (1 - (omega / f)^2)",
        "x = sqrt(f / omega)",
        "y = omega / (2*pi)\nx = y / omega",
        "y = 2*pi / omega\ncheck 1 / y >= 2 * omega",
        "y = 2 * omega\nx = y -> Hz",
        "x = 2 * f -> rad/s",
        "x = 2*pi * omega -> rad/s",
        "x = f / (2*pi) -> Hz",
        "x = 1.2 * f if t > 0 s else omega\ny = x / omega",
        "g(y) = 2 * y -> Hz\nx = g(omega)",
        "x = sin(f * t)",
        "y = pi^2 / (6 m)^2 * sqrt(4e7 N*m^2 / (500 kg/m))\ncheck y >= 15 Hz",
        "x = (pi / 6 m)^2 * sqrt(4e7 N*m^2 / (500 kg/m)) -> Hz",
        "y = 2 * pi / 0.5 s\ncheck y >= 3 Hz",
        "T_n = 0.5 s\ny = 1 / T_n\nx = omega / y",
        "x = 5 * 1000 kg/m^3 * n^3 * (0.5 m)^5 -> kW",
        "x = cos(2*pi * omega * t)",
        "x = f * t -> deg",
        "x = sqrt(k / M) -> Hz",
        "y = sqrt(k / M)\ncheck y >= 3 Hz",
        "y = sqrt(k / M)\nx = f / y",
        "x = interp(2 * omega, [1, 30] Hz, [1, 2])",
        "x = 2 liter * n -> liter/min",
        "x = (4 cm)^2 * 8 cm * n",
        "x = 8 bar * 2 liter * n -> kW",
        "x = 50 J * n -> kW",
        "x = 2 kg * n -> kg/min",
        "from 0100 import y\ncheck y >= 3 Hz",
    ],
    ("kelvins", "temperature"): [
        "x = p / (rho * R) -> degC",
        "y = p / (rho * R) -> K\ny -> degF",
        "x = p / (rho * R) | also=degC",
        "x = p / (rho * R) | units=us",
        "x = T_1 * 2 bar / p -> degC",
        "x = (2 kg * T_1 + 3 kg * 350 K) / 5 kg -> degC",
        "x = (400 W/m^2 / 5.67e-8 [W/(m^2*K^4)])^0.25 -> degC",
        "x = p / (4.6 kg/m^3 * R) -> degC",
        "y = 20 K\ncheck y <= 15 degC",
        "y = 20 K\ncheck 15 degC >= 1.2 * y",
        "check 20 degC <= 30 K",
        "DeltaT = 250 K\ncheck DeltaT <= 200 degC",
        "x = max(20 K, 15 degC)",
        "x = 20 K - 15 degC",
        "x = 20 K -> degC",
        "x = 20 degC + 273.15 K -> K",
        "x = 70 degF + 460 degR",
    ],
    ("signs", "negative"): [
        "check M <= M_R",
        "check M_R > M",
        "check v <= M_R",
        "check M / M_R <= 1",
        "check M / 5 <= 0.9 * M_R and M_R > 0",
        "check not M > M_R",
        "check (M <= M_R if M_R > 0 else M <= 0)",
        "ok(y) = y <= M_R\ncheck ok(M)",
        "check M_R / (2 * M_R) + 0.12 * M / M_R <= 1",
        "u = 5 kN / 6 kN + 8 / 9 * (M_R / (9 * M_R) + 0.1 * M / M_R)\ncheck u <= 0.95",
        "u = 5 kN / 6 kN + v / (9 * M_R)\ncheck max(u) <= 1",
        "check max(M / M_R, 1 kN / 5 kN) <= 1",
        "check abs(M) <= 9 * M_R\nM = 2 * M\ncheck M <= M_R",
    ],
    ("turns", "carries its unit"): [
        "x = 2 * pi * 50 m * 30 deg / 360",
        "y = 30 deg\nx = y / 360 * 9 kN",
        "x = 50 m * 30 deg / 57.3",
        "x = 50 m * 30 deg * 0.01745",
    ],
    ("counts", r"\bby\b"): [
        "xs = 0 .. 1",
        "y = max(c(x) for x = 0 .. 1)",
        "y = mean(c(xi) for xi = -1 .. 1)",
        "y = max(c(x) for x = 0 .. 3)",
        "y = min(-c(x) for x = 0 .. 300)",
        "y = max([c(x) for x = 0 .. 3])",
        "y = max(k * (1 - k) for k = 0 .. 1)",
        "y = 0.0 .. 1.0",
        "y = sum(c(i) for i = 0.5 .. 2.5)",
        "table c(x) for x = 0 .. 2.0",
    ],
    ("powers", "raises the unit"): [
        "x = q * 4 m^2 / 8",
        "x = (q * 4 m^2) / 8",
        "x = 0.062 * q * 4 m^2",
        "x = w * 4 m^2",
        "x = 0.5 * gamma * 3 m^2",
        "x = gamma * 3 m^3 / 6",
        "x = pi * 20 mm^2 / 4",
        "x = 4 * P / (pi * 20 mm^2)",
        "x = f_y * 6 mm^2 / 4",
        "x = 300 mm * 500 mm^3 / 12",
        "x = M / (f_y * 300 mm * 500 mm^2)",
        "x = 5 * w * 6 m^4 / (384 * E * 8e7 mm^4)",
        "x = pi^2 * E * 8e7 mm^4 / 3 m^2",
        "x = 0.5 * 1 g * 2 s^2",
        "f(y) = y * 4 m^2 / 8\nx = f(q)",
    ],
}
QUIET = {
    "turns": [
        "check 0.7 * omega / (2*pi) >= 1 Hz",
        "check omega / 6.283 >= 1 Hz",
        "check 2*pi * f >= omega",
        "check 0.7 * omega / 1 rad >= 3 Hz",
        "x = f / omega * 2*pi",
        "x = f / (omega / 1 rad)",
        "y = f * 1 rev\nx = y / omega",
        "x = n / 1 rev / f",
        "x = n / omega",
        "y = 2 * omega\nx = sin(pi * y / omega)",
        "y = 2*pi / omega\nx = exp(-0.05 * omega * y) + sin(2*pi * t / y)\ncheck y / 10 <= 2 / omega",
        "y = 2*pi * f\nx = y / omega + sin(y * t) + cos(2*pi * f * t + pi / 4)",
        "x = f * 90 deg -> deg/s",
        "y = (pi / 6 m)^2 * sqrt(4e7 N*m^2 / (500 kg/m))\ncheck y / (2*pi) >= 3 Hz\ncheck y >= omega",
        "x = pi / (2 * (6 m)^2) * sqrt(4e7 N*m^2 / (500 kg/m)) -> Hz",
        "T = 0.5 s\ny = 2*pi / T\nx = y / omega + sin(2*pi * t / T) + 1 / T / f + omega * T\nz = y / (2*pi) -> Hz",
        "x = 2 kg*m^2 * n / 1 rad / (50 N*m) -> s",
        "x = 2 * pi * 50 m * 30 deg / 360 deg",
        "x = sqrt(k / M) / (2*pi) -> Hz",
        "x = sqrt(k / M) / omega",
        "x = 0.18 * sqrt(1 g / 5 mm) -> Hz",
        "x = sqrt(f^2 + (2 Hz)^2) -> Hz",
        "x = (3*pi)^2 * omega -> rad/s",
        "x = 2 liter * n / 1 rev -> liter/min",
        "x = 2 [liter/rev] * n -> liter/min",
        "y = n -> rad/s\nx = 2 liter * y",
        "x = M * 0.1 m * n^2 -> kN",
        "x = 2 * 0.05 * M * n -> kN*s/m",
    ],
    "kelvins": [
        "x = 0 K + p / (rho * R) -> degC",
        "x = p / (rho * R) -> delta_degC",
        "x = p / (rho * R)",
        "x = T_1 * 2^0.286 -> degC",
        "x = 800 K - T_1 -> degC",
        "x = 0.8 * (900 degC - 20 degC) * 2 m / 3 m -> degF",
        "x = 250 kJ / (1 kg * 4.2 [kJ/(kg*K)]) -> degC",
        "x = 355 MPa / (200 GPa * 1.2e-5 [1/degC]) -> degC",
        "x = 20 degC + 15 K",
        "x = 77 K -> degC",
        "check 77 K <= -150 degC",
        "check 20 K <= 25 delta_degC",
    ],
    "signs": [
        "check max(M, 0) <= M_R",
        "check abs(M) <= 6 * M_R",
        "check -6 * M_R <= v <= M_R",
        "check v <= M_R and v >= -600 kN*m",
        "check v <= M_R\ncheck -min(v) <= 6 * M_R",
        "check v >= -6 * M_R\ncheck v <= M_R",
        "check M < 0 or M <= M_R",
        "check (v <= M_R if v > 0 else -v <= 6 * M_R)",
        "check M_R - M >= 0",
        "check M <= 0",
        "check max(M / M_R, 0) <= 1",
        "check 1 + 0.1 * M / M_R <= 1.2",
        "gwl = -3.5 m\ncheck gwl <= 0.3 m",
        "check max(M, 2 * M) <= M_R\ncheck min(M, 2 * M) >= -20 * M_R",
        "check M / 10 <= M_R",
        "check -40 degC <= 30 degC",
        "x = 1 if M <= M_R else 2",
    ],
    "counts": [
        "y = max(c(x) for x = 0 .. 1 by 1)",
        "y = max(c(x) for x = 0 .. 1 by 0.1)",
        "y = max(c(n) for n = 0 .. 3)",
        "y = max(c(mode) for mode = 1 .. 3)",
        "y = max(x^2 for x = 1 .. 3)",
        "y = max(v[x + 1] for x = 0 .. 1)",
        "y = integral(c(x) for x = 0.0 .. 1.0)",
        "y = 0.5 .. 2.5 by 1",
    ],
    "powers": [
        "x = P / 1200 mm^2",
        "x = 1.5 * P / (2 * 314 mm^2)",
        "x = 1.5 * q * 45 m^2",
        "x = 0.45 * f_y * 1200 mm^2 / 1.15",
        "x = f_y * 500 cm^3",
        "x = M / (f_y * 500 cm^3)",
        "x = P * 3 m / (E * 1200 mm^2)",
        "x = gamma * 2 m^3",
        "x = gamma * 0.15 m^2",
        "x = M / 500 cm^3",
        "x = M * 0.1 m / 8e7 mm^4",
        "x = 12 * E * 8e7 mm^4 / (3 m)^3",
        "x = 4 * 314 mm^2",
        "x = 0.3 [W/(m^2*K)] * 120 m^2 * 20 K",
        "x = gamma * 0.2 m * 120 m^2",
        "x = 120 m^2 * 2.7 m",
        "x = 500 m^3 / (20 liter/s)",
        "x = sqrt(8356 cm^4 / 53.8 cm^2)",
        "x = 2 * 78.5 mm^2 / 200 mm",
        "x = 1257 mm^2 * f_y / (0.85 * 30 MPa * 300 mm)",
        "x = 157 * 1 in^3",
        "x = 40 W/m^2 * 12 m^2",
        "x = q * (4 m)^2 / 8 + q * (4 m^2) / 8",
        "f(y) = y * 45 m^2\nx = f(q)",
    ],
}
FILES = {"0100-up.md": page_of("y = 0.7 * 10 rad/s")}


@pytest.mark.parametrize(("kind", "words", "calc"), [(*key, calc) for key, calcs in DOUBTED.items() for calc in calcs])
def test_doubt_is_warned_of(kind, words, calc):
    text = f"{NAMES[kind]}\n{calc}"
    assert_warned(run(text, files=FILES), text.count("\n") + 1, words)


@pytest.mark.parametrize(("kind", "calc"), [(kind, calc) for kind, calcs in QUIET.items() for calc in calcs])
def test_right_calc_is_quiet(kind, calc):
    assert run(f"{NAMES[kind]}\n{calc}").json["diagnostics"] == []


def test_a_negative_demand_in_a_schedule_names_its_row():
    calc = 'mark = ["B1", "B2"]\nM = [80, -500] kN*m\nschedule mark, M\ncheck M <= 100 kN*m\nend'
    assert_warned(run(calc), 4, "negative.*row B2")


def test_a_temperature_counted_from_absolute_zero():
    report = run(f"{NAMES['kelvins']}\nx = 0 K + p / (rho * R) -> degC")
    assert (report.value("x"), report["x"]["unit"]) == (pytest.approx(101325 / (1.204 * 287) - 273.15), "degC")


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("tan(pi / 4 + 30 deg / 2)^2", 3),
        ("30 deg - pi / 2", -60),
        ("y + 15 deg", 60),
        ("max(pi / 3, 20 deg)", 60),
        ("1 if 100 deg > pi / 2 else 0", 1),
        ("2*pi - 90 deg -> rad", 1.5 * pi),
    ],
)
def test_a_multiple_of_pi_beside_an_angle_is_in_radians(formula, value):
    report = run(f"y = pi / 4\nx = {formula}")
    assert (report.value("x"), report.warnings) == (pytest.approx(value), [])


@pytest.mark.parametrize("formula", ["0.5 * 180 / pi + 30 deg", "45 + pi / 4 - 30 deg", "(45 + pi) - 30 deg"])
def test_any_other_plain_number_beside_degrees_is_refused(formula):
    assert_refused(run(f"x = {formula}"), 1, "`deg` or `rad`")
