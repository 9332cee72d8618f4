"""The bare functions of a whole vector. Each works along the last axis, and so on lanes too."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from calcbook.engine.functions.builtin import Builtin, Gathering
from calcbook.engine.noise import without_residue
from calcbook.engine.quick.arithmetic import both, noise_of, summed_lanes
from calcbook.engine.quick.tape import Kernel, Tape, UnplannedError
from calcbook.engine.quick.tracked import Number, from_parts
from calcbook.engine.values import Cells, Quantity

Gatherer = Callable[[Cells, Cells], tuple[Cells, Cells]]  # From magnitudes and their noise, to one and its noise.


def in_turn(terms: Cells, axis: int) -> Cells:
    """Adds terms one after another, as a loop does. NumPy's own sum pairs them up, and so rounds otherwise."""
    return np.cumsum(terms, axis=axis)[..., -1]


def _added(add: Callable[..., Cells], terms: Cells, noise: Cells) -> tuple[Cells, Cells]:
    sizes, noises = abs(terms), np.broadcast_to(noise, np.broadcast_shapes(terms.shape, np.shape(noise)))
    error, worst = ((sizes * noises).max(axis=-1), noises.max(axis=-1)) if np.any(noise) else (0.0, 0.0)
    return summed_lanes(add(terms, axis=-1), sizes.max(axis=-1), error, worst)


def _extreme(find: Callable[..., Cells], terms: Cells, noise: Cells) -> tuple[Cells, Cells]:
    best = find(terms, axis=-1, keepdims=True)
    return best[..., 0], np.where(terms == best, noise, 0.0).max(axis=-1)


OF_VECTOR: dict[Gathering | None, Gatherer] = {
    "total": partial(_added, np.sum),
    "average": partial(_added, np.mean),
    "least": partial(_extreme, np.min),
    "greatest": partial(_extreme, np.max),
}
OF_TERMS = OF_VECTOR | {"total": partial(_added, in_turn)}


def _single(gatherer: Gatherer, terms: Cells, noise: Cells) -> tuple[float, float]:
    result, its_noise = gatherer(terms, noise)
    return float(result), float(its_noise)


_KERNELS = {name: Kernel(partial(_single, gatherer), gatherer) for name, gatherer in OF_VECTOR.items()}


def _evenly(first: Cells, last: Cells, count: float) -> Cells:
    largest = np.asarray(np.maximum(abs(first), abs(last)))[..., np.newaxis]
    return without_residue(np.linspace(first, last, round(count), axis=-1), largest)


def plan_whole(tape: Tape, builtin: Builtin, arguments: Sequence[Number], witness: Quantity) -> Number:
    """Returns the value of a function that takes a vector whole, or makes one."""
    first = arguments[0]
    if builtin.name == "len":
        return Number(witness, tape.constant(witness.magnitude))
    if builtin.name == "linspace" and tape.is_constant(arguments[2].magnitude):
        result = Number(witness, tape.compute(both(_evenly), *(each.magnitude for each in arguments)))
    elif builtin.gathers in _KERNELS and first.witness.shape and witness.unsigned is None:
        parts = tape.compute(_KERNELS[builtin.gathers], first.magnitude, noise_of(tape, first))
        result = from_parts(tape, witness, parts)
    else:
        raise UnplannedError
    tape.guard_finite(result.magnitude, witness.shape)
    return result
