"""Gives a quantity the unit in which it is shown. Its magnitude never changes."""

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine import cycles
from calcbook.engine.domain import finite, quietly
from calcbook.engine.kinds import kind_of
from calcbook.engine.measuring import cycles_of, measured
from calcbook.engine.shapes import size_of
from calcbook.engine.values import Cells, Marks, Quantity, Text, Value
from calcbook.units import table
from calcbook.units.customary import customary_unit
from calcbook.units.digits import Precision, readable, round_digits
from calcbook.units.dimension import LENGTH, PLAIN, RATE
from calcbook.units.mismatch import mismatch_hint
from calcbook.units.preferred import preferred_unit
from calcbook.units.style import STANDARD, styled
from calcbook.units.unit import NO_UNIT, Unit, named, unit_of

TURNS_HINT = (
    "a rate in rpm already holds the 2π: divide by `1 rev` to count the turns, as in `n / 1 rev`, "
    "or by `1 rad` for an angular speed, as with an inertia or a torque"
)
_SCALE_DECIMALS = 10  # Taking 273.15 off leaves noise in the thirteenth decimal.


def settle(value: Quantity, system: table.System | None = None, preferred: tuple[Unit, ...] = ()) -> Quantity:
    """The value in a preferred unit if one fits, else in its own unit, or the customary one."""
    if preferred:
        usual = settle(value, system)
        return _wearing(usual, preferred_unit(usual.unit or NO_UNIT, preferred, system))
    unit = value.unit
    if unit is not None and (system is None or unit.system in (None, system)):
        return _wearing(value, unit)
    if unit is not None and unit.offset:
        return _wearing(value, named("degC" if system == "si" else "degF"))
    if value.marks & Marks.KELVIN and system is not None:  # Only these suit a temperature and an interval alike.
        return _wearing(value, named("K" if system == "si" else "degR"))
    return _wearing(value, _angular_unit(value) or _usual_unit(value, system))


def _usual_unit(value: Quantity, system: table.System | None) -> Unit:
    return NO_UNIT if value.dimension == PLAIN else customary_unit(value.dimension, value.operands, system)


def _angular_unit(value: Quantity) -> Unit | None:
    if not value.angle or not (value.dimension == PLAIN or value.dimension.is_time_alone):
        return None
    if value.turns:
        if value.dimension.time > 0:
            raise CalcError("rpm cannot end in seconds: the result would be off by 2π", TURNS_HINT)
        is_speed = (value.dimension, value.angle) == (RATE, 1)
        return named("rpm") if is_speed else unit_of([("rev", value.angle), ("s", value.dimension.time)])
    angles = [unit.lone_name for unit in value.operands if unit.angle and unit.dimension == PLAIN and unit.lone_name]
    if value.angle != 1 or not (angles or value.dimension == PLAIN):
        return None
    return unit_of([(angles[0] if angles else "rad", 1), ("s", value.dimension.time)])


def _wearing(value: Quantity, unit: Unit) -> Quantity:
    """From here on the value is what its unit says, and forgets the rest of its past."""
    marks = value.marks & ~Marks.HERTZ | (Marks.HERTZ if unit.has(table.CYCLES) else 0)
    if unit.dimension not in (PLAIN, LENGTH) or unit.angle:
        marks &= ~Marks.PI
    if not unit.angle:
        marks &= ~Marks.DEGREES
    if unit is not NO_UNIT:
        marks &= ~(Marks.TYPED | Marks.UNITLESS | (0 if marks & Marks.OPEN_ZERO else Marks.ZERO))
    operands = () if unit is NO_UNIT else (unit,)
    return replace(
        value,
        dimension=unit.dimension,
        unit=unit,
        operands=operands,
        angle=unit.angle,
        turns=unit.turns,
        marks=marks,
        cycles=cycles.of_name(value) or cycles_of(unit),
        fitted=value.fitted if unit is value.unit else None,
        is_converted=value.is_converted and unit is value.unit,
    )


def convert(value: Quantity, unit: Unit) -> Quantity:
    """The value as `-> unit` shows it."""
    return replace(_converted(value, unit), fitted=None, is_converted=True)


def _converted(value: Quantity, unit: Unit) -> Quantity:
    if value.marks & Marks.ZERO and not unit.offset:
        return _wearing(replace(value, marks=0), unit)
    if value.dimension != unit.dimension:
        raise CalcError(
            f"cannot show {kind_of(value)} in {unit}, which is {kind_of(measured(1.0, unit))}",
            f"the value is {describe(value)}",
            mismatch_hint(value.dimension, unit.dimension, (*value.operands, unit)),
        )
    if value.dimension.is_time_alone:
        _refuse_lost_turn(value, unit)
    if cycles_of(unit):  # The author says what it counts.
        value = replace(value, cycles=None, marks=value.marks & ~Marks.ROOT_RATE)
    if unit.offset and value.marks & (Marks.TEMPERATURE | Marks.KELVIN):
        return _wearing(replace(value, marks=Marks.TEMPERATURE), unit)
    if unit.offset:
        return _wearing(value, named(table.INTERVALS[unit.lone_name]))
    if unit.lone_name in table.INTERVALS.values():
        if value.marks & Marks.TEMPERATURE:
            raise CalcError(
                f"cannot show a temperature in {unit}, which is an interval", "subtract another temperature"
            )
        return _wearing(replace(value, marks=Marks.INTERVAL), unit)
    return _wearing(value, unit)


def _refuse_lost_turn(value: Quantity, unit: Unit) -> None:
    own = value.unit or NO_UNIT
    if value.turns and value.angle and not unit.angle:
        raise CalcError(f"rpm cannot end in {unit}: the result would be off by 2π", TURNS_HINT)
    if unit.turns and value.marks & (Marks.HERTZ | Marks.PI):
        raise CalcError(
            "a rate in rpm already holds the 2π, so it cannot come from Hz or from `pi`",
            "multiply cycles per second by `1 rev`: `f * 1 rev -> rpm`",
        )
    if own.angle and unit.has(table.CYCLES):
        raise CalcError(f"{own} and {unit} differ by 2π", f"write `omega / (2*pi) -> {unit}`")
    if unit.angle and own.has(table.CYCLES):
        raise CalcError(f"{own} and {unit} differ by 2π", f"write `2*pi * f -> {unit}`")


def in_unit(value: Quantity) -> Cells:
    """The numbers that stand before a settled value's unit."""
    unit = value.unit or NO_UNIT
    with quietly():
        numbers = finite((value.magnitude - unit.offset) / unit.scale)
    return np.round(numbers, _SCALE_DECIMALS) if unit.offset else numbers


def describe(value: Value) -> str:
    """A value in a few words, for a message."""
    if isinstance(value, Text) and not value.shape:
        return f'"{value.cells}"'
    if not isinstance(value, Quantity):
        return kind_of(value)
    try:
        settled = settle(value)
        if value.shape:
            return size_of(value.shape) + ("" if settled.unit is NO_UNIT else f" in {settled.unit}")
        with styled(STANDARD):  # A message is about the source, and speaks its language.
            return f"{readable(round_digits(in_unit(settled), Precision()))} {settled.unit}".strip()
    except CalcError:
        return kind_of(value)
