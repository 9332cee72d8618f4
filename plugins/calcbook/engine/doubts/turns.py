"""Doubts about a lost or doubled 2π: between Hz, rad/s and rpm, however much arithmetic lies between."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.cycles import counted
from calcbook.engine.doubts.powers import Factor
from calcbook.engine.measuring import cycles_of
from calcbook.engine.values import Cycles, Marks, Quantity
from calcbook.syntax import tree
from calcbook.units.dimension import FLOW, MASS, MOMENT, PLAIN, POWER, RATE, TIME, VOLUME
from calcbook.units.unit import Unit, unit_of

_CONVERT = "write `omega / (2*pi)` for cycles per second, or `2*pi * f` for radians per second"
_AS_IT_IS = "if no 2π belongs here, say so by dividing the rate by `1 rad`"
_DEGREE_FACTORS, _TYPED_WITHIN = (1 / 360, 1 / 180, math.pi / 180, 180 / math.pi), 5e-3
_MASS_FLOW = MASS.over(TIME)


def of_meeting(values: Sequence[Quantity]) -> Iterator[CalcError]:
    """Yields a doubt if rates that are added, compared or listed together do not count the same thing."""
    for value in values:
        yield from of_result(value)
    # Times are left alone: a period and a time constant 1/ω are both just seconds.
    radians = {count.radians for value in values if value.dimension != TIME and (count := _rate_count(value))}
    if len(radians) > 1:
        yield CalcError("a rate in radians meets one in cycles here, and they differ by 2π", _CONVERT, _AS_IT_IS)


def _rate_count(value: Quantity) -> Cycles | None:
    """Returns what a rate counts, unless other factors have left that unclear."""
    count = counted(value)
    if count is None or value.dimension == PLAIN or count.radians + count.cycles != -value.dimension.time:
        return None
    return count if abs(count.radians - count.cycles) <= 3 * abs(float(value.dimension.time)) else None


def of_result(value: Quantity) -> Iterator[CalcError]:
    """Yields a doubt about a finished product: a ratio of unlike rates, or an amount per turn times a speed."""
    count = counted(value)
    if count and count.is_ratio and count.radians + count.cycles == 0:
        yield CalcError("this divides a rate in cycles and one in radians, which differ by 2π", _CONVERT, _AS_IT_IS)
    if value.dimension.time < 0 and _is_per_turn(value):
        yield _per_radian()


def _per_radian() -> CalcError:
    return CalcError(
        "rpm counts 2π for each turn, so this amount is taken per radian",
        "for an amount per revolution, divide the speed by `1 rev`, as in `V * n / 1 rev`",
        "for one per radian, define the speed with `-> rad/s` first",
    )


def _is_per_turn(value: Quantity) -> bool:
    """Whether a speed was multiplied by what is usually given per revolution: a displacement, or an energy.

    A torque or a radius times a speed is right as it stands. A torque is typed as a force times a length.
    """
    if value.turns != 1:
        return value.turns == 3 and value.dimension == POWER  # The ρn³D⁵ of a fan or a mixer.
    if value.dimension == FLOW:
        return True
    return any(unit.lone_name and unit.dimension in (VOLUME, MOMENT) for unit in value.operands)


def of_degrees(product: Quantity, factors: Sequence[Factor]) -> Iterator[CalcError]:
    """Yields a doubt if a product turns degrees into radians or turns by a number, as if the angle were a plain one."""
    for factor in factors:
        number = tree.ungrouped(factor.node)
        if not isinstance(number, tree.Number) or number.unit.factors:
            continue
        size = float(number.digits) ** factor.sign
        is_half_turn = float(number.digits) == 180 and product.marks & Marks.PI
        is_degree = any(math.isclose(size, each, rel_tol=_TYPED_WITHIN) for each in _DEGREE_FACTORS)
        if is_half_turn or (is_degree and any(unit.is_degrees for unit in product.operands)):
            yield CalcError(
                "this converts an angle that already carries its unit",
                "an arc is `R * theta`, and a share of a turn `theta / 360 deg`; `-> rad` shows an angle so",
                "to divide an angle into so many parts, give their number a name",
            )


def of_phase(name: str, angle: Quantity) -> Iterator[CalcError]:
    """Yields a doubt if the angle of a sine or the like is a plain number or a count of cycles, or holds 2π twice."""
    count = counted(angle)
    if angle.marks & Marks.UNITLESS and np.any(angle.magnitude):
        hint = "give the angle its unit, `deg` or `rad`, where it is typed"
        yield CalcError(f"`{name}` takes this plain number as radians", hint)
    elif count and count[:2] == (0, 1):
        yield CalcError(
            f"`{name}` takes this count of cycles as radians, with no 2π", "write `2*pi * f * t`", _AS_IT_IS
        )
    elif count and count[:2] == (2, -1):
        yield CalcError("this rate is in radians already, so 2π is counted twice", "write `omega * t`", _AS_IT_IS)


def of_showing(value: Quantity, unit: Unit) -> Iterator[CalcError]:
    """Yields a doubt if a value is shown by `->` in a unit that counts something else than the value does."""
    count, wanted = counted(value), cycles_of(unit)
    has_turn = value.marks & (Marks.PI | Marks.HERTZ) or (value.cycles and value.cycles.pi)
    if unit.turns and unit.dimension == RATE and not value.angle and value.operands and not count:
        hint = "multiply by `1 rad` if it is, or by `1 rev` if it counts turns: they differ by 2π"
        yield CalcError(f"this rate is taken as radians per second on its way to {unit}", hint)
    elif wanted and wanted.cycles and not count and value.angle > 0 and not has_turn:
        yield _no_turn_taken_out(unit)
    elif unit.dimension == PLAIN and unit.angle == 1 and count and count[:2] == (0, 1):
        hint = "for an angle, multiply the cycles by `1 rev`"
        yield CalcError(f"this count of cycles is taken as radians on its way to {unit}, with no 2π", hint, _AS_IT_IS)
    elif wanted and (count := _rate_count(value)) and count.radians != wanted.radians:
        if count.radians * count.cycles:
            yield CalcError(f"this rate needs no 2π to be shown in {unit}, but has one", _CONVERT, _AS_IT_IS)
        elif wanted.cycles:
            yield _no_turn_taken_out(unit)
        else:
            hint = f"for turns, write `f * 1 rev -> {unit}`"
            yield CalcError(f"this rate in cycles is shown in {unit} with no 2π put in", hint, _AS_IT_IS)
    elif value.turns == 1 and unit.dimension == _MASS_FLOW and unit_of(unit.factors[:1]).dimension == MASS:
        yield _per_radian()


def _no_turn_taken_out(unit: Unit) -> CalcError:
    hint = f"for cycles per second, divide by 2π: `omega / (2*pi) -> {unit}`"
    return CalcError(f"this rate in radians is shown in {unit} with no 2π taken out", hint, _AS_IT_IS)
