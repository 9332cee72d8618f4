"""Follows the curves through a solution on which every equation but one holds, to where that one may hold again.

Two solutions that are close together, or that a narrow feature makes, lie on such a curve, though few starts lead to
them. Each step stops where a gauge would come to zero, so it does not pass over a patch, a peak or a pole. Lengths are
shares of the box.
"""

import itertools
from collections.abc import Hashable, Iterator

import numpy as np

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.systems.newton import is_aimed_at
from calcbook.engine.systems.system import Array, Point, Slopes, System, row_sizes

_FIRST_PACE = 0.02
_LONGEST_PACE = 0.15
_GROWTH = 3
_STRAY = 0.3  # A step is too long if it leaves the curve by more than this share of its length.
_MOST_RETRIES = 4
_IDLE_STEPS = 60  # After so many that reach nothing new, a curve is going round, or is lost.
_CELLS = 10  # Along each range. A step into another cell reaches something new.
_MOST_POLES = 4
_POLE_STEPS = 4  # Towards each of them.
_MARGIN = 1e-4  # A step goes this share past a corner, or stops so far short of a pole.


def trails(system: System, solution: Point) -> Iterator[Iterator[Point]]:
    """Yields, for each way from a solution, the *leads* along it: the points from which another seems near."""
    for spared in range(system.count):
        for sense in (1, -1):
            yield _along(system, solution, spared, sense)
    yield _beside_poles(system, solution)


def _beside_poles(system: System, solution: Point) -> Iterator[Point]:
    """Yields a point on each side of the nearest poles, at which a curve is cut and cannot be followed."""
    steps = [
        (step, pole) for pole in range(solution.poles) if (step := _way_to_pole(system, solution, pole)) is not None
    ]
    for step, pole in sorted(steps, key=lambda pair: float(np.linalg.norm(pair[0] / system.widths)))[:_MOST_POLES]:
        place = solution.place + step
        for _ in range(_POLE_STEPS):
            point = system.at(solution.place + (1 - _MARGIN) * (place - solution.place))
            if point is None or point.poles != solution.poles or (rest := _way_to_pole(system, point, pole)) is None:
                break
            place, miss = point.place + rest, np.linalg.norm(rest / system.widths)
            if miss < 2 * _MARGIN * np.linalg.norm((place - solution.place) / system.widths):
                yield from filter(None, (point, system.at(place + rest)))
                break


def _way_to_pole(system: System, point: Point, pole: int) -> Array | None:
    """Returns the shortest step that would bring a gauge to zero, or None if that does not end within the box."""
    slopes = system.slopes(point).gauges[pole] * system.widths
    if not slopes.any():
        return None
    step: Array = -point.gauges[pole] * slopes / (slopes @ slopes) * system.widths
    place, margin = point.place + step, _MARGIN * abs(step)
    return step if ((system.low + margin <= place) & (place <= system.high - margin)).all() else None


class _Bearing:
    """The curve as it is seen from a point near it, when the equation `spared` need not hold.

    Attributes:
        tangent: Its direction. The sign is that of a determinant, so it keeps its sense around a sharp corner.
        weights: Those by which the gaps at a point nearby add up to what the spared one would be on the curve.
    """

    def __init__(self, system: System, slopes: Slopes, spared: int) -> None:
        scaled = slopes.gaps * system.widths
        rows, is_kept = row_sizes(scaled), np.arange(system.count) != spared
        kept = (scaled / rows[:, None])[is_kept]
        tangent = np.linalg.svd(kept)[2][-1]
        self.tangent: Array = -tangent if np.linalg.det(np.vstack([kept, tangent])) < 0 else tangent
        self._undo = np.zeros((system.count, system.count))
        self._undo[:, is_kept] = -np.linalg.pinv(kept, rcond=1e-13) / rows[is_kept]
        self.weights: Array = ~is_kept / rows + scaled[spared] / rows[spared] @ self._undo
        self._rise = float(scaled[spared] / rows[spared] @ self.tangent)

    def way_back(self, point: Point) -> Array:
        """Returns the step from a point onto the curve."""
        return self._undo @ point.gaps

    def distance_to_zero(self, point: Point) -> float:
        """Returns how far along the tangent the spared gap would be zero, if it went on in a straight line."""
        gap = float(self.weights @ point.gaps)
        return 0.0 if not gap else -gap / self._rise if self._rise else np.inf


