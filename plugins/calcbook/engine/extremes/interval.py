"""Finds the greatest height along one line.

The scan divides the line at its corners, jumps and poles, each of which is a candidate. The smooth stretches between
them are fitted by polynomials, and divided again for as long as a part of one could be higher than the best so far.
"""

import heapq
import math
from bisect import bisect, insort
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from calcbook import limits
from calcbook.engine import panels
from calcbook.engine.corners import Corner, Reader
from calcbook.engine.domain import DomainError
from calcbook.engine.extremes.fits import Fit
from calcbook.engine.extremes.model import Side
from calcbook.engine.extremes.region import Line
from calcbook.engine.limit_at_zero import keep_clear
from calcbook.engine.scan import Kind, Stretch, despite_noise, growth, scan, within_limit
from calcbook.units.digits import NOISE

# Shares of the greatest height.
_WANTED = 1e-11  # A fit that is off by less is believed.
_TRUSTED = 1e-7  # So is one that is off by this much, if a closer look does no better.
_ROUGH = 1e-6
_SETTLED = 5e-5  # With more error, the fourth digit is in doubt.
_POOR = 1e-4
_NARROWEST_SPIKE = 1e-5  # Of the line.
_RUNG_RATIO = 4
_CONVERGING = 3  # Towards a limit, each change from rung to rung is so many times less than the last.
_NARROWEST = 8  # In grains.
_TINY = 1e-6  # Of its distance from zero. What does not fit so narrow a panel is rounding noise.
_APART = 1e-3  # Places that differ by less than this share are one place.
_ELSEWHERE, _PEAK, _CORNER = range(3)


class Summit(NamedTuple):
    """A candidate. The formula has its `height` at `place`, which is at its `edge` or a hair to one `side` of that.

    `error` is how much higher the true one may be. Among neighbours of one height, the greatest `rank` is given.
    """

    place: float
    height: float
    error: float
    rank: int
    edge: float
    side: Side = "at"
    is_gap: bool = False  # Whether the formula has no value at the edge that it tends to.


class Profile(NamedTuple):
    """The result of a search: the highest summit, another place as high, and what was seen on the way."""

    summit: Summit
    rival: float | None
    heights: dict[float, float]
    corners: list[float]
    reader: Reader


class _Panel(NamedTuple):
    """A smooth part of the line. In a heap, the one that may be highest comes first."""

    priority: float
    start: float
    end: float
    parent_misfit: float = math.inf


def highest(line: Line, *, is_rough: bool = False) -> Profile:
    """Returns the highest point of a line, the first of them if there are several, or refuses to vouch for any.

    A search that `is_rough` finds the same peaks to a few digits, and vouches for nothing.
    """
    reader = Reader(line.probe, seeks_limits=True)
    if reader.low == reader.high:
        height = line.sense * line.probe.number(reader.low)
        return Profile(Summit(reader.low, height, 0.0, _CORNER, reader.low), None, {reader.low: height}, [], reader)
    keep_clear(reader)
    return despite_noise(reader, lambda reader: _Search(line, reader, is_rough).run())


def is_settled(height: float, error: float, typical: float) -> bool:
    """Whether a height is known to four digits, or is known to be as good as zero beside the `typical` ones."""
    return error <= _SETTLED * max(abs(height), typical / (10 if abs(height) <= error else 1000))


def typical_size(heights: dict[float, float]) -> float:
    """Returns a size that the heights reach over a tenth of the line, so that no pole bears on it."""
    places = sorted(heights)
    even = np.interp(np.linspace(places[0], places[-1], 32), places, [heights[place] for place in places])
    return float(np.sort(abs(even))[-3])


