"""Divides a formula's interval into stretches, on each of which it keeps to one branch and hides no narrow feature.

Integrals, roots and plots all start from these stretches.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from typing import NamedTuple, TypeVar

import numpy as np

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine import panels
from calcbook.engine.corners import Corner, Reader, clear_of, first_corner

RUNG_RATIO = 8  # Each rung of a ladder is this many times nearer to its corner than the last.
_FEWEST_RUNGS = 4
_RUNG_CLEARANCE = 30  # The nearest rung is this many times as far from the corner as the corner is wide.
_BEND = 0.1  # In the slope of a gauge's logarithm, from one rung to the next.
_VANISHING = 1e-3  # Of a gauge at a corner, to the same at the next sample.
_NARROWEST = 16  # In grains.
_FLICKERS = 12  # So many corners close together are rounding noise.
_CRUMBS = 32  # So are this many tiny stretches beside zero, where a sum such as `1 + x` loses digits.
_NOISY_WIDTH = 1e-6  # Relative.
_PHASE_STEP = 0.1  # In radians, between the two samples at an end of a panel.
_BLIND_PANELS = 5
_NESTED_PANELS = 3
_Result = TypeVar("_Result")


class Kind(Enum):
    SMOOTH = "Its places are Chebyshev points, and every gauge fits a polynomial."
    SINGULAR = "Its places are a ladder down to one corner, where a pole's gauge vanishes as a power of the distance."
    NOISY = "Its places are Chebyshev points. It is narrow, and rounding makes it flicker between branches."
    UNRESOLVED = "It is too narrow to divide. Its places are its ends."
    UNDEFINED = "The formula has no value on it. Its places are its ends."


class Stretch(NamedTuple):
    """A part of an interval, from `left.place` to `right.place`. The formula was sampled at its `places`."""

    left: Corner
    right: Corner
    kind: Kind
    places: list[float]

    @property
    def singularity(self) -> Corner:
        """The corner that the ladder of a singular stretch leads to."""
        return self.left if self.places[-1] < self.places[0] else self.right


def scan(reader: Reader, cuts: Sequence[float] = (), *, may_be_undefined: bool = False) -> Iterator[Stretch]:
    """Yields the stretches from the low end to the high one. Each of `cuts` divides them too.

    A single point without a value, such as a pole, is a corner. A stretch without one is an error, unless it
    `may_be_undefined`.
    """
    low, high = reader.low, reader.high
    if not math.isfinite(high - low):
        raise CalcError("overflow: this range is too wide")
    middle = low + (high - low) / 2
    left = Corner(low, low, clear_of(reader, low + reader.margins.get(low, 0), middle))
    ahead = [Corner(clear_of(reader, high - reader.margins.get(high, 0), middle), high, high)]  # The next is last.
    count = _BLIND_PANELS if reader.is_blind else _NESTED_PANELS if reader.is_nested else 1
    _add_cuts(ahead, left, [*cuts, *(low + (high - low) * at / count for at in range(1, count))])
    widest = (high - low) / _BLIND_PANELS * 1.001
    passed: deque[Corner] = deque(maxlen=_CRUMBS)
    while ahead:
        right = ahead[-1]
        start, end = left.after, right.before
        fault = reader.at(start).fault
        if fault and not may_be_undefined:
            faults = [each for place in reader.known(start, end) if (each := reader.at(place).fault)]
            raise faults[len(faults) // 2]
        reader.at(end)
        if _add_corner(reader, ahead, start):
            continue
        if fault or end - start <= _NARROWEST * reader.grain(start):
            stretch = Stretch(left, right, Kind.UNDEFINED if fault else Kind.UNRESOLVED, [start, end])
        else:
            stretch, closer = _examine(reader, left, right)
            if reader.is_blind and end - start > widest:
                closer = [*closer, start + (end - start) / 2]
            if _add_corner(reader, ahead, start) or _add_cuts(ahead, left, closer):
                continue
        yield stretch
        left = ahead.pop()
        passed.append(left)
        noisy_width = _noisy_width(reader, left.place)
        if ahead and _is_noise(reader, passed, noisy_width):
            passed.clear()
            stretch = _skip_noise(reader, ahead, left, left.after + noisy_width)
            yield stretch
            left = stretch.right


def despite_noise(reader: Reader, work: Callable[[Reader], _Result]) -> _Result:
    """Does some work that scans, and starts again a little way in if rounding takes the formula's value beside an end.

    The area of a thin circular segment can come out below zero, and then has no root.
    """
    while True:
        try:
            return work(reader)
        except CalcError as fault:
            place = next((place for place, each in reader.probe.faults.items() if each is fault), math.nan)
            end = min(reader.low, reader.high, key=lambda end: abs(end - place))
            if end in reader.margins or not abs(end - place) < _noisy_width(reader, end):
                raise
            if all(reader.at(nearer).fault for nearer in reader.known(*sorted((end, place)))):
                raise  # The range simply reaches too far.
            reader.margins[end] = _noisy_width(reader, end)


def within_limit(stretches: Iterator[Stretch]) -> list[Stretch]:
    """Returns all the stretches, if they have no more corners than the limit."""
    found, corners = [], 0
    for stretch in stretches:
        found.append(stretch)
        corners += stretch.right.before < stretch.right.place < stretch.right.after
        if corners > limits.CORNERS:
            raise CalcError(
                f"this has more corners and jumps than the limit of {limits.CORNERS}",
                "work with the points of a long record themselves: `sum`, or `plot y against x`",
            )
    return found


def growth(numbers: Sequence[float], steadiness: float = 0.02) -> float:
    """Returns the steady factor by which a formula's change grows from rung to rung at the foot of a ladder, or 0.

    It is 1 for a logarithm, and `RUNG_RATIO` for 1/x. Rounding noise grows too, but not steadily.
    """
    first, second, third = np.diff(numbers[-_FEWEST_RUNGS:]).tolist()
    if not (first and second):
        return 0.0
    return float(third / second) if abs(third / second - second / first) < steadiness * third / second else 0.0


def _add_corner(reader: Reader, ahead: list[Corner], start: float) -> bool:
    """Puts a corner ahead if the readings before the next one show a change of branch, and tells whether they did."""
    limit = next((each for each in reversed(ahead) if each.before != each.after), ahead[0]).before
    corner = first_corner(reader, start, ahead[-1].before, limit)
    if corner is None:
        return False
    while len(ahead) > 1 and ahead[-1].before == ahead[-1].after <= corner.after:
        ahead.pop()
    ahead.append(corner)
    return True


def _noisy_width(reader: Reader, place: float) -> float:
    return _NOISY_WIDTH * min(max(abs(place), reader.scale), reader.high - reader.low)


def _is_noise(reader: Reader, passed: Sequence[Corner], width: float) -> bool:
    """Tells whether the latest corners and cuts crowd together as only rounding makes them, within this width."""
    latest = passed[-1].place
    is_beside_zero = abs(latest) < 10 * width
    if is_beside_zero and len(passed) == _CRUMBS and latest - passed[0].place < _NOISY_WIDTH * abs(latest):
        return True
    corners = [each for each in passed if each.before != each.after and latest - each.place < width / 10]
    # Noise goes to and fro between a few branches, and the close rows of a table do not.
    return len(corners) >= _FLICKERS and len({reader.at(each.after).branch for each in corners}) <= _FLICKERS // 2


def _skip_noise(reader: Reader, ahead: list[Corner], left: Corner, end: float) -> Stretch:
    """Returns the noisy stretch from a corner to about `end`, and takes what it covers from those ahead."""
    right = Corner.cut(end)
    while ahead and ahead[-1].before <= end:
        passed = ahead.pop()
        if passed.after >= end or not ahead:
            right = passed
    places = panels.places_in(left.after, right.before)
    for place in places:
        reader.at(place)
    return Stretch(left, right, Kind.NOISY, places)


def _add_cuts(ahead: list[Corner], left: Corner, places: Sequence[float]) -> bool:
    """Puts those of the places ahead that lie before the next corner, and tells whether any do."""
    inside = sorted({place for place in places if left.after < place < ahead[-1].before}, reverse=True)
    ahead += map(Corner.cut, inside)
    return bool(inside)


def _examine(reader: Reader, left: Corner, right: Corner) -> tuple[Stretch, list[float]]:
    """Samples a stretch, and returns it with the places at which it must be cut before it can be believed."""
    places = panels.places_in(left.after, right.before)
    smooth = Stretch(left, right, Kind.SMOOTH, places)
    for corner, end, beside in ((left, places[0], places[1]), (right, places[-1], places[-2])):
        if corner.place in reader.smooth_ends:
            continue
        if corner.before != corner.after and _is_singular(reader, corner, end, beside):
            rungs = _rungs(reader, corner, end, places[-1] if corner is left else places[0])
            if len(rungs) >= _FEWEST_RUNGS:
                return Stretch(left, right, Kind.SINGULAR, rungs), _cuts_of_ladder(reader, rungs)
    poles, outer = reader.at(places[0]).poles, _gauges(reader, [*places[:2], *places[-2:]])
    if outer is None:
        return smooth, []
    if cuts := panels.cuts_at_steep_end(places, [gauges[:poles] for gauges in outer]):
        return smooth, cuts
    gauges = _gauges(reader, places)
    if gauges is None:
        return smooth, []
    cuts = panels.cuts(places, np.array(gauges), poles, at_dips=reader.is_nested)
    return smooth, cuts or (_cuts_of_ripple(reader, places) if reader.signed else [])


def _cuts_of_ripple(reader: Reader, places: Sequence[float]) -> list[float]:
    """Returns a cut beside an end where the formula is near zero, if the samples there step over whole waves.

    A fit is trusted beside its ends, but a ripple that it cannot follow may cross zero there again.
    """
    samples = [reader.probe.at(place) for place in places]
    reach = panels.SAFETY * float(panels.misfit(np.array([sample.numbers[0] for sample in samples])))
    for end, beside, cut in ((0, 1, 2), (-1, -2, -3)):
        phases = zip(samples[end].watch.phases, samples[beside].watch.phases, strict=False)
        if abs(samples[end].numbers[0]) < reach and any(abs(one - other) > _PHASE_STEP for one, other in phases):
            return [places[cut]]
    return []


def _gauges(reader: Reader, places: Sequence[float]) -> list[list[float]] | None:
    """Returns a row of gauges for each place, or None if the places are not all on one branch."""
    branch = reader.at(places[0]).branch
    if any(reader.at(place).branch != branch for place in places):
        return None
    return [reader.at(place).gauges for place in places]


def _is_singular(reader: Reader, corner: Corner, end: float, beside: float) -> bool:
    near, far = reader.at(end), reader.at(beside)
    if near.branch != far.branch:
        return False
    pairs = zip(near.gauges[: near.poles], far.gauges, strict=False)
    if any(abs(here) < _VANISHING * abs(there) for here, there in pairs):
        return True
    return reader.is_blind and reader.at(corner.place).fault is not None


def _rungs(reader: Reader, corner: Corner, near: float, far: float) -> list[float]:
    """Returns places ever nearer to a corner, starting from the far end of the stretch."""
    nearest = _RUNG_CLEARANCE * max(abs(near - corner.place), reader.grain(near))
    rungs: list[float] = []
    distance = far - corner.place
    while abs(distance) >= nearest:
        rungs.append(corner.place + distance if rungs else far)
        distance /= RUNG_RATIO
    return rungs


def _cuts_of_ladder(reader: Reader, rungs: Sequence[float]) -> list[float]:
    """Returns the rungs down to the one from which every gauge follows a power of the distance."""
    gauges = _gauges(reader, rungs)
    if gauges is None:
        return []
    logs = np.log(np.abs(gauges)[:, np.not_equal(gauges[0], 0)])
    bent = np.flatnonzero((abs(np.diff(logs, 2, axis=0)) > _BEND).any(axis=1))
    deepest = int(bent[-1]) + 1 if bent.size else 0
    # A ladder is coarse, so it is not trusted with much of the interval.
    is_long = abs(rungs[0] - rungs[-1]) > (reader.high - reader.low) / RUNG_RATIO * 1.001
    return list(rungs[1 : max(deepest, is_long) + 1])
