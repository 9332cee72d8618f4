"""A calc that has run, and what another calc can import from it."""

from collections.abc import Mapping
from typing import NamedTuple

from msgspec import Struct, field

from calcbook.diagnostics import Diagnostic
from calcbook.engine.origins import Origin
from calcbook.engine.values import Binding
from calcbook.records.lineage import Bases, Lineage
from calcbook.records.model import Check, Record, checks_in
from calcbook.syntax.document import Document, Item


class Placed(NamedTuple):
    """An item of a page, with the records of the statements that start in it."""

    item: Item
    records: tuple[Record, ...]


class Calc(Struct, frozen=True):
    """A calc that has run. `records` are those of the top level of its tree of statements.

    `broken` are the names and labels lost to an error; `*` stands for any that it may lack.
    `superseded` are the definitions that a later one replaced, here or upstream.
    `files` are the digests of the data and code files that it read, by their paths from the project's root.
    """

    document: Document
    records: tuple[Record, ...]
    names: Mapping[str, Binding]
    targets: Mapping[str, tuple[Origin, ...]]
    broken: frozenset[str]
    superseded: frozenset[Origin]
    uses: tuple[str, ...]
    diagnostics: tuple[Diagnostic, ...]
    files: Mapping[str, str]
    lineage: Lineage
    bases: Bases

    @property
    def id(self) -> str:
        return self.document.id

    @property
    def placed(self) -> tuple[Placed, ...]:
        """Every item of the page in order, with its records."""
        by_item: list[list[Record]] = [[] for _ in self.document.items]
        for record in self.records:
            by_item[record.statement.item].append(record)
        return tuple(Placed(item, tuple(by_item[place])) for place, item in enumerate(self.document.items))

    @property
    def checks(self) -> list[Check]:
        return checks_in(self.records)


class Exports(Struct, frozen=True):
    """What another calc can import. `superseded` tells which values that its functions hold were since redefined."""

    id: str
    names: Mapping[str, Binding]
    broken: frozenset[str] = frozenset()
    superseded: frozenset[Origin] = frozenset()
    lineage: Lineage = field(default_factory=dict)
    bases: Bases = field(default_factory=dict)
