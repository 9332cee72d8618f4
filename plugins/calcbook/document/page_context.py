"""The project as one page sees it: how it reaches other files, and what has changed since the baseline."""

from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

from msgspec import Struct

from calcbook.document.inlines import Link
from calcbook.document.words import described
from calcbook.project.project import Project
from calcbook.revisions.model import CalcChanges

_More = ParamSpec("_More")
_Made = TypeVar("_Made")


class PageContext(Struct, frozen=True):
    """A page, its project, and what the host that publishes it knows.

    `address` gives the URL of a page or an image, and `pdf_address` that of a calc's PDF; "" if there is none.
    `extras` are the site's own pages and files, by their titles. `changes` are by calc id, and None if the
    project was not compared with its baseline.
    """

    project: Project
    page: Path
    address: Callable[[Path], str]
    pdf_address: Callable[[Path], str] = lambda page: ""
    is_print: bool = False
    changes: Mapping[str, CalcChanges] | None = None
    extras: Callable[[], Mapping[str, str]] = dict

    def link_by_title(self, page: Path) -> Link:
        return Link(described(self.project.full_title(page)), page)


def regional(
    make: Callable[Concatenate[PageContext, _More], _Made],
) -> Callable[Concatenate[PageContext, _More], _Made]:
    """Makes a function print with the regional settings of its context's project, on whatever thread it is called."""

    @wraps(make)
    def within(context: PageContext, /, *more: _More.args, **named: _More.kwargs) -> _Made:
        with context.project.settings.region.applied():
            return make(context, *more, **named)

    return within
