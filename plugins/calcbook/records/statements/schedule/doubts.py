"""Warns of values from above a schedule that look as if they changed from row to row, and do not."""

from collections.abc import Container, Sequence

import numpy as np

from calcbook.engine.doubts import bases
from calcbook.engine.origins import Basis, Fixed, Origin
from calcbook.engine.values import Fields, Function, Quantity, Value
from calcbook.records import model
from calcbook.records.lineage import rests_on
from calcbook.records.sheet import Sheet
from calcbook.records.statements.schedule.rows import Row
from calcbook.syntax import statements as st

_CATALOGUE_COLUMNS = 8  # A table with more, such as one of sections, has many short names that a calc uses otherwise.


def warn_of_whole_columns(sheet: Sheet, statement: st.Schedule, rows: Sequence[Row], sources: Sequence[Origin]) -> None:
    """Warns of a vector that was worked out from the rows before the schedule, and so comes whole to each."""
    for record in (*rows[0].given, *rows[0].steps):
        shape = record.value.shape if isinstance(record, model.Equation) else ()
        if shape != (len(rows),) and not (isinstance(record, model.Check) and len(record.elements) == len(rows)):
            continue
        for name, origin in record.heading.uses.items():
            held = sheet.names.get(name)
            is_column = held is not None and held.origin == origin and held.value.shape == (len(rows),)
            if is_column and rests_on(sheet.lineage, origin, sources):
                message = f"line {record.heading.line} takes all of `{name}` in every row of this schedule"
                sheet.evaluator.warn(statement.span, message, f"for each row's own, add `, {name}` to this line")


def warn_of_fixed_values(sheet: Sheet, rows: Sequence[Row], table: Fields, mentioned: Container[str]) -> None:
    """Warns of a name from above that rests on an earlier namesake of a column, or of a name that a step defines."""
    history, own = sheet.history, list[str]()
    is_catalogue = len(table.members) > _CATALOGUE_COLUMNS
    unmentioned = [] if is_catalogue else [name for name in table.members if name not in mentioned]

    def is_outdated(fixed: Fixed) -> bool:
        if fixed.varied in own:
            if fixed.basis.file != history.file or isinstance(sheet.names[fixed.name].value, Function):
                return False  # Another calc's working is its own, and a function has its warning about redefinitions.
            return any(bases.differs(fixed.basis, row.sheet.names[fixed.varied].value) for row in rows)
        column = table.members[fixed.varied].value
        is_incidental = is_catalogue and fixed.varied not in mentioned
        return bases.is_outdated(fixed, column) and not (is_incidental and _is_far_from(fixed.basis, column))

    for record in model.with_solutions_split(rows[0].steps):
        for name, origin in record.heading.uses.items():
            if name in sheet.names and sheet.names[name].origin == origin:
                idle = history.fixed(name, [each for each in unmentioned if each not in own], is_idle=True)
                for fixed in filter(is_outdated, [*history.fixed(name, [*table.members, *own]), *idle]):
                    remedy = f"define `{name}` within the schedule, or make `{fixed.varied}` a parameter of it"
                    doubt = bases.does_not_follow(fixed, "in this schedule", remedy)
                    sheet.evaluator.doubt([doubt], record.statement.span)
        if isinstance(record, model.Equation) and record.name:
            own.append(record.name)


def _is_far_from(basis: Basis, column: Value) -> bool:
    if not isinstance(column, Quantity):
        return False
    sizes = abs(column.magnitude)
    return not np.nanmin(sizes) / 2 <= abs(float(basis.value)) <= 2 * np.nanmax(sizes)
