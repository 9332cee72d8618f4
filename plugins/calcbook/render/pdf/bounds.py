"""Finds what a layout has put off the paper. WeasyPrint would leave it out without a word."""

from typing import Any

from calcbook.diagnostics import CalcError

_EDGE = 19.0  # The 5 mm at the edge that a printer cannot reach, in CSS pixels.
_PARTS = {"top": "title block", "bottom": "footer"}


def refuse_clipping(layout: Any, has_stationery: bool) -> None:
    for place, page in enumerate(layout.pages, 1):
        number = max(1, place - has_stationery)
        for box in page._page_box.descendants(placeholders=True):  # Only the tree of boxes knows where text lies.
            if not (text := _shown(box)) or text == "DRAFT":
                continue
            left, top = box.border_box_x(), box.border_box_y()
            if left < _EDGE or left + box.border_width() > page.width - _EDGE:
                hint = "write a formula in shorter parts, or give a table fewer columns"
                raise CalcError(f"the line with `{text[:60]}` is too wide for page {number} of the PDF", hint)
            if top < _EDGE or top + box.border_height() > page.height - _EDGE:
                if margin := _margin_holding(box, page):
                    hint = f"shorten its text, or give `@page` a larger `margin-{margin}` in a print.css of your own"
                    raise CalcError(f"the {_PARTS[margin]} is too tall for the margin of the PDF", hint)
                raise CalcError(f"`{text[:60]}` is too tall for page {number} of the PDF", "divide it into parts")


def _margin_holding(box: Any, page: Any) -> str:
    """`top`, `bottom` or ""."""
    for margin in page._page_box.children:
        side = (getattr(margin, "at_keyword", None) or "").removeprefix("@").partition("-")[0]
        if side in _PARTS and any(each is box for each in margin.descendants(placeholders=True)):
            return side
    return ""


def _shown(box: Any) -> str:
    """The words of a box that prints something itself: text, a formula or an image."""
    if hasattr(box, "text"):
        return str(box.text).strip()
    if box.element is None:
        return ""
    if hasattr(box, "replacement"):
        return str(box.element.get("alt") or box.element.get("src") or "a drawing")
    return str(box.element.get("data-text", ""))
