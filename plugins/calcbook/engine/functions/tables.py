"""Functions that search, sort and interpolate in tables."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from msgspec.structs import replace

from calcbook.data.cells import DASHES
from calcbook.diagnostics import CalcError
from calcbook.engine import interpolation, ordering
from calcbook.engine.fields import rows_in, value_of
from calcbook.engine.functions import gauges, sensitivity
from calcbook.engine.functions.builtin import Builtin, Doubts
from calcbook.engine.functions.forms import FromTable
from calcbook.engine.functions.lists import digits_along_table, row_gauges
from calcbook.engine.headings import column_name
from calcbook.engine.kinds import kind_of
from calcbook.engine.remembering import remembered
from calcbook.engine.values import Cells, Fields, Member, Truth, Value
from calcbook.engine.watch import Watch

_MOST_RIVALS = 11  # Of more elements than this, the pairs are too many to follow.


def _as_table(function: str, value: Value) -> Fields:
    if not isinstance(value, Fields):
        hint = "a matrix's column is `K[:, 2]`" if len(value.shape) == 2 else 'make one with `read("beams.csv")`'
        raise CalcError(f"`{function}` takes a table or a row of one, not {kind_of(value)}", hint)
    return value


def _column(target: Value, heading: Value) -> Value:
    table = _as_table("column", target)
    return value_of(table, column_name(table, heading))


def _filled(target: Value, heading: Value) -> Value:
    table = _as_table("filled", target)
    is_usable = _usable_cells(table, table.members[column_name(table, heading)])
    return replace(Truth.bare(is_usable), taken_from=rows_in(table)) if table.rows else Truth.bare(is_usable[0])


@remembered
def _usable_cells(table: Fields, column: Member) -> Cells:
    is_usable = np.ones(len(table.rows) or 1, dtype=bool)
    if column.faults:
        is_usable &= [not fault for fault in column.faults]
    if column.texts:
        is_usable &= [text not in DASHES for text in column.texts]
    return is_usable


def _order_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes where any two of the keys pass each other."""
    keys = arguments[-1]
    watch.choose(np.argsort(keys, kind="stable"))
    if len(keys) > _MOST_RIVALS:
        watch.is_blind = True
        return
    first, second = np.triu_indices(len(keys), 1)
    watch.gap(keys[first], keys[second])


def _axes(arguments: Sequence[Value]) -> Sequence[Value]:
    """Returns x, y and the two axes, whichever way the table was given."""
    grid = interpolation.two_way(arguments[2:])
    return [*arguments[:2], grid.xs, grid.ys]


def _grid_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes the corners at the rows and at the columns to either side."""
    x, y, xs, ys = arguments
    row_gauges(watch, [x, xs], result)
    row_gauges(watch, [y, ys], result)


def _digits_along_axes(arguments: Sequence[Cells], result: Cells) -> int:
    x, y, xs, ys = arguments
    return max(digits_along_table([x, xs], result), digits_along_table([y, ys], result))


FUNCTIONS = (
    Builtin(
        "column(table, heading)",
        "The column whose heading is this text or number",
        _column,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        notation=FromTable("column"),
        doubts=Doubts(rows="unused"),
        numbers_only=False,
    ),
    Builtin(
        "filled(table, heading)",
        "True for the rows that have a usable cell in that column",
        _filled,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        notation=FromTable("filled"),
        doubts=Doubts(rows="sifted"),
        numbers_only=False,
    ),
    Builtin(
        "unique(values)",
        "The distinct values, in order of first appearance",
        ordering.unique,
        elementwise_from=None,
        gauges=_order_gauges,
        sensitivity=sensitivity.steady,
        notation=FromTable("unique"),
        doubts=Doubts(rows="reordered"),
        numbers_only=False,
    ),
    Builtin(
        "sort(values, [by])",
        "In rising order, ties as they stood; a table or a vector by another vector",
        ordering.sort,
        elementwise_from=None,
        gauges=_order_gauges,
        sensitivity=sensitivity.steady,
        notation=FromTable("sort"),
        doubts=Doubts(rows="reordered"),
        numbers_only=False,
    ),
    Builtin(
        "interp2(x, y, table or xs, [ys], [Z])",
        "Bilinear interpolation: in a table with numbers as headings, or in Z, which has a row for each of xs",
        partial(interpolation.interpolate_two_ways, False),
        elementwise_from=3,
        gauges=_grid_gauges,
        sensitivity=_digits_along_axes,
        notation=FromTable("interp2"),
        doubts=Doubts(rows="two-way"),
        numbers_only=False,
        gauged_by=_axes,
    ),
    Builtin(
        "interp2_clamped(x, y, table or xs, [ys], [Z])",
        "The same, holding the end values",
        partial(interpolation.interpolate_two_ways, True),
        elementwise_from=3,
        gauges=_grid_gauges,
        sensitivity=_digits_along_axes,
        notation=FromTable("interp2, held"),
        doubts=Doubts(rows="two-way"),
        numbers_only=False,
        gauged_by=_axes,
    ),
)
