"""Finds where the change bars of a page go: in one line down its left margin, however deep the changed text lies."""

from calcbook.render.pdf.sheets import Box
from calcbook.render.pdf.weasyprint_adapter import LaidOutPage

# In points.
_OFFSET = 11.25
_WIDTH = 1.875
_LEAST_GAP = 6.0  # Bars that are closer than this are drawn as one.


def find_change_bars(page: LaidOutPage) -> list[Box]:
    changed = [part.box for part in page.parts() if "data-changed" in part.element.attrib]
    left = page.left_margin - _OFFSET
    bars: list[Box] = []
    for box in sorted(changed, key=lambda box: box.top):
        if bars and box.top < bars[-1].bottom + _LEAST_GAP:
            bars[-1] = bars[-1]._replace(bottom=max(bars[-1].bottom, box.bottom))
        else:
            bars.append(Box(left, box.top, left + _WIDTH, box.bottom))
    return bars
