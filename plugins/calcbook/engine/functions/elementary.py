"""Roots, sizes, logarithms, and the exponential and its kin, which go element by element."""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.arithmetic import power, refuse_temperature
from calcbook.engine.domain import finite, refuse
from calcbook.engine.functions import gauges, sensitivity
from calcbook.engine.functions.builtin import ALL, Builtin, Doubts
from calcbook.engine.functions.forms import ByName, Fenced, Radical, SymPyFormula, SymPyFunction, WrittenOut
from calcbook.engine.kinds import kind_of
from calcbook.engine.measuring import plain
from calcbook.engine.noise import order, without_residue, worst_noise
from calcbook.engine.shapes import common_shape
from calcbook.engine.values import Cells, Marks, Quantity
from calcbook.engine.watch import Watch
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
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


def _refuse_matrix(value: Quantity) -> None:
    if len(value.shape) == 2:
        raise CalcError("the root of a matrix has two readings", "take the root of a row or of `diag(K)`")


def _sqrt(value: Quantity) -> Quantity:
    _refuse_matrix(value)
    return power(value, plain(0.5, Marks.UNITLESS))


def _cbrt(value: Quantity) -> Quantity:
    _refuse_matrix(value)
    kind = power(value.holding(1.0), plain(1 / 3, Marks.UNITLESS))
    return kind.holding(finite(np.cbrt(value.magnitude)))


def _real_cube_root(sympy: Any, x: Any) -> Any:
    """SymPy's own cube root of a negative value is complex."""
    return sympy.Piecewise((sympy.cbrt(x), x >= 0), (-sympy.cbrt(-x), True))


def _hypot(*sides: Quantity) -> Quantity:
    common_shape(*sides)
    for side in sides:
        _refuse_matrix(side)
        refuse_temperature(side, "square")
    kind = agree(sides, "add the squares of {} and {}")
    return kind.holding(finite(reduce(np.hypot, [side.magnitude for side in sides])), without=Marks.TYPED)


def _root_of_squares(*sides: Expr) -> Expr:
    squares = tuple(tree.Power(side, tree.Number("2")) for side in sides)
    return tree.Call("sqrt", (tree.Sum(squares, ("+",) * (len(squares) - 1)),), "builtin")


def _sign(value: Quantity) -> Quantity:
    refuse_temperature(value, "take the sign of")
    return plain(finite(np.sign(value.magnitude) + 0.0))  # Adding zero makes -0 into +0.


def _clamp(value: Quantity, least: Quantity, greatest: Quantity) -> Quantity:
    common_shape(value, least, greatest)
    kind = agree([value, least, greatest], "clamp {} with {}")
    hint = "it is written `clamp(x, least, greatest)`"
    refuse(order(least, greatest) > 0, "the lower limit of `clamp` is above its upper limit", hint)
    return kind.holding(finite(np.minimum(np.maximum(value.magnitude, least.magnitude), greatest.magnitude)))


def _between_limits(value: Expr, least: Expr, greatest: Expr) -> Expr:
    return tree.Call("min", (tree.Call("max", (value, least), "builtin"), greatest), "builtin")


def _clamp_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    value, least, greatest = arguments
    watch.gap(value, least)
    watch.gap(value, greatest)


def _abs(value: Quantity) -> Quantity:
    refuse_temperature(value, "take the size of")
    return value.holding(abs(value.magnitude))


def _exp(value: Quantity) -> Quantity:
    return plain(_bare_exp(plain_number("exp", value)))


def _bare_exp(number: Cells) -> Cells:
    return finite(np.exp(number))


def _logarithm(name: str, function: Callable[[Cells], Cells], value: Quantity) -> Quantity:
    number = plain_number(name, value)
    refuse(number <= 0, "the logarithm of zero or a negative value is undefined")
    return plain(without_residue(finite(function(number)), 1e-3))


def _hyperbolic(name: str, function: Callable[[Cells], Cells], value: Quantity) -> Quantity:
    return plain(finite(function(plain_number(name, value))))


