"""The pages of a project, by path and by id."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from msgspec.structs import replace

from calcbook.config.settings import Settings, shown_path
from calcbook.diagnostics import CalcError, Source, Span, suggest
from calcbook.project.folder import markdown_files, stray_link
from calcbook.syntax.document import Document, Unreadable
from calcbook.syntax.reader import identify, read_source, scan


class Catalogue:
    """A project's pages. The front matter of each is read at the start, for its id, and its body only when needed."""

    def __init__(self, settings: Settings, paths: Iterable[Path] | None = None) -> None:
        self.settings = settings
        self.paths: list[Path] = []
        self._identified: dict[Path, Document] = {}
        self._scanned: dict[Path, Document] = {}
        self._by_id: defaultdict[str, list[Path]] = defaultdict(list)
        # A loose file's folder may be a home folder, so subfolders are searched only for an id not found beside it.
        self._is_complete = settings.configured or paths is not None
        for path in markdown_files(settings, deep=self._is_complete) if paths is None else paths:
            self.add(path)

    def __contains__(self, path: Path) -> bool:
        return path in self._identified

    def add(self, path: Path, given: Source | None = None) -> None:
        """Takes in a page, unless it has it already. `given` stands in for the file."""
        if path in self._identified:
            return
        source, fault = (given, None) if given else self._read(path)
        with self.settings.region.applied():
            document = identify(source, path.stem)
        if fault is not None:
            document = replace(document, items=(Unreadable(Span(0, 0), fault),))
        self.paths.append(path)
        self._identified[path] = document
        self._by_id[document.id].append(path)

    def _read(self, path: Path) -> tuple[Source, CalcError | None]:
        fault = stray_link(self.settings, path) if path.is_symlink() else None
        return (Source(shown_path(path), ""), fault) if fault else read_source(path, shown_path(path))

    def identified(self, path: Path) -> Document:
        """Returns a page's text, front matter and id, without the cost of parsing the rest."""
        return self._identified[path]

    def in_navigation_order(self, paths: Iterable[Path]) -> list[Path]:
        """Sorts pages. Those that mkdocs.yml lists come first, in its order."""
        places: dict[Path, int] = {}
        for place, name in enumerate(self.settings.navigation):
            places.setdefault(self.settings.folder / name, place)
        return sorted(paths, key=lambda path: places.get(path, len(places)))

    def document(self, path: Path) -> Document:
        """Returns a page, parsed whole."""
        if path not in self._scanned:
            with self.settings.region.applied():
                self._scanned[path] = scan(self._identified[path])
        return self._scanned[path]

    def namesakes(self, path: Path) -> list[Path]:
        """Returns the other calcs that have this calc's id."""
        others = [other for other in self._by_id[self._identified[path].id] if other != path]
        return [other for other in others if self.document(path).is_calc and self.document(other).is_calc]

    def find(self, calc_id: str) -> Path:
        """Returns the one page that has an id, or the one calc among several. Raises `CalcError` otherwise."""
        calc_id = unicodedata.normalize("NFC", calc_id)
        if calc_id not in self._by_id and not self._is_complete:
            self._is_complete = True
            for path in markdown_files(self.settings):
                self.add(path)
        paths = self._by_id.get(calc_id, [])
        if len(paths) > 1:
            paths = [path for path in paths if self.document(path).is_calc] or paths
        if len(paths) > 1:
            names = " and ".join(self._identified[path].source.name for path in paths)
            raise CalcError(f"{names} have the same id, {calc_id}", "rename one, or give it another `id:`")
        if not paths:
            named = [page.id for path, page in self._identified.items() if calc_id in (path.stem, path.name)]
            padded = [other for other in self._by_id if other.lstrip("0") == calc_id.lstrip("0")]
            hint = f"its id is `{(named or padded)[0]}`" if named or padded else suggest(calc_id, self._by_id)
            raise CalcError(f"there is no calc {calc_id}", hint)
        return paths[0]
