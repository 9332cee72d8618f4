"""Builds the working of an interpolation: the entries that were used, and the straight line between them."""

from contextlib import suppress

import numpy as np
from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import convert, settle
from calcbook.engine.functions.sensitivity import digits_magnified, digits_to_tell_apart
from calcbook.engine.interpolation import Bracket, TwoWay, bracket
from calcbook.engine.kinds import as_quantity
from calcbook.engine.noise import without_residue
from calcbook.engine.shapes import pick
from calcbook.engine.values import Binding, Cells, Quantity
from calcbook.records.working.fitting import printed_unit
from calcbook.records.working.literals import bound_literal, typed_digits, typed_element
from calcbook.records.working.model import Segment
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision
from calcbook.units.unit import NO_UNIT


class _Axis(Struct, frozen=True):
    """A value `at` which a table is entered, the entries to either side of it, and their `places` in the table."""

    at: Binding
    known: tuple[Binding, ...]
    places: tuple[int, ...]
    found: Bracket


def along_one_axis(at: Binding, known: Binding, values: Binding, precision: Precision) -> Segment:
    axis = _axis(at, known)
    return _segment(axis, [element(values, place) for place in axis.places], precision)


def along_two_axes(
    points: list[Binding], axes: list[Binding], grid: TwoWay, cells: Binding, precision: Precision
) -> tuple[Segment, tuple[Segment, ...]]:
    """Returns the interpolation down the rows, and that across each row on which it rests."""
    down, across = map(_axis, points, axes)
    rows = [[_cell(grid, cells, row, column) for column in across.places] for row in down.places]
    between = [Binding(grid.cells.holding(_value(across, row))) if row[1:] else row[0] for row in rows]
    sharper = precision.sharper(_digits_lost(down, between))
    return _segment(down, between, precision), tuple(_segment(across, row, sharper) for row in rows)


def element(vector: Binding, place: int) -> Binding:
    """Returns an element of a vector, with the digits that were typed for it."""
    return Binding(pick(vector.value, place), typed=typed_element(vector, place), precision=vector.precision)


def _cell(grid: TwoWay, cells: Binding, row: int, column: int) -> Binding:
    if grid.table is not None:
        member = list(grid.table.members.values())[column + 1]
        value = as_quantity(pick(member.value, row))
        return Binding(value, typed=tree.number(member.texts[row], value.unit or NO_UNIT))
    typed = cells.typed.items[row] if isinstance(cells.typed, tree.Vector) else None
    if isinstance(typed, tree.Vector) and isinstance(cells.typed, tree.Vector) and cells.typed.unit is not NO_UNIT:
        typed = tree.Vector(typed.items, cells.typed.unit)
    return element(Binding(pick(grid.cells, row), typed=typed, precision=cells.precision), column)


def _axis(at: Binding, known: Binding) -> _Axis:
    found = bracket(as_quantity(at.value), as_quantity(known.value))
    places = tuple(dict.fromkeys((int(found.below), int(found.above))))
    entries = tuple(element(known, place) for place in places)
    return _Axis(in_unit_of(at, as_quantity(known.value)), entries, places, found)


def in_unit_of(at: Binding, known: Quantity) -> Binding:
    """Returns a value in the unit of the entries, so that it can be seen to lie between them."""
    with suppress(CalcError):
        unit = printed_unit(settle(known))
        if at.typed is None or typed_digits(at.typed, unit) is None:
            value = convert(as_quantity(at.value), unit)
            is_in_it = printed_unit(settle(as_quantity(at.value))) is unit
            return Binding(value, precision=at.precision if is_in_it else None)
    return at


def _size(binding: Binding) -> Cells:
    return np.float64(as_quantity(binding.value).magnitude)


def _value(axis: _Axis, entries: list[Binding]) -> float:
    first, last = _size(entries[0]), _size(entries[-1])
    return float(without_residue(first + (last - first) * axis.found.share, max(abs(first), abs(last))))


def _digits_lost(axis: _Axis, entries: list[Binding]) -> int:
    """Returns the further digits that the numbers of the line need, for a checker's calculator to give its result."""
    at, low, high = _size(axis.at), _size(axis.known[0]), _size(axis.known[-1])
    apart = max(digits_to_tell_apart(at, low), digits_to_tell_apart(at, high))
    if len(entries) == 1:
        return apart
    first, last, result = _size(entries[0]), _size(entries[1]), np.float64(_value(axis, entries))
    position = max(abs(low), abs(high)) / (high - low)
    magnified = [position, position * (last - first) / result, max(abs(first), abs(last)) / result]
    return max(apart, *map(digits_magnified, magnified))


def _segment(axis: _Axis, entries: list[Binding], precision: Precision) -> Segment:
    sharper = precision.sharper(_digits_lost(axis, entries))
    at = bound_literal(axis.at, sharper)
    known = tuple(bound_literal(entry, sharper) for entry in axis.known)
    values = tuple(bound_literal(entry, sharper) for entry in entries)
    if len(entries) == 1:
        return Segment(at, known, values, values[0], beyond=int(axis.found.beyond))
    rise, way, run = _less(values[1], values[0]), _less(at, known[0]), _less(known[1], known[0])
    line = tree.Sum((values[0], tree.Product((rise, way, run), ("*", "/"))), ("+",))
    kind = next((entry.value for entry in entries if _size(entry)), entries[0].value)  # A bare 0 has no unit.
    result = Binding(as_quantity(kind).holding(_value(axis, entries)))
    return Segment(at, known, values, bound_literal(result, precision), line)


def _less(one: Expr, other: Expr) -> Expr:
    return tree.Group(tree.Sum((one, other), ("-",)))
