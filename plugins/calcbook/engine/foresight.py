"""Tells the least work that a loop can take before any of it is done, so that one past the limit is refused at once."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from calcbook.diagnostics import CalcError
from calcbook.engine import panels
from calcbook.engine.budget import ELEMENTS_PER_STEP
from calcbook.engine.frame import Frame
from calcbook.engine.functions import builtin_of
from calcbook.engine.values import OwnFunction
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator

_SAMPLES = panels.DEGREE + 1  # No solver takes fewer.
_SAMPLES_OF_INTEGRAL = _SAMPLES + panels.DEGREE  # It is worked by two rules.
_DEEPEST_CALL = 4
_PASSING = (tree.Name, tree.Group)


def foresee_loop(evaluator: "Evaluator", loop: tree.Loop, frame: Frame) -> None:
    """Refuses a loop, an integral or a root whose work is sure to be past the limit. Inner ones are seen with it."""
    if evaluator.is_first_time(loop.over):
        evaluator.foresee(_least_of_loop(evaluator.trial(), loop, frame, frozenset(), 0))


def sure_operations(node: Expr) -> int:
    """Returns how many operations the checking evaluator spends on a formula at the least."""
    return 1 + sum(map(sure_operations, _sure_parts(node)))


def _sure_parts(node: Expr) -> Sequence[Expr]:
    """Returns the parts that are evaluated once whenever this is."""
    if isinstance(node, tree.Piecewise):
        return tree.children(node.branches[0])[-1:]
    if isinstance(node, tree.Loop | tree.Box | tree.Index) or tree.is_literal(node):
        return ()
    return node.operands[:1] if isinstance(node, tree.Logic) else tree.children(node)


def _least_of_loop(trial: "Evaluator", loop: tree.Loop, frame: Frame, unknown: frozenset[str], depth: int) -> float:
    """Returns the least work of a loop, if every term went in lanes. The `unknown` names have no value yet."""
    unknown |= {loop.variable}
    term = sum(_least_of_term(trial, loop.body, frame, frozenset([loop.variable]), unknown, depth))
    builtin = builtin_of(loop)
    if builtin is not None and (builtin.solver or builtin.seeks):
        is_empty = _may_be_empty(trial, loop.over, frame, unknown)
        is_integral = builtin.solver and not builtin.solver.seeks_zero
        return (1 if is_empty else _SAMPLES_OF_INTEGRAL if is_integral else _SAMPLES) * (1 + term)
    return _length(trial, loop.over, frame, unknown) * (1 / ELEMENTS_PER_STEP + term)


def _least_of_term(
    trial: "Evaluator", node: Expr, frame: Frame, varying: frozenset[str], unknown: frozenset[str], depth: int
) -> Iterator[float]:
    """Yields the least work of each part that changes from term to term. The others are worked out once."""
    if not _uses(node, varying):
        return
    if isinstance(node, tree.Loop):
        yield _least_of_loop(trial, node, frame, unknown, depth)
    elif not isinstance(node, _PASSING):
        yield 1 / ELEMENTS_PER_STEP
    for part in _sure_parts(node):
        yield from _least_of_term(trial, part, frame, varying, unknown, depth)
    callee = frame.find(node.name) if isinstance(node, tree.Call) and node.name not in unknown else None
    if (
        isinstance(node, tree.Call)
        and callee
        and isinstance(function := callee.value, OwnFunction)
        and depth < _DEEPEST_CALL
    ):
        given = zip(function.parameters, node.arguments, strict=False)
        inner = frozenset(name for name, argument in given if _uses(argument, varying))
        own = frozenset(function.parameters)
        yield from _least_of_term(trial, function.body, Frame(function.captured), inner, own, depth + 1)


def _uses(node: Expr, names: frozenset[str]) -> bool:
    return any(use.name in names for use in tree.free_names(node))


def _is_at_hand(node: Expr, unknown: frozenset[str]) -> bool:
    """Whether a formula can be evaluated now, and at no great cost."""
    costly = (part for part in tree.walk(node) if isinstance(part, tree.Loop | tree.Box | tree.Call))
    return not _uses(node, unknown) and all(builtin_of(part) and isinstance(part, tree.Call) for part in costly)


def _length(trial: "Evaluator", over: Expr, frame: Frame, unknown: frozenset[str]) -> int:
    if (steps := frame.value_of(over)) is not None:  # That of the outermost loop is evaluated already.
        return steps.shape[0]
    with suppress(CalcError):
        if _is_at_hand(over, unknown) and (shape := trial.evaluate(over, Frame({}, frame)).shape):
            return shape[0]
    return 1


def _may_be_empty(trial: "Evaluator", over: Expr, frame: Frame, unknown: frozenset[str]) -> bool:
    with suppress(CalcError):
        if isinstance(over, tree.Range) and _is_at_hand(over, unknown):
            first, last = (trial.quantity(end, Frame({}, frame)) for end in (over.first, over.last))
            return bool(first.shape or last.shape or first.magnitude == last.magnitude)
    return True
