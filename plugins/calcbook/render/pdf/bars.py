"""Finds where the change bars of a page go: in one line down its left margin, however deep the changed text lies."""

from typing import Any

_OFFSET, _WIDTH = 15.0, 2.5  # In CSS pixels.
_LEAST_GAP = 8.0  # Bars that are closer than this are drawn as one.


def change_bars(page: Any) -> list[tuple[float, float, float, float]]:
    """The corners of each, in CSS pixels."""
    changed = (
        box for box in page._page_box.descendants() if box.element is not None and "data-changed" in box.element.attrib
    )
    spans: list[list[float]] = []
    for top, bottom in sorted((box.border_box_y(), box.border_box_y() + box.border_height()) for box in changed):
        if spans and top < spans[-1][1] + _LEAST_GAP:
            spans[-1][1] = max(spans[-1][1], bottom)
        else:
            spans.append([top, bottom])
    left = page._page_box.margin_left - _OFFSET
    return [(left, top, left + _WIDTH, bottom) for top, bottom in spans]
