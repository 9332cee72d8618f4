"""Finds the greatest height in a box of several names.

It climbs from each peak on a grid of lines, and from where each gauge is nearest to zero, since a narrow feature stands
there. The best top must be reached again from other starts, and be the highest point of each line through it.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from calcbook.engine.corners import UNDERFLOW
from calcbook.engine.domain import DomainError
from calcbook.engine.extremes.climbing import Hills, Top
from calcbook.engine.extremes.interval import Summit, is_settled
from calcbook.engine.extremes.region import Point, Region
from calcbook.engine.extremes.survey import Gauge, scan_through, survey
from calcbook.units.digits import NOISE

_CONTENDING = 0.02  # A rough top is climbed closely if it is within this share of the typical height from the best.
_FINE = 1e-12  # In angles, as are the next four.
_RESTARTS = (1e-3, 1e-5, 1e-2, 1e-4, 1e-6, 1e-3, 1e-5, 1e-2)
_ALONG_CREST = 1e-7
_FAR = 3e-2
_APART = 1e-3
_SAME = 1e-9  # Heights that differ by less than this share are the same.
_CAUTION = 10  # A climb is trusted so much less than a scan, in what is as good as zero.
_TRIES = 12
_CONFIRMATIONS = 2
_ROUNDS = 5
_CROSSED = -math.log(UNDERFLOW)


class BoxSummit(NamedTuple):
    """The highest point, what the line along each axis found there, and another point as high."""

    top: Top
    error: float
    along: list[Summit]
    rival: Point | None


def highest_in_box(region: Region) -> BoxSummit:
    """Returns the highest point of a box, or refuses to vouch for any."""
    peaks, dips, typical = survey(region)
    floors = [point for gauge, points in dips.items() for point in _floors(region, gauge, points)]
    search = _Search(region, typical)
    rough = search.hills.tops([*peaks, *floors])
    spread = max(rough[0].height - rough[-1].height, min(typical, 1000 * abs(rough[0].height)))
    for top in rough:
        if top.height >= rough[0].height - _CONTENDING * spread:
            search.contend(top)
    return search.vouched_best()


def _floors(region: Region, gauge: Gauge, points: list[Point]) -> Iterator[Point]:
    """Yields the points, near these, at which a gauge is nearest to zero or has just crossed it."""

    def nearness(point: Point) -> float:
        distance = gauge.read(region.sample(point)[1])
        return -_CROSSED if distance is None else -math.log(max(distance, UNDERFLOW))

    yield from (top.point for top in Hills(region, nearness, _CROSSED).tops(points))


class _Search:
    """The close work on the highest hills. `reached` has the end of every close climb."""

    def __init__(self, region: Region, typical: float) -> None:
        self.region, self.typical = region, typical
        self.hills = Hills(region, region.height)
        self.reached: list[Top] = []
        self.is_on_crest = False  # Whether climbs have stalled beside each other, as they do on a sharp ridge.

    def distance(self, one: Point, other: Point) -> float:
        return math.dist(self.hills.angles_of(one), self.hills.angles_of(other))

    def contend(self, top: Top) -> None:
        """Climbs closely from a rough top, unless it is already level with two others, as all along a plateau."""
        slack = self._slack(top)
        if sum(abs(each.height - top.height) <= slack for each in self.reached) < 2:
            self.summit_from(top)
        else:
            self.reached.append(top)

    def summit_from(self, top: Top) -> Top:
        """Climbs closely, and starts afresh for as long as that gains anything: a simplex can go flat on a ridge."""
        if self.is_on_crest:
            top = self.hills.follow_crest(top, _APART, _ALONG_CREST)
        for step in _RESTARTS:
            before, top = top, self.hills.climb(top, step, _FINE)
            if top.height - before.height <= self._slack(top) / 10:
                break
        self.reached.append(top)
        return top

    def vouched_best(self) -> BoxSummit:
        for _ in range(_ROUNDS):
            top = self._confirmed(max(self.reached))
            slack = self._slack(top)
            equals = [each for each in self.reached if each.height >= top.height - slack]
            first = min(equals, key=lambda each: [round(share, 3) for share in self.region.shares_of(each.point)])
            top = self._tidied(first if self.distance(first.point, top.point) > _APART else top)
            summit = self._along_axes(top, slack)
            if summit.top.height <= top.height + slack:
                if not is_settled(summit.top.height, max(summit.error, slack), self.typical / _CAUTION):
                    break
                others = (each.point for each in equals if self.distance(each.point, summit.top.point) > _APART)
                return summit._replace(rival=summit.rival or next(others, None))
            self.summit_from(summit.top)
        raise self._unsettled(top)

    def _confirmed(self, top: Top) -> Top:
        """Returns a top once other climbs end as high, which one that had stalled on a ridge would not.

        They start ever nearer while they go astray. From very near, a climb must come back to the same place too.
        """
        radius, confirmations = _FAR, 0
        for _ in range(_TRIES):
            angles = self.hills.angles_of(top.point) + radius * self.hills.directions(len(top.point))[0]
            again = self.summit_from(self.hills.climb(self.hills.top_at(angles), radius / 3, radius / 1000))
            gain, slack = again.height - top.height, self._slack(top)
            is_back = radius > _APART or self.distance(again.point, top.point) < radius / 100
            if abs(gain) > slack and self.distance(again.point, top.point) < radius and not self.is_on_crest:
                self.is_on_crest = True
                top, confirmations = self.summit_from(max(top, again)), 0
            elif gain > slack:
                radius, confirmations = _FAR, 0
            elif abs(gain) <= NOISE * abs(top.height) or (gain >= -slack and is_back):
                confirmations += 1
            else:
                radius = max(radius / 10, 1e-7)
            top = max(top, again)
            if confirmations == _CONFIRMATIONS:
                return top
        raise self._unsettled(top)

    def _slack(self, top: Top) -> float:
        """Returns by how much a height may differ from a top's and be the same."""
        return _SAME * abs(top.height) + self._unevenness(top)

    def _unevenness(self, top: Top) -> float:
        """Returns how much the height changes over a point's last digits, on the gentler side and short of a jump."""
        changes, choices = [], self.region.sample(top.point)[1].choices
        for axis, place in enumerate(top.point):
            low, high, _ = self.region.interval(top.point, axis)
            step = max(1e-9 * min(abs(place), high - low), 1e-11 * min(high - low, 1), 4 * math.ulp(place))
            beside = [
                self.region.moved(top.point, axis, at) for at in (place - step, place + step) if low <= at <= high
            ]
            heights = [height for height, watch in map(self.region.sample, beside) if watch.choices == choices]
            changes.append(min((abs(height - top.height) for height in heights), default=0.0))
        return max(changes)

    def _tidied(self, top: Top) -> Top:
        """Returns a top at round numbers if it is no lower there: a climb finds a smooth one to half its digits."""
        point = top.point
        for axis in range(len(point)):
            low, high, _ = self.region.interval(point, axis)
            place = point[axis]
            rounded = 0.0 if abs(place) < 1e-7 * (high - low) else float(f"{place:.6g}")
            for simple in (low, high, rounded):
                if low <= simple <= high and abs(simple - place) <= 1e-7 * (high - low):
                    point = self.region.moved(point, axis, simple)
                    break
        height = self.region.height(point)
        return Top(height, point) if height >= top.height - 4 * math.ulp(top.height) else top

    def _along_axes(self, top: Top, slack: float) -> BoxSummit:
        """Moves a top to the highest point along each axis in turn, which finds corners and jumps exactly."""
        along, rival = [], None
        for axis in range(len(top.point)):
            line, profile = scan_through(self.region, top.point, axis)
            summit = profile.summit
            if summit.height + summit.error < top.height - slack:  # The scan has missed what the climb found.
                along.append(Summit(top.point[axis], top.height, 0.0, 0, top.point[axis]))
                continue
            rival = rival if profile.rival is None else line.point_at(profile.rival)
            top = Top(summit.height, line.point_at(summit.place))
            along.append(summit)
        return BoxSummit(top, max(self._unevenness(top), *(summit.error for summit in along)), along, rival)

    def _unsettled(self, top: Top) -> DomainError:
        hint = f"near {self.region.where(top.point)} the formula has a pole, or a ridge too sharp to follow"
        return DomainError(f"this {self.region.goal} cannot be found", hint, "narrow the ranges, or vary fewer names")
