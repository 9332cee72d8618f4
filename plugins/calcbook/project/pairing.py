"""Finds what each entry of a calc was in an earlier revision."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from calcbook.project.entries import Entry


class _Rule(NamedTuple):
    """Entries with the same `key` are paired in order. A key of None pairs nothing.

    Order alone says nothing once one of several alike has come or gone, so most rules need as many as there were.
    """

    key: Callable[[Entry], Hashable]
    needs_same_count: bool = True


def _sort(entry: Entry) -> tuple[str, str, bool]:
    return entry.scope, entry.kind, entry.in_prose


def _outcome(entry: Entry) -> Hashable:
    return entry.formula, entry.value, entry.numbers, entry.content


# From the surest to the least. A check is known by its formula before its description, which others may share. One that
# no rule finds is listed as removed and added, since a wrong pair would report a verdict that never changed.
_RULES = (
    _Rule(lambda entry: entry.identity if entry.name else (entry.identity, entry.formula)),
    _Rule(lambda entry: (entry.identity, _outcome(entry)), needs_same_count=False),
    _Rule(lambda entry: (entry.identity, entry.formula)),
    _Rule(lambda entry: None if entry.name else (*_sort(entry), entry.formula)),
    _Rule(lambda entry: None if entry.name else (*_sort(entry), _outcome(entry)), needs_same_count=False),
    _Rule(lambda entry: (entry.identity, entry.description, entry.reference)),
    _Rule(lambda entry: entry.identity),
    _Rule(lambda entry: entry.identity if entry.name else None, needs_same_count=False),
)


def paired(old: Sequence[Entry], new: Sequence[Entry]) -> dict[int, int]:
    """Returns the place that each entry had among the old ones, by its place among the new. A new entry has none."""
    places: dict[int, int] = {}
    old_left, new_left = dict(enumerate(old)), dict(enumerate(new))
    for rule in _RULES:
        earlier = _grouped(old_left, rule)
        for key, now in _grouped(new_left, rule).items():
            if key is not None and (len(earlier[key]) == len(now) or not rule.needs_same_count):
                for old_place, new_place in zip(earlier[key], now, strict=False):
                    places[new_place] = old_place
                    del old_left[old_place], new_left[new_place]
    return places


def _grouped(entries: dict[int, Entry], rule: _Rule) -> defaultdict[Hashable, list[int]]:
    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for place, entry in entries.items():
        groups[rule.key(entry)].append(place)
    return groups
