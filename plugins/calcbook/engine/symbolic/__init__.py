"""Symbolic work. Each symbolic call gives way to its closed form, and that tree is then evaluated and printed."""

from collections.abc import Callable, Iterator, Mapping

from calcbook.diagnostics import CalcError
from calcbook.engine.functions import BUILTINS, builtin_of, callee_of
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.values import Binding
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

Shaper = Callable[[Expr], tuple[int, ...]]  # Gives () for what has no value.


class UnknownFunctionError(CalcError):
    """A call of an undefined function. Only `show` gets this far with one, and it prints the formula as it is."""


def operation_of(node: Expr, names: Mapping[str, Binding]) -> Builtin | None:
    """Returns the symbolic function that this node calls, if it calls one."""
    if isinstance(node, tree.Loop):
        builtin = builtin_of(node)
        return builtin if builtin and builtin.symbolic == "antiderivative" else None
    callee = callee_of(node.name, names.get(node.name)) if isinstance(node, tree.Call) else None
    return callee if isinstance(callee, Builtin) and callee.symbolic else None


def variable_of(node: Expr) -> str:
    """Returns the name that a loop or a symbolic call varies, or ""."""
    if isinstance(node, tree.Loop):
        return node.variable
    named = node.arguments[1] if isinstance(node, tree.Call) and len(node.arguments) > 1 else None
    named = named.operands[0] if isinstance(named, tree.Compare) else named
    return named.name if isinstance(named, tree.Name) else ""


def symbolic_calls(node: Expr, names: Mapping[str, Binding]) -> Iterator[Expr]:
    return (part for part in tree.walk(node) if operation_of(part, names))


def closed(node: Expr, names: Mapping[str, Binding], bound: frozenset[str], shape_of: Shaper) -> Expr:
    """Returns a formula with each symbolic call replaced by its closed form. `bound` are the parameters in reach."""
    from calcbook.engine.symbolic.operations import closed_form  # SymPy takes half a second to load.

    for use in tree.free_names(node, bound):
        if isinstance(use, tree.Call) and use.name not in names and (use.name not in BUILTINS or use.callee == "own"):
            raise UnknownFunctionError(f"`{use.name}` is not a function", span=use.span)

    def close(part: Expr, around: frozenset[str]) -> Expr:
        inner = around | {variable_of(part)} if isinstance(part, tree.Loop) or operation_of(part, names) else around
        inner = inner.union(part.variables) if isinstance(part, tree.Box) else inner
        changed = tree.map_children(part, lambda child: close(child, inner))
        operation = operation_of(part, names)
        if operation is None:
            return changed
        return closed_form(operation, changed, variable_of(part), names, around, shape_of)

    return close(node, bound)
