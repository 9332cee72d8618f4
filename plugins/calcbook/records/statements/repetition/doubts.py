"""Warns of values from above a block that look as if they changed from round to round, and do not."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.doubts import bases
from calcbook.engine.origins import Basis, Fixed, Origin
from calcbook.engine.values import Function, Member, Quantity, Value
from calcbook.records import model
from calcbook.records.places import own_records
from calcbook.records.sheet import Sheet
from calcbook.syntax import statements as st
from calcbook.syntax import tree

_CATALOGUE_COLUMNS = 8  # A table with more, such as one of sections, has many short names that a calc uses otherwise.


def warn_of_whole_columns(
    sheet: Sheet, statement: st.Schedule, records: Iterable[model.Record], count: int, sources: Sequence[Origin]
) -> None:
    """Warns of a vector that was worked out from the `count` rows before the schedule, and so comes whole to each."""
    for record in own_records(records):
        shape = record.value.shape if isinstance(record, model.Equation) else ()
        is_listed = isinstance(record, model.Check) and not record.in_schedule and len(record.elements) == count
        if shape != (count,) and not is_listed:
            continue
        for name, origin in record.heading.uses.items():
            held = sheet.names.get(name)
            is_column = held is not None and held.origin == origin and held.value.shape == (count,)
            if is_column and sheet.namesakes.rests_on(origin, sources):
                message = f"line {record.heading.line} takes all of `{name}` in every row of this schedule"
                sheet.evaluator.warn(statement.span, message, f"for each row's own, add `, {name}` to this line")


def doubt_hidden_names(sheet: Sheet, statement: st.Schedule, columns: Iterable[str]) -> None:
    """Warns of each column that hides an earlier value. Within another's row, where either is likely, it refuses it."""
    for name in (name for name in columns if name in sheet.names):
        if sheet.in_row:
            hint = f"give the earlier one another name, as with `{name}_1 = {name}` above, or rename the column"
            raise CalcError(f"`{name}` has two readings in this schedule: its column, and the earlier value", hint)
        message = f"in this schedule `{name}` is the column, not the value defined earlier"
        sheet.evaluator.warn(statement.span, message, "rename one of them")


def warn_of_whole_tables(sheet: Sheet, statement: st.Schedule, records: Iterable[model.Record], count: int) -> None:
    """Warns of a check that holds each row against a whole column of the schedule's own table."""
    tables = {source.value.name for source in statement.sources if isinstance(source.value, tree.Name)}
    for check in own_records(records):
        if not isinstance(check, model.Check) or check.in_schedule or not 1 < len(check.elements) == count:
            continue
        for part in tree.walk(check.working.symbolic):
            if isinstance(part, tree.Field) and isinstance(part.target, tree.Name) and part.target.name in tables:
                column = f"{part.target.name}.{part.name}"
                hints = f"for the row's own, write `{part.name}`", "to check every element, write `all(...)`"
                sheet.evaluator.warn(part.span, f"`{column}` is the whole column, in every row", *hints)


def warn_of_fixed_values(
    sheet: Sheet,
    noun: str,
    values_of: Callable[[str], Iterable[Value]],
    steps: Iterable[model.Record],
    *,
    columns: Mapping[str, Member],
    mentioned: Container[str] = (),
    carried: Iterable[str] = (),
) -> None:
    """Warns of a name from above that rests on an earlier namesake of a column, or of a name that a step defines.

    `values_of` gives those that such a name has had in the rounds.
    """
    history, own = sheet.history, [name for name in carried if name not in columns]
    is_catalogue = len(columns) > _CATALOGUE_COLUMNS
    unmentioned = [] if is_catalogue else [name for name in columns if name not in mentioned]

    def is_outdated(fixed: Fixed) -> bool:
        if fixed.varied in own:
            if fixed.basis.file != history.file or isinstance(sheet.names[fixed.name].value, Function):
                return False  # Another calc's working is its own, and a function has its warning about redefinitions.
            return any(bases.differs(fixed.basis, value) for value in values_of(fixed.varied))
        column = columns[fixed.varied].value
        is_incidental = is_catalogue and fixed.varied not in mentioned
        return bases.is_outdated(fixed, column) and not (is_incidental and _is_far_from(fixed.basis, column))

    for record in own_records(steps):
        for name, origin in record.heading.uses.items():
            if name in sheet.names and sheet.names[name].origin == origin:
                idle = history.fixed(name, [each for each in unmentioned if each not in own], is_idle=True)
                for fixed in filter(is_outdated, [*history.fixed(name, [*columns, *own]), *idle]):
                    remedy = f"define `{name}` within the {noun}, or make `{fixed.varied}` a parameter of it"
                    doubt = bases.does_not_follow(fixed, f"in this {noun}", remedy)
                    sheet.evaluator.doubt([doubt], record.statement.span)
        if isinstance(record, model.Equation) and record.name and not isinstance(record.statement, st.Repetition):
            own.append(record.name)


def _is_far_from(basis: Basis, column: Value) -> bool:
    if not isinstance(column, Quantity):
        return False
    sizes = abs(column.magnitude)
    return not np.nanmin(sizes) / 2 <= abs(float(basis.value)) <= 2 * np.nanmax(sizes)