def _erf(value: Quantity) -> Quantity:
    number = plain_number("erf", value)
    return plain(np.vectorize(math.erf, otypes=[float])(number) if value.shape else math.erf(number))


def _erfinv(value: Quantity) -> Quantity:
    from scipy import special

    number = plain_number("erfinv", value)
    is_outside = order(value.holding(abs(number), noise=value.noise), plain(1.0)) >= 0
    refuse(is_outside, "`erfinv` of ±1 or of a value beyond is undefined")
    return plain(finite(special.erfinv(number)))


FUNCTIONS = (
    Builtin(
        "sqrt(x)",
        "Square root, of the unit too",
        keeping_noise(_sqrt),
        elementwise_from=1,
        gauges=gauges.steep_at_zero,
        sensitivity=sensitivity.steady,
        bare=lambda number: math.pow(number, 0.5),
        sympy=SymPyFormula(lambda sympy, x: sympy.sqrt(x)),
        notation=Radical(),
        doubts=Doubts(takes_ratio=True),
    ),
    Builtin(
        "cbrt(x)",
        "Cube root, of the unit too; that of a negative value is negative",
        keeping_noise(_cbrt),
        elementwise_from=1,
        gauges=gauges.steep_at_zero,
        sensitivity=sensitivity.steady,
        sympy=SymPyFormula(_real_cube_root),
        notation=Radical("3"),
        doubts=Doubts(takes_ratio=True),
    ),
    Builtin(
        "hypot(a, b, ...)",
        "Root of the sum of the squares, and printed so",
        keeping_noise(_hypot),
        elementwise_from=2,
        gauges=gauges.steep_at_zero_result,
        sensitivity=sensitivity.steady,
        sympy=SymPyFormula(lambda sympy, *sides: sympy.sqrt(sum(side**2 for side in sides))),
        notation=WrittenOut(_root_of_squares),
        doubts=Doubts(compares=ALL),
    ),
    Builtin(
        "abs(x)",
        "Size without sign",
        keeping_noise(_abs),
        elementwise_from=1,
        gauges=gauges.breaks_at_zero,
        sensitivity=sensitivity.steady,
        bare=abs,
        sympy=SymPyFunction("Abs", "other"),
        notation=Fenced("||"),
        doubts=Doubts(drops_sign=True),
    ),
    Builtin(
        "sign(x)",
        "−1, 0 or 1",
        _sign,
        elementwise_from=1,
        gauges=gauges.breaks_at_zero,
        sensitivity=sensitivity.steady,
        sympy=SymPyFormula(lambda sympy, x: sympy.Piecewise((1, x > 0), (-1, x < 0), (0, True))),
        notation=ByName("sgn"),
    ),
    Builtin(
        "clamp(x, least, greatest)",
        "x, held between the two limits; printed with min and max",
        keeping_noise(_clamp),
        elementwise_from=3,
        gauges=_clamp_gauges,
        sensitivity=sensitivity.steady,
        sympy=SymPyFormula(lambda sympy, x, least, greatest: sympy.Min(sympy.Max(x, least), greatest)),
        notation=WrittenOut(_between_limits),
        doubts=Doubts(compares=3),
    ),
    Builtin(
        "exp(x)",
        "e to the power of a plain number",
        keeping_noise(_exp),
        elementwise_from=1,
        gauges=gauges.turns_near_zero,
        sensitivity=sensitivity.magnifies(lambda x, y: x),
        bare=_bare_exp,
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
    Builtin(
        "erfinv(x)",
        "Its inverse; the z below which a share p lies is `sqrt(2) * erfinv(2 * p - 1)`",
        keeping_noise(_erfinv),
        elementwise_from=1,
        gauges=gauges.steep_at_one,
        sensitivity=sensitivity.magnifies(lambda x, y: x * math.sqrt(math.pi) / 2 * np.exp(y * y) / y),
        sympy=SymPyFunction("erfinv", "one to one"),
        notation=ByName("erf", superscript="-1"),
    ),
)
