"""What the entry of each kind of record holds, besides its heading."""

from collections.abc import Mapping

from msgspec import Struct, field

from calcbook.engine.gaps import filled
from calcbook.engine.values import Fields, Value
from calcbook.notation.linear import linear
from calcbook.notation.text import value_text
from calcbook.project import fingerprints
from calcbook.project.entries import EntryKind
from calcbook.project.fingerprints import Fingerprint
from calcbook.records import model
from calcbook.syntax import statements as st


class Content(Struct, frozen=True, kw_only=True):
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


def of_equation(record: model.Equation, printed: model.Equation, *, in_branch: bool = False) -> Content:
    """Returns an equation's entry.

    In a schedule, the record has the values of all the rows, and the one `printed` is that of the worked row.
    A number that is typed in a branch follows from its condition, and so is no input.
    """
    kind: EntryKind = "equation" if record.name else "shown"
    return Content(
        kind="input" if record.is_input and not in_branch else kind,
        printed=printed,
        name=record.name,
        formula=linear(printed.working.symbolic),
        shown=value_text(record.working.result),
        value=filled(record.value, record.gaps),
    )


def of_formula(record: model.Formula) -> Content:
    name = next(iter(st.defined_by(record.statement)), "")
    formula = " = ".join(map(linear, record.sides))
    return Content(kind="function" if name else "formula", printed=record, name=name, formula=formula)


def of_check(record: model.Check) -> Content:
    return Content(
        kind="condition" if record.is_repeat else "check",
        printed=record,
        formula=linear(record.working.symbolic),
        shown=linear(record.working.result),
        data=[(verdict.passed, verdict.utilisation) for verdict in record.elements],
    )


def of_condition(record: model.Condition) -> Content:
    formula = linear(record.working.symbolic) if record.working else "else"
    return Content(kind="condition", printed=record, formula=formula, shown="Yes" if record.holds else "No")


def of_choice(record: model.Choice, place: int) -> Content:
    """Returns the entry of one of the names that are chosen. In a schedule, its labels have each row's choice."""
    result, statement = record.results[place], record.statement
    assert isinstance(statement, st.Choice)
    by_row = {row: value_text(chosen[place]) for row, chosen in record.by_row}
    return Content(
        kind="cell" if record.is_repeat else "choice",
        printed=(result, record.passed, record.count, record.rejected),
        name=result.name,
        formula=f"from {linear(statement.sources[place].value)} {ranking_text(record.ranking)}".strip(),
        shown="; ".join(by_row.values()) or value_text(result.working.result),
        value=None if by_row or isinstance(result.value, Fields) else result.value,
        is_word=isinstance(result.value, Fields),
        labels=by_row,
    )


def ranking_text(ranking: st.Ranking | None) -> str:
    return f"for {ranking.word} {linear(ranking.key)}" if ranking else ""


def of_table(record: model.Table, labels: Mapping[str, str]) -> Content:
    headers = [column.header for column in (*record.columns, record.body) if column and column.header]
    cells = [(column.cells, column.unit, column.total) for column in (*record.columns, record.top) if column]
    return Content(kind="table", printed=record, formula=", ".join(map(linear, headers)), data=cells, labels=labels)
