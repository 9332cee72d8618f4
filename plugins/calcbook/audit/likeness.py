"""How alike two definitions are in name and description, and the keys by which like ones are looked up."""

import re
from collections import Counter
from collections.abc import Iterable
from enum import IntEnum
from functools import cache
from typing import TypeAlias, assert_never

from calcbook.audit.model import Definition

_FILLERS = frozenset({"a", "an", "and", "at", "for", "from", "in", "of", "on", "the", "to"})

Key: TypeAlias = tuple[str, str]
_ANY: Key = ("any", "")


class Likeness(IntEnum):
    """Definitions are `ALIKE` if their names differ only in a number, or if one description holds the other."""

    NONE = 0
    ALIKE = 1
    SAME_NAME = 2


def likeness_of(one: Definition, other: Definition) -> Likeness:
    if one.name == other.name:
        return Likeness.SAME_NAME
    stem = _stem(one.name)
    fewer, more = sorted((_words(one.description), _words(other.description)), key=len)
    is_alike = (stem and stem == _stem(other.name)) or (fewer and fewer <= more)
    return Likeness.ALIKE if is_alike else Likeness.NONE


@cache
def _stem(name: str) -> str:
    """Returns a name without its numbers, or "" if a single letter is left, which tells nothing."""
    stem = re.sub(r"[\d_]", "", name)
    return stem if len(stem) > 1 else ""


@cache
def _words(description: str) -> frozenset[str]:
    """Returns the words of a description, or none if it has a single one, which tells nothing."""
    words = frozenset(re.findall(r"\w+", description.lower())) - _FILLERS
    return words if len(words) > 1 else frozenset()


class LikenessKeys:
    """Keys for a project's definitions. Whatever is like one is filed under a key by which that one seeks.

    A description that holds another has that one's rarest word, so no search has to go through all that have a
    common word such as "load".
    """

    def __init__(self, definitions: Iterable[Definition]) -> None:
        self._counts = Counter(word for definition in definitions for word in _words(definition.description))

    def to_file(self, definition: Definition) -> list[Key]:
        keys = [_ANY, ("name", definition.name)]
        if stem := _stem(definition.name):
            keys.append(("stem", stem))
        if words := _words(definition.description):
            keys += [("rarest word", self._rarest(words)), *(("word", word) for word in words)]
        return keys

    def to_seek(self, definition: Definition | None, likeness: Likeness) -> list[Key]:
        """Returns the keys under which all that have this likeness to a definition are found, among others."""
        if definition is None:
            return [_ANY]
        match likeness:
            case Likeness.NONE:
                return [_ANY]
            case Likeness.SAME_NAME:
                return [("name", definition.name)]
            case Likeness.ALIKE:
                keys = [("stem", _stem(definition.name))]
                if words := _words(definition.description):
                    keys += [("word", self._rarest(words)), *(("rarest word", word) for word in words)]
                return keys
            case _:
                assert_never(likeness)

    def _rarest(self, words: frozenset[str]) -> str:
        return min(words, key=lambda word: (self._counts[word], word))
