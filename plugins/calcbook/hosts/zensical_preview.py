"""Keeps old values out of `zensical serve`, and writes nowhere but in the site's folder to do so.

Zensical renders only the page whose file was saved. So when a change elsewhere reaches a page, its article is converted
again and put into the HTML file that Zensical built. Each article carries its *look*, a digest of all that it shows,
and a script in the browser hides one whose look is not the current one.
"""

import json
import os
import re
from contextlib import suppress
from pathlib import Path

from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.hosts.adapters import zensical
from calcbook.hosts.conversion import log
from calcbook.project.cache.store import key_of
from calcbook.project.urls import site_file
from calcbook.project.writing import write_whole
from calcbook.site.pages import ASSETS, SitePages

GUARD = Path(__file__).with_name("scripts") / "preview.js"
# The quotes are optional, since Zensical may minify the page.
_ARTICLE = re.compile(
    r'<template data-cb-look="?(\w+)"?></template>.*<template data-cb-end(?:="")?></template>', re.DOTALL
)


def enclose(html: str, look: str) -> str:
    """Marks where an article starts and ends in its page, and which look it has."""
    return f'<template data-cb-look="{look}"></template>{html}<template data-cb-end></template>'


class _Version(Struct, frozen=True):
    """A page at one moment: its Markdown, and the look that this and the rest of the project give it."""

    text: str
    look: str


class Preview:
    """The pages of a running preview: as Zensical last rendered them, and as they now should be."""

    def __init__(self, command: zensical.Command) -> None:
        self._command = command
        self._current: dict[str, _Version] = {}
        self._rendered: dict[str, tuple[zensical.Rendering, _Version]] = {}
        self._checked: dict[str, object] = {}  # For each page, the state in which its built file was last sound.
        self._sources: dict[Path, object] = {}
        self._guard = ""

    def poll_sources(self, pages: SitePages) -> bool:
        """Returns whether any file that the site is made from has changed since the last call."""
        before, self._sources = self._sources, _state_of_sources(pages)
        return self._sources != before

    def announce(self, pages: SitePages) -> None:
        """Takes the current looks from a new run, and tells the browser. It must come before any other file."""
        self._current = {name: _version_of(pages, name) for name in pages.names}
        self._write_guard()

    def register(self, rendering: zensical.Rendering) -> str:
        """Notes that a page is being converted, and returns its look."""
        version = self._current[rendering.name]
        if not rendering.is_repeat:
            self._rendered[rendering.name] = rendering, version
        return version.look

    def redraw_outdated_pages(self) -> None:
        """Brings each built page up to date. Zensical puts old articles back when the navigation changes."""
        for name, (rendering, _) in list(self._rendered.items()):
            if self._is_unedited(name):
                try:
                    self._redraw(rendering)
                except Exception as problem:  # Any extension may fail. No page is better than one with old values.
                    log.error("%s is left out of the preview until it is saved: %s", name, problem)
                    self._withdraw(name)
        with suppress(CalcError):
            self._write_guard()

    def withdraw_pages(self) -> None:
        """Takes every page out of the preview, when the project cannot be run."""
        self._current = {}
        for name in self._rendered:
            self._withdraw(name)
        with suppress(CalcError):
            self._write_guard()

    def _is_unedited(self, name: str) -> bool:
        """Returns whether a page has the text that Zensical rendered. Zensical sees to one that does not."""
        return name in self._current and self._current[name].text == self._rendered[name][1].text

    def _built_file(self, name: str) -> Path:
        return self._command.site_dir / site_file(name, directory_urls=self._command.directory_urls)

    def _withdraw(self, name: str) -> None:
        with suppress(OSError):
            self._built_file(name).unlink()

    def _redraw(self, rendering: zensical.Rendering) -> None:
        name = rendering.name
        file, current = self._built_file(name), self._current[name]
        try:
            state = _state_of(file), current.look
            if self._checked.get(name) == state:
                return
            page = file.read_bytes().decode()
        except (FileNotFoundError, UnicodeError):  # Zensical has yet to write it, or all of it.
            return
        article = _ARTICLE.search(page)
        if article is None or article[1] == current.look:
            self._checked[name] = state
            return
        redrawn = _ARTICLE.search(rendering.convert_again(current.text))
        if redrawn is not None:
            write_whole(file, (page[: article.start()] + redrawn[0] + page[article.end() :]).encode())

    def _write_guard(self) -> None:
        """Writes the script with the current looks, if they are new. Zensical then reloads every open page."""
        looks = sorted(version.look for version in self._current.values())
        redrawn = sorted(
            name
            for name, (_, rendered) in self._rendered.items()
            if self._is_unedited(name) and rendered != self._current[name]
        )
        call = f"calcbookPreview({json.dumps(looks)}, {json.dumps(redrawn)});\n"
        if call != self._guard:
            zensical.write_site_file(self._command.site_dir / ASSETS / GUARD.name, GUARD.read_bytes() + call.encode())
            self._guard = call


def _version_of(pages: SitePages, name: str) -> _Version:
    prepared = pages.prepared(name)
    masthead = pages.add_masthead("", name, prepared, is_preview=True)
    text = pages.project.catalogue.identified(pages.names[name]).source.text
    return _Version(text, look=key_of(name, prepared.markdown, masthead, *prepared.fragments)[:16])


def _state_of(file: Path) -> tuple[int, int]:
    status = file.stat()
    return status.st_mtime_ns, status.st_size


def _state_of_sources(pages: SitePages) -> dict[Path, object]:
    """Returns what changes when a page's text does, or any other file among the calcs or read by them."""
    files = pages.site.data_sources()
    for parent, folders, names in os.walk(pages.folder, followlinks=True):
        folders[:] = [name for name in folders if not name.startswith((".", "__"))]
        files.update(Path(parent, name) for name in names if not name.startswith("."))
    state: dict[Path, object] = {}
    for file in files:
        with suppress(OSError):
            state[file] = file.read_bytes() if file.suffix == ".md" else _state_of(file)
    return state
