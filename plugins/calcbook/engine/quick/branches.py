"""Plans piecewise values, `and`, `or` and `not`. A plan has only the branches that its witness took."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from calcbook.engine import comparison
from calcbook.engine.frame import Frame
from calcbook.engine.kinds import as_quantity, as_truth
from calcbook.engine.quick import arithmetic
from calcbook.engine.quick.tape import Kernel, Register, UnplannedError
from calcbook.engine.quick.tracked import Condition, Number, Opaque, Scope, Tracked
from calcbook.engine.values import Quantity, Truth, Value
from calcbook.syntax import tree

if TYPE_CHECKING:
    from calcbook.engine.quick.planner import Planner


def plan_logic(planner: "Planner", node: tree.Logic, frame: Frame, scope: Scope, witness: Value) -> Condition:
    tape, joint = planner.tape, node.operators[0]
    if planner.is_masked and witness.shape:
        raise UnplannedError
    with planner.within(is_masked=bool(witness.shape)):
        parts = [planner.condition(operand, frame, scope) for operand in node.operands]
    outcomes = [arithmetic.widened(tape, part.holds, part.witness.shape, witness.shape) for part in parts]
    holds = arithmetic.chained(tape, arithmetic.AND if joint == "and" else arithmetic.OR, outcomes)

    def join(outcome: Truth, part: Truth) -> Truth:
        return comparison.join([outcome, part], joint)

    def whole() -> Register:
        return arithmetic.chained(tape, Kernel(join), [part.whole() for part in parts])

    is_known = all(part.pairs is not None for part in parts)
    pairs = tuple(pair for part in parts for pair in part.pairs or ()) if is_known else None
    return Condition(as_truth(witness), holds, whole, pairs)


def plan_not(planner: "Planner", node: tree.Not, frame: Frame, scope: Scope) -> Condition:
    tape, inner = planner.tape, planner.condition(node.operand, frame, scope)
    holds = tape.compute(arithmetic.NOT.on(inner.witness.shape), inner.holds)
    return Condition(inner.witness, holds, lambda: tape.compute(Kernel(comparison.negated), inner.whole()), inner.pairs)


def plan_piecewise(planner: "Planner", node: tree.Piecewise, frame: Frame, scope: Scope, witness: Value) -> Tracked:
    for place, branch in enumerate(node.branches):
        if branch.condition is not None:
            condition = planner.condition(branch.condition, frame, scope)
            if condition.witness.shape:
                return _by_element(planner, node.branches[place:], condition, frame, scope, witness)
            planner.tape.guard(condition.holds, condition.witness.holds)
            if not condition.witness.holds:
                continue
        taken = planner.plan(branch.value, frame, scope)
        if isinstance(witness, Quantity) and isinstance(taken, Opaque):
            raise UnplannedError  # It could be a bare 0, which a branch opens.
        return taken
    raise AssertionError("the witness took no branch")


def _by_element(
    planner: "Planner", branches: Sequence[tree.Branch], first: Condition, frame: Frame, scope: Scope, witness: Value
) -> Number:
    """Returns the vector that takes each element from its own branch. Its kind turns on which have any element."""
    if planner.is_masked or not isinstance(witness, Quantity):
        raise UnplannedError
    tape, shape = planner.tape, witness.shape
    left = np.ones(shape, bool)  # The elements that no branch has taken, in the witness and in each run.
    remaining = tape.constant(left)
    parts: list[tuple[Register, Number]] = []
    with planner.within(is_masked=True):
        for branch in branches:
            taken, took = remaining, left
            if branch.condition is not None:
                condition = first if branch is branches[0] else planner.condition(branch.condition, frame, scope)
                holds = arithmetic.widened(tape, condition.holds, condition.witness.shape, shape)
                taken, took = tape.compute(arithmetic.AND, remaining, holds), left & condition.witness.holds
            tape.guard(tape.compute(arithmetic.ANY, taken), took.any())
            if took.any():
                parts.append((taken, arithmetic.spread(tape, planner.number(branch.value, frame, scope), shape)))
            remaining = tape.compute(arithmetic.AND, remaining, tape.compute(arithmetic.NOT.on(shape), taken))
            left = left & ~took
            tape.guard(tape.compute(arithmetic.ANY, remaining), left.any())
            if not left.any():
                break

    def merged(registers: Sequence[Register]) -> Register:
        result = tape.constant(0.0)
        for (taken, _), register in zip(parts, registers, strict=True):
            result = tape.compute(arithmetic.both(np.where), taken, register, result)
        return result

    numbers = [number for _, number in parts]
    noise = merged([arithmetic.noise_of(tape, each) for each in numbers]) if any(n.noise for n in numbers) else None
    unsigned = None if witness.unsigned is None else merged([arithmetic.unsigned_of(tape, each) for each in numbers])
    return Number(as_quantity(witness), merged([each.magnitude for each in numbers]), noise, unsigned)
