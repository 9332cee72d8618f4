"""Answers what a page asks about the rest of its project, and remembers what it was asked.

A calc's page reaches nothing outside the calc in any other way. So a cached page is good for as long as its questions
get the same answers.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import TypeAlias, TypeVar, assert_never, cast

from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.document.blocks import Blocks
from calcbook.document.inlines import Link
from calcbook.document.listings.kinds import listing_blocks
from calcbook.document.page_context import PageContext
from calcbook.document.words import origin_label
from calcbook.project.cache.store import key_of
from calcbook.project.images import image_file
from calcbook.project.references import follow_link
from calcbook.project.summary import Pointer
from calcbook.project.urls import link_to_file
from calcbook.records.sheet import BlockedError
from calcbook.revisions.snapshot import page_key

_Answer = TypeVar("_Answer")


class _Title(Struct, frozen=True, tag=True):
    calc: str


class _CalcAddress(Struct, frozen=True, tag=True):
    calc: str


class _PageAddress(Struct, frozen=True, tag=True):
    page: str


class _Link(Struct, frozen=True, tag=True):
    calc: str
    target: str
    start: int


class _ImageAddress(Struct, frozen=True, tag=True):
    written: str


class _ImagePath(Struct, frozen=True, tag=True):
    written: str


class _Listing(Struct, frozen=True, tag=True):
    kind: str


class _Changed(Struct, frozen=True, tag=True):
    pass


Question: TypeAlias = _Title | _CalcAddress | _PageAddress | _Link | _ImageAddress | _ImagePath | _Listing | _Changed


class Asked(Struct, frozen=True):
    """A question with a digest of its answer, as the cache keeps it."""

    question: Question
    digest: str


class Lookups:
    """The questions of one page. `has_failed` tells that one raised an error, and so has no answer to compare."""

    def __init__(self, context: PageContext) -> None:
        self._context, self._project, self._page = context, context.project, context.page
        self._answers: dict[Question, object] = {}
        self.has_failed = False

    @cached_property
    def calc(self) -> str:
        """The id of the page that asks."""
        return self._project.summary(self._page).id

    def title(self, calc: str) -> str:
        """Returns a calc's id and title."""
        return self._answer(_Title(calc), lambda: self._project.full_title(self._path_of(calc)))

    def href(self, link: Link) -> str:
        """Returns the URL of a link from this page, or "" if its target is not published."""
        if link.anchor and link.to == (self._page if isinstance(link.to, Path) else self.calc):
            return f"#{link.anchor}"
        address = self._page_address(link.to) if isinstance(link.to, Path) else self._calc_address(link.to)
        return f"{address}#{link.anchor}" if address and link.anchor else address

    def link(self, calc: str, target: str, start: int) -> Link:
        """Returns what `[[calc#target]]` stands for, at an offset of the page's text."""

        def followed() -> Link:
            destination = follow_link(self._project, self._page, Pointer(False, calc, target, start, start))
            origin, page = destination.origin, destination.path
            if origin is None:
                return self._context.link_by_title(page)
            return Link(origin_label(origin, is_foreign=page != self._page), page, origin.anchor)

        return self._answer(_Link(calc, target, start), followed)

    def image_address(self, written: str) -> str:
        """Returns the URL at which an image is published."""

        def address() -> str:
            file = image_file(self._project, self._page, written)
            return self._context.address(file) if file else written

        return self._answer(_ImageAddress(written), address)

    def image_path(self, written: str) -> str:
        """Returns an image's path from the page's own folder, as the disk spells it and with forward slashes."""

        def path() -> str:
            file = image_file(self._project, self._page, written)
            return link_to_file(file, from_page=self._page) if file else ""

        return self._answer(_ImagePath(written), path)

    def listing(self, kind: str) -> Blocks:
        return self._answer(_Listing(kind), lambda: listing_blocks(self._context, kind))

    def changed(self) -> list[str]:
        """Returns the anchors and keys of what gets a change bar."""

        def marks() -> list[str]:
            by_page = self._context.changes
            changes = by_page.get(page_key(self._project, self._page)) if by_page else None
            return sorted(changes.marks) if changes else []

        return self._answer(_Changed(), marks)

    def asked(self) -> list[Asked]:
        """Returns every question that has been answered."""
        return [Asked(question, _digest(answer)) for question, answer in self._answers.items()]

    def agrees_with(self, earlier: Iterable[Asked]) -> bool:
        """Returns whether questions that were asked earlier still get the same answers."""
        try:
            return all(_digest(self._ask(asked.question)) == asked.digest for asked in earlier)
        except (CalcError, BlockedError):
            return False

    def _ask(self, question: Question) -> object:
        match question:
            case _Title(calc):
                return self.title(calc)
            case _CalcAddress(calc):
                return self._calc_address(calc)
            case _PageAddress(page):
                return self._page_address(Path(page))
            case _Link(calc, target, start):
                return self.link(calc, target, start)
            case _ImageAddress(written):
                return self.image_address(written)
            case _ImagePath(written):
                return self.image_path(written)
            case _Listing(kind):
                return self.listing(kind)
            case _Changed():
                return self.changed()
            case _:
                assert_never(question)

    def _answer(self, question: Question, work_out: Callable[[], _Answer]) -> _Answer:
        if question not in self._answers:
            try:
                self._answers[question] = work_out()
            except (CalcError, BlockedError):
                self.has_failed = True
                raise
        return cast(_Answer, self._answers[question])

    def _path_of(self, calc: str) -> Path:
        return self._project.catalogue.find(calc)

    def _calc_address(self, calc: str) -> str:
        return self._answer(
            _CalcAddress(calc), lambda: self._context.address(self._page if calc == self.calc else self._path_of(calc))
        )

    def _page_address(self, page: Path) -> str:
        return self._answer(_PageAddress(str(page)), lambda: self._context.address(page))


def _digest(answer: object) -> str:
    """Every answer is plain data or blocks, whose `repr` tells all about them."""
    return key_of(repr(answer))
