"""What the plugin needs of MkDocs, and of its fork ProperDocs, that they offer no documented way to.

It imports MkDocs only within functions, since the Markdown extension uses it too and must work without.
"""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any
from wsgiref.types import StartResponse, WSGIEnvironment

from markdown import Markdown
from markdown.extensions import Extension

if TYPE_CHECKING:
    from mkdocs.config.defaults import MkDocsConfig
    from mkdocs.livereload import LiveReloadServer
    from mkdocs.structure.files import File, Files
    from mkdocs.structure.pages import Page

Response = tuple[str, list[tuple[str, str]], bytes]  # The status, the headers and the body.


def is_converting_with(md: Markdown) -> bool:
    """Returns whether MkDocs set up this converter. It tells an extension nothing, but adds a processor for links."""
    return "relpath" in md.treeprocessors


def add_extension(config: "MkDocsConfig", extension: Extension) -> bool:
    """Has MkDocs use this very object, which the plugin hands each page to. Returns whether it was new."""
    extensions: list[Any] = config.markdown_extensions
    if extension in extensions:
        return False
    extensions.append(extension)
    return True


def list_files(config: "MkDocsConfig") -> "Files":
    """Returns the site's files ahead of `on_files`, which comes only after MkDocs has emptied the old site."""
    from mkdocs.structure.files import get_files

    return get_files(config)


def always_rebuild(file: "File") -> None:
    """Keeps `--dirty` from reusing a page whose own file is unchanged, with the old values of a calc upstream."""
    file.is_modified = lambda: True  # type: ignore[method-assign]


def has_assigned_title(page: "Page") -> bool:
    """Returns whether the navigation or a plugin has named a page. `page.title` would make a name up."""
    return "title" in vars(page)


def can_read_front_matter(text: str) -> bool:
    """Returns whether MkDocs takes this for front matter. What it cannot read, such as 2025-02-30, it prints."""
    from mkdocs.utils.meta import get_data

    return bool(get_data(text)[1])


def add_anchors(page: "Page", anchors: Iterable[str]) -> None:
    """Tells the check of links about the anchors in our HTML, which Markdown's tree never holds."""
    page.present_anchor_ids = (page.present_anchor_ids or set()).union(anchors)


def mend_dark_mode(html: str, config: "MkDocsConfig") -> str:
    """Adds the two elements of highlight.js without which the default theme's switch to dark fails."""
    if "color_mode" not in config.theme or config.theme.get("highlightjs"):
        return html
    return html.replace("</head>", '<style id="hljs-light"></style><style id="hljs-dark"></style></head>', 1)


def intercept_requests(server: "LiveReloadServer", respond: Callable[[str], Response | None]) -> None:
    """Offers each request to `respond`, by its path within the site. The server answers those that it declines."""
    serve_file = server.serve_request

    def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ["PATH_INFO"].encode("latin-1").decode("utf-8", "ignore")
        if (response := respond(path.removeprefix(server.mount_path))) is None:
            return serve_file(environ, start_response)
        status, headers, body = response
        start_response(status, headers)
        return [body]

    server.set_app(application)
