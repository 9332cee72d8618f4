"""The kinds of statement, what is known of each before it runs, and the one walker over a tree of them.

To add a kind, write its class and name it in `Statement`. mypy then names each place that it must reach.
"""

from collections.abc import Iterable, Iterator
from typing import Literal, TypeAlias, assert_never

from msgspec import Struct, field

from calcbook.diagnostics import NOWHERE, CalcError, Span
from calcbook.syntax import tree
from calcbook.syntax.options import Settings
from calcbook.syntax.reading import Reading
from calcbook.syntax.tree import Expr, Name
from calcbook.units.unit import Unit

# The words that start a statement. A line that starts `word =` or `word(x) =` still defines a name.
Keyword: TypeAlias = Literal[
    "check", "require", "fail", "show", "from", "table", "plot", "figure", "schedule", "iterate", "choose", "run"
]


class StatementBase(Struct, frozen=True, kw_only=True):
    """What every statement has. `item` is the place of its fence, or its piece of prose, in the document's items."""

    span: Span = NOWHERE
    unit: Unit | None = None
    settings: Settings = field(default_factory=dict)
    description: str = ""
    reference: str = ""
    reading: Reading | None = None
    item: int = 0


class Definition(StatementBase, frozen=True):
    """An input or an equation."""

    name: str
    value: Expr


class MultipleDefinition(StatementBase, frozen=True):
    """Several names for the values of one solver. It has no `units`, or one for all the names, or one for each."""

    names: tuple[Name, ...]
    value: Expr
    units: tuple[Unit, ...] = ()


def no_solver(value: Expr) -> CalcError:
    """Returns the error for several names before what does not give several values."""
    return CalcError(
        "several names take the values of `maximum`, `minimum` or `root`, and of nothing else",
        "write `M_max, x_m = maximum(M(x) for x = a .. b)`, or define each name on a line of its own",
        span=value.span,
    )


class FunctionDefinition(StatementBase, frozen=True):
    name: str
    parameters: tuple[str, ...]
    body: Expr


class Display(StatementBase, frozen=True):
    """A value that is shown again: on a line of a fence, or as a live value in prose."""

    value: Expr
    in_prose: bool = False


class Check(StatementBase, frozen=True):
    condition: Expr


class Requirement(StatementBase, frozen=True):
    """A limit to the scope of a method. Outside it, the calc has an error."""

    condition: Expr


class Fail(StatementBase, frozen=True):
    """A check that is NG wherever it is reached."""

    reason: str


class Formula(StatementBase, frozen=True):
    """A `show` formula, whose sides are joined by `=` and never evaluated."""

    sides: tuple[Expr, ...]


class ImportedName(Struct, frozen=True):
    name: Name
    alias: str


class Given(Struct, frozen=True):
    """A name and a value after `for`, `with` or `from`."""

    name: Name
    value: Expr
    unit: Unit | None


class Import(StatementBase, frozen=True):
    """An import from another calc, which is run afresh as a template if anything is `given`.

    `names` is empty for `*`.
    """

    calc: str
    calc_span: Span
    names: tuple[ImportedName, ...]
    given: tuple[Given, ...] = ()


class CodeImport(StatementBase, frozen=True):
    """An import of functions from a Python file."""

    file: str
    names: tuple[ImportedName, ...]


class Run(StatementBase, frozen=True):
    """The run of an external program. `files` are filled in and put in its folder."""

    name: str
    arguments: tuple[Expr, ...]
    files: tuple[Expr, ...]
    given: tuple[Given, ...]


class Column(Struct, frozen=True):
    """A column of a table, or a curve of a plot, which alone can be `against` another.

    What is plotted against one that `is_points` is not joined by a line. `naming` gives the names of those points.
    """

    value: Expr
    unit: Unit | None
    title: str = ""
    against: "Column | None" = None
    is_points: bool = False
    naming: Expr | None = None


class Table(StatementBase, frozen=True):
    columns: tuple[Column, ...]
    sweeps: tuple[Given, ...] = ()


class Plot(StatementBase, frozen=True):
    """A plot of curves. `marks` are the values of the swept name at which points are marked."""

    curves: tuple[Column, ...]
    sweeps: tuple[Given, ...]
    marks: tuple[Expr, ...]


