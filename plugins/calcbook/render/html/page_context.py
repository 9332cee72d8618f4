"""The project as one page sees it: how it reaches other files, and what has changed since the baseline."""

from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

from msgspec import Struct, field

from calcbook.project.project import Project
from calcbook.render.html.medium import linked
from calcbook.render.html.text import words
from calcbook.revisions.model import CalcChanges

_More = ParamSpec("_More")
_Made = TypeVar("_Made")


class PageContext(Struct, frozen=True):
    """`address` gives the URL of a page or an image, and `pdf_address` that of a calc's PDF; "" if there is none.

    `extras` are the site's own pages and files, by their titles. `changes` are by calc id.
    """

    project: Project
    page: Path
    address: Callable[[Path], str]
    pdf_address: Callable[[Path], str] = lambda page: ""
    is_print: bool = False
    changes: Mapping[str, CalcChanges] = field(default_factory=dict)
    extras: Callable[[], Mapping[str, str]] = dict

    def href(self, page: Path, anchor: str = "") -> str:
        if page == self.page and anchor:
            return f"#{anchor}"
        address = self.address(page)
        return f"{address}#{anchor}" if address and anchor else address

    def link(self, html: str, page: Path, anchor: str = "", kind: str = "cb-link") -> str:
        return linked(html, self.href(page, anchor), kind)

    def titled(self, page: Path) -> str:
        return self.link(words(self.project.summary(page).full_title), page)

    def folio(self, page: Path, anchor: str = "") -> str:
        """In print, a cell for the number of the page that this is on, which is filled in when the PDF is bound."""
        return f'<td class="cb-folio-cell">{self.link("", page, anchor, "cb-folio")}</td>' if self.is_print else ""


def regional(
    make: Callable[Concatenate[PageContext, _More], _Made],
) -> Callable[Concatenate[PageContext, _More], _Made]:
    """The function prints with the regional settings of its view's project, whoever calls it and on any thread."""

    @wraps(make)
    def within(view: PageContext, /, *more: _More.args, **named: _More.kwargs) -> _Made:
        with view.project.settings.region.applied():
            return make(view, *more, **named)

    return within
