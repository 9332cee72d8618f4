"""Fits a polynomial to each gauge over a panel, to tell whether its samples can have stepped over anything."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from calcbook.engine.values import Cells

DEGREE = 16
_SHARES = [math.sin(math.pi * at / DEGREE / 2) ** 2 for at in range(DEGREE + 1)]
_FINE = 128  # Intervals in which a fitted polynomial is looked over.
SAFETY = 50  # A gauge must stay this many times its misfit away from zero.
_LOG_MISFIT = 2e-3
_EXACT = 1e-6  # With less misfit than this, the polynomial tells where a gauge is least.
_STEEPEST = math.log(2)  # A pole's gauge may double from its least sample to the next.


class _Tables(NamedTuple):
    """Matrices that take a panel's samples to its Chebyshev series, its finer grid and its mean."""

    series: Cells
    fine: Cells
    mean: Cells
    error_shape: Cells  # A fit is exact at the ends of its panel, and nearly so beside them.


@cache
def _tables() -> _Tables:
    vandermonde = np.polynomial.chebyshev.chebvander
    series = np.linalg.inv(vandermonde(2 * np.array(_SHARES) - 1, DEGREE))
    angles = np.linspace(0, math.pi, _FINE + 1)
    means = np.array([0 if order % 2 else 1 / (1 - order**2) for order in range(DEGREE + 1)])
    error_shape = np.minimum(1, DEGREE * np.sin(angles[1:-1, np.newaxis]) ** 2)
    return _Tables(series, vandermonde(-np.cos(angles), DEGREE) @ series, means @ series, error_shape)


def places_in(start: float, end: float) -> list[float]:
    """Returns the Chebyshev points of a panel, with both its ends."""
    width = end - start
    return [start, *(start + width * share for share in _SHARES[1:-1]), end]


def mean(samples: Cells) -> float:
    """Returns the mean over a panel, by the rule of Clenshaw and Curtis."""
    return float(_tables().mean @ samples)


def misfit(samples: Cells) -> Cells:
    """Returns the size of the last terms of each column's series, which is about how far its fit is off."""
    return abs(_tables().series[-4:] @ samples).max(axis=0)


