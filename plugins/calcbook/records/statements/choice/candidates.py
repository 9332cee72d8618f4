"""Lists the candidates of a choice, and gives one its names."""

import math
from collections import Counter
from collections.abc import Container
from itertools import product
from typing import NamedTuple, TypeAlias

from msgspec import Struct
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import describe
from calcbook.engine.doubts import rows
from calcbook.engine.fields import binding_of, labels_in, rows_of
from calcbook.engine.frame import with_typed_digits
from calcbook.engine.values import Binding, Cellular, Fields, Member
from calcbook.records import model
from calcbook.records.calc import Absence
from calcbook.records.recording.recorder import Recorder
from calcbook.records.sheet import Sheet
from calcbook.records.statements.repetition.rounds import give, give_cell, member_of, names_mentioned
from calcbook.records.working.columns import telling_apart
from calcbook.records.working.literals import bound_literal
from calcbook.records.working.model import Working
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision

Candidate: TypeAlias = tuple[int, ...]  # Its place in each source.


class Source(Struct, frozen=True):
    """What one name is chosen from. A vector is held as a table of one column, and has no `columns` to show steps."""

    name: str
    table: Fields
    is_vector: bool
    has_twins: bool  # Whether the first column is not enough to tell its rows apart.
    columns: tuple[str, ...] = ()
    precision: Precision | None = None  # What it takes to tell the elements of a vector apart.

    @property
    def labels(self) -> Member:
        return next(iter(self.table.members.values()))

    def label_at(self, at: int) -> Binding:
        cell = rows_of(replace(self.table, members={"": self.labels}), at).members[""]
        return replace(binding_of(cell), precision=self.precision)

    def text_at(self, at: int) -> str:
        """Returns what a message calls a candidate."""
        cell = self.label_at(at)
        if self.is_vector:
            return f"{self.name} = {describe(cell.value)}"
        label = self.labels.texts[at] if self.labels.texts else describe(cell.value)
        return f"{label} (row {self.table.rows[at]})".strip() if self.has_twins or cell.fault else label

    def literal_at(self, at: int, options: Options) -> Expr:
        cell = self.label_at(at)
        is_plain = self.is_vector or not (self.has_twins or cell.fault)
        return bound_literal(cell, options.precision) if is_plain else tree.String(self.text_at(at))


class Entered(NamedTuple):
    """A candidate on a fork of the sheet: the lines of its chosen names, and those with its columns' among them."""

    sheet: Sheet
    results: tuple[model.Equation, ...]
    given: tuple[model.Equation, ...]


class Candidates(Struct, frozen=True):
    """All the candidates of a choice. The `unclear` names are columns that have another meaning too."""

    sheet: Sheet
    statement: st.Choice
    options: Options  # Of its steps.
    label: str  # The choice's own, for links.
    sources: tuple[Source, ...]
    unclear: dict[str, Absence]

    @property
    def count(self) -> int:
        return math.prod(len(source.table.rows) for source in self.sources)

    @property
    def every(self) -> list[Candidate]:
        return list(product(*(range(len(source.table.rows)) for source in self.sources)))

    @property
    def lent(self) -> set[str]:
        """The names that steps have for columns, and that mean what they did before once the choice is made."""
        columns = {name for source in self.sources for name in source.columns}.union(self.unclear)
        return columns.difference(st.defined_by(self.statement))

    def text_of(self, candidate: Candidate) -> str:
        return ", ".join(source.text_at(at) for source, at in zip(self.sources, candidate, strict=True))

    def enter(self, candidate: Candidate, recorder: Recorder | None) -> Entered:
        own, statement = self.sheet.fork(), self.statement
        own.in_row, own.recorder = True, recorder
        for name, absence in self.unclear.items():
            own.withhold(name, absence)
        results: list[model.Equation] = []
        given: list[model.Equation] = []
        for place, (source, at) in enumerate(zip(self.sources, candidate, strict=True)):
            own.used = dict(self.sheet.used)
            options = self.options if results else replace(self.options, label=self.label)
            binding = source.label_at(at) if source.is_vector else Binding(rows_of(source.table, at))
            about = source.labels.description if source.is_vector else ""
            line = give(own, statement, options, source.name, binding, about=about)
            if recorder and source.is_vector:
                recorder.cell(own.names[source.name], source.table, source.name, place)
            elif recorder:
                recorder.row(own.names[source.name], source.table, place)
            origin = own.origin(line.heading, source.name)
            own.add_target(source.name, origin)
            results.append(replace(line, working=Working.of(source.literal_at(at, self.options)), is_input=False))
            own.used = {source.name: origin}
            given += results[-1:] + [
                give_cell(own, statement, self.options, source.table, name, at, place) for name in source.columns
            ]
        return Entered(own, tuple(results), tuple(given))


def candidates_of(sheet: Sheet, statement: st.Choice, options: Options, label: str) -> Candidates:
    sheet.resolve(*(given.value for given in statement.sources))
    chosen = [given.name.name for given in statement.sources]
    for step in st.walk(statement.steps):
        for name in set(chosen).intersection(st.facts_of(step).defines):
            raise CalcError(f"`{name}` is chosen, so no step may define it", "rename one of them", span=step.span)
    mentioned = names_mentioned(statement).difference(chosen)
    sources = [_source(sheet, given, options, mentioned) for given in statement.sources]
    if math.prod(len(source.table.rows) for source in sources) > limits.CANDIDATES:
        raise CalcError(f"this choice has more candidates than the limit of {limits.CANDIDATES:,}")
    counts = Counter(name for source in sources for name in source.columns)
    unclear = {name: _unclear(name, sources) for name, count in counts.items() if count > 1 or name in sheet.names}
    sources = [replace(each, columns=tuple(name for name in each.columns if name not in unclear)) for each in sources]
    return Candidates(sheet, statement, options, label, tuple(sources), unclear)


def _source(sheet: Sheet, given: st.Given, options: Options, mentioned: Container[str]) -> Source:
    name, (value, frame, node) = given.name.name, sheet.compute(given.value)
    sheet.evaluator.doubt(rows.of_use(value), node.span)
    if isinstance(value, Fields) and value.rows and given.unit is None:
        labels = labels_in(next(iter(value.members.values())).value)
        columns = tuple(column for column in value.members if column in mentioned)
        return Source(name, value, False, len(set(labels)) < len(labels), columns)
    if not isinstance(value, Cellular) or len(value.shape) != 1:
        if isinstance(value, Fields) and value.rows:
            raise CalcError("a whole table takes no unit", span=node.span)
        hint = "list them, as in `[8, 10, 12] mm`, or give a range, as in `8 mm .. 40 mm by 2 mm`"
        raise CalcError(
            f"candidates come from a table or a vector, and this is {describe(value)}", hint, span=node.span
        )
    own = with_typed_digits(value, node, frame)
    shown = sheet.shown(value, given.unit, options.keeping_units(), node.span)
    member = member_of(Binding(shown, own.origin, own.typed if given.unit is None else None))
    table = Fields({name: member}, "", tuple(range(1, value.shape[0] + 1)))
    return Source(name, table, True, False, precision=telling_apart(shown, options.precision))


def _unclear(name: str, sources: list[Source]) -> Absence:
    ways = [f"`{source.name}.{name}`" for source in sources if name in source.columns]
    if len(ways) > 1:
        return Absence("is a column of more than one of the tables", f"write {' or '.join(ways)}")
    hint = f"write {ways[0]} for the column; give the earlier value another name, as with `{name}_1 = {name}` above"
    return Absence("has two readings in this choice: a column of the candidates, and the earlier value", hint)
