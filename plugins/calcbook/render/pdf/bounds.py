"""Finds what a layout has put off the paper. WeasyPrint would leave it out without a word."""

from calcbook.diagnostics import CalcError
from calcbook.render.pdf.weasyprint_adapter import LaidOutPage, Margin, PagePart

_EDGE = 14.25  # The 5 mm at the edge that a printer cannot reach, in points.
_IN_MARGIN: dict[Margin, str] = {"top": "title block", "bottom": "footer"}


def refuse_clipping(page: LaidOutPage, number: int) -> None:
    """Raises `CalcError` for the first text, formula or image that is not wholly within a printer's reach."""
    for part in page.parts():
        text = _printed_text(part)
        if not text or text == "DRAFT":
            continue
        box = part.box
        if box.left < _EDGE or box.right > page.width - _EDGE:
            hint = "write a formula in shorter parts, or give a table fewer columns"
            raise CalcError(f"the line with `{text[:60]}` is too wide for page {number} of the PDF", hint)
        if box.top < _EDGE or box.bottom > page.height - _EDGE:
            if part.margin:
                hint = f"shorten its text, or give `@page` a larger `margin-{part.margin}` in a print.css of your own"
                raise CalcError(f"the {_IN_MARGIN[part.margin]} is too tall for the margin of the PDF", hint)
            raise CalcError(f"`{text[:60]}` is too tall for page {number} of the PDF", "divide it into parts")


def _printed_text(part: PagePart) -> str:
    """Returns words that name a run of text, an image or a formula, and "" for a part that only holds others."""
    if (text := part.text) is not None:
        return text.strip()
    if part.is_image:
        return part.element.get("alt") or part.element.get("src") or "a drawing"
    return part.element.get("data-text", "")
