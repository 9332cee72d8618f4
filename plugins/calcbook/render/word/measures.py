"""Estimates of how wide things are in Word, in points, for the columns of a table."""

from collections.abc import Sequence
from itertools import accumulate

from calcbook.document import blocks
from calcbook.notation.mathml import Node, width
from calcbook.render.word.styles import CELL_MARGIN, SIZE

MATHS_EM = SIZE * 1.06  # Cambria Math is a little wider than the font for which widths are estimated.
_LETTER, _DIGIT, _POINT = 0.48 * SIZE, 0.46 * SIZE, 0.23 * SIZE
_BLOCK = 150.0  # What a list, a picture or a calc within a cell is taken to need.
_HEADER = 75.0  # A longer header is wrapped.


def maths_width(node: Node) -> float:
    return width(node) * MATHS_EM


def pad_width(pad: str) -> float:
    return sum(_POINT if each in ".," else _DIGIT if each.isascii() or each == "×" else 0.7 * _DIGIT for each in pad)


def _words(content: blocks.Inlines) -> list[list[float]]:
    """The width of each word, by line."""
    lines = [[0.0]]
    for part in content:
        if isinstance(part, blocks.LineBreak):
            lines.append([0.0])
        elif isinstance(part, blocks.Link):
            lines[-1] += [each for line in _words(part.label) for each in line]
        elif isinstance(part, blocks.Words):
            first, *rest = (_LETTER * len(word) for word in part.text.split(" "))
            lines[-1][-1] += first + _LETTER * bool(part.looks & {"ok", "ng"}) * 2
            lines[-1] += rest
        elif isinstance(part, blocks.Maths | blocks.Image):
            lines[-1][-1] += maths_width(part.node) + 4 if isinstance(part, blocks.Maths) else _BLOCK / 2
    return lines


def text_width(content: blocks.Inlines) -> float:
    return max(sum(line) + _POINT * (len(line) - 1) for line in _words(content))


def _needs(cell: blocks.Cell, *, is_header: bool) -> tuple[float, float]:
    """The least width, and that at which nothing wraps."""
    least = most = 0.0
    for block in cell.body:
        is_text = isinstance(block, blocks.Paragraph)
        content = block.content if isinstance(block, blocks.Paragraph) else ()
        least = max(least, *map(max, _words(content)), 0 if is_text else _BLOCK)
        most = max(most, text_width(content), least)
    if is_header:
        most = max(least, min(most, _HEADER))
    elif cell.side == "right" and most < _HEADER:
        least = most
    extra = pad_width(cell.pad) + 2 * CELL_MARGIN + 3
    return least + extra, most + extra


def given_widths(rows: Sequence[blocks.Given], room: float) -> list[float]:
    """Of description, symbol, value and reference. A value with no reference has that column too."""
    symbols = min(max(0.11 * room, *(maths_width(row.symbol) + 8 for row in rows)), 0.3 * room)
    references = min(max(text_width(row.reference) for row in rows) + 8, 0.28 * room)

    def needed(row: blocks.Given, *, unbroken: bool) -> float:
        pieces = [maths_width(each) + 8 for each in row.values]
        return (sum(pieces) if unbroken else max(pieces, default=0)) + references * bool(row.reference)

    whole = min(max(needed(row, unbroken=True) for row in rows), 0.68 * room - symbols)
    right = max(0.42 * room, whole, *(needed(row, unbroken=False) for row in rows))
    return [max(room - right - symbols, 0.15 * room), symbols, right - references, references]


def column_widths(table: blocks.Table, room: float) -> list[float]:
    least, most = [2 * CELL_MARGIN] * table.count, [2 * CELL_MARGIN] * table.count
    for row in table.rows:
        for end, cell in zip(accumulate(each.span for each in row.cells), row.cells, strict=True):
            low, high = _needs(cell, is_header=row.kind == "head")
            for at in range(end - cell.span, end):
                least[at], most[at] = max(least[at], low / cell.span), max(most[at], high / cell.span)
    if sum(most) <= room:
        return most
    if sum(least) >= room:
        return [each * room / sum(least) for each in least]
    share = (room - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]
