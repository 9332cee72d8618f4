"""Values that conflict, are retyped, or are not described."""

import pytest

from support.audits import audited, found

LINK = "from 01 import z\n"
# V is 2947.26 kip, which is 13110.07 kN; C is 0.23333.
UPSTREAM = """
    z = 1
    F2_y = 42 ksi          # Yield stress of round HSS
    h = 12 ft              # Story height
    t = 0.375 in           # Plate thickness
    k = 1.25               # Stiffness ratio
    C = 1.4 / 6            # Response coefficient
    V = 2 * 1473.63 kip    # Base shear
    F = [412.7, 96.3] kip  # Story forces
    H = [12, 12, 14] ft    # Heights
    T = -17.8 degC         # Lowest temperature
    s = 151 in             # Spacing
    """


@pytest.mark.parametrize(
    ("statement", "text"),
    [
        ("P = 2947 kip", "2947 kip"),
        ("P = 2950 kip", "2950 kip"),
        ("P = -2947.3 kip", "-2947.3 kip"),
        ("P = 13.11 MN", "13.11 MN"),
        ("P = 0.233 * 5 kip", "0.233"),
        ("P = 23.3 %", "23.3 %"),
        ("P = 3.658 m", "3.658 m"),
        ("P = 12'-7\"", "12'-7\""),
        ("P = 412.7 kip", "412.7 kip"),
        ("P = [412.7, 96.3] kip", "[412.7, 96.3] kip"),
        ("P = [1, 2947] kip", "2947"),
        ("H = [12, 12, 14] ft", "[12, 12, 14] ft"),
        ("P = -17.8 degC", "-17.8 degC"),
        ("F_y = 42 ksi", "42 ksi"),
        ("sigma = 42 ksi  # Yield stress", "42 ksi"),
        ("h = 12 ft", "12 ft"),
        ("check 1 kip < 2947 kip", "2947 kip"),
    ],
)
def test_a_copy_of_an_upstream_value(statement, text):
    assert found("retyped", UPSTREAM, LINK + statement) == [f"2:2 {text}"]


@pytest.mark.parametrize(
    "statement",
    [
        "span = 12 ft  # Span",
        "b = 3/8 in\nc = 0.375 in",
        "P = 1.25 * 2 kip",
        "P = 3000 kip",
        "P = 2946 kip",
        "P = 2947 kN",
        "P = 2947.0 kip",
        "P = 96.3 kip",
        "P = 2^0.233",
        "n = 1",
        "from 01 import V\ncheck V <= 2950 kip",
        "from 01 import V\nV_src = 2947 kip\ncheck abs(V_src / V - 1) < 1 %",
    ],
)
def test_chance_and_comparison_are_no_copy(statement):
    assert found("retyped", UPSTREAM, LINK + statement) == []


def test_a_copy_within_a_calc():
    assert found("retyped", "L = 14 ft\nM = 2 klf * (14 ft)^2 / 8") == ["1:2 14 ft"]
    assert found("retyped", "M = 2 klf * (13 ft)^2 / 9\nM_u = 37.56 kip*ft") == ["1:2 37.56 kip*ft"]
    assert found("retyped", "roof = 47.3 psf\nfloor = 47.3 psf") == []
    assert found("retyped", "M_u = 37.56 kip*ft\nM = 2 klf * (13 ft)^2 / 9") == []


def test_a_copy_that_took_the_place_of_the_import():
    assert found("retyped", UPSTREAM, "V = 2947 kip") == ["2:1 2947 kip"]
    assert found("retyped", UPSTREAM, "P = 2947 kip\nh = 12 ft") == []


def test_the_hint_says_how_to_take_the_value():
    findings = audited(UPSTREAM, LINK + "P = 412.7 kip")["findings"]
    (finding,) = [each for each in findings if each["kind"] == "retyped"]
    assert finding["message"] == "`412.7 kip` retypes `F[1]` of calc 01"
    assert "from 01 import F" in finding["hints"][1]


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("h = 13 ft", ["2:2 h"]),
        ("h = 13 ft\nh = 14 ft", ["2:2 h"]),
        ("from 01 import h\nh = 2 * h", ["2:3 h"]),
        ("from 01 import F2_y as F_y\nF_y = 50 ksi", ["2:3 F_y"]),
        ("from 01 import t as h", ["2:2 h"]),
        ("V = 2 * 5 kip  # Base shear", ["2:2 V"]),
        ("V = 5 kip  # Shear in a bolt", ["2:2 V"]),
        ("H = [12, 14] ft", ["2:2 H"]),
        ("h = 144 in", []),
        ("h = 5 kip", []),
        ("V = 2 * 5 kip  # Shear in a bolt", []),
        ("from 01 import h as h_story\nh = 13 ft", []),
        ("f(h) = 2 * h\nx = 1\nx = 2", []),
    ],
)
def test_conflicts(statements, expected):
    assert found("conflict", UPSTREAM, LINK + statements) == expected


def test_only_what_is_upstream_can_conflict():
    assert found("conflict", "z = 1", LINK + "L = 4 m", LINK + "L = 5 m", "z = 2") == []
    assert found("conflict", 'z = 1\nsite = "D"', LINK + "y = z", 'from 02 import y\nsite = "C"') == ["3:2 site"]


def test_a_conflict_shows_the_digits_that_differ():
    findings = audited("z = 1\nw = 2 * 5.00001 m", LINK + "w = 10 m")["findings"]
    assert "`w` is 10 m here, and 10.00002 m in calc 01" in [each["message"] for each in findings]


def test_a_template_holds_examples_but_its_defaults_can_conflict():
    template = "L = 2.34 m\nE = 200 GPa\nk = E * L"
    assert found("", template, "L = 3 m # L\nfrom 01 import k with L = L\ncheck k > 0", path="02-calc.md") == []
    assert found("conflict", template, "E = 70 GPa\nfrom 01 import k with L = 2.34 m") == ["2:2 E"]
    assert found("retyped", template, "from 01 import k with L = 2.34 m") == []


def test_undescribed_inputs():
    statements = """
        a = 1
        b = 2  # Width
        c = 3  # [Drawing S-2]
        b = 4
        d = a + 1
        t = read("t.csv")
        schedule t
        e = 5
        end
        """
    assert found("undescribed", statements, files={"t.csv": "mark,x\nA,1\nB,2\n"}) == ["1:1 a", "1:8 e"]
