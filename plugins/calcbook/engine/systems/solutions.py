"""Judges whether a point is a solution, whether it stands alone, and whether it is one that is known."""

import numpy as np
from numpy.typing import NDArray

from calcbook.engine.systems.holes import is_in_hole
from calcbook.engine.systems.newton import newton
from calcbook.engine.systems.system import Array, Point, System, inverse
from calcbook.units.digits import NOISE

# A gap is nothing if changing the unknowns by this share would change it as much.
_EXACT = 1e-11
_ROUGH = 1e-9
_HOPELESS = 1e-3
_BLUR = 5e-5  # A solution must be told from places this far off, relatively, so that its fourth digit is sure.
_ROUND_DIGITS = 5


def solution_near(system: System, point: Point) -> Point | None:
    """Returns the solution at which a run has ended, without its rounding errors; or None if it is no solution."""
    reach = abs(system.slopes(point).gaps) @ system.widths if point.gaps.any() else 0.0
    if (abs(point.gaps) > _HOPELESS * reach + NOISE * point.sizes).any():
        return None
    point = _tidied(system, point)
    return None if unmet(system, point).any() or is_in_hole(system, point) else point


def unmet(system: System, point: Point, share: float | None = None) -> NDArray[np.bool_]:
    """Returns which of the equations do not hold at a point."""
    return abs(point.gaps) > (_allowance(system, point, share) if point.gaps.any() else 0.0)


def _allowance(system: System, point: Point, share: float | None = None) -> Array:
    """Returns the gaps that rounding can explain, or that a change of this share in the unknowns can.

    Each slope is the gentler of those to either side, so that a jump or a pole explains nothing.
    """
    change = np.zeros(system.count)
    for unknown in np.flatnonzero(point.place).tolist():
        sides = [side for direction in (1, -1) if (side := system.slopes_beside(point, unknown, direction))]
        if any(beside.choices == point.choices for beside, _ in sides):
            change += np.min([abs(slopes) for _, slopes in sides], axis=0) * system.scales(point.place)[unknown]
    return (share or (_ROUGH if system.is_rough else _EXACT)) * change + NOISE * point.sizes


def _tidied(system: System, point: Point) -> Point:
    """Returns the point with zeros, ends of ranges and round numbers in it, as far as those do as well."""

    def is_as_good(trial: Point) -> bool:
        return bool((abs(trial.gaps) <= abs(point.gaps)).all()) or not unmet(system, trial, NOISE).any()

    pinned: list[int] = []
    for unknown in range(system.count):
        for simple in (0.0, system.low[unknown], system.high[unknown]):
            distance = abs(point.place[unknown] - simple)
            if distance <= _BLUR * min(abs(simple) or np.inf, system.widths[unknown]):
                trial = _pinned_at(system, point, unknown, simple, pinned) if distance else point
                if trial and (is_as_good(trial) and _is_level_between(system, point, trial)):
                    point, pinned = trial, [*pinned, unknown]
                    break
    place = np.array([float(f"{number:.{_ROUND_DIGITS}g}") for number in point.place])
    rounded = system.at(place) if (abs(place - point.place) <= _BLUR * system.scales(place)).all() else None
    return (
        rounded if rounded and (abs(rounded.gaps) <= np.maximum(abs(point.gaps), 1e-15 * point.sizes)).all() else point
    )


def _pinned_at(system: System, point: Point, unknown: int, value: float, pinned: list[int]) -> Point | None:
    """Returns the best point near this one at which an unknown has this value."""
    place = point.place.copy()
    place[unknown] = value
    start = system.at(place)
    return start and newton(system, start, pinned=[*pinned, unknown])


def _is_level_between(system: System, one: Point, other: Point) -> bool:
    """Tells whether the gaps stay as small between two points, as they do not between two solutions."""
    if one is other:
        return True
    between = system.at(one.place + 0.382 * (other.place - one.place))  # Not halfway, where a third could stand.
    if between is None:
        return False
    allowance = _allowance(system, one)
    return bool((abs(between.gaps) <= allowance + 2 * np.maximum(abs(one.gaps), abs(other.gaps))).all())


def blur_of(system: System, point: Point) -> Array:
    """Returns by how much each unknown may differ from a solution's, and not be told from it."""
    return _BLUR * np.where(point.place == 0, system.widths, system.scales(point.place))


def are_same(system: System, one: Point, other: Point) -> bool:
    """Tells whether two solutions differ only by rounding."""
    is_near = (abs(one.place - other.place) <= np.maximum(blur_of(system, one), blur_of(system, other))).all()
    return bool(is_near) and _is_level_between(system, one, other)


def neighbour_of(system: System, solution: Point) -> Point | None:
    """Returns a point beside a solution at which the equations hold as well, or None if it stands alone."""
    blur = blur_of(system, solution)
    for unknown in range(system.count):
        for direction in (1, -1):
            value = solution.place[unknown] + direction * blur[unknown]
            if system.low[unknown] <= value <= system.high[unknown]:
                beside = _pinned_at(system, solution, unknown, value, [])
                if beside and not unmet(system, beside).any():
                    return beside
    return None


def is_sharp(system: System, solution: Point) -> bool:
    """Tells whether the slopes are the same to either side of a solution, and fix it well within its blur."""
    slopes, blur = system.slopes(solution).gaps, blur_of(system, solution)
    undo = inverse(slopes, system.widths)
    for direction in (1, -1):
        sides = [system.slopes_beside(solution, unknown, direction) for unknown in range(system.count)]
        other = np.column_stack([side[1] if side else slopes[:, at] for at, side in enumerate(sides)])
        if (abs(undo @ other - np.eye(system.count)) @ blur > 0.1 * blur).any():
            return False
    return bool((abs(undo) @ _allowance(system, solution, _ROUGH) < blur / 10).all())
