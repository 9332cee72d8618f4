"""Evaluates an empirical formula."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from calcbook.engine import empirical
from calcbook.engine.conversion import convert
from calcbook.engine.doubts import review
from calcbook.engine.empirical_scales import refuse_scale_from_differences
from calcbook.engine.frame import Frame
from calcbook.engine.values import Binding, Value
from calcbook.syntax.tree import Expr
from calcbook.units.unit import Unit

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator


def evaluate_empirical(
    evaluator: "Evaluator", formula: Expr, names: Mapping[str, Binding], units: tuple[Unit, ...], shown: Unit | None
) -> tuple[Value, Frame]:
    """Returns the value of a formula in these units, and the frame of its plain numbers. `shown` tells its kind."""
    frame = empirical.frame_of_numbers(formula, names, units)
    if shown is not None:
        refuse_scale_from_differences(formula, names, units, shown)
    for use, value in empirical.values_used(formula, names):
        if unit := empirical.unit_taken(value, units):
            evaluator.doubt(review.of_showing(value, convert(value, unit), unit, use), use.span)
    evaluator.evaluate(formula, frame)
    return empirical.result_of(formula, frame, shown), frame
