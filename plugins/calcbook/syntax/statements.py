"""The statements of a calc fence."""

from msgspec import Struct, field

from calcbook.diagnostics import NOWHERE, CalcError, Span
from calcbook.syntax.options import Settings
from calcbook.syntax.reading import Reading
from calcbook.syntax.tree import Expr, Name
from calcbook.units.unit import Unit


class Statement(Struct, frozen=True, kw_only=True):
    span: Span = NOWHERE
    unit: Unit | None = None
    settings: Settings = field(default_factory=dict)
    description: str = ""
    reference: str = ""
    reading: Reading | None = None


class Definition(Statement, frozen=True):
    """An input or an equation."""

    name: str
    value: Expr


class FunctionDefinition(Statement, frozen=True):
    name: str
    parameters: tuple[str, ...]
    body: Expr


class Display(Statement, frozen=True):
    """Shows a value again."""

    value: Expr


class Check(Statement, frozen=True):
    condition: Expr


class Formula(Statement, frozen=True):
    """`show`: its sides are joined by `=`, and never evaluated."""

    sides: tuple[Expr, ...]


class ImportedName(Struct, frozen=True):
    name: Name
    alias: str


class Given(Struct, frozen=True):
    """A name and a value after `for` or `with`."""

    name: Name
    value: Expr
    unit: Unit | None


class Import(Statement, frozen=True):
    """`names` is empty for `*`. With anything `given`, the calc is run afresh as a template."""

    calc: str
    calc_span: Span
    names: tuple[ImportedName, ...]
    given: tuple[Given, ...] = ()


class CodeImport(Statement, frozen=True):
    file: str
    names: tuple[ImportedName, ...]


class Run(Statement, frozen=True):
    """An external program. `files` are filled in and put in its folder."""

    name: str
    arguments: tuple[Expr, ...]
    files: tuple[Expr, ...]
    given: tuple[Given, ...]


class Column(Struct, frozen=True):
    """A column of a table, or a curve of a plot, which alone can be `against` another."""

    value: Expr
    unit: Unit | None
    title: str = ""
    against: "Column | None" = None


class Table(Statement, frozen=True):
    columns: tuple[Column, ...]
    sweeps: tuple[Given, ...] = ()


class Plot(Statement, frozen=True):
    """`marks` are the values of the swept name at which points are marked."""

    curves: tuple[Column, ...]
    sweeps: tuple[Given, ...]
    marks: tuple[Expr, ...]


class Figure(Statement, frozen=True):
    """A figure that a Python function draws."""

    call: Expr


class Schedule(Statement, frozen=True):
    """`steps` run once for each row of its tables and vectors."""

    sources: tuple[Column, ...]
    steps: tuple[Statement, ...] = ()


class Subheading(Statement, frozen=True):
    pass


class Broken(Statement, frozen=True):
    """A statement that could not be read. `names` are those it seems to define, so their users stay quiet."""

    fault: CalcError
    names: tuple[str, ...]


def defined_by(statement: Statement) -> tuple[str, ...]:
    """The names that a statement defines, or seems to; `*` stands for any."""
    if isinstance(statement, Definition | FunctionDefinition | Run):
        return (statement.name,)
    if isinstance(statement, Import | CodeImport):
        return tuple(each.alias for each in statement.names) or ("*",)
    if isinstance(statement, Schedule):
        return tuple(name for step in statement.steps for name in defined_by(step))
    return statement.names if isinstance(statement, Broken) else ()
