"""Values as Python sees them: pint quantities, text, tables and records; and the way back."""

import dataclasses
import numbers
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from types import SimpleNamespace
from typing import Any, assert_never

import numpy as np

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import in_unit, settle
from calcbook.engine.domain import finite
from calcbook.engine.fields import sound
from calcbook.engine.kinds import kind_of
from calcbook.engine.measuring import measured
from calcbook.engine.values import Fields, Job, Marks, Member, OwnFunction, Quantity, Routine, Text, Truth, Value
from calcbook.engine.vectors import refuse_too_many, stack
from calcbook.syntax.names import canonical
from calcbook.units.core import CORE_WORDS
from calcbook.units.dimension import RATE, TEMPERATURE, Dimension, Exponent, whole
from calcbook.units.table import ENTRIES, INTERVALS, OwnName
from calcbook.units.unit import NO_UNIT, Unit, dimension_of, named, registry, unit_of

_BASE_UNITS = ("meter", "kilogram", "second", "kelvin", "ampere", "mole")


class Table(Mapping[str, Any]):
    """A calc's table, row or record. A member is `table.Z_x` or `table["Z_x"]`."""

    def __init__(self, fields: Fields) -> None:
        self._members = fields.members

    def __getitem__(self, name: str) -> Any:
        return to_python(sound(self._members[canonical(name)]))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or canonical(name) not in self._members:
            raise AttributeError(f"this table has no column {name!r}")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)


def to_python(value: Value) -> Any:
    """Returns a value as a Python function receives it."""
    match value:
        case Quantity():
            settled = settle(value)
            size, units = _in_pint(settled.unit or NO_UNIT)
            return registry().Quantity(in_unit(settled) * size, units)
        case Text():
            return np.asarray(value.cells, dtype=object).tolist()
        case Truth():
            return np.array(value.holds) if value.shape else bool(value.holds)
        case Fields():
            return Table(value)
        case OwnFunction() | Routine() | Job():
            raise CalcError(f"{kind_of(value)} cannot go to Python", "pass values, or a table")
        case _:
            assert_never(value)


@cache
def _in_pint(unit: Unit) -> tuple[float, Any]:
    """How many of which pint unit make one of ours."""
    if unit.offset:
        return 1.0, registry().Unit(ENTRIES[unit.lone_name].definition)
    one = registry().Quantity(1.0)
    for name, power in unit.factors:
        one = one * _one(name) ** (power if isinstance(power, int) else float(power))
    return float(one.magnitude), one.units


def _one(name: str) -> Any:
    """pint's registry is shared by the whole process, so a project's own unit goes as what it is made from."""
    if isinstance(name, OwnName):
        size, units = _in_pint(unit_of(name.base))
        return registry().Quantity(name.size * size, units)
    definition = {"Hz": "hertz", "kHz": "kilohertz"}.get(name) or ENTRIES[INTERVALS.get(name, name)].definition
    return registry().parse_expression(definition)


@cache
def _from_pint() -> dict[str, str]:
    """Our name for each pint unit that has a core word. Any other name may be that of a project's own unit."""
    names = {"hertz": "Hz", "kilohertz": "kHz", "revolutions_per_minute": "rpm", "kip_per_square_inch": "ksi"}
    names["pound_force_per_square_inch"] = "psi"
    for entry in ENTRIES.values():
        if entry.definition.isidentifier() and entry.name in CORE_WORDS:
            names.setdefault(registry().get_name(entry.definition), entry.name)
    return names


