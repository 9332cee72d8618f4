"""Writes down where an extreme was found."""

from collections.abc import Callable

from msgspec.structs import replace

from calcbook.engine.frame import Frame, named
from calcbook.engine.values import Binding
from calcbook.records.working.literals import as_typed
from calcbook.records.working.model import Located, Reached
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision


def frame_at_extreme(node: Expr, frame: Frame) -> Frame | None:
    """Returns the frame in which a formula was worked at its extreme, if this node has found one."""
    frames = frame.inner.get(id(node)) if isinstance(node, tree.Loop | tree.Box) else None
    return frames[0] if frames and frames[0].extreme else None


def with_leans(inner: Frame, precision: Precision) -> Frame:
    """Returns the frame at an extreme, with each place to be printed on its own side of a jump.

    The frames of calls are changed too, since a place that is handed to a function is printed there again.
    """
    assert inner.extreme is not None
    pairs = zip(inner.names.values(), inner.extreme.coordinates, strict=True)
    leaning = {old: replace(old, precision=precision.leaning(found.lean)) for old, found in pairs if found.lean}

    def rebound(frame: Frame, parent: Frame | None) -> Frame:
        names = {name: leaning.get(binding, binding) for name, binding in frame.names.items()}
        copy = replace(frame, names=names, parent=parent, inner={})
        for key, frames in frame.inner.items():
            copy.inner[key] = [rebound(each, copy if each.parent is frame else each.parent) for each in frames]
        return copy

    return rebound(inner, inner.parent) if leaning else inner


def reached(box: tree.Box, inner: Frame, frame: Frame, show: Callable[[Binding], Expr]) -> Reached:
    """Returns the range and the place of each name. `show` makes the literal of a value."""

    def end(node: Expr, computed: Binding) -> Expr:
        """Returns the end of a range as it was typed or printed, if it is a number or a name."""
        if tree.is_literal(node):
            return as_typed(node)
        own = named(node, frame) if frame.value_of(node) is not None else None
        return show(own or computed)

    extreme, coordinates = inner.extreme, []
    assert extreme is not None
    for name, over, found in zip(box.variables, box.ranges, extreme.coordinates, strict=True):
        first, last = tree.children(over)
        ends = end(first, Binding(found.first)), end(last, Binding(found.last))
        place = inner.names[name] if found.side == "at" else Binding(found.edge)
        coordinates.append(Located(name, *ends, show(place), found.side))
    return Reached(box.function, tuple(coordinates), tuple(show(Binding(each)) for each in extreme.rival or ()))