def cuts(places: Sequence[float], gauges: Cells, poles: int, *, at_dips: bool) -> list[float]:
    """Returns where to cut a panel for a closer look, or nothing if it hides no zero of a gauge and no peak.

    Args:
        places: The panel's Chebyshev points.
        gauges: A row for each place and a column for each gauge, none of which changes sign.
        poles: How many of the first columns are gauges of poles.
        at_dips: Whether to cut wherever a gauge is least, even far from zero.
    """
    sizes = abs(gauges)
    varying = np.flatnonzero((sizes != sizes[0]).any(axis=0))
    if not varying.size:
        return []
    sizes = sizes[:, varying]
    logs = np.log(sizes)
    sizes = sizes / sizes.max(axis=0)
    fine, errors = _tables().fine @ sizes, misfit(sizes)
    sag = abs(fine[:-2] - 2 * fine[1:-1] + fine[2:]) / 4  # How far the fit can dip between two points of the grid.
    is_near_zero = fine[1:-1] <= SAFETY * errors * _tables().error_shape + sag
    # A gauge that spans many decades fits badly, but if its logarithm fits then it has no zero.
    doubtful = np.flatnonzero(is_near_zero.any(axis=0) & (misfit(logs) > _LOG_MISFIT))
    if doubtful.size:
        column = doubtful[0]
        if errors[column] > _EXACT:
            return _cuts_of_misfit(places, logs[:, column])
        lowest = 1 + int(np.argmin(np.where(is_near_zero[:, column], fine[1:-1, column], np.inf)))
        return _cuts_near(places, sizes[:, column], lowest)
    for column, at in _steep_minima(logs[:, varying < poles]):
        if 0 < at < DEGREE and errors[column] <= _EXACT:
            return _cuts_near(places, sizes[:, column], at * _FINE // DEGREE)
        return _cuts_of_misfit(places, logs[:, column])
    if at_dips:
        for column in np.flatnonzero(fine.min(axis=0) < np.minimum(fine[:8], fine[-8:]).min(axis=0) - _EXACT):
            return _cuts_near(places, sizes[:, column], int(np.argmin(fine[:, column])))
    return []


def cuts_at_steep_end(places: Sequence[float], outer: Sequence[Sequence[float]]) -> list[float]:
    """Returns a cut beside an end towards which a pole's gauge plunges, which spares sampling the whole panel.

    `outer` has the gauges of poles at the first two places and the last two.
    """
    for first, second, last_but_one, last in zip(*outer, strict=True):
        for end, beside, far, inward in ((first, second, last, 1), (last, last_but_one, first, -1)):
            if end and (fall := math.log(abs(beside)) - math.log(abs(end))) > _STEEPEST:
                return _cuts_beside_end(places, inward, fall, math.log(abs(far)) - math.log(abs(end)))
    return []


def _cuts_beside_end(places: Sequence[float], inward: int, fall: float, whole_fall: float) -> list[float]:
    """Returns a cut near an end if much of the fall of a gauge's logarithm is in the last step, else the middle."""
    if fall < max(_STEEPEST, whole_fall / 20):
        return [places[DEGREE // 2]]
    return [places[::inward][2 if fall > math.log(30) else 3]]


def _steep_minima(logs: Cells) -> list[tuple[int, int]]:
    """Returns the column and row of each sample that is below its neighbours, and far below one of them."""
    steps = logs[1:] - logs[:-1]
    if not (abs(steps) > _STEEPEST).any():
        return []
    level = np.zeros((1, logs.shape[1]))
    left, right = np.vstack([level, -steps]), np.vstack([steps, level])
    is_steep = (np.minimum(left, right) >= 0) & (np.maximum(left, right) > _STEEPEST)
    return [(int(column), int(row)) for row, column in np.argwhere(is_steep)]


def _cuts_of_misfit(places: Sequence[float], logs: Cells) -> list[float]:
    """Returns cuts around a gauge's least sample if it falls steeply there, and otherwise the middle."""
    least = int(np.argmin(logs))
    if least in (0, DEGREE):
        inward = 1 if least == 0 else -1
        return _cuts_beside_end(places, inward, logs[least + inward] - logs[least], np.ptp(logs))
    if (logs[1:] >= logs[:-1])[least:].all() and (logs[1:] <= logs[:-1])[:least].all():
        return [places[at] for at in (least - 1, least + 1) if 0 < at < DEGREE]
    return [places[DEGREE // 2]]


def _cuts_near(places: Sequence[float], sizes: Cells, at: int) -> list[float]:
    """Returns a cut at the turning point of a gauge's fit that is nearest to this point of the fine grid.

    Beside an end there is a cut further in too, so that the panel always shrinks.
    """
    chebyshev = np.polynomial.chebyshev
    start, width = places[0], places[-1] - places[0]
    series = chebyshev.chebtrim(_tables().series @ sizes, 1e-14)
    turns = chebyshev.chebroots(chebyshev.chebder(series)) if len(series) > 2 else np.array([])
    shares = [(float(turn.real) + 1) / 2 for turn in turns if not turn.imag and abs(turn) < 1]
    wanted = math.sin(math.pi * at / _FINE / 2) ** 2
    share = min(shares, key=lambda each: abs(each - wanted), default=math.inf)
    found = []
    if abs(share - wanted) < 0.1:
        place = start + width * share
        found.append(0.0 if abs(place) < 1e-12 * width else place)
        wanted = share
    if not _SHARES[1] < wanted < _SHARES[-2]:
        found.append(places[2] if wanted < 0.5 else places[-3])
    return sorted(found) or [start + width * wanted]
