"""The URLs of a project's pages and files, and the links between them.

A file's `name` is its path within the calcs' folder, with forward slashes. A URL starts from the root of the site.
"""

import os
import posixpath
from functools import lru_cache
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from calcbook.config.settings import Settings
from calcbook.project.folder import MARKDOWN, is_index


def site_file(name: str, *, directory_urls: bool) -> str:
    """Returns the path within the site to which a host writes a page, or copies any other file."""
    path = PurePosixPath(name)
    if path.suffix not in MARKDOWN:
        return name
    if is_index(path):
        return str(path.with_name("index.html"))
    return str(path.with_suffix("") / "index.html" if directory_urls else path.with_suffix(".html"))


def site_url(name: str, *, directory_urls: bool) -> str:
    """Returns the URL of a page or a file. With directory URLs, that of the home page is ""."""
    file = site_file(name, directory_urls=directory_urls)
    if directory_urls and posixpath.basename(file) == "index.html":
        file = file.removesuffix("index.html")
    return quote(file)


def published_url(settings: Settings, file: Path) -> str:
    """Returns a file's full address on the web, or "" if it has none.

    A PDF or a Word file travels alone, so it links there or nowhere.
    """
    path = Path(os.path.normpath(file))
    if not settings.site_url.startswith(("http://", "https://")) or not path.is_relative_to(settings.folder):
        return ""
    name = path.relative_to(settings.folder).as_posix()
    return f"{settings.site_url.rstrip('/')}/{site_url(name, directory_urls=settings.directory_urls)}"


@lru_cache(maxsize=16_384)  # A build asks for each link several times.
def link_to_url(url: str | None, *, from_url: str | None) -> str:
    """Returns the relative link from one URL of the site to another, or "" if there is nothing to link to."""
    if url is None:
        return ""
    link = posixpath.relpath(f"/{url}", f"/{posixpath.dirname(from_url or '')}")
    is_folder = url.endswith("/") or url in ("", ".")
    return f"{link}/" if is_folder else link


def link_to_file(file: Path, *, from_page: Path) -> str:
    """Returns the relative link from a page to a file, as both lie on the disk."""
    return quote(Path(os.path.relpath(file, from_page.parent)).as_posix())
