"""Evaluates `for`: a list of terms, a function of those, or a solver."""

from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine import arithmetic, vectors
from calcbook.engine.budget import elements_in
from calcbook.engine.call_cache import identity_of
from calcbook.engine.domain import for_all
from calcbook.engine.doubts import counts, review
from calcbook.engine.foresight import foresee_loop, sure_operations
from calcbook.engine.frame import KEPT_TERMS, Frame
from calcbook.engine.functions import builtin_of
from calcbook.engine.functions.builtin import Builtin, Solver
from calcbook.engine.functions.conditions import deciding_element
from calcbook.engine.functions.lists import require_vector
from calcbook.engine.kinds import as_quantity, as_truth
from calcbook.engine.quick.repeated import Repeated
from calcbook.engine.quick.series import Column, Series
from calcbook.engine.reach import names_in
from calcbook.engine.rules import calls, extremes
from calcbook.engine.shapes import pick
from calcbook.engine.values import Binding, Quantity, Value
from calcbook.engine.watch import Watch
from calcbook.syntax import tree
from calcbook.units.unit import NO_UNIT

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator


def evaluate_loop(evaluator: "Evaluator", node: tree.Loop, frame: Frame) -> Value:
    """Returns the value of a list that a loop makes, or of the built-in function around the loop."""
    builtin = builtin_of(node)
    if builtin is not None and builtin.solver is not None:
        return _solve(evaluator, builtin.solver, node, frame)
    if extremes.sense_of(node):
        return extremes.evaluate_extreme(evaluator, node, frame).value
    if node.function and not (builtin and builtin.takes_terms):
        raise CalcError(f"`{node.function}` does not take `for`", "make a list first: `[... for i = 1 .. n]`")
    with for_all():
        terms = _terms(evaluator, node, frame)
        try:
            result = _gather(evaluator, builtin, terms)
        except CalcError as fault:
            fault.span = node.span
            raise
        if builtin and builtin.could_sample and not result.shape and evaluator.is_first_time(node):
            calls.doubt_steps(evaluator, builtin, node, _stacked(terms), frame)
    return result


def _solve(evaluator: "Evaluator", solver: Solver, node: tree.Loop, frame: Frame) -> Value:
    """Returns an integral or a root, which is worked out once for the same formula and values."""
    body = tree.ungrouped(node.body)
    if solver.seeks_zero and isinstance(body, tree.Compare) and body.operators == ("==",):
        body = tree.Sum(body.operands, ("-",), span=body.span)
    probe, watch = evaluator.probe([body], node.variable, node.over, frame, node), evaluator.watch

    def solution() -> tuple[Value, list[Watch]]:
        foresee_loop(evaluator, node, frame)
        return solver.solve(probe), [] if watch is None else probe.ends()

    values = [frame.value_named(name) for name in names_in(node)]
    call = node, *map(identity_of, values), frame.empirical_units(), watch is None
    solved, ends = evaluator.cached(call, node, values, solution)
    if watch is not None:
        watch.solver(ends)
    return solved


def _terms(evaluator: "Evaluator", node: tree.Loop, frame: Frame) -> list[Value] | Series:
    """Returns the value of a loop's body at each step, and notes the frames of a short loop for its working."""
    try:
        over = evaluator.evaluate(node.over, frame)
    except CalcError as fault:
        if fault.span == node.over.span:
            fault.hints = (*counts.search_hints(node), *fault.hints)
        raise
    require_vector("for", over)
    builtin = builtin_of(node)
    if builtin and builtin.finds_place:
        _require_count(node, over)
    outer, evaluator.in_row = evaluator.in_row, True
    try:
        if over.shape[0] > KEPT_TERMS:
            foresee_loop(evaluator, node, frame)
            repeated = evaluator.repeated(node, [node.body], [node.variable], frame, over.shape[0])
            if repeated.is_quick:
                frame.inner[id(node)] = []
                return _quick_terms(evaluator, node, repeated, over, frame)
        return _checked_terms(evaluator, node, over, frame)
    finally:
        evaluator.in_row = outer


def _checked_terms(evaluator: "Evaluator", node: tree.Loop, over: Value, frame: Frame) -> list[Value]:
    builtin, terms, frames = builtin_of(node), [], []
    for place in range(over.shape[0]):
        held = evaluator.budget.held
        inner = _term(evaluator, node, over, place, frame)
        terms.append(inner.values[id(node.body)])
        if builtin and builtin.joins_conditions:
            _note_if_deciding(builtin, node, frame, inner)
        if over.shape[0] <= KEPT_TERMS:
            frames.append(inner)
        else:  # Of this term's working, only its value is kept.
            evaluator.budget.keep(held + elements_in(terms[-1]))
        if not place:
            _doubt_rows(evaluator, node, over, inner)
            evaluator.foresee((over.shape[0] - 1) * sure_operations(node.body))
    frame.inner[id(node)] = frames
    return terms


