"""What running a calc leaves behind: one record for each statement. Every form in them is a syntax tree.

To add a kind, write its class and name it in `Record`. mypy then names each place that it must reach.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Literal, TypeAlias, TypeGuard, assert_never

from msgspec import Struct, field
from msgspec.structs import asdict, replace

from calcbook.diagnostics import Diagnostic, Span
from calcbook.engine.origins import Origin
from calcbook.engine.values import Binding, Cells, Routine, Value
from calcbook.records.numbering import Series, title_of
from calcbook.records.working.model import (
    Empirical,
    Working,
)
from calcbook.syntax.options import Options
from calcbook.syntax.statements import Ranking, Statement
from calcbook.syntax.tree import Box, Expr
from calcbook.units.digits import Precision, digits_apart, readable, round_digits
from calcbook.units.style import current_style
from calcbook.units.unit import Unit


class Heading(Struct, frozen=True, kw_only=True):
    """What every record has: the statement that made it, its number and its anchor.

    `number` is "" for the unnumbered. `key` is the anchor that it has, or would have if it were printed. `uses` tells
    where each name came from.
    """

    statement: Statement
    line: int
    options: Options
    description: str = ""
    reference: str = ""
    anchor: str = ""
    series: Series | None = None
    number: str = ""
    uses: Mapping[str, Origin] = field(default_factory=dict)
    key: str = ""

    @property
    def title(self) -> str:
        """What a link calls it, such as `Eq. 2.1`; "" if it has no number."""
        return title_of(self.series, self.number) if self.series and self.number else ""


class RecordBase(Struct, frozen=True):
    heading: Heading

    @property
    def statement(self) -> Statement:
        """The statement as it ran. That of a template's step stands in the template's file."""
        return self.heading.statement


class Replaced(Struct, frozen=True):
    """The earlier meaning of a redefined name. A function has no value to show."""

    origin: Origin
    value: Expr | None


class Fit(Struct, frozen=True, kw_only=True):
    """A polynomial in x that was fitted to `count` points, whose x lie between the `ends`.

    It has no `r_squared` if all the y are equal, and no `standard_error` if it has a coefficient for each point.
    """

    xs: Expr
    ys: Expr
    polynomial: Expr
    coefficients: Mapping[str, Expr]
    count: int
    ends: tuple[Expr, Expr]
    r_squared: Expr | None
    standard_error: Expr | None


class Equation(RecordBase, frozen=True):
    """An input, an equation, or a value shown again, which has no name of its own.

    `members` are the values in a row or a record, less the `omitted` ones of a wide row. `choices` are those that an
    input may take. `gaps` are true for the rows of a schedule that have no such value.
    """

    name: str
    value: Value
    working: Working
    is_input: bool = False
    also: Expr | None = None
    replaces: Replaced | None = None
    members: Mapping[str, Expr] = field(default_factory=dict)
    omitted: int = 0
    gaps: Cells = None
    choices: Value | None = None
    fit: Fit | None = None


class System(Struct, frozen=True):
    """How several equations were solved together.

    `closed` is the system once its symbolic work is done. `ranges` have their ends as numbers. Each of the `balances`
    works both sides of one equation at the solution.
    """

    written: Box
    closed: Box | None
    ranges: tuple[Expr, ...]
    balances: tuple[Working, ...]
    routines: Mapping[str, Routine]


class Solution(RecordBase, frozen=True):
    """The values of one solver, with an equation for each of their names.

    The first has the statement's own heading. The others have its number too, and an anchor of their own.
    """

    results: tuple[Equation, ...]
    system: System | None = None


class Formula(RecordBase, frozen=True):
    """A function's definition, or a `show` formula."""

    sides: tuple[Expr, ...]
    replaces: Replaced | None = None
    routines: Mapping[str, Routine] = field(default_factory=dict)
    empirical: Empirical | None = None


