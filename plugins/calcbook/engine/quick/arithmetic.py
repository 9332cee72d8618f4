"""Lists the steps of bare arithmetic, which follow a number's noise and unsigned value as the checking one does."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import repeat

import numpy as np
from msgspec.structs import replace

from calcbook.engine import arithmetic, noise, ratios
from calcbook.engine.domain import only_for
from calcbook.engine.kinds import as_quantity
from calcbook.engine.quick.tape import CONTEXT, Kernel, Register, Tape
from calcbook.engine.quick.tracked import Number, Parts, from_parts, parts_of, with_parts
from calcbook.engine.values import Cells, Marks, Quantity, Value


def both(function: Callable[..., Cells]) -> Kernel:
    """Returns the kernel of a function that takes floats and arrays alike."""
    return Kernel(function, function)


ADD, SUBTRACT, NEGATE = both(operator.add), both(operator.sub), both(operator.neg)
MULTIPLY, DIVIDE, SIZE = both(operator.mul), both(operator.truediv), both(abs)
AND, OR = both(operator.and_), both(operator.or_)
NOT = Kernel(operator.not_, np.logical_not)
GREATER, LESSER = Kernel(max, np.maximum), Kernel(min, np.minimum)
ANY = both(lambda truths: np.any(truths, axis=-1))
_ORDER = Kernel(noise.order_single, noise.order_each)
_WIDEN = Kernel(lambda number: number, lambda numbers: np.asarray(numbers)[..., np.newaxis])
_WHERE_EQUAL = Kernel(
    lambda one, other, kept: kept if one == other else 0.0, lambda one, other, kept: np.where(one == other, kept, 0.0)
)
_IS_NEGATIVE_RATIO = both(lambda demand, capacity: (demand < 0) & (capacity > 0))


def summed_lanes(total: Cells, largest: Cells, error: Cells, worst: Cells) -> tuple[Cells, Cells]:
    """Returns the single sum in each lane without its residue, and its noise."""
    total, noises = noise.summed_each(np.asarray(total), largest, error, worst)
    return total, np.where(noises < noise.NEGLIGIBLE, 0.0, noises)


def _summed_vectors(total: Cells, largest: Cells, error: Cells, noises: Cells) -> tuple[Cells, Cells]:
    total, noises = noise.summed_each(total, largest, error, np.max(np.atleast_1d(noises), axis=-1, keepdims=True))
    return total, np.where(noises.max(axis=-1, keepdims=True) < noise.NEGLIGIBLE, 0.0, noises)


_SUMMED, _SUMMED_VECTORS = Kernel(noise.summed_single, summed_lanes), both(_summed_vectors)


def widened(tape: Tape, register: Register, own: tuple[int, ...], shape: tuple[int, ...]) -> Register:
    """Returns a register that pairs with values of this shape: a single value stands for every element."""
    return tape.compute(_WIDEN, register) if shape and not own else register


def spread(tape: Tape, number: Number, shape: tuple[int, ...]) -> Number:
    """Returns a number whose parts pair with values of this shape."""
    if not shape or number.witness.shape:
        return number
    parts = (None if part is None else tape.compute(_WIDEN, part) for part in (number.noise, number.unsigned))
    return Number(number.witness, tape.compute(_WIDEN, number.magnitude), *parts)


def chained(tape: Tape, kernel: Kernel, registers: Sequence[Register]) -> Register:
    return reduce(lambda left, right: tape.compute(kernel, left, right), registers)


def worst_noise(tape: Tape, numbers: Sequence[Number], shape: tuple[int, ...]) -> Register | None:
    noises = list(dict.fromkeys(number.noise for number in numbers if number.noise is not None))
    return chained(tape, GREATER.on(shape), noises) if noises else None


def noise_of(tape: Tape, number: Number) -> Register:
    return tape.constant(0.0) if number.noise is None else number.noise


def unsigned_of(tape: Tape, number: Number) -> Register:
    return tape.compute(SIZE, number.magnitude) if number.unsigned is None else number.unsigned


def add(tape: Tape, terms: Sequence[Number], operators: Sequence[str], witness: Quantity) -> Number:
    shape = witness.shape
    terms = [spread(tape, term, shape) for term in terms]
    total = terms[0].magnitude
    for sign, term in zip(operators, terms[1:], strict=True):
        total = tape.compute(ADD if sign == "+" else SUBTRACT, total, term.magnitude)
    tape.guard_finite(total, shape)
    sizes = [tape.compute(SIZE, term.magnitude) for term in terms]
    errors = [tape.compute(MULTIPLY, size, term.noise) for size, term in zip(sizes, terms, strict=True) if term.noise]
    largest, zero = chained(tape, GREATER.on(shape), sizes), tape.constant(0.0)
    error, worst = chained(tape, GREATER.on(shape), errors or [zero]), worst_noise(tape, terms, shape) or zero
    parts = tape.compute(_SUMMED_VECTORS if shape else _SUMMED, total, largest, error, worst)
    result = from_parts(tape, replace(witness, unsigned=None), parts)
    if any(term.witness.marks & Marks.TEMPERATURE for term in terms) and not witness.marks & Marks.TEMPERATURE:
        result = replace(
            result, magnitude=tape.compute(both(arithmetic.without_scale_noise), result.magnitude, largest)
        )
    unsigned = None if witness.unsigned is None else chained(tape, ADD, [unsigned_of(tape, term) for term in terms])
    return replace(result, witness=witness, unsigned=unsigned)


def multiply(tape: Tape, left: Number, sign: str, right: Number) -> Number:
    """Returns `left * right` or `left / right`, which may have overflowed."""
    is_division = sign == "/"
    witness = (arithmetic.divide if is_division else arithmetic.multiply)(left.witness, right.witness)
    left, right = spread(tape, left, witness.shape), spread(tape, right, witness.shape)
    magnitude = tape.compute(DIVIDE if is_division else MULTIPLY, left.magnitude, right.magnitude)
    unsigned = None
    if is_division and ratios.is_of_actions(left.witness, right.witness):
        is_negative = tape.compute(_IS_NEGATIVE_RATIO, left.magnitude, right.magnitude)
        tape.guard(tape.compute(ANY, is_negative) if witness.shape else is_negative, witness.unsigned is not None)
        unsigned = None if witness.unsigned is None else tape.compute(SIZE, magnitude)
    elif witness.unsigned is not None:
        other = tape.compute(SIZE, right.magnitude) if is_division else unsigned_of(tape, right)
        unsigned = tape.compute(DIVIDE if is_division else MULTIPLY, unsigned_of(tape, left), other)
    return Number(witness, magnitude, worst_noise(tape, (left, right), witness.shape), unsigned)


def power(tape: Tape, base: Number, exponent: Number, witness: Quantity) -> Number:
    """Returns a power whose exponent is one constant."""
    by = tape.constant(arithmetic.exponent_taken(exponent.witness.magnitude))
    magnitude = tape.compute(Kernel(math.pow, np.power).on(witness.shape), base.magnitude, by)
    tape.guard_finite(magnitude, witness.shape, is_single_sure=True)
    return Number(witness, magnitude, worst_noise(tape, (base, exponent), witness.shape))


def order(tape: Tape, one: Number, other: Number, shape: tuple[int, ...]) -> Register:
    one, other = spread(tape, one, shape), spread(tape, other, shape)
    return tape.compute(_ORDER.on(shape), one.magnitude, other.magnitude, noise_of(tape, one), noise_of(tape, other))


def extreme(tape: Tape, rivals: Sequence[Number], witness: Quantity, *, is_greatest: bool) -> Number:
    """Returns the greatest or the least of several values, element by element. It has the noise of the winner."""
    shape = witness.shape
    rivals, kernel = [spread(tape, rival, shape) for rival in rivals], (GREATER if is_greatest else LESSER).on(shape)
    best = chained(tape, kernel, [rival.magnitude for rival in rivals])
    noises = [tape.compute(_WHERE_EQUAL.on(shape), each.magnitude, best, each.noise) for each in rivals if each.noise]
    unsigned = None if witness.unsigned is None else chained(tape, kernel, [unsigned_of(tape, each) for each in rivals])
    return Number(witness, best, chained(tape, GREATER.on(shape), noises) if noises else None, unsigned)


def by_checking_kernel(
    tape: Tape, kernel: Callable[..., Value], arguments: Sequence[Number | Value], witness: Quantity
) -> Number:
    """Returns what a kernel of the checking evaluator makes of numbers that go by element, and of constants."""
    numbers = [spread(tape, each, witness.shape) for each in arguments if isinstance(each, Number)]
    call = _on_parts(kernel, arguments)
    step = Kernel(lambda watch, *parts: call(parts), partial(_in_lanes, call, witness.shape))
    operands = [part for each in numbers for part in (each.magnitude, each.noise or tape.constant(None))]
    meaning = kernel, *(None if isinstance(each, Number) else each for each in arguments)
    return from_parts(tape, witness, tape.compute(step, CONTEXT, *operands, meaning=meaning))


def by_bare_kernel(
    tape: Tape, bare: Callable[[float], float], kernel: Callable[..., Value], number: Number, witness: Quantity
) -> Number:
    """Returns a function of one single number, which keeps its noise. Lanes go through the whole `kernel`."""
    call = _on_parts(kernel, [number])
    step = Kernel(lambda watch, argument: bare(argument), lambda mask, lanes: _in_lanes(call, (), mask, lanes, None)[0])
    return Number(witness, tape.compute(step, CONTEXT, number.magnitude, meaning=bare), number.noise)


def _on_parts(kernel: Callable[..., Value], arguments: Sequence[Number | Value]) -> Callable[[Sequence[Cells]], Parts]:
    """Returns a kernel as a function of the magnitude and the noise of each number among its arguments."""
    kinds = [each.witness.holding(0.0) for each in arguments if isinstance(each, Number)]
    constants = [None if isinstance(each, Number) else each for each in arguments]

    def call(parts: Sequence[Cells]) -> Parts:
        numbers = map(with_parts, kinds, parts[::2], parts[1::2], repeat(None))
        return parts_of(as_quantity(kernel(*(next(numbers) if each is None else each for each in constants))))

    return call


def _in_lanes(
    call: Callable[[Sequence[Cells]], Parts], shape: tuple[int, ...], mask: Cells, *parts: Cells
) -> tuple[Cells, Cells]:
    """Makes a call with all the lanes as one long vector, in which those that have strayed do not count."""
    full = mask.shape + shape
    with only_for(np.repeat(mask, math.prod(shape))):
        magnitude, noises, _ = call([None if part is None else np.broadcast_to(part, full).ravel() for part in parts])
    return magnitude.reshape(full), np.reshape(noises, full) if np.ndim(noises) else noises
