"""Holds an input to the values that its `choices=` lists."""

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.comparison import compare
from calcbook.engine.conversion import describe
from calcbook.engine.frame import Frame
from calcbook.engine.shapes import pick
from calcbook.engine.values import Value
from calcbook.records.sheet import Sheet
from calcbook.syntax import statements as st
from calcbook.syntax import tree


def allowed_values(sheet: Sheet, statement: st.Definition, listed: tree.Vector) -> Value:
    """Returns the choices of an input, once its own value and any that takes its place are known to be among them."""
    if not tree.is_literal(statement.value):
        hint = "to test a computed value, write `check any(x == [a, b])`"
        raise CalcError("`choices` is an option of a typed input, and this value is computed", hint, span=listed.span)
    choices = sheet.evaluator.evaluate(listed, Frame({}))
    values = [sheet.evaluator.evaluate(statement.value, Frame({}))]
    if override := sheet.override_of(statement):
        values.append(override.value)
    for value in values:
        for place in np.ndindex(value.shape):
            element = pick(value, place)
            if not _is_among(element, choices):
                typed = sheet.source.quote(listed.span)
                message = f"`{statement.name}` cannot be {describe(element)}: its choices are {typed}"
                raise CalcError(message, span=statement.value.span)
    return choices


def _is_among(value: Value, choices: Value) -> bool:
    try:
        return bool(np.any(compare(value, "==", choices).holds))
    except CalcError:
        return False  # It is of another kind.
