"""Reads one sheet of an xlsx workbook into cells."""

import datetime
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from decimal import Decimal
from typing import Any

from calcbook import limits
from calcbook.data.cells import EMPTY, MERGED_ACROSS, MERGED_DOWN, Cell, error_cell, read_cell
from calcbook.data.grid import Grid, Row, check_size
from calcbook.data.openpyxl_adapter import MergedRange, SheetSource, is_empty_text
from calcbook.diagnostics import CalcError, suggest

_UNSAVED = Cell(
    "=…", problem="holds a formula with no saved value; open the workbook in Excel, recalculate and save it"
)
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_FORMAT_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


def split_workbook(content: bytes, name: str, sheet: str | None) -> Grid:
    try:
        with warnings.catch_warnings():
            # They tell of features, such as data validation, that would be lost if the workbook were saved.
            warnings.filterwarnings("ignore", module="openpyxl")
            return _read(content, name, sheet)
    except CalcError:
        raise
    except Exception as problem:  # openpyxl has no exception of its own for a damaged file.
        raise CalcError(
            f"`{name}` is damaged, or is not an xlsx workbook", "open it in Excel and save it again as xlsx or CSV"
        ) from problem


def _read(content: bytes, name: str, wanted: str | None) -> Grid:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.WORKBOOK_BYTES:
            raise CalcError(f"`{name}` unpacks to more than the limit of {limits.WORKBOOK_BYTES // 1_000_000} MB")
        if archive.testzip():  # It unpacks in small pieces, and so finds a false size at little cost.
            raise zipfile.BadZipFile
        books = [part for part in archive.namelist() if part.endswith("workbook.xml")]
        # A script that writes formulas cannot work them out. It saves 0 for each, and asks Excel to recalculate.
        zero_is_unsaved = any(_NOT_CALCULATED.search(archive.read(part)) for part in books)
    with closing(_open(content, values=True)) as book:
        sheet = _choose(book.worksheets, name, wanted)
        place = f"`{name}` sheet `{sheet.title}`" if len(book.worksheets) > 1 else f"`{name}`"
        source = SheetSource(sheet)
        formulas = _formulas(content, sheet.title, place) if source.has_formulas() else set()
        rows: dict[int, list[Cell]] = {}
        for number, cells in _rows(sheet, place):
            rows[number] = [
                _UNSAVED if (number, index) in formulas and _is_unsaved(cell, zero_is_unsaved) else _cell(cell)
                for index, cell in enumerate(cells)
            ]
    _cover_merged(rows, source.merged_ranges(), place)
    return Grid(place, [Row(number, cells) for number, cells in rows.items() if any(cell.text for cell in cells)])


def _open(content: bytes, *, values: bool) -> Any:
    import openpyxl  # Here, so that a build with no workbook does not wait for it.

    return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)


def _rows(sheet: Any, place: str) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # Some programs state too small a size, and openpyxl would stop there.
    count = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells) or 1
        check_size(count, place)
        if cells:
            yield number, cells


def _choose(sheets: list[Any], name: str, wanted: str | None) -> Any:
    titles = [sheet.title for sheet in sheets]
    if wanted is not None:
        for sheet in sheets:
            if sheet.title.casefold() == wanted.casefold():  # As in Excel.
                return sheet
        raise CalcError(f"`{name}` has no sheet `{wanted}`", suggest(wanted, titles), f"it has {_listed(titles)}")
    in_use = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _has_data(sheet, f"`{name}`")]
    if len(in_use) > 1:
        raise CalcError(
            f"`{name}` has several sheets with data: {_listed([sheet.title for sheet in in_use])}",
            f'name the sheet to read: `read("{name}", "{in_use[0].title}")`',
        )
    return (in_use or [sheet for sheet in sheets if sheet.sheet_state == "visible"])[0]


def _listed(titles: list[str]) -> str:
    return ", ".join(f"`{title}`" for title in titles)


def _has_data(sheet: Any, place: str) -> bool:
    return any(cell.value is not None for _, cells in _rows(sheet, place) for cell in cells)


def _formulas(content: bytes, title: str, place: str) -> set[tuple[int, int]]:
    """Returns where the formulas are. openpyxl gives formulas or their values, so this takes a second reading."""
    with closing(_open(content, values=False)) as book:
        rows = _rows(book[title], place)
        return {(number, index) for number, cells in rows for index, cell in enumerate(cells) if cell.data_type == "f"}


def _is_unsaved(cell: Any, zero_is_unsaved: bool) -> bool:
    if cell.value is None:
        return not is_empty_text(cell)
    return zero_is_unsaved and cell.value == 0


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return EMPTY
    if cell.data_type == "e":
        return error_cell(str(value))
    if isinstance(value, str):
        return read_cell(value)
    if isinstance(value, bool):
        return Cell(str(value).upper())
    if isinstance(value, int | float):
        return _number(float(value), cell.number_format)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return Cell(value.date().isoformat())
    return Cell(str(value))


def _number(value: float, number_format: str) -> Cell:
    """Returns a cell with the digits that Excel keeps: 0.3, not 0.30000000000000004, whatever the decimal mark."""
    if not math.isfinite(value):
        return error_cell(str(value))
    text = f"{value:.{limits.DIGITS}g}"
    if "%" in number_format and "%" in _FORMAT_LITERALS.sub("", number_format):
        text = f"{float(Decimal(text).scaleb(2)):.{limits.DIGITS}g}%"
    elif re.fullmatch("00+", number_format) and text.isdigit():
        text = text.zfill(len(number_format))
    cell = read_cell(text)
    return cell if cell.problem else Cell(text, cell.by_point, cell.by_point)


def _cover_merged(rows: dict[int, list[Cell]], ranges: Iterable[MergedRange], place: str) -> None:
    """Blanks all but the first cell of each merged range. The others may hide old values, which nobody sees."""
    last_row, count = max(rows, default=0), 0
    for left, top, right, bottom in ranges:
        for number in range(top, min(bottom, last_row) + 1):
            count += max(right - left + 1, 1)
            check_size(count, place)
            cells = rows.get(number, [])
            cells += [EMPTY] * (right - len(cells))
            for index in range(left - (number > top), right):
                cells[index] = MERGED_DOWN if number > top else MERGED_ACROSS
