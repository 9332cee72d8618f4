"""Escapes what a theme prints of a page's front matter and of file names. MkDocs' templates escape nothing."""

from collections.abc import Iterable

from mkdocs.structure import StructureItem
from mkdocs.structure.nav import Section
from mkdocs.structure.pages import Page

from calcbook.hosts.adapters import material, mkdocs
from calcbook.render.html.escaping import plain

_PRINTED_KEYS = ("title", "subtitle", "description", "author", "status", "location", "tags")


def escape_front_matter(page: Page) -> None:
    for key in _PRINTED_KEYS:
        if value := page.meta.get(key):
            page.meta[key] = [plain(str(item)) for item in value] if isinstance(value, list) else plain(str(value))


def escape_title(page: Page, *, is_file_name: bool) -> None:
    """Escapes a title that MkDocs made of the file's name. Any other is HTML already."""
    if is_file_name and not mkdocs.has_assigned_title(page):
        page.title = plain(page.title or "")
    material.keep_title_escaped(page)


def escape_folder_names(items: Iterable[StructureItem]) -> None:
    for item in items:
        if isinstance(item, Section):
            item.title = plain(item.title)
            escape_folder_names(item.children)
