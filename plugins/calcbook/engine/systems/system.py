"""Takes equations as a function of a place in a box, in SI units, and measures their slopes."""

import math
from collections.abc import Callable, Hashable
from copy import copy
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from calcbook.engine.watch import Watch

Array: TypeAlias = NDArray[np.float64]
# The left sides, the right sides and what was seen of their working; or None where they have no value.
Sides: TypeAlias = Callable[[Array], tuple[Array, Array, Watch] | None]

_STEP = 1e-6  # Of an unknown, for a slope.
_STEP_AT_ZERO = 1e-12  # Of its range.
_STEP_GROWTH = 1000
_FINEST_STEP = 1e-10
_FINEST_ROUGH_STEP = 1e-8
_STEP_TO_POLE = 0.01  # Of the distance to it.
_VISIBLE = 1e-10  # A smaller change in a side has too few digits for a slope.
_ROUNDING = 1e-15
_HUGE = 1e300  # A steeper slope would overflow, and counts as none.


class Point(NamedTuple):
    """The equations at one place.

    Attributes:
        gaps: Each left side less its right side.
        sizes: The greater of each equation's two sides.
        gauges: Those of the `Watch`, of which the first `poles` are those of poles.
        divisors: Which of those poles are a denominator's.
        branch: The same for two points unless a corner, a jump or a pole lies between them.
        waves: How many whole turns the angle of each sine has made.
    """

    place: Array
    gaps: Array
    sizes: Array
    gauges: Array
    poles: int
    divisors: list[int]
    choices: Hashable
    branch: Hashable
    waves: Hashable


class Slopes(NamedTuple):
    """The slopes of the gaps and of the gauges, with a column for each unknown."""

    gaps: Array
    gauges: Array


