"""Finds every place where a formula is zero, and tells those from jumps, poles and flat stretches."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from calcbook.diagnostics import CalcError
from calcbook.engine.corners import UNDERFLOW, Corner, Reader
from calcbook.engine.sampling import Probe
from calcbook.engine.scan import Kind, Stretch, scan

_SAME = 1e-9  # Roots as near as this are one.
# How far to either side, relatively, a formula is compared with its value beside a crossing.
_REACH = 1e-4
_BLIND_REACH = 1e-6
_SHRINKING = 0.1
# Rounding makes a formula zero for some way around a multiple root. These are the widest such stretches, relatively.
_WIDEST_TOUCH = 1e-5
_WIDEST_CROSSING = 5e-4
_WIDEST_AT_END = 2e-3  # There the root's place is known, and has only to be confirmed.


class Finding(NamedTuple):
    """A root, a jump across zero, or a stretch from `place` to `end` that is faint, or flat: zero all the way.

    Where it is faint, the formula is too near zero for its sign to be followed.
    """

    kind: Literal["root", "jump", "flat", "faint"]
    place: float
    end: float


def findings(reader: Reader, cuts: Sequence[float] = (), *, may_be_undefined: bool = False) -> Iterator[Finding]:
    """Yields what a formula does about zero, from the low end of its interval to the high one.

    The reader must be a signed one.
    """
    if reader.low == reader.high:
        yield from [] if reader.probe.number(reader.low) else [Finding("root", reader.low, reader.low)]
        return
    group: list[Finding] = []  # Neighbours, which are one finding.
    for finding in _candidates(reader, scan(reader, cuts, may_be_undefined=may_be_undefined)):
        if group and not _are_neighbours(reader, group[-1], finding):
            yield from _merged(reader, group)
            group = []
        group.append(finding)
    yield from _merged(reader, group)


def _are_neighbours(reader: Reader, first: Finding, second: Finding) -> bool:
    near = _SAME * abs(second.place)
    if "faint" in (first.kind, second.kind):  # A root of high order is faint for some way around.
        near = max(near, 1000 * reader.grain(second.place))
    return second.place - first.end <= near or _is_noise_about_zero(reader, first.end, second.place)


def _is_noise_about_zero(reader: Reader, start: float, end: float) -> bool:
    """Tells whether two places are so near to a root at zero that a sum such as `1 + x` has lost their digits."""
    if max(abs(start), abs(end)) > 1e-14 * reader.scale:
        return False
    return reader.is_blind or _has_root_at_zero(reader)


def _has_root_at_zero(reader: Reader) -> bool:
    return reader.low <= 0 <= reader.high and _sign(reader, 0.0) == 0


def _candidates(reader: Reader, stretches: Iterator[Stretch]) -> Iterator[Finding]:
    for stretch in stretches:
        start, end = stretch.left.after, stretch.right.before
        yield from _at_corner(reader, stretch.left)
        if _sign(reader, start) == 0:
            yield Finding("flat", stretch.left.before, stretch.right.after)
        elif stretch.kind is Kind.NOISY and len({_sign(reader, each) for each in reader.known(start, end)}) > 1:
            yield Finding("flat", start, end)
        elif stretch.kind is Kind.UNRESOLVED and _vanishes(reader, start, end, by=1e-3):
            yield Finding("faint", start, end)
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
        elif abs(place) < _SAME * reader.scale and _has_root_at_zero(reader):
            yield Finding("root", 0.0, 0.0)  # Rounding makes `exp(x) - 1` jump as it nears zero.
        else:
            yield Finding("jump", place, place)
    elif None not in sides and _vanishes(reader, before, after, by=_SHRINKING):
        yield from _touch(reader, corner)


def _touch(reader: Reader, corner: Corner) -> Iterator[Finding]:
    """Yields what there is within a corner towards which a formula falls from both sides, and does not cross zero."""
    before, place, after = corner
    if reader.at(place).fault:  # A determinant is refused when it is all but zero.
        yield Finding("root" if _vanishes(reader, before, after, by=1e-2) else "faint", place, place)
    elif (height := _height(reader, _lowest(reader, before, after))) < _SHRINKING * _height(reader, before):
        yield Finding("faint" if height else "root", place, place)


def _height(reader: Reader, place: float) -> float:
    """Returns how far the formula is from zero, or infinity where it has no value."""
    reading = reader.at(place)
    return math.inf if reading.fault else abs(reading.gauges[-1])


def _lowest(reader: Reader, start: float, end: float) -> float:
    """Returns the place in a very narrow stretch at which the formula is nearest to zero."""
    from scipy.optimize import minimize_scalar

    def place_at(share: float) -> float:
        return start + (end - start) * float(share)

    share = minimize_scalar(lambda share: _height(reader, place_at(share)), bounds=(0, 1), method="bounded").x
    simplest = 0.0 if start <= 0 <= end else float(f"{place_at(share):.11g}")
    return min(simplest, place_at(share), key=lambda place: _height(reader, place))


def _vanishes(reader: Reader, before: float, after: float, *, by: float) -> bool:
    """Tells whether a formula falls towards zero from both sides: by this factor, over the last short way."""
    reaches = [(after - before) * 30, (after - before) * 1000]
    # Where nothing in the formula forks, a small step is only rounding.
    if reader.is_blind:
        reaches += [] if _has_fork(reader, before, after) else [_BLIND_REACH * max(abs(before), 1e-6 * reader.scale)]
    elif not _has_fork(reader, before, after) and _signs(reader, before) == _signs(reader, after):
        reaches.append((_BLIND_REACH if reader.is_nested else _REACH) * abs(before))
    for reach in (min(each, (reader.high - reader.low) / 100) for each in reaches):
        sides = (before, max(before - reach, reader.low)), (after, min(after + reach, reader.high))
        # An end of the interval can leave no room on one side.
        heights = [(_height(reader, near), _height(reader, far)) for near, far in sides if abs(far - near) > reach / 2]
        if heights and all(near <= by * far < math.inf for near, far in heights):
            return True
    return False


def _signs(reader: Reader, place: float) -> list[bool]:
    """Returns which gauges are above zero, besides the formula's own value."""
    return [gauge > 0 for gauge in reader.at(place).gauges[:-1]]


