"""Makes columns of numbers or of text, and finds the cells that cannot be used."""

import re
from collections import Counter
from itertools import chain, compress

from msgspec.structs import replace

from calcbook.data.cells import EMPTY, Cell, quoted
from calcbook.data.grid import Grid
from calcbook.data.heading_numbers import heading_number
from calcbook.data.headings import Heading, names_for
from calcbook.data.layout import Layout
from calcbook.data.marks import Mark, MarkOf, decimal_mark, read_numbers
from calcbook.data.model import DataColumn
from calcbook.data.totals import certain_totals, likely_totals, plainly_named_totals
from calcbook.units.unit import NO_UNIT, Unit, named

_PADDED = re.compile(r"0[0-9]+")

_Problems = dict[int, str]


def make_columns(grid: Grid, layout: Layout, mark_of: MarkOf | None = None) -> tuple[DataColumn, ...]:
    """Returns the columns. Without `mark_of`, all the file's numbers decide on one decimal mark."""
    headings = list(layout.headings.values())
    table = _by_column(layout)
    # Most cells of a long file are bare digits, and need no second look.
    unusual = [[cell for cell in cells if not cell.by_point or cell.text != cell.by_point] for cells in table]
    has_key = len(table) > 1 and layout.has_header
    numeric = [
        _holds_numbers(table[place], unusual[place], heading, is_key=has_key and not place)
        for place, heading in enumerate(headings)
    ]
    evidence, unusual_evidence = list(compress(table, numeric)), list(chain(*compress(unusual, numeric)))
    of_file = decimal_mark(evidence, unusual_evidence, table[0], grid.separator)
    mark_of = mark_of or (lambda _: of_file)
    positions = [str(position) for position in range(1, len(table) + 1)]
    names = names_for([heading.title for heading in headings]) if layout.has_header else positions
    doubts = {at: layout.doubts[row.number] for at, row in enumerate(layout.body) if row.number in layout.doubts}
    named_totals = plainly_named_totals(table[0])
    columns = []
    for name, heading, cells, odd, is_numeric in zip(names, headings, table, unusual, numeric, strict=True):
        unit, texts, problems = (
            _numbers(cells, odd, heading, mark_of(cells), named_totals) if is_numeric else _labels(cells)
        )
        header = heading.title or name
        faults = [""] * len(cells)
        for at, problem in (problems | doubts).items():
            texts[at] = cells[at].text
            faults[at] = f"{grid.where(layout.body[at])}, column `{header}`: {problem}"
        number = heading_number(heading, mark_of)
        columns.append(DataColumn(name, header, unit, tuple(texts), tuple(faults), heading_number=number))
    if layout.has_header:
        totals = likely_totals(columns, table, unusual, [row.number for row in layout.body])
        columns = [replace(column, totals=own) for column, own in zip(columns, totals, strict=True)]
    return tuple(columns)


def _by_column(layout: Layout) -> list[list[Cell]]:
    width = max(layout.headings) + 1
    rows = [
        row.cells if len(row.cells) >= width else row.cells + [EMPTY] * (width - len(row.cells)) for row in layout.body
    ]
    return [[cells[index] for cells in rows] for index in layout.headings]


def _holds_numbers(cells: list[Cell], unusual: list[Cell], heading: Heading, *, is_key: bool) -> bool:
    others = [cell for cell in unusual if not (cell.by_point or cell.by_comma)]
    numbers, words = len(cells) - len(others), sum(count for cell, count in Counter(others).items() if cell.is_word)
    if heading.is_firm and heading.unit is not NO_UNIT:
        return numbers >= words or not is_key
    if is_key:
        return not words and not any(map(_PADDED.fullmatch, {cell.text for cell in cells}))
    return numbers >= words


def _labels(cells: list[Cell]) -> tuple[None, list[str], _Problems]:
    problems = {at: f"the cell {cell.problem}" for at, cell in enumerate(cells) if cell.problem}
    return None, [cell.text for cell in cells], problems


def _numbers(
    cells: list[Cell], unusual: list[Cell], heading: Heading, mark: Mark | None, named_totals: set[int]
) -> tuple[Unit, list[str], _Problems]:
    digits, problems = read_numbers(cells, mark)
    if heading.problem:
        return NO_UNIT, digits, dict.fromkeys(range(len(cells)), heading.problem)
    for at in [] if all(digits) else [at for at, text in enumerate(digits) if not text and at not in problems]:
        cell = cells[at]
        problems[at] = f"the cell {cell.problem or f'holds {quoted(cell.text)}, which is not a number'}"
    unit, percent_problems = heading.unit or NO_UNIT, _Problems()
    if any(cell.text.endswith("%") for cell in unusual):
        unit, percent_problems = _with_percentages(cells, digits, unit)
    return unit, digits, problems | percent_problems | certain_totals(digits, named_totals)


def _with_percentages(cells: list[Cell], digits: list[str], unit: Unit) -> tuple[Unit, _Problems]:
    signed = {at for at, cell in enumerate(cells) if cell.text[-1:] == "%" and cell.is_number}
    if not signed or unit.lone_name == "%":
        return unit, {}
    if unit is not NO_UNIT:
        return unit, {at: f"{quoted(cells[at].text)} is a percentage in a column of `{unit}`" for at in signed}
    plain = [at for at, text in enumerate(digits) if text and at not in signed and float(text)]
    return named("%"), {at: f"{quoted(cells[at].text)} has no `%`, unlike others in its column" for at in plain}
