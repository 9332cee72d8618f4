"""The working of a system of equations: its ranges in numbers, and both sides of each equation at the solution."""

from collections import ChainMap
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from calcbook.engine.agreement import agree
from calcbook.engine.conversion import in_unit, settle
from calcbook.engine.evaluator import value_if_any
from calcbook.engine.frame import Frame
from calcbook.engine.functions.sensitivity import digits_magnified
from calcbook.engine.kinds import as_quantity
from calcbook.engine.rules.systems import BARE_ZERO, sides_of
from calcbook.engine.values import Binding, Quantity, Routine, Value
from calcbook.records import model
from calcbook.records.sheet import Computed, Sheet
from calcbook.records.working.literals import literal
from calcbook.records.working.model import Working
from calcbook.records.working.substitution import working
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision, round_digits

_NUDGE = 1e-7  # Of an unknown, to see how far a side moves with it.
_ZERO = tree.number("0")


def system_working(
    sheet: Sheet, written: tree.Box, box: tree.Box, frame: Frame, shown: Sequence[Value], options: Options
) -> model.System:
    """Returns the working of a `box` that has been solved in `frame`. `shown` are its unknowns, each in its unit."""
    (solved,) = frame.inner[id(box)]
    solved = replace(solved, names=dict(zip(box.variables, map(Binding, shown), strict=True)))
    sides = [side for equation in box.bodies for side in sides_of(equation)]
    precision = options.precision.sharper(max(_digits_magnified(sheet, side, solved) for side in sides))
    used = [(use.name, each.value) for use in tree.free_names(box) if (each := frame.find(use.name))]
    return model.System(
        written=_with_zeros(written),
        closed=None if box is written else _with_zeros(box),
        ranges=tuple(_in_numbers(over, frame, options.precision) for over in box.ranges),
        balances=tuple(_balance(equation, solved, precision, options) for equation in box.bodies),
        routines={name: each for name, each in used if isinstance(each, Routine)},
    )


def _equation(sides: Sequence[Expr]) -> tree.Compare:
    return tree.Compare((*sides, _ZERO)[:2], ("==",))


def _with_zeros(box: tree.Box) -> tree.Box:
    """Returns a box in which each bare formula is an equation."""
    return replace(box, bodies=tuple(_equation(sides_of(body)) for body in box.bodies))


def _in_numbers(over: Expr, frame: Frame, precision: Precision) -> Expr:
    def number(end: Expr) -> Expr:
        return end if tree.is_literal(end) else literal(frame.values[id(end)], precision)

    return tree.map_children(over, number)


def _digits_magnified(sheet: Sheet, side: Expr, solved: Frame) -> int:
    """Returns how many more digits of the unknowns a checker needs, to get the printed value of a side.

    It is found by trial, since the steep part of a formula may lie deep within its functions.
    """
    value = as_quantity(solved.values[id(side)]).magnitude
    change = np.zeros(np.shape(value))
    for name in solved.names.keys() & {use.name for use in tree.free_names(side)}:
        unknown = as_quantity(solved.names[name].value)
        nudged = {**solved.names, name: Binding(unknown.holding(unknown.magnitude * (1 + _NUDGE)))}
        beside = value_if_any(side, ChainMap(nudged, sheet.names), sheet.surroundings.world)
        if isinstance(beside, Quantity) and beside.shape == change.shape:
            change += abs(beside.magnitude - value)
    # A side that is zero but for rounding has no digits to get.
    return digits_magnified(np.divide(change / _NUDGE, value, out=np.zeros(change.shape), where=abs(value) > change))


def _balance(equation: Expr, solved: Frame, precision: Precision, options: Options) -> Working:
    """Returns the working of both sides of an equation. If they do not print alike, they are only nearly equal."""
    sides = sides_of(equation)
    values = [*(as_quantity(solved.values[id(side)]) for side in sides), BARE_ZERO][:2]
    kind = settle(agree(values, "compare {} with {}"), options.units, options.preferred)
    results = [literal(kind.holding(value.magnitude), options.precision) for value in values]
    parts = [
        working(side, Computed(value, solved, side), result, precision)
        for side, value, result in zip(sides, values, results, strict=False)
    ]
    left, right = (_rounded(kind.holding(value.magnitude), options.precision) for value in values)
    return Working(
        symbolic=_equation(sides),
        taken=_equation([part.taken for part in parts]),
        substituted=_equation([part.substituted for part in parts]),
        result=tree.Compare(tuple(results), ("==" if np.all(np.equal(left, right)) else "≈",)),
        decisions=tuple(decision for part in parts if not part.expanded for decision in part.decisions),
        calls=tuple(call for part in parts for call in _calls_in(part)),
    )


def _calls_in(side: Working) -> tuple[Working, ...]:
    """Returns the working of each function that a side calls, and its own if it is one call."""
    return (replace(side, calls=()), *side.calls) if side.expanded else side.calls


def _rounded(value: Quantity, precision: Precision) -> list[float]:
    """Returns the numbers of a value as they are printed."""
    return [float(round_digits(number, precision)) for number in np.ravel(in_unit(value)).tolist()]
