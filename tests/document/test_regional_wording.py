"""Blocks are in the project's own marks and words."""

import pytest

from calcbook.document.blocks import ListingRow, Table
from calcbook.document.inlines import Badge, Gauge, Value
from calcbook.document.listings.kinds import listing_blocks
from calcbook.document.masthead import masthead_of
from support.blocks import context_of, found, parts_of, said, worded
from support.regional import GERMAN, GERMAN_BEAM, GERMAN_OPTIONS, calc_in
from support.repositories import commit
from support.sites import project


@pytest.fixture(scope="module")
def context(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("german"), {"0101-beam.md": GERMAN_BEAM}, **GERMAN_OPTIONS)
    return context_of(folder / "calcs" / "0101-beam.md")


def test_the_working(context):
    parts = parts_of(context)
    assert [value.text for value in found(Value, parts)] == ["81,56\xa0kN·m"]  # 1.5 × 7.5 kN × 7.25 m
    assert "max(1,5;1,25)·30sack·7,25m" in said(*parts).replace(" ", "")
    assert found(Gauge, parts) == [
        Gauge("0,82", 82, Badge("erfüllt", True)),
        Gauge("1,45", 100, Badge("versagt", False)),
    ]


def test_a_table_aligns_on_the_comma(context):
    (table,) = found(Table, parts_of(context))
    cells = [(worded(cell.content), cell.pad) for (cell,) in table.rows[1:]]
    assert cells == [("1.200", ",25"), ("2,5", "5"), ("12.500,25", "")]


def test_the_masthead_and_the_notation(context):
    masthead = said(masthead_of(context, ()))
    assert "1 sack = 0,25 kN" in masthead
    assert "1 erfüllt, 1 versagt as expected" in masthead
    assert "1.200; 2,5; 12.500,25 mm" in said(*listing_blocks(context, "notation"))


def test_the_changes(tmp_path):
    statements = "L = 2.5 m\nv = [1.5, 2] * L\ntable v\ncheck max(L, 1.5 m) <= 3 m"
    calc_in(tmp_path, statements)
    commit(tmp_path, "A")
    page = calc_in(tmp_path, statements.replace("2.5", "3.75"), baseline="A", **GERMAN)
    rows = found(ListingRow, listing_blocks(context_of(page), "changes"))
    cells = {worded(cell.content) for row in rows for cell in row.cells}
    assert {"2,5 m", "3,75 m", "+50,0%", "erfüllt 0,83", "versagt 1,25"} <= cells
