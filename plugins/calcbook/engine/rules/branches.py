"""Evaluates piecewise values, `and` and `or`, in which a part may have no value where it does not count."""

from contextlib import nullcontext
from typing import TYPE_CHECKING

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine import comparison, vectors
from calcbook.engine.domain import DomainError, for_all, live_elements, only_for, refuse
from calcbook.engine.frame import Frame
from calcbook.engine.values import Cells, Marks, Quantity, Value
from calcbook.syntax import tree

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator


def evaluate_logic(evaluator: "Evaluator", node: tree.Logic, frame: Frame) -> Value:
    """Evaluates every part, for the page; but once the outcome is decided, a part may have no value."""
    operator = node.operators[0]
    outcome = evaluator.truth(node.operands[0], frame)
    for operand in node.operands[1:]:
        undecided = outcome.holds if operator == "and" else np.logical_not(outcome.holds)
        try:
            with only_for(undecided & live_elements(outcome.shape)) if outcome.shape else nullcontext():
                outcome = comparison.join([outcome, evaluator.truth(operand, frame)], operator)
        except DomainError:
            if np.any(undecided):
                raise
    return outcome


def evaluate_piecewise(evaluator: "Evaluator", node: tree.Piecewise, frame: Frame) -> Value:
    remaining: Cells = None  # The elements that no branch has taken, once a condition is a vector.
    parts: list[tuple[Cells, Value]] = []
    for branch in node.branches:
        with nullcontext() if remaining is None else only_for(remaining):
            holds: Cells = True if branch.condition is None else evaluator.truth(branch.condition, frame).holds
        if remaining is None and not np.ndim(holds):
            if holds:
                return _open_zero(evaluator.evaluate(branch.value, frame))
            continue
        remaining = live_elements(holds.shape) if remaining is None else remaining
        if np.ndim(holds) and holds.shape != remaining.shape:
            raise CalcError("the conditions of these branches differ in length")
        if (taken := remaining & holds).any():
            with only_for(taken):
                parts.append((taken, _open_zero(evaluator.evaluate(branch.value, frame))))
        if not (remaining := remaining & ~taken).any():
            break
    with for_all():
        refuse(True if remaining is None else remaining, "no branch applies", "add a last branch with `otherwise`")
    return vectors.interleave(parts, remaining.shape)


def _open_zero(value: Value) -> Value:
    """Returns the value of a branch, where a bare 0 stands for any dimension."""
    if isinstance(value, Quantity) and value.marks & Marks.ZERO:
        return replace(value, marks=Marks.ZERO | Marks.OPEN_ZERO)
    return value
