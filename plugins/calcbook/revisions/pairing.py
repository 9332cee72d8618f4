"""Finds what each entry of a calc was in an earlier revision."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from calcbook.project.entries import Entry

_Paired = TypeVar("_Paired")


class _Run(NamedTuple):
    """One run of a template, with the `places` of its entries and the first `name` that it imports."""

    places: range
    name: str
    description: str
    given: Hashable
    outcome: Hashable


class _Rule(NamedTuple, Generic[_Paired]):
    """A rule by which entries or runs with the same `key` are paired, in order. A key of None pairs nothing.

    Order alone says nothing once one of several alike has come or gone, so most rules need as many as there were.
    """

    key: Callable[[_Paired], Hashable]
    needs_same_count: bool = True


def _category(entry: Entry) -> tuple[str, str, bool]:
    return entry.scope, entry.kind, entry.in_prose


def _outcome(entry: Entry) -> Hashable:
    return entry.formula, entry.value, entry.numbers, entry.content


# From the surest to the least. A check is known by its formula before its description, which others may share. One that
# no rule finds is listed as removed and added, since a wrong pair would report a verdict that never changed.
_RULES: tuple[_Rule[Entry], ...] = (
    _Rule(lambda entry: entry.identity if entry.name else (entry.identity, entry.formula)),
    _Rule(lambda entry: (entry.identity, _outcome(entry)), needs_same_count=False),
    _Rule(lambda entry: (entry.identity, entry.formula)),
    _Rule(lambda entry: None if entry.name else (*_category(entry), entry.formula)),
    _Rule(lambda entry: None if entry.name else (*_category(entry), _outcome(entry)), needs_same_count=False),
    _Rule(lambda entry: (entry.identity, entry.description, entry.reference)),
    _Rule(lambda entry: entry.identity),
    _Rule(lambda entry: entry.identity if entry.name else None, needs_same_count=False),
)
_RUN_RULES: tuple[_Rule[_Run], ...] = (
    _Rule(lambda run: (run.name, run.description, run.given, run.outcome), needs_same_count=False),
    _Rule(lambda run: (run.name, run.description, run.given)),
    _Rule(lambda run: (run.name, run.description)),
    _Rule(lambda run: (run.name, run.given)),
)


def pair_entries(old: Sequence[Entry], new: Sequence[Entry]) -> dict[int, int]:
    """Returns the place that each entry had among the old ones, by its place among the new. A new entry has none."""
    return _pair(*_tell_runs_apart(old, new), _RULES)


def _pair(old: Sequence[_Paired], new: Sequence[_Paired], rules: Sequence[_Rule[_Paired]]) -> dict[int, int]:
    places: dict[int, int] = {}
    old_left, new_left = dict(enumerate(old)), dict(enumerate(new))
    for rule in rules:
        earlier = _group(old_left, rule)
        for key, now in _group(new_left, rule).items():
            if key is not None and (len(earlier[key]) == len(now) or not rule.needs_same_count):
                for old_place, new_place in zip(earlier[key], now, strict=False):
                    places[new_place] = old_place
                    del old_left[old_place], new_left[new_place]
    return places


def _group(parts: dict[int, _Paired], rule: _Rule[_Paired]) -> defaultdict[Hashable, list[int]]:
    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for place, part in parts.items():
        groups[rule.key(part)].append(place)
    return groups


def _tell_runs_apart(old: Sequence[Entry], new: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Returns the entries, with those of runs that import the same name tagged by their run.

    Such runs have entries that are all alike, so each is paired as a whole first.
    """
    runs = _runs(old), _runs(new)
    shared = {name for side in runs for name, count in Counter(run.name for run in side).items() if count > 1}
    old_runs, new_runs = ([run for run in side if run.name in shared] for side in runs)
    places = _pair(old_runs, new_runs, _RUN_RULES)
    old_tags = {place: f"{count}:" for count, run in enumerate(old_runs) for place in run.places}
    new_tags = {place: f"{places.get(count, 'new')}:" for count, run in enumerate(new_runs) for place in run.places}
    return _tag(old, old_tags), _tag(new, new_tags)


def _runs(entries: Sequence[Entry]) -> list[_Run]:
    """Returns the runs of templates. A run's working and its imports follow its own entry, and stand at its line."""
    runs = []
    for start, step in enumerate(entries):
        if step.kind == "template" and not step.scope:
            end = start + 1
            while end < len(entries) and entries[end].line == step.line:
                end += 1
            parts = entries[start:end]
            given = dict(step.appearance.labels).get("given", "").split(", ")
            runs.append(
                _Run(
                    places=range(start, end),
                    name=next((part.scope for part in parts if part.scope), step.formula),
                    description=step.description,
                    given=tuple((part.name, part.formula) for part in parts if part.name in given and part.name),
                    outcome=tuple(map(_outcome, parts)),
                )
            )
    return runs


def _tag(entries: Sequence[Entry], tags: Mapping[int, str]) -> list[Entry]:
    return [
        entry._replace(identity=tags[place] + entry.identity, scope=tags[place] + entry.scope)
        if place in tags
        else entry
        for place, entry in enumerate(entries)
    ]
