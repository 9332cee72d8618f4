"""Runs the rows, passes or candidates of a block: each by a plan if one serves, and else in full."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.budget import elements_in
from calcbook.engine.quick.repertoire import Repertoire
from calcbook.engine.quick.series import Series
from calcbook.engine.quick.tape import Register, Tape, UnplannedError
from calcbook.engine.quick.tracked import (
    Constant,
    Number,
    contents_of,
    input_kind,
    is_bare,
    new_input,
    registers_of,
    whole,
    with_parts,
)
from calcbook.engine.values import Binding, Quantity, Value, taking
from calcbook.records import model
from calcbook.records.recording.recorder import Recorder
from calcbook.records.sheet import Sheet

FEWEST_ROUNDS = 8  # Fewer are quicker without a plan.
IN_FULL_HINT = "a step that calls Python, does symbolic work, or is a `schedule` or a `choose` has no quick way"
_AGREEMENT = 1e-9
_Record = TypeVar("_Record")


class Outcome(NamedTuple, Generic[_Record]):
    """What a round that ran in full has left: its `record`, its `names`, and what else is to be had of other rounds."""

    record: _Record
    names: Mapping[str, Binding]
    results: Sequence[Binding | None] = ()
    checks: Sequence[model.Check] = ()
    is_draft: bool = False  # Whether it left out something that is only printed.


class _Plan(Struct, frozen=True, eq=False):
    """A tape, and how to read the outputs that `keep` takes from its registers.

    `slots` tell where those of each binding and verdict of the witness begin, by its identity; one that is the same
    in every round has None. The `bulky` outputs are vectors or tables. `hand_on` takes the inputs of the next round,
    which are of these `kinds`.
    """

    tape: Tape
    keep: Callable[[list[Any]], tuple[Any, ...]]
    slots: Mapping[int, tuple[int, bool] | None]
    bulky: tuple[int, ...]
    hand_on: Callable[[list[Any]], tuple[Any, ...]] | None = None
    kinds: Hashable = None


class Round(NamedTuple, Generic[_Record]):
    """A round that has run. A quick one has its own `outputs`, and is otherwise `like` one that ran in full."""

    like: Outcome[_Record]
    plan: _Plan | None = None
    outputs: tuple[Any, ...] = ()

    @property
    def is_quick(self) -> bool:
        return self.plan is not None

    def own(self, binding: Binding | None) -> Binding | None:
        """Returns this round's version of a binding of the round that it is like."""
        if binding is None or self.plan is None or (slot := self.plan.slots[id(binding)]) is None:
            return binding
        start, is_number = slot
        if is_number and isinstance(binding.value, Quantity):
            return replace(binding, value=with_parts(binding.value, *self.outputs[start : start + 3]), typed=None)
        return replace(binding, value=self.outputs[start], typed=None)

    def named(self, name: str) -> Binding | None:
        return self.own(self.like.names.get(name))

    def names(self) -> dict[str, Binding]:
        """Returns those of its names that can be had."""
        known = (name for name, each in self.like.names.items() if self.plan is None or id(each) in self.plan.slots)
        return {name: binding for name in known if (binding := self.named(name))}

    def verdict(self, check: model.Check) -> model.Verdict:
        """Returns this round's verdict on a check of the round that it is like."""
        slot = None if self.plan is None else self.plan.slots[id(check.verdict)]
        verdict: model.Verdict = check.verdict if slot is None else self.outputs[slot[0]]
        return verdict


Work = Callable[[Sequence[int], Mapping[str, Binding], Recorder | None], Outcome[_Record]]


