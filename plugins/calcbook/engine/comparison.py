"""Comparisons, and the utilisation that a check reports."""

import math
import re
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import filterfalse

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.deferring import at_once, later
from calcbook.engine.indexes import is_long, labels_by_code, numbers_at, places_between, places_equal, places_near
from calcbook.engine.kinds import as_quantity, kind_of
from calcbook.engine.noise import order
from calcbook.engine.remembering import remembered
from calcbook.engine.shapes import common_shape
from calcbook.engine.values import Cells, Marks, Quantity, Text, Truth, Value
from calcbook.units.digits import NOISE
from calcbook.units.dimension import PLAIN

NUMERAL = re.compile(r"[-+]?[0-9]+(?:\.[0-9]+)?")
_BOOLS = (np.False_, np.True_)  # NumPy's own, since `~` makes -2 of Python's True.


def compare(left: Value, operator: str, right: Value) -> Truth:
    shape = common_shape(left, right)
    if isinstance(left, Text) or isinstance(right, Text):
        return Truth.bare(_compare_text(left, operator, right))
    one, other = as_quantity(left), as_quantity(right)
    kind = agree([one, other], "compare {} with {}")
    has_ratio = not kind.marks & Marks.TEMPERATURE  # A ratio of temperatures would depend on their scale.
    if not shape:
        return _compare_singles(one, operator, other, has_ratio=has_ratio)
    is_filter = is_long(shape) and not (one.shape and other.shape)
    holds = _sift(one, operator, other) if is_filter else _holds(order(one, other), operator)
    if operator in ("==", "!="):
        return Truth.bare(holds)
    low, high = (one.magnitude, other.magnitude) if operator[0] == "<" else (other.magnitude, one.magnitude)
    work_out = later if is_long(shape) else at_once
    utilisation = work_out(_utilisation, low, high, one, other) if has_ratio else Truth.bare(holds).utilisation
    return Truth(holds, utilisation, work_out(np.subtract, low, high))


def _holds(sign: Cells, operator: str) -> Cells:
    """Whether a comparison holds, given the `order` of its sides."""
    if operator in ("==", "!="):
        return (sign == 0) == (operator == "==")
    return (sign == (-1 if operator[0] == "<" else 1)) | ((sign == 0) & operator.endswith("="))


def _compare_singles(one: Quantity, operator: str, other: Quantity, *, has_ratio: bool) -> Truth:
    """Compares as for vectors but with plain floats, on which NumPy takes many times as long."""
    sign = float(order(one, other))
    holds = _BOOLS[_holds(sign, operator)]
    if operator in ("==", "!="):
        return Truth(holds, math.nan, math.nan)
    low, high = float(one.magnitude), float(other.magnitude)
    if operator[0] == ">":
        low, high = high, low
    ratio = math.nan
    if low >= 0 and high > 0:
        ratio = low / high
    elif low < 0 and high <= 0:
        ratio = abs(high / low)
    if not (has_ratio and math.isfinite(ratio)):
        return Truth(holds, math.nan, low - high)
    return Truth(holds, 1.0 if sign == 0 else ratio, low - high)


def _sift(one: Quantity, operator: str, other: Quantity) -> Cells:
    """Returns where a long vector and a single value compare so. Only the elements near that value need `order`."""
    column, key = (one, other) if one.shape else (other, one)
    if operator in ("==", "!="):
        holds = np.full(column.shape, operator == "!=")
        holds[places_equal(column, key)] = operator == "=="
        return holds
    holds = one.magnitude < other.magnitude if operator[0] == "<" else one.magnitude > other.magnitude
    places = places_near(column, key)
    near = numbers_at(column, places)
    holds[places] = _holds(order(near, key) if one.shape else order(key, near), operator)
    return holds


def _utilisation(low: Cells, high: Cells, one: Quantity, other: Quantity) -> Cells:
    """Demand over capacity for `low <= high`, the magnitudes of two sides. Sides of opposite sign have none."""
    ratio = np.where((low >= 0) & (high > 0), np.divide(low, high), np.nan)
    ratio = np.where((low < 0) & (high <= 0), abs(np.divide(high, low)), ratio)
    return np.where(np.isfinite(ratio), np.where(order(one, other) == 0, 1.0, ratio), np.nan)


