"""Sheets, formulas and formats of xlsx workbooks."""

import datetime
import io
import zipfile

import openpyxl
import pytest

from calcbook import limits
from calcbook.diagnostics import CalcError
from support.data_files import FAULT, faults, read, table

SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
LOADS = [["case", "P (kN)"], ["D", 1.125], ["L", 2]]
READ = {"case": ["D", "L"], "P kN": [1.125, 2]}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, *edits):
    """The file, with edits (part, old, new) for what Excel writes and openpyxl cannot."""
    plain, edited = io.BytesIO(), io.BytesIO()
    book.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as target:
        parts = {
            name: source.read(name).decode().replace("<v></v>", "<v/>").replace(" />", "/>")
            for name in source.namelist()
        }
        for part, old, new in edits:
            assert old in parts[part]
            parts[part] = parts[part].replace(old, new)
        for name, text in parts.items():
            target.writestr(name, text)
    return edited.getvalue()


def cells_of(*values, number_format=None):
    book = workbook(A=[["key", "x"], *([f"r{at}", value] for at, value in enumerate(values))])
    if number_format:
        book["A"]["B2"].number_format = number_format
    return read(saved(book), "t.xlsx").columns[1]


def test_the_one_visible_sheet_with_data_is_read():
    book = workbook(Blank=[], Loads=LOADS, Lists=[["a"], [1]])
    book["Lists"].sheet_state = "hidden"
    assert table(saved(book), "t.xlsx") == READ
    assert table(saved(book), "t.xlsx", "lists") == {"a": [1]}


def test_choice_of_sheets():
    content = saved(workbook(Loads=LOADS, Wind=[["k", "q"], ["a", None], ["b", 1]]))
    with pytest.raises(CalcError, match="several sheets with data: `Loads`, `Wind`"):
        read(content, "t.xlsx")
    with pytest.raises(CalcError, match="no sheet `Load`") as refusal:
        read(content, "t.xlsx", "Load")
    assert "did you mean `Loads`?" in refusal.value.hints
    assert faults(content, "t.xlsx", "Wind") == ["`t.xlsx` sheet `Wind` row 2, column `q`: the cell is empty"]


def test_title_offset_and_hidden_rows():
    book = workbook(A=[[None, "Loads"], [], *([None, *row] for row in LOADS)])
    book["A"].merge_cells("B1:C1")
    book["A"].row_dimensions[4].hidden = True
    assert table(saved(book), "t.xlsx") == READ
    assert read(saved(book), "t.xlsx").rows == (4, 5)


def test_wrong_stated_size_loses_no_rows():
    assert table(saved(workbook(A=LOADS), (SHEET, 'ref="A1:B3"', 'ref="A1:B2"')), "t.xlsx") == READ


def test_formulas():
    book = workbook(A=[["x", "y"], [1, 2], ["=1-1", "=1-1"]])
    zero = (SHEET, "<v/>", "<v>0</v>")
    calculated = (BOOK, 'fullCalcOnLoad="1"', "")
    assert table(saved(book), "t.xlsx") == {"x": [1, FAULT], "y": [2, FAULT]}
    assert "no saved value" in faults(saved(book), "t.xlsx")[0]
    assert table(saved(book, zero), "t.xlsx") == {"x": [1, FAULT], "y": [2, FAULT]}
    assert table(saved(book, zero, calculated), "t.xlsx") == {"x": [1, 0], "y": [2, 0]}


def test_row_of_formulas_that_give_empty_text_is_empty():
    content = saved(workbook(A=[*LOADS, ['=""']]), (SHEET, '<c r="A4"', '<c r="A4" t="str"'))
    assert table(content, "t.xlsx") == READ


@pytest.mark.parametrize("value", ["#DIV/0!", True, datetime.date(2024, 5, 1), "1,200"])
def test_cell_that_is_no_number(value):
    assert [bool(fault) for fault in cells_of(value, 1.5, 2).faults] == [True, False, False]


def test_dates_and_booleans_are_labels():
    assert cells_of(datetime.date(2024, 5, 1), False).cells == ("2024-05-01", "FALSE")


def test_digits():
    assert cells_of(0.1 + 0.7, 1.2e-7, 3.0, " 2.50").cells == ("0.8", "1.2e-7", "3", "2.50")
    assert cells_of(1.125, "2,5").cells == ("1.125", "2.5")


@pytest.mark.parametrize(
    ("number_format", "digits", "unit"), [("0.0%", "7", "%"), ('0.00"%"', "0.07", ""), ("0", "0.07", "")]
)
def test_formats(number_format, digits, unit):
    column = cells_of(0.07, number_format=number_format)
    assert (column.cells, str(column.unit)) == ((digits,), unit)


def test_merged_cells():
    book = workbook(A=[["case", "D", "L"], [None, "kN"], ["a", 1, 2], ["b", 9, 3]])
    merges = '<mergeCells><mergeCell ref="A1:A2"/><mergeCell ref="B2:C2"/><mergeCell ref="B3:B4"/></mergeCells>'
    content = saved(book, (SHEET, "</sheetData>", f"</sheetData>{merges}"))
    assert table(content, "t.xlsx") == {"case": ["a", "b"], "D kN": [1, FAULT], "L kN": [2, 3]}
    assert "merged" in faults(content, "t.xlsx")[0]


@pytest.mark.parametrize("limit", ["WORKBOOK_BYTES", "DATA_CELLS"])
def test_limits(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(CalcError, match="limit"):
        read(saved(workbook(A=LOADS)), "t.xlsx")


def test_xml_entities_are_refused():
    content = saved(workbook(A=LOADS), (SHEET, "<worksheet", '<!DOCTYPE x [<!ENTITY a "1">]><worksheet'))
    with pytest.raises(CalcError, match="damaged"):
        read(content, "t.xlsx")


REFUSED = {
    "cut short": ("t.xlsx", saved(workbook(A=LOADS))[:900], "damaged"),
    "broken sheet": ("t.xlsx", saved(workbook(A=LOADS), (SHEET, "</sheetData>", "")), "damaged"),
    "renamed text": ("t.xlsx", b"a,b\n1,2", "not an xlsx"),
    "empty": ("t.xlsx", saved(workbook(A=[])), "is empty"),
    "encrypted": ("t.xlsx", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "password"),
    "xls": ("t.XLS", b"", "not supported"),
    "ods": ("t.ods", b"", "not supported"),
}


@pytest.mark.parametrize(("name", "content", "words"), REFUSED.values(), ids=REFUSED)
def test_refused(name, content, words):
    with pytest.raises(CalcError, match=words):
        read(content, name)
