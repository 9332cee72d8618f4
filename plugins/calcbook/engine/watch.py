"""Notes the continuous quantities behind a formula's corners, jumps, peaks and poles while it is evaluated.

A feature can be far narrower than any grid of samples, but the quantity that makes it is broad: the parabola inside
`max(0, ...)`, a denominator, the exponent of a bell curve. Each such quantity is a *gauge*, and the feature stands
where its gauge comes to zero, or near it. A built-in function with a corner, a jump or a pole needs a rule here.
"""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from calcbook.engine.noise import peak, without_residue
from calcbook.engine.values import Cells, Quantity, Truth, Value
from calcbook.syntax import tree

_LONGEST_VECTOR = 64  # Of a longer one, only the signs and the element nearest to zero are noted.
_LARGEST_DETERMINANT = 12  # In rows. That of a larger matrix would overflow.
_HIGH_POWER = 4  # Higher powers of one another can make a narrow peak.
_STEEP_POWER = 16
_LOSSY = 1e-12  # The noise of a difference that has lost about three digits.
_KNEE = 2.0  # `exp`, `tanh` and their kin do their turning within about this of zero.
_TURNING = frozenset({"exp", "sinh", "cosh", "tanh", "erf", "atan"})
_LOWEST_OFFSET = {"floor": 0.0, "ceil": -1.0, "round": -0.5}  # Of the argument from the result, in steps.


class Watch:
    """What one evaluation of a formula has shown of its inner working.

    Attributes:
        choices: Which way each comparison went, and which step or row of a table was taken.
        forks: Gauges at whose zeros the formula has a corner or a jump.
        poles: Gauges near whose zeros the formula can change ever faster.
        phases: The angles of its sines and cosines.
        is_lossy: Whether it divides a difference that has lost digits, as it does on the way to 0/0.
        is_blind: Whether a part of the formula, such as a Python function, shows no gauges.
        is_nested: Whether the formula holds a root or an integral, which shows only the gauges at its ends.
    """

    __slots__ = ("choices", "forks", "is_blind", "is_lossy", "is_nested", "phases", "poles")

    def __init__(self) -> None:
        self.choices: list[Hashable] = []
        self.forks: list[float] = []
        self.poles: list[float] = []
        self.phases: list[float] = []
        self.is_lossy = False
        self.is_blind = False
        self.is_nested = False

    def comparison(self, sides: Sequence[Value], truths: Sequence[Truth]) -> None:
        for left, right, truth in zip(sides, sides[1:], truths, strict=False):
            self._choose(truth.holds)
            if isinstance(left, Quantity) and isinstance(right, Quantity):
                self._gap(left.magnitude, right.magnitude)

    def division(self, denominator: Quantity) -> None:
        self._note(self.poles, denominator.magnitude)

    def quotient(self, numerators: Sequence[Quantity]) -> None:
        self.is_lossy |= any(peak(each.noise) > _LOSSY for each in numerators)

    def power(self, node: tree.Power, base: Quantity, exponent: Quantity) -> None:
        by = exponent.magnitude
        is_typed = tree.is_literal(tree.ungrouped(node.exponent)) and not exponent.shape
        if not is_typed:
            self._turn(by)
        if not (is_typed and by >= 0 and by == round(by)):
            self._note(self.poles, base.magnitude)
        elif by > _HIGH_POWER:
            self._note(self.forks, base.magnitude)
        if not exponent.shape and abs(by) > _STEEP_POWER:
            self._turn(by * (base.magnitude * base.magnitude - 1) / 2)  # Near ±1, the power is `exp` of this.

    def call(self, name: str, arguments: Sequence[Value], result: Value) -> None:
        numbers = [each.magnitude for each in arguments if isinstance(each, Quantity)]
        if not numbers or not isinstance(result, Quantity):
            return
        first = numbers[0]
        if name in _TURNING:
            self._turn(first)
        elif name in ("sqrt", "ln", "log10"):
            self._note(self.poles, first)
        elif name == "abs":
            self._note(self.forks, first)
        elif name in ("min", "max"):
            self._extreme(numbers, result.magnitude)
        elif name in _LOWEST_OFFSET:
            self._step(first, numbers[1] if numbers[1:] else 1.0, result.magnitude, _LOWEST_OFFSET[name])
        elif name in ("interp", "interp_clamped"):
            self._row(first, np.sort(numbers[1]))
        elif name in ("sin", "cos"):
            self.phases.append(float(np.max(abs(first))) if np.ndim(first) else float(first))
        elif name == "tan":
            self._note(self.poles, without_residue(np.cos(first), np.minimum(abs(first), 1e3)))
        elif name in ("asin", "acos"):
            self._note(self.poles, without_residue(1 - first * first, 1.0))
        elif name == "atan2":
            self._note(self.forks, first)
            self._note(self.poles, np.hypot(first, numbers[1]))
        elif name == "norm":
            self._note(self.poles, result.magnitude)
        elif name in ("inv", "solve") and len(first) <= _LARGEST_DETERMINANT:
            self._note(self.forks, np.linalg.det(first))
        elif name in ("inv", "solve", "eigvals", "eigvecs"):
            self.is_blind = True

    def solver(self, ends: Sequence["Watch"]) -> None:
        """Takes over the gauges at the ends of an inner root or integral: it bends where a corner passes an end."""
        self.is_nested = True
        for end in ends:
            self.choices += end.choices
            self.forks += end.forks
            self.poles += end.poles
            self.is_blind |= end.is_blind

    def _extreme(self, rivals: Sequence[Cells], winner: Cells) -> None:
        if len(rivals) == 2:
            self._gap(rivals[0], rivals[1])
            return
        for rival in rivals:
            self._gap(rival, winner)

    def _step(self, argument: Cells, step: Cells, result: Cells, lowest: float) -> None:
        count = np.rint(result / step) + 0.0  # Adding zero makes -0 into +0.
        self._choose(count)
        self._gap(argument / step, count + lowest)
        self._gap(argument / step, count + lowest + 1)

    def _row(self, argument: Cells, known: Cells) -> None:
        row = np.searchsorted(known, argument)
        self._choose(row)
        self._gap(argument, known[np.maximum(row - 1, 0)])
        self._gap(argument, known[np.minimum(row, len(known) - 1)])

    def _gap(self, one: Cells, other: Cells) -> None:
        is_single = isinstance(one, float) and isinstance(other, float)
        largest = max(abs(one), abs(other)) if is_single else np.maximum(abs(one), abs(other))
        self._note(self.forks, without_residue(one - other, largest))

    def _turn(self, argument: Cells) -> None:
        hypot = math.hypot if isinstance(argument, float) else np.hypot
        self._note(self.poles, hypot(argument, _KNEE))

    def _choose(self, outcome: Cells) -> None:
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
            self._choose(numbers < 0)
            self.is_blind = True
