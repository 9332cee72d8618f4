"""Makes the steps of a plan from the frames in which a formula was checked."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, assert_never

from msgspec.structs import replace

from calcbook.diagnostics import Span
from calcbook.engine.budget import ELEMENTS_PER_STEP, QUICK_SHARE
from calcbook.engine.domain import DomainError
from calcbook.engine.doubts import temperatures
from calcbook.engine.frame import Frame
from calcbook.engine.quick import branches, calls, lists, loops, operators
from calcbook.engine.quick.handover import handed_over
from calcbook.engine.quick.tape import CONTEXT, Kernel, Register, Tape, UnplannedError
from calcbook.engine.quick.tracked import (
    Condition,
    Constant,
    Number,
    Scope,
    Tracked,
    as_condition,
    as_number,
    fits_registers,
)
from calcbook.engine.values import Quantity, Value
from calcbook.engine.watch import Watch
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

if TYPE_CHECKING:
    from collections.abc import Callable

    from calcbook.engine.evaluator import Evaluator

_MOST_NODES = 20_000
_LEAVES = (tree.Name, tree.Number, tree.Drawing, tree.String)
# Within a branch of a piecewise vector, these may have a value in the branch's elements alone.
_BY_ELEMENT = (tree.Group, tree.Negate, tree.Power, tree.Not, tree.Call, tree.Piecewise, *tree.Chain.__args__)


class TooLongError(Exception):
    """A formula has so many parts, with those of its calls, that it is given no plan."""


class Planner:
    """Lists on a tape what an evaluator has just done.

    Attributes:
        is_afresh: Whether each run stands for a statement of its own, whose doubts are all weighed anew.
        is_watching: Whether the plan notes gauges.
        is_for_lanes: Whether most of its runs will be in lanes.
        is_masked: Whether the part at hand is for some elements of a vector only. The plan computes all of them.
        in_row: What the evaluator's attribute of that name was for the part at hand.
        calls: Likewise, less the calls that are under way around the whole formula.
        site: Where the part at hand comes in a run: the `ordinal` of its formula, and that of each part on the way
            down to it. Plans for the same inputs agree on that for as long as they have not strayed.
    """

    def __init__(
        self,
        tape: Tape,
        evaluator: "Evaluator",
        *,
        is_afresh: bool = False,
        is_for_lanes: bool = False,
        ordinal: int = 0,
    ) -> None:
        self.tape, self.evaluator, self.is_afresh = tape, evaluator, is_afresh
        self.is_watching = evaluator.watch is not None
        self.is_for_lanes = is_for_lanes and not self.is_watching
        self.is_masked = False
        self.in_row = evaluator.in_row
        self.calls: tuple[Span, ...] = ()
        self.site: tuple[int, ...] = (ordinal,)
        self._nodes = self._parts = 0

    def plan(self, node: Expr, frame: Frame, scope: Scope) -> Tracked:
        """Returns how a node's value is had in each run. It is by the checking evaluator if there is no other way."""
        self._nodes += 1
        if self._nodes > _MOST_NODES:
            raise TooLongError
        outer = self.site, self._parts + 1
        self.site, self._parts = (*self.site, self._parts), 0
        try:
            return self._planned(node, frame, scope)
        finally:
            self.site, self._parts = outer

    def _planned(self, node: Expr, frame: Frame, scope: Scope) -> Tracked:
        witness = frame.value_of(node)
        if witness is None:
            raise UnplannedError
        if self.is_masked and isinstance(node, tree.Name) and (binding := frame.find(node.name)) and binding.fault:
            raise UnplannedError  # It has gaps, which count only in the elements that the branch is for.
        varies = any(use.name in scope for use in tree.free_names(node))
        if not varies and not (self.is_masked and witness.shape and isinstance(node, _BY_ELEMENT)):
            return self._constant(node, frame, witness)
        mark = self.tape.mark()
        try:
            _refuse_doubts_of_size(node, frame)
            tracked = self._by_rule(node, frame, scope, witness)
            if isinstance(tracked, Number) and not (isinstance(witness, Quantity) and fits_registers(witness)):
                raise UnplannedError
        except (UnplannedError, DomainError):  # An element that its branch is not for may have no value.
            if self.is_masked:
                raise UnplannedError from None
            self.tape.rewind(mark)
            return handed_over(self, node, frame, scope)
        if not isinstance(node, tree.Name | tree.Group):
            self._count(witness)
        return replace(tracked, witness=witness)

    def number(self, node: Expr, frame: Frame, scope: Scope) -> Number:
        return as_number(self.tape, self.plan(node, frame, scope))

    def condition(self, node: Expr, frame: Frame, scope: Scope) -> Condition:
        return as_condition(self.tape, self.plan(node, frame, scope))

    def note(self, gauge: "Callable[..., None]", *operands: Register) -> None:
        """Lists a call of one of the watch's methods, if there is a watch."""
        if self.is_watching:
            self.tape.do(Kernel(gauge), CONTEXT, *operands)

    @contextmanager
    def within(self, *, is_masked: bool = False, in_row: bool = False, call: Span | None = None) -> Iterator[None]:
        outer = self.is_masked, self.in_row, self.calls
        self.is_masked, self.in_row = self.is_masked or is_masked, self.in_row or in_row
        self.calls += (call,) if call else ()
        try:
            yield
        finally:
            self.is_masked, self.in_row, self.calls = outer

    def _by_rule(self, node: Expr, frame: Frame, scope: Scope, witness: Value) -> Tracked:
        match node:
            case tree.Name():
                return scope[node.name]
            case tree.Group():
                return self.plan(node.inner, frame, scope)
            case tree.Product():
                return operators.plan_product(self, node, frame, scope)
            case tree.Sum():
                return operators.plan_sum(self, node, frame, scope, witness)
            case tree.Power():
                return operators.plan_power(self, node, frame, scope, witness)
            case tree.Negate():
                return operators.plan_negation(self, node, frame, scope)
            case tree.Compare():
                return operators.plan_comparison(self, node, frame, scope, witness)
            case tree.Logic():
                return branches.plan_logic(self, node, frame, scope, witness)
            case tree.Not():
                return branches.plan_not(self, node, frame, scope)
            case tree.Piecewise():
                return branches.plan_piecewise(self, node, frame, scope, witness)
            case tree.Call():
                return calls.plan_call(self, node, frame, scope, witness)
            case tree.Index():
                return lists.plan_index(self, node, frame, scope, witness)
            case tree.Field():
                return lists.plan_field(self, node, frame, scope, witness)
            case tree.Vector():
                return lists.plan_vector(self, node, frame, scope, witness)
            case tree.Loop():
                return loops.plan_loop(self, node, frame, scope, witness)
            case tree.Range() | tree.Box():
                raise UnplannedError
            case tree.Number() | tree.Drawing() | tree.String() | tree.Word() | tree.Slice() | tree.Branch():
                raise TypeError(f"{node!r} has no value that varies")
            case _:
                assert_never(node)

    def _constant(self, node: Expr, frame: Frame, witness: Value) -> Constant:
        """Returns a part that does not vary. Its gauges are noted all the same, so that every sample has as many."""
        if self.is_watching and not isinstance(node, _LEAVES):
            with self.evaluator.resuming(self.calls, self.in_row, watch := Watch()):
                self.evaluator.evaluate(node, Frame({}, frame))
            if not watch.is_empty:
                self.note(Watch.take, self.tape.constant(watch))
        return Constant(witness)

    def _count(self, witness: Value) -> None:
        elements = math.prod(witness.shape)
        self.tape.operations += 1 + elements // ELEMENTS_PER_STEP if witness.shape else QUICK_SHARE
        self.tape.elements += elements
        self.tape.widest = max(self.tape.widest, elements)


def _refuse_doubts_of_size(node: Expr, frame: Frame) -> None:
    """Leaves to the checking evaluator a part that it may doubt or refuse for some sizes and not for others."""
    parts = tree.children(node)
    parts = tuple(part.value if isinstance(part, tree.Branch) else part for part in parts)
    operands = [value for part in parts if isinstance(value := frame.value_of(part), Quantity)]
    if node.claim is not None or temperatures.may_meet(operands):
        raise UnplannedError
