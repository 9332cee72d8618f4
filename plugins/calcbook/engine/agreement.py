"""Decides whether quantities may be added, compared or listed together."""

from collections.abc import Sequence

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine import cycles
from calcbook.engine.conversion import TURNS_HINT
from calcbook.engine.kinds import kind_of
from calcbook.engine.values import Cycles, Marks, Quantity
from calcbook.units import table
from calcbook.units.dimension import PLAIN
from calcbook.units.mismatch import mismatch_hint
from calcbook.units.unit import NO_UNIT, Unit

_SHARED_BY_ALL = Marks.ZERO | Marks.OPEN_ZERO | Marks.TYPED | Marks.UNITLESS | Marks.KELVIN | Marks.ROOT_RATE


class MismatchError(CalcError):
    """`places` are the positions of the two operands that do not agree."""

    places: tuple[int, int] = (0, 1)


def merged_operands(one: tuple[Unit, ...], other: tuple[Unit, ...]) -> tuple[Unit, ...]:
    if not (one and other):
        return one or other
    return one + tuple([unit for unit in other if unit not in one])


def agree(values: Sequence[Quantity], phrase: str, *, intervals: bool = False) -> Quantity:
    """A quantity of the kind that they all are, whose magnitude is the caller's to fill in.

    `phrase` completes "cannot ...", with the two kinds in its braces. `intervals` lets them go with temperatures.
    """
    has_cycles = any(value.cycles for value in values)
    if has_cycles and any(value.dimension == PLAIN and _in_degrees(value) for value in values):
        angles = [_pi_as_angle(value) for value in values]
        values = angles if all(value.angle or value.marks & Marks.ZERO for value in angles) else values
    place, lead = next(((at, each) for at, each in enumerate(values) if not each.marks & Marks.ZERO), (0, values[0]))
    unit, operands, marks = lead.unit, lead.operands, lead.marks
    angle, turns = lead.angle, lead.turns
    for index, value in enumerate(values):
        if value is lead:
            continue
        # Each is held against all before it: 1/s agrees with both Hz and rad/s, which do not agree with each other.
        so_far = Quantity(0.0, lead.dimension, unit, operands, angle, turns, marks)
        if fault := _mismatch(*((so_far, value) if place < index else (value, so_far)), phrase, intervals):
            fault.places = (min(place, index), max(place, index))
            raise fault
        if value.marks & Marks.ZERO:
            continue
        if value.unit is not None and (unit is None or _outranks(value.unit, unit)):
            unit = value.unit
        operands = merged_operands(operands, value.operands)
        angle, turns = angle or value.angle, turns or value.turns
        marks = (marks | value.marks) & ~_SHARED_BY_ALL | (marks & value.marks & _SHARED_BY_ALL)
    if lead.dimension == PLAIN and unit is not None and not unit.angle and any(_is_plain(each) for each in values):
        unit = None  # 1 + 5 % is 1.05.
    counts = cycles.in_common(values) if has_cycles else None
    return Quantity(0.0, lead.dimension, unit, operands, angle, turns, marks, None, counts)


def _pi_as_angle(value: Quantity) -> Quantity:
    """Beside an angle, a multiple of π such as `pi / 4` can only be in radians."""
    if value.marks & Marks.PI and value.cycles == Cycles(pi=1) and not value.angle:
        return replace(value, angle=1, marks=value.marks & ~Marks.PI, cycles=None)
    return value


def _is_plain(value: Quantity) -> bool:
    return value.unit in (None, NO_UNIT) and not value.marks & Marks.ZERO


def _outranks(unit: Unit, held: Unit) -> bool:
    """Whether a later operand's unit says more than the first's does."""
    if unit.offset:
        return not held.offset
    return bool((unit.angle or unit.has(table.CYCLES)) and not (held.angle or held.has(table.CYCLES)))


def _in_degrees(value: Quantity) -> bool:
    if value.angle != 1:
        return False
    shown = (value.unit,) if value.unit else value.operands
    return bool(value.marks & Marks.DEGREES or value.turns or any(unit.is_degrees for unit in shown))


def _mismatch(one: Quantity, other: Quantity, phrase: str, intervals: bool) -> MismatchError | None:
    def cannot(*hints: str) -> MismatchError:
        return MismatchError("cannot " + phrase.format(kind_of(one), kind_of(other)), *hints)

    either = one.marks | other.marks
    if either & Marks.ZERO:
        return cannot("give the zero its scale, such as `0 degC`") if either & Marks.TEMPERATURE else None
    if one.dimension != other.dimension:
        return cannot(mismatch_hint(one.dimension, other.dimension, one.operands + other.operands))
    for this, that in ((one, other), (other, one)):
        if this.marks & Marks.TEMPERATURE and not (intervals or that.marks & (Marks.TEMPERATURE | Marks.KELVIN)):
            return cannot("a temperature is in `degC` or `degF`, and an interval in `delta_degC` or `delta_degF`")
        if this.dimension == PLAIN and not that.angle and _in_degrees(this):
            return cannot("write `deg` or `rad` after the number; `theta / 1 rad` is an angle as a plain number")
        if not this.dimension.is_time_alone or not this.angle:
            continue
        if this.turns and (not that.angle or that.marks & Marks.HERTZ):
            return MismatchError("rpm and cycles per second differ by 2π", TURNS_HINT)
        if this.unit is not None and that.unit is not None and that.unit.has(table.CYCLES):
            return MismatchError(f"{this.unit} and {that.unit} differ by 2π", "write `omega / (2*pi)` or `2*pi * f`")
    return None
