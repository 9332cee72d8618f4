"""Finds the calcs that import from a calc, and parses only the pages that might."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from pathlib import Path

from calcbook.project.catalogue import Catalogue

_WORD = re.compile(r"\w[\w.-]*")
_WORD_AFTER_FROM = re.compile(rf"from(?=\W*({_WORD.pattern}))")


class Importers:
    """Knows pages by the words that follow a `from` in their text, since every import has an id's first word there."""

    def __init__(self, catalogue: Catalogue, pages: Iterable[Path], imported_by: Callable[[Path], list[Path]]) -> None:
        self._catalogue, self._imported_by = catalogue, imported_by
        self._places = {page: place for place, page in enumerate(pages)}
        self._pages = {"": list(self._places)}  # Any page might import from an id that has no word.
        self._unparsed = set(self._places)
        self._users: dict[Path, list[Path]] = {}  # As far as the pages that are parsed tell.
        for page in self._places:
            text = unicodedata.normalize("NFC", catalogue.identified(page).source.text)
            for word in set(_WORD_AFTER_FROM.findall(text)):
                self._pages.setdefault(word, []).append(page)

    def of(self, path: Path) -> list[Path]:
        """Returns the pages that import from a calc, in the order in which they were given."""
        first = _WORD.search(self._catalogue.identified(path).id)
        word = first[0] if first else ""
        for page in self._pages.pop(word, ()):
            if page in self._unparsed:
                self._unparsed.remove(page)
                for upstream in self._imported_by(page):
                    self._users.setdefault(upstream, []).append(page)
        return sorted(self._users.get(path, ()), key=self._places.__getitem__)
