"""Rounding to a multiple of a step, and the remainder, which go element by element."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.arithmetic import refuse_temperature
from calcbook.engine.conversion import settle
from calcbook.engine.domain import finite, refuse
from calcbook.engine.functions import sensitivity
from calcbook.engine.functions.builtin import Builtin, Doubts
from calcbook.engine.functions.forms import Fenced
from calcbook.engine.kinds import kind_of
from calcbook.engine.measuring import plain
from calcbook.engine.noise import error_of, peak, summed, worst_noise
from calcbook.engine.shapes import common_shape
from calcbook.engine.values import Cells, Marks, Quantity
from calcbook.engine.watch import Watch
from calcbook.units.digits import NOISE
from calcbook.units.dimension import PLAIN
from calcbook.units.unit import NO_UNIT, named

_LARGEST_EXACT = 2.0**53  # Up to here a float holds every whole number.
_VAGUEST_REMAINDER = 1e-3  # As a share of the divisor.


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


def _is_exact(number: Cells) -> Cells:
    return (number == np.rint(number)) & (abs(number) < _LARGEST_EXACT)


def _mod(value: Quantity, divisor: Quantity) -> Quantity:
    """Returns the remainder. One that only float noise keeps from being 0, or the whole divisor, is 0."""
    common_shape(value, divisor)
    refuse_temperature(value, "divide")
    refuse_temperature(divisor, "divide by")
    kind = agree([value, divisor], "take the remainder of {} over {}")
    refuse(divisor.magnitude == 0, "division by zero")
    count, noise = finite(value.magnitude / divisor.magnitude), worst_noise((value, divisor))
    is_exact = _is_exact(value.magnitude) & _is_exact(divisor.magnitude)
    slack = np.where(is_exact, 0.0, abs(count) * (NOISE if noise is None else NOISE + noise))
    refuse(slack > _VAGUEST_REMAINDER, "this value holds its divisor so many times that the remainder is lost")
    remainder = np.mod(value.magnitude, divisor.magnitude)
    remainder = np.where((abs(count - np.rint(count)) < slack) | (remainder == divisor.magnitude), 0.0, remainder)
    error = error_of(value) + abs(count) * error_of(divisor)
    remainder, noise = summed(finite(remainder + 0.0), abs(value.magnitude) * ~is_exact, error, peak(noise))
    return kind.holding(remainder, without=Marks.TYPED, noise=noise)


def _mod_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    value, divisor = arguments
    _step_gauges(0.0, watch, [value / divisor], (value - result) / divisor)
    watch.pole(divisor)


def _digits_of_remainder(arguments: Sequence[Cells], result: Cells) -> int:
    return max(sensitivity.digits_cancelled(arguments[:1], result), _digits_to_next_jump(0.0, arguments, result))


def _step_gauges(lowest: float, watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes the jumps to either side. The one below is `lowest` steps from the result."""
    step = arguments[1] if len(arguments) > 1 else 1.0
    count = np.rint(result / step) + 0.0  # Adding zero makes -0 into +0.
    watch.choose(count)
    watch.gap(arguments[0] / step, count + lowest)
    watch.gap(arguments[0] / step, count + lowest + 1)


def _digits_to_next_jump(offset: float, arguments: Sequence[Cells], result: Cells) -> int:
    """Returns the digits that show which way a value goes. The jumps are `offset` steps from the multiples."""
    count = arguments[0] / (arguments[1] if len(arguments) > 1 else 1) + offset
    return sensitivity.digits_to_tell_apart(count, np.rint(count))


FUNCTIONS = (
    Builtin(
        "floor(x, [step])",
        "Down to a multiple of the step",
        partial(_stepped, "floor", np.floor),
        elementwise_from=1,
        gauges=partial(_step_gauges, 0.0),
        sensitivity=partial(_digits_to_next_jump, 0.0),
        notation=Fenced("⌊⌋"),
        doubts=Doubts(compares=2),
    ),
    Builtin(
        "ceil(x, [step])",
        "Up to a multiple of the step",
        partial(_stepped, "ceil", np.ceil),
        elementwise_from=1,
        gauges=partial(_step_gauges, -1.0),
        sensitivity=partial(_digits_to_next_jump, 0.0),
        notation=Fenced("⌈⌉"),
        doubts=Doubts(compares=2),
    ),
    Builtin(
        "round(x, [step])",
        "To the nearest multiple; halves go away from zero",
        partial(_stepped, "round", _half_away),
        elementwise_from=1,
        gauges=partial(_step_gauges, -0.5),
        sensitivity=partial(_digits_to_next_jump, 0.5),
        doubts=Doubts(compares=2, takes_step=True),
    ),
    Builtin(
        "mod(x, divisor)",
        "Remainder, with the sign of the divisor",
        _mod,
        elementwise_from=2,
        gauges=_mod_gauges,
        sensitivity=_digits_of_remainder,
        doubts=Doubts(compares=2),
    ),
)
