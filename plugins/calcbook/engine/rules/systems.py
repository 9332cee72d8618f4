"""Evaluates `root` for several equations: reads its equations and its ranges, and hands them to the solver."""

from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import MismatchError, agree
from calcbook.engine.frame import Frame
from calcbook.engine.systems.solver import Pair, only_solution
from calcbook.engine.values import Binding, Marks, Quantity
from calcbook.engine.watch import Watch
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator

BARE_ZERO = Quantity(0.0, marks=Marks.ZERO)


def sides_of(equation: Expr) -> tuple[Expr, ...]:
    """Returns the two sides of an equation, or the one formula that is to be zero."""
    bare = tree.ungrouped(equation)
    if isinstance(bare, tree.Compare) and bare.operators == ("==",):
        return bare.operands
    if isinstance(bare, tree.Compare | tree.Logic | tree.Not):
        hint = "write each as `left == right`, with commas between them"
        raise CalcError("`root` takes equations, each with one `==`", hint, span=equation.span)
    return (equation,)


def locate(evaluator: "Evaluator", box: tree.Box, frame: Frame) -> tuple[Quantity, ...]:
    """Returns the value of each unknown at the one solution in the box."""
    _refuse_unsolvable(box)
    ranges = [_ends(evaluator, box, name, over, frame) for name, over in zip(box.variables, box.ranges, strict=True)]

    sides = [sides_of(equation) for equation in box.bodies]
    sample = evaluator.sampler(box, [side for pair in sides for side in pair], box.variables, frame)

    def equations(unknowns: Sequence[Quantity]) -> tuple[list[Pair], Watch]:
        values, watch = sample(*unknowns)
        following, pairs = iter(values), []
        for equation, own in zip(box.bodies, sides, strict=True):
            left, right, *_ = (*islice(following, len(own)), BARE_ZERO)
            try:
                agree([left, right], "compare {} with {}")  # They are not compared, which the watch takes for a jump.
            except MismatchError as fault:
                inner = Frame(dict(zip(box.variables, map(Binding, unknowns), strict=True)), frame)
                evaluator.evaluate(equation, inner)  # A comparison has the better error, with the value of each side.
                fault.span = equation.span
                raise
            pairs.append((left, right))
        return pairs, watch

    with evaluator.searching():
        return only_solution(box.variables, ranges, equations)


def _refuse_unsolvable(box: tree.Box) -> None:
    if len(box.variables) > limits.UNKNOWNS:
        hint = "for linear equations, use `solve(K, F)`"
        raise CalcError(f"this has more unknowns than the limit of {limits.UNKNOWNS}", hint)
    used = [{use.name for side in sides_of(each) for use in tree.free_names(side)} for each in box.bodies]
    for name, over in zip(box.variables, box.ranges, strict=True):
        if not any(name in names for names in used):
            raise CalcError(f"no equation uses the unknown `{name}`", span=over.span)
    for equation, names in zip(box.bodies, used, strict=True):
        if names.isdisjoint(box.variables):
            hint = "a value that was computed earlier does not follow them; make it a function of the unknowns"
            raise CalcError("this equation uses none of the unknowns", hint, span=equation.span)


def _ends(evaluator: "Evaluator", box: tree.Box, name: str, over: Expr, frame: Frame) -> Pair:
    if not isinstance(over, tree.Range) or over.step is not None:
        raise CalcError("an interval has two ends and no step", f"write `{name} = a .. b`", span=over.span)
    for use in tree.free_names(over):
        if use.name in tree.names_bound(box, over):
            hint = f"give `{name}` fixed ends, or solve for its ratio to `{use.name}`"
            raise CalcError("the range of an unknown cannot use another unknown", hint, span=use.span)
    first, last = evaluator.quantity(over.first, frame), evaluator.quantity(over.last, frame)
    if first.shape or last.shape:
        raise CalcError("the ends of an interval are single values", span=over.span)
    return first, last
