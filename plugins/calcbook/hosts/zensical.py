"""Builds a site from within Zensical, which runs no plugins and calls the Markdown extension for each page.

The first page of a build runs the whole project and writes the stylesheet, the trace and the PDFs into the site.
"""

import argparse
import sys
import threading
import time
from html import escape
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote, unquote

from msgspec.structs import replace

from calcbook.config.config_file import read_settings
from calcbook.config.settings import ProjectError, Settings
from calcbook.diagnostics import CalcError, Diagnostic
from calcbook.hosts import standalone
from calcbook.hosts.conversion import Conversion, ConversionError, log, report
from calcbook.hosts.zensical_cache import discard_at_exit, is_marked, mark, nudge, sources_state
from calcbook.project.cache.store import Store, folder_for, key_of
from calcbook.project.catalogue import markdown_files
from calcbook.project.project import StaleCacheError
from calcbook.project.summary import Summary
from calcbook.project.urls import site_url
from calcbook.project.writing import write_whole
from calcbook.render.html.masthead import with_masthead
from calcbook.site.build import Site
from calcbook.site.pages import ASSETS, STYLESHEET, Web, static_files
from calcbook.site.search import with_keywords
from calcbook.site.trace import SCRIPT
from calcbook.syntax.reader import read_source

CONTEXT = "rendering_context"  # The preprocessor that holds Zensical's page and configuration.
_CONFIG_NAMES = ("zensical.toml", "mkdocs.yml", "mkdocs.yaml")
_WATCH_SECONDS = 0.3


def conversion(context: Any, text: str) -> Conversion:
    page, name = context.page, PurePosixPath(context.page.path).as_posix()
    is_part = is_marked(page.meta)  # Another extension converts some of the page by itself.
    mark(page.meta)
    with _lock:
        build = _build_for(context.config)
        web = build.current(name)
        path = web.folder / name
        if is_part or path not in web.site.diagnostics:  # Zensical generates some pages.
            folder = path.parent if path.parent.is_dir() else web.folder
            return standalone.conversion(text, folder, None, allow_code=False, has_styles=False)
        if page.title_override is None and (title := web.title(name)):
            page.title = title
        prepared, view = web.prepared(name), web.view(name)
        if build.is_serving:
            build.shown[name] = web.project.catalogue.identified(path).source.text, build.look_of(name)
    stylesheet, script = (escape(web.reached(name, f"{ASSETS}/{each}")) for each in (STYLESHEET, SCRIPT.name))
    links = f'<link rel="stylesheet" href="{stylesheet}"><script defer src="{script}"></script>'

    def finish(html: str) -> str:
        with _lock:
            html = with_masthead(html, view, web.site.bearing_on(path) if build.is_serving else ())
        return links + with_keywords(html, prepared) + _aliases(html, web.project.summary(path))

    return Conversion(prepared, finish)


def _aliases(html: str, summary: Summary) -> str:
    """Zensical reads `[[#M_u]]` as a link to the anchor `M_u`, and would warn that there is none."""
    names = {escape(each.target) for each in summary.pointers if not each.is_image and not each.calc}
    return "".join(f'<span id="{name}" hidden></span>' for name in sorted(names) if f' id="{name}"' not in html)


