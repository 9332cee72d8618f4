"""Doubts that the text of a formula shows, before any of it is computed."""

from collections.abc import Iterator

from calcbook.diagnostics import CalcError
from calcbook.engine.frame import Frame
from calcbook.engine.functions import callee_of
from calcbook.engine.functions.builtin import Builtin
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


def rounding_steps(node: Expr, frame: Frame) -> Iterator[CalcError]:
    """Yields a doubt for each `round` whose step looks like a spreadsheet's count of decimals."""
    for part in tree.walk(node):
        if not isinstance(part, tree.Call) or len(part.arguments) != 2:
            continue
        callee = callee_of(part.name, frame.find(part.name))
        if isinstance(callee, Builtin) and callee.doubts.takes_step:
            step = part.arguments[1]
            if isinstance(step, tree.Number) and not step.unit.factors and step.digits in ("1", "2", "3", "4"):
                yield CalcError(
                    f"this rounds to a multiple of {step.digits}, not to {step.digits} decimals",
                    f"write `{10 ** -int(step.digits):.{step.digits}f}` for decimals, else `{step.digits}.0`",
                    span=step.span,
                )
