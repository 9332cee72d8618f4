"""Takes the plain one-line headings of equations out of a document, to be stamped where the layout leaves room.

They are most of a calc's lines of text, and Typst sets a line in a tenth of the time that WeasyPrint takes.
"""

import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from msgspec import Struct

from calcbook.render.pdf.sheets import Box
from calcbook.render.pdf.stamps import Stamp

HEADING_PREFIX = "cb-heading-"  # Of the ids of the boxes.
_LEADING = 1.38  # That of print.css.
_IN_TEXT_FONT = re.compile(r"[ -~\xa0-\xac\xae-\u017f\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c9–—‘’“”…]*")


class _Heading(Struct, frozen=True):
    description: str
    reference: str
    number: str


class Headings:
    """The plain headings of one document. Each gives way, in the tree, to an empty box that is one line high."""

    def __init__(self, root: Element) -> None:
        self._by_box: dict[str, _Heading] = {}
        for equation in root.iter("div"):
            if heading := _plain_heading(equation):
                name = f"{HEADING_PREFIX}{len(self._by_box)}"
                self._by_box[name] = heading
                box = Element("div", {"class": "cb-heading", "id": name})
                box.tail = equation[0].tail
                equation.text, equation[0] = None, box

    def stamps(self, boxes: Mapping[str, Box]) -> Iterator[Stamp]:
        """Yields the stamps of one page. `boxes` has its boxes by their ids, and may have others too."""
        for name, box in boxes.items():
            if heading := self._by_box.get(name):
                size = round(box.height / _LEADING, 1)
                if heading.description:
                    yield Stamp(heading.description, box, size, align="left")
                yield Stamp(heading.number, box, size, aside=heading.reference)


def _plain_heading(equation: Element) -> _Heading | None:
    """Returns the heading of an equation if it is on one line, without markup, and in letters of the text font."""
    if not equation.get("class", "").startswith("cb-equation") or len(equation) == 0:
        return None
    tags = equation[0]  # The reference and the number, at the right of the description's line.
    if tags.get("class") not in ("cb-over", "cb-alone"):
        return None
    match list(tags):
        case []:
            reference, number = "", tags.text or ""
        case [span] if span.get("class") == "cb-reference" and len(span) == 0:
            reference, number = span.text or "", span.tail or ""
        case _:
            return None
    description = equation.text or ""
    if not _IN_TEXT_FONT.fullmatch(description + reference):
        return None
    return _Heading(_collapse_spaces(description), _collapse_spaces(reference), _collapse_spaces(number))


def _collapse_spaces(text: str) -> str:
    return " ".join(filter(None, text.split(" ")))
