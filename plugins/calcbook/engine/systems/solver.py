"""The value of `root` for several equations, with its units and its errors."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from calcbook.diagnostics import CalcError, plural
from calcbook.engine.agreement import agree
from calcbook.engine.arithmetic import add
from calcbook.engine.conversion import describe
from calcbook.engine.domain import DomainError
from calcbook.engine.shapes import common_shape
from calcbook.engine.systems.search import Search, search
from calcbook.engine.systems.solutions import unmet
from calcbook.engine.systems.system import Array, Point, System
from calcbook.engine.values import Marks, Quantity
from calcbook.engine.watch import Watch

Pair: TypeAlias = tuple[Quantity, Quantity]
# Takes the unknowns, and returns the two sides of each equation, which agree, with what was seen of their working.
Equations: TypeAlias = Callable[[Sequence[Quantity]], tuple[list[Pair], Watch]]


def only_solution(names: Sequence[str], ranges: Sequence[Pair], equations: Equations) -> tuple[Quantity, ...]:
    """Returns the value of each unknown at the one place within their ranges at which the equations hold."""
    problem = _Problem(names, ranges, equations)
    found = search(System(problem.sides, problem.low, problem.high))
    if found.blurred is not None:
        raise DomainError(
            "there may be more than one solution in these ranges",
            f"the equations hold, or too nearly to tell, at {problem.where(found.blurred.place)} and beside it",
            "does one equation follow from the others, or does an unknown change nothing there?",
        )
    if len(found.solutions) > 1:
        hints = problem.listed(found.solutions)
        raise DomainError("there is more than one solution in these ranges", *hints, "narrow the ranges to one of them")
    if not found.solutions:
        raise _no_solution(problem, found)
    return problem.values(found.solutions[0].place)


class _Problem:
    """Equations with units, as a function of plain numbers.

    `kinds` are what each equation's sides have turned out to be. `fault` is the error at the first place at which
    they had no value.
    """

    def __init__(self, names: Sequence[str], ranges: Sequence[Pair], equations: Equations) -> None:
        self.names, self.equations = names, equations
        self.unknowns = [agree(ends, "go from {} to {}").holding(0.0, without=Marks.ZERO | Marks.PI) for ends in ranges]
        self.low, self.high = np.sort([[float(end.magnitude) for end in ends] for ends in ranges]).T
        self.kinds: list[Quantity] = []
        self.fault: CalcError | None = None
        for name, low, high in zip(names, self.low.tolist(), self.high.tolist(), strict=True):
            if not np.isfinite(high - low):
                raise CalcError(f"overflow: the range of `{name}` is too wide")
            if high - low <= 1e-9 * max(abs(low), abs(high)):
                raise CalcError(f"the range of `{name}` has no width", "a value that is known is no unknown")

    def values(self, place: Array) -> tuple[Quantity, ...]:
        pairs = zip(self.unknowns, place.tolist(), strict=True)
        return tuple(unknown.holding(number, without=Marks.TYPED) for unknown, number in pairs)

    def sides(self, place: Array) -> tuple[Array, Array, Watch] | None:
        """Returns the left sides and the right sides, with one for each element of a vector, or None."""
        try:
            pairs, watch = self.equations(self.values(place))
            kinds = [agree(pair, "compare {} with {}") for pair in pairs]
            so_far = zip(self.kinds or kinds, kinds, strict=True)
            self.kinds = [agree(both, "give {} at one place and {} at another") for both in so_far]
        except CalcError as fault:
            fault.hints += (f"at {self.where(place)}",)
            if not isinstance(fault, DomainError):
                raise
            self.fault = self.fault or fault
            return None
        left, right = np.hstack([_cells(pair) for pair in pairs])
        if len(left) != len(self.names):
            raise CalcError(
                f"this has {plural(len(left), 'equation')} for {plural(len(self.names), 'unknown')}",
                "give one equation for each unknown; one between vectors counts once for each element",
            )
        return left, right, watch

    def where(self, place: Array) -> str:
        """Returns a place as a message gives it: `a = 2 m, b = 3 m`."""
        pairs = zip(self.names, self.values(place), strict=True)
        return ", ".join(f"{name} = {describe(value)}" for name, value in pairs)

    def listed(self, solutions: Sequence[Point]) -> list[str]:
        """Returns a hint for each solution. One that would read like the one before says how far from that it is."""
        places = sorted((solution.place for solution in solutions), key=tuple)
        hints = [f"one is {self.where(places[0])}"]
        for before, place in pairwise(places):
            hint = f"another is {self.where(place)}"
            if np.allclose(place, before, rtol=1e-3, atol=0):
                most = int(np.argmax(abs(place - before) / (self.high - self.low)))
                apart = add([self.values(place)[most], self.values(before)[most]], ["-"])
                hint += f", where {self.names[most]} differs by {describe(apart)}"
            hints.append(hint)
        return hints

    def difference(self, point: Point, element: int) -> str:
        """Returns, in words, by how much the sides differ in one element of the equations."""
        pairs, _ = self.equations(self.values(point.place))
        elements = [(number, sides) for number, pair in enumerate(pairs) for sides in _cells(pair).T.tolist()]
        number, sides = elements[element]
        less, more = map(self.kinds[number].holding, sorted(sides))
        return f"the sides of equation {number + 1} differ by {describe(add([more, less], ['-']))}"


def _cells(pair: Pair) -> Array:
    """Returns the numbers of an equation's sides, as two rows."""
    shape = common_shape(*pair)
    return np.array([np.broadcast_to(side.magnitude, shape).ravel() if shape else [side.magnitude] for side in pair])


def _no_solution(problem: _Problem, found: Search) -> CalcError:
    if not found.misses:
        fault = problem.fault or DomainError("overflow: these equations' sides are too large")
        fault.hints += ("the equations had no value at any place that was tried",)
        return fault
    nearest = min(found.misses, key=lambda point: float(found.remoteness(point).max()))
    worst = int(np.argmax(unmet(found.system, nearest) * found.remoteness(nearest)))
    hints = [f"the nearest is at {problem.where(nearest.place)}, where {problem.difference(nearest, worst)}"]
    at_ends = (nearest.place == problem.low) | (nearest.place == problem.high)
    hints += [
        f"is the range of `{name}` too narrow?"
        for name, is_at_end in zip(problem.names, at_ends, strict=True)
        if is_at_end
    ][:1]
    if problem.fault is not None:
        hints.append(f"in a part of the ranges the equations have no value: {problem.fault.message}")
    return DomainError("no solution is found in these ranges", *hints)
