"""Tells whether an empirical formula that ends on a scale such as degF could as well give a change of temperature."""

import math
from collections.abc import Mapping

from calcbook.diagnostics import CalcError
from calcbook.engine.arithmetic import is_surely_interval
from calcbook.engine.empirical import Units, unit_given, values_used
from calcbook.engine.functions import builtin_of
from calcbook.engine.values import Binding
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units import table
from calcbook.units.dimension import TEMPERATURE
from calcbook.units.unit import NO_UNIT, Unit

_CANCELLED = 1e-9


def refuse_scale_from_differences(formula: Expr, names: Mapping[str, Binding], units: Units, shown: Unit) -> None:
    """Refuses a result on a scale, if the formula has temperatures and uses nothing of them but their differences."""
    if not shown.offset or (listed := unit_given(shown, units)).lone_name in table.INTERVALS.values():
        return
    thermal = [(use, value) for use, value in values_used(formula, names) if value.dimension == TEMPERATURE]
    points = {id(use) for use, value in thermal if not is_surely_interval(value)}
    if thermal and abs(_rise(formula, points)) < _CANCELLED:
        raise CalcError(
            f"this formula has only differences of temperature, so a result in {shown} has two readings",
            f"for a change, write `-> {table.INTERVALS[shown.lone_name]}`",
            f"for a temperature, start the formula with `0 {listed} + `",
        )


def _rise(node: Expr, points: set[int]) -> float:
    """Returns how much a node rises if each of the `points` rises by one degree. It is NaN where that varies."""
    if id(node) in points:
        return 1.0
    if isinstance(node, tree.Piecewise):
        return _common([_rise(branch.value, points) for branch in node.branches])
    if isinstance(node, tree.Index):
        return _rise(node.target, points)
    rises = [_rise(child, points) for child in tree.children(node)]
    if not any(rises):
        return 0.0
    if isinstance(node, tree.Sum):
        return sum(rise if sign == "+" else -rise for sign, rise in zip(("+", *node.operators), rises, strict=True))
    if isinstance(node, tree.Product):
        return _of_product(node, rises)
    if isinstance(node, tree.Negate):
        is_signed_literal = isinstance(node.operand, tree.Number)  # The sign of -10 degC is its number's.
        return rises[0] if is_signed_literal else -rises[0]
    builtin = builtin_of(node)
    if isinstance(node, tree.Group | tree.Vector) or (builtin and (builtin.is_extreme or builtin.gathers == "average")):
        return _common(rises[:1] if isinstance(node, tree.Loop) else rises)
    return math.nan


def _common(rises: list[float]) -> float:
    return rises[0] if len(set(rises)) == 1 else math.nan


def _of_product(node: tree.Product, rises: list[float]) -> float:
    """Returns the rise of one factor that is scaled by typed numbers, as in `(T_1 + T_2) / 2`."""
    total = 1.0
    for sign, factor, rise in zip(("*", *node.operators), node.operands, rises, strict=True):
        if isinstance(factor, tree.Number) and factor.unit is NO_UNIT and (number := float(factor.digits)):
            total *= 1 / number if sign == "/" else number
        elif rise and sign == "*" and sum(map(bool, rises)) == 1:
            total *= rise
        else:
            return math.nan
    return total
