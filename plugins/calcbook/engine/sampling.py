"""Takes an expression as a function of one name over an interval, for integrals, roots and plots."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from typing import NamedTuple

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import describe
from calcbook.engine.quick.tracked import signature_of
from calcbook.engine.shapes import size_of
from calcbook.engine.values import Marks, Quantity
from calcbook.engine.watch import Watch

Sampler = Callable[..., tuple[Sequence[Quantity], Watch]]  # It takes the value of each name that is varied.
Formula = Callable[[Quantity], tuple[Sequence[Quantity], Watch]]

_INSET = 1e-3  # Of the interval: what stands for an end at which the formula has no value.


class Sample(NamedTuple):
    """The values of the formulas at one place, in SI units, and what was seen of their working."""

    numbers: tuple[float, ...]
    watch: Watch


class Probe:
    """A formula as a function of one float, which remembers its samples.

    `kinds` are what the formula's values have turned out to be: a bare 0 in one branch does not tell.
    `faults` are its errors, at the places where it has turned out to have no value.
    """

    def __init__(self, name: str, first: Quantity, last: Quantity, formula: Formula) -> None:
        if first.shape or last.shape:
            raise CalcError("the ends of an interval are single values")
        self.name, self.formula = name, formula
        self.variable = agree([first, last], "go from {} to {}").holding(0.0, without=Marks.ZERO | Marks.PI)
        self.first, self.last = float(first.magnitude), float(last.magnitude)
        self.kinds: list[Quantity] = []
        self.faults: dict[float, CalcError] = {}
        self._latest_kinds: list[Hashable] = []
        self._samples: dict[float, Sample] = {}

    def value(self, place: float) -> Quantity:
        return self.variable.holding(float(place))

    def at(self, place: float) -> Sample:
        if place not in self._samples:
            if place in self.faults:
                raise self.faults[place]
            try:
                values, watch = self.formula(self.value(place))
                if (kinds := [signature_of(value) for value in values]) != self._latest_kinds:
                    self._agree(values)
                    self._latest_kinds = kinds
            except CalcError as fault:
                fault.hints += (f"at {self.where(place)}",)
                self.faults[place] = fault
                raise
            self._samples[place] = Sample(tuple([float(value.magnitude) for value in values]), watch)
        return self._samples[place]

    def _agree(self, values: Sequence[Quantity]) -> None:
        for value in values:
            if value.shape:
                raise CalcError(f"a single value is needed for each `{self.name}`, not {size_of(value.shape)}")
        pairs = zip(self.kinds or values, values, strict=True)
        self.kinds = [agree(pair, "give {} at one place and {} at another") for pair in pairs]

    def number(self, place: float) -> float:
        return self.at(place).numbers[0]

    def where(self, place: float) -> str:
        """Returns a place as a message gives it: `x = 2 m`."""
        return f"{self.name} = {describe(self.value(place))}"

    def ends(self) -> list[Watch]:
        """Returns what was seen of the formula at each end of the interval."""
        watches = []
        for end, other in ((self.first, self.last), (self.last, self.first)):
            for place in (end, end + (other - end) * _INSET):
                with suppress(CalcError):
                    watches.append(self.at(place).watch)
                    break
        return watches
