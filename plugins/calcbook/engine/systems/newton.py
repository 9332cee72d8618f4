"""Goes from a start towards a solution: by Newton's method, or by least squares where that is stuck."""

from collections.abc import Iterator, Sequence

import numpy as np

from calcbook.engine.systems.system import Array, Point, System, inverse, row_sizes

_MOST_STEPS = 40
_SHARES = (1.0, 0.5, 0.2, 0.05, 0.01)  # Of a step, tried in turn.
_MOST_SHORT_STEPS = 6
_SETTLED = 1e-10  # What is left of a step, relatively, when one more without new slopes will do.
_CLOSE = 1e-4
_AIM = 0.15  # A step is aimed at a place if it misses by less than this share of the distance.
_IN_LINE = 0.98  # The cosine between two steps.
_LEAST_STRETCH = 1.6
_MOST_STRETCH = 8.0
_MOST_DESCENT_STEPS = 25


def newton(
    system: System,
    point: Point,
    known: Sequence[Point] = (),
    double: Sequence[Point] = (),
    *,
    pinned: Sequence[int] = (),
) -> Point | None:
    """Returns the point at which damped steps end, or None once they are aimed at a `known` solution.

    The same goes for steps that keep going half the way to one that may be `double`.

    A step counts as progress if the step that would follow it is shorter, which holds in any units. The `pinned`
    unknowns keep their values, and the others then make the gaps least.
    """
    is_creeping, short_steps, half_steps = False, 0, 0
    before: tuple[Point, Array] | None = None  # The last point, and Newton's step from it.
    for _ in range(_MOST_STEPS):
        if not point.gaps.any():
            break
        slopes = system.slopes(point, is_central=is_creeping).gaps
        slopes[:, list(pinned)] = 0.0
        undo = -inverse(slopes, system.widths)
        undo[list(pinned)] = 0.0
        step = undo @ point.gaps
        half_steps = half_steps + 1 if is_aimed_at(system, point.place, 2 * step, double) else 0
        if half_steps > 1 or is_aimed_at(system, point.place, step, known):
            return None
        scales = np.minimum(np.maximum(abs(point.place), abs(step)), system.widths) + 1e-9 * system.widths
        stretch = 1.0 if before is None else _stretch(point.place - before[0].place, before[1], step, scales)
        if stretch > 1 and (zeroed := _with_zeros(point, point.place + stretch * step, 1e-2)) is not None:
            trial = system.at(zeroed)
            if trial and not trial.gaps.any() and not any(trial is each for each in known):
                return trial
        taken = _damped(system, point, undo, scales, stretch)
        if taken is None:
            break
        before, (share, point) = (point, step), taken
        rest = undo @ point.gaps
        if share == 1 and (abs(rest) <= _SETTLED * system.scales(point.place)).all():
            last = system.at(point.place + rest)
            return last if last and _length(undo @ last.gaps, scales) <= _length(rest, scales) else point
        is_slow = stretch > 1 or _length(rest, scales) > _length(step, scales) / 10
        is_creeping = is_slow and _length(step, scales) < _CLOSE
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


def _stretch(move: Array, last_step: Array, step: Array, scales: Array) -> float:
    """Returns how many times its length a step would have to be, where Newton's keep falling short along one line.

    That is the power which the gaps follow, as they do towards a double root or from far away.
    """
    moved, shrunk, ahead = move / scales, (last_step - step) / scales, step / scales
    if not moved @ ahead > _IN_LINE * np.linalg.norm(moved) * np.linalg.norm(ahead):
        return 1.0
    power = float(moved @ moved / (moved @ shrunk)) if moved @ shrunk > 0 else np.inf
    return min(power, _MOST_STRETCH) if power > _LEAST_STRETCH else 1.0


def _damped(system: System, point: Point, undo: Array, scales: Array, stretch: float) -> tuple[float, Point] | None:
    """Returns the first trial that is progress, with its share of Newton's step. `undo` turns gaps into that step."""
    step = undo @ point.gaps
    for share, place in _trials(system, point, step, stretch):
        trial = system.at(place)
        if trial is None:
            continue
        whole, rest = step / scales, undo @ trial.gaps / scales
        is_overshot = rest @ whole < -0.5 * (whole @ whole)  # About a square root, full steps would swing to and fro.
        if not is_overshot and np.linalg.norm(rest) < (1 - min(share, 1) / 10) * np.linalg.norm(whole):
            return share, trial
    return None


def _trials(system: System, point: Point, step: Array, stretch: float) -> Iterator[tuple[float, Array]]:
    """Yields the places to try for a step, each with its share of the way."""
    if stretch > 1:
        share = 1 + 0.85 * (stretch - 1)  # Not all the way, which may be midway between two solutions.
        yield share, point.place + share * step
    goal = np.clip(point.place + step, system.low, system.high)
    if (zeroed := _with_zeros(point, goal, 1e-5)) is not None:
        yield 1.0, zeroed
    yield 1.0, goal
    # A step that is cut short at a face keeps its direction, which one that slides along the face does not.
    is_cut = goal != point.place + step
    reach = float(((goal - point.place)[is_cut] / step[is_cut]).min(initial=1.0))
    if reach > 0:
        yield from ((share * reach, point.place + share * reach * step) for share in _SHARES)


def _with_zeros(point: Point, goal: Array, share: float) -> Array | None:
    """Returns a goal with 0 for each unknown that shrinks to this share, if any does. It would never settle else."""
    is_vanishing = abs(goal) < share * abs(point.place)
    return np.where(is_vanishing, 0.0, goal) if is_vanishing.any() else None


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
