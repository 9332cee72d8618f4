"""Lists on a tape what the statements of one round compute, decide and check."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import TYPE_CHECKING, Concatenate, NamedTuple, ParamSpec

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.budget import QUICK_SHARE
from calcbook.engine.doubts import temperatures
from calcbook.engine.frame import Frame
from calcbook.engine.functions import builtin_of
from calcbook.engine.quick import lists
from calcbook.engine.quick.handover import Work, among_names, checked, taken_up
from calcbook.engine.quick.planner import Planner, TooLongError
from calcbook.engine.quick.tape import Kernel, Register, Tape, UnplannedError
from calcbook.engine.quick.tracked import (
    Closure,
    Constant,
    Number,
    Opaque,
    RowAt,
    Scope,
    Tracked,
    as_condition,
)
from calcbook.engine.reach import calls_python, names_in
from calcbook.engine.values import Binding, Fields, OwnFunction, Quantity, Value
from calcbook.records import model
from calcbook.records.recording.verdicts import plan_verdict
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.unit import Unit

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator
    from calcbook.records.sheet import Computed, Sheet

# These tell the recorder all that they define, decide and check.
_RECORDED = (st.Definition, st.FunctionDefinition, st.Display, st.Check, st.Fail, st.Requirement, st.Import)
_MADE_OF_STEPS = (st.If, st.Branch, st.Iteration)
_ONLY_PRINTED = (st.Formula, st.Picture, st.TypedTable, st.Section, st.Subheading)
_Arguments = ParamSpec("_Arguments")


class Showing(NamedTuple):
    """How a line gives a value the `unit` that it asks for, or one that `fits` its size, and raises its doubts."""

    apply: Callable[["Evaluator", Value], Value]
    unit: Unit | None
    fits: bool = False


def _unless_spoilt(
    note: "Callable[Concatenate[Recorder, _Arguments], None]",
) -> "Callable[Concatenate[Recorder, _Arguments], None]":
    @wraps(note)
    def noting(recorder: "Recorder", /, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> None:
        try:
            if not recorder.is_spoilt:
                note(recorder, *args, **kwargs)
        except (UnplannedError, TooLongError, RecursionError, CalcError):
            recorder.is_spoilt = True

    return noting


class Recorder:
    """The plan of one round so far. It is spoilt by any statement or any name that it has not been told of.

    Attributes:
        places: The registers of the inputs that tell which row or which candidate it is.
        verdicts: The verdict of each check that was made, with its register.
    """

    def __init__(self, above: Mapping[str, Binding], places: int, *, refits: bool) -> None:
        """A block that `refits` gives each of its columns a unit anew, whichever fitted the rows."""
        self._refits = refits
        self.tape = Tape()
        self.places = [self.tape.input() for _ in range(places)]
        self.verdicts: list[tuple[model.Verdict, Register]] = []
        self.is_spoilt = False
        self._above = above
        self._formulas = 0
        self._tracked: dict[Binding, Tracked] = {}

    def tracked(self, binding: Binding, name: str = "") -> Tracked:
        """Returns what is known of a binding. That of a `name` from above the block is a constant."""
        if binding in self._tracked:
            return self._tracked[binding]
        if self._above.get(name) is not binding:
            raise UnplannedError
        return Constant(binding.value)

    def take(self, binding: Binding, tracked: Tracked) -> None:
        self._tracked[binding] = replace(tracked, witness=binding.value)

    @_unless_spoilt
    def meet(self, sheet: "Sheet", statement: st.Statement) -> None:
        """Notes a statement that is about to run. A table or a plot is left out if it is the same in every round."""
        if isinstance(statement, st.Table | st.Plot):
            used = [
                self.tracked(sheet.names[name], name) for name in st.facts_of(statement).uses if name in sheet.names
            ]
            if calls_python(each.witness for each in used) or not all(isinstance(each, Constant) for each in used):
                raise UnplannedError
        elif not isinstance(statement, (*_RECORDED, *_MADE_OF_STEPS, *_ONLY_PRINTED)):
            raise UnplannedError

    def shown_again(self, value: Quantity, shown: Quantity, unit: Unit | None) -> None:
        """Notes that a value is printed in a further unit, about which there may be a doubt for some sizes."""
        self.is_spoilt |= temperatures.may_be_misshown(value, shown, unit)

    def constant(self, binding: Binding) -> None:
        self.take(binding, Constant(binding.value))

    @_unless_spoilt
    def alias(self, binding: Binding, source: Binding) -> None:
        """Notes that a binding has the value of another, though perhaps not its noise."""
        tracked = self.tracked(source)
        if isinstance(value := binding.value, Quantity) and value is not source.value:
            if isinstance(tracked, Number):
                tracked = replace(tracked, noise=None)
            elif isinstance(tracked, Opaque):
                tracked = Opaque(value, self.tape.do(Kernel(lambda own: replace(own, noise=None)), tracked.whole))
        self.take(binding, tracked)

    @_unless_spoilt
    def cell(self, binding: Binding, table: Fields, name: str, source: int = 0) -> None:
        """Notes that a binding is the round's own cell of a table."""
        if binding.fault:
            lists.guard_fault(self.tape, table.members[name], self.places[source], has_fault=True)
            self.constant(binding)
        else:
            self.take(binding, lists.cell(self.tape, table, name, self.places[source], binding.value))

    def row(self, binding: Binding, table: Fields, source: int) -> None:
        """Notes that a binding is the round's own row of a table."""
        assert isinstance(binding.value, Fields)
        self.take(binding, RowAt(binding.value, table, self.places[source]))

    @_unless_spoilt
    def formula(
        self,
        sheet: "Sheet",
        binding: Binding,
        written: Expr,
        computed: "Computed",
        show: Showing | None = None,
    ) -> None:
        """Notes that a binding has the value of a formula, as `show` has made it ready for its line."""
        planner, frame, scope = self._start(sheet, written, computed)
        self._take_shown(planner, binding, planner.plan(computed.node, frame, scope), show)

    @_unless_spoilt
    def worked_out(
        self,
        sheet: "Sheet",
        binding: Binding,
        written: Expr,
        computed: "Computed",
        work: Work,
        show: Showing,
    ) -> None:
        """Notes that a binding has the value that some `work` of the checking evaluator makes of a formula."""
        planner, frame, scope = self._start(sheet, written, computed)
        if not scope:
            self.constant(binding)
            return
        step = checked(planner, *among_names(written, frame, scope, work))
        self._take_shown(planner, binding, taken_up(planner, step, computed.value), show)

    @_unless_spoilt
    def given(
        self,
        sheet: "Sheet",
        binding: Binding,
        source: Binding,
        own: Value,
        show: Showing,
        *,
        is_listed: bool,
    ) -> None:
        """Notes that an input is given a value in place of its `own`. One that `is_listed` has choices."""
        tracked = self._tracked.get(source) or Constant(source.value)  # What no statement gave is from `--set`.
        pair = [each for each in (own, source.value) if isinstance(each, Quantity)]
        if not isinstance(tracked, Constant) and (is_listed or temperatures.may_meet(pair)):
            raise UnplannedError
        self._take_shown(self._planner(sheet), binding, tracked, show)

    @_unless_spoilt
    def function(self, binding: Binding, written: Expr) -> None:
        function = binding.value
        assert isinstance(function, OwnFunction)
        captured = {name: self.tracked(each, name) for name, each in function.captured.items()}
        varying = {name: each for name, each in captured.items() if not isinstance(each, Constant)}
        if varying and (function.body is not written or function.fixed):
            raise UnplannedError  # Its symbolic work or its doubts rest on the values of this round.
        self.take(binding, Closure(function, varying) if varying else Constant(function))

    @_unless_spoilt
    def decision(self, sheet: "Sheet", written: Expr, computed: "Computed") -> None:
        """Notes that a round goes this way only if its condition comes out as this one has."""
        planner, frame, scope = self._start(sheet, written, computed)
        condition = as_condition(self.tape, planner.plan(computed.node, frame, scope))
        self.tape.guard(condition.holds, condition.witness.holds)

    @_unless_spoilt
    def check(self, sheet: "Sheet", verdict: model.Verdict, written: Expr, computed: "Computed", judge: Work) -> None:
        """Notes a check, whose verdict the checking evaluator gives by `judge`."""
        planner, frame, scope = self._start(sheet, written, computed)
        self.verdicts.append((verdict, plan_verdict(planner, computed.node, frame, scope, verdict, judge)))

    def fixed_verdict(self, verdict: model.Verdict) -> None:
        self.verdicts.append((verdict, self.tape.constant(verdict)))

    def guard_verdicts(self) -> None:
        """Makes a round stray unless each check so far passes or fails as it has here."""
        for verdict, register in self.verdicts:
            self.tape.guard(self.tape.do(Kernel(lambda own: own.passed), register), verdict.passed)

    def _planner(self, sheet: "Sheet") -> Planner:
        self._formulas += 1
        return Planner(self.tape, sheet.evaluator, is_afresh=True, ordinal=self._formulas)

    def _start(self, sheet: "Sheet", written: Expr, computed: "Computed") -> tuple[Planner, Frame, Scope]:
        """Returns the planner of a formula, its frame as it stands now, and the names in it that vary."""
        named = {name: sheet.names[name] for name in names_in(computed.node) if name in sheet.names}
        tracked = {name: self.tracked(binding, name) for name, binding in named.items()}
        scope = {name: each for name, each in tracked.items() if not isinstance(each, Constant)}
        reads_file = any(builtin.reads_file for part in tree.walk(written) if (builtin := builtin_of(part)))
        is_symbolic = computed.node is not written
        if calls_python(each.value for each in named.values()) or (scope and (reads_file or is_symbolic)):
            raise UnplannedError
        self.tape.operations += QUICK_SHARE
        return self._planner(sheet), replace(computed.frame, names=named, empirical=()), scope

    def _take_shown(self, planner: Planner, binding: Binding, tracked: Tracked, show: Showing | None) -> None:
        """Notes a value that has been given a unit. For most numbers, that changes nothing but their kind."""
        value, shown = tracked.witness, binding.value
        if show and isinstance(value, Quantity) and isinstance(shown, Quantity):
            turns_on_size = (show.fits and not self._refits) or temperatures.may_be_misshown(value, shown, show.unit)
            if isinstance(tracked, Opaque) or (isinstance(tracked, Number) and turns_on_size):
                tracked = taken_up(planner, checked(planner, show.apply, [tracked], "shown"), shown)
        self.take(binding, tracked)
