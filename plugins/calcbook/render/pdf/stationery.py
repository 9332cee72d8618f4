"""Lays a calc's title block and footer out once, on a first page of their own, and puts that over every sheet."""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from xml.etree.ElementTree import Element

import pikepdf
from msgspec.structs import replace

from calcbook.render.pdf.headings import Headings
from calcbook.render.pdf.overlays import detached_form, lay_over
from calcbook.render.pdf.sheets import Box, Sheet
from calcbook.render.pdf.stamps import Layer, Stamp, draw_layers

SHEET_NUMBER_BOX = "cb-sheet-number"
_TITLE_BLOCK_SIZE = 8.2  # That of print.css.
_ON_EVERY_SHEET = ("cb-header", "cb-footer", "cb-watermark")  # The classes of what starts the body of page.html.


def add_stationery_page(root: Element) -> None:
    """Starts a document in the built-in templates with a page that holds only what stands on every sheet."""
    (body,) = root.findall("body")
    repeated = list(takewhile(lambda element: element.get("class") in _ON_EVERY_SHEET, body))
    next_page = Element("div")  # So that a calc which prints nothing still has a sheet.
    next_page.tail, repeated[-1].tail = repeated[-1].tail, None
    body[len(repeated) : len(repeated)] = [Element("div", {"class": "cb-stationery"}), next_page]


def apply_stationery(
    pdf: pikepdf.Pdf, sheets: Sequence[Sheet], boxes_by_page: Sequence[Mapping[str, Box]], headings: Headings
) -> list[Sheet]:
    """Takes the first page off and lays it over each of the others, with their numbers and headings. Returns those."""
    first, *others = sheets
    stationery = detached_form(pdf.pages[0])
    del pdf.pages[0]
    number_box = boxes_by_page[0][SHEET_NUMBER_BOX]
    layers = []
    for number, sheet in enumerate(others, 1):
        sheet_number = Stamp(f"{number} of {len(others)}", number_box, _TITLE_BLOCK_SIZE, align="left")
        layers.append(Layer(sheet.width, sheet.height, [*headings.stamps(boxes_by_page[number]), sheet_number]))
    with draw_layers(layers) as drawn:
        for page, layer in zip(pdf.pages, drawn.pages, strict=True):
            lay_over(page, pdf.copy_foreign(detached_form(layer)), "/Headings")
            lay_over(page, stationery, "/Stationery")
    return [replace(sheet, page_number_box=first.page_number_box) for sheet in others]
