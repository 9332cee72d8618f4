"""Compares two states of a project: which inputs changed, which results moved, and all else that prints otherwise."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import errors_in, plural
from calcbook.project.entries import Judged
from calcbook.project.project import Project
from calcbook.project.summary import Summary
from calcbook.revisions.baseline import at_revision
from calcbook.revisions.differences import (
    LABELS,
    LATER,
    Change,
    Step,
    by_cell,
    change_of,
    differences,
    other_difference,
    print_differences,
    state_text,
    steps,
)
from calcbook.revisions.pairing import paired
from calcbook.revisions.setup_changes import page_setup_changes, project_setup_changes, project_steps
from calcbook.revisions.snapshot import PageState, Snapshot, snapshot
from calcbook.revisions.text_changes import text_changes
from calcbook.units.style import current_style

SETTINGS = ""  # The key of the changes to the project's settings, among those of its pages.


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


def changed_among(found: Collection[CalcChanges]) -> list[CalcChanges]:
    """Leaves out what is there only to say that something could not be compared."""
    return [each for each in found if each.state != "same"]


def overview(found: Collection[CalcChanges]) -> str:
    """Returns what changed in a few words, such as `2 calcs: 1 input, 14 results`."""
    pages = Counter[str](each.kind for each in found)
    places = [plural(pages[kind], noun) for kind, noun in (("calc", "calc"), ("page", "other page")) if pages[kind]]
    if pages["settings"]:
        places.append("the settings")
    kinds = Counter(change.kind for calc in found for change in calc.changes)
    counts = [plural(kinds[kind], kind) for kind in ("unit", "input", "formula", "file", "result") if kinds[kind]]
    counts += [f"{plural(kinds[kind], 'line')} {kind}" for kind in ("added", "removed") if kinds[kind]]
    where = " and ".join(filter(None, [", ".join(places[:-1]), places[-1]]))
    return where + f": {', '.join(counts)}" * bool(counts)


def cautions(found: Collection[CalcChanges]) -> list[str]:
    """Returns a sentence for each thing that could not be compared."""
    return [f"Not compared: {reason}." for each in found for reason in each.uncompared]


def alarms(calcs: Collection[CalcChanges]) -> list[str]:
    """What a checker must not miss. A check that was taken out, or came in as NG, flips no verdict."""
    flipped = failing = gone = 0
    for calc in calcs:
        checks = [each for each in calc.changes if each.entry and each.entry.kind == "check"]
        added = {each.entry.key for each in checks if each.entry and each.kind == "added"}
        flipped += sum(each.kind == "verdict" for each in checks)
        failing += sum(not each.passed for each in calc.checks if calc.state == "added" or each.key in added)
        gone += len(calc.checks) if calc.state == "removed" else sum(each.kind == "removed" for each in checks)
    counts = {"Verdicts changed": flipped, f"New checks that are {current_style().ng}": failing, "Checks removed": gone}
    return [f"{words}: {count}." for words, count in counts.items() if count]


def since_baseline(project: Project) -> dict[str, CalcChanges]:
    """Returns the changes by the keys of their pages. Without a baseline there are none."""
    if not project.settings.baseline:
        return {}
    with project.settings.region.applied():
        found = compare(at_revision(project, project.settings.baseline), snapshot(project))
    return {each.key: each for each in found}


def compare(before: Snapshot, after: Snapshot, *, with_waivers: bool = False) -> list[CalcChanges]:
    """Waivers are not printed, so they belong in no list that is."""
    found = []
    for key, new in after.pages.items():
        if key not in before.pages:
            marks = [each.mark for each in new.summary.entries] + [each.mark for each in new.summary.passages]
            found.append(replace(_listed(key, new, "added"), marks=frozenset(marks)))
        else:
            found += filter(None, [_page_changes(key, before, after, with_waivers=with_waivers)])
    found += [_listed(key, old, "removed") for key, old in before.pages.items() if key not in after.pages]
    units = {change.old for each in found for change in each.changes if change.kind == "unit"}
    return found + list(filter(None, [_settings_changes(before, after, units)]))


def _listed(key: str, page: PageState, state: Literal["added", "removed", "changed"]) -> CalcChanges:
    summary = page.summary
    if summary.is_calc:
        return CalcChanges(key, "calc", summary.full_title, state, page.name, summary.checks)
    return CalcChanges(key, "page", f"{summary.title} ({page.name})" if summary.title else page.name, state, page.name)


def _page_changes(key: str, before: Snapshot, after: Snapshot, *, with_waivers: bool) -> CalcChanges | None:
    old_page, new_page = before.pages[key], after.pages[key]
    old, new = old_page.summary, new_page.summary
    places = paired(old.entries, new.entries)
    inherited = steps(old_page.setup.options, new_page.setup.options) + project_steps(before, after)
    of_entries, marks = _entry_changes(old, new, places, inherited)
    text = text_changes(old, new, places, prints_line_breaks=after.prints_line_breaks)
    units = list(_redefined_units(before, after, new))
    files = [name for name in new.files if name in old.files and before.files.get(name) != after.files.get(name)]
    every = [*units, *of_entries, *(Change("file", None, new=name) for name in files), *text.changes]
    every += _redrawn(old_page.setup.files, new_page.setup.files, new)
    every += page_setup_changes(key, before, after)
    marks |= text.marks | {each.entry.mark for each in every if each.entry and each.kind != "removed"}
    names = {each.entry.name for each in every if each.entry and each.kind in ("input", "result")}
    changes = by_cell([each for each in every if not _repeats(each, names)] or [*every, *text.followers], old, new)
    changes = [_in_redefined_unit(each) for each in changes] if units else changes
    if marks and not changes:
        changes = [Change("option", None, new="printed otherwise, as the settings have changed")]
    changes += _waivers(old, new, places) if with_waivers else []
    was_faulty = bool(errors_in(old.diagnostics) or old.broken)
    if not changes and not (was_faulty and new.is_calc):
        return None
    changes.sort(key=lambda each: list(LABELS).index(each.kind))
    listed = _listed(key, new_page, "changed")
    return replace(listed, changes=tuple(changes), marks=frozenset(marks), was_faulty=was_faulty)


def _entry_changes(
    old: Summary, new: Summary, places: Mapping[int, int], inherited: Collection[Step]
) -> tuple[list[Change], set[str]]:
    """Returns the changes, and the marks of the entries that print otherwise for the sake of an inherited option."""
    changes, marks = [], set()
    old_checks, new_checks = ({check.key: check for check in each.checks} for each in (old, new))
    for place, entry in enumerate(new.entries):
        check = new_checks.get(entry.key) if entry.kind == "check" else None
        if place not in places:
            changes += [] if entry.in_prose else [Change("added", entry, new=state_text(entry, check))]
            continue
        was = old.entries[places[place]]
        found = [*differences(was, entry, old_checks.get(was.key) if check else None, check)]
        found += print_differences(was, entry, inherited)
        if not found and was.appearance.digest != entry.appearance.digest:
            if was.appearance.options == entry.appearance.options:
                found.append(other_difference(was, entry))
            marks.add(entry.mark)
        changes += found
    kept = set(places.values())
    for place, entry in enumerate(old.entries):
        if place not in kept and not entry.in_prose:
            check = old_checks.get(entry.key) if entry.kind == "check" else None
            changes.append(Change("removed", entry, old=state_text(entry, check)))
    return changes, marks


def _repeats(change: Change, names: Collection[str]) -> bool:
    """Whether a change follows from another, so that it needs a line only where nothing else has one.

    `names` are those whose values changed. Which row a schedule is worked for follows from what governs, so its cells
    are not inputs that were changed.
    """
    entry = change.entry
    if entry is None or change.kind in ("wording", "option"):
        return False
    if entry.kind == "cell":
        return change.kind != "added"
    is_name_alone = entry.kind == "shown" and any(entry.formula == use[0] for use in entry.uses)
    return is_name_alone and change.kind == "result" and (entry.in_prose or entry.formula in names)


def _settings_changes(before: Snapshot, after: Snapshot, listed_units: Collection[str]) -> CalcChanges | None:
    """`listed_units` are the old sizes of the units that a calc lists already."""
    changes, uncompared = project_setup_changes(before, after)
    for name, was, now in steps(before.units, after.units):
        if f"1 {name} = {was}" not in listed_units:
            changes.append(change_of("unit", (name, was, now)))
    if not changes and not uncompared:
        return None
    changes.sort(key=lambda each: list(LABELS).index(each.kind))
    state: Literal["changed", "same"] = "changed" if changes else "same"
    return CalcChanges(SETTINGS, "settings", "Settings", state, changes=tuple(changes), uncompared=tuple(uncompared))


def _redrawn(old: dict[str, str], new: dict[str, str], calc: Summary) -> Iterator[Change]:
    """An image that was never committed counts as changed."""
    for path in (path for path in new if path in old and old[path] != new[path]):
        pictures = [each for each in calc.entries if (each.kind, each.formula) == ("picture", path)]
        yield from [Change("file", each, new=path) for each in pictures] or [Change("file", None, new=path)]


def _waivers(old: Summary, new: Summary, places: Mapping[int, int]) -> Iterator[Change]:
    """A line that imports several names has its waiver listed once."""
    listed = set()
    for place, entry in enumerate(new.entries):
        was = old.entries[places[place]].waivers if place in places else ""
        if was != entry.waivers and (entry.line, entry.waivers) not in listed:
            listed.add((entry.line, entry.waivers))
            yield Change("waiver", entry, was or "none", entry.waivers or "none")


def _redefined_units(before: Snapshot, after: Snapshot, calc: Summary) -> Iterator[Change]:
    for name, now in after.units.items():
        was = before.units.get(name, now)
        if was != now and any(re.search(rf"\b{name}\b", f"{each.formula} {each.value}") for each in calc.entries):
            yield Change("unit", None, f"1 {name} = {was}", f"1 {name} = {now}")


def _in_redefined_unit(change: Change) -> Change:
    """An input that reads as it did has moved with its unit."""
    return replace(change, new=change.new.replace(LATER, ", as now defined")) if change.kind == "input" else change
