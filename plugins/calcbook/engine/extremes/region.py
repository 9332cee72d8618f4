"""Takes a formula as a function of several floats, each within a range that may depend on those before it."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import describe
from calcbook.engine.domain import DomainError
from calcbook.engine.noise import error_of, order
from calcbook.engine.sampling import Probe
from calcbook.engine.shapes import size_of
from calcbook.engine.values import Marks, Quantity
from calcbook.engine.watch import Watch

Point: TypeAlias = tuple[float, ...]  # The value of each name, in SI units.


class Axis(NamedTuple):
    """A name, with the ends of its range as a function of the names before it, unless that range `is_fixed`."""

    name: str
    ends: Callable[[Sequence[Quantity]], tuple[Quantity, Quantity]]
    is_fixed: bool


class Interval(NamedTuple):
    """A range in SI units. `variable` is a quantity of the kind that its name stands for."""

    low: float
    high: float
    variable: Quantity

    def place_of(self, share: float) -> float:
        return self.high if share >= 1 else min(self.low + (self.high - self.low) * share, self.high)

    def share_of(self, place: float) -> float:
        return (place - self.low) / (self.high - self.low) if self.high > self.low else 0.0


class Line(NamedTuple):
    """The formula along one axis. `noise` has the rounding error of each sample that has lost digits."""

    probe: Probe
    point_at: Callable[[float], Point]
    where: Callable[[float], str]
    noise: dict[float, float]
    sense: int
    goal: str


class Region:
    """A formula over a box, in which its `goal` is looked for: "maximum" with a `sense` of 1, or "minimum" with -1.

    `kind` is what the formula's values have turned out to be: a bare 0 in one branch does not tell.
    """

    def __init__(
        self, axes: Sequence[Axis], formula: Callable[[Sequence[Quantity]], tuple[Quantity, Watch]], sense: int
    ) -> None:
        self.axes, self.formula, self.sense = axes, formula, sense
        self.goal = "maximum" if sense > 0 else "minimum"
        self.kind: Quantity | None = None
        self._intervals: dict[tuple[int, Point], Interval] = {}

    def interval(self, point: Sequence[float], axis: int) -> Interval:
        """Returns the range of an axis, for the values that a point has before it."""
        earlier = () if self.axes[axis].is_fixed else tuple(point[:axis])
        if (axis, earlier) not in self._intervals:
            self._intervals[axis, earlier] = _interval(self.axes[axis], self.values(earlier))
        return self._intervals[axis, earlier]

    def values(self, point: Sequence[float]) -> list[Quantity]:
        return [self.interval(point, axis).variable.holding(place) for axis, place in enumerate(point)]

    def where(self, point: Sequence[float], without: int | None = None) -> str:
        """Returns a point as a message gives it: `a = 2 m, b = 3 m`."""
        pairs = enumerate(zip(self.axes, self.values(point), strict=False))
        return ", ".join(f"{axis.name} = {describe(value)}" for at, (axis, value) in pairs if at != without)

    def point_of(self, shares: Sequence[float]) -> Point:
        """Returns the point that lies these shares of the way along each range."""
        point: list[float] = []
        for axis, share in enumerate(shares):
            try:
                point.append(self.interval(point, axis).place_of(share))
            except CalcError as fault:
                fault.hints += () if self.axes[axis].is_fixed else (f"at {self.where(point)}",)
                raise
        return tuple(point)

    def shares_of(self, point: Point) -> tuple[float, ...]:
        return tuple(self.interval(point, axis).share_of(place) for axis, place in enumerate(point))

    def moved(self, point: Point, axis: int, place: float) -> Point:
        """Returns a point moved along an axis. A later name whose range moves with it keeps its share of that."""
        moved = [*point[:axis], place]
        for later in range(axis + 1, len(point)):
            before, after = self.interval(point, later), self.interval(moved, later)
            is_same = (before.low, before.high) == (after.low, after.high)
            moved.append(point[later] if is_same else after.place_of(before.share_of(point[later])))
        return tuple(moved)

    def sample(self, point: Point) -> tuple[float, Watch]:
        """Returns the height at a point, and what was seen of the formula's working."""
        try:
            value, watch = self._evaluate(point)
        except CalcError as fault:
            fault.hints += (f"at {self.where(point)}",)
            raise
        return self.sense * float(value.magnitude), watch

    def height(self, point: Point) -> float:
        return self.sample(point)[0]

    def line(self, point: Point, axis: int, reach: float = 1.0) -> Line:
        """Returns the formula along an axis through a point, as far as this share of the range to either side."""
        noise: dict[float, float] = {}

        def point_at(place: float) -> Point:
            return self.moved(point, axis, place)

        def formula(variable: Quantity) -> tuple[list[Quantity], Watch]:
            moved = point_at(variable.magnitude)
            try:
                value, watch = self._evaluate(moved)
            except CalcError as fault:
                fault.hints += (f"with {self.where(moved, without=axis)}",) if len(point) > 1 else ()
                raise
            if value.noise is not None:
                noise[variable.magnitude] = float(error_of(value))
            return [value], watch

        low, high, variable = self.interval(point, axis)
        if reach < 1:
            low, high = max(low, point[axis] - reach * (high - low)), min(high, point[axis] + reach * (high - low))
        probe = Probe(self.axes[axis].name, variable.holding(low), variable.holding(high), formula)
        return Line(probe, point_at, lambda place: self.where(point_at(place)), noise, self.sense, self.goal)

    def _evaluate(self, point: Point) -> tuple[Quantity, Watch]:
        value, watch = self.formula(self.values(point))
        if value.shape:
            raise CalcError(f"`{self.goal}` needs a single value at each place, not {size_of(value.shape)}")
        kind = self.kind
        if kind is None:
            self.kind = value
        elif (kind.dimension, kind.marks) != (value.dimension, value.marks):
            self.kind = agree([kind, value], "give {} at one place and {} at another")
        return value, watch


def _interval(axis: Axis, earlier: Sequence[Quantity]) -> Interval:
    first, last = axis.ends(earlier)
    if first.shape or last.shape:
        raise CalcError("the ends of an interval are single values")
    variable = agree([first, last], "go from {} to {}").holding(0.0, without=Marks.ZERO | Marks.PI)
    low, high = float(first.magnitude), float(last.magnitude)
    if not math.isfinite(high - low):
        raise CalcError("overflow: this range is too wide")
    if order(first, last) > 0:
        ends = " down to ".join(describe(variable.holding(end)) for end in (low, high))
        raise DomainError(f"the range of `{axis.name}` is empty: it goes from {ends}", "put the lesser end first")
    return Interval(low, high if order(first, last) else low, variable)
