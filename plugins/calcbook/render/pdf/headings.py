"""Takes the plain one-line headings of equations out of a document, to be stamped where the layout leaves room.

They are most of a calc's lines of text, and Typst sets a line in a tenth of the time that WeasyPrint takes.
"""

import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from calcbook.render.html.medium import PlainHeading
from calcbook.render.pdf.sheets import Box
from calcbook.render.pdf.stamps import Stamp

HEADING_PREFIX = "cb-heading-"  # Of the ids of the boxes.
_LEADING = 1.38  # That of print.css.
_IN_TEXT_FONT = re.compile(r"[ -~\xa0-\xac\xae-\u017f\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c9–—‘’“”…]*")


class Headings:
    """The plain headings of one document. Each gives way, in the tree, to an empty box that is one line high."""

    def __init__(self, root: Element, by_anchor: Mapping[str, PlainHeading]) -> None:
        self._by_box: dict[str, PlainHeading] = {}
        for step in root.iter("div"):
            heading = by_anchor.get(step.get("id", ""))
            is_ours = "cb-equation" in step.get("class", "").split()  # The prose may use the same id.
            if heading and is_ours and _IN_TEXT_FONT.fullmatch(heading.description + heading.reference):
                name = f"{HEADING_PREFIX}{len(self._by_box)}"
                self._by_box[name] = heading
                box = Element("div", {"class": "cb-heading", "id": name})
                box.tail = step[0].tail
                step.text, step[0] = None, box  # Those were its description, and its reference and number.

    def stamps(self, boxes: Mapping[str, Box]) -> Iterator[Stamp]:
        """Yields the stamps of one page. `boxes` has its boxes by their ids, and may have others too."""
        for name, box in boxes.items():
            if heading := self._by_box.get(name):
                size = round(box.height / _LEADING, 1)
                if description := _collapse_spaces(heading.description):
                    yield Stamp(description, box, size, align="left")
                yield Stamp(f"\u2002({heading.number})", box, size, aside=_collapse_spaces(heading.reference))


def _collapse_spaces(text: str) -> str:
    return " ".join(filter(None, text.split(" ")))
