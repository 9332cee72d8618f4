"""The trigonometric functions and their inverses, which go element by element."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.arithmetic import refuse_temperature
from calcbook.engine.conversion import describe
from calcbook.engine.domain import finite, refuse
from calcbook.engine.functions import gauges, sensitivity
from calcbook.engine.functions.builtin import Builtin, Doubts
from calcbook.engine.functions.elementary import keeping_noise, plain_number
from calcbook.engine.functions.forms import SymPyFunction
from calcbook.engine.kinds import kind_of
from calcbook.engine.measuring import plain
from calcbook.engine.noise import without_residue
from calcbook.engine.shapes import common_shape
from calcbook.engine.values import Cells, Marks, Quantity
from calcbook.engine.watch import Watch
from calcbook.units.digits import NOISE
from calcbook.units.dimension import PLAIN
from calcbook.units.unit import named


def _radians(name: str, value: Quantity) -> Cells:
    if value.dimension != PLAIN:
        raise CalcError(f"`{name}` takes an angle, not {kind_of(value)}")
    if value.marks & Marks.TYPED and np.any(value.magnitude):
        number = "30" if value.shape else describe(value)
        raise CalcError(f"`{name}` of a plain number has two readings", f"write `{number} deg` or `{number} rad`")
    return value.magnitude


def _wave(name: str, function: Callable[[Cells], Cells], value: Quantity) -> Quantity:
    return plain(_bare_wave(function, _radians(name, value)))


def _bare_wave(function: Callable[[Cells], Cells], angle: Cells) -> Cells:
    least = min if isinstance(angle, float) else np.minimum
    return without_residue(finite(function(angle)), least(abs(angle), 1e3))


def _tan(value: Quantity) -> Quantity:
    cosine = _wave("tan", np.cos, value).magnitude
    refuse(cosine == 0, "the tangent of a right angle is a division by zero")
    return plain(finite(_wave("tan", np.sin, value).magnitude / cosine))


def _cot(value: Quantity) -> Quantity:
    sine = _wave("cot", np.sin, value).magnitude
    refuse(sine == 0, "the cotangent of 0° or 180° is a division by zero")
    return plain(finite(_wave("cot", np.cos, value).magnitude / sine))


def _angle(radians: Cells) -> Quantity:
    return Quantity(finite(radians), PLAIN, named("deg"), (named("deg"),), angle=1)


def _arc(name: str, function: Callable[[Cells], Cells], value: Quantity) -> Quantity:
    number = plain_number(name, value)
    refuse(abs(number) > 1 + NOISE, f"`{name}` of a value beyond ±1 is complex")
    return _angle(function(np.where(abs(abs(number) - 1) < 1e-15, np.sign(number), np.clip(number, -1, 1))))


def _atan2(rise: Quantity, run: Quantity) -> Quantity:
    common_shape(rise, run)
    refuse_temperature(agree([rise, run], "take the angle of {} over {}"))
    refuse((rise.magnitude == 0) & (run.magnitude == 0), "`atan2` of zero over zero is undefined")
    return _angle(np.arctan2(rise.magnitude + 0.0, run.magnitude))  # Adding zero makes -0 into +0.


def _wave_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    watch.phase(arguments[0])


def _tan_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    angle = arguments[0]
    watch.pole(without_residue(np.cos(angle), np.minimum(abs(angle), 1e3)))


def _cot_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    angle = arguments[0]
    watch.pole(without_residue(np.sin(angle), np.minimum(abs(angle), 1e3)))


def _atan2_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    rise, run = arguments
    watch.fork(rise)
    watch.pole(np.hypot(rise, run))


FUNCTIONS = (
    Builtin(
        "sin(angle)",
        "Sine",
        keeping_noise(partial(_wave, "sin", np.sin)),
        elementwise_from=1,
        gauges=_wave_gauges,
        sensitivity=sensitivity.magnifies(lambda x, y: x * np.cos(x) / y),
        bare=partial(_bare_wave, np.sin),
        sympy=SymPyFunction("sin", "periodic"),
        doubts=Doubts(takes_angle=True),
    ),
    Builtin(
        "cos(angle)",
        "Cosine",
        keeping_noise(partial(_wave, "cos", np.cos)),
        elementwise_from=1,
        gauges=_wave_gauges,
        sensitivity=sensitivity.magnifies(lambda x, y: x * np.sin(x) / y),
        bare=partial(_bare_wave, np.cos),
        sympy=SymPyFunction("cos", "periodic"),
        doubts=Doubts(takes_angle=True),
    ),
    Builtin(
        "tan(angle)",
        "Tangent",
        keeping_noise(_tan),
        elementwise_from=1,
        gauges=_tan_gauges,
        sensitivity=sensitivity.magnifies(lambda x, y: x * (y + 1 / y)),
        sympy=SymPyFunction("tan", "periodic"),
        doubts=Doubts(takes_angle=True),
    ),
    Builtin(
        "cot(angle)",
        "Cotangent",
        keeping_noise(_cot),
        elementwise_from=1,
        gauges=_cot_gauges,
        sensitivity=sensitivity.magnifies(lambda x, y: x * (y + 1 / y)),
        sympy=SymPyFunction("cot", "periodic"),
        doubts=Doubts(takes_angle=True),
    ),
    Builtin(
        "asin(x)",
        "Inverse sine, shown in degrees",
        keeping_noise(partial(_arc, "asin", np.arcsin)),
        elementwise_from=1,
        gauges=gauges.steep_at_one,
        sensitivity=sensitivity.magnifies(lambda x, y: x / (y * np.cos(y))),
        sympy=SymPyFunction("asin", "one to one"),
    ),
    Builtin(
        "acos(x)",
        "Inverse cosine, shown in degrees",
        keeping_noise(partial(_arc, "acos", np.arccos)),
        elementwise_from=1,
        gauges=gauges.steep_at_one,
        sensitivity=sensitivity.magnifies(lambda x, y: x / (y * np.sin(y))),
        sympy=SymPyFunction("acos", "one to one"),
    ),
    Builtin(
        "atan(x)",
        "Inverse tangent, shown in degrees",
        keeping_noise(lambda x: _angle(np.arctan(plain_number("atan", x)))),
        elementwise_from=1,
        gauges=gauges.turns_near_zero,
        sensitivity=sensitivity.steady,
        sympy=SymPyFunction("atan", "one to one"),
    ),
    Builtin(
        "atan2(y, x)",
        "Angle of the point (x, y), from −180° to 180°; note that y comes first",
        keeping_noise(_atan2),
        elementwise_from=1,
        gauges=_atan2_gauges,
        sensitivity=sensitivity.steady,
        sympy=SymPyFunction("atan2", "other"),
        doubts=Doubts(compares=2),
    ),
)
