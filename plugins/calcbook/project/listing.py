"""Turns a calc's records into entries, each with a fingerprint of its value."""

import hashlib
from collections import Counter
from collections.abc import Iterable

from calcbook.arrays import np
from calcbook.engine.conversion import in_unit
from calcbook.engine.values import Fields, Function, Job, Quantity, Routine, Text, Truth
from calcbook.notation.linear import linear
from calcbook.notation.text import row_label, row_labels, value_text
from calcbook.project.entries import Entry, Judged
from calcbook.records import model
from calcbook.units.style import counted, current_style

_KEPT_NUMBERS = 200
_MOST_NAMED = 12
_NOUNS = {"check": "Check", "table": "Table", "figure": "Figure", "picture": "Figure", "run": "Run", "template": "Step"}


def short_digest(held: object) -> str:
    return hashlib.sha256(repr(held).encode(errors="replace")).hexdigest()[:16]


class Lister:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.checks: list[Judged] = []
        self._seen: Counter[str] = Counter()
        self._template_line = 0  # A template's working stands, in this calc's file, at the line that runs it.

    def add(self, records: Iterable[model.Record], scope: str, context: str) -> None:
        for record in records:
            self._add(record, scope, context)

    def _add(self, record: model.Record, scope: str, context: str) -> None:
        heading = record.heading
        match record:
            case model.Equation(_, name, value, working):
                kind = _equation_kind(record)
                self._enter(kind, heading, scope, name, linear(working.symbolic), value_text(working.result), value)
            case model.Formula(_, sides):
                name = getattr(sides[0], "name", "") if heading.key.partition("def-")[2] else ""
                self._enter("function" if name else "formula", heading, scope, name, " = ".join(map(linear, sides)))
            case model.Check(_, working):
                verdicts = [(each.passed, each.utilisation) for each in record.elements]
                self._enter("check", heading, scope, "", linear(working.symbolic), linear(working.result), verdicts)
                self.checks.append(_judged(record, context)._replace(line=self._template_line or heading.line))
            case model.Table(_, columns):
                formula = ", ".join(linear(each.header) for each in (*columns, record.body) if each and each.header)
                cells = [(each.cells, each.unit, each.total) for each in (*columns, record.top) if each]
                self._enter("table", heading, scope, "", formula, "", cells)
            case model.Plot(_, x, y, curves):
                formula = ", ".join(map(linear, (*y.symbols, *x.symbols)))
                self._enter("figure", heading, scope, "", formula, "", [(each.xs, each.ys) for each in curves])
            case model.Drawing(_, svg, call):
                self._enter("figure", heading, scope, "", linear(call), "", svg)
            case model.Picture(_, path):
                file = f"embedded image {short_digest(path)}" if path.startswith("data:") else path
                self._enter("picture", heading, scope, "", file)
            case model.Run(_, name, command):
                self._enter("run", heading, scope, name, " ".join(command), "", [each.text for each in record.fillings])
            case model.Schedule():
                self._schedule(record, scope, context)
            case model.Instance():
                self._template(record, scope, context)
        if isinstance(record, model.Imports | model.Routines):  # A template's run is an import too.
            for each in record.names:
                self._import(each, heading, scope)

    def _import(self, imported: model.Imported, heading: model.Heading, scope: str) -> None:
        name, origin, value = imported.name, imported.origin, imported.binding.value
        source = imported.binding.origin or origin
        uses = {name: source} if source != origin else {}
        own = model.Heading(heading.line, heading.options, origin.description, "", origin.anchor, "", uses, origin.key)
        shown = value_text(imported.shown) if imported.shown else ""
        formula = f"{source.calc}:{source.name}"
        self._enter("import", own, scope, name, formula, shown, value if shown else None, isinstance(value, Routine))

    def _template(self, record: model.Instance, scope: str, context: str) -> None:
        heading, calc = record.heading, record.calc
        first = record.names[0].name if record.names else ""
        self._enter("template", heading, scope, "", f"{calc} {first}")
        outer = self._template_line
        self._template_line = outer or heading.line
        self.add(record.parts, f"{scope}{first or calc}/", _within(context, heading.description or f"By {calc}"))
        self._template_line = outer

    def _schedule(self, record: model.Schedule, scope: str, context: str) -> None:
        """A name that it defines is entered with the values of all the rows."""
        for each in record.given:
            self._enter("cell", each.heading, scope, each.name, "", value_text(each.working.result), each.value)
        whole = {each.heading.key: each for each in record.results}
        parts = [whole.get(each.heading.key, each) for each in (*record.steps, record.table)]
        self.add(parts, scope, _within(context, record.heading.description))

    def _enter(
        self,
        kind: str,
        heading: model.Heading,
        scope: str,
        name: str,
        formula: str,
        shown: str = "",
        held: object = None,
        is_word: bool = False,
    ) -> None:
        known_as = scope + (name or f"{kind} {heading.options.label or heading.description or formula}")
        if kind == "cell":
            known_as += " in a row"
        self._seen[known_as] += 1
        numbers, content = _exactly(held)
        self.entries.append(
            Entry(
                kind,
                heading.key,
                heading.anchor,
                name,
                f"{_NOUNS.get(kind, 'Eq.')} {heading.number}" if heading.number else "",
                heading.description,
                heading.reference,
                self._template_line or heading.line,
                f"{known_as} {self._seen[known_as]}",
                formula,
                shown,
                is_word or kind == "run" or isinstance(held, Fields | Job),
                heading.options.show == "none",
                ", ".join(map(str, heading.options.waive)),
                numbers,
                content,
                tuple((name, origin.calc, origin.key) for name, origin in heading.uses.items()),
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
