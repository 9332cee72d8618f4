"""NumPy, loaded on first use. Arithmetic on single values does not need it, nor does a calc that the cache has."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

__all__ = ["is_array", "np", "numpy_loaded", "quietly"]

# Set within a `quietly` that began before NumPy was loaded.
_AWAITING: ContextVar[ExitStack | None] = ContextVar("awaiting NumPy", default=None)


def numpy_loaded() -> Any:
    import numpy

    if (stack := _AWAITING.get()) is not None:
        _AWAITING.set(None)
        stack.enter_context(numpy.errstate(all="ignore"))
    return numpy


class _NumPy:
    def __getattr__(self, name: str) -> Any:
        setattr(self, name, held := getattr(numpy_loaded(), name))
        return held


if TYPE_CHECKING:
    import numpy as np
else:
    np = _NumPy()


def is_array(held: object) -> bool:
    return type(held) is not float and "numpy" in sys.modules and isinstance(held, np.ndarray)


@contextmanager
def quietly() -> Iterator[None]:
    """Without NumPy's warnings. Every result is tested where it is made, with a better message than those."""
    with ExitStack() as stack:
        if "numpy" in sys.modules:
            stack.enter_context(np.errstate(all="ignore"))
        elif _AWAITING.get() is None:
            stack.callback(_AWAITING.reset, _AWAITING.set(stack))
        yield
