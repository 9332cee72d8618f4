"""Reads a table of the prose into a grid."""

from collections.abc import Callable, Iterable
from xml.etree.ElementTree import Element

from calcbook.render.paper.blocks import Grid, GridCell, GridRow, PageBlocks, Side
from calcbook.render.paper.grids import grid_of
from calcbook.render.prose.phrases import Content, contents, own_style, tag_of

_SIDES: dict[str, Side] = {"left": "left", "center": "center", "right": "right"}
_WIDEST_SPAN = 100


def read_grid(table: Element, read_blocks: Callable[[Iterable[Content]], PageBlocks]) -> Grid | None:
    """Returns None for a table without cells. A cell of several rows becomes one with empty cells in the others."""
    rows = []
    hanging: dict[int, dict[int, GridCell]] = {}  # What such a cell leaves in the rows below, by row and column.
    lines = [(section, line) for section in table for line in section.findall("tr")]
    for at, (section, line) in enumerate(lines):
        is_head = tag_of(section) == "thead"
        cells: list[GridCell] = []
        above, own = hanging.pop(at, {}), [cell for cell in line if tag_of(cell) in ("td", "th")]
        while own or above:
            place = sum(cell.span for cell in cells)
            if place in above or not own:
                cells.append(above.pop(place if place in above else min(above)))
                continue
            element = own.pop(0)
            cell = GridCell(read_blocks(contents(element)), _side(element), _span(element, "colspan"))
            stack = [cell, *(GridCell(span=cell.span) for _ in range(_span(element, "rowspan") - 1))]
            if is_head and at + len(stack) <= len(section):  # A header stands just over its column.
                stack.reverse()
            cells.append(stack[0])
            for below, lower in enumerate(stack[1:], at + 1):
                hanging.setdefault(below, {})[place] = lower
        rows.append(GridRow(tuple(cells), "head" if is_head else "body"))
    return grid_of(rows) if any(row.cells for row in rows) else None


def _side(cell: Element) -> Side:
    return _SIDES.get(own_style(cell, "text-align") or cell.get("align", ""), "left")


def _span(cell: Element, attribute: str) -> int:
    text = cell.get(attribute, "")
    return min(max(int(text), 1), _WIDEST_SPAN) if text.isascii() and text.isdigit() else 1
