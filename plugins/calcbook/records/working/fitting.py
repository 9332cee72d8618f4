"""Gives results the units that fit their sizes, under the option `fit_units`.

Only print changes. A quantity keeps its own unit for all that computes, for Python and for JSON, and carries the
`fitted` one beside it, which `as_printed` puts in its place.
"""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from calcbook.engine.conversion import settle
from calcbook.engine.values import Quantity, Value
from calcbook.syntax.options import Options
from calcbook.units.fitting import fitting_unit
from calcbook.units.unit import NO_UNIT, Unit

_LONGEST_IN_A_COLUMN = 1e5  # How large a column's numbers may grow for the sake of its worked row.


def as_printed(value: Quantity) -> Quantity:
    """Returns the quantity in the unit in which it is printed."""
    if value.fitted is None or value.fitted.dimension != value.dimension:
        return value
    return replace(value, unit=value.fitted, fitted=None)


def printed_unit(value: Quantity) -> Unit:
    return as_printed(value).unit or NO_UNIT


def printed_in(value: Quantity, unit: Unit) -> Quantity:
    """Returns a settled quantity that is printed in this unit."""
    fitted = None if unit is value.unit else unit
    return value if fitted is value.fitted else replace(value, fitted=fitted)


def unfitted(value: Value) -> Value:
    return replace(value, fitted=None) if isinstance(value, Quantity) and value.fitted else value


def may_fit(value: Quantity, options: Options) -> bool:
    """Whether the unit of a settled quantity is left to its size, and is not chosen by `->` or `display_units`."""
    if not options.fit_units or value.is_converted:
        return False
    return value.unit not in options.preferred


def size_of_largest(values: Sequence[Quantity]) -> float:
    sizes = (np.abs(value.magnitude) for value in values)
    return max(float(np.max(size, initial=0, where=np.isfinite(size))) for size in sizes)


def fitted(value: Quantity, options: Options, among: Sequence[Quantity] = ()) -> Quantity:
    """Returns a settled quantity with the unit that fits it, or that fits the largest of those that it is `among`."""
    if not may_fit(value, options):
        return value
    return printed_in(value, fitting_unit(value.unit or NO_UNIT, size_of_largest(among or [value])))


def fitted_in_passing(value: Value, options: Options | None) -> Value:
    """Returns a value that has no line of its own, such as a function's argument, with the unit that fits it."""
    if options is None or not options.fit_units or not isinstance(value, Quantity):
        return value
    return fitted(settle(value), options)


def like_worked_row(column: Value, worked: Value | None, options: Options) -> Value:
    """Returns a settled column in the unit of its row that is worked in full, unless that row is no guide to it."""
    if not isinstance(column, Quantity) or not may_fit(column, options):
        return column
    if isinstance(worked, Quantity) and worked.dimension == column.dimension and size_of_largest([worked]):
        unit = printed_unit(worked)
        is_readable = size_of_largest([column]) < _LONGEST_IN_A_COLUMN * unit.scale
        if is_readable and (worked.fitted or worked.unit is column.unit):
            return printed_in(column, unit)
    return fitted(column, options)
