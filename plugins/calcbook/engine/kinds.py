"""Tells what kind a value is, for a message, and refuses one of another kind than is needed."""

from typing import assert_never

from calcbook.diagnostics import CalcError
from calcbook.engine.values import (
    Fields,
    Function,
    Job,
    Marks,
    OwnFunction,
    Quantity,
    Routine,
    Text,
    Truth,
    Value,
)
from calcbook.units.customary import customary_unit
from calcbook.units.dimension import NAMES, PLAIN, Dimension


def kind_of(value: Value) -> str:
    """Returns what a value is, for a message: `a force`, `text`."""
    match value:
        case Quantity():
            return _kind_of_quantity(value)
        case Text():
            return "text"
        case Truth():
            return "a comparison"
        case OwnFunction() | Routine():
            return "a function"
        case Fields():
            return "a table" if value.rows else "a row of a table" if value.file else "a record"
        case Job():
            return "a program's run"
        case _:
            assert_never(value)


def _kind_of_quantity(value: Quantity) -> str:
    if value.dimension == PLAIN and value.angle == 1:
        return "an angle"
    if value.dimension == Dimension(temperature=1) and not value.marks & (Marks.TEMPERATURE | Marks.KELVIN):
        return "a temperature interval"
    if value.dimension in NAMES:
        return NAMES[value.dimension]
    return f"a value in {value.unit or customary_unit(value.dimension, value.operands, None)}"


def as_quantity(value: Value) -> Quantity:
    """Returns a value that must be a number, or refuses it."""
    if isinstance(value, Quantity):
        return value
    hint = f"call it: `{value.name}({', '.join(value.parameters)})`" if isinstance(value, Function) else ""
    hint = "for 1 or 0, write `1 if ... else 0`" if isinstance(value, Truth) else hint
    if isinstance(value, Fields):
        hint = f"take one of its members, as in `.{list(value.members)[-1]}`"
    raise CalcError(f"a number is needed here, not {kind_of(value)}", hint)


def as_truth(value: Value) -> Truth:
    """Returns a value that must be a comparison, or refuses it."""
    if isinstance(value, Truth):
        return value
    raise CalcError(f"a comparison is needed here, not {kind_of(value)}", "write one such as `P_u <= phiP_n`")
