"""Finds the entries of a table between which a value lies, and interpolates in two directions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import describe
from calcbook.engine.domain import DomainError, finite, live_elements, refuse
from calcbook.engine.fields import sound
from calcbook.engine.headings import called, number_of, refuse_other_kind
from calcbook.engine.indexes import in_rising_order
from calcbook.engine.kinds import as_quantity, kind_of
from calcbook.engine.measuring import plain
from calcbook.engine.noise import order, without_residue, worst_noise
from calcbook.engine.remembering import remembered
from calcbook.engine.shapes import common_shape, pick, size_of
from calcbook.engine.values import Cells, Fields, Marks, Member, Quantity, Value
from calcbook.engine.vectors import stack

_FORMS = "it is written `interp2(x, y, xs, ys, Z)`, or `interp2(x, y, table)` for a table with numbers as headings"


class Bracket(NamedTuple):
    """The places of the entries `below` and `above` a value, and its `share` of the way from the one to the other.

    They are the same place where the value is an entry, or lies `beyond` the least (-1) or the greatest (1).
    """

    below: Cells
    above: Cells
    share: Cells
    beyond: Cells


class TwoWay(Struct, frozen=True):
    """A two-way table: `cells` has a row for each of `xs`, and a column for each of `ys`.

    If it comes from a `table`, a cell that cannot be used is NaN.
    """

    xs: Quantity
    ys: Quantity
    cells: Quantity
    table: Fields | None = None


def bracket(at: Quantity, axis: Quantity) -> Bracket:
    """Returns where a value lies along an axis that rises or falls all the way."""
    rising, places = in_rising_order(axis.magnitude)
    above: Cells = np.clip(np.searchsorted(rising, at.magnitude), 1, len(rising) - 1)
    past_low, past_high = order(at, plain(rising[above - 1])), order(at, plain(rising[above]))
    below = np.where(past_high >= 0, above, above - 1)
    above = np.where(past_low <= 0, below, above)
    share = (at.magnitude - rising[below]) / np.where(above == below, np.inf, rising[above] - rising[below])
    return Bracket(places[below], places[above], share, np.where(past_low < 0, -1, past_high > 0))


def two_way(arguments: Sequence[Value]) -> TwoWay:
    """Returns the table that the arguments of `interp2` give, after its x and y."""
    first = arguments[0]
    if len(arguments) == 1 and isinstance(first, Fields) and first.rows:
        return replace(_of_table(first), table=first)
    if len(arguments) != 3:
        given = f"{kind_of(first)} for its table" if len(arguments) == 1 else "4 arguments"
        raise CalcError(f"`interp2` cannot take {given}", _FORMS)
    xs, ys, cells = map(as_quantity, arguments)
    for axis in (xs, ys):
        if len(axis.shape) != 1:
            raise CalcError(f"an axis of `interp2` is a vector, not {size_of(axis.shape)}", _FORMS)
    wanted = (*xs.shape, *ys.shape)
    if cells.shape != wanted:
        hint = "it has a row for each of xs, and a column for each of ys"
        turned = "`transpose` turns it" if cells.shape == wanted[::-1] else ""
        raise CalcError(f"these axes need {size_of(wanted)}, not {size_of(cells.shape)}", hint, turned)
    if not all(np.isfinite(part.magnitude).all() for part in (xs, ys, cells)):
        raise CalcError("a value to interpolate between is undefined")
    return TwoWay(xs, ys, cells)


@remembered
def _of_table(table: Fields) -> TwoWay:
    (name, first), *others = table.members.items()
    xs = sound(first)
    if not isinstance(xs, Quantity):
        raise CalcError(f"the first column of {called(table)}, `{name}`, is {kind_of(xs)} and not numbers", _FORMS)
    headings = []
    for name, column in others:
        if (number := number_of(table, column)) is None:
            hint = "all but the first are numbers, such as `0.5` or `10 ft`; `interp2_clamped` holds the end values"
            raise CalcError(f"the heading `{column.heading or name}` of {called(table)} is not a number", hint)
        headings.append(number)
    columns = [_numbers_in(column) for _, column in others]
    usable = [column for column in columns if column is not None]
    if not usable:
        fault = others[0][1].faults[0] if others else ""
        raise CalcError(f"{called(table)} has no column of numbers beside its first", fault)
    kind = agree(usable, "interpolate between a column that holds {} and one that holds {}")
    blank = np.full(xs.shape, np.nan)
    cells = np.column_stack([blank if column is None else column.magnitude for column in columns])
    return TwoWay(xs, as_quantity(stack(headings)), kind.holding(cells))


def _numbers_in(column: Member) -> Quantity | None:
    return column.value if isinstance(column.value, Quantity) and not all(column.faults) else None


def interpolate_two_ways(is_clamped: bool, first: Value, second: Value, *rest: Value) -> Quantity:
    """Returns the bilinear interpolation. Only the cells that bear on it need to be usable."""
    x, y, grid = as_quantity(first), as_quantity(second), two_way(rest)
    shape = common_shape(x, y)
    agree([x, grid.xs], "look up {} among rows that are each {}")
    if grid.table is None:
        agree([y, grid.ys], "look up {} among columns that are each {}")
    else:
        refuse_other_kind(y, grid.ys.holding(float(np.max(abs(grid.ys.magnitude)))), [*grid.table.members.values()][-1])
    down, across = _located(x, grid.xs, "rows", is_clamped), _located(y, grid.ys, "columns", is_clamped)
    corners = [(row, column) for row in (down.below, down.above) for column in (across.below, across.above)]
    entries = [grid.cells.magnitude[corner] for corner in corners]
    if grid.table is not None:
        for corner, entry in zip(corners, entries, strict=True):
            _refuse_unusable(grid.table, corner, np.isnan(entry) & live_elements(shape))
    lower = entries[0] + (entries[1] - entries[0]) * across.share
    upper = entries[2] + (entries[3] - entries[2]) * across.share
    found = without_residue(finite(lower + (upper - lower) * down.share), np.max(np.abs(entries), axis=0))
    return grid.cells.holding(found, without=Marks.TYPED, noise=worst_noise([x, y]))


def _located(at: Quantity, axis: Quantity, noun: str, is_clamped: bool) -> Bracket:
    steps = order(plain(axis.magnitude[1:]), plain(axis.magnitude[:-1]))
    if not steps.size:
        raise CalcError(f"`interp2` needs at least 2 {noun}", "`interp` goes in one direction")
    if abs(steps.sum()) != steps.size:
        raise CalcError(f"the values of the {noun} must rise or fall all the way, with no repeats")
    found = bracket(at, axis)
    if not is_clamped and np.any(found.beyond):
        least, greatest = (describe(pick(axis, place)) for place in np.argsort(axis.magnitude)[[0, -1]])
        subject = "a value" if at.shape else describe(at)
        message = f"{subject} is outside the range of the {noun}, {least} to {greatest}"
        refuse(found.beyond != 0, message, "`interp2_clamped` holds the end values")
    return found


def _refuse_unusable(table: Fields, corner: tuple[Cells, Cells], is_unusable: Cells) -> None:
    if not np.any(is_unusable):
        return
    row, place = (int(np.extract(is_unusable, np.broadcast_to(each, is_unusable.shape))[0]) for each in corner)
    column = list(table.members.values())[place + 1]
    raise DomainError(column.faults[row] or f"the column `{column.heading}` of {called(table)} is text and not numbers")
