"""Finds the place where a formula passes from one branch to another."""

import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Hashable
from typing import NamedTuple

from calcbook.diagnostics import CalcError
from calcbook.engine.arithmetic import DIVISION_BY_ZERO
from calcbook.engine.sampling import Probe

UNDERFLOW = 1e-290  # A smaller number is losing its digits.
_GRAIN = 2e-11  # Relative. It clears the float noise that sums and comparisons forgive.
_GRAIN_AT_ZERO = 1e-18
_NESTED_GRAIN = 1e-7  # Nearer to a corner, an inner integral can shrink to a sliver that is all rounding noise.
_THIN = 1e-8
_THIN_ABOUT_ROOT = 1e-6  # A determinant has no value for some way about its root.
_THIN_AT_ZERO = 1e-9
_STRIDE = 32
_SECANT_STEPS = 8  # After so many, every other step halves the bracket.


class Reading(NamedTuple):
    """A formula's gauges at one place. Readings on the same `branch` have the same gauges, with the same signs.

    The first `poles` of the gauges are those of poles. Where the formula has no value, `fault` says why.
    """

    branch: Hashable
    gauges: list[float]
    poles: int = 0
    fault: CalcError | None = None

    @property
    def zeros(self) -> float:
        """How many gauges are exactly zero. No value at all counts as more than any number of them."""
        return math.inf if self.fault else self.gauges.count(0.0)


class Corner(NamedTuple):
    """A change of branch at `place`, with the nearest places that are clear of it on either side.

    All three are the same for a mere cut between two stretches of one branch.
    """

    before: float
    place: float
    after: float

    @classmethod
    def cut(cls, place: float) -> "Corner":
        return cls(place, place, place)


class Reader:
    """Reads a formula's gauges over its interval. With `signed`, the formula's own value is the last gauge.

    One that `seeks_limits` takes a wider stretch for a single point, where rounding has made nothing of a denominator.
    """

    def __init__(self, probe: Probe, *, signed: bool = False, seeks_limits: bool = False) -> None:
        self.probe, self.signed, self.seeks_limits = probe, signed, seeks_limits
        self.low, self.high = sorted((probe.first, probe.last))
        self.scale = min(self.high - self.low, 1.0)  # Beside zero, a size is judged by this.
        self.is_blind = self.is_nested = False
        self.margins: dict[float, float] = {}  # How far the scan keeps from an end that is beset by noise.
        self.smooth_ends: set[float] = set()  # Those of them towards which the formula has a limit.
        self._readings: dict[float, Reading] = {}
        self._places: list[float] = []

    def at(self, place: float) -> Reading:
        if place not in self._readings:
            self._readings[place] = self._read(place)
            insort(self._places, place)
        return self._readings[place]

    def _read(self, place: float) -> Reading:
        try:
            numbers, watch = self.probe.at(place)
        except CalcError as fault:
            return Reading(None, [], fault=fault)
        self.is_blind |= watch.is_blind
        self.is_nested |= watch.is_nested
        gauges = [*watch.poles, *watch.forks, *(numbers[:1] if self.signed else ())]
        gauges = [gauge if abs(gauge) > UNDERFLOW else 0.0 for gauge in gauges]
        signs = bytes([(gauge > 0) + (gauge >= 0) for gauge in gauges])
        return Reading((signs, *watch.choices), gauges, len(watch.poles))

    def known(self, start: float, end: float) -> list[float]:
        """Returns the places read so far from `start` to `end`, in order."""
        return self._places[bisect_left(self._places, start) : bisect_right(self._places, end)]

    def grain(self, place: float) -> float:
        """Returns the least distance at which two places are told apart."""
        share, at_zero = (_NESTED_GRAIN, _NESTED_GRAIN / 100) if self.is_nested else (_GRAIN, _GRAIN_AT_ZERO)
        relative = min(share * abs(place), 1e-7 * (self.high - self.low))
        return max(relative, 4 * math.ulp(place), at_zero * self.scale if self.low <= 0 <= self.high else 0.0)

    def thin(self, place: float) -> float:
        """Returns the greatest width that rounding can give to a single point, such as a pole."""
        fault = self.at(place).fault if self.signed or self.seeks_limits else None
        share = _THIN_ABOUT_ROOT if fault and (self.signed or fault.message == DIVISION_BY_ZERO) else _THIN
        relative = min(share * abs(place), 1e-5 * (self.high - self.low))
        return max(relative, _THIN_AT_ZERO * self.scale, 4 * self.grain(place))


