"""Holds calcs 0901 and 0902 against the same engineering done in plain floats, in kips, inches and seconds."""

import csv
from functools import cache
from math import hypot, pi, sqrt

import pytest

from support import ROOT, Report

CALCS = ROOT / "calcs"
E = 29_000


def buckling_stress(slenderness, strength):
    return strength * (0.658**slenderness**2 if slenderness <= 1.5 else 0.877 / slenderness**2)


def slenderness(length, radius, strength):
    return length / radius / pi * sqrt(strength / E)


def evaluation():
    forces = [550 * 3960 / 7480, 550 * 3520 / 7480]
    axial = 13.3 * buckling_stress(slenderness(264, 2.01, 36), 36)
    bending = 195 * 12 / (2 * 54.9 * 45) + 188 * 12 / (2 * 20.3 * 45)
    span, hole = 300 - 10.1, 15 / 16
    hinging = 2 * 61.5 * 45 / span
    flanges = [  # Z, d, t_f and b_f, as the source tabulates them.
        (61.5, 14.1, 0.515, 6.77),
        (105, 16.43, 0.715, 7.12),
        (33.2, 13.74, 0.335, 5),
        (47.3, 13.84, 0.385, 6.73),
        (33.2, 13.74, 0.335, 5),
        (40.2, 13.91, 0.42, 5.025),
        (24.7, 12.16, 0.35, 4),
        (29.3, 12.31, 0.425, 4.03),
    ]
    return {
        "T": (0.035 * 22**0.75, "s"),
        "V": (550, "kip"),
        "F_x": (forces, "kip"),
        "M_t": (550 * 3.75, "kip*ft"),
        "M_t_src": (1425, "kip*ft"),
        "Q_G1": ([1344.5, 2425, 537.7, 808.5, 421.6, 710, 184.7, 237.4], "plf"),
        "m_b": ([3, 3, 3, 3 - (6.73 / 0.77 * sqrt(45) - 52) / 43, 3, 3, 3, 3], ""),
        "M_CEx_beam": (124.5 - 4.06 * 8.2, "kip*ft"),
        "P_CL": (axial, "kip"),
        "P_CL_src": (13.3 * 15, "kip"),
        "DCR_column": (140 / axial + 8 / 9 * bending, ""),
        "F_px": ([forces[0] / 1.1, 320], "kip"),
        "v_u": ([forces[0] / 1.1 / 3 / 0.075, 80 / 0.075], "plf"),
        "v_CL": ([1260, 2250], "plf"),
        "f_flange": ([z * 45 / (d - t) / (t * b) for z, d, t, b in flanges], "ksi"),
        "V_tab": (hinging + 1.18 * span / 24, "kip"),
        "V_u": (hinging + 1.3445 * span / 24, "kip"),
        "R_bolt": (57.6, "kip"),
        "R_n": (
            [
                28.8 / hypot(1 / 2, 1.5 / 3),  # Each bolt takes half the shear, and the moment as a couple.
                2.4 * 0.875 * 0.31 * 58 * 2,
                0.6 * 0.375 * 6 * 36,
                0.6 * 0.375 * (6 - 2 * hole) * 58,
                36 * 0.707 * 5 / 16 * 12,
                0.375 * (0.6 * 36 * 4.5 + 58 * (1.5 - hole / 2)),
            ],
            "kip",
        ),
    }


