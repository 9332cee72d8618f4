"""Climbs from a point of a box to the top of its hill, by the simplex method of Nelder and Mead.

That needs no slopes, so it follows a kinked ridge or the edge of a jump. It moves in *angles*, whose squared sines are
the shares of each range: no angle is outside the box, and a face is a smooth crest like any other.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from calcbook.engine.extremes.region import Point, Region
from calcbook.engine.extremes.survey import scan_through
from calcbook.engine.values import Cells

_STEPS_PER_NAME = 1_000
_FIRST_STEP = 1e-3  # In angles, as are the other lengths.
_ROUGH = 1e-6
_ROUGH_CLIMBS = 4  # A simplex can go flat on a ridge, so it starts afresh until it stays where it is.
_ACROSS = 0.03  # Of a range: how far a line across a crest reaches to either side.
_BESIDE_PATH = 5e-3
_ON_THE_WAY = (1e-3, 0.03, 0.2, 0.4, 0.6, 0.8)  # Where the path from a start to a known top is tried.
_NEAREST_TOPS = 2


class Top(NamedTuple):
    height: float
    point: Point


class _ArrivedError(Exception):
    """A climb need go no further."""


class Hills:
    """Any `height` over a region. A climb ends at once if it reaches the `ceiling`."""

    def __init__(self, region: Region, height: Callable[[Point], float], ceiling: float = math.inf) -> None:
        self.region, self.height, self.ceiling = region, height, ceiling
        self.trodden = np.empty((0, len(region.axes) + 1))  # The height and the angles of each point of a rough climb.
        self.random = np.random.RandomState(0)  # Its numbers are the same in every version of NumPy.

    def angles_of(self, point: Point) -> Cells:
        return np.arcsin(np.sqrt(np.clip(self.region.shares_of(point), 0, 1)))

    def point_at(self, angles: Cells) -> Point:
        return self.region.point_of([math.sin(angle) ** 2 for angle in angles])

    def top_at(self, angles: Cells) -> Top:
        point = self.point_at(angles)
        return Top(self.height(point), point)

    def directions(self, count: int) -> Cells:
        """Returns a row for each of a new set of directions at right angles."""
        return np.linalg.qr(self.random.standard_normal((count, count)))[0] * self.random.choice((-1, 1))

    def climb(self, start: Top, step: float, tolerance: float, ends_at: Callable[[Top], bool] | None = None) -> Top:
        """Returns the highest point of one climb, from a simplex of this `step` to one of this `tolerance`.

        `ends_at` is asked of each new highest point.
        """
        best = start

        def depth(angles: Cells) -> float:
            nonlocal best
            top = self.top_at(angles)
            if top.height > best.height:
                best = top
                if ends_at is not None and ends_at(top):
                    raise _ArrivedError
            return -top.height

        with suppress(_ArrivedError):
            self._descend(depth, self.angles_of(start.point), step, tolerance)
        return best

    def follow_crest(self, start: Top, step: float, tolerance: float) -> Top:
        """Climbs along a sharp ridge or the edge of a jump, by scanning a short line across it at each step.

        The heights of those lines are smooth, so the simplex, which moves along the other axes, does not stall.
        """
        best, across = start, self._steepest_axis(start)

        def depth(others: Cells) -> float:
            nonlocal best
            point = self.point_at(np.insert(others, across, self.angles_of(best.point)[across]))
            line, profile = scan_through(self.region, point, across, reach=_ACROSS)
            best = max(best, Top(profile.summit.height, line.point_at(profile.summit.place)))
            return -profile.summit.height

        self._descend(depth, np.delete(self.angles_of(start.point), across), step, tolerance)
        return best

    def _steepest_axis(self, top: Top) -> int:
        """Returns the axis that crosses a crest most squarely, by its gentler side: the other may be a jump."""
        angles, falls = self.angles_of(top.point), []
        for step in _ROUGH * np.eye(len(angles)):
            falls.append(min(abs(top.height - self.top_at(angles + side).height) for side in (step, -step)))
        return int(np.argmax(falls))

    def _descend(self, depth: Callable[[Cells], float], angles: Cells, step: float, tolerance: float) -> None:
        from scipy.optimize import minimize

        minimize(
            depth,
            angles,
            method="Nelder-Mead",
            options={
                "initial_simplex": np.vstack([angles, angles + step * self.directions(len(angles))]),
                "xatol": tolerance,
                "fatol": math.inf,
                "maxfev": _STEPS_PER_NAME * len(angles),
                "adaptive": len(angles) > 2,
            },
        )

    def tops(self, points: Sequence[Point]) -> list[Top]:
        """Climbs roughly from each point that is not on the slope of a top already found. The highest comes first."""
        tops: list[Top] = []
        places: list[Cells] = []
        for start in sorted((Top(self.height(point), point) for point in points), reverse=True):
            angles = self.angles_of(start.point)
            nearest = sorted(range(len(tops)), key=lambda at: math.dist(angles, places[at]))[:_NEAREST_TOPS]
            if not any(self._rises_to(start, tops[at]) for at in nearest) and (top := self._rough_top(start)):
                tops.append(top)
                places.append(self.angles_of(top.point))
        return sorted(tops, reverse=True)

    def _rough_top(self, start: Top) -> Top | None:
        """Returns the top of a start's hill, or None if the way there joins that of an earlier climb."""
        path: list[Cells] = []
        has_joined = False

        def ends_at(top: Top) -> bool:
            nonlocal has_joined
            angles = self.angles_of(top.point)
            path.append([top.height, *angles])
            # Beside a face the scale may be a much finer one.
            reach = np.clip(np.minimum(angles, math.pi / 2 - angles) / 20, 10 * _ROUGH, _BESIDE_PATH)
            is_beside = (abs(self.trodden[:, 1:] - angles) < reach).all(axis=1)
            has_joined = bool((self.trodden[is_beside, 0] >= top.height).any())
            return has_joined or top.height >= self.ceiling

        top, is_over = start, ends_at(start)
        for _ in range(_ROUGH_CLIMBS):
            if is_over:
                break
            before, top = top, self.climb(top, _FIRST_STEP, _ROUGH, ends_at)
            is_still = math.dist(self.angles_of(before.point), self.angles_of(top.point)) < _FIRST_STEP
            is_over = is_still or has_joined or top.height >= self.ceiling
        self.trodden = np.vstack([self.trodden, *path])
        return None if has_joined else top

    def _rises_to(self, start: Top, top: Top) -> bool:
        """Whether the straight way from a start to a top never goes down."""
        first, last = (np.array(self.region.shares_of(each.point)) for each in (start, top))
        height = start.height
        for share in _ON_THE_WAY:
            before, height = height, self.height(self.region.point_of((first + (last - first) * share).tolist()))
            if height < before:
                return False
        return height <= top.height
