"""The plugin of MkDocs and of ProperDocs, which answers for the imports from `mkdocs`."""

import copy
import gc
import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from jinja2 import Environment
from mkdocs.config.base import Config
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.plugins import BasePlugin
from mkdocs.structure.files import File, Files, InclusionLevel, get_files
from mkdocs.structure.nav import Navigation
from mkdocs.structure.pages import Page
from mkdocs.utils import meta
from msgspec.structs import replace
from pathspec import GitIgnoreSpec

from calcbook.config.config_file import extensions_as_written, harmless_extensions
from calcbook.config.plugin_options import from_config
from calcbook.config.settings import ProjectError, Settings
from calcbook.diagnostics import CalcError, errors_in, plural
from calcbook.hosts import themes
from calcbook.hosts.preview import CompiledTemplates, serve_pdfs, watch
from calcbook.project.cache.store import Store, folder_for
from calcbook.project.folder import survey
from calcbook.project.project import StaleCacheError
from calcbook.project.writing import write_whole
from calcbook.render.html.markdown import STANDARD_EXTENSIONS, PlaceholderExtension
from calcbook.render.html.masthead import with_masthead
from calcbook.render.html.placeholders import PreparedPage
from calcbook.site.build import Site
from calcbook.site.pages import ASSETS, STYLESHEET, Web, static_files
from calcbook.site.prefill import warm
from calcbook.site.search import for_index
from calcbook.site.trace import SCRIPT

if TYPE_CHECKING:
    from mkdocs.livereload import LiveReloadServer

log = logging.getLogger("mkdocs.plugins.calcbook")
# The Markdown extension may be listed too, for Zensical. Here the plugin does its work.
_EXTENSION = re.compile(r"calcbook(\.hosts\.extension:\w+)?")


class CalcbookConfig(Config):
    """The project's settings check the options, so that the command line holds them to the same rules.

    `enabled` must not be declared: MkDocs acts on it only for a plugin that does not.
    """


