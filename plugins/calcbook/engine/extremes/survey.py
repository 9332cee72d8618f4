"""Scans a box along a grid of lines, for the points from which to climb."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.domain import DomainError
from calcbook.engine.extremes.interval import Profile, highest, typical_size
from calcbook.engine.extremes.region import Line, Point, Region
from calcbook.engine.watch import Watch

_STATIONS = {2: 11, 3: 5, 4: 3}  # Along each axis, by the number of names.
_STATIONS_PER_WAVE = 3
_UNEVEN = 0.13  # Inner stations are off their even places by this share of a step, to miss what is symmetric.
_ASIDE = 1e-7  # Of each range.
_DIP = 1e-6  # A gauge dips where it is less than at both its neighbours by this share.


class Gauge(NamedTuple):
    """One gauge of a formula, by its `number` among those of a branch that has so many `poles` and `forks`."""

    poles: int
    forks: int
    number: int
    sign: float

    def read(self, watch: Watch) -> float | None:
        """Returns how far it is from zero, which is negative once it has crossed, or None on another branch."""
        if (len(watch.poles), len(watch.forks)) != (self.poles, self.forks):
            return None
        return self.sign * [*watch.poles, *watch.forks][self.number]


class Survey(NamedTuple):
    """What the lines have shown: their peaks, the dips of each gauge towards zero, and a typical height."""

    peaks: list[Point]
    dips: dict[Gauge, list[Point]]
    typical: float


class _Scanned(NamedTuple):
    axis: int
    line: Line
    profile: Profile


def survey(region: Region) -> Survey:
    """Scans an even grid, and then adds lines for the waves and for the corners that run along an axis."""
    count = len(region.axes)
    scanned: dict[tuple[int, Point], _Scanned] = {}
    stations = [_even(_STATIONS[count])] * count
    _scan_grid(region, stations, scanned)
    for axis in range(count):
        along = [each for each in scanned.values() if each.axis == axis]
        needed = math.ceil(_STATIONS_PER_WAVE * max(_waves(each.profile) for each in along)) + 1
        even = _even(min(needed, limits.EXTREME_LINES)) if needed > _STATIONS[count] else stations[axis]
        stations[axis] = sorted({*even, *_common_corners(along, 1 / (len(even) - 1))})
    _scan_grid(region, stations, scanned)
    dips: defaultdict[Gauge, list[Point]] = defaultdict(list)
    for each in scanned.values():
        for gauge, place in _dips(each.profile):
            dips[gauge].append(each.line.point_at(place))
    peaks = [each.line.point_at(place) for each in scanned.values() for place in _peaks(each.profile)]
    typical = float(np.median([typical_size(each.profile.heights) for each in scanned.values()]))
    return Survey(list(dict.fromkeys(peaks)), dips, typical)


def scan_through(
    region: Region, point: Point, axis: int, *, reach: float = 1.0, is_rough: bool = False
) -> tuple[Line, Profile]:
    """Scans the line through a point; or one beside it, if that runs along a corner and so flickers across it."""
    line = region.line(point, axis, reach)
    try:
        return line, highest(line, is_rough=is_rough)
    except DomainError:
        raise
    except CalcError:
        beside = [share + _ASIDE * count * (0.51 - share) for count, share in enumerate(region.shares_of(point), 1)]
        line = region.line(region.point_of(beside), axis, reach)
        return line, highest(line, is_rough=is_rough)


def _even(count: int) -> list[float]:
    return [0.0, *((at + _UNEVEN) / (count - 1) for at in range(1, count - 1)), 1.0]


def _scan_grid(region: Region, stations: Sequence[list[float]], scanned: dict[tuple[int, Point], _Scanned]) -> None:
    """Scans each line of a grid that has not been scanned. `stations` are its shares of each range."""
    counts = list(map(len, stations))
    if sum(math.prod(counts) // count for count in counts) > limits.EXTREME_LINES:
        raise CalcError(
            f"this {region.goal} needs more lines across its box than the limit of {limits.EXTREME_LINES}",
            "the formula has too many waves or corners: narrow the ranges",
        )
    for axis in range(len(stations)):
        for shares in product(*stations[:axis], [0.5], *stations[axis + 1 :]):
            point = region.point_of(shares)
            if (axis, point) not in scanned:
                scanned[axis, point] = _Scanned(axis, *scan_through(region, point, axis, is_rough=True))


def _waves(profile: Profile) -> float:
    """Returns how many waves the fastest sine of the formula makes along a line."""
    phases = [profile.reader.probe.at(place).watch.phases for place in sorted(profile.heights)]
    steps = [np.subtract(one, other) for one, other in pairwise(phases) if one and len(one) == len(other)]
    return sum(float(abs(step).max()) for step in steps) / math.tau


def _common_corners(lines: Sequence[_Scanned], spacing: float) -> list[float]:
    """Returns the shares at which many parallel lines have a corner, and the middles between close pairs of them."""
    shares: dict[float, float] = {}
    counts: Counter[float] = Counter()
    for _, _, profile in lines:
        low, high = profile.reader.low, profile.reader.high
        own = {round(share := (place - low) / (high - low), 9): share for place in profile.corners}
        shares |= own
        counts.update(own.keys())
    common = sorted(shares[key] for key, count in counts.items() if count > len(lines) / 3)
    return [*common, *((one + other) / 2 for one, other in pairwise(common) if other - one < spacing / 2)]


def _peaks(profile: Profile) -> Iterator[float]:
    """Yields a line's highest place, and each sample that is higher than the one before and no lower than the next."""
    yield profile.summit.place
    places = sorted(profile.heights)
    heights = [-math.inf, *(profile.heights[place] for place in places), -math.inf]
    for place, before, height, after in zip(places, heights, heights[1:], heights[2:], strict=False):
        is_summit = abs(place - profile.summit.place) <= 1e-6 * (places[-1] - places[0])
        if before < height >= after and not is_summit:
            yield place


def _dips(profile: Profile) -> Iterator[tuple[Gauge, float]]:
    """Yields each place where a gauge comes nearest to zero without reaching it. Off the line, it may."""
    places = sorted(profile.heights)
    readings = [profile.reader.at(place) for place in places]
    runs = [0, *(at for at in range(1, len(places)) if readings[at].branch != readings[at - 1].branch), len(places)]
    for start, end in pairwise(runs):
        first = readings[start]
        if end - start < 3 or not first.gauges:
            continue
        sizes = abs(np.array([reading.gauges for reading in readings[start:end]]))
        # Samples crowd about a peak, so a dip is judged against the greatest size on either side of it.
        rims = np.minimum(np.maximum.accumulate(sizes), np.maximum.accumulate(sizes[::-1])[::-1])
        is_least = (sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:]) & (sizes < (1 - _DIP) * rims)[1:-1]
        for row, index in np.argwhere(is_least).tolist():
            sign = math.copysign(1, first.gauges[index])
            yield Gauge(first.poles, len(first.gauges) - first.poles, index, sign), places[start + 1 + row]
