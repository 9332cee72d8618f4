"""Gives a calc's values to Python, by name."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from calcbook.api.errors import reporting
from calcbook.diagnostics import CalcError, Span, suggest
from calcbook.engine.conversion import convert, in_unit
from calcbook.engine.gaps import filled
from calcbook.engine.kinds import as_quantity, kind_of
from calcbook.engine.values import Binding, Fields, Marks, Quantity, Value
from calcbook.outside.quantities import Table, to_python
from calcbook.syntax.names import canonical
from calcbook.syntax.statement_parser import parse_live_value
from calcbook.units.dimension import PLAIN
from calcbook.units.unit import NO_UNIT


class NamedValues(Mapping[str, Any]):
    """A calc's values by name, which `read` turns into Python's.

    Each reading makes a new object, so changing one in place, as pint's `ito` does, leaves the calc as it was.
    """

    def __init__(self, bindings: Mapping[str, Binding], read: Callable[[str, Binding], Any]) -> None:
        self._bindings, self._read = bindings, read

    def binding(self, name: str) -> Binding:
        if name not in self:
            raise KeyError("; ".join(filter(None, [f"there is no `{name}`", suggest(str(name), self._bindings)])))
        return self._bindings[canonical(name)]

    def __getitem__(self, name: str) -> Any:
        binding = self.binding(name)
        return self._read(canonical(name), binding)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and canonical(name) in self._bindings

    def __iter__(self) -> Iterator[str]:
        return iter(self._bindings)

    def __len__(self) -> int:
        return len(self._bindings)

    def __repr__(self) -> str:
        return repr(dict(self))


class _Table(Table):
    """A table for a script. A column with an unreadable cell is an error, but only when it is asked for."""

    def __getitem__(self, name: str) -> Any:
        with reporting(name):
            return super().__getitem__(name)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and canonical(name) in self._members

    def __repr__(self) -> str:
        return f"<table of {', '.join(self)}>"


def python_value(value: Value) -> Any:
    return _Table(value) if isinstance(value, Fields) else to_python(value)


def read_value(name: str, binding: Binding) -> Any:
    """Returns what a name stands for, as Python has it. An empty cell of a schedule is NaN, or among texts None."""
    with reporting(name):
        if binding.gaps is None:
            return python_value(_value_of(binding))
        whole = python_value(filled(binding.value, binding.gaps))
    if isinstance(binding.value, Quantity):
        whole.magnitude[binding.gaps] = np.nan
        return whole
    return np.where(binding.gaps, np.array(None), np.array(whole, dtype=object)).tolist()


def _value_of(binding: Binding) -> Value:
    if binding.fault:
        raise CalcError(binding.fault)
    return binding.value


def magnitude_in(binding: Binding, written: str) -> Any:
    """Returns a value's number or numbers, in the unit that is `written`."""
    value = as_quantity(_value_of(binding))
    if not written.strip():
        if value.dimension != PLAIN or value.angle:
            raise CalcError(f"this is {kind_of(value)}, so it needs a unit")
        return _as_floats(value.magnitude)
    text = f"value -> {written}"
    unit = parse_live_value(text, Span(0, len(text))).unit or NO_UNIT
    if (unit.is_degrees or unit.turns) and not value.angle and not value.marks & Marks.ZERO:
        # A script would go on with a number that may be off by 57.3 or by 2π.
        raise CalcError(
            f"this is not known to be in radians, so it cannot be given in {unit}", "read it `rad` in the calc"
        )
    return _as_floats(in_unit(convert(value, unit)))


def _as_floats(numbers: Any) -> Any:
    return np.array(numbers, dtype=float) if np.ndim(numbers) else float(numbers)
