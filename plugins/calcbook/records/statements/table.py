"""Runs tables: of vectors, of data, of a matrix, and swept over one name or two."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.doubts import rows
from calcbook.engine.fields import binding_of, value_of
from calcbook.engine.frame import Frame, named
from calcbook.engine.gaps import filled
from calcbook.engine.measuring import plain
from calcbook.engine.origins import Origin
from calcbook.engine.shapes import pick, size_of
from calcbook.engine.values import Binding, Fields, Quantity, Value
from calcbook.engine.vectors import stack
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.records.statements.sweeps import Sweep, doubt_fixed_values, swept_values
from calcbook.records.working.columns import column_as_read, column_of, columns_of, refuse_large_table
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.dimension import PLAIN


def run_table(sheet: Sheet, statement: st.Table, options: Options) -> model.Table:
    bound = frozenset(each.name.name for each in statement.sweeps)
    sheet.resolve(*(each.value for each in statement.sweeps))
    sheet.resolve(*(column.value for column in statement.columns), bound=bound)
    doubt_fixed_values(sheet, statement.sweeps, [column.value for column in statement.columns])
    if len(statement.sweeps) == 2:
        return _two_way(sheet, statement, options)
    found = _one_way(sheet, statement, options) if statement.sweeps else _listed(sheet, statement, options)
    if len(found) == 1 and isinstance(only := found[0][1], Binding) and len(only.value.shape) == 2:
        counts = [Binding(plain(np.arange(1.0, count + 1))) for count in only.value.shape]
        axes = [column_of(None, each, options.precision) for each in counts]
        return _grid(sheet, statement, options, only, *axes)
    columns = assembled(found, statement, options)
    return model.Table(sheet.heading(statement, options, "table"), tuple(columns))


Found = tuple[st.Column, Binding | model.Column]


def assembled(
    found: Sequence[Found], statement: st.Statement, options: Options, *, is_abridged: bool = False
) -> list[model.Column]:
    names = [_name_of(column.value) for column, _ in found]
    for name in options.total if isinstance(options.total, tuple) else ():
        if name not in names and "total" in statement.settings:
            raise CalcError(f"this table has no column `{name}` to total", suggest(name, names))
    columns: list[model.Column] = []
    for place, (column, held) in enumerate(found):
        node = column.value
        shape = held.value.shape if isinstance(held, Binding) else (len(held.cells),)
        if len(shape) != 1:
            raise CalcError(f"a column is a vector, and this is {size_of(shape)}", span=node.span)
        if columns and shape[0] != len(columns[0].cells):
            raise CalcError(
                f"this column has {shape[0]} rows, and the first has {len(columns[0].cells)}", span=node.span
            )
        if not is_abridged:
            refuse_large_table(shape[0] * len(found))
        # A column of a table goes by its own name, unless another has that too.
        header = tree.Name(node.name) if isinstance(node, tree.Field) and names.count(node.name) == 1 else node
        if isinstance(held, Binding):
            totalled = _is_totalled(names[place], held.value, place, options)
            columns += columns_of(header, held, statement, options, column.title, totalled=totalled)
        else:
            columns.append(held)
    return columns


def _name_of(node: Expr) -> str:
    return node.name if isinstance(node, tree.Name | tree.Field) else ""


def _is_totalled(name: str, value: Value, place: int, options: Options) -> bool:
    if isinstance(options.total, tuple):
        return name in options.total
    if not options.total or not isinstance(value, Quantity) or (value.unit and value.unit.offset):
        return False
    return place > 0 or value.dimension != PLAIN  # Plain numbers in the first column count the rows.


def described(binding: Binding, description: str) -> Binding:
    return replace(binding, origin=Origin("", "", "", 0, "", description=description))


def with_gaps(sheet: Sheet, node: Expr) -> Binding | None:
    """Returns what a name stands for, if that is a vector with gaps. It can be listed, though not computed with."""
    binding = sheet.names.get(node.name) if isinstance(node, tree.Name) else None
    return binding if binding and binding.gaps is not None and len(binding.value.shape) == 1 else None


def _listed(sheet: Sheet, statement: st.Table, options: Options) -> list[Found]:
    found: list[Found] = []
    listed: list[tuple[Expr, Value]] = []

    def add(column: st.Column, value: Value, own: Binding | None) -> None:
        is_totalled = _is_totalled(_name_of(column.value), value, len(found), options)
        if is_totalled and isinstance(value, Quantity) and value.taken_from:
            sheet.evaluator.doubt(rows.of_totals(value.taken_from), column.value.span)
        if own is None or column.unit is not None or "units" in statement.settings:
            typed = column.value if tree.is_literal(column.value) else None
            its_options = replace(options, fit_units=False) if typed else options
            shown = sheet.shown(value, column.unit, its_options, column.value.span)
            own = Binding(shown, own.origin if own else None, typed)
        elif isinstance(value, Quantity) and value.unit is None:
            own = replace(own, value=sheet.shown(value, None, options, column.value.span))
        found.append((column, own))

    for column in statement.columns:
        if own := with_gaps(sheet, column.value):
            value = filled(own.value, own.gaps)
            shown = sheet.shown(value, column.unit, options.keeping_units(), column.value.span)
            found.append((column, replace(own, value=shown)))
            listed.append((column.value, own.value))
            continue
        value, frame, node = sheet.compute(column.value)
        listed.append((node, value))
        if isinstance(value, Fields):
            if not value.rows or column.unit is not None:
                problem = "a whole table takes no unit" if value.rows else "this is not a table of equal columns"
                raise CalcError(
                    problem,
                    f"list its columns: `{sheet.source.quote(node.span)}.{list(value.members)[-1]}`",
                    span=node.span,
                )
            for name, member in value.members.items():
                its = st.Column(tree.Field(node, name, span=node.span), None)
                if any(member.faults) and not (options.total is True or name in (options.total or ())):
                    found.append((its, column_as_read(name, member)))
                else:
                    add(its, value_of(value, name), described(binding_of(member), member.description))
            continue
        own = named(node, frame)
        if own and isinstance(node, tree.Field) and isinstance(table := frame.value_of(node.target), Fields):
            own = described(own, table.members[node.name].description)
        add(column, value, own)
    sheet.evaluator.doubt(rows.of_side_by_side(listed, Frame(sheet.names)), statement.span)
    return found


def _origin_of(sheet: Sheet, node: Expr) -> Origin | None:
    """A call of a function is described as the function is."""
    binding = sheet.names.get(node.name) if isinstance(node, tree.Name | tree.Call) else None
    return binding.origin if binding else None


def _one_way(sheet: Sheet, statement: st.Table, options: Options) -> list[Found]:
    (given,) = statement.sweeps
    axis = swept_values(sheet, given, options)
    count = axis.value.shape[0]
    refuse_large_table(count * len(statement.columns))
    is_listed = any(column.value == given.name for column in statement.columns)
    found: list[Found] = [] if is_listed else [(st.Column(given.name, None), axis)]
    for column in statement.columns:
        if column.value == given.name and column.unit is None:
            found.append((column, axis))
            continue
        sweep = Sweep(sheet, column.value, statement.sweeps)
        values = stack([sweep.at(pick(axis.value, place)) for place in range(count)])
        found.append(
            (
                column,
                Binding(sheet.shown(values, column.unit, options, column.value.span), _origin_of(sheet, column.value)),
            )
        )
    return found


def _two_way(sheet: Sheet, statement: st.Table, options: Options) -> model.Table:
    column, *others = statement.columns
    if others:
        raise CalcError("a two-way table holds one formula", "give each a table of its own", span=others[0].value.span)
    side, columns = (swept_values(sheet, each, options) for each in statement.sweeps)
    (height,), (width,) = side.value.shape, columns.value.shape
    refuse_large_table(height * width)
    sweep = Sweep(sheet, column.value, statement.sweeps)
    cells = stack(
        [sweep.at(pick(side.value, row), pick(columns.value, at)) for row in range(height) for at in range(width)]
    )
    values = pick(
        sheet.shown(cells, column.unit, options, column.value.span), np.arange(height * width).reshape(height, -1)
    )
    axes = [
        column_of(each.name, axis, options.precision)
        for each, axis in zip(statement.sweeps, (side, columns), strict=True)
    ]
    return _grid(sheet, statement, options, Binding(values, _origin_of(sheet, column.value)), *axes)


def _grid(
    sheet: Sheet, statement: st.Table, options: Options, held: Binding, side: model.Column, top: model.Column
) -> model.Table:
    (column,), value = statement.columns, held.value
    for key in {"total", "also"} & set(statement.settings):
        raise CalcError(f"`{key}` is not an option of a two-way table")
    refuse_large_table(value.shape[0] * value.shape[1])
    if options.across:
        side, top = top, side
    parts = [pick(value, (at, slice(None)) if options.across else (slice(None), at)) for at in range(len(top.cells))]
    columns = [column_of(None, Binding(part), options.precision) for part in parts]
    description = column.title or (held.origin.description if held.origin else "")
    body = model.Column(column.value, description, columns[0].unit, ())
    heading = sheet.heading(statement, replace(options, across=False), "table")
    return model.Table(heading, (side, *columns), top, body)
