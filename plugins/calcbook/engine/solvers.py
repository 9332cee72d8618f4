"""Numerical integrals and roots, by SciPy. Each is held against its own error before it is believed."""

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from msgspec.structs import replace

from calcbook.arrays import np
from calcbook.engine.arithmetic import add, combined, without_residue
from calcbook.engine.conversion import describe
from calcbook.engine.domain import DomainError, finite
from calcbook.engine.sampling import Probe
from calcbook.engine.values import Marks, Quantity, plain
from calcbook.units.dimension import PLAIN

_SCANNED = 32  # Intervals in which an integrand is searched for branches.
_SCANNED_FOR_ROOTS = 64
_PANELS = 4
_TRUSTED = 1e-7
_INSIDE = 1e-9  # An integrand may be undefined at its very ends.
_DECADES = 10  # How near to the edge of a panel a thin layer is looked for.
_SAME = 1e-9  # Roots as near as this are one.


def integral(probe: Probe) -> Quantity:
    total, size = quadrature(probe)
    step = add([probe.value(probe.last), probe.value(probe.first)], ["-"])
    step = plain(1.0) if step.dimension == PLAIN else step  # An angle counts in radians, and leaves no unit behind.
    kind = probe.kinds[0]
    kind = replace(kind, marks=kind.marks | Marks.OPEN_ZERO) if kind.marks & Marks.ZERO else kind
    return combined(kind, step, without_residue(total, size), 1)


def quadrature(probe: Probe) -> tuple[float, float]:
    """The integral in SI units, and the size of the parts that went into it."""
    from scipy.integrate import quad

    first, last = probe.first, probe.last
    inset = (last - first) * _INSIDE
    scanned = np.linspace(first + inset, last - inset, _SCANNED + 1)
    corners = [after for _, after in probe.corners(scanned)] if probe.at(float(scanned[0])).choices else []
    edges = sorted({*map(float, np.linspace(first, last, _PANELS + 1)), *corners}, reverse=last < first)
    typical = float(np.median([abs(probe.number((a + b) / 2) * (b - a)) for a, b in pairwise(edges)] or [0]))
    layers = [place for a, b in pairwise(edges) for place in (*_layer(probe, a, b), *_layer(probe, b, a))]
    edges = sorted({*edges, *layers}, reverse=last < first)
    total = size = error = 0.0
    is_doubted = False
    with warnings.catch_warnings(action="ignore"):
        for start, end in pairwise(edges):
            part, slack, *notes = quad(
                probe.number, start, end, epsabs=typical * 1e-12, epsrel=1e-10, limit=100, full_output=1
            )
            total, size, error = total + part, size + abs(part), error + slack
            is_doubted |= len(notes) > 1 and "divergent" in str(notes[1]) and abs(part) > _TRUSTED * typical
    if is_doubted or not error <= _TRUSTED * max(size, typical):
        raise DomainError("this integral does not converge", "does the integrand have a pole in the range?")
    return finite(total), max(size, typical)


def _layer(probe: Probe, edge: float, other: float) -> list[float]:
    """More edges, ever nearer to this one, if the integrand changes there in a layer that a panel would step over."""
    places = [edge + (other - edge) * 10.0**-decade for decade in range(1, _DECADES + 1)]
    places = [place for place in places if abs(place - edge) > 10.0**-_DECADES * abs(edge)]
    if len(places) < 4:
        return []
    try:
        far, near, nearest = (probe.number(places[at]) for at in (0, 2, -1))
        slack = 0.02 * abs(far - near) + 1e-9 * abs(nearest)
        if abs(nearest - near) <= slack:
            return []
        depth = next(
            at
            for at, place in enumerate(places)
            if at > 2 and abs(probe.number(place) - nearest) <= slack + 0.01 * abs(nearest - near)
        )
    except DomainError:
        return []
    # What never settles is a singularity, which the quadrature takes best in one piece.
    return places[: depth + 1] if depth < len(places) - 1 or not near else []


def root(probe: Probe) -> Quantity:
    scanned = sorted(map(float, np.linspace(probe.first, probe.last, _SCANNED_FOR_ROOTS + 1)))
    heights = [probe.number(place) for place in scanned]
    dips = list(_dips(probe, scanned, heights))
    found = [place for place in (*scanned, *dips) if probe.number(place) == 0]
    jumps: list[float] = []
    for cell in pairwise(scanned):
        places = {*cell, *(dip for dip in dips if cell[0] < dip < cell[1])}
        with suppress(DomainError):
            places |= {0.0} if cell[0] < 0 < cell[1] and probe.number(0.0) == 0 else set()
        with suppress(DomainError):
            places |= {side for corner in probe.corners(sorted(places)) for side in corner}
        found += [place for place in places if probe.number(place) == 0]
        for start, end in pairwise(sorted(places)):
            if min(ends := (probe.number(start), probe.number(end))) < 0 < max(ends):
                place, is_root = _crossing(probe, start, end, cell)
                (found if is_root else jumps).append(place)
    width = scanned[-1] - scanned[0]
    found.sort()
    roots = found[:1] + [b for a, b in pairwise(found) if b - a > _SAME * abs(b) + 1e-14 * width]
    span = f"{describe(probe.value(probe.first))} and {describe(probe.value(probe.last))}"
    if len(roots) > 1:
        listed = " and ".join(describe(probe.value(place)) for place in roots[:2])
        raise DomainError(f"there is more than one root between {span}", f"narrow the range to one of them: {listed}")
    if not roots:
        gaps = " to ".join(describe(probe.kinds[0].holding(probe.number(end))) for end in (probe.first, probe.last))
        hint = f"it jumps across zero near {describe(probe.value(jumps[0]))}" if jumps else f"it goes from {gaps}"
        raise DomainError(f"there is no root between {span}", hint)
    best = next((place for place in found if place in scanned), found[len(found) // 2])
    return probe.variable.holding(0.0 if abs(best) < 1e-25 * width else best, without=Marks.TYPED)


def _dips(probe: Probe, places: list[float], heights: list[float]) -> Iterator[float]:
    """The lowest point of each dip towards zero: it may touch zero, or cross it twice, between two samples."""
    from scipy.optimize import minimize_scalar

    for at, height in enumerate(heights):
        around = range(max(at - 1, 0), min(at + 2, len(heights)))
        sign, start, end = math.copysign(1, height), places[around[0]], places[around[-1]]
        rises = [sign * (heights[each] - height) for each in around]
        if height and min(rises) >= 0 and abs(height) < max(rises):
            with suppress(DomainError):
                lowest = minimize_scalar(
                    lambda place, sign=sign: sign * probe.number(float(place)),
                    bounds=(start, end),
                    method="bounded",
                    options={"xatol": (end - start) * 1e-9},
                )
                yield float(lowest.x)


def _crossing(probe: Probe, start: float, end: float, cell: tuple[float, float]) -> tuple[float, bool]:
    """Where the sign changes, and whether that is at a root rather than a jump or a pole."""
    from scipy.optimize import brentq

    small = _TRUSTED * max(abs(probe.number(place)) for place in cell)
    tried = [start]

    def number(place: float) -> float:
        tried.append(place)
        return probe.number(place)

    with suppress(DomainError):
        place = float(brentq(number, start, end, xtol=(end - start) * 1e-30, maxiter=500, disp=False))
        return place, abs(probe.number(place)) <= small
    # A determinant is refused when it is all but zero, so the two sides of the place decide.
    place, step = tried[-1], (cell[1] - cell[0]) * _TRUSTED / 10
    with suppress(DomainError):
        return place, max(abs(probe.number(place + side)) for side in (-step, step)) <= small
    return place, False
