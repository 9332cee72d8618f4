"""Each of our reaches past WeasyPrint's documented API. A failure here means that WeasyPrint has changed.

Every expected length follows from the CSS below, which is in points.
"""

import io
import subprocess
import sys
import tomllib

import pikepdf
import pytest

from calcbook.render.pdf.sheets import Bookmark
from calcbook.render.pdf.weasyprint_adapter import ParsedHtml, Stylesheet, captured_log
from support import ROOT
from support.sites import DRAWING

CSS = """
@page {
  size: 300pt 400pt;
  margin: 50pt 20pt 40pt 30pt;
  @top-center { content: element(header); }
  @bottom-left { content: element(footer); }
}
body, h2 { margin: 0; }
header { position: running(header); }
footer { position: running(footer); }
#block { width: 100pt; height: 60pt; border: 2pt solid; }
h2 { height: 20pt; }
a { display: block; width: 50pt; height: 25pt; }
img { display: block; width: 90pt; height: 30pt; }
#astray { position: absolute; left: 500pt; top: 10pt; }
"""
HTML = """
<header>Above</header><footer>Below</footer>
<div id="block"></div>
<h2>Title</h2>
<a href="#block"><b>Inward</b></a><a href="https://code.example/steel">Outward</a>
<img src="plan.svg" alt="Plan">
<div id="astray">Astray</div>
"""


def fetch(url):
    if url != "file:///project/plan.svg":
        raise ValueError("it is not ours")
    return DRAWING.encode(), "image/svg+xml"


def lay_out(html):
    return html.lay_out(Stylesheet(CSS, fetch))


@pytest.fixture(scope="module")
def layout():
    return lay_out(ParsedHtml(HTML, "file:///project/", fetch))


@pytest.fixture(scope="module")
def page(layout):
    (page,) = layout.pages
    return page


def test_a_change_to_the_tree_is_laid_out():
    html = ParsedHtml("<p>Before</p>", "file:///project/", fetch)
    html.root.find("body/p").text = "After"
    assert [part.text for part in lay_out(html).pages[0].parts() if part.text] == ["After"]


def test_a_page_has_its_size_and_margin(page):
    assert (page.width, page.height, page.left_margin) == pytest.approx((300, 400, 30))


def test_an_anchor_has_all_four_edges(page):
    assert page.anchors["block"] == pytest.approx((30, 50, 30 + 104, 50 + 64))


def test_a_heading_is_a_bookmark(page):
    assert page.bookmarks == [Bookmark(2, "Title", pytest.approx(50 + 64))]


def test_each_link_is_listed_once_with_its_element(page):
    assert [(link.address, "".join(link.element.itertext())) for link in page.links] == [
        ("#block", "Inward"),
        ("https://code.example/steel", "Outward"),
    ]
    assert page.links[0].box == pytest.approx((30, 134, 30 + 50, 134 + 25))


def test_text_is_found_in_the_margins_and_off_the_paper(page):
    texts = {part.text: part for part in page.parts() if part.text}
    margins = {"Above": "top", "Below": "bottom", "Title": None, "Inward": None, "Outward": None, "Astray": None}
    assert {text: part.margin for text, part in texts.items()} == margins
    assert texts["Astray"].box.left == pytest.approx(30 + 500)


def test_an_image_is_found_with_its_element(page):
    (image,) = [part for part in page.parts() if part.is_image]
    assert image.element.get("alt") == "Plan"
    assert image.box == pytest.approx((30, 184, 30 + 90, 184 + 30))


def test_the_pdf_has_no_links_anchors_or_bookmarks(layout):
    with pikepdf.open(io.BytesIO(layout.write_pdf())) as pdf:
        assert not pdf.pages[0].get("/Annots")
        assert not {"/Names", "/Outlines"} & set(pdf.Root.keys())


def test_an_image_that_cannot_be_read_is_logged_as_an_error():
    with captured_log() as log:
        lay_out(ParsedHtml('<img src="absent.svg">', "file:///project/", fetch))
    assert [(record.levelname, "absent.svg" in record.getMessage()) for record in log] == [("ERROR", True)]


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere the search is needed.")
def test_loading_starts_no_search_for_libraries():
    script = """
import ctypes.util, sys
from calcbook.render.pdf.weasyprint_adapter import Stylesheet
search = ctypes.util.find_library
sys.addaudithook(lambda event, arguments: event == "subprocess.Popen" and print(arguments[1]))
Stylesheet("", None)
print("weasyprint" in sys.modules, ctypes.util.find_library is search)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True True\n"


def test_no_other_file_imports_weasyprint_and_its_version_is_bounded():
    files = (ROOT / "plugins" / "calcbook").rglob("*.py")
    imports = ("import weasyprint", "from weasyprint")
    users = [file.name for file in files if any(words in file.read_text("utf-8") for words in imports)]
    assert users == ["weasyprint_adapter.py"]
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    (requirement,) = [name for name in dependencies if name.startswith("weasyprint")]
    assert "<" in requirement
