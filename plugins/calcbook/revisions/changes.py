"""Compares two states of a project: which inputs changed, which results moved, and all else that prints otherwise."""

import re
from collections.abc import Collection, Iterator
from typing import Literal

from msgspec.structs import replace

from calcbook.diagnostics import errors_in
from calcbook.project.project import Project
from calcbook.project.summary import Summary
from calcbook.revisions.baseline import at_revision
from calcbook.revisions.cells import with_cells
from calcbook.revisions.entry_changes import LATER_DIGITS, entry_changes, not_applicable_changes, waiver_changes
from calcbook.revisions.model import SETTINGS, CalcChanges, Change, differences, differences_in_both, in_listed_order
from calcbook.revisions.pairing import pair_entries
from calcbook.revisions.setup_changes import inherited_differences, page_setup_changes, project_setup_changes
from calcbook.revisions.snapshot import PageState, Snapshot, snapshot
from calcbook.revisions.text_changes import text_changes


def since_baseline(project: Project) -> dict[str, CalcChanges]:
    """Returns the changes by the keys of their pages. Without a baseline there are none."""
    if not project.settings.baseline:
        return {}
    with project.settings.region.applied():
        pages = compare(at_revision(project, project.settings.baseline), snapshot(project))
    return {page.key: page for page in pages}


def compare(before: Snapshot, after: Snapshot, *, with_waivers: bool = False) -> list[CalcChanges]:
    """Returns the changes to each page that has any, and then those to the settings.

    Waivers are not printed, so they belong in no list that is.
    """
    pages = []
    for key, new in after.pages.items():
        if key not in before.pages:
            marks = [entry.mark for entry in new.summary.entries] + [passage.mark for passage in new.summary.passages]
            pages.append(replace(_list_page(key, new, "added"), marks=frozenset(marks)))
        elif changes := _page_changes(key, before, after, with_waivers=with_waivers):
            pages.append(changes)
    pages += [_list_page(key, old, "removed") for key, old in before.pages.items() if key not in after.pages]
    listed_units = {change.old for page in pages for change in page.changes if change.kind == "unit"}
    if settings := _settings_changes(before, after, listed_units):
        pages.append(settings)
    return pages


def _list_page(key: str, page: PageState, state: Literal["added", "removed", "changed"]) -> CalcChanges:
    summary = page.summary
    if summary.is_calc:
        return CalcChanges(key, "calc", summary.full_title, state, page.name, summary.checks)
    return CalcChanges(key, "page", f"{summary.title} ({page.name})" if summary.title else page.name, state, page.name)


def _page_changes(key: str, before: Snapshot, after: Snapshot, *, with_waivers: bool) -> CalcChanges | None:
    old_page, new_page = before.pages[key], after.pages[key]
    old, new = old_page.summary, new_page.summary
    places = pair_entries(old.entries, new.entries)
    inherited = differences(old_page.setup.options, new_page.setup.options) + inherited_differences(before, after)
    of_entries, marks = entry_changes(old, new, places, inherited)
    text = text_changes(old, new, places, prints_line_breaks=after.prints_line_breaks)
    units = list(_redefined_units(before, after, new))
    found = [
        *units,
        *of_entries,
        *not_applicable_changes(old, new),
        *_changed_files(key, before, after),
        *text.changes,
        *_redrawn_images(old_page, new_page),
        *page_setup_changes(key, before, after),
    ]
    marks |= text.marks | {change.entry.mark for change in found if change.entry and change.kind != "removed"}
    changes = with_cells(_without_followers(found) or [*found, *text.followers], old, new)
    if units:
        changes = list(map(_in_redefined_unit, changes))
    if marks and not changes:
        changes = [Change("option", None, new="printed otherwise, as the settings have changed")]
    if with_waivers:
        changes += waiver_changes(old, new, places)
    was_faulty = bool(errors_in(old.diagnostics) or old.broken)
    if not changes and not (was_faulty and new.is_calc):
        return None
    listed = _list_page(key, new_page, "changed")
    return replace(listed, changes=in_listed_order(changes), marks=frozenset(marks), was_faulty=was_faulty)


def _without_followers(changes: list[Change]) -> list[Change]:
    """Leaves out the changes that follow from others, and so need a line only where nothing else has one."""
    moved_names = {change.entry.name for change in changes if change.entry and change.kind in ("input", "result")}
    return [change for change in changes if not _is_follower(change, moved_names)]


def _is_follower(change: Change, moved_names: Collection[str]) -> bool:
    entry = change.entry
    if entry is None or change.kind in ("wording", "option"):
        return False
    if entry.kind == "cell":  # Which row a schedule is worked for follows from what governs.
        return change.kind != "added"
    is_name_alone = entry.kind == "shown" and any(entry.formula == use[0] for use in entry.uses)
    return is_name_alone and change.kind == "result" and (entry.in_prose or entry.formula in moved_names)


def _settings_changes(before: Snapshot, after: Snapshot, listed_units: Collection[str]) -> CalcChanges | None:
    """Returns the changes to the settings. `listed_units` are the old sizes of the units that a calc lists already."""
    changes, uncompared = project_setup_changes(before, after)
    for unit in differences(before.units, after.units):
        if _size_text(unit.name, unit.old) not in listed_units:
            changes.append(unit.as_change("unit"))
    if not changes and not uncompared:
        return None
    state: Literal["changed", "same"] = "changed" if changes else "same"
    return CalcChanges(
        SETTINGS, "settings", "Settings", state, changes=in_listed_order(changes), uncompared=tuple(uncompared)
    )


def _changed_files(key: str, before: Snapshot, after: Snapshot) -> Iterator[Change]:
    """Yields the data and code files that a page reads in both revisions, and that differ."""
    for name in after.pages[key].summary.files:
        if name in before.pages[key].summary.files and before.files.get(name) != after.files.get(name):
            yield Change("file", None, new=name)


def _redrawn_images(old: PageState, new: PageState) -> Iterator[Change]:
    """Yields the images whose files differ. One that was never committed counts as changed."""
    for path, _, _ in differences_in_both(old.setup.files, new.setup.files):
        pictures = [entry for entry in new.summary.entries if entry.kind == "picture" and entry.formula == path]
        for picture in pictures:
            yield Change("file", picture, new=path)
        if not pictures:
            yield Change("file", None, new=path)


def _redefined_units(before: Snapshot, after: Snapshot, calc: Summary) -> Iterator[Change]:
    """Yields the project's own units that a calc uses and that have another size."""
    for name, was, now in differences_in_both(before.units, after.units):
        if any(re.search(rf"\b{name}\b", f"{entry.formula} {entry.value}") for entry in calc.entries):
            yield Change("unit", None, _size_text(name, was), _size_text(name, now))


def _size_text(unit: str, size: str) -> str:
    return f"1 {unit} = {size}"


def _in_redefined_unit(change: Change) -> Change:
    """Says of an input that reads as it did that it has moved with its unit."""
    if change.kind != "input":
        return change
    return replace(change, new=change.new.replace(LATER_DIGITS, ", as now defined"))