class CalcbookPlugin(BasePlugin[CalcbookConfig]):
    def __init__(self) -> None:
        self._serving = self._is_one_build = False
        self._placeholders = PlaceholderExtension()
        self._store = Store()
        self._compiled = CompiledTemplates()
        self._server: LiveReloadServer | None = None
        self._watched: set[Path] = set()
        self._web: Web
        self._files: Files
        self._prepared: dict[str, PreparedPage] = {}

    def load_config(self, options: dict[str, Any], config_file_path: str | None = None) -> Any:
        errors, _ = super().load_config(options, config_file_path)
        return errors, []  # Options that MkDocs does not know are ours to accept, or to refuse with a suggestion.

    def on_startup(self, *, command: Literal["build", "gh-deploy", "serve"], dirty: bool) -> None:
        self._serving = command == "serve"
        self._is_one_build = not self._serving

    def on_config(self, config: MkDocsConfig) -> None:
        config.markdown_extensions[:] = [
            each for each in config.markdown_extensions if not (isinstance(each, str) and _EXTENSION.fullmatch(each))
        ]
        named = {
            name.removeprefix("markdown.extensions.") for name in config.markdown_extensions if isinstance(name, str)
        }
        for name, settings in STANDARD_EXTENSIONS.items():
            if name not in named:
                config.markdown_extensions.append(name)
            config.mdx_configs[name] = settings | config.mdx_configs.get(name, {})
        if self._placeholders not in config.markdown_extensions:  # type: ignore[comparison-overlap]
            config.markdown_extensions.append(self._placeholders)  # type: ignore[arg-type]
            config.extra_css.insert(0, f"{ASSETS}/{STYLESHEET}")  # First, so that a project's own CSS wins.
            config.extra_javascript.append(f"{ASSETS}/{SCRIPT.name}")
        # The themes would fetch these from the web.
        if config.theme.get("font") == {"text": "Roboto", "code": "Roboto Mono"}:
            config.theme["font"] = False
        if config.theme.get("highlightjs"):
            config.theme["highlightjs"] = False

    def on_pre_build(self, config: MkDocsConfig) -> None:
        """All that can fail happens here, before MkDocs empties the site."""
        with self._reported():
            settings = self._settings(config)
            try:
                self._prepare(config, settings)
            except StaleCacheError:
                self._store.clear()
                self._prepare(config, settings)
        if self._is_one_build:
            gc.freeze()  # The records last until the process ends, so no collection need look at them again.
        site = self._web.site
        log.debug("%s ran; the rest came from the cache", plural(len(site.project.ran), "page"))
        diagnostics = site.all_diagnostics()
        for each in diagnostics:
            # In strict mode anything louder would stop the preview.
            is_hushed = self._serving and config.strict
            log.log(logging.INFO if is_hushed else getattr(logging, each.severity.upper()), "\n%s", each)
        # Strict mode would stop at a warning by itself, but only after replacing the site.
        fatal = errors_in(diagnostics) or (diagnostics if config.strict else [])
        if fatal and not self._serving:
            raise PluginError(f"{plural(len(fatal), fatal[0].severity)} in the calcs; the site was left as it was.")

    @contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except ProjectError as problem:
            raise PluginError(f"\n{problem}") from problem
        except CalcError as fault:
            raise PluginError("\n   ".join([fault.message, *fault.hints])) from fault
        except StaleCacheError as problem:
            self._store.clear()
            raise PluginError(
                f"{problem} gave other results than the cache had, which is now empty: build again"
            ) from problem

    def _settings(self, config: MkDocsConfig) -> Settings:
        config_file = Path(config.config_file_path or Path(config.docs_dir).parent / "mkdocs.yml")
        facts = {key: config[key] for key in ("site_name", "site_url", "use_directory_urls", "nav")}
        settings = from_config(config_file, Path(config.docs_dir), facts, self.config)
        settings = replace(
            settings,
            extensions=harmless_extensions({"markdown_extensions": config.markdown_extensions}),
            markdown=extensions_as_written(config_file),
        )
        if not settings.cache or self._store.folder != folder_for(settings.root):
            self._store = Store(folder_for(settings.root) if settings.cache else None)
        return replace(settings, site_url="") if self._serving else settings

    def _prepare(self, config: MkDocsConfig, settings: Settings) -> None:
        survey(settings, config.exclude_docs)
        self._files = get_files(config)
        pages = [
            each
            for each in self._files
            if each.is_documentation_page()
            and (each.inclusion.is_included() or (self._serving and each.inclusion.is_in_serve()))
        ]
        extensions = {
            name: config.mdx_configs.get(name, {}) for name in config.markdown_extensions if isinstance(name, str)
        }
        paths = [settings.folder / each.src_uri for each in pages]
        urls = {settings.folder / each.src_uri: each.url for each in self._files}
        warm(replace(settings, pdf=settings.pdf and not self._serving), paths, urls, self._store)
        excluded = sum(filter(None, [config.exclude_docs, config.draft_docs]), GitIgnoreSpec.from_lines([]))
        site = Site(settings, paths, extensions, self._store, excluded)
        self._web, self._prepared = Web(site, self._url_of), {}
        self._add_pages(self._files, config)
        self._web.prepare(is_preview=self._serving)

    def _url_of(self, name: str) -> str | None:
        file = self._files.get_file_from_path(name)
        return file.url if file else None

    def _add_pages(self, files: Files, config: MkDocsConfig) -> None:
        for name in self._web.generated:
            inclusion = (
                InclusionLevel.NOT_IN_NAV
                if config.nav and name not in self._web.project.settings.navigation
                else InclusionLevel.INCLUDED
            )
            if files.get_file_from_path(name) is None:
                files.append(File.generated(config, name, content="", inclusion=inclusion))

    def on_files(self, files: Files, /, *, config: MkDocsConfig) -> None:
        self._files = files
        for name, content in static_files():
            files.append(File.generated(config, name, content=content))
        events = config.plugins.events["page_context"]
        for place, event in enumerate(events):
            if hasattr(getattr(event, "__self__", None), "search_index"):
                events[place] = partial(self._index_keywords, event)
        self._add_pages(files, config)
        for file in files.documentation_pages():
            # `--dirty` would keep a page whose own file is unchanged, with the old values of a calc upstream.
            file.is_modified = lambda: True  # type: ignore[method-assign]

    def _index_keywords(self, index: Callable[..., Any], context: Any, *, page: Page, **others: Any) -> Any:
        """The search plugins have no hook for what they index, and other plugins must see the page as it is."""
        if (prepared := self._prepared.get(page.file.src_uri)) is None:
            return index(context, page=page, **others)
        brief = copy.copy(page)
        brief.content = for_index(page.content or "", prepared)
        if page.content and "data-search-" in page.content:  # Material takes these marks off the page that it is given.
            page.content = re.sub(r'\s?data-search-\w+="[^"]+"', "", page.content)
        return index(context, page=brief, **others)

    def on_page_read_source(self, /, *, page: Page, config: MkDocsConfig) -> str | None:
        web, name = self._web, page.file.src_uri
        path, self._placeholders.prepared = web.folder / name, PreparedPage()
        if path not in web.site.diagnostics and (name not in web.generated or page.file.content_string):
            return None
        with self._reported():
            self._placeholders.prepared = self._prepared[name] = prepared = web.prepared(name)
        if name in web.generated:
            return prepared.markdown
        document = web.project.catalogue.identified(path)
        if "title" not in vars(page) and (title := web.title(name)):  # The navigation has not named it.
            page.title = title
        front = document.source.text[: document.body] if document.meta else ""
        if not meta.get_data(front)[1]:  # What MkDocs cannot read, such as the date 2025-02-30, it would print.
            front = ""
        # The blank line keeps MkDocs from taking a first line such as `Note: ...` for front matter.
        return f"{front}\n\n{prepared.markdown}"

    def on_nav(self, nav: Navigation, /, *, config: MkDocsConfig, files: Files) -> None:
        themes.escape_folder_names(() if config.nav else nav.items)

    def on_env(self, env: Environment, /, *, config: MkDocsConfig, files: Files) -> None:
        if self._serving and env.bytecode_cache is None:
            env.bytecode_cache = self._compiled

    def on_page_markdown(self, markdown: str, /, *, page: Page, config: MkDocsConfig, files: Files) -> None:
        themes.escape_front_matter(page)
        if title := self._web.front_matter_title(page.file.src_uri):
            page.meta["title"] = title

    def on_page_content(self, html: str, /, *, page: Page, config: MkDocsConfig, files: Files) -> str:
        site, view = self._web.site, self._web.view(page.file.src_uri)
        if view.page not in site.diagnostics:
            return html
        themes.escape_title(page, is_file_name=not site.project.summary(view.page).title)
        page.present_anchor_ids = (page.present_anchor_ids or set()) | self._placeholders.prepared.anchors
        return with_masthead(html, view, site.bearing_on(view.page) if self._serving else ())

    def on_post_page(self, output: str, /, *, page: Page, config: MkDocsConfig) -> str:
        return self._with_dark_mode(output, config)

    def on_post_template(self, output_content: str, /, *, template_name: str, config: MkDocsConfig) -> str:
        return self._with_dark_mode(output_content, config)

    def _with_dark_mode(self, html: str, config: MkDocsConfig) -> str:
        """The default theme's switch between light and dark fails without the stylesheets of highlight.js."""
        if "color_mode" not in config.theme or config.theme.get("highlightjs"):
            return html
        return html.replace("</head>", '<style id="hljs-light"></style><style id="hljs-dark"></style></head>', 1)

    def on_post_build(self, *, config: MkDocsConfig) -> None:
        with self._reported():
            for name, content in (*self._web.site.files.items(), *self._web.data_files()):
                write_whole(Path(config.site_dir, name), content)
        self._store.prune()
        self._watch()

    def _watch(self) -> None:
        if self._server is not None:
            outside = {each for each in self._web.site.other_sources() if not each.is_relative_to(self._web.folder)}
            self._watched |= watch(self._server, outside - self._watched)

    def on_serve(
        self, server: "LiveReloadServer", /, *, config: MkDocsConfig, builder: Callable[..., Any]
    ) -> "LiveReloadServer":
        self._serving, self._server = True, server
        serve_pdfs(server, self._print_one)
        self._watch()
        return server

    def _print_one(self, name: str) -> bytes | None:
        try:
            return self._web.site.print_one(name)
        except StaleCacheError as problem:
            self._store.clear()
            raise CalcError(
                f"{problem} gave other results than the page shows.", "save a calc to build again"
            ) from problem
