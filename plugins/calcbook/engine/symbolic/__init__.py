"""Symbolic work. Each symbolic call gives way to its closed form, and that tree is then evaluated and printed."""

from collections.abc import Callable, Iterator, Mapping

from calcbook.diagnostics import CalcError
from calcbook.engine.functions import BUILTINS
from calcbook.engine.functions.special import SYMBOLIC
from calcbook.engine.values import Binding, Function
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

_NAMES = frozenset(each.name for each in SYMBOLIC)
_CALLING = (tree.Call, tree.Loop)
Shaper = Callable[[Expr], tuple[int, ...]]  # Gives () for what has no value.


class UnknownFunctionError(CalcError):
    """A call of an undefined function. Only `show` gets this far with one, and it prints the formula as it is."""


def operation_of(node: Expr, names: Mapping[str, Binding]) -> str:
    """The symbolic function that this node calls, or ""."""
    if isinstance(node, tree.Loop):
        return "integrate" if node.function == "integrate" else ""
    if not isinstance(node, tree.Call) or node.name not in _NAMES:
        return ""
    return "" if node.name in names and isinstance(names[node.name].value, Function) else node.name


def variable_of(node: Expr) -> str:
    if isinstance(node, tree.Loop):
        return node.variable
    named = node.arguments[1] if isinstance(node, tree.Call) and len(node.arguments) > 1 else None
    named = named.operands[0] if isinstance(named, tree.Compare) else named
    return named.name if isinstance(named, tree.Name) else ""


def symbolic_calls(node: Expr, names: Mapping[str, Binding]) -> Iterator[Expr]:
    return (part for part in tree.walk(node) if type(part) in _CALLING and operation_of(part, names))


def closed(node: Expr, names: Mapping[str, Binding], bound: frozenset[str], shape_of: Shaper) -> Expr:
    """`bound` are the parameters in reach."""
    from calcbook.engine.symbolic.operations import closed_form  # SymPy takes half a second to load.

    for use in tree.free_names(node, bound):
        if isinstance(use, tree.Call) and use.name not in BUILTINS and use.name not in names:
            raise UnknownFunctionError(f"`{use.name}` is not a function", span=use.span)

    def close(part: Expr, around: frozenset[str]) -> Expr:
        inner = around | {variable_of(part)} if isinstance(part, tree.Loop) or operation_of(part, names) else around
        changed = tree.map_children(part, lambda child: close(child, inner))
        operation = operation_of(part, names)
        if not operation:
            return changed
        return closed_form(BUILTINS[operation], changed, variable_of(part), names, around, shape_of)

    return close(node, bound)
