"""All our dealings with WeasyPrint, with types. No other file imports it or touches its objects.

Its documented API takes HTML as text and gives a PDF. We need more, and reach past that API in four places:

- `HTML.etree_element`, to change the parsed tree before it is laid out.
- `Page._page_box` and the boxes below it. Nothing else tells where text lies, and WeasyPrint leaves out without a word
  whatever is off the paper.
- `Page.anchors`, `links` and `bookmarks`: an anchor has all four edges where two are documented, a link has its box,
  and emptying the three keeps them out of the PDF.
- The way in which it finds its C libraries, to spare a slow search.

So pyproject.toml has an upper bound on it, and tests/render/pdf/test_weasyprint_adapter.py tries each of these.
"""

import contextlib
import ctypes.util
import io
import logging
import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, Literal
from xml.etree.ElementTree import Element

from msgspec import Struct

from calcbook.render.pdf.sheets import Bookmark, Box, MissingPangoError

PANGO_HINTS = (
    "Debian or Ubuntu: sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "Fedora: sudo dnf install pango",
    "macOS: brew install pango",
    "Windows: install MSYS2, run `pacman -S mingw-w64-x86_64-pango` in its shell, "
    "and set WEASYPRINT_DLL_DIRECTORIES to C:\\msys64\\mingw64\\bin",
    "or set `pdf: false` under the calcbook plugin in mkdocs.yml to build the site alone",
)
_POINTS_PER_PIXEL = 0.75

Margin = Literal["top", "bottom"]
# Takes a URL, and gives its content and media type, or None to let WeasyPrint open it. It raises to refuse the URL.
Fetch = Callable[[str], tuple[bytes, str] | None]


class Stylesheet:
    """Parsed CSS and the fonts that it loads, which serve for any number of documents."""

    def __init__(self, css: str, fetch: Fetch) -> None:
        self._fonts = _weasyprint().text.fonts.FontConfiguration()
        self._css = _weasyprint().CSS(string=css, font_config=self._fonts, url_fetcher=_url_fetcher(fetch))


class ParsedHtml:
    """A document that is yet to be laid out. Changes to the tree under `root` take effect in the layout."""

    def __init__(self, html: str, base_url: str, fetch: Fetch) -> None:
        self._html = _weasyprint().HTML(string=html, base_url=base_url, url_fetcher=_url_fetcher(fetch))
        self.root: Element = self._html.etree_element

    def lay_out(self, stylesheet: Stylesheet, *overrides: Stylesheet) -> "Layout":
        """Lays it out in the fonts of `stylesheet`. The `overrides` add only rules."""
        css = [sheet._css for sheet in (stylesheet, *overrides)]
        return Layout(self._html.render(font_config=stylesheet._fonts, stylesheets=css))


class Layout:
    """A document that has been laid out on pages."""

    def __init__(self, document: Any) -> None:
        self._document = document
        self.pages = [LaidOutPage(page) for page in document.pages]

    def write_pdf(self) -> bytes:
        """Returns the pages without links, anchors or bookmarks, which WeasyPrint would write for this file alone."""
        for page in self._document.pages:
            page.links, page.anchors, page.bookmarks = [], {}, []
        return bytes(self._document.write_pdf(uncompressed_pdf=True))


class LinkArea(Struct, frozen=True):
    """Where an `<a>` element lies. One that wraps has an area on each line."""

    address: str
    box: Box
    element: Element


class LaidOutPage:
    """One page of a layout. All lengths are in points, from its top left corner."""

    def __init__(self, page: Any) -> None:
        self._page_box = page._page_box
        self.width: float = page.width * _POINTS_PER_PIXEL
        self.height: float = page.height * _POINTS_PER_PIXEL
        self.left_margin: float = self._page_box.margin_left * _POINTS_PER_PIXEL
        self.anchors: dict[str, Box] = {name: _in_points(*edges) for name, edges in page.anchors.items()}
        self.bookmarks = [
            Bookmark(level, label, top * _POINTS_PER_PIXEL) for level, label, (_, top), _ in page.bookmarks
        ]
        self.links = [
            LinkArea(f"#{target}" if kind == "internal" else target, _in_points(*edges), box.element)
            for kind, target, edges, box in page.links
            if box.element is not None and box.element.tag == "a"  # What lies within a link is listed as well.
        ]

    def parts(self) -> Iterator["PagePart"]:
        """Yields all that was laid out for an element, at any depth, whether or not it is on the paper."""
        for child in self._page_box.children:
            margin = _margin_of(child)
            for box in child.descendants(placeholders=True):
                if box.element is not None:
                    yield PagePart(box, margin)


class PagePart:
    """A block, a line, a run of text or an image. `margin` is the margin of the page in which it stands, if any."""

    def __init__(self, box: Any, margin: Margin | None) -> None:
        self._box = box
        self.margin = margin
        self.element: Element = box.element

    @property
    def text(self) -> str | None:
        """The words of a run of text. Any other part has None."""
        return getattr(self._box, "text", None)

    @property
    def is_image(self) -> bool:
        return hasattr(self._box, "replacement")

    @property
    def box(self) -> Box:
        """The outer edges of its border."""
        left, top = self._box.border_box_x(), self._box.border_box_y()
        return _in_points(left, top, left + self._box.border_width(), top + self._box.border_height())


def _margin_of(box: Any) -> Margin | None:
    rule = getattr(box, "at_keyword", None) or ""  # Such as `@top-center`.
    if rule.startswith("@top"):
        return "top"
    return "bottom" if rule.startswith("@bottom") else None


def _in_points(left: float, top: float, right: float, bottom: float) -> Box:
    scale = _POINTS_PER_PIXEL
    return Box(left * scale, top * scale, right * scale, bottom * scale)


@contextlib.contextmanager
def captured_log() -> Iterator[list[logging.LogRecord]]:
    """Collects WeasyPrint's warnings and errors. It only logs an image that it cannot read, and carries on."""
    records: list[logging.LogRecord] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            records.append(record)

    logger, handler = logging.getLogger("weasyprint"), Collector(logging.WARNING)
    _weasyprint()  # What it logs as it loads is not about the document.
    logger.addHandler(handler)
    propagated, logger.propagate = logger.propagate, False
    try:
        yield records
    finally:
        logger.removeHandler(handler)
        logger.propagate = propagated


def _url_fetcher(fetch: Fetch) -> Any:
    urls = _weasyprint().urls

    def fetch_response(self: Any, url: str, headers: Any = None) -> Any:
        fetched = fetch(url)
        if fetched is None:
            return urls.URLFetcher.fetch(self, url, headers)
        content, media_type = fetched
        return urls.URLFetcherResponse(url, content, {"Content-Type": media_type})

    return type("Fetcher", (urls.URLFetcher,), {"fetch": fetch_response})()


@cache
def _weasyprint() -> Any:
    try:
        # When it fails, WeasyPrint prints advice of its own, which ours replaces.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()), _no_library_search():
            import weasyprint
    except OSError as problem:
        raise MissingPangoError("PDFs need the Pango library, which is not installed", *PANGO_HINTS) from problem
    return weasyprint


@contextlib.contextmanager
def _no_library_search() -> Iterator[None]:
    """Turns off the search for C libraries on Linux, where the names that work need none.

    WeasyPrint tries the Windows names of its libraries first, and for each miss Python runs ldconfig, gcc and ld.
    """
    search = ctypes.util.find_library
    if sys.platform == "linux":
        ctypes.util.find_library = lambda name: None
    try:
        yield
    finally:
        ctypes.util.find_library = search
