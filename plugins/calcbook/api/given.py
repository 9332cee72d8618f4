"""Takes values from Python, as inputs and as arguments. One that has two readings is refused."""

import math
import numbers
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from calcbook.api.errors import reporting
from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import in_unit, settle
from calcbook.engine.kinds import as_quantity
from calcbook.engine.values import Binding, Marks, Quantity, Text, Value
from calcbook.outside.quantities import from_python
from calcbook.project.overrides import evaluate_alone, find_input, parse_definition
from calcbook.project.project import Project
from calcbook.syntax.names import canonical
from calcbook.units.unit import NO_UNIT, Unit

# Names that pint reads as one kind of thing, and a calc as another.
_FALSE_FRIENDS = {
    "pound": "pint's `lb` is a mass: for a force use its `lbf`, or pass text such as `350 lb` or `350 lbm`",
    "gram": "pint's `g` is a gram: for an acceleration use its `gravity`, or pass text such as `0.4 g`",
    "mil": "pint's `mil` is an angle: for 0.001 in use its `thou`, or pass text such as `8 mil`",
    "ton": "pint's `ton` is a mass: for a force use its `ton_force`, or pass text such as `2 short_ton`",
}


def set_inputs(project: Project, page: Path, inputs: Mapping[str, object]) -> dict[str, str]:
    """Sets inputs of a calc and of those upstream, and returns item value as the text that took the input's place."""
    texts = {}
    for key, given in inputs.items():
        with reporting(f"{key} = {one_line(given)}"):
            calc_id, _, name = key.rpartition(":")
            target = find_input(project, page, calc_id.strip(), canonical(name.strip()))
            texts[key] = _as_typed(given, target.typed_value())
            target.set(_parse_value(texts[key]))
    return texts


def read_argument(given: object) -> Binding:
    """Returns an argument for a calc's function. It has no kind to be given to, so pint's false friends are refused."""
    _refuse_false_friends(given)
    if isinstance(given, Mapping) or (_is_pint(given) and _has_unit(given)):
        return Binding(from_python(given))
    return _parse_value(_as_typed(given, None))


def _refuse_false_friends(given: object) -> None:
    for leaf in _leaves(given):
        if hints := _false_friends(leaf):
            raise CalcError(f"`{leaf.units}` could mean two things here", hints[0])


def _has_unit(given: Any) -> bool:
    return bool(list(given.unit_items()))


def _parse_value(text: str) -> Binding:
    not_a_value = CalcError("this is not a value", 'write one such as "14 ft"')
    return evaluate_alone(parse_definition(f"value = {text}", otherwise=not_a_value))


def _as_typed(given: Any, original: Value | None) -> str:
    """Returns a value as it would be typed in place of `original`, so that the page lists every digit used."""
    if isinstance(given, str):
        return f'"{given}"' if isinstance(original, Text) and not given.lstrip().startswith(('"', "[")) else given
    if _is_pint(given):
        return _quantity_text(given, original)
    if isinstance(given, np.ndarray | np.generic):
        return _as_typed(given.tolist(), original)
    if isinstance(given, Sequence) and not isinstance(given, bytes):
        return f"[{', '.join(_as_typed(item, original) for item in given)}]"
    if isinstance(given, bool) or not isinstance(given, numbers.Real | Decimal):
        what = "nothing" if given is None else f"a Python `{type(given).__name__}`"
        raise CalcError(f"this is {what}", "pass text, a pint quantity, a number, or a list of them")
    text = _digits(given)
    if isinstance(original, Quantity) and original.unit and original.unit is not NO_UNIT and given:
        # Even where the dimensions agree: 3 for `5 %` could be 3 % or 300 %.
        raise CalcError(
            f"this input is in {original.unit}, and a number has no unit", f'pass "{_with_unit(text, original.unit)}"'
        )
    return text


def _quantity_text(given: Any, original: Value | None) -> str:
    _digits(given.magnitude)
    value = as_quantity(from_python(given, original.operands if isinstance(original, Quantity) else ()))
    if isinstance(original, Quantity) and original.marks & Marks.ZERO:  # A bare 0 agrees with any kind.
        _refuse_false_friends(given)
    elif isinstance(original, Quantity):
        try:
            agree([original, value], "set {} to {}")
        except CalcError as fault:
            raise CalcError(fault.message, *(_false_friends(given) or fault.hints)) from fault
    value = settle(value)
    if isinstance(original, Quantity) and original.unit not in (None, NO_UNIT) and value.unit is NO_UNIT:
        return _as_typed(in_unit(value), original)
    return _with_unit(_digits(in_unit(value)), value.unit or NO_UNIT)


def _with_unit(digits: str, unit: Unit) -> str:
    return f"{digits} [{unit}]" if str(unit).startswith("1/") else f"{digits} {unit}".rstrip()


def _digits(given: Any) -> str:
    """Returns a number or an array as text, to 15 digits. The sixteenth is the noise of going through SI units."""
    if np.ndim(given):
        return f"[{', '.join(map(_digits, given))}]"
    try:
        if not np.iscomplexobj(given) and math.isfinite(given):
            return f"{float(given) + 0.0:.15g}"
    except (OverflowError, TypeError):
        pass
    raise CalcError("this is not a finite, real number")


def _is_pint(given: object) -> bool:
    return hasattr(given, "dimensionality") and hasattr(given, "magnitude")


def _false_friends(given: Any) -> list[str]:
    """Returns a hint for item unit of a pint quantity that a calc would read otherwise."""
    return [_FALSE_FRIENDS[name] for name, _ in given.unit_items() if name in _FALSE_FRIENDS] if _is_pint(given) else []


def _leaves(given: object) -> Iterator[Any]:
    if isinstance(given, Mapping | list | tuple):
        for item in given.values() if isinstance(given, Mapping) else given:
            yield from _leaves(item)
    else:
        yield given


def one_line(given: object) -> str:
    """Returns a value on one line, for a message."""
    return " ".join(str(given).split())
