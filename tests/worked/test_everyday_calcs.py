"""Holds calcs 1001, 1002 and 1005, at their own inputs and at others, against statics, plain floats and SciPy."""

import csv
import math
from functools import cache

import numpy as np
import pytest
from scipy import integrate, optimize, signal

import calcbook
from support import ROOT

CALCS = ROOT / "calcs"
FOOTING, COLUMN, PULSE = "1001-pad-footing.md", "1002-steel-column.md", "1005-pulse-response.md"


def load(name, **inputs):
    calc = calcbook.load(CALCS / name, inputs)
    assert not calc.warnings
    return calc


def verdicts(calc):
    return {check.description: check.passed for check in calc.checks}


def contact(length, width, force, moment):
    """The toe's pressure and the length in contact of a rigid base on springs that cannot pull, from equilibrium."""
    x = np.linspace(0, length, 20_001)

    def springs(tilt):
        return np.maximum(1 - tilt * x, 0)

    def unbalanced(tilt):
        return integrate.trapezoid(springs(tilt) * (length / 2 - x - abs(moment) / force), x)

    tilt = optimize.brentq(unbalanced, -0.01, 100)
    return force / width / integrate.trapezoid(springs(tilt), x), 1 / max(tilt, 1 / length)


@pytest.mark.parametrize(
    ("length", "width", "force", "moment"),
    [
        (2.4, 2, 600, 330),
        (2.4, 2, 600, -330),
        (2.4, 2, 600, 0),
        (2.4, 2, 600, 240),  # On the edge of the middle third.
        (3, 1.2, 1100, -200),
        (2.4, 2, 200, 130),
        (2.4, 2, 600, 650),
    ],
)
def test_the_soil_balances_the_footing(length, width, force, moment):
    calc = load(FOOTING, B=f"{length} m", W=f"{width} m", N=f"{force} kN", M=f"{moment} kN*m")
    pressure, touching = contact(length, width, force, moment)
    assert calc.magnitude("q_max", "kPa") == pytest.approx(pressure, rel=1e-5)
    assert calc.magnitude("L_c", "m") == pytest.approx(touching, rel=1e-5)
    assert verdicts(calc) == {"Bearing pressure": pressure <= 350, "Length in contact": touching >= 0.75 * length}
    heel = calc.functions["q"](f"{length} m").m_as("kPa")
    assert heel == pytest.approx(max(2 * force / (length * width) - pressure, 0), abs=0.01)


@pytest.mark.parametrize("moment", [720, -900])
def test_a_footing_that_overturns_is_ng_and_has_no_pressure(moment):
    calc = load(FOOTING, M=f"{moment} kN*m")
    assert verdicts(calc) == {"The footing overturns": False}
    assert "q_max" not in calc.values
    assert "longer or heavier" in calc.to_html()


