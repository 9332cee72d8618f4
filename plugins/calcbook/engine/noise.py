"""Follows the rounding error that a subtraction magnifies, so that it cannot flip a comparison or a rounding.

A float holds about 16 digits. The difference of two chainages holds far fewer, and what is computed from it no more.
A quantity's `noise` is that relative error, element by element. It is None where no digits were lost.
"""

from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np

from calcbook.engine.values import Cells, Quantity
from calcbook.units.digits import NOISE

_ROUNDING = 2e-15  # The relative error of a value that has lost no digits, after a few operations.
NEGLIGIBLE = 1e-14
_MOST = 1e-5
# A bound that is magnified at each line of a recurrence soon outgrows the true error, so it stops growing here.
_MOST_COMPOUNDED = 1e-8


def without_residue(total: Cells, largest: Cells) -> Cells:
    """Returns a sum, made exactly 0 where it is only the float noise of its largest term."""
    if isinstance(total, np.ndarray):
        return np.where(np.abs(total) < NOISE * largest, 0.0, total)
    return 0.0 if abs(total) < NOISE * largest else total


def error_of(value: Quantity) -> Cells:
    """Returns the absolute error that a quantity has from lost digits."""
    return 0.0 if value.noise is None else abs(value.magnitude) * value.noise


def worst_noise(values: Iterable[Quantity]) -> Cells:
    """Returns the greatest noise of quantities that go element by element, or None if they have none."""
    noises = [value.noise for value in values if value.noise is not None]
    return reduce(np.maximum, noises) if noises else None


def listed_noise(values: Sequence[Quantity]) -> list[Cells] | None:
    """Returns the noise of each quantity in its own shape, to be listed as they are, or None if they have none."""
    if all(value.noise is None for value in values):
        return None
    return [np.broadcast_to(0.0 if value.noise is None else value.noise, value.shape) for value in values]


def summed(total: Cells, largest: Cells, error: Cells = 0.0, noise: float = 0.0) -> tuple[Cells, Cells]:
    """Returns a sum without its residue, and its noise.

    `largest` is the size of its largest term. `error` and `noise` are the worst that its terms bring with them.
    """
    if not isinstance(total, np.ndarray):
        total, noise = summed_single(total, largest, error, noise)
        return total, float(noise) or None
    total, noises = summed_each(total, largest, error, noise)
    return total, None if noises.max() < NEGLIGIBLE else noises


def summed_single(total: float, largest: float, error: float, noise: float) -> tuple[float, float]:
    """Returns the same of one bare sum, with 0 for no noise."""
    size = abs(total)
    if size < NOISE * largest or size < error or not size:
        return 0.0 if size or largest else total, 0.0
    fresh = _ROUNDING * largest / size
    fresh = fresh if fresh < _MOST else _MOST
    if noise:
        inherited, most = error / size, noise if noise > _MOST_COMPOUNDED else _MOST_COMPOUNDED
        inherited = inherited if inherited < most else most
        fresh = fresh if fresh > inherited else inherited
    return total, 0.0 if fresh < NEGLIGIBLE else fresh


def summed_each(total: Cells, largest: Cells, error: Cells, noise: Cells) -> tuple[Cells, Cells]:
    """Returns the same of an array of sums, with the noise of each, however negligible."""
    has_noise = np.any(noise)
    total = without_residue(total, np.maximum(largest, error / NOISE) if has_noise else largest)
    size = np.where(total == 0, np.inf, abs(total))
    noises = np.fmin(_ROUNDING * largest / size, _MOST)
    if has_noise:
        noises = np.maximum(noises, np.fmin(error / size, np.maximum(noise, _MOST_COMPOUNDED)))
    return total, np.where(np.isnan(size), 0.0, noises)


def peak(noise: Cells) -> float:
    """Returns the noise of the worst element."""
    return 0.0 if noise is None else float(noise if isinstance(noise, float) else np.max(noise))


def order(one: Quantity, other: Quantity) -> Cells:
    """Returns -1, 0 or 1 as the first is below, equal to or above the second, float noise aside."""
    noises = 0.0 if one.noise is None else one.noise, 0.0 if other.noise is None else other.noise
    if isinstance(one.magnitude, float) and isinstance(other.magnitude, float):
        return np.float64(order_single(one.magnitude, other.magnitude, *noises))
    return order_each(one.magnitude, other.magnitude, *noises)


def order_single(one: float, other: float, noise: float, other_noise: float) -> float:
    """Returns the same of two bare numbers, each with its noise."""
    gap, size, other_size = one - other, abs(one), abs(other)
    if abs(gap) <= NOISE * (size if size > other_size else other_size) + size * noise + other_size * other_noise:
        return 0.0
    return 1.0 if gap > 0 else -1.0 if gap < 0 else gap  # An unread cell is NaN, which is in no order.


def order_each(one: Cells, other: Cells, noise: Cells, other_noise: Cells) -> Cells:
    """Returns the same of bare arrays."""
    gap, size, other_size = one - other, abs(one), abs(other)
    slack = NOISE * np.maximum(size, other_size)
    if np.any(noise) or np.any(other_noise):
        slack = slack + size * noise + other_size * other_noise
    return np.sign(gap) * (abs(gap) > slack)
