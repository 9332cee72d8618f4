"""Indexes of a column's numbers or labels, by which a key is found without arithmetic on every row.

Among numbers an index only narrows the search. `order` still decides which of those that are near a key equal it.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from calcbook.engine.noise import order, peak
from calcbook.engine.remembering import remembered
from calcbook.engine.values import Cells, Quantity
from calcbook.units.digits import NOISE

LONG = 1000  # From so many elements on, arithmetic on them all costs more than narrowing them down.
_SCANS_BEFORE_SORTING = 20  # Sorting costs more than so many scans, and most vectors are searched once.
_MOST_NOISE = 0.1  # With more than this, no number is far from a key.


class Rising(NamedTuple):
    """The `numbers` of a vector in rising order, NaN last, with the `places` that they have in it."""

    numbers: Cells
    places: Cells


class Labels(NamedTuple):
    """The `distinct` labels of a vector, numbered in order of first appearance, and that number for each element."""

    distinct: dict[str | float, int]
    codes: Cells


def is_long(shape: tuple[int, ...]) -> bool:
    return len(shape) == 1 and shape[0] >= LONG


@remembered
def in_rising_order(numbers: Cells) -> Rising:
    places = np.argsort(numbers, kind="stable")
    return Rising(numbers[places], places)


@remembered
def labels_by_code(cells: Cells) -> Labels:
    labels = cells.tolist()
    distinct = {label: code for code, label in enumerate(dict.fromkeys(labels))}
    codes = np.fromiter(map(distinct.__getitem__, labels), np.min_scalar_type(len(distinct)), len(labels))
    return Labels(distinct, codes)


def places_between(numbers: Cells, low: float, high: float) -> Cells:
    """Returns the places of the numbers from `low` to `high`, with both ends, in no certain order."""
    if next(_searches(numbers)) < _SCANS_BEFORE_SORTING:
        return np.flatnonzero((numbers >= low) & (numbers <= high))
    rising, places = in_rising_order(numbers)
    return places[rising.searchsorted(low, "left") : rising.searchsorted(high, "right")]


@remembered
def _searches(numbers: Cells) -> Iterator[int]:
    return count()


def places_near(column: Quantity, *keys: Quantity) -> Cells:
    """Returns the places of all the elements that may equal one of some single values, or lie between two of them.

    Any other element is plainly below them all or above them all, or is NaN.
    """
    reaches = [_reach(column, key) for key in keys]
    if not all(map(math.isfinite, reaches)):
        return np.arange(column.shape[0])
    low = min(key.magnitude - reach for key, reach in zip(keys, reaches, strict=True))
    high = max(key.magnitude + reach for key, reach in zip(keys, reaches, strict=True))
    return places_between(column.magnitude, low, high)


def _reach(column: Quantity, key: Quantity) -> Cells:
    """Returns how far from a key an element that equals it can lie, with room to spare."""
    noise = NOISE + _worst_noise(column) + _worst_noise(key)
    return abs(key.magnitude) * (4 * noise if noise < _MOST_NOISE else math.inf)


def _worst_noise(value: Quantity) -> float:
    return _peak_of_array(value.noise) if isinstance(value.noise, np.ndarray) else peak(value.noise)


_peak_of_array = remembered(peak)


def numbers_at(column: Quantity, places: Cells) -> Quantity:
    """Returns some elements with their noise and no more, which is all that `order` needs.

    If they are all alike, as the rows of one load case are, a single value stands for them.
    """
    numbers = column.magnitude[places]
    if np.ndim(column.noise):
        return Quantity(numbers, noise=column.noise[places])
    are_alike = len(numbers) and (numbers == numbers[0]).all()
    return Quantity(float(numbers[0]) if are_alike else numbers, noise=column.noise)


def places_equal(column: Quantity, key: Quantity) -> Cells:
    """Returns the places of the elements that equal a single value, float noise aside, in no certain order."""
    places = places_near(column, key)
    near = numbers_at(column, places)
    is_equal = order(near, key) == 0
    if near.shape:
        return places[is_equal]
    return places if is_equal else places[:0]


def sole_places(column: Quantity, keys: Quantity) -> Cells:
    """Returns for each key the place of the element that equals it, or -1 unless that one alone is near it."""
    rising, places = in_rising_order(column.magnitude)
    reach = _reach(column, keys)
    first = rising.searchsorted(keys.magnitude - reach, "left")
    is_sole = rising.searchsorted(keys.magnitude + reach, "right") == first + 1
    found = places[np.minimum(first, len(places) - 1)]
    return np.where(is_sole & np.isfinite(reach) & (order(numbers_at(column, found), keys) == 0), found, -1)
