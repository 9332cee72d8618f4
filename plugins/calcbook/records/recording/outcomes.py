"""What a row, a pass or a candidate leaves behind, whether it ran in full or by the plan of one that did."""

from collections import ChainMap
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from calcbook.engine.budget import elements_in
from calcbook.engine.quick.tape import Register, Tape, UnplannedError
from calcbook.engine.quick.tracked import (
    Constant,
    Number,
    contents_of,
    input_kind,
    is_bare,
    registers_of,
    whole,
    with_parts,
)
from calcbook.engine.values import Binding, Quantity, taking
from calcbook.records import model
from calcbook.records.recording.recorder import Recorder

_AGREEMENT = 1e-9
_Taking: TypeAlias = Callable[[list[Any]], tuple[Any, ...]]  # Takes some of the registers of a run.
Record = TypeVar("Record")


class Outcome(NamedTuple, Generic[Record]):
    """What a round that ran in full has left: its `record`, its `names`, and what else is to be had of other rounds."""

    record: Record
    names: dict[str, Binding]
    results: Sequence[Binding | None] = ()
    checks: Sequence[model.Check] = ()
    is_draft: bool = False  # Whether it left out something that is only printed.


class Slot(NamedTuple):
    """Where a value is among the outputs of a run. One that is `in_parts` takes three places from the `start`."""

    start: int
    in_parts: bool = False


class Carried(NamedTuple):
    """The values that go into a round, as the inputs of a plan. Their `kinds` are None if no plan can take them."""

    kinds: Hashable
    contents: Sequence[Any]

    @classmethod
    def of(cls, bindings: Mapping[str, Binding]) -> "Carried":
        if any(binding.fault for binding in bindings.values()):
            return cls(None, ())
        kinds = tuple((name, input_kind(binding.value)) for name, binding in bindings.items())
        return cls(kinds, [content for binding in bindings.values() for content in contents_of(binding.value)])


class RoundPlan(Struct, Generic[Record], frozen=True, eq=False):
    """The tape of a round, its `witness`, and how to read another's outputs.

    Attributes:
        kept: The names that can be had of another round.
        keep: Takes the outputs from the registers.
        slots: That of each binding and verdict of the witness, by its identity. A constant has None.
        bulky: The places of the outputs that are vectors or tables.
        hand_on: Takes the contents of what is carried to the next round, if its `kinds` are always the same.
    """

    tape: Tape
    witness: Outcome[Record]
    kept: tuple[str, ...]
    keep: _Taking
    slots: Mapping[int, Slot | None]
    bulky: tuple[int, ...]
    hand_on: _Taking | None = None
    kinds: Hashable = None


class Round(NamedTuple, Generic[Record]):
    """A round that has run. A quick one has its own `outputs`, and is otherwise `like` one that ran in full."""

    like: Outcome[Record]
    plan: RoundPlan[Record] | None = None
    outputs: tuple[Any, ...] = ()

    @property
    def is_quick(self) -> bool:
        return self.plan is not None

    def own(self, binding: Binding | None) -> Binding | None:
        """Returns this round's version of a binding of the round that it is like."""
        if binding is None or self.plan is None or (slot := self.plan.slots[id(binding)]) is None:
            return binding
        value = self.outputs[slot.start]
        if slot.in_parts and isinstance(binding.value, Quantity):
            value = with_parts(binding.value, *self.outputs[slot.start : slot.start + 3])
        return replace(binding, value=value, typed=None)

    def named(self, name: str) -> Binding | None:
        return self.own(self.like.names.get(name))

    def names(self) -> Mapping[str, Binding]:
        """Returns its names. Of a quick round, only those that were kept are its own."""
        return ChainMap(self.kept_names(), self.like.names)

    def kept_names(self) -> dict[str, Binding]:
        names = () if self.plan is None else self.plan.kept
        return {name: binding for name in names if (binding := self.named(name))}

    def verdict(self, check: model.Check) -> model.Verdict:
        """Returns this round's verdict on a check of the round that it is like."""
        slot = None if self.plan is None else self.plan.slots[id(check.verdict)]
        verdict: model.Verdict = check.verdict if slot is None else self.outputs[slot.start]
        return verdict

    def agrees_with(self, outcome: Outcome[Record]) -> bool:
        """Whether it has come to the same as a run of it in full."""
        pairs = [(binding, outcome.names.get(name)) for name, binding in self.kept_names().items()]
        results = zip(map(self.own, self.like.results), outcome.results, strict=True)
        verdicts = [self.verdict(check).passed for check in self.like.checks]
        is_same = all(_agree(one, other) for one, other in (*pairs, *results))
        return is_same and verdicts == [check.verdict.passed for check in outcome.checks]


def _agree(one: Binding | None, other: Binding | None) -> bool:
    if one is None or other is None or one.fault or other.fault:
        return (one is None) == (other is None)
    this, that = one.value, other.value
    if not (isinstance(this, Quantity) and isinstance(that, Quantity)):
        return type(this) is type(that)
    is_alike = (this.dimension, this.shape) == (that.dimension, that.shape)
    return is_alike and np.allclose(this.magnitude, that.magnitude, rtol=_AGREEMENT, atol=0, equal_nan=True)


def without_noise(binding: Binding) -> Binding:
    """Returns a value as it is carried to the next round.

    Each round's rounding error would else be counted again in the next, until any comparison held.
    """
    value = binding.value
    return replace(binding, value=replace(value, noise=None) if isinstance(value, Quantity) else value)


def plan_of(
    recorder: Recorder, witness: Outcome[Record], kept: Iterable[str], carried: Sequence[str]
) -> RoundPlan[Record]:
    """Returns the plan of a round that has been recorded, which gives the names that are `kept`."""
    tape, outputs, bulky = recorder.tape, list[Register](), list[int]()
    slots: dict[int, Slot | None] = {}
    named = [(name, witness.names[name]) for name in kept if name in witness.names]
    for name, binding in (*named, *(("", each) for each in witness.results if each)):
        tracked = recorder.tracked(binding, name)
        if isinstance(tracked, Constant):
            slots[id(binding)] = None
            continue
        slots[id(binding)] = Slot(len(outputs), in_parts=isinstance(tracked, Number))
        if elements_in(binding.value) > 1:
            bulky.append(len(outputs))
        outputs += registers_of(tape, tracked) if isinstance(tracked, Number) else [whole(tape, tracked)]
    for verdict, register in recorder.verdicts:
        slots[id(verdict)] = Slot(len(outputs))
        outputs.append(register)
    if any(id(check.verdict) not in slots for check in witness.checks):
        raise UnplannedError
    return _handing_on(
        RoundPlan(tape, witness, tuple(name for name, _ in named), taking(outputs), slots, tuple(bulky)),
        recorder,
        carried,
    )


def _handing_on(plan: RoundPlan[Record], recorder: Recorder, carried: Sequence[str]) -> RoundPlan[Record]:
    """Returns a plan that passes registers straight to the next round, if all that it carries are bare numbers."""
    bindings = {name: plan.witness.names[name] for name in carried if name in plan.witness.names}
    if any(binding.fault for binding in bindings.values()):
        raise UnplannedError  # The fault names a row.
    tracked = (recorder.tracked(binding, name) for name, binding in bindings.items())
    numbers = [each for each in tracked if isinstance(each, Number) and is_bare(each.witness)]
    if len(numbers) < len(carried):
        return plan
    registers = [part for number in numbers for part in registers_of(plan.tape, number)]
    kinds = Carried.of({name: without_noise(binding) for name, binding in bindings.items()}).kinds
    return replace(plan, hand_on=taking(registers), kinds=kinds)
