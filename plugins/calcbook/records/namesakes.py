"""Finds the values of a given name that a definition was computed from, and remembers the way.

Each function, sweep and schedule asks for those of its parameters. To walk all that lies behind it each time would take
a long calc the square of its length.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from calcbook.engine.origins import Basis, Origin
from calcbook.records.lineage import Bases, Lineage, bases_behind, rests_on

_SEVERAL = 2  # Past one, the nearest must come first, which only a whole walk can tell.


class _Sought(NamedTuple):
    """The definitions of a name, or else those that have a basis of that name."""

    name: str
    as_basis: bool


class Namesakes:
    """A search of a calc's `lineage` and `bases`. It must be told of each change to them."""

    def __init__(self, lineage: Lineage, bases: Bases) -> None:
        self._lineage, self._bases = lineage, bases
        self._basis_names: set[str] = set()
        # For each definition, those among it and its ancestors that are sought, up to `_SEVERAL`.
        self._holders: defaultdict[_Sought, dict[Origin, tuple[Origin, ...]]] = defaultdict(dict)
        self._searched: set[Origin] = set()

    def note_change(self, origin: Origin) -> None:
        """Takes in a definition's new sources or bases."""
        self._basis_names.update(basis.name for basis in self._bases.get(origin, ()))
        if origin in self._searched:
            self._holders.clear()
            self._searched.clear()

    def behind(self, origin: Origin, names: Collection[str]) -> Iterator[Basis]:
        """Yields the single values of these names that a definition was computed from, the nearest first."""
        sought = (_Sought(name, as_basis=True) for name in names if name in self._basis_names)
        holders = {holder for each in sought for holder in self._holders_of(each, origin)}
        lineage = self._lineage if len(holders) >= _SEVERAL else {origin: tuple(holders)}
        return (basis for basis in bases_behind(lineage, self._bases, origin) if basis.name in names)

    def rests_on(self, origin: Origin | None, sources: Collection[Origin]) -> Origin | None:
        """Returns one of the sources that a definition was computed from, however indirectly."""
        sought = {_Sought(source.name, as_basis=False) for source in sources}
        if origin is not None and any(self._holders_of(each, origin) for each in sought):
            return rests_on(self._lineage, origin, sources)
        return None

    def _holds(self, sought: _Sought, origin: Origin) -> bool:
        if sought.as_basis:
            return any(basis.name == sought.name for basis in self._bases.get(origin, ()))
        return origin.name == sought.name

    def _holders_of(self, sought: _Sought, origin: Origin) -> tuple[Origin, ...]:
        """Searches the ancestors that are new to this search, and hands each holder on to all that rest on it."""
        known = self._holders[sought]
        if origin in known:
            return known[origin]
        users: defaultdict[Origin, list[Origin]] = defaultdict(list)
        news: list[tuple[Origin, Iterable[Origin]]] = []
        unvisited, known[origin] = [origin], ()
        while unvisited:
            current = unvisited.pop()
            self._searched.add(current)
            if self._holds(sought, current):
                news.append((current, [current]))
            for source in self._lineage.get(current, ()):
                users[source].append(current)
                if source in known:
                    news.append((current, known[source]))
                else:
                    known[source] = ()
                    unvisited.append(source)
        while news:
            current, holders = news.pop()
            merged = tuple(dict.fromkeys((*known[current], *holders)))[:_SEVERAL]
            if merged != known[current]:
                known[current] = merged
                news += [(user, merged) for user in users[current]]
        return known[origin]
