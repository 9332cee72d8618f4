"""Small parts of Word's XML. Lengths are in points."""

import re
from collections.abc import Sequence
from html import escape

INK, SOFT, RULE, HAIRLINE, TINT = "000000", "484E55", "888888", "D5D8DC", "F5F6F7"
ACCENT, GREEN, RED = "1F5F8B", "1C6B3C", "A01810"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def allowed(text: str) -> str:
    return _NOT_XML.sub("", text)


def escaped(text: str) -> str:
    return escape(allowed(text))


def twips(points: float) -> int:
    return round(points * 20)


def run(text: str, looks: str = "") -> str:
    return f'<w:r><w:rPr>{looks}</w:rPr><w:t xml:space="preserve">{escaped(text)}</w:t></w:r>'


def border(side: str, weight: float, colour: str, gap: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{round(weight * 8)}" w:space="{gap}" w:color="{colour}"/>'


def shading(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour}"/>'


def right_tab(place: float) -> str:
    return f'<w:tabs><w:tab w:val="right" w:pos="{twips(place)}"/></w:tabs>'


def table_start(style: str, widths: Sequence[float], indent: float = 0) -> str:
    grid = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(map(twips, widths))}" w:type="dxa"/>'
        f'<w:tblInd w:w="{twips(indent)}" w:type="dxa"/><w:tblLayout w:type="fixed"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>"
    )


def row_start(*, is_header: bool = False, may_split: bool = False) -> str:
    whole = "" if may_split else "<w:cantSplit/>"
    repeated = "<w:tblHeader/>" if is_header else ""
    return f"<w:tr><w:trPr>{whole}{repeated}</w:trPr>"


def cell_start(width: float, span: int = 1, looks: str = "", place: str = "center") -> str:
    spanning = f'<w:gridSpan w:val="{span}"/>' if span > 1 else ""
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{twips(width)}" w:type="dxa"/>{spanning}{looks}<w:vAlign w:val="{place}"/></w:tcPr>'
    )
