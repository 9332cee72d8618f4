"""Chooses the columns of a schedule's table."""

from collections.abc import Sequence

from msgspec.structs import replace

from calcbook.engine.fields import binding_of
from calcbook.engine.values import Binding, Fields, Member
from calcbook.engine.vectors import stack
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.records.statements.schedule.rows import Row, line_of
from calcbook.records.statements.table import Found, described
from calcbook.records.working.columns import column_as_read
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options


def _input_column(name: str, member: Member, column: st.Column | None = None) -> Found:
    column = column or st.Column(tree.Name(name), None)
    if any(member.faults):
        return column, replace(column_as_read(name, member), description=column.title or member.description)
    return column, described(binding_of(member), member.description)


def verdict_column(check: model.Check) -> model.Column:
    title = check.heading.description or check.heading.title
    return model.Column(None, title, None, tuple(verdict.word for verdict in check.elements), verdicts=check.elements)


def usual_columns(sheet: Sheet, table: Fields, results: Sequence[model.Equation]) -> list[Found]:
    """The columns that the steps use, and each result that is printed."""
    kept = [each for each in results if each.heading.anchor and not each.is_input and len(each.value.shape) == 1]
    inputs = [_input_column(name, member) for name, member in table.members.items()]
    return inputs + [(st.Column(tree.Name(each.name), None), sheet.names[each.name]) for each in kept]


def chosen_columns(sheet: Sheet, layout: st.Table, table: Fields, rows: Sequence[Row], options: Options) -> list[Found]:
    first = next(iter(table.members))
    found = [] if layout.columns[0].value == tree.Name(first) else [_input_column(first, table.members[first])]
    for place, column in enumerate(layout.columns):
        name = column.value.name if isinstance(column.value, tree.Name) else ""
        held = rows[0].sheet.names.get(name)
        is_input = name in table.members and held is not None and line_of(held) == rows[0].given[0].heading.line
        if is_input and column.unit is None:
            found.append(_input_column(name, table.members[name], column))
            continue
        cells = stack([row.cells[place] for row in rows])
        found.append(
            (
                column,
                Binding(sheet.shown(cells, column.unit, options, column.value.span), held.origin if held else None),
            )
        )
    return found
