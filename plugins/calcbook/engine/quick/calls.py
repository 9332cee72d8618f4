"""Plans calls. The body of one of the calc's own functions is listed in place, and once for the same arguments."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from calcbook.engine.doubts import temperatures
from calcbook.engine.frame import Frame
from calcbook.engine.functions import callee_of
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.quick import arithmetic, gathering
from calcbook.engine.quick.tape import UnplannedError
from calcbook.engine.quick.tracked import Closure, Constant, Number, Opaque, Scope, Tracked, as_number
from calcbook.engine.values import Cells, Marks, OwnFunction, Quantity, Value
from calcbook.engine.watch import Watch
from calcbook.syntax import tree

if TYPE_CHECKING:
    from calcbook.engine.quick.planner import Planner

_IS_ZERO = arithmetic.both(lambda angle: angle == 0)
_ARE_ZERO = arithmetic.both(lambda angles: ~np.any(angles, axis=-1))


def plan_call(planner: "Planner", node: tree.Call, frame: Frame, scope: Scope, witness: Value) -> Tracked:
    callee = callee_of(node.name, frame.find(node.name))
    if isinstance(scope.get(node.name), Opaque):
        raise UnplannedError  # It could be any function.
    arguments = [planner.plan(argument, frame, scope) for argument in node.arguments]
    if isinstance(callee, OwnFunction):
        return _own(planner, callee, node, arguments, frame.inner[id(node)][0], scope.get(node.name), witness)
    if not isinstance(callee, Builtin) or not isinstance(witness, Quantity):
        raise UnplannedError
    if planner.is_watching and callee.gauged_by:
        raise UnplannedError
    result = _builtin(planner, callee, arguments, witness)
    note_gauges(planner, callee, arguments, result)
    return result


def _own(
    planner: "Planner",
    function: OwnFunction,
    call: tree.Call,
    arguments: Sequence[Tracked],
    inner: Frame,
    closure: Tracked | None,
    witness: Value,
) -> Tracked:
    if function.empirical or function.fixed:
        raise UnplannedError
    scope: dict[str, Tracked] = {}
    if isinstance(closure, Closure):
        scope = {**({} if function.name in function.captured else {function.name: closure}), **closure.captured}
    scope |= dict(zip(function.parameters, arguments, strict=True))
    with planner.within(call=call.span):
        varying = {name: each for name, each in scope.items() if not isinstance(each, Constant)}
        result = planner.plan(function.body, inner, varying)
    if function.unit is not None and not isinstance(result, Constant):
        value = as_number(planner.tape, result).witness
        if isinstance(witness, Quantity) and temperatures.may_be_misshown(value, witness, function.unit):
            raise UnplannedError
    return result


def _builtin(planner: "Planner", builtin: Builtin, arguments: Sequence[Tracked], witness: Quantity) -> Number:
    tape = planner.tape
    if not builtin.is_elementwise(len(arguments)):
        return gathering.plan_whole(tape, builtin, [as_number(tape, each) for each in arguments], witness)
    if builtin.is_extreme:
        rivals = [as_number(tape, each) for each in arguments]
        return arithmetic.extreme(tape, rivals, witness, is_greatest=builtin.gathers == "greatest")
    is_paired = builtin.doubts.rows == "paired"
    given = [_argument(planner, each, is_paired=is_paired) for each in arguments]
    numbers = [each for each in given if isinstance(each, Number)]
    if not numbers or builtin.kernel is None or witness.unsigned is not None:
        raise UnplannedError
    is_thermal = any(each.witness.marks & (Marks.KELVIN | Marks.TEMPERATURE) for each in numbers)
    if (witness.shape and not is_paired) or (is_thermal and builtin.doubts.rows == "two-way"):
        raise UnplannedError  # The axes of a table may meet kelvins, which is doubted by size.
    first = numbers[0]
    if builtin.doubts.takes_angle and first.witness.marks & (Marks.TYPED | Marks.UNITLESS):
        is_zero = tape.compute(_ARE_ZERO if witness.shape else _IS_ZERO, first.magnitude)
        tape.guard(is_zero, not np.any(first.witness.magnitude))  # Only 0 is the same in degrees and in radians.
    if builtin.bare is None or witness.shape:
        return arithmetic.by_checking_kernel(tape, builtin.kernel, given, witness)
    return arithmetic.by_bare_kernel(tape, builtin.bare, builtin.kernel, first, witness)


def _argument(planner: "Planner", argument: Tracked, *, is_paired: bool) -> Number | Value:
    """Returns an argument as a number that goes element by element, or as a constant that is taken whole."""
    value = argument.witness
    if isinstance(argument, Constant) and not (is_paired and isinstance(value, Quantity) and value.shape):
        return value
    if value.shape and not is_paired:
        raise UnplannedError
    return as_number(planner.tape, argument)


def note_gauges(planner: "Planner", builtin: Builtin, arguments: Sequence[Tracked], result: Number) -> None:
    """Lists the step that notes where a call of a built-in function breaks."""
    if not planner.is_watching:
        return
    rule, tape = builtin.gauges, planner.tape
    numbers = [
        tape.constant(each.witness.magnitude) if isinstance(each, Constant) else as_number(tape, each).magnitude
        for each in arguments
        if isinstance(each.witness, Quantity)
    ]

    def note(watch: Watch, outcome: Cells, *given: Cells) -> None:
        rule(watch, given, outcome)

    planner.note(note, result.magnitude, *numbers)
