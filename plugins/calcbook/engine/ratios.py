"""Follows a negative ratio of demand to capacity into the interaction formula that it would relieve.

A quantity's `unsigned` is what it would come to if each such ratio in it counted by its size. It is None where there is
none. This never changes a value: it is the evidence for a warning in `doubts.signs`.
"""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from calcbook.engine.values import Cells, Marks, Quantity
from calcbook.units.dimension import FORCE, LINE_LOAD, MOMENT, PLAIN, PRESSURE

_ACTIONS = (FORCE, MOMENT, PRESSURE, LINE_LOAD)


def unsigned_of(value: Quantity) -> Cells:
    """Returns the size of a value, with no ratio in it taken from another."""
    return abs(value.magnitude) if value.unsigned is None else value.unsigned


def is_of_actions(demand: Quantity, capacity: Quantity) -> bool:
    """Whether the quotient of two values could be that of a demand and a capacity."""
    return demand.dimension == capacity.dimension and demand.dimension in _ACTIONS


def of_product(left: Quantity, right: Quantity, sign: int) -> Cells:
    """Returns the unsigned value of `left * right`, or of `left / right` when the sign is -1."""
    if sign < 0 and is_of_actions(left, right):
        is_negative = (left.magnitude < 0) & (right.magnitude > 0)
        return abs(left.magnitude / right.magnitude) if np.count_nonzero(is_negative) else None
    if left.dimension != PLAIN or right.dimension != PLAIN:
        return None
    if sign < 0:
        return None if left.unsigned is None else left.unsigned / abs(right.magnitude)
    return None if left.unsigned is None and right.unsigned is None else unsigned_of(left) * unsigned_of(right)


def of_terms(terms: Sequence[Quantity], gather: Callable[[Cells, Cells], Cells]) -> Cells:
    """Returns the unsigned value of a sum or a maximum. Beside a typed number, as in `1 + N / N_0`, a sign is meant."""
    if all(term.unsigned is None for term in terms) or any(term.marks & Marks.UNITLESS for term in terms):
        return None
    return reduce(gather, map(unsigned_of, terms))
