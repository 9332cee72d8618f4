"""Keeps our own parts of a page aside while Markdown converts its prose, and gives them back to the reader."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from calcbook.document import blocks
from calcbook.document.blocks import Blocks, Part
from calcbook.document.inlines import Formula
from calcbook.document.spelling import spell_blocks
from calcbook.document.walking import shown_in, tokens_of
from calcbook.render.html.escaping import plain
from calcbook.render.paper.runs import Href, Look, Run, flatten

_ATTRIBUTE = "data-calcbook-part"


class Splices:
    """The parts for which markers stand in a page's HTML."""

    def __init__(self, href: Href) -> None:
        self._href = href
        self._parts: dict[str | None, Part] = {}

    def mark(self, part: Part) -> str:
        """Keeps a part, and returns the HTML of its marker."""
        key = str(len(self._parts))
        self._parts[key] = part
        if not isinstance(part, blocks.Phrase | blocks.Display):
            return f'<div {_ATTRIBUTE}="{key}"></div>'
        # A heading takes its id from its text, so this holds the text that the site has there.
        text = "".join(tokens_of(shown_in([part]))).removesuffix(" ")
        return f'<span {_ATTRIBUTE}="{key}">{plain(text)}</span>'

    def part_at(self, element: Element) -> Part | None:
        return self._parts.get(element.get(_ATTRIBUTE))

    def blocks_at(self, element: Element) -> Blocks | None:
        """Returns the blocks for which an element stands, or None if it is prose or stands for running text."""
        part = self.part_at(element)
        if part is None or isinstance(part, blocks.Phrase):
            return None
        return part.body if isinstance(part, blocks.Sheet) else (part,)

    def runs_of(self, part: Part, looks: frozenset[Look]) -> Iterable[Run]:
        """Returns a part as running text, which is all that a heading or a label can hold."""
        if isinstance(part, blocks.Phrase):
            return flatten(part.content, self._href, looks)
        inline = Formula(part.node, part.room) if isinstance(part, blocks.Display) else spell_blocks([part])
        return flatten([inline], self._href, looks)