def _quick_terms(
    evaluator: "Evaluator", node: tree.Loop, repeated: Repeated, over: Value, frame: Frame
) -> list[Value] | Series:
    builtin, budget = builtin_of(node), evaluator.budget
    held, first = budget.held, None
    if evaluator.is_wary or not repeated.has_plans:
        inner = repeated.witness(pick(over, 0))
        _doubt_rows(evaluator, node, over, inner)
        first = inner.values[id(node.body)]
        budget.keep(held + elements_in(first))
        if builtin is None and len(first.shape) == 1:
            vectors.refuse_too_many(over.shape[0] * first.shape[0])
    is_conditions = builtin is not None and builtin.joins_conditions
    if isinstance(over, Quantity) and evaluator.watch is None and not is_conditions:
        evaluator.foresee((over.shape[0] - 1) * repeated.sure_operations)
        return repeated.series([Column.down(over)], first)
    evaluator.foresee((over.shape[0] - 1) * (1 + repeated.sure_operations))
    terms = [] if first is None else [first]
    for place in range(len(terms), over.shape[0]):
        terms += repeated.at(pick(over, place))
        budget.keep(budget.held + elements_in(terms[-1]))
    if builtin and is_conditions and evaluator.watch is None:
        truths = [as_truth(term) for term in terms]
        if not any(truth.shape for truth in truths):
            (place,) = deciding_element(builtin.gathers, as_truth(vectors.stack(truths)))
            frame.deciding[id(node)] = _term(evaluator, node, over, place, frame)
    return terms


def _term(evaluator: "Evaluator", loop: tree.Loop, over: Value, place: int, frame: Frame) -> Frame:
    """Returns the frame in which one term has been checked."""
    inner = Frame({loop.variable: Binding(pick(over, place))}, frame)
    evaluator.evaluate(loop.body, inner)
    return inner


def _doubt_rows(evaluator: "Evaluator", loop: tree.Loop, over: Value, first: Frame) -> None:
    if evaluator.is_wary:
        evaluator.doubt(review.of_indexed_loop(loop, over, first), loop.span)


def _require_count(loop: tree.Loop, over: Value) -> None:
    """Refuses an `argmax` whose answer could be the place of a term or the value of its counter, where those differ."""
    is_plain = isinstance(over, Quantity) and over.unit in (None, NO_UNIT) and over.dimension == NO_UNIT.dimension
    if is_plain and np.array_equal(as_quantity(over).magnitude, np.arange(1, over.shape[0] + 1)):
        return
    name = loop.variable
    raise CalcError(
        f"`{loop.function}` has two readings where `{name}` does not count 1, 2, 3 and so on",
        f"for the place among the terms, list them: `{loop.function}([... for {name} = ...])`",
        f"for the value of `{name}`, name its values: `steps[{loop.function}([... for {name} = steps])]`",
        span=loop.over.span,
    )


def _note_if_deciding(builtin: Builtin, loop: tree.Loop, frame: Frame, latest: Frame) -> None:
    """Notes the frame of the latest term of an `all` or an `any`, if that decides it so far."""
    rivals = [frame.deciding.get(id(loop), latest), latest]
    terms = [as_truth(rival.values[id(loop.body)]) for rival in rivals]
    if not any(term.shape for term in terms):
        (place,) = deciding_element(builtin.gathers, as_truth(vectors.stack(terms)))
        frame.deciding[id(loop)] = rivals[place]


def _stacked(terms: list[Value] | Series) -> Value:
    return terms.stacked() if isinstance(terms, Series) else vectors.stack(terms)


def _gather(evaluator: "Evaluator", builtin: Builtin | None, terms: list[Value] | Series) -> Value:
    """Returns the list of a loop's terms, or a function of them.

    Terms that are vectors add up, multiply or compete element by element.
    """
    if builtin is None:
        return _stacked(terms)
    if isinstance(terms, Series):
        if builtin.gathers == "total":
            return terms.total()
        if terms.is_bare and builtin.gathers != "product":
            return builtin([terms.stacked()])
        terms = terms.values()
    arguments = terms
    result: Value
    if builtin.gathers == "total":
        result = arithmetic.sum_of(terms)
    elif builtin.gathers == "product":
        result = reduce(arithmetic.multiply, map(as_quantity, terms))
    elif builtin.is_extreme:
        result = builtin([terms[0], *terms] if terms[0].shape else [vectors.stack(terms)])
    elif terms[0].shape:
        raise CalcError(f"the terms of `{builtin.name}` are single values")
    else:
        arguments = [vectors.stack(terms)]
        result = builtin(arguments)
    calls.note_gauges(evaluator, builtin, arguments, result)
    return result
