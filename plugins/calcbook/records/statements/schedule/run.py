"""Runs a schedule: its steps once for each row, as single values, just as they would run for one member alone."""

from collections import Counter
from collections.abc import Container, Sequence

from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, Span
from calcbook.engine.doubts.review import with_rows
from calcbook.engine.fields import rows_of
from calcbook.engine.values import Binding, Cellular, Fields, Rows
from calcbook.engine.vectors import stack
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.records.statements.check import refuse_unknown_labels, severity
from calcbook.records.statements.schedule.doubts import warn_of_fixed_values, warn_of_whole_columns
from calcbook.records.statements.schedule.rows import Plan, Row, Runner, labels_of, run_row, source_of
from calcbook.records.statements.schedule.table import chosen_columns, usual_columns, verdict_column
from calcbook.records.statements.table import assembled
from calcbook.records.working.literals import literal
from calcbook.syntax import statements as st
from calcbook.syntax.options import Options


def run_schedule(run: Runner, sheet: Sheet, statement: st.Schedule, options: Options) -> model.Schedule:
    layout = _layout(statement)
    whole, origins, labelled = source_of(sheet, statement)
    labels, sources = labels_of(whole), tuple(sheet.used.values())
    if len(labels) * len(statement.steps) > limits.SCHEDULE_STEPS:
        raise CalcError(f"this schedule's rows times its statements are past the limit of {limits.SCHEDULE_STEPS:,}")
    refuse_unknown_labels(filter(None, [options.row]), labels, "row")
    table = _columns_in_use(sheet, statement, whole, origins)
    show = "all" if options.show == "none" else options.show
    step_options = replace(options, label="", row="", expect="pass", failing=(), show=show)
    plan = Plan(statement, step_options, origins, layout)

    rows = [run_row(run, sheet, plan, rows_of(table, at), label) for at, label in enumerate(labels)]
    warn_of_whole_columns(sheet, statement, rows, sources)
    warn_of_fixed_values(sheet, rows, whole, table.members)

    worst = max(range(len(rows)), key=lambda at: _severity_of(rows[at]))
    worked = labels.index(options.row) if options.row else worst
    steps = _worked_steps(plan, rows, worked, labels)
    chosen = rows[worked].sheet
    sheet.numbering, sheet.targets, sheet.formulas = chosen.numbering, chosen.targets, chosen.formulas
    results = _gather(sheet, statement, rows, worked, options, labelled)

    listing = replace(layout or statement, description=(layout and layout.description) or statement.description)
    table_options = step_options.with_settings(layout.settings) if layout else options
    table_options = table_options.with_settings({"show": "all"})
    found = (
        chosen_columns(sheet, layout, table, rows, table_options) if layout else usual_columns(sheet, table, results)
    )
    checks = model.checks_in(steps)
    columns = (*assembled(found, listing, table_options), *map(verdict_column, checks))
    summary = model.Table(sheet.heading(listing, table_options, "table"), columns, marked=worked)
    return model.Schedule(
        heading=sheet.heading(statement, replace(options, show=show, label=options.label if layout else "")),
        row=labels[worked],
        governs=bool(checks) and worked == worst,
        given=rows[worked].given,
        steps=steps,
        table=summary,
        results=results,
    )


def _worked_steps(plan: Plan, rows: Sequence[Row], worked: int, labels: list[str]) -> tuple[model.Record, ...]:
    """Returns the steps of the worked row, with each check standing for that check in all the rows."""
    by_row = [_checks_by_place(row) for row in rows]
    places = iter(by_row[worked])
    written = {step.span: step for step in st.walk(plan.statement.steps)}

    def for_all_rows(check: model.Check) -> model.Check:
        place, step = next(places), written[check.statement.span]
        options = plan.options.with_settings(step.settings)
        return _summary([checks[place] for checks in by_row], worked, labels, step, options)

    return tuple(model.map_checks(record, for_all_rows) for record in rows[worked].steps)


