"""Takes values from Python, as inputs and as arguments. One that has two readings is refused."""

import math
import numbers
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace

from calcbook.api.errors import reported
from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import in_unit, settle
from calcbook.engine.values import Binding, Marks, Quantity, Text, Value, as_quantity
from calcbook.outside.quantities import from_python
from calcbook.project.overrides import binding_for, refuse_idle
from calcbook.project.project import Project
from calcbook.records.statements.imports import refuse_unless_input
from calcbook.syntax import statements as st
from calcbook.syntax.document import Document
from calcbook.syntax.names import canonical
from calcbook.syntax.statement_parser import parse_line
from calcbook.syntax.tree import is_literal
from calcbook.units.unit import NO_UNIT, Unit

# Names that pint reads as one kind of thing, and a calc as another.
_FALSE_FRIENDS = {
    "pound": "pint's `lb` is a mass: for a force use its `lbf`, or pass text such as `350 lb` or `350 lbm`",
    "gram": "pint's `g` is a gram: for an acceleration use its `gravity`, or pass text such as `0.4 g`",
    "mil": "pint's `mil` is an angle: for 0.001 in use its `thou`, or pass text such as `8 mil`",
    "ton": "pint's `ton` is a mass: for a force use its `ton_force`, or pass text such as `2 short_ton`",
}


def set_inputs(project: Project, page: Path, inputs: Mapping[str, object]) -> dict[str, str]:
    """Gives each value as the text that took the input's place."""
    texts, changed = {}, {}
    for key, held in inputs.items():
        with reported(f"{key} = {brief(held)}"):
            calc_id, _, name = (part.strip() for part in key.rpartition(":"))
            path, name = project.catalogue.find(calc_id) if calc_id else page, canonical(name)
            texts[key], changed[key] = _set_input(project, path, name, held), (path, name)
    reached = project.with_upstream(page)
    for key, (path, name) in changed.items():
        with reported(f"{key} = {texts[key]}"):
            if path != page:
                refuse_idle(project, reached, path, name)
    return texts


def _set_input(project: Project, path: Path, name: str, held: object) -> str:
    document = project.catalogue.document(path)
    refuse_unless_input(document, name)
    if name in project.overrides.get(path, {}):
        raise CalcError(f"`{name}` is set twice")
    own = binding_for(input_definitions(document)[name]).value
    text = _written(held, own)
    project.overrides[path] = {**project.overrides.get(path, {}), name: parsed(text)}
    return text


def input_definitions(document: Document) -> dict[str, st.Definition]:
    """Without any `-> unit`, so that each is the value as it was typed."""
    definitions = (each for each in document.statements if isinstance(each, st.Definition))
    return {each.name: replace(each, unit=None) for each in definitions if is_literal(each.value)}


def argument(held: object) -> Binding:
    """A function's parameter has no kind to hold a value against, so pint's false friends are refused outright."""
    _refuse_false_friends(held)
    if isinstance(held, Mapping) or (_is_pint(held) and _has_unit(held)):
        return Binding(from_python(held))
    return parsed(_written(held, None))


def _refuse_false_friends(held: object) -> None:
    for each in _leaves(held):
        for hint in _false_friends(each):
            raise CalcError(f"`{each.units}` could mean two things here", hint)


def _has_unit(held: Any) -> bool:
    return bool(list(held.unit_items()))


def parsed(text: str) -> Binding:
    statement = parse_line(f"value = {text}")
    if isinstance(statement, st.Broken):
        raise statement.fault
    if not isinstance(statement, st.Definition):
        raise CalcError("this is not a value", 'write one such as "14 ft"')
    return binding_for(statement)


def _written(held: Any, own: Value | None) -> str:
    """As it would be typed in place of `own`, so that the page lists every digit that was used."""
    if isinstance(held, str):
        return f'"{held}"' if isinstance(own, Text) and not held.lstrip().startswith(('"', "[")) else held
    if _is_pint(held):
        return _quantity_text(held, own)
    if isinstance(held, np.ndarray | np.generic):
        return _written(held.tolist(), own)
    if isinstance(held, Sequence) and not isinstance(held, bytes):
        return f"[{', '.join(_written(each, own) for each in held)}]"
    if isinstance(held, bool) or not isinstance(held, numbers.Real | Decimal):
        what = "nothing" if held is None else f"a Python `{type(held).__name__}`"
        raise CalcError(f"this is {what}", "pass text, a pint quantity, a number, or a list of them")
    text = _digits(held)
    if isinstance(own, Quantity) and own.unit and own.unit is not NO_UNIT and held:
        # Even where the dimensions agree: 3 for `5 %` could be 3 % or 300 %.
        raise CalcError(
            f"this input is in {own.unit}, and a number has no unit", f'pass "{_with_unit(text, own.unit)}"'
        )
    return text


def _quantity_text(held: Any, own: Value | None) -> str:
    _digits(held.magnitude)
    value = as_quantity(from_python(held, own.operands if isinstance(own, Quantity) else ()))
    if isinstance(own, Quantity) and own.marks & Marks.ZERO:  # A bare 0 agrees with any kind.
        _refuse_false_friends(held)
    elif isinstance(own, Quantity):
        try:
            agree([own, value], "set {} to {}")
        except CalcError as fault:
            raise CalcError(fault.message, *(_false_friends(held) or fault.hints)) from fault
    value = settle(value)
    if isinstance(own, Quantity) and own.unit not in (None, NO_UNIT) and value.unit is NO_UNIT:
        return _written(in_unit(value), own)
    return _with_unit(_digits(in_unit(value)), value.unit or NO_UNIT)


def _with_unit(digits: str, unit: Unit) -> str:
    return f"{digits} [{unit}]" if str(unit).startswith("1/") else f"{digits} {unit}".rstrip()


def _digits(held: Any) -> str:
    """The sixteenth digit is the noise of going through SI units."""
    if np.ndim(held):
        return f"[{', '.join(map(_digits, held))}]"
    try:
        if not np.iscomplexobj(held) and math.isfinite(held):
            return f"{float(held) + 0.0:.15g}"
    except (OverflowError, TypeError):
        pass
    raise CalcError("this is not a finite, real number")


def _is_pint(held: object) -> bool:
    return hasattr(held, "dimensionality") and hasattr(held, "magnitude")


def _false_friends(held: Any) -> list[str]:
    return [_FALSE_FRIENDS[name] for name, _ in held.unit_items() if name in _FALSE_FRIENDS] if _is_pint(held) else []


def _leaves(held: object) -> Iterator[Any]:
    if isinstance(held, Mapping | list | tuple):
        for each in held.values() if isinstance(held, Mapping) else held:
            yield from _leaves(each)
    else:
        yield held


def brief(held: object) -> str:
    return " ".join(str(held).split())
