"""Refuses results that are not numbers: division by zero, overflow, roots of negatives.

A branch of a piecewise vector applies to some elements only. It is computed for all of them at once, and a fault
counts only in the elements that the branch is for.
"""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.values import Cells

_LIVE: ContextVar[Cells] = ContextVar("live elements", default=None)


class DomainError(CalcError):
    """A fault of these values, as against one of the formula."""


def quietly() -> AbstractContextManager[object]:
    """Turns off NumPy's warnings. Every result is tested where it is made, with a better message than those."""
    return np.errstate(all="ignore")


def is_masked() -> bool:
    """Whether faults count in some elements alone."""
    return _LIVE.get() is not None


def live_elements(shape: tuple[int, ...]) -> Cells:
    live = _LIVE.get()
    return live if live is not None and live.shape == shape else np.ones(shape, dtype=bool)


@contextmanager
def only_for(elements: Cells) -> Iterator[None]:
    """Within it, faults count in these elements alone."""
    token = _LIVE.set(elements)
    try:
        yield
    finally:
        _LIVE.reset(token)


def for_all() -> AbstractContextManager[None]:
    """For work that takes a vector whole, where every element counts."""
    return only_for(None)


def refuse(bad: Cells, message: str, *hints: str) -> None:
    if not isinstance(bad, np.ndarray) or not bad.shape:
        if bad:
            raise DomainError(message, *hints)
    elif (bad := bad & live_elements(bad.shape)).any():
        place = ", ".join(str(index + 1) for index in np.argwhere(bad)[0])
        raise DomainError(f"{message} in element {place}", *hints)


def finite(result: Cells) -> Cells:
    """The result, once it is known to be a number wherever it counts. Elsewhere it is NaN, which cannot hide."""
    if not isinstance(result, np.ndarray) or not result.shape:
        if math.isfinite(result):
            return float(result)
        raise DomainError("this value is undefined" if math.isnan(result) else "overflow: this value is too large")
    if np.isfinite(result).all():
        return result
    refuse(np.isinf(result), "overflow: this value is too large")
    refuse(np.isnan(result), "this value is undefined")
    return np.where(np.isfinite(result), result, np.nan)
