"""Puts names beside the points of a plot, clear of one another, of the points and of the curves.

A name that finds no room next to its point stands further off, with a leader to it. All lengths here are in pixels.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

Point = tuple[float, float]

_GAPS = (4.5, 13, 22, 34, 50, 70)  # Between a point and its name, in points of type. All but the first have a leader.
_BEARINGS = (45, -45, 135, -135, 0, 180, 90, -90, 22, -22, 158, -158, 68, -68, 112, -112)  # The best first.
_MARKER_RADIUS = 3.5
_CLEARANCE = 1.0


class _Place(NamedTuple):
    """Where a name could stand. `start` is the spot on the edge of its `box` that is nearest to its point."""

    box: Any
    start: Point
    has_leader: bool


class _Obstacles(NamedTuple):
    room: Any
    names: list[Any]
    markers: list[Any]
    curves: list[Any]
    leaders: list[Any]


def name_points(axes: Any, names: Mapping[Point, str], points: Sequence[Point]) -> None:
    """Writes the names, each by its point in the units of the axes. `points` are all that have a marker."""
    from matplotlib.path import Path
    from matplotlib.transforms import Bbox

    scale = axes.figure.dpi / 72
    spots = {point: (float(x), float(y)) for point in points for x, y in [axes.transData.transform(point)]}
    lines = [line for line in axes.lines if line.get_linestyle() != "None"]
    obstacles = _Obstacles(
        room=axes.get_window_extent(),
        names=[text.get_window_extent() for text in axes.texts],
        markers=[Bbox([spot, spot]).padded(_MARKER_RADIUS * scale) for spot in spots.values()],
        curves=[line.get_transform().transform_path(line.get_path()) for line in lines],
        leaders=[],
    )
    crowding = {point: sum(math.dist(spots[point], spots[other]) < 30 * scale for other in names) for point in names}
    for point in sorted(names, key=lambda point: -crowding[point]):  # Those with the least room choose first.
        text = axes.annotate(
            names[point],
            point,
            xytext=(0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=8,
            annotation_clip=False,
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.4},
        )
        spot, size = spots[point], text.get_window_extent().padded(_CLEARANCE * scale).size
        others = [other for other in spots.values() if other != spot]
        place = _best_place(spot, _places(spot, size, scale), obstacles, others)
        middle = place.box.get_points().mean(axis=0)
        text.set_position(((middle[0] - spot[0]) / scale, (middle[1] - spot[1]) / scale))
        obstacles.names.append(place.box)
        if place.has_leader:
            obstacles.leaders.append(Path([spot, place.start]))
            xs, ys = axes.transData.inverted().transform([spot, place.start]).T
            axes.plot(xs, ys, "-", color="black", linewidth=0.4, clip_on=False, scalex=False, scaley=False)


def _places(spot: Point, size: Point, scale: float) -> Iterator[_Place]:
    """Yields the places around a point, the nearest first."""
    from matplotlib.transforms import Bbox

    width, height = size
    for gap in _GAPS:
        for bearing in map(math.radians, _BEARINGS):
            across, up = math.cos(bearing), math.sin(bearing)
            start = (spot[0] + gap * scale * across, spot[1] + gap * scale * up)
            reach = (gap + (1.5 if gap == _GAPS[0] else 0)) * scale  # A corner must clear the square of its marker.
            left = spot[0] + reach * across - width * _share_behind(across)
            bottom = spot[1] + reach * up - height * _share_behind(up)
            yield _Place(Bbox.from_bounds(left, bottom, width, height), start, gap != _GAPS[0])


def _share_behind(direction: float) -> float:
    """Returns how much of a name's width or height lies to the left of its start, or below it."""
    if abs(direction) < 0.5:
        return 0.5
    return 0.0 if direction > 0 else 1.0


def _best_place(spot: Point, places: Iterator[_Place], obstacles: _Obstacles, others: list[Point]) -> _Place:
    """Returns the first place that is clear, or else the one with the least fault."""
    tried = []
    for place in places:
        fault = _fault_of(place, spot, obstacles, others)
        if not fault:
            return place
        tried.append((fault + math.dist(spot, place.start) / 100, place))
    return min(tried, key=lambda pair: pair[0])[1]


def _fault_of(place: _Place, spot: Point, obstacles: _Obstacles, others: list[Point]) -> int:
    """Weighs what is wrong with a place. To hide a name or a point is worst, and to cross a curve matters least."""
    from matplotlib.path import Path

    box, room = place.box, obstacles.room
    fault = 100 * box.count_overlaps([*obstacles.names, *obstacles.markers])
    fault += 30 * (box.x0 < room.x0 or box.x1 > room.x1 or box.y0 < room.y0 or box.y1 > room.y1)
    if fault >= 100:
        return int(fault)
    fault += 10 * sum(leader.intersects_bbox(box, filled=False) for leader in obstacles.leaders)
    fault += sum(curve.intersects_bbox(box, filled=False) for curve in obstacles.curves)
    if not place.has_leader:  # Then nearness alone tells whose name it is.
        return int(fault + 20 * any(_distance(box, other) < 1.8 * _distance(box, spot) for other in others))
    leader = Path([spot, place.start])
    crossed = [marker for marker in obstacles.markers if not marker.contains(*spot)]
    fault += 10 * sum(leader.intersects_bbox(other, filled=False) for other in (*obstacles.names, *crossed))
    fault += 3 * sum(leader.intersects_path(other, filled=False) for other in obstacles.leaders)
    return int(fault)


def _distance(box: Any, spot: Point) -> float:
    return math.hypot(max(box.x0 - spot[0], 0, spot[0] - box.x1), max(box.y0 - spot[1], 0, spot[1] - box.y1))
