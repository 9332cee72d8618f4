"""Puts the tables and vectors of a schedule side by side, and names its rows."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from calcbook import limits
from calcbook.diagnostics import CalcError, plural, suggest
from calcbook.engine.agreement import agree
from calcbook.engine.doubts import rows
from calcbook.engine.fields import binding_of, labels_in, rows_of, sound
from calcbook.engine.frame import Frame, named
from calcbook.engine.origins import Origin
from calcbook.engine.shapes import size_of
from calcbook.engine.values import Fields, Member, Quantity, Rows, Value
from calcbook.records.sheet import Sheet
from calcbook.records.statements.repetition.rounds import member_of
from calcbook.records.statements.table import with_gaps
from calcbook.records.working.columns import column_of, telling_apart
from calcbook.records.working.literals import NumberLabel
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision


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
    keys: dict[str, Expr] = {}  # The first column of each source, by which a later table is joined to it.
    by_position: list[tuple[Expr, Value]] = []
    count = 0
    for source in statement.sources:
        node = source.value
        value, new = _columns_of(sheet, source)
        sheet.evaluator.doubt(rows.of_use(value), node.span)
        key = next(iter(new))
        if isinstance(value, Fields) and key in keys:
            joined = rows_of(value, _places(sheet, key, (keys[key], members[key]), (node, new[key])))
            new = {name: member for name, member in joined.members.items() if name != key}
        else:
            size = len(value.rows) if isinstance(value, Fields) else value.shape[0]
            if count and size != count:
                raise CalcError(f"this has {plural(size, 'row')}, and the first has {count}", span=node.span)
            count = size
            keys.setdefault(key, node)
            by_position.append((node, value))
        if twice := sorted(new.keys() & members.keys()):
            raise CalcError(f"`{twice[0]}` is a column twice", span=node.span)
        if isinstance(node, tree.Name) and not isinstance(value, Fields):
            origins[node.name] = sheet.names[node.name].origin
        members |= new
    most = limits.CARRIED_ROWS if statement.starts else limits.SCHEDULE_ROWS
    if count > most:
        raise CalcError(f"this schedule has more rows than the limit of {most:,}")
    sheet.evaluator.doubt(rows.of_side_by_side(by_position, Frame(sheet.names)), statement.span)
    table = Fields(members, "", tuple(range(1, count + 1)))
    return Sources(table, origins, rows.rows_for(*by_position[0], is_first=True))


def _columns_of(sheet: Sheet, source: st.Column) -> tuple[Value, dict[str, Member]]:
    node = source.value
    if source.unit is not None or source.title:
        raise CalcError("`->` and `as` belong in the schedule's `table`", span=node.span)
    if isinstance(node, tree.Name) and (own := with_gaps(sheet, node)):
        return own.value, {node.name: member_of(own)}
    value, frame, node = sheet.compute(node)
    if isinstance(value, Fields) and value.rows:
        return value, dict(value.members)
    if len(value.shape) == 1 and isinstance(node, tree.Name | tree.Field) and (own := named(node, frame)):
        return value, {node.name: member_of(own)}
    message = f"a schedule goes over tables and named vectors, and this is {size_of(value.shape)}"
    raise CalcError(message if len(value.shape) != 1 else "this vector needs a name first", span=node.span)


def _places(sheet: Sheet, key: str, earlier: tuple[Expr, Member], later: tuple[Expr, Member]) -> np.ndarray:
    """Returns the row of a later table for each row of an earlier one. Each key must be in both, and once."""
    span, sides = later[0].span, (earlier, later)
    try:
        columns = [sound(member) for _, member in sides]
        if isinstance(columns[0], Quantity) and isinstance(columns[1], Quantity):
            agree([columns[0], columns[1]], f"join by `{key}`, which is {{}} in one table and {{}} in the other")
    except CalcError as fault:
        fault.span = span
        raise
    names = [sheet.source.quote(node.span) for node, _ in sides]
    spelt = [labels_in(column) for column in columns]
    shown = [member.texts or own for (_, member), own in zip(sides, spelt, strict=True)]
    for side, other in ((0, 1), (1, 0)):
        counts, theirs = Counter(spelt[side]), set(spelt[other])
        for label, text in zip(spelt[side], shown[side], strict=True):
            if counts[label] > 1:
                hint = f"for several rows to a key, take them in a step: `{names[side]}[{names[side]}.{key} == {key}]`"
                message = f"these tables are joined by `{key}`, and `{text}` is in `{names[side]}` twice"
                raise CalcError(message, hint if side else "", span=span)
            if label not in theirs:
                near = suggest(text, set(shown[other]).difference(shown[side]))
                fewer = f"to leave rows out, write `lookup({names[1]}, {names[0]}.{key})`" if side else ""
                message = f"these tables are joined by `{key}`, and `{names[other]}` has no row `{text}`"
                raise CalcError(message, near, fewer, span=span)
    places = {label: place for place, label in enumerate(spelt[1])}
    return np.array([places[label] for label in spelt[0]])


def labels_of(table: Fields) -> list[str]:
    """Returns the labels of the rows: the cells of the first column, with as many digits as tell them apart."""
    name, first = next(iter(table.members.items()))
    column = column_of(None, binding_of(first), telling_apart(sound(first), Precision()))
    if twice := [label for label, count in Counter(column.cells).items() if count > 1]:
        hint = "put a column of distinct labels first"
        raise CalcError(f"`{name}` names the rows, and `{twice[0]}` is in it twice", hint)
    return list(column.cells if column.unit is None else map(NumberLabel, column.cells))
