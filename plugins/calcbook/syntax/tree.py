"""The syntax tree of an expression: the one thing that is both evaluated and typeset.

`Expr` is a closed union. Add a kind to it, and mypy names each place that must learn of it.
"""

import typing
from collections.abc import Callable, Iterator
from functools import wraps
from operator import is_
from typing import Any, NamedTuple, TypeAlias, TypeGuard, TypeVar, TypeVarTuple, assert_never

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import NOWHERE, Span
from calcbook.units.unit import NO_UNIT, Unit

_INCIDENTAL = ("span", "claim", "words", "raised", "signed", "callee")  # Nodes that differ only in these are equal.


class Claim(NamedTuple):
    """What a closed form stands for: the integral of `formula` over a range, or else the `variable` that makes it 0."""

    formula: "Expr"
    variable: str
    over: "Expr | None" = None
    sign: str = ""
    is_sole: bool = False  # Whether the form of an equation proves that it has no other solution.


class _Node(Struct, frozen=True, kw_only=True, eq=False, tag=True, dict=True):
    """What every kind of node has. Nodes that say the same are equal, wherever they stand."""

    span: Span = NOWHERE
    claim: Claim | None = None

    def _meaning(self) -> tuple[object, ...]:
        return type(self), *[getattr(self, name) for name in self.__struct_fields__ if name not in _INCIDENTAL]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._meaning() == other._meaning()

    def __ne__(self, other: object) -> bool:
        """A struct does not derive this from `__eq__`."""
        return not self == other

    def __hash__(self) -> int:
        return hash(self._meaning())


class UnitWord(NamedTuple):
    """A name in a unit that was written without brackets, where it could be mistaken for a variable.

    One that `is_yielding` is no core word, and is never taken for the unit beside a variable of its name.
    """

    name: str
    span: Span
    is_yielding: bool = False


class Number(_Node, frozen=True):
    """A number with its unit.

    `digits` are as typed, unsigned. `raised` tells that the unit was typed as one name with a power.
    """

    digits: str
    unit: Unit = NO_UNIT
    raised: bool = False
    words: tuple[UnitWord, ...] = ()


class Part(NamedTuple):
    """The feet or inches of a length, or the degrees, minutes or seconds of an angle. `tick` is true for °, ' and "."""

    whole: str
    numerator: str
    denominator: str
    unit: Unit
    tick: bool


class Drawing(_Node, frozen=True):
    """A length or an angle as a drawing gives it, which is the sum of its parts."""

    parts: tuple[Part, ...]
    words: tuple[UnitWord, ...] = ()


class Vector(_Node, frozen=True, weakref=True):
    """A list; a matrix is a list of lists."""

    items: tuple["Expr", ...]
    unit: Unit = NO_UNIT
    words: tuple[UnitWord, ...] = ()


class String(_Node, frozen=True):
    text: str


class Word(_Node, frozen=True):
    """Text that is printed but never parsed: `true`, or the dots of an abridged list."""

    text: str


class Name(_Node, frozen=True):
    """The use of a name. One that `is_word` prints as it is spelled, and not as a symbol."""

    name: str
    is_word: bool = False


class Group(_Node, frozen=True):
    inner: "Expr"


class Negate(_Node, frozen=True):
    """A minus. `signed` is true for the sign of a substituted value, and false for one that the author wrote."""

    operand: "Expr"
    signed: bool = False


class Sum(_Node, frozen=True):
    """Terms with `+` or `-` between each pair."""

    operands: tuple["Expr", ...]
    operators: tuple[str, ...]


class Product(_Node, frozen=True):
    """Factors with `*`, `/` or `@` between each pair, taken from left to right."""

    operands: tuple["Expr", ...]
    operators: tuple[str, ...]


class Compare(_Node, frozen=True):
    """Sides with a relation such as `<=` between each pair."""

    operands: tuple["Expr", ...]
    operators: tuple[str, ...]


class Logic(_Node, frozen=True):
    """Conditions with `and` between each pair, or else `or`."""

    operands: tuple["Expr", ...]
    operators: tuple[str, ...]


class Not(_Node, frozen=True):
    operand: "Expr"


class Power(_Node, frozen=True):
    base: "Expr"
    exponent: "Expr"


