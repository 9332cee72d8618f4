"""Tells what the value of a formula can rest on: the names that it looks up, and Python behind them."""

from collections.abc import Iterable, Iterator

from calcbook.engine.values import Function, OwnFunction, Routine, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


@tree.remembered
def names_in(node: Expr) -> tuple[str, ...]:
    """Returns the names that a formula uses, those of its claims, and those which its units must not be."""
    names = [use.name for use in tree.free_names(node)]
    for part in tree.walk(node):
        if part.claim is not None:
            claimed = (each for each in (part.claim.formula, part.claim.over) if each is not None)
            names += [use.name for each in claimed for use in tree.free_names(each)]
        if isinstance(part, tree.Literal):
            names += [word.name for word in part.words]
    return tuple(dict.fromkeys(names))


def functions_behind(values: Iterable[Value | None]) -> Iterator[Function]:
    """Yields the functions among these values, and all those that they can call."""
    unvisited, seen = list(values), set[int]()
    while unvisited:
        value = unvisited.pop()
        if isinstance(value, Function) and id(value) not in seen:
            seen.add(id(value))
            yield value
            unvisited += [each.value for each in value.captured.values()] if isinstance(value, OwnFunction) else []


def calls_python(values: Iterable[Value | None]) -> bool:
    """Whether one of these is a Python function, or a function that can call one. That may give anything, any time."""
    return any(isinstance(function, Routine) for function in functions_behind(values))
