"""Writes `p. 7` in the margin beside each line that refers to another page.

It goes there because the text cannot be laid out around a number that is not yet known.
"""

import textwrap
from collections.abc import Sequence

from msgspec import Struct

from calcbook.render.pdf.sheets import Box
from calcbook.render.pdf.stamps import Stamp

_LEFT, _RIGHT = 47.0, 17.0  # Points from the right edge of the paper, within a printer's reach.
_SIZE = 6.5
_LETTERS_TO_A_LINE = 10


class _Line(Struct, frozen=True):
    """A line of text, with the left edge and the page number of each reference in it."""

    middle: float
    references: list[tuple[float, int]]


def margin_notes(references: Sequence[tuple[Box, int]], page_width: float) -> list[Stamp]:
    """Returns the notes for a page's references, each of which is a box and the number of the page it leads to."""
    notes, previous_bottom = [], 0.0
    for line in _group_by_line(references):
        pages = dict.fromkeys(str(page) for _, page in sorted(line.references))
        rows = textwrap.wrap(f"p.\xa0{', '.join(pages)}", _LETTERS_TO_A_LINE, break_long_words=False)
        top = max(line.middle - _SIZE / 2, previous_bottom)
        box = Box(page_width - _LEFT, top, page_width - _RIGHT, top + (_SIZE * len(rows) + 1))
        notes.append(Stamp("\n".join(rows), box, _SIZE, align="left", grey=80))
        previous_bottom = box.bottom
    return notes


def _group_by_line(references: Sequence[tuple[Box, int]]) -> list[_Line]:
    lines: list[_Line] = []
    for box, page in sorted(references, key=lambda reference: _middle(reference[0])):
        if not lines or _middle(box) - lines[-1].middle > _SIZE:
            lines.append(_Line(_middle(box), []))
        lines[-1].references.append((box.left, page))
    return lines


def _middle(box: Box) -> float:
    return (box.top + box.bottom) / 2
