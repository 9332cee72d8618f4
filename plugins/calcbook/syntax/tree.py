"""The syntax tree of an expression: the one thing that is both evaluated and typeset."""

from collections.abc import Callable, Iterator
from inspect import get_annotations
from operator import attrgetter, is_
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import NOWHERE, Span
from calcbook.units.unit import NO_UNIT, Unit


class Claim(NamedTuple):
    """What a closed form stands for: the integral of `formula` over a range, or else the `variable` that makes it 0."""

    formula: "Expr"
    variable: str
    over: "Expr | None" = None
    sign: str = ""
    is_sole: bool = False  # Whether the form of an equation proves that it has no other solution.


class Expr(Struct, frozen=True, kw_only=True, eq=False, dict=True):
    """A node's `__dict__` keeps what has been derived from it alone, since a tree is read many times on its way to a
    page. A copy made by `replace` starts without it.
    """

    span: Span = NOWHERE
    claim: Claim | None = None

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return False
        meaning = _MEANINGS[type(self)]
        return bool(meaning(self) == meaning(other))

    def __ne__(self, other: object) -> bool:
        """A struct does not derive this from `__eq__`."""
        return not self == other

    def __hash__(self) -> int:
        return hash(_MEANINGS[type(self)](self))


class UnitWord(NamedTuple):
    """A name in a unit that was written without brackets, where it could be mistaken for a variable.

    One that `is_yielding` is no core word, and is never taken for the unit beside a variable of its name.
    """

    name: str
    span: Span
    is_yielding: bool = False


class Literal(Expr, frozen=True, kw_only=True):
    words: tuple[UnitWord, ...] = ()


class Number(Literal, frozen=True):
    """`digits` are as typed, unsigned. `raised` tells that the unit was typed as one name with a power."""

    digits: str
    unit: Unit = NO_UNIT
    raised: bool = False


class Part(NamedTuple):
    """The feet or inches of a length, or the degrees, minutes or seconds of an angle. `tick` is true for °, ' and "."""

    whole: str
    numerator: str
    denominator: str
    unit: Unit
    tick: bool


class Drawing(Literal, frozen=True):
    """A length or an angle as a drawing gives it, which is the sum of its parts."""

    parts: tuple[Part, ...]


class Vector(Literal, frozen=True):
    """A list; a matrix is a list of lists."""

    items: tuple[Expr, ...]
    unit: Unit = NO_UNIT


class String(Expr, frozen=True):
    text: str


class Word(Expr, frozen=True):
    """Printed but never parsed: `true`, or the dots of an abridged list."""

    text: str


class Name(Expr, frozen=True):
    """One that `is_word` prints as it is spelled, and not as a symbol."""

    name: str
    is_word: bool = False


class Group(Expr, frozen=True):
    inner: Expr


class Negate(Expr, frozen=True):
    """`signed` is true for the sign of a substituted value, and false for a minus that the author wrote."""

    operand: Expr
    signed: bool = False


class Chain(Expr, frozen=True):
    """Operands with one operator between each pair, taken from left to right."""

    operands: tuple[Expr, ...]
    operators: tuple[str, ...]


class Sum(Chain, frozen=True):
    pass


class Product(Chain, frozen=True):
    pass


class Compare(Chain, frozen=True):
    pass


class Logic(Chain, frozen=True):
    """All its operators are `and`, or all are `or`."""


class Not(Expr, frozen=True):
    operand: Expr


class Power(Expr, frozen=True):
    base: Expr
    exponent: Expr


class Call(Expr, frozen=True):
    name: str
    arguments: tuple[Expr, ...]
    is_word: bool = False


class Slice(Expr, frozen=True):
    first: Expr | None
    last: Expr | None


class Index(Expr, frozen=True):
    target: Expr
    indexes: tuple[Expr, ...]


class Field(Expr, frozen=True):
    """A column of a table, or a member of a row or a record."""

    target: Expr
    name: str


