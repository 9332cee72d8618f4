"""What a plan knows of each value: the one that the witness had, and the registers that will hold the next."""

from collections.abc import Callable, Hashable, Mapping
from operator import itemgetter
from typing import Any, TypeAlias, TypeGuard, assert_never

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from calcbook.engine.fields import rows_of
from calcbook.engine.quick.tape import Kernel, Register, StrayedError, Tape, UnplannedError, skipped
from calcbook.engine.values import Binding, Cells, Fields, OwnFunction, Quantity, Truth, Value

_LONGEST_VECTOR = 20_000  # The time of a longer one is all in NumPy.


class Constant(Struct, frozen=True):
    """A value that is the same in every run."""

    witness: Value


class Number(Struct, frozen=True):
    """A single quantity or a vector, of the witness's kind. A `noise` of 0 stands for none."""

    witness: Quantity
    magnitude: Register
    noise: Register | None = None
    unsigned: Register | None = None


class Condition(Struct, frozen=True):
    """A truth value. Few need their utilisation, so `whole` lists the steps for that only when it is called.

    `pairs` are the sides of the comparisons in it, or None if those are not known.
    """

    witness: Truth
    holds: Register
    whole: Callable[[], Register]
    pairs: tuple[tuple[Number, Number], ...] | None


class RowAt(Struct, frozen=True):
    """A row of a constant table."""

    witness: Fields
    table: Fields
    place: Register


class Closure(Struct, frozen=True):
    """One of the calc's own functions, with those of its captured values that vary."""

    witness: OwnFunction
    captured: "Mapping[str, Tracked]"


class Opaque(Struct, frozen=True):
    """A value that is kept whole, for the checking evaluator. It has the witness's type, if nothing else."""

    witness: Value
    whole: Register


Tracked: TypeAlias = Constant | Number | Condition | RowAt | Closure | Opaque
Scope: TypeAlias = Mapping[str, Tracked]  # The names whose values vary.
Parts: TypeAlias = tuple[Cells, Cells, Cells]  # The magnitude, the noise and the unsigned value of a number.

_PART = [Kernel(itemgetter(place), itemgetter(place)) for place in range(3)]


def is_bare(value: Value) -> TypeGuard[Quantity]:
    """Whether a value is all told by its kind and its parts."""
    if not isinstance(value, Quantity) or value.taken_from is not None or value.counted is not None:
        return False
    return isinstance(value.magnitude, float) or fits_registers(value)


def fits_registers(value: Quantity) -> bool:
    shape = value.shape
    return not shape or (len(shape) == 1 and shape[0] <= _LONGEST_VECTOR and bool(np.isfinite(value.magnitude).all()))


def signature_of(value: Quantity) -> Hashable:
    """Returns all of a quantity on which the kind of a result could depend."""
    return (
        value.dimension,
        value.unit,
        value.operands,
        value.angle,
        value.turns,
        value.marks,
        value.cycles,
        value.fitted,
        value.is_converted,
        value.unsigned is None,
        value.shape,
    )


def input_kind(value: Value) -> Hashable:
    """Returns what a plan takes for granted of an input."""
    return (signature_of(value), value.noise is None) if is_bare(value) else type(value)


def parts_of(value: Quantity) -> Parts:
    magnitude = value.magnitude
    magnitude = float(magnitude) if isinstance(magnitude, float) else magnitude
    return magnitude, 0.0 if value.noise is None else value.noise, value.unsigned


def contents_of(value: Value) -> tuple[Any, ...]:
    """Returns what the registers of an input hold."""
    return parts_of(value) if is_bare(value) else (value,)


def new_input(tape: Tape, witness: Value) -> Tracked:
    """Returns the next input of a plan, whose registers take the `contents_of` a value."""
    if not is_bare(witness):
        return Opaque(witness, tape.input())
    magnitude, noise, unsigned = tape.input(), tape.input(), tape.input()
    return Number(
        witness, magnitude, None if witness.noise is None else noise, None if witness.unsigned is None else unsigned
    )


