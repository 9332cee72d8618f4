"""A project's own units. They can be spelt only within `spelling`, but a value that has one is good anywhere."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

from calcbook.units.core import CORE_WORDS
from calcbook.units.table import ENTRIES, Entry, OwnName
from calcbook.units.unit import SPELLINGS, Factors, Unit, unit_of

_IN_FORCE: ContextVar[tuple[tuple[OwnName, ...], Mapping[str, Factors]]] = ContextVar("units", default=((), SPELLINGS))


def own_unit(word: str, size: float, base: Unit, meaning: str) -> OwnName:
    """Results that are computed from it take their units as if from `base`."""
    entries = [ENTRIES[name] for name, _ in base.factors]
    force = next((each.force for each in entries if each.force), "")
    length = next((each.length for each in entries if each.length), "")
    name = OwnName(word)
    name.size, name.base = size, base.factors
    name.entry = Entry(word, "", meaning, base.system, force=force, length=length)
    return name


@lru_cache(maxsize=8)
def _with(names: tuple[OwnName, ...]) -> Mapping[str, Factors]:
    """An own unit hides a built-in one of its name, in either case and every spelling, so the name means one thing."""
    hidden = {name.casefold() for name in names}
    built_in = {
        word: factors
        for word, factors in SPELLINGS.items()
        if word in CORE_WORDS or hidden.isdisjoint(each.casefold() for each in (word, *dict(factors)))
    }
    return built_in | {str(name): ((name, 1),) for name in names}


@contextmanager
def spelling(names: tuple[OwnName, ...]) -> Iterator[None]:
    before = _IN_FORCE.set((names, _with(names)))
    try:
        yield
    finally:
        _IN_FORCE.reset(before)


def own_names() -> tuple[OwnName, ...]:
    return _IN_FORCE.get()[0]


def spellings() -> Mapping[str, Factors]:
    """Every word that is a unit here."""
    return _IN_FORCE.get()[1]


def spelt(word: str) -> Unit:
    return unit_of(spellings()[word])


def is_firm(word: str) -> bool:
    """Whether a word is a core word or a project's own unit, and so does not give way to a variable."""
    return word in CORE_WORDS or word in map(str, own_names())


def is_built_in(name: str) -> bool:
    """Whether this name in the table means here what it does there, and is not hidden by a project's own unit."""
    return spellings().get(name) == SPELLINGS[name]
