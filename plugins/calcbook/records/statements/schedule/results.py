"""Gives the names of a schedule their values after its end: a vector for each, and the row that governs."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.doubts.review import with_rows
from calcbook.engine.fields import rows_of
from calcbook.engine.gaps import has_value
from calcbook.engine.origins import Origin
from calcbook.engine.values import Binding, Cellular, Fields, Function, Member, Rows, Text, Value
from calcbook.records import model
from calcbook.records.calc import Absence
from calcbook.records.recording.outcomes import Outcome
from calcbook.records.recording.replay import Rounds
from calcbook.records.statements.repetition.gathering import (
    gathered,
    like_row,
    make_a_list,
    no_value,
    present,
    table_of,
)
from calcbook.records.statements.schedule.rows import Plan, Row
from calcbook.records.working.literals import bound_literal
from calcbook.records.working.model import Working
from calcbook.syntax import statements as st
from calcbook.syntax import tree

_UNLISTED = Absence(
    "has no value after its schedule, since its values in the rows make no vector or matrix",
    "use it within the schedule, or name the row that governs with `as`",
)


def names_defined(plan: Plan, printed: dict[int, model.WorkedRow]) -> list[str]:
    """Returns the names that the steps define, in the order of the text. Those that `*` brings come last."""
    written = [name for step in plan.steps for name in st.defined_by(step) if name != "*"]
    return list(dict.fromkeys([*written, *(line.name for _, line in _lines(printed))]))


def _lines(printed: dict[int, model.WorkedRow]) -> Iterator[tuple[int, model.Equation]]:
    """Yields each printed row's definitions, the last row first, so that a name's last is its worked row's last."""
    for at, row in reversed(printed.items()):
        for result in model.results_in(row.steps):
            if isinstance(result, model.Equation):
                yield at, result
                continue
            for imported in result.names:
                origin, name = imported.origin, tree.Name(imported.name)
                heading = replace(
                    result.heading, description=origin.description, anchor=origin.anchor, key=origin.key, uses={}
                )
                working = Working.of(name)
                yield at, model.Equation(replace(heading, number=""), imported.name, imported.binding.value, working)


def gather(
    plan: Plan, rows: Rounds[Row], printed: dict[int, model.WorkedRow], names: Sequence[str], labelled: Rows | None
) -> Iterator[model.Equation]:
    """Makes a vector of each of the `names` that the steps define, and yields its equation."""
    sheet, options = plan.sheet, plan.options
    lines = {line.name: (at, line) for at, line in _lines(printed)}
    blocks = (step for step in st.walk(plan.steps) if isinstance(step, st.Repetition))
    rows_named = {name for block in blocks for name in st.facts_of(block).defines}
    used, sheet.used = sheet.used, {}
    for name in names:
        at, line = lines.get(name) or _line_from_above(plan, name, rows) or (0, None)
        if line is None or (held := rows.done[at].named(name)) is None:
            sheet.withhold(name, rows.in_full(0).record.sheet.absent.get(name, _UNLISTED))
            continue
        binding = _listed(plan, name, rows, held, line, may_be_table=name in rows_named)
        if binding is None:
            sheet.withhold(name, _UNLISTED)
            continue
        if labelled is not None and isinstance(binding.value, Cellular):
            binding = replace(binding, value=with_rows(binding.value, labelled))
        binding = replace(binding, origin=held.origin, precision=held.precision)
        sheet.bind(name, binding, options)
        formula = line.working.symbolic
        working = Working(formula, formula, formula, bound_literal(binding, held.precision or options.precision))
        is_input = line.is_input and any(step.span == line.statement.span for step in _inputs(plan))
        yield model.Equation(line.heading, name, binding.value, working, is_input, gaps=binding.gaps)
    sheet.used = used


def _inputs(plan: Plan) -> Iterator[st.Statement]:
    """Yields the steps that may be inputs. A number that is typed in a branch is a result of the row's decision."""
    return (step for step in plan.steps if isinstance(step, st.Definition))


def _line_from_above(plan: Plan, name: str, rows: Rounds[Row]) -> tuple[int, model.Equation] | None:
    """Returns a line for a name whose branch no row takes, if it keeps an earlier value."""
    cells = enumerate(row.named(name) for row in rows.done)
    at, held = next(((at, cell) for at, cell in cells if cell and has_value(cell)), (0, None))
    if held is None:
        return None
    line = plan.sheet.source.line_of(plan.statement.span.start)
    about = held.origin.description if held.origin else ""
    heading = model.Heading(statement=plan.statement, line=line, options=plan.options, description=about)
    return at, model.Equation(heading, name, held.value, Working.of(tree.Name(name)))


def _listed(
    plan: Plan, name: str, rows: Rounds[Row], held: Binding, line: model.Equation, *, may_be_table: bool
) -> Binding | None:
    """Returns a name's values in all the rows as one, or None if they make no vector, matrix or table."""

    def cell_of(row: Outcome[Row]) -> Binding | None:
        return row.names.get(name)

    try:
        if (column := rows.column(cell_of)) is not None:
            return Binding(like_row(column, held.value, line.heading.options))
        cells = rows.cells(cell_of)
        if may_be_table and (table := table_of(name, cells, plan.labels, plan.options)):
            return Binding(table)
        if not make_a_list(present(cells)):
            return None
        binding = gathered(name, cells, plan.labels, held.value, line.heading.options)
    except CalcError as fault:
        fault.hints += (f"`{name}`, of line {line.heading.line}, must be of one kind in every row",)
        raise
    plan.sheet.evaluator.doubt(_doubts_of_order(name, present(cells)), plan.statement.span)
    return binding


def _doubts_of_order(name: str, rows: Sequence[Value]) -> Iterator[CalcError]:
    """Yields a doubt if the rows of a matrix have the same labels, such as load cases, in different orders."""
    labels = dict.fromkeys(row.taken_from.labels[0] for row in rows if isinstance(row, Cellular) and row.taken_from)
    if len({tuple(sorted(each)) for each in labels}) < len(labels):
        message = f"the rows of `{name}` have their labels in different orders, so its columns are mixed"
        yield CalcError(message, "give each row's inner schedule one order, as with `sort`")


def name_row(
    plan: Plan, heading: model.Heading, whole: Fields, at: int, row: Row, names: Sequence[str]
) -> model.Equation:
    """Gives the row that governs its name, with its columns and the values of its steps as members."""
    sheet, name, label = plan.sheet, plan.statement.name, plan.labels[at]
    members = dict(rows_of(whole, at).members)
    origins: list[Origin] = []
    for step in names:
        held = row.sheet.names.get(step)
        if held is None or held.fault:
            members[step] = Member(Text(""), faults=((held and held.fault) or no_value(step, [label]),))
        elif not isinstance(held.value, Function):
            members[step] = Member(held.value, held.origin.description if held.origin else "")
            origins += filter(None, [held.origin])
    origin = replace(sheet.origin(heading, name), description="Governing row")
    sheet.add_target(name, origin)
    binding = Binding(Fields(members, sheet.source.quote(plan.statement.sources[0].value.span)), origin)
    replaces = sheet.bind(name, binding, plan.options)
    sheet.rest(origin, tuple(origins))
    shown = tree.Word(f"row {label}")
    return model.Equation(heading, name, binding.value, Working.of(shown), replaces=replaces)
