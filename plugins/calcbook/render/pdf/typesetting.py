"""Turns one document's HTML into sheets. This is the slow step, which worker processes share."""

import io
import logging
from typing import Any

import pikepdf

from calcbook.diagnostics import CalcError
from calcbook.outside.files import digest, locate
from calcbook.render.pdf.bars import change_bars
from calcbook.render.pdf.bounds import refuse_clipping
from calcbook.render.pdf.formulas import BOX_PREFIX, Formulas
from calcbook.render.pdf.headings import HEADING_PREFIX, Headings
from calcbook.render.pdf.layout import complaints, lay_out
from calcbook.render.pdf.sheets import PROJECT_URL, Box, Job, Sheet, Sheets
from calcbook.render.pdf.stationery import SHEET_NUMBER_BOX, finish

POINTS_PER_PIXEL = 0.75
NUMBER_BOX = "cb-page-number"
_EMPTY = (BOX_PREFIX, HEADING_PREFIX, SHEET_NUMBER_BOX)


def typeset(job: Job) -> Sheets:
    """Raises `CalcError` for what only printing can find."""
    files: dict[str, str] = {}

    def read(name: str) -> bytes:
        content = locate(name, job.top, job.bounds).read_bytes()
        files[name] = digest(content)
        return content

    has_bars = "data-changed" in job.html or "cb-mark" in job.html
    with complaints() as logged:
        headings = Headings(job.html) if job.has_stationery else None
        formulas = Formulas(headings.html if headings else job.html, job.line_width)
        layout = lay_out(job, formulas, read)
        refuse_clipping(layout, job.has_stationery)
        boxes = [_left_empty(page) for page in layout.pages]
        pages = [_taken_from(page, has_bars) for page in layout.pages]
        blank = layout.write_pdf(uncompressed_pdf=True)
    messages = {record.getMessage().replace(PROJECT_URL, ""): record.levelno for record in logged}
    for message, level in messages.items():
        if level >= logging.ERROR:
            raise CalcError(f"the PDF would be incomplete: {message}")
    output = io.BytesIO()
    with pikepdf.open(io.BytesIO(blank)) as pdf:
        formulas.stamp(pdf, boxes)
        pages = finish(pdf, pages, boxes, headings) if headings else pages
        pdf.save(output, deterministic_id=True, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    return Sheets(output.getvalue(), pages, files, list(messages))


def _left_empty(page: Any) -> dict[str, Box]:
    """Takes from a page's anchors the boxes that are to be stamped."""
    return {name: _in_points(page.anchors.pop(name), 4) for name in list(page.anchors) if name.startswith(_EMPTY)}


def _in_points(corners: Any, decimals: int = 2) -> Box:
    left, top, right, bottom = (round(each * POINTS_PER_PIXEL, decimals) for each in corners)
    return left, top, right, bottom


def _taken_from(page: Any, has_bars: bool) -> Sheet:
    """Takes a page's links, anchors and bookmarks away from WeasyPrint, which would write them for this file alone."""
    links, last = [], None
    for kind, target, corners, box in page.links:
        element = box.element
        if element is None or element.tag != "a":  # What lies within a link is covered by that link's own box.
            continue
        classes = element.get("class", "").split()
        role = "folio" if "cb-folio" in classes else "reference" if "cb-link" in classes else ""
        role, last = "" if element is last else role, element  # A link that wraps gets its page number once.
        links.append((f"#{target}" if kind == "internal" else target, _in_points(corners), role))
    number = page.anchors.pop(NUMBER_BOX, None)
    sheet = Sheet(
        round(page.width * POINTS_PER_PIXEL, 2),
        round(page.height * POINTS_PER_PIXEL, 2),
        {name: _in_points(corners)[1] for name, corners in page.anchors.items()},
        links,
        [(level, label, round(top * POINTS_PER_PIXEL, 2)) for level, label, (_, top), _ in page.bookmarks],
        _in_points(number) if number else None,
        list(map(_in_points, change_bars(page))) if has_bars else [],
    )
    page.links, page.anchors, page.bookmarks = [], {}, []
    return sheet
