"""Holds the worked calcs against values that were computed without Calcbook.

To cover another calc, add its values to `VALUES` and, if it has checks, its verdicts to `VERDICTS`.
"""

from functools import cache

import pytest

from support import ROOT, Report

CALCS = ROOT / "calcs"
OK, NG = True, False

# The shears of frame BF-2 over those of the published analysis, whose results are scaled by them.
SCALES = [257.093 / 257, 472.094 / 472, 635.495 / 635, 747.295 / 747, 807.829 / 808]
DRIFTS = [drift * scale for drift, scale in zip([0.50, 0.45, 0.47, 0.43, 0.35], SCALES, strict=True)]
BRACE_FORCE = 328 * SCALES[1]

# The right values to six digits, without intermediate rounding. A name ending in `_src` is a slip of the source.
VALUES = {
    "0001": {
        "dif": (2.4, "in"),
    },
    "0101": {
        "DL_1": (0.63816, "klf"),
        "LL_1": (0.128, "klf"),
        "omega_1": (0.76616, "klf"),
        "M_1": (18.7709, "kip*ft"),
    },
    "0201": {
        "a_1": (1017.88, "in^2"),
        "S_1": (23.6842, ""),
        "I_1": (81881.3, "in^4"),
        "E_c": (120.856, "ksi"),
        "kv_k": (11183.3, "kip/in"),
        "kv_R": (13273.8, "kip/in"),
        "P_e": (155771, "kip"),
    },
    "0401": {
        "roofwt": (74, "psf"),
        "floorwt": (76, "psf"),
    },
    "0402": {
        "S_MS": (2.1, ""),
        "S_M1": (1.395, ""),
        "S_DS": (1.4, ""),
        "S_D1": (0.93, ""),
        "T_a": (0.4419, "s"),
        "C_Smax": (0.350758, ""),
        "C_Smax_src": (12.6273, ""),
        "C_Smin": (0.0616, ""),
        "C_Emin": (0.0775, ""),
        "C_Emin_src": (0.116667, ""),
        "C_S": (0.233333, ""),
        "E_p": (1.84, "kip"),
        "E_m": (0.16, "kip"),
        "Em_p": (2.84, "kip"),
        "Em_m": (1.16, "kip"),
    },
    "0403": {
        "w_x": ([2530.18, 2623.74, 2623.74, 2623.74, 2638.3], "kip"),
        "totalStorywt": (13039.7, "kip"),
        "V_1": (3042.6, "kip"),
        "wxhx_sum": (492914, "kip*ft"),
        "F_x": ([968.314, 809.776, 615.43, 421.084, 227.996], "kip"),
        "V_x": ([968.314, 1778.09, 2393.52, 2814.6, 3042.6], "kip"),
        "SumR_i": (88875, "ft^2"),
        "V_xbf2": ([257.093, 472.094, 635.495, 747.295, 807.829], "kip"),
        "E1_B": (7.44, "kip"),
        "E2_M": (3.86, "kip"),
    },
    "0404": {
        "delta_x": ([5 * drift for drift in DRIFTS], "in"),
        "delta_x_src": ([4.2 * drift for drift in DRIFTS], "in"),
        "delta_Ax[1]": (2.88, "in"),
        "delta_Ax[5]": (3.36, "in"),
    },
    "0405": {
        "P_dc": (14.84 + BRACE_FORCE, "kip"),
        "P_dc_src": (11843 + BRACE_FORCE, "kip"),
        "P_dt": (4.96 - BRACE_FORCE, "kip"),
        "P_dt_src": (4960 - 2 * BRACE_FORCE, "kip"),
        "Kl_r": (60.8025, ""),
        "F_e": (77.4204, "ksi"),
        "F_cr": (33.4686, "ksi"),
        "phiP_c": (403.632, "kip"),
        "phiP_t": (506.52, "kip"),
    },
}

