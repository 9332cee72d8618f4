"""Runs a schedule: its steps once for each row, as single values, just as they would run for one member alone."""

import math
from collections.abc import Container

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.kinds import as_quantity
from calcbook.engine.values import Fields
from calcbook.records import model
from calcbook.records.recording.outcomes import Round
from calcbook.records.recording.replay import Rounds
from calcbook.records.sheet import Runner, Sheet
from calcbook.records.statements.check import refuse_unknown_labels, severity
from calcbook.records.statements.repetition import doubts
from calcbook.records.statements.repetition.carrying import start_carrying
from calcbook.records.statements.repetition.ranking import doubts_of_sign, ranked
from calcbook.records.statements.repetition.rounds import names_mentioned, options_of_steps, refuse_misfits
from calcbook.records.statements.schedule.printed_rows import printed_rows
from calcbook.records.statements.schedule.results import gather, name_row, names_defined
from calcbook.records.statements.schedule.rows import Plan, Row, run_rows
from calcbook.records.statements.schedule.sources import labels_of, source_of
from calcbook.records.statements.schedule.table import table_of_rows
from calcbook.records.statements.schedule.verdicts import summarised
from calcbook.syntax import statements as st
from calcbook.syntax.options import Options

_UNCHECKED = (False, -math.inf, -math.inf)  # The severity of a row to which no check applies.


def run_schedule(run: Runner, sheet: Sheet, statement: st.Schedule, options: Options) -> model.Schedule:
    refuse_misfits(statement, "a schedule")
    layout = _layout(statement)
    whole, origins, labelled = source_of(sheet, statement)
    labels, sources = labels_of(whole), tuple(sheet.used.values())
    refuse_unknown_labels(filter(None, [options.row]), labels, "row")
    table, step_options = _columns_in_use(sheet, statement, whole, origins), options_of_steps(options)
    carrier = start_carrying(sheet, statement, step_options, table.members)
    plan = Plan(run, sheet, sheet.fork(), statement, step_options, table, labels, origins, carrier, layout)

    rows = run_rows(plan)
    severities = [_severity_of(row) for row in rows.done]
    worst_first = sorted(range(len(labels)), key=severities.__getitem__, reverse=True)
    governing = _governing(plan, rows, worst_first[0] if max(severities) > _UNCHECKED else None)
    worked = labels.index(options.row) if options.row else governing or 0
    if statement.name and governing is not None:
        rows.in_full(governing)  # While the names and what they rest on are as the rows found them.
    printed = printed_rows(plan, rows, worked, worst_first)
    for at in dict.fromkeys((0, *printed)):
        steps = rows.in_full(at).record.steps
        doubts.warn_of_whole_columns(sheet, statement, steps, len(labels), sources)
        doubts.warn_of_whole_tables(sheet, statement, steps, len(labels))
        doubts.warn_of_fixed_values(
            sheet,
            "schedule",
            rows.values_of,
            steps,
            columns=whole.members,
            mentioned=table.members,
            carried=carrier.first,
        )

    worked_rows, verdicts = summarised(plan, rows, printed)
    names = names_defined(plan, printed)
    results = list(gather(plan, rows, printed, names, labelled))
    marked = worked if options.row else governing
    listing = table_of_rows(plan, rows, results, verdicts, options, printed=list(printed), marked=marked)
    own_options = replace(options, show=step_options.show, label=options.label if layout else "")
    heading = sheet.heading(statement, own_options, None, statement.name)
    if statement.name and governing is not None:
        results.append(name_row(plan, heading, whole, governing, rows.in_full(governing).record, names))
    return model.Schedule(
        heading=heading,
        starts=carrier.starts,
        rows=worked_rows,
        count=len(labels),
        governing="" if governing is None else labels[governing],
        ranking=statement.ranking,
        name=statement.name,
        table=listing,
        results=tuple(results),
    )


def _severity_of(row: Round[Row]) -> tuple[bool, float, float]:
    return max(severity(row.verdict(check)) for check in row.like.checks) if row.like.checks else _UNCHECKED


def _governing(plan: Plan, rows: Rounds[Row], worst: int | None) -> int | None:
    """Returns the row that governs: that which the schedule asks for, or else the `worst` by its checks."""
    statement = plan.statement
    if statement.ranking is not None:
        keys = [as_quantity(key.value) for key in rows.cells(lambda row: row.record.key) if key]
        plan.sheet.evaluator.doubt(doubts_of_sign(plan.sheet, keys, statement.ranking), statement.span)
        return ranked(keys, statement.ranking)[0]
    if statement.name and worst is None:
        hint = f"say which with `for greatest ... as {statement.name}`, or add a check"
        raise CalcError(f"no row governs this schedule, so none can be `{statement.name}`", hint)
    return worst


def _columns_in_use(sheet: Sheet, statement: st.Schedule, table: Fields, origins: Container[str]) -> Fields:
    """Returns the column of labels, and those that the statements mention."""
    mentioned = names_mentioned(statement) | {start.name.name for start in statement.starts}
    used = [name for at, name in enumerate(table.members) if not at or name in mentioned]
    hiding = (name for name in used if name in mentioned and name not in origins)
    doubts.doubt_hidden_names(sheet, statement, hiding)
    if any(statement.name in st.defined_by(step) for step in statement.steps):
        raise CalcError(f"`{statement.name}` names both the row that governs and a step", "rename one of them")
    return replace(table, members={name: table.members[name] for name in used})


def _layout(statement: st.Schedule) -> st.Table | None:
    """Returns the `table` among the steps, which chooses the columns of the schedule's table."""
    tables = [step for step in statement.steps if isinstance(step, st.Table)]
    if tables[1:] or (tables and tables[0].sweeps):
        raise CalcError("a schedule has one table, with a row for each of its own", span=tables[-1].span)
    return tables[0] if tables else None
