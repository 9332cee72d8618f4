"""Compares two states of a project: which inputs and formulas changed, which results moved, which verdicts flipped."""

import json
import math
import re
from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import errors_in, plural
from calcbook.project.baseline import Snapshot, at_revision, snapshot
from calcbook.project.cells import SAME, CellChange, cell_changes, percent_of
from calcbook.project.entries import Entry, Judged
from calcbook.project.project import Project
from calcbook.project.summary import Summary
from calcbook.units.digits import Precision, readable, round_digits
from calcbook.units.style import current_style

Pairs = list[tuple[Entry | None, Entry]]

_LONGEST_VALUE = 60  # Characters. A longer value is compared cell by cell.
_MOST_CELLS = 10
_LATER = ", but for later digits"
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
    "wording": "Wording",
    "text": "Prose",
    "waiver": "Waiver",
}


class Change(Struct, frozen=True):
    """`entry` is as it is now, or as it was if it is gone. `percent` is that of the element which moved most.

    A table or a long value has the `cells` that changed, or those that moved most.
    """

    kind: str
    entry: Entry | None
    old: str = ""
    new: str = ""
    percent: float | None = None
    cells: tuple[CellChange, ...] = ()

    @property
    def percent_text(self) -> str:
        is_largest = self.percent is not None and self.entry is not None and len(self.entry.numbers) > 1
        return "up to " * is_largest + percent_text(self.percent)

    @property
    def scope(self) -> str:
        """For a name within the working of a template, the result for which that was run."""
        return self.entry.identity.rpartition("/")[0] if self.entry and self.entry.name else ""


def percent_text(percent: float | None) -> str:
    if percent is None:
        return ""
    digits = readable(round_digits(abs(percent), Precision(2, 1 if abs(percent) >= 1 else None)))
    return f"{'+' if percent > 0 else '-'}{digits}%"


class CalcChanges(Struct, frozen=True):
    """`state` is `added`, `removed` or `changed`. `was_faulty` tells that the old calc had errors.

    `unlisted` get a change bar and no line of their own: paragraphs, and values that only repeat a listed one.
    """

    summary: Summary
    state: str
    changes: tuple[Change, ...] = ()
    unlisted: frozenset[str] = frozenset()
    was_faulty: bool = False

    @property
    def marks(self) -> list[str]:
        """What gets a change bar: keys, the digests of paragraphs, and `@line` for values that have no key."""
        if self.state == "added":
            return sorted({*map(mark_of, self.summary.entries), *self.summary.paragraphs})
        present = [each.entry for each in self.changes if each.entry and each.kind != "removed"]
        return sorted({*map(mark_of, present), *self.unlisted})


def mark_of(entry: Entry) -> str:
    return entry.key or f"@{entry.line}"


def overview(calcs: Collection[CalcChanges]) -> str:
    """`2 calcs: 1 input, 14 results`."""
    kinds = Counter(change.kind for calc in calcs for change in calc.changes)
    counts = [plural(kinds[kind], kind) for kind in ("unit", "input", "formula", "file", "result") if kinds[kind]]
    counts += [f"{plural(kinds[kind], 'line')} {kind}" for kind in ("added", "removed") if kinds[kind]]
    return plural(len(calcs), "calc") + f": {', '.join(counts)}" * bool(counts)


def alarms(calcs: Collection[CalcChanges]) -> list[str]:
    """What a checker must not miss. A check that was taken out, or came in as NG, flips no verdict."""
    flipped = failing = gone = 0
    for calc in calcs:
        checks = [each for each in calc.changes if each.entry and each.entry.kind == "check"]
        added = {each.entry.key for each in checks if each.entry and each.kind == "added"}
        flipped += sum(each.kind == "verdict" for each in checks)
        failing += sum(not each.passed for each in calc.summary.checks if calc.state == "added" or each.key in added)
        gone += len(calc.summary.checks) if calc.state == "removed" else sum(each.kind == "removed" for each in checks)
    counts = {"Verdicts changed": flipped, f"New checks that are {current_style().ng}": failing, "Checks removed": gone}
    return [f"{words}: {count}." for words, count in counts.items() if count]


