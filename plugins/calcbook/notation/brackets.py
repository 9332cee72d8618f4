"""Adds the brackets that a tree's meaning needs. Both printers start from here, so they cannot disagree."""

from operator import is_

from msgspec.structs import replace

from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.unit import NO_UNIT

_PIECEWISE, _OR, _AND, _NOT, _COMPARE, _RANGE, _SUM, _PRODUCT, _NEGATE, _POWER, _ATOM = range(11)
_LEVELS: dict[type[Expr], int] = {
    tree.Piecewise: _PIECEWISE,
    tree.Not: _NOT,
    tree.Compare: _COMPARE,
    tree.Range: _RANGE,
    tree.Sum: _SUM,
    tree.Product: _PRODUCT,
    tree.Negate: _NEGATE,
    tree.Power: _POWER,
}
_BARE = frozenset({tree.Name, tree.Number, tree.Drawing, tree.String, tree.Word})


def _level(node: Expr) -> int:
    if type(node) is tree.Logic:
        return _OR if node.operators[0] == "or" else _AND
    return _LEVELS.get(type(node), _ATOM)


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


def _needs(parent: Expr, place: int, child: Expr) -> bool:
    if type(child) is tree.Number:  # The commonest by far. Its unit or its power of ten may need brackets.
        if type(parent) is tree.Product:
            return place > 0 and parent.operators[place - 1] == "/" and _is_open_divisor(child)
        if type(parent) is tree.Sum:
            return False
    level = _level(child)
    if isinstance(parent, tree.Sum):
        return level <= _SUM or (place > 0 and _starts_with_minus(child)) or _is_drawn(child)
    if isinstance(parent, tree.Product):
        if isinstance(child, tree.Negate):
            return child.signed or place > 0
        divides = place > 0 and parent.operators[place - 1] == "/"
        return level <= _PRODUCT or _is_drawn(child) or (divides and _is_open_divisor(child))
    if isinstance(parent, tree.Negate):
        return level <= _NEGATE
    if isinstance(parent, tree.Power):
        return level <= _POWER or is_compound(child)
    if isinstance(parent, tree.Index | tree.Field):
        return place == 0 and (level < _ATOM or is_compound(child))
    if isinstance(parent, tree.Logic):
        return level <= _AND  # `and` inside `or` is bracketed too, so that no reader has to know which binds first.
    if isinstance(parent, tree.Not):
        return level < _ATOM
    if isinstance(parent, tree.Branch):
        return level == _PIECEWISE
    return isinstance(parent, tree.Compare | tree.Range) and level <= _level(parent)


def bracketed(node: Expr) -> Expr:
    if type(node) in _BARE or (type(node) is tree.Negate and node.signed):
        return node
    if "bracketed" in (memo := node.__dict__):
        return memo["bracketed"] or node
    before, after = tree.children(node), []
    for place, child in enumerate(before):
        kind = type(child)
        inner = child if kind in _BARE else bracketed(child)
        after.append(tree.Group(inner) if kind is not tree.Name and _needs(node, place, inner) else inner)
    changed = node if all(map(is_, after, before)) else tree.map_children(node, lambda _: after.pop(0))
    if type(changed) is tree.Group and type(changed.inner) is tree.Group:
        changed = replace(changed, inner=changed.inner.inner)
    memo["bracketed"] = None if changed is node else changed  # A node that held itself would never be freed.
    return changed