def rehabilitation():
    length = hypot(300, 132)
    lower, upper = (buckling_stress(slenderness(0.67 * length, r, 46), 50.6) for r in (1.88, 1.51))
    force, shortening, stretch = 4.3 * lower, lower * length / E, 50.6 * length / E
    first, second = 180 * 0.37 + 320 * 0.18, 180 * 0.37**2 + 320 * 0.18**2
    participation = 0.37 * first / second
    remaining = [1.18 * (1 - axial / 598.5) for axial in (101, 107)]
    return {
        "C_ux": ([0.36, 0.64], ""),
        "alpha_1": (100 * first**2 / second / 500, "%"),
        "Q_CE": (force, "kip"),
        "Q_CE2": (3.17 * upper, "kip"),
        "Delta_1": (
            [shortening * x for x in (-10, -10, -1, -1, -1, 0)] + [stretch * x for x in (0, 1, 12, 12, 12, 12)],
            "in",
        ),
        "Q_1": (
            [force * y for y in (0, -0.4, -0.4, -1, -1, 0)] + [217.58 * y for y in (0, 1, 1, 0.8, 0.8, 0)],
            "kip",
        ),
        "Delta_IO": ([0.8 * shortening, 0.8 * upper * length / E], "in"),
        "Delta_ye": (
            [buckling_stress(slenderness(0.67 * length, r, 50.6), 50.6) * length / E for r in (1.88, 1.51)],
            "in",
        ),
        "theta_y": (47.3 * 45 * 300 / (6 * E * 291), "rad"),
        "theta_yx": (2470.5 * 132 / (6 * E * 248) * (1 - 101 / 598.5), "rad"),
        "M_CEx": (remaining[0] * 2470.5, "kip*in"),
        "C_0": (participation, ""),
        "R": (500 / 920 / participation, ""),
        "C_1": (1, ""),
        "delta_t": (participation * (0.17 / 2 / pi) ** 2 * 9.80665 / 0.0254, "in"),
        "M_el": ([1965.6, 3319.2, 1512, 1044, 1270.8, 766.8, 914.4], "kip*in"),
        "DCR": ([(400 / 2470.5 + 48 / 913.5) / remaining[0], (492 / 2470.5 + 42 / 913.5) / remaining[1]], ""),
        "L_weld": (force / (42 * 0.707 * 3 / 16), "in"),
        "L_H": (force * 300 / length / (42 * 0.707 * 5 / 16), "in"),
        "L_V": (force * 132 / length / (42 * 0.707 * 5 / 16), "in"),
        "P_y": (141.75, "kip"),
        "P_cr": (2.835 * buckling_stress(slenderness(1.2 * 5.44, 0.375 / sqrt(12), 50), 50), "kip"),
    }


VALUES = {"0901": evaluation(), "0902": rehabilitation()}
FINDINGS = {
    "0901": (
        6,
        ["Bending of beam 1A–1B", "Axial force and bending of column 2C", "Roof deck at the lower allowable shear"],
    ),
    "0902": (9, ["Brace shortening with the expected stress throughout"]),
}


@cache
def report(calc, *overrides):
    (file,) = CALCS.glob(f"{calc}-*.md")
    return Report(file, *(flag for override in overrides for flag in ("--set", override)))


@pytest.mark.parametrize(("calc", "name"), [(calc, name) for calc in VALUES for name in VALUES[calc]])
def test_value(calc, name):
    value, unit = VALUES[calc][name]
    assert report(calc)[name]["unit"] == unit
    assert report(calc).value(name) == pytest.approx(value)


@pytest.mark.parametrize("calc", FINDINGS)
def test_only_the_findings_are_ng(calc):
    count, findings = FINDINGS[calc]
    assert report(calc).json["diagnostics"] == []
    assert len(report(calc).checks) == count
    assert [check["description"] for check in report(calc).checks if not check["passed"]] == findings


def test_the_roof_weight_reaches_the_target_displacement():
    heavier = report("0902", "0901:w_x = [320, 320] kip")
    assert heavier.value("C_0") == pytest.approx(0.37 * (0.37 + 0.18) / (0.37**2 + 0.18**2))


@pytest.mark.parametrize(
    ("override", "scope"),
    [("phi = [0.37, 0.05]", "The first mode must hold enough"), ("F_yb = 5000 ksi", "The walls must be stocky enough")],
)
def test_the_procedure_refuses_what_it_does_not_cover(override, scope):
    assert scope in report("0902", override).errors[0]["message"]


def test_a_flexible_building_is_displaced_as_if_it_were_elastic():
    assert report("0902", "V_y = 200 kip", "T_i = 0.7 s").value("C_1") == 1


def test_a_weak_building_is_displaced_further():
    ratio = 500 / 200 / VALUES["0902"]["C_0"][0]
    factor = (1 + (ratio - 1) * 0.6 / 0.17) / ratio
    assert report("0902", "V_y = 200 kip").value("delta_t") == pytest.approx(factor * VALUES["0902"]["delta_t"][0])


def test_the_section_properties_agree_with_each_other():
    with (CALCS / "data" / "two-story-shapes.csv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    assert len(rows) == 8
    for name, *cells in rows:
        d, b_f, t_f, t_w, area, i_x, s_x, _, z_y, r_x, r_y = map(float, cells)
        web = d - 2 * t_f
        assert area * 3.403 == pytest.approx(float(name.partition("x")[2]), rel=0.02), name  # Pounds per foot.
        assert area == pytest.approx(2 * b_f * t_f + web * t_w, rel=0.03), name
        assert (s_x, r_x) == pytest.approx((2 * i_x / d, sqrt(i_x / area)), rel=0.005), name
        assert z_y == pytest.approx(t_f * b_f**2 / 2 + web * t_w**2 / 4, rel=0.01), name
        assert r_y == pytest.approx(sqrt(t_f * b_f**3 / 6 / area), rel=0.01), name
