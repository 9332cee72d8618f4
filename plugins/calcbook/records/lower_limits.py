"""Tells whether a calc checks the negative side of a demand in a check of its own, as hogging beside sagging."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from calcbook.engine.doubts.signs import bounded_below
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.document import Document
from calcbook.syntax.tree import Expr


class _Placed(NamedTuple):
    """A check, with the start of the schedule that it stands in, and how often each of its names was defined."""

    check: st.Check
    schedule: int
    definitions: dict[str, int]


class LowerLimits:
    """The demands to which the checks of a document give a lower limit. They are looked for on first use."""

    def __init__(self, document: Document) -> None:
        self._document = document

    def covers(self, check: st.Statement, demand: Expr) -> bool:
        """Whether any check gives a lower limit to this demand, as its names stand in this check."""
        placed = self._checks.get(check.span.start)
        return placed is not None and self._identity(placed, demand) in self._limited

    @cached_property
    def _checks(self) -> dict[int, _Placed]:
        return {placed.check.span.start: placed for placed in _placed(self._document.statements, Counter(), -1)}

    @cached_property
    def _limited(self) -> set[object]:
        checks = self._checks.values()
        return {self._identity(placed, demand) for placed in checks for demand in bounded_below(placed.check.condition)}

    def _identity(self, placed: _Placed, demand: Expr) -> object:
        text = self._document.source.quote(demand.span).replace(" ", "")
        return text, placed.schedule, tuple(placed.definitions.get(use.name) for use in tree.free_names(demand))


def _placed(statements: Iterable[st.Statement], definitions: Counter[str], schedule: int) -> Iterator[_Placed]:
    for statement in statements:
        if isinstance(statement, st.Check):
            names = {use.name for use in tree.free_names(statement.condition)}
            yield _Placed(statement, schedule, {name: definitions[name] for name in names})
        elif isinstance(statement, st.Block):
            yield from _placed(statement.steps, definitions, statement.span.start)
        definitions.update(st.defined_by(statement))
