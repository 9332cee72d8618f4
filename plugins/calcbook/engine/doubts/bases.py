"""The doubt about a value that does not follow a name which is varied, though it was computed from that name."""

from collections.abc import Iterator, Mapping
from typing import assert_never

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.origins import Basis, Fixed, Origin
from calcbook.engine.values import Binding, Fields, Job, OwnFunction, Quantity, Routine, Text, Truth, Value
from calcbook.units.digits import NOISE

_UNLIKE = 10


def kind_key(value: Value) -> str:
    """Returns what a value or each of its elements is, in a form that can be stored and compared."""
    if isinstance(value, Quantity):
        return " ".join(map(str, value.dimension))
    return type(value).__name__


def basis_of(origin: Origin, value: Value) -> Basis | None:
    """Returns a definition as one that others may rest on, or None unless it is a single value or a row.

    What is computed from a whole vector, such as its sum, is not expected to follow one element.
    """
    content = _content(value)
    return None if content is None else Basis(origin.name, origin.file, origin.line, kind_key(value), content)


def _content(value: Value) -> float | str | None:
    match value:
        case Quantity():
            return None if value.shape else float(value.magnitude)
        case Text():
            return None if value.shape else str(value.cells)
        case Fields():
            return None if value.rows else "".join(next(iter(value.members.values())).texts)
        case Truth() | OwnFunction() | Routine() | Job():
            return None
        case _:
            assert_never(value)


def differs(basis: Basis, value: Value) -> bool:
    """Whether a value is of the kind of the basis, and so may mean the same thing, but is another."""
    if kind_key(value) != basis.kind:
        return False
    if isinstance(value, Quantity):
        return not np.all(abs(value.magnitude - float(basis.value)) <= NOISE * abs(float(basis.value)))
    return _content(value) != basis.value


def is_outdated(fixed: Fixed, value: Value) -> bool:
    """Whether the varied name, with this value, means what its basis meant, and differs from it.

    In another calc, a namesake of quite another size is another thing: a building's `h` is not a joist's.
    """
    basis = fixed.basis
    if not differs(basis, value):
        return False
    if basis.line or not isinstance(value, Quantity) or not basis.value:
        return True
    sizes = abs(value.magnitude / float(basis.value))
    return bool(np.any((sizes > 1 / _UNLIKE) & (sizes < _UNLIKE)))


def of_call(function: OwnFunction, arguments: Mapping[str, Binding]) -> Iterator[CalcError]:
    """Yields a doubt if a function is given another value for a name than parts of its body were computed from."""
    for fixed in function.fixed:
        if is_outdated(fixed, arguments[fixed.varied].value):
            yield of_parameter(function, fixed)


def of_parameter(function: OwnFunction, fixed: Fixed) -> CalcError:
    """Returns the doubt about a name in a function that does not follow one of its parameters."""
    return does_not_follow(fixed, f"in `{function.name}`", f"make `{fixed.varied}` a parameter of `{fixed.name}` too")


def does_not_follow(fixed: Fixed, where: str, remedy: str) -> CalcError:
    return CalcError(
        f"`{fixed.name}` does not follow `{fixed.varied}` {where}: it rests on that of {fixed.basis.place}",
        f"if it is meant to follow, {remedy}",
        f"if it is meant to stay as it is, give one `{fixed.varied}` another name",
    )
