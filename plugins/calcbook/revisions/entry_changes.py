"""Finds the changes to a calc's entries: its definitions, checks, tables and figures."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Literal, assert_never

from calcbook.project.appearance import DEFAULT_OPTIONS, described
from calcbook.project.entries import Entry, Judged
from calcbook.project.summary import Summary
from calcbook.revisions.cells import SAME, largest_percent
from calcbook.revisions.model import Change, ChangeKind, Difference, differences, differences_in_both
from calcbook.units.style import current_style

LATER_DIGITS = ", but for later digits"
_LONGEST_WORKING = 200


def _compared_by(entry: Entry) -> Literal["typed value", "result", "verdict", "choice", "file"]:
    """Returns what it is of an entry that can change, besides its words and options."""
    match entry.kind:
        case "input" | "start":
            return "result" if entry.uses else "typed value"
        case "check":
            return "verdict"
        case "choice":
            return "choice"
        case "condition":
            return "result"
        case "picture":
            return "file"
        case (
            "equation" | "shown" | "cell" | "function" | "formula" | "import" | "template" | "run" | "table" | "figure"
        ):
            return "result"
        case _:
            assert_never(entry.kind)


def is_check(entry: Entry) -> bool:
    """Whether an entry has a line in the register, under its own key."""
    return _compared_by(entry) == "verdict"


def entry_changes(
    old: Summary, new: Summary, places: Mapping[int, int], inherited: Collection[Difference]
) -> tuple[list[Change], set[str]]:
    """Returns the changes, and the marks of the entries that print otherwise for the sake of an `inherited` option.

    `places` has the place that each entry had among the old ones, by its place among the new.
    """
    changes, marks = [], set()
    old_checks = {check.key: check for check in old.checks}
    new_checks = {check.key: check for check in new.checks}
    for place, entry in enumerate(new.entries):
        check = new_checks.get(entry.key) if is_check(entry) else None
        if place not in places:
            if not entry.in_prose:
                changes.append(Change("added", entry, new=_state_text(entry, check)))
            continue
        was = old.entries[places[place]]
        old_check = old_checks.get(was.key) if check else None
        found = [*_content_changes(was, entry, old_check, check), *_print_changes(was, entry, inherited)]
        if not found and was.appearance.digest != entry.appearance.digest:
            if was.appearance.options == entry.appearance.options:
                found.append(_working_change(was, entry))
            marks.add(entry.mark)
        changes += found
    kept = set(places.values())
    for place, entry in enumerate(old.entries):
        if place not in kept and not entry.in_prose:
            check = old_checks.get(entry.key) if is_check(entry) else None
            changes.append(Change("removed", entry, old=_state_text(entry, check)))
    return changes, marks


def not_applicable_changes(old: Summary, new: Summary) -> Iterator[Change]:
    """Yields the register's checks that came or went without being made. One that is made is an entry."""
    sides: list[tuple[ChangeKind, Summary, Summary]] = [("removed", old, new), ("added", new, old)]
    for kind, here, there in sides:
        known = {check.description for check in there.checks} | {check.description for check in there.not_applicable}
        for check in (check for check in here.not_applicable if check.description not in known):
            was, now = ("not applicable", "") if kind == "removed" else ("", "not applicable")
            yield Change(kind, None, was, now, subject=check.description)


def waiver_changes(old: Summary, new: Summary, places: Mapping[int, int]) -> Iterator[Change]:
    """Yields the waivers that were given, altered or taken off. A line that imports several names has one."""
    listed = set()
    for place, entry in enumerate(new.entries):
        was = old.entries[places[place]].waivers if place in places else ""
        if was != entry.waivers and (entry.line, entry.waivers) not in listed:
            listed.add((entry.line, entry.waivers))
            yield Change("waiver", entry, was or "none", entry.waivers or "none")


def _state_text(entry: Entry, check: Judged | None) -> str:
    """Returns what is listed of an entry that was added or removed."""
    return _verdict_text(check) if check else entry.value or entry.formula


def _verdict_text(check: Judged) -> str:
    text = f"{check.verdict.word} {check.verdict.utilisation_text}".strip()
    if check.rows:
        text += f" ({check.rows})"
    if check.expects_failure:
        where = f" in {check.failing}" if check.failing else ""
        text += f" ({current_style().ng} expected{where})"
    return text


