"""A document on its way to being laid out, and the sheets that come back. Both can go between processes."""

import os
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import quote

import msgspec
from msgspec import Struct, field

from calcbook.config.settings import Settings
from calcbook.diagnostics import CalcError
from calcbook.render.html.medium import PlainHeading

# The project's files are known to the layout by an address of their own, so a PDF is the same wherever it is built.
PROJECT_URL = "file:///calcbook-project/"


class MissingPangoError(CalcError):
    """Pango is not installed, so nothing at all can be printed."""


def project_name(settings: Settings, path: Path) -> str:
    """Returns the name by which a PDF knows a file: its path from the top of the project."""
    return Path(os.path.relpath(path, settings.top)).as_posix()


def project_url(name: str) -> str:
    return PROJECT_URL + quote(name)


class Job(Struct, frozen=True, kw_only=True):
    """A document to lay out.

    `page` is its path from `top`, and `bounds` are the folders that may be read. `line_width` is in ems of maths.
    One that `has_cover` is the front of the package, whose first sheet has no title block.
    """

    html: str
    page: str
    top: Path
    bounds: tuple[Path, ...]
    paper: str
    line_width: float
    has_own_templates: bool = False
    has_cover: bool = False
    headings: dict[str, PlainHeading] = field(default_factory=dict)  # By the anchors of their steps.


class Box(NamedTuple):
    """A rectangle, in points from the top left corner of its page."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def rounded(self, decimals: int = 2) -> "Box":
        return Box(*(round(edge, decimals) for edge in self))


# Where a link gets the number of the page to which it leads: in its own box, as in the contents, or in the margin.
PageNumberPlace = Literal["box", "margin", "nowhere"]


class Link(Struct, frozen=True):
    address: str
    box: Box
    page_number_in: PageNumberPlace


class Bookmark(Struct, frozen=True):
    level: int
    label: str
    top: float


class Sheet(Struct, frozen=True):
    """What binding needs to know of one page.

    `anchors` has the top of each, and `page_number_box` is the place for "page X of Y".
    """

    width: float
    height: float
    anchors: dict[str, float] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    bookmarks: list[Bookmark] = field(default_factory=list)
    page_number_box: Box | None = None
    change_bars: list[Box] = field(default_factory=list)


class Sheets(Struct, frozen=True):
    """A PDF without links, bookmarks or page numbers, which depend on what it is bound with.

    `files` are the digests of the images and stylesheets that went into it.
    """

    pdf: bytes
    pages: list[Sheet]
    files: dict[str, str]
    warnings: list[str]


class Part(Struct, frozen=True):
    """Sheets to bind into a PDF: a calc, an appendix, or the front of the package.

    `name` is its file's path within the project, or "" for the front. An appendix has a `footer`, since it has no title
    block.
    """

    name: str
    sheets: Sheets
    bookmark: str = ""
    footer: str = ""


def encode_sheets(sheets: Sheets) -> bytes:
    return msgspec.msgpack.encode(sheets)


def decode_sheets(content: bytes) -> Sheets:
    return msgspec.msgpack.decode(content, type=Sheets)
