"""The styles of a Word file. A reader restyles the whole calc by changing them."""

from calcbook.render.word.markup import ACCENT, GREEN, HAIRLINE, INK, RED, RULE, SOFT, TINT, border, shading, twips

SIZE = 11.0
CELL_MARGIN = 4.0
_KEEP = "<w:keepNext/><w:keepLines/>"
_MONOSPACE = '<w:rFonts w:ascii="Consolas" w:hAnsi="Consolas" w:cs="Consolas"/>'


def _font(size: float = 0, colour: str = "", *, bold: bool = False) -> str:
    font = "<w:b/>" if bold else ""
    if colour:
        font += f'<w:color w:val="{colour}"/>'
    if size:
        font += f'<w:sz w:val="{round(size * 2)}"/>'
    return font


def _style(kind: str, name: str, body: str, base: str = "") -> str:
    is_default = name in ("Normal", "Default Paragraph Font", "Normal Table")
    based = f'<w:basedOn w:val="{base}"/>' if base else ""
    return (
        f'<w:style w:type="{kind}" w:default="{int(is_default)}" w:styleId="{name.title().replace(" ", "")}">'
        f'<w:name w:val="{name}"/>{based}<w:qFormat/>{body}</w:style>'
    )


def _paragraph(name: str, before: float, after: float, font: str = "", first: str = "", last: str = "") -> str:
    """Returns a style. `first` and `last` are the properties that Word wants before and after the spacing."""
    spacing = f'<w:spacing w:before="{twips(before)}" w:after="{twips(after)}"/>'
    body = f"<w:pPr>{first}{spacing}{last}</w:pPr><w:rPr>{font}</w:rPr>"
    return _style("paragraph", name, body, "" if name == "Normal" else "Normal")


def _character(name: str, font: str) -> str:
    return _style("character", name, f"<w:rPr>{font}</w:rPr>")


def _table(name: str, borders: str, across: float = CELL_MARGIN, down: float = 1.0) -> str:
    sides = zip(("top", "left", "bottom", "right"), (down, across, down, across), strict=True)
    margins = "".join(f'<w:{side} w:w="{twips(size)}" w:type="dxa"/>' for side, size in sides)
    return _style(
        "table",
        name,
        f"<w:tblPr><w:tblBorders>{borders}</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>",
    )


def _ruled(side: str, weight: float, colour: str, gap: int) -> str:
    return f"<w:pBdr>{border(side, weight, colour, gap)}</w:pBdr>"


def _heading(level: int, size: float, before: float, after: float) -> str:
    rule = _ruled("bottom", 1.5, INK, 3) if level == 1 else ""
    outline = f'<w:outlineLvl w:val="{level - 1}"/>'
    return _paragraph(f"heading {level}", before, after, _font(size, bold=True), _KEEP + rule, outline)


def styles_xml() -> str:
    centred, small = '<w:jc w:val="center"/>', _font(9.5, SOFT)
    sliver = '<w:pPr><w:spacing w:before="0" w:after="0" w:line="100" w:lineRule="exact"/></w:pPr>'
    boxed = "".join(border(side, 0.5, "555555") for side in ("top", "left", "bottom", "right", "insideH", "insideV"))
    styles = [
        _paragraph("Normal", 0, 0),
        _paragraph("Body Text", 4, 4),
        _paragraph("Compact", 1, 1),
        _heading(1, 20, 0, 4),
        _heading(2, 14, 13, 4),
        *(_heading(level, 12 if level == 3 else SIZE, 9, 3) for level in range(3, 7)),
        _paragraph("Calc Fact", 0, 1, _font(10)),
        _paragraph("Calc Subheading", 8, 3, _font(bold=True), _KEEP),
        _paragraph("Calc Term", 3, 1, _font(bold=True), _KEEP),
        _paragraph("Calc Source", 4, 2, small, _KEEP),
        _paragraph("Calc Step", 4, 1, "", _KEEP + _ruled("top", 0.5, HAIRLINE, 2)),
        _paragraph("Calc Opening", 8, 1, _font(bold=True), _KEEP + _ruled("top", 1, RULE, 3)),
        _paragraph("Calc Equation", 2, 2),
        _paragraph("Calc Note", 1, 1, small),
        _paragraph("Calc Cell", 0, 0, _font(10)),
        _paragraph("Calc Cell Strong", 0, 0, _font(10, bold=True)),
        _paragraph("Calc Code", 4, 4, _MONOSPACE + _font(9), shading(TINT)),
        _paragraph("Calc Rule", 0, 6, _font(2), _ruled("bottom", 1, RULE, 1)),
        _style("paragraph", "Calc Gap", f"{sliver}<w:rPr>{_font(2)}</w:rPr>", "Normal"),
        _paragraph("Figure", 8, 2, "", _KEEP, centred),
        _paragraph("caption", 2, 8, _font(10), "<w:keepLines/>", centred),
        _paragraph("Table Caption", 7, 3, _font(10), _KEEP),
        _paragraph("footnote text", 0, 2, _font(9)),
        _paragraph("header", 0, 0, _font(8.5)),
        _paragraph("footer", 0, 0, _font(7.5, SOFT)),
        _character("Default Paragraph Font", ""),
        _character("Hyperlink", _font(colour=ACCENT)),
        _character("Verbatim Char", _MONOSPACE + _font(9)),
        _character("footnote reference", '<w:vertAlign w:val="superscript"/>'),
        _character("Calc Remark", _font(9.5, SOFT)),
        _character("Calc Alarm", _font(colour=RED, bold=True)),
        _character("Calc Passed", _font(colour=GREEN, bold=True) + border("bdr", 0.5, GREEN)),
        # In reverse, so that it stands out on a photocopy too.
        _character("Calc Failed", _font(colour="FFFFFF", bold=True) + shading(RED)),
        _table("Normal Table", ""),
        _table("Calc Inputs", border("top", 0.5, HAIRLINE) + border("insideH", 0.5, HAIRLINE), 0),
        _table("Calc Table", border("top", 1, INK) + border("bottom", 1, INK) + border("insideH", 0.5, HAIRLINE)),
        _table("Calc Check", "", 6, 1.5),
        _table("Calc Aside", border("left", 1.5, RULE), 8),
        _table("Calc Title Block", boxed),
    ]
    fonts = '<w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Calibri"/>'
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:docDefaults>'
        f"<w:rPrDefault><w:rPr>{fonts}{_font(SIZE)}</w:rPr></w:rPrDefault>"
        f"<w:pPrDefault><w:pPr><w:widowControl/></w:pPr></w:pPrDefault></w:docDefaults>{''.join(styles)}</w:styles>"
    )
