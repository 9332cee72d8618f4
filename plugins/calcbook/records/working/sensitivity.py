"""How many more digits a checker needs to follow a near cancellation, a close call, a rounding or a steep curve."""

import math
from itertools import pairwise
from typing import assert_never

import numpy as np

from calcbook.engine.frame import Frame
from calcbook.engine.functions import builtin_of, callee_of
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.functions.sensitivity import digits_cancelled, digits_magnified, digits_to_tell_apart
from calcbook.engine.kinds import as_quantity
from calcbook.engine.values import Cells, OwnFunction, Quantity
from calcbook.records.working.extremes import frame_at_extreme
from calcbook.records.working.polynomials import digits_lost_in, fit_read_by
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


def digits_lost(node: Expr, frame: Frame, *, enters_calls: bool = True, in_conditions: bool = True) -> int:
    """Returns the most digits that any step of an evaluated formula loses.

    Like the working, it looks into the terms of a short loop and one level into calls.
    """
    evaluated = [part for part in tree.walk(node) if frame.value_of(part) is not None]
    if not in_conditions:
        evaluated = [part for part in evaluated if not isinstance(part, tree.Compare)]
    return max((_lost_in(part, frame, enters_calls, in_conditions) for part in evaluated), default=0)


def _lost_in(node: Expr, frame: Frame, enters_calls: bool, in_conditions: bool) -> int:
    match node:
        case tree.Name() | tree.Number() | tree.Product() | tree.Group() | tree.Negate() | tree.Drawing():
            return 0
        case tree.Power():
            return digits_magnified(_numbers(node.exponent, frame))
        case tree.Sum():
            return digits_cancelled([_numbers(term, frame) for term in node.operands], _numbers(node, frame))
        case tree.Compare():
            sides = [_numbers(side, frame) for side in node.operands]
            return max(digits_to_tell_apart(*pair) for pair in pairwise(sides))
        case tree.Call():
            return _lost_in_call(node, frame, enters_calls, in_conditions)
        case tree.Loop() | tree.Box() if (inner := frame_at_extreme(node, frame)) and inner.extreme:
            if inner.extreme.is_at_gap:  # The formula is not worked there.
                return 0
            # A hair from a jump, the conditions are not printed.
            body, is_printed = tree.children(node)[0], not inner.extreme.is_limit
            return digits_lost(body, inner, enters_calls=enters_calls, in_conditions=is_printed)
        case tree.Loop():
            return _lost_in_loop(node, frame, enters_calls)
        case tree.String() | tree.Word() | tree.Vector() | tree.Range() | tree.Index() | tree.Slice() | tree.Field():
            return 0
        case tree.Logic() | tree.Not() | tree.Piecewise() | tree.Branch() | tree.Box():
            return 0
        case _:
            assert_never(node)


def _lost_in_call(node: tree.Call, frame: Frame, enters_calls: bool, in_conditions: bool) -> int:
    if curve := fit_read_by(node, frame):
        return digits_lost_in(curve, frame.value_of(node.arguments[1]))
    callee = callee_of(node.name, frame.find(node.name))
    if isinstance(callee, Builtin) and callee.gauged_by:
        given = callee.gauged_by([frame.values[id(argument)] for argument in node.arguments])
        return callee.sensitivity([np.asarray(as_quantity(each).magnitude) for each in given], _numbers(node, frame))
    if isinstance(callee, Builtin):
        return callee.sensitivity([_numbers(argument, frame) for argument in node.arguments], _numbers(node, frame))
    if isinstance(callee, OwnFunction) and enters_calls:
        return digits_lost(callee.body, frame.inner[id(node)][0], enters_calls=False, in_conditions=in_conditions)
    return 0


def _lost_in_loop(node: tree.Loop, frame: Frame, enters_calls: bool) -> int:
    frames, builtin = frame.inner.get(id(node), []), builtin_of(node)
    lost = [digits_lost(node.body, inner, enters_calls=enters_calls) for inner in frames]
    if frames and builtin and builtin.gathers in ("total", "average"):
        lost.append(digits_cancelled([_numbers(node.body, inner) for inner in frames], _numbers(node, frame)))
    elif frames and builtin and (builtin.gathers == "spread" or builtin.finds_place):
        terms = np.array([_numbers(node.body, inner) for inner in frames])
        lost.append(builtin.sensitivity([terms], _numbers(node, frame)))
    return max(lost, default=0)


def _numbers(node: Expr, frame: Frame) -> Cells:
    """Returns the magnitude of a node as an array, which can be divided by zero. What is no number is NaN."""
    value = frame.value_of(node)
    return np.asarray(value.magnitude if isinstance(value, Quantity) else math.nan)
