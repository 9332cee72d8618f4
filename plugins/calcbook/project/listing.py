"""Turns a calc's records into entries, each with a fingerprint of its value."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import assert_never

from msgspec import Struct, field
from msgspec.structs import replace

from calcbook.engine.values import Fields, Function, Job, Routine, Value
from calcbook.notation.linear import linear
from calcbook.notation.text import value_text
from calcbook.project import fingerprints
from calcbook.project.appearance import appearance_of, described, short_digest
from calcbook.project.entries import Entry, EntryKind, Judged, PassageKind, PlacedPassage, passage_mark, subheading_mark
from calcbook.project.fingerprints import Fingerprint
from calcbook.project.judged import judged
from calcbook.records import model
from calcbook.records.calc import Calc
from calcbook.syntax import document as doc
from calcbook.syntax import statements as st


class _Within(Struct, frozen=True):
    """The templates and schedules around a record.

    `scope` names the runs of templates, for pairing revisions, and `context` describes them and any schedule, for the
    register. A template's working stands, in this calc's file, at the `line` that runs it.
    """

    scope: str = ""
    context: str = ""
    line: int = 0


class _Content(Struct, frozen=True, kw_only=True):
    """What an entry has besides its heading. `printed` is the record, or the parts of it that the entry is for."""

    kind: EntryKind
    printed: object
    formula: str
    name: str = ""
    shown: str = ""
    value: Value | None = None
    data: object = None  # What it prints, where that is no value.
    is_word: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)

    @property
    def fingerprint(self) -> Fingerprint:
        if self.value is not None:
            return fingerprints.of_value(self.value)
        return fingerprints.of_data(self.data) if self.data else Fingerprint()


class Lister:
    """Lists a calc's `entries`, `checks` and `passages`, each in the order of print."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.checks: list[Judged] = []
        self.passages: list[PlacedPassage] = []

    def add_calc(self, calc: Calc) -> None:
        waiting = list(reversed(calc.document.passages))
        for item, records in calc.placed:
            while waiting and waiting[-1].span.start <= item.span.start:
                self._place(waiting.pop())
            self._add_all(records, _Within())
        while waiting:
            self._place(waiting.pop())
        assert len(self.checks) == len(calc.checks), "a check is missing from the register"

    def _place(self, passage: doc.Passage) -> None:
        self._add_passage(passage.kind, passage.text, passage.nesting, passage_mark(passage))

    def _add_passage(self, kind: PassageKind, text: str, nesting: str, mark: str) -> None:
        self.passages.append(PlacedPassage(kind, text, nesting, len(self.entries), mark))

    def _add_all(self, records: Iterable[model.Record], within: _Within) -> None:
        for record in records:
            self._add(record, within)

    def _add(self, record: model.Record, within: _Within) -> None:
        heading = record.heading
        enter = partial(self._enter, heading, within)
        match record:
            case model.Equation():
                enter(_equation(record, record))
            case model.Solution():
                self._add_all(record.results, within)
            case model.Formula():
                enter(_formula(record))
            case model.Check():
                enter(_check(record))
                self.checks.append(judged(record, within.context, within.line or heading.line))
            case model.Table():
                enter(_table(record, {}))
            case model.TypedTable():  # Its rows are passages of the page.
                enter(_Content(kind="table", printed=record, formula=""))
            case model.Plot():
                formula = ", ".join(map(linear, (*record.y.symbols, *record.x.symbols)))
                points = [(curve.xs, curve.ys, *curve.labels) for curve in record.curves]
                enter(_Content(kind="figure", printed=record, formula=formula, data=points))
            case model.Drawing():
                enter(_Content(kind="figure", printed=record, formula=linear(record.call), data=record.svg))
            case model.Picture(_, path, width):
                file = f"embedded image {short_digest(path)}" if path.startswith("data:") else path
                enter(_Content(kind="picture", printed=record, formula=file, labels={"width": width}))
            case model.Run():
                command, fillings = " ".join(record.command), [filling.text for filling in record.fillings]
                enter(
                    _Content(kind="run", printed=record, name=record.name, formula=command, data=fillings, is_word=True)
                )
            case model.Schedule():
                self._add_schedule(record, within)
            case model.Instance():
                self._add_template(record, within)
            case model.Imports(_, source, names) | model.Routines(_, source, names):
                if heading.options.show != "none":
                    first = next((name.origin.key for name in names if name.listed), "")
                    caption = _joined(f"From {source}", described(heading))
                    self._add_passage("caption" if described(heading) else "source", caption, within.scope, first)
                self._add_imports(names, heading, within)
            case model.Subheading():
                if heading.options.show != "none":
                    self._add_passage("subheading", described(heading), within.scope, subheading_mark(heading))
            case model.Section() | model.Failure():
                pass  # A section's heading is a passage of the page.
            case _:
                assert_never(record)

    def _add_imports(self, names: Iterable[model.Imported], heading: model.Heading, within: _Within) -> None:
        for imported in names:
            name, origin, value = imported.name, imported.origin, imported.binding.value
            source = imported.binding.origin or origin
            own = model.Heading(
                statement=heading.statement,
                line=heading.line,
                options=heading.options if imported.listed else replace(heading.options, show="none"),
                description=origin.description,
                anchor=origin.anchor,
                uses={name: source} if source != origin else {},
                key=origin.key,
            )
            shown = value_text(imported.shown) if imported.shown else ""
            content = _Content(
                kind="import",
                printed=(imported, source.description, value.parameters if isinstance(value, Function) else ()),
                name=name,
                formula=f"{source.calc}:{source.name}",
                shown=shown,
                value=value if shown else None,
                is_word=isinstance(value, Routine),
                labels={"source": source.title} if source.calc != origin.calc else {},
            )
            self._enter(own, within, content)

    def _add_template(self, record: model.Instance, within: _Within) -> None:
        heading, calc = record.heading, record.calc
        first = record.names[0].name if record.names else ""
        labels = {"given": ", ".join(given.name for given in record.given)}
        self._enter(heading, within, _Content(kind="template", printed=None, formula=f"{calc} {first}", labels=labels))
        inside = _Within(
            scope=f"{within.scope}{first or calc}/",
            context=_joined(within.context, heading.description or f"By {calc}"),
            line=within.line or heading.line,
        )
        self._add_all(model.parts_of(record), inside)
        self._add_imports(record.names, heading, within)

    def _add_schedule(self, record: model.Schedule, within: _Within) -> None:
        """Enters each name that it defines with the values of all the rows. Its table stands for its opening too."""
        heading, table = record.heading, record.table
        for cell in record.given:
            shown = value_text(cell.working.result)
            content = _Content(kind="cell", printed=cell, name=cell.name, formula="", shown=shown, value=cell.value)
            self._enter(cell.heading, within, content)
        all_rows = {result.heading.key: result for result in record.results}
        for step in model.with_solutions_split(record.steps):
            if result := all_rows.get(step.heading.key):
                self._enter(result.heading, within, _equation(result, step))
            else:
                self._add(step, replace(within, context=_joined(within.context, heading.description)))
        opening = described(heading) if described(heading) != described(table.heading) else ""
        with_row = replace(table.heading, options=replace(table.heading.options, row=heading.options.row))
        self._enter(with_row, within, _table(table, {"schedule": opening}))

    def _enter(self, heading: model.Heading, within: _Within, content: _Content) -> None:
        in_prose = isinstance(heading.statement, st.Display) and heading.statement.in_prose
        is_hidden = heading.options.show == "none"
        unnamed = f"{content.kind} {heading.options.label or heading.description or content.formula}"
        identity = within.scope + (content.name or unnamed)
        if content.kind == "cell":
            identity += " in a row"
        if in_prose:
            identity += " in prose"
        fingerprint = content.fingerprint
        entry = Entry(
            kind=content.kind,
            key=heading.key,
            anchor=heading.anchor,
            name=content.name,
            title=heading.title,
            description=heading.description,
            reference=heading.reference,
            line=within.line or heading.line,
            identity=identity,
            formula=content.formula,
            value=content.shown,
            is_word=content.is_word or isinstance(content.value, Fields | Job),
            is_hidden=is_hidden,
            waivers=", ".join(map(str, heading.options.waive)),
            numbers=fingerprint.numbers,
            content=fingerprint.content,
            uses=tuple((name, origin.calc, origin.key) for name, origin in heading.uses.items()),
            scope=within.scope,
            in_prose=in_prose,
            appearance=appearance_of(heading, content.printed, content.labels, is_hidden=is_hidden, in_prose=in_prose),
        )
        self.entries.append(entry)


