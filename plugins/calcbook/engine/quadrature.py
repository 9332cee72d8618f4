"""Integrates a formula over the stretches of its scan. Each part is worked by two methods, which must agree."""

import heapq
import math
import warnings
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from calcbook.engine import panels
from calcbook.engine.corners import Reader
from calcbook.engine.domain import DomainError, finite
from calcbook.engine.limit_at_zero import keep_clear
from calcbook.engine.sampling import Probe
from calcbook.engine.scan import RUNG_RATIO, Kind, Stretch, despite_noise, growth, scan, within_limit
from calcbook.units.digits import NOISE

# Errors, as shares of the whole area between the curve and its axis.
_WANTED = 1e-9
_TRUSTED = 1e-7
_USUAL_CUTS = 100  # After so many, an error that can be trusted will do.
_MOST_CUTS = 2_000
_PANELLED = (Kind.SMOOTH, Kind.NOISY)
_ROUGH = 1e-3  # A panel with more misfit than this is not worth a second rule yet.
# The area beside a singularity must shrink by these factors from one rung to the next. For 1/x it stays the same.
_SLOWEST_DECAY = 0.9
_SLOWEST_DECAY_OF_POWER = 0.99


class Area(NamedTuple):
    """An integral in SI units. Its `size` is the integral of the formula's absolute value, or nearly."""

    total: float
    size: float
    error: float


class _Panel(NamedTuple):
    """A smooth part of an integral. In a heap, the one with the greatest error comes first."""

    priority: float
    start: float
    end: float
    area: Area


def quadrature(probe: Probe) -> Area:
    """Returns the integral of a formula over its interval, or refuses one that cannot be vouched for."""
    if math.isclose(probe.first, probe.last, rel_tol=NOISE):
        probe.at(probe.first)
        return Area(0.0, 0.0, 0.0)
    try:
        return despite_noise(Reader(probe), _integrate)
    except DomainError:
        if not keep_clear(reader := Reader(probe)):
            raise
        return despite_noise(reader, _integrate)


def _integrate(reader: Reader) -> Area:
    probe = reader.probe
    stretches = within_limit(scan(reader))
    heap = [_panel(probe, each.places[0], each.places[-1]) for each in stretches if each.kind in _PANELLED]
    size = math.fsum(panel.area.size for panel in heap)
    parts = [
        (_singular(reader, each, size) if each.kind is Kind.SINGULAR else _margins(probe, each), each.left.place)
        for each in stretches
    ]
    fixed = _sum([area for area, _ in parts])
    total, size, error = _refine(probe, heap, fixed)
    if not error <= _TRUSTED * finite(size):
        parts += [(panel.area, panel.start) for panel in heap]
        raise _unsettled(probe, max(parts, key=lambda part: part[0].error)[1])
    total = total if abs(total) > error else 0.0
    return Area(total if probe.first < probe.last else -total, size, error)


def _unsettled(probe: Probe, place: float) -> DomainError:
    hint = f"near {probe.where(place)} the integrand has a pole, or changes too fast to follow"
    return DomainError("this integral does not converge", hint)


def _sum(areas: list[Area]) -> Area:
    return Area(*(float(np.sum(column)) for column in zip(*areas, strict=True)))


