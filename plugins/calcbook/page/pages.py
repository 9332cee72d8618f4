"""Gives a page ready for Markdown: from the cache while its calc and all that it asked of the project are the same."""

from contextlib import suppress
from typing import Any

from msgspec.structs import astuple

from calcbook.diagnostics import CalcError
from calcbook.page.atlas import Atlas
from calcbook.page.medium import SCREEN_WIDTH, Medium
from calcbook.page.viewpoint import Viewpoint, regional
from calcbook.page.weave import Woven, weave
from calcbook.project.cache.packing import pack, unpack
from calcbook.project.cache.store import key_of
from calcbook.project.front_matter import has_notation
from calcbook.records.sheet import BlockedError

_Kept = tuple[list[Any], Woven]


@regional
def woven_page(view: Viewpoint, width: float = SCREEN_WIDTH, *, is_home: bool = False) -> Woven:
    project, page, atlas = view.project, view.page, Atlas(view)
    summary, store, stamp = project.summary(page), project.store, project.stamp(page)
    is_noted = summary.is_calc and has_notation(project.settings, project.catalogue.identified(page).meta)
    appended = [name for name, is_wanted in (("calcs", is_home), ("notation", is_noted)) if is_wanted]
    slot, key = f"{'print' if view.is_print else 'screen'} {page}", key_of(stamp, width, appended)
    if store is not None and stamp and (kept := store.get(slot, key, _from_bytes)) is not None:
        with suppress(CalcError, BlockedError):
            if all(atlas.ask(*question) == answer for question, answer in kept[0]):
                return kept[1]
    atlas, unanswered = Atlas(view), []

    def ask(*question: Any) -> Any:
        unanswered.append(question)
        answer = atlas.ask(*question)
        unanswered.pop()
        return answer

    woven = weave(project.calc(page), Medium(summary.id, ask, width, view.is_print), appended)
    if store is not None and stamp and not unanswered:  # A dead link may come alive.
        store.put(slot, key, (list(atlas.asked.items()), woven), _to_bytes)
    return woven


def _to_bytes(kept: _Kept) -> bytes:
    asked, woven = kept
    return pack([asked, *astuple(woven)])


def _from_bytes(content: bytes) -> _Kept:
    asked, *parts = unpack(content)
    return asked, Woven(*parts)
