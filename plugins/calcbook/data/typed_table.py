"""Reads a table that is typed in the page, by the rules for a CSV file whose first row is its header.

But its decimal mark is the project's, in which the rest of the page is printed.
"""

from collections.abc import Sequence

from calcbook.data.cells import Cell
from calcbook.data.columns import make_columns
from calcbook.data.grid import Grid, Row
from calcbook.data.layout import lay_out_typed
from calcbook.data.markdown_cells import read_markdown_cell
from calcbook.data.marks import mark_on_page
from calcbook.data.model import DataFile
from calcbook.diagnostics import CalcError


def read_typed(name: str, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> DataFile:
    """Returns a table from the Markdown of its header and its rows, which stand on these lines of the page."""
    place = f"`{name}`"
    cells = [[read_markdown_cell(text, is_heading=not number) for text in row] for number, row in enumerate(rows)]
    _refuse_unread_headings(cells[0], f"{place} line {lines[0]}")
    filled = [Row(number, row) for number, row in enumerate(cells) if not number or any(cell.text for cell in row)]
    grid = Grid(place, filled, "|", tuple(lines))
    layout = lay_out_typed(grid)
    return DataFile(name, make_columns(grid, layout, mark_on_page), tuple(row.number for row in layout.body))


def _refuse_unread_headings(header: Sequence[Cell], where: str) -> None:
    """Refuses the whole table, since a heading that is not read leaves its column without a name or a unit."""
    for position, cell in enumerate(header, 1):
        if cell.text and cell.problem:
            raise CalcError(f"{where}: the heading of column {position} {cell.problem}")
