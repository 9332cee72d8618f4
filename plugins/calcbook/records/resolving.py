"""Reads a statement among the names of its calc, so that each call and name prints as what it is."""

from collections.abc import Mapping

from msgspec.structs import asdict, replace

from calcbook.diagnostics import CalcError
from calcbook.engine.resolution import resolved, with_additions_by_name
from calcbook.engine.values import Binding, Function
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.formulas import map_expressions

# The options that not every statement takes, each with what it is an option of.
_OWNERS = {
    "expect": "check",
    "across": "table",
    "total": "table",
    "log": "plot",
    "xlabel": "plot",
    "ylabel": "plot",
    "row": "schedule",
    "passes": "iteration",
    "timeout": "program's run",
    "choices": "typed input",
    "empirical": "line that defines one value or a function",
}


def refuse_stray_settings(statement: st.Statement) -> None:
    for key, owner in _OWNERS.items():
        if key in statement.settings and key not in st.facts_of(statement).options:
            raise CalcError(f"`{key}` is an option of {'an' if owner[0] in 'aeiou' else 'a'} {owner}")
    if isinstance(statement, st.Repetition | st.Fail) and statement.unit is not None:
        raise CalcError("this statement has no value to show in a unit", "put `->` on the line of the value")


def with_names_resolved(statement: st.Statement, names: Mapping[str, Binding]) -> st.Statement:
    """Returns the statement with each call marked as built in, the calc's own or Python's, and each word as a word."""
    if isinstance(statement, st.Schedule):  # Its other steps are resolved as they run, when its own names are known.
        steps = [with_names_resolved(step, names) if isinstance(step, st.Table) else step for step in statement.steps]
        statement = replace(statement, steps=tuple(steps))
    elif isinstance(statement, st.Display) and not statement.in_prose:
        statement = _as_requirement(statement, names)
    # What is printed of a program's run are the values after `with`, in which its own names are not bound.
    bound = frozenset(() if isinstance(statement, st.Run) else st.facts_of(statement).binds)
    defining = statement.name if isinstance(statement, st.FunctionDefinition) else ""
    statement = map_expressions(statement, lambda node: resolved(node, names, bound, defining))
    return map_expressions(statement, with_additions_by_name) if isinstance(statement, st.Formula) else statement


def _as_requirement(statement: st.Display, names: Mapping[str, Binding]) -> st.Statement:
    """Reads `require (a < b)` as a requirement, unless the calc has a function of that name."""
    call, own = statement.value, names.get("require")
    if not (isinstance(call, tree.Call) and call.name == "require" and len(call.arguments) == 1):
        return statement
    if own is not None and isinstance(own.value, Function):
        return statement
    shared = {key: value for key, value in asdict(statement).items() if key in st.StatementBase.__struct_fields__}
    return st.Requirement(call.arguments[0], **shared)
