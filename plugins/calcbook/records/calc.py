"""A calc that has run, and what another calc can import from it."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from msgspec import Struct, field
from msgspec.structs import replace

from calcbook.diagnostics import CalcError, Diagnostic, Span
from calcbook.engine.origins import Origin
from calcbook.engine.values import Binding
from calcbook.records.lineage import Bases, Lineage
from calcbook.records.model import Branches, Check, Record, Skipped, checks_in
from calcbook.records.places import NotApplicable, not_applicable_in
from calcbook.syntax.document import Document, Fence, Item


class Absence(NamedTuple):
    """Why a name that the text defines has no value, as when its branch is not taken."""

    reason: str
    hint: str = ""

    def fault(self, name: str, span: Span | None = None) -> CalcError:
        return CalcError(f"`{name}` {self.reason}", self.hint, span=span)


class Placed(NamedTuple):
    """An item of a page, with the records of the statements that start in it.

    Of an `if` that spans fences, each fence has its own part.
    """

    item: Item
    records: tuple[Record, ...]


class Calc(Struct, frozen=True, dict=True):
    """A calc that has run. `records` are those of the top level of its tree of statements.

    `broken` are the names and labels lost to an error; `*` stands for any that it may lack.
    `absent` are those that have no value for another reason.
    `superseded` are the definitions that a later one replaced, here or upstream.
    `files` are the digests of the data and code files that it read, by their paths from the project's root.
    """

    document: Document
    records: tuple[Record, ...]
    names: Mapping[str, Binding]
    targets: Mapping[str, tuple[Origin, ...]]
    broken: frozenset[str]
    absent: Mapping[str, Absence]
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
        """Every item of the page that is printed, in order, with its records."""
        items, cuts = self.document.items, self.cuts
        by_item = _by_item(self.records, items)
        shown = (place for place, item in enumerate(items) if not lies_within(item.span, cuts))
        return tuple(Placed(items[place], tuple(by_item.get(place, ()))) for place in shown)

    @property
    def cuts(self) -> tuple[Span, ...]:
        """The stretches of the page's text that belong to branches not taken, in order."""
        return tuple(_cuts(self.records))

    @property
    def checks(self) -> list[Check]:
        return checks_in(self.records)

    @cached_property
    def not_applicable(self) -> list[NotApplicable]:
        """The checks of the branches that are not taken."""
        return not_applicable_in(self.records)


def lies_within(span: Span, cuts: Sequence[Span]) -> bool:
    """Whether a span starts within one of the cuts, which are in order."""
    before = bisect_right(cuts, span.start, key=lambda cut: cut.start)
    return before > 0 and span.start < cuts[before - 1].end


def _cuts(records: Iterable[Record]) -> Iterator[Span]:
    for record in records:
        if isinstance(record, Branches):
            yield from _cuts(record.steps)
        elif isinstance(record, Skipped) and record.prose:
            yield record.prose


def _by_item(records: Iterable[Record], items: tuple[Item, ...]) -> dict[int, list[Record]]:
    by_item: dict[int, list[Record]] = {}
    for record in records:
        if not isinstance(record, Branches):
            by_item.setdefault(record.statement.item, []).append(record)
            continue
        for place, steps in _by_item(record.steps, items).items():
            part = [replace(record, steps=tuple(steps))] if isinstance(items[place], Fence) else steps
            by_item.setdefault(place, []).extend(part)
    return by_item


class Exports(Struct, frozen=True):
    """What another calc can import. `superseded` tells which values that its functions hold were since redefined."""

    id: str
    names: Mapping[str, Binding]
    broken: frozenset[str] = frozenset()
    absent: Mapping[str, Absence] = field(default_factory=dict)
    superseded: frozenset[Origin] = frozenset()
    lineage: Lineage = field(default_factory=dict)
    bases: Bases = field(default_factory=dict)
