"""Compares the text around a calc's statements, and the order of all that a page prints."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple

from calcbook.project.entries import Entry, PlacedPassage
from calcbook.project.summary import Summary
from calcbook.revisions.cells import CellChange
from calcbook.revisions.differences import Change
from calcbook.syntax.passages import SOFT_BREAK

_NOUNS = {"row": "table row", "fence": "quoted block", "code": "quoted block", "source": "caption"}
_CONTEXT = 4  # Words on each side of an edit.
_LONGEST_EXCERPT = 160
_MOST_EDITS = 30
_MOST_MATCHED_EXACTLY = 1000  # In a longer stretch, a part that recurs often may be listed although it stayed.

_Part = Entry | PlacedPassage


class TextChanges(NamedTuple):
    """`marks` are for the change bars. `followers` come with other changes as a rule, and then need no line."""

    changes: list[Change]
    followers: list[Change]
    marks: set[str]


def text_changes(old: Summary, new: Summary, places: Mapping[int, int], *, prints_line_breaks: bool) -> TextChanges:
    """`places` has the place that each entry had among the old ones, by its place among the new."""
    printed = {now: was for now, was in places.items() if _has_place(old.entries[was]) and _has_place(new.entries[now])}
    line_break = "\n" if prints_line_breaks else " "
    before = _in_order(old, {was: now for now, was in printed.items()}, line_break)
    after = _in_order(new, {now: now for now in printed}, line_break)
    stretches = [
        ([before[at] for at in gone], [after[at] for at in come])
        for gone, come in unmatched([key for key, _ in before], [key for key, _ in after])
    ]
    departed = Counter(key for gone, _ in stretches for key, _ in gone)
    arrived = Counter(key for _, come in stretches for key, _ in come)
    moved_from, moved_to = departed & arrived, departed & arrived
    found, edits = TextChanges([], [], set()), []
    for gone, come in stretches:
        removed, _ = _without(gone, moved_from)
        added, moved = _without(come, moved_to)
        found.marks.update(part.mark for part in (*added, *moved))
        for part in moved:
            is_follower = part.kind == "source" or (isinstance(part, Entry) and bool(part.scope))
            (found.followers if is_follower else found.changes).append(_move(part))
        for kind in dict.fromkeys(each.kind for each in (*removed, *added)):
            for was, now in zip_longest(_passages(removed, kind), _passages(added, kind)):
                cells = list(_edits(kind, was, now))
                if kind == "source":
                    found.followers.append(Change("text", None, new="edited", cells=tuple(cells)))
                else:
                    edits += cells
    if len(edits) > _MOST_EDITS:
        edits[_MOST_EDITS:] = [CellChange(f"{len(edits) - _MOST_EDITS:,} more", "…", "…", None)]
    if edits:
        found.changes.append(Change("text", None, new="edited", cells=tuple(edits)))
    return found


def unmatched(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[tuple[range, range]]:
    """Returns the stretches in which two sequences differ, as places in each."""
    start, shortest = 0, min(len(old), len(new))
    while start < shortest and old[start] == new[start]:
        start += 1
    tail = 0
    while start + tail < shortest and old[-1 - tail] == new[-1 - tail]:
        tail += 1
    old, new = old[start : len(old) - tail], new[start : len(new) - tail]
    matcher = SequenceMatcher(None, old, new, autojunk=len(new) > _MOST_MATCHED_EXACTLY)
    return [
        (range(start + old_start, start + old_end), range(start + new_start, start + new_end))
        for tag, old_start, old_end, new_start, new_end in matcher.get_opcodes()
        if tag != "equal"
    ]


def _has_place(entry: Entry) -> bool:
    """A value within a paragraph moves with that paragraph."""
    return not entry.is_hidden and not entry.in_prose


def _in_order(page: Summary, keys: Mapping[int, int], line_break: str) -> list[tuple[Hashable, _Part]]:
    """The passages, and the entries that have a key, as they are printed. Each comes with what it is compared by."""
    parts: list[tuple[float, Hashable, _Part]] = [(place, key, page.entries[place]) for place, key in keys.items()]
    parts += [
        (each.place - 0.5, (each.kind, each.text.replace(SOFT_BREAK, line_break), each.nesting), each)
        for each in page.passages
    ]
    return [(key, part) for _, key, part in sorted(parts, key=lambda each: each[0])]


def _without(parts: list[tuple[Hashable, _Part]], moved: Counter[Hashable]) -> tuple[list[_Part], list[_Part]]:
    """Takes out the parts that only moved, counting them off. Returns the others, and those."""
    others, taken = [], []
    for key, part in parts:
        if moved[key]:
            moved[key] -= 1
            taken.append(part)
        else:
            others.append(part)
    return others, taken


def _passages(parts: list[_Part], kind: str) -> list[PlacedPassage]:
    return [each for each in parts if isinstance(each, PlacedPassage) and each.kind == kind]


def _move(part: _Part) -> Change:
    if isinstance(part, Entry):
        return Change("moved", part)
    return Change("moved", None, new=_excerpt(part.text.split()), subject=_NOUNS.get(part.kind, part.kind))


def _edits(kind: str, old: PlacedPassage | None, new: PlacedPassage | None) -> Iterator[CellChange]:
    noun = _NOUNS.get(kind, kind)
    before, after = (each.text.split() if each else [] for each in (old, new))
    if before == after:
        yield CellChange(noun, _excerpt(before), "the same, spaced or nested otherwise", None)
        return
    groups: list[tuple[range, range]] = []
    for gone, come in unmatched(before, after):
        if groups and gone.start - groups[-1][0].stop <= 2 * _CONTEXT:
            earlier_gone, earlier_come = groups.pop()
            gone, come = range(earlier_gone.start, gone.stop), range(earlier_come.start, come.stop)
        groups.append((gone, come))
    for gone, come in groups:
        yield CellChange(noun, _in_context(before, gone), _in_context(after, come), None)


def _in_context(words: list[str], edited: range) -> str:
    start, end = max(edited.start - _CONTEXT, 0), edited.stop + _CONTEXT
    return _excerpt(["…"] * (start > 0) + words[start:end] + ["…"] * (end < len(words)))


def _excerpt(words: list[str]) -> str:
    """It is cut between words, since part of a number reads as another."""
    text = " ".join(words)
    return text if len(text) <= _LONGEST_EXCERPT else f"{text[:_LONGEST_EXCERPT].rpartition(' ')[0]} …".strip()
