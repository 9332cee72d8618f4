"""Doubts about kelvins, which may be a temperature or a change of one."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import describe
from calcbook.engine.values import Marks, Quantity
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units import table
from calcbook.units.dimension import PRESSURE, TEMPERATURE
from calcbook.units.unit import Unit

# In kelvins. Outside cryogenics no temperature is below the first, and few computed changes are above the second.
_COLD, _LARGE_CHANGE = 200.0, 100.0
_COLDEST_GAS = 60.0  # Nitrogen and oxygen boil above this.
_ZEROS, _ZERO_WITHIN = (273.15, 459.67 / 1.8), 0.25
_NAME_OF_A_CHANGE = re.compile(r"[Dd]elta.*|dT.*|.*(?:rise|drop|diff).*")


def of_meeting(values: Sequence[Quantity], nodes: Sequence[Expr]) -> Iterator[CalcError]:
    """Yields a doubt if kelvins that look like a change are held against an everyday temperature."""
    points = [value for value in values if value.marks & Marks.TEMPERATURE and np.all(value.magnitude >= _COLD)]
    for value, node in zip(values, nodes, strict=True) if points else ():
        if _looks_like_change(value, node, _COLD):
            yield _taken_as_temperature(value, "type the other value in `delta_degC` or `delta_degF`")


def may_meet(values: Sequence[Quantity]) -> bool:
    """Whether these kinds are such that a doubt about adding or comparing them turns on their sizes."""
    marks = {value.marks & (Marks.KELVIN | Marks.TEMPERATURE) for value in values}
    return Marks.KELVIN in marks and any(mark & Marks.TEMPERATURE for mark in marks)


def of_added(values: Sequence[Quantity]) -> Iterator[CalcError]:
    """Yields a doubt if absolute zero's 273 K or 460 °R is added to a temperature, which holds it already."""
    for value in values if any(each.marks & Marks.TEMPERATURE for each in values) else ():
        is_kelvins = value.marks & (Marks.KELVIN | Marks.TEMPERATURE) == Marks.KELVIN and not value.shape
        if is_kelvins and any(abs(value.magnitude - zero) < _ZERO_WITHIN for zero in _ZEROS):
            yield CalcError(
                f"a temperature is counted from absolute zero already, so this {describe(value)} is a rise",
                "for the absolute temperature, leave it out and write `-> K` or `-> degR`",
                "for a rise, type it in `delta_degC` or `delta_degF`",
            )


def _looks_like_change(value: Quantity, node: Expr | None, coldest: float) -> bool:
    if value.marks & (Marks.KELVIN | Marks.TEMPERATURE) != Marks.KELVIN:
        return False
    is_named_so = isinstance(node, tree.Name) and _NAME_OF_A_CHANGE.fullmatch(node.name)
    return bool(is_named_so or np.all(value.magnitude < coldest))


def _taken_as_temperature(value: Quantity, for_change: str) -> CalcError:
    return CalcError(
        f"{describe(value)} is taken as a temperature here, counted from absolute zero, and not as a change",
        f"for a change, {for_change}",
        "for a temperature, type it in `degC` or `degF`",
    )


def of_showing(value: Quantity, shown: Quantity, asked: Unit | None, node: Expr | None) -> Iterator[CalcError]:
    """Yields a doubt if a temperature is shown as a change, or a change as a temperature, unasked."""
    if value.dimension != TEMPERATURE or shown.unit is None:
        return
    if shown.unit.offset and _looks_like_change(value, node, _COLDEST_GAS):
        yield _taken_as_temperature(value, f"write `-> {table.INTERVALS[shown.unit.lone_name]}`")
    elif shown.unit is not asked and shown.unit.lone_name in table.INTERVALS.values() and _may_be_absolute(value):
        scale = shown.unit.lone_name.removeprefix("delta_")
        yield CalcError(
            f"this is shown as a change of {describe(shown)}, but it may be a temperature",
            f"for a temperature, count it from absolute zero: `0 K + ... -> {scale}`",
            f"for a change, write `-> {shown.unit}`",
        )


def may_be_misshown(value: Quantity, shown: Quantity, asked: Unit | None) -> bool:
    """Whether these kinds are such that the doubt about showing the value turns on its size."""
    if value.dimension != TEMPERATURE or shown.unit is None:
        return False
    if shown.unit.offset:
        return not value.marks & Marks.TEMPERATURE
    return shown.unit is not asked and not value.marks & (Marks.INTERVAL | Marks.KELVIN)


def _may_be_absolute(value: Quantity) -> bool:
    """Whether a computed value could be the result of a gas law or the like, and not a rise."""
    if value.marks & Marks.INTERVAL:
        return False
    least = _COLDEST_GAS if any(unit.dimension == PRESSURE for unit in value.operands) else _LARGE_CHANGE
    is_absolute = any(unit.has(table.ABSOLUTE_SCALES) for unit in value.operands)
    return bool(np.all(value.magnitude >= (least if is_absolute else _COLD)))
