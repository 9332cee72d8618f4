"""Sorts a file's rows into titles, headings and data, and refuses rows that do not fit the header."""

import re
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from calcbook.data.cells import EMPTY, MERGED_ACROSS, quoted
from calcbook.data.grid import SPACES, Grid, Row, check_size
from calcbook.data.header import find_header, is_units_row
from calcbook.data.headings import Heading, carries_unit, is_unit, read_heading
from calcbook.diagnostics import CalcError, plural

_BAR_SIZE = re.compile(r"#[0-9]")


class Layout(Struct, frozen=True):
    """`headings` are by position in a row. `doubts` say, by row number, why a row may not be data at all."""

    headings: dict[int, Heading]
    body: list[Row]
    has_header: bool
    doubts: dict[int, str]


def lay_out(grid: Grid) -> Layout:
    remarks = [row for row in _hashed(grid.rows) if _is_remark(row)]
    rows = _without(grid.rows, [row for row in remarks if len(row.filled) == 1])
    if not rows:
        raise CalcError(f"{grid.place} is empty")
    start, has_header = find_header(rows)
    header = rows[start] if has_header else None
    body = _without(rows[start + has_header :], remarks)
    units = body.pop(0) if header and body and is_units_row(body[0], header, body[1:]) else None
    if header:
        body = [row for row in body if row.cells != header.cells and (not units or row.cells != units.cells)]
    if not body:
        raise CalcError(f"{grid.place} has no rows of data under its header in row {rows[start].number}")
    width = max({len(row.cells) for row in (*body, rows[start])})
    check_size(width * len(body), grid.place)
    used = [index for index in range(width) if rows[start].at(index).text or any(row.at(index).text for row in body)]
    if header is None:
        _check_bare_rows(grid, body)
        headings = dict.fromkeys(range(used[0], used[-1] + 1), Heading(""))
    else:
        _check_rows(grid, header, body, used)
        headings = {index: read_heading(header.at(index).text, _unit_text(units, index, used[0])) for index in used}
        headings = _with_units_above(headings, rows[start - 1]) if start else headings
    if len(used) == 1 and grid.separator != SPACES:
        body = _with_empty_cells(grid, body)
    return Layout(headings, body, has_header, _doubts(body, used[0], has_header))


def lay_out_typed(grid: Grid) -> Layout:
    """Returns the layout of a table in a page. Its first row is its header, and no row is a title or a comment."""
    header, *body = grid.rows
    units = body.pop(0) if body and header.filled and is_units_row(body[0], header, body[1:]) else None
    body = [row for row in body if row.cells != header.cells and (not units or row.cells != units.cells)]
    if not body or not header.filled:
        raise CalcError(f"{grid.where(header)}: this table needs a header, and rows of data under it")
    first = next((row for row in body if row.has_number), body[0])
    titles = {cell.text for cell in header.cells if cell.text}
    for row in body:
        if not row.has_number and _is_another_header(row, titles, first):
            raise CalcError(f"{grid.where(row)} looks like the header of a second table", "give each a caption")
    used = [index for index in range(len(header.cells)) if any(row.at(index).text for row in grid.rows)]
    headings = {index: read_heading(header.at(index).text, _unit_text(units, index, used[0])) for index in used}
    return Layout(headings, _with_empty_cells(grid, body) if len(used) == 1 else body, has_header=True, doubts={})


def _hashed(rows: list[Row]) -> list[Row]:
    """Returns the rows that start with `#`, other than with an error such as `#N/A` before more cells."""
    hashed = [row for row in rows if row.cells[0].text[:1] == "#"]
    return [row for row in hashed if not (row.cells[0].problem and len(row.filled) > 1)]


def _without(rows: list[Row], unwanted: list[Row]) -> list[Row]:
    numbers = {row.number for row in unwanted}
    return [row for row in rows if row.number not in numbers] if numbers else rows


def _is_remark(row: Row) -> bool:
    is_error = row.cells[0].problem and row.cells[0].text.strip("#")
    return not (row.has_number or is_error or _BAR_SIZE.match(row.cells[0].text))


def _with_empty_cells(grid: Grid, body: list[Row]) -> list[Row]:
    """In a lone column, an empty row is how a missing value looks, unless the whole file is double-spaced."""
    numbers = [row.number for row in grid.rows]
    if all(after > before + 1 for before, after in pairwise(numbers)):
        return body
    empty = set(range(body[0].number, body[-1].number)).difference(numbers)
    return sorted([*body, *(Row(number, [EMPTY]) for number in empty)], key=lambda row: row.number)


