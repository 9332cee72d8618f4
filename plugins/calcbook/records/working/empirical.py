"""The working of an empirical formula: its literals as plain numbers, and the units that it takes and gives."""

from calcbook.engine import empirical
from calcbook.engine.evaluator import value_if_any
from calcbook.engine.frame import Frame
from calcbook.engine.measuring import measured
from calcbook.engine.values import Fields, Quantity
from calcbook.records.working.literals import literal
from calcbook.records.working.model import Empirical
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision
from calcbook.units.unit import NO_UNIT, Unit


def number_of_literal(node: Expr, units: tuple[Unit, ...], precision: Precision) -> Expr | None:
    """Returns the plain number that a literal with a unit is taken as, or None for any other node."""
    unsigned = node.operand if isinstance(node, tree.Negate) else node  # The sign of -10 degC is its number's.
    value = value_if_any(node, {}) if empirical.unit_typed(unsigned) is not NO_UNIT else None
    if not isinstance(value, Quantity) or empirical.unit_taken(value, units) is None:
        return None
    return empirical.digits_alone(node, value, units) or literal(empirical.as_number(value, units), precision)


def units_of(formula: Expr, frame: Frame, shown: Unit | None, precision: Precision) -> Empirical | None:
    """Returns what a formula took and gave, if it was evaluated as an empirical one. `shown` tells its kind."""
    if not frame.empirical or frame.parent is None:
        return None
    taken: dict[Unit, dict[Expr, None]] = {}
    for use, value in empirical.values_used(formula, frame.parent.names):
        unit = empirical.unit_taken(value, frame.empirical)
        if unit is not None and unit is not empirical.unit_typed(use):
            taken.setdefault(unit, {})[use] = None
    if any(_is_given_a_table(part, frame) for part in tree.walk(formula)):  # Which columns it took is not written.
        taken |= {unit: {} for unit in frame.empirical if unit not in taken}
    takes = tuple((unit, tuple(uses)) for unit, uses in taken.items())
    number, gives = frame.values[id(formula)], empirical.unit_given(shown or NO_UNIT, frame.empirical)
    if not isinstance(number, Quantity) or gives is NO_UNIT:
        return Empirical(takes, NO_UNIT)
    return Empirical(takes, gives, literal(measured(number.magnitude, gives), precision))


def _is_given_a_table(node: Expr, frame: Frame) -> bool:
    """Whether this is a call that takes numbers from a table, as `column` does."""
    if not isinstance(node, tree.Call) or not isinstance(frame.value_of(node), Quantity):
        return False
    return any(isinstance(frame.value_of(argument), Fields) for argument in node.arguments)
