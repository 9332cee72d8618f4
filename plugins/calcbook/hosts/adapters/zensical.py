"""What the Markdown extension needs of Zensical, which runs no plugins and documents nothing for an extension.

Zensical is no dependency of ours, so any version may be installed. One that lacks what is used here is refused.
"""

import argparse
import atexit
import posixpath
import re
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from html import escape, unescape
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote, urlsplit

from markdown import Markdown
from msgspec import Struct

from calcbook.hosts.conversion import ConversionError
from calcbook.project.urls import link_to_url, site_url
from calcbook.project.writing import write_whole

_CONTEXT_MODULE = "zensical.extensions.context"
_CONFIG_NAMES = ("zensical.toml", "mkdocs.yml", "mkdocs.yaml")
_UNCACHED = "calcbook_uncached"
_BEYOND_JSON_DEPTH = 130
_SECONDS_APART = 2
_TAG = re.compile(r"<\w[^<>]*>")
_LINK = re.compile(r'(\s(?:href|src)=")([^"]*)"')


@contextmanager
def _refusing_other_versions() -> Iterator[None]:
    try:
        yield
    except (ImportError, AttributeError, KeyError) as problem:
        raise ConversionError(
            f"Calcbook cannot work with this version of Zensical ({type(problem).__name__}: {problem})\n"
            '   install one that it knows: `pip install "zensical>=0.1.6,<0.2"`'
        ) from problem


class Command(Struct, frozen=True, kw_only=True):
    """The run of Zensical that is under way. `config_file` is None if it cannot be told."""

    root: Path
    config_file: Path | None
    docs_dir: str
    site_dir: Path
    directory_urls: bool
    is_serving: bool
    is_strict: bool


def read_command(config: dict[str, Any], arguments: Sequence[str]) -> Command:
    """Reads Zensical's command line again, since it tells an extension neither its command nor its file."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("-f", "--config-file")
    for flags in (("-s", "--strict"), ("-c", "--clean"), ("-o", "--open")):
        parser.add_argument(*flags, action="store_true")
    typed, others = parser.parse_known_args(arguments)
    names = [Path(typed.config_file).name] if typed.config_file else _CONFIG_NAMES
    with _refusing_other_versions():
        root = Path(config["root_dir"]).resolve()
        return Command(
            root=root,
            config_file=next((root / name for name in names if (root / name).is_file()), None),
            docs_dir=config["docs_dir"],
            site_dir=root / config["site_dir"],
            directory_urls=config["use_directory_urls"],
            is_serving=others[:1] == ["serve"],
            is_strict=typed.strict or bool(config.get("strict")),
        )


class Rendering:
    """The page that Zensical is converting.

    `config` is a new object for each build and each restart of the preview. A conversion `is_part` if another extension
    makes it of some of the page, and `is_repeat` if `convert_again` makes it.
    """

    def __init__(self, page: Any, config: dict[str, Any]) -> None:
        self._page, self.config = page, config
        self._has_title = page.title_override is not None
        self._front_matter = {key: value for key, value in page.meta.items() if key != _UNCACHED}
        self.name = PurePosixPath(page.path).as_posix()
        self.is_part = _UNCACHED in page.meta
        self.is_repeat = hasattr(page, "calcbook_repeat")

    def suggest_title(self, title: str) -> None:
        """Names the page, unless the navigation has."""
        if title and not self._has_title:
            self._page.title = title

    def keep_out_of_cache(self) -> None:
        """Keeps Zensical from reusing the page while its own text is the same, with old values from upstream.

        It has no switch for that. But it renders anew what it cannot read back, and reads no JSON nested over 128 deep.
        """
        nest: list[Any] = []
        for _ in range(_BEYOND_JSON_DEPTH):
            nest = [nest]
        self._page.meta[_UNCACHED] = nest

    def convert_again(self, text: str) -> str:
        """Returns the HTML that Zensical would now give the theme for this page. Any thread may call it."""
        with _refusing_other_versions():
            context = import_module(_CONTEXT_MODULE)
            page = context.Page(self._page.url, self._page.path, self._page.title_override, dict(self._front_matter))
            page.calcbook_repeat = True
            extensions = [context.ContextExtension(page=page, config=self.config)]
            extensions += [
                extension
                for extension in self.config["markdown_extensions"]
                if not isinstance(extension, context.ContextExtension)
            ]
            configs, directory_urls = self.config["mdx_configs"], self.config["use_directory_urls"]
        html = Markdown(extensions=extensions, extension_configs=configs).convert(text)
        return _rewrite_links(html, self.name, directory_urls=directory_urls)


def rendering_of(md: Markdown) -> Rendering | None:
    """Returns the page that Zensical is converting with `md`, or None if the converter is not Zensical's."""
    if sys.modules.get("zensical") is None:
        return None
    with _refusing_other_versions():
        context = import_module(_CONTEXT_MODULE).ContextPreprocessor.from_markdown(md)
        return None if context is None else Rendering(context.page, context.config)


def _rewrite_links(html: str, name: str, *, directory_urls: bool) -> str:
    """Turns each link from the Markdown file into one from the page, as Zensical does outside Python."""
    page_url = site_url(name, directory_urls=directory_urls)

    def rewrite(attribute: re.Match[str]) -> str:
        try:
            link = urlsplit(unescape(attribute[2]))
        except ValueError:
            return attribute[0]
        if link.scheme or link.netloc or not link.path or link.path.startswith("/"):
            return attribute[0]
        target = posixpath.join(posixpath.dirname(name), unquote(link.path))
        path = link_to_url(site_url(target, directory_urls=directory_urls), from_url=page_url)
        return f'{attribute[1]}{escape(link._replace(path=path).geturl())}"'

    return _TAG.sub(lambda tag: _LINK.sub(rewrite, tag[0]), html)


def write_site_file(file: Path, content: bytes) -> None:
    """Writes a file of ours into the site, unless it is there already: the preview reloads for each file written.

    The preview tells a browser that its copy is good by dates in whole seconds, so a new version is dated well after.
    """
    earliest = 0.0
    with suppress(OSError):
        if file.read_bytes() == content:
            return
        earliest = file.stat().st_mtime + _SECONDS_APART
    write_whole(file, content, modified=earliest if earliest > time.time() else None)


@cache
def discard_cached_pages_at_exit(root: Path) -> None:
    """Removes our pages from Zensical's cache, in case a later version reads past `keep_out_of_cache`."""

    def discard() -> None:
        for file in (root / ".cache").glob("[0-9]*"):
            with suppress(OSError):
                if f'"{_UNCACHED}":'.encode() in file.read_bytes():
                    file.unlink()

    atexit.register(discard)


def add_link_targets(html: str, names: set[str]) -> str:
    """Adds a hidden anchor for each name. Zensical reads `[[#M_u]]` as a link to `M_u`, and warns if there is none."""
    missing = [name for name in sorted(map(escape, names)) if f' id="{name}"' not in html]
    return html + "".join(f'<span id="{name}" hidden></span>' for name in missing)
