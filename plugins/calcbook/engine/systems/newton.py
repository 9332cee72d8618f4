"""Goes from a start towards a solution: by Newton's method, or by least squares where that is stuck."""

from collections.abc import Iterator, Sequence

import numpy as np

from calcbook.engine.systems.system import Array, Point, System, inverse, row_sizes

_MOST_STEPS = 80  # Towards a double root, or down a power from afar, each step goes only half the way.
_SHARES = (1.0, 0.5, 0.2, 0.05, 0.01)  # Of a step, tried in turn.
_MOST_SHORT_STEPS = 6
_SETTLED = 1e-10  # What is left of a step, relatively, when one more without new slopes will do.
_CLOSE = 1e-4
_AIM = 0.15  # A step is aimed at a place if it misses by less than this share of the distance.
_MOST_DESCENT_STEPS = 25


def newton(system: System, point: Point, known: Sequence[Point] = (), *, pinned: Sequence[int] = ()) -> Point | None:
    """Returns the point at which damped steps end, or None once they are aimed at a `known` solution.

    A step counts as progress if the step that would follow it is shorter, which holds in any units. The `pinned`
    unknowns keep their values, and the others then make the gaps least.
    """
    is_creeping, short_steps = False, 0
    for _ in range(_MOST_STEPS):
        if not point.gaps.any():
            break
        slopes = system.slopes(point, is_central=is_creeping).gaps
        slopes[:, list(pinned)] = 0.0
        undo = -inverse(slopes, system.widths)
        undo[list(pinned)] = 0.0
        step = undo @ point.gaps
        if is_aimed_at(system, point.place, step, known):
            return None
        scales = np.minimum(np.maximum(abs(point.place), abs(step)), system.widths) + 1e-9 * system.widths
        length = _length(step, scales)
        for share, trial in _trials(system, point, step):
            if (rest := _length(undo @ trial.gaps, scales)) < (1 - share / 10) * length:
                break
        else:
            break
        point, last_step = trial, undo @ trial.gaps
        if (abs(last_step) <= _SETTLED * system.scales(point.place)).all():
            last = system.at(point.place + last_step)
            return last if last and _length(undo @ last.gaps, scales) <= rest else point
        is_creeping = length < _CLOSE and rest > length / 10
        short_steps += share < 0.5
        if short_steps > _MOST_SHORT_STEPS:
            break
    return point


def is_aimed_at(system: System, place: Array, step: Array, known: Sequence[Point]) -> bool:
    """Tells whether a step from a place ends much nearer to one of the known solutions than it starts."""
    for solution in known:
        scales = np.minimum(np.maximum(abs(place), abs(solution.place)), system.widths) + 1e-15 * system.widths
        if _length(place + step - solution.place, scales) <= _AIM * _length(place - solution.place, scales):
            return True
    return False


def _length(step: Array, scales: Array) -> float:
    return float(np.linalg.norm(step / scales))


def _trials(system: System, point: Point, step: Array) -> Iterator[tuple[float, Point]]:
    """Yields the points to try for a step, each with its share of the way. None is outside the box."""
    goal = np.clip(point.place + step, system.low, system.high)
    # An unknown that is bound for zero would otherwise come ever nearer, and never settle.
    at_zero = np.where(abs(goal) < 1e-5 * abs(point.place), 0.0, goal)
    places = [(1.0, at_zero), (1.0, goal)]
    if (goal != point.place + step).any():
        # A step that is cut short at a face keeps its direction, which one that slides along the face does not.
        reaches = np.divide(goal - point.place, step, out=np.ones(system.count), where=step != 0)
        reach = float(reaches.min())
    else:
        reach = 1.0
    places += [(share * reach, point.place + share * reach * step) for share in _SHARES]
    for share, place in places:
        trial = system.at(place)
        if trial is not None and trial is not point:
            yield share, trial


def descend(system: System, point: Point) -> Point:
    """Returns a point with smaller gaps, by a trust region. It gets on where the slopes leave Newton no direction."""
    from scipy.optimize import least_squares

    weights = 1 / row_sizes(np.column_stack([system.slopes(point).gaps * system.widths, point.gaps]))

    def point_at(shares: Array) -> Point | None:
        return system.at(point.place + (shares - 1) * system.widths)  # The first trust region is as large as the start.

    def gaps(shares: Array) -> Array:
        trial = point_at(shares)
        return np.full(system.count, np.inf) if trial is None else trial.gaps * weights

    def slopes(shares: Array) -> Array:
        return system.slopes(point_at(shares) or point).gaps * system.widths * weights[:, None]

    bounds = 1 + (system.low - point.place) / system.widths, 1 + (system.high - point.place) / system.widths
    result = least_squares(
        gaps, np.ones(system.count), slopes, bounds, method="dogbox", ftol=1e-3, xtol=1e-6, max_nfev=_MOST_DESCENT_STEPS
    )
    return point_at(result.x) or point
