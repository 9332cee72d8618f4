"""Finds and rewrites every expression that a statement holds.

These go by the fields of the statement, whatever its kind, so that none of a new kind's can be missed.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import asdict, astuple, replace

from calcbook.diagnostics import Span
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.reading import Reading
from calcbook.syntax.tree import Expr

_Statement = TypeVar("_Statement", bound=st.Statement)


def expressions_in(statements: Iterable[st.Statement]) -> Iterator[Expr]:
    """Yields the expressions of the statements and of their steps, with the names that they import or give."""
    return _expressions(tuple(statements))


def _expressions(part: object) -> Iterator[Expr]:
    if tree.is_expression(part):
        yield part
    elif isinstance(part, tuple):
        for inner in part:
            yield from _expressions(inner)
    elif isinstance(part, Struct):
        yield from _expressions(astuple(part))


def map_expressions(statement: _Statement, change: Callable[[Expr], Expr]) -> _Statement:
    """Returns the statement with each of its expressions changed. A block's steps stay as they are."""

    def changed(part: Any) -> Any:
        if tree.is_expression(part):
            return change(part)
        if isinstance(part, tuple) and not isinstance(part, Span):
            return tuple(map(changed, part))
        if not isinstance(part, Struct) or isinstance(part, st.StatementBase | Reading):
            return part
        return with_fields_changed(part)

    def with_fields_changed(part: Any) -> Any:
        return replace(part, **{name: changed(value) for name, value in asdict(part).items()})

    result: _Statement = with_fields_changed(statement)
    return result


def names_used(statements: Iterable[st.Statement]) -> set[str]:
    """Returns every name that the statements use or call."""
    return {use.name for node in expressions_in(statements) for use in tree.free_names(node)}


def members_used(statements: Iterable[st.Statement]) -> dict[str, set[str] | None]:
    """Returns the members that are taken from each name; None for a name that is also used whole."""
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

    for node in expressions_in(statements):
        note(node)
    return used
