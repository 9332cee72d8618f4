"""Lists the steps of a plan, and runs them over a row of registers."""

import math
from collections.abc import Callable, Hashable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.values import Cells

Register: TypeAlias = int
_Step: TypeAlias = tuple[Callable[..., Any], Callable[[list[Any]], Sequence[Any]], Register]
_LaneStep: TypeAlias = tuple[Callable[..., Any], tuple[Register, ...], Register]

CONTEXT: Register = 0  # The watch, if any; in lanes, the mask of those that have not strayed.
EVALUATOR: Register = 1
SHARED: Register = 2  # A dict of the costly results that other plans have had before they strayed, by their sites.
LANES: Register = 3  # The place of each lane among all that share those.
_FIRST_INPUT: Register = 4


class StrayedError(Exception):
    """The values at hand do not go the way of the plan."""


class UnplannedError(Exception):
    """There is no quick way through this part of a formula."""


def skipped(*operands: object) -> None:
    """Stands for a step that one way of running does without."""


class Kernel(NamedTuple):
    """What a step does with single values, and what with `lanes` if it can run on those.

    The first axis of an array counts its lanes, and the last the elements of a vector. What is the same in every lane
    may lack the first.
    """

    single: Callable[..., Any]
    lanes: Callable[..., Any] | None = None

    def on(self, shape: tuple[int, ...]) -> "Kernel":
        """Returns the kernel for values of this shape. A vector takes the one for arrays in any case."""
        assert self.lanes is not None
        return Kernel(self.lanes, self.lanes) if shape else self


def _hold(watch: object, outcome: Cells, expected: bool) -> None:
    if outcome != expected:
        raise StrayedError


def _keep_lanes(mask: Cells, outcome: Cells, expected: bool = True) -> None:
    mask &= outcome == expected
    if not mask.any():
        raise StrayedError


def _hold_finite(watch: object, number: float) -> None:
    if not math.isfinite(number):
        raise StrayedError


_GUARD = Kernel(_hold, _keep_lanes)
_FINITE = Kernel(_hold_finite, lambda mask, numbers: _keep_lanes(mask, np.isfinite(numbers)))
_ALL_FINITE = Kernel(
    lambda watch, vector: _hold(watch, np.isfinite(vector).all(), expected=True),
    lambda mask, vectors: _keep_lanes(mask, np.isfinite(vectors).all(axis=-1)),
)
# A limit on work that is passed is a `CalcError` too, and the checking evaluator then meets it at once.
_FAULTS = (StrayedError, CalcError, ArithmeticError, ValueError, IndexError)


class Mark(NamedTuple):
    """How far a tape has come."""

    registers: int
    single: int
    lanes: int
    unfit: int
    operations: float
    elements: int
    sure_operations: int
    has_branched: bool