Callee: TypeAlias = typing.Literal["unresolved", "builtin", "own", "python"]


class Call(_Node, frozen=True):
    """A call of a function. The `callee` tells which kind, once the calc's names are known, and so how it prints."""

    name: str
    arguments: tuple["Expr", ...]
    callee: Callee = "unresolved"


class Slice(_Node, frozen=True):
    """`first:last` as an index. Either end may be left out."""

    first: "Expr | None"
    last: "Expr | None"


class Index(_Node, frozen=True):
    target: "Expr"
    indexes: tuple["Expr", ...]


class Field(_Node, frozen=True):
    """A column of a table, or a member of a row or a record."""

    target: "Expr"
    name: str


class Range(_Node, frozen=True):
    first: "Expr"
    last: "Expr"
    step: "Expr | None"


class Loop(_Node, frozen=True):
    """`body for variable = over`, inside a call to `function`, or inside list brackets when that is ""."""

    function: str
    body: "Expr"
    variable: str
    over: "Expr"
    callee: Callee = "unresolved"  # It is "own" where a `show` prints it by name.


class Box(_Node, frozen=True):
    """`bodies for a = over, b = over` inside a call to `function`, with several bodies or several variables.

    Each of the `variables` goes over its own of the `ranges`, in which those before it are bound.
    """

    function: str
    bodies: tuple["Expr", ...]
    variables: tuple[str, ...]
    ranges: tuple["Expr", ...]


class Branch(_Node, frozen=True):
    """One case of a `Piecewise`. Its condition is None for `otherwise`."""

    value: "Expr"
    condition: "Expr | None"


class Piecewise(_Node, frozen=True):
    branches: tuple[Branch, ...]


Literal: TypeAlias = Number | Drawing | Vector  # What can have a unit typed after it.
Chain: TypeAlias = Sum | Product | Compare | Logic
_Leaf: TypeAlias = Number | Drawing | String | Word | Name
_Operation: TypeAlias = Chain | Negate | Not | Power | Call | Index | Field | Range | Loop | Box
Expr: TypeAlias = _Leaf | _Operation | Group | Vector | Slice | Branch | Piecewise


_Rest = TypeVarTuple("_Rest")
_Derived = TypeVar("_Derived")


def remembered(derive: Callable[[Expr, *_Rest], _Derived]) -> Callable[[Expr, *_Rest], _Derived]:
    """Returns a function that keeps its results in the node's `__dict__`, of which a changed copy gets nothing.

    A result must not hold the node itself, which would then never be freed.
    """

    @wraps(derive)
    def recall(node: Expr, *rest: *_Rest) -> _Derived:
        known: dict[Any, _Derived] = node.__dict__
        key = derive, rest
        if key not in known:
            known[key] = derive(node, *rest)
        return known[key]

    return recall


def is_expression(part: object) -> TypeGuard[Expr]:
    """Whether anything at all is an expression. `isinstance` with the union would try each kind in turn."""
    return isinstance(part, _Node)


def children(node: Expr) -> tuple[Expr, ...]:
    """Returns the nodes directly below this one, in reading order."""
    match node:
        case Name() | Number():  # The cases are tried in turn, so the commonest come first.
            return ()
        case Product() | Sum() | Compare() | Logic():
            return node.operands
        case Power():
            return node.base, node.exponent
        case Group():
            return (node.inner,)
        case Call():
            return node.arguments
        case Negate() | Not():
            return (node.operand,)
        case Vector():
            return node.items
        case Slice():
            return _present(node.first, node.last)
        case Index():
            return node.target, *node.indexes
        case Field():
            return (node.target,)
        case Range():
            return _present(node.first, node.last, node.step)
        case Loop():
            return node.body, node.over
        case Box():
            return *node.bodies, *node.ranges
        case Branch():
            return _present(node.value, node.condition)
        case Piecewise():
            return node.branches
        case Drawing() | String() | Word():
            return ()
        case _:
            assert_never(node)


def _present(*nodes: Expr | None) -> tuple[Expr, ...]:
    return tuple(node for node in nodes if node is not None)