def _has_fork(reader: Reader, before: float, after: float) -> bool:
    """Tells whether a comparison, a step or a row of a table comes out differently at two places."""
    if reader.at(before).fault or reader.at(after).fault:
        return True
    return reader.probe.at(before).watch.choices != reader.probe.at(after).watch.choices


def _crossing(probe: Probe, corner: Corner) -> float:
    """Returns the root within a corner, to the last digit."""
    before, place, after = corner
    if after - before < _SAME * abs(place):
        return place
    from scipy.optimize import brentq

    try:
        return float(brentq(probe.number, before, after, xtol=UNDERFLOW, maxiter=500, disp=False))
    except CalcError:
        return place


def _merged(reader: Reader, group: Sequence[Finding]) -> Iterator[Finding]:
    """Yields the one finding that neighbours amount to, if there are any."""
    if not group:
        return
    start, end = min(each.place for each in group), max(each.end for each in group)
    kinds = {each.kind for each in group}
    roots = sorted((each.place for each in group if each.kind == "root"), key=abs)
    if kinds == {"faint"} and not _height(reader, lowest := _lowest(reader, start, end)):
        roots = [lowest]
    if "flat" in kinds:
        place = _root_of_flat(reader, start, end, roots)
        yield Finding("flat", start, end) if place is None else Finding("root", place, place)
    elif not roots:
        yield Finding("jump" if "jump" in kinds else "faint", start, end)
    elif math.isclose(roots[0], roots[-1], rel_tol=10 * _SAME) or _is_noise_about_zero(reader, start, end):
        yield Finding("root", roots[0], roots[0])
    else:
        yield from (Finding("root", place, place) for place in sorted(roots))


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
    if _has_fork(reader, start, end):
        return None
    if is_crossing and end - start <= _SAME * reader.scale:
        return place
    if place in (reader.low, reader.high) and _WIDEST_TOUCH * size < end - start <= _WIDEST_AT_END * size:
        reach = end - start if place == reader.low else start - end
        return place if _is_multiple_root(reader, place, reach, within=_WIDEST_TOUCH * size) else None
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


def _is_multiple_root(reader: Reader, place: float, reach: float, *, within: float) -> bool:
    """Tells whether a formula that rounds to zero from `place` for a `reach` has its root so near to that place.

    Beyond the reach it must grow as one power of the distance from the place. If the root were off by δ, the powers
    that show over two doublings of a distance d would differ by about n·δ / (4·d·ln 2), for a root of order n.
    """
    distance = 1.25 * reach  # Clear of the edge, where rounding comes and goes.
    places = [place + distance * times for times in (1, 2, 4)]
    if not reader.low <= places[-1] <= reader.high or {_sign(reader, each) for each in places} not in ({1}, {-1}):
        return False
    near, middle, far = map(reader.probe.number, places)
    inner, outer = math.log2(middle / near), math.log2(far / middle)
    return inner > 1 and abs(outer - inner) * 4 * math.log(2) * abs(distance) <= within * inner
