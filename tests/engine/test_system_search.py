"""The search for the solutions of a system, on seeded families of plain functions whose solutions are known."""

import math
from typing import NamedTuple

import numpy as np
import pytest

from calcbook.engine.domain import quietly
from calcbook.engine.systems.search import search
from calcbook.engine.systems.system import System
from calcbook.engine.watch import Watch
from support.fuzzing import examples

SEEDS = examples(1).max_examples  # For each family. `make fuzz` takes ten.


class Problem(NamedTuple):
    """Equations in the unit box. `sides` takes a place and a `Watch`. `solutions` is None if they are endless."""

    count: int
    sides: object
    solutions: list | None
    tolerance: float = 1e-8


def inside(rng, count):
    return rng.uniform(0.1, 0.9, count)


def mixing(rng, count):
    """Returns a matrix that is far from singular and from diagonal."""
    return np.linalg.qr(rng.normal(size=(count, count)))[0] * rng.uniform(0.5, 2, count)


def along_a_line(rng, count, gap, places, tolerance=1e-8):
    """Returns equations, all mixed together, that hold on a slanted line where `gap` of the distance along it is 0."""
    middle, turn, mix = rng.uniform(0.45, 0.55, count), np.linalg.qr(mixing(rng, count))[0], mixing(rng, count)

    def sides(place, watch):
        along, *across = turn.T @ (place - middle)
        return mix @ [gap(along, watch), *across], np.zeros(count)

    solutions = None if places is None else [middle + turn[:, 0] * place for place in places]
    return Problem(count, sides, solutions, tolerance)


def monotone(rng):
    count = int(rng.integers(2, 7))
    solution, mix, steepness = inside(rng, count), mixing(rng, count), rng.uniform(0.5, 8, count)

    def loads(place):
        return mix.T @ np.sinh(steepness * (mix @ (place - 0.5)))

    return Problem(count, lambda place, watch: (loads(place), loads(solution)), [solution])


def on_a_face_or_corner(rng):
    count = int(rng.integers(2, 5))
    solution, mix = inside(rng, count), mixing(rng, count)
    held = int(rng.integers(1, count + 1))
    solution[:held] = rng.integers(0, 2, held)
    return Problem(count, lambda place, watch: (mix @ np.exp(place), mix @ np.exp(solution)), [solution])


def just_outside(rng):
    solution, mix = np.array([1 + 10 ** rng.uniform(-7, -2), rng.uniform()]), mixing(rng, 2)
    return Problem(2, lambda place, watch: (mix @ np.exp(place), mix @ np.exp(solution)), [])


def close_pair(rng):
    first = rng.uniform(-0.3, 0.3)
    second = first + 10 ** rng.uniform(-4, -1)
    count = int(rng.integers(2, 5))
    return along_a_line(rng, count, lambda at, watch: (at - first) * (at - second), [first, second], 1e-7)


def tangent(rng):
    middle, radius, angle = rng.uniform(0.4, 0.6, 2), rng.uniform(0.1, 0.3), rng.uniform(0, 2 * math.pi)
    normal = np.array([math.cos(angle), math.sin(angle)])

    def sides(place, watch):
        return [math.dist(place, middle) ** 2, normal @ place], [radius**2, normal @ middle + radius]

    return Problem(2, sides, [middle + radius * normal], 1e-5)


def near_miss(rng):
    nearest, miss = rng.uniform(-0.3, 0.3), 10 ** rng.uniform(-9, -2)
    return along_a_line(rng, 2, lambda at, watch: (at - nearest) ** 2 + miss, [])


def dependent(rng):
    return along_a_line(rng, int(rng.integers(2, 5)), lambda at, watch: 0.0, None)


def flat_stretch(rng):
    start = rng.uniform(-0.3, 0.2)
    end = start + 10 ** rng.uniform(-3, -1)

    def gap(at, watch):
        watch.fork(np.array([at - start, at - end]))
        return min(at - start, 0) + max(at - end, 0)

    return along_a_line(rng, 2, gap, None)


def jump_across_zero(rng):
    edge, jump = rng.uniform(-0.3, 0.3), 10 ** rng.uniform(-7, 0)
    is_blind = rng.uniform() < 0.5

    def gap(at, watch):
        watch.is_blind = is_blind
        if not is_blind:
            watch.choose(at > edge)
            watch.fork(at - edge)
        return at - edge + (jump if at > edge else -jump)

    return along_a_line(rng, 2, gap, [])


def jump_back(rng):
    """The gap passes zero, jumps back, and passes it again."""
    edge, before, after = rng.uniform(-0.2, 0.2), *10 ** rng.uniform(-4, -1, 2)

    def gap(at, watch):
        watch.choose(at > edge)
        watch.fork(at - edge)
        return at - edge + (-after if at > edge else before)

    return along_a_line(rng, int(rng.integers(2, 4)), gap, [edge - before, edge + after])


def pole(rng):
    centre = rng.uniform(-0.3, 0.3)

    def gap(at, watch):
        watch.pole(at - centre)
        return 0.01 / (at - centre) if at != centre else math.nan

    return along_a_line(rng, 2, gap, [])


def root_beside_a_pole(rng):
    plain, centre = rng.uniform(-0.3, -0.1), rng.uniform(0.1, 0.3)
    hidden = centre + rng.choice([-1, 1]) * 10 ** rng.uniform(-4, -2)

    def gap(at, watch):
        watch.pole(at - centre)
        return (at - plain) * (at - hidden) / (at - centre) if at != centre else math.nan

    return along_a_line(rng, 2, gap, [plain, hidden])