def map_children(node: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """Returns the node with each child changed, in reading order.

    If no child changes, it is the node itself: a frame knows the values of nodes by their identity.
    """
    before = children(node)
    if not before:
        return node
    after = tuple(map(change, before))
    return node if all(map(is_, before, after)) else _with_children(node, after)


def _with_children(node: Expr, new: tuple[Expr, ...]) -> Expr:
    """Returns a copy of a node with these children, which are in the order that `children` gives."""
    match node:
        case Product() | Sum() | Compare() | Logic():
            return replace(node, operands=new)
        case Power():
            return replace(node, base=new[0], exponent=new[1])
        case Group():
            return replace(node, inner=new[0])
        case Call():
            return replace(node, arguments=new)
        case Negate() | Not():
            return replace(node, operand=new[0])
        case Vector():
            return replace(node, items=new)
        case Slice():
            return replace(node, first=new[0] if node.first else None, last=new[-1] if node.last else None)
        case Index():
            return replace(node, target=new[0], indexes=new[1:])
        case Field():
            return replace(node, target=new[0])
        case Range():
            return replace(node, first=new[0], last=new[1], step=new[2] if node.step else None)
        case Loop():
            return replace(node, body=new[0], over=new[1])
        case Box():
            return replace(node, bodies=new[: len(node.bodies)], ranges=new[len(node.bodies) :])
        case Branch():
            return replace(node, value=new[0], condition=new[1] if node.condition else None)
        case Piecewise():
            return replace(node, branches=new)
        case Name() | Number() | Drawing() | String() | Word():
            return node
        case _:
            assert_never(node)


def walk(node: Expr) -> tuple[Expr, ...]:
    """Returns the node and all below it, in reading order."""
    return node, *_descendants(node)


@remembered  # A formula is searched many times as it runs. This saves 4% of a long calc's build.
def _descendants(node: Expr) -> list[Expr]:
    found, unvisited = [], list(reversed(children(node)))
    while unvisited:
        found.append(part := unvisited.pop())
        unvisited += reversed(children(part))
    return found


def names_bound(node: Expr, child: Expr) -> frozenset[str]:
    """Returns the names that a node itself gives a meaning to, within one of its children."""
    if isinstance(node, Box):
        before = next((at for at, over in enumerate(node.ranges) if over is child), len(node.variables))
        return frozenset(node.variables[:before])
    return frozenset({node.variable}) if isinstance(node, Loop) and child is node.body else frozenset()


def as_box(node: Loop | Box) -> Box:
    """Returns a loop as a box of one body and one variable, and a box as it is."""
    if isinstance(node, Box):
        return node
    return Box(node.function, (node.body,), (node.variable,), (node.over,), span=node.span)


def free_names(node: Expr, bound: frozenset[str] = frozenset()) -> list[Name | Call]:
    """Returns every use of a name that the expression does not bind itself, in reading order."""
    uses = (node, *_uses_below(node)) if isinstance(node, Name | Call) else _uses_below(node)
    return [use for use in uses if use.name not in bound]


@remembered  # Each statement's names are asked for several times. This saves 3% of a long calc's build.
def _uses_below(node: Expr) -> tuple[Name | Call, ...]:
    return tuple(_free_below(node, frozenset()))


def _free_below(node: Expr, bound: frozenset[str]) -> Iterator[Name | Call]:
    for child in children(node):
        inner = bound | names_bound(node, child)
        if isinstance(child, Name | Call) and child.name not in inner:
            yield child
        yield from _free_below(child, inner)


def number(digits: str, unit: Unit = NO_UNIT) -> Expr:
    """Returns the literal of a value, from its signed digits."""
    unsigned = Number(digits.lstrip("+-"), unit)
    return Negate(unsigned, signed=True) if digits.startswith("-") else unsigned


def ungrouped(node: Expr) -> Expr:
    """Returns the node without the brackets around it."""
    while isinstance(node, Group):
        node = node.inner
    return node


def is_literal(node: Expr) -> bool:
    """Whether a definition with this right side is an input."""
    if isinstance(node, Negate):
        return isinstance(node.operand, Number | Drawing)
    if isinstance(node, Vector | Range):
        return all(map(is_literal, children(node)))
    return isinstance(node, Number | Drawing | String)
