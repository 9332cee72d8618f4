"""Resolves the calls of a statement, and marks its names that print as plain words, such as those of tables."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import asdict, astuple, replace

from calcbook.diagnostics import Span
from calcbook.engine.resolution import resolved
from calcbook.engine.values import Binding
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

_Held = TypeVar("_Held")
_HOLDERS = (st.StatementBase, st.Column, st.Given)


def worded(statement: st.Statement, names: Mapping[str, Binding]) -> st.Statement:
    if isinstance(statement, st.Schedule):  # Its other steps are marked as they run, when its own names are known.
        steps = [worded(each, names) if isinstance(each, st.Table) else each for each in statement.steps]
        return replace(statement, steps=tuple(steps))
    own = [each.name.name for each in statement.sweeps] if isinstance(statement, st.Table | st.Plot) else []
    bound = frozenset(statement.parameters if isinstance(statement, st.FunctionDefinition) else own)
    defining = statement.name if isinstance(statement, st.FunctionDefinition) else ""
    return _changed(statement, lambda node: resolved(node, names, bound, defining))


def _changed(held: _Held, change: Callable[[Expr], Expr]) -> _Held:
    result: Any = held
    if isinstance(held, Expr):
        result = change(held)
    elif isinstance(held, tuple) and not isinstance(held, Span):
        result = tuple(_changed(each, change) for each in held)
    elif isinstance(held, _HOLDERS):
        result = replace(held, **{name: _changed(each, change) for name, each in asdict(held).items()})
    changed: _Held = result
    return changed


def expressions_in(held: object) -> Iterator[Expr]:
    """Those of a statement, or of several."""
    if isinstance(held, Expr):
        yield held
    elif isinstance(held, tuple):
        for item in held:
            yield from expressions_in(item)
    elif isinstance(held, Struct):
        yield from expressions_in(astuple(held))


def members_used(items: object) -> dict[str, set[str] | None]:
    """For each name, the members that are taken from it; None if it is also used whole."""
    used: dict[str, set[str] | None] = {}

    def note(node: Expr) -> None:
        if isinstance(node, tree.Field) and isinstance(node.target, tree.Name):
            if (members := used.setdefault(node.target.name, set())) is not None:
                members.add(node.name)
            return
        if isinstance(node, tree.Name):
            used[node.name] = None
        for child in tree.children(node):
            note(child)

    for node in expressions_in(items):
        note(node)
    return used
