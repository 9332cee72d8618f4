"""Sets a grid in columns of text. One that is too wide is wrapped, and then set in parts."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from calcbook.render.breaking import panels_of
from calcbook.render.paper.blocks import Grid, GridCell, GridRow, PageBlocks
from calcbook.render.text.lines import padded, widest

Writer = Callable[[PageBlocks, int], list[str]]
_GAP = 2
_MARK = "▸ "  # Before the row that is worked in full.
_COMFORTABLE = 14  # Text is wrapped no narrower than this, and a header is wrapped to twice it.


def grid_lines(grid: Grid, room: int, write: Writer) -> list[str]:
    """Returns the lines of a table. `write` gives those of a cell, in a width."""
    margin = " " * len(_MARK) if any(row.kind == "marked" for row in grid.rows) else ""
    room -= len(margin)
    widths = _widths(grid, room, write)
    heads = [row for row in grid.rows if row.kind == "head"]
    lines = []
    for panel in panels_of([width + _GAP for width in widths], room + _GAP, grid.naming, grid.following):
        across = _spanned(widths, panel)
        lines += ["", margin + "━" * across]
        for row in grid.rows:
            first, *rest = _row(row, panel, widths, write)
            if row.kind == "total":
                lines.append(margin + "─" * across)
            lines += [(_MARK if row.kind == "marked" else margin) + first, *(margin + line for line in rest)]
            if heads and row is heads[-1]:
                lines.append(margin + "─" * across)
        lines.append(margin + "━" * across)
    return lines[1:]


def _spanned(widths: Sequence[int], columns: Sequence[int]) -> int:
    return sum(widths[at] + _GAP for at in columns) - _GAP


def _placed(row: GridRow) -> list[tuple[range, GridCell]]:
    """Returns each cell with the columns that it spans."""
    ends = accumulate(cell.span for cell in row.cells)
    return [(range(end - cell.span, end), cell) for end, cell in zip(ends, row.cells, strict=True)]


def _widths(grid: Grid, room: int, write: Writer) -> list[int]:
    """Returns the widths of the columns, with the text wrapped no more than it must be to fit."""
    cells = [(columns, cell, row.kind) for row in grid.rows for columns, cell in _placed(row)]
    cells.sort(key=lambda placed: len(placed[0]))

    def wrapped_to(most: int) -> list[int]:
        widths = [0] * grid.count
        for columns, cell, kind in cells:
            limit = min(most, 2 * _COMFORTABLE) if kind == "head" else most
            if len(columns) > 1:
                limit = max(most, room // 2)
            needed = widest(write(cell.body, limit)) + len(cell.pad)
            widths[columns[-1]] += max(0, needed - _spanned(widths, columns))
        return widths

    def fits(widths: Sequence[int]) -> bool:
        return _spanned(widths, range(len(widths))) <= room

    if fits(unwrapped := wrapped_to(room)):
        return unwrapped
    low, high = _COMFORTABLE - 4, room
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if fits(wrapped_to(middle)) else (low, middle)
    return narrowest if fits(narrowest := wrapped_to(low)) else wrapped_to(_COMFORTABLE)


def _row(row: GridRow, panel: Sequence[int], widths: Sequence[int], write: Writer) -> list[str]:
    cells = []
    for columns, cell in _placed(row):
        if shown := [at for at in columns if at in panel]:
            room, pad = _spanned(widths, shown), " " * len(cell.pad)
            cells.append((room, [padded(line + pad, room, cell.side) for line in write(cell.body, room)]))
    height = max(1, *(len(lines) for _, lines in cells))
    filled = []
    for room, lines in cells:
        blanks = [" " * room] * (height - len(lines))
        filled.append(blanks + lines if row.kind == "head" else lines + blanks)
    return [(" " * _GAP).join(parts) for parts in zip(*filled, strict=True)]
