"""A project's own units, and its display units."""

import pytest

from support import Report, run
from support.regional import calc_in, refusal, report, terminal

OWN = {"own_units": {"sack": "94 lb", "pallet": "40 sack", "gon": "0.9 deg", "course": "2 2/3 in", "dozen": "12"}}
METRIC = {"display_units": ["kN", "kN*m", "MPa", "mm"]}


@pytest.mark.parametrize(
    ("formula", "value", "unit"),
    [
        ("3 sack -> lb", 282, "lb"),
        ("1 pallet -> kip", 3.76, "kip"),
        ("470 lb -> sack", 5, "sack"),
        ("2 * 3 sack", 6, "sack"),
        ("2 sack * 3 ft", 564, "lb*ft"),
        ("6 sack/yd^3 * 2 yd^3 -> lb", 1128, "lb"),
        ("3 course -> in", 8, "in"),
        ("2 dozen + 1", 25, ""),
        ("sin(100 gon)", 1, ""),
        ("atan(1) -> gon", 50, "gon"),
    ],
)
def test_an_own_unit_computes(tmp_path, formula, value, unit):
    x = report(tmp_path, f"x = {formula}", **OWN)["x"]
    assert (x["value"], x["unit"]) == (pytest.approx(value), unit)


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        ("x = 1 sack + 1 m", "cannot add"),
        ("x = 50 - 10 gon", "deg"),
        ("x = 3 sacks", "`sack`"),
        ("sack = 90 lb\nx = 3 sack", "both a unit and a variable"),
    ],
)
def test_it_is_held_to_the_rules_of_units(tmp_path, statements, words):
    assert words in report(tmp_path, statements, **OWN).error["text"]


def test_it_works_in_data_code_programs_options_and_overrides(tmp_path):
    files = {
        "loads.csv": "item,P (sack)\na,2\nb,3\n",
        "f.py": "def pounds(force):\n    return force.to('lbf').magnitude\n",
        "p.py": "print({{ W -> sack }})",
    }
    statements = """
        t = read("loads.csv")
        W = sum(t.P) -> lb
        from "f.py" import pounds
        n = pounds(2 pallet)
        run job = "python", "p.py" using "p.py"
        back = read(job, "stdout")
        P = 1 lb
        Q = P -> lb
        V(x) = diff(3 sack/ft * x^2, x)
        V_1 = V(1 ft) -> lb
    """
    file = calc_in(tmp_path, statements, files, allow_code=True, also="sack", **OWN)
    found = Report(file, "--set", "P = 2 sack")
    assert [found.value(name) for name in ("W", "n", "Q", "V_1")] == pytest.approx([470, 7520, 188, 564])
    assert found.value("back") in (5, [5], [[5]])


def test_two_projects_in_one_process_keep_their_own(tmp_path):
    files = {"t.csv": "item,P (sack)\na,2\n", "f.py": "def same(x):\n    return x\n"}
    statements = 'from "f.py" import same\nt = read("t.csv")\nx = sum(t.P) + same(1 sack) -> lb'
    for size in (94, 50, 94):
        found = report(tmp_path, statements, files, allow_code=True, own_units={"sack": f"{size} lb"})
        assert found.value("x") == pytest.approx(3 * size)
    assert "not a unit" in run("x = 1 sack").error["text"]
    assert "sack" in run('t = read("t.csv")\nx = t.P', files=files).error["text"]


@pytest.mark.parametrize(
    ("name", "size", "words"),
    [
        ("kip", "1 kN", "a unit already"),
        ("kNm", "1 kN", "a unit already"),
        ("KN", "1 kN", "`kN` by case alone"),
        ("Bag", "1 kN", "`bag` by case alone"),
        ("ton", "2000 lb", "different units to different readers"),
        ("t", "1000 kg", "two or more letters"),
        ("ft5", "1 ft", "two or more letters"),
        ("by", "1 ft", "a word of the language"),
        ("sack", "94 pound_force", "not a unit"),
        ("sack", "2 sack", "not a unit"),
        ("sack", "2 * 47 lb", "one positive number"),
        ("sack", "-94 lb", "one positive number"),
        ("sack", "94 lb -> kN", "one positive number"),
        ("sack", "0 lb", "lies between"),
        ("sack", "1,5 kN", "comma"),
        ("sack", 12, "put it in quotes"),
        ("warm", "20 degC", "cannot be made from"),
        ("beat", "2 Hz", "cannot be made from"),
    ],
)
def test_a_bad_unit_is_refused_at_its_line(tmp_path, name, size, words):
    text, line = refusal(tmp_path, own_units={"bag": "25 kg", name: size})
    assert words in text
    assert line.startswith(f"{name}:")


def test_results_take_the_display_units_and_inputs_stay(tmp_path):
    statements = """
        P = 2000 N
        L = 3 m
        M = P * L
        f = P / (10 cm)^2
        d = L / 300
        e = L / 300 -> cm
        A_1 = L^2
        Q = 2 kW * 3 hr
        k = M / 2 rad -> N*m/rad
        k_2 = 2 * k
        u = 2 * 1 ft | units=us
        check P <= 2500 N
    """
    assert terminal(tmp_path, statements, **METRIC) == [
        *("P = 2,000 N", "L = 3 m", "M = 6 kN*m", "f = 0.2 MPa", "d = 10 mm", "e = 1 cm", "A_1 = 9 m^2"),
        *("Q = 6 kWh", "k = 3,000 N*m/rad", "k_2 = 6,000 N*m/rad", "u = 2 ft"),
        "OK: 2 kN <= 2.5 kN, utilisation 0.80",
    ]


def test_an_own_unit_can_be_a_display_unit(tmp_path):
    assert terminal(tmp_path, "x = 2 * 94 lb", display_units=["sack"], **OWN) == ["x = 2 sack"]


@pytest.mark.parametrize(
    ("units", "words"),
    [
        (["kN", "kip"], "measure the same"),
        (["%"], "cannot be a display unit"),
        (["Hz"], "cannot be a display unit"),
        (["degC"], "cannot be a display unit"),
        (["KN"], "`kN`"),
        ("kN", "a list of units"),
    ],
)
def test_bad_display_units_are_refused(tmp_path, units, words):
    text, line = refusal(tmp_path, display_units=units)
    assert (words in text, line.startswith("display_units")) == (True, True)
