"""Finds the rows of a table by their keys."""

from typing import NamedTuple

import numpy as np

from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import describe
from calcbook.engine.domain import DomainError
from calcbook.engine.fields import first_fault, labels_in, rows_of, spelt_label
from calcbook.engine.headings import column_name
from calcbook.engine.indexes import places_equal, sole_places
from calcbook.engine.kinds import kind_of
from calcbook.engine.remembering import remembered
from calcbook.engine.shapes import pick
from calcbook.engine.values import Cells, Fields, Member, Quantity, Text, Value
from calcbook.units.unit import NO_UNIT

_NOT_THE_RESULT = "the third argument is the column that is searched; a result is `lookup(table, key).column`"


def lookup(table: Value, keys: Value, heading: Value | None = None) -> Value:
    """Returns the row that has a key, or the table of those that have the keys, in the first column or another."""
    if not isinstance(table, Fields) or not table.rows:
        raise CalcError(f"`lookup` searches a table, not {kind_of(table)}", 'make one with `read("beams.csv")`')
    if len(keys.shape) > 1:
        raise CalcError("the keys of `lookup` are one value or a vector, not a matrix")
    try:
        name = searched_column(table, heading)
        if not keys.shape:
            return rows_of(table, place_of(table, keys, name))
        return rows_of(table, places_of(table, keys, name))
    except CalcError as fault:
        fault.hints += () if heading is None else (_NOT_THE_RESULT,)  # As it is in a spreadsheet.
        raise


def searched_column(table: Fields, heading: Value | None) -> str:
    """Returns the name of the column that `lookup` searches."""
    return next(iter(table.members)) if heading is None else column_name(table, heading)


def places_of(table: Fields, keys: Value, name: str) -> Cells:
    """Returns the one row for each key of a vector, or for a single key, counted from 0."""
    first = place_of(table, pick(keys, 0), name)  # It refuses keys of the wrong kind.
    if not keys.shape:
        return np.array([first])
    column = table.members[name]
    if isinstance(column.value, Quantity) and isinstance(keys, Quantity):
        places = sole_places(column.value, keys)
    else:
        sole = _places_by_label(column).sole
        places = np.array([sole.get(label, -1) for label in labels_in(keys)])
    for at in np.flatnonzero(places < 0):
        places[at] = place_of(table, pick(keys, at), name)
    return places


def place_of(table: Fields, key: Value, name: str) -> int:
    """Returns the one row that has this key in a column, counted from 0."""
    column = table.members[name]
    where = f"column `{name}`" + (f" of `{table.file}`" if table.file else "")
    places = _matches(column, key, where)
    if len(places) > 1:
        rows = " and ".join(str(table.rows[at]) for at in places[:2])
        hint = f"to take all such rows, write a filter such as `t[t.{name} == key]`"
        raise CalcError(f"{describe(key)} is a duplicate key: it stands in rows {rows}, {where}", hint)
    if not places:
        close = suggest(str(key.cells), column.texts) if isinstance(key, Text) else "`interp` finds values between rows"
        raise DomainError(f"there is no {describe(key)} in {where}", close, first_fault(column))
    return places[0]


def _matches(column: Member, key: Value, where: str) -> list[int]:
    """Returns the places of the cells that equal a key, in rising order."""
    cells = column.value
    if isinstance(cells, Quantity) and isinstance(key, Quantity):
        agree([key, cells], "look up {} among keys that are each {}")
        return sorted(places_equal(cells, key).tolist())
    if not (isinstance(key, Text) or (isinstance(key, Quantity) and key.unit in (None, NO_UNIT) and not key.operands)):
        raise CalcError(f"cannot look up {kind_of(key)} in {where}")
    wanted = spelt_label(key.cells if isinstance(key, Text) else key.magnitude)
    sole, repeated = _places_by_label(column)
    return [sole[wanted]] if wanted in sole else repeated.get(wanted, [])


class _Places(NamedTuple):
    """Where each label of a column stands: those that stand once, and the others. An empty cell is no label."""

    sole: dict[str, int]
    repeated: dict[str, list[int]]


@remembered
def _places_by_label(column: Member) -> _Places:
    labels = column.texts or (labels_in(column.value) if isinstance(column.value, Text) else ())
    places: dict[str, list[int]] = {}
    for place, label in enumerate(labels):
        if label:
            places.setdefault(label, []).append(place)
    sole = {label: own[0] for label, own in places.items() if len(own) == 1}
    return _Places(sole, {label: own for label, own in places.items() if len(own) > 1})
