"""The plugin of MkDocs and of ProperDocs, which answers for the imports from `mkdocs`."""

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
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.nav import Navigation
from mkdocs.structure.pages import Page
from msgspec.structs import replace
from pathspec import GitIgnoreSpec

from calcbook.config.extensions import extensions_as_written, harmless_extensions
from calcbook.config.plugin_options import settings_from_config
from calcbook.config.settings import ProjectError, Settings
from calcbook.diagnostics import CalcError, errors_in, plural
from calcbook.hosts import themes
from calcbook.hosts.adapters import material, mkdocs
from calcbook.hosts.mkdocs_preview import CompiledTemplates, serve_pdfs, watch
from calcbook.project.cache.store import Store
from calcbook.project.collecting import collect_seldom
from calcbook.project.folder import refuse_unsound_files
from calcbook.project.writing import write_whole
from calcbook.render.html.markdown import STANDARD_EXTENSIONS, PlaceholderExtension
from calcbook.render.html.placeholders import PreparedPage
from calcbook.site.build import Site
from calcbook.site.caching import failing_if_stale, retry_if_stale, store_for
from calcbook.site.pages import ASSETS, STYLESHEET, SitePages, static_files
from calcbook.site.prefill import prefill_cache
from calcbook.site.search import for_index
from calcbook.site.trace import SCRIPT

if TYPE_CHECKING:
    from mkdocs.livereload import LiveReloadServer

log = logging.getLogger("mkdocs.plugins.calcbook")
# The Markdown extension may be listed too, for Zensical. Here the plugin does its work.
_EXTENSION = re.compile(r"calcbook(\.hosts\.extension:\w+)?")


class CalcbookConfig(Config):
    """Declares no options: the project's settings check them, so that the commands hold them to the same rules.

    `enabled` must not be declared: MkDocs acts on it only for a plugin that does not.
    """