class System:
    """As many equations as unknowns, each unknown between its `low` and its `high`. It remembers its points.

    `is_rough` tells that the sides come from an integral, a root or Python, and so have fewer good digits.
    """

    def __init__(self, sides: Sides, low: Array, high: Array) -> None:
        self.low, self.high, self.widths = low, high, high - low
        self.count = len(low)
        self.is_rough = False
        self._is_magnified = False
        self._sides = sides
        self._points: dict[bytes, Point | None] = {}

    def magnified(self) -> "System":
        """Returns the same equations, with slopes that are measured over steps far shorter than the way to a pole."""
        system = copy(self)
        system._is_magnified = True
        return system

    def at(self, place: Array) -> Point | None:
        """Returns the equations at the nearest place in the box, or None if they have no value there."""
        if np.isnan(place).any():
            return None
        place = np.clip(place, self.low, self.high) + 0.0  # Adding zero makes 0 of -0.
        key = place.tobytes()
        if key not in self._points:
            self._points[key] = self._read(place)
        return self._points[key]

    def _read(self, place: Array) -> Point | None:
        sides = self._sides(place)
        if sides is None:
            return None
        left, right, watch = sides
        if not np.isfinite(left - right).all():
            return None
        self.is_rough |= watch.is_nested or watch.is_blind
        breaks, choices = [*watch.poles, *watch.forks], tuple(watch.choices)
        gauges = np.concatenate([breaks, np.sin(watch.phases), np.cos(watch.phases)])
        branch = choices, len(gauges), np.sign(breaks).tobytes()
        sizes, waves = np.maximum(abs(left), abs(right)), tuple(phase // math.tau for phase in watch.phases)
        return Point(place, left - right, sizes, gauges, len(watch.poles), watch.divisors, choices, branch, waves)

    def scales(self, place: Array) -> Array:
        """Returns what a change in each unknown is judged by: its own size, or its range if that is much less."""
        return np.minimum(abs(place), np.maximum(self.widths, 1e-3 * abs(place)))

    def slopes(self, point: Point, *, is_central: bool = False) -> Slopes:
        """Returns the slopes on the point's own branch: from one side of it, or from both if `is_central`."""
        slopes = Slopes(np.zeros((self.count, self.count)), np.zeros((len(point.gauges), self.count)))
        for unknown in range(self.count):
            sides = []
            for direction in (1, -1):
                if side := self.slopes_beside(point, unknown, direction):
                    sides.append(side)
                    if side[0].branch == point.branch and not is_central:
                        break
            alike = [side for side in sides if side[0].branch == point.branch]
            sides.sort(key=lambda side: side[0].choices != point.choices)
            if chosen := alike or sides[:1]:
                slopes.gaps[:, unknown] = sum(gaps for _, gaps in chosen) / len(chosen)
            if alike:
                beside = alike[0][0]
                slopes.gauges[:, unknown] = (beside.gauges - point.gauges) / (beside.place - point.place)[unknown]
        return slopes

    def slopes_beside(self, point: Point, unknown: int, direction: int) -> tuple[Point, Array] | None:
        """Returns the point a short step along one unknown, and the slopes of the gaps towards it.

        Beside zero a step may be lost in a sum. The equations that do not show it are given longer ones.
        """
        width = self.widths[unknown]
        step = self._usual_step(point, unknown)
        if self._is_magnified:
            finest = step / _STEP * (_FINEST_ROUGH_STEP if self.is_rough else _FINEST_STEP)
            step = min(step, max(finest, _STEP_TO_POLE * self.distances_to_poles(point, unknown).min(initial=np.inf)))
        slopes, is_lost = np.zeros(self.count), np.ones(self.count, dtype=bool)
        nearest = None
        while True:
            beside = self.moved(point, unknown, direction * step)
            if beside is None or beside.place[unknown] == point.place[unknown]:
                break
            nearest, change = nearest or beside, beside.gaps - point.gaps
            change[abs(change) <= _ROUNDING * point.sizes] = 0.0
            slopes[is_lost] = change[is_lost] / (beside.place - point.place)[unknown]
            is_lost &= abs(change) <= _VISIBLE * point.sizes
            step = max(step * _STEP_GROWTH, _STEP_AT_ZERO * width / _STEP_GROWTH)
            if not is_lost.any() or step > 2 * _STEP * width:
                break
        return None if nearest is None else (nearest, np.where(abs(slopes) * max(width, 1.0) < _HUGE, slopes, 0.0))

    def moved(self, point: Point, unknown: int, step: float) -> Point | None:
        place = point.place.copy()
        place[unknown] += step
        return self.at(place)

    def distances_to_poles(self, point: Point, unknown: int) -> Array:
        """Returns about how far along an unknown the gauge of each pole is zero."""
        step, gauges = self._usual_step(point, unknown), point.gauges[: point.poles]
        rises = np.zeros(point.poles)
        for direction in (1, -1) if point.poles else ():
            beside = self.moved(point, unknown, direction * step)
            if beside and beside.poles == point.poles:
                rises = np.maximum(rises, abs(beside.gauges[: point.poles] - gauges))
        distances: Array = np.divide(step * abs(gauges), rises, out=np.full(point.poles, np.inf), where=rises > 0)
        return distances

    def _usual_step(self, point: Point, unknown: int) -> float:
        return float(_STEP * self.scales(point.place)[unknown] or _STEP_AT_ZERO * self.widths[unknown])


def row_sizes(matrix: Array) -> Array:
    """Returns the largest size in each row, or 1 for a row of zeros."""
    sizes = abs(matrix).max(axis=1)
    return np.where(sizes > 1e-290, sizes, 1.0)


def inverse(slopes: Array, widths: Array) -> Array:
    """Returns the pseudo-inverse of slopes, found so that the units of equations and unknowns do not matter."""
    rows = row_sizes(slopes * widths)
    scaled = slopes * widths / rows[:, None]
    columns = row_sizes(scaled.T)
    return np.linalg.pinv(scaled / columns, rcond=1e-11) * (widths / columns)[:, None] / rows
