"""Follows a calc from top to bottom, and notes which definition each use of a name means."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar, assert_never

from msgspec.structs import replace

from calcbook.audit.calc_sets import NO_CALCS, CalcSet
from calcbook.audit.model import Default, Definition, Outline, Role, Step
from calcbook.diagnostics import Span
from calcbook.engine.symbolic import symbolic_calls
from calcbook.engine.values import Fields, Value
from calcbook.records import model
from calcbook.records.calc import Calc
from calcbook.syntax import document as doc
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

_Kind = TypeVar("_Kind", bound=st.Statement)
_FOR_THE_READER = (model.Check, model.Table, model.Plot, model.Drawing)


def outline_of(path: Path, number: int, calc: Calc, upstream: Mapping[str, Outline]) -> Outline:
    """Returns a calc's outline. The calc has no errors, and `upstream` has those that it imports from, by id."""
    walk = _Walk(calc, upstream)
    for record in calc.records:
        walk.record(record)
    return Outline(
        path=path,
        id=calc.id,
        number=number,
        source=walk.source,
        steps=tuple(walk.steps),
        names=walk.names,
        labels=walk.labels,
        reach=walk.reach,
        upstream=walk.upstream,
        defaults=tuple(walk.defaults),
        unrun=frozenset(walk.unrun),
    )


def linked(document: doc.Document, page: Outline, calcs: Mapping[str, Outline]) -> Iterator[Definition]:
    """What the page's prose links to. Within a page that is the latest definition above the link, or else the first."""
    by_name: defaultdict[str, list[Definition]] = defaultdict(list)
    for definition in page.definitions:
        by_name[definition.name].append(definition)
    for link in (item for item in document.items if isinstance(item, doc.Link) and item.target):
        calc = page if link.calc in ("", page.id) else calcs.get(link.calc)
        if calc is None:
            continue
        target = calc.labels.get(link.target) or calc.names.get(link.target)
        own = by_name[link.target] if calc is page else []
        if own and link.target not in calc.labels:
            above = bisect_left(own, link.span.start, key=lambda definition: definition.span.start)
            target = own[max(above - 1, 0)]
        yield from filter(None, [target])


def _names_in(nodes: Iterable[Expr], bound: Iterable[str] = ()) -> set[str]:
    return {use.name for node in nodes for use in tree.free_names(node)}.difference(bound)


def _statement_of(record: model.Record, kind: type[_Kind]) -> _Kind:
    assert isinstance(record.statement, kind)
    return record.statement


def _only_repeats(statement: st.Statement) -> bool:
    """Whether it is a name on a line of its own. To print a value again is not to use it."""
    return isinstance(statement, st.Display) and isinstance(statement.value, tree.Name) and not statement.in_prose


