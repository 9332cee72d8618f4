"""Evaluates `maximum` and `minimum`, and leaves the frame at the extreme for the working."""

from collections.abc import Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import describe
from calcbook.engine.domain import for_all
from calcbook.engine.extremes.model import Extreme
from calcbook.engine.extremes.region import Axis, Region
from calcbook.engine.extremes.solver import extreme
from calcbook.engine.frame import Frame
from calcbook.engine.functions import builtin_of
from calcbook.engine.values import Binding, Quantity
from calcbook.engine.watch import Watch
from calcbook.syntax import tree

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator


def sense_of(node: tree.Expr) -> int:
    """Returns 1 for a `maximum` over a range, -1 for a `minimum`, and 0 for anything else."""
    builtin = builtin_of(node) if isinstance(node, tree.Loop | tree.Box) else None
    return 0 if builtin is None or builtin.seeks is None else 1 if builtin.seeks == "greatest" else -1


def evaluate_extreme(evaluator: "Evaluator", node: tree.Loop | tree.Box, frame: Frame) -> Extreme:
    box = tree.as_box(node)
    _refuse_several_formulas(box)
    sample = evaluator.sampler(node, box.bodies, box.variables, frame)

    def frame_at(values: Sequence[Quantity]) -> Frame:
        return Frame(dict(zip(box.variables, map(Binding, values), strict=False)), frame)

    def formula(values: Sequence[Quantity]) -> tuple[Quantity, Watch]:
        (value,), watch = sample(*values)
        return value, watch

    def axis(name: str, over: tree.Expr) -> Axis:
        if not isinstance(over, tree.Range) or over.step is not None:
            counting = f"to try only some values, write `{box.function[:3]}(... for {name} = ...)`"
            message = f"`{box.function}` searches an interval, which has two ends and no step"
            raise CalcError(message, f"write `{name} = a .. b`", counting, span=over.span)
        is_fixed = tree.names_bound(box, over).isdisjoint(use.name for use in tree.free_names(over))

        def ends(earlier: Sequence[Quantity]) -> tuple[Quantity, Quantity]:
            if is_fixed:
                return evaluator.quantity(over.first, frame), evaluator.quantity(over.last, frame)
            with evaluator.resuming((), evaluator.in_row, Watch()), for_all():
                inner = frame_at(earlier)
                return evaluator.quantity(over.first, inner), evaluator.quantity(over.last, inner)

        return Axis(name, ends, is_fixed)

    region = Region(list(map(axis, box.variables, box.ranges)), formula, sense_of(node))
    with evaluator.searching() if len(box.variables) > 1 and evaluator.watch is None else nullcontext():
        found = extreme(region)
    if evaluator.watch is not None:
        evaluator.watch.solver(_watches_at_ends(region))
        return found
    inner = frame_at([coordinate.place for coordinate in found.coordinates])
    inner.extreme = found
    with for_all():
        evaluator.evaluate(box.bodies[0], inner)
    frame.inner[id(node)] = [inner]
    return found


def value_and_place(evaluator: "Evaluator", node: tree.Loop | tree.Box, frame: Frame) -> tuple[Quantity, ...]:
    """Returns an extreme and then the value of each name there, and warns if another place would do as well."""
    value, coordinates, rival = evaluate_extreme(evaluator, node, frame)
    frame.values[id(node)] = value
    # Beside a jump, the place is on the side that gives the value, so that other formulas can be worked there.
    places = [coordinate.edge if coordinate.is_gap else coordinate.place for coordinate in coordinates]
    if rival is not None:
        names = tree.as_box(node).variables
        given, other = (
            ", ".join(f"{name} = {describe(each)}" for name, each in zip(names, point, strict=True))
            for point in (places, rival)
        )
        evaluator.warn(
            node.span,
            f"this {node.function} is at more than one place",
            f"the place given is {given}, and it is the same at {other}",
            "narrow the range to the place that you mean, or name the value alone",
        )
    return value, *places


def _refuse_several_formulas(box: tree.Box) -> None:
    if len(box.bodies) > 1:
        hint = f"for the extreme of them all, write `{box.function}({box.function[:3]}(a, b) for ...)`"
        raise CalcError(f"`{box.function}` takes one formula before `for`", hint)


def _watches_at_ends(region: Region) -> list[Watch]:
    """Returns what is seen of the formula at the first and the last corner of its region, for an outer solver."""
    count = len(region.axes)
    lines = dict.fromkeys(region.point_of([0.0] + [share] * (count - 1)) for share in (0.0, 1.0))
    return [watch for point in lines for watch in region.line(point, 0).probe.ends()]
