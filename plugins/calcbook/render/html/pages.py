"""Gives a page ready for Markdown: from the cache while its calc and all that it asked of the project are the same."""

from contextlib import suppress
from typing import Any

from msgspec.structs import astuple

from calcbook.config.front_matter import has_notation
from calcbook.diagnostics import CalcError
from calcbook.project.cache.packing import pack, unpack
from calcbook.project.cache.store import key_of
from calcbook.records.sheet import BlockedError
from calcbook.render.html.lookups import Lookups
from calcbook.render.html.medium import SCREEN_WIDTH, Medium
from calcbook.render.html.page_context import PageContext, regional
from calcbook.render.html.placeholders import PreparedPage, prepare

_Kept = tuple[list[Any], PreparedPage]


@regional
def prepared_page(view: PageContext, width: float = SCREEN_WIDTH, *, is_home: bool = False) -> PreparedPage:
    project, page, lookups = view.project, view.page, Lookups(view)
    summary, store, stamp = project.summary(page), project.store, project.stamp(page)
    is_noted = summary.is_calc and has_notation(project.settings, project.catalogue.identified(page).meta)
    appended = [name for name, is_wanted in (("calcs", is_home), ("notation", is_noted)) if is_wanted]
    slot, key = f"{'print' if view.is_print else 'screen'} {page}", key_of(stamp, width, appended)
    if store is not None and stamp and (kept := store.get(slot, key, _from_bytes)) is not None:
        with suppress(CalcError, BlockedError):
            if all(lookups.ask(*question) == answer for question, answer in kept[0]):
                return kept[1]
    lookups, unanswered = Lookups(view), []

    def ask(*question: Any) -> Any:
        unanswered.append(question)
        answer = lookups.ask(*question)
        unanswered.pop()
        return answer

    prepared = prepare(project.calc(page), Medium(summary.id, ask, width, view.is_print), appended)
    if store is not None and stamp and not unanswered:  # A dead link may come alive.
        store.put(slot, key, (list(lookups.asked.items()), prepared), _to_bytes)
    return prepared


def _to_bytes(kept: _Kept) -> bytes:
    asked, prepared = kept
    return pack([asked, *astuple(prepared)])


def _from_bytes(content: bytes) -> _Kept:
    asked, *parts = unpack(content, list[Any])
    return asked, PreparedPage(*parts)
