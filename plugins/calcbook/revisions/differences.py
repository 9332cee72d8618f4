"""A change, and the changes between two states of one entry: a definition, a check, a table or a figure."""

import json
import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import plural
from calcbook.project.appearance import DEFAULT_OPTIONS, described
from calcbook.project.entries import Entry, Judged
from calcbook.project.summary import Summary
from calcbook.revisions.cells import SAME, CellChange, cell_changes, percent_of
from calcbook.units.digits import Precision, readable, round_digits
from calcbook.units.style import current_style

Step = tuple[str, str, str]  # A name, what it was, and what it is.

_LONGEST_VALUE = 60  # Characters. A longer value is compared cell by cell.
_MOST_CELLS = 10
_LONGEST_WORKING = 200
LATER = ", but for later digits"
LABELS = {  # In the order in which a calc's changes are listed.
    "verdict": "Verdict",
    "unit": "Unit",
    "input": "Input",
    "formula": "Formula",
    "file": "File",
    "added": "Added",
    "removed": "Removed",
    "result": "Result",
    "check": "Check",
    "working": "Working",
    "title": "Title",
    "option": "Option",
    "wording": "Wording",
    "text": "Prose",
    "moved": "Moved",
    "waiver": "Waiver",
}


class Change(Struct, frozen=True):
    """`entry` is as it is now, or as it was if it is gone. `percent` is that of the element which moved most.

    A table or a long value has the `cells` that changed, or those that moved most, and prose has its edits there.
    `subject` says which part of the entry changed, or what changed where there is no entry.
    """

    kind: str
    entry: Entry | None
    old: str = ""
    new: str = ""
    percent: float | None = None
    cells: tuple[CellChange, ...] = ()
    subject: str = ""

    @property
    def percent_text(self) -> str:
        is_largest = self.percent is not None and self.entry is not None and len(self.entry.numbers) > 1
        return "up to " * is_largest + percent_text(self.percent)

    @property
    def scope(self) -> str:
        """For a name within the working of a template, the result for which that was run."""
        return self.entry.scope.removesuffix("/") if self.entry and self.entry.name else ""


def percent_text(percent: float | None) -> str:
    if percent is None:
        return ""
    digits = readable(round_digits(abs(percent), Precision(2, 1 if abs(percent) >= 1 else None)))
    return f"{'+' if percent > 0 else '-'}{digits}%"


def steps(old: Mapping[str, str], new: Mapping[str, str]) -> list[Step]:
    """Returns the texts that differ, by name. One that is absent is empty."""
    names = [name for name in {**new, **old} if old.get(name, "") != new.get(name, "")]
    return [(name, old.get(name, ""), new.get(name, "")) for name in names]


def change_of(kind: str, step: Step, entry: Entry | None = None) -> Change:
    name, old, new = step
    return Change(kind, entry, old or "none", new or "none", subject=name)


def by_cell(changes: list[Change], old: Summary, new: Summary) -> list[Change]:
    """Says which cells changed, where the printed values would not show it."""
    values: list[dict[str, Any]] = []
    for at, change in enumerate(changes):
        if (entry := change.entry) is None or change.kind not in ("input", "result"):
            continue
        if entry.numbers and max(len(change.old), len(change.new)) <= _LONGEST_VALUE:
            continue
        values = values or [json.loads(each.results)["values"] for each in (old, new)]
        # The results hold only the last definition of a name.
        earlier, latest = ([each for each in calc.entries if _is_own(each, entry.name)] for calc in (old, new))
        is_last = len(earlier) == len(latest) > 0 and latest[-1] is entry
        held = [each.get(entry.name, {}) for each in values]
        if not is_last or not all(isinstance(each.get("value"), list | dict) for each in held):
            continue
        if cells := cell_changes(*held):
            ranked = sorted(cells, key=lambda each: -abs(each.percent or math.inf))[:_MOST_CELLS]
            text = f"{plural(len(cells), 'value')} changed" + f", {len(ranked)} listed" * (len(ranked) < len(cells))
            changes[at] = replace(change, old="", new=text, cells=tuple(each for each in cells if each in ranked))
    return changes