# Every check in page order. Each NG is a finding that the calc marks with `expect=fail`.
VERDICTS = {
    "0201": [
        ("Factored load against the Euler load", OK),
        ("Factored load against the buckling load", NG),
    ],
    "0404": [("Story drift", OK)],
    "0405": [
        ("Slenderness of the brace", OK),
        ("Slenderness of the wall", OK),
        ("Compression buckling", OK),
        ("Compression buckling under the published dead load", NG),
        ("Tension yielding", OK),
    ],
}


@cache
def report(calc, *overrides):
    (file,) = CALCS.glob(f"{calc}-*.md")
    return Report(file, *(flag for override in overrides for flag in ("--set", override)))


@pytest.mark.parametrize(("calc", "expression"), [(calc, each) for calc in VALUES for each in VALUES[calc]])
def test_value(calc, expression):
    value, unit = VALUES[calc][expression]
    name, *indexes = expression.replace("]", "").split("[")
    found = report(calc).value(name)
    for index in indexes:
        found = found[int(index) - 1]
    assert report(calc)[name]["unit"] == unit
    assert found == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize("calc", VALUES)
def test_no_errors_or_warnings(calc):
    assert report(calc).json["diagnostics"] == []


@pytest.mark.parametrize("calc", VALUES)
def test_checks_are_as_expected(calc):
    assert [(check["description"], check["passed"]) for check in report(calc).checks] == VERDICTS.get(calc, [])


def test_the_floor_beam_refuses_loads_that_another_combination_governs():
    assert "Eq. 16-2 must govern" in report("0101", "L_1 = 10 psf").errors[0]["message"]


def test_heavier_roofing_reaches_the_base_shear():
    # 2 psf more on 32,224 ft^2 is 64.448 kip, and C_S is 1.4 / 6.
    heavier = report("0403", "0401:dl_01 = 8 psf")
    assert heavier.value("V_1") - report("0403").value("V_1") == pytest.approx(15.037867)


def test_ground_motion_reaches_the_brace():
    # S_DS falls from 1.4 to 1.0, and the seismic force with it.
    assert report("0405", "0401:S_S = 1.5").value("P_dc") == pytest.approx(1.4 * 8 + 3 + BRACE_FORCE / 1.4, rel=1e-5)


def fourth_story_shear(roofing):
    """In kips, by ASCE 7-05 §12.8 with k = 1, from the building's data in pounds and feet."""
    floors = [32224 * load for load in (roofing + 68, 76, 76, 76, 76)]
    weights = [floor + 728 * 20 * wall for floor, wall in zip(floors, (10, 12, 12, 12, 13), strict=True)]
    moments = [weight * height for weight, height in zip(weights, (62, 50, 38, 26, 14), strict=True)]
    return 1.4 / 6 * sum(weights) * sum(moments[:2]) / sum(moments) / 1000


def test_heavy_roofing_fails_the_drift_and_the_brace():
    share = 1 / 4 + 0.1 * 1.25 * 105**2 / 88875  # One of four frames, with accidental torsion.
    growth = share * fourth_story_shear(200) / 472
    drift, brace = (report(calc, "0401:dl_01 = 200 psf") for calc in ("0404", "0405"))
    assert drift.value("delta_x")[1] == pytest.approx(5 * 0.45 * growth, rel=1e-5)
    assert brace.value("P_dc") == pytest.approx(1.48 * 8 + 0.5 * 6 + 328 * growth, rel=1e-5)
    verdicts = {check["description"]: check["passed"] for check in (*drift.checks, *brace.checks)}
    assert [verdicts[name] for name in ("Story drift", "Compression buckling", "Tension yielding")] == [NG, NG, NG]


def test_longer_period_bends_the_distribution():
    # T_a doubles to 0.8838 s: the upper limit 0.93 / (6 * 0.8838) governs, and k = 1 + 0.3838 / 2.
    flexible = report("0403", "0402:C_T = 0.04")
    assert flexible.value("k") == pytest.approx(1.1919, rel=1e-4)
    assert sum(flexible.value("F_x")) == pytest.approx(0.17538 * 13039.7, rel=1e-4)