def _content_changes(old: Entry, new: Entry, old_check: Judged | None, new_check: Judged | None) -> Iterator[Change]:
    """Yields the changes to an entry's formula, value, verdict and description."""
    is_typed = _compared_by(old) == _compared_by(new) == "typed value"
    has_moved, has_flipped = _has_moved(old, new), False
    if old.formula != new.formula and not is_typed:
        yield Change("file" if _compared_by(new) == "file" else "formula", new, old.formula, new.formula)
    if old_check and new_check:
        has_flipped = old_check.passed != new_check.passed
        yield from _check_changes(new, old_check, new_check, has_moved=has_moved)
    elif _compared_by(new) == "choice":
        yield from _choice_changes(old, new)
    elif has_moved or old.value != new.value:
        percent = largest_percent(old.numbers, new.numbers) if old.content == new.content else None
        yield Change("input" if is_typed else "result", new, old.value, _new_value_text(old, new), percent)
    is_described = not new.in_prose and not (new.kind == "import" and new.is_hidden)
    if (old.description, old.reference) != (new.description, new.reference) and is_described:
        yield Change("wording", new, described(old) or "none", described(new) or "none")
    if old.is_hidden != new.is_hidden and not has_flipped:
        before, after = ("not printed" if entry.is_hidden else "printed" for entry in (old, new))
        yield Change("wording", new, before, after)


def _choice_changes(old: Entry, new: Entry) -> Iterator[Change]:
    """Yields the change of what is chosen, or in a schedule that of each row."""
    before, after = dict(old.appearance.labels), dict(new.appearance.labels)
    if before and after:
        yield from (row._replace(name=f"row {row.name}").as_change("choice", new) for row in differences(before, after))
    elif _has_moved(old, new):
        yield Change("choice", new, old.value, _new_value_text(old, new))


def _check_changes(entry: Entry, old: Judged, new: Judged, *, has_moved: bool) -> Iterator[Change]:
    old_ratio, new_ratio = old.utilisation or 0, new.utilisation or 0
    percent = largest_percent((old_ratio,), (new_ratio,))
    if _verdicts_of(old) != _verdicts_of(new):
        yield Change("verdict", entry, _verdict_text(old), _verdict_text(new), percent)
    elif has_moved or not math.isclose(old_ratio, new_ratio, rel_tol=SAME):
        yield Change("check", entry, _verdict_text(old), _verdict_text(new), percent)


def _verdicts_of(check: Judged) -> tuple[bool, str, bool, str]:
    """Returns the verdicts of a check and of its rows, and those that are expected."""
    return check.passed, check.failed, check.expects_failure, check.failing


def _new_value_text(old: Entry, new: Entry) -> str:
    if old.value != new.value:
        return new.value
    return f"{new.value}{LATER_DIGITS}" if new.numbers else "values changed"


def _print_changes(old: Entry, new: Entry, inherited: Collection[Difference]) -> Iterator[Change]:
    """Yields the changes to an entry's labels and options, but for those that are `inherited` from a wider setting."""
    if old.is_hidden or new.is_hidden:
        return
    before, after = old.appearance, new.appearance
    for option in differences(DEFAULT_OPTIONS | dict(before.options), DEFAULT_OPTIONS | dict(after.options)):
        if option not in inherited:
            yield option.as_change("option", new)
    # A label that came or went is part of the formula.
    for label in differences_in_both(dict(before.labels), dict(after.labels)) if new.kind != "choice" else ():
        yield label.as_change("wording", new)


def _working_change(old: Entry, new: Entry) -> Change:
    """Returns the change to an entry that prints otherwise, although all that has a line of its own is the same."""
    before, after = old.appearance.working, new.appearance.working
    if before != after and before and after and max(len(before), len(after)) <= _LONGEST_WORKING:
        return Change("working", new, before, after)
    return Change("working", new, new="printed otherwise")


def _has_moved(old: Entry, new: Entry) -> bool:
    """Whether the value itself differs, whatever its unit and however many digits are printed."""
    if old.content != new.content or len(old.numbers) != len(new.numbers):
        return True
    if not new.numbers:
        return old.value != new.value
    return not all(math.isclose(was, now, rel_tol=SAME) for was, now in zip(old.numbers, new.numbers, strict=True))
