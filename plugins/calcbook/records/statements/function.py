"""Runs the definition of a function."""

from calcbook.diagnostics import CalcError
from calcbook.engine.functions import is_reserved
from calcbook.engine.values import Binding, OwnFunction, Routine
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.records.statements.empirical import units_of_function
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options


def define_function(sheet: Sheet, statement: st.FunctionDefinition, options: Options) -> model.Formula:
    name = statement.name
    if is_reserved(name):
        raise CalcError(f"`{name}` is built in, and is printed as a sign", "give this function another name")
    # A function that names itself means its earlier definition, if there is one, as `x = x + 1` does.
    bound = frozenset(statement.parameters).union(() if name in sheet.names else [name])
    body = sheet.prepare(statement.body, bound)
    empirical = units_of_function(statement, options.empirical) if options.empirical else None
    heading = sheet.heading(statement, options, "eq", name)
    origin = sheet.origin(heading, name)
    sheet.add_target(name, origin)
    captured = {each: sheet.names[each] for each in heading.uses}
    fixed = tuple(each for used in captured for each in sheet.history.fixed(used, statement.parameters))
    function = OwnFunction(
        name, statement.parameters, body, origin, statement.unit, captured, fixed=fixed, empirical=options.empirical
    )
    binding = Binding(function, origin)
    if sheet.recorder:
        sheet.recorder.function(binding, statement.body)
    replaces = sheet.bind(name, binding, options)
    call = tree.Call(name, tuple(tree.Name(parameter) for parameter in statement.parameters), callee="own")
    routines = {each: held.value for each, held in captured.items() if isinstance(held.value, Routine)}
    sides = (call, body) if body is statement.body else (call, statement.body, body)
    return model.Formula(heading, sides, replaces, routines, empirical)
