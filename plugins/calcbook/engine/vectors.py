"""Builds lists and ranges, and indexes them from 1."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine import ratios
from calcbook.engine.agreement import agree
from calcbook.engine.arithmetic import refuse_temperature
from calcbook.engine.conversion import describe
from calcbook.engine.domain import DomainError, finite
from calcbook.engine.fields import rows_of
from calcbook.engine.kinds import as_quantity, as_truth, kind_of
from calcbook.engine.measuring import measured
from calcbook.engine.noise import listed_noise, without_residue
from calcbook.engine.shapes import pick, size_of
from calcbook.engine.values import Cells, Fields, Marks, Quantity, Text, Truth, Value
from calcbook.units.dimension import PLAIN
from calcbook.units.unit import NO_UNIT, Unit

WHOLE = 1e-9  # How near a count of steps or an index must be to a whole number.
Subscript = Value | tuple[Value | None, Value | None]  # An index, or the ends of a slice.


def refuse_too_many(count: float) -> None:
    if count > limits.ELEMENTS:
        raise CalcError(f"this has more elements than the limit of {limits.ELEMENTS:,}")


def refuse_too_many_cells(count: int) -> None:
    if count > limits.DATA_CELLS:
        raise CalcError(f"these rows have more than the limit of {limits.DATA_CELLS:,} cells")


def stack(items: Sequence[Value]) -> Value:
    """A vector of single values, or a matrix of rows."""
    shapes = list(dict.fromkeys(item.shape for item in items))
    if len(shapes) > 1:
        raise CalcError(f"cannot list {size_of(shapes[0])} with {size_of(shapes[1])}")
    if len(shapes[0]) > 1:
        raise CalcError("a list holds values or rows, not matrices")
    refuse_too_many(len(items) * (shapes[0][0] if shapes[0] else 1))
    if any(isinstance(item, Text) for item in items):
        labels = np.array([_label(item) for item in items], dtype=object)
        return Text(labels, mixed=not all(isinstance(label, str) for label in labels))
    if isinstance(items[0], Truth):
        truths = [as_truth(item) for item in items]
        holds, utilisation, excess = zip(*((each.holds, each.utilisation, each.excess) for each in truths), strict=True)
        return Truth(np.array(holds), np.array(utilisation), np.array(excess))
    quantities = [as_quantity(item) for item in items]
    kind, noises = agree(quantities, "list {} with {}"), listed_noise(quantities)
    magnitudes = np.array([each.magnitude for each in quantities], dtype=float)
    listed = _printed_like(kind, quantities).holding(magnitudes, noise=noises and np.array(noises))
    if all(each.unsigned is None for each in quantities):
        return listed
    return replace(listed, unsigned=np.array([ratios.unsigned_of(each) for each in quantities]))


def _printed_like(kind: Quantity, items: Sequence[Quantity]) -> Quantity:
    """Returns the kind of a list with the unit that `->` gave an item, or else with that which fits its largest."""
    if any(item.is_converted and item.unit is kind.unit for item in items):
        return replace(kind, is_converted=True)
    if not any(item.fitted for item in items):
        return kind
    return replace(kind, fitted=max(items, key=lambda item: np.max(np.abs(item.magnitude), initial=0)).fitted)


def _label(item: Value) -> Any:
    if item.shape:
        raise CalcError("labels make a list, not a matrix")
    if isinstance(item, Text):
        return item.cells
    if not isinstance(item, Quantity) or item.dimension != PLAIN or item.unit not in (None, NO_UNIT):
        raise CalcError(f"cannot list text with {kind_of(item)}", "a label is text or a plain number")
    return float(item.magnitude)


def with_unit(numbers: Value, unit: Unit) -> Quantity:
    """`[62, 50, 38] ft`."""
    quantity = as_quantity(numbers)
    if quantity.dimension != PLAIN or quantity.angle or quantity.unit not in (None, NO_UNIT):
        raise CalcError(f"this list has a unit already, so it cannot take {unit}")
    result = measured(quantity.magnitude, unit)
    return result.holding(finite(result.magnitude), noise=quantity.noise)


def spanned(first: Quantity, last: Quantity, step: Quantity | None) -> Quantity:
    """A range, with both its ends."""
    if first.shape or last.shape or (step is not None and step.shape):
        raise CalcError("the ends and the step of a range are single values")
    kind = agree([first, last], "make a range from {} to {}")
    if step is None:
        if kind.dimension != PLAIN or kind.unit not in (None, NO_UNIT) or kind.angle:
            raise CalcError("a range with units needs its step", "add one with `by`: `9 in .. 13 in by 1 in`")
        step = measured(1.0, NO_UNIT)
    refuse_temperature(step, "step by")
    if not step.magnitude:
        raise CalcError("the step of a range cannot be zero")
    ends_and_step = agree([kind, step], "step through {} by {}", intervals=True)
    kind = ends_and_step if kind.marks & Marks.ZERO else kind
    steps = (last.magnitude - first.magnitude) / step.magnitude
    refuse_too_many(steps)
    if steps < -WHOLE:
        raise CalcError("this range runs away from its end", "to count down, give a negative step: `5 .. 1 by -1`")
    if abs(steps - round(steps)) > WHOLE * max(1, steps):
        hint = "a range includes both ends; `linspace(a, b, n)` spaces n values evenly"
        raise CalcError(f"a step of {describe(step)} misses the end of the range, {describe(last)}", hint)
    return evenly(kind, first, last, round(steps) + 1)


def evenly(kind: Quantity, first: Quantity, last: Quantity, count: int) -> Quantity:
    points = finite(np.linspace(first.magnitude, last.magnitude, count))
    return kind.holding(without_residue(points, max(abs(first.magnitude), abs(last.magnitude))))


def whole_numbers(value: Value, role: str) -> Cells:
    if not isinstance(value, Quantity) or value.dimension != PLAIN or value.angle:
        raise CalcError(f"{role} is a whole number, not {kind_of(value)}")
    nearest = np.rint(value.magnitude)
    if not np.all(abs(value.magnitude - nearest) <= WHOLE):
        raise CalcError(f"{role} is a whole number, not {describe(value)}")
    return np.clip(nearest, -(2**53), 2**53).astype(np.int64)


def index(target: Value, subscripts: Sequence[Subscript]) -> Value:
    if isinstance(target, Fields) and target.rows:
        if len(subscripts) != 1:
            raise CalcError("a table takes one index, for its row", "a cell is `beams[2].Z_x`")
        rows = _places(subscripts[0], len(target.rows))
        refuse_too_many_cells(np.size(rows) * len(target.members))
        return rows_of(target, rows)
    if not target.shape:
        raise CalcError(f"only a vector or a matrix has elements, and this is {describe(target)}")
    if len(subscripts) != len(target.shape):
        wanted = "one index" if len(target.shape) == 1 else "two indexes: `K[1, 2]`, or `K[1, :]` for a row"
        raise CalcError(f"{size_of(target.shape)} takes {wanted}")
    places = [_places(each, length) for each, length in zip(subscripts, target.shape, strict=True)]
    refuse_too_many(math.prod(map(np.size, places)))
    part = pick(target, np.ix_(*places) if all(np.ndim(each) for each in places) else tuple(places))
    return replace(part, magnitude=finite(part.magnitude)) if isinstance(part, Quantity) else part


def _places(subscript: Subscript, length: int) -> Cells:
    def position(value: Value) -> Cells:
        numbers = whole_numbers(value, "an index")
        outside = np.extract((numbers < 1) | (numbers > length), numbers)
        if outside.size:
            hint = "indexes start at 1; the last element is `x[len(x)]`" if outside[0] < 1 else ""
            raise DomainError(f"index {outside[0]} is outside 1 to {length}", hint)
        return numbers - 1

    if isinstance(subscript, Truth) and subscript.shape == (length,):
        if not subscript.holds.any():
            raise DomainError("this condition holds for no element")
        return np.flatnonzero(subscript.holds)
    if not isinstance(subscript, tuple):
        if len(subscript.shape) > 1:
            raise CalcError("an index is a whole number or a list of them, not a matrix")
        return position(subscript)
    if any(end is not None and end.shape for end in subscript):
        raise CalcError("the ends of a slice are single values")
    first = 0 if subscript[0] is None else position(subscript[0])
    last = length - 1 if subscript[1] is None else position(subscript[1])
    if last < first:
        raise CalcError(f"the slice {first + 1}:{last + 1} is empty", "`reverse` turns a vector around")
    return np.arange(first, last + 1)


def interleave(parts: Sequence[tuple[Cells, Value]], shape: tuple[int, ...]) -> Value:
    """The vector that takes each element from the part that is for it."""
    values = [value for _, value in parts]
    for value in values:
        if value.shape not in ((), shape):
            raise CalcError(f"the condition is {size_of(shape)}, but a branch is {size_of(value.shape)}")

    def merged(cells: list[Cells], blank: Cells) -> Cells:
        for (elements, _), each in zip(parts, cells, strict=True):
            blank[elements] = each[elements] if np.ndim(each) else each
        return blank

    if all(isinstance(value, Text) for value in values):
        texts = [value for value in values if isinstance(value, Text)]
        is_mixed = any(text.mixed for text in texts)
        return Text(merged([each.cells for each in texts], np.full(shape, "", object)), is_mixed)
    if isinstance(values[0], Truth):
        truths = [as_truth(value) for value in values]
        holds = merged([each.holds for each in truths], np.zeros(shape, bool))
        utilisation = merged([each.utilisation for each in truths], np.full(shape, np.nan))
        return Truth(holds, utilisation, merged([each.excess for each in truths], np.full(shape, np.nan)))
    quantities = [as_quantity(value) for value in values]
    kind = agree(quantities, "give {} in one branch and {} in another")
    noises = listed_noise(quantities)
    magnitudes = merged([each.magnitude for each in quantities], np.full(shape, np.nan))
    result = kind.holding(magnitudes, noise=noises and merged(noises, np.zeros(shape)))
    if all(each.unsigned is None for each in quantities):
        return result
    return replace(result, unsigned=merged([ratios.unsigned_of(each) for each in quantities], np.zeros(shape)))
