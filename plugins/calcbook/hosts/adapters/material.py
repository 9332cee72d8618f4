"""What the plugin needs of Material for MkDocs that it offers no documented way to.

Its search plugin descends from that of MkDocs and ProperDocs, so the same way serves all three.
"""

import copy
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.pages import Page

_SEARCH_MARK = re.compile(r'\s?data-search-\w+="[^"]+"')


def replace_indexed_html(config: MkDocsConfig, html_for: Callable[[Page], str | None]) -> None:
    """Has the search index other HTML than a page shows, unless `html_for` gives None.

    Search has no hook for that, and other plugins must see the page as it is. So its handler is wrapped,
    which can be done from `on_files` on: a search plugin is known by its index.
    """
    handlers = config.plugins.events["page_context"]
    for place, handler in enumerate(handlers):
        plugin = getattr(handler, "__self__", None)
        if hasattr(plugin, "search_index"):
            handlers[place] = partial(_index_a_copy, handler, html_for)


def _index_a_copy(
    index: Callable[..., Any], html_for: Callable[[Page], str | None], context: Any, *, page: Page, **others: Any
) -> Any:
    if (html := html_for(page)) is None:
        return index(context, page=page, **others)
    indexed = copy.copy(page)
    indexed.content = html
    if page.content and "data-search-" in page.content:  # Material takes these marks off the page that it is given.
        page.content = _SEARCH_MARK.sub("", page.content)
    return index(context, page=indexed, **others)


def keep_title_escaped(page: Page) -> None:
    """Keeps Material from unescaping a title for the browser's tab, which it does unless the front matter has one."""
    if "&lt;" in (page.title or ""):
        page.meta.setdefault("title", page.title)
