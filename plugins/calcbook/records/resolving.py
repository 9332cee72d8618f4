"""Resolves a statement's calls and names among those of the calc, so that each prints as what it is."""

from collections.abc import Mapping

from msgspec.structs import replace

from calcbook.engine.resolution import resolved
from calcbook.engine.values import Binding
from calcbook.syntax import statements as st
from calcbook.syntax.formulas import map_expressions


def with_names_resolved(statement: st.Statement, names: Mapping[str, Binding]) -> st.Statement:
    """Returns the statement with each call marked as built in, the calc's own or Python's, and each word as a word."""
    if isinstance(statement, st.Schedule):  # Its other steps are resolved as they run, when its own names are known.
        steps = [with_names_resolved(step, names) if isinstance(step, st.Table) else step for step in statement.steps]
        return replace(statement, steps=tuple(steps))
    # What is printed of a program's run are the values after `with`, in which its own names are not bound.
    bound = frozenset(() if isinstance(statement, st.Run) else st.facts_of(statement).binds)
    defining = statement.name if isinstance(statement, st.FunctionDefinition) else ""
    return map_expressions(statement, lambda node: resolved(node, names, bound, defining))