def _checks_by_place(row: Row) -> dict[tuple[Span, int], model.Check]:
    """Returns a row's checks in order, each by its statement and its count among the checks of that statement."""
    counts: Counter[Span] = Counter()
    checks = {}
    for check in model.checks_in(row.steps):
        span = check.statement.span
        counts[span] += 1
        checks[span, counts[span]] = check
    return checks


def _severity_of(row: Row) -> tuple[bool, float, float]:
    return max((severity(check.verdict) for check in model.checks_in(row.steps)), default=(False, 0, 0))


def _columns_in_use(sheet: Sheet, statement: st.Schedule, table: Fields, origins: Container[str]) -> Fields:
    """The column of labels, and those that the statements mention."""
    mentioned = {name for step in st.walk(statement.steps) for name in st.facts_of(step).uses}
    used = [name for at, name in enumerate(table.members) if not at or name in mentioned]
    for name in used:
        if name in mentioned and name in sheet.names and name not in origins:
            message = f"in this schedule `{name}` is the column, not the value defined earlier"
            sheet.evaluator.warn(statement.span, message, "rename one of them")
    return replace(table, members={name: table.members[name] for name in used})


def _layout(statement: st.Schedule) -> st.Table | None:
    """The `table` among the steps, which chooses the columns of the schedule's table."""
    for step in statement.steps:
        if not st.facts_of(step).fits_schedule:
            hint = "a schedule holds inputs, equations, checks and one `table`; put this before or after it"
            raise CalcError("this statement cannot stand in a schedule", hint, span=step.span)
    tables = [step for step in statement.steps if isinstance(step, st.Table)]
    if tables[1:] or (tables and tables[0].sweeps):
        raise CalcError("a schedule has one table, with a row for each of its own", span=tables[-1].span)
    return tables[0] if tables else None


def _summary(
    checks: Sequence[model.Check], worked: int, labels: list[str], step: st.Statement, options: Options
) -> model.Check:
    verdicts = tuple(each.verdict for each in checks)
    worst = max(range(len(checks)), key=lambda at: (severity(verdicts[at]), at == worked))
    check = replace(
        checks[worst],
        heading=replace(
            checks[worked].heading, options=replace(checks[worked].heading.options, failing=options.failing)
        ),
        elements=verdicts,
        governing=labels[worst],
        labels=tuple(labels),
        in_schedule=True,
        worked=None if worst == worked else checks[worked],
    )
    try:
        refuse_unknown_labels(options.failing, labels, "row")
        if options.expect == "fail" and not options.failing:
            example = ", ".join(f'"{label}"' for label in check.failed or labels[:1])
            raise CalcError("in a schedule, `expect=fail` names the rows that fail", f"write `expect=fail({example})`")
    except CalcError as fault:
        fault.span = step.span
        raise
    return check


def _gather(
    sheet: Sheet, statement: st.Schedule, rows: Sequence[Row], worked: int, options: Options, labelled: Rows | None
) -> tuple[model.Equation, ...]:
    """Makes a vector of each name that the steps define. One whose values make no vector is not kept."""
    results = []
    worked_results = [result for step in rows[worked].steps for result in model.results_of(step)]
    lines = {result.name: result for result in worked_results if isinstance(result, model.Equation)}
    for name in dict.fromkeys(st.defined_by(statement)):
        held, values = rows[worked].sheet.names[name], [row.sheet.names[name].value for row in rows]
        line = lines[name]
        if not isinstance(held.value, Cellular) or len(held.value.shape) > 1 or len({v.shape for v in values}) > 1:
            sheet.names.pop(name, None)
            continue
        try:
            value = sheet.shown(stack(values), None, Options(), statement.span)
        except CalcError as fault:
            fault.hints += (f"`{name}`, of line {line.heading.line}, must be of one kind in every row",)
            raise
        if labelled is not None and isinstance(value, Cellular):
            value = with_rows(value, labelled)
        sheet.used = dict(line.heading.uses)
        sheet.bind(name, Binding(value, held.origin, None, held.precision), options)
        formula = line.working.symbolic
        steps = model.Working(formula, formula, formula, literal(value, held.precision or options.precision))
        results.append(model.Equation(line.heading, name, value, steps, line.is_input))
    return tuple(results)
