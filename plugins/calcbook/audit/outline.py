"""Follows a calc from top to bottom, and notes which definition each use of a name means."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from msgspec.structs import replace

from calcbook.audit.model import Default, Definition, Outline, Role, Step
from calcbook.diagnostics import Span
from calcbook.engine.symbolic import symbolic_calls
from calcbook.engine.values import Fields, Value
from calcbook.records import model
from calcbook.syntax import document as doc
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


def outline_of(path: Path, calc: model.Calc, upstream: Mapping[str, Outline]) -> Outline:
    """The calc has no errors, and `upstream` has those that it imports from, by id."""
    walk = _Walk(calc, upstream)
    for item, records in zip(calc.document.items, calc.records, strict=True):
        if isinstance(item, doc.Fence):
            for statement, record in zip(item.statements, records, strict=True):
                walk.statement(statement, record)
        elif isinstance(item, doc.LiveValue):
            walk.add(item.statement, [item.statement.value], is_end=True)
    return Outline(
        path,
        calc.id,
        walk.source,
        tuple(walk.steps),
        walk.names,
        walk.labels,
        walk.reach,
        frozenset(walk.upstream),
        tuple(walk.defaults),
    )


def linked(document: doc.Document, page: Outline, calcs: Mapping[str, Outline]) -> Iterator[Definition]:
    """What the page's prose links to. Within a page that is the latest definition above the link, or else the first."""
    for link in (item for item in document.items if isinstance(item, doc.Link) and item.target):
        calc = page if link.calc in ("", page.id) else calcs.get(link.calc)
        if calc is None:
            continue
        target = calc.labels.get(link.target) or calc.names.get(link.target)
        own = [each for each in page.definitions if each.name == link.target] if calc is page else []
        if own and link.target not in calc.labels:
            target = next((each for each in reversed(own) if each.span.start < link.span.start), own[0])
        yield from filter(None, [target])


def _formulas(statement: st.Statement) -> list[Expr]:
    """What a check, a table, a plot or a figure shows."""
    match statement:
        case st.Check(node) | st.Figure(node):
            return [node]
        case st.Display(node):
            return [] if isinstance(node, tree.Name) else [node]  # To print a value again is not to use it.
        case st.Table(columns) | st.Plot(columns):
            return [each.value for column in columns for each in (column, column.against) if each]
    return []


def _names_in(nodes: Iterable[Expr], bound: Iterable[str] = ()) -> set[str]:
    return {use.name for node in nodes for use in tree.free_names(node)}.difference(bound)


class _Walk:
    def __init__(self, calc: model.Calc, calcs: Mapping[str, Outline]) -> None:
        self.id, self.source, self.calcs = calc.id, calc.document.source, calcs
        self.steps: list[Step] = []
        self.names: dict[str, Definition] = {}
        self.labels: dict[str, Definition] = {}
        self.reach: dict[Definition, int] = {}
        self.upstream: set[str] = set()
        self.defaults: list[Default] = []

    def meanings(self, names: Iterable[str]) -> frozenset[Definition]:
        return frozenset(self.names[name] for name in names if name in self.names)

    def new(self, statement: st.Statement, name: str, role: Role, value: Value | None, at: Span | None) -> Definition:
        span, earlier = at or statement.span, self.names.get(name)
        return Definition(self.id, self.source, statement, span, name, role, value, statement.description, earlier)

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

    def statement(self, statement: st.Statement, record: model.Record | None) -> None:
        match statement, record:
            case st.Definition(name, node), model.Equation():
                role: Role = "input" if tree.is_literal(node) else "data" if record.is_input else "result"
                self.add(statement, [node], [self.new(statement, name, role, record.value, None)])
            case st.FunctionDefinition(name, parameters, body), _:
                function = self.new(statement, name, "function", None, None)
                self.add(statement, [body], [function], self.meanings(_names_in([body], parameters)))
            case st.Import(), model.Instance():
                self.template(statement, record)
            case st.Import(), model.Imports():
                self.import_(statement, self.calcs[record.calc])
            case st.CodeImport(), _:
                for each in statement.names:
                    self.add(statement, [], [self.new(statement, each.alias, "import", None, each.name.span)])
            case st.Run(), model.Run():
                self.run(statement, record)
            case st.Schedule(), model.Schedule():
                self.schedule(statement, record)
            case st.Formula(sides), _:
                # Only its symbolic work reads anything of the calc, and that is the functions which it writes out.
                parts = [part for call in symbolic_calls(sides[-1], {}) for part in tree.free_names(call)]
                called = self.meanings(part.name for part in parts if isinstance(part, tree.Call))
                self.add(statement, [], uses=called, is_end=True)
            case _:
                self.end(statement)

    def end(self, statement: st.Statement) -> None:
        sweeps = statement.sweeps if isinstance(statement, st.Table | st.Plot) else ()
        outer = [each.value for each in sweeps] + list(statement.marks if isinstance(statement, st.Plot) else ())
        shown = _formulas(statement)
        names = _names_in(shown, (each.name.name for each in sweeps)) | _names_in(outer)
        self.add(statement, [*shown, *outer], uses=self.meanings(names), is_end=True)

    def import_(self, statement: st.Import, calc: Outline) -> None:
        self.upstream |= {calc.id, *calc.upstream}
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
        judges = any(isinstance(each, model.Check | model.Table | model.Figure) for each in model.with_parts([record]))
        self.add(statement, formulas, results, uses, is_end=judges)

    def run(self, statement: st.Run, record: model.Run) -> None:
        given = [each.value for each in statement.given]
        filled = [*statement.arguments, *statement.files, *(each.value for each in record.fillings)]
        names = _names_in(given) | _names_in(filled, (each.name.name for each in statement.given))
        job = self.new(statement, statement.name, "run", None, None)
        self.add(statement, [*statement.arguments, *given], [job], self.meanings(names))

    def schedule(self, statement: st.Schedule, record: model.Schedule) -> None:
        """A named vector stands for its own column, so it is used if a step uses it, or if it labels the rows."""
        sources = [each.value for each in statement.sources]
        named = {each.name for each in sources if isinstance(each, tree.Name)}
        vectors = {each.name for each in self.meanings(named) if not isinstance(each.value, Fields)}
        uses = self.meanings(_names_in(sources[:1]) | (_names_in(sources) - vectors))
        self.add(statement, sources, uses=uses, is_end=True)
        columns = {each.name for each in record.given} - vectors
        hidden = {name: self.names.pop(name) for name in columns if name in self.names}
        layout = [step for step in statement.steps if isinstance(step, st.Table)]
        steps = [step for step in statement.steps if not isinstance(step, st.Table)]
        whole = {each.heading.key: each for each in record.results if not each.is_input}
        for step, worked in zip(steps, record.steps, strict=True):
            self.statement(step, whole.get(worked.heading.key, worked))
        if layout:
            self.end(layout[0])
        else:
            listed = [each.name for each in whole.values() if each.heading.anchor and len(each.value.shape) == 1]
            self.add(statement, [], uses=self.meanings(listed), is_end=True)
        self.names = hidden | self.names