class Verdict(Struct, frozen=True):
    passed: bool
    utilisation: float | None
    excess: float | None = None  # Past the limit, in SI units.

    @classmethod
    def of(cls, holds: Cells, utilisation: Cells, excess: Cells) -> "Verdict":
        """Returns the verdict on one element of a truth value, in which NaN stands for no figure."""
        return cls(bool(holds), *(None if math.isnan(each) else float(each) for each in (utilisation, excess)))

    @property
    def word(self) -> str:
        return current_style().ok if self.passed else current_style().ng

    @property
    def utilisation_text(self) -> str:
        return readable(self.utilisation_digits) if self.utilisation is not None else ""

    @property
    def utilisation_digits(self) -> str:
        """Two decimals, or as many as it takes for a narrow failure not to read 1.00."""
        used = self.utilisation
        if used is None:
            return ""
        if used < 0.005:
            return round_digits(used, Precision(1))
        extra = max(0, digits_apart(used, 1) - 1) if 1 < used < 1.005 else 0
        return round_digits(used, Precision(decimals=2 + extra))


class Check(RecordBase, frozen=True):
    """A check, with its working and its verdict.

    A check of vectors or in a schedule has a verdict for each element or row, which `labels` name.

    Its result form is the `governing` one's. Where a schedule is worked for another row, `worked` is that row's check.
    One that `is_repeat` is printed in a further row's working, and is counted where it was first printed. One that
    `is_partial` applies to some of the rows only.
    """

    working: Working
    verdict: Verdict
    elements: tuple[Verdict, ...] = ()
    governing: str = ""
    also: Expr | None = None
    labels: tuple[str, ...] = ()
    in_schedule: bool = False
    worked: "Check | None" = None
    is_repeat: bool = False
    is_partial: bool = False

    @property
    def failed(self) -> tuple[str, ...]:
        return tuple(label for label, each in zip(self.labels, self.elements, strict=True) if not each.passed)

    @property
    def as_expected(self) -> bool:
        options = self.heading.options
        if options.failing:
            return set(self.failed) == set(options.failing)
        return self.verdict.passed == (options.expect == "pass")


class Condition(RecordBase, frozen=True):
    """A condition that was tried: that of a branch, of a method's scope, or of an iteration. `else` has no working."""

    role: Literal["branch", "scope", "until"]
    working: Working | None
    holds: bool


class Unapplied(Struct, frozen=True):
    """A check in a branch that is not taken, or the run of a template that has checks. `start` is its statement's."""

    description: str
    reference: str
    formula: Expr | None
    line: int
    start: int


class Skipped(RecordBase, frozen=True):
    """A branch that is not taken. It prints nothing, and neither does the page's text within `prose`.

    The `condition` that rules it out is its own, which does not hold, or an earlier branch's, which `holds`.
    """

    condition: Expr
    holds: bool
    checks: tuple[Unapplied, ...]
    prose: Span | None = None


class Branches(RecordBase, frozen=True):
    """An `if` that has run. Its `steps` are the conditions tried, the branches skipped, and the steps of that taken."""

    steps: "tuple[Record, ...]"


class Imported(Struct, frozen=True):
    """A name that an import brings.

    `shown` is its value, or None for a function. A name that `*` brought and nothing uses is not `listed`.
    """

    name: str
    binding: Binding
    origin: Origin
    shown: Expr | None
    listed: bool = True
    replaces: Replaced | None = None


class Imports(RecordBase, frozen=True):
    calc: str
    names: tuple[Imported, ...]


class Instance(RecordBase, frozen=True):
    """A calc run as a template: the values `given` to it, the `defaults` that it kept, and its working."""

    calc: str
    names: tuple[Imported, ...]
    given: tuple[Equation, ...]
    steps: "tuple[Record, ...]"
    defaults: tuple[Equation, ...]


class Routines(RecordBase, frozen=True):
    """Functions imported from a Python file."""

    file: str
    names: tuple[Imported, ...]


class Filling(Struct, frozen=True):
    """A placeholder of a template file: its expression, and the text that took its place."""

    file: str
    value: Expr
    text: str
    unit: Unit


