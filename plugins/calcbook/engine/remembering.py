"""Keeps what is worked out from a whole column for as long as that column lives, so that no row works it out again."""

import weakref
from collections.abc import Callable
from typing import Any, TypeVar, TypeVarTuple

import numpy as np

_Subjects = TypeVarTuple("_Subjects")
_Result = TypeVar("_Result")


def remembered(work: Callable[[*_Subjects], _Result]) -> Callable[[*_Subjects], _Result]:
    """Makes a function run once for the very same arguments, which are arrays or frozen structs with `weakref=True`.

    A result is forgotten as any of its arguments dies, which is before another object can have that identity. So it
    must not refer to one of them, nor be a view of one: they would then never die. An array is made read-only.
    """
    known: dict[tuple[int, ...], tuple[_Result, list[weakref.ref[Any]]]] = {}

    def recall(*subjects: *_Subjects) -> _Result:
        key = tuple(map(id, subjects))
        if (entry := known.get(key)) is not None:
            return entry[0]
        result = work(*subjects)
        for subject in subjects:
            if isinstance(subject, np.ndarray):
                subject.flags.writeable = False
        known[key] = result, [weakref.ref(subject, lambda _: known.pop(key, None)) for subject in subjects]
        return result

    return recall
