"""Tells where equations hold only because rounding has made nothing of the numerator of a 0/0.

Beside p = q, the difference in `(p - q) / ln(p / q)` is rounded to 0 sooner than the logarithm is. That leaves a narrow
*hole* in which the quotient is 0. At its rim the quotient jumps to its true value, though no gauge shows a corner.
"""

import numpy as np

from calcbook.engine.systems.system import Point, System

_REACHES = (1e-7, 1e-3)  # Shares of a range, within which a rim is looked for.
_LEAST_REACH = 1e-8  # Of the unknown itself.
_LEAST_JUMP = 1e-9  # Of an equation's sides.
_HALVINGS = 50


def is_in_hole(system: System, point: Point) -> bool:
    """Tells whether a denominator is all but zero at a point, and a gap jumps for no reason on the way from there."""
    for unknown in range(system.count):
        distances = system.distances_to_poles(point, unknown)
        nearest = distances[distances > 0].min(initial=np.inf)  # What is exactly zero is no denominator.
        for share in _REACHES:
            reach = max(share * system.widths[unknown], _LEAST_REACH * abs(point.place[unknown]))
            if nearest < reach and any(_has_rim(system, point, unknown, step) for step in (reach, -reach)):
                return True
    return False


def _has_rim(system: System, point: Point, unknown: int, step: float) -> bool:
    far = system.moved(point, unknown, step)
    if far is None:
        return False
    changed = abs(far.gaps - point.gaps) > _LEAST_JUMP * np.maximum(point.sizes, far.sizes)
    return any(_jumps_between(system, point, far, equation) for equation in np.flatnonzero(changed).tolist())


def _jumps_between(system: System, near: Point, far: Point, equation: int) -> bool:
    """Tells whether half of a gap's change between two points comes all at once, and within one branch."""
    start = near.gaps[equation]
    half = abs(far.gaps[equation] - start) / 2
    for _ in range(_HALVINGS):
        middle = system.at(near.place / 2 + far.place / 2)
        if middle is None:
            return False
        near, far = (middle, far) if abs(middle.gaps[equation] - start) < half else (near, middle)
        if abs(far.gaps[equation] - near.gaps[equation]) < half:
            return False
    return near.branch == far.branch
