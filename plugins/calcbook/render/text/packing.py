"""Sets short inputs side by side, in columns of text."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from calcbook.render.packing import Stretch, lines_of
from calcbook.render.text.lines import indented, padded, size, widest, wrapped

_GAP = 3
_MOST_ACROSS = 3
_VALUE = 14  # The least columns for a value, which keeps the equals signs of most lists in line.


class PackedInput(NamedTuple):
    """An input's description and reference, its symbol, and its value after an equals sign."""

    words: str
    symbol: str
    value: str


def packed_lines(inputs: Sequence[PackedInput], stretch: Stretch, room: int) -> list[str]:
    """Returns the lines of a stretch of inputs, or none if it is not packed or does not fit."""
    if stretch.layout == "plain":
        return []
    across = min(stretch.across, _MOST_ACROSS)
    width = _share(room, across)
    half = _share(room, 2)
    if stretch.layout == "long value":
        place = half - _VALUE
    elif stretch.layout == "long words":
        place = 2 * half + _GAP - _VALUE
    else:
        place = width - max(_VALUE, widest(each.value for each in inputs))
    lines = []
    for line in lines_of(inputs, across):
        cells = [_cell(each, place, width) for each in line]
        if max(map(widest, cells)) > width:
            return []
        for parts in zip_longest(*cells, fillvalue=""):
            lines.append((" " * _GAP).join(padded(part, width) for part in parts).rstrip())
    return lines


def _share(room: int, across: int) -> int:
    return (room + _GAP) // across - _GAP


def _cell(given: PackedInput, place: int, width: int) -> list[str]:
    """Returns the lines of one input, whose symbol ends at the column `place`. Its words run on below it."""
    beside = place - size(given.symbol) - 2
    first = next(iter(wrapped(given.words, beside)), "")
    if size(first) > beside:
        first = ""
    below = wrapped(given.words.removeprefix(first).strip(), width - 2)
    return [first + padded(given.symbol, place - size(first), "right") + given.value, *indented("  ", below)]
