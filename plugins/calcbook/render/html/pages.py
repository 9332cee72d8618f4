"""Gives a page ready for Markdown: from the cache while its calc and all that it asked of the project are the same."""

from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from calcbook.document.blocks import Part
from calcbook.document.items import listing_part
from calcbook.document.listings.kinds import appended_listings
from calcbook.document.lookups import Asked, Lookups
from calcbook.document.page_context import PageContext, regional
from calcbook.document.view import SCREEN_WIDTH, View, view_of
from calcbook.project.cache.packing import pack, unpack
from calcbook.project.cache.store import key_of
from calcbook.project.project import Project
from calcbook.render.html.blocks import write_part
from calcbook.render.html.medium import Medium
from calcbook.render.html.placeholders import Fragment, PreparedPage, kind_of, prepare


class _CachedPage(Struct, frozen=True):
    appended: list[str]
    asked: list[Asked]
    prepared: PreparedPage


@regional
def prepared_page(context: PageContext, width: float = SCREEN_WIDTH, *, is_home: bool = False) -> PreparedPage:
    """Returns a page with its blocks as HTML, for lines of `width` ems."""
    project, page = context.project, context.page
    appended = appended_listings(context, is_home=is_home)
    stamp = project.stamp(page)
    store = project.store if stamp else None
    slot, key = _slot(page, is_print=context.is_print), key_of(stamp, width)
    cached = store.get(slot, key, _decode) if store is not None else None
    if cached is not None and cached.appended == appended and Lookups(context).agrees_with(cached.asked):
        return cached.prepared
    view = view_of(context, width)
    prepared = _write_page(context, view, appended)
    if store is not None and not view.lookups.has_failed:  # A dead link may come alive.
        store.put(slot, key, _CachedPage(appended, view.lookups.asked(), prepared), pack)
    return prepared


def is_stored_for_screen(project: Project, page: Path) -> bool:
    """Returns whether the store has a page of this text. What it imports and links to may have changed since."""
    stamp, store = project.stored_stamp(page), project.store
    return bool(stamp and store and store.get(_slot(page, is_print=False), key_of(stamp, SCREEN_WIDTH), _decode))


def _slot(page: Path, *, is_print: bool) -> str:
    return f"{'print' if is_print else 'screen'} {page}"


@regional
def listing_fragment(context: PageContext, kind: str) -> Fragment:
    """Returns a listing on its own, for a page or a template that has no calc."""
    part = listing_part(kind, view_of(context))
    return Fragment(write_part(part, medium_of(context)), kind_of(part))


def medium_of(context: PageContext) -> Medium:
    return Medium(href=Lookups(context).href, is_print=context.is_print)


def _write_page(context: PageContext, view: View, appended: list[str]) -> PreparedPage:
    lookups = view.lookups
    medium = Medium(href=lookups.href, is_print=view.is_print, changed=frozenset(lookups.changed()))

    def write(part: Part, width: float) -> str:
        return write_part(part, replace(medium, width=width))

    prepared = prepare(context, view, write, appended)
    prepared.anchors, prepared.messages, prepared.headings = medium.anchors, medium.messages, medium.headings
    return prepared


def _decode(content: bytes) -> _CachedPage:
    return unpack(content, _CachedPage)
