"""Compares the text around a calc's statements, and the order of all that a page prints."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import zip_longest
from typing import NamedTuple, assert_never

from calcbook.project.entries import Entry, PassageKind, PlacedPassage
from calcbook.project.summary import Summary
from calcbook.revisions.model import CellChange, Change
from calcbook.revisions.sequences import unmatched_stretches
from calcbook.syntax.passages import SOFT_BREAK

_CONTEXT = 4  # Words on each side of an edit.
_LONGEST_EXCERPT = 160
_MOST_EDITS = 30

_Part = Entry | PlacedPassage


class TextChanges(NamedTuple):
    """The changes to a page's text and order.

    `followers` come with other changes as a rule, and then need no line. `marks` are for the change bars.
    """

    changes: list[Change]
    followers: list[Change]
    marks: set[str]


def text_changes(old: Summary, new: Summary, places: Mapping[int, int], *, prints_line_breaks: bool) -> TextChanges:
    """Returns the passages that were edited, and the passages and entries that moved.

    `places` has the place that each entry had among the old ones, by its place among the new.
    """
    printed = {now: was for now, was in places.items() if _has_place(old.entries[was]) and _has_place(new.entries[now])}
    line_break = "\n" if prints_line_breaks else " "
    before = _in_printed_order(old, {was: now for now, was in printed.items()}, line_break)
    after = _in_printed_order(new, {now: now for now in printed}, line_break)
    stretches = [
        ([before[place] for place in gone], [after[place] for place in come])
        for gone, come in unmatched_stretches([key for key, _ in before], [key for key, _ in after])
    ]
    departed = Counter(key for gone, _ in stretches for key, _ in gone)
    arrived = Counter(key for _, come in stretches for key, _ in come)
    moved_from, moved_to = departed & arrived, departed & arrived
    found = TextChanges([], [], set())
    edits: list[CellChange] = []
    for gone, come in stretches:
        removed, _ = _take_moved(gone, moved_from)
        added, moved = _take_moved(come, moved_to)
        found.marks.update(part.mark for part in (*added, *moved))
        for part in moved:
            is_follower = part.kind == "source" or (isinstance(part, Entry) and bool(part.scope))
            if is_follower:
                found.followers.append(_move_change(part))
            else:
                found.changes.append(_move_change(part))
        for kind in dict.fromkeys(part.kind for part in (*removed, *added) if isinstance(part, PlacedPassage)):
            for was, now in zip_longest(_passages(removed, kind), _passages(added, kind)):
                if kind == "source":
                    found.followers.append(_prose_change(_edits(kind, was, now)))
                else:
                    edits += _edits(kind, was, now)
    if len(edits) > _MOST_EDITS:
        edits[_MOST_EDITS:] = [CellChange(f"{len(edits) - _MOST_EDITS:,} more", "…", "…")]
    if edits:
        found.changes.append(_prose_change(edits))
    return found


def _prose_change(edits: Iterable[CellChange]) -> Change:
    return Change("prose", None, new="edited", cells=tuple(edits))


def _noun_for(kind: PassageKind) -> str:
    match kind:
        case "row":
            return "table row"
        case "fence" | "code":
            return "quoted block"
        case "source":
            return "caption"
        case "heading" | "paragraph" | "marker" | "subheading" | "caption":
            return kind
        case _:
            assert_never(kind)


def _has_place(entry: Entry) -> bool:
    """Whether an entry is printed in a place of its own. A value within a paragraph moves with that paragraph."""
    return not entry.is_hidden and not entry.in_prose


def _in_printed_order(page: Summary, keys: Mapping[int, int], line_break: str) -> list[tuple[Hashable, _Part]]:
    """Returns the passages, and the entries that have a key, in order. Each comes with what it is compared by."""
    parts: list[tuple[float, Hashable, _Part]] = [(place, key, page.entries[place]) for place, key in keys.items()]
    for passage in page.passages:
        compared = (passage.kind, passage.text.replace(SOFT_BREAK, line_break), passage.nesting)
        parts.append((passage.place - 0.5, compared, passage))  # Just before the entry that follows it.
    return [(key, part) for _, key, part in sorted(parts, key=lambda placed: placed[0])]


def _take_moved(parts: list[tuple[Hashable, _Part]], moved: Counter[Hashable]) -> tuple[list[_Part], list[_Part]]:
    """Takes out the parts that only moved, counting them off. Returns the others, and those."""
    others, taken = [], []
    for key, part in parts:
        if moved[key]:
            moved[key] -= 1
            taken.append(part)
        else:
            others.append(part)
    return others, taken


def _passages(parts: list[_Part], kind: PassageKind) -> list[PlacedPassage]:
    return [part for part in parts if isinstance(part, PlacedPassage) and part.kind == kind]


def _move_change(part: _Part) -> Change:
    if isinstance(part, Entry):
        return Change("moved", part)
    return Change("moved", None, new=_excerpt(part.text.split()), subject=_noun_for(part.kind))


def _edits(kind: PassageKind, old: PlacedPassage | None, new: PlacedPassage | None) -> Iterator[CellChange]:
    noun = _noun_for(kind)
    before, after = (passage.text.split() if passage else [] for passage in (old, new))
    if before == after:
        yield CellChange(noun, _excerpt(before), "the same, spaced or nested otherwise")
        return
    groups: list[tuple[range, range]] = []
    for gone, come in unmatched_stretches(before, after):
        if groups and gone.start - groups[-1][0].stop <= 2 * _CONTEXT:
            earlier_gone, earlier_come = groups.pop()
            gone, come = range(earlier_gone.start, gone.stop), range(earlier_come.start, come.stop)
        groups.append((gone, come))
    for gone, come in groups:
        yield CellChange(noun, _in_context(before, gone), _in_context(after, come))


def _in_context(words: list[str], edited: range) -> str:
    start, end = max(edited.start - _CONTEXT, 0), edited.stop + _CONTEXT
    shown = words[start:end]
    if start > 0:
        shown.insert(0, "…")
    if end < len(words):
        shown.append("…")
    return _excerpt(shown)


def _excerpt(words: list[str]) -> str:
    """Joins words, up to a length. It cuts between words, since part of a number reads as another."""
    text = " ".join(words)
    return text if len(text) <= _LONGEST_EXCERPT else f"{text[:_LONGEST_EXCERPT].rpartition(' ')[0]} …".strip()
