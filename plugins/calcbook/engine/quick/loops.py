"""Plans a loop within a formula that repeats: a short one term by term, and a long one as lanes within each lane."""

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from calcbook.engine.doubts import counts
from calcbook.engine.frame import Frame
from calcbook.engine.functions import builtin_of
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.kinds import as_quantity
from calcbook.engine.quick import arithmetic, calls, lists
from calcbook.engine.quick.gathering import OF_TERMS
from calcbook.engine.quick.handover import among_names, checking
from calcbook.engine.quick.series import BATCH, Column
from calcbook.engine.quick.tape import LANES, Kernel, UnplannedError
from calcbook.engine.quick.tracked import (
    Constant,
    Number,
    Parts,
    Scope,
    Tracked,
    as_number,
    from_parts,
    is_bare,
    parts_if_like,
    registers_of,
    signature_of,
)
from calcbook.engine.reach import names_in
from calcbook.engine.values import Cells, OwnFunction, Quantity, Value
from calcbook.syntax import tree

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator
    from calcbook.engine.quick.planner import Planner

_LONGEST_LIST = 200  # A longer one has lanes enough of its own.


def plan_loop(planner: "Planner", node: tree.Loop, frame: Frame, scope: Scope, witness: Value) -> Tracked:
    builtin = builtin_of(node)
    if not is_bare(witness) or (builtin and (builtin.gathers not in OF_TERMS or witness.shape)):
        raise UnplannedError
    if planner.is_afresh and builtin and builtin.could_sample and counts.may_step_over(node):
        raise UnplannedError
    # Term by term, each mix of branches among the terms takes a plan of its own, and each plan is tried on all lanes.
    may_nest = planner.is_for_lanes and not planner.is_masked and witness.unsigned is None
    frames = frame.inner[id(node)]
    if frames and not (may_nest and _has_branches(node.body, frames[0])):
        return _unrolled(planner, node, builtin, frames, planner.plan(node.over, frame, scope), scope, witness)
    if planner.is_watching or planner.is_afresh or planner.is_masked or math.prod(witness.shape) > _LONGEST_LIST:
        raise UnplannedError
    return _nested(planner, node, frame, scope, witness)


def _has_branches(node: tree.Expr, frame: Frame) -> bool:
    """Whether a formula has a piecewise value, or has called a function that has one."""
    parts = tree.walk(node)
    called = ((frame.find(part.name), frame.inner.get(id(part))) for part in parts if isinstance(part, tree.Call))
    bodies = (
        (own.value.body, inner[0]) for own, inner in called if own and inner and isinstance(own.value, OwnFunction)
    )
    return any(isinstance(part, tree.Piecewise) for part in parts) or any(_has_branches(*each) for each in bodies)


def _unrolled(
    planner: "Planner",
    node: tree.Loop,
    builtin: Builtin | None,
    frames: Sequence[Frame],
    over: Tracked,
    scope: Scope,
    witness: Quantity,
) -> Number:
    tape, terms = planner.tape, []
    if not isinstance(over, Constant) and planner.evaluator.is_wary:
        raise UnplannedError  # The doubts about the rows that it goes down turn on its steps.
    for place, frame in enumerate(frames):
        inner = {name: each for name, each in scope.items() if name != node.variable}
        if not isinstance(over, Constant):
            step = as_quantity(frame.names[node.variable].value)
            inner[node.variable] = lists.element(tape, as_number(tape, over), tape.constant(place), step)
        with planner.within(in_row=True):
            terms.append(planner.number(node.body, frame, inner))
    if builtin is None:
        return lists.stack(tape, terms, witness)
    if builtin.gathers == "total":
        return arithmetic.add(tape, terms, ["+"] * (len(terms) - 1), witness)
    if not builtin.is_extreme or witness.unsigned is not None or len({each.witness.fitted for each in terms}) > 1:
        raise UnplannedError
    result = arithmetic.extreme(tape, terms, witness, is_greatest=builtin.gathers == "greatest")
    calls.note_gauges(planner, builtin, terms, result)
    return result


def _nested(planner: "Planner", node: tree.Loop, frame: Frame, scope: Scope, witness: Quantity) -> Number:
    """Returns a long loop. Alone it is the checking evaluator's, which has its own plan for the terms."""
    tape, over = planner.tape, planner.number(node.over, frame, scope)
    outer = {name: scope[name] for name in names_in(node.body) if name in scope and name != node.variable}
    numbers = {name: as_number(tape, each) for name, each in outer.items()}
    if witness.unsigned is not None or (planner.evaluator.is_wary and not tape.is_constant(over.magnitude)):
        raise UnplannedError
    work = among_names(node, frame, scope, lambda evaluator, own: evaluator.evaluate(node, own))
    (alone, wholes), parts = checking(planner, *work), parts_if_like(witness)
    kinds = {name: number.witness for name, number in numbers.items()}
    count, calls_within, site = len(wholes), planner.calls, (planner.site, signature_of(witness))

    def in_lanes(mask: Cells, evaluator: "Evaluator", shared: "dict[Hashable, _Loops]", *operands: Cells) -> Parts:
        places, *given = operands[count - 3 :]
        own, *others = (given[at : at + 3] for at in range(0, len(given), 3))
        steps, pairs = Column.of(over.witness, own, len(mask)), zip(kinds.items(), others, strict=True)
        columns = {name: Column.of(kind, its, len(mask)) for (name, kind), its in pairs}
        loops = shared[site] = shared.get(site) or _Loops(witness)
        with evaluator.resuming(calls_within, in_row=True, watch=None):
            loops.work_out(
                evaluator, node, frame, steps, columns, np.flatnonzero(mask & ~loops.is_done[places]), places
            )
        mask &= loops.is_like[places]
        return loops.magnitudes[places], loops.noises[places], None

    operands = [part for number in (over, *numbers.values()) for part in registers_of(tape, number)]
    step = Kernel(lambda *given: parts(alone.single(*given[:count])), in_lanes)
    result = from_parts(tape, witness, tape.do(step, *wholes, LANES, *operands))
    tape.guard_finite(result.magnitude, witness.shape, is_single_sure=True)
    return result


class _Loops:
    """The value of one inner loop in each lane of a batch, and whether that `is_like` the witness in kind."""

    def __init__(self, witness: Quantity) -> None:
        self._witness = witness
        self.is_done, self.is_like = np.zeros((2, BATCH), bool)
        self.magnitudes, self.noises = np.zeros((2, BATCH, *witness.shape))

    def work_out(
        self,
        evaluator: "Evaluator",
        node: tree.Loop,
        frame: Frame,
        over: Column,
        columns: dict[str, Column],
        wanted: Cells,
        places: Cells,
    ) -> None:
        """Works out the loop in the `wanted` lanes of these columns, which have these `places` in the batch."""
        (length,), builtin = over.witness.shape, builtin_of(node)
        repeated = evaluator.repeated(node, [node.body], [node.variable, *columns], frame, len(wanted) * length)
        most = max(1, BATCH // length)
        for start in range(0, len(wanted), most):
            lanes = wanted[start : start + most]
            each_term, own = np.repeat(lanes, length), places[lanes]
            series = repeated.series([over.elements_of(lanes), *(each.part(each_term) for each in columns.values())])
            terms = series.magnitudes.reshape(-1, length), series.noises.reshape(-1, length)
            self.magnitudes[own], self.noises[own] = OF_TERMS[builtin.gathers](*terms) if builtin else terms
            self.is_done[own], self.is_like[own] = True, series.are_like(self._witness, builtin, length)
