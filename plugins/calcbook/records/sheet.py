"""The state of a calc while it runs: its names, its numbering and its diagnostics."""

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from itertools import islice
from typing import NamedTuple, TypeAlias

from msgspec import Struct, field

from calcbook.diagnostics import NOWHERE, CalcError, Diagnostic, Span
from calcbook.engine import resolution, symbolic
from calcbook.engine.budget import Budget
from calcbook.engine.conversion import convert, settle
from calcbook.engine.doubts import review, written
from calcbook.engine.doubts.bases import basis_of
from calcbook.engine.evaluator import Evaluator, value_if_any
from calcbook.engine.frame import Frame
from calcbook.engine.functions import builtin_of
from calcbook.engine.kinds import kind_of
from calcbook.engine.origins import Basis, Origin
from calcbook.engine.values import Binding, Cellular, Function, Quantity, Value
from calcbook.outside.world import World
from calcbook.records.calc import Absence, Calc, Exports
from calcbook.records.following import History
from calcbook.records.lineage import Bases, Lineage, frozen_uses, stale_uses
from calcbook.records.lower_limits import LowerLimits
from calcbook.records.model import Heading, Record, Replaced, Unapplied
from calcbook.records.namesakes import Namesakes
from calcbook.records.numbering import Numbering, Series
from calcbook.records.recording.recorder import Recorder
from calcbook.records.trial import Trial
from calcbook.records.working.fitting import fitted
from calcbook.records.working.literals import bound_literal
from calcbook.syntax import tree
from calcbook.syntax.document import Document, Fence, Section, TableCaption
from calcbook.syntax.formulas import members_used, names_used
from calcbook.syntax.options import Options
from calcbook.syntax.statements import Definition, Statement, facts_of, walk
from calcbook.syntax.tree import Expr
from calcbook.units.unit import Unit

_MOST_UNKNOWN = 20  # Names reported in one formula: each suggestion is a search of all the names.


class BlockedError(Exception):
    """A statement cannot run, for reasons that are already reported."""


class Computed(NamedTuple):
    """A value, with the frame in which its parts were noted.

    `node` is the tree that was evaluated: the author's, but for the closed forms of symbolic calls.
    """

    value: Value
    frame: Frame
    node: Expr


class Host(Struct, frozen=True):
    """The calc on whose page a template's working is printed, and where each value given to the template came from.

    `trial` is that of the candidate for which it runs, if any. `deciding` are what the conditions around it used.
    """

    calc: str
    number: str
    uses: Mapping[str, Mapping[str, Origin]]
    budget: Budget
    trial: Trial | None = None
    deciding: tuple[Origin, ...] = ()
    in_schedule: bool = False
    recorder: Recorder | None = None
    is_draft: bool = False


class Surroundings(Struct, frozen=True):
    """What a calc needs from its project.

    `upstream` gives these names of a calc, or all, `template` gives a calc whole, and `instance` runs one afresh.
    They raise `CalcError` for a calc that cannot be had.
    """

    options: Options
    upstream: Callable[[str, tuple[str, ...]], Exports]
    template: Callable[[str], Calc]
    instance: Callable[[str, Mapping[str, Binding], Host], Calc]
    world: World
    overrides: Mapping[str, Binding] = field(default_factory=dict)
    host: Host | None = None


def _first_definitions(document: Document) -> dict[str, int]:
    backwards = reversed(list(walk(document.statements)))
    return {name: statement.span.start for statement in backwards for name in facts_of(statement).defines}


def shown_by(
    evaluator: Evaluator, value: Value, *, unit: Unit | None, options: Options, span: Span, node: Expr | None = None
) -> Value:
    """Returns a value in the unit that its statement asks for, or else in the customary one."""
    if not isinstance(value, Quantity):
        if unit is not None:
            raise CalcError(f"cannot show {kind_of(value)} in {unit}", span=span)
        return value
    try:
        result = settle(value, options.units, options.preferred) if unit is None else convert(value, unit)
    except CalcError as fault:
        fault.span = span
        raise
    evaluator.doubt(review.of_showing(value, result, unit, node), span)
    return fitted(result, options)


class Vetted(NamedTuple):
    """What a branch that is not taken would define and check."""

    names: dict[str, int]  # Each with its line.
    checks: tuple[Unapplied, ...]