def since_baseline(project: Project) -> dict[str, CalcChanges]:
    """By calc id. Without a baseline there are none."""
    if not project.settings.baseline:
        return {}
    with project.settings.region.applied():
        found = compare(at_revision(project, project.settings.baseline), snapshot(project))
    return {each.summary.id: each for each in found}


def compare(before: Snapshot, after: Snapshot, *, with_waivers: bool = False) -> list[CalcChanges]:
    """Waivers are not printed, so they belong in no list that is."""
    found = []
    for calc_id, new in after.calcs.items():
        if (old := before.calcs.get(calc_id)) is None:
            found.append(CalcChanges(new, "added"))
            continue
        files = [name for name in new.files if name in old.files and before.files.get(name) != after.files.get(name)]
        units = list(_redefined_units(before, after, new))
        pairs, gone = _paired(old, new)
        every = [*units, *_changes(old, new, pairs, gone), *(Change("file", None, new=name) for name in files)]
        every += _redrawn(before.images[calc_id], after.images[calc_id], new)
        repeats = {mark_of(each.entry) for each in every if each.entry and _repeats(each.entry)}
        changes = _by_cell([each for each in every if not (each.entry and _repeats(each.entry))], old, new)
        changes = [_in_redefined_unit(each) for each in changes] if units else changes
        paragraphs = frozenset(new.paragraphs) - frozenset(old.paragraphs)
        if paragraphs or set(old.paragraphs) - set(new.paragraphs) or old.title != new.title:
            changes.append(Change("text", None, new="edited"))
        changes += _waivers(pairs) if with_waivers else []
        was_faulty = bool(errors_in(old.diagnostics) or old.broken)
        if changes or repeats or was_faulty:
            changes.sort(key=lambda each: list(LABELS).index(each.kind))
            found.append(CalcChanges(new, "changed", tuple(changes), paragraphs | repeats, was_faulty))
    return found + [CalcChanges(old, "removed") for calc_id, old in before.calcs.items() if calc_id not in after.calcs]


def _redrawn(old: dict[str, str], new: dict[str, str], calc: Summary) -> Iterator[Change]:
    for path in (path for path in new if path in old and old[path] != new[path]):
        pictures = [each for each in calc.entries if (each.kind, each.formula) == ("picture", path)]
        yield from [Change("file", each, new=path) for each in pictures] or [Change("file", None, new=path)]


def _waivers(pairs: Pairs) -> Iterator[Change]:
    """A line that imports several names has its waiver listed once."""
    listed = set()
    for old, entry in pairs:
        was = old.waivers if old else ""
        if was != entry.waivers and (entry.line, entry.waivers) not in listed:
            listed.add((entry.line, entry.waivers))
            yield Change("waiver", entry, was or "none", entry.waivers or "none")


def _repeats(entry: Entry) -> bool:
    """Which row a schedule is worked for follows from what governs, so its cells are not inputs that were changed."""
    return entry.kind == "cell" or (entry.kind == "shown" and any(entry.formula == use[0] for use in entry.uses))


def _by_cell(changes: list[Change], old: Summary, new: Summary) -> list[Change]:
    """Says which cells changed, where the printed values would not show it."""
    values: list[dict[str, Any]] = []
    for at, change in enumerate(changes):
        if (entry := change.entry) is None or change.kind not in ("input", "result"):
            continue
        if entry.numbers and max(len(change.old), len(change.new)) <= _LONGEST_VALUE:
            continue
        values = values or [json.loads(each.results)["values"] for each in (old, new)]
        # The results hold only the last definition of a name.
        last = [[each.identity for each in calc.entries if _is_own(each, entry.name)][-1:] for calc in (old, new)]
        held = [each.get(entry.name, {}) for each in values]
        if last != [[entry.identity]] * 2 or not all(isinstance(each.get("value"), list | dict) for each in held):
            continue
        if cells := cell_changes(*held):
            ranked = sorted(cells, key=lambda each: -abs(each.percent or math.inf))[:_MOST_CELLS]
            text = f"{plural(len(cells), 'value')} changed" + f", {len(ranked)} listed" * (len(ranked) < len(cells))
            changes[at] = replace(change, old="", new=text, cells=tuple(each for each in cells if each in ranked))
    return changes


