"""What turns on the values of a late row, pass or candidate is seen there, as it would be in the first."""

import pytest

from support import assert_refused, assert_warned, command, page_of, run, write_files

COLD = "T = [300, 300, 300, 300, 300, 300, 300, 300, 20, 300] K\nk = 1 .. 10\nschedule k, T\n"


def text_of(folder, statements):
    write_files(folder, {"0900-case.md": page_of(statements)})
    code, text, _ = command("text", folder / "0900-case.md")
    assert code == 0
    return text


@pytest.mark.parametrize("step", ["check T <= 400 K -> degC", "U = T * 1 | also=degC", "U = T -> degC"])
def test_kelvins_that_look_like_a_change_are_doubted(step):
    assert_warned(run(f"{COLD}{step}\nend"), 4, "20 K is taken as a temperature.*in row 9 ")


def test_a_table_among_the_steps_is_made_for_each_candidate():
    report = run("choose n from 1 .. 20\nv = [1, 2] * n\ntable v, 1 / (v - 9)\ncheck n > 15\nend")
    assert_refused(report, 3, "division by zero.*n = 9")


def test_a_vector_that_changes_its_dimension_is_refused_by_a_template():
    report = run(
        "k = 1 .. 12\nschedule k\nfrom t import y with a = ([1, 2] m)^(1 + floor(k / 10))\nend",
        files={"t.md": page_of("a = [1, 2] m\ny = len(a)")},
    )
    assert_refused(report, 3, "cannot set `a`, which is a length, to an area")


def test_a_pass_that_defines_no_value_shows_none_from_above(tmp_path):
    steps = "x = prev(x) + 1\nif x > 12\ny = 2 m * x\nend"
    text = text_of(tmp_path, f"y = 77 kN\niterate from x = 0 until x >= 13\n{steps}\nend")
    assert "77" not in text.partition("Passes")[2]
    assert "26" in text.partition("Passes")[2]


def test_a_column_takes_the_unit_that_fits_its_largest_row(tmp_path):
    text = text_of(tmp_path, 'k = 1 .. 12\nschedule k | row="2"\nV = 10^k * 1 N | fit_units\ntable V\nend')
    assert "kN" in text.partition("Table")[2]