class CalcbookPlugin(BasePlugin[CalcbookConfig]):
    """Hands MkDocs' events to `calcbook.site`. One instance lasts through all the builds of a preview."""

    def __init__(self) -> None:
        self._is_serving = self._is_one_build = False
        self._placeholders = PlaceholderExtension()
        self._store = Store()
        self._templates = CompiledTemplates()
        self._server: LiveReloadServer | None = None
        self._watched: set[Path] = set()
        self._pages: SitePages
        self._files: Files
        self._prepared: dict[str, PreparedPage] = {}

    def load_config(self, options: dict[str, Any], config_file_path: str | None = None) -> Any:
        errors, _ = super().load_config(options, config_file_path)
        return errors, []  # Options that MkDocs does not know are ours to accept, or to refuse with a suggestion.

    def on_startup(self, *, command: Literal["build", "gh-deploy", "serve"], dirty: bool) -> None:
        self._is_serving = command == "serve"
        self._is_one_build = not self._is_serving
        if self._is_one_build:
            collect_seldom()

    def on_config(self, config: MkDocsConfig) -> None:
        _set_markdown_extensions(config)
        if mkdocs.add_extension(config, self._placeholders):
            config.extra_css.insert(0, f"{ASSETS}/{STYLESHEET}")  # First, so that a project's own CSS wins.
            config.extra_javascript.append(f"{ASSETS}/{SCRIPT.name}")
        # The themes would fetch these from the web.
        if config.theme.get("font") == {"text": "Roboto", "code": "Roboto Mono"}:
            config.theme["font"] = False
        if config.theme.get("highlightjs"):
            config.theme["highlightjs"] = False

    def on_pre_build(self, config: MkDocsConfig) -> None:
        """Does all that can fail, before MkDocs empties the site."""
        with self._reporting_errors():
            settings = self._read_settings(config)
            self._store = store_for(settings, self._store)
            retry_if_stale(self._store, partial(self._prepare_site, config, settings))
        if self._is_one_build:
            gc.freeze()  # The records last until the process ends, so no collection need look at them again.
        site = self._pages.site
        log.debug("%s ran; the rest came from the cache", plural(len(site.project.ran), "page"))
        diagnostics = site.all_diagnostics()
        for diagnostic in diagnostics:
            level = logging.ERROR if diagnostic.severity == "error" else logging.WARNING
            # In strict mode anything louder than INFO would stop the preview.
            log.log(logging.INFO if self._is_serving and config.strict else level, "\n%s", diagnostic)
        # Strict mode would stop at a warning by itself, but only after replacing the site.
        fatal = errors_in(diagnostics) or (diagnostics if config.strict else [])
        if fatal and not self._is_serving:
            raise PluginError(f"{plural(len(fatal), fatal[0].severity)} in the calcs; the site was left as it was.")

    @contextmanager
    def _reporting_errors(self) -> Iterator[None]:
        """Turns our errors into the one that MkDocs prints without a traceback."""
        try:
            yield
        except ProjectError as problem:
            raise PluginError(f"\n{problem}") from problem
        except CalcError as fault:
            raise PluginError("\n   ".join([fault.message, *fault.hints])) from fault

    def _read_settings(self, config: MkDocsConfig) -> Settings:
        config_file = Path(config.config_file_path or Path(config.docs_dir).parent / "mkdocs.yml")
        facts = {key: config[key] for key in ("site_name", "site_url", "use_directory_urls", "nav")}
        settings = replace(
            settings_from_config(config_file, Path(config.docs_dir), facts, self.config),
            extensions=harmless_extensions({"markdown_extensions": config.markdown_extensions}),
            markdown=extensions_as_written(config_file),
        )
        return replace(settings, site_url="") if self._is_serving else settings

    def _prepare_site(self, config: MkDocsConfig, settings: Settings) -> None:
        refuse_unsound_files(settings, config.exclude_docs)
        self._files = mkdocs.list_files(config)
        paths = [settings.folder / file.src_uri for file in self._files if self._is_built_page(file)]
        urls = {settings.folder / file.src_uri: file.url for file in self._files}
        prefill_cache(replace(settings, pdf=settings.pdf and not self._is_serving), paths, urls, self._store)
        extensions = {name: config.mdx_configs.get(name, {}) for name in _extension_names(config)}
        excluded = sum(filter(None, [config.exclude_docs, config.draft_docs]), GitIgnoreSpec.from_lines([]))
        site = Site(settings, paths, extensions, self._store, excluded)
        self._pages, self._prepared = SitePages(site, self._url_of), {}
        self._add_generated_pages(config)
        self._pages.prepare(is_preview=self._is_serving)

    def _is_built_page(self, file: File) -> bool:
        is_built = file.inclusion.is_included() or (self._is_serving and file.inclusion.is_in_serve())
        return is_built and file.is_documentation_page()

    def _url_of(self, name: str) -> str | None:
        """Returns a file's URL as MkDocs has it, since other plugins may move pages."""
        file = self._files.get_file_from_path(name)
        return file.url if file else None

    def _add_generated_pages(self, config: MkDocsConfig) -> None:
        for name in self._pages.generated:
            is_unlisted = config.nav and name not in self._pages.project.settings.navigation
            inclusion = InclusionLevel.NOT_IN_NAV if is_unlisted else InclusionLevel.INCLUDED
            if self._files.get_file_from_path(name) is None:
                self._files.append(File.generated(config, name, content="", inclusion=inclusion))

    def on_files(self, files: Files, /, *, config: MkDocsConfig) -> None:
        self._files = files
        for name, content in static_files():
            files.append(File.generated(config, name, content=content))
        material.replace_indexed_html(config, self._html_for_search)
        self._add_generated_pages(config)
        for file in files.documentation_pages():
            mkdocs.always_rebuild(file)

    def _html_for_search(self, page: Page) -> str | None:
        name = page.file.src_uri
        prepared = self._prepared.get(name)
        return None if prepared is None else for_index(page.content or "", self._pages.fragments(name, prepared))

    def on_page_read_source(self, /, *, page: Page, config: MkDocsConfig) -> str | None:
        pages, name = self._pages, page.file.src_uri
        self._placeholders.prepared = PreparedPage()
        if name not in pages.names and (name not in pages.generated or page.file.content_string):
            return None
        with self._reporting_errors(), failing_if_stale(self._store):
            prepared = pages.prepared(name)
        self._placeholders.prepared = self._prepared[name] = prepared
        if name in pages.generated:
            return prepared.markdown
        if not mkdocs.has_assigned_title(page) and (title := pages.title(name)):
            page.title = title
        document = pages.project.catalogue.identified(pages.names[name])
        front_matter = document.source.text[: document.body] if document.meta else ""
        if not mkdocs.can_read_front_matter(front_matter):
            front_matter = ""
        # The blank line keeps MkDocs from taking a first line such as `Note: ...` for front matter.
        return f"{front_matter}\n\n{prepared.markdown}"

    def on_nav(self, nav: Navigation, /, *, config: MkDocsConfig, files: Files) -> None:
        if not config.nav:
            themes.escape_folder_names(nav.items)

    def on_env(self, env: Environment, /, *, config: MkDocsConfig, files: Files) -> None:
        if self._is_serving and env.bytecode_cache is None:
            env.bytecode_cache = self._templates

    def on_page_markdown(self, markdown: str, /, *, page: Page, config: MkDocsConfig, files: Files) -> None:
        themes.escape_front_matter(page)
        if title := self._pages.front_matter_title(page.file.src_uri):
            page.meta["title"] = title

    def on_page_content(self, html: str, /, *, page: Page, config: MkDocsConfig, files: Files) -> str:
        pages, name = self._pages, page.file.src_uri
        if name not in pages.names:
            return html
        themes.escape_title(page, is_file_name=not pages.project.summary(pages.names[name]).title)
        mkdocs.add_anchors(page, self._placeholders.prepared.anchors)
        return pages.add_masthead(html, name, self._placeholders.prepared, is_preview=self._is_serving)

    def on_post_page(self, output: str, /, *, page: Page, config: MkDocsConfig) -> str:
        return mkdocs.mend_dark_mode(output, config)

    def on_post_template(self, output_content: str, /, *, template_name: str, config: MkDocsConfig) -> str:
        return mkdocs.mend_dark_mode(output_content, config)

    def on_post_build(self, *, config: MkDocsConfig) -> None:
        with self._reporting_errors(), failing_if_stale(self._store):
            for name, content in (*self._pages.site.files.items(), *self._pages.data_files()):
                write_whole(Path(config.site_dir, name), content)
        self._store.prune()
        self._watch_other_sources()

    def _watch_other_sources(self) -> None:
        if self._server is not None:
            pages = self._pages
            outside = {path for path in pages.site.other_sources() if not path.is_relative_to(pages.folder)}
            self._watched |= watch(self._server, outside - self._watched)

    def on_serve(
        self, server: "LiveReloadServer", /, *, config: MkDocsConfig, builder: Callable[..., Any]
    ) -> "LiveReloadServer":
        self._is_serving, self._server = True, server
        serve_pdfs(server, self._print_one)
        self._watch_other_sources()
        return server

    def _print_one(self, name: str) -> bytes | None:
        with failing_if_stale(self._store, than="the page shows.", hint="save a calc to build again"):
            return self._pages.site.print_one(name)


def _extension_names(config: MkDocsConfig) -> list[str]:
    return [extension for extension in config.markdown_extensions if isinstance(extension, str)]


def _set_markdown_extensions(config: MkDocsConfig) -> None:
    """Takes our own Markdown extension off the list, and adds those that are always on."""
    for name in filter(_EXTENSION.fullmatch, _extension_names(config)):
        config.markdown_extensions.remove(name)
    listed = {name.removeprefix("markdown.extensions.") for name in _extension_names(config)}
    for name, settings in STANDARD_EXTENSIONS.items():
        if name not in listed:
            config.markdown_extensions.append(name)
        config.mdx_configs[name] = settings | config.mdx_configs.get(name, {})
