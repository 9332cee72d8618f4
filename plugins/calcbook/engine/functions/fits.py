"""The functions that fit a polynomial to data, and that read values from it."""

from functools import partial

from calcbook.engine import polynomials
from calcbook.engine.functions import gauges, sensitivity
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.functions.forms import WrittenOut
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


def _as_function(curve: Expr, x: Expr) -> Expr:
    """Returns a value of a fit as `line(x)`. A fit's name is a word, and prints as that of a Python function does."""
    if isinstance(curve, tree.Name):
        return tree.Call(curve.name, (x,), "python")
    return tree.Call("polyval", (curve, x), "python")


POLYFIT = Builtin(
    "polyfit(xs, ys, degree)",
    "The [least-squares polynomial](analysis.md#fitting-a-curve), as a record of its coefficients",
    polynomials.fit,
    elementwise_from=None,
    gauges=gauges.smooth,
    sensitivity=sensitivity.steady,
    needs_units=True,
)
READINGS = (
    Builtin(
        "polyval(fit, x)",
        "Its value at x; it refuses to extrapolate",
        partial(polynomials.evaluate, may_extrapolate=False),
        elementwise_from=2,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,  # The working weighs the terms, which are no arguments.
        notation=WrittenOut(_as_function),
        numbers_only=False,
        needs_units=True,
    ),
    Builtin(
        "extrapolate(fit, x)",
        "The same, past the ends of the data too",
        partial(polynomials.evaluate, may_extrapolate=True),
        elementwise_from=2,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        numbers_only=False,
        needs_units=True,
    ),
)
FUNCTIONS = (POLYFIT, *READINGS)