def from_parts(tape: Tape, witness: Quantity, parts: Register) -> Number:
    """Returns the number whose parts a register holds. It need not hold an unsigned value that the witness lacks."""
    unsigned = None if witness.unsigned is None else tape.compute(_PART[2], parts)
    return Number(witness, tape.compute(_PART[0], parts), tape.compute(_PART[1], parts), unsigned)


def parts_if_like(witness: Quantity) -> Callable[[Value], Parts]:
    """Returns a function that takes a value apart, and strays at one of another kind than the witness."""
    kind = signature_of(witness)

    def parts(value: Value) -> Parts:
        if not is_bare(value) or signature_of(value) != kind:
            raise StrayedError
        return parts_of(value)

    return parts


def as_number(tape: Tape, tracked: Tracked) -> Number:
    """Returns a value that must be in registers as a number, or leaves its use to the checking evaluator."""
    if isinstance(tracked, Number):
        return tracked
    value = tracked.witness
    if not isinstance(tracked, Constant) or not isinstance(value, Quantity) or not fits_registers(value):
        raise UnplannedError
    noise, unsigned = (None if part is None else tape.constant(part) for part in (value.noise, value.unsigned))
    return Number(value, tape.constant(value.magnitude), noise, unsigned)


def as_condition(tape: Tape, tracked: Tracked) -> Condition:
    if isinstance(tracked, Condition):
        return tracked
    truth = tracked.witness
    if not isinstance(truth, Truth) or len(truth.shape) > 1:
        raise UnplannedError
    if isinstance(tracked, Constant):
        holds = truth.holds if truth.shape else bool(truth.holds)
        return Condition(truth, tape.constant(holds), lambda: tape.constant(truth), None)
    assert isinstance(tracked, Opaque)
    if truth.shape:
        raise UnplannedError
    return Condition(truth, tape.compute(Kernel(_holds), tracked.whole), lambda: tracked.whole, None)


def _holds(truth: Value) -> bool:
    if not isinstance(truth, Truth) or truth.shape:
        raise StrayedError
    return bool(truth.holds)


def with_parts(witness: Quantity, magnitude: Cells, noise: Cells, unsigned: Cells) -> Quantity:
    """Returns a quantity of the witness's kind."""
    has_noise = noise if isinstance(noise, float) else noise is not None and noise.any()
    return replace(witness, magnitude=magnitude, noise=noise if has_noise else None, unsigned=unsigned)


def _with_captured(function: OwnFunction, names: tuple[str, ...], *values: Value) -> OwnFunction:
    return replace(function, captured={**function.captured, **dict(zip(names, map(Binding, values), strict=True))})


def registers_of(tape: Tape, number: Number) -> tuple[Register, Register, Register]:
    """Returns the registers of a number's parts, with None in those that it lacks."""
    noise, unsigned = (tape.constant(None) if each is None else each for each in (number.noise, number.unsigned))
    return number.magnitude, noise, unsigned


def whole(tape: Tape, tracked: Tracked) -> Register:
    """Returns a register with the value as the checking evaluator has it. In lanes, it has none."""
    match tracked:
        case Constant():
            return tape.constant(tracked.witness)
        case Number():
            return tape.compute(
                Kernel(with_parts, skipped), tape.constant(tracked.witness), *registers_of(tape, tracked)
            )
        case Condition():
            return tracked.whole()
        case RowAt():
            return tape.compute(Kernel(rows_of, skipped), tape.constant(tracked.table), tracked.place)
        case Closure():
            values = [whole(tape, each) for each in tracked.captured.values()]
            function, names = tape.constant(tracked.witness), tape.constant(tuple(tracked.captured))
            return tape.compute(Kernel(_with_captured, skipped), function, names, *values)
        case Opaque():
            return tracked.whole
        case _:
            assert_never(tracked)
