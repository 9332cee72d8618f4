"""The names of a model as it is converted. Each statement is tried on Calcbook's engine before it is written."""

import copy
from pathlib import Path
from typing import NoReturn

from msgspec.structs import replace

from calcbook.diagnostics import CalcError, Source, Span, errors_in
from calcbook.engine.domain import quietly
from calcbook.engine.shapes import pick
from calcbook.engine.values import Binding, Quantity, Value
from calcbook.once.terms import Term
from calcbook.outside.python import Modules
from calcbook.outside.world import World
from calcbook.records.runner import run_statement
from calcbook.records.sheet import BlockedError, Sheet, Surroundings
from calcbook.syntax.document import Document
from calcbook.syntax.nesting import fence_tree
from calcbook.syntax.options import Options
from calcbook.syntax.statement_parser import parse_fence, parse_line
from calcbook.syntax.statements import Broken, Definition


def _no_other_calc(*_: object) -> NoReturn:
    raise CalcError("no other calc is in reach")


def _run_on(sheet: Sheet, statement: str) -> None:
    sheet.source = Source("", statement)
    (parsed,) = fence_tree(parse_fence(statement, (Span(0, len(statement)),)))
    with quietly():
        run_statement(sheet, parsed, Options())
    for error in errors_in(sheet.diagnostics):
        raise CalcError(f"Calcbook would refuse this: {error.message}")


class Scope:
    """`lost` gives, for each name whose definition was not converted, the line where that stands.

    `own` are all the names that the model defines, early or late, and `unread` the scripts and models that may have
    defined more. `borrowed` are the names that were read as on-c-e's units and constants.
    """

    def __init__(self, own: frozenset[str] = frozenset()) -> None:
        self.own = own
        self.known: dict[str, Term] = {}
        self.lost: dict[str, str] = {}
        self.unread: list[str] = []
        self.borrowed: set[str] = set()
        world = World(Path(), (), Modules(Path(), str), allows_code=False)
        surroundings = Surroundings(Options(), _no_other_calc, _no_other_calc, _no_other_calc, world)
        self._sheet = Sheet(Document(Source("", ""), "", "", is_calc=True), surroundings)

    def __contains__(self, name: object) -> bool:
        return name in self.known or name in self.lost or name in self.own

    def fork(self) -> "Scope":
        """Returns a scope that goes on from here. The two share a sheet, which each forks before it changes a name."""
        other = copy.copy(self)
        other.known, other.lost = self.known.copy(), self.lost.copy()
        return other

    def run(self, statement: str) -> list[str]:
        """Gives the statement's warnings. After an error, which it raises, nothing has changed."""
        _run_on(sheet := self._sheet.fork(), statement)
        self._sheet = sheet
        return [warning.message for warning in sheet.diagnostics]

    def try_out(self, statement: str) -> None:
        """Raises the statement's error, if it has one, and keeps nothing of it."""
        sheet = self._sheet.fork()
        sheet.lineage, sheet.bases = {}, {}  # Forks share these, so they would gather what every trial used.
        _run_on(sheet, statement)

    def value(self, term: Term) -> Value:
        """As the page would show it."""
        sheet, text = self._sheet, f"x = {term.text}"
        sheet.source, sheet.diagnostics = Source("", text), []
        sheet.start_statement()
        statement = parse_line(text)
        try:
            if not isinstance(statement, Definition):
                raise statement.fault if isinstance(statement, Broken) else BlockedError
            with quietly():
                return sheet.shown(sheet.compute(statement.value).value, None, Options(), statement.span)
        except (CalcError, BlockedError) as fault:
            raise CalcError(f"Calcbook would refuse this: {str(fault) or 'a name has no value'}") from fault

    def quantity(self, term: Term) -> Quantity:
        if not isinstance(value := self.value(term), Quantity):
            raise CalcError(f"`{term.text}` is not a number")
        return value

    def define(self, name: str, term: Term) -> None:
        self.known[name] = Term(name, lists=term.lists, held=term.held, is_whole=term.is_whole)
        self.lost.pop(name, None)

    def lose(self, name: str, reason: str) -> None:
        """Nothing below may use an earlier value of the name, or take it for a unit."""
        self.known.pop(name, None)
        self.lost[name] = reason

    def step_into(self, name: str, over: Term) -> None:
        """Lets a name stand for the first element of a vector, as it does at the start of a loop."""
        value = self.value(over)
        if len(value.shape) != 1:
            raise CalcError(f"`{over.text}` is not a list of single values")
        self._sheet = self._sheet.fork()
        self._sheet.names[name] = Binding(pick(value, 0))
        self.define(name, replace(over, lists=0))

    def include(self, other: "Scope") -> None:
        self._sheet = self._sheet.fork()
        self._sheet.names |= other._sheet.names
        for name, term in other.known.items():
            self.define(name, term)
        for name, reason in other.lost.items():
            self.lose(name, reason)
        self.unread += other.unread
