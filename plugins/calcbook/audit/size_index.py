"""Named values in the order of their sizes, so that those near a number are found without a look at the others."""

import math
from bisect import bisect_left, insort
from collections.abc import Iterator
from typing import NamedTuple

from calcbook.audit.calc_sets import CalcSet
from calcbook.audit.model import Definition


class Sized(NamedTuple):
    """A named value, or an `element` of one, counted from 1.

    `calc` is the number of its calc and `place` is its own among that calc's definitions. They order equal sizes.
    """

    size: float
    calc: int
    place: int
    element: int
    definition: Definition


class SizeIndex:
    def __init__(self) -> None:
        self._values: list[Sized] = []

    def add(self, value: Sized) -> None:
        if not math.isnan(value.size):  # An empty cell is near to nothing, and would spoil the order.
            insort(self._values, value)

    def between(self, least: float, greatest: float, calcs: CalcSet) -> Iterator[Sized]:
        """Yields the values of some calcs within a range, in order. It leaps over the equal values of other calcs."""
        values = self._values
        at = bisect_left(values, (least,))
        while calcs and at < len(values) and (value := values[at]).size <= greatest:
            wanted = calcs.first_from(value.calc)
            if wanted == value.calc:
                yield value
                at += 1
            else:
                at = bisect_left(values, (value.size, math.inf if wanted is None else wanted), at)
