"""Rounds numbers for JSON. The sixteenth digit is the noise of going through SI: 36 in would be 36.00000000000001."""

import numpy as np

from calcbook.engine.values import Cells

_EXACT_POWERS = np.array([float(10**power) for power in range(23)])  # A float holds no higher one exactly.


def rounded(number: float) -> float:
    """Returns a number to 15 digits, and never -0."""
    return float(f"{number:.15g}") + 0.0


def all_rounded(numbers: Cells) -> Cells:
    """Returns each element `rounded`, by arithmetic wherever that is certain to give the same float.

    An element is scaled to 15 digits before its point, which errs by at most 1/16. Unless that leaves it near a tie,
    the nearest whole number has its digits, and a division of two exact floats is rounded just as reading them is.
    """
    with np.errstate(all="ignore"):
        places = np.nan_to_num(14 - np.floor(np.log10(abs(numbers))))
        scale = _EXACT_POWERS[np.clip(places, 0, len(_EXACT_POWERS) - 1).astype(int)]
        scaled = numbers * scale
        whole = np.rint(scaled)
        is_certain = (abs(scaled) >= 1e14) & (abs(scaled) < 1e15) & (abs(scaled - whole) < 0.43)
        result = whole / scale + 0.0
    is_left = ~is_certain & (numbers != 0)
    result[is_left] = [rounded(number) for number in numbers[is_left].tolist()]
    return result
