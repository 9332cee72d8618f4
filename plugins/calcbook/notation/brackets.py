"""Adds the brackets that a tree's meaning needs. Both printers start from here, so they cannot disagree."""

from itertools import count
from typing import assert_never

from msgspec.structs import replace

from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.unit import NO_UNIT

_PIECEWISE, _OR, _AND, _NOT, _COMPARE, _RANGE, _SUM, _PRODUCT, _NEGATE, _POWER, _ATOM = range(11)


def _level(node: Expr) -> int:
    """Returns how tightly a node holds together, as its operator's precedence."""
    match node:
        case tree.Name() | tree.Number() | tree.Group() | tree.Call() | tree.Drawing() | tree.String() | tree.Word():
            return _ATOM
        case tree.Power():
            return _POWER
        case tree.Product():
            return _PRODUCT
        case tree.Sum():
            return _SUM
        case tree.Negate():
            return _NEGATE
        case tree.Range():
            return _RANGE
        case tree.Compare():
            return _COMPARE
        case tree.Not():
            return _NOT
        case tree.Logic():
            return _OR if node.operators[0] == "or" else _AND
        case tree.Piecewise():
            return _PIECEWISE
        case tree.Vector() | tree.Index() | tree.Field() | tree.Loop() | tree.Box() | tree.Slice() | tree.Branch():
            return _ATOM
        case _:
            assert_never(node)


def _starts_with_minus(node: Expr) -> bool:
    return isinstance(node, tree.Negate) or (isinstance(node, tree.Product) and _starts_with_minus(node.operands[0]))


def is_compound(node: Expr) -> bool:
    """Whether a literal is more than bare digits."""
    if isinstance(node, tree.Number):
        return node.unit is not NO_UNIT or "e" in node.digits.lower()
    return isinstance(node, tree.Drawing) or (isinstance(node, tree.Vector) and node.unit is not NO_UNIT)


def _is_drawn(node: Expr) -> bool:
    """Whether a length holds a slash, a dash or a space that could pass for an operator."""
    if not isinstance(node, tree.Drawing) or node.parts[0].unit.angle:
        return False
    return len(node.parts) > 1 or bool(node.parts[0].numerator)


def _is_open_divisor(node: Expr) -> bool:
    if not isinstance(node, tree.Number | tree.Vector):
        return False
    is_scientific = isinstance(node, tree.Number) and "e" in node.digits.lower()
    return is_scientific or len(node.unit.factors) > 1 or any(power < 0 for _, power in node.unit.factors)


def _needs_brackets(parent: Expr, place: int, child: Expr) -> bool:
    """Whether a child, at this place among its parent's, would be misread without brackets."""
    level = _level(child)
    match parent:
        case tree.Product():
            if isinstance(child, tree.Negate):
                return child.signed or place > 0
            divides = place > 0 and parent.operators[place - 1] == "/"
            return level <= _PRODUCT or _is_drawn(child) or (divides and _is_open_divisor(child))
        case tree.Sum():
            return level <= _SUM or (place > 0 and _starts_with_minus(child)) or _is_drawn(child)
        case tree.Power():
            return level <= _POWER or is_compound(child)
        case tree.Negate():
            return level <= _NEGATE
        case tree.Index() | tree.Field():
            return place == 0 and (level < _ATOM or is_compound(child))
        case tree.Logic():
            return level <= _AND  # `and` inside `or` is bracketed too, so that no reader has to know which binds first.
        case tree.Not():
            return level < _ATOM
        case tree.Branch():
            return level == _PIECEWISE
        case tree.Compare() | tree.Range():
            return level <= _level(parent)
        case tree.Group() | tree.Call() | tree.Vector() | tree.Slice() | tree.Loop() | tree.Box() | tree.Piecewise():
            return False  # Their own marks set their children apart.
        case tree.Name() | tree.Number() | tree.Drawing() | tree.String() | tree.Word():
            return False
        case _:
            assert_never(parent)


def bracketed(node: Expr) -> Expr:
    """Returns the tree with a `Group` wherever its meaning needs brackets, and with none doubled."""
    return _changed_by_brackets(node) or node


@tree.remembered  # Both printers start from here. This saves 8% of a long calc's build.
def _changed_by_brackets(node: Expr) -> Expr | None:
    changed = _with_brackets(node)
    return None if changed is node else changed


def _with_brackets(node: Expr) -> Expr:
    if not tree.children(node) or (isinstance(node, tree.Negate) and node.signed):
        return node
    places = count()

    def shield(child: Expr) -> Expr:
        inner = _with_brackets(child)
        return tree.Group(inner) if _needs_brackets(node, next(places), inner) else inner

    changed = tree.map_children(node, shield)
    if isinstance(changed, tree.Group) and isinstance(changed.inner, tree.Group):
        return replace(changed, inner=changed.inner.inner)
    return changed
