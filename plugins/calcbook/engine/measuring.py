"""Makes quantities of numbers and units."""

from functools import cache

import numpy as np

from calcbook.engine.values import (
    Cells,
    Cycles,
    Marks,
    Quantity,
)
from calcbook.units import table
from calcbook.units.dimension import PLAIN
from calcbook.units.unit import NO_UNIT, Unit


def plain(magnitude: Cells, marks: int = 0) -> Quantity:
    """Returns a computed number that has no unit."""
    return Quantity(magnitude, marks=marks)


def measured(number: Cells, unit: Unit) -> Quantity:
    """Returns a number of some unit, as it was typed or read."""
    if unit is NO_UNIT:
        is_zero = not np.count_nonzero(number)
        return Quantity(number, unit=unit, marks=Marks.TYPED | Marks.UNITLESS | (Marks.ZERO if is_zero else 0))
    marks = Marks.TEMPERATURE if unit.offset else Marks.KELVIN if unit.lone_name in table.ABSOLUTE_SCALES else 0
    marks |= Marks.INTERVAL if unit.lone_name in table.INTERVALS.values() else 0
    marks |= Marks.DEGREES if unit.angle and unit.is_degrees else Marks.HERTZ if unit.has(table.CYCLES) else 0
    magnitude = number * unit.scale + unit.offset
    return Quantity(magnitude, unit.dimension, unit, (unit,), unit.angle, unit.turns, marks, None, cycles_of(unit))


@cache
def cycles_of(unit: Unit) -> Cycles | None:
    """Returns what a unit counts. A revolution is 2π, and so turns cycles into radians."""
    if unit.dimension == PLAIN:
        return Cycles(pi=float(unit.turns)) if unit.turns else None
    hertz = sum(power for name, power in unit.factors if name in table.CYCLES)
    return Cycles(float(unit.angle), float(hertz)) if unit.dimension.is_time_alone and (unit.angle or hertz) else None
