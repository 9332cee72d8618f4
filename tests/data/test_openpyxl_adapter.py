"""These fail when openpyxl changes what data/openpyxl_adapter.py rests on."""

import io
import zipfile

import openpyxl

from calcbook.data.openpyxl_adapter import SheetSource, is_empty_text


def saved(*cells, merged=()):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(cells)
    for reference in merged:
        book.active.merge_cells(reference)
    book.save(content)
    return content


def streamed(content):
    return openpyxl.load_workbook(content, read_only=True, data_only=True).active


def test_a_streamed_sheet_tells_its_merged_cells_and_whether_it_has_formulas():
    plain = SheetSource(streamed(saved(1, 2, merged=["B2:D3"])))
    assert (list(plain.merged_ranges()), plain.has_formulas()) == ([(2, 2, 4, 3)], False)
    assert SheetSource(streamed(saved(1, "=A1"))).has_formulas()


def test_a_formula_that_gave_empty_text_is_told_from_one_with_no_value():
    content = io.BytesIO()
    with zipfile.ZipFile(saved('=""', "=1")) as original, zipfile.ZipFile(content, "w") as calculated:
        for name in original.namelist():  # Excel gives the type `str` to a formula whose value is text.
            calculated.writestr(name, original.read(name).replace(b'<c r="A1"', b'<c r="A1" t="str"'))
    (row,) = streamed(content).iter_rows()
    assert [(cell.value, is_empty_text(cell)) for cell in row] == [(None, True), (None, False)]
