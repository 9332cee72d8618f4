"""Searches a box for the solutions of a system. The same system always gets the same search."""

from collections.abc import Iterator
from random import Random

import numpy as np

from calcbook.engine.systems.cusps import solution_on_cusp
from calcbook.engine.systems.newton import descend, newton
from calcbook.engine.systems.solutions import are_same, is_sharp, neighbour_of, solution_near
from calcbook.engine.systems.system import Array, Point, System
from calcbook.engine.systems.tracing import trails

MOST_SOLUTIONS = 4  # The search ends when it has so many to show.
_LEAST_STARTS = 7
_STARTS_PER_UNKNOWN = 4
_ROUNDS = 3  # Of starts. The later ones are made only while no solution is known.
_DESCENTS = 3  # In a round that has found no solution.
_DECADES = 6  # Below the size of a range, in which starts are put beside zero.


class Search:
    """What has been found in a box.

    Attributes:
        solutions: Those that are distinct.
        blurred: A solution beside which the equations hold as well, as on a curve of solutions. It ends the search.
        starts: The points at which runs began.
        misses: The points at which runs ended that found no solution.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.solutions: list[Point] = []
        self.blurred: Point | None = None
        self.starts: list[Point] = []
        self.misses: list[Point] = []
        self._double: list[Point] = []  # The solutions that are not sharp.

    @property
    def is_over(self) -> bool:
        return self.blurred is not None or len(self.solutions) >= MOST_SOLUTIONS

    def remoteness(self, point: Point) -> Array:
        """Returns each gap at a point, as a share of what is usual for it in the box."""
        usual: Array = np.mean([abs(start.gaps) for start in self.starts], axis=0)
        return abs(point.gaps) / np.where(usual > 0, usual, 1.0)

    def run_from(self, start: Point, *, is_thorough: bool = False) -> Point | None:
        """Runs Newton's method and notes what it finds. Returns the point at which it is stuck, if it is.

        A thorough run goes all the way to what seems a double solution, since that may be two.
        """
        self.starts.append(start)
        end = newton(self.system, start, self.solutions, () if is_thorough else self._double)
        if end is None:
            return None
        solution = solution_near(self.system, end) or solution_on_cusp(self.system, end, self.solutions)
        if solution is None:
            self.misses.append(end)
            return end
        if not any(are_same(self.system, known, solution) for known in self.solutions):
            self.solutions.append(solution)
            if not is_sharp(self.system, solution):
                self._double.append(solution)
                self.blurred = solution if neighbour_of(self.system, solution) else None
        return None


def search(system: System) -> Search:
    """Returns the solutions that starts all over the box lead to, and those on the curves through the first."""
    found = Search(system)
    for round_number in range(_ROUNDS):
        stuck = []
        for place in _starts(system, round_number):
            if not found.is_over and (start := system.at(place)) and (end := found.run_from(start)):
                stuck.append(end)
        for point in sorted(stuck, key=lambda point: found.remoteness(point).max())[:_DESCENTS]:
            if not found.solutions:
                found.run_from(descend(system, point))
        if found.solutions:
            break
    if len(found.solutions) == 1 and not found.blurred:
        _seek_another(found)
    return found


def _seek_another(found: Search) -> None:
    for trail in trails(found.system, found.solutions[0]):
        for count, lead in enumerate(trail):
            found.run_from(lead, is_thorough=not count)
            if len(found.solutions) > 1:
                return


def _starts(system: System, round_number: int) -> Iterator[Array]:
    """Yields the places from which a round starts: all over the box, and over the decades beside zero.

    The second round also has two opposite corners and the middle of each face, since the equations may have a value
    only beside one.
    """
    middle = system.low + system.widths / 2
    if round_number == 0:
        yield middle
    if round_number == 1:
        yield from (system.low, system.high)
        for axis in np.eye(system.count, dtype=bool):
            yield from (np.where(axis, end, middle) for end in (system.low, system.high))
    random = Random(round_number)
    count = _LEAST_STARTS + _STARTS_PER_UNKNOWN * system.count
    yield from system.low + _latin_hypercube(random, count, system.count) * system.widths
    knee = np.minimum(system.widths * 10.0**-_DECADES, 1e-3)
    low, high = np.arcsinh(system.low / knee), np.arcsinh(system.high / knee)
    yield from knee * np.sinh(low + _latin_hypercube(random, count // 4, system.count) * (high - low))


def _latin_hypercube(random: Random, count: int, dimensions: int) -> Array:
    """Returns points in the unit box, of which each of `count` slices along any axis has one.

    Python, unlike NumPy and SciPy, promises the same random numbers in every version.
    """
    keys = np.array([[random.random() for _ in range(dimensions)] for _ in range(count)])
    points: Array = (keys.argsort(axis=0) + keys) / count
    return points