class Figure(StatementBase, frozen=True):
    """A figure that a Python function draws."""

    call: tree.Call


class Ranking(Struct, frozen=True):
    """What follows `for least` or `for greatest`. The `key` is computed after the steps, for each row or candidate."""

    word: Literal["least", "greatest"]
    key: Expr


class Schedule(StatementBase, frozen=True):
    """A block whose `steps` run once for each row of its tables and vectors.

    `starts` are of the values that it carries from row to row. `name` is for the row that governs, or "".
    """

    sources: tuple[Column, ...]
    starts: tuple[Given, ...] = ()
    ranking: Ranking | None = None
    name: str = ""
    steps: "tuple[Statement, ...]" = ()


class Iteration(StatementBase, frozen=True):
    """A block whose `steps` run again and again, `until` a condition holds after a pass."""

    starts: tuple[Given, ...]
    until: Expr
    steps: "tuple[Statement, ...]" = ()


class Choice(StatementBase, frozen=True):
    """A block whose `steps` try candidates. Each of the `sources` is a name, with its table or vector."""

    sources: tuple[Given, ...]
    ranking: Ranking | None = None
    steps: "tuple[Statement, ...]" = ()


class Branch(StatementBase, frozen=True):
    """A line of `if`, `else if` or `else`, with the `steps` that follow it. The last has no condition."""

    condition: Expr | None
    steps: "tuple[Statement, ...]" = ()


class If(StatementBase, frozen=True):
    """A block whose `steps` are its branches. Its `end` stands in the fence at `last_item`."""

    steps: tuple[Branch, ...]
    last_item: int


class Subheading(StatementBase, frozen=True):
    """A comment on a line of its own."""


class Section(StatementBase, frozen=True):
    """A `##` heading in the prose, which starts a numbered section."""

    title: str


class Picture(StatementBase, frozen=True):
    """An image in a paragraph of its own, which is a numbered figure."""

    path: str
    width: str


class TypedRow(Struct, frozen=True):
    """A line of a Markdown table, with its cells as they are typed."""

    span: Span
    cells: tuple[str, ...]


class TypedTable(StatementBase, frozen=True):
    """The caption over a Markdown table that can be read by its `label`. One with a `fault` has no `rows`."""

    label: str
    rows: tuple[TypedRow, ...] = ()
    fault: CalcError | None = None


class Broken(StatementBase, frozen=True):
    """A statement that could not be read. `names` are those it seems to define, so their users stay quiet."""

    fault: CalcError
    names: tuple[str, ...]


Statement: TypeAlias = (
    Definition
    | MultipleDefinition
    | FunctionDefinition
    | Display
    | Check
    | Requirement
    | Fail
    | Formula
    | Import
    | CodeImport
    | Run
    | Table
    | Plot
    | Figure
    | Schedule
    | Iteration
    | Choice
    | If
    | Branch
    | Subheading
    | Section
    | Picture
    | TypedTable
    | Broken
)
Repetition: TypeAlias = Schedule | Iteration | Choice  # The kinds whose steps run many times.
Block: TypeAlias = Repetition | If | Branch  # The kinds that have `steps`. nesting.py has the rules of each.


class Facts(Struct, frozen=True, kw_only=True):
    """What a statement defines and uses, apart from its steps, and where it may stand.

    The audit, the warnings and schedules read these, and need to know no more of a new kind.
    """

    defines: tuple[str, ...]  # `*` stands for any name.
    formulas: tuple[Expr, ...]  # Those that it computes.
    fits_schedule: bool  # Or any other block whose steps run many times.
    binds: tuple[str, ...] = ()  # Names that have a meaning of their own in the formulas, such as parameters.
    givens: tuple[Expr, ...] = ()  # What it computes outside that scope, such as the values of those names.
    afterwards: tuple[Expr, ...] = ()  # What a block computes each time that its steps have run.
    options: tuple[str, ...] = ()  # Those that it takes, of the options that not every statement does.

    @property
    def uses(self) -> set[str]:
        """The names whose values it takes from the calc."""
        inner = {use.name for formula in self.formulas for use in tree.free_names(formula)}.difference(self.binds)
        return inner | {use.name for given in (*self.givens, *self.afterwards) for use in tree.free_names(given)}


