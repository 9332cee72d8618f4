"""Turns a calc's records into entries, each with a fingerprint of its value."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import assert_never

from msgspec import Struct, field
from msgspec.structs import replace

from calcbook.engine.gaps import filled
from calcbook.engine.values import Fields, Function, Job, Routine
from calcbook.notation.linear import linear
from calcbook.notation.text import value_text
from calcbook.project import contents
from calcbook.project.appearance import appearance_of, described, short_digest
from calcbook.project.contents import Content
from calcbook.project.entries import Entry, EntryKind, Judged, PassageKind, PlacedPassage, passage_mark, subheading_mark
from calcbook.project.judged import judged
from calcbook.records import model
from calcbook.records.calc import Calc, lies_within
from calcbook.syntax import document as doc
from calcbook.syntax import statements as st

# What tells these kinds of entry from an equation of the same name.
_APART: dict[EntryKind, str] = {"cell": " in a row", "start": " at the start"}


class _Within(Struct, frozen=True):
    """The templates and schedules around a record.

    `scope` names the runs of templates, for pairing revisions, and `context` describes them and any schedule, for the
    register. A template's working stands, in this calc's file, at the `line` that runs it. `chosen` is the
    candidate that a choice works, and `all_rows` are a schedule's results, by the keys of its printed lines.
    """

    scope: str = ""
    context: str = ""
    line: int = 0
    chosen: str = ""
    in_branch: bool = False
    all_rows: Mapping[str, model.Equation] = field(default_factory=dict)


class Lister:
    """Lists a calc's `entries`, `checks` and `passages`, each in the order of print."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.checks: list[Judged] = []
        self.passages: list[PlacedPassage] = []

    def add_calc(self, calc: Calc) -> None:
        cuts = calc.cuts
        waiting = [passage for passage in reversed(calc.document.passages) if not lies_within(passage.span, cuts)]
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
                enter(
                    contents.of_equation(within.all_rows.get(heading.key, record), record, in_branch=within.in_branch)
                )
            case model.Solution():
                self._add_all(record.results, within)
            case model.Formula():
                enter(contents.of_formula(record))
            case model.Check():
                enter(contents.of_check(record))
                if not record.is_repeat:
                    self.checks.append(judged(record, within.context, within.line or heading.line, within.chosen))
            case model.Condition():
                if record.working or described(heading):  # A bare `else` says no more than the conditions before it.
                    enter(contents.of_condition(record))
            case model.Branches():
                self._add_all(record.steps, replace(within, in_branch=True))
            case model.WorkedRow():
                self._add_round(record.given, record.steps, within)
            case model.Iteration():
                self._add_iteration(record, within)
            case model.Choice():
                self._add_choice(record, within)
            case model.Table():
                enter(contents.of_table(record, {}))
            case model.TypedTable():  # Its rows are passages of the page.
                enter(Content(kind="table", printed=record, formula=""))
            case model.Plot():
                formula = ", ".join(map(linear, (*record.y.symbols, *record.x.symbols)))
                points = [(curve.xs, curve.ys, *curve.labels) for curve in record.curves]
                enter(Content(kind="figure", printed=record, formula=formula, data=points))
            case model.Drawing():
                enter(Content(kind="figure", printed=record, formula=linear(record.call), data=record.svg))
            case model.Picture(_, path, width):
                file = f"embedded image {short_digest(path)}" if path.startswith("data:") else path
                enter(Content(kind="picture", printed=record, formula=file, labels={"width": width}))
            case model.Run():
                command, fillings = " ".join(record.command), [filling.text for filling in record.fillings]
                enter(
                    Content(kind="run", printed=record, name=record.name, formula=command, data=fillings, is_word=True)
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
            case model.Section() | model.Skipped() | model.Failure():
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
            if result := within.all_rows.get(origin.key):
                shown, value = value_text(result.working.result), filled(result.value, result.gaps)
            content = Content(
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
        self._enter(heading, within, Content(kind="template", printed=None, formula=f"{calc} {first}", labels=labels))
        inside = _Within(
            scope=f"{within.scope}{first or calc}/",
            context=_joined(within.context, heading.description or f"By {calc}"),
            line=within.line or heading.line,
            chosen=within.chosen,
        )
        self._add_all(model.parts_of(record), inside)
        self._add_imports(record.names, heading, within)

    def _add_schedule(self, record: model.Schedule, within: _Within) -> None:
        """Enters each name that it defines with the values of all the rows. Its table stands for its opening too."""
        heading, table = record.heading, record.table
        by_name = {result.name: result for result in record.results}
        # An outer schedule has all the rows of this one's rows.
        by_name = {name: within.all_rows.get(result.heading.key, result) for name, result in by_name.items()}
        self._add_starts(record.starts, within)
        for row in record.rows:
            keys = {name: key for result in model.results_in(row.steps) for name, key in _keys_of(result)}
            all_rows = {key: by_name[name] for name, key in keys.items() if name in by_name and key}
            self._add(row, replace(within, context=_joined(within.context, heading.description), all_rows=all_rows))
        if record.name:
            named = record.results[-1]
            content = contents.of_equation(by_name[record.name], named)
            self._enter(named.heading, within, replace(content, formula=contents.ranking_text(record.ranking)))
        opening = described(heading) if described(heading) != described(table.heading) else ""
        with_row = replace(table.heading, options=replace(table.heading.options, row=heading.options.row))
        self._enter(
            with_row,
            within,
            contents.of_table(table, {"schedule": opening, "worked": contents.ranking_text(record.ranking)}),
        )

    def _add_iteration(self, record: model.Iteration, within: _Within) -> None:
        self._add_starts(record.starts, within)
        context = _joined(within.context, record.heading.description)
        self._add_round(record.given, record.steps, replace(within, context=context))
        self._add(record.table, within)

    def _add_choice(self, record: model.Choice, within: _Within) -> None:
        about = record.heading
        for place, result in enumerate(record.results):
            heading = replace(result.heading, description=about.description, reference=about.reference)
            self._enter(heading, within, contents.of_choice(record, place))
        cells = [cell for cell in record.given if all(cell.name != result.name for result in record.results)]
        chosen = "" if record.by_row else ", ".join(filter(None, [within.chosen, *map(_candidate, record.results)]))
        self._add_round(
            cells, record.steps, replace(within, context=_joined(within.context, about.description), chosen=chosen)
        )
        self._add_all(filter(None, [record.table]), within)

    def _add_starts(self, starts: Iterable[model.Equation], within: _Within) -> None:
        for start in starts:
            self._enter(start.heading, within, replace(contents.of_equation(start, start), kind="start"))

    def _add_round(self, given: Iterable[model.Equation], steps: Iterable[model.Record], within: _Within) -> None:
        """Enters the row, pass or candidate that is printed."""
        for cell in given:
            if cell.heading.key:  # The others repeat the results of steps.
                self._enter(cell.heading, within, replace(contents.of_equation(cell, cell), kind="cell", formula=""))
        self._add_all(steps, within)

    def _enter(self, heading: model.Heading, within: _Within, content: Content) -> None:
        in_prose = isinstance(heading.statement, st.Display) and heading.statement.in_prose
        is_hidden = heading.options.show == "none"
        unnamed = f"{content.kind} {heading.options.label or heading.description or content.formula}"
        identity = within.scope + (content.name or unnamed)
        identity += _APART.get(content.kind, "")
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


def _keys_of(result: model.Result) -> list[tuple[str, str]]:
    """Returns each name that a result defines, with the key of its line."""
    if isinstance(result, model.Equation):
        return [(result.name, result.heading.key)]
    return [(imported.name, imported.origin.key) for imported in result.names]


def _candidate(result: model.Equation) -> str:
    text = value_text(result.working.result)
    return text if isinstance(result.value, Fields) else f"{result.name} = {text}"


def _joined(context: str, description: str) -> str:
    return ": ".join(filter(None, [context, description]))