class _Progress:
    """The branches and waves that a curve has passed through, and in which cells of the box."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._cells: dict[Hashable, set[bytes]] = {}
        self._idle_steps = 0

    def is_made_at(self, point: Point) -> bool:
        """Notes the next point, and tells whether the curve is worth following on. Refuses too many corners."""
        cells = self._cells.setdefault((point.branch, point.waves), set())
        if len(self._cells) > limits.CORNERS + 1:
            raise CalcError(
                f"these equations have more corners, jumps and waves than the limit of {limits.CORNERS}",
                "a second solution could lie at any of them: narrow the ranges, or use fewer rows or elements",
            )
        cell = np.floor(_CELLS * (point.place - self._system.low) / self._system.widths).tobytes()
        self._idle_steps = self._idle_steps + 1 if cell in cells else 0
        cells.add(cell)
        return self._idle_steps < _IDLE_STEPS


def _along(system: System, solution: Point, spared: int, sense: int) -> Iterator[Point]:
    """Yields the leads on one curve in one direction, until it leaves the box, is lost, or comes round."""
    point, heading, last_length = solution, np.zeros(system.count), 0.0
    pace = _first_pace(system, solution, spared)
    progress = _Progress(system)
    for count in itertools.count():
        if not progress.is_made_at(point):
            return
        slopes = system.slopes(point)
        bearing = _Bearing(system, slopes, spared)
        if sense * bearing.tangent @ heading < -0.9:  # Where two curves cross, the determinant changes its sign.
            sense = -sense
        heading, way_back = sense * bearing.tangent, bearing.way_back(point)
        ahead = sense * bearing.distance_to_zero(point)
        if count and -2 * last_length < ahead < 2 * pace:
            if not is_aimed_at(system, point.place, (way_back + ahead * heading) * system.widths, [solution]):
                yield point
            elif count > 3 and ahead > 0:
                return
        length = min(pace, _distance_to_face(system, point.place + way_back * system.widths, heading))
        if length <= 1e-9 * pace:
            return
        length = min(length, _distance_to_gauge(point, slopes.gauges * system.widths, way_back, heading, pace))
        following, last_length = _step(system, point, bearing, heading, length)
        pace = last_length if last_length < length else min(max(pace, _GROWTH * length), _LONGEST_PACE)
        for _ in range(_MOST_RETRIES):
            if following is None or not _slips_past_corner(system, point, following, bearing):
                break
            following, last_length = _step(system, point, bearing, heading, last_length / 2)
        if following is None or following is point:
            return
        if count and (crossing := _crossing(system, point, following, bearing.weights)):
            yield crossing
        point = following


def _first_pace(system: System, solution: Point, spared: int) -> float:
    """Returns a length that is short beside the unknown that moves most, however wide its range is."""
    most = int(np.argmax(abs(_Bearing(system, system.slopes(solution), spared).tangent)))
    size = abs(solution.place[most]) / 10 or _FIRST_PACE
    return min(_FIRST_PACE, float(size / system.widths[most]))


def _distance_to_face(system: System, place: Array, heading: Array) -> float:
    room = (np.where(heading > 0, system.high, system.low) - place) / system.widths
    is_moving = abs(heading) > 1e-9
    return float((room[is_moving] / heading[is_moving]).min(initial=np.inf))


def _distance_to_gauge(point: Point, slopes: Array, way_back: Array, heading: Array, pace: float) -> float:
    """Returns the length of a step to just past the next corner, or to either side of the next pole in turn."""
    rises, on_curve = slopes @ heading, point.gauges + slopes @ way_back
    has_passed = (np.sign(on_curve) * np.sign(point.gauges) < 0)[point.poles :].any()
    if has_passed and np.linalg.norm(way_back) > 1e-6 * pace:
        return 1e-7 * pace  # The way back alone passes a corner, beyond which the gauges may be other ones.
    distances = np.divide(-on_curve, rises, out=np.zeros(len(rises)), where=rises != 0)
    lengths = distances * (1 + _MARGIN) + 1e-7 * pace
    to_poles = distances[: point.poles]
    lengths[: point.poles] = to_poles * np.where(to_poles < 10 * _MARGIN * pace, 2, 1 - _MARGIN)
    return float(lengths[distances > 0].min(initial=np.inf))


def _step(system: System, point: Point, bearing: _Bearing, heading: Array, length: float) -> tuple[Point | None, float]:
    """Returns the next point and the length of the step to it, which is shortened while it strays from the curve."""
    way_back = bearing.way_back(point)
    for retry in range(_MOST_RETRIES + 1):
        following = system.at(point.place + (way_back + length * heading) * system.widths)
        if following is not None:
            stray = np.linalg.norm(bearing.way_back(following))
            # Past a jump the curve is elsewhere, however short the step.
            if stray <= _STRAY * length + np.linalg.norm(way_back) / 2 or following.choices != point.choices:
                break
        if retry < _MOST_RETRIES:
            length /= _GROWTH
    return following, length


def _slips_past_corner(system: System, point: Point, following: Point, bearing: _Bearing) -> bool:
    """Tells whether the way back onto a bent curve, after a step along its tangent, would pass a corner unseen."""
    if len(point.gauges) == point.poles:
        return False
    # Just short of the step's end, since the curve may jump there.
    end = system.at(following.place + 3 * _MARGIN * (point.place - following.place))
    if end is None or end.branch != point.branch:
        return False
    on_curve = system.at(end.place + bearing.way_back(end) * system.widths)
    return on_curve is not None and on_curve.branch not in (point.branch, following.branch)


def _crossing(system: System, one: Point, other: Point, weights: Array) -> Point | None:
    """Returns a point between two at which the spared gap changes its sign, if it does."""
    if not np.sign(weights @ one.gaps) * np.sign(weights @ other.gaps) < 0:
        return None
    from scipy.optimize import brentq

    def point_at(share: float) -> Point | None:
        return other if share == 1 else system.at(one.place + share * (other.place - one.place))

    def gap(share: float) -> float:
        point = point_at(share)
        return 0.0 if point is None else float(np.nan_to_num(weights @ point.gaps))

    return point_at(brentq(gap, 0, 1, xtol=1e-6, maxiter=25, disp=False))
