"""Makes a schedule's table: its columns, and of a long history the rows that are shown."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.fields import binding_of
from calcbook.engine.gaps import stacked
from calcbook.engine.shapes import pick, size_of
from calcbook.engine.values import Binding, Fields, Member, Quantity
from calcbook.records import model
from calcbook.records.recording.outcomes import Outcome
from calcbook.records.recording.replay import Rounds
from calcbook.records.statements.check import severity
from calcbook.records.statements.repetition.gathering import no_value, present
from calcbook.records.statements.schedule.rows import Plan, Row
from calcbook.records.statements.table import Found, assembled, described
from calcbook.records.working.columns import abridged_to, column_as_read, empty_column, part_of_column
from calcbook.records.working.fitting import like_worked_row
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options

_LONGEST_HISTORY = 100  # The table of a schedule that carries values is abridged past this many rows.
_FIRST_ROWS, _LAST_ROWS, _FAILING_ROWS = 8, 2, 10


def table_of_rows(
    plan: Plan,
    rows: Rounds[Row],
    results: Sequence[model.Equation],
    verdicts: Sequence[model.Column],
    options: Options,
    *,
    printed: Sequence[int],
    marked: int | None,
) -> model.Table:
    """Returns the table of all the rows. `options` are the schedule's; the first `printed` row is worked."""
    statement, layout = plan.statement, plan.layout
    listing = replace(layout or statement, description=(layout and layout.description) or statement.description)
    options = plan.options.with_settings(layout.settings) if layout else options
    options = options.with_settings({"show": "all"})
    found = _chosen_columns(plan, layout, rows, printed[0], options) if layout else _usual_columns(plan, results)
    heading = plan.sheet.heading(listing, options, "table")
    if not statement.starts or len(plan.labels) <= _LONGEST_HISTORY:
        return model.Table(heading, (*_columns(plan, found, listing, options, plan.labels), *verdicts), marked=marked)
    # The rows are taken before their digits are chosen, which those that are left out would only lengthen.
    kept = sorted({*printed, *filter(None, [marked]), *_telling_rows(found, verdicts, len(plan.labels))})
    parts = [(column, _part(held, kept)) for column, held in found]
    columns = _columns(plan, parts, listing, options, [plan.labels[at] for at in kept])
    if options.total:
        wholes = assembled(found, listing, options, is_abridged=True)
        columns = [replace(column, total=whole.total) for column, whole in zip(columns, wholes, strict=True)]
    columns += [part_of_column(column, kept) for column in verdicts]
    return abridged_to(model.Table(heading, tuple(columns), marked=marked), kept, len(plan.labels))


def _columns(
    plan: Plan, found: Sequence[Found], listing: st.Statement, options: Options, labels: Sequence[str]
) -> list[model.Column]:
    """Returns the columns. A first one of numbers has the digits of the labels, which tell its rows apart."""
    first, *others = assembled(found, listing, options)
    is_labels = first.header == tree.Name(next(iter(plan.table.members))) and found[0][0].unit is None
    if is_labels and first.unit and (len(labels) < len(plan.labels) or len(set(first.cells)) < len(labels)):
        first = replace(first, cells=tuple(map(str, labels)))
    return [first, *others]


def _part(held: Binding | model.Column, kept: list[int]) -> Binding | model.Column:
    if isinstance(held, model.Column):
        return part_of_column(held, kept)
    gaps = None if held.gaps is None or not held.gaps[kept].any() else held.gaps[kept]
    return replace(held, value=pick(held.value, np.array(kept)), typed=None, gaps=gaps)