def _equation(record: model.Equation, printed: model.Record) -> _Content:
    """Returns an equation's entry.

    In a schedule, the record has the values of all the rows, and the one `printed` is that of the worked row.
    """
    kind: EntryKind = "equation" if record.name else "shown"
    return _Content(
        kind="input" if record.is_input else kind,
        printed=printed,
        name=record.name,
        formula=linear(record.working.symbolic),
        shown=value_text(record.working.result),
        value=record.value,
    )


def _formula(record: model.Formula) -> _Content:
    name = next(iter(st.defined_by(record.statement)), "")
    formula = " = ".join(map(linear, record.sides))
    return _Content(kind="function" if name else "formula", printed=record, name=name, formula=formula)


def _check(record: model.Check) -> _Content:
    return _Content(
        kind="check",
        printed=record,
        formula=linear(record.working.symbolic),
        shown=linear(record.working.result),
        data=[(verdict.passed, verdict.utilisation) for verdict in record.elements],
    )


def _table(record: model.Table, labels: Mapping[str, str]) -> _Content:
    headers = [column.header for column in (*record.columns, record.body) if column and column.header]
    cells = [(column.cells, column.unit, column.total) for column in (*record.columns, record.top) if column]
    return _Content(kind="table", printed=record, formula=", ".join(map(linear, headers)), data=cells, labels=labels)


def _joined(context: str, description: str) -> str:
    return ": ".join(filter(None, [context, description]))
