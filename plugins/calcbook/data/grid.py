"""A data file as rows of cells, before anything is known of its header."""

from msgspec import Struct

from calcbook import limits
from calcbook.data.cells import EMPTY, Cell
from calcbook.diagnostics import CalcError

SPACES = " "


class Row(Struct, frozen=True):
    """`number` is the one that an editor or a spreadsheet shows."""

    number: int
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else EMPTY

    @property
    def filled(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if cell.text]

    @property
    def lead(self) -> Cell:
        """The first cell that is not empty."""
        for cell in self.cells:
            if cell.text:
                return cell
        return EMPTY

    @property
    def has_number(self) -> bool:
        for cell in self.cells:  # noqa: SIM110  A generator for each row of a long file takes three times as long.
            if cell.by_point or cell.by_comma:
                return True
        return False


class Grid(Struct, frozen=True):
    """`place` names the file in messages. No row is empty. A workbook or a lone column has "" for a `separator`.

    A table that is typed in a page numbers its rows from 0, for the header, and has the page's `lines` for them.
    """

    place: str
    rows: list[Row]
    separator: str = ""
    lines: tuple[int, ...] = ()

    def where(self, row: Row) -> str:
        """Returns how a message names a row."""
        return f"{self.place} line {self.lines[row.number]}" if self.lines else f"{self.place} row {row.number}"


def check_size(cells: int, place: str) -> None:
    if cells > limits.DATA_CELLS:
        raise CalcError(f"{place} has more than the limit of {limits.DATA_CELLS:,} cells")
