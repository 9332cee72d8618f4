"""Follows through arithmetic whether a rate counts radians or whole cycles, which differ by 2π.

Hz and rad/s have one dimension, and a multiple of either is shown in 1/s, so no unit can tell. This never changes a
value: it is the evidence for the warnings in `doubts.turns`.
"""

import math
import re
from collections.abc import Sequence

from calcbook.engine.values import Cycles, Marks, Quantity
from calcbook.units.dimension import PLAIN, RATE, TIME, Dimension

PERIOD = Cycles(cycles=-1.0)
_NOTHING = Cycles()
_NAME_OF_A_PERIOD = re.compile(r"T(?:[_0-9].*)?")
# The powers of 2π that engineers type as numbers, by their first digits. π alone is half a turn, and converts too.
_TYPED = {math.pi: 1, math.tau: 1, 1 / math.tau: -1, math.tau**2: 2, math.tau**-2: -2}
_TYPED_WITHIN = 2e-3


def of_number(number: float) -> Cycles | None:
    """Returns the power of 2π that a typed number such as 6.283 stands for."""
    for size, power in _TYPED.items():
        if abs(number - size) < _TYPED_WITHIN * size:
            return Cycles(pi=float(power))
    return None


def is_period(name: str, value: Quantity) -> bool:
    """Whether a time is named as a period is, so that its inverse counts cycles."""
    return value.dimension == TIME and value.cycles is None and bool(_NAME_OF_A_PERIOD.fullmatch(name))


def counted(value: Quantity) -> Cycles | None:
    """Returns the radians and cycles in a value once its 2π has been applied, or None if it has neither."""
    own = value.cycles
    if own is None or not (own.radians or own.cycles):
        is_beam = own is not None and own.pi == 2 and value.dimension == RATE  # As in (π/L)² √(EI/m).
        return Cycles(radians=1.0) if is_beam or value.marks & Marks.ROOT_RATE else None
    radians, cycles = own.radians + own.pi, own.cycles - own.pi
    return Cycles(radians, cycles, 0.0, own.is_ratio) if radians or cycles else None


def of_name(value: Quantity) -> Cycles | None:
    """Returns what a result counts from its own line on."""
    own = value.cycles
    if own is None or not (own.radians or own.cycles):
        return own
    return None if own.is_ratio else counted(value)


def of_product(left: Quantity, right: Quantity, sign: int, dimension: Dimension) -> Cycles | None:
    """Returns what `left * right` counts, or `left / right` when the sign is -1."""
    is_wave_number = dimension == Dimension(length=dimension.length) and dimension.length < 0
    if dimension != PLAIN and not dimension.is_time_alone and not is_wave_number:
        return None
    if any(each.dimension == PLAIN and each.angle and each.cycles is None for each in (left, right)):
        return None  # A typed angle says how far each cycle goes, as in `f * 90 deg`.
    one, other = _as_factor(left, right), _as_factor(right, left)
    if sign < 0 and one == Cycles(pi=1.0) and left.dimension == PLAIN and right.dimension == TIME and not right.cycles:
        other = PERIOD
    is_quotient = sign < 0 and dimension == PLAIN != left.dimension
    return _something(
        one.radians + sign * other.radians,
        one.cycles + sign * other.cycles,
        one.pi + sign * other.pi,
        is_ratio=dimension == PLAIN and (is_quotient or one.is_ratio or other.is_ratio),
    )


def _as_factor(value: Quantity, partner: Quantity) -> Cycles:
    """A bare root counts radians beside another rate. A coefficient may hold its 2π, as in `0.18 * sqrt(g / Delta)`."""
    own = value.cycles or _NOTHING
    if value.dimension == partner.dimension == RATE and not (own.radians or own.cycles):
        return counted(value) or own
    return own


def of_power(base: Quantity, exponent: float) -> Cycles | None:
    """Returns what a power of a value counts."""
    own = base.cycles or _NOTHING
    return _something(own.radians * exponent, own.cycles * exponent, own.pi * exponent, is_ratio=own.is_ratio)


def in_common(values: Sequence[Quantity]) -> Cycles | None:
    """Returns what a sum or a list of values counts, or None if they differ in that."""
    counts = {counted(value) for value in values if value.cycles is not None} - {None}
    if not counts:
        factors = {value.cycles for value in values if not value.marks & Marks.ZERO}
        return factors.pop() if len(factors) == 1 else None
    only = counts.pop()
    return None if counts or (only and only.is_ratio) else only


def _something(radians: float, cycles: float, pi: float, *, is_ratio: bool) -> Cycles | None:
    return Cycles(radians, cycles, pi, is_ratio) if radians or cycles or pi else None