def from_python(result: Any, operands: tuple[Unit, ...] = (), depth: int = 0) -> Value:
    """Returns what a Python function gave, as a value.

    `operands` are the units that went in, from which one is chosen for a result in a unit that we lack.
    """
    if depth > limits.NESTING:
        raise CalcError(f"the result is nested past the limit of {limits.NESTING} levels")
    if isinstance(result, str):
        return Text(str(result))
    if isinstance(result, bool | np.bool_) or (isinstance(result, np.ndarray) and result.dtype == bool and result.size):
        _numbers(result)
        return Truth.bare(result)
    if hasattr(result, "dimensionality") and hasattr(result, "magnitude"):
        return _quantity(result, operands)
    if (members := _members(result)) is not None:
        values = {canonical(str(name)): from_python(each, operands, depth + 1) for name, each in members.items()}
        if len(values) < len(members):
            raise CalcError("two members of the result have one name", "`φ` and `phi` are one name")
        if not values:
            raise CalcError("the result is an empty record")
        shapes = {value.shape for value in values.values()}
        count = shape[0] if len(shapes) == 1 and len(shape := shapes.pop()) == 1 else 0
        return Fields({name: Member(value) for name, value in values.items()}, "", tuple(range(1, count + 1)))
    if isinstance(result, numbers.Number) or (isinstance(result, np.ndarray) and result.dtype.kind in "iufc"):
        return Quantity(_numbers(result), unit=NO_UNIT)
    if isinstance(result, Sequence | np.ndarray) and not isinstance(result, bytes) and len(result):
        refuse_too_many(len(result))
        return stack([from_python(each, operands, depth + 1) for each in result])
    what = "nothing" if result is None else f"a Python `{type(result).__name__}`"
    raise CalcError(f"the result is {what}", "return a quantity, text, or a dict of them; `figure` shows a figure")


def _members(result: Any) -> Mapping[Any, Any] | None:
    if isinstance(result, Mapping):
        return result
    if isinstance(result, SimpleNamespace):
        return vars(result)
    if dataclasses.is_dataclass(result):
        return {each.name: getattr(result, each.name) for each in dataclasses.fields(result)}
    return dict(result._asdict()) if isinstance(result, tuple) and hasattr(result, "_asdict") else None


def _numbers(result: Any) -> Any:
    if np.iscomplexobj(result):
        raise CalcError("the result is complex")
    if np.ma.is_masked(result):
        raise CalcError("the result has masked elements")
    try:
        array = np.array(result, dtype=float)
    except (TypeError, ValueError, OverflowError) as problem:
        raise CalcError("the result is not made of numbers") from problem
    if array.ndim > 2 or not array.size:
        raise CalcError("the result is empty" if not array.size else "the result has more dimensions than a matrix")
    refuse_too_many(array.size)
    return finite(array)


def _quantity(result: Any, operands: tuple[Unit, ...]) -> Quantity:
    """It may come from a registry of the function's own, so its size is taken from it, and not from its unit's name."""
    dimension = dimension_of(result)
    if set(result.dimensionality) - {f"[{axis}]" for axis in Dimension._fields}:
        raise CalcError(f"the result is in `{result.units}`, which the language cannot hold")
    base = " * ".join(
        f"{name} ** {float(power)!r}" for name, power in zip(_BASE_UNITS, dimension, strict=True) if power
    )
    magnitude = _numbers(result.to(base or "dimensionless").magnitude)
    factors = [
        (_from_pint().get(name), whole(Fraction(power).limit_denominator(1000))) for name, power in result.unit_items()
    ]
    known = [(name, power) for name, power in factors if name]
    if len(known) == len(factors) and (unit := unit_of(known)).dimension == dimension:
        return measured(1.0, unit).holding(magnitude, without=Marks.TYPED | Marks.UNITLESS)
    angle = whole(Fraction(dict(result.to_root_units().unit_items()).get("radian", 0)).limit_denominator(1000))
    if stand_in := _stand_in(result, dimension, angle):
        return measured(1.0, stand_in).holding(magnitude)
    return Quantity(magnitude, dimension, None, operands, angle)


def _stand_in(result: Any, dimension: Dimension, angle: Exponent) -> Unit | None:
    """For a unit that we lack, one that keeps cycles apart from radians, and a temperature from an interval."""
    if dimension == RATE and angle == 1:
        return unit_of([("rad", 1), ("s", -1)])
    if dimension == RATE and any(name.endswith("hertz") for name, _ in result.unit_items()):
        return named("Hz")
    if dimension == TEMPERATURE and type(result)(0.0, result.units).to("kelvin").magnitude:
        return named("degC")
    return None
