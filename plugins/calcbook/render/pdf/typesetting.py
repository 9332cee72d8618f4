"""Turns one document's HTML into sheets. This is the slow step, which worker processes share."""

import io
import logging
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

import pikepdf
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.render.pdf.bars import find_change_bars
from calcbook.render.pdf.bounds import refuse_clipping
from calcbook.render.pdf.fetching import ProjectFiles
from calcbook.render.pdf.formulas import FORMULA_PREFIX, Formulas
from calcbook.render.pdf.headings import HEADING_PREFIX, Headings
from calcbook.render.pdf.paper import adapt_to_paper
from calcbook.render.pdf.sheets import PROJECT_URL, Box, Job, Link, PageNumberPlace, Sheet, Sheets, project_url
from calcbook.render.pdf.stationery import SHEET_NUMBER_BOX, add_stationery_page, apply_stationery
from calcbook.render.pdf.styles import has_own_styles, print_stylesheet, stationery_stylesheet
from calcbook.render.pdf.weasyprint_adapter import LaidOutPage, ParsedHtml, captured_log

_PAGE_NUMBER_BOX = "cb-page-number"
_STAMPED_BOXES = (FORMULA_PREFIX, HEADING_PREFIX, SHEET_NUMBER_BOX)


def typeset(job: Job) -> Sheets:
    """Lays a document out and stamps its formulas in. Raises `CalcError` for what only printing can find.

    In the built-in look, every sheet has the same title block and every plain heading the same type, so those are
    stamped too, which is quicker. A project's own templates or styles could change either.
    """
    files = ProjectFiles(job)
    with captured_log() as log:
        html = ParsedHtml(job.html, project_url(job.page), files.fetch)
        has_stationery = not (job.has_cover or job.has_own_templates or has_own_styles(html.root))
        if has_stationery:
            add_stationery_page(html.root)
        adapt_to_paper(html.root)
        headings = Headings(html.root, job.headings) if has_stationery else None
        formulas = Formulas(html.root, job.line_width)
        overrides = [stationery_stylesheet()] if has_stationery else []
        layout = html.lay_out(print_stylesheet(job.paper), *overrides)
        for index, page in enumerate(layout.pages):
            # The stationery is no sheet of its own, so a fault in it is one of the first sheet.
            refuse_clipping(page, number=max(index, 1) if has_stationery else index + 1)
        unstamped = layout.write_pdf()
    warnings = _warnings_in(log)
    boxes = [_boxes_to_stamp(page) for page in layout.pages]
    sheets = [_describe_sheet(page) for page in layout.pages]
    output = io.BytesIO()
    with pikepdf.open(io.BytesIO(unstamped)) as pdf:
        formulas.stamp(pdf, boxes)
        if headings is not None:
            sheets = apply_stationery(pdf, sheets, boxes, headings)
        pdf.save(output, deterministic_id=True, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    return Sheets(output.getvalue(), sheets, files.digests, warnings)


def _warnings_in(log: Sequence[logging.LogRecord]) -> list[str]:
    """Returns each of WeasyPrint's warnings once. Raises `CalcError` if it logged an error."""
    levels = {record.getMessage().replace(PROJECT_URL, ""): record.levelno for record in log}
    for message, level in levels.items():
        if level >= logging.ERROR:
            raise CalcError(f"the PDF would be incomplete: {message}")
    return list(levels)


def _boxes_to_stamp(page: LaidOutPage) -> dict[str, Box]:
    return {name: box.rounded(4) for name, box in page.anchors.items() if name.startswith(_STAMPED_BOXES)}


def _describe_sheet(page: LaidOutPage) -> Sheet:
    anchors = {name: box.rounded() for name, box in page.anchors.items() if not name.startswith(_STAMPED_BOXES)}
    page_number_box = anchors.pop(_PAGE_NUMBER_BOX, None)
    return Sheet(
        width=round(page.width, 2),
        height=round(page.height, 2),
        anchors={name: box.top for name, box in anchors.items()},
        links=list(_links(page)),
        bookmarks=[replace(bookmark, top=round(bookmark.top, 2)) for bookmark in page.bookmarks],
        page_number_box=page_number_box,
        change_bars=[bar.rounded() for bar in find_change_bars(page)],
    )


def _links(page: LaidOutPage) -> Iterator[Link]:
    previous = None
    for area in page.links:
        is_continued = area.element is previous  # A link that wraps gets its page number once.
        yield Link(area.address, area.box.rounded(), "nowhere" if is_continued else _page_number_place(area.element))
        previous = area.element


def _page_number_place(link: Element) -> PageNumberPlace:
    classes = link.get("class", "").split()
    if "cb-folio" in classes:
        return "box"
    return "margin" if "cb-link" in classes else "nowhere"
