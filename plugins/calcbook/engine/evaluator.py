"""Evaluates a syntax tree, noting each part's value in its frame, and gives errors their place in the source."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeVar, assert_never, cast

from calcbook import limits
from calcbook.diagnostics import CalcError, Span
from calcbook.engine import claims, comparison
from calcbook.engine.agreement import MismatchError
from calcbook.engine.budget import ELEMENTS_PER_STEP, PRODUCTS_PER_STEP, Budget
from calcbook.engine.call_cache import LEAST_WORK, MOST_ELEMENTS, CallCache, Known, is_doubted_once
from calcbook.engine.conversion import describe
from calcbook.engine.domain import is_masked
from calcbook.engine.doubts import review
from calcbook.engine.frame import Frame
from calcbook.engine.kinds import as_quantity, as_truth
from calcbook.engine.outside import Outside
from calcbook.engine.quick.repeated import Formulas, Repeated, formulas_in
from calcbook.engine.reach import calls_python
from calcbook.engine.resolution import unresolved
from calcbook.engine.rules import boxes, branches, calls, leaves, lists, loops, operators
from calcbook.engine.sampling import Probe, Sampler
from calcbook.engine.values import Binding, Fields, Quantity, Text, Truth, Value
from calcbook.engine.watch import Watch
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

_SHARING = (tree.Name, tree.Group, tree.Field)  # Their values are held already.
_CONFIRMED_SAMPLES = 32  # Along a curve, a closed form is confirmed at one point in so many.
_Kind = TypeVar("_Kind")


class Evaluator:
    """Evaluates the expressions of one statement, within one budget of work.

    Attributes:
        in_row: Whether names stand for one row or step of many, in a schedule, a sweep or a loop.
        calls: Where each call of the calc's own functions stands that is under way, the outermost first.
        watch: What notes the gauges of a formula while that is sampled for an integral, a root or a plot.
        is_wary: Whether a value has turned up that could be doubted, so that each step since is reviewed.
    """

    def __init__(
        self,
        outside: Outside | None = None,
        budget: Budget | None = None,
        call_cache: CallCache | None = None,
        *,
        in_row: bool = False,
    ) -> None:
        self.in_row = in_row
        self.outside = outside
        self.budget = budget or Budget()
        self.call_cache = call_cache or CallCache()
        self.warnings: dict[Span, CalcError] = {}
        self._steps = 0.0
        self._most_steps = limits.STEPS
        self.calls: list[Span] = []
        self.watch: Watch | None = None
        self._claims = 0
        self._statement = object()  # What the call cache knows this one by.
        self.is_wary = False
        self._seen: set[int] = set()  # The nodes whose doubts, which are raised once, have been weighed.
        self._formulas: dict[Hashable, tuple[Expr, Formulas]] = {}  # By the node that repeats them, and over what.

    def evaluate(self, node: Expr, frame: Frame) -> Value:
        """Returns the value of a node, and notes it in the frame."""
        try:
            match node:
                case tree.Name():
                    value = leaves.evaluate_name(node, frame)
                case tree.Number():
                    value = leaves.evaluate_number(node, frame)
                case tree.Product():
                    value = operators.evaluate_product(self, node, frame)
                case tree.Sum():
                    value = operators.evaluate_sum(self, node, frame)
                case tree.Power():
                    value = operators.evaluate_power(self, node, frame)
                case tree.Group():
                    value = self.evaluate(node.inner, frame)
                case tree.Call():
                    value = calls.evaluate_call(self, node, frame)
                case tree.Negate():
                    value = operators.evaluate_negation(self, node, frame)
                case tree.Compare():
                    value = operators.evaluate_comparison(self, node, frame)
                case tree.Logic():
                    value = branches.evaluate_logic(self, node, frame)
                case tree.Not():
                    value = comparison.negated(self.truth(node.operand, frame))
                case tree.Piecewise():
                    value = branches.evaluate_piecewise(self, node, frame)
                case tree.Index():
                    value = lists.evaluate_index(self, node, frame)
                case tree.Field():
                    value = lists.evaluate_field(self, node, frame)
                case tree.Vector():
                    value = lists.evaluate_vector(self, node, frame)
                case tree.Range():
                    value = lists.evaluate_range(self, node, frame)
                case tree.Loop():
                    value = loops.evaluate_loop(self, node, frame)
                case tree.Box():
                    value = boxes.evaluate_box(self, node, frame)
                case tree.Drawing():
                    value = leaves.evaluate_drawing(node, frame)
                case tree.String():
                    value = Text(node.text)
                case tree.Word() | tree.Slice() | tree.Branch():
                    raise TypeError(f"{node!r} has no value of its own")
                case _:
                    assert_never(node)
            value = self._checked(node, value, frame)
        except CalcError as fault:
            if fault.span is None:
                fault.span = node.span
                if isinstance(fault, MismatchError):
                    _label(fault, list(tree.children(node)), frame)
            raise
        frame.values[id(node)] = value
        return value

    def _checked(self, node: Expr, value: Value, frame: Frame) -> Value:
        """Returns a node's value once its work is counted, its claim confirmed and its doubts raised."""
        shape = value.shape
        if (shape or isinstance(value, Fields)) and not isinstance(node, _SHARING):
            self.spend_on(value)
            self.budget.hold(value)
        self.spend(1)
        if node.claim is not None and isinstance(value, Quantity):
            self._confirm(node.claim, value, frame, node.span)
        if self.is_wary or review.may_be_doubted(value):
            self.is_wary = True
            value, doubts = review.reviewed(node, value, frame)
            self.doubt(doubts, node.span)
        return value

    def spend(self, steps: float) -> None:
        self._steps += steps
        if self._steps > self._most_steps:
            raise CalcError(f"this statement needs more work than the limit of {self._most_steps:,} operations")
        self.budget.spend(steps)

    def foresee(self, steps: float) -> None:
        """Refuses at once what is sure to take at least so many more operations, if that is past the limit."""
        if self._steps + steps > self._most_steps or self.budget.steps + steps > limits.SHARED_STEPS:
            self.spend(steps)  # As spent, so that a solver cannot take the refusal for a fault of one sample.

    def spend_on(self, value: Value) -> None:
        """Counts the work of going through a value's elements."""
        self.spend(math.prod(value.shape) // ELEMENTS_PER_STEP)

    def spend_on_matrix(self, matrix: Value, columns: tuple[int, ...]) -> None:
        """Counts the work of multiplying or factorising a matrix, which takes far longer than its size tells."""
        self.spend(math.prod((*matrix.shape, *columns)) // PRODUCTS_PER_STEP)

    def trial(self) -> "Evaluator":
        """Returns an evaluator that runs no code, and whose work and warnings are not the statement's."""
        return Evaluator()

    def afresh(self, *, is_wary: bool) -> "Evaluator":
        """Returns an evaluator for another statement of the same block."""
        other = Evaluator(self.outside, self.budget, self.call_cache)
        other.is_wary = is_wary
        return other

    @contextmanager
    def resuming(self, calls: Sequence[Span], in_row: bool, watch: Watch | None) -> Iterator[None]:
        """Within it, these further calls are under way, and vectors are not counted as held afterwards."""
        depth, outer = len(self.calls), (self.in_row, self.watch, self.budget.held)
        self.calls += calls
        self.in_row, self.watch = in_row, watch
        try:
            yield
        finally:
            del self.calls[depth:]
            self.in_row, self.watch, self.budget.held = outer

    def repeated(
        self, owner: Expr, bodies: Sequence[Expr], variables: Sequence[str], frame: Frame, lanes: int = 0
    ) -> Repeated:
        """Returns formulas as a function of some names. Their plans are kept with the node that is their `owner`."""
        key = id(owner), *variables
        _, formulas = self._formulas.get(key, (owner, None))
        if formulas is None or not formulas.suit(frame):
            formulas = formulas_in(frame, bodies, variables, formulas)
            self._formulas[key] = owner, formulas
        return Repeated(self, formulas, frame, lanes)

    def cached(self, call: Hashable, formula: Expr, values: Sequence[Value | None], work: Callable[[], _Kind]) -> _Kind:
        """Returns what a call came to before, or else does its `work`: that of a formula, with these values.

        One that may have a warning is kept for this statement alone, so that each other gives that too.
        """
        if is_masked():
            return work()
        key = call, self.in_row, self.is_wary, len(self.calls)
        if (known := self.call_cache.recall(key)) is not None and known.statement in (None, self._statement):
            self.is_wary = known.is_wary
            return cast("_Kind", known.result)
        steps, held = self.budget.steps, self.budget.held
        result = work()
        is_worth_keeping = self.budget.steps - steps >= LEAST_WORK and self.budget.held - held <= MOST_ELEMENTS
        if is_worth_keeping and not calls_python(values):
            is_own = self.warnings or is_doubted_once(formula, values)
            self.call_cache.keep(key, Known(result, self.is_wary, self._statement if is_own else None))
        return result

    def start_afresh(self) -> None:
        """Gives the next curve of a plot a budget of its own."""
        self._steps = 0

    @contextmanager
    def searching(self) -> Iterator[None]:
        """Within it, work counts towards the limit for the search of a box, and not towards the statement's."""
        outer = self._steps, self._most_steps
        self._steps, self._most_steps = 0, limits.SYSTEM_STEPS
        try:
            yield
        finally:
            self._steps, self._most_steps = outer

    def quantity(self, node: Expr, frame: Frame) -> Quantity:
        """Evaluates a node that must be a number."""
        value = self.evaluate(node, frame)
        return _as_quantity_of(node, value)

    def truth(self, node: Expr, frame: Frame) -> Truth:
        """Evaluates a node that must be a comparison."""
        return _at(node, as_truth, self.evaluate(node, frame))

    def warn(self, span: Span, message: str, *hints: str) -> None:
        """Notes a warning, once for each place. One from within a function stands at the call."""
        span = self.calls[0] if self.calls else span
        if all(message != warning.message for warning in self.warnings.values()):
            self.warnings.setdefault(span, CalcError(message, *hints, span=span))

    def doubt(self, doubts: Iterable[CalcError], span: Span) -> None:
        """Warns of each doubt, at this span if it has none of its own."""
        for doubt in doubts:
            self.warn(doubt.span or span, doubt.message, *doubt.hints)

    def is_first_time(self, node: Expr) -> bool:
        """Whether this is asked of a node for the first time, so that its doubts are weighed once."""
        is_first = id(node) not in self._seen
        self._seen.add(id(node))
        return is_first

    def probe(
        self, formulas: Sequence[Expr], name: str, interval: Expr, frame: Frame, owner: Expr | None = None
    ) -> Probe:
        """Returns the formulas as a function of one name. Those that are probed again and again have an `owner`."""
        if not isinstance(interval, tree.Range) or interval.step is not None:
            raise CalcError("an interval has two ends and no step", f"write `{name} = a .. b`", span=interval.span)
        first, last = self.quantity(interval.first, frame), self.quantity(interval.last, frame)
        return Probe(name, first, last, self.sampler(owner or tree.Vector(tuple(formulas)), formulas, [name], frame))

    def sampler(self, owner: Expr, formulas: Sequence[Expr], names: Sequence[str], frame: Frame) -> Sampler:
        """Returns what gives the number of each formula for values of the names, and the gauges that they showed."""
        repeated = self.repeated(owner, formulas, names, frame)

        def sample(*variables: Quantity) -> tuple[list[Quantity], Watch]:
            values, watch = repeated.sample(*variables)
            return list(map(_as_quantity_of, formulas, values)), watch

        return sample

    def _confirm(self, claim: tree.Claim, value: Quantity, frame: Frame, span: Span) -> None:
        self._claims += 1
        if self.watch is None or self._claims % _CONFIRMED_SAMPLES == 0:
            claims.confirm(
                claim,
                value,
                frame,
                lambda formula, *rest: Evaluator(self.outside).probe([formula], *rest),
                lambda message, hint: self.warn(span, message, hint),
            )


def value_if_any(node: Expr, names: Mapping[str, Binding], outside: Outside | None = None) -> Value | None:
    """Returns the value of a formula, or None if it has none among these names. Its warnings are dropped."""
    frame = Frame(names)
    try:
        return None if any(unresolved(node, frame, frozenset())) else Evaluator(outside).evaluate(node, frame)
    except CalcError:
        return None


def _as_quantity_of(node: Expr, value: Value) -> Quantity:
    """Returns the value of a node that must be a number."""
    return value if isinstance(value, Quantity) else _at(node, as_quantity, value)


def _at(node: Expr, narrow: Callable[[Value], _Kind], value: Value) -> _Kind:
    try:
        return narrow(value)
    except CalcError as fault:
        fault.span = node.span
        raise


def _label(fault: MismatchError, operands: list[Expr], frame: Frame) -> None:
    """Marks the two operands that do not agree with their values."""
    pair = [(operands[place], frame.value_of(operands[place])) for place in fault.places if place < len(operands)]
    if len(pair) == 2 and all(value is not None for _, value in pair):
        fault.labels = tuple((operand.span, describe(value)) for operand, value in pair if value is not None)
        fault.span = pair[0][0].span.to(pair[1][0].span)
