"""Functions that go element by element."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.arithmetic import power, refuse_temperature
from calcbook.engine.conversion import describe, settle
from calcbook.engine.domain import finite, refuse
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.noise import without_residue, worst_noise
from calcbook.engine.values import Cells, Marks, Quantity, common_shape, kind_of, plain
from calcbook.units.digits import NOISE
from calcbook.units.dimension import PLAIN
from calcbook.units.unit import NO_UNIT, named

TRIGONOMETRIC = ("sin", "cos", "tan")


def _number(name: str, value: Quantity) -> Cells:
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
    return plain(finite(np.exp(_number("exp", value))))


def _logarithm(name: str, function: Callable[[Cells], Cells], value: Quantity) -> Quantity:
    number = _number(name, value)
    refuse(number <= 0, "the logarithm of zero or a negative value is undefined")
    return plain(without_residue(finite(function(number)), 1e-3))


def _radians(name: str, value: Quantity) -> Cells:
    if value.dimension != PLAIN:
        raise CalcError(f"`{name}` takes an angle, not {kind_of(value)}")
    if value.marks & Marks.TYPED and np.any(value.magnitude):
        number = "30" if value.shape else describe(value)
        raise CalcError(f"`{name}` of a plain number has two readings", f"write `{number} deg` or `{number} rad`")
    return value.magnitude


def _wave(name: str, function: Callable[[Cells], Cells], value: Quantity) -> Quantity:
    angle = _radians(name, value)
    return plain(without_residue(finite(function(angle)), np.minimum(abs(angle), 1e3)))


def _tan(value: Quantity) -> Quantity:
    cosine = _wave("tan", np.cos, value).magnitude
    refuse(cosine == 0, "the tangent of a right angle is a division by zero")
    return plain(finite(_wave("tan", np.sin, value).magnitude / cosine))


def _hyperbolic(name: str, function: Callable[[Cells], Cells], value: Quantity) -> Quantity:
    return plain(finite(function(_number(name, value))))


def _erf(value: Quantity) -> Quantity:
    number = _number("erf", value)
    return plain(np.vectorize(math.erf, otypes=[float])(number) if value.shape else math.erf(number))


def _angle(radians: Cells) -> Quantity:
    return Quantity(finite(radians), PLAIN, named("deg"), (named("deg"),), angle=1)


def _arc(name: str, function: Callable[[Cells], Cells], value: Quantity) -> Quantity:
    number = _number(name, value)
    refuse(abs(number) > 1 + NOISE, f"`{name}` of a value beyond ±1 is complex")
    return _angle(function(np.where(abs(abs(number) - 1) < 1e-15, np.sign(number), np.clip(number, -1, 1))))


def _atan2(rise: Quantity, run: Quantity) -> Quantity:
    common_shape(rise, run)
    refuse_temperature(agree([rise, run], "take the angle of {} over {}"))
    refuse((rise.magnitude == 0) & (run.magnitude == 0), "`atan2` of zero over zero is undefined")
    return _angle(np.arctan2(rise.magnitude + 0.0, run.magnitude))  # Adding zero makes -0 into +0.


def _half_away(count: Cells) -> Cells:
    return np.sign(count) * np.floor(abs(count) + 0.5)


def _usual_step(value: Quantity) -> str:
    unit = settle(value).unit or NO_UNIT
    if unit.dimension == named("in").dimension:
        return "1/8 in" if unit.system == "us" else "5 mm"
    return f"1 [{unit}]" if str(unit).startswith("1") else f"1 {unit}"


def _stepped(name: str, function: Callable[[Cells], Cells], value: Quantity, step: Quantity | None = None) -> Quantity:
    refuse_temperature(value, "round")
    if step is None:
        if value.dimension != PLAIN or value.angle or value.unit not in (None, NO_UNIT):
            hint = f"write one such as `{name}(x, {_usual_step(value)})`"
            raise CalcError(f"`{name}` of {kind_of(value)} needs a step", hint)
        step = plain(1.0)
    common_shape(value, step)
    refuse_temperature(step, "step by")
    refuse(step.magnitude <= 0, "a step must be greater than zero")
    kind = agree([value, step], "round {} to a step that is {}")
    count = finite(value.magnitude / step.magnitude)
    halves = np.rint(2 * count) / 2
    noise = worst_noise((value, step))
    slack = NOISE if noise is None else NOISE + noise
    count = np.where(abs(count - halves) <= slack * abs(count), halves, count)
    shown = step.unit if step.unit not in (None, NO_UNIT) else kind.unit
    return replace(kind, unit=shown).holding(finite(function(count) * step.magnitude), without=Marks.TYPED | Marks.PI)


def _smooth(function: Callable[..., Quantity], *values: Quantity) -> Quantity:
    """Applies a function whose result is no surer than its arguments."""
    return replace(function(*values), noise=worst_noise(values))


_SMOOTH = tuple(
    Builtin(usage, summary, partial(_smooth, apply), paired_from=1)
    for usage, summary, apply in (
        ("sqrt(x)", "Square root, of the unit too", _sqrt),
        ("abs(x)", "Size without sign", _abs),
        ("exp(x)", "e to the power of a plain number", _exp),
        ("ln(x)", "Natural logarithm", partial(_logarithm, "ln", np.log)),
        ("log10(x)", "Common logarithm", partial(_logarithm, "log10", np.log10)),
        ("sin(angle)", "Sine", partial(_wave, "sin", np.sin)),
        ("cos(angle)", "Cosine", partial(_wave, "cos", np.cos)),
        ("tan(angle)", "Tangent", _tan),
        ("sinh(x)", "Hyperbolic sine", partial(_hyperbolic, "sinh", np.sinh)),
        ("cosh(x)", "Hyperbolic cosine", partial(_hyperbolic, "cosh", np.cosh)),
        ("tanh(x)", "Hyperbolic tangent", partial(_hyperbolic, "tanh", np.tanh)),
        ("erf(x)", "Error function; the normal distribution is `(1 + erf(z / sqrt(2))) / 2`", _erf),
        ("asin(x)", "Inverse sine, shown in degrees", partial(_arc, "asin", np.arcsin)),
        ("acos(x)", "Inverse cosine, shown in degrees", partial(_arc, "acos", np.arccos)),
        ("atan(x)", "Inverse tangent, shown in degrees", lambda x: _angle(np.arctan(_number("atan", x)))),
        ("atan2(y, x)", "Angle of the point (x, y), from −180° to 180°; note that y comes first", _atan2),
    )
)
_STEPPED = tuple(
    Builtin(usage, summary, apply, paired_from=1)
    for usage, summary, apply in (
        ("floor(x, [step])", "Down to a multiple of the step", partial(_stepped, "floor", np.floor)),
        ("ceil(x, [step])", "Up to a multiple of the step", partial(_stepped, "ceil", np.ceil)),
        (
            "round(x, [step])",
            "To the nearest multiple; halves go away from zero",
            partial(_stepped, "round", _half_away),
        ),
    )
)
FUNCTIONS = (*_SMOOTH, *_STEPPED)
