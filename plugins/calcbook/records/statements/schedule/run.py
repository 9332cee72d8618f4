"""Runs a schedule: its steps once for each row, as single values, just as they would run for one member alone."""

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
from calcbook.records.statements.schedule.rows import Row, Runner, labels_of, run_row, source_of
from calcbook.records.statements.schedule.table import chosen_columns, usual_columns
from calcbook.records.statements.table import assembled
from calcbook.records.working.literals import literal
from calcbook.syntax import statements as st
from calcbook.syntax.options import Options


def run_schedule(run: Runner, sheet: Sheet, statement: st.Schedule, options: Options) -> model.Record:
    layout = _layout(statement)
    whole, origins, labelled = source_of(sheet, statement)
    labels, sources = labels_of(whole), tuple(sheet.used.values())
    if len(labels) * len(statement.steps) > limits.SCHEDULE_STEPS:
        raise CalcError(f"this schedule's rows times its statements are past the limit of {limits.SCHEDULE_STEPS:,}")
    refuse_unknown_labels(filter(None, [options.row]), labels, "row")
    table = _columns_in_use(sheet, statement, whole, origins)
    inner = replace(
        options, label="", row="", expect="pass", failing=(), show="all" if options.show == "none" else options.show
    )
    rows = [
        run_row(run, sheet, statement, inner, rows_of(table, at), origins, labels[at], layout)
        for at in range(len(labels))
    ]
    warn_of_whole_columns(sheet, statement, rows, sources)
    warn_of_fixed_values(sheet, statement, rows, whole, table.members)
    checks = _checks_by_step(rows)
    worst = max(range(len(rows)), key=lambda at: _severity_of(rows[at]))
    worked = labels.index(options.row) if options.row else worst
    written = {step.span: step for step in statement.steps}
    steps = list(rows[worked].records)
    for at, record in enumerate(steps):
        if isinstance(record, model.Check):
            step = written[record.statement.span]
            steps[at] = _summary(checks[step.span], worked, labels, step, inner.with_settings(step.settings))
    chosen = rows[worked].sheet
    sheet.numbering, sheet.targets, sheet.formulas = chosen.numbering, chosen.targets, chosen.formulas
    results = _gather(sheet, statement, rows, worked, options, labelled)
    listing = replace(layout or statement, description=(layout and layout.description) or statement.description)
    its = (options if layout is None else inner.with_settings(layout.settings)).with_settings({"show": "all"})
    found = chosen_columns(sheet, layout, table, rows, its) if layout else usual_columns(sheet, table, results)
    columns = assembled(found, listing, its)
    for check in (step for step in steps if isinstance(step, model.Check)):
        title = check.heading.description or f"Check {check.heading.number}"
        columns.append(model.Column(None, title, None, tuple(each.word for each in check.elements), "", check.elements))
    summary = model.Table(sheet.heading(listing, its, "table"), tuple(columns), marked=worked)
    heading = sheet.heading(statement, replace(options, show=inner.show, label=options.label if layout else ""))
    given = tuple(each for each in steps[: len(table.members)] if isinstance(each, model.Equation))
    governs = bool(checks) and worked == worst
    return model.Schedule(heading, labels[worked], governs, given, tuple(steps[len(table.members) :]), summary, results)


def _checks_by_step(rows: Sequence[Row]) -> dict[Span, list[model.Check]]:
    """Returns each check in every row, by the place of its statement."""
    checks: dict[Span, list[model.Check]] = {}
    for row in rows:
        for check in model.checks_in(row.records):
            checks.setdefault(check.statement.span, []).append(check)
    return checks


def _severity_of(row: Row) -> tuple[bool, float, float]:
    return max((severity(check.verdict) for check in model.checks_in(row.records)), default=(False, 0, 0))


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
    for name in dict.fromkeys(st.defined_by(statement)):
        held, values = rows[worked].sheet.names[name], [row.sheet.names[name].value for row in rows]
        line = [each for each in rows[worked].records if isinstance(each, model.Equation) and each.name == name][-1]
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
