"""Makes columns of numbers or of text, and finds the cells that cannot be used."""

import re

from msgspec.structs import replace

from calcbook.data.cells import Cell, quoted
from calcbook.data.grid import Grid
from calcbook.data.heading_numbers import heading_number
from calcbook.data.headings import Heading, names_for
from calcbook.data.layout import Layout
from calcbook.data.marks import Mark, MarkOf, decimal_mark, read_numbers
from calcbook.data.model import DataColumn
from calcbook.data.totals import certain_totals, likely_totals
from calcbook.units.unit import NO_UNIT, Unit, named

_PADDED = re.compile(r"0[0-9]+")

_Problems = dict[int, str]


def make_columns(grid: Grid, layout: Layout, mark_of: MarkOf | None = None) -> tuple[DataColumn, ...]:
    """Returns the columns. Without `mark_of`, all the file's numbers decide on one decimal mark."""
    headings = list(layout.headings.values())
    table = [[row.at(index) for row in layout.body] for index in layout.headings]
    numeric = [
        _holds_numbers(cells, heading, is_key=cells is table[0] and len(table) > 1 and layout.has_header)
        for cells, heading in zip(table, headings, strict=True)
    ]
    evidence = [cells for cells, is_numeric in zip(table, numeric, strict=True) if is_numeric]
    of_file = decimal_mark(evidence, table[0], grid.separator)
    mark_of = mark_of or (lambda _: of_file)
    positions = [str(position) for position in range(1, len(table) + 1)]
    names = names_for([heading.title for heading in headings]) if layout.has_header else positions
    doubts = {at: layout.doubts[row.number] for at, row in enumerate(layout.body) if row.number in layout.doubts}
    columns = []
    for name, heading, cells, is_numeric in zip(names, headings, table, numeric, strict=True):
        unit, texts, problems = _numbers(cells, heading, mark_of(cells), table[0]) if is_numeric else _labels(cells)
        header = heading.title or name
        faults = [""] * len(cells)
        for at, problem in (problems | doubts).items():
            texts[at] = cells[at].text
            faults[at] = f"{grid.where(layout.body[at])}, column `{header}`: {problem}"
        number = heading_number(heading, mark_of)
        columns.append(DataColumn(name, header, unit, tuple(texts), tuple(faults), heading_number=number))
    if layout.has_header:
        totals = likely_totals(columns, table, [row.number for row in layout.body])
        columns = [replace(column, totals=own) for column, own in zip(columns, totals, strict=True)]
    return tuple(columns)


def _holds_numbers(cells: list[Cell], heading: Heading, *, is_key: bool) -> bool:
    others = [cell for cell in cells if not (cell.by_point or cell.by_comma)]
    numbers, words = len(cells) - len(others), sum(cell.is_word for cell in others)
    if heading.is_firm and heading.unit is not NO_UNIT:
        return numbers >= words or not is_key
    if is_key:
        return not words and not any(_PADDED.fullmatch(cell.text) for cell in cells)
    return numbers >= words


def _labels(cells: list[Cell]) -> tuple[None, list[str], _Problems]:
    problems = {at: f"the cell {cell.problem}" for at, cell in enumerate(cells) if cell.problem}
    return None, [cell.text for cell in cells], problems


def _numbers(
    cells: list[Cell], heading: Heading, mark: Mark | None, keys: list[Cell]
) -> tuple[Unit, list[str], _Problems]:
    digits, problems = read_numbers(cells, mark)
    if heading.problem:
        return NO_UNIT, digits, dict.fromkeys(range(len(cells)), heading.problem)
    for at in [at for at, text in enumerate(digits) if not text and at not in problems]:
        cell = cells[at]
        problems[at] = f"the cell {cell.problem or f'holds {quoted(cell.text)}, which is not a number'}"
    unit, percent_problems = _with_percentages(cells, digits, heading.unit or NO_UNIT)
    return unit, digits, problems | percent_problems | certain_totals(digits, keys)


def _with_percentages(cells: list[Cell], digits: list[str], unit: Unit) -> tuple[Unit, _Problems]:
    signed = {at for at, cell in enumerate(cells) if cell.text[-1:] == "%" and cell.is_number}
    if not signed or unit.lone_name == "%":
        return unit, {}
    if unit is not NO_UNIT:
        return unit, {at: f"{quoted(cells[at].text)} is a percentage in a column of `{unit}`" for at in signed}
    plain = [at for at, text in enumerate(digits) if text and at not in signed and float(text)]
    return named("%"), {at: f"{quoted(cells[at].text)} has no `%`, unlike others in its column" for at in plain}
