"""Plans lists, and the taking of an element, a row or a cell."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from calcbook.engine.frame import Frame
from calcbook.engine.quick import arithmetic
from calcbook.engine.quick.tape import CONTEXT, Kernel, Register, StrayedError, Tape, UnplannedError
from calcbook.engine.quick.tracked import Constant, Number, Opaque, RowAt, Scope, Tracked, as_number
from calcbook.engine.shapes import pick
from calcbook.engine.values import Cells, Fields, Member, Quantity, Value
from calcbook.engine.vectors import WHOLE
from calcbook.syntax import tree
from calcbook.units.unit import NO_UNIT

if TYPE_CHECKING:
    from calcbook.engine.quick.planner import Planner


def _place(watch: object, index: float, length: int) -> int:
    nearest = round(index)
    if abs(index - nearest) > WHOLE or not 1 <= nearest <= length:
        raise StrayedError
    return nearest - 1


def _places(mask: Cells, index: Cells, length: int) -> Cells:
    nearest = np.rint(index)
    is_sound = (abs(index - nearest) <= WHOLE) & (nearest >= 1) & (nearest <= length)
    mask &= is_sound
    return np.where(is_sound, nearest - 1, 0).astype(np.intp)


def _elements(vectors: Cells, places: Cells) -> Cells:
    if vectors.ndim == 1:
        return vectors[places]
    return vectors[np.arange(len(vectors)), places]


def _stacked(*elements: Cells) -> Cells:
    return np.stack(np.broadcast_arrays(*elements), axis=-1)


_PLACE = Kernel(_place, _places)
_ELEMENT = Kernel(np.ndarray.item, _elements)
_STACK = Kernel(lambda *elements: np.array(elements), _stacked)
_FILL = arithmetic.both(lambda noise, vector: np.broadcast_arrays(noise, vector)[0])


def plan_vector(planner: "Planner", node: tree.Vector, frame: Frame, scope: Scope, witness: Value) -> Number:
    if node.unit is not NO_UNIT:
        raise UnplannedError
    return stack(planner.tape, [planner.number(item, frame, scope) for item in node.items], witness)


def stack(tape: Tape, items: Sequence[Number], witness: Value) -> Number:
    """Returns a vector of single values."""
    if not isinstance(witness, Quantity) or len(witness.shape) != 1 or len({each.witness.fitted for each in items}) > 1:
        raise UnplannedError  # Of several fitted units, that of the largest item is taken.
    noises = [arithmetic.noise_of(tape, each) for each in items] if any(each.noise for each in items) else []
    sizes = [] if witness.unsigned is None else [arithmetic.unsigned_of(tape, each) for each in items]
    parts = (tape.compute(_STACK, *each) if each else None for each in (noises, sizes))
    return Number(witness, tape.compute(_STACK, *(each.magnitude for each in items)), *parts)


def plan_index(planner: "Planner", node: tree.Index, frame: Frame, scope: Scope, witness: Value) -> Tracked:
    tape, named = planner.tape, frame.find(node.target.name) if isinstance(node.target, tree.Name) else None
    if witness.shape or any(isinstance(each, tree.Slice) for each in node.indexes) or (named and named.fault):
        raise UnplannedError
    target = planner.plan(node.target, frame, scope)
    indexes = [planner.number(each, frame, scope) for each in node.indexes]
    whole = target.witness
    if any(each.witness.shape or each.witness.counted for each in indexes):
        raise UnplannedError
    if isinstance(target, Constant) and isinstance(whole, Fields) and isinstance(witness, Fields):
        return RowAt(witness, whole, _place_of(tape, indexes[0], len(whole.rows)))
    if not isinstance(whole, Quantity) or not isinstance(witness, Quantity):
        raise UnplannedError
    place = _place_of(tape, indexes[0], whole.shape[0])
    if len(indexes) == 2:
        start = tape.compute(arithmetic.MULTIPLY, place, tape.constant(whole.shape[1]))
        place = tape.compute(arithmetic.ADD, start, _place_of(tape, indexes[1], whole.shape[1]))
    return element(
        tape, _flat(tape, whole) if isinstance(target, Constant) else as_number(tape, target), place, witness
    )


def _place_of(tape: Tape, index: Number, length: int) -> Register:
    if tape.is_constant(index.magnitude):
        return tape.constant(round(index.witness.magnitude) - 1)
    return tape.compute(_PLACE, CONTEXT, index.magnitude, tape.constant(length))


def _flat(tape: Tape, whole: Quantity) -> Number:
    """Returns a constant vector of any length, or a matrix row after row."""

    def flat(part: Cells) -> Register:
        return tape.constant(part if np.ndim(part) < 2 else part.ravel())

    noise, unsigned = (None if part is None else flat(part) for part in (whole.noise, whole.unsigned))
    return Number(whole, flat(whole.magnitude), noise, unsigned)


def element(tape: Tape, vector: Number, place: Register, witness: Quantity) -> Number:
    magnitude = tape.compute(_ELEMENT, vector.magnitude, place)
    tape.guard_finite(magnitude, ())
    noise = vector.noise and tape.compute(_ELEMENT, tape.compute(_FILL, vector.noise, vector.magnitude), place)
    return Number(witness, magnitude, noise, vector.unsigned and tape.compute(_ELEMENT, vector.unsigned, place))


def plan_field(planner: "Planner", node: tree.Field, frame: Frame, scope: Scope, witness: Value) -> Tracked:
    row = planner.plan(node.target, frame, scope)
    if not isinstance(row, RowAt):
        raise UnplannedError
    return cell(planner.tape, row.table, node.name, row.place, witness)


def cell(tape: Tape, table: Fields, name: str, place: Register, witness: Value) -> Tracked:
    """Returns a cell of a constant table. A run strays at one that is empty or unreadable."""
    column = table.members[name]
    guard_fault(tape, column, place, has_fault=False)
    if isinstance(column.value, Quantity) and isinstance(witness, Quantity) and len(column.value.shape) == 1:
        return Number(witness, tape.compute(_ELEMENT, tape.constant(column.value.magnitude), place))
    return Opaque(witness, tape.do(Kernel(pick), tape.constant(column.value), place))


def guard_fault(tape: Tape, column: Member, place: Register, *, has_fault: bool) -> None:
    if any(column.faults):
        faults = np.array([bool(fault) for fault in column.faults])
        tape.guard(tape.compute(_ELEMENT, tape.constant(faults), place), has_fault)
