"""Remembers what costly calls came to, so that the same call with the same arguments is not worked out again."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from calcbook.engine.doubts import counts
from calcbook.engine.functions import builtin_of
from calcbook.engine.quick.tracked import is_bare, signature_of
from calcbook.engine.reach import functions_behind
from calcbook.engine.values import Binding, OwnFunction, Text, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

LEAST_WORK = 30  # In operations. A call that takes fewer is not worth remembering.
MOST_ELEMENTS = 20_000  # In the working of one that is remembered.
_MOST_CALLS = 500


class Known(NamedTuple):
    """What a call came to, and whether it left its evaluator wary. One with a `statement` holds within that alone."""

    result: object
    is_wary: bool
    statement: object


class CallCache:
    """The latest costly calls of one calc."""

    def __init__(self) -> None:
        self._results: dict[Hashable, Known] = {}

    def recall(self, call: Hashable) -> Known | None:
        """Returns what was kept for a call, or None."""
        if (result := self._results.pop(call, None)) is not None:
            self._results[call] = result
        return result

    def keep(self, call: Hashable, result: Known) -> None:
        self._results[call] = result
        if len(self._results) > _MOST_CALLS:
            del self._results[next(iter(self._results))]


def is_doubted_once(formula: Expr, values: Iterable[Value | None]) -> bool:
    """Whether a formula or a function behind it has a part whose doubt is weighed only at its first turn."""
    bodies = [formula, *(each.body for each in functions_behind(values) if isinstance(each, OwnFunction))]
    return any(map(_has_part_doubted_once, bodies))


@tree.remembered
def _has_part_doubted_once(formula: Expr) -> bool:
    parts = tree.walk(formula)
    if any(isinstance(part, tree.Number) and part.raised for part in parts):
        return True
    return any(isinstance(part, tree.Loop) and _could_sample(part) and counts.may_step_over(part) for part in parts)


def _could_sample(loop: tree.Loop) -> bool:
    builtin = builtin_of(loop)
    return builtin is None or builtin.could_sample  # A list may go to such a function.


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