def _compare_text(left: Value, operator: str, right: Value) -> Cells:
    if operator not in ("==", "!="):
        raise CalcError(f"text is compared with `==` or `!=`, not `{operator}`")
    sides = []
    for this, that in ((left, right), (right, left)):
        if isinstance(this, Text):
            sides.append(this.cells)
        elif isinstance(this, Quantity) and this.dimension == PLAIN and isinstance(that, Text) and that.mixed:
            sides.append(this.magnitude)
        else:
            is_number = isinstance(this, Quantity) and this.dimension == PLAIN
            hint = 'a label that is text goes in quotes, as in `"3"`' if is_number else ""
            raise CalcError(f"cannot compare {kind_of(left)} with {kind_of(right)}", hint)
    one, other = sides if left.shape else reversed(sides)
    if not (left.shape or right.shape):
        is_same = _BOOLS[bool(_is_same_label(_label(one), _label(other)))]
    elif np.ndim(one) == 1 and not (left.shape and right.shape):
        is_same = _labelled(one, _label(other))
    else:
        is_same = np.vectorize(_is_same_label, otypes=[bool])(*(np.asarray(side, dtype=object) for side in sides))
    return is_same if operator == "==" else ~is_same


def _label(cell: Cells) -> Cells:
    return cell.item() if isinstance(cell, np.ndarray) else cell


def _labelled(cells: Cells, key: str | float) -> Cells:
    """Returns which elements of a vector of labels or of numbers name the same thing as a key."""
    distinct, codes = labels_by_code(cells)
    candidates = [key] if key in distinct else []
    if not isinstance(key, str) or NUMERAL.fullmatch(key):
        labels, numbers = _numbered_labels(cells)
        number = float(key)
        reach = 2 * NOISE * abs(number) if math.isfinite(number) else 0.0
        candidates += [labels[place] for place in places_between(numbers, number - reach, number + reach)]
    is_same = np.zeros(len(codes), dtype=bool)
    for code in {distinct[label] for label in candidates if _is_same_label(label, key)}:
        is_same |= codes == code
    return is_same


@remembered
def _numbered_labels(cells: Cells) -> tuple[list[str | float], Cells]:
    """Returns the distinct labels that are numbers or spell them, and those numbers."""
    distinct = labels_by_code(cells).distinct
    labels = [label for label in distinct if not isinstance(label, str) or NUMERAL.fullmatch(label)]
    return labels, np.array([float(label) for label in labels])


def _is_same_label(one: str | float, other: str | float) -> bool:
    """Whether two labels name the same thing. The number 3 and the text "3" print alike, and so they do."""
    if isinstance(one, str) == isinstance(other, str):
        return one == other
    text, number = (one, other) if isinstance(one, str) else (other, one)
    return bool(NUMERAL.fullmatch(str(text))) and math.isclose(float(text), float(number), rel_tol=NOISE)


def join(truths: Sequence[Truth], operator: str) -> Truth:
    """`and` is as used as its worst part, and `or` as its best."""
    if len(truths) == 1:
        return truths[0]
    shape = common_shape(*truths)
    if not shape:
        return _join_singles(truths, operator)
    both, extreme = (np.logical_and, np.fmax) if operator == "and" else (np.logical_or, np.fmin)
    holds = reduce(both, [truth.holds for truth in truths])
    work_out = later if is_long(shape) else at_once
    utilisation = work_out(_joint_utilisation, holds, extreme, *(truth.kept_utilisation for truth in truths))
    return Truth(holds, utilisation, work_out(_extreme_of, extreme, *(truth.kept_excess for truth in truths)))


def _extreme_of(extreme: Callable[[Cells, Cells], Cells], *parts: Cells) -> Cells:
    return reduce(extreme, parts)


def _joint_utilisation(holds: Cells, extreme: Callable[[Cells, Cells], Cells], *parts: Cells) -> Cells:
    utilisation = reduce(extreme, parts)
    # A part without a ratio may have decided it; a figure that told another story than the verdict would mislead.
    return np.where(np.where(holds, utilisation > 1, utilisation < 1), np.nan, utilisation)


def _join_singles(truths: Sequence[Truth], operator: str) -> Truth:
    """Joins as for vectors, but with plain floats."""
    both, extreme = (all, max) if operator == "and" else (any, min)
    holds = both(truth.holds for truth in truths)
    utilisations = [float(truth.utilisation) for truth in truths]
    excesses = [float(truth.excess) for truth in truths]
    utilisation = extreme(filterfalse(math.isnan, utilisations), default=math.nan)
    excess = extreme(filterfalse(math.isnan, excesses), default=math.nan)
    misleads = utilisation > 1 if holds else utilisation < 1
    return Truth(_BOOLS[holds], math.nan if misleads else utilisation, excess)


def negated(truth: Truth) -> Truth:
    holds = np.logical_not(truth.holds)
    excess = later(np.negative, truth.kept_excess) if is_long(truth.shape) else -truth.excess
    return Truth(holds, Truth.bare(holds).utilisation, excess)
