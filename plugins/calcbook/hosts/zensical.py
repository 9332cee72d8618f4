"""Builds a site from within Zensical, which runs no plugins and calls the Markdown extension for each page.

The first page of a build runs the whole project and writes the stylesheet, the trace and the PDFs into the site.
"""

import sys
import threading
import time
from functools import partial
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from msgspec.structs import replace

from calcbook.config.config_file import read_settings
from calcbook.config.settings import ProjectError, Settings
from calcbook.diagnostics import CalcError, Diagnostic
from calcbook.hosts import standalone
from calcbook.hosts.adapters import zensical
from calcbook.hosts.conversion import Conversion, ConversionError, log, report
from calcbook.hosts.zensical_preview import GUARD, Preview, enclose
from calcbook.project.cache.store import Store
from calcbook.project.folder import markdown_files
from calcbook.project.urls import site_url
from calcbook.site.build import Site
from calcbook.site.caching import retry_if_stale, store_for
from calcbook.site.pages import ASSETS, STYLESHEET, SitePages, static_files
from calcbook.site.search import with_keywords
from calcbook.site.trace import SCRIPT
from calcbook.syntax.reader import read_source

_WATCH_SECONDS = 0.3


def start_conversion(rendering: zensical.Rendering, text: str) -> Conversion:
    """Prepares a page for Markdown, after running the project if this build has not."""
    name = rendering.name
    rendering.keep_out_of_cache()
    with _lock:
        build = _build_for(rendering.config)
        pages, preview = build.pages_with(name), build.preview
        path = pages.folder / name
        if rendering.is_part or name not in pages.names:  # Zensical generates some pages.
            folder = path.parent if path.parent.is_dir() else pages.folder
            return standalone.start_conversion(text, folder, None, allow_code=False, has_styles=False)
        rendering.suggest_title(pages.title(name))
        prepared = pages.prepared(name)
        look = preview.register(rendering) if preview else ""
    assets = escape(pages.link(name, ASSETS))
    links = f'<link rel="stylesheet" href="{assets}/{STYLESHEET}"><script defer src="{assets}/{SCRIPT.name}"></script>'
    if preview is not None:
        links += f'<script defer src="{assets}/{GUARD.name}"></script>'
    pointers = pages.project.summary(path).pointers
    targets = {pointer.target for pointer in pointers if not pointer.is_image and not pointer.calc}

    def finish(html: str) -> str:
        with _lock:
            html = pages.add_masthead(html, name, prepared, is_preview=preview is not None)
            html = with_keywords(html, pages.fragments(name, prepared))
        html = links + zensical.add_link_targets(html, targets)
        return enclose(html, look) if preview else html

    return Conversion(prepared, finish)


class _Build:
    """One build, or the preview until Zensical restarts it. It has a `preview` if Zensical is serving."""

    def __init__(self, config: dict[str, Any]) -> None:
        self.config = config
        self.command = zensical.read_command(config, sys.argv[1:])
        self.preview = Preview(self.command) if self.command.is_serving else None
        self._pages: SitePages
        self._failure: ConversionError | ProjectError | None = None
        self._logged: list[Diagnostic] = []
        self._store: Store | None = None

    def run(self) -> None:
        """Runs the project, and writes our own files into the site.

        A failure is kept for the pages that follow, so that none of them is published or runs the calcs again.
        """
        try:
            self._failure = None
            settings = self._read_settings()
            self._store = store = store_for(settings, self._store)
            retry_if_stale(store, partial(self._publish, settings, store))
            store.prune()
        except CalcError as fault:
            self._failure = ConversionError("\n   ".join([fault.message, *fault.hints]))
        except (ConversionError, ProjectError) as problem:
            self._failure = problem

    def _read_settings(self) -> Settings:
        command = self.command
        if command.config_file is None:
            raise CalcError(f"cannot tell which file in {command.root} configures this site")
        settings = read_settings(command.config_file)
        if settings.folder != (command.root / command.docs_dir).resolve():
            raise CalcError(f"Zensical builds `{command.docs_dir}`, which {command.config_file.name} does not name")
        settings = replace(settings, directory_urls=command.directory_urls)
        # No PDF can be made when its link is opened, and making them all would hold up every reload.
        return replace(settings, pdf=False, site_url="") if command.is_serving else settings

    def _publish(self, settings: Settings, store: Store) -> None:
        paths = [path for path in markdown_files(settings) if path.suffix == ".md"]
        site = Site(settings, paths, settings.extensions, store)
        # Zensical takes every link as one from the Markdown file, and turns it into one from the page.
        self._pages = pages = SitePages(site, lambda name: quote(name) if (settings.folder / name).is_file() else None)
        pages.prepare(is_preview=self.command.is_serving)
        diagnostics = site.all_diagnostics()
        if self.preview is None:
            report(diagnostics, is_strict=self.command.is_strict)
        else:
            for diagnostic in diagnostics:
                if diagnostic not in self._logged:
                    log.warning("%s", diagnostic)
            self._logged = diagnostics
            self.preview.announce(pages)
        published_at = partial(site_url, directory_urls=settings.directory_urls)
        for name, content in (*static_files(), *site.files.items(), *pages.data_files(published_at)):
            zensical.write_site_file(self.command.site_dir / name, content)

    def pages_with(self, name: str) -> SitePages:
        """Returns the site's pages, with this one as its file is now."""
        if self._failure is None and self._has_changed(self._pages.folder / name):
            if self.preview is None:
                raise ConversionError(f"{name} changed during the build: build again")
            self.preview.poll_sources(self._pages)  # So that `watch` does not run the calcs for the same change.
            self.run()
        if self._failure is not None:
            raise self._failure.with_traceback(None)
        return self._pages

    def _has_changed(self, path: Path) -> bool:
        project = self._pages.project
        if path not in self._pages.site.diagnostics:
            return path in set(markdown_files(project.settings))
        return read_source(path, "")[0].text != project.catalogue.identified(path).source.text

    def watch(self, preview: Preview) -> None:
        """Follows what Zensical calls no extension for: a change upstream or in a data file, and a page's removal."""
        while True:
            with _lock:
                if self not in _builds:
                    return
                if self._failure is None and preview.poll_sources(self._pages):
                    self.run()
                if self._failure is not None:
                    log.error("%s", self._failure)
                    preview.withdraw_pages()
                    return
                preview.redraw_outdated_pages()
            time.sleep(_WATCH_SECONDS)


_builds: list[_Build] = []  # Zensical makes a new extension for each page, so the current build is kept here.
_lock = threading.RLock()


def _build_for(config: dict[str, Any]) -> _Build:
    if not _builds or _builds[0].config is not config:
        _builds[:] = [build := _Build(config)]
        zensical.discard_cached_pages_at_exit(build.command.root)
        build.run()
        if build.preview is not None:
            threading.Thread(target=build.watch, args=[build.preview], daemon=True).start()
    return _builds[0]
