"""Runs the steps of a schedule for each row."""

from collections.abc import Container, Mapping, Sequence

from msgspec import Struct

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.origins import Origin
from calcbook.engine.values import Binding, Fields, Quantity
from calcbook.records import model
from calcbook.records.recording.outcomes import Outcome
from calcbook.records.recording.recorder import Recorder
from calcbook.records.recording.replay import FEWEST_ROUNDS, IN_FULL_HINT, Rounds
from calcbook.records.sheet import BlockedError, Runner, Sheet
from calcbook.records.statements.repetition.carrying import Carrier
from calcbook.records.statements.repetition.ranking import key_of
from calcbook.records.statements.repetition.rounds import (
    compute_afterwards,
    give_cell,
    has_failed,
    pass_on,
    refits_units,
)
from calcbook.records.working.columns import refuse_large_table
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options


class Row(Struct, frozen=True):
    """A row that has run: the sheet as it left it, the cells that were `given` to it, and the records of its steps."""

    sheet: Sheet
    given: tuple[model.Equation, ...]
    steps: tuple[model.Record, ...]
    cells: tuple[Binding | None, ...]  # Of the columns that the schedule's own `table` asks for.
    key: Binding | None  # What `for least` or `for greatest` asks for.


class Plan(Struct, frozen=True):
    """What all the rows of a schedule share. `layout` is the `table` among its steps, which chooses the columns."""

    run: Runner
    sheet: Sheet
    above: Sheet  # As it stood before any row, since one may run again after the sheet has gone on.
    statement: st.Schedule
    options: Options  # Of its steps.
    table: Fields  # The columns in use.
    labels: list[str]
    origins: dict[str, Origin | None]  # Of the vectors that are its columns.
    carrier: Carrier
    layout: st.Table | None

    @property
    def steps(self) -> list[st.Statement]:
        return [step for step in self.statement.steps if step is not self.layout]


def run_rows(plan: Plan) -> Rounds[Row]:
    """Runs every row, in order."""
    count = len(plan.labels)
    is_long = count >= FEWEST_ROUNDS

    def work(places: Sequence[int], carried: Mapping[str, Binding], recorder: Recorder | None) -> Outcome[Row]:
        (at,) = places
        return run_row(plan, at, carried, recorder=recorder, is_draft=is_long and at == len(rows.done))

    kept = [name for step in plan.steps for name in st.defined_by(step)]
    rows = Rounds(
        plan.sheet, work, kept=kept, starts=plan.carrier.first, refits=refits_units(plan.statement, plan.options)
    )
    for at in range(count):
        row = rows.run((at,), may_record=is_long, to_come=count - at - 1)
        if not at and not plan.statement.starts:
            refuse_large_table(count * _least_columns(plan, row.like.record))
        if rows.least_in_full * len(plan.statement.steps) > limits.SCHEDULE_STEPS:
            message = f"this schedule's rows times its statements are past the limit of {limits.SCHEDULE_STEPS:,}"
            raise CalcError(message, IN_FULL_HINT)
    return rows


def _least_columns(plan: Plan, first: Row) -> int:
    """Returns how many columns the schedule's table will have at the least, to judge by its first row."""
    if plan.layout:
        return len(plan.layout.columns)
    lines = {step.name: step for step in first.steps if isinstance(step, model.Equation) and step.name}
    printed = (line.value for line in lines.values() if line.heading.anchor and not line.is_input)
    return len(plan.table.members) + sum(isinstance(value, Quantity) and not value.shape for value in printed)


def run_row(
    plan: Plan,
    at: int,
    carried: Mapping[str, Binding],
    *,
    recorder: Recorder | None = None,
    is_draft: bool = False,
    after: Sheet | None = None,
    printed: Container[int] = (),
) -> Outcome[Row]:
    """Runs the steps on a fork of the sheet, and reports their faults with the row's label.

    A further row that is printed goes on from the numbers of the sheet `after`, in its `printed` steps alone.
    """
    own = plan.above.fork()
    own.in_row = own.in_schedule = True
    own.recorder, own.is_draft = recorder, is_draft
    unprinted = own.fork() if after else own
    own.adopt(after or own)
    given = (*_give_cells(plan, own, at), *plan.carrier.carry(own, carried))
    steps = []
    for place, step in enumerate(plan.steps):
        if after:
            own.adopt(after if place in printed else unprinted)
        steps.append(plan.run(own, step, plan.options))
        if after:
            (after if place in printed else unprinted).adopt(own)
    try:
        if has_failed(own, steps):
            raise BlockedError
        cells = tuple(_cell(own, column) for column in plan.layout.columns) if plan.layout else ()
        key = key_of(own, plan.statement.ranking) if plan.statement.ranking else None
    finally:
        pass_on(plan.sheet, own, f"in row {plan.labels[at]} of the schedule")
    plan.carrier.refuse_other_kinds(own)
    checks = model.checks_in(steps)
    if recorder and own.trial:  # The candidate around it must hear of each check that fails.
        recorder.guard_verdicts()
        recorder.is_spoilt |= not all(check.verdict.passed for check in checks)
    own.recorder = None
    choices = (part for part in model.with_parts(steps) if isinstance(part, model.Choice))
    lacks_table = any(choice.rejected and choice.table is None for choice in choices)
    return Outcome(Row(own, given, tuple(steps), cells, key), own.names, (*cells, key), checks, lacks_table)


def _give_cells(plan: Plan, own: Sheet, at: int) -> list[model.Equation]:
    lines = []
    for name in plan.table.members:
        source = plan.origins.get(name)
        own.used = {name: source} if source else dict(plan.above.used)
        lines.append(give_cell(own, plan.statement, plan.options, plan.table, name, at))
    return lines


def _cell(own: Sheet, column: st.Column) -> Binding | None:
    """Returns a cell of the schedule's table. One that the row lacks is None, and is shown as a dash."""
    node = column.value
    if any(use.name in own.absent and use.name not in own.names for use in tree.free_names(node)):
        return None
    if isinstance(node, tree.Name) and (held := own.names.get(node.name)) and held.fault:
        return None
    return compute_afterwards(own, node)
