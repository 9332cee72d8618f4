"""Keeps an audit's findings in the cache. They rest on the records of every calc, so all would have to run for them."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from msgspec import Struct

from calcbook.audit.model import Finding
from calcbook.diagnostics import Diagnostic
from calcbook.project.cache.packing import pack, unpack
from calcbook.project.cache.store import key_of
from calcbook.project.project import Project


class Reported(Struct, frozen=True):
    """A `Finding` as plain data."""

    kind: str
    name: str
    diagnostic: Diagnostic
    reason: str


def remembered(
    project: Project, pages: Sequence[Path], everything: Sequence[Path], find: Callable[[], Iterable[Finding]]
) -> list[Reported]:
    """Returns what `find` finds in some pages: from the cache, if `everything` in the project is as it was."""
    stamps = [project.stamp(page) for page in everything]
    store, key = project.store if all(stamps) else None, key_of(list(pages), stamps)
    if store is not None and (cached := store.get("audit", key, partial(unpack, kind=list[Reported]))) is not None:
        return cached
    found = [Reported(finding.kind, finding.name, finding.diagnostic, finding.reason) for finding in find()]
    if store is not None:
        store.put("audit", key, found, pack)
    return found
