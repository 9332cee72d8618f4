"""Goes on to a solution at which a slope is endless, as that of a pipe's flow is where its two ends have one head.

Newton's method is stuck once it is nearer to such a *cusp* than the step over which it measures a slope.
"""

from collections.abc import Sequence

import numpy as np

from calcbook.engine.systems.newton import newton
from calcbook.engine.systems.solutions import blur_of, solution_near
from calcbook.engine.systems.system import Array, Point, System, inverse

# Shares of an unknown.
_BESIDE = 1e-2
_CLEAR_OF_DIVISOR = 1e-5  # Nearer to a 0/0, short steps would measure its rounding noise.
_SETTLED = 1e-8
_RUNS = 4


def solution_on_cusp(system: System, point: Point, known: Sequence[Point]) -> Point | None:
    """Returns the solution that shorter steps lead to from where a run is stuck, if that is beside a cusp."""
    if not (np.delete(_nearness(system, point), point.divisors) < _BESIDE).any():
        return None
    if any((abs(point.place - each.place) <= blur_of(system, each)).all() for each in known):
        return None
    magnified = system.magnified()
    for _ in range(_RUNS):
        end = newton(magnified, point, known)
        if end is None or (_nearness(system, end)[end.divisors] < _CLEAR_OF_DIVISOR).any():
            return None
        if (tidied := solution_near(magnified, end)) and _is_settled(magnified, end):
            return tidied if _is_settled(magnified, tidied) else end
        if not abs(end.gaps).sum() < abs(point.gaps).sum() / 2:
            break
        point = end
    return None


def _is_settled(system: System, point: Point) -> bool:
    """Tells whether Newton's next step is nothing. An endless slope would excuse a gap that has another cause."""
    step = inverse(system.slopes(point).gaps, system.widths) @ point.gaps
    return bool((abs(step) <= _SETTLED * _scales(system, point)).all())


def _scales(system: System, point: Point) -> Array:
    return np.where(point.place == 0, system.widths, system.scales(point.place))


def _nearness(system: System, point: Point) -> Array:
    """Returns the least share by which an unknown must change to reach each pole."""
    scales = _scales(system, point)
    shares = [system.distances_to_poles(point, unknown) / scale for unknown, scale in enumerate(scales)]
    nearness: Array = np.min(shares, axis=0)
    return nearness
