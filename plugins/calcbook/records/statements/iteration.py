"""Runs an iteration: its steps again and again, until its condition holds."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import describe, in_unit, settle
from calcbook.engine.evaluator import value_if_any
from calcbook.engine.frame import KEPT_TERMS
from calcbook.engine.shapes import pick
from calcbook.engine.values import Binding, Cellular, Quantity, Value
from calcbook.records import model
from calcbook.records.recording.outcomes import Outcome
from calcbook.records.recording.recorder import Recorder
from calcbook.records.recording.replay import FEWEST_ROUNDS, Rounds
from calcbook.records.sheet import BlockedError, Runner, Sheet
from calcbook.records.statements.condition import numbers_of, quoted
from calcbook.records.statements.repetition.carrying import Carrier, start_carrying
from calcbook.records.statements.repetition.doubts import warn_of_fixed_values
from calcbook.records.statements.repetition.gathering import gathered, make_a_list, present
from calcbook.records.statements.repetition.rounds import (
    has_failed,
    options_of_steps,
    pass_on,
    refits_units,
    refuse_misfits,
    take_over,
    used_in,
)
from calcbook.records.trial import Trial
from calcbook.records.working.columns import abridged_to, columns_of, part_of_column
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision, round_digits
from calcbook.units.unit import NO_UNIT

_LONGEST_TABLE, _FIRST_PASSES, _LAST_PASSES = 15, 5, 4
_MOST_RECORDED = 50  # Passes in the plan of a round that holds the iteration.
_Names: TypeAlias = Mapping[str, Binding]  # Those that one pass has left.
_EXTRA_DIGITS = 2  # In the table, where the last passes would else all read alike.


class _Pass(NamedTuple):
    sheet: Sheet
    given: tuple[model.Equation, ...]
    steps: tuple[model.Record, ...]
    until: model.Condition


def run_iteration(run: Runner, sheet: Sheet, statement: st.Iteration, options: Options) -> model.Iteration:
    refuse_misfits(statement, "an iteration")
    carrier = start_carrying(sheet, statement, options_of_steps(options))
    passes = _run_passes(run, sheet, statement, carrier, options.passes)
    count = len(passes.done)
    last = passes.in_full(count - 1).record
    steps = (*last.steps, last.until)
    warn_of_fixed_values(sheet, "iteration", passes.values_of, steps, columns={}, carried=carrier.first)
    # An earlier pass may have taken another branch, and so have used other values.
    used = used_in(each.record.steps for each in passes.ways())
    scopes = [each.names() for each in passes.done]
    take_over(sheet, last.sheet, options, lent=carrier.lent, deciding=[*used, *last.until.heading.uses.values()])
    return model.Iteration(
        heading=sheet.heading(statement, replace(options, show=carrier.options.show, label="")),
        starts=carrier.starts,
        passes=count,
        given=last.given,
        steps=steps,
        table=_table(sheet, statement, last, scopes, options.with_settings({"show": "all"})),
    )


def _run_passes(run: Runner, sheet: Sheet, statement: st.Iteration, carrier: Carrier, most: int) -> Rounds[_Pass]:
    """Runs passes until one meets the condition. Within a round that is recorded, each is a part of that plan."""
    outer = sheet.recorder if sheet.recorder and not sheet.recorder.is_spoilt else None

    def work(places: Sequence[int], carried: Mapping[str, Binding], recorder: Recorder | None) -> Outcome[_Pass]:
        (at,) = places
        if outer is not None:
            carried, recorder = passes.done[at - 1].like.names if at else carrier.first, outer
            outer.is_spoilt |= at > _MOST_RECORDED
        return _run_pass(run, sheet, statement, carrier, at + 1, carried, recorder)

    kept, refits = [*st.defined_by(statement), *carrier.lent], refits_units(statement, carrier.options)
    passes = Rounds(sheet, work, kept=kept, starts=carrier.first, refits=refits)
    for at in range(most):
        if passes.run((at,), may_record=outer is None and at >= FEWEST_ROUNDS).like.record.until.holds:
            return passes
    raise _unsettled(sheet, statement, passes)


def _run_pass(
    run: Runner,
    sheet: Sheet,
    statement: st.Iteration,
    carrier: Carrier,
    number: int,
    carried: Mapping[str, Binding],
    recorder: Recorder | None,
) -> Outcome[_Pass]:
    own, options = sheet.fork(), carrier.options
    own.trial = trial = Trial(is_provisional=True)
    own.recorder = recorder
    given = carrier.carry(own, carried)
    steps = tuple(run(own, step, options) for step in statement.steps)
    condition = st.Branch(statement.until, span=statement.until.span, item=statement.item)
    until = None if has_failed(own, steps) else run(own, condition, options)
    pass_on(sheet, own, f"in pass {number} of the iteration")
    is_last = not isinstance(until, model.Condition) or until.holds
    if is_last and trial.unmet and not (sheet.trial and sheet.trial.exclude(trial.unmet[0])):
        raise CalcError(f"pass {number}, the last, is outside the method's scope", trial.unmet[0].reason)
    if not isinstance(until, model.Condition):
        raise BlockedError
    carrier.refuse_other_kinds(own)
    own.recorder = None
    return Outcome(_Pass(own, given, steps, replace(until, role="until")), own.names)


def _unsettled(sheet: Sheet, statement: st.Iteration, passes: Rounds[_Pass]) -> CalcError:
    names, count = [start.name.name for start in statement.starts], len(passes.done)
    last_few = [
        f"pass {number}: " + ", ".join(f"{name} = {_in_full(own.value)}" for name in names if (own := each.named(name)))
        for number, each in list(enumerate(passes.done, 1))[-_LAST_PASSES:]
    ]
    return CalcError(
        f"this iteration has not settled after {'1 pass' if count == 1 else f'{count:,} passes'}",
        *last_few,
        f"it needs `{quoted(sheet, statement.until)}`{numbers_of(sheet, passes.in_full(count - 1).record.until)}",
        "if it is closing in, allow more with `| passes=1000`; if not, start nearer, or find the value with `root`",
    )


def _in_full(value: Value) -> str:
    if not isinstance(value, Quantity) or value.shape:
        return describe(value)
    value = settle(value)
    return f"{round_digits(in_unit(value), Precision(10))} {value.unit}".strip()


def _table(
    sheet: Sheet, statement: st.Iteration, last: _Pass, passes: Sequence[_Names], options: Options
) -> model.Table:
    """Returns the table of the passes, with each result that is printed or carried, and what `until` measures."""
    counts = tuple(str(count) for count in range(1, len(passes) + 1))
    columns = [model.Column(None, "Pass", NO_UNIT, counts)]
    fine = replace(options, precision=options.precision.sharper(_EXTRA_DIGITS), total=False, also=None)
    for header, cells, is_measure in _series(statement, last, passes):
        if make_a_list(values := present(cells)) and not values[0].shape:
            column = gathered("", cells, counts, None if is_measure else values[-1], options)
            columns += columns_of(
                header, column, statement, replace(fine, precision=Precision(2)) if is_measure else fine
            )
    listing = replace(statement, description=f"{statement.description}: passes" if statement.description else "Passes")
    table = model.Table(sheet.heading(listing, options, "table"), tuple(columns), marked=len(passes) - 1)
    if len(passes) <= _LONGEST_TABLE:
        return table
    kept = [*range(_FIRST_PASSES), *range(len(passes) - _LAST_PASSES, len(passes))]
    return abridged_to(replace(table, columns=tuple(part_of_column(each, kept) for each in columns)), kept, len(passes))


def _series(
    statement: st.Iteration, last: _Pass, passes: Sequence[_Names]
) -> Iterator[tuple[Expr, list[Binding | None], bool]]:
    """Yields each column's header and cells, and whether it is the measure. A short vector has one for each element."""
    carried = [start.name.name for start in statement.starts]
    results = (result for result in model.results_in(last.steps) if isinstance(result, model.Equation))
    printed = [result.name for result in results if result.heading.anchor and not result.is_input]
    for name in dict.fromkeys([*printed, *carried]):
        cells = [each.get(name) for each in passes]
        yield tree.Name(name), cells, False
        shapes = {value.shape for value in present(cells)}
        if name in carried and len(shapes) == 1 and len(shape := shapes.pop()) == 1 and shape[0] <= KEPT_TERMS:
            for at in range(shape[0]):
                elements = [Binding(pick(cell.value, at)) if cell and not cell.fault else None for cell in cells]
                yield tree.Index(tree.Name(name), (tree.Number(str(at + 1)),)), elements, False
    until = last.until.working.symbolic if last.until.working else None
    if isinstance(until, tree.Compare) and not isinstance(side := until.operands[0], tree.Name | tree.Literal):
        measures = (value_if_any(side, each) for each in passes)
        yield side, [Binding(value) if isinstance(value, Cellular) else None for value in measures], True