class Range(Expr, frozen=True):
    first: Expr
    last: Expr
    step: Expr | None


class Loop(Expr, frozen=True):
    """`body for variable = over`, inside a call to `function`, or inside list brackets when that is ""."""

    function: str
    body: Expr
    variable: str
    over: Expr


class Branch(Expr, frozen=True):
    """The condition is None for `otherwise`."""

    value: Expr
    condition: Expr | None


class Piecewise(Expr, frozen=True):
    branches: tuple[Branch, ...]


def _child_fields(kind: type[Expr]) -> tuple[str, ...]:
    types = {name: str(held) for base in kind.__mro__ for name, held in get_annotations(base).items()}
    return tuple(name for name in kind.__struct_fields__ if "Expr" in types[name] or "Branch" in types[name])


def _kinds(kind: type[Expr]) -> Iterator[type[Expr]]:
    yield kind
    for subclass in kind.__subclasses__():
        yield from _kinds(subclass)


_CHILD_FIELDS = {kind: _child_fields(kind) for kind in _kinds(Expr)}
_INCIDENTAL = ("span", "claim", "words", "raised", "signed")  # Nodes that differ only in these are equal.
_MEANINGS = {
    kind: attrgetter("__class__", *[name for name in kind.__struct_fields__ if name not in _INCIDENTAL])
    for kind in _kinds(Expr)
}


def children(node: Expr) -> tuple[Expr, ...]:
    if isinstance(node, Chain):
        return node.operands
    found: tuple[Expr, ...] = ()
    for name in _CHILD_FIELDS[type(node)]:
        held = getattr(node, name)
        if held is not None:
            found += held if type(held) is tuple else (held,)
    return found


def walk(node: Expr) -> tuple[Expr, ...]:
    """The node and all below it, in reading order."""
    if (below := node.__dict__.get("below")) is None:
        below = node.__dict__["below"] = []
        _gather(node, below)
    return (node, *below)


def _gather(node: Expr, found: list[Expr]) -> None:
    for child in children(node):
        found.append(child)
        if _CHILD_FIELDS[type(child)]:
            _gather(child, found)


def map_children(node: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """The node itself, if no child changes."""
    if isinstance(node, Chain):  # The commonest, in half the time.
        operands = tuple(map(change, node.operands))
        return node if all(map(is_, operands, node.operands)) else replace(node, operands=operands)
    changed: dict[str, Any] = {}
    for name in _CHILD_FIELDS[type(node)]:
        held = getattr(node, name)
        if type(held) is tuple:
            if not all(map(is_, new := tuple(map(change, held)), held)):
                changed[name] = new
        elif held is not None and (other := change(held)) is not held:
            changed[name] = other
    return replace(node, **changed) if changed else node


def free_names(node: Expr, bound: frozenset[str] = frozenset()) -> list[Name | Call]:
    """Every use of a name that the expression does not bind itself, in reading order."""
    parts = walk(node)
    if Loop not in map(type, parts):
        return [part for part in parts if (type(part) is Name or type(part) is Call) and part.name not in bound]
    found = [node] if isinstance(node, Name | Call) and node.name not in bound else []
    for child in children(node):
        found += free_names(child, bound | {node.variable} if isinstance(node, Loop) and child is node.body else bound)
    return found


def number(digits: str, unit: Unit = NO_UNIT) -> Expr:
    """The literal of a value, from its signed digits."""
    unsigned = Number(digits.lstrip("+-"), unit)
    return Negate(unsigned, signed=True) if digits.startswith("-") else unsigned


def ungrouped(node: Expr) -> Expr:
    while type(node) is Group:
        node = node.inner
    return node


def is_literal(node: Expr) -> bool:
    """Whether a definition with this right side is an input."""
    if isinstance(node, Negate):
        return isinstance(node.operand, Number | Drawing)
    if isinstance(node, Vector | Range):
        return all(map(is_literal, children(node)))
    return isinstance(node, Number | Drawing | String)