class Sheet:
    def __init__(self, document: Document, surroundings: Surroundings) -> None:
        self.document = document
        self.source = document.source
        self.surroundings = surroundings
        self._page_options = surroundings.options.with_settings(document.settings)
        self.names: dict[str, Binding] = {}
        self.targets: dict[str, tuple[Origin, ...]] = {}
        self.formulas: dict[str, tuple[Origin, ...]] = {}  # Targets too, where no value has their name.
        self.broken: set[str] = set()
        self.absent: dict[str, Absence] = {}  # Of no account for a name that has a value.
        self.superseded: set[Origin] = set()
        self.uses: dict[str, None] = {}
        self.diagnostics: list[Diagnostic] = []
        self.evaluator = Evaluator(surroundings.world)
        host = surroundings.host
        self.shared_budget = host.budget if host else None
        self.calc = host.calc if host else document.id
        self.numbering = Numbering(
            any(isinstance(item, Section) for item in document.items), host.number if host else ""
        )
        self.used: dict[str, Origin] = {}  # By the statement that is running.
        self.lineage: dict[Origin, tuple[Origin, ...]] = {}
        self.bases: dict[Origin, tuple[Basis, ...]] = {}
        self.namesakes = Namesakes(self.lineage, self.bases)
        self.in_row = False  # Whether names stand for one row or one candidate of many.
        self.in_schedule = host.in_schedule if host else False  # The outermost one says what is as expected.
        self.is_out_of_scope = False  # After a `require` that does not hold, no formula means anything.
        self.trial = host.trial if host else None
        self.recorder = host.recorder if host else None  # Of the round that is running, if it is made into a plan.
        self.is_draft = host.is_draft if host else False  # Whether its row will run again if it is to be printed.
        self.deciding = host.deciding if host else ()  # What the conditions around the running statement used.
        self.vetted: dict[Span, Vetted] = {}  # The branches that were not taken, so that each is gone through once.
        self.lower_limits = LowerLimits(document)
        self.members_used = cache(partial(members_used, document.statements))
        self.names_used = cache(partial(names_used, document.statements))
        self.first_definitions = cache(partial(_first_definitions, document))

    def start_statement(self) -> None:
        self.evaluator = Evaluator(
            self.surroundings.world, self.shared_budget, self.evaluator.call_cache, in_row=self.in_row
        )
        self.used = {}

    @property
    def history(self) -> History:
        return History(self.source.name, self.names, self.namesakes)

    def fork(self) -> "Sheet":
        """Returns a sheet that goes on from here, and leaves this one as it is."""
        other = copy.copy(self)
        for name in ("names", "targets", "formulas", "broken", "absent", "superseded", "numbering"):
            setattr(other, name, getattr(self, name).copy())
        other.diagnostics, other.shared_budget = [], self.evaluator.budget
        return other

    def adopt(self, fork: "Sheet") -> None:
        """Goes on from the numbers and links that a fork has given out, since its records are printed."""
        self.numbering, self.targets, self.formulas = fork.numbering, fork.targets, fork.formulas

    def options_for(self, statement: Statement) -> Options | None:
        """Returns the options of a statement's page and fence, or None for a template's prose.

        Of that, only the sections and the tables are run.
        """
        item, options = self.document.items[statement.item], self._page_options
        if isinstance(item, Fence):
            return options.with_settings(item.settings)
        return options if isinstance(item, Section | TableCaption) or self.surroundings.host is None else None

    def override_of(self, statement: Definition) -> Binding | None:
        """Returns the value that `with` or `--set` gives an input. A namesake within a block keeps its own."""
        override = self.surroundings.overrides.get(statement.name)
        return override if override and any(statement.span == each.span for each in self.document.inputs) else None

    def is_variable(self, name: str) -> bool:
        """Whether a name is the calc's own, so that it is no part of a unit, even if it has no value here."""
        return name in self.names or name in self.absent or not self.broken.isdisjoint((name, "*"))

    def report(self, fault: CalcError, span: Span) -> None:
        fault.span = fault.span or span
        self.diagnostics.append(self.source.diagnose(fault))

    def resolve(self, *nodes: Expr, bound: frozenset[str] = frozenset()) -> None:
        """Sees that every name in these expressions means something, and means one thing."""
        frame, blocked = Frame(self.names), False
        for node in nodes:
            lost = [use.name for use in tree.free_names(node) if use.name in self.broken] if self.broken else ()
            for name, fault in islice(resolution.unresolved(node, frame, bound.union(lost)), _MOST_UNKNOWN):
                blocked = True
                if name in self.absent and name not in self.names:
                    self.report(self.absent[name].fault(name, fault.span), node.span)
                elif "*" not in self.broken:
                    self.report_unknown(name, fault, node.span)
            for use in tree.free_names(node, bound):
                blocked |= use.name in self.broken
                if (binding := self.names.get(use.name)) and binding.origin:
                    self.used[use.name] = binding.origin
                    if self.superseded:
                        self._warn(*stale_uses(use, use.name, binding, self.superseded))
            resolution.refuse_ambiguous_units(node, frame, bound, self.source)
            self._warn(*written.rounding_steps(node, frame))
        if blocked:
            raise BlockedError

    def report_unknown(self, name: str, fault: CalcError, use: Span) -> None:
        fault.hints = self._defined_below(name, use) or fault.hints
        self.report(fault, use)

    def _defined_below(self, name: str, use: Span) -> tuple[str, ...]:
        """Returns the hint for a name that is used above its line, as a spreadsheet's cells may be."""
        start = self.first_definitions().get(name, -1)
        if name in self.names or start <= use.start or self.source is not self.document.source:
            return ()
        return (f"it is defined below, on line {self.source.line_of(start)}: a calc runs from top to bottom",)

    def _warn(self, *doubts: CalcError) -> None:
        self.evaluator.doubt(doubts, NOWHERE)

    def prepare(self, node: Expr, bound: frozenset[str] = frozenset()) -> Expr:
        """The tree to evaluate: its names are resolved, and its symbolic work is done."""
        calls = list(symbolic.symbolic_calls(node, self.names))
        self.resolve(node, bound=bound | {symbolic.variable_of(call) for call in calls})
        for part in tree.walk(node):
            if isinstance(part, tree.Loop):
                self.refuse_frozen(part.variable, [part.body], bound)
            elif isinstance(part, tree.Box):
                self._refuse_doubtful_box(part, bound)
            elif isinstance(part, tree.Call) and symbolic.operation_of(part, self.names):
                self.refuse_frozen(symbolic.variable_of(part), part.arguments[:1], bound)
            # A calc that has a variable of the function's name is let off, as format 1 has it.
            is_free_call = bound and isinstance(part, tree.Call) and part.name not in self.names
            if is_free_call and (builtin := builtin_of(part)) and builtin.reads_file:
                raise CalcError(
                    "a file is read on a line of its own", 'write `data = read("...")` first', span=part.span
                )
        if calls or not {tree.Loop, tree.Box}.isdisjoint(map(type, tree.walk(node))):
            self._warn(*self.history.of_loops(node, bound))
        if calls:
            node = symbolic.closed(node, self.names, bound, self.shape_of)
            self.resolve(node, bound=bound)
        return node

    def _refuse_doubtful_box(self, box: tree.Box, bound: frozenset[str]) -> None:
        """Refuses a box that rests on an earlier value of a variable, or whose range may mean such a value."""
        for place, name in enumerate(box.variables):
            later = box.ranges[place + 1 :]
            together = tree.Vector((*box.bodies, *later))
            self.refuse_frozen(name, [together], bound.union(box.variables))
            is_value = name in bound or (name in self.names and not isinstance(self.names[name].value, Function))
            for use in (use for over in later for use in tree.free_names(over)):
                if is_value and isinstance(use, tree.Name) and use.name == name:
                    message = f"`{name}` has two readings in this range: the one that is varied, and the earlier one"
                    raise CalcError(message, "vary a name of another spelling", span=use.span)

    def shape_of(self, node: Expr) -> tuple[int, ...]:
        value = value_if_any(node, self.names, self.surroundings.world)
        return () if value is None else value.shape

    def refuse_frozen(self, name: str, formulas: Sequence[Expr], bound: frozenset[str] = frozenset()) -> None:
        """Refuses a formula that rests on an earlier value of a swept name, or warns if it has the name too."""
        swept = self.names.get(name)
        if swept is None or swept.origin is None or isinstance(swept.value, Function):
            return
        source_of = partial(self.namesakes.rests_on, sources={swept.origin, *self.targets.get(name, ())})
        for formula in formulas:
            uses = [use for use in tree.free_names(formula) if use.name == name or use.name not in bound]
            for fault in frozen_uses(source_of, self.names, uses, name):
                if all(each.name != name for each in uses):
                    raise fault
                self._warn(fault)

    def compute(self, node: Expr) -> Computed:
        node, frame = self.prepare(node), Frame(self.names)
        return Computed(self.evaluator.evaluate(node, frame), frame, node)

    def shown(self, value: Value, unit: Unit | None, options: Options, span: Span, node: Expr | None = None) -> Value:
        return shown_by(self.evaluator, value, unit=unit, options=options, span=span, node=node)

    def heading(self, statement: Statement, options: Options, series: Series | None = None, name: str = "") -> Heading:
        """Gives a statement its anchor, and the next number of its `series` if it has one and is printed."""
        is_printed = options.show != "none"
        number = self.numbering.next(series) if series and is_printed else ""
        tail = name or options.label or number or (series and "hidden")
        key = self.numbering.anchor(f"{'def' if name else series or 'def'}-{tail}") if tail else ""
        heading = Heading(
            statement=statement,
            line=self.source.line_of(statement.span.start),
            options=options,
            description=statement.description,
            reference=statement.reference,
            anchor=key if is_printed else "",
            series=series,
            number=number,
            uses=dict(self.used),
            key=key,
        )
        if options.label:
            if options.label in self.numbering.labels:
                raise CalcError(f"the label `{options.label}` is used twice", span=statement.span)
            self.numbering.labels.add(options.label)
            self.add_target(options.label, self.origin(heading, name))
        return heading

    def origin(self, heading: Heading, name: str) -> Origin:
        return Origin(
            calc=self.calc,
            name=name,
            file=self.source.name,
            line=heading.line,
            anchor=heading.anchor,
            title=heading.title,
            description=heading.description,
            key=heading.key,
        )

    def add_target(self, name: str, origin: Origin) -> None:
        earlier = self.targets.get(name, ())
        # Each line of this calc has a key of its own, so only an origin from another can have come before the last.
        if origin not in (earlier[-1:] if origin.calc == self.calc and origin.file == self.source.name else earlier):
            self.targets[name] = (*earlier, origin)

    def bind(self, name: str, binding: Binding, options: Options) -> Replaced | None:
        """Defines a name, and tells what it stood for until now."""
        earlier = self.names.get(name)
        self.names[name] = binding
        self.broken.discard(name)
        if binding.origin is not None and (self.used or self.deciding):
            self.rest(binding.origin, (*self.used.values(), *self.deciding))
        if (
            binding.origin is not None
            and not (self.in_row or self.trial)
            and (basis := basis_of(binding.origin, binding.value))
        ):
            self.bases.setdefault(binding.origin, (basis,))
            self.namesakes.note_change(binding.origin)
        if earlier is None or earlier.origin is None or earlier.origin == binding.origin:
            return None
        self.superseded.add(earlier.origin)
        is_brief = not earlier.value.shape and isinstance(earlier.value, Cellular) and not earlier.fault
        return Replaced(earlier.origin, bound_literal(earlier, options.precision) if is_brief else None)

    def rest(self, origin: Origin, sources: tuple[Origin, ...]) -> None:
        """Notes more that a definition rests on. The rows of a schedule share one, and each may take its own branch."""
        known = self.lineage.get(origin)
        self.lineage[origin] = sources if known in (None, sources) else tuple(dict.fromkeys((*(known or ()), *sources)))
        if self.lineage[origin] != known:
            self.namesakes.note_change(origin)

    def take_ancestry(self, lineage: Lineage, bases: Bases) -> None:
        """Notes what the definitions of another calc rest on."""
        self.lineage |= lineage
        self.bases |= bases
        for origin in (*lineage, *bases):
            self.namesakes.note_change(origin)

    def withhold(self, name: str, absence: Absence) -> None:
        """Takes a name's value away, with the reason that a use of it is given."""
        self.names.pop(name, None)
        self.absent[name] = absence

    def lose(self, *names: str) -> None:
        """Forgets names whose definition failed, so that nothing is computed from an earlier value of theirs."""
        if "*" in names:
            self.broken.update(self.names)
            self.names.clear()
        for name in names:
            self.names.pop(name, None)
            self.broken.add(name)


Runner: TypeAlias = Callable[[Sheet, Statement, Options], Record]  # Runs a statement of any kind. Blocks are given one.
