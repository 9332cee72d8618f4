"""Holds off Python's cycle collector while calcs run or are laid out."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collecting() -> Iterator[None]:
    """Turns the collector off for work that makes millions of small objects which all stay alive.

    Each collection would visit every one. Afterwards they go straight to the oldest generation,
    which is seldom collected.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.unfreeze()
        if was_on:
            gc.enable()
