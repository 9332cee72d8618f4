"""Takes the plain one-line headings of equations out of a document, to be stamped where the layout leaves room.

They are most of a calc's lines of text, and Typst sets a line in a tenth of the time that WeasyPrint takes.
"""

import re
from html import unescape

from calcbook.render.pdf.sheets import Box
from calcbook.render.pdf.stamps import Stamp

HEADING_PREFIX = "cb-heading-"
_LEADING = 1.38  # That of print.css.
_TEXT = r"[ -;=-~\xa0-\xac\xae-\u017f\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c9–—‘’“”…]*"  # The text font has all these.
_HEADING = re.compile(
    rf'(<div class="cb-equation[^>]*>)({_TEXT})<div class="cb-(?:over|alone)">'
    rf'(?:<span class="cb-reference">({_TEXT})</span> )?(\u2002\([\d.]+\))</div>'
)


class Headings:
    """`html` is the document with an empty box, one line high, in place of each."""

    def __init__(self, html: str) -> None:
        self._texts: dict[str, list[str]] = {}
        self.html = _HEADING.sub(self._box, html)

    def _box(self, heading: re.Match[str]) -> str:
        name = f"{HEADING_PREFIX}{len(self._texts)}"
        self._texts[name] = [re.sub(" +", " ", unescape(each or "")).strip(" ") for each in heading.group(2, 3, 4)]
        return f'{heading[1]}<div class="cb-heading" id="{name}"></div>'

    def stamps(self, boxes: dict[str, Box]) -> list[Stamp]:
        """Those of one page."""
        stamps = []
        for name, box in boxes.items():
            if name in self._texts:
                description, reference, number = self._texts[name]
                size = round((box[3] - box[1]) / _LEADING, 1)
                stamps += [Stamp(description, box, size, "left")] if description else []
                stamps.append(Stamp(number, box, size, aside=reference))
        return stamps
