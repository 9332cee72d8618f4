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
from calcbook.syntax import tree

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

    def comparison(self, sides: Sequence[Value], truths: Sequence[Truth]) -> None:
        for left, right, truth in zip(sides, sides[1:], truths, strict=False):
            self.choose(truth.holds)
            if isinstance(left, Quantity) and isinstance(right, Quantity):
                self.gap(left.magnitude, right.magnitude)

    def division(self, denominator: Quantity) -> None:
        first = len(self.poles)
        self.pole(denominator.magnitude)
        self.divisors += range(first, len(self.poles))

    def quotient(self, numerators: Sequence[Quantity]) -> None:
        self.is_lossy |= any(peak(each.noise) > _LOSSY for each in numerators)

    def power(self, node: tree.Power, base: Quantity, exponent: Quantity) -> None:
        by = exponent.magnitude
        is_typed = tree.is_literal(tree.ungrouped(node.exponent)) and not exponent.shape
        if not is_typed:
            self.turn(by)
        if not exponent.shape and by < 0:
            self.division(base)
        elif not (is_typed and by >= 0 and by == round(by)):
            self.pole(base.magnitude)
        elif by > _HIGH_POWER:
            self.fork(base.magnitude)
        if not exponent.shape and abs(by) > _STEEP_POWER:
            self.turn(by * (base.magnitude * base.magnitude - 1) / 2)  # Near ±1, the power is `exp` of this.

    def solver(self, ends: Sequence["Watch"]) -> None:
        """Takes over the gauges at the ends of an inner root or integral: it bends where a corner passes an end."""
        self.is_nested = True
        for end in ends:
            self.choices += end.choices
            self.forks += end.forks
            self.divisors += [len(self.poles) + index for index in end.divisors]
            self.poles += end.poles
            self.is_blind |= end.is_blind

    def fork(self, gauge: Cells) -> None:
        """Notes a corner or a jump where this is zero."""
        self._note(self.forks, gauge)

    def gap(self, one: Cells, other: Cells) -> None:
        """Notes a corner or a jump where these two are equal."""
        is_single = isinstance(one, float) and isinstance(other, float)
        largest = max(abs(one), abs(other)) if is_single else np.maximum(abs(one), abs(other))
        self.fork(without_residue(one - other, largest))

    def pole(self, gauge: Cells) -> None:
        """Notes that the formula can change ever faster as this nears zero."""
        self._note(self.poles, gauge)

    def turn(self, argument: Cells) -> None:
        """Notes that the formula does its turning while this is near zero."""
        hypot = math.hypot if isinstance(argument, float) else np.hypot
        self.pole(hypot(argument, _KNEE))

    def phase(self, angle: Cells) -> None:
        """Notes that the formula ripples with this angle."""
        self.phases.append(float(np.max(abs(angle))) if np.ndim(angle) else float(angle))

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