def _count_before_noise(heights: list[float], size: float) -> int:
    """Returns how many of the heights on the way to a limit to keep: all, unless they settle and then only waver."""
    changes = abs(np.diff(heights))
    if len(heights) < 4 or growth(heights) > 0.99:
        return len(heights)
    for at in range(1, len(changes)):
        has_settled = changes[at - 1] <= _ROUGH * size and changes[at:].max() <= 10 * _POOR * size
        if has_settled and changes[at] > changes[at - 1] / _CONVERGING:
            return at + 1
    return len(heights)


class _Search:
    """One search of a line. `heights` has every sample that can be believed, and `summits` those looked at closely."""

    def __init__(self, line: Line, reader: Reader, is_rough: bool) -> None:
        self.line, self.reader, self.is_rough = line, reader, is_rough
        self.heights: dict[float, float] = {}
        self.places: list[float] = []  # Of the heights, in order.
        self.summits: dict[float, Summit] = {}
        self.level = -math.inf  # What is lower than this cannot even tie with the best.
        self.typical = 0.0
        self.fitted = 0  # How many panels.
        self.heap: list[_Panel] = []
        self.approaches: dict[float, float] = {}  # For a side of a 0/0, the nearest place that can be believed.
        self.lost: set[float] = set()  # The corners that lie in such noise.

    def run(self) -> Profile:
        stretches = within_limit(scan(self.reader))
        corners = [stretches[0].left, *(stretch.right for stretch in stretches)]
        corners = [corner for corner in corners if corner.before != corner.after or self._is_end(corner.place)]
        singular = {stretch.singularity for stretch in stretches if stretch.kind is Kind.SINGULAR}
        for left, right in pairwise(corners):
            middle = left.after / 2 + right.before / 2
            for corner, side in ((left, left.after), (right, right.before)):
                self.approaches[side] = self._above_noise(corner.place, side, middle) if corner in singular else side
            start, end = self.approaches[left.after], self.approaches[right.before]
            for stretch in stretches:
                if left.after <= stretch.left.after and stretch.right.before <= right.before:
                    self._add_stretch(stretch, start, end)
        self.typical = typical_size(self.heights)
        for corner in corners:
            self._add_corner(corner)
        self._refine()
        while self._reopen_beside_best():
            self._refine()
        summit, rival = self._first_of_best()
        if not (self.is_rough or is_settled(summit.height, summit.error, self.typical)):
            raise self._unsettled(summit.edge)
        return Profile(summit, rival, self.heights, [corner.place for corner in corners], self.reader)

    def _peek(self, place: float) -> float:
        """Returns the height at a place, which does not become a candidate."""
        return self.line.sense * self.line.probe.number(place)

    def _height(self, place: float) -> float:
        height = self._peek(place)
        if place not in self.heights:
            insort(self.places, place)
        self.heights[place] = height
        self.level = max(self.level, height - self._noise(place) - 2 * NOISE * abs(height))
        return height

    def _noise(self, place: float) -> float:
        return self.line.noise.get(place, 0.0)

    def _is_end(self, place: float) -> bool:
        return place in (self.reader.low, self.reader.high)

    def _has_value(self, place: float) -> bool:
        """Whether the formula has a value at a corner, other than the rounding noise of a 0/0."""
        return place not in self.reader.margins and place not in self.lost and not self.reader.at(place).fault

    def _unsettled(self, place: float) -> DomainError:
        hint = f"near {self.line.where(place)} the formula has a pole, or changes too fast to follow"
        return DomainError(f"this {self.line.goal} cannot be found", hint, "end the range short of that place")

    def _add_stretch(self, stretch: Stretch, start: float, end: float) -> None:
        """Adds the part of a stretch that lies from `start` to `end`."""
        if min(stretch.places) > end or max(stretch.places) < start:
            return
        places = list(dict.fromkeys(min(max(place, start), end) for place in stretch.places))
        if stretch.kind is Kind.SINGULAR:
            self._add_ladder(stretch.singularity, places)
            return
        for place in places:
            self._height(place)
        if stretch.kind is not Kind.UNRESOLVED and len(places) > 1:
            heapq.heappush(self.heap, _Panel(-math.inf, places[0], places[-1]))

    def _add_ladder(self, corner: Corner, rungs: list[float]) -> None:
        """Adds a panel between each two rungs, and refuses a pole."""
        heights = [self._height(rung) for rung in rungs]
        if len(heights) >= 4 and heights[-1] > heights[-2] and growth(heights) > 0.99:
            where = self.line.where(corner.place)
            message = f"there is no {self.line.goal}: the formula runs to infinity near {where}"
            raise DomainError(message, "end the range short of that place")
        steps = abs(np.diff(heights))
        for at, ends in enumerate(pairwise(rungs)):
            bound = max(heights[at : at + 2]) + panels.SAFETY * float(steps[max(at - 1, 0) : at + 2].max())
            heapq.heappush(self.heap, _Panel(-bound if at else -math.inf, min(ends), max(ends)))

    def _above_noise(self, edge: float, side: float, far: float) -> float:
        """Returns the nearest place to an edge, from `far` down to `side`, at which a 0/0 has not lost its digits."""
        rungs, size = [far], abs(self._peek(far))
        is_cut_short = False
        while not is_cut_short and rungs[-1] != side:
            nearer = edge + (rungs[-1] - edge) / _RUNG_RATIO
            is_last = abs(nearer - edge) <= abs(side - edge)
            is_cut_short = self._is_noise(edge, rungs, side if is_last else nearer, size)
            if is_last:
                break
            rungs += [] if is_cut_short else [nearer]
        watch = self.line.probe.at(rungs[-1]).watch
        if watch.divisors and not watch.is_lossy and (is_cut_short or self.reader.at(edge).fault):
            # Nothing tells how many digits a numerator such as `sin(pi * x)` has lost, but its changes do.
            count = _count_before_noise([self._peek(rung) for rung in rungs], size)
            rungs, is_cut_short = rungs[:count], is_cut_short or count < len(rungs)
        if not is_cut_short:
            return side
        if not self.reader.at(edge).fault and self.line.probe.at(edge).watch.choices == watch.choices:
            self.lost.add(edge)
        return rungs[-1]

    def _is_noise(self, edge: float, rungs: list[float], nearer: float, size: float) -> bool:
        """Whether the next rung towards an edge has more of a 0/0's rounding in it than of the formula."""
        if self.reader.at(nearer).fault:
            return True
        height, watch = self._peek(nearer), self.line.probe.at(rungs[-1]).watch
        heights = [self._peek(rung) for rung in rungs[-3:]]
        changes = abs(np.diff(heights))
        is_converging = len(changes) == 2 and changes[1] <= changes[0] / _CONVERGING
        beyond = edge + (nearer - edge) / 2
        if not height and (self.reader.at(beyond).fault or not self._peek(beyond)):  # A lone zero is only a root.
            has_settled = len(changes) == 2 and changes[1] < _POOR * abs(heights[-1])
            return watch.is_lossy or (bool(watch.divisors) and has_settled)
        is_gain = is_converging and self._noise(nearer) < changes[1] / _RUNG_RATIO
        return watch.is_lossy and not is_gain and self._noise(nearer) > _TRUSTED * max(abs(height), size)

    def _add_corner(self, corner: Corner) -> None:
        """Adds the value at a corner, and what the formula tends to from either side if that is another."""
        if corner.before < 0 < corner.after:
            self.lost |= {0.0} if corner.place in self.lost else set()
            corner = corner._replace(place=0.0)
        sides = [
            self._limit(corner.place, self.approaches.get(side, side))
            for side in (corner.before, corner.after)
            if side != corner.place
        ]
        if self._has_value(corner.place):
            height = self._height(corner.place)
            joined = [side for side in sides if abs(side.height - height) <= side.error]
            is_exact = self._is_end(corner.place) or self.reader.at(corner.place).zeros
            error = 0.0 if is_exact else max((side.error for side in joined), default=0.0)
            self._add(Summit(corner.place, height, error + self._noise(corner.place), _CORNER, corner.place))
            for side in joined:
                if self.heights.pop(side.place, None) is not None:
                    self.places.remove(side.place)
            sides = [side for side in sides if side not in joined]
        for side in sides:
            self._add(side)

    def _limit(self, edge: float, place: float) -> Summit:
        """Returns what the formula tends to at an edge, from a place close beside it."""
        farther = min(max(2 * place - edge, self.reader.low), self.reader.high)
        height = self._peek(place)
        is_same_branch = self.reader.at(farther).branch == self.reader.at(place).branch
        rise = height - self._peek(farther) if is_same_branch else 0.0
        error = 3 * abs(rise) + self._noise(place) + NOISE * abs(height)
        size = max(abs(self.level), self.typical)
        may_matter = error > size / 1000 or height + panels.SAFETY * error >= self.level
        if rise > 0 and not self._has_value(edge) and error > _SETTLED * size and may_matter:
            raise self._unsettled(edge)
        side: Side = "below" if place < edge else "above"
        return Summit(place, height, error, _CORNER, edge, side, not self._has_value(edge))

    def _add(self, summit: Summit) -> None:
        self._height(summit.place)
        if summit.place not in self.summits:
            self.summits[summit.place] = summit

    def _refine(self) -> None:
        """Divides the panels that may hold the best, until each is fitted closely or is too narrow to divide."""
        while self.heap and -self.heap[0].priority >= self.level:
            _, start, end, parent_misfit = heapq.heappop(self.heap)
            self.fitted += 1
            if self.fitted > limits.EXTREME_PANELS:
                raise self._unsettled(start)
            places = panels.places_in(start, end)
            fit = Fit(start, end, np.array([self._height(place) for place in places]))
            seen = self.places[bisect(self.places, start) : bisect(self.places, end)]
            fit.hold_against(seen, [self.heights[place] for place in seen])
            parts = [(start, end, math.inf)] if self._may_hide_spike(fit) else fit.parts_reaching(self.level)
            if not parts:
                continue
            if end - start <= _NARROWEST * self.reader.grain(start):
                self._add_peak(max(places, key=self.heights.__getitem__))
            elif self._is_believed(fit, places, parent_misfit):
                for place in fit.peaks():
                    self._add_peak(place)
            else:
                self._divide(fit, parts)

    def _may_hide_spike(self, fit: Fit) -> bool:
        """Whether a poor fit could be the foot of a peak or a pole that no gauge shows, however low it is."""
        is_wide = fit.end - fit.start > _NARROWEST_SPIKE * (self.reader.high - self.reader.low)
        return self.reader.is_blind and is_wide and fit.misfit > _POOR * max(fit.size, self.typical)

    def _is_believed(self, fit: Fit, places: list[float], parent_misfit: float) -> bool:
        size = abs(self.level)
        if self.is_rough and fit.misfit <= _ROUGH * min(fit.size, self.typical):
            return True
        if fit.misfit <= max(_WANTED * size, min(map(self._noise, places))):
            return True
        is_tiny = fit.end - fit.start < _TINY * abs(fit.start) and fit.misfit > _TRUSTED * fit.size
        is_stalled = fit.misfit > parent_misfit / 1.2
        return is_stalled and (fit.misfit <= _TRUSTED * size or (is_tiny and not size))

    def _divide(self, fit: Fit, parts: list[tuple[float, float, float]]) -> None:
        """Adds the parts of a panel that may hold the best, or its halves if those parts are most of it."""
        if sum(end - start for start, end, _ in parts) > 0.6 * (fit.end - fit.start):
            middle, bound = fit.start / 2 + fit.end / 2, max(bound for _, _, bound in parts)
            parts = [(fit.start, middle, bound), (middle, fit.end, bound)]
        for start, end, bound in parts:
            heapq.heappush(self.heap, _Panel(-bound, start, end, fit.misfit))

    def _add_peak(self, place: float) -> None:
        """Adds a peak, at a round number if that is no lower."""
        reader = self.reader
        rounded = 0.0 if abs(place) < 1e-5 * (reader.high - reader.low) else float(f"{place:.8g}")
        is_near = reader.low <= rounded <= reader.high and (not rounded or math.isclose(rounded, place))
        if is_near and reader.at(rounded).branch == reader.at(place).branch:
            is_no_lower = self._peek(rounded) >= self._peek(place) - 4 * math.ulp(self._peek(place))
            place = rounded if is_no_lower else place
        self._add(self._measured(place, _PEAK))

    def _measured(self, place: float, rank: int) -> Summit:
        """Returns a candidate whose error is how much the height changes beside it, on the gentler side."""
        reader, height = self.reader, self._peek(place)
        beside = [place - reader.grain(place), place + reader.grain(place)]
        beside = [each for each in beside if reader.low <= each <= reader.high and not reader.at(each).fault]
        error = 2 * min((abs(self._peek(each) - height) for each in beside), default=0.0)
        return Summit(place, height, error + self._noise(place), rank, place)

    def _best_place(self) -> float:
        return max(self.heights, key=lambda each: (self.heights[each] - self._noise(each), each in self.summits))

    def _reopen_beside_best(self) -> bool:
        """Adds a panel where the formula still rises from the best sample, as to a cusp that no fit has shown."""
        place = self._best_place()
        if self.is_rough or (place in self.summits and self.summits[place].rank == _CORNER):
            return False
        at = bisect(self.places, place) - 1
        for neighbour in (*self.places[max(at - 1, 0) : at], *self.places[at + 1 : at + 2]):
            beside = place + (neighbour - place) / 1000
            rise = self._peek(beside) - self._noise(beside) - self.heights[place]
            if rise > _TRUSTED / 100 * abs(self.heights[place]):
                self._height(beside)
                heapq.heappush(self.heap, _Panel(-math.inf, min(place, neighbour), max(place, neighbour)))
                return True
        return False

    def _first_of_best(self) -> tuple[Summit, float | None]:
        """Returns the first of the highest summits, and the place of the last if that is another."""
        place = self._best_place()
        best = self.summits.get(place) or self._measured(place, _ELSEWHERE)
        if not is_settled(best.height, best.error, self.typical):
            return best, None
        least = best.height - best.error - NOISE * abs(best.height)
        candidates = (
            self.summits.get(place) or Summit(place, self.heights[place], self._noise(place), _ELSEWHERE, place)
            for place in self.places
        )
        # One with a great error of its own is the foot of a pole, and no tie.
        widest = max(best.error, _SETTLED * max(abs(best.height), self.typical))
        tied = [each for each in candidates if each.height + (each.error if each.error <= widest else 0) >= least]
        first = max(
            (each for each in tied if not self._are_apart(tied[0].edge, each.edge)),
            key=lambda each: (each.rank, each.side == "at", each.height),
        )
        last = max(
            (each for each in tied if not self._are_apart(each.edge, tied[-1].edge)),
            key=lambda each: (each.rank, each.height),
        )
        return first, last.edge if self._are_apart(first.edge, last.edge) else None

    def _are_apart(self, one: float, other: float) -> bool:
        """Whether two places that are equally high are more than the rounded top of one peak."""
        width, size = self.reader.high - self.reader.low, max(abs(one), abs(other))
        if abs(other - one) > _APART * width:
            return True
        if abs(other - one) < _APART * size:
            return False
        is_about_zero = one * other <= 0 or size > 10 * min(abs(one), abs(other))
        floor = min(self.heights.get(one, self.level), self.heights.get(other, self.level))
        dips = [height < floor - _TRUSTED * abs(floor) for place, height in self.heights.items() if one < place < other]
        return not is_about_zero or any(dips)
