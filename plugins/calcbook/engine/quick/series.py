"""Holds the values of many terms as arrays, beside the few kinds that they are of."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine import arithmetic, vectors
from calcbook.engine.domain import finite
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.kinds import as_quantity
from calcbook.engine.quick.gathering import OF_TERMS, in_turn
from calcbook.engine.quick.tracked import is_bare, parts_of, signature_of, with_parts
from calcbook.engine.shapes import pick
from calcbook.engine.values import Cells, Quantity, Value
from calcbook.units.dimension import TEMPERATURE

BATCH = 8_192  # Lanes at a time. Arrays of this size stay in the processor's cache.


class Column(NamedTuple):
    """The value that an input has in each lane. All are of the witness's kind."""

    witness: Quantity
    magnitudes: Cells
    noises: Cells = None
    unsigned: Cells = None

    @classmethod
    def of(cls, witness: Quantity, parts: Sequence[Cells], count: int) -> "Column":
        """Returns the column of a number's parts, some of which may be the same in every lane, or be None."""
        shape = (count, *witness.shape)
        return cls(witness, *(None if part is None else np.broadcast_to(part, shape) for part in parts))

    @classmethod
    def down(cls, vector: Quantity) -> "Column":
        """Returns the column that has a lane for each element of a vector."""
        parts = vector.magnitude, vector.noise, vector.unsigned
        return cls.of(as_quantity(pick(vector, 0)), parts, vector.shape[0])

    def part(self, lanes: Cells) -> "Column":
        return Column(self.witness, *(None if part is None else part[lanes] for part in self[1:]))

    def elements_of(self, lanes: Cells) -> "Column":
        """Returns the column that has the elements of the vectors in these lanes, one vector after another."""
        parts = (None if part is None else part.ravel() for part in self.part(lanes)[1:])
        return Column(as_quantity(pick(self.witness, 0)), *parts)

    def value(self, lane: int) -> Quantity:
        """Returns the value in one lane. It has a noise, be that 0, if any lane may have."""
        magnitude, noise, unsigned = (None if part is None else part[lane] for part in self[1:])
        return replace(self.witness, magnitude=magnitude, noise=noise, unsigned=unsigned)


class Series:
    """The terms of a loop or the rows of a schedule. Those that are not bare single numbers are kept whole.

    `unsigned` is that value of each term, or NaN if it has none. It is not made until one has.
    """

    def __init__(self, count: int) -> None:
        self.magnitudes, self.noises = np.zeros(count), np.zeros(count)
        self.unsigned: Cells = None
        self._kinds = np.zeros(count, np.intp)  # Each term's place among the witnesses.
        self._witnesses: list[Quantity] = []
        self._places: dict[Hashable, int] = {}
        self._others: dict[int, Value] = {}

    @property
    def is_bare(self) -> bool:
        """Whether every term is a bare single number."""
        return not self._others

    def put(self, place: int, value: Value) -> None:
        if is_bare(value) and not value.shape:
            self.fill(place, value, *parts_of(value))
        else:
            self._others[place] = value

    def fill(self, places: Cells, witness: Quantity, magnitudes: Cells, noises: Cells, unsigned: Cells) -> None:
        """Gives some terms their parts, which are of the witness's kind."""
        kind = self._places.setdefault(signature_of(witness), len(self._witnesses))
        if kind == len(self._witnesses):
            self._witnesses.append(witness)
        self._kinds[places], self.magnitudes[places] = kind, magnitudes
        if noises is not None:
            self.noises[places] = noises
        if unsigned is not None:
            self.unsigned = np.full(len(self._kinds), np.nan) if self.unsigned is None else self.unsigned
            self.unsigned[places] = unsigned

    def value(self, place: int) -> Value:
        if place in self._others:
            return self._others[place]
        witness = self._witnesses[self._kinds[place]]
        unsigned = None if witness.unsigned is None else float(self.unsigned[place])
        return with_parts(witness, float(self.magnitudes[place]), float(self.noises[place]), unsigned)

    def values(self) -> list[Value]:
        return [self.value(place) for place in range(len(self._kinds))]

    def stacked(self) -> Value:
        """Returns the vector of the terms."""
        if self._others:
            return vectors.stack(self.values())
        vectors.refuse_too_many(len(self._kinds))
        kind = as_quantity(vectors.stack(self._samples()))
        return with_parts(kind, self.magnitudes, self.noises, None if kind.unsigned is None else self._sizes())

    def total(self) -> Quantity:
        """Returns the sum of the terms. Temperatures are counted as they are added, so those go one by one."""
        is_thermal = any(witness.dimension == TEMPERATURE for witness in self._witnesses)
        if self._others or is_thermal:
            return arithmetic.sum_of(self.values())
        kind, (total, noise) = arithmetic.sum_of(self._samples()), OF_TERMS["total"](self.magnitudes, self.noises)
        unsigned = None if kind.unsigned is None else float(in_turn(self._sizes(), axis=-1))
        return with_parts(kind, finite(total), float(noise), unsigned)

    def are_like(self, witness: Quantity, builtin: Builtin | None, length: int) -> Cells:
        """Tells for each run of so many terms whether their list, or a function of them, is of the witness's kind.

        That turns only on the kinds among the terms, in the order in which they first come.
        """
        kinds = self._kinds.reshape(-1, length)
        if self._others or self.unsigned is not None or len({each.fitted for each in self._witnesses}) > 1:
            return False
        if len(self._witnesses) == 1:
            return _is_like(witness, builtin, self._witnesses)
        places, count = np.arange(length), len(self._witnesses)
        firsts = np.stack([np.where(kinds == kind, places, length).min(axis=1) for kind in range(count)], axis=1)
        orders = np.where(np.sort(firsts) < length, np.argsort(firsts), -1)
        distinct, which = np.unique(orders, axis=0, return_inverse=True)
        terms = ([self._witnesses[kind] for kind in order if kind >= 0] for order in distinct)
        return np.array([_is_like(witness, builtin, each) for each in terms])[which.ravel()]

    def _samples(self) -> list[Value]:
        """Returns the terms that decide the kind of all: the first of each kind, and the largest for its unit."""
        firsts = {int(np.argmax(self._kinds == kind)) for kind in range(len(self._witnesses))}
        if any(witness.fitted for witness in self._witnesses):
            firsts.add(int(np.argmax(abs(self.magnitudes))))
        return [self.value(place) for place in sorted(firsts)]

    def _sizes(self) -> Cells:
        return np.where(np.isnan(self.unsigned), abs(self.magnitudes), self.unsigned)


def _is_like(witness: Quantity, builtin: Builtin | None, terms: Sequence[Quantity]) -> bool:
    try:
        if builtin is not None and builtin.gathers == "total":
            return witness.dimension != TEMPERATURE and signature_of(arithmetic.sum_of(terms)) == signature_of(witness)
        listed = vectors.stack(terms)
        result = as_quantity(listed if builtin is None else builtin([listed]))
    except CalcError:
        return False
    return signature_of(result.holding(0.0)) == signature_of(witness.holding(0.0))
