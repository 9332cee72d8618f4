"""Holds calcs 0800 to 0802 against the same procedures in plain floats, in kips, inches and seconds."""

import math
from functools import cache
from statistics import NormalDist

import pytest

import calcbook
from support import ROOT, Report

G = 9.80665 / 0.0254
WEIGHT, HEIGHT, BAY = 30, 144, 300
STIFFNESS = 2 * 3 * 29_000 * 82.8 / HEIGHT**3
APPROXIMATE_PERIOD = 0.028 * 12**0.8


@cache
def report(calc, *overrides):
    (file,) = (ROOT / "calcs").glob(f"{calc}-*.md")
    return Report(file, *(flag for override in overrides for flag in ("--set", override)))


def assert_values(found, expected):
    for name, (value, unit) in expected.items():
        assert (name, found.value(name), found[name]["unit"]) == (name, pytest.approx(value, rel=1e-6), unit)


def test_design_of_the_portal_frame():
    short, long = 1.166 * 2 / 3, 1.475 * 0.325 * 2 / 3
    period = math.tau * math.sqrt(WEIGHT / G / STIFFNESS)
    modal, shear = long / period / 8 * WEIGHT, 0.85 * short / 8 * WEIGHT
    drift, overturning = 5.5 * shear / STIFFNESS, shear * HEIGHT / BAY
    seismic, strength = overturning + 0.2 * short * 15, 2 * 55 * 23.2 / HEIGHT
    expected = {
        "k_f": (STIFFNESS, "kip/in"),
        "S_DS": (short, ""),
        "S_D1": (long, ""),
        "rho": (1, ""),
        "T_a": (APPROXIMATE_PERIOD, "s"),
        "T": (period, "s"),
        "k": (0.75 + period / 2, ""),
        "V_m": (modal, "kip"),
        "V_xm": (shear, "kip"),
        "c_elf_src": (shear / (modal**2 / WEIGHT), ""),
        "Delta": (drift, "in"),
        "theta": ((15 + overturning) / (STIFFNESS / 2 * HEIGHT), ""),
        "V_y": (strength, "kip"),
        "psi": ((15 + overturning) * 8 * drift / (strength * HEIGHT), ""),
        "P_u": ([21, 18, 18, 18, 18 + seismic, 13.5, 13.5 - seismic], "kip"),
        "P_min": (13.5 - seismic, "kip"),
        "P_min_src": (13.5, "kip"),
        "M_max": (shear * 3, "kip*ft"),
        "M_pinned": (shear * 6, "kip*ft"),
        "V_max": (shear / 2, "kip"),
    }
    assert_values(report("0801"), expected)
    assert [report("0801").value(name) for name in ("site", "SDC")] == ["C", "D"]


@pytest.mark.parametrize(("damping", "b_short", "b_long"), [(8, 1.18, 1.12), (5, 1, 1)])
@pytest.mark.parametrize(
    ("hazard", "short", "long"), [("A", 1.16 * 0.6563, 1.64 * 0.1683), ("B", 1.2 * 0.0432, 1.7 * 0.0092)]
)
def test_confidence_at_each_hazard(hazard, short, long, damping, b_short, b_long):
    corner = (long / b_long) / (short / b_short)
    c_1 = 1 + 0.5 * (corner - APPROXIMATE_PERIOD) / (0.8 * corner)
    expected = {f"C_1_{hazard}": (c_1, "")}
    for level, c_3, factor, capacity, beta in [("IO", 1, 0.94 * 1.5, 0.02, 0.2), ("CP", 1.2, 0.7 * 1.3, 0.09, 0.3)]:
        load = c_1 * c_3 * short / b_short * WEIGHT
        index = factor * load / STIFFNESS / (capacity * HEIGHT)
        median = math.exp(1.5 * beta**2)
        expected |= {
            f"V_{level}_{hazard}": (load, "kip"),
            f"Delta_{level}_{hazard}": (factor * load / STIFFNESS, "in"),
            f"lambda_{level}_{hazard}": (index, ""),
            f"CL_{level}_{hazard}": (100 * NormalDist(sigma=beta).cdf(math.log(median / index)), "%"),
        }
    assert_values(report("0801", f"zeta = {damping} %"), expected)


@pytest.mark.parametrize(
    ("period", "acceleration", "c_1"), [(0.05, 0.3 * (0.4 + 0.15 * 0.3 / 0.17), 1.5), (2, 0.085, 1)]
)
def test_the_template_off_the_plateau(period, acceleration, c_1):
    assert_values(report("0800", f"T = {period} s"), {"V_IO": (c_1 * acceleration * 40, "kip")})


def test_the_template_does_not_extrapolate_the_damping():
    assert len(report("0800", "zeta = 20 %").errors) == 2


def test_inelastic_spectra():
    period, ductility = 0.79, 2.8
    elastic = 1.355 / period
    displacement = elastic * G / (math.tau / period) ** 2
    phi = 1 + 1 / (period * (12 - ductility)) - 0.4 / period * math.exp(-2 * (math.log(period) - 0.2) ** 2)
    reductions = [1 + 1.8 / phi, ductility, ductility]
    expected = {
        "R_short": (math.sqrt(4.6), ""),
        "T_c": (1.355 / 2.35 * math.sqrt(4.6) / ductility, "s"),
        "A_1": (elastic / ductility, "g"),
        "D_1": (displacement, "in"),
        "c_F": (displacement / 3.78 / ductility, ""),
        "c_D": (displacement / 3.78, ""),
        "F": ([202, 471, 767], "kip"),
        "M": ([202 * 15 + 471 * 30 + 767 * 45, 471 * 15 + 767 * 30, 767 * 15], "kip*ft"),
        "drift_index": ([3.73 / 180, 4.97 / 180, 5.11 / 180], ""),
        "R_mu": (reductions, ""),
        "A_mu": ([elastic / each for each in reductions], "g"),
        "D_mu": ([displacement * ductility / each for each in reductions], "in"),
    }
    assert_values(report("0802"), expected)


def test_a_stiff_frame_is_on_the_plateau_and_outside_the_equal_displacement_rule():
    spectrum = calcbook.load(ROOT / "calcs" / "0802-inelastic-spectra.md").functions["A_i"]
    assert spectrum("0.3 s").m_as("gravity") == pytest.approx(2.35 / math.sqrt(4.6))
    assert "range of constant velocity" in report("0802", "T_1 = 0.3 s").errors[0]["message"]


def test_the_portal_frame_refuses_another_class_of_site():
    assert "must be of Class C" in report("0801", "v_s = 900 ft/s").errors[0]["message"]


@pytest.mark.parametrize(
    ("calc", "count", "failing"), [("0800", 2, []), ("0801", 10, ["Immediate Occupancy"]), ("0802", 1, [])]
)
def test_checks_and_diagnostics(calc, count, failing):
    found = report(calc)
    assert found.json["diagnostics"] == []
    assert len(found.checks) == count
    assert [each["description"] for each in found.checks if not each["passed"]] == failing
