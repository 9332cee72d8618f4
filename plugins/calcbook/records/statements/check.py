"""Runs checks."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.conversion import convert, settle
from calcbook.engine.doubts import review, signs
from calcbook.engine.evaluator import Evaluator
from calcbook.engine.frame import Frame
from calcbook.engine.kinds import as_truth
from calcbook.engine.values import Quantity, Truth
from calcbook.records import model
from calcbook.records.sheet import Computed, Sheet
from calcbook.records.working.model import Working
from calcbook.records.working.relations import evaluated
from calcbook.records.working.second_units import in_second_unit
from calcbook.records.working.substitution import working
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.unit import Unit

_MOST_LISTED = 12


def severity(outcome: model.Verdict) -> tuple[bool, float, float]:
    """Orders verdicts from best to worst. Any failure is worse than any pass; one with no finite ratio is worst."""
    if outcome.utilisation is not None:
        # Against a limit of zero every pass uses none of it, and the nearest is the worst.
        return not outcome.passed, outcome.utilisation, 0.0 if outcome.utilisation else outcome.excess or 0.0
    if outcome.excess is None:
        return not outcome.passed, -1.0, -math.inf
    return not outcome.passed, math.inf if outcome.excess > 0 and not outcome.passed else -1.0, outcome.excess


def run_check(sheet: Sheet, statement: st.Statement, condition: Expr, options: Options) -> model.Check:
    """Judges a condition. Any statement that checks something does so through this."""
    computed = sheet.compute(condition)
    _, frame, node = computed
    is_bounded = partial(sheet.lower_limits.covers, statement)
    truth = as_truth(computed.value)
    verdicts, worst = _judged(sheet.evaluator, truth, node, frame, is_bounded)
    if sheet.recorder:
        sheet.recorder.check(sheet, verdicts[worst], condition, computed, partial(_worst_verdict, node, is_bounded))
    element = np.unravel_index(worst, truth.shape) if truth.shape else None
    labels = tuple(", ".join(str(index + 1) for index in place) for place in np.ndindex(truth.shape) if place)
    if not sheet.in_schedule:
        refuse_unknown_labels(options.failing, labels, "element")
    result = sides_of(sheet, statement, computed, options, element)
    also = None
    if options.also is not None:
        second = partial(_second, statement, replace(options, fit_units=False))
        also = evaluated(node, frame, options.precision, second, element, fitting=options)
    if options.show == "none" and (not verdicts[worst].passed or options.expect == "fail" or sheet.in_schedule):
        options = replace(options, show="result")  # An NG is never hidden, nor the lack of one that was expected.
    return model.Check(
        heading=sheet.heading(statement, options, "check"),
        working=working(condition, computed, result, options.precision, options),
        verdict=verdicts[worst],
        elements=tuple(verdicts) if truth.shape else (),
        governing=labels[worst] if labels else "",
        also=None if also == result else also,
        labels=labels,
    )


def _judged(
    evaluator: Evaluator, truth: Truth, node: Expr, frame: Frame, is_bounded: Callable[[Expr], bool]
) -> tuple[list[model.Verdict], int]:
    """Returns the verdict on each element of a condition, and the place of the worst. It raises their doubts."""
    if np.size(truth.holds) > limits.CHECKED_ELEMENTS:
        hint = "check the worst one, with `max` or `min`"
        raise CalcError(f"this check has more elements than the limit of {limits.CHECKED_ELEMENTS:,}", hint)
    evaluator.doubt(signs.of_check(node, frame, is_bounded), node.span)
    parts = (np.broadcast_to(each, truth.shape).ravel() for each in (truth.holds, truth.utilisation, truth.excess))
    verdicts = [model.Verdict.of(*each) for each in zip(*parts, strict=True)]
    return verdicts, max(range(len(verdicts)), key=lambda place: severity(verdicts[place]))


def _worst_verdict(node: Expr, is_bounded: Callable[[Expr], bool], evaluator: Evaluator, frame: Frame) -> model.Verdict:
    verdicts, worst = _judged(evaluator, evaluator.truth(node, frame), node, frame, is_bounded)
    return verdicts[worst]


def sides_of(sheet: Sheet, statement: st.Statement, computed: Computed, options: Options, element: Any = None) -> Expr:
    """Returns a condition with its sides as numbers, in the unit that the statement asks for."""
    _, frame, node = computed
    fitted: list[Quantity] = []

    def show(side: Quantity) -> Quantity:
        if statement.unit is None or statement.unit.dimension != side.dimension:
            return settle(side, options.units, options.preferred)
        fitted.append(side)
        shown = convert(side, statement.unit)
        sheet.evaluator.doubt(review.of_showing(side, shown, statement.unit, None), node.span)
        if sheet.recorder:
            sheet.recorder.shown_again(side, shown, statement.unit)
        return shown

    result = evaluated(node, frame, options.precision, show, element, fitting=options)
    if statement.unit is not None and not fitted:
        raise CalcError(f"no side of this check can be shown in {statement.unit}")
    return result


def run_fail(sheet: Sheet, statement: st.Fail, options: Options) -> model.Check:
    """Returns a check that is NG, and worse than any that has a utilisation."""
    if not sheet.in_schedule:
        refuse_unknown_labels(options.failing, (), "element")
    reason, described = (
        tree.Word(statement.reason),
        replace(statement, description=statement.description or statement.reason),
    )
    verdict = model.Verdict(passed=False, utilisation=None, excess=math.inf)
    if sheet.recorder:
        sheet.recorder.fixed_verdict(verdict)
    return model.Check(sheet.heading(described, replace(options, show="result"), "check"), Working.of(reason), verdict)


def refuse_unknown_labels(wanted: Iterable[str], labels: Sequence[str], noun: str) -> None:
    for label in wanted:
        if label not in labels:
            listed = [*labels[:_MOST_LISTED], "…"] if len(labels) > _MOST_LISTED else labels
            listing = f"they are {', '.join(listed)}" if labels else ""
            raise CalcError(f"there is no {noun} `{label}` here", suggest(label, labels) or listing)


def _second(statement: st.Statement, options: Options, side: Quantity) -> Quantity:
    settled = settle(side)
    if isinstance(options.also, Unit) and options.also is settled.unit:
        return convert(settled, options.also)  # It is asked for, so it is not fitted to its size.
    return in_second_unit(settled, statement, options) or settled
