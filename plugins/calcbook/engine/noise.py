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
_NEGLIGIBLE = 1e-14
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
    total = without_residue(total, np.maximum(largest, error / NOISE) if noise else largest)
    is_single = not isinstance(total, np.ndarray)
    if is_single and (not total or (not noise and _ROUNDING * largest < _NEGLIGIBLE * abs(total))):
        return total, None
    size = np.where(total == 0, np.inf, abs(total))
    fresh = np.fmin(_ROUNDING * largest / size, _MOST)
    inherited = np.fmin(error / size, max(noise, _MOST_COMPOUNDED))
    result = np.where(np.isnan(size), 0.0, np.maximum(fresh, inherited))
    if result.max() < _NEGLIGIBLE:
        return total, None
    return total, result if result.shape else float(result)


def peak(noise: Cells) -> float:
    """Returns the noise of the worst element."""
    return 0.0 if noise is None else float(np.max(noise))


def order(one: Quantity, other: Quantity) -> Cells:
    """Returns -1, 0 or 1 as the first is below, equal to or above the second, float noise aside."""
    gap = one.magnitude - other.magnitude
    slack = NOISE * np.maximum(abs(one.magnitude), abs(other.magnitude)) + error_of(one) + error_of(other)
    return np.sign(gap) * (abs(gap) > slack)
