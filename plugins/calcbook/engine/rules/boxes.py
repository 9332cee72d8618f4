"""Evaluates a solver that looks for a place in a box, and leaves the frame at that place for the working."""

from typing import TYPE_CHECKING

from calcbook.diagnostics import CalcError
from calcbook.engine.frame import Frame
from calcbook.engine.functions import builtin_of
from calcbook.engine.rules import extremes, systems
from calcbook.engine.values import Binding, Quantity
from calcbook.syntax import tree

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator


def meanings_of(node: tree.Loop | tree.Box) -> tuple[str, ...]:
    """Returns what each of a solver's values is: a variable of its box, or "" for the value of its formula.

    What looks for no place has none.
    """
    builtin = builtin_of(node)
    if builtin is not None and builtin.solver is not None and builtin.solver.seeks_zero:
        return tree.as_box(node).variables
    return ("", *tree.as_box(node).variables) if extremes.sense_of(node) else ()


def evaluate_box(evaluator: "Evaluator", node: tree.Loop | tree.Box, frame: Frame) -> Quantity:
    """Returns a solver's value within a formula, where there is room for one alone."""
    meanings = meanings_of(node)
    if not meanings:
        raise CalcError(f"`{node.function}` takes no more than one formula and one name before and after `for`")
    if extremes.sense_of(node):
        return extremes.evaluate_extreme(evaluator, node, frame).value
    if len(meanings) > 1:
        hint = f"give each a name: `{', '.join(f'{name}_0' for name in meanings)} = {node.function}(...)`"
        raise CalcError(f"this `{node.function}` gives {len(meanings)} values", hint)
    return solve(evaluator, node, frame)[0]


def solve(evaluator: "Evaluator", node: tree.Loop | tree.Box, frame: Frame) -> tuple[Quantity, ...]:
    """Returns a value for each of `meanings_of`. The node's inner frame has the variables and the bodies there."""
    if extremes.sense_of(node):
        return extremes.value_and_place(evaluator, node, frame)
    box = tree.as_box(node)
    place = _locate(evaluator, box, frame)
    inner = Frame(dict(zip(box.variables, map(Binding, place), strict=True)), frame)
    for body in box.bodies:
        evaluator.evaluate(body, inner)
    frame.inner[id(node)] = [inner]
    return place


def _locate(evaluator: "Evaluator", box: tree.Box, frame: Frame) -> tuple[Quantity, ...]:
    """Returns the value of each variable at the place that the solver looks for."""
    return systems.locate(evaluator, box, frame)
