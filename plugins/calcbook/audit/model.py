"""What the audit knows of a calc, and what it finds."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Literal

from msgspec import Struct

from calcbook.audit.calc_sets import CalcSet
from calcbook.diagnostics import CalcError, Diagnostic, Source, Span
from calcbook.engine.values import Value
from calcbook.syntax.statements import Statement
from calcbook.syntax.tree import Expr

Role = Literal["input", "data", "import", "result", "function", "run"]


class Definition(Struct, frozen=True, eq=False):
    """One meaning of a name. An import has the `original` that it stands for, however many calcs handed it on."""

    calc: str
    source: Source
    statement: Statement
    span: Span
    name: str
    role: Role
    value: Value | None
    description: str
    replaces: "Definition | None" = None
    original: "Definition | None" = None

    @property
    def root(self) -> "Definition":
        return self.original or self

    @property
    def line(self) -> int:
        return self.source.line_of(self.span.start)

    @property
    def place(self) -> str:
        return f"{self.source.name}:{self.line}"


class Step(Struct, frozen=True, eq=False):
    """A statement or a link. One that `is_end` is there for the reader, so what it uses has a purpose."""

    statement: Statement
    formulas: tuple[Expr, ...]
    uses: frozenset[Definition]
    defines: tuple[Definition, ...]
    is_end: bool


class Default(Struct, frozen=True, eq=False):
    """An input of a template that `statement` does not give, and what the calling calc has under its name."""

    statement: Statement
    kept: Definition
    own: Definition


class Outline(Struct, frozen=True, eq=False):
    """A calc's definitions, and the steps that use them.

    `names` are as an importer gets them. `reach` tells before which step a value came to have a name here.

    `number` is its place in the project, where each calc comes after those that it imports from.
    `upstream` are the calcs that it rests on, less its templates, whose own values are only examples.
    `unrun` are the statements in branches that are not taken.
    """

    path: Path
    id: str
    number: int
    source: Source
    steps: tuple[Step, ...]
    names: Mapping[str, Definition]
    labels: Mapping[str, Definition]
    reach: Mapping[Definition, int]
    upstream: CalcSet
    defaults: tuple[Default, ...]
    unrun: frozenset[Span]

    @property
    def definitions(self) -> Iterator[Definition]:
        return (each for step in self.steps for each in step.defines)


class Finding(Struct, frozen=True):
    """Something that the audit reports.

    `name` is the name or the literal that it is about. It has a `reason` once it is waived.
    """

    kind: str
    name: str
    statement: Statement
    diagnostic: Diagnostic
    reason: str = ""


def finding(kind: str, name: str, source: Source, statement: Statement, fault: CalcError) -> Finding:
    return Finding(kind, name, statement, source.diagnose(fault, "warning"))