def narrow_peak(rng):
    """One equation has a narrow ridge, which crosses zero twice more."""
    from scipy.optimize import brentq

    plain, centre, width = rng.uniform(0.6, 0.9), rng.uniform(0.1, 0.4), 10 ** rng.uniform(-4, -2)

    def height(at):
        return at + 2 * math.exp(-(((at - centre) / width) ** 2))

    def sides(place, watch):
        watch.turn(-(((place[0] - centre) / width) ** 2))
        return [height(place[0]), place[1]], [plain, 0.2 + 0.5 * place[0] ** 2]

    flanks = [brentq(lambda at: height(at) - plain, centre, centre + 5 * side * width, xtol=1e-15) for side in (1, -1)]
    return Problem(2, sides, [np.array([at, 0.2 + 0.5 * at**2]) for at in (plain, *flanks)])


def yielding(rng):
    """A section of bars that yield, so that in most of the box nothing changes."""
    count = int(rng.integers(2, 4))
    levers = np.column_stack([np.ones(12), rng.uniform(-1, 1, (12, count - 1))])
    reach = rng.uniform(4, 30)
    solution = 0.5 + rng.uniform(-1, 1, count) / reach / count

    def forces(place, watch):
        strains = levers @ (place - 0.5) * reach
        watch.fork(np.concatenate([strains - 1, strains + 1]))
        return levers.T @ np.clip(strains, -1, 1)

    return Problem(count, lambda place, watch: (forces(place, watch), forces(solution, Watch())), [solution])


def on_a_kink(rng):
    corner, slopes = rng.uniform(-0.3, 0.3), 10 ** rng.uniform(-1, 1, 2)

    def gap(at, watch):
        watch.fork(at - corner)
        return (at - corner) * slopes[int(at > corner)]

    return along_a_line(rng, int(rng.integers(2, 4)), gap, [corner])


def partly_undefined(rng):
    edge = rng.uniform(0, 0.25)
    beyond = 10 ** rng.uniform(-4, -1)

    def gap(at, watch):
        watch.pole(at - edge)
        return math.sqrt(at - edge) - math.sqrt(beyond) if at >= edge else math.nan

    return along_a_line(rng, 2, gap, [edge + beyond])


def two_conics(rng):
    """Two conics through four points, of which some are in the box. They have no other point in common."""
    from scipy.linalg import null_space

    def terms(x, y):
        return np.array([x * x, x * y, y * y, x, y, 1])

    points = rng.uniform(-0.3, 1.3, (4, 2))
    conics = mixing(rng, 2) @ null_space([terms(*point) for point in points]).T
    solutions = [point for point in points if ((point >= 0) & (point <= 1)).all()]
    return Problem(2, lambda place, watch: (conics @ terms(*place), np.zeros(2)), solutions)


def separate_quadratics(rng):
    """Each unknown has two roots, in the box or not, and the equations are mixed together."""
    count = int(rng.integers(3, 7))
    first, second, mix = inside(rng, count), rng.uniform(1.05, 2, count), mixing(rng, count)
    solutions = [first]
    if rng.uniform() < 0.7:
        second[0] = rng.uniform()
        solutions.append(np.array([second[0], *first[1:]]))
    return Problem(count, lambda place, watch: (mix @ ((place - first) * (place - second)), np.zeros(count)), solutions)


def in_a_huge_box(rng):
    solution, powers = 10 ** rng.uniform(-9, -3, 2), rng.uniform(1, 3, 2)

    def products(place):
        return [place[0] ** powers[0], place[1] ** powers[1] * (solution[0] + place[0])]

    return Problem(2, lambda place, watch: (products(place), products(solution)), [solution], 1e-12)


FAMILIES = [
    monotone,
    on_a_face_or_corner,
    just_outside,
    close_pair,
    tangent,
    near_miss,
    dependent,
    flat_stretch,
    jump_across_zero,
    jump_back,
    pole,
    root_beside_a_pole,
    narrow_peak,
    yielding,
    on_a_kink,
    partly_undefined,
    two_conics,
    separate_quadratics,
    in_a_huge_box,
]


def searched(family, seed):
    """Returns a problem, what is found when its unknowns and equations have wildly different scales, and the places."""
    rng = np.random.default_rng(seed)
    problem = family(rng)
    widths, weights = 10 ** rng.uniform(-9, 9, (2, problem.count))
    low = widths * rng.choice([0, 0, -0.5, 2], problem.count) * (family is not in_a_huge_box)

    def sides(place):
        watch = Watch()
        left, right = problem.sides((place - low) / widths, watch)
        return weights * left, weights * right, watch

    with quietly():
        found = search(System(sides, low, low + widths))
    return problem, found, [(solution.place - low) / widths for solution in found.solutions]


def fault_of(problem, found, places):
    """Returns what is wrong with a search, or nothing."""
    if problem.solutions is None:
        return "" if found.blurred or len(places) > 1 else "endless solutions are missed"
    if not all(any(abs(place - each).max() < problem.tolerance for each in problem.solutions) for place in places):
        return "a solution is false"
    if found.blurred or len(places) > len(problem.solutions):
        return "a solution is taken for several"
    return "a solution is missed" if len(places) < min(len(problem.solutions), 2) else ""


@pytest.mark.parametrize("family", FAMILIES)
def test_the_search_tells_one_solution_from_none_and_from_several(family):
    faults = {seed: fault for seed in range(SEEDS) if (fault := fault_of(*searched(family, seed)))}
    assert not faults


def test_the_search_is_the_same_each_time():
    assert np.array_equal(searched(jump_back, 1)[2], searched(jump_back, 1)[2])
