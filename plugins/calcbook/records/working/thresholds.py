"""The values with which a filter compares its rows, with the digits that show which rows it takes."""

from collections.abc import Callable, Iterator

import numpy as np

from calcbook import limits
from calcbook.engine.frame import Frame, named
from calcbook.engine.indexes import is_long, numbers_at, places_near
from calcbook.engine.measuring import measured
from calcbook.engine.noise import order
from calcbook.engine.values import Binding, Quantity, Text
from calcbook.records.working.interpolation import in_unit_of
from calcbook.records.working.literals import bound_literal
from calcbook.records.working.model import Point
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision


def thresholds(
    condition: Expr, frame: Frame, precision: Precision, substitute: Callable[[Expr], Expr]
) -> Iterator[Point]:
    """Yields each single value that a condition holds against a vector, unless it is typed there."""
    if isinstance(condition, tree.Group | tree.Logic | tree.Not):
        for part in tree.children(condition):
            yield from thresholds(part, frame, precision, substitute)
    if not isinstance(condition, tree.Compare):
        return
    sides = [(tree.ungrouped(side), frame.value_of(side)) for side in condition.operands]
    column = next((value for _, value in sides if value is not None and value.shape), None)
    for side, value in sides if column is not None else ():
        if not isinstance(value, Quantity | Text) or value.shape or tree.is_literal(side):
            continue
        own = named(side, frame)
        if isinstance(value, Quantity) and isinstance(column, Quantity):
            result = _among(own or Binding(value), value, column, precision)
        else:
            result = bound_literal(own or Binding(value), precision)
        yield Point(side, result if own else substitute(side), result)


def _among(binding: Binding, value: Quantity, column: Quantity, precision: Precision) -> Expr:
    """Returns a value in a column's unit, with so many digits that it stays on its side of each element."""
    binding = in_unit_of(binding, column)
    for extra in range(limits.DIGITS):
        shown = bound_literal(binding, precision.sharper(extra))
        unsigned = shown.operand if isinstance(shown, tree.Negate) else shown
        if not isinstance(unsigned, tree.Number):
            break
        printed = measured(float(unsigned.digits) * (1 if unsigned is shown else -1), unsigned.unit)
        near = numbers_at(column, places_near(column, printed, value)) if is_long(column.shape) else column
        if np.array_equal(order(near, printed), order(near, value), equal_nan=True):
            break
    return shown
