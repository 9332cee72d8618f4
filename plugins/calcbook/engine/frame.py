"""The names in reach of an expression, and the values that its parts took."""

import math
from collections.abc import Mapping

from msgspec import Struct, field
from msgspec.structs import replace

from calcbook.engine.extremes.model import Extreme
from calcbook.engine.fields import binding_of
from calcbook.engine.values import Binding, Cycles, Fields, Marks, Quantity, Value
from calcbook.syntax.tree import Expr, Field, Name, is_literal
from calcbook.units.unit import Unit

PI = Binding(Quantity(math.pi, marks=Marks.PI, cycles=Cycles(pi=1.0)))
KEPT_TERMS = 6  # A loop of more terms than this is not written out, so its frames are not kept.


class Frame(Struct):
    """The names of one evaluation, and the values that its nodes took.

    The working is printed from `values` and `inner`, so it can only show what was computed.
    Both are keyed by a node's identity. `inner` holds the frame of a call, or one for each term of a loop.
    The frame in which a formula was worked at its maximum or its minimum has that `extreme`.
    `deciding` holds that of the term which decided an `all` or an `any`, however long its loop.
    `empirical` are the units of an empirical formula, whose names stand for plain numbers here.
    """

    names: Mapping[str, Binding]
    parent: "Frame | None" = None
    values: dict[int, Value] = field(default_factory=dict)
    inner: dict[int, list["Frame"]] = field(default_factory=dict)
    extreme: Extreme | None = None
    deciding: dict[int, "Frame"] = field(default_factory=dict)
    empirical: tuple[Unit, ...] = ()

    def empirical_units(self) -> tuple[Unit, ...]:
        """Returns the units of the empirical formula that this is a part of, if any."""
        return self.empirical or (self.parent.empirical_units() if self.parent else ())

    def find(self, name: str) -> Binding | None:
        """Returns what the calc has defined under this name."""
        if name in self.names or self.parent is None:
            return self.names.get(name)
        return self.parent.find(name)

    def value_named(self, name: str) -> Value | None:
        binding = self.find(name)
        return binding.value if binding else None

    def value_of(self, node: Expr) -> Value | None:
        """Returns the value that a node took, or None if it was not evaluated."""
        return self.values.get(id(node))


def named(node: Expr, frame: Frame) -> Binding | None:
    """Returns what a name or a member stands for, with the digits that were typed for it."""
    if isinstance(node, Name):
        return frame.find(node.name)
    target = frame.value_of(node.target) if isinstance(node, Field) else None
    if not isinstance(node, Field) or not isinstance(target, Fields) or node.name not in target.members:
        return None
    member = binding_of(target.members[node.name])
    return replace(member, value=frame.value_of(node) or member.value)  # As it was evaluated, a column has its rows.


def with_typed_digits(value: Value, node: Expr, frame: Frame) -> Binding:
    """Returns the value of a node, with the digits that were typed for it if the node is a name or a literal."""
    return named(node, frame) or Binding(value, typed=node if is_literal(node) else None)
