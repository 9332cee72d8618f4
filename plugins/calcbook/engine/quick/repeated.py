"""Evaluates formulas for one value of their variables after another, the quick way wherever a plan serves."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from msgspec import Struct, field

from calcbook.diagnostics import CalcError
from calcbook.engine.budget import ELEMENTS_PER_STEP, elements_in
from calcbook.engine.domain import for_all
from calcbook.engine.frame import Frame
from calcbook.engine.quick.planner import Planner, TooLongError
from calcbook.engine.quick.repertoire import Repertoire
from calcbook.engine.quick.series import BATCH, Column, Series
from calcbook.engine.quick.tape import Register, Tape
from calcbook.engine.quick.tracked import (
    Constant,
    Number,
    as_number,
    contents_of,
    input_kind,
    is_bare,
    new_input,
    registers_of,
    whole,
)
from calcbook.engine.reach import calls_python, names_in
from calcbook.engine.values import Binding, Cells, Quantity, Value
from calcbook.engine.watch import Watch
from calcbook.syntax.tree import Expr

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator

_MOST_CELLS = 4_000_000  # In all the registers of a run in lanes.
_MANY_LANES = 50  # With so many, a plan is made to suit lanes and not single runs.
_FEWEST_LANES = 12  # Fewer are quicker one by one.


class _Plan(Struct, frozen=True, eq=False):
    """A tape, and the registers of its results. One that can run in lanes has the `term` and its `parts`."""

    tape: Tape
    results: tuple[Register, ...]
    term: Quantity | None = None
    parts: tuple[Register, ...] = ()


class _Batch(Struct, frozen=True):
    """Lanes of a series from the `start`, the plans that have been `tried` on them, and what those have `shared`."""

    series: Series
    columns: Sequence[Column]
    kinds: Hashable
    start: int
    tried: set[_Plan] = field(default_factory=set)
    shared: dict[Hashable, Any] = field(default_factory=dict)


class Formulas(Struct, frozen=True):
    """Formulas with their plans, which a statement keeps for the next time that it comes to them.

    The plans take for granted the values of the `fixed` names. The `outer` ones have been seen to change, and are
    inputs as the `variables` are.
    """

    bodies: Sequence[Expr]
    variables: tuple[str, ...]
    outer: tuple[str, ...]
    fixed: Mapping[str, Value | None]
    repertoire: Repertoire[_Plan] = field(default_factory=Repertoire)

    def suit(self, frame: Frame) -> bool:
        """Whether the plans hold among the names of this frame."""
        is_fixed = all(frame.value_named(name) is value for name, value in self.fixed.items())
        return is_fixed and all(_is_input(name, frame) for name in self.outer)


def formulas_in(frame: Frame, bodies: Sequence[Expr], variables: Sequence[str], before: Formulas | None) -> Formulas:
    """Returns formulas that have no plans yet. A name that has changed since `before` becomes an input if it can."""
    names = dict.fromkeys(name for body in bodies for name in names_in(body) if name not in variables)
    changed = [name for name in names if before and before.fixed.get(name) is not frame.value_named(name)]
    outer = tuple(name for name in changed if _is_input(name, frame))
    fixed = {name: frame.value_named(name) for name in names if name not in outer}
    formulas = Formulas(before.bodies if before else bodies, tuple(variables), outer, fixed)
    if calls_python(fixed.values()):
        formulas.repertoire.give_up()  # Each call is made, and made once.
    return formulas


def _is_input(name: str, frame: Frame) -> bool:
    binding = frame.find(name)
    return binding is not None and not binding.fault and is_bare(binding.value)


class Repeated:
    """Formulas as a function of their variables, among the names of one frame."""

    def __init__(self, evaluator: "Evaluator", formulas: Formulas, frame: Frame, lanes: int) -> None:
        """So many `lanes` are to come, if that is known."""
        self._is_for_lanes = lanes >= _MANY_LANES
        self._evaluator, self._formulas, self._frame = evaluator, formulas, frame
        self._outer = [value for name in formulas.outer if (value := frame.value_named(name)) is not None]
        self._kinds = tuple(map(input_kind, self._outer))
        self._contents = [content for value in self._outer for content in contents_of(value)]

    @property
    def is_quick(self) -> bool:
        """Whether there are plans for it, or may yet be."""
        return not self._formulas.repertoire.has_given_up

    @property
    def sure_operations(self) -> int:
        """The least work that any run is known to take."""
        return min((plan.tape.sure_operations for plan in self._formulas.repertoire), default=0)

    @property
    def has_plans(self) -> bool:
        return len(self._formulas.repertoire) > 0

    def at(self, *values: Value) -> Sequence[Value]:
        """Returns the value of each formula. Gauges go to the evaluator's watch, if it has one."""
        outer = self._evaluator.watch
        results, watch = self._run(values, is_watching=outer is not None)
        if outer is not None and watch is not None:
            outer.take(watch)
        return results

    def sample(self, *values: Value) -> tuple[Sequence[Value], Watch]:
        """Returns the value of each formula, and what was seen of their working."""
        results, watch = self._run(values, is_watching=True)
        assert watch is not None
        return results, watch

    def witness(self, *values: Value) -> Frame:
        """Returns the frame in which the checking evaluator has done the formulas. The first is made into a plan."""
        kinds = self._kinds_of(values, is_watching=self._evaluator.watch is not None)
        return self._check(kinds, values, learns=not self._formulas.repertoire.plans(kinds))

    def series(self, columns: Sequence[Column], first: Value | None = None) -> Series:
        """Returns the value of the one formula in each lane. That in the `first` may be known already."""
        count, budget = len(columns[0].magnitudes), self._evaluator.budget
        series = Series(count)
        if first is not None:
            series.put(0, first)
        kinds = self._kinds_of([column.value(0) for column in columns], is_watching=False)
        for start in range(first is not None, count, BATCH):
            left, batch = np.arange(start, min(start + BATCH, count)), _Batch(series, columns, kinds, start)
            while len(left := self._fill(batch, left)):
                (term,) = self.at(*(column.value(left[0]) for column in columns))
                series.put(int(left[0]), term)
                budget.keep(budget.held + elements_in(term))
                left = left[1:]
        return series

    def _kinds_of(self, values: Sequence[Value], *, is_watching: bool) -> Hashable:
        evaluator = self._evaluator
        return *map(input_kind, values), self._kinds, is_watching, evaluator.in_row, len(evaluator.calls)

    def _run(self, values: Sequence[Value], *, is_watching: bool) -> tuple[Sequence[Value], Watch | None]:
        evaluator, repertoire = self._evaluator, self._formulas.repertoire
        kinds = self._kinds_of(values, is_watching=is_watching)
        inputs: list[Any] = [None, evaluator, {}, None]
        for value in values:
            inputs += contents_of(value)
        inputs += self._contents
        for plan in (plans := repertoire.plans(kinds)):
            inputs[0] = watch = Watch() if is_watching else None
            if (registers := plan.tape.run(inputs)) is not None:
                repertoire.served(plans, plan)
                evaluator.spend(plan.tape.operations + 1)
                return [registers[result] for result in plan.results], watch
        watch = Watch() if is_watching else None
        with evaluator.resuming((), evaluator.in_row, watch):
            frame = self._check(kinds, values, learns=True)
        return [frame.values[id(body)] for body in self._formulas.bodies], watch

    def _check(self, kinds: Hashable, values: Sequence[Value], *, learns: bool) -> Frame:
        evaluator, repertoire, held = self._evaluator, self._formulas.repertoire, self._evaluator.budget.held
        frame = Frame(dict(zip(self._formulas.variables, map(Binding, values), strict=True)), self._frame)
        with for_all():
            for body in self._formulas.bodies:
                evaluator.evaluate(body, frame)
            if learns:
                repertoire.missed(evaluator.budget.held - held)
            if learns and repertoire.is_open:
                self._learn(kinds, values, frame)
        return frame

    def _learn(self, kinds: Hashable, values: Sequence[Value], witness: Frame) -> None:
        formulas, tape = self._formulas, Tape()
        named = zip((*formulas.variables, *formulas.outer), (*values, *self._outer), strict=True)
        scope = {name: new_input(tape, value) for name, value in named}
        planner = Planner(tape, self._evaluator, is_for_lanes=self._is_for_lanes)
        try:
            results = [planner.plan(body, witness, scope) for body in formulas.bodies]
        except (TooLongError, RecursionError, CalcError):  # No fault in planning is one of the calc's.
            formulas.repertoire.give_up()
            return
        wholes, first = tuple(whole(tape, result) for result in results), results[0]
        if isinstance(first, Number | Constant) and is_bare(term := first.witness) and not term.shape:
            formulas.repertoire.add(kinds, _Plan(tape, wholes, term, registers_of(tape, as_number(tape, first))))
        else:
            formulas.repertoire.add(kinds, _Plan(tape, wholes))

    def _fill(self, batch: _Batch, left: Cells) -> Cells:
        """Runs the plans that are not yet tried on the lanes that are `left`, and returns those still left."""
        plans = self._formulas.repertoire.plans(batch.kinds)
        for plan in [plan for plan in plans if plan not in batch.tried]:
            batch.tried.add(plan)
            if plan.term is not None and plan.tape.has_lanes and len(left) >= _FEWEST_LANES:
                most = max(1, _MOST_CELLS // (len(plan.tape) * plan.tape.widest))
                parts = (left[start : start + most] for start in range(0, len(left), most))
                strayed = np.concatenate([self._fill_by(plan, batch, lanes) for lanes in parts])
                if len(strayed) < len(left):
                    self._formulas.repertoire.served(plans, plan, len(left) - len(strayed))
                left = strayed
        return left

    def _fill_by(self, plan: _Plan, batch: _Batch, lanes: Cells) -> Cells:
        """Runs one plan on some lanes, and returns those that strayed."""
        mask = np.ones(len(lanes), bool)
        given = [part for column in batch.columns for part in column.part(lanes)[1:]]
        inputs = [mask, self._evaluator, batch.shared, lanes - batch.start, *given, *self._contents]
        results = plan.tape.run_lanes(inputs, plan.parts)
        if results is None or not mask.any():
            return lanes
        assert plan.term is not None
        done = lanes[mask]
        parts = (part[mask] if np.ndim(part) else part for part in results)
        batch.series.fill(done, plan.term, *parts)
        self._evaluator.spend((plan.tape.elements + 1) * len(done) / ELEMENTS_PER_STEP)
        return lanes[~mask]