def _refine(probe: Probe, heap: list[_Panel], fixed: Area) -> Area:
    """Halves the worst panels until the error is small enough, and returns the sum of the panels and `fixed`."""
    heapq.heapify(heap)
    count = 0
    while True:
        whole = _sum([fixed, *(panel.area for panel in heap)])
        wanted = (_WANTED if count < _USUAL_CUTS else _TRUSTED / 2) * whole.size
        if count < _USUAL_CUTS and abs(whole.total) > NOISE * whole.size:  # What is left of a near cancellation.
            wanted = min(wanted, max(1e-6 * abs(whole.total), NOISE * whole.size))
        if not heap or count > _MOST_CUTS or not whole.error - fixed.error > wanted:
            return whole
        for _ in range(1 + count // 32):
            start, end = heap[0].start, heap[0].end
            middle = start + (end - start) / 2
            if end - start < 1000 * math.ulp(middle):
                return _sum([fixed, *(panel.area for panel in heap)])
            heapq.heapreplace(heap, _panel(probe, start, middle))
            heapq.heappush(heap, _panel(probe, middle, end))
            count += 1


def _panel(probe: Probe, start: float, end: float) -> _Panel:
    """Integrates by Gauss's rule, and takes for its error how far the rule of Clenshaw and Curtis differs."""
    width = end - start
    samples = np.array([probe.number(place) for place in panels.places_in(start, end)])
    total, size = panels.mean(samples) * width, panels.mean(abs(samples)) * width
    error = float(panels.misfit(samples)) * width
    if error < _ROUGH * size or not size:
        gauss = _gauss(probe.number, start, end, panels.DEGREE)
        # Both rules are symmetric, so they can agree by chance on a staircase. The misfit still tells.
        total, error = gauss, max(abs(gauss - total), error * 1e-4)
    return _Panel(-error, start, end, Area(total, max(size, abs(total)), error))


@cache
def _legendre(order: int) -> list[tuple[float, float]]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return list(zip(((nodes + 1) / 2).tolist(), (weights / 2).tolist(), strict=True))


def _gauss(function: Callable[[float], float], start: float, end: float, order: int) -> float:
    width = end - start
    return width * sum(weight * function(start + width * share) for share, weight in _legendre(order))


def _margins(probe: Probe, stretch: Stretch) -> Area:
    """Returns the slivers between a stretch's outer samples and its corners, and all of one that is unresolved."""
    start, end = stretch.places[0], stretch.places[-1]
    first, last = probe.number(start), probe.number(end)
    total = first * (start - stretch.left.place) + last * (stretch.right.place - end)
    if stretch.kind in _PANELLED:
        error = 0.0
        for edge, outer, inner in ((stretch.left, start, stretch.places[1]), (stretch.right, end, stretch.places[-2])):
            if outer != inner:
                slope = (probe.number(inner) - probe.number(outer)) / (inner - outer)
                error += abs(slope * (edge.place - outer) * (edge.place - outer)) / 2
        return Area(total, abs(total), error)
    total += (first + last) / 2 * (end - start)
    size = max(abs(first), abs(last)) * (stretch.right.place - stretch.left.place)
    return Area(total, size, size)


def _singular(reader: Reader, stretch: Stretch, rest: float) -> Area:
    """Integrates up to a corner at which the formula or its slope may be infinite. `rest` is the other parts' size."""
    probe, corner = reader.probe, stretch.singularity.place
    length = (stretch.right if stretch.singularity is stretch.left else stretch.left).place - corner
    numbers = [probe.number(rung) for rung in stretch.places]
    areas = [abs(number * (rung - corner)) for number, rung in zip(numbers, stretch.places, strict=True)]
    size = sum(areas)
    factor, negligible = growth(numbers), _WANTED * (size + rest)
    is_slow = factor > _SLOWEST_DECAY * RUNG_RATIO or areas[-1] > max(_SLOWEST_DECAY * areas[-2], negligible)
    if is_slow and not 0 < growth(numbers, steadiness=1e-5) < _SLOWEST_DECAY_OF_POWER * RUNG_RATIO:
        raise _unsettled(probe, corner)
    if not numbers[-1] and _is_lost_pole(probe, stretch.places, areas, negligible):
        raise _unsettled(probe, corner)
    last_rise, rise_before = abs(numbers[-1] - numbers[-2]), abs(numbers[-2] - numbers[-3])
    is_rising = last_rise > rise_before and last_rise * abs(stretch.places[-1] - corner) > negligible
    if is_rising and _levels_off(reader, stretch):
        raise _unsettled(probe, corner)

    def squared(share: float) -> float:
        """The integrand by a change of variable that makes a square root smooth."""
        return probe.number(corner + length * share * share) * 2 * share * abs(length)

    total, check = _gauss(squared, 0, 1, 16), _gauss(squared, 0, 1, 11)
    if abs(total - check) <= negligible / 10:
        return Area(total, abs(total), abs(total - check))
    return _extrapolated(probe, corner, length, negligible / 100)


def _is_lost_pole(probe: Probe, rungs: list[float], areas: list[float], negligible: float) -> bool:
    """Tells whether the area beside a corner shrinks only once rounding makes a difference 0: `(1 - exp(-x)) / x^2`."""
    last = max((at for at, area in enumerate(areas) if area), default=0)
    if last < 2 or not probe.at(rungs[last]).watch.is_lossy:
        return False
    return areas[last] > max(_SLOWEST_DECAY_OF_POWER**2 * areas[last - 2], negligible)


def _levels_off(reader: Reader, stretch: Stretch) -> bool:
    """Tells whether what rises like a pole has a value at its corner after all, and so turns where it is not seen."""
    corner, probe = stretch.singularity.place, reader.probe
    if reader.at(corner).fault:
        return False
    return probe.at(corner).watch.choices == probe.at(stretch.places[-1]).watch.choices


def _extrapolated(probe: Probe, corner: float, length: float, tolerance: float) -> Area:
    """Integrates up to a singularity by QUADPACK's extrapolation: in one piece, and again in two."""
    from scipy.integrate import quad

    def part(near: float, far: float) -> tuple[float, float]:
        start, end = sorted((corner + length * near, corner + length * far))
        with warnings.catch_warnings(action="ignore"):
            return quad(probe.number, start, end, epsabs=tolerance, epsrel=1e-10, limit=100)

    try:
        (total, error), (inner, _), (outer, _) = part(0, 1), part(0, 0.3), part(0.3, 1)
    except DomainError as fault:
        raise _unsettled(probe, corner) from fault
    return Area(total, abs(total), max(error, abs(total - inner - outer)))
