"""Runs `show`, which prints a formula and computes nothing."""

from contextlib import suppress

from calcbook.diagnostics import CalcError
from calcbook.engine import symbolic
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options


def show_formula(sheet: Sheet, statement: st.Formula, options: Options) -> model.Formula:
    if statement.unit is not None:
        raise CalcError("a `show` formula has no value, so it takes no unit")
    first = statement.sides[0]
    name = first.name if isinstance(first, tree.Name | tree.Call) and len(statement.sides) > 1 else ""
    sides = statement.sides
    if any(symbolic.symbolic_calls(last := sides[-1], sheet.names)):
        operation = symbolic.operation_of(last, sheet.names)
        if operation and operation.symbolic == "solution" and len(sides) == 1:
            name = symbolic.variable_of(last)
            sides = (tree.Name(name), last)
        with suppress(symbolic.UnknownFunctionError):
            sides = (*sides, symbolic.closed(last, sheet.names, frozenset(), sheet.shape_of))
    heading = sheet.heading(statement, options, "eq")
    if name:
        sheet.formulas.setdefault(name, (sheet.origin(heading, name),))
    return model.Formula(heading, sides)