def clear_of(reader: Reader, place: float, limit: float) -> float:
    """Returns the nearest place towards `limit` that is off the point where a gauge is zero or there is no value.

    That is `place` itself if it is no such point, or if the same holds over more than a thin stretch.
    """
    if not reader.at(place).zeros:
        return place
    reach, direction = min(reader.thin(place), abs(limit - place)), math.copysign(1, limit - place)
    farthest = limit if reach == abs(limit - place) else place + direction * reach
    zeros = reader.at(farthest).zeros
    if zeros >= reader.at(place).zeros:
        return place
    step = grain = reader.grain(place)
    while step < reach and reader.at(place + direction * step).zeros > zeros:
        step *= _STRIDE
    if step >= reach:
        return farthest
    # What rounding has made zero for some way has few digits just beyond.
    nearest, safer = place + direction * step, place + direction * min(step * _STRIDE**2, reach)
    return safer if step > grain and reader.at(safer).branch == reader.at(nearest).branch else nearest


def first_corner(reader: Reader, start: float, end: float, limit: float) -> Corner | None:
    """Returns the first change of branch among the readings from `start` to `end`, located as closely as can be.

    Its far side may lie past `end`, but not past `limit`.
    """
    branch, known = reader.at(start).branch, reader.known(start, end)
    other = next((at for at, place in enumerate(known) if reader.at(place).branch != branch), None)
    if other is None:
        return None
    previous = known[other - 2] if other > 1 else None
    previous, before, after = _close_in(reader, previous, known[other - 1], known[other])
    clear = clear_of(reader, after, limit)
    zeros = [] if previous is None else _zeros(reader, _nearby(reader, previous, before), before)
    # Only a gauge that passes straight through zero points at the corner. Its powers fall short, and its roots beyond.
    place = max((zero for zero in zeros if zero <= clear), default=after if clear != after else (before + after) / 2)
    return Corner(before, place, clear)


def _close_in(reader: Reader, previous: float | None, before: float, after: float) -> tuple[float | None, float, float]:
    """Narrows a bracket by the secant method. Returns the last place but one on its near side, and its two ends.

    The secant is drawn from the near side alone, since on the far side the gauges may be other ones.
    """
    branch = reader.at(before).branch
    steps = 0
    while after - before > 2.5 * reader.grain(min(abs(before), abs(after))):
        trials = []
        if previous is None:
            trials = [] if steps else [before + (after - before) / 1000]
        elif (steps < _SECANT_STEPS or steps % 2) and (zeros := _zeros(reader, previous, before)):
            zero = min(zeros)
            grain, distance = reader.grain(zero), zero - before
            is_near = distance < 1.4 * grain
            trials = [zero + grain] if is_near else [zero - grain, zero - distance / 100, zero - distance / 5]
        trial = next((place for place in trials if before < place < after), before / 2 + after / 2)
        if reader.at(trial).branch == branch:
            previous, before = before, trial
        else:
            after = trial
        steps += 1
    return previous, before, after


def _nearby(reader: Reader, previous: float, before: float) -> float:
    """Returns a place on the branch of `before` that is near enough to it for a secant to be a tangent."""
    place = before - 1000 * reader.grain(before)
    return place if place > previous and reader.at(place).branch == reader.at(before).branch else previous


def _zeros(reader: Reader, previous: float, latest: float) -> list[float]:
    """Returns where each of the falling gauges would reach zero, if it went on in a straight line."""
    pairs = zip(reader.at(previous).gauges, reader.at(latest).gauges, strict=True)
    distances = [now / (then - now) * (latest - previous) for then, now in pairs if abs(now) < abs(then)]
    return [_tidied(latest + distance, distance) for distance in distances]


def _tidied(place: float, distance: float) -> float:
    """Returns a place without the rounding errors of a step of this distance, if it is then a round number."""
    if abs(place) < 1e-13 * distance:
        return 0.0
    rounded = float(f"{place:.13g}")
    return rounded if abs(rounded - place) <= 4 * math.ulp(place) else place
