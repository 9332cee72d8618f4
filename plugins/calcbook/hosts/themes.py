"""Escapes what a theme prints of a page's front matter and of file names. MkDocs' templates escape nothing."""

from collections.abc import Iterable

from mkdocs.structure import StructureItem
from mkdocs.structure.nav import Section
from mkdocs.structure.pages import Page

from calcbook.render.html.text import plain

_PRINTED = ("title", "subtitle", "description", "author", "status", "location", "tags")


def escape_front_matter(page: Page) -> None:
    for key in (key for key in _PRINTED if page.meta.get(key)):
        value = page.meta[key]
        page.meta[key] = [plain(str(each)) for each in value] if isinstance(value, list) else plain(str(value))


def escape_title(page: Page, *, is_file_name: bool) -> None:
    if is_file_name and "title" not in vars(page):
        page.title = plain(page.title or "")
    if "&lt;" in (page.title or ""):
        page.meta.setdefault("title", page.title)  # Without it, Material unescapes the title for the browser's tab.


def escape_folder_names(items: Iterable[StructureItem]) -> None:
    for section in (each for each in items if isinstance(each, Section)):
        section.title = plain(section.title)
        escape_folder_names(section.children)
