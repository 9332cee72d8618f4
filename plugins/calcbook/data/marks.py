"""Decides whether `1,200` and `1.200` have decimals or thousands."""

import re
from collections.abc import Callable
from typing import Literal

from calcbook.data.cells import Cell, quoted
from calcbook.data.grid import SPACES
from calcbook.units.style import current_style

Mark = Literal["point", "comma"]
MarkOf = Callable[[list[Cell]], Mark | None]  # Gives the mark of a column, or of one heading.

# Items are numbered 1.1, 1.2 even where decimals take a comma.
_ITEM_NUMBER = re.compile(r"[1-9][0-9]*\.(?:[1-9][0-9]?)?")


def decimal_mark(columns: list[list[Cell]], unusual: list[Cell], keys: list[Cell], separator: str) -> Mark | None:
    """The mark that all the evidence agrees on. `columns` hold numbers, and `keys` is the file's first column.

    `unusual` are those cells of the columns that are more than bare digits with a point.
    """
    points = any(
        cell.by_point and not cell.by_comma and not (cells is keys and _could_be_item(cell, columns, separator))
        for cells in columns
        for cell in cells
    )
    commas = any(cell.by_comma and not cell.by_point for cell in unusual)
    if points or commas:
        return None if points and commas else "point" if points else "comma"
    # Programs that put commas or spaces between cells write decimal points.
    if separator in (",", SPACES) and not any("," in cell.text for cell in unusual):
        return "point"
    return None


def mark_on_page(cells: list[Cell]) -> Mark | None:
    """Returns the project's mark for cells that are printed as typed, or None if a reader could take them otherwise.

    Thousands need the project's own separator, and a cell among these that has only one reading and a mark.
    """
    style = current_style()
    mark: Mark = "point" if style.decimal == "." else "comma"
    shown = {"point" if cell.by_point else "comma" for cell in cells if bool(cell.by_point) != bool(cell.by_comma)}
    if shown - {mark}:
        return None
    other = "," if mark == "point" else "."
    could_be_thousands = any(cell.by_point and cell.by_comma and other in cell.text for cell in cells)
    return None if could_be_thousands and not (shown and style.thousands == other) else mark


def _could_be_item(cell: Cell, columns: list[list[Cell]], separator: str) -> bool:
    return len(columns) > 1 and separator not in (",", SPACES) and _ITEM_NUMBER.fullmatch(cell.text) is not None


def read_numbers(cells: list[Cell], mark: Mark | None) -> tuple[list[str], dict[int, str]]:
    """Each cell's digits or "", and by position why a number has none."""
    if mark is not None:
        digits = [
            cell.by_point or cell.by_comma if mark == "point" else cell.by_comma or cell.by_point for cell in cells
        ]
        if mark == "point" or not any(cell.by_point and not cell.by_comma for cell in cells):
            return digits, {}
    points = sum(1 for cell in cells if cell.by_point and not cell.by_comma)
    commas = sum(1 for cell in cells if cell.by_comma and not cell.by_point)
    digits, problems = [], {}
    for at, cell in enumerate(cells):
        if cell.by_point and cell.by_comma:
            if cell.by_point != cell.by_comma:
                problems[at] = _two_readings(cell)
        elif cell.is_number and (points <= commas if cell.by_point else commas <= points):
            problems[at] = f"the column mixes decimal points and decimal commas, as in {quoted(cell.text)}; use one"
        digits.append("" if at in problems else cell.by_point or cell.by_comma)
    return digits, problems


def _two_readings(cell: Cell) -> str:
    small, large = sorted((cell.by_point, cell.by_comma), key=lambda digits: "." not in digits)
    clear = small.rstrip("0").rstrip(".") if small.endswith("0") else f"{small}0"
    written = clear.replace(".", ",") if "," in cell.text else clear
    return f"{quoted(cell.text)} is ambiguous, as it could have thousands or decimals; write `{large}` or `{written}`"
