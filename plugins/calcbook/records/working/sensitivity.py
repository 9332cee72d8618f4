"""How many more digits a checker needs to follow a near cancellation, a close call, a rounding or a steep curve."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise

import numpy as np

from calcbook.engine.frame import Frame
from calcbook.engine.values import Cells, OwnFunction, Quantity, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.digits import NOISE

# By how much each function magnifies a relative error of its argument x, given its result y.
_MAGNIFIERS: dict[str, Callable[[Cells, Cells], Cells]] = {
    "ln": lambda x, y: 1 / y,
    "log10": lambda x, y: 1 / np.log(x),
    "exp": lambda x, y: x,
    "sin": lambda x, y: x * np.cos(x) / y,
    "cos": lambda x, y: x * np.sin(x) / y,
    "tan": lambda x, y: x * (y + 1 / y),
    "asin": lambda x, y: x / (y * np.cos(y)),
    "acos": lambda x, y: x / (y * np.sin(y)),
    "sum": lambda x, y: np.max(abs(x)) / y,
    "mean": lambda x, y: np.max(abs(x)) / y,
    "cumsum": lambda x, y: np.maximum.accumulate(abs(x)) / y,
}
_STEPPED, _INTERPOLATED = ("floor", "ceil", "round"), ("interp", "interp_clamped")
_SENSITIVE = frozenset({*_MAGNIFIERS, *_STEPPED, *_INTERPOLATED})
_MAGNIFYING = frozenset({tree.Sum, tree.Compare, tree.Call, tree.Power, tree.Loop})
_CLOSE_CALL = 2  # Two numbers that share no more digits than this are told apart without more.


def digits_lost(node: Expr, frame: Frame, *, enters_calls: bool = True) -> int:
    """Like the working, it looks into the terms of a short loop and one level into calls."""
    lost = [0]
    for part in tree.walk(node):
        if type(part) not in _MAGNIFYING or not frame.value_of(part):
            continue
        lost.append(_lost_in(part, frame))
        for inner in frame.inner.get(id(part), ()):
            called = frame.find(part.name) if isinstance(part, tree.Call) and enters_calls else None
            if isinstance(part, tree.Loop):
                lost.append(digits_lost(part.body, inner, enters_calls=enters_calls))
            elif called and isinstance(called.value, OwnFunction):
                lost.append(digits_lost(called.value.body, inner, enters_calls=False))
    return max(lost)


def _lost_in(node: Expr, frame: Frame) -> int:
    if isinstance(node, tree.Power):
        return _digits(_numbers(frame.value_of(node.exponent)))
    if isinstance(node, tree.Sum):
        total, terms = _numbers(frame.value_of(node)), [_numbers(frame.value_of(each)) for each in node.operands]
        return _digits(_largest(terms) / total)
    if isinstance(node, tree.Call) and (node.name not in _SENSITIVE or id(node) in frame.inner):
        return 0  # What has a frame is the calc's own function, whatever its name.
    result = _numbers(frame.value_of(node))
    if isinstance(node, tree.Loop):
        terms = [_numbers(each.value_of(node.body)) for each in frame.inner.get(id(node), ())]
        return _digits(_largest(terms) / result) if terms and node.function in ("sum", "mean") else 0
    operands = [_numbers(frame.value_of(child)) for child in tree.children(node)]
    if not isinstance(node, tree.Call):  # A comparison.
        return max(_shared(*pair) for pair in pairwise(operands))
    if node.name in _STEPPED:
        count = operands[0] / (operands[1] if len(operands) > 1 else 1) + (0.5 if node.name == "round" else 0)
        return _shared(count, np.rint(count))
    if node.name in _INTERPOLATED:
        return _digits(np.max(abs(operands[0])) / np.ptp(operands[1]))
    return _digits(_MAGNIFIERS[node.name](operands[0], result))


def _numbers(value: Value | None) -> Cells:
    """Returns a value's magnitude as an array, which can be divided by zero."""
    return np.asarray(value.magnitude if isinstance(value, Quantity) else math.nan)


def _largest(terms: Sequence[Cells]) -> Cells:
    return reduce(np.maximum, map(abs, terms))


def _shared(one: Cells, other: Cells) -> int:
    return max(0, _digits(_largest([one, other]) / (one - other)) - _CLOSE_CALL)


def _digits(magnified: Cells) -> int:
    """The digits that the worst of these magnifications costs. One that stems from float noise costs none."""
    sizes = abs(magnified)
    return int(np.log10(np.max(sizes, initial=1.0, where=sizes < 1 / NOISE)))
