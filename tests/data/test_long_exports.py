"""A long file that is read column by column comes out as it does cell by cell."""

import random

import pytest

from calcbook.data import reader
from calcbook.data.long_exports import read_long_export
from calcbook.diagnostics import CalcError
from calcbook.units.unit import named

ODD_CELLS = [
    *("", " ", "-", "n/a", "NaN", "#N/A", "# note", "#4", "Total", "Sum", "all", "B 1", " B1", "Ｂ1", "7", "word"),
    *("1.200", "1,5", '"1,5"', '"B1"', '"open', "007", "+1", "1.", ".5", "1e3", "5%", " 2.5", "-0", "1" * 17, "```"),
]
OPENINGS = [
    ["member,x (m),M (kN*m)"],
    ["Frame 1", "", "member,x,M", "text,m,kN*m"],
    ["# remark", "member,x (m),M (%)"],
    ["member,1,2"],
    ["member,x (m),M (kN*m),"],
    [],
]


def outcome_of(text):
    try:
        return reader.read_data(text.encode(), "forces.csv")
    except CalcError as fault:
        return fault.message


def test_a_plain_export_is_read_whole():
    text = "Frame 1\n\nmember,M (kN)\n" + "".join(f"B{at % 7},{at}.50\n" for at in range(1000))
    data = read_long_export(text, "forces.csv", is_csv=True)
    assert data.rows == tuple(range(4, 1004))
    assert [(column.name, column.unit) for column in data.columns] == [("member", None), ("M", named("kN"))]
    assert data.columns[0].cells == tuple(f"B{at % 7}" for at in range(1000))
    assert data.columns[1].cells == tuple(f"{at}.50" for at in range(1000))


@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_an_odd_row_is_read_by_the_usual_rules_wherever_it_stands(separator, monkeypatch):
    chance, quick = random.Random(ord(separator)), 0
    for odd in [*ODD_CELLS, *[None] * 12]:
        opening = [line.split(",") for line in chance.choice(OPENINGS[:3] if odd is not None else OPENINGS)]
        label, decimals = chance.choice(("B", "B", "")), chance.choice(("", ".5", ".5", ".250"))
        rows = [[f"{label}{at % 9}", str(at % 5), f"{chance.randint(-99, 99)}{decimals}"] for at in range(310)]
        at = chance.choice((0, 150, 305, 305, 309))
        if odd is None:
            rows[at] = chance.choice([rows[at], rows[at], [], rows[at][:2], [*rows[at], "1"], *opening[-1:]])
        else:
            rows[at][chance.choice((0, 2))] = odd
        text = "\n".join(separator.join(row) for row in [*opening, *rows]) + chance.choice(("", "\n", "\n\n"))
        quick += read_long_export(text, "forces.csv", is_csv=True) is not None
        found = outcome_of(text)
        with monkeypatch.context() as patch:
            patch.setattr(reader, "read_long_export", lambda *_, is_csv: None)
            assert found == outcome_of(text)
    assert quick
