"""Finishes the sheets of a calc that was laid out with its title block and footer on a first page of their own."""

from collections.abc import Sequence

import pikepdf
from msgspec.structs import replace

from calcbook.render.pdf.formulas import lay_over
from calcbook.render.pdf.headings import Headings
from calcbook.render.pdf.sheets import Box, Sheet
from calcbook.render.pdf.stamps import Stamp, layers

SHEET_NUMBER_BOX = "cb-sheet-number"
_TITLE_BLOCK_SIZE = 8.2  # That of print.css.


def finish(
    pdf: pikepdf.Pdf, sheets: Sequence[Sheet], boxes: Sequence[dict[str, Box]], headings: Headings
) -> list[Sheet]:
    """Lays the first page over each of the others, and stamps their numbers and headings in their `boxes`."""
    first, *others = sheets
    stationery = pdf.pages[0].as_form_xobject()
    stationery.write(stationery.read_bytes())  # Until it is read, it only refers to the page.
    del pdf.pages[0]
    pages = []
    for place, sheet in enumerate(others, 1):
        number = Stamp(f"{place} of {len(others)}", boxes[0][SHEET_NUMBER_BOX], _TITLE_BLOCK_SIZE, "left")
        pages.append((sheet.width, sheet.height, [*headings.stamps(boxes[place]), number]))
    with layers(pages) as words:
        for page, layer in zip(pdf.pages, words.pages, strict=True):
            form = layer.as_form_xobject()
            form.write(form.read_bytes())
            lay_over(page, pdf.copy_foreign(form), "/Headings")
            lay_over(page, stationery, "/Stationery")
    return [replace(each, number=first.number) for each in others]
