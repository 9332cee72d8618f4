"""The result form of a comparison: its sides as numbers in one unit, with the relation that holds between them."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.comparison import compare
from calcbook.engine.conversion import convert, settle
from calcbook.engine.frame import Frame, named
from calcbook.engine.functions import builtin_of, callee_of
from calcbook.engine.functions.conditions import deciding_element
from calcbook.engine.kinds import as_truth
from calcbook.engine.noise import order
from calcbook.engine.shapes import pick
from calcbook.engine.values import Binding, Marks, Quantity
from calcbook.records.working.fitting import as_printed, may_fit, printed_in, printed_unit, size_of_largest
from calcbook.records.working.literals import as_typed, literal, typed_digits, typed_elements
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision
from calcbook.units.fitting import fitting_unit, is_fittable
from calcbook.units.unit import NO_UNIT, Unit

_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
Shower = Callable[[Quantity], Quantity]  # Gives a quantity the unit in which it is to be shown.


def evaluated(
    node: Expr,
    frame: Frame,
    precision: Precision,
    show: Shower = settle,
    element: Any = None,
    *,
    negated: bool = False,
    fitting: Options | None = None,
) -> Expr:
    """Returns a condition with its sides as numbers, and with the relation that holds between them.

    With `element`, a NumPy index, vectors stand for that element alone. The options for `fitting` say whether
    the sides take the unit that fits their size.

    Under `not`, a relation stays as written: to turn it as well would negate it twice.
    """
    value = frame.value_of(node)
    if value is None:
        return tree.Word("undefined")
    if isinstance(node, tree.Compare):
        chain = _chain(node, frame, precision, show, element, fitting)
        return replace(chain, operators=node.operators) if negated and isinstance(chain, tree.Compare) else chain
    negated = negated or isinstance(node, tree.Not)

    def of_part(part: Expr) -> Expr:
        return evaluated(part, frame, precision, show, element, negated=negated, fitting=fitting)

    if isinstance(node, tree.Logic | tree.Group | tree.Not):
        return tree.map_children(node, of_part)
    if isinstance(node, tree.Piecewise):
        taken = [branch.value for branch in node.branches if frame.value_of(branch.value) is not None]
        if len(taken) == 1:
            return of_part(taken[0])
    if deciding := _deciding_part(node, frame):
        part, its_frame, its_element = deciding
        return evaluated(part, its_frame, precision, show, its_element, negated=negated, fitting=fitting)
    return literal(value if element is None else pick(value, element), precision)


def _deciding_part(node: Expr, frame: Frame) -> tuple[Expr, Frame, Any] | None:
    """Returns the condition that stands for an `all` or an `any`, with its frame and its element.

    Where all the elements go one way and none is nearer its limit, as among texts, no one of them can stand for it.
    """
    builtin = builtin_of(node)
    if builtin is None or not builtin.joins_conditions:
        return None
    if isinstance(node, tree.Call) and callee_of(node.name, frame.find(node.name)) is not builtin:
        return None  # A parameter has turned out to be a function of this name.
    outcome = as_truth(frame.values[id(node)])
    is_decided_by_one = bool(outcome.holds) == (builtin.gathers == "any") or not np.isnan(outcome.excess)
    if isinstance(node, tree.Loop):
        return (node.body, frame.deciding[id(node)], None) if is_decided_by_one else None
    (conditions,) = tree.children(node)
    truth = as_truth(frame.values[id(conditions)])
    element = deciding_element(builtin.gathers, truth) if truth.shape and is_decided_by_one else None
    listed = tree.ungrouped(conditions)
    if isinstance(listed, tree.Vector) and element is not None:
        return listed.items[element[0]], frame, element[1:] or None
    return conditions, frame, element


def _chain(
    node: tree.Compare, frame: Frame, precision: Precision, show: Shower, element: Any, fitting: Options | None
) -> Expr:
    sides = [value for side in node.operands if (value := frame.value_of(side)) is not None]
    sides = sides if element is None else [pick(side, element) for side in sides]
    quantities = [side for side in sides if isinstance(side, Quantity)]
    if not all(np.all(np.isfinite(side.magnitude)) for side in quantities):
        return tree.Word("undefined")
    operators = tuple(
        _OPPOSITES[operator] if not np.any(compare(left, operator, right).holds) else operator
        for (left, right), operator in zip(pairwise(sides), node.operators, strict=True)
    )
    if len(quantities) < len(sides):
        return tree.Compare(tuple(literal(side, precision) for side in sides), operators)
    shown = _in_one_unit(quantities, node.operands, show)
    if fitting is not None and all(may_fit(side, fitting) and side.unit is shown[0].unit for side in shown):
        unit = _fitting_unit(shown, quantities, node.operands, frame)
        shown = [as_printed(printed_in(side, unit)) for side in shown]
    typed = [_typed(side, frame, value, element) for side, value in zip(node.operands, shown, strict=True)]
    for extra in range(limits.DIGITS):
        forms = [own or literal(value, precision.sharper(extra)) for own, value in zip(typed, shown, strict=True)]
        if all(_tells_apart(*pair) for pair in pairwise(zip(forms, shown, strict=True))):
            break
    return tree.Compare(tuple(forms), operators)


def _in_one_unit(sides: list[Quantity], nodes: tuple[Expr, ...], show: Shower) -> list[Quantity]:
    with suppress(CalcError):
        kind = agree(sides, "")
        unit = settle(kind).unit or NO_UNIT
        if unit is NO_UNIT:  # A ratio is shown as its limit was typed, or else as a side that has a unit such as %.
            typed = [side for side, node in zip(sides, nodes, strict=True) if tree.is_literal(node)]
            leading = [side for side in typed if not side.marks & Marks.ZERO] or sides
            unit = next((side.unit for side in leading if side.unit and side.unit.factors), NO_UNIT)
        if unit is NO_UNIT:
            sides = [settle(kind.holding(side.magnitude, noise=side.noise)) for side in sides]
        else:
            sides = [replace(convert(side, unit), is_converted=False) for side in sides]
    return [show(side) for side in sides]


def _fitting_unit(shown: list[Quantity], sides: list[Quantity], nodes: tuple[Expr, ...], frame: Frame) -> Unit:
    """Returns one unit for all the sides: that of the first whose unit its author chose, or else one that fits."""
    usual = shown[0].unit or NO_UNIT
    if not is_fittable(usual):
        return usual
    for side, node in zip(sides, nodes, strict=True):
        binding = named(node, frame)
        is_typed = tree.is_literal(node) or (binding is not None and binding.typed is not None)
        unit = side.unit
        if (
            (is_typed or side.is_converted)
            and unit
            and (unit.dimension, unit.system) == (usual.dimension, usual.system)
        ):
            return unit
    largest = max(range(len(sides)), key=lambda place: size_of_largest([sides[place]]))
    if named(nodes[largest], frame) and sides[largest].unit is usual:  # It is as its own line printed it.
        return printed_unit(sides[largest])
    return fitting_unit(usual, size_of_largest(shown))


def _typed(node: Expr, frame: Frame, shown: Quantity, element: Any) -> Expr | None:
    """A side as it was typed, if it is a literal or an input in the unit shown."""
    binding = named(node, frame) or Binding(shown, typed=node)
    elements = typed_elements(binding) if element is not None else None
    typed = elements[element[0]] if elements else binding.typed
    unit: Unit = shown.unit or NO_UNIT
    return as_typed(typed) if typed is not None and typed_digits(typed, unit) is not None else None


def _tells_apart(one: tuple[Expr, Quantity], other: tuple[Expr, Quantity]) -> bool:
    """Whether the printed numbers stand in the order of the values."""
    texts = [typed_digits(form, value.unit or NO_UNIT) for form, value in (one, other)]
    if texts[0] is None or texts[1] is None or one[1].unit is not other[1].unit:
        return True
    return bool(Decimal(texts[0]).compare(Decimal(texts[1])) == int(order(one[1], other[1])))
