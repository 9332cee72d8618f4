"""Finds where the change bars of the text around the calc fences go."""

import re
from collections.abc import Iterator

from calcbook.diagnostics import Span
from calcbook.project.entries import passage_mark
from calcbook.syntax import document as doc

BLOCK_MARK = '<div class="cb-mark-next"></div>'
_MARKED_BLOCK = re.compile(rf"{BLOCK_MARK}\s*(<\w+)?")
_NOT_PROSE = re.compile(r"<|!!!|\?\?\?|===|\*?\[[^\]^]*\]:|\[TOC\]|[-*_|: \t]+$|--8<--")
_PARAGRAPH_TAIL = re.compile(r"\s*(?:\||\{[:#. ][^{}]*\})$")  # The edge of a table, or a list of attributes.


class Bar(doc.Item, frozen=True):
    """Marks a heading, a paragraph or a table's row that has changed, from its end."""


class BlockBar(doc.Block, frozen=True):
    """Marks a quoted fence that has changed, from before it, since all within it is printed as it stands."""


def bars(document: doc.Document, changed: frozenset[str]) -> Iterator[Bar | BlockBar]:
    source = document.source.text
    for passage in (each for each in document.passages if passage_mark(each) in changed):
        start, end = passage.span
        text = source[start:end].rstrip()
        if passage.kind == "fence" and text.startswith(("`", "~")):
            yield BlockBar(Span(start, start), source[source.rfind("\n", 0, start) + 1 : start])
        elif passage.kind == "heading":
            yield Bar(Span(end, end))
        elif passage.kind in ("paragraph", "row") and not _NOT_PROSE.match(text):
            end = start + len(_PARAGRAPH_TAIL.sub("", text))
            yield Bar(Span(end, end))


def with_block_bars(html: str) -> str:
    """Moves each mark of a block onto the element that follows it."""
    return _MARKED_BLOCK.sub(lambda match: f"{match[1]} data-changed" if match[1] else "", html)