class Rounds(Generic[_Record]):
    """The rounds of one block so far, in the order in which they ran.

    `work` runs one in full, given its places in the block's sources and the values that are carried into it. The
    first has the `starts`. Only the names that are `kept` can be had of a quick round, or with `*` all.
    """

    def __init__(
        self,
        sheet: Sheet,
        work: Work[_Record],
        *,
        kept: Iterable[str] = (),
        starts: Mapping[str, Binding] | None = None,
    ) -> None:
        self.done: list[Round[_Record]] = []
        self._sheet, self._work, self._starts = sheet, work, starts or {}
        self._kept = {*kept, *self._starts}
        self.least_in_full = self._in_full = 0  # How many rounds are sure to run in full, and how many have.
        self._rough: set[int] = set()  # The rounds that ran in full, and yet are not fit to print.
        self._places: list[Sequence[int]] = []
        self._repertoire: Repertoire[tuple[_Plan, Outcome[_Record]]] = Repertoire()
        self._next: tuple[Hashable, Sequence[Any]] | None = None  # The inputs that the latest round has handed on.

    def run(self, places: Sequence[int], *, may_record: bool, to_come: int = 0) -> Round[_Record]:
        """Runs the next round, after which so many are sure `to_come`."""
        evaluator, repertoire = self._sheet.evaluator, self._repertoire
        kinds, contents = self._next or _inputs(self.carried_into(len(self.done)))
        inputs = [None, evaluator, *places, *contents]
        self._places.append(places)
        for entry in (plans := repertoire.plans(kinds)):
            plan, like = entry
            if (registers := plan.tape.run(inputs)) is not None:
                repertoire.served(plans, entry)
                evaluator.budget.spend(plan.tape.operations)
                self._next = plan.hand_on and (plan.kinds, plan.hand_on(registers))
                self.done.append(Round(like, plan, outputs := plan.keep(registers)))
                for place in plan.bulky:
                    evaluator.budget.keep(evaluator.budget.held + _elements_of(outputs[place]))
                return self.done[-1]
        self._next = None
        self._in_full += 1
        self.least_in_full = self._in_full + (to_come if repertoire.has_given_up else 0)
        if self.least_in_full > limits.ROUNDS_IN_FULL:
            raise CalcError(
                f"this has more rows or candidates to run in full than the limit of {limits.ROUNDS_IN_FULL:,}",
                IN_FULL_HINT,
            )
        self.done.append(Round(self._run_in_full(places, kinds, may_record=may_record and kinds is not None)))
        self._note_if_rough(len(self.done) - 1)
        return self.done[-1]

    def carried_into(self, at: int) -> dict[str, Binding]:
        """Returns the values that a round starts from.

        They have no noise: each round's rounding error would be counted again in the next, until any comparison held.
        """
        before = {name: self.done[at - 1].named(name) for name in self._starts} if at else self._starts
        return {name: without_noise(binding) for name, binding in before.items() if binding}

    def in_full(self, at: int) -> Outcome[_Record]:
        """Returns all of a round as it prints. One that was quick, a draft or after a quick one runs again."""
        if self.done[at].is_quick or at in self._rough:
            self.put(at, self._work(self._places[at], self.printed_into(at), None))
        return self.done[at].like

    def ways(self) -> list[Outcome[_Record]]:
        """Returns one round in full for each way that any went."""
        return list({id(each.like): each.like for each in self.done}.values())

    def printed_into(self, at: int) -> dict[str, Binding]:
        """Returns the values that a round starts from, as they print. Only a round in full gives them their digits."""
        if at and self._starts and self.done[at - 1].is_quick:
            self.put(at - 1, self._work(self._places[at - 1], self.carried_into(at - 1), None))
        return self.carried_into(at)

    def put(self, at: int, outcome: Outcome[_Record]) -> None:
        """Puts a round that has run again in its place, once it is seen to have come to the same."""
        first = self.done[at]
        pairs = [(first.named(name), outcome.names.get(name)) for name in outcome.names if self._keeps(name)]
        pairs += zip(map(first.own, first.like.results), outcome.results, strict=False)
        verdicts = [first.verdict(check).passed for check in first.like.checks]
        is_same = verdicts == [check.verdict.passed for check in outcome.checks] and all(
            _agree(*pair) for pair in pairs
        )
        if first.is_quick and not is_same:
            hint = "this is a fault of Calcbook's: please report it, with this calc"
            raise CalcError("the working that is to be printed does not give what was first computed", hint)
        self.done[at] = Round(outcome)
        self._note_if_rough(at)

    def cells(self, take: Callable[[Outcome[_Record]], Binding | None]) -> list[Binding | None]:
        """Returns each round's version of a binding."""
        return [each.own(take(each.like)) for each in self.done]

    def values_of(self, name: str) -> Iterable[Value]:
        return (binding.value for each in self.done if self._keeps(name) and (binding := each.named(name)))

    def column(self, take: Callable[[Outcome[_Record]], Binding | None]) -> Value | None:
        """Returns the vector of those cells at one stroke, or None unless each is a bare single number."""
        series, by_plan = Series(len(self.done)), dict[_Plan | None, list[int]]()
        for at, each in enumerate(self.done):
            by_plan.setdefault(each.plan, []).append(at)
        for at in by_plan.pop(None, ()):
            if (value := _single_number(take(self.done[at].like))) is None:
                return None
            series.put(at, value)
        for plan, places in by_plan.items():
            assert plan is not None
            if (value := _single_number(binding := take(self.done[places[0]].like))) is None:
                return None
            if (slot := plan.slots[id(binding)]) is None:
                series.fill(places, value, value.magnitude, value.noise, value.unsigned)
            elif slot[1]:
                outputs = [self.done[at].outputs for at in places]
                parts = (list(map(itemgetter(slot[0] + part), outputs)) for part in range(3))
                series.fill(places, value, *(None if each[0] is None else each for each in parts))
            else:
                return None
        return series.stacked()

    def _note_if_rough(self, at: int) -> None:
        if self.done[at].like.is_draft or (at and self._starts and self.done[at - 1].is_quick):
            self._rough.add(at)
        else:
            self._rough.discard(at)

    def _keeps(self, name: str) -> bool:
        return name in self._kept or "*" in self._kept

    def _run_in_full(self, places: Sequence[int], kinds: Hashable, *, may_record: bool) -> Outcome[_Record]:
        carried, repertoire = self.carried_into(len(self.done)), self._repertoire
        repertoire.missed()
        if not (may_record and repertoire.is_open):
            return self._work(places, carried, None)
        recorder = Recorder(self._sheet.names, len(places))
        for binding in carried.values():
            recorder.take(binding, new_input(recorder.tape, binding.value))
        outcome = self._work(places, carried, recorder)
        with suppress(UnplannedError):
            if not recorder.is_spoilt:
                repertoire.add(kinds, (self._plan(recorder, outcome), outcome))
        return outcome

    def _plan(self, recorder: Recorder, outcome: Outcome[_Record]) -> _Plan:
        tape, outputs, bulky = recorder.tape, list[Register](), []
        slots: dict[int, tuple[int, bool] | None] = {}
        named = [(name, binding) for name, binding in outcome.names.items() if self._keeps(name)]
        for name, binding in (*named, *(("", each) for each in outcome.results if each)):
            tracked = recorder.tracked(binding, name)
            if isinstance(tracked, Constant):
                slots[id(binding)] = None
            else:
                slots[id(binding)] = len(outputs), isinstance(tracked, Number)
                bulky += [len(outputs)] if elements_in(binding.value) > 1 else []
                outputs += registers_of(tape, tracked) if isinstance(tracked, Number) else [whole(tape, tracked)]
        for verdict, register in recorder.verdicts:
            slots[id(verdict)] = len(outputs), False
            outputs.append(register)
        carried = [outcome.names.get(name) for name in self._starts]
        if any(id(check.verdict) not in slots for check in outcome.checks) or any(
            each and each.fault for each in carried
        ):
            raise UnplannedError
        numbers = [recorder.tracked(each, name) for name, each in zip(self._starts, carried, strict=True) if each]
        if len(numbers) < len(carried) or not all(
            isinstance(each, Number) and is_bare(each.witness) for each in numbers
        ):
            return _Plan(tape, taking(outputs), slots, tuple(bulky))
        handed = [part for each in numbers if isinstance(each, Number) for part in registers_of(tape, each)]
        kinds, _ = _inputs(
            {name: without_noise(each) for name, each in zip(self._starts, carried, strict=True) if each}
        )
        return _Plan(tape, taking(outputs), slots, tuple(bulky), taking(handed), kinds)