def _is_own(entry: Entry, name: str) -> bool:
    return entry.name == name and entry.kind != "cell" and not entry.scope


def state_text(entry: Entry, check: Judged | None) -> str:
    """Returns what is listed of an entry that was added or removed."""
    return _outcome(check) if check else entry.value or entry.formula


def _outcome(check: Judged) -> str:
    text = f"{check.verdict.word} {check.verdict.utilisation_text}".strip()
    expected = f" ({current_style().ng} expected{f' in {check.failing}' * bool(check.failing)})"
    return text + f" ({check.rows})" * bool(check.rows) + expected * check.expects_failure


def differences(old: Entry, new: Entry, was: Judged | None, check: Judged | None) -> Iterator[Change]:
    """Yields the changes to an entry's formula, value, verdict and description. `was` and `check` are a check's."""
    is_typed = old.kind == new.kind == "input" and not old.uses and not new.uses
    moved = _has_moved(old, new)
    if old.formula != new.formula and not is_typed:
        yield Change("file" if new.kind == "picture" else "formula", new, old.formula, new.formula)
    if was and check:
        ratios = (was.utilisation or 0,), (check.utilisation or 0,)
        if len({(each.passed, each.expects_failure, each.failed, each.failing) for each in (was, check)}) > 1:
            yield Change("verdict", new, _outcome(was), _outcome(check), percent_of(*ratios))
        elif moved or not math.isclose(*ratios[0], *ratios[1], rel_tol=SAME):
            yield Change("check", new, _outcome(was), _outcome(check), percent_of(*ratios))
    elif moved or old.value != new.value:
        percent = percent_of(old.numbers, new.numbers) if old.content == new.content else None
        unseen = f"{new.value}{LATER}" if new.numbers else "values changed"
        text = new.value if old.value != new.value else unseen
        yield Change("input" if is_typed else "result", new, old.value, text, percent)
    is_described = not new.in_prose and not (new.kind == "import" and new.is_hidden)
    if (old.description, old.reference) != (new.description, new.reference) and is_described:
        yield Change("wording", new, described(old) or "none", described(new) or "none")
    if old.is_hidden != new.is_hidden and not (was and check and was.passed != check.passed):
        before, after = ("not printed" if each.is_hidden else "printed" for each in (old, new))
        yield Change("wording", new, before, after)


def print_differences(old: Entry, new: Entry, inherited: Collection[Step]) -> Iterator[Change]:
    """Yields the changes to an entry's labels and options, but for those that are `inherited` from a wider setting."""
    if old.is_hidden or new.is_hidden:
        return
    before, after = old.appearance, new.appearance
    for step in steps(DEFAULT_OPTIONS | dict(before.options), DEFAULT_OPTIONS | dict(after.options)):
        if step not in inherited:
            yield change_of("option", step, new)
    old_labels, new_labels = dict(before.labels), dict(after.labels)
    for step in steps(old_labels, new_labels):
        if step[0] in old_labels and step[0] in new_labels:  # One that came or went is part of the formula.
            yield change_of("wording", step, new)


def other_difference(old: Entry, new: Entry) -> Change:
    """Returns the change to an entry that prints otherwise, although all that has a line of its own is the same."""
    before, after = old.appearance.working, new.appearance.working
    if before != after and before and after and max(len(before), len(after)) <= _LONGEST_WORKING:
        return Change("working", new, before, after)
    return Change("working", new, new="printed otherwise")


def _has_moved(old: Entry, new: Entry) -> bool:
    if (
        old.content != new.content
        or len(old.numbers) != len(new.numbers)
        or (not new.numbers and old.value != new.value)
    ):
        return True
    return not all(math.isclose(one, other, rel_tol=SAME) for one, other in zip(old.numbers, new.numbers, strict=True))
