"""Finds where the change bars of the text around the calc fences go."""

import re
from bisect import bisect_left
from collections.abc import Iterator

from calcbook.diagnostics import Span
from calcbook.project.entries import passage_mark
from calcbook.syntax import document as doc

INLINE_MARK = '<span class="cb-mark"></span>'
BLOCK_MARK = '<div class="cb-mark-next"></div>'
_MARKED_BLOCK = re.compile(rf"{BLOCK_MARK}\s*(<\w+)?")
_NOT_PROSE = re.compile(r"<|!!!|\?\?\?|===|\*?\[[^\]^]*\]:|\[TOC\]|[-*_|: \t]+$|--8<--")
_PARAGRAPH_TAIL = re.compile(r"\s*(?:\||\{[:#. ][^{}]*\})$")  # The edge of a table, or a list of attributes.


class Bar(doc.ItemBase, frozen=True):
    """Marks a heading, a paragraph or a table's row that has changed."""


class BlockBar(doc.OwnLines, frozen=True):
    """Marks a quoted fence that has changed, from before it, since all within it is printed as it stands."""


def find_bars(document: doc.Document, changed: frozenset[str]) -> Iterator[Bar | BlockBar]:
    source, taken = document.source.text, sorted(item.span for item in document.items)
    for passage in document.passages:
        if passage_mark(passage) not in changed:
            continue
        start, end = passage.span
        text = source[start:end].rstrip()
        if passage.kind == "fence" and text.startswith(("`", "~")):
            yield BlockBar(Span(start, start), source[source.rfind("\n", 0, start) + 1 : start])
        for place in _places(passage, text):
            nearest = bisect_left(taken, (place + 1,)) - 1
            if nearest < 0 or taken[nearest].end <= place:  # It may not cut a formula or a live value in two.
                yield Bar(Span(place, place))
                break


def _places(passage: doc.Passage, text: str) -> list[int]:
    """Returns where the mark of a passage may stand, best first. That of a row is best in its first cell."""
    start, end = passage.span
    if passage.kind == "heading":
        return [end]
    if passage.kind not in ("paragraph", "row") or _NOT_PROSE.match(text):
        return []
    last = start + len(_PARAGRAPH_TAIL.sub("", text))
    return [start + 1, last] if passage.kind == "row" and text.startswith("|") else [last]


def with_block_bars(html: str) -> str:
    """Moves each mark of a block onto the element that follows it."""
    return _MARKED_BLOCK.sub(lambda match: f"{match[1]} data-changed" if match[1] else "", html)
