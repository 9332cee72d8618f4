"""The value of `maximum` and `minimum`, and its place, as quantities."""

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.extremes.box import highest_in_box
from calcbook.engine.extremes.interval import Summit, highest
from calcbook.engine.extremes.model import Coordinate, Extreme
from calcbook.engine.extremes.region import Point, Region
from calcbook.engine.values import Marks
from calcbook.units.digits import NOISE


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
        coordinates.append(Coordinate(first, last, place, limit, summit.side, summit.is_gap))
    return Extreme(value, tuple(coordinates), None if rival is None else tuple(region.values(rival)))
