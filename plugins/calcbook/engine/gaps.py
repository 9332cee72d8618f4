"""Vectors with gaps: the results of a schedule in which some rows take a branch that does not define them."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from calcbook.engine.shapes import pick
from calcbook.engine.values import Binding, Cells, Quantity, Value
from calcbook.engine.vectors import stack


def stacked(cells: Sequence[Binding | None]) -> tuple[Value, Cells]:
    """Returns the values as a vector or a matrix, with its gaps `filled`, and those gaps or None.

    A cell that is None or has a fault is a gap. At least one must have a value.
    """
    present = [cell if cell and has_value(cell) else None for cell in cells]
    first = next(cell for cell in present if cell)
    value = stack([filled(each.value, each.gaps) for each in (cell or first for cell in present)])
    if all(cell and cell.gaps is None for cell in present):
        return value, None
    shape = first.value.shape
    return value, np.array([_gaps_of(cell, shape) for cell in present])


def has_value(binding: Binding) -> bool:
    """Whether any element has a value."""
    return not binding.fault or binding.gaps is not None


def _gaps_of(cell: Binding | None, shape: tuple[int, ...]) -> Cells:
    if cell is None or cell.gaps is None:
        return np.full(shape, cell is None)
    return cell.gaps


def emptied(value: Value, gaps: Cells) -> Value:
    """Returns a value with NaN in its gaps, which cannot pass for a number."""
    if gaps is None or not isinstance(value, Quantity):
        return value
    return replace(value, magnitude=np.where(gaps, np.nan, value.magnitude))


def filled(value: Value, gaps: Cells) -> Value:
    """Returns a value with one of its other elements in each gap, so that a unit and digits can be chosen for it."""
    if gaps is None:
        return value
    places, first = np.indices(gaps.shape), np.argwhere(~gaps)[0]
    return pick(value, tuple(np.where(gaps, start, place) for start, place in zip(first, places, strict=True)))
