"""Draws the diagram of what imports from what, as SVG.

It has one calc to a row, sources first. A line runs down from each source, with an arrow into each calc that uses it.
Unlike a drawing of boxes, it stays as narrow as a phone however many calcs there are.
"""

from msgspec import Struct

from calcbook.document.blocks import Diagram
from calcbook.render.html.escaping import plain

_ROW, _LANE, _LETTER = 34, 14, 7.6  # In pixels.
_MOST_LETTERS = 40


class Box(Struct, frozen=True):
    """A calc's box: its `label`, its `shapes`, and the attributes that give its `place`."""

    label: str
    shapes: str
    place: str


class DrawnDiagram(Struct, frozen=True):
    """The shapes of a diagram, with a box for each of its calcs."""

    width: int
    height: int
    arrows: str
    boxes: list[Box]

    @property
    def size(self) -> str:
        """The attributes of its `svg` element."""
        return f'width="{self.width}" height="{self.height}" viewBox="0 0 {self.width} {self.height}"'


def draw_diagram(diagram: Diagram) -> DrawnDiagram:
    calcs = diagram.calcs
    spans = {row: (min(row, *calc.users), max(row, *calc.users)) for row, calc in enumerate(calcs) if calc.users}
    lane_of = _lanes(spans)
    left = _LANE * (len(set(lane_of.values())) + 1)
    arrows = [_arrow(source, user, lane, left) for source, lane in lane_of.items() for user in calcs[source].users]
    labels = [_shortened(calc.title) for calc in calcs]
    box_width = round(_LETTER * max(map(len, labels))) + 20
    boxes = []
    for row, label in enumerate(labels):
        place = f'x="{left}" y="{row * _ROW + 1}" width="{box_width}" height="28"'
        text = f'<text x="{left + 10}" y="{row * _ROW + 20}">{plain(label)}</text>'
        boxes.append(Box(label, f'<rect {place} rx="3"/>{text}', place))
    return DrawnDiagram(left + box_width + 1, len(calcs) * _ROW, "".join(arrows), boxes)


def _shortened(title: str) -> str:
    return title if len(title) <= _MOST_LETTERS else title[: _MOST_LETTERS - 1] + "…"


def _lanes(spans: dict[int, tuple[int, int]]) -> dict[int, int]:
    """Gives each source's line the innermost lane that is free from its top row to its bottom, shortest line first."""
    lanes: list[int] = []  # For each, a bit for every gap between two rows that a line takes.
    lane_of = {}
    for source, (top, bottom) in sorted(spans.items(), key=lambda pair: pair[1][1] - pair[1][0]):
        gaps = (1 << bottom) - (1 << top)
        lane_of[source] = next((at for at, taken in enumerate(lanes) if not taken & gaps), len(lanes))
        if lane_of[source] == len(lanes):
            lanes.append(0)
        lanes[lane_of[source]] |= gaps
    return lane_of


def _arrow(source: int, user: int, lane: int, left: int) -> str:
    x, out, into = left - _LANE * (lane + 1) - 8, source * _ROW + 21, user * _ROW + 9
    return (
        f'<path class="cb-edge" d="M{left} {out}H{x}V{into}H{left - 6}"/>'
        f'<path class="cb-tip" d="M{left} {into}l-7 -3.5v7z"/>'
        f'<circle class="cb-tip" cx="{x}" cy="{into}" r="2.6"/>'
    )