class _Build:
    """Zensical reads its `config` anew for each build, and for each restart of the preview."""

    def __init__(self, config: dict[str, Any]) -> None:
        self.config, self.root = config, Path(config["root_dir"]).resolve()
        # Zensical tells an extension neither its command nor which file it was configured by.
        parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
        parser.add_argument("-f", "--config-file")
        for flags in (("-s", "--strict"), ("-c", "--clean"), ("-o", "--open")):
            parser.add_argument(*flags, action="store_true")
        typed, others = parser.parse_known_args(sys.argv[1:])
        self.is_serving, self.is_strict = others[:1] == ["serve"], typed.strict or bool(config.get("strict"))
        names = [Path(typed.config_file).name] if typed.config_file else _CONFIG_NAMES
        self.config_file = next((self.root / each for each in names if (self.root / each).is_file()), None)
        self.failure: ConversionError | ProjectError | None = None
        self.web: Web
        self.shown: dict[str, tuple[str, str]] = {}  # The text and the look of each page in the preview.
        self._sources: object = None
        self._logged: list[Diagnostic] = []
        self._store: Store | None = None

    def run(self) -> None:
        """A failure is kept for the pages that follow, so that none of them is published or runs the calcs again."""
        try:
            self.failure = None
            settings = self._settings()
            if self._store is None or not settings.cache:
                self._store = Store(folder_for(settings.root) if settings.cache else None)
            store = self._store
            try:
                self._publish(settings, store)
            except StaleCacheError:
                store.clear()
                self._publish(settings, store)
            store.prune()
        except CalcError as fault:
            self.failure = ConversionError("\n   ".join([fault.message, *fault.hints]))
        except (ConversionError, ProjectError) as problem:
            self.failure = problem

    def _settings(self) -> Settings:
        if self.config_file is None:
            raise CalcError(f"cannot tell which file in {self.root} configures this site")
        settings = read_settings(self.config_file)
        if settings.folder != (self.root / self.config["docs_dir"]).resolve():
            raise CalcError(f"Zensical builds `{self.config['docs_dir']}`, which {self.config_file.name} does not name")
        settings = replace(settings, directory_urls=self.config["use_directory_urls"])
        # No PDF can be made when its link is opened, and making them all would hold up every reload.
        return replace(settings, pdf=False, site_url="") if self.is_serving else settings

    def _publish(self, settings: Settings, store: Store) -> None:
        pages = [each for each in markdown_files(settings) if each.suffix == ".md"]
        site = Site(settings, pages, settings.extensions, store)
        # Zensical takes every link as one from the Markdown file, and turns it into one from the page.
        self.web = web = Web(site, lambda name: quote(name) if (settings.folder / name).is_file() else None)
        web.prepare(is_preview=self.is_serving)
        if self.is_serving:
            for each in (each for each in site.all_diagnostics() if each not in self._logged):
                log.warning("%s", each)
            self._logged = site.all_diagnostics()
        else:
            report(site.all_diagnostics(), is_strict=self.is_strict)
        for name, content in (*static_files(), *site.files.items(), *web.data_files(self._url)):
            file = self.root / self.config["site_dir"] / name
            if not file.is_file() or file.read_bytes() != content:  # The preview reloads for each file written.
                write_whole(file, content)

    def _url(self, name: str) -> str:
        return site_url(name, directory_urls=self.config["use_directory_urls"])

    def current(self, name: str) -> Web:
        """The site, with this page as it is now."""
        if self.failure is None and self._is_behind(self.web.folder / name):
            if not self.is_serving:
                raise ConversionError(f"{name} changed during the build: build again")
            self._follow_changes()
        if self.failure is not None:
            raise self.failure.with_traceback(None)
        return self.web

    def _is_behind(self, path: Path) -> bool:
        if path not in self.web.site.diagnostics:
            return path in set(markdown_files(self.web.project.settings))
        return read_source(path, "")[0].text != self.web.project.catalogue.identified(path).source.text

    def look_of(self, name: str) -> str:
        """Changes when the page would."""
        web, path = self.web, self.web.folder / name
        if self.failure is not None or path not in web.site.diagnostics:
            return ""
        prepared, masthead = web.prepared(name), with_masthead("", web.view(name), web.site.bearing_on(path))
        return key_of(prepared.markdown, masthead, *prepared.fragments)

    def _follow_changes(self) -> None:
        """The preview renders only the page that was saved, so each other page that has changed is nudged."""
        self._sources = sources_state(self.web.folder, self.web.site.data_sources())
        self.run()
        for name, (text, look) in self.shown.items():
            path = self.web.folder / name
            if self.look_of(name) != look and read_source(path, name)[0].text == text and not nudge(path):
                # No page is better than one with old values.
                url = unquote(self._url(name))
                page = url if url.endswith(".html") else f"{url}index.html"
                (self.root / self.config["site_dir"] / page).unlink(missing_ok=True)

    def watch(self) -> None:
        """Zensical calls no extension when a data file changes, or when a page is removed."""
        while self in _builds and self.failure is None:
            with _lock:
                if self in _builds and sources_state(self.web.folder, self.web.site.data_sources()) != self._sources:
                    self._follow_changes()
            time.sleep(_WATCH_SECONDS)


_builds: list[_Build] = []  # Zensical makes a new extension for each page, so the current build is held here.
_lock = threading.RLock()


def _build_for(config: dict[str, Any]) -> _Build:
    if not _builds or _builds[0].config is not config:
        _builds[:] = [build := _Build(config)]
        discard_at_exit(build.root / ".cache")
        build.run()
        if build.is_serving:
            threading.Thread(target=build.watch, daemon=True).start()
    return _builds[0]
