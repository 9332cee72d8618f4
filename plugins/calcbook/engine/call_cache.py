"""Remembers what costly calls came to, so that the same call with the same arguments is not worked out again."""

from collections.abc import Hashable
from typing import Any

from calcbook.engine.quick.tracked import is_bare, signature_of
from calcbook.engine.values import Binding, Text, Value

LEAST_WORK = 30  # In operations. A call that takes fewer is not worth remembering.
MOST_ELEMENTS = 20_000  # In the working of one that is remembered.
_MOST_CALLS = 500


class CallCache:
    """The latest costly calls of one calc."""

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}

    def recall(self, call: Hashable) -> Any:
        """Returns what was kept for a call, or None."""
        if (result := self._results.pop(call, None)) is not None:
            self._results[call] = result
        return result

    def keep(self, call: Hashable, result: object) -> None:
        self._results[call] = result
        if len(self._results) > _MOST_CALLS:
            del self._results[next(iter(self._results))]


def identity_of(value: Value | None) -> Hashable:
    """Returns what is the same for two values only if nothing can tell them apart."""
    if value is not None and is_bare(value) and not value.shape:
        return signature_of(value), float(value.magnitude).hex(), value.noise, value.unsigned
    if isinstance(value, Text) and not value.shape:
        return value.cells, value.mixed
    return value  # It is equal to itself alone.


def identity_in_print(binding: Binding) -> Hashable:
    """Returns the same of an argument, whose typed digits show in the working of a call."""
    typed = binding if binding.value.shape and binding.typed else binding.typed  # A long list is slow to compare.
    return identity_of(binding.value), typed, binding.precision, binding.origin is None