def facts_of(statement: Statement) -> Facts:
    match statement:
        case Definition(name, value):
            return Facts(defines=(name,), formulas=(value,), options=("choices", "empirical"), fits_schedule=True)
        case MultipleDefinition():
            defined = tuple(name.name for name in statement.names)
            return Facts(defines=defined, formulas=(statement.value,), fits_schedule=True)
        case FunctionDefinition(name, parameters, body):
            return Facts(
                defines=(name,), formulas=(body,), binds=parameters, options=("empirical",), fits_schedule=True
            )
        case Display(value):
            return Facts(defines=(), formulas=(value,), fits_schedule=True)
        case Check(condition):
            return Facts(defines=(), formulas=(condition,), options=("expect",), fits_schedule=True)
        case Fail():
            return Facts(defines=(), formulas=(), options=("expect",), fits_schedule=True)
        case Requirement(condition) | Branch(condition):
            return Facts(defines=(), formulas=(condition,) if condition else (), fits_schedule=True)
        case Formula() | Subheading() | If():
            return Facts(defines=(), formulas=(), fits_schedule=True)
        case Import(names=names, given=given):
            aliases = tuple(name.alias for name in names) or ("*",)
            options = ("expect",) if given else ()
            return Facts(defines=aliases, formulas=_values(given), options=options, fits_schedule=True)
        case CodeImport(names=names):
            return Facts(defines=tuple(name.alias for name in names), formulas=(), fits_schedule=False)
        case Run(name, arguments, files, given):
            return Facts(
                defines=(name,),
                formulas=(*arguments, *files),
                binds=_names(given),
                givens=_values(given),
                options=("timeout",),
                fits_schedule=False,
            )
        case Table(columns, sweeps):
            return Facts(
                defines=(),
                formulas=_values(columns),
                binds=_names(sweeps),
                givens=_values(sweeps),
                options=("across", "total"),
                fits_schedule=True,
            )
        case Plot(curves, sweeps, marks):
            namings = [curve.against.naming for curve in curves if curve.against and curve.against.naming]
            return Facts(
                defines=(),
                formulas=_values(axis for curve in curves for axis in (curve, curve.against) if axis),
                binds=_names(sweeps),
                givens=(*_values(sweeps), *marks, *namings),
                options=("log", "xlabel", "ylabel"),
                fits_schedule=False,
            )
        case Figure(call):
            return Facts(defines=(), formulas=(call,), fits_schedule=False)
        case Schedule(sources, starts, ranking, name):
            return Facts(
                defines=(name,) if name else (),
                formulas=_values((*sources, *starts)),
                afterwards=(ranking.key,) if ranking else (),
                options=("across", "total", "row"),
                fits_schedule=True,
            )
        case Iteration(starts, until):
            return Facts(
                defines=(), formulas=_values(starts), afterwards=(until,), options=("passes",), fits_schedule=True
            )
        case Choice(sources, ranking):
            return Facts(
                defines=_names(sources),
                formulas=_values(sources),
                afterwards=(ranking.key,) if ranking else (),
                fits_schedule=True,
            )
        case Section() | Picture() | TypedTable():
            return Facts(defines=(), formulas=(), fits_schedule=False)
        case Broken(names=names):
            return Facts(defines=names, formulas=(), fits_schedule=True)
        case _:
            assert_never(statement)


def _values(parts: Iterable[Given | Column]) -> tuple[Expr, ...]:
    return tuple(part.value for part in parts)


def _names(givens: Iterable[Given]) -> tuple[str, ...]:
    return tuple(given.name.name for given in givens)


def walk(statements: Iterable[Statement]) -> Iterator[Statement]:
    """Yields the statements in the order of the text: each block, and then its steps, to any depth."""
    for statement in statements:
        yield statement
        if isinstance(statement, Block):
            yield from walk(statement.steps)


def defined_by(statement: Statement) -> tuple[str, ...]:
    """Returns the names that a statement and its steps define, or seem to; `*` stands for any."""
    return tuple(name for part in walk([statement]) for name in facts_of(part).defines)