@cache
def shapes():
    """Each shape's weight, A, d, b_f, t_w, t_f, k and r_y, in pounds a foot and inches."""
    with (CALCS / "data" / "column-shapes.csv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    return {name: [float(cell) for cell in cells] for name, *cells in rows}


def strength(shape, feet, yield_stress):
    """In kips, by AISC 360-22 §E3 and §E7, written with the slenderness parameters of the column and its web."""
    _, area, depth, _, web, _, fillet, radius = shapes()[shape]
    column = 12 * feet / radius / math.pi * math.sqrt(yield_stress / 29_000)
    stress = yield_stress * (0.658**column**2 if column <= 1.5 else 0.877 / column**2)
    height = depth - 2 * fillet
    plate = height / web * math.sqrt(stress / 29_000) / (1.49 * 1.31)
    share = min((plate - 0.18) / plate**2, 1) if plate > 1 / 1.31 else 1
    return 0.9 * stress * (area - (1 - share) * height * web)


@pytest.mark.parametrize(
    ("force", "feet", "yield_stress", "step"),
    [
        (640, 15, 50, "A_e"),
        (1000, 12, 36, "A_e"),
        (150, 32, 50, "A_e"),  # Elastic buckling.
        (10, 36, 50, "A_e"),  # The limit on slenderness governs.
        (535, 4, 50, "h_e"),  # The W14x43, whose web is slender.
        (1900, 10, 90, "A_e"),  # The W14x90 would do, but for its flanges.
    ],
)
def test_the_column_is_the_lightest_that_passes(force, feet, yield_stress, step):
    calc = load(COLUMN, P_u=f"{force} kip", L_c=f"{feet} ft", F_y=f"{yield_stress} ksi")
    passing = [
        name
        for name, (_, _, _, b_f, _, t_f, _, r_y) in shapes().items()
        if strength(name, feet, yield_stress) >= force
        and 12 * feet <= 200 * r_y
        and b_f / t_f <= 1.12 * math.sqrt(29_000 / yield_stress)
    ]
    lightest = min(passing, key=lambda name: shapes()[name][0])
    assert calc["section"]["shape"] == lightest
    assert calc.magnitude("phiP_n", "kip") == pytest.approx(strength(lightest, feet, yield_stress))
    assert verdicts(calc) == {"Slenderness": True, "Compression": True}
    assert step in calc.values


@pytest.mark.parametrize(
    ("inputs", "failing"), [({"P_u": "2000 kip"}, "Compression"), ({"P_u": "10 kip", "L_c": "70 ft"}, "Slenderness")]
)
def test_no_shape_is_adequate(inputs, failing):
    calc = load(COLUMN, **inputs)
    assert [name for name, passed in verdicts(calc).items() if not passed] == [failing]
    assert "None of the shapes is adequate" in calc.to_html()


def test_the_properties_of_each_shape_agree_with_each_other():
    assert len(shapes()) == 34
    for name, (weight, area, d, b_f, t_w, t_f, k, r_y) in shapes().items():
        assert weight == float(name.partition("x")[2])
        assert area * 3.403 == pytest.approx(weight, rel=0.015), name
        assert area == pytest.approx(2 * b_f * t_f + (d - 2 * t_f) * t_w + (4 - math.pi) * (k - t_f) ** 2, rel=0.01)
        assert r_y == pytest.approx(math.sqrt(t_f * b_f**3 / 6 / area), rel=0.01), name


def half_sine(times, force, duration):
    return np.where(times < duration, force * np.sin(np.pi * times / duration), 0)


@pytest.mark.parametrize(
    ("mass", "stiffness", "damping", "force", "duration", "step", "count"),
    [
        (2000, 800e3, 4e3, 10e3, 0.2, 0.005, 80),
        (2000, 800e3, 4e3, -14e3, 0.2, 0.01, 36),  # A negative peak, at the longest step and the shortest record.
        (2000, 800e3, 0, 10e3, math.pi / 20, 0.0075, 45),  # Undamped resonance.
        (2000, 800e3, 4e3, 10e3, 0.05, 0.0025, 85),  # The peak comes after the pulse.
        (500, 50e3, 8e3, 1e3, 1.5, 0.03, 70),  # A slow pulse, heavily damped.
    ],
)
def test_the_response_to_a_pulse(mass, stiffness, damping, force, duration, step, count):
    system = {"M": f"{mass} kg", "k": f"{stiffness} N/m", "c": f"{damping} N*s/m"}
    calc = load(PULSE, **system, p_0=f"{force} N", t_d=f"{duration} s", Δt=f"{step} s", n=count)

    # Average acceleration is the bilinear transform of the system's transfer function.
    digital = signal.bilinear([1], [mass, damping, stiffness], fs=1 / step)
    history = signal.lfilter(*digital, half_sine(step * np.arange(1, count + 1), force, duration))
    assert calc.magnitude("u", "m") == pytest.approx(history, abs=1e-10)
    assert calc.magnitude("u_max", "m") == pytest.approx(max(abs(history)))
    assert verdicts(calc) == {"Displacement": max(abs(history)) <= 0.025}

    # The page promises 2% of the true peak, however long the motion goes on.
    times = np.linspace(0, 3 * count * step, 3001)
    _, exact, _ = signal.lsim(([1], [mass, damping, stiffness]), half_sine(times, force, duration), times)
    assert calc.magnitude("u_max", "m") == pytest.approx(max(abs(exact)), rel=0.02)


@pytest.mark.parametrize(
    ("name", "inputs", "scope"),
    [
        (FOOTING, {"N": "-600 kN"}, "The load must press on the soil"),
        (FOOTING, {"W": "-2 m"}, "The footing must have a size"),
        (COLUMN, {"P_u": "-640 kip"}, "The member must be in compression"),
        (PULSE, {"Δt": "0.02 s", "n": 20}, "The step must be short enough"),
        (PULSE, {"t_d": "0.02 s", "n": 40}, "The step must be short enough"),
        (PULSE, {"t_d": "6 s", "n": 20}, "The record must hold the peak"),
        (PULSE, {"c": "-4 kN*s/m", "n": 80}, "The system must vibrate"),
        (PULSE, {"c": "90 kN*s/m", "n": 80}, "The system must vibrate"),
    ],
)
def test_inputs_outside_the_scope_are_refused(name, inputs, scope):
    with pytest.raises(calcbook.CalcbookError) as caught:
        load(name, **inputs)
    assert scope in caught.value.diagnostics[0].message