class Run(RecordBase, frozen=True):
    name: str
    command: tuple[str, ...]
    given: tuple[Equation, ...]
    files: tuple[str, ...]
    fillings: tuple[Filling, ...]
    outputs: tuple[str, ...]


class Column(Struct, frozen=True):
    """A column of a printed table.

    Its cells are digits when it has a unit, even `NO_UNIT`, and text when it has none; or it has `verdicts`,
    with None for a row to which the check does not apply. `formulas` follow the text of each cell, if there are any.
    """

    header: Expr | None
    description: str
    unit: Unit | None
    cells: tuple[str, ...]
    total: str = ""
    verdicts: tuple[Verdict | None, ...] = ()
    formulas: tuple[tuple[Expr, ...], ...] = ()


class Table(RecordBase, frozen=True):
    """A numbered table.

    In a two-way sweep or a matrix, `top` has a cell over each column but the first, and `body` tells what they hold.

    `marked` is the place of the row that is worked in full. An abridged table has a `full_count` of rows, and rows
    are left out before each place in `cuts`.
    """

    columns: tuple[Column, ...]
    top: Column | None = None
    body: Column | None = None
    marked: int | None = None
    cuts: tuple[int, ...] = ()
    full_count: int = 0


class WorkedRow(RecordBase, frozen=True):
    """A row of a schedule that is printed: the cells that were `given` to it, and its steps."""

    label: str
    given: tuple[Equation, ...]
    steps: "tuple[Record, ...]"


class Schedule(RecordBase, frozen=True):
    """A schedule that has run, with a table of all its `count` rows. `results` have a value for each.

    The first of `rows` is worked in full. Each further one shows a branch that those before it do not take.
    `governing` is the label of the row that governs, if any does, and `name` is what the calc calls that.
    """

    starts: tuple[Equation, ...]
    rows: tuple[WorkedRow, ...]
    count: int
    governing: str
    ranking: Ranking | None
    name: str
    table: Table
    results: tuple[Equation, ...]


class Iteration(RecordBase, frozen=True):
    """An iteration that has settled. `given` and `steps` are those of its last pass, and `table` has the passes."""

    starts: tuple[Equation, ...]
    passes: int
    given: tuple[Equation, ...]
    steps: "tuple[Record, ...]"
    table: Table


class Choice(RecordBase, frozen=True):
    """A choice among `count` candidates, with the chosen one worked in full.

    `results` are the names that it chooses. The `table` has the nearest of the `rejected` ones, if there are any.
    In a schedule, `by_row` has each row's label, with what it chose for each name, unless this `is_repeat`
    as a check may be.
    """

    passed: bool
    ranking: Ranking | None
    count: int
    rejected: int
    given: tuple[Equation, ...]
    steps: "tuple[Record, ...]"
    table: Table | None
    results: tuple[Equation, ...]
    by_row: tuple[tuple[str, tuple[Expr, ...]], ...] = ()
    is_repeat: bool = False

    @property
    def chosen(self) -> tuple[Expr, ...]:
        """For each name, its element, or the label of its row."""
        return tuple(result.working.result for result in self.results)


class TypedTable(RecordBase, frozen=True):
    """The caption of a table that the author typed in the prose."""


class Picture(RecordBase, frozen=True):
    """An image that the author supplied. `path` is as it was written."""

    path: str
    width: str


class Drawing(RecordBase, frozen=True):
    """A figure that a Python function drew."""

    svg: str
    call: Expr
    file: str


class Axis(Struct, frozen=True):
    symbols: tuple[Expr, ...]
    description: str
    unit: Unit
    is_logarithmic: bool


CurveStyle: TypeAlias = Literal["line", "points", "scatter", "level", "mark"]


class Curve(Struct, frozen=True):
    """A line, a set of points, a level or a mark in a plot.

    Its numbers are in the units of the axes. A `level` runs the whole width, and a `mark` shows its coordinates.
    `points` are joined by a line, and those of a `scatter` are not, but may have `labels`.
    """

    style: CurveStyle
    xs: tuple[float, ...]
    ys: tuple[float, ...]
    symbol: Expr | None = None
    title: str = ""
    labels: tuple[str, ...] = ()


