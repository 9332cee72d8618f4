"""The names in reach of an expression, and the values that its parts took."""

import math
from collections.abc import Mapping

from msgspec import Struct, field

from calcbook.engine.fields import binding_of
from calcbook.engine.values import Binding, Cycles, Fields, Marks, Quantity, Value
from calcbook.syntax.tree import Expr, Field, Name

PI = Binding(Quantity(math.pi, marks=Marks.PI, cycles=Cycles(pi=1)))
KEPT_TERMS = 6  # A loop of more terms than this is not written out, so its frames are not kept.


class Frame(Struct):
    """The working is printed from `values` and `inner`, so it can only show what was computed.

    Both are keyed by a node's identity. `inner` holds the frame of a call, or one for each term of a loop.
    """

    names: Mapping[str, Binding]
    parent: "Frame | None" = None
    values: dict[int, Value] = field(default_factory=dict)
    inner: dict[int, list["Frame"]] = field(default_factory=dict)

    def find(self, name: str) -> Binding | None:
        """What the calc has defined under this name."""
        if name in self.names or self.parent is None:
            return self.names.get(name)
        return self.parent.find(name)

    def value_of(self, node: Expr) -> Value | None:
        """None for a part that was not evaluated."""
        return self.values.get(id(node))


def named(node: Expr, frame: Frame) -> Binding | None:
    """What a name or a member stands for, with the digits that were typed for it."""
    if isinstance(node, Name):
        return frame.find(node.name)
    if isinstance(node, Field) and isinstance(target := frame.value_of(node.target), Fields):
        return binding_of(target.members[node.name]) if node.name in target.members else None
    return None