class Tape:
    """Steps in their order. Each writes a register of its own, and one that is asked for twice is listed once.

    No step has the register 0, so one that may be None can be tested for truth.

    Attributes:
        operations: The work of one run, as the limits count it.
        elements: Those in the results of all its operations, by which the work of one lane is counted.
        sure_operations: What it hands to the checking evaluator before it `has_branched`, and so in every plan.
        widest: The most elements in any of its vectors.
    """

    def __init__(self) -> None:
        self.operations = 0.0
        self.elements = self.sure_operations = 0
        self.has_branched = False
        self.widest = 1
        self._registers: list[Any] = [None] * _FIRST_INPUT
        self._inputs = 0
        self._single: list[_Step] = []
        self._lanes: list[_LaneStep] = []
        self._unfit = 0  # How many steps cannot run on lanes.
        self._known: dict[Hashable, Register] = {}
        self._constants: set[Register] = set()

    def __len__(self) -> int:
        return len(self._registers)

    @property
    def has_lanes(self) -> bool:
        return not self._unfit

    def input(self) -> Register:
        """Returns the register of the next input. All of them come before any step."""
        assert len(self._registers) == _FIRST_INPUT + self._inputs
        self._inputs += 1
        return self._new(None)

    def constant(self, content: object) -> Register:
        key = content.hex() if isinstance(content, float) else id(content)
        if key not in self._known:
            self._known[key] = register = self._new(float(content) if isinstance(content, float) else content)
            self._constants.add(register)
        return self._known[key]

    def is_constant(self, register: Register) -> bool:
        return register in self._constants

    def compute(self, kernel: Kernel, *operands: Register, meaning: Hashable = None) -> Register:
        """Returns the register of a result. A `meaning` stands for a kernel that is made anew each time."""
        key = meaning or kernel, operands
        if key in self._known:
            return self._known[key]
        if self._constants.issuperset(operands) and kernel.single is not skipped:
            self._known[key] = self.constant(kernel.single(*(self._registers[each] for each in operands)))
        else:
            self._known[key] = self.do(kernel, *operands)
        return self._known[key]

    def do(self, kernel: Kernel, *operands: Register) -> Register:
        """Lists a step that has an effect, and so is done each time."""
        take = itemgetter(*operands) if len(operands) > 1 else itemgetter(slice(operands[0], operands[0] + 1))
        register = self._new(None)
        if kernel.single is not skipped:
            self._single.append((kernel.single, take, register))
        if kernel.lanes is None:
            self._unfit += 1
        elif kernel.lanes is not skipped:
            self._lanes.append((kernel.lanes, operands, register))
        return register

    def guard(self, outcome: Register, expected: Cells = True) -> None:
        """Makes a run stray unless a single truth value is as expected."""
        if outcome not in self._constants:
            self.compute(_GUARD, CONTEXT, outcome, self.constant(bool(expected)))

    def guard_finite(self, numbers: Register, shape: tuple[int, ...], *, is_single_sure: bool = False) -> None:
        """Makes a run stray at a NaN or an overflow. `is_single_sure` says that Python itself raises for a float."""
        single = Kernel(skipped, _FINITE.lanes) if is_single_sure else _FINITE
        self.compute(_ALL_FINITE if shape else single, CONTEXT, numbers)

    def mark(self) -> Mark:
        lengths = len(self._registers), len(self._single), len(self._lanes)
        return Mark(*lengths, self._unfit, self.operations, self.elements, self.sure_operations, self.has_branched)

    def rewind(self, mark: Mark) -> None:
        """Takes back all that was listed since the mark."""
        dropped = range(mark.registers, len(self._registers))
        del self._registers[mark.registers :], self._single[mark.single :], self._lanes[mark.lanes :]
        self._unfit, self.operations, self.elements = mark.unfit, mark.operations, mark.elements
        self.sure_operations, self.has_branched = mark.sure_operations, mark.has_branched
        self._constants.difference_update(dropped)
        self._known = {key: register for key, register in self._known.items() if not _mentions(key, register, dropped)}

    def run(self, inputs: Sequence[object]) -> list[Any] | None:
        """Returns the registers, or None if the run strays. The inputs start with the four that every plan has."""
        registers = self._registers.copy()
        registers[: _FIRST_INPUT + self._inputs] = inputs
        try:
            for kernel, take, register in self._single:
                registers[register] = kernel(*take(registers))
        except _FAULTS:
            return None
        return registers

    def run_lanes(self, inputs: Sequence[object], results: Sequence[Register]) -> list[Any] | None:
        """Returns some registers of a run in lanes, or None if all the lanes stray.

        Each array is dropped after its last use, so that the next takes its place in the processor's cache.
        """
        registers = self._registers.copy()
        registers[: _FIRST_INPUT + self._inputs] = inputs
        last_uses = {operand: register for _, operands, register in self._lanes for operand in operands}
        try:
            for kernel, operands, register in self._lanes:
                registers[register] = kernel(*[registers[operand] for operand in operands])
                for operand in operands:
                    if last_uses[operand] == register and operand not in results:
                        registers[operand] = None
        except _FAULTS:
            return None
        return [registers[result] for result in results]

    def _new(self, content: object) -> Register:
        self._registers.append(content)
        return len(self._registers) - 1


def _mentions(key: Hashable, register: Register, dropped: range) -> bool:
    """Whether a known result is in one of these registers, or was folded from a constant that is."""
    return register in dropped or (isinstance(key, tuple) and any(operand in dropped for operand in key[1]))