def _is_own(entry: Entry, name: str) -> bool:
    return entry.name == name and entry.kind != "cell" and "/" not in entry.identity


def _redefined_units(before: Snapshot, after: Snapshot, calc: Summary) -> Iterator[Change]:
    for name, now in after.units.items():
        was = before.units.get(name, now)
        if was != now and any(re.search(rf"\b{name}\b", f"{each.formula} {each.value}") for each in calc.entries):
            yield Change("unit", None, f"1 {name} = {was}", f"1 {name} = {now}")


def _in_redefined_unit(change: Change) -> Change:
    """An input that reads as it did has moved with its unit."""
    return replace(change, new=change.new.replace(_LATER, ", as now defined")) if change.kind == "input" else change


def _paired(old: Summary, new: Summary) -> tuple[Pairs, list[Entry]]:
    """Each entry with what it was, if anything; and the entries that are gone."""
    pairs: Pairs = []
    unmatched = {entry.identity: entry for entry in old.entries}
    identities = {entry.identity for entry in new.entries}
    for entry in new.entries:
        was = unmatched.pop(entry.identity, None)
        if was is None and not entry.name:  # It may have been described anew.
            gone = (each for each in unmatched.values() if each.identity not in identities)
            was = next((each for each in gone if (each.kind, each.formula) == (entry.kind, entry.formula)), None)
            unmatched.pop(was.identity if was else "", None)
        pairs.append((was, entry))
    return pairs, list(unmatched.values())


def _changes(old: Summary, new: Summary, pairs: Pairs, gone: list[Entry]) -> Iterator[Change]:
    verdicts = [{check.key: check for check in each.checks} for each in (old, new)]
    for was, entry in pairs:
        check = verdicts[1].get(entry.key) if entry.kind == "check" else None
        if was is None:
            if entry.kind != "shown":
                yield Change("added", entry, new=_outcome(check) if check else entry.value or entry.formula)
            continue
        yield from _differences(was, entry, verdicts[0].get(was.key) if check else None, check)
    for entry in gone:
        if entry.kind not in ("shown", "cell"):
            check = verdicts[0].get(entry.key) if entry.kind == "check" else None
            yield Change("removed", entry, old=_outcome(check) if check else entry.value or entry.formula)


def _outcome(check: Judged) -> str:
    text = f"{check.verdict.word} {check.verdict.utilisation_text}".strip()
    expected = f" ({current_style().ng} expected{f' in {check.failing}' * bool(check.failing)})"
    return text + f" ({check.rows})" * bool(check.rows) + expected * check.expects_failure


def _differences(old: Entry, new: Entry, was: Judged | None, check: Judged | None) -> Iterator[Change]:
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
        unseen = f"{new.value}{_LATER}" if new.numbers else "values changed"
        text = new.value if old.value != new.value else unseen
        yield Change("input" if is_typed else "result", new, old.value, text, percent)
    if (old.description, old.reference) != (new.description, new.reference) and new.kind not in ("shown", "import"):
        before, after = (f"{each.description} [{each.reference}]".removesuffix(" []") for each in (old, new))
        yield Change("wording", new, before, after)
    if old.is_hidden != new.is_hidden and not (was and check and was.passed != check.passed):
        before, after = ("not printed" if each.is_hidden else "printed" for each in (old, new))
        yield Change("wording", new, before, after)


def _has_moved(old: Entry, new: Entry) -> bool:
    if (
        old.content != new.content
        or len(old.numbers) != len(new.numbers)
        or (not new.numbers and old.value != new.value)
    ):
        return True
    return not all(math.isclose(one, other, rel_tol=SAME) for one, other in zip(old.numbers, new.numbers, strict=True))
