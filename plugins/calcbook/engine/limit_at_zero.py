"""Keeps a scan clear of the rounding noise beside a 0/0 at zero, as in `(x - sin(x)) / x^3`.

Such a formula settles towards its limit, until its numerator runs out of digits and it goes wild.
"""

from calcbook.diagnostics import CalcError
from calcbook.engine.corners import Reader

# Shares of the interval.
_NEAR_ZERO = 1e-2
_FARTHEST = 0.1
_NEAREST = 1e-12
_RUNG_RATIO = 3
_SETTLED = 1e-3  # The last good change from rung to rung, as a share of the value.
_RUNGS_BACK = 2


def keep_clear(reader: Reader) -> bool:
    """Gives the end beside zero a margin if the formula has settled before noise sets in, and tells whether it did."""
    end, other = sorted((reader.low, reader.high), key=abs)
    if (
        end * other < 0
        or abs(end) > _NEAR_ZERO * abs(other)
        or end in reader.margins
        or not _has_pole(reader, end, other)
    ):
        return False
    places: list[float] = []
    changes: list[float] = []
    place = other * _FARTHEST
    try:
        while abs(place) > max(abs(end), _NEAREST * abs(other)) / _RUNG_RATIO:
            place = place if abs(place) > abs(end) else end
            if places:
                changes.append(abs(reader.probe.number(place) - reader.probe.number(places[-1])))
            if (
                len(changes) > _RUNGS_BACK
                and changes[-1] > changes[-2]
                and _has_settled(reader, places[-1], changes[-2])
            ):
                reader.margins[end] = abs(places[-_RUNGS_BACK] - end)
                reader.smooth_ends.add(end)
                return True
            places.append(place)
            place /= _RUNG_RATIO
    except CalcError:
        return False
    return False


def _has_pole(reader: Reader, end: float, other: float) -> bool:
    """Whether a denominator dwindles towards this end. It spares most formulas the search."""
    near, far = reader.at(end), reader.at(other)
    if near.fault or far.fault:
        return near.fault is not None
    return any(
        abs(here) < _NEAR_ZERO * abs(there) for here, there in zip(near.gauges[: near.poles], far.gauges, strict=False)
    )


def _has_settled(reader: Reader, place: float, change: float) -> bool:
    numbers, watch = reader.probe.at(place)
    return watch.is_lossy and change < _SETTLED * abs(numbers[0])
