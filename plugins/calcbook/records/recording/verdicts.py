"""Plans the verdict of a check."""

from calcbook.engine.frame import Frame
from calcbook.engine.quick import arithmetic
from calcbook.engine.quick.handover import Work, among_names, checked
from calcbook.engine.quick.planner import Planner
from calcbook.engine.quick.tape import Kernel, Register
from calcbook.engine.quick.tracked import Condition, Constant, Scope
from calcbook.engine.ratios import unsigned_of
from calcbook.engine.values import Truth
from calcbook.records import model
from calcbook.syntax.tree import Expr


def plan_verdict(
    planner: Planner, node: Expr, frame: Frame, scope: Scope, witness: model.Verdict, judge: Work
) -> Register:
    """Returns the register of a verdict. A check that might pass by its sign alone is left to `judge`, to doubt."""
    tape, mark = planner.tape, planner.tape.mark()
    truth = planner.plan(node, frame, scope)
    if isinstance(truth, Constant):
        return tape.constant(witness)
    if isinstance(truth, Condition) and truth.pairs is not None and not truth.witness.shape:
        sides = [each for pair in truth.pairs for each in (pair, pair[::-1])]
        if not any(
            _may_be_doubted(low.witness.magnitude, unsigned_of(low.witness), high.witness.magnitude)
            for low, high in sides
        ):
            for low, high in sides:
                size = arithmetic.unsigned_of(tape, low)
                tape.guard(tape.compute(Kernel(_may_be_doubted), low.magnitude, size, high.magnitude), False)
            return tape.do(Kernel(_verdict), truth.whole())
    tape.rewind(mark)
    return checked(planner, *among_names(node, frame, scope, judge), role="verdict")


def _may_be_doubted(demand: float, size: float, limit: float) -> bool:
    return size > demand and size > limit > 0


def _verdict(truth: Truth) -> model.Verdict:
    return model.Verdict.of(truth.holds, truth.utilisation, truth.excess)
