"""The option `choices` of an input."""

import pytest

import calcbook
from support import assert_refused, command, page_of, run, write_files
from support.calcs import run_calc
from support.repositories import commit, edit
from support.sites import project

EXPOSURE = 'exposure = "C" | choices=["B", "C", "D"]  # Exposure'
BARS = "d = 20 mm | choices=[16, 20, 25] mm also=in"


@pytest.mark.parametrize(
    ("line", "value", "choices"),
    [
        (EXPOSURE, "C", {"value": ["B", "C", "D"], "unit": ""}),
        ("x = 2 cm | choices=[16, 20] mm label=bar", 2, {"value": [16, 20], "unit": "mm"}),
        ("x = [3, -1, 3] | choices=[-1, 3]", [3, -1, 3], {"value": [-1, 3], "unit": ""}),
        ("x = 36 in | choices=[3', 4'-6\"]", 36, {"value": [3, 4.5], "unit": "ft"}),
        ("x = 68 degF | choices=[-5, 20] degC", 68, {"value": [-5, 20], "unit": "degC"}),
        ('x = 2 | choices=["roof", 2]', 2, {"value": ["roof", 2], "unit": ""}),
        ("h = 3 m\nx = 25 m/s | choices=[90, 120] km/h", 25, {"value": [90, 120], "unit": "km/hr"}),
    ],
)
def test_json_has_them(line, value, choices):
    entry = list(run(line).json["values"].values())[-1]
    assert (entry["value"], entry["choices"]) == (value, choices)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('x = "c" | choices=["B", "C"]', r'cannot be "c".*\["B", "C"\]'),
        ("x = [16, 17] mm | choices=[16, 20] mm", r"cannot be 17 mm.*\[16, 20\] mm"),
        ("x = 16 | choices=[16, 20] mm", "cannot be 16:"),
        ("x = 16 mm | choices=[16 mm, 2 kN]", "cannot list"),
        ("x = 2 * 8 | choices=[16]", "typed input"),
        ("f(x) = x | choices=[16]", "typed input"),
        ("check 1 < 2 | choices=[16]", "typed input"),
        ("x = 1 | choices=[1, pi]", "no names or formulas"),
        ("x = 1 | choices=[[1, 2]]", "no names or formulas"),
        ("x = 1 | choices=1, 2", "square brackets"),
    ],
)
def test_mistake_is_refused(line, words):
    assert_refused(run(line), 1, words)


def test_set_is_held_to_them():
    assert run(BARS, "--set", "d=2.5 cm").value("d") == pytest.approx(2.5)
    assert run('x = 2 | choices=["roof", 2]', "--set", 'x="roof"').value("x") == "roof"
    for given in ("d=22 mm", "d=20 kN", 'd="20"', "d=0"):
        assert_refused(run(BARS, "--set", given), 1, r"its choices are \[16, 20, 25\] mm")


def test_with_is_held_to_them():
    files = {"0100-wind.md": page_of(f'{EXPOSURE}\nk = 1 if exposure == "D" else 2')}
    assert run('from 0100 import k with exposure = "D"', files=files).value("k") == 1
    assert_refused(run('from 0100 import k with exposure = "E"', files=files), 1, '"B", "C", "D"')


def test_the_api_is_held_to_them(tmp_path):
    write_files(tmp_path, {"01-wind.md": page_of(EXPOSURE)})
    assert calcbook.load(tmp_path / "01-wind.md").with_inputs(exposure="B")["exposure"] == "B"
    with pytest.raises(calcbook.CalcbookError, match='"B", "C", "D"'):
        calcbook.load(tmp_path / "01-wind.md").with_inputs(exposure="E")


def test_they_are_printed_beside_the_input(tmp_path):
    markup = run_calc(tmp_path, f"{EXPOSURE}\n{BARS}\nn = 1 | choices={list(range(20))}").markup
    for words in ("Exposure (one of B, C, D)", "One of 16, 20, 25\xa0mm", "One of 20 choices"):
        assert words in markup


def test_diff_sees_a_changed_list_of_choices_or_of_empirical_units(tmp_path):
    commit(project(tmp_path, {"1-wind.md": page_of(f"{EXPOSURE}\nk = sqrt(1 m) -> 1 | empirical=m")}), "A")
    edit(tmp_path / "calcs" / "1-wind.md", (', "D"]', "]"), ("empirical=m", "empirical=m,kN"))
    code, out, _ = command("diff", "A", tmp_path, "--exit-code")
    assert code == 1
    assert all(words in out for words in ('["B", "C", "D"]', '["B", "C"]', "m, kN"))
