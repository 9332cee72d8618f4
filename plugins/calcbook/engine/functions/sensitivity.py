"""The usual rules for how many digits of its arguments a built-in function loses.

A rule is given the function's arguments and its result, as arrays in SI units. The working prints that many more
digits, so that a checker's calculator gives the printed result.
"""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import TypeAlias

import numpy as np

from calcbook.engine.indexes import is_long, places_between
from calcbook.engine.values import Cells
from calcbook.units.digits import NOISE

Sensitivity: TypeAlias = Callable[[Sequence[Cells], Cells], int]

_CLOSE_CALL = 2  # Two numbers that share no more digits than this are told apart without more.
_CLOSE = 2 * 0.1 ** (_CLOSE_CALL + 1)  # Two that share more lie well within this of each other, relatively.


def steady(arguments: Sequence[Cells], result: Cells) -> int:
    """Returns 0, for a function that needs no more digits of its arguments than its result has."""
    return 0


def magnifies(factor: Callable[[Cells, Cells], Cells]) -> Sensitivity:
    """Returns the rule for a function that magnifies a relative error of its first argument.

    `factor` is x·f′(x)/y, given that argument x and the result y.
    """
    return lambda arguments, result: digits_magnified(factor(arguments[0], result))


def digits_magnified(factor: Cells) -> int:
    """Returns the digits that the worst of these magnifications costs. One that stems from float noise costs none."""
    sizes = abs(factor)
    if np.ndim(sizes) == 0:
        return int(math.log10(sizes)) if 1 < sizes < 1 / NOISE else 0
    return int(np.log10(np.max(sizes, initial=1.0, where=sizes < 1 / NOISE)))


def digits_cancelled(terms: Sequence[Cells], total: Cells) -> int:
    """Returns the digits that are lost where terms add up to far less than the largest of them."""
    return digits_magnified(reduce(np.maximum, map(abs, terms)) / total)


def digits_to_tell_apart(one: Cells, other: Cells) -> int:
    """Returns the further digits that show on which side of one number another lies."""
    column, key = (one, other) if np.ndim(one) else (other, one)
    if is_long(np.shape(column)) and not np.ndim(key):
        if not math.isfinite(key):
            return 0
        reach = _CLOSE * abs(key)
        close = column[places_between(column, key - reach, key + reach)]
        one, other = close[close != key], key
    return max(0, digits_cancelled([one, other], one - other) - _CLOSE_CALL)
