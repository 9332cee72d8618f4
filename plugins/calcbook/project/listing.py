"""Turns a calc's records into entries, each with a fingerprint of its value."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np
from msgspec.structs import replace

from calcbook.engine.conversion import in_unit
from calcbook.engine.values import Fields, Function, Job, Quantity, Routine, Text, Truth
from calcbook.notation.linear import linear
from calcbook.notation.text import row_label, row_labels, value_text
from calcbook.project.appearance import appearance_of, described, short_digest
from calcbook.project.entries import Entry, Judged, PlacedPassage, passage_mark, subheading_mark
from calcbook.records import model
from calcbook.syntax import document as doc
from calcbook.units.style import counted, current_style

_KEPT_NUMBERS = 200
_MOST_NAMED = 12
_NOUNS = {"check": "Check", "table": "Table", "figure": "Figure", "picture": "Figure", "run": "Run", "template": "Step"}


class Lister:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.checks: list[Judged] = []
        self.passages: list[PlacedPassage] = []
        self._item: doc.Item | None = None
        self._template_line = 0  # A template's working stands, in this calc's file, at the line that runs it.

    def add_calc(self, calc: model.Calc) -> None:
        waiting = list(reversed(calc.document.passages))
        for item, records in zip(calc.document.items, calc.records, strict=True):
            while waiting and waiting[-1].span.start <= item.span.start:
                self._place(waiting.pop())
            self._item = item
            self._add_all(records, "", "")
        while waiting:
            self._place(waiting.pop())

    def _place(self, passage: doc.Passage) -> None:
        self._add_passage(passage.kind, passage.text, passage.nesting, passage_mark(passage))

    def _add_passage(self, kind: str, text: str, nesting: str, mark: str) -> None:
        self.passages.append(PlacedPassage(kind, text, nesting, len(self.entries), mark))

    def _add_all(self, records: Iterable[model.Record], scope: str, context: str) -> None:
        for record in records:
            self._add(record, scope, context)

    def _add(self, record: model.Record, scope: str, context: str) -> None:
        heading = record.heading
        enter = partial(self._enter, heading, scope, record)
        match record:
            case model.Equation():
                self._equation(record, scope, record)
            case model.Formula(_, sides):
                name = getattr(sides[0], "name", "") if heading.key.partition("def-")[2] else ""
                enter("function" if name else "formula", name, " = ".join(map(linear, sides)))
            case model.Check(_, working):
                verdicts = [(each.passed, each.utilisation) for each in record.elements]
                enter("check", "", linear(working.symbolic), linear(working.result), verdicts)
                self.checks.append(_judged(record, context)._replace(line=self._template_line or heading.line))
            case model.Table():
                self._table(record, scope, {})
            case model.Plot(_, x, y, curves):
                formula = ", ".join(map(linear, (*y.symbols, *x.symbols)))
                enter("figure", "", formula, "", [(each.xs, each.ys) for each in curves])
            case model.Drawing(_, svg, call):
                enter("figure", "", linear(call), "", svg)
            case model.Picture(_, path):
                file = f"embedded image {short_digest(path)}" if path.startswith("data:") else path
                enter(
                    "picture",
                    "",
                    file,
                    labels={"width": self._item.width if isinstance(self._item, doc.Picture) else ""},
                )
            case model.Run(_, name, command):
                enter("run", name, " ".join(command), "", [each.text for each in record.fillings])
            case model.Schedule():
                self._schedule(record, scope, context)
            case model.Instance():
                self._template(record, scope, context)
            case model.Imports(_, source) | model.Routines(_, source) if heading.options.show != "none":
                first = next((each.origin.key for each in record.names if each.listed), "")
                caption = _within(f"From {source}", described(heading))
                self._add_passage("caption" if described(heading) else "source", caption, scope, first)
            case model.Subheading() if heading.options.show != "none":
                self._add_passage("subheading", described(heading), scope, subheading_mark(heading))
        if isinstance(record, model.Imports | model.Routines):  # A template's run is an import too.
            for each in record.names:
                self._import(each, heading, scope)

    def _equation(self, record: model.Equation, scope: str, printed: model.Record) -> None:
        """In a schedule, the record has the values of all the rows, and the one `printed` is that of the worked row."""
        formula, result = linear(record.working.symbolic), value_text(record.working.result)
        self._enter(record.heading, scope, printed, _equation_kind(record), record.name, formula, result, record.value)

    def _table(self, record: model.Table, scope: str, labels: Mapping[str, str]) -> None:
        formula = ", ".join(linear(each.header) for each in (*record.columns, record.body) if each and each.header)
        cells = [(each.cells, each.unit, each.total) for each in (*record.columns, record.top) if each]
        self._enter(record.heading, scope, record, "table", "", formula, "", cells, labels=labels)

    def _import(self, imported: model.Imported, heading: model.Heading, scope: str) -> None:
        name, origin, value = imported.name, imported.origin, imported.binding.value
        source = imported.binding.origin or origin
        uses = {name: source} if source != origin else {}
        options = heading.options if imported.listed else replace(heading.options, show="none")
        own = model.Heading(heading.line, options, origin.description, "", origin.anchor, "", uses, origin.key)
        shown = value_text(imported.shown) if imported.shown else ""
        formula = f"{source.calc}:{source.name}"
        printed = (imported, source.description, value.parameters if isinstance(value, Function) else ())
        labels = {"source": source.title} if source.calc != origin.calc else {}
        held, is_word = value if shown else None, isinstance(value, Routine)
        self._enter(own, scope, printed, "import", name, formula, shown, held, is_word=is_word, labels=labels)

    def _template(self, record: model.Instance, scope: str, context: str) -> None:
        heading, calc = record.heading, record.calc
        first = record.names[0].name if record.names else ""
        given = ", ".join(each.name for each in record.given)
        self._enter(heading, scope, None, "template", "", f"{calc} {first}", labels={"given": given})
        outer = self._template_line
        self._template_line = outer or heading.line
        self._add_all(record.parts, f"{scope}{first or calc}/", _within(context, heading.description or f"By {calc}"))
        self._template_line = outer

    def _schedule(self, record: model.Schedule, scope: str, context: str) -> None:
        """A name that it defines is entered with the values of all the rows. Its table stands for its opening too."""
        heading, table = record.heading, record.table
        for each in record.given:
            self._enter(each.heading, scope, each, "cell", each.name, "", value_text(each.working.result), each.value)
        whole = {each.heading.key: each for each in record.results}
        for step in record.steps:
            if step.heading.key in whole:
                self._equation(whole[step.heading.key], scope, step)
            else:
                self._add(step, scope, _within(context, heading.description))
        options = replace(table.heading.options, row=heading.options.row)
        opening = described(heading) if described(heading) != described(table.heading) else ""
        self._table(replace(table, heading=replace(table.heading, options=options)), scope, {"schedule": opening})

    def _enter(
        self,
        heading: model.Heading,
        scope: str,
        printed: object,
        kind: str,
        name: str,
        formula: str,
        shown: str = "",
        held: object = None,
        *,
        is_word: bool = False,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        in_prose, is_hidden = isinstance(self._item, doc.LiveValue), heading.options.show == "none"
        identity = scope + (name or f"{kind} {heading.options.label or heading.description or formula}")
        identity += " in a row" * (kind == "cell") + " in prose" * in_prose
        numbers, content = _exactly(held)
        self.entries.append(
            Entry(
                kind=kind,
                key=heading.key,
                anchor=heading.anchor,
                name=name,
                title=f"{_NOUNS.get(kind, 'Eq.')} {heading.number}" if heading.number else "",
                description=heading.description,
                reference=heading.reference,
                line=self._template_line or heading.line,
                identity=identity,
                formula=formula,
                value=shown,
                is_word=is_word or kind == "run" or isinstance(held, Fields | Job),
                is_hidden=is_hidden,
                waivers=", ".join(map(str, heading.options.waive)),
                numbers=numbers,
                content=content,
                uses=tuple((name, origin.calc, origin.key) for name, origin in heading.uses.items()),
                scope=scope,
                in_prose=in_prose,
                appearance=appearance_of(heading, printed, labels or {}, is_hidden=is_hidden, in_prose=in_prose),
            )
        )


def _equation_kind(record: model.Equation) -> str:
    if record.is_input:
        return "input"
    return "equation" if record.name else "shown"


def _within(context: str, description: str) -> str:
    return ": ".join(filter(None, [context, description]))


def _exactly(held: object) -> tuple[tuple[float, ...], str]:
    if isinstance(held, Quantity):
        if not held.shape:
            return (float(in_unit(held) if held.unit and held.unit.offset else held.magnitude),), _kind(held)
        numbers = np.ravel(in_unit(held) if held.unit and held.unit.offset else held.magnitude).tolist()
        rest = short_digest([f"{each:.9g}" for each in numbers]) if len(numbers) > _KEPT_NUMBERS else ""
        return tuple(numbers[:_KEPT_NUMBERS]), f"{_kind(held)} {held.shape} {rest}"
    if isinstance(held, Fields):
        return (), short_digest(
            [
                (name, each.texts or _exactly(each.value), getattr(each.value, "unit", ""))
                for name, each in held.members.items()
            ]
        )
    if isinstance(held, Text | Truth):
        return (), short_digest(np.asarray(held.cells if isinstance(held, Text) else held.holds).tolist())
    return (), short_digest(held) if held and not isinstance(held, Function | Job) else ""


def _kind(value: Quantity) -> str:
    """A temperature is compared on its own scale, where a percentage means what a reader takes it to."""
    return str(value.unit) if value.unit and value.unit.offset else " ".join(map(str, value.dimension))


def _rows_text(check: model.Check) -> str:
    if not check.elements:
        return ""
    count, governing, failed = counted(len(check.elements)), row_label(check.governing), check.failed
    if check.in_schedule:
        text = f"of {count} {'row' if count == '1' else 'rows'}, {governing} governs"
    else:
        text = f"element {governing} of {count} governs"
    if len(failed) <= 1:
        return text
    named = row_labels(failed) if len(failed) <= _MOST_NAMED else f"{counted(len(failed))} of them"
    return f"{text}; {current_style().ng} in {named}"


def _judged(check: model.Check, context: str) -> Judged:
    heading = check.heading
    return Judged(
        heading.key,
        heading.anchor,
        heading.number,
        heading.description or linear(check.working.symbolic),
        heading.reference,
        heading.line,
        context,
        linear(check.working.result),
        check.verdict.passed,
        check.verdict.utilisation,
        heading.options.expect == "fail",
        check.as_expected,
        _rows_text(check),
        ", ".join(check.failed),
        ", ".join(each for each in check.labels if each in heading.options.failing),
    )
