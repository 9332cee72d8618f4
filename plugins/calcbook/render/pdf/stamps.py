"""Sets words in boxes that a layout left empty, such as page numbers. Typst does, a whole file in one call."""

from collections.abc import Sequence
from typing import Literal

import pikepdf
from msgspec import Struct

from calcbook.render.pdf.sheets import Box
from calcbook.render.pdf.typst_compiler import compile_pdf
from calcbook.render.pdf.typst_source import quote

_PREAMBLE = """
#set page(margin: 0pt, fill: none)
#set text(font: ("Fira Sans", "STIX Two Math"), number-width: "tabular", overhang: false)
#set par(leading: 0.3em)
#let aside(words) = text(size: 0.88em, fill: rgb("#484e55"), words) + " "
"""


class Stamp(Struct, frozen=True):
    """Text to set in a box, at a `size` in points and in a `grey` from 0, which is black, to 255.

    An `aside` goes before the text, and looks as a reference does in sheet.css.
    """

    text: str
    box: Box
    size: float
    align: Literal["left", "right"] = "right"
    grey: int = 0
    aside: str = ""


class Layer(Struct, frozen=True):
    """A clear page, with stamps and black bars on it."""

    width: float
    height: float
    stamps: Sequence[Stamp]
    bars: Sequence[Box] = ()


def draw_layers(layers: Sequence[Layer]) -> pikepdf.Pdf:
    """Returns a PDF with a page for each layer."""
    return compile_pdf(_PREAMBLE + "\n".join(map(_page_source, layers)))


def _page_source(layer: Layer) -> str:
    placed = [_place(stamp.box, _text_source(stamp)) for stamp in layer.stamps]
    placed += [_place(bar, "fill:black") for bar in layer.bars]
    return f"#page(width:{layer.width:.2f}pt,height:{layer.height:.2f}pt,{{[];{';'.join(placed)}}})"


def _text_source(stamp: Stamp) -> str:
    text = f"aside({quote(stamp.aside)})+{quote(stamp.text)}" if stamp.aside else quote(stamp.text)
    return f"align({stamp.align}+horizon,text(size:{stamp.size}pt,fill:luma({stamp.grey}),{text}))"


def _place(box: Box, content: str) -> str:
    sized = f"box(width:{box.width:.2f}pt,height:{box.height:.2f}pt,{content})"
    return f"place(dx:{box.left:.2f}pt,dy:{box.top:.2f}pt,{sized})"
