"""Dimensions, and their names in an engineer's words."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from operator import add, mul, sub
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    Exponent: TypeAlias = int | Fraction
else:  # The cache is read by annotations, and msgspec takes no union with a class that it does not know.
    Exponent = Rational


class Dimension(NamedTuple):
    length: Exponent = 0
    mass: Exponent = 0
    time: Exponent = 0
    temperature: Exponent = 0
    current: Exponent = 0
    substance: Exponent = 0

    def times(self, other: "Dimension") -> "Dimension":
        return _paired(add, self, other)

    def over(self, other: "Dimension") -> "Dimension":
        return _paired(sub, self, other)

    def raised(self, power: Exponent) -> "Dimension":
        return _paired(mul, self, (power,) * len(self))

    @property
    def is_fractional(self) -> bool:
        return any(power.denominator != 1 for power in self)

    @property
    def is_time_alone(self) -> bool:
        return bool(self.time) and self == Dimension(time=self.time)


@lru_cache(maxsize=4096)
def _paired(operation: Callable[[Any, Any], Any], one: Dimension, other: tuple[Exponent, ...]) -> Dimension:
    return Dimension._make(map(whole, map(operation, one, other)))


def whole(power: Exponent) -> Exponent:
    return int(power) if power.denominator == 1 else power


PLAIN = Dimension()
LENGTH = Dimension(length=1)
MASS = Dimension(mass=1)
TIME = Dimension(time=1)
RATE = Dimension(time=-1)
TEMPERATURE = Dimension(temperature=1)
FORCE = Dimension(1, 1, -2)
MOMENT = Dimension(2, 1, -2)
LINE_LOAD = Dimension(0, 1, -2)
PRESSURE = Dimension(-1, 1, -2)
POWER = Dimension(2, 1, -3)
SPEED = Dimension(1, 0, -1)
FLOW = Dimension(3, 0, -1)
ACCELERATION = Dimension(1, 0, -2)
VOLUME = Dimension(3)
DENSITY = Dimension(-3, 1)
UNIT_WEIGHT = Dimension(-2, 1, -2)

NAMES = {
    PLAIN: "a plain number",
    LENGTH: "a length",
    Dimension(2): "an area",
    VOLUME: "a volume or section modulus",
    Dimension(4): "a second moment of area",
    Dimension(-1): "a curvature",
    MASS: "a mass",
    DENSITY: "a density",
    TIME: "a time",
    RATE: "a frequency",
    SPEED: "a speed",
    ACCELERATION: "an acceleration",
    FLOW: "a flow",
    FORCE: "a force",
    MOMENT: "a moment",
    LINE_LOAD: "a line load",
    PRESSURE: "a pressure",
    UNIT_WEIGHT: "a unit weight",
    Dimension(3, 1, -2): "a bending stiffness",
    POWER: "a power",
    TEMPERATURE: "a temperature",
    Dimension(substance=1): "an amount of substance",
    Dimension(current=1): "a current",
    Dimension(2, 1, -3, 0, -1): "a voltage",
    Dimension(2, 1, -3, 0, -2): "a resistance",
}
