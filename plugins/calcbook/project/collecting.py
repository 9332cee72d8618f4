"""Holds off Python's cycle collector, which would visit the records of calcs again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_SELDOM = 100_000  # New objects between collections. Python's own figure is 700 or 2,000.


def collect_seldom() -> None:
    """Slows the collector for good, so it is only for a process that is ours, or that ends with its one build."""
    gc.set_threshold(_SELDOM)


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
