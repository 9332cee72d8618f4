"""What is typed from the habits of spreadsheets and hand calcs is refused, with a hint that fits."""

import pytest

from calcbook.cli.main import main
from support import command, run, run_page

GIVEN = 'B = 2.4 m\nd = 440 mm\nP = 900 kN\nt = read("pads.csv")\n'
FILES = {"pads.csv": "mark,G_k (kN)\nF1,650\n"}


@pytest.mark.parametrize(
    ("slip", "hint", "mended"),
    [
        ("y = IF(B > d, 1, 2)", "a if condition else b", "y = 1 if B > d else 2"),
        ("y = if(B > d, 1, 2)", "a if condition else b", "y = 1 if B > d else 2"),
        ("y = PI() * d", "without brackets", "y = pi * d"),
        ("y = ROUNDUP(B, 1)", "`ceil(x, step)`", "y = ceil(B, 50 mm)"),
        ("y = AVERAGE([1, 2])", "`mean`", "y = mean([1, 2])"),
        ('y = VLOOKUP("F1", t, 2)', "lookup(table, key)", 'y = lookup(t, "F1").G_k'),
        ("y = G_k", "`t.G_k`", "y = t.G_k"),
        ("y = 2 * z\nz = 3", "defined below, on line 9", "z = 3\ny = 2 * z"),
        ("check B <> d", "`!=`", "check B != d"),
        ("check d =< B", "`<=`", "check d <= B"),
        ("y = P / B = 375 kN/m", "leave out the result", "y = P / B"),
        ("y = P / B^2 kPa", "put `->` before it", "y = P / B^2 -> kPa"),
        ("y = P * B kNm", "put `->` before it", "y = P * B -> kNm"),
        ("y = B x d", "in place of `x`", "y = B * d"),
        ("y = 20 kN.m", "`kN*m`", "y = 20 kN*m"),
        ("y = 3 kN // load", "starts with `#`", "y = 3 kN # load"),
        ("M_Ed,y = 3 kNm", "`M_Ed_y`", "M_Ed_y = 3 kNm"),
        ("Self weight = 3 kN", "`Self_weight`", "Self_weight = 3 kN"),
        ("plot P / b for b = 1 m to 3 m", "first .. last", "plot P / b for b = 1 m .. 3 m"),
        ("plot t.G_k vs t.G_k", "against", "plot t.G_k against t.G_k"),
    ],
)
def test_slip_has_a_hint_that_mends_it(slip, hint, mended):
    assert hint in run(GIVEN + slip, files=FILES).error["text"]
    assert run(GIVEN + mended, files=FILES).errors == []


def test_live_value_above_its_definition():
    assert "defined below, on line 4" in run_page("It is `= q`.\n\n```calc\nq = 2 kPa\n```\n").error["text"]


def test_id_in_place_of_a_path():
    code, _, complaint = command("eval", "0401")
    assert (code, "not its id" in complaint) == (2, True)


@pytest.mark.parametrize("word", ["serve", "build"])
def test_command_of_mkdocs(word, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([word])
    assert f"run `mkdocs {word}`" in capsys.readouterr().err
