"""Sets words in boxes that a layout left empty, such as page numbers. Typst does, a whole file in one call."""

import io
from collections.abc import Sequence
from typing import NamedTuple

import pikepdf
import typst

from calcbook.render.pdf.formulas import fonts
from calcbook.render.pdf.sheets import Box
from calcbook.render.pdf.typst_source import quoted

_PREAMBLE = """
#set page(margin: 0pt, fill: none)
#set text(font: ("Fira Sans", "STIX Two Math"), number-width: "tabular", overhang: false)
#set par(leading: 0.3em)
#let aside(words) = text(size: 0.88em, fill: rgb("#484e55"), words) + " "
"""


class Stamp(NamedTuple):
    """One without text is a black bar. An `aside` goes before the text, and looks as a reference does in sheet.css."""

    text: str
    box: Box
    size: float
    side: str = "right"
    grey: int = 0
    aside: str = ""


def _placed(stamp: Stamp) -> str:
    left, top, right, bottom = stamp.box
    text = f"aside({quoted(stamp.aside)})+{quoted(stamp.text)}" if stamp.aside else quoted(stamp.text)
    words = f"align({stamp.side}+horizon,text(size:{stamp.size}pt,fill:luma({stamp.grey}),{text}))"
    box = f"box(width:{right - left:.2f}pt,height:{bottom - top:.2f}pt,{words if stamp.text else 'fill:black'})"
    return f"place(dx:{left:.2f}pt,dy:{top:.2f}pt,{box})"


def layers(pages: Sequence[tuple[float, float, Sequence[Stamp]]]) -> pikepdf.Pdf:
    """A clear page of each width and height, with its stamps on it."""
    source = _PREAMBLE + "\n".join(
        f"#page(width:{width:.2f}pt,height:{height:.2f}pt,{{[];{';'.join(map(_placed, stamps))}}})"
        for width, height, stamps in pages
    )
    content = typst.Compiler(source.encode(), font_paths=fonts(False)).compile(format="pdf", pdf_tags=False)
    assert isinstance(content, bytes)
    return pikepdf.open(io.BytesIO(content))
