"""Units that give way to variables, in data files, in a project's own units and in print."""

import pytest

from calcbook.config.plugin_options import settings_from_config
from calcbook.notation.linear import linear
from calcbook.notation.printer import symbolic
from calcbook.notation.text import value_text
from calcbook.project.project import Project
from support import assert_refused, assert_warned, page_of, run
from support.regional import report


def column(header, formula="sum(t.q)"):
    return run(f't = read("t.csv")\nx = {formula}', files={"t.csv": f"mark,{header}\na,2\nb,4\n"})


@pytest.mark.parametrize(
    ("unit", "shown", "value"),
    [
        ("daN", "N", 60),
        ("‰", "%", 0.6),
        ("kΩ", "ohm", 6000),
        ("mH₂O", "kPa", 6 * 9.80665),
        ("L/s", "m^3/hr", 21.6),
        ("km/h", "m/min", 100),
        ("mg/L", "gram/m^3", 6),
        ("g/cm^3", "kg/m^3", 6000),
        ("g", "m/s^2", 6 * 9.80665),
    ],
)
def test_unit_in_a_header(unit, shown, value):
    found = column(f"q ({unit})", f"sum(t.q) -> {shown}")
    assert (found.value("x"), found.warnings) == (pytest.approx(value), [])


@pytest.mark.parametrize(
    ("unit", "words"), [("h", "`hr`"), ("L/d", "`liter`"), ("kN/L", "`liter`"), ("bar(g)", "gauge"), ("deg C", "degC")]
)
def test_what_may_be_no_unit_is_refused(unit, words):
    assert_refused(column(f"q ({unit})"), 2, words)


def test_gravity_over_an_area_is_warned_of_in_a_column_that_is_used():
    assert_warned(column("q (g/m^2)"), 1, "column `q`.*gram/m")
    assert not column("q (g/m^2)", "t.mark").warnings


@pytest.mark.parametrize(
    ("text", "formula", "value", "unit"),
    [
        ("mark,q ‰\na,2\n", "t.q", [2], ""),
        ("mark,q (cal) (kPa)\na,2\n", "t.q_cal", [2], "kPa"),
        ("mark,q (var)\na,low\n", "t.q", ["low"], ""),
        (",daN,\nmark,p,q\na,1,2\n", "t.q", [2], ""),
        ("mark,q\na,cal\nb,2\nc,3\n", "t.mark", ["a", "b", "c"], ""),
    ],
)
def test_only_a_core_word_is_evidence_of_the_layout(text, formula, value, unit):
    x = run(f't = read("t.csv")\nx = {formula}', files={"t.csv": text})["x"]
    assert (x["value"], x["unit"]) == (value, unit)


def test_an_own_unit_takes_the_place_of_a_built_in_one(tmp_path):
    own = {"own_units": {"kcal": "4.184 kJ", "Therm": "105 MJ", "mohm": "2 ohm", "tf": "10 kN"}}
    found = report(tmp_path, "x = 1 kcal -> J\ny = 1 Therm -> MJ\nz = 1 tf -> kN", **own)
    assert [found.value(name) for name in "xyz"] == pytest.approx([4184, 105, 10])
    assert "not a unit" in report(tmp_path, "x = 1 therm", **own).error["text"]
    assert "not a unit" in report(tmp_path, "x = 1 mΩ", **own).error["text"]
    assert "both a unit and a variable" in report(tmp_path, "kcal = 2\nx = 1 J/kcal", **own).error["text"]


def formulas(tmp_path, statements):
    page = tmp_path / "0900-case.md"
    page.write_text(page_of(statements), "utf-8")
    calc = Project(settings_from_config(tmp_path / "mkdocs.yml", tmp_path, {}, {})).calc(page)
    return [record.working.symbolic for record in calc.records]


def test_a_variable_prints_as_a_divisor(tmp_path):
    as_unit, _, as_division = formulas(tmp_path, "x = 8 kN/mol\nmol = 4\ny = 8 kN/mol")
    assert (linear(as_unit), linear(as_division)) == ("8 kN/mol", "8 kN / mol")
    assert ("mfrac" in symbolic(as_unit).markup, "mfrac" in symbolic(as_division).markup) == (False, True)


def test_units_print_as_their_symbols(tmp_path):
    typed = ["3.5 permille", "2 inH2O", "4 Mohm", "5 mg/L", "2 g/cm^3", "1 mPa*s", "45º 23' 46\""]
    printed = map(value_text, formulas(tmp_path, "\n".join(f"x = {each}" for each in typed)))
    assert [each.replace("\xa0", " ") for each in printed] == [
        *("3.5 ‰", "2 inH₂O", "4 MΩ", "5 mg/L", "2 gram/cm³", "1 mPa·s", "45°23′46″")
    ]
