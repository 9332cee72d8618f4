"""Sets a table in columns of text. One that is too wide is wrapped, and then set in parts."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from calcbook.document.blocks import Blocks, Cell, Row, Table
from calcbook.render.text.lines import padded, widest

Writer = Callable[[Blocks, int], list[str]]
_GAP = 2
_MARK = "▸ "  # Before the row that is worked in full.
_COMFORTABLE = 14  # Text is wrapped no narrower than this, and a header is wrapped to it.


def table_lines(table: Table, room: int, write: Writer) -> list[str]:
    is_marked = any(row.kind == "marked" for row in table.rows)
    room -= len(_MARK) * is_marked
    widths = _widths(table, room, write)
    panels = [[0]]
    for place in range(1, len(widths)):
        if len(panels[-1]) > 1 and sum(widths[at] + _GAP for at in panels[-1]) + widths[place] > room:
            panels.append([0])
        panels[-1].append(place)
    lines = []
    for panel in panels:
        across = sum(widths[at] + _GAP for at in panel) - _GAP
        margin = " " * len(_MARK) * is_marked
        lines += ["", margin + "━" * across]
        heads = [row for row in table.rows if row.kind == "head"]
        for row in table.rows:
            first, *rest = _row(row, panel, widths, write)
            lines += [margin + "─" * across] * (row.kind == "total")
            lines += [(_MARK if row.kind == "marked" else margin) + first, *(margin + each for each in rest)]
            lines += [margin + "─" * across] * (bool(heads) and row is heads[-1])
        lines.append(margin + "━" * across)
    return lines[1:]


def _placed(row: Row) -> list[tuple[range, Cell]]:
    ends = accumulate(cell.span for cell in row.cells)
    return [(range(end - cell.span, end), cell) for end, cell in zip(ends, row.cells, strict=True)]


def _widths(table: Table, room: int, write: Writer) -> list[int]:
    def wrapped_to(most: int) -> list[int]:
        widths = [0] * table.count
        cells = [(places, cell, row.kind) for row in table.rows for places, cell in _placed(row)]
        for places, cell, kind in sorted(cells, key=lambda each: len(each[0])):
            limit = max(most, room // 2) if len(places) > 1 else min(most, 2 * _COMFORTABLE) if kind == "head" else most
            needed = widest(write(cell.body, limit)) + len(cell.pad)
            widths[places[-1]] += max(0, needed - sum(widths[at] + _GAP for at in places) + _GAP)
        return widths

    def fits(widths: Sequence[int]) -> bool:
        return sum(widths) + _GAP * (len(widths) - 1) <= room

    if fits(widths := wrapped_to(room)):
        return widths
    low, high = _COMFORTABLE - 4, room
    while high - low > 1:
        low, high = (middle, high) if fits(wrapped_to(middle := (low + high) // 2)) else (low, middle)
    return narrowest if fits(narrowest := wrapped_to(low)) else wrapped_to(_COMFORTABLE)


def _row(row: Row, panel: Sequence[int], widths: Sequence[int], write: Writer) -> list[str]:
    columns = []
    for places, cell in _placed(row):
        if shown := [at for at in places if at in panel]:
            room = sum(widths[at] + _GAP for at in shown) - _GAP
            columns.append(
                (room, [padded(line + " " * len(cell.pad), room, cell.side) for line in write(cell.body, room)])
            )
    height = max(1, *(len(lines) for _, lines in columns))
    filled = []
    for room, lines in columns:
        blanks = [" " * room] * (height - len(lines))
        filled.append(blanks + lines if row.kind == "head" else lines + blanks)
    return [(" " * _GAP).join(parts) for parts in zip(*filled, strict=True)]
