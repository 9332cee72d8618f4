"""Holds calcs 1003 and 1004, at their own inputs and at others, against NumPy and SciPy."""

import numpy as np
import pytest
from scipy.optimize import brentq

from support import ROOT, run_page
from support.fuzzing import long_run

COLUMN = {"d": [65, 300, 535], "A_s": [1960, 980, 1960], "f'_c": 30, "f_y": 420, "P_u": 1500}
UNITS = {"d": "mm", "A_s": "mm^2", "f'_c": "MPa", "f_y": "MPa", "P_u": "kN", "n": "", "e": "in", "theta": "deg"}


def report(calc, inputs):
    """Runs a calc with other inputs, and without its diagram, which takes most of the time."""
    (file,) = (ROOT / "calcs").glob(f"{calc}-*.md")
    page = file.read_text("utf-8")
    flags = [flag for name, value in inputs.items() for flag in ("--set", f"{name}={value} {UNITS[name]}")]
    found = run_page(page.partition("## Interaction diagram")[0], *flags)
    assert found.json["diagnostics"] == []
    return found


def column_strength(inputs):
    """Returns the greatest depth in mm that fits the load, and the design moment there in kN·m."""
    depths, areas, concrete, steel, load = (np.array(value) for value in (COLUMN | inputs).values())

    def strengths(depth):
        block = min(np.interp(concrete, [28, 56], [0.85, 0.65]) * depth, 600)
        strains = 0.003 * (1 - depths / depth)
        bars = areas * (np.clip(2e5 * strains, -steel, steel) - 0.85 * concrete * (depths < block))
        force = 0.85 * concrete * 400 * block
        factor = np.interp(-strains.min() - steel / 2e5, [0, 0.003], [0.65, 0.9])
        return factor * (force + bars.sum()) / 1e3, factor * (force * (300 - block / 2) + bars @ (300 - depths)) / 1e6

    top = next(depth for depth in np.arange(900, 0, -0.25) if strengths(depth)[0] < load)
    depth = brentq(lambda depth: strengths(depth)[0] - load, top, top + 0.25, xtol=1e-12)
    return depth, strengths(depth)[1]


COLUMNS = {
    "its own": {},
    "a load that fits on both sides of a layer": {"P_u": 2170},
    "a curve that folds back": {"d": [60, 540], "A_s": [6000, 800], "P_u": 3400},
    "five layers out of order": {"d": [540, 60, 180, 300, 420], "A_s": [1500] * 5, "f'_c": 60, "f_y": 500, "P_u": 7900},
}


@pytest.mark.parametrize("inputs", COLUMNS.values(), ids=COLUMNS)
def test_column(inputs):
    found = report("1003", inputs)
    assert (found.value("c_u"), found.value("phiM_n")) == pytest.approx(column_strength(inputs), rel=1e-8)


def test_a_column_that_cannot_carry_its_load_fails():
    assert [check["passed"] for check in report("1003", {"P_u": 4200}).checks] == [False, True, False]


def bolt_coefficient(n=6, e=6, theta=30):
    """Finds the centre one coordinate at a time, and takes the load from the moment about it."""
    heights, angle = 3 * (np.arange(n) - (n - 1) / 2), np.radians(theta)

    def forces(u, v):
        radii = np.hypot(u, heights + v)
        bolts = (1 - np.exp(-3.4 * radii / radii.max())) ** 0.55
        load = bolts @ radii / ((e + u) * np.cos(angle) + v * np.sin(angle))
        return load, bolts @ ((heights + v) / radii), bolts @ (u / radii)

    def level(u):
        return brentq(lambda v: np.arctan2(*forces(u, v)[1:]) - angle, -1e-3, 1e12, xtol=1e-14, maxiter=500)

    def excess(u):
        load, *parts = forces(u, level(u))
        return np.hypot(*parts) - load

    centre = brentq(excess, 1e-9, 1000 / e, xtol=1e-14, maxiter=500)
    return forces(centre, level(centre))[0]


EXTREME_BOLTS = [{"theta": 0, "n": 2, "e": 36}, {"theta": 88, "n": 3, "e": 0.5}]


@pytest.mark.parametrize("inputs", [{}, *(pytest.param(each, marks=long_run) for each in EXTREME_BOLTS)], ids=str)
def test_bolt_group(inputs):
    assert report("1004", inputs).value("C") == pytest.approx(bolt_coefficient(**inputs), rel=1e-8)


@pytest.mark.parametrize("inputs", [{"e": 0}, {"theta": 90}], ids=str)
def test_a_load_through_the_centroid_takes_every_bolt_to_its_limit(inputs):
    assert report("1004", inputs).value("C") == pytest.approx(6 * (1 - np.exp(-3.4)) ** 0.55)
