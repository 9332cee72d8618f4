"""Puts off arithmetic on a long vector until its result is asked for, which that of a filter's condition never is."""

from collections.abc import Callable
from typing import Any

import numpy as np

_MOST_STEPS = 16  # Each step that waits keeps its operands in memory, and takes a level of the stack.


class Deferred:
    """An array that some work will give. Its operands may be deferred too, and `steps` counts all that wait."""

    def __init__(self, work: Callable[..., Any], operands: tuple[Any, ...]) -> None:
        self._work = work
        self._operands = operands
        self._result: Any = None
        self.steps: int = 1 + sum(operand.steps for operand in operands if isinstance(operand, Deferred))

    def result(self) -> Any:
        if self.steps:
            self._result = at_once(self._work, *self._operands)
            self._operands, self.steps = (), 0
        return self._result


def later(work: Callable[..., Any], *operands: Any) -> Any:
    """Returns the work as `Deferred`, or its result if too much is waiting already."""
    deferred = Deferred(work, operands)
    return deferred if deferred.steps <= _MOST_STEPS else deferred.result()


def at_once(work: Callable[..., Any], *operands: Any) -> Any:
    """Returns the result of the work. NumPy is quiet meanwhile, as it is while a calc runs."""
    with np.errstate(all="ignore"):
        return work(*map(worked_out, operands))


def worked_out(cells: Any) -> Any:
    return cells.result() if isinstance(cells, Deferred) else cells
