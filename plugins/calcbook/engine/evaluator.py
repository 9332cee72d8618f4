"""Evaluates a syntax tree, noting each part's value in its frame, and gives errors their place in the source."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from typing import TypeVar, assert_never

import numpy as np
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, Span, plural
from calcbook.engine import arithmetic, claims, comparison, cycles, fields, vectors
from calcbook.engine.agreement import MismatchError
from calcbook.engine.budget import ELEMENTS_PER_STEP, PRODUCTS_PER_STEP, Budget, elements_in
from calcbook.engine.conversion import convert, describe
from calcbook.engine.domain import DomainError, finite, for_all, live_elements, only_for, refuse
from calcbook.engine.doubts import bases, counts, powers, review, turns
from calcbook.engine.frame import KEPT_TERMS, PI, Frame, named
from calcbook.engine.functions import builtin_of, callee_of
from calcbook.engine.functions.builtin import Builtin, Solver
from calcbook.engine.functions.lists import require_vector
from calcbook.engine.outside import Outside, read
from calcbook.engine.resolution import refuse_ambiguous_unit, unresolved
from calcbook.engine.sampling import Probe
from calcbook.engine.values import (
    Binding,
    Cells,
    Cycles,
    Fields,
    Marks,
    OwnFunction,
    Quantity,
    Routine,
    Text,
    Truth,
    Value,
    as_quantity,
    as_truth,
    measured,
    pick,
)
from calcbook.engine.watch import Watch
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.unit import NO_UNIT

_PRODUCTS = {"*": arithmetic.multiply, "/": arithmetic.divide, "@": arithmetic.matrix_multiply}
_SHARING = (tree.Name, tree.Group, tree.Field)  # Their values are held already.
_CONFIRMED_SAMPLES = 32  # Along a curve, a closed form is confirmed at one point in so many.
_Kind = TypeVar("_Kind")


class Evaluator:
    """Evaluates the expressions of one statement, within one budget of work.

    `in_row` is true while names stand for one row or step of many, in a schedule, a sweep or a loop.
    """

    def __init__(self, outside: Outside | None = None, budget: Budget | None = None, *, in_row: bool = False) -> None:
        self.in_row = in_row
        self.outside = outside
        self.budget = budget or Budget()
        self.warnings: dict[Span, CalcError] = {}
        self._steps = 0
        self._calls: list[Span] = []
        self._watch: Watch | None = None
        self._claims = 0
        self._is_wary = False
        self._seen: set[int] = set()  # The nodes whose doubts, which are raised once, have been weighed.

    def evaluate(self, node: Expr, frame: Frame) -> Value:
        try:
            value = self._value_of(node, frame)
            shape = value.shape
            self._spend(1 + math.prod(shape) // ELEMENTS_PER_STEP if shape else 1)
            if (shape or type(value) is Fields) and not isinstance(node, _SHARING):
                self.budget.hold(value)
            if node.claim is not None and isinstance(value, Quantity):
                self._confirm(node.claim, value, frame, node.span)
            if self._is_wary or review.may_be_doubted(value):
                self._is_wary = True
                value, doubts = review.reviewed(node, value, frame)
                self.doubt(doubts, node.span)
        except CalcError as fault:
            if fault.span is None:
                fault.span = node.span
                if isinstance(fault, MismatchError):
                    _label(fault, list(tree.children(node)), frame)
            raise
        frame.values[id(node)] = value
        return value

    def _value_of(self, node: Expr, frame: Frame) -> Value:
        match node:
            case tree.Name():
                return self._name(node, frame)
            case tree.Number():
                return self._number(node, frame)
            case tree.Product():
                return self._product(node, frame)
            case tree.Sum():
                return self._sum(node, frame)
            case tree.Power():
                return self._power(node, frame)
            case tree.Group():
                return self.evaluate(node.inner, frame)
            case tree.Call():
                return self._call(node, frame)
            case tree.Negate():
                return self._negate(node, frame)
            case tree.Compare():
                return self._compare(node, frame)
            case tree.Logic():
                return self._logic(node, frame)
            case tree.Not():
                return comparison.negated(self.truth(node.operand, frame))
            case tree.Piecewise():
                return self._piecewise(node, frame)
            case tree.Index():
                return self._index(node, frame)
            case tree.Field():
                return self._field(node, frame)
            case tree.Vector():
                return self._vector(node, frame)
            case tree.Range():
                return self._range(node, frame)
            case tree.Loop():
                return self._loop(node, frame)
            case tree.Drawing():
                return self._drawing(node, frame)
            case tree.String():
                return Text(node.text)
            case tree.Word() | tree.Slice() | tree.Branch():
                raise TypeError(f"{node!r} has no value of its own")
            case _:
                assert_never(node)

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > limits.STEPS:
            raise CalcError(f"this statement needs more work than the limit of {limits.STEPS:,} operations")
        self.budget.spend(steps)

    def _spend_on_matrix(self, matrix: Value, columns: tuple[int, ...]) -> None:
        """Multiplying or factorising a matrix takes far longer than its size tells."""
        self._spend(math.prod((*matrix.shape, *columns)) // PRODUCTS_PER_STEP)

    def start_afresh(self) -> None:
        """Gives the next curve of a plot a budget of its own."""
        self._steps = 0

    def quantity(self, node: Expr, frame: Frame) -> Quantity:
        value = self.evaluate(node, frame)
        return value if type(value) is Quantity else _at(node, as_quantity, value)

    def truth(self, node: Expr, frame: Frame) -> Truth:
        return _at(node, as_truth, self.evaluate(node, frame))

    def warn(self, span: Span, message: str, *hints: str) -> None:
        """Notes a warning, once for each place. One from within a function stands at the call."""
        span = self._calls[0] if self._calls else span
        if all(message != each.message for each in self.warnings.values()):
            self.warnings.setdefault(span, CalcError(message, *hints, span=span))

    def doubt(self, doubts: Iterable[CalcError], span: Span) -> None:
        """Warns of each doubt, at this span if it has none of its own."""
        for doubt in doubts:
            self.warn(doubt.span or span, doubt.message, *doubt.hints)

    def _is_first_time(self, node: Expr) -> bool:
        is_first = id(node) not in self._seen
        self._seen.add(id(node))
        return is_first

    def probe(self, formulas: Sequence[Expr], name: str, interval: Expr, frame: Frame) -> Probe:
        """The formulas as a function of one name."""
        if not isinstance(interval, tree.Range) or interval.step is not None:
            raise CalcError("an interval has two ends and no step", f"write `{name} = a .. b`", span=interval.span)

        def values(variable: Quantity) -> tuple[list[Quantity], Watch]:
            inner, outer = Frame({name: Binding(variable)}, frame), self._watch
            watch = Watch()
            self._watch, held = watch, self.budget.held
            try:
                with for_all():
                    return [self.quantity(each, inner) for each in formulas], watch
            finally:
                self._watch, self.budget.held = outer, held

        return Probe(name, self.quantity(interval.first, frame), self.quantity(interval.last, frame), values)

    def _confirm(self, claim: tree.Claim, value: Quantity, frame: Frame, span: Span) -> None:
        self._claims += 1
        if self._watch is None or self._claims % _CONFIRMED_SAMPLES == 0:
            claims.confirm(
                claim,
                value,
                frame,
                lambda formula, *rest: Evaluator(self.outside).probe([formula], *rest),
                lambda message, hint: self.warn(span, message, hint),
            )

    def _number(self, node: tree.Number, frame: Frame, sign: float = 1.0) -> Value:
        if node.words:
            refuse_ambiguous_unit(node, frame, frozenset(), None)
        value = measured(sign * float(node.digits), node.unit)
        finite(value.magnitude)
        if node.unit is NO_UNIT and "." in node.digits and (turn := cycles.of_number(value.magnitude)):
            return replace(value, cycles=turn)
        return value

    def _drawing(self, node: tree.Drawing, frame: Frame) -> Value:
        sizes = [
            float(part.whole or 0) + float(part.numerator or 0) / float(part.denominator or 1) for part in node.parts
        ]
        length = sum(size * part.unit.scale for size, part in zip(sizes, node.parts, strict=True))
        return measured(1.0, node.parts[0].unit).holding(length)

    def _name(self, node: tree.Name, frame: Frame) -> Value:
        binding = frame.find(node.name) or PI
        if binding.fault:
            raise DomainError(binding.fault)
        value = binding.value
        if node.name == "pi" and isinstance(value, Quantity):
            return replace(value, marks=Marks.PI, cycles=Cycles(pi=1))
        if type(value) is Quantity and cycles.is_period(node.name, value):
            return replace(value, cycles=cycles.PERIOD)
        return value

    def _negate(self, node: tree.Negate, frame: Frame) -> Value:
        if isinstance(node.operand, tree.Number) and node.operand.unit.offset:
            return self._number(node.operand, frame, sign=-1.0)  # The sign of -10 degC is its number's.
        return arithmetic.negate(self.quantity(node.operand, frame))

    def _sum(self, node: tree.Sum, frame: Frame) -> Value:
        return arithmetic.add([self.quantity(term, frame) for term in node.operands], node.operators)

    def _product(self, node: tree.Product, frame: Frame) -> Value:
        factors = list(powers.factors_of(node)) if self._is_first_time(node) else []
        raised = [each for each in factors if powers.raised_number(each) and self._is_first_time(each.node)]
        with for_all() if "@" in node.operators else nullcontext():
            product = self.quantity(node.operands[0], frame)
            numerators = [product]
            for operator, operand in zip(node.operators, node.operands[1:], strict=True):
                factor = self.quantity(operand, frame)
                if operator == "@":
                    self._spend_on_matrix(product, factor.shape[1:])
                if operator != "/":
                    numerators.append(factor)
                elif self._watch is not None:
                    self._watch.division(factor)
                try:
                    product = _PRODUCTS[operator](product, factor)
                except DomainError as fault:
                    fault.span = operand.span if operator == "/" else node.span
                    raise
        if self._watch is not None and "/" in node.operators:
            self._watch.quotient(numerators)
        for each in raised:
            self.doubt(powers.of_factor(each, factors, frame), node.span)
        if product.angle:
            self.doubt(turns.of_degrees(product, factors), node.span)
        return arithmetic.refuse_double_turn(product)

    def _power(self, node: tree.Power, frame: Frame) -> Value:
        base, exponent = self.quantity(node.base, frame), self.quantity(node.exponent, frame)
        result = arithmetic.power(base, exponent)
        if self._watch is not None:
            self._watch.power(node, base, exponent)
        return result

    def _compare(self, node: tree.Compare, frame: Frame) -> Value:
        sides = [self.evaluate(side, frame) for side in node.operands]
        truths = []
        for place, operator in enumerate(node.operators):
            try:
                truths.append(comparison.compare(sides[place], operator, sides[place + 1]))
            except MismatchError as fault:
                fault.places = (place, place + 1)
                raise
        if self._watch is not None:
            self._watch.comparison(sides, truths)
        return comparison.join(truths, "and")

    def _logic(self, node: tree.Logic, frame: Frame) -> Value:
        """Every part is evaluated, for the page; but once the outcome is decided, a part may have no value."""
        operator = node.operators[0]
        outcome = self.truth(node.operands[0], frame)
        for operand in node.operands[1:]:
            undecided = outcome.holds if operator == "and" else np.logical_not(outcome.holds)
            try:
                with only_for(undecided & live_elements(outcome.shape)) if outcome.shape else nullcontext():
                    outcome = comparison.join([outcome, self.truth(operand, frame)], operator)
            except DomainError:
                if np.any(undecided):
                    raise
        return outcome

    def _piecewise(self, node: tree.Piecewise, frame: Frame) -> Value:
        remaining: Cells = None  # The elements that no branch has taken, once a condition is a vector.
        parts: list[tuple[Cells, Value]] = []
        for branch in node.branches:
            with nullcontext() if remaining is None else only_for(remaining):
                holds: Cells = True if branch.condition is None else self.truth(branch.condition, frame).holds
            if remaining is None and not np.ndim(holds):
                if holds:
                    return _open_zero(self.evaluate(branch.value, frame))
                continue
            remaining = live_elements(holds.shape) if remaining is None else remaining
            if np.ndim(holds) and holds.shape != remaining.shape:
                raise CalcError("the conditions of these branches differ in length")
            if (taken := remaining & holds).any():
                with only_for(taken):
                    parts.append((taken, _open_zero(self.evaluate(branch.value, frame))))
            if not (remaining := remaining & ~taken).any():
                break
        with for_all():
            refuse(True if remaining is None else remaining, "no branch applies", "add a last branch with `otherwise`")
        return vectors.interleave(parts, remaining.shape)

    def _vector(self, node: tree.Vector, frame: Frame) -> Value:
        with for_all():
            listed = vectors.stack([self.evaluate(item, frame) for item in node.items])
            return listed if node.unit is NO_UNIT else vectors.with_unit(listed, node.unit)

    def _range(self, node: tree.Range, frame: Frame) -> Value:
        first, last = self.quantity(node.first, frame), self.quantity(node.last, frame)
        self.doubt(counts.of_range(node), node.span)
        return vectors.spanned(first, last, self.quantity(node.step, frame) if node.step else None)

    def _index(self, node: tree.Index, frame: Frame) -> Value:
        def subscript(index: Expr) -> vectors.Subscript:
            if not isinstance(index, tree.Slice):
                return self.evaluate(index, frame)
            first, last = (None if end is None else self.evaluate(end, frame) for end in (index.first, index.last))
            return first, last

        with for_all():
            return vectors.index(self.evaluate(node.target, frame), [subscript(index) for index in node.indexes])

    def _field(self, node: tree.Field, frame: Frame) -> Value:
        return fields.value_of(self.evaluate(node.target, frame), node.name)

    def _loop(self, node: tree.Loop, frame: Frame) -> Value:
        """Returns the value of a list that a loop makes, or of the built-in function around the loop."""
        builtin = builtin_of(node)
        if builtin is not None and builtin.solver is not None:
            return self._solve(builtin.solver, node, frame)
        if node.function and not (builtin and builtin.takes_terms):
            raise CalcError(f"`{node.function}` does not take `for`", "make a list first: `[... for i = 1 .. n]`")
        with for_all():
            terms = self._terms(node, frame)
            try:
                result = vectors.stack(terms) if builtin is None else self._gather(builtin, terms)
            except CalcError as fault:
                fault.span = node.span
                raise
            if builtin and builtin.gathers not in (None, "total") and not result.shape and self._is_first_time(node):
                self._doubt_steps(builtin, node, vectors.stack(terms), frame)
        return result

    def _solve(self, solver: Solver, node: tree.Loop, frame: Frame) -> Value:
        body = tree.ungrouped(node.body)
        if solver.seeks_zero and isinstance(body, tree.Compare) and body.operators == ("==",):
            body = tree.Sum(body.operands, ("-",), span=body.span)
        probe = self.probe([body], node.variable, node.over, frame)
        solved = solver.solve(probe)
        if self._watch is not None:
            self._watch.solver(probe.ends())
        return solved

    def _terms(self, node: tree.Loop, frame: Frame) -> list[Value]:
        """Returns the value of a loop's body at each step, and notes the frames of a short loop for its working."""
        over = self.evaluate(node.over, frame)
        require_vector("for", over)
        terms, frames = [], []
        for place in range(over.shape[0]):
            inner, held = Frame({node.variable: Binding(pick(over, place))}, frame), self.budget.held
            terms.append(self._term(node, inner))
            if not place and self._is_wary:
                self.doubt(review.of_indexed_loop(node, over, inner), node.span)
            if over.shape[0] <= KEPT_TERMS:
                frames.append(inner)
            else:  # Of this term's working, only its value is kept.
                self.budget.keep(held + elements_in(terms[-1]))
        frame.inner[id(node)] = frames
        return terms

    def _gather(self, builtin: Builtin, terms: list[Value]) -> Value:
        """Returns a function of a loop's terms. Terms that are vectors add up, or compete, element by element."""
        arguments = terms
        result: Value
        if builtin.gathers == "total":
            result = arithmetic.add([as_quantity(term) for term in terms], ["+"] * (len(terms) - 1))
        elif builtin.is_extreme:
            result = builtin([terms[0], *terms] if terms[0].shape else [vectors.stack(terms)])
        elif terms[0].shape:
            raise CalcError(f"the terms of `{builtin.name}` are single values")
        else:
            arguments = [vectors.stack(terms)]
            result = builtin(arguments)
        self._note_gauges(builtin, arguments, result)
        return result

    def _note_gauges(self, builtin: Builtin, arguments: Sequence[Value], result: Value) -> None:
        """Notes where a call of a built-in function breaks, if a formula is being sampled."""
        if self._watch is None or not isinstance(result, Quantity):
            return
        if numbers := [argument.magnitude for argument in arguments if isinstance(argument, Quantity)]:
            builtin.gauges(self._watch, numbers, result.magnitude)

    def _term(self, loop: tree.Loop, frame: Frame) -> Value:
        outer, self.in_row = self.in_row, True
        try:
            return self.evaluate(loop.body, frame)
        finally:
            self.in_row = outer

    def _doubt_steps(self, builtin: Builtin, loop: tree.Loop, terms: Value, frame: Frame) -> None:
        """Warns if an extreme or an average counts in whole steps along what looks like an interval."""
        trial = Evaluator()  # It runs no code, and its work and its warnings are not the statement's.
        self.doubt(counts.of_extreme(builtin, loop, terms, frame, trial.evaluate), loop.over.span)

    def _call(self, node: tree.Call, frame: Frame) -> Value:
        """Returns the value of a call of a built-in function, of one of the calc's own, or of one in Python."""
        match callee := callee_of(node.name, frame.find(node.name)):
            case Builtin():
                return self._call_builtin(callee, node, frame)
            case OwnFunction():
                inner = self.enter(callee, [self._argument(argument, frame) for argument in node.arguments])
                frame.inner[id(node)] = [inner]
                return self.apply(callee, inner, node.span)
            case Routine():
                return self._call_python(callee, node, frame)
            case None:
                raise CalcError(f"`{node.name}` is not a function", f"to multiply, write `{node.name} * (...)`")
            case _:
                assert_never(callee)

    def _call_python(self, routine: Routine, node: tree.Call, frame: Frame) -> Value:
        if self.outside is None:
            raise CalcError(f"the Python function `{node.name}` cannot run here")
        if self._watch is not None:
            self._watch.is_blind = True
        with for_all():
            return self.outside.call(routine, [self.evaluate(argument, frame) for argument in node.arguments])

    def _call_builtin(self, builtin: Builtin, node: tree.Call, frame: Frame) -> Value:
        if builtin.reads_file and self.outside:
            return read(self.outside, [self.evaluate(argument, frame) for argument in node.arguments])
        with nullcontext() if builtin.is_elementwise(len(node.arguments)) else for_all():
            values = [self.evaluate(argument, frame) for argument in node.arguments]
            if builtin.factorises and values and len(values[0].shape) == 2:
                self._spend_on_matrix(values[0], (min(values[0].shape),))
            result = builtin(values)
        self._note_gauges(builtin, values, result)
        if builtin.gathers and len(values) == 1:
            listed = tree.ungrouped(node.arguments[0])
            if self.in_row and not values[0].shape:
                self.doubt([counts.of_single_value(node.name)], node.span)
            elif builtin.gathers != "total" and isinstance(listed, tree.Loop) and self._is_first_time(node):
                self._doubt_steps(builtin, listed, values[0], frame)
        if builtin.doubts.takes_angle:
            self.doubt(turns.of_phase(node.name, as_quantity(values[0])), node.span)
        return result

    def _argument(self, node: Expr, frame: Frame) -> Binding:
        value = self.evaluate(node, frame)
        return named(node, frame) or Binding(value, typed=node if tree.is_literal(node) else None)

    def enter(self, function: OwnFunction, arguments: Sequence[Binding]) -> Frame:
        if len(arguments) != len(function.parameters):
            usage = f"it is defined as `{function.name}({', '.join(function.parameters)})`"
            raise CalcError(f"`{function.name}` cannot take {plural(len(arguments), 'argument')}", usage)
        names = {function.name: Binding(function, function.origin), **function.captured}
        return Frame(names | dict(zip(function.parameters, arguments, strict=True)))

    def apply(self, function: OwnFunction, frame: Frame, call: Span) -> Value:
        """The body may stand in another file, so its errors are reported at the call."""
        if len(self._calls) >= limits.CALL_DEPTH:
            raise CalcError(f"`{function.name}` calls itself past the limit of {limits.CALL_DEPTH} levels", span=call)
        self._calls.append(call)
        try:
            self.doubt(bases.of_call(function, frame.names), call)
            result = self.evaluate(function.body, frame)
            if function.unit is None:
                return result
            value = as_quantity(result)
            shown = convert(value, function.unit)
            self.doubt(review.of_showing(value, shown, function.unit, function.body), call)
            return shown
        except CalcError as fault:
            given = ", ".join(describe(frame.names[name].value) for name in function.parameters)
            if not any(hint.startswith(f"in `{function.name}(") for hint in fault.hints):
                fault.hints += (
                    f"in `{function.name}({given})`, defined at {function.origin.file}:{function.origin.line}",
                )
            fault.span, fault.labels = call, ()
            raise
        finally:
            self._calls.pop()


def value_if_any(node: Expr, names: Mapping[str, Binding], outside: Outside | None = None) -> Value | None:
    """Returns the value of a formula, or None if it has none among these names. Its warnings are dropped."""
    frame = Frame(names)
    try:
        return None if any(unresolved(node, frame, frozenset())) else Evaluator(outside).evaluate(node, frame)
    except CalcError:
        return None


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


def _open_zero(value: Value) -> Value:
    if isinstance(value, Quantity) and value.marks & Marks.ZERO:
        return replace(value, marks=Marks.ZERO | Marks.OPEN_ZERO)
    return value
