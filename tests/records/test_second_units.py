"""A value shown again in the other system of units."""

from itertools import pairwise

import pytest

from support import command, page_of, run, write_files
from support.calcs import CalcRun
from support.pdfs import printed


@pytest.mark.parametrize(
    ("given", "system", "value", "unit"),
    [
        ("2 in", "si", 50.8, "mm"),
        ("10 ft", "si", 3.048, "m"),
        ("1 in^2", "si", 645.16, "mm^2"),
        ("36 ksi", "si", 248.211, "MPa"),
        ("100 psf", "si", 4.78803, "kPa"),
        ("1000 kip*in", "si", 112.985, "kN*m"),
        ("1 kip/in", "si", 175.127, "kN/m"),
        ("254 mm", "us", 10, "in"),
        ("3.048 m", "us", 10, "ft"),
        ("345 MPa", "us", 50.038, "ksi"),
    ],
)
def test_a_unit_keeps_its_scale_in_the_other_system(given, system, value, unit):
    shown = run(f"x = {given}\ny = x * 1 | units={system}")["y"]
    assert (shown["value"], shown["unit"]) == (pytest.approx(value, rel=1e-5), unit)


def print_calc(folder, statements):
    write_files(folder, {"0900-case.md": "---\ncalc: {also: si}\n---\n" + page_of(statements)})
    return printed(folder / "0900-case.md")


def test_none_turns_off_the_second_unit_of_the_page(tmp_path):
    text = print_calc(tmp_path, "a = 2 in\nb = 3 in | also=none").text
    assert "50.8" in text
    assert "76.2" not in text


def test_a_second_unit_is_headed_by_the_unit_alone_and_stays_beside_the_first(tmp_path):
    names = "ABCDEFGHJ"
    vectors = "".join(f"{name} = [1000, 2000] kip | show=none\n" for name in names)
    words = print_calc(tmp_path, f'{vectors}table ["one", "two"], {", ".join(names)}').words
    assert [sum(word.text == name for word in words) for name in names] == [1] * len(names)
    assert sum(word.text == "one" for word in words) > 1  # The table is printed in parts.
    cells = [word.text for word in words if word.text in ("1,000", "1000", "4,448", "one")]
    assert cells.count("4,448") == len(names)
    assert ("one", "4,448") not in set(pairwise(cells))


@pytest.mark.parametrize(
    ("live", "shown"),
    [
        ("V | digits=3", "12.3 kN"),
        ("V -> N | decimals=1", "12,345.7 N"),
        ("V | digits=3 also=kip", "12.3 kN (2.78 kip)"),
    ],
)
def test_a_live_value_takes_options(tmp_path, live, shown):
    page = CalcRun(tmp_path, page_of("V = 12.34567 kN") + f"\nIt is `= {live}` here.\n")
    assert f"Itis{shown}here.".replace(" ", "") in "".join(page.html.text.split())


def text_of(folder, page):
    write_files(folder, {"01-a.md": page})
    assert command("text", folder / "01-a.md", "-o", folder / "a.txt")[0] == 0
    return (folder / "a.txt").read_text("utf-8")


def test_kelvins_become_rankine_which_is_right_for_a_temperature_and_an_interval(tmp_path):
    assert "540 °R" in text_of(tmp_path, page_of("T = 300 K | also=us"))


def test_second_unit_of_a_page_takes_no_ratio_for_an_angle_and_no_rate_for_a_frequency(tmp_path):
    text = text_of(tmp_path, "```calc also=deg\na = 1 rad\nr = 2\ntable [2, 3] * r\n```\n")
    assert "57.30°" in text
    assert (text.count("°"), text.count("deg")) == (1, 0)
    assert "Hz" not in text_of(tmp_path, "```calc also=Hz\nomega = 5 rad/s\n```\n")
