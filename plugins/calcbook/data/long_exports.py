"""Reads a long and plain text file column by column, several times as fast as cell by cell.

Its first lines are read by the usual rules, which find the separator, the header and the units. If every row of data
has only bare digits in some columns and ordinary words in the others, no later row could change what those decided.
Any other file is left to the usual rules.
"""

import re

from msgspec.structs import replace

from calcbook import limits
from calcbook.data.cells import Cell, read_cell
from calcbook.data.columns import make_columns
from calcbook.data.delimited import split_text
from calcbook.data.header import SEARCHED_ROWS
from calcbook.data.layout import Layout, lay_out
from calcbook.data.model import DataColumn, DataFile
from calcbook.data.totals import could_name_total
from calcbook.diagnostics import CalcError

_OPENING_LINES = 3 * SEARCHED_ROWS
_LEAST_ROWS = 2 * SEARCHED_ROWS  # Of data among those lines. No search for a separator or a header goes further.
_LONGEST_LABEL = 200
_NOT_BARE_DIGITS = re.compile(r"\n(?!-?(?:0|[1-9][0-9]{0,15})(?:\.[0-9]{1,30})?(?:\n|\Z))")


def read_long_export(text: str, name: str, *, is_csv: bool) -> DataFile | None:
    """Returns the file, or None unless it is long and plain."""
    lines = text.rstrip("\n").split("\n")
    if len(lines) <= _OPENING_LINES:
        return None
    try:
        grid = split_text("\n".join(lines[:_OPENING_LINES]), f"`{name}`", is_csv=is_csv)
        layout = lay_out(grid)
        opening = make_columns(grid, layout)
    except CalcError:
        return None
    separator, first = grid.separator, layout.body[0].number
    if not (layout.has_header and len(layout.body) >= _LEAST_ROWS and _has_decimal_points(layout, separator)):
        return None
    if any(row.has_number for row in grid.rows if row.number < first):
        return None  # A row of data could then be taken for the header again.
    if text.count("\n") + text.count(separator) >= limits.DATA_CELLS:
        return None
    columns = _whole_columns(opening, lines[first - 1 :], separator)
    return None if columns is None else DataFile(name, columns, tuple(range(first, len(lines) + 1)))


def _has_decimal_points(layout: Layout, separator: str) -> bool:
    """Whether the first rows settle that the `1.200` of a later one has decimals."""
    if separator in ("\t", ";"):
        return any(cell.by_point and not cell.by_comma for row in layout.body for cell in row.cells[1:])
    return separator == ","


def _whole_columns(opening: tuple[DataColumn, ...], lines: list[str], separator: str) -> tuple[DataColumn, ...] | None:
    """Returns the columns with the cells of all these lines, or None unless every line is plain."""
    width = len(opening)
    if width < 2 or all(column.unit is None for column in opening) or any(any(column.faults) for column in opening):
        return None
    if {line.count(separator) for line in lines} != {width - 1}:
        return None
    cells, no_faults = separator.join(lines).split(separator), ("",) * len(lines)
    columns = []
    for place, column in enumerate(opening):
        texts = _labels(cells[place::width]) if column.unit is None else _digits(cells[place::width])
        if texts is None:
            return None
        columns.append(replace(column, cells=texts, faults=no_faults))
    return tuple(columns)


def _digits(texts: list[str]) -> tuple[str, ...] | None:
    return None if _NOT_BARE_DIGITS.search("\n" + "\n".join(texts)) else tuple(texts)


def _labels(texts: list[str]) -> tuple[str, ...] | None:
    distinct = {text: text for text in set(texts)}  # Equal labels share one string.
    return tuple(map(distinct.__getitem__, texts)) if all(map(_is_ordinary_word, distinct)) else None


def _is_ordinary_word(text: str) -> bool:
    if not text[:1].isalnum() or '"' in text or len(text) > _LONGEST_LABEL or could_name_total(text):
        return False
    cell = read_cell(text)
    return cell == Cell(text) and cell.is_word