class Plot(RecordBase, frozen=True):
    x: Axis
    y: Axis
    curves: tuple[Curve, ...]


class Section(RecordBase, frozen=True):
    """A `##` heading of the page. Its heading has the section's number."""


class Subheading(RecordBase, frozen=True):
    """A comment on a line of its own, or a `##` heading within a template's working."""


class Failure(RecordBase, frozen=True):
    """A statement with errors of its own, or with none when it only waits on another's."""

    text: str
    diagnostics: tuple[Diagnostic, ...]


Record: TypeAlias = (
    Equation
    | Solution
    | Formula
    | Check
    | Condition
    | Skipped
    | Branches
    | Imports
    | Instance
    | Routines
    | Run
    | Table
    | Schedule
    | WorkedRow
    | Iteration
    | Choice
    | TypedTable
    | Picture
    | Drawing
    | Plot
    | Section
    | Subheading
    | Failure
)
Result: TypeAlias = Equation | Imports | Instance  # The records from which JSON and the terminal take values.


def parts_of(record: Record) -> tuple[Record, ...]:
    """Returns the records that are printed within this one.

    Checks are found through this alone. A verdict that is not in a `Check` here is in no register and no exit code.
    """
    match record:
        case Instance():
            return (*record.given, *record.defaults, *record.steps)
        case Schedule():
            return (*record.starts, *record.rows, record.table)
        case WorkedRow():
            return (*record.given, *record.steps)
        case Iteration():
            return (*record.starts, *record.given, *record.steps, record.table)
        case Choice():
            return (*record.given, *record.steps, *filter(None, [record.table]))
        case Branches():
            return record.steps
        case Condition() | Skipped():
            return ()
        case Solution():
            return record.results
        case Equation() | Formula() | Check() | Imports() | Routines() | Run() | Table():
            return ()
        case TypedTable() | Picture() | Drawing() | Plot() | Section() | Subheading() | Failure():
            return ()
        case _:
            assert_never(record)


def results_of(record: Record) -> tuple[Result, ...]:
    """Returns the records of the values that this one leaves in its calc."""
    match record:
        case Equation():
            return (record,) if record.name else ()
        case Imports() | Instance():
            return (record,)
        case Schedule() | Solution():
            return record.results
        case Choice():
            return (*record.results, *results_in(record.steps))
        case Branches() | Iteration():
            return results_in(record.steps)
        case WorkedRow() | Condition() | Skipped():
            return ()
        case Formula() | Check() | Routines() | Run() | Table():
            return ()
        case TypedTable() | Picture() | Drawing() | Plot() | Section() | Subheading() | Failure():
            return ()
        case _:
            assert_never(record)


def results_in(records: Iterable[Record]) -> tuple[Result, ...]:
    return tuple(result for record in records for result in results_of(record))


def with_parts(records: Iterable[Record]) -> Iterator[Record]:
    """Yields the records in the order of print: each, and then its parts, to any depth."""
    for record in records:
        yield record
        yield from with_parts(parts_of(record))


def map_parts(record: Record, change: Callable[[Record], Record]) -> Record:
    """Returns the record with each of its parts changed to any depth, and then itself."""
    changed = {id(part): map_parts(part, change) for part in parts_of(record)}

    def put_back(content: object) -> object:
        return tuple(map(put_back, content)) if type(content) is tuple else changed.get(id(content), content)

    fields: dict[str, Any] = {name: put_back(content) for name, content in asdict(record).items()} if changed else {}
    return change(replace(record, **fields) if fields else record)


def map_checks(record: Record, change: Callable[[Check], Check]) -> Record:
    """Returns the record with each check that counts changed in the order of print, be it the record or a part."""
    return map_parts(record, lambda part: change(part) if is_counted(part) else part)


def is_counted(record: Record) -> TypeGuard[Check]:
    return isinstance(record, Check) and not record.is_repeat


def checks_in(records: Iterable[Record]) -> list[Check]:
    return list(filter(is_counted, with_parts(records)))