class _Walk:
    def __init__(self, calc: Calc, calcs: Mapping[str, Outline]) -> None:
        self.id, self.source, self.calcs = calc.id, calc.document.source, calcs
        self.steps: list[Step] = []
        self.names: dict[str, Definition] = {}
        self.labels: dict[str, Definition] = {}
        self.reach: dict[Definition, int] = {}
        self.upstream = NO_CALCS
        self.defaults: list[Default] = []
        self.unrun: list[Span] = []
        self.in_branch = False
        self.all_rows: dict[str, model.Equation] = {}  # The results of the schedules around, by their keys.

    def meanings(self, names: Iterable[str]) -> frozenset[Definition]:
        return frozenset(self.names[name] for name in names if name in self.names)

    def new(self, statement: st.Statement, name: str, role: Role, value: Value | None, at: Span | None) -> Definition:
        return Definition(
            calc=self.id,
            source=self.source,
            statement=statement,
            span=at or statement.span,
            name=name,
            role=role,
            value=value,
            description=statement.description,
            replaces=self.names.get(name),
        )

    def add(
        self,
        statement: st.Statement,
        formulas: Sequence[Expr],
        defines: Sequence[Definition] = (),
        uses: Iterable[Definition] | None = None,
        *,
        is_end: bool = False,
    ) -> None:
        uses = self.meanings(_names_in(formulas)) if uses is None else frozenset(uses)
        self.steps.append(Step(statement, tuple(formulas), uses, tuple(defines), is_end))
        for each in defines:
            self.bind(each.name, each)
            self.labels |= {statement.settings["label"]: each} if "label" in statement.settings else {}

    def bind(self, name: str, definition: Definition) -> None:
        self.names[name] = definition
        self.reach.setdefault(definition.root, len(self.steps))

    def record(self, record: model.Record) -> None:
        match record:
            case model.Equation():
                self.equation(self.all_rows.get(record.heading.key, record) if record.name else record)
            case model.Solution():
                self.solution(_statement_of(record, st.MultipleDefinition), record)
            case model.Formula():
                self.formula(record)
            case model.Imports():
                self.import_(_statement_of(record, st.Import), self.calcs[record.calc])
            case model.Instance():
                self.template(_statement_of(record, st.Import), record)
            case model.Routines():
                statement = _statement_of(record, st.CodeImport)
                for name in statement.names:
                    self.add(statement, [], [self.new(statement, name.alias, "import", None, name.name.span)])
            case model.Run():
                self.run(_statement_of(record, st.Run), record)
            case model.Schedule():
                self.schedule(record)
            case model.Iteration():
                self.iteration(record)
            case model.Choice():
                self.choice(record)
            case model.Branches():
                self.branches(record)
            case model.Skipped():
                self.skipped(record)
            case model.WorkedRow():
                pass  # Its schedule follows the first, and the branches of the others are skipped there.
            case model.Check() | model.Condition():
                self.add(record.statement, [record.working.symbolic] if record.working else [], is_end=True)
            case model.Table() | model.Plot() | model.Drawing():
                self.end(record.statement)
            case model.TypedTable() | model.Picture() | model.Section() | model.Subheading() | model.Failure():
                pass
            case _:
                assert_never(record)

    def equation(self, record: model.Equation) -> None:
        statement = record.statement
        facts = st.facts_of(statement)
        if record.name:
            role: Role = "result"
            if record.is_input and not self.in_branch:
                role = "input" if all(map(tree.is_literal, facts.formulas)) else "data"
            definition = self.new(statement, record.name, role, record.value, None)
            # Where its branch is not taken, the earlier value is what stands.
            uses = self.meanings([*facts.uses, record.name] if self.in_branch else facts.uses)
            self.add(statement, [*facts.formulas, *facts.givens], [definition], uses)
        elif not _only_repeats(statement):
            self.end(statement)

    def solution(self, statement: st.MultipleDefinition, record: model.Solution) -> None:
        pairs = zip(
            statement.names, (self.all_rows.get(each.heading.key, each) for each in record.results), strict=True
        )
        results = [self.new(statement, name.name, "result", result.value, name.span) for name, result in pairs]
        self.add(statement, [statement.value], results)

    def formula(self, record: model.Formula) -> None:
        statement = record.statement
        if isinstance(statement, st.Formula):
            # Only its symbolic work reads anything of the calc, and that is the functions which it writes out.
            parts = [part for call in symbolic_calls(statement.sides[-1], {}) for part in tree.free_names(call)]
            called = self.meanings(part.name for part in parts if isinstance(part, tree.Call))
            self.add(statement, [], uses=called, is_end=True)
            return
        facts = st.facts_of(statement)
        functions = [self.new(statement, name, "function", None, None) for name in facts.defines]
        self.add(statement, facts.formulas, functions, self.meanings(facts.uses), is_end=not functions)

    def end(self, statement: st.Statement) -> None:
        """Notes a statement that is there for the reader, such as a table."""
        facts = st.facts_of(statement)
        self.add(statement, [*facts.formulas, *facts.givens], uses=self.meanings(facts.uses), is_end=True)

    def import_(self, statement: st.Import, calc: Outline) -> None:
        self.upstream |= CalcSet.of(calc.number) | calc.upstream
        if not statement.names:  # `*` asks for nothing in particular, so only a later use counts.
            self.add(statement, [])
            for name, theirs in calc.names.items():
                self.bind(name, theirs)
        for each in statement.names:
            theirs = calc.names[each.name.name]
            own = self.new(statement, each.alias, "import", theirs.value, each.name.span)
            self.add(statement, [], [replace(own, original=theirs.root, description=theirs.description)], [theirs])

    def template(self, statement: st.Import, record: model.Instance) -> None:
        calc, given = self.calcs[record.calc], {each.name.name for each in statement.given}
        self.upstream |= calc.upstream
        inputs = [each for each in calc.definitions if each.role == "input" and each.name not in given]
        self.defaults += [Default(statement, each, self.names[each.name]) for each in inputs if each.name in self.names]
        formulas = [each.value for each in statement.given]
        asked = {each.alias: each.name for each in statement.names}
        taken = [each.name for each in asked.values()] or calc.names
        uses = self.meanings(_names_in(formulas)) | {calc.names[name] for name in taken}
        results = []
        for each in record.names:
            own = self.new(statement, each.name, "result", each.binding.value, asked.get(each.name, statement).span)
            results.append(replace(own, description=each.origin.description))
        judges = any(isinstance(each, _FOR_THE_READER) for each in model.with_parts([record]))
        self.add(statement, formulas, results, uses, is_end=judges)

    def run(self, statement: st.Run, record: model.Run) -> None:
        given = [each.value for each in statement.given]
        filled = [*statement.arguments, *statement.files, *(each.value for each in record.fillings)]
        names = _names_in(given) | _names_in(filled, (each.name.name for each in statement.given))
        job = self.new(statement, statement.name, "run", None, None)
        self.add(statement, [*statement.arguments, *given], [job], self.meanings(names))

    def skipped(self, record: model.Skipped) -> None:
        """What a branch would use has a purpose, though the branch is not taken with today's inputs."""
        steps = list(st.walk([record.statement]))
        uses = set(self.meanings(name for step in steps for name in st.facts_of(step).uses))
        for step in steps:
            if isinstance(step, st.Import) and (calc := self.calcs.get(step.calc)):
                uses |= {calc.names[each.name.name] for each in step.names if each.name.name in calc.names}
        self.add(record.statement, [], uses=uses, is_end=True)
        self.unrun += [step.span for step in steps[1:]]

    def branches(self, record: model.Branches) -> None:
        outer, self.in_branch = self.in_branch, True
        # The branches that are skipped would have found the names as they are before any step.
        for step in sorted(record.steps, key=lambda step: not isinstance(step, model.Skipped)):
            self.record(step)
        self.in_branch = outer

    def schedule(self, record: model.Schedule) -> None:
        """A named vector stands for its own column, so it is used if a step uses it, or if it labels the rows."""
        statement, worked = _statement_of(record, st.Schedule), record.rows[0]
        sources = [each.value for each in statement.sources]
        named = {each.name for each in sources if isinstance(each, tree.Name)}
        vectors = {each.name for each in self.meanings(named) if not isinstance(each.value, Fields)}
        starts = [each.value for each in statement.starts]
        uses = self.meanings(_names_in([sources[0], *starts]) | (_names_in(sources) - vectors))
        first_step = len(self.steps)
        self.add(statement, [*sources, *starts], uses=uses, is_end=True)
        outer = self.all_rows
        self.all_rows = {each.heading.key: each for each in record.results if not each.is_input} | outer
        with self.hiding({each.name for each in worked.given} - vectors):
            self.round(statement, worked.steps)
            if isinstance(record.table.statement, st.Table):
                self.end(record.table.statement)
        self.all_rows = outer
        # The other results are the named row, and those that only other rows define.
        own = {each.name for step in self.steps[first_step:] for each in step.defines if statement.span < each.span}
        for result in (each for each in record.results if each.name not in own):
            self.add(statement, [], [self.new(statement, result.name, "result", result.value, None)])
            self.use(statement, [result.name])
        if not isinstance(record.table.statement, st.Table) or record.name:
            listed = [each for each in record.results if each.heading.anchor and len(each.value.shape) == 1]
            self.use(statement, [each.name for each in listed if not each.is_input])

    def iteration(self, record: model.Iteration) -> None:
        statement = _statement_of(record, st.Iteration)
        self.add(statement, st.facts_of(statement).formulas, is_end=True)
        self.round(statement, record.steps)

    def choice(self, record: model.Choice) -> None:
        statement = _statement_of(record, st.Choice)
        chosen = [self.new(statement, each.name, "result", each.value, None) for each in record.results]
        self.add(statement, st.facts_of(statement).formulas, chosen, is_end=True)
        self.use(statement, [each.name for each in chosen])
        with self.hiding({each.name for each in record.given} - {each.name for each in chosen}):
            self.round(statement, record.steps)

    def round(self, statement: st.Repetition, steps: Iterable[model.Record]) -> None:
        """Follows the steps of a block. What it computes after them is used, as is what they carry."""
        for step in steps:
            self.record(step)
        carried = [] if isinstance(statement, st.Choice) else [each.name.name for each in statement.starts]
        self.use(statement, [*_names_in(st.facts_of(statement).afterwards), *carried])

    def use(self, statement: st.Statement, names: Iterable[str]) -> None:
        self.add(statement, [], uses=self.meanings(names), is_end=True)

    @contextmanager
    def hiding(self, columns: Iterable[str]) -> Iterator[None]:
        """Within it, these names are columns, and not what they were above."""
        hidden = {name: self.names.pop(name) for name in columns if name in self.names}
        yield
        for name, definition in hidden.items():
            self.names.setdefault(name, definition)
