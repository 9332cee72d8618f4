"""Gathers the rows of a schedule, and runs its steps for one of them."""

from collections.abc import Callable
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, amended, errors_in, plural
from calcbook.engine.doubts import rows
from calcbook.engine.fields import binding_of
from calcbook.engine.frame import named
from calcbook.engine.origins import Origin
from calcbook.engine.shapes import size_of
from calcbook.engine.values import Binding, Fields, Member, Rows, Text, Value
from calcbook.records import model
from calcbook.records.sheet import BlockedError, Sheet
from calcbook.records.working.columns import column_of
from calcbook.records.working.literals import NumberLabel, bound_literal, typed_digits, typed_elements
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.units.unit import NO_UNIT

Runner = Callable[[Sheet, st.Statement, Options], model.Record]


class Plan(Struct, frozen=True):
    """What all the rows of a schedule share. `layout` is the `table` among its steps, which chooses the columns."""

    statement: st.Schedule
    options: Options  # Of its steps.
    origins: dict[str, Origin | None]  # Of the vectors that are its columns.
    layout: st.Table | None


class Row(Struct, frozen=True):
    """A row that has run: the sheet as it left it, the cells that were `given` to it, and the records of its steps."""

    sheet: Sheet
    given: tuple[model.Equation, ...]
    steps: tuple[model.Record, ...]
    cells: tuple[Value, ...]  # Of the columns that the schedule's own `table` asks for.


def line_of(binding: Binding) -> int:
    return binding.origin.line if binding.origin else 0


class Sources(NamedTuple):
    """A schedule's tables and vectors side by side, as one `table`.

    `origins` are of the vectors that the calc has by the same name. `rows` name the elements of the results.
    """

    table: Fields
    origins: dict[str, Origin | None]
    rows: Rows | None


def source_of(sheet: Sheet, statement: st.Schedule) -> Sources:
    sheet.resolve(*(each.value for each in statement.sources))
    members: dict[str, Member] = {}
    origins: dict[str, Origin | None] = {}
    counts: list[int] = []
    listed: list[tuple[tree.Expr, Value]] = []
    for source in statement.sources:
        value, frame, node = sheet.compute(source.value)
        own = named(node, frame)
        if source.unit is not None or source.title:
            raise CalcError("`->` and `as` belong in the schedule's `table`", span=node.span)
        if isinstance(value, Fields) and value.rows:
            new, count = dict(value.members), len(value.rows)
        elif len(value.shape) == 1 and own and isinstance(node, tree.Name | tree.Field):
            new, count = {node.name: _member(own)}, value.shape[0]
            origins |= {node.name: own.origin} if isinstance(node, tree.Name) else {}
        else:
            message = f"a schedule goes over tables and named vectors, and this is {size_of(value.shape)}"
            raise CalcError(message if len(value.shape) != 1 else "this vector needs a name first", span=node.span)
        if counts and count != counts[0]:
            raise CalcError(f"this has {plural(count, 'row')}, and the first has {counts[0]}", span=node.span)
        if twice := sorted(new.keys() & members.keys()):
            raise CalcError(f"`{twice[0]}` is a column twice", span=node.span)
        members |= new
        counts.append(count)
        listed.append((node, value))
        sheet.evaluator.doubt(rows.of_use(value), node.span)
    if counts[0] > limits.SCHEDULE_ROWS:
        raise CalcError(f"this schedule has more rows than the limit of {limits.SCHEDULE_ROWS:,}")
    sheet.evaluator.doubt(rows.of_side_by_side(listed), statement.span)
    return Sources(
        Fields(members, "", tuple(range(1, counts[0] + 1))), origins, rows.rows_for(*listed[0], is_first=True)
    )


def _member(binding: Binding) -> Member:
    unit = getattr(binding.value, "unit", None) or NO_UNIT
    texts = tuple(text for each in typed_elements(binding) or () if (text := typed_digits(each, unit)))
    is_whole = len(texts) == binding.value.shape[0]
    return Member(binding.value, binding.origin.description if binding.origin else "", texts if is_whole else ())


def labels_of(table: Fields) -> list[str]:
    """Returns the labels of the rows, which are the cells of the first column."""
    name, first = next(iter(table.members.items()))
    if fault := next(filter(None, first.faults), ""):
        raise CalcError(fault)
    column = column_of(None, binding_of(first), Options().precision)
    labels = list(column.cells if column.unit is None else map(NumberLabel, column.cells))
    if twice := [label for at, label in enumerate(labels) if label in labels[:at]]:
        raise CalcError(
            f"`{name}` names the rows, and `{twice[0]}` is in it twice", "put a column of distinct labels first"
        )
    return labels


def run_row(run: Runner, sheet: Sheet, plan: Plan, row: Fields, label: str) -> Row:
    """Runs the steps on a fork of the sheet, and reports their faults with the row's label."""
    own = sheet.fork()
    own.in_row = True
    given = tuple(_bind_cell(sheet, own, plan, name, member) for name, member in row.members.items())
    written = [step for step in plan.statement.steps if step is not plan.layout]
    steps = tuple(run(own, _for_one_row(step, plan.options), plan.options) for step in written)
    has_failed = any(isinstance(record, model.Failure) for record in steps)
    cells: tuple[Value, ...] = ()
    try:
        if plan.layout and not has_failed:
            own.start_statement()
            cells = tuple(_cell(own, column) for column in plan.layout.columns)
    except CalcError as fault:
        own.report(fault, plan.statement.span)
    except BlockedError:
        has_failed = True
    known = {(each.line, each.column, each.message) for each in sheet.diagnostics}
    new = [each for each in own.diagnostics if (each.line, each.column, each.message) not in known]
    sheet.diagnostics += [amended(each, hints=(*each.hints, f"in row {label} of the schedule")) for each in new]
    if has_failed or errors_in(own.diagnostics):
        raise BlockedError
    return Row(own, given, steps, cells)


def _bind_cell(sheet: Sheet, own: Sheet, plan: Plan, name: str, member: Member) -> model.Equation:
    """Gives a column's name the value of its cell in the row's `own` sheet, and returns the line that shows it."""
    source = plan.origins.get(name)
    own.used = {name: source} if source else dict(sheet.used)
    heading = own.heading(
        replace(plan.statement, description=member.description, reference=""), plan.options, None, name
    )
    origin = own.origin(heading, name)
    own.names[name] = binding = replace(binding_of(member), origin=origin)
    own.lineage[origin] = tuple(own.used.values())
    own.broken.discard(name)
    cell = tree.Word("–") if binding.fault else bound_literal(binding, plan.options.precision)
    value = Text("") if binding.fault else member.value
    return model.Equation(heading, name, value, model.Working(cell, cell, cell, cell), is_input=True)


def _for_one_row(step: st.Statement, options: Options) -> st.Statement:
    """Returns a check that is never hidden, and that leaves it to the whole schedule to say which rows fail."""
    if "expect" not in st.facts_of(step).options:
        return step
    shown = {"show": "result"} if options.with_settings(step.settings).show == "none" else {}
    return replace(step, settings={**step.settings, **shown, "failing": ()})


def _cell(sheet: Sheet, column: st.Column) -> Value:
    node = column.value
    if isinstance(node, tree.Name) and (held := sheet.names.get(node.name)) and held.fault and column.unit is None:
        return held.value  # It is shown as a dash, and not used.
    return sheet.compute(node).value
