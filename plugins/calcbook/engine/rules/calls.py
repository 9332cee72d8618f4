"""Evaluates calls: of built-in functions, of the calc's own, and of those in Python."""

import math
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING, assert_never

from calcbook import limits
from calcbook.diagnostics import CalcError, Span, plural
from calcbook.engine import empirical, places
from calcbook.engine.call_cache import identity_in_print
from calcbook.engine.conversion import convert, describe
from calcbook.engine.domain import for_all
from calcbook.engine.doubts import bases, counts, review, turns
from calcbook.engine.frame import Frame, with_typed_digits
from calcbook.engine.functions import callee_of
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.functions.conditions import refuse_search_by_vector
from calcbook.engine.kinds import as_quantity
from calcbook.engine.outside import read
from calcbook.engine.rules.empirical import evaluate_empirical
from calcbook.engine.values import Binding, Fields, OwnFunction, Quantity, Routine, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator


def evaluate_call(evaluator: "Evaluator", node: tree.Call, frame: Frame) -> Value:
    """Returns the value of a call of a built-in function, of one of the calc's own, or of one in Python."""
    match callee := callee_of(node.name, frame.find(node.name)):
        case Builtin():
            return _call_builtin(evaluator, callee, node, frame)
        case OwnFunction() | Routine() if frame.empirical_units():
            raise empirical.own_call_error(node)
        case OwnFunction():
            return _call_own(evaluator, callee, node, frame)
        case Routine():
            return _call_python(evaluator, callee, node, frame)
        case None:
            raise CalcError(f"`{node.name}` is not a function", f"to multiply, write `{node.name} * (...)`")
        case _:
            assert_never(callee)


def _call_own(evaluator: "Evaluator", function: OwnFunction, node: tree.Call, frame: Frame) -> Value:
    arguments = [_argument(evaluator, argument, frame) for argument in node.arguments]
    work = partial(_apply, evaluator, function, _enter(function, arguments), node.span)
    if evaluator.watch is None:
        call = function, *map(identity_in_print, arguments)
        result, inner = evaluator.cached(call, function.body, [function, *(each.value for each in arguments)], work)
    else:  # Each call shows its gauges. A plan for the samples lists its steps once.
        result, inner = work()
    frame.inner[id(node)] = [inner]
    return result


def _call_python(evaluator: "Evaluator", routine: Routine, node: tree.Call, frame: Frame) -> Value:
    if evaluator.outside is None:
        raise CalcError(f"the Python function `{node.name}` cannot run here")
    if evaluator.watch is not None:
        evaluator.watch.is_blind = True
    with for_all():
        return evaluator.outside.call(routine, [evaluator.evaluate(argument, frame) for argument in node.arguments])


def _call_builtin(evaluator: "Evaluator", builtin: Builtin, node: tree.Call, frame: Frame) -> Value:
    if builtin.reads_file and evaluator.outside:
        return read(evaluator.outside, [evaluator.evaluate(argument, frame) for argument in node.arguments])
    with nullcontext() if builtin.is_elementwise(len(node.arguments)) else for_all():
        values = [evaluator.evaluate(argument, frame) for argument in node.arguments]
        for argument, value in zip(node.arguments, values, strict=True):
            if value.shape and isinstance(argument, tree.Name | tree.Field):  # Any other was counted as it was made.
                evaluator.spend_on(value)
        if builtin.factorises and values and len(values[0].shape) == 2:
            evaluator.spend_on_matrix(values[0], (min(values[0].shape),))
        result = builtin(values)
    note_gauges(evaluator, builtin, values, result)
    if builtin.gathers and len(values) == 1:
        listed = tree.ungrouped(node.arguments[0])
        if evaluator.in_row and not values[0].shape:
            evaluator.doubt([counts.of_single_value(node.name)], node.span)
        elif builtin.could_sample and isinstance(listed, tree.Loop) and evaluator.is_first_time(node):
            doubt_steps(evaluator, builtin, listed, values[0], frame)
    if builtin.finds_place:
        result = places.found_in(as_quantity(result), node.arguments[0], frame)
    if builtin.joins_conditions:
        refuse_search_by_vector(builtin.gathers, node.arguments[0], frame)
    if builtin.doubts.takes_angle:
        evaluator.doubt(turns.of_phase(node.name, as_quantity(values[0])), node.span)
    return result


def note_gauges(evaluator: "Evaluator", builtin: Builtin, arguments: Sequence[Value], result: Value) -> None:
    """Notes where a call of a built-in function breaks, if a formula is being sampled."""
    if evaluator.watch is None or not isinstance(result, Quantity | Fields):
        return
    arguments = builtin.gauged_by(arguments) if builtin.gauged_by else arguments
    if numbers := [argument.magnitude for argument in arguments if isinstance(argument, Quantity)]:
        builtin.gauges(evaluator.watch, numbers, result.magnitude if isinstance(result, Quantity) else math.nan)


def doubt_steps(evaluator: "Evaluator", builtin: Builtin, loop: tree.Loop, terms: Value, frame: Frame) -> None:
    """Warns if an extreme or an average counts in whole steps along what looks like an interval."""
    evaluator.doubt(counts.of_extreme(builtin, loop, terms, frame, evaluator.trial().evaluate), loop.over.span)


def _argument(evaluator: "Evaluator", node: Expr, frame: Frame) -> Binding:
    return with_typed_digits(evaluator.evaluate(node, frame), node, frame)


def _enter(function: OwnFunction, arguments: Sequence[Binding]) -> Frame:
    """Returns the frame in which a function's body is evaluated."""
    if len(arguments) != len(function.parameters):
        usage = f"it is defined as `{function.name}({', '.join(function.parameters)})`"
        raise CalcError(f"`{function.name}` cannot take {plural(len(arguments), 'argument')}", usage)
    names = {function.name: Binding(function, function.origin), **function.captured}
    return Frame(names | dict(zip(function.parameters, arguments, strict=True)))


def _apply(evaluator: "Evaluator", function: OwnFunction, frame: Frame, call: Span) -> tuple[Value, Frame]:
    """Returns the value of a function's body, and the frame of its working.

    The body may stand in another file, so its errors are reported at the call.
    """
    if len(evaluator.calls) >= limits.CALL_DEPTH:
        raise CalcError(f"`{function.name}` calls itself past the limit of {limits.CALL_DEPTH} levels", span=call)
    evaluator.calls.append(call)
    try:
        evaluator.doubt(bases.of_call(function, frame.names), call)
        if function.empirical:
            evaluator.doubt(empirical.doubts_of_call(function, frame.names), call)
            result, worked = evaluate_empirical(
                evaluator, function.body, frame.names, function.empirical, function.unit
            )
        else:
            result, worked = evaluator.evaluate(function.body, frame), frame
        if function.unit is None:
            return result, worked
        value = as_quantity(result)
        shown = convert(value, function.unit)
        evaluator.doubt(review.of_showing(value, shown, function.unit, function.body), call)
        return shown, worked
    except CalcError as fault:
        given = ", ".join(describe(frame.names[name].value) for name in function.parameters)
        if not any(hint.startswith(f"in `{function.name}(") for hint in fault.hints):
            fault.hints += (f"in `{function.name}({given})`, defined at {function.origin.file}:{function.origin.line}",)
        fault.span, fault.labels = call, ()
        raise
    finally:
        evaluator.calls.pop()
