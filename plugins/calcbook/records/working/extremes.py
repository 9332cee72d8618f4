"""Writes down where an extreme was found."""

from collections.abc import Callable

from calcbook.engine.extremes.model import Extreme
from calcbook.engine.frame import Frame, named
from calcbook.engine.values import Binding
from calcbook.records.model import Located, Reached
from calcbook.records.working.literals import as_typed
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


def frame_at_extreme(node: Expr, frame: Frame) -> Frame | None:
    """Returns the frame in which a formula was worked at its extreme, if this node has found one."""
    frames = frame.inner.get(id(node)) if isinstance(node, tree.Loop | tree.Box) else None
    return frames[0] if frames and frames[0].extreme else None


def reached(box: tree.Box, extreme: Extreme, frame: Frame, show: Callable[[Binding], Expr]) -> Reached:
    """Returns the range and the place of each name. `show` makes the literal of a value."""

    def end(node: Expr, computed: Binding) -> Expr:
        """Returns the end of a range as it was typed or printed, if it is a number or a name."""
        if tree.is_literal(node):
            return as_typed(node)
        own = named(node, frame) if frame.value_of(node) is not None else None
        return show(own or computed)

    coordinates = []
    for name, over, found in zip(box.variables, box.ranges, extreme.coordinates, strict=True):
        first, last = tree.children(over)
        ends = end(first, Binding(found.first)), end(last, Binding(found.last))
        coordinates.append(Located(name, *ends, show(Binding(found.edge)), found.side))
    return Reached(box.function, tuple(coordinates), tuple(show(Binding(each)) for each in extreme.rival or ()))