def _unit_text(units: Row | None, index: int, first: int) -> str:
    if units is None:
        return ""
    while units.at(index) == MERGED_ACROSS:
        index -= 1
    text = units.at(index).text
    return "" if index == first and text.lower().startswith("unit") else text


def _with_units_above(headings: dict[int, Heading], above: Row) -> dict[int, Heading]:
    """A unit over a group of columns does not show how far it reaches, and must not be lost."""
    result, group = dict(headings), ""
    for index in range(min(headings) + 1, max(headings) + 1):
        group = above.at(index).text or group
        heading = headings.get(index)
        if heading and heading == Heading(heading.title) and (carries_unit(group) or is_unit(group)):
            problem = (
                f"{quoted(group)} stands above the header; put the unit in each column's header, or `(-)` for none"
            )
            result[index] = replace(heading, problem=problem)
    return result


def _check_rows(grid: Grid, header: Row, body: list[Row], used: list[int]) -> None:
    named = header.filled
    numeric = [row for row in body if row.has_number]
    shortest = min({len(row.cells) for row in numeric}, default=0)
    first = numeric[0] if numeric else body[0]
    titles = {cell.text for cell in header.cells if cell.text}
    is_regular = len(numeric) == len(body) and max({len(row.cells) for row in body}) <= named[-1] + 1
    for row in () if is_regular else body:
        overflows = any(cell.text for cell in row.cells[len(header.cells) :])
        # An unquoted comma may push only an empty cell off the end.
        longer = len(row.cells) > max(named[-1] + 1, shortest)
        if grid.separator and (overflows or (longer and grid.separator == "," and _has_split_number(row))):
            raise CalcError(
                f"{grid.place} row {row.number} has {plural(len(row.cells), 'cell')}, "
                f"but the header in row {header.number} has {named[-1] + 1}",
                'put quotes around a cell that holds a comma, as in `"1,200.5"`' if grid.separator == "," else "",
                "give every column a header",
            )
        if not row.has_number and _is_another_header(row, titles, first):
            raise CalcError(
                f"{grid.place} row {row.number} looks like the header of a second table",
                "keep each table in a file or a sheet of its own",
            )
    unnamed = [index for index in used if named[0] < index < named[-1] and not header.at(index).text]
    if unnamed and grid.separator == "\t":
        raise CalcError(
            f"{grid.place} row {header.number}: column {unnamed[0] + 1} has data but no header",
            "put exactly one tab between cells, and give every column a header",
        )


def _has_split_number(row: Row) -> bool:
    return any(
        re.fullmatch(r"-?[0-9]+,[0-9]+(?:\.[0-9]*)?", f"{one.text},{other.text}") for one, other in pairwise(row.cells)
    )


def _is_another_header(row: Row, titles: set[str], first: Row) -> bool:
    over_numbers = [cell for index, cell in enumerate(row.cells) if first.at(index).is_number]
    return any(cell.text in titles or carries_unit(cell.text) or is_unit(cell.text) for cell in over_numbers)


def _check_bare_rows(grid: Grid, body: list[Row]) -> None:
    """Without a header, only the other rows can show that one has a comma too many."""
    if grid.separator:
        extent = max(row.filled[-1] for row in body) + 1
        for row in body:
            if len(row.cells) < extent:
                longest = next(each for each in body if each.filled[-1] + 1 == extent)
                raise CalcError(
                    f"{grid.place} row {row.number} has {plural(len(row.cells), 'cell')}, "
                    f"but row {longest.number} has {extent}",
                    "give every row the same number of cells, or add a header",
                )


def _doubts(body: list[Row], first: int, has_header: bool) -> dict[int, str]:
    hashed = _hashed(body)
    if has_header and not hashed:
        return {}
    numbered = sum(row.at(first).is_number for row in body)
    doubts = {
        row.number: "the row starts with `#`, so it could be data or a comment; delete the row or the `#`"
        for row in hashed
        if numbered or not (len(hashed) == len(body) or _BAR_SIZE.match(row.cells[0].text))
    }
    if not has_header and 2 * numbered >= len(body):
        for row in body:
            if row.at(first).is_word:
                doubts[row.number] = "the row starts with a word, so it could be data or a title; add a header"
    return doubts
