"""Takes an expression as a function of one name over an interval, for integrals, roots and plots."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from calcbook.arrays import np
from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.choices import Choices
from calcbook.engine.conversion import describe
from calcbook.engine.domain import DomainError
from calcbook.engine.values import Cells, Marks, Quantity, size_of

Formula = Callable[[Quantity], tuple[Sequence[Quantity], Choices]]

_MOST_CORNERS = 500
_HALVINGS = 48
_PLOTTED = 96  # Intervals in which a curve is first drawn.
_FLATNESS = 1e-3  # A curve is drawn to within this share of its height.
_REFINEMENTS = 9
_MOST_POINTS = 2_000
_SPIKES = 4
_CLOSINGS = 32
_GROWING = 10  # Over this many halvings even a logarithm grows by a fifth.


class Sample(NamedTuple):
    numbers: tuple[float, ...]
    choices: Choices


class Probe:
    """`kinds` are what the formula's values have turned out to be: a bare 0 in one branch does not tell."""

    def __init__(self, name: str, first: Quantity, last: Quantity, formula: Formula) -> None:
        if first.shape or last.shape:
            raise CalcError("the ends of an interval are single values")
        self.name, self.formula = name, formula
        self.variable = agree([first, last], "go from {} to {}").holding(0.0, without=Marks.ZERO | Marks.PI)
        self.first, self.last = float(first.magnitude), float(last.magnitude)
        self.kinds: list[Quantity] = []
        self._samples: dict[float, Sample] = {}

    def value(self, place: float) -> Quantity:
        return self.variable.holding(float(place))

    def at(self, place: float) -> Sample:
        if place not in self._samples:
            try:
                values, choices = self.formula(self.value(place))
                for value in values:
                    if value.shape:
                        raise CalcError(f"a single value is needed for each `{self.name}`, not {size_of(value.shape)}")
                pairs = zip(self.kinds or values, values, strict=True)
                self.kinds = [agree(pair, "give {} at one place and {} at another") for pair in pairs]
            except CalcError as fault:
                fault.hints += (f"at {self.name} = {describe(self.value(place))}",)
                raise
            self._samples[place] = Sample(tuple(float(value.magnitude) for value in values), choices)
        return self._samples[place]

    def number(self, place: float) -> float:
        return self.at(place).numbers[0]

    def corners(self, places: Cells) -> list[tuple[float, float]]:
        """The two sides of each place where the formula takes another branch."""
        found: list[tuple[float, float]] = []
        for start, end in pairwise(map(float, places)):
            while self.at(start).choices != self.at(end).choices:
                before, after = start, end
                for _ in range(_HALVINGS):
                    middle = (before + after) / 2
                    before, after = (
                        (middle, after) if self.at(middle).choices == self.at(start).choices else (before, middle)
                    )
                found.append((before, after))
                start = after
                if len(found) > _MOST_CORNERS:
                    raise CalcError(
                        f"this has more corners and jumps than the limit of {_MOST_CORNERS}",
                        "work with the points of a long record themselves: `sum`, or `plot y against x`",
                    )
        return found

    def outline(self, logarithmic: Sequence[bool], *, geometric: bool) -> Cells:
        """A row of the formula's values for each point of a drawing, with every corner and jump among them."""
        grid = (np.geomspace if geometric else np.linspace)(self.first, self.last, _PLOTTED + 1)
        places = sorted({*map(float, grid), *(side for corner in self.corners(grid) for side in corner)})

        def drawn(place: float) -> Cells:
            numbers = np.array(self.at(place).numbers)
            return np.where(logarithmic, np.log(np.maximum(numbers, np.finfo(float).tiny)), numbers)

        heights = np.ptp([drawn(place) for place in places], axis=0)
        stretches = list(pairwise(places))
        for _ in range(_REFINEMENTS):
            bent = []
            for start, end in stretches:
                if self.at(start).choices != self.at(end).choices or len(places) > _MOST_POINTS:
                    continue
                middle = (start + end) / 2
                if np.any(abs(drawn(middle) - (drawn(start) + drawn(end)) / 2) > _FLATNESS * heights + 1e-300):
                    places.append(middle)
                    bent += [(start, middle), (middle, end)]
            stretches = bent
        places.sort()
        points = np.array([self.at(place).numbers for place in places])
        for axis, numbers in enumerate(points.T):
            self._refuse_pole(axis, places, numbers)
        return points

    def _refuse_pole(self, axis: int, places: Sequence[float], numbers: Cells) -> None:
        """Closes in on the highest spikes. A peak levels off and a jump stays as it is, but a pole keeps growing."""
        level = float(np.median(numbers))

        def height(place: float) -> float:
            return abs(self.at(place).numbers[axis] - level)

        heights = abs(numbers - level)
        spikes = 1 + np.flatnonzero((heights[1:-1] >= heights[:-2]) & (heights[1:-1] >= heights[2:]))
        for at in sorted(map(int, spikes), key=lambda at: -heights[at])[:_SPIKES]:
            around = list(places[at - 1 : at + 2])
            flanks: list[float] = []
            with suppress(DomainError):
                while len(flanks) < _CLOSINGS and min(map(height, around)) < (1 - _FLATNESS) * height(around[1]):
                    before, top, after = around
                    flanks.append(max(height(before), height(after)))
                    five = [before, (before + top) / 2, top, (top + after) / 2, after]
                    best = max((2, 1, 3), key=lambda each: height(five[each]))
                    around = five[best - 1 : best + 2]
            is_level = min(map(height, around)) >= (1 - _FLATNESS) * height(around[1])
            if not is_level and len(flanks) > _GROWING and flanks[-1] > 1.2 * flanks[-1 - _GROWING]:
                raise CalcError(
                    f"this curve runs to infinity near {self.name} = {describe(self.value(around[1]))}",
                    "end the range short of it, and plot what lies beyond by itself",
                )
