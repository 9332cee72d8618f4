"""Functions that take a vector whole."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine import ratios
from calcbook.engine.agreement import agree
from calcbook.engine.arithmetic import refuse_temperature
from calcbook.engine.conversion import describe
from calcbook.engine.domain import finite, refuse
from calcbook.engine.functions import gauges, sensitivity
from calcbook.engine.functions.builtin import ALL, Builtin, Doubts
from calcbook.engine.functions.forms import FromTable, Summation, SymPyFunction
from calcbook.engine.indexes import in_rising_order
from calcbook.engine.kinds import as_quantity
from calcbook.engine.measuring import plain
from calcbook.engine.noise import error_of, listed_noise, order, peak, summed, without_residue
from calcbook.engine.remembering import remembered
from calcbook.engine.shapes import common_shape, pick, size_of
from calcbook.engine.values import Cells, Fields, Marks, Quantity, Value
from calcbook.engine.vectors import evenly, refuse_too_many, stack, whole_numbers
from calcbook.engine.watch import Watch


def require_vector(name: str, value: Value) -> None:
    if len(value.shape) != 1:
        hint = "take a row or a column: `K[1, :]`" if value.shape else "a list goes in square brackets: `[a, b]`"
        raise CalcError(f"`{name}` takes a vector, not {size_of(value.shape)}", hint)


def _extreme(name: str, *values: Quantity) -> Quantity:
    function = np.minimum if name == "min" else np.maximum
    if len(values) == 1:
        kind, extreme = values[0], finite(function.reduce(values[0].magnitude, axis=None))
    else:
        common_shape(*values)
        kind = agree(values, f"take the {name} of {{}} and {{}}")
        extreme = finite(reduce(function, [value.magnitude for value in values]))
    result = kind.holding(extreme)
    if name == "max" and len(values) > 1:
        result = replace(result, unsigned=ratios.of_terms(values, function))
    elif name == "max" and kind.unsigned is not None:
        result = replace(result, unsigned=float(np.nanmax(kind.unsigned)))
    noises = [np.where(each.magnitude == extreme, each.noise, 0.0) for each in values if each.noise is not None]
    if not noises:
        return result
    noise = reduce(np.maximum, noises)
    return replace(result, noise=noise if np.ndim(extreme) else peak(noise))


def _added_up(values: Quantity, total: Cells, worst: Callable[[Cells], Cells]) -> Quantity:
    """Returns a total of a vector's elements. `worst` takes the greatest of those that went into it."""
    error = 0.0 if values.noise is None else worst(error_of(values))
    total, noise = summed(finite(total), worst(abs(values.magnitude)), error, peak(values.noise))
    return values.holding(total, without=Marks.TYPED, noise=noise)


def _sum(values: Quantity) -> Quantity:
    refuse_temperature(values, "add up")
    return _added_up(values, np.sum(values.magnitude), np.max)


def _cumsum(values: Quantity) -> Quantity:
    require_vector("cumsum", values)
    refuse_temperature(values, "add up")
    return _added_up(values, np.cumsum(values.magnitude), np.maximum.accumulate)


def _mean(values: Quantity) -> Quantity:
    return _added_up(values, np.mean(values.magnitude), np.max)


def _len(values: Value) -> Value:
    if isinstance(values, Fields) and values.rows:
        return plain(float(len(values.rows)))
    if not values.shape:
        require_vector("len", values)
    return plain(float(values.shape[0]))


def _reverse(values: Value) -> Value:
    require_vector("reverse", values)
    turned = pick(values, slice(None, None, -1))
    return replace(turned, magnitude=finite(turned.magnitude)) if isinstance(turned, Quantity) else turned


def _join(*parts: Value) -> Value:
    for part in parts:
        if part.shape:
            require_vector("join", part)
    refuse_too_many(sum(part.shape[0] if part.shape else 1 for part in parts))
    numbers = [part for part in parts if isinstance(part, Quantity)]
    if len(numbers) == len(parts):
        kind, noises = agree(numbers, "join {} to {}"), listed_noise(numbers)
        return kind.holding(np.hstack([part.magnitude for part in numbers]), noise=noises and np.hstack(noises))
    return stack([pick(part, place) for part in parts for place in range(part.shape[0] if part.shape else 1)])


def _linspace(first: Quantity, last: Quantity, count: Quantity) -> Quantity:
    if first.shape or last.shape or count.shape:
        raise CalcError("`linspace` takes single values")
    points = int(whole_numbers(count, "a number of points"))
    if points < 2:
        raise CalcError("`linspace` needs at least 2 points")
    refuse_too_many(points)
    return evenly(agree([first, last], "make a range from {} to {}"), first, last, points)


class _Polyline(NamedTuple):
    """The points between which `interp` goes, by rising x. `sizes` are those of the `ys`."""

    xs: Cells
    ys: Cells
    sizes: Cells


@remembered
def _polyline(xs: Cells, ys: Cells) -> _Polyline:
    if not (np.isfinite(xs).all() and np.isfinite(ys).all()):
        raise CalcError("a value to interpolate between is undefined")
    if xs[0] > xs[-1]:
        xs, ys = xs[::-1], ys[::-1]
    if len(xs) < 2 or np.any(order(plain(xs[1:]), plain(xs[:-1])) <= 0):
        raise CalcError("the values to interpolate between must rise or fall all the way, with no repeats")
    return _Polyline(xs.copy(), ys.copy(), abs(ys))


