"""Notes the continuous quantities behind a formula's corners, jumps, peaks and poles while it is evaluated.

A feature can be far narrower than any grid of samples, but the quantity that makes it is broad: the parabola inside
`max(0, ...)`, a denominator, the exponent of a bell curve. Each such quantity is a *gauge*, and the feature stands
where its gauge comes to zero, or near it. The row of each built-in function has a rule that notes its gauges.
"""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from calcbook.engine.noise import peak, without_residue
from calcbook.engine.values import Cells, Quantity, Truth, Value

_LONGEST_VECTOR = 64  # Of a longer one, only the signs and the element nearest to zero are noted.
_HIGH_POWER = 4  # Higher powers of one another can make a narrow peak.
_STEEP_POWER = 16
_LOSSY = 1e-12  # The noise of a difference that has lost about three digits.
_KNEE = 2.0  # `exp`, `tanh` and their kin do their turning within about this of zero.


class Watch:
    """What one evaluation of a formula has shown of its inner working.

    Attributes:
        choices: Which way each comparison went, and which step or row of a table was taken.
        forks: Gauges at whose zeros the formula has a corner or a jump.
        poles: Gauges near whose zeros the formula can change ever faster.
        divisors: Which of the poles, counted from 0, are those of a denominator.
        phases: The angles of its sines and cosines.
        is_lossy: Whether it divides a difference that has lost digits, as it does on the way to 0/0.
        is_blind: Whether a part of the formula, such as a Python function, shows no gauges.
        is_nested: Whether the formula holds a root or an integral, which shows only the gauges at its ends.
    """

    __slots__ = ("choices", "divisors", "forks", "is_blind", "is_lossy", "is_nested", "phases", "poles")

    def __init__(self) -> None:
        self.choices: list[Hashable] = []
        self.forks: list[float] = []
        self.poles: list[float] = []
        self.divisors: list[int] = []
        self.phases: list[float] = []
        self.is_lossy = False
        self.is_blind = False
        self.is_nested = False

    @property
    def is_empty(self) -> bool:
        return not any(getattr(self, name) for name in self.__slots__)

    def comparison(self, sides: Sequence[Value], truths: Sequence[Truth]) -> None:
        for left, right, truth in zip(sides, sides[1:], truths, strict=False):
            self.choose(truth.holds)
            if isinstance(left, Quantity) and isinstance(right, Quantity):
                self.gap(left.magnitude, right.magnitude)

    def division(self, denominator: Cells) -> None:
        first = len(self.poles)
        self._note(self.poles, denominator)
        self.divisors += range(first, len(self.poles))

    def quotient(self, *noises: Cells) -> None:
        """Notes a division of factors that have these noises."""
        self.is_lossy |= any(peak(noise) > _LOSSY for noise in noises)

    def power(self, base: Cells, by: Cells, is_literal: bool) -> None:
        """Notes a power, whose exponent `is_literal` if it is typed as a number."""
        is_single = not isinstance(by, np.ndarray)
        is_typed = is_literal and is_single
        if not is_typed:
            self.turn(by)
        if is_single and by < 0:
            self.division(base)
        elif not (is_typed and by == round(by)):
            self.pole(base)
        elif by > _HIGH_POWER:
            self.fork(base)
        if is_single and abs(by) > _STEEP_POWER:
            self.turn(by * (base * base - 1) / 2)  # Near ±1, the power is `exp` of this.

    def take(self, other: "Watch") -> None:
        """Notes all that another watch has."""
        self._take_gauges(other)
        self.phases += other.phases
        self.is_lossy |= other.is_lossy
        self.is_nested |= other.is_nested

    def solver(self, ends: Sequence["Watch"]) -> None:
        """Takes over the gauges at the ends of an inner root or integral: it bends where a corner passes an end."""
        self.is_nested = True
        for end in ends:
            self._take_gauges(end)

    def _take_gauges(self, other: "Watch") -> None:
        self.choices += other.choices
        self.forks += other.forks
        if other.divisors:
            self.divisors += [len(self.poles) + index for index in other.divisors]
        self.poles += other.poles
        self.is_blind |= other.is_blind

    def fork(self, gauge: Cells) -> None:
        """Notes a corner or a jump where this is zero."""
        self._note(self.forks, gauge)

    def gap(self, one: Cells, other: Cells) -> None:
        """Notes a corner or a jump where these two are equal."""
        is_single = isinstance(one, float) and isinstance(other, float)
        largest = max(abs(one), abs(other)) if is_single else np.maximum(abs(one), abs(other))
        self._note(self.forks, without_residue(one - other, largest))

    def pole(self, gauge: Cells) -> None:
        """Notes that the formula can change ever faster as this nears zero."""
        self._note(self.poles, gauge)

    def turn(self, argument: Cells) -> None:
        """Notes that the formula does its turning while this is near zero."""
        hypot = math.hypot if isinstance(argument, float) else np.hypot
        self.pole(hypot(argument, _KNEE))

    def phase(self, angle: Cells) -> None:
        """Notes that the formula ripples with this angle."""
        self.phases.append(float(angle) if isinstance(angle, float) else float(np.max(abs(angle))))

    def choose(self, outcome: Cells) -> None:
        """Notes which of several ways was taken. It differs between the two sides of a jump."""
        self.choices.append(hash(outcome.tobytes()) if getattr(outcome, "shape", ()) else float(outcome))

    def _note(self, gauges: list[float], numbers: Cells) -> None:
        if isinstance(numbers, float):
            gauges.append(float(numbers) if math.isfinite(numbers) else 0.0)
            return
        numbers = np.where(np.isfinite(numbers), numbers, 0.0)  # As are the elements that a branch is not for.
        if numbers.size <= _LONGEST_VECTOR:
            gauges += numbers.ravel().tolist()
        else:
            sizes = abs(numbers[numbers != 0])
            gauges.append(float(sizes.min()) if sizes.size else 0.0)
            self.choose(numbers < 0)
            self.is_blind = True
