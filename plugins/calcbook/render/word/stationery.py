"""The blank sheet that pandoc writes on: its own reference document with our paper, styles, title block and footer."""

import re

from calcbook.outside.files import content_of, locate
from calcbook.render.edition import Edition
from calcbook.render.word import pandoc
from calcbook.render.word.markup import RED, SOFT, cell_start, right_tab, row_start, run, table_start, twips
from calcbook.render.word.pictures import Picture, picture_of
from calcbook.render.word.styles import styles_xml

_PAPERS = {"letter": (612.0, 792.0), "a4": (595.3, 841.9)}
_LEFT, _RIGHT, _TOP, _BOTTOM = 62.0, 51.0, 96.0, 57.0
_FIELD, _FIRM = 64.0, 84.0
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_NAMESPACES = f'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="{_OFFICE}"'
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_HEADER = '<w:p><w:pPr><w:pStyle w:val="Header"/>{}</w:pPr>{}</w:p>'


def text_area(paper: str) -> tuple[float, float]:
    width, height = _PAPERS[paper]
    return width - _LEFT - _RIGHT, height - _TOP - _BOTTOM


def stationery(edition: Edition) -> bytes:
    settings = edition.project.settings
    parts = pandoc.unpacked(pandoc.run(["--print-default-data-file=reference.docx"]))
    (width, height), room = _PAPERS[settings.paper], text_area(settings.paper)[0]
    margins = {"top": _TOP, "right": _RIGHT, "bottom": _BOTTOM, "left": _LEFT, "header": 34, "footer": 30, "gutter": 0}
    section = (
        '<w:sectPr><w:headerReference w:type="default" r:id="rId101"/>'
        f'<w:footerReference w:type="default" r:id="rId102"/><w:pgSz w:w="{twips(width)}" w:h="{twips(height)}"/>'
        "<w:pgMar " + " ".join(f'w:{side}="{twips(size)}"' for side, size in margins.items()) + "/></w:sectPr>"
    )
    written = edition.block.logo
    logo = (
        picture_of(content_of(locate(written, settings.root, settings.bounds), written), written) if written else None
    )
    page = run("Page ") + _field("PAGE") + run(" of ") + _field("NUMPAGES")
    footer = f'<w:p><w:pPr><w:pStyle w:val="Footer"/>{right_tab(room)}</w:pPr>'
    footer += f"{run(settings.notice)}<w:r><w:tab/></w:r>{page}</w:p>"
    texts = {
        "word/document.xml": f"<w:document {_NAMESPACES}><w:body><w:p/>{section}</w:body></w:document>",
        "word/header1.xml": f"<w:hdr {_NAMESPACES}>{_title_block(edition, room, logo)}</w:hdr>",
        "word/footer1.xml": f"<w:ftr {_NAMESPACES}>{footer}</w:ftr>",
    }
    parts |= {name: (_DECLARATION + text).encode() for name, text in texts.items()}
    parts["word/styles.xml"] = styles_xml().encode()
    links = _relation("rId101", "header", "header1.xml") + _relation("rId102", "footer", "footer1.xml")
    _append(parts, "word/_rels/document.xml.rels", links)
    for kind in ("header", "footer"):
        media = f"application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml"
        _append(parts, "[Content_Types].xml", f'<Override PartName="/word/{kind}1.xml" ContentType="{media}"/>')
    if logo:
        parts[f"word/media/logo.{logo.kind}"] = logo.content
        parts["word/_rels/header1.xml.rels"] = (
            f'{_DECLARATION}<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            f"{_relation('rId1', 'image', f'media/logo.{logo.kind}')}</Relationships>"
        ).encode()
    return pandoc.packed(parts)


def _append(parts: dict[str, bytes], name: str, xml: str) -> None:
    parts[name] = re.sub(rb"</[\w:]+>\s*$", lambda end: xml.encode() + end[0], parts[name])


def _relation(name: str, kind: str, target: str) -> str:
    return f'<Relationship Id="{name}" Type="{_OFFICE}/{kind}" Target="{target}"/>'


def _field(name: str) -> str:
    return f'<w:fldSimple w:instr=" {name} ">{run("1")}</w:fldSimple>'


def _box(label: str, content: str, width: float) -> str:
    caption = run(label, f'<w:color w:val="{SOFT}"/><w:sz w:val="12"/>')
    return f"{cell_start(width, place='top')}{_HEADER.format('', caption)}{_HEADER.format('', content)}</w:tc>"


def _title_block(edition: Edition, room: float, logo: Picture | None) -> str:
    block = edition.block
    firm = [_FIRM] if logo or block.firm else []
    main = room - sum(firm) - 3 * _FIELD
    draft = run("  DRAFT", f'<w:b/><w:color w:val="{RED}"/>') if edition.project.settings.draft else ""
    project = run(block.project)
    if block.client:
        project += run(f", for {block.client}" if block.project else block.client)
    rows = [
        [("Project", project), ("Job no.", run(block.job)), ("By", run(block.by)), ("Date", run(block.date))],
        [
            ("Calc" if edition.id else "Part", run(f"{edition.id} {edition.title}".strip(), "<w:b/>") + draft),
            ("Revision", run(block.revision)),
            ("Checked", run(edition.checked, "" if block.checked else "<w:i/>")),
            ("Sheet", _field("PAGE") + run(" of ") + _field("NUMPAGES")),
        ],
    ]
    xml = table_start("CalcTitleBlock", [*firm, main, *[_FIELD] * 3])
    for at, row in enumerate(rows):
        xml += row_start()
        if firm:
            lines = [""] if at else filter(None, [logo and _logo(logo), block.firm and run(block.firm)])
            xml += cell_start(_FIRM, looks="<w:vMerge/>" if at else '<w:vMerge w:val="restart"/>')
            xml += "".join(_HEADER.format('<w:jc w:val="center"/>', line) for line in lines) + "</w:tc>"
        xml += "".join(_box(*box, _FIELD if place else main) for place, box in enumerate(row)) + "</w:tr>"
    return f"{xml}</w:tbl>{_HEADER.format('', '')}"


def _logo(logo: Picture) -> str:
    across, down = (round(points * 12700) for points in logo.fitted("", _FIRM - 10, 30))
    size = f'cx="{across}" cy="{down}"'
    return (
        f'<w:r><w:drawing><wp:inline xmlns:wp="{_DRAWING}/wordprocessingDrawing" xmlns:a="{_DRAWING}/main" '
        f'xmlns:pic="{_DRAWING}/picture" distT="0" distB="0" distL="0" distR="0">'
        f'<wp:extent {size}/><wp:docPr id="1" name="Logo" descr="Logo"/><a:graphic>'
        f'<a:graphicData uri="{_DRAWING}/picture"><pic:pic><pic:nvPicPr><pic:cNvPr id="0" name="Logo"/><pic:cNvPicPr/>'
        '</pic:nvPicPr><pic:blipFill><a:blip r:embed="rId1"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
        "</pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )
