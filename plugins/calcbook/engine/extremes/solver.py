"""The value of `maximum` and `minimum`, and its place, as quantities."""

import math

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.domain import DomainError
from calcbook.engine.extremes.box import highest_in_box
from calcbook.engine.extremes.interval import Summit, highest
from calcbook.engine.extremes.model import Coordinate, Extreme
from calcbook.engine.extremes.region import Point, Region
from calcbook.engine.values import Marks
from calcbook.units.digits import NOISE

_LEANS = {"below": -1, "at": 0, "above": 1}
_BESIDE = 1e-7  # Of a place.
_JUMP = 100  # A jump changes the height so many times more than the same step to the other side does.


def extreme(region: Region) -> Extreme:
    """Returns the extreme of a formula over its region."""
    if len(region.axes) > limits.EXTREME_NAMES:
        raise CalcError(f"this `{region.goal}` varies more names than the limit of {limits.EXTREME_NAMES}")
    if len(region.axes) == 1:
        profile = highest(region.line(region.point_of([0.0]), 0))
        along, rival = [profile.summit], None if profile.rival is None else (profile.rival,)
        point: Point = (profile.summit.place,)
        return _extreme(region, point, profile.summit.height, profile.summit.error, along, rival)
    top, error, along, other = highest_in_box(region)
    return _extreme(region, top.point, top.height, error, along, other)


def _extreme(
    region: Region, point: Point, height: float, error: float, along: list[Summit], rival: Point | None
) -> Extreme:
    assert region.kind is not None
    number = 0.0 if abs(height) <= error else region.sense * height
    noise = error / abs(number) if number and error > NOISE * abs(number) / 100 else None
    value = region.kind.holding(number, without=Marks.TYPED, noise=noise)
    coordinates = []
    for axis, summit in enumerate(along):
        low, high, variable = region.interval(point, axis)
        edge = point[axis] if summit.side == "at" else summit.edge
        first, last, place, limit = (variable.holding(at, without=Marks.TYPED) for at in (low, high, point[axis], edge))
        lean = 0 if summit.is_gap else _LEANS[summit.side] or _lean(region, point, axis)
        coordinates.append(Coordinate(first, last, place, limit, summit.side, summit.is_gap, lean))
    return Extreme(value, tuple(coordinates), None if rival is None else tuple(region.values(rival)))


def _lean(region: Region, point: Point, axis: int) -> int:
    """Returns the direction that leads away from a jump on which a point stands, or 0 if there is no such one."""
    low, high, _ = region.interval(point, axis)
    place, (height, watch) = point[axis], region.sample(point)
    if not (watch.forks or watch.poles or watch.choices or watch.is_blind):
        return 0
    if place in (low, high):  # Nothing is known beyond an end, but a gauge that is zero there shows a corner.
        return (place == low) - (place == high) if 0.0 in (*watch.forks, *watch.poles) else 0

    def change(step: float) -> float:
        try:
            return abs(region.height(region.moved(point, axis, min(max(place + step, low), high))) - height)
        except DomainError:
            return math.inf

    step = _BESIDE * min(abs(place), high - low)
    below, above = change(-step), change(step)
    is_jump = max(below, above) > _JUMP * min(below, above) + 10 * _BESIDE * abs(height)
    return 0 if not is_jump else 1 if below > above else -1
