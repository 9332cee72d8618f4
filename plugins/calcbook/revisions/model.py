"""What a comparison of two revisions finds: the changes, and the pages that have them."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, TypeAlias, get_args

from msgspec import Struct

from calcbook.project.entries import Entry, Judged
from calcbook.units.digits import Precision, readable, round_digits

SETTINGS = ""  # The key of the changes to the project's settings, among those of its pages.

# In the order in which a page's changes are listed. Each is also the word under which it is listed.
ChangeKind: TypeAlias = Literal[
    "verdict",
    "choice",
    "unit",
    "input",
    "formula",
    "file",
    "added",
    "removed",
    "result",
    "check",
    "working",
    "title",
    "option",
    "wording",
    "prose",
    "moved",
    "waiver",
]


class CellChange(NamedTuple):
    """A change to one cell of a value, or an edit to prose. `old` is "" for what is new, and `new` for what is gone."""

    place: str
    old: str
    new: str
    percent: float | None = None


class Change(Struct, frozen=True):
    """One line in a list of changes.

    `entry` is as it is now, or as it was if it is gone. `percent` is that of the element which moved most.
    A table or a long value has the `cells` that changed, or those that moved most, and prose has its edits there.
    `subject` says which part of the entry changed, or what changed where there is no entry.
    """

    kind: ChangeKind
    entry: Entry | None
    old: str = ""
    new: str = ""
    percent: float | None = None
    cells: tuple[CellChange, ...] = ()
    subject: str = ""

    @property
    def label(self) -> str:
        return self.kind.capitalize()

    @property
    def percent_text(self) -> str:
        text = percent_text(self.percent)
        is_largest_of_many = self.entry is not None and len(self.entry.numbers) > 1
        return f"up to {text}" if text and is_largest_of_many else text

    @property
    def scope(self) -> str:
        """The result for which a template was run, if the entry is a name within that working."""
        return self.entry.scope.removesuffix("/") if self.entry and self.entry.name else ""


class CalcChanges(Struct, frozen=True):
    """The changes to a calc, to another page, or to the project's settings.

    `name` is the page's path from the calcs' folder. `marks` are those of the entries and passages that get a change
    bar. `was_faulty` tells that the old page had errors, and `uncompared` says what else could not be compared.
    """

    key: str
    kind: Literal["calc", "page", "settings"]
    title: str
    state: Literal["added", "removed", "changed", "same"]
    name: str = ""
    checks: tuple[Judged, ...] = ()
    changes: tuple[Change, ...] = ()
    marks: frozenset[str] = frozenset()
    was_faulty: bool = False
    uncompared: tuple[str, ...] = ()


class Difference(NamedTuple):
    """A named text, such as an option or a field of the title block, that is not as it was. An absent one is ""."""

    name: str
    old: str
    new: str

    def as_change(self, kind: ChangeKind, entry: Entry | None = None) -> Change:
        return Change(kind, entry, self.old or "none", self.new or "none", subject=self.name)


def differences(old: Mapping[str, str], new: Mapping[str, str]) -> list[Difference]:
    """Returns the texts that differ, counting those that came or went."""
    every = [Difference(name, old.get(name, ""), new.get(name, "")) for name in {**new, **old}]
    return [text for text in every if text.old != text.new]


def differences_in_both(old: Mapping[str, str], new: Mapping[str, str]) -> list[Difference]:
    """Returns the texts that differ, leaving out those that came or went."""
    return [text for text in differences(old, new) if text.name in old and text.name in new]


def in_listed_order(changes: Iterable[Change]) -> tuple[Change, ...]:
    return tuple(sorted(changes, key=lambda change: get_args(ChangeKind).index(change.kind)))


def percent_text(percent: float | None) -> str:
    if percent is None:
        return ""
    digits = readable(round_digits(abs(percent), Precision(2, 1 if abs(percent) >= 1 else None)))
    return f"{'+' if percent > 0 else '-'}{digits}%"
