"""Lays a page out with WeasyPrint, which may read the project's images and our fonts, and nothing else."""

import contextlib
import ctypes.util
import io
import logging
import re
import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

from calcbook.fonts import font_files
from calcbook.media import media_type
from calcbook.render.html.assets import STYLES, stylesheet
from calcbook.render.pdf.formulas import Formulas
from calcbook.render.pdf.sheets import PROJECT_URL, Job, MissingPangoError, project_url
from calcbook.syntax.titles import raised

_HEADINGS = {f"h{level}" for level in range(1, 7)}
PANGO_HINTS = (
    "Debian or Ubuntu: sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "Fedora: sudo dnf install pango",
    "macOS: brew install pango",
    "Windows: install MSYS2, run `pacman -S mingw-w64-x86_64-pango` in its shell, "
    "and set WEASYPRINT_DLL_DIRECTORIES to C:\\msys64\\mingw64\\bin",
    "or set `pdf: false` under the calcbook plugin in mkdocs.yml to build the site alone",
)


@contextlib.contextmanager
def _without_searching() -> Iterator[None]:
    """WeasyPrint tries the Windows names of its libraries first, and for each miss Python runs ldconfig, gcc and ld.

    On Linux the names that work come later in its lists, and need no search.
    """
    search = ctypes.util.find_library
    if sys.platform == "linux":
        ctypes.util.find_library = lambda name: None
    try:
        yield
    finally:
        ctypes.util.find_library = search


@cache
def weasyprint() -> Any:
    try:
        # When it fails, WeasyPrint prints advice of its own, which ours replaces.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()), _without_searching():
            import weasyprint
    except OSError as problem:
        raise MissingPangoError("PDFs need the Pango library, which is not installed", *PANGO_HINTS) from problem
    return weasyprint


def _fetcher(read: Callable[[str], bytes]) -> Any:
    """`read` gives a file of the project by its path within it."""
    urls = weasyprint().urls
    fonts = {path.as_uri() for path in font_files().values()}

    def fetch(self: Any, url: str, headers: Any = None) -> Any:
        if url.startswith("data:") or url in fonts:
            return urls.URLFetcher.fetch(self, url, headers)
        if not url.startswith(PROJECT_URL):
            raise ValueError("a PDF reads nothing from outside the project")
        name = unquote(urlsplit(url.removeprefix(PROJECT_URL)).path)
        return urls.URLFetcherResponse(url, read(name), {"Content-Type": media_type(name)})

    return type("ProjectFetcher", (urls.URLFetcher,), {"fetch": fetch})()


@cache
def _styles(paper: str, is_stock: bool) -> tuple[Any, Any]:
    fonts = weasyprint().text.fonts.FontConfiguration()
    css = stylesheet("print", local_fonts=True) + f"@page {{ size: {paper}; }}"
    if is_stock:  # Nothing else sets the variables, and WeasyPrint would work each out anew for every element.
        variables = dict(re.findall(r"(--cb-[\w-]+): ([^;]*);", css))
        css = re.sub(r"--cb-[\w-]+: [^;]*;|var\((--cb-[\w-]+)\)", lambda use: variables[use[1]] if use[1] else "", css)
    return weasyprint().CSS(string=css, font_config=fonts, url_fetcher=_fetcher(lambda name: b"")), fonts


@cache
def _stationery() -> Any:
    return weasyprint().CSS(string=(STYLES / "stationery.css").read_text("utf-8"))


@contextlib.contextmanager
def complaints() -> Iterator[list[logging.LogRecord]]:
    """What WeasyPrint logs meanwhile. It reports an image that it cannot read there, and carries on without it."""
    records: list[logging.LogRecord] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            records.append(record)

    logger, handler = logging.getLogger("weasyprint"), Collector(logging.WARNING)
    weasyprint()
    logger.addHandler(handler)
    propagated, logger.propagate = logger.propagate, False
    try:
        yield records
    finally:
        logger.removeHandler(handler)
        logger.propagate = propagated


def lay_out(job: Job, formulas: Formulas, read: Callable[[str], bytes]) -> Any:
    """A WeasyPrint document."""
    css, fonts = _styles(job.paper, job.is_stock)
    source = weasyprint().HTML(string=formulas.html, base_url=project_url(job.page), url_fetcher=_fetcher(read))
    for element in source.etree_element.iter():
        element.attrib.update(formulas.attributes.get(element.get("id"), ()))
    _prepare(source.etree_element)
    return source.render(font_config=fonts, stylesheets=[css, _stationery()] if job.has_stationery else [css])


def _prepare(root: ElementTree.Element) -> None:
    anchors = {each.get("id") for each in root.iter()}
    parents: dict[ElementTree.Element, ElementTree.Element] = {}
    for element in list(root.iter()):
        if element.get("class") == "cb-mark":
            parents = parents or {child: each for each in root.iter() for child in each}
            parents[element].set("data-changed", "")
        elif element.tag in _HEADINGS:
            element.set("data-label", element.get("data-bookmark") or " ".join(_label(element).split()))
        elif element.tag == "details":
            element.set("open", "")
        elif "tabbed-set" in element.get("class", "").split():
            _name_tabs(element)
        elif element.tag in ("a", "link"):
            is_ours = element.tag == "link" and element.get("rel") == "stylesheet" and element.get("id") == "cb-styles"
            if not is_ours:
                element.attrib.pop("rel", None)  # It could attach a file.
            if element.get("href", "").startswith("#") and unquote(element.attrib["href"][1:]) not in anchors:
                del element.attrib["href"]


def _label(element: ElementTree.Element) -> str:
    if element.get("class") == "headerlink":
        return ""
    inner = "".join(_label(child) + (child.tail or "") for child in element)
    text = element.get("data-text") or (element.text or "") + inner
    return raised(text) if element.tag == "sup" else text


def _name_tabs(tabs: ElementTree.Element) -> None:
    """Paper shows every tab, each under its label."""
    for label, block in zip(tabs.findall("div/label"), tabs.findall("div/div[@class='tabbed-block']"), strict=False):
        title = ElementTree.Element("div", {"class": "cb-tab"})
        title.text, title.tail, block.text = label.text, block.text, None
        title.extend(label)
        label.clear()
        block.insert(0, title)
