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
        self._pages = {"": list(pages)}  # Any page might import from an id that has no word.
        self._found: dict[str, dict[Path, list[Path]]] = {}
        for page in self._pages[""]:
            text = unicodedata.normalize("NFC", catalogue.identified(page).source.text)
            for word in set(_WORD_AFTER_FROM.findall(text)):
                self._pages.setdefault(word, []).append(page)

    def of(self, path: Path) -> list[Path]:
        """Returns the pages that import from a calc, in the order in which they were given."""
        first = _WORD.search(self._catalogue.identified(path).id)
        word = first[0] if first else ""
        if word not in self._found:
            users = self._found.setdefault(word, {})
            for page in self._pages.get(word, ()):
                for upstream in self._imported_by(page):
                    users.setdefault(upstream, []).append(page)
        return self._found[word].get(path, [])
