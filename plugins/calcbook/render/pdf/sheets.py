"""A document on its way to being laid out, and the sheets that come back. Both can go between processes."""

import json
from pathlib import Path
from urllib.parse import quote

from msgspec import Struct
from msgspec.structs import astuple

from calcbook.diagnostics import CalcError

# The project's files are known to the layout by an address of their own, so a PDF is the same wherever it is built.
PROJECT_URL = "file:///calcbook-project/"
Box = tuple[float, float, float, float]  # Left, top, right and bottom, in points from the top left of the page.


class MissingPangoError(CalcError):
    """Nothing at all can be printed."""


def project_url(name: str) -> str:
    return PROJECT_URL + quote(name)


class Job(Struct, frozen=True):
    """`page` is a path from `top`, and `bounds` are the folders that may be read.

    It `is_stock` if no template or style of the project's own bears on it. Then its look is known, which allows
    shortcuts. One that `has_stationery` starts with a page that holds only that and the footer.
    """

    html: str
    page: str
    top: Path
    bounds: tuple[Path, ...]
    paper: str
    line_width: float
    is_stock: bool = False
    has_stationery: bool = False


class Sheet(Struct, frozen=True):
    """What binding needs to know of one page.

    A link is its address, its box, and its kind: `folio` for a box that wants the number of the page it leads to,
    `reference` for one that gets the number in the margin, or "". `number` is the box for "page X of Y",
    and `bars` are the change bars.
    """

    width: float
    height: float
    anchors: dict[str, float]
    links: list[tuple[str, Box, str]]
    bookmarks: list[tuple[int, str, float]]
    number: Box | None
    bars: list[Box]


class Sheets(Struct, frozen=True):
    """A PDF without links, bookmarks or page numbers, which depend on what it is bound with.

    `files` are the digests of the images and stylesheets that went into it.
    """

    pdf: bytes
    pages: list[Sheet]
    files: dict[str, str]
    warnings: list[str]


def to_bytes(sheets: Sheets) -> bytes:
    return json.dumps([list(map(astuple, sheets.pages)), sheets.files, sheets.warnings]).encode() + b"\n" + sheets.pdf


def from_bytes(content: bytes) -> Sheets:
    facts, _, pdf = content.partition(b"\n")
    pages, files, warnings = json.loads(facts)
    return Sheets(pdf, [Sheet(*each) for each in pages], files, warnings)
