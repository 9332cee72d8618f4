"""Roots, sizes, logarithms, and the exponential and its kin, which go element by element."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.arithmetic import power, refuse_temperature
from calcbook.engine.domain import finite, refuse
from calcbook.engine.functions import gauges, sensitivity
from calcbook.engine.functions.builtin import Builtin, Doubts
from calcbook.engine.functions.forms import ByName, Fenced, Radical, SymPyFormula, SymPyFunction
from calcbook.engine.kinds import kind_of
from calcbook.engine.measuring import plain
from calcbook.engine.noise import without_residue, worst_noise
from calcbook.engine.values import Cells, Marks, Quantity
from calcbook.units.dimension import PLAIN


def keeping_noise(kernel: Callable[..., Quantity]) -> Callable[..., Quantity]:
    """Returns a kernel whose result is no surer than its arguments, where those have lost digits."""
    return lambda *values: replace(kernel(*values), noise=worst_noise(values))


def plain_number(name: str, value: Quantity) -> Cells:
    """Returns the magnitude of an argument, which the function `name` takes only without a unit."""
    if value.dimension != PLAIN:
        hint = f"drop the unit first, as in `{name}(h / 1 ft)`"
        raise CalcError(f"`{name}` takes a plain number, not {kind_of(value)}", hint)
    return value.magnitude


def _sqrt(value: Quantity) -> Quantity:
    if len(value.shape) == 2:
        raise CalcError("the root of a matrix has two readings", "take the root of a row or of `diag(K)`")
    return power(value, plain(0.5, Marks.UNITLESS))


def _abs(value: Quantity) -> Quantity:
    refuse_temperature(value, "take the size of")
    return value.holding(abs(value.magnitude))


def _exp(value: Quantity) -> Quantity:
    return plain(finite(np.exp(plain_number("exp", value))))


def _logarithm(name: str, function: Callable[[Cells], Cells], value: Quantity) -> Quantity:
    number = plain_number(name, value)
    refuse(number <= 0, "the logarithm of zero or a negative value is undefined")
    return plain(without_residue(finite(function(number)), 1e-3))


def _hyperbolic(name: str, function: Callable[[Cells], Cells], value: Quantity) -> Quantity:
    return plain(finite(function(plain_number(name, value))))


def _erf(value: Quantity) -> Quantity:
    number = plain_number("erf", value)
    return plain(np.vectorize(math.erf, otypes=[float])(number) if value.shape else math.erf(number))


FUNCTIONS = (
    Builtin(
        "sqrt(x)",
        "Square root, of the unit too",
        keeping_noise(_sqrt),
        elementwise_from=1,
        gauges=gauges.steep_at_zero,
        sensitivity=sensitivity.steady,
        sympy=SymPyFormula(lambda sympy, x: sympy.sqrt(x)),
        notation=Radical(),
        doubts=Doubts(takes_ratio=True),
    ),
    Builtin(
        "abs(x)",
        "Size without sign",
        keeping_noise(_abs),
        elementwise_from=1,
        gauges=gauges.breaks_at_zero,
        sensitivity=sensitivity.steady,
        sympy=SymPyFunction("Abs", "other"),
        notation=Fenced("||"),
        doubts=Doubts(drops_sign=True),
    ),
    Builtin(
        "exp(x)",
        "e to the power of a plain number",
        keeping_noise(_exp),
        elementwise_from=1,
        gauges=gauges.turns_near_zero,
        sensitivity=sensitivity.magnifies(lambda x, y: x),
        sympy=SymPyFunction("exp", "one to one"),
        doubts=Doubts(takes_ratio=True),
    ),
    Builtin(
        "ln(x)",
        "Natural logarithm",
        keeping_noise(partial(_logarithm, "ln", np.log)),
        elementwise_from=1,
        gauges=gauges.steep_at_zero,
        sensitivity=sensitivity.magnifies(lambda x, y: 1 / y),
        sympy=SymPyFunction("log", "one to one"),
        doubts=Doubts(takes_ratio=True),
    ),
    Builtin(
        "log10(x)",
        "Common logarithm",
        keeping_noise(partial(_logarithm, "log10", np.log10)),
        elementwise_from=1,
        gauges=gauges.steep_at_zero,
        sensitivity=sensitivity.magnifies(lambda x, y: 1 / np.log(x)),
        sympy=SymPyFormula(lambda sympy, x: sympy.log(x) / sympy.log(10)),
        notation=ByName("log", subscript="10"),
        doubts=Doubts(takes_ratio=True),
    ),
    Builtin(
        "sinh(x)",
        "Hyperbolic sine",
        keeping_noise(partial(_hyperbolic, "sinh", np.sinh)),
        elementwise_from=1,
        gauges=gauges.turns_near_zero,
        sensitivity=sensitivity.steady,
        sympy=SymPyFunction("sinh", "one to one"),
    ),
    Builtin(
        "cosh(x)",
        "Hyperbolic cosine",
        keeping_noise(partial(_hyperbolic, "cosh", np.cosh)),
        elementwise_from=1,
        gauges=gauges.turns_near_zero,
        sensitivity=sensitivity.steady,
        sympy=SymPyFunction("cosh", "other"),
    ),
    Builtin(
        "tanh(x)",
        "Hyperbolic tangent",
        keeping_noise(partial(_hyperbolic, "tanh", np.tanh)),
        elementwise_from=1,
        gauges=gauges.turns_near_zero,
        sensitivity=sensitivity.steady,
        sympy=SymPyFunction("tanh", "one to one"),
    ),
    Builtin(
        "erf(x)",
        "Error function; the normal distribution is `(1 + erf(z / sqrt(2))) / 2`",
        keeping_noise(_erf),
        elementwise_from=1,
        gauges=gauges.turns_near_zero,
        sensitivity=sensitivity.steady,
        sympy=SymPyFunction("erf", "one to one"),
    ),
)
