"""Estimates of how wide things are in Word, in points, for the columns of a table."""

from collections.abc import Sequence
from itertools import accumulate

from msgspec import Struct

from calcbook.document.inlines import Maths
from calcbook.notation.mathml import Node
from calcbook.render.packing import Stretch
from calcbook.render.paper import runs
from calcbook.render.paper.blocks import Grid, GridCell, Prose
from calcbook.render.paper.runs import Runs
from calcbook.render.word.styles import CELL_MARGIN, SIZE

MATHS_EM = SIZE * 1.06  # Cambria Math is a little wider than the font for which widths are estimated.
_LETTER, _DIGIT, _POINT = 0.48 * SIZE, 0.46 * SIZE, 0.23 * SIZE
_BLOCK = 150.0  # What a list, a picture or a calc within a cell is taken to need.
_HEADER = 75.0  # A longer header is wrapped.
_PACKED_VALUE, _PACKED_WORDS = 96.0, 65.0  # For an input that shares its line; its words may have more.
_MOST_ACROSS = 3


class GivenRow(Struct, frozen=True):
    """The cells of one line in a list of inputs. `values` are the pieces of its forms, between which it may wrap."""

    description: Runs
    symbol: Maths
    values: tuple[Maths, ...]
    reference: Runs


def maths_width(node: Node) -> float:
    return node.width * MATHS_EM


def pad_width(pad: str) -> float:
    return sum(map(_character_width, pad))


def _character_width(character: str) -> float:
    """Returns the width of a character of a number, in which what is not ASCII is a raised digit."""
    if character in ".,":
        return _POINT
    return _DIGIT if character.isascii() or character == "×" else 0.7 * _DIGIT


def _words(content: Runs) -> list[list[float]]:
    """Returns the width of each word, by line."""
    lines = [[0.0]]
    for part in content:
        if isinstance(part, runs.LineBreak):
            lines.append([0.0])
        elif isinstance(part, runs.Hyperlink):
            lines[-1] += [word for line in _words(part.label) for word in line]
        elif isinstance(part, runs.Words):
            first, *rest = (_LETTER * len(word) for word in part.text.split(" "))
            lines[-1][-1] += first + (2 * _LETTER if part.looks & {"ok", "ng"} else 0)  # A badge is padded.
            lines[-1] += rest
        elif isinstance(part, Maths):
            lines[-1][-1] += maths_width(part.node) + 4
        elif isinstance(part, runs.Image):
            lines[-1][-1] += _BLOCK / 2
    return lines


def text_width(content: Runs) -> float:
    return max(sum(line) + _POINT * (len(line) - 1) for line in _words(content))


def _needs(cell: GridCell, *, is_header: bool) -> tuple[float, float]:
    """Returns the least width, and that at which nothing wraps."""
    least = most = 0.0
    for block in cell.body:
        is_text = isinstance(block, Prose)
        content = block.content if isinstance(block, Prose) else ()
        least = max(least, *map(max, _words(content)), 0 if is_text else _BLOCK)
        most = max(most, text_width(content), least)
    if is_header:
        most = max(least, min(most, _HEADER))
    elif cell.side == "right" and most < _HEADER:
        least = most
    extra = pad_width(cell.pad) + 2 * CELL_MARGIN + 3
    return least + extra, most + extra


def given_widths(rows: Sequence[GivenRow], room: float) -> list[float]:
    """Returns the widths of description, symbol, value and reference. A value with no reference has that column too."""
    symbols = min(max(0.11 * room, *(maths_width(row.symbol.node) + 8 for row in rows)), 0.3 * room)
    references = min(max(text_width(row.reference) for row in rows) + 8, 0.28 * room)

    def needed(row: GivenRow, *, unbroken: bool) -> float:
        pieces = [maths_width(piece.node) + 8 for piece in row.values]
        return (sum(pieces) if unbroken else max(pieces, default=0)) + (references if row.reference else 0)

    whole = min(max(needed(row, unbroken=True) for row in rows), 0.68 * room - symbols)
    right = max(0.42 * room, whole, *(needed(row, unbroken=False) for row in rows))
    return [max(room - right - symbols, 0.15 * room), symbols, right - references, references]


def packed_widths(rows: Sequence[GivenRow], stretch: Stretch, room: float) -> list[float]:
    """Returns the widths of description, symbol and value for each input on a line, or none if they do not fit."""
    across = min(stretch.across, _MOST_ACROSS)
    symbols = max(maths_width(row.symbol.node) for row in rows) + 8
    values = _PACKED_VALUE + (room / 2 if stretch.layout == "long value" else 0)
    words = room / across - symbols - values
    return [words, symbols, values] * across if words >= (0 if stretch.layout == "bare" else _PACKED_WORDS) else []


def column_widths(grid: Grid, room: float) -> list[float]:
    least, most = [2 * CELL_MARGIN] * grid.count, [2 * CELL_MARGIN] * grid.count
    for row in grid.rows:
        for end, cell in zip(accumulate(cell.span for cell in row.cells), row.cells, strict=True):
            low, high = _needs(cell, is_header=row.kind == "head")
            for at in range(end - cell.span, end):
                least[at], most[at] = max(least[at], low / cell.span), max(most[at], high / cell.span)
    if sum(most) <= room:
        return most
    if sum(least) >= room:
        return [low * room / sum(least) for low in least]
    share = (room - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]