def without_noise(binding: Binding) -> Binding:
    """Returns a new binding with the same value, but no noise."""
    value = binding.value
    return replace(binding, value=replace(value, noise=None) if isinstance(value, Quantity) else value)


def _inputs(carried: Mapping[str, Binding]) -> tuple[Hashable, Sequence[Any]]:
    """Returns the kinds of the values that are carried, or None if no plan can take them, and their contents."""
    if any(binding.fault for binding in carried.values()):
        return None, ()
    kinds = tuple((name, input_kind(binding.value)) for name, binding in carried.items())
    return kinds, [content for binding in carried.values() for content in contents_of(binding.value)]


def _elements_of(output: Any) -> int:
    return output.size if isinstance(output, np.ndarray) else elements_in(output)


def _single_number(binding: Binding | None) -> Quantity | None:
    value = binding.value if binding and not binding.fault else None
    return value if value is not None and is_bare(value) and not value.shape else None


def _agree(one: Binding | None, other: Binding | None) -> bool:
    if one is None or other is None or one.fault or other.fault:
        return (one is None) == (other is None)
    this, that = one.value, other.value
    if not (isinstance(this, Quantity) and isinstance(that, Quantity)):
        return type(this) is type(that)
    is_alike = (this.dimension, this.shape) == (that.dimension, that.shape)
    return is_alike and np.allclose(this.magnitude, that.magnitude, rtol=_AGREEMENT, atol=0, equal_nan=True)
