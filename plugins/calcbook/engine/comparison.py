"""Comparisons, and the utilisation that a check reports."""

import math
import re
from collections.abc import Sequence
from functools import reduce

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.kinds import as_quantity, kind_of
from calcbook.engine.noise import order
from calcbook.engine.shapes import common_shape
from calcbook.engine.values import Cells, Marks, Quantity, Text, Truth, Value
from calcbook.units.digits import NOISE
from calcbook.units.dimension import PLAIN

NUMERAL = re.compile(r"[-+]?[0-9]+(?:\.[0-9]+)?")


def compare(left: Value, operator: str, right: Value) -> Truth:
    shape = common_shape(left, right)
    if isinstance(left, Text) or isinstance(right, Text):
        return Truth.bare(_compare_text(left, operator, right))
    one, other = as_quantity(left), as_quantity(right)
    kind = agree([one, other], "compare {} with {}")
    sign = order(one, other)
    if operator in ("==", "!="):
        return Truth.bare((sign == 0) == (operator == "=="))
    low, high = (one.magnitude, other.magnitude) if operator[0] == "<" else (other.magnitude, one.magnitude)
    holds = (sign == (-1 if operator[0] == "<" else 1)) | ((sign == 0) & operator.endswith("="))
    # A ratio of temperatures would depend on their scale.
    utilisation = np.full(shape, np.nan) if kind.marks & Marks.TEMPERATURE else _utilisation(low, high, sign)
    return Truth(holds, utilisation, np.subtract(low, high))


def _utilisation(low: Cells, high: Cells, sign: Cells) -> Cells:
    """Demand over capacity for `low <= high`. Sides of opposite sign have none."""
    ratio = np.where((low >= 0) & (high > 0), np.divide(low, high), np.nan)
    ratio = np.where((low < 0) & (high <= 0), abs(np.divide(high, low)), ratio)
    return np.where(np.isfinite(ratio), np.where(sign == 0, 1.0, ratio), np.nan)


def _compare_text(left: Value, operator: str, right: Value) -> Cells:
    if operator not in ("==", "!="):
        raise CalcError(f"text is compared with `==` or `!=`, not `{operator}`")
    sides = []
    for this, that in ((left, right), (right, left)):
        if isinstance(this, Text):
            sides.append(np.asarray(this.cells, dtype=object))
        elif isinstance(this, Quantity) and this.dimension == PLAIN and isinstance(that, Text) and that.mixed:
            sides.append(np.asarray(this.magnitude, dtype=object))
        else:
            is_number = isinstance(this, Quantity) and this.dimension == PLAIN
            hint = 'a label that is text goes in quotes, as in `"3"`' if is_number else ""
            raise CalcError(f"cannot compare {kind_of(left)} with {kind_of(right)}", hint)
    return np.vectorize(_is_same_label, otypes=[bool])(*sides)[()] == (operator == "==")


def _is_same_label(one: str | float, other: str | float) -> bool:
    """Whether two labels name the same thing. The number 3 and the text "3" print alike, and so they do."""
    if isinstance(one, str) == isinstance(other, str):
        return one == other
    text, number = (one, other) if isinstance(one, str) else (other, one)
    return bool(NUMERAL.fullmatch(str(text))) and math.isclose(float(text), float(number), rel_tol=NOISE)


def join(truths: Sequence[Truth], operator: str) -> Truth:
    """`and` is as used as its worst part, and `or` as its best."""
    common_shape(*truths)
    both, extreme = (np.logical_and, np.fmax) if operator == "and" else (np.logical_or, np.fmin)
    holds = reduce(both, [truth.holds for truth in truths])
    utilisation = reduce(extreme, [truth.utilisation for truth in truths])
    # A part without a ratio may have decided it; a figure that told another story than the verdict would mislead.
    utilisation = np.where(np.where(holds, utilisation > 1, utilisation < 1), np.nan, utilisation)
    return Truth(holds, utilisation, reduce(extreme, [truth.excess for truth in truths]))


def negated(truth: Truth) -> Truth:
    return Truth(np.logical_not(truth.holds), np.full(truth.shape, np.nan), np.negative(truth.excess))
