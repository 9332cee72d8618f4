"""Searches a box for the solutions of a system. The same system always gets the same search."""

import numpy as np

from calcbook.engine.systems.newton import descend, newton
from calcbook.engine.systems.solutions import are_same, neighbour_of, solution_near
from calcbook.engine.systems.system import Array, Point, System
from calcbook.engine.systems.tracing import leads

MOST_SOLUTIONS = 4  # The search ends when it has so many to show.
_STARTS_PER_UNKNOWN = 8
_ROUNDS = 4  # Of starts. The later ones are made only while no solution is known.
_DECADES = 6  # Below the size of a range, in which starts are put beside zero.


class Search:
    """What has been found in a box.

    Attributes:
        solutions: Those that are distinct.
        blurred: A solution beside which the equations hold as well, as on a curve of solutions. It ends the search.
        misses: The points at which runs ended that found no solution.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self.solutions: list[Point] = []
        self.blurred: Point | None = None
        self.misses: list[Point] = []

    @property
    def is_over(self) -> bool:
        return self.blurred is not None or len(self.solutions) >= MOST_SOLUTIONS

    def run_from(self, start: Point) -> Point | None:
        """Runs Newton's method and notes what it finds. Returns the point at which it is stuck, if it is."""
        end = newton(self.system, start, self.solutions)
        if end is None:
            return None
        solution = solution_near(self.system, end)
        if solution is None:
            self.misses.append(end)
            return end
        if not any(are_same(self.system, known, solution) for known in self.solutions):
            self.solutions.append(solution)
            if neighbour_of(self.system, solution):
                self.blurred = solution
        return None


def search(system: System) -> Search:
    """Returns the solutions that starts all over the box lead to, and those on the curves through the first."""
    found = Search(system)
    count = _STARTS_PER_UNKNOWN * system.count
    for first in range(0, _ROUNDS * count, count):
        for place in _starts(system, first, count):
            start = system.at(place)
            if start and (stuck := found.run_from(start)) and not found.solutions:
                found.run_from(descend(system, stuck))
            if found.is_over:
                return found
        if found.solutions:
            break
    if len(found.solutions) == 1:
        for lead in leads(system, found.solutions[0]):
            found.run_from(lead)
            if len(found.solutions) > 1:
                break
    return found


def _starts(system: System, first: int, count: int) -> list[Array]:
    """Returns places that fill the box evenly, from its middle on. Every fourth fills the decades beside zero."""
    ratio = 2.0
    for _ in range(40):  # The golden ratio of so many dimensions, whose powers step through a box without a pattern.
        ratio = (1 + ratio) ** (1 / (system.count + 1))
    steps = ratio ** -np.arange(1.0, system.count + 1)
    knee = np.minimum(system.widths * 10.0**-_DECADES, 1e-3)
    low, high = np.arcsinh(system.low / knee), np.arcsinh(system.high / knee)
    places = []
    for index in range(first, first + count):
        shares = (0.5 + index * steps) % 1
        by_decades = knee * np.sinh(low + shares * (high - low))
        places.append(by_decades if index % 4 == 3 else system.low + shares * system.widths)
    return places
