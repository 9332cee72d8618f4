"""Finds every place where a formula is zero, and tells those from jumps, poles and flat stretches."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from calcbook.engine.corners import UNDERFLOW, Corner, Reader
from calcbook.engine.domain import DomainError
from calcbook.engine.sampling import Probe
from calcbook.engine.scan import Kind, Stretch, scan

_SAME = 1e-9  # Roots as near as this are one.
_REACH = 1e-6  # How far to either side a formula is compared with its value beside a crossing.
_SHRINKING = 0.1
# Rounding makes a formula zero for some way around a multiple root. These are the widest such stretches, relatively.
_WIDEST_TOUCH = 1e-5
_WIDEST_CROSSING = 5e-4


class Finding(NamedTuple):
    """A root, a jump across zero, or a stretch from `place` to `end` that is flat: zero, or too near it to tell."""

    kind: Literal["root", "jump", "flat"]
    place: float
    end: float


def findings(probe: Probe, cuts: Sequence[float] = (), *, may_be_undefined: bool = False) -> Iterator[Finding]:
    """Yields what a formula does about zero, from the low end of its interval to the high one."""
    reader = Reader(probe, signed=True)
    if reader.low == reader.high:
        yield from [] if probe.number(reader.low) else [Finding("root", reader.low, reader.low)]
        return
    group: list[Finding] = []  # Neighbours, which are one finding.
    for finding in _candidates(reader, scan(reader, cuts, may_be_undefined=may_be_undefined)):
        if group and finding.place - group[-1].end > _SAME * abs(finding.place) + 1e-16 * reader.scale:
            yield from _merged(reader, group)
            group = []
        group.append(finding)
    yield from _merged(reader, group)


def _candidates(reader: Reader, stretches: Iterator[Stretch]) -> Iterator[Finding]:
    for stretch in stretches:
        start, end = stretch.left.after, stretch.right.before
        yield from _at_corner(reader, stretch.left)
        if stretch.kind is not Kind.UNDEFINED and _sign(reader, start) == 0:
            yield Finding("flat", stretch.left.before, stretch.right.after)
        elif stretch.kind is Kind.UNRESOLVED and _vanishes(reader, start, end, by=1e-3):
            yield Finding("flat", start, end)
    yield from _at_corner(reader, stretch.right)


def _sign(reader: Reader, place: float) -> int | None:
    """Returns the sign of the formula, or None where it has no value."""
    reading = reader.at(place)
    return None if reading.fault else (reading.gauges[-1] > 0) - (reading.gauges[-1] < 0)


def _at_corner(reader: Reader, corner: Corner) -> Iterator[Finding]:
    before, place, after = corner
    if before == after:
        return
    sides = _sign(reader, before), _sign(reader, after)
    if 0 in sides and reader.low < place < reader.high:
        return  # It is the edge of a flat stretch.
    simplest = 0.0 if before <= 0 <= after else place
    zeros = [each for each in (simplest, place, *reader.known(before, after)) if _sign(reader, each) == 0]
    if zeros:
        yield Finding("root", zeros[0], zeros[0])
    elif sides in ((-1, 1), (1, -1)):
        if _vanishes(reader, before, after, by=_SHRINKING):
            place = _crossing(reader.probe, corner)
            yield Finding("root", place, place)
        else:
            yield Finding("jump", place, place)
    # A determinant is refused when it is all but zero, so the two sides of the place decide.
    elif None not in sides and reader.at(place).fault and _vanishes(reader, before, after, by=1e-3):
        yield Finding("root", place, place)


def _vanishes(reader: Reader, before: float, after: float, *, by: float) -> bool:
    """Tells whether a formula falls towards zero from both sides: by this factor, over the last short way."""
    reach = 1000 * (after - before)
    if not (after > before and _has_fork(reader, before, after)):  # Then a small step is only noise.
        reach = max(reach, _REACH * abs(before), 1e-12 * reader.scale)
    reach = min(reach, (reader.high - reader.low) / 100)
    falls = []
    for near, far in ((before, max(before - reach, reader.low)), (after, min(after + reach, reader.high))):
        if abs(far - near) > reach / 100:  # An end of the interval leaves no room.
            with suppress(DomainError):
                falls.append(abs(reader.probe.number(near)) <= by * abs(reader.probe.number(far)))
    return bool(falls) and all(falls)


def _has_fork(reader: Reader, before: float, after: float) -> bool:
    """Tells whether the formula is worked in another way on the two sides of a corner, besides having another sign."""
    return any(reader.at(place).fault for place in (before, after)) or (
        reader.probe.at(before).watch.choices != reader.probe.at(after).watch.choices
    )


def _crossing(probe: Probe, corner: Corner) -> float:
    """Returns the root within a corner, to the last digit."""
    before, place, after = corner
    if after - before < _SAME * abs(place):
        return place
    from scipy.optimize import brentq

    try:
        return float(brentq(probe.number, before, after, xtol=UNDERFLOW, maxiter=500, disp=False))
    except DomainError:
        return place


def _merged(reader: Reader, group: Sequence[Finding]) -> Iterator[Finding]:
    """Yields the one finding that neighbours amount to, if there are any."""
    if not group:
        return
    start, end = min(each.place for each in group), max(each.end for each in group)
    roots = [each for each in group if each.kind == "root"]
    is_flat = any(each.kind == "flat" for each in group)
    if not is_flat or (roots and end - start <= 100 * reader.grain(start)):
        yield min(roots, key=lambda root: abs(root.place)) if roots else group[0]
        return
    place = _root_of_flat(reader, start, end, [each.place for each in roots])
    yield Finding("flat", start, end) if place is None else Finding("root", place, place)


def _root_of_flat(reader: Reader, start: float, end: float, roots: Sequence[float]) -> float | None:
    """Returns the root around which rounding has made a formula zero, or None if the stretch is more than that."""
    special = [place for place in (0.0, reader.low, reader.high) if start <= place <= end and _sign(reader, place) == 0]
    place = next(iter([*special, *roots]), start + (end - start) / 2)
    sides = _sign(reader, start), _sign(reader, end)
    is_crossing = sides in ((-1, 1), (1, -1))
    if not (is_crossing or roots or _sign(reader, place) == 0):
        return None
    size = abs(place) or reader.scale
    if end - start <= 10 * _SAME * size:
        return place
    beside = [each for each in (start, end) if _sign(reader, each)]
    if not beside or end - start > (_WIDEST_CROSSING if is_crossing else _WIDEST_TOUCH) * size:
        return None
    # A formula that is cut off, as by `max(0, ...)`, falls all the way to zero. One that is rounded off stops short.
    width = end - start
    for edge in beside:
        farther = min(max(edge + (width if edge == end else -width), reader.low), reader.high)
        if _sign(reader, farther) is None or abs(reader.probe.number(edge)) < 1e-3 * abs(reader.probe.number(farther)):
            return None
    return place
