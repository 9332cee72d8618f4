"""Runs the rows, passes or candidates of a block: each by a plan if one serves, and else in full."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any, Generic

import numpy as np

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.budget import elements_in
from calcbook.engine.quick.repertoire import Repertoire
from calcbook.engine.quick.series import Series
from calcbook.engine.quick.tape import UnplannedError
from calcbook.engine.quick.tracked import is_bare, new_input
from calcbook.engine.values import Binding, Quantity, Value
from calcbook.records.recording.outcomes import Carried, Outcome, Record, Round, RoundPlan, plan_of, without_noise
from calcbook.records.recording.recorder import Recorder
from calcbook.records.sheet import Sheet

FEWEST_ROUNDS = 8  # Fewer are quicker without a plan.
IN_FULL_HINT = "a step that calls Python, does symbolic work or is a table, a `schedule` or a `choose` is not quick"

Work = Callable[[Sequence[int], Mapping[str, Binding], Recorder | None], Outcome[Record]]
Cell = Callable[[Outcome[Record]], Binding | None]  # Picks a binding of a round that ran in full.


class Rounds(Generic[Record]):
    """The rounds of one block so far, in the order in which they ran.

    `work` runs one in full, given its places in the block's sources and the values that are carried into it. The
    first has the `starts`. Only the names that are `kept` can be had of a quick round, or with `*` all.
    Unless the block `refits` the units of its columns, those that fit each round's values must be right.

    Attributes:
        least_in_full: How many rounds have run in full, or are sure to.
    """

    def __init__(
        self,
        sheet: Sheet,
        work: Work[Record],
        *,
        kept: Iterable[str] = (),
        starts: Mapping[str, Binding] | None = None,
        refits: bool = True,
    ) -> None:
        self.done: list[Round[Record]] = []
        self.least_in_full = 0
        self._sheet, self._work, self._starts = sheet, work, starts or {}
        self._kept = dict.fromkeys((*kept, *self._starts))
        self._refits = refits
        self._places: list[Sequence[int]] = []
        self._in_full = 0
        self._rough: set[int] = set()  # The rounds that ran in full, and yet are not fit to print.
        self._repertoire: Repertoire[RoundPlan[Record]] = Repertoire()
        self._next: tuple[Hashable, Sequence[Any]] | None = None  # What the latest round has handed on.

    def run(self, places: Sequence[int], *, may_record: bool, to_come: int = 0) -> Round[Record]:
        """Runs the next round, after which so many are sure `to_come`."""
        evaluator, repertoire = self._sheet.evaluator, self._repertoire
        kinds, contents = self._next or Carried.of(self._carried_into(len(self.done)))
        inputs: list[Any] = [None, evaluator, {}, None, *places, *contents]
        self._places.append(places)
        for plan in (plans := repertoire.plans(kinds)):
            if (registers := plan.tape.run(inputs)) is not None:
                repertoire.served(plans, plan)
                evaluator.budget.spend(plan.tape.operations)
                self._next = plan.hand_on and (plan.kinds, plan.hand_on(registers))
                self.done.append(quick := Round(plan.witness, plan, plan.keep(registers)))
                for place in plan.bulky:
                    evaluator.budget.keep(evaluator.budget.held + _elements_of(quick.outputs[place]))
                return quick
        self._next = None
        self._count_in_full(to_come)
        self.done.append(Round(self._run_in_full(places, kinds if may_record else None)))
        self._note_if_rough(len(self.done) - 1)
        return self.done[-1]

    def in_full(self, at: int) -> Outcome[Record]:
        """Returns all of a round as it prints. One that was quick, a draft or after a quick one runs again."""
        if self.done[at].is_quick or at in self._rough:
            self.put(at, self._work(self._places[at], self.printed_into(at), None))
        return self.done[at].like

    def printed_into(self, at: int) -> dict[str, Binding]:
        """Returns the values that a round starts from, as they print. Only a round in full gives them their digits."""
        if self._follows_quick(at):
            self.put(at - 1, self._work(self._places[at - 1], self._carried_into(at - 1), None))
        return self._carried_into(at)

    def put(self, at: int, outcome: Outcome[Record]) -> None:
        """Puts a round that has run again in its place, once it is seen to have come to the same."""
        if self.done[at].is_quick and not self.done[at].agrees_with(outcome):
            hint = "this is a fault of Calcbook's: please report it, with this calc"
            raise CalcError("the working that is to be printed does not give what was first computed", hint)
        self.done[at] = Round(outcome)
        self._note_if_rough(at)

    def ways(self) -> list[Outcome[Record]]:
        """Returns one round in full for each way that any went."""
        return list({id(each.like): each.like for each in self.done}.values())

    def values_of(self, name: str) -> Iterable[Value]:
        is_kept = name in self._kept or "*" in self._kept
        return (binding.value for each in self.done if is_kept and (binding := each.named(name)))

    def cells(self, cell: Cell[Record]) -> list[Binding | None]:
        """Returns each round's version of a binding."""
        return [each.own(cell(each.like)) for each in self.done]

    def column(self, cell: Cell[Record]) -> Value | None:
        """Returns the vector of those cells at one stroke, or None unless each is a bare single number."""
        series, ways = Series(len(self.done)), dict[int, list[int]]()
        for at, each in enumerate(self.done):
            ways.setdefault(id(each.plan or each.like), []).append(at)
        for places in ways.values():
            like, plan, _ = self.done[places[0]]
            if (value := _single_number(binding := cell(like))) is None:
                return None
            if plan is None or (slot := plan.slots[id(binding)]) is None:
                series.fill(places, value, value.magnitude, value.noise, value.unsigned)
            elif slot.in_parts:
                outputs = [self.done[at].outputs for at in places]
                parts = (list(map(itemgetter(slot.start + part), outputs)) for part in range(3))
                series.fill(places, value, *(None if part[0] is None else part for part in parts))
            else:
                return None
        return series.stacked()

    def _carried_into(self, at: int) -> dict[str, Binding]:
        before = {name: self.done[at - 1].named(name) for name in self._starts} if at else self._starts
        return {name: without_noise(binding) for name, binding in before.items() if binding}

    def _follows_quick(self, at: int) -> bool:
        return bool(at and self._starts and self.done[at - 1].is_quick)

    def _note_if_rough(self, at: int) -> None:
        if self.done[at].like.is_draft or self._follows_quick(at):
            self._rough.add(at)
        else:
            self._rough.discard(at)

    def _count_in_full(self, to_come: int) -> None:
        self._in_full += 1
        self.least_in_full = self._in_full + (to_come if self._repertoire.has_given_up else 0)
        if self.least_in_full > limits.ROUNDS_IN_FULL:
            most = f"{limits.ROUNDS_IN_FULL:,}"
            raise CalcError(f"this has more rows or candidates to run in full than the limit of {most}", IN_FULL_HINT)

    def _run_in_full(self, places: Sequence[int], kinds: Hashable) -> Outcome[Record]:
        """Runs a round, and records it as a plan for carried values of these `kinds`, unless those are None."""
        carried, repertoire = self._carried_into(len(self.done)), self._repertoire
        repertoire.missed()
        if kinds is None or not repertoire.is_open:
            return self._work(places, carried, None)
        recorder = Recorder(self._sheet.names, len(places), refits=self._refits)
        for binding in carried.values():
            recorder.take(binding, new_input(recorder.tape, binding.value))
        outcome = self._work(places, carried, recorder)
        if not recorder.is_spoilt:
            kept = outcome.names if "*" in self._kept else self._kept
            with suppress(UnplannedError):
                repertoire.add(kinds, plan_of(recorder, outcome, kept, list(self._starts)))
        return outcome


def _elements_of(output: Any) -> int:
    return output.size if isinstance(output, np.ndarray) else elements_in(output)


def _single_number(binding: Binding | None) -> Quantity | None:
    value = binding.value if binding and not binding.fault else None
    return value if value is not None and is_bare(value) and not value.shape else None
