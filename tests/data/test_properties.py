"""Any bytes give a table or a refusal, and no way of writing a table changes its numbers."""

import csv
import io
import math
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from calcbook.diagnostics import CalcError
from support.data_files import read

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=300)
PIECES = [
    *",,;\t  \n\n\n\"#%-.()[]'\r\xa0²\x1a", "1", "0", "200", "1.5", "1,200", "e9", "x", "kN", "P (kN)", "(m)", "#N/A",
    "Total", "sep=;\n", "sep= \n", "units", "a,b\n", "1,2\n", "1 2\n",
]  # fmt: skip
TEXTS = st.lists(st.sampled_from(PIECES), max_size=30).map("".join)
NUMBERS = st.builds(
    lambda whole, places: Decimal(whole).scaleb(-places),
    st.integers(-9999, 9999) | st.integers(-(10**8), 10**8),
    st.integers(0, 4),
)
MARKS = [(mark, group) for mark in ".," for group in ("", ".", ",", " ", "\xa0", "'") if mark != group]


@QUICK
@given(st.binary(max_size=60) | TEXTS.map(str.encode), st.sampled_from(["t.csv", "t.csv", "t.out", "t.xlsx"]))
def test_any_bytes(content, name):
    try:
        data = read(content, name)
    except CalcError as refusal:
        assert f"`{name}`" in refusal.message
        return
    assert len({column.name for column in data.columns}) == len(data.columns) > 0
    for column in data.columns:
        assert len(column.cells) == len(column.faults) == len(data.rows) > 0
        for cell, fault in zip(column.cells, column.faults, strict=True):
            assert fault or (cell if column.unit is None else math.isfinite(float(cell)))


@QUICK
@given(
    rows=st.integers(1, 3).flatmap(
        lambda n: st.lists(st.lists(NUMBERS, min_size=n, max_size=n), min_size=1, max_size=4)
    ),
    separator=st.sampled_from(",;\t"),
    marks=st.sampled_from(MARKS),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    title=st.sampled_from([[], [["Loads, level 2"]], [["Loads"], []]]),
    labelled=st.booleans(),
    units_row=st.booleans(),
)
def test_round_trip(rows, separator, marks, quoting, encoding, title, labelled, units_row):
    mark, group = marks
    if separator == "," and group == ".":
        group = ""  # Such a file can be, byte for byte, an ordinary one with three decimals.
    names = [f"P{at}" for at in range(len(rows[0]))]
    head = [names, ["kN"] * len(names)] if units_row else [[f"{name} (kN)" for name in names]]
    lines = head + [[f"{x:,f}".translate({ord("."): mark, ord(","): group}) for x in row] for row in rows]
    if labelled:
        labels = ["case", ""][: len(head)] + [f"LC {at}" for at in range(len(rows))]
        lines = [[label, *line] for label, line in zip(labels, lines, strict=True)]
    out = io.StringIO()
    csv.writer(out, delimiter=separator, quoting=quoting).writerows(title + lines)

    columns = read(out.getvalue().encode(encoding)).columns[labelled:]

    assert [(column.name, str(column.unit)) for column in columns] == [(name, "kN") for name in names]
    for column, numbers in zip(columns, zip(*rows, strict=True), strict=True):
        for cell, fault, number in zip(column.cells, column.faults, numbers, strict=True):
            assert "ambiguous" in fault if fault else Decimal(cell) == number
