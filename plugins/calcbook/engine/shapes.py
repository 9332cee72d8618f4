"""Pairs the shapes of vectors and matrices, and takes their parts."""

from typing import Any, assert_never

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.values import (
    Cellular,
    Fields,
    Job,
    OwnFunction,
    Quantity,
    Routine,
    Text,
    Truth,
    Value,
)


def size_of(shape: tuple[int, ...]) -> str:
    """Returns a shape as a message gives it: `a vector of 3`."""
    if not shape:
        return "a single value"
    return f"a vector of {shape[0]}" if len(shape) == 1 else f"a {shape[0]}×{shape[1]} matrix"


def common_shape(*values: Value) -> tuple[int, ...]:
    """Returns the shape of an element-by-element result."""
    common: tuple[int, ...] = ()
    for value in values:
        if shape := value.shape:
            if common and shape != common:
                raise CalcError(f"cannot pair {size_of(common)} with {size_of(shape)}")
            common = shape
    return common


def pick(value: Value, where: Any) -> Value:
    """Returns part of a vector or matrix, by NumPy's index. A single value stands for every element."""
    if not value.shape:
        return value
    part: Cellular
    match value:
        case Quantity():
            noise = value.noise[where] if np.ndim(value.noise) else value.noise
            part = value.holding(value.magnitude[where], noise=noise)
            if value.unsigned is not None:
                part = replace(part, unsigned=value.unsigned[where])
        case Text():
            part = Text(value.cells[where], value.mixed)
        case Truth():
            part = Truth(value.holds[where], value.utilisation[where], value.excess[where])
        case OwnFunction() | Routine() | Fields() | Job():
            return value
        case _:
            assert_never(value)
    if value.taken_from is not None and len(part.shape) == 1:
        return replace(part, taken_from=value.taken_from.part(where))
    return part