def _telling_rows(found: Sequence[Found], verdicts: Sequence[model.Column], count: int) -> Iterator[int]:
    """Yields the first and last rows, those of each column's least and greatest, and the first that are NG."""
    yield from (*range(_FIRST_ROWS), *range(count - _LAST_ROWS, count))
    for _, held in found:
        if isinstance(held, Binding) and isinstance(held.value, Quantity):
            numbers = np.where(False if held.gaps is None else held.gaps, np.nan, held.value.magnitude)
            yield from (int(np.nanargmin(numbers)), int(np.nanargmax(numbers)))
        elif isinstance(held, model.Column) and held.unit is not None and any(held.cells):
            numbers = np.array([float(cell or "nan") for cell in held.cells])
            yield from (int(np.nanargmin(numbers)), int(np.nanargmax(numbers)))
    for column in verdicts:
        made = {at: verdict for at, verdict in enumerate(column.verdicts) if verdict}
        yield max(made, key=lambda at: severity(made[at]))
        yield from [at for at, verdict in made.items() if not verdict.passed][:_FAILING_ROWS]


def _input_column(name: str, member: Member, column: st.Column | None = None) -> Found:
    column = column or st.Column(tree.Name(name), None)
    if any(member.faults):
        return column, replace(column_as_read(name, member), description=column.title or member.description)
    return column, described(binding_of(member), member.description)


def _usual_columns(plan: Plan, results: Sequence[model.Equation]) -> list[Found]:
    """Returns the columns that the steps use, and each result that is printed. A chosen row goes by its label."""
    found = [_input_column(name, member) for name, member in plan.table.members.items()]
    for result in results:
        if not result.heading.anchor or result.is_input:
            continue
        if isinstance(result.value, Fields) and result.value.rows:
            found.append(_input_column(result.name, replace(next(iter(result.value.members.values())), description="")))
        elif len(result.value.shape) == 1:
            found.append((st.Column(tree.Name(result.name), None), plan.sheet.names[result.name]))
    return found


def _chosen_columns(plan: Plan, layout: st.Table, rows: Rounds[Row], worked: int, options: Options) -> list[Found]:
    members = plan.table.members
    first = next(iter(members))
    found = [] if layout.columns[0].value == tree.Name(first) else [_input_column(first, members[first])]
    defined = {name for step in plan.steps for name in st.defined_by(step)}
    for place, column in enumerate(layout.columns):
        name = column.value.name if isinstance(column.value, tree.Name) else ""
        if name in members and name not in defined and column.unit is None:
            found.append(_input_column(name, members[name], column))
            continue
        found.append((column, _computed_column(plan, column, place, rows, worked, options)))
    return found


def _computed_column(
    plan: Plan, column: st.Column, place: int, rows: Rounds[Row], worked: int, options: Options
) -> Binding | model.Column:
    def cell_of(row: Outcome[Row]) -> Binding | None:
        return row.record.cells[place]

    value, gaps = rows.column(cell_of), None
    if value is None:
        cells = [_by_label(cell) for cell in rows.cells(cell_of)]
        if not (values := present(cells)):
            return empty_column(column.value, column.title, len(cells))
        if shape := next(filter(None, (value.shape for value in values)), ()):
            hint = "take one number of it, as with `max`"
            raise CalcError(f"a cell holds one value, and this is {size_of(shape)}", hint, span=column.value.span)
        value, gaps = stacked(cells)
    name = column.value.name if isinstance(column.value, tree.Name) else ""
    scopes = (row.like.names for row in (rows.done[worked], *rows.done))
    origin = next((names[name].origin for names in scopes if name in names), None)
    shown = plan.sheet.shown(value, column.unit, options, column.value.span)
    if name and (own := _by_label(cell_of(rows.in_full(worked)))):
        shown = like_worked_row(shown, own.value, options)
    lacking = [] if gaps is None else [label for label, gap in zip(plan.labels, gaps, strict=True) if gap]
    fault = no_value(plan.sheet.source.quote(column.value.span), lacking) if lacking else ""
    return Binding(shown, origin, fault=fault, gaps=gaps)


def _by_label(cell: Binding | None) -> Binding | None:
    """Returns a cell that is a row, such as a chosen section, as its label."""
    if cell is None or not isinstance(cell.value, Fields) or cell.value.rows:
        return cell
    return binding_of(next(iter(cell.value.members.values())))