def _interpolate(clamped: bool, at: Quantity, known: Quantity, values: Quantity) -> Quantity:
    require_vector("interp", known)
    require_vector("interp", values)
    common_shape(known, values)
    agree([at, known], "look up {} among values that are each {}")
    xs, ys, sizes = _polyline(known.magnitude, values.magnitude)
    if not clamped:
        _refuse_outside(at, known)
    found = without_residue(finite(np.interp(at.magnitude, xs, ys)), np.interp(at.magnitude, xs, sizes))
    return values.holding(found, without=Marks.TYPED, noise=at.noise)


def _refuse_outside(at: Quantity, known: Quantity) -> None:
    first, last = as_quantity(pick(known, 0)), as_quantity(pick(known, -1))
    if first.magnitude > last.magnitude:
        first, last = last, first
    outside = (order(at, first) < 0) | (order(at, last) > 0)
    if outside.any() if at.shape else outside:
        subject = "a value" if at.shape else describe(at)
        message = f"{subject} is outside the range {describe(first)} to {describe(last)}"
        refuse(outside, message, "`interp_clamped` holds the end values")


def _extreme_gauges(watch: Watch, rivals: Sequence[Cells], winner: Cells) -> None:
    if len(rivals) == 2:
        watch.gap(rivals[0], rivals[1])
        return
    for rival in rivals:
        watch.gap(rival, winner)


def row_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes the corners at the rows of the table to either side."""
    at, known = arguments[0], in_rising_order(arguments[1]).numbers
    row = np.searchsorted(known, at)
    watch.choose(row)
    watch.gap(at, known[np.maximum(row - 1, 0)])
    watch.gap(at, known[np.minimum(row, len(known) - 1)])


def digits_along_table(arguments: Sequence[Cells], result: Cells) -> int:
    """Returns the digits that a value shares with all the rows between which it is interpolated."""
    known = in_rising_order(arguments[1]).numbers
    return sensitivity.digits_magnified(np.max(abs(arguments[0])) / (known[-1] - known[0]))


FUNCTIONS = (
    Builtin(
        "min(a, ...)",
        "Least of one vector; of several values, by element",
        partial(_extreme, "min"),
        elementwise_from=2,
        gauges=_extreme_gauges,
        sensitivity=sensitivity.steady,
        sympy=SymPyFunction("Min", "other"),
        doubts=Doubts(compares=ALL),
        gathers="least",
        takes_terms=True,
    ),
    Builtin(
        "max(a, ...)",
        "Greatest, likewise",
        partial(_extreme, "max"),
        elementwise_from=2,
        gauges=_extreme_gauges,
        sensitivity=sensitivity.steady,
        sympy=SymPyFunction("Max", "other"),
        doubts=Doubts(compares=ALL),
        gathers="greatest",
        takes_terms=True,
    ),
    Builtin(
        "sum(values)",
        "Total, printed as Σ",
        _sum,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.magnifies(lambda x, y: np.max(abs(x)) / y),
        notation=Summation(),
        gathers="total",
        takes_terms=True,
    ),
    Builtin(
        "cumsum(values)",
        "Running totals",
        _cumsum,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.magnifies(lambda x, y: np.maximum.accumulate(abs(x)) / y),
        doubts=Doubts(rows="running"),
        takes_terms=True,
    ),
    Builtin(
        "mean(values)",
        "Average",
        _mean,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.magnifies(lambda x, y: np.max(abs(x)) / y),
        gathers="average",
        takes_terms=True,
    ),
    Builtin(
        "len(values)",
        "Number of elements, or of rows",
        _len,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        doubts=Doubts(rows="unused"),
        numbers_only=False,
    ),
    Builtin(
        "reverse(values)",
        "Last to first",
        _reverse,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        doubts=Doubts(rows="unused"),
        numbers_only=False,
    ),
    Builtin(
        "join(a, ...)",
        "One vector of these values and vectors, end to end",
        _join,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        doubts=Doubts(compares=ALL, rows="joined"),
        numbers_only=False,
    ),
    Builtin(
        "linspace(first, last, count)",
        "Evenly spaced values, with both ends",
        _linspace,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        doubts=Doubts(compares=2),
    ),
    Builtin(
        "interp(x, xs, ys)",
        "Linear interpolation; it refuses to extrapolate",
        partial(_interpolate, False),
        elementwise_from=3,
        gauges=row_gauges,
        sensitivity=digits_along_table,
        notation=FromTable("interp"),
        doubts=Doubts(compares=2, rows="interpolated"),
    ),
    Builtin(
        "interp_clamped(x, xs, ys)",
        "The same, holding the end values",
        partial(_interpolate, True),
        elementwise_from=3,
        gauges=row_gauges,
        sensitivity=digits_along_table,
        notation=FromTable("interp, held"),
        doubts=Doubts(compares=2, rows="interpolated"),
    ),
)
