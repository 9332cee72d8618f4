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
from calcbook.records.statements.repetition.gathering import gathered, make_a_list, no_value, present, table_of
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
    plan: Plan, rows: Sequence[Row], printed: dict[int, model.WorkedRow], names: Sequence[str], labelled: Rows | None
) -> Iterator[model.Equation]:
    """Makes a vector of each of the `names` that the steps define, and yields its equation."""
    sheet, options = plan.sheet, plan.options
    lines = {line.name: (at, line) for at, line in _lines(printed)}
    blocks = (step for step in st.walk(plan.steps) if isinstance(step, st.Repetition))
    rows_named = {name for block in blocks for name in st.facts_of(block).defines}
    used, sheet.used = sheet.used, {}
    for name in names:
        cells = [row.sheet.names.get(name) for row in rows]
        if not (values := present(cells)):
            sheet.withhold(name, rows[0].sheet.absent.get(name, _UNLISTED))
            continue
        at, line = lines.get(name) or _line_from_above(plan, name, cells)
        held = cells[at]
        assert held is not None
        if name in rows_named and (table := table_of(name, cells, plan.labels, options)):
            binding = Binding(table)
        elif make_a_list(values):
            binding = _listed(plan, name, cells, held, line, labelled)
        else:
            sheet.withhold(name, _UNLISTED)
            continue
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


def _line_from_above(plan: Plan, name: str, cells: Sequence[Binding | None]) -> tuple[int, model.Equation]:
    """Returns a line for a name that keeps an earlier value in every row, as none takes its branch."""
    at, held = next((at, cell) for at, cell in enumerate(cells) if cell and has_value(cell))
    line = plan.sheet.source.line_of(plan.statement.span.start)
    about = held.origin.description if held.origin else ""
    heading = model.Heading(statement=plan.statement, line=line, options=plan.options, description=about)
    return at, model.Equation(heading, name, held.value, Working.of(tree.Name(name)))


def _listed(
    plan: Plan, name: str, cells: Sequence[Binding | None], held: Binding, line: model.Equation, labelled: Rows | None
) -> Binding:
    try:
        binding = gathered(name, cells, plan.labels, held.value, line.heading.options)
    except CalcError as fault:
        fault.hints += (f"`{name}`, of line {line.heading.line}, must be of one kind in every row",)
        raise
    plan.sheet.evaluator.doubt(_doubts_of_order(name, present(cells)), plan.statement.span)
    if labelled is not None and isinstance(binding.value, Cellular):
        return replace(binding, value=with_rows(binding.value, labelled))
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
