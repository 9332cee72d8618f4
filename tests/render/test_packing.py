"""What shares a line: short inputs under `pack_inputs`, and a step that has no description with its number."""

import pytest
from playwright.sync_api import expect

from support import command, page_of
from support.browser import hosted, overflowing, visit, window
from support.pdfs import Pdf
from support.repositories import commit, edit
from support.sites import build, project
from support.word_reader import Docx, W

BEAM = """
from 1 import G, Q
b = 301 mm  # Width
h = 602 mm  # Depth [Drawing]
c = 33 mm  # Cover
n = 4  # Rods
v = [11, 12, 13, 14, 15, 16, 17] kN  # Loads
e = 44 mm | pack_inputs=false  # Offset
d = h - c
A = b * d  # Area
check c < d
p = 71
q = 72
r = 73
"""
FILES = {"1-loads.md": page_of("G = 51 kN  # Dead\nQ = 52 kN  # Live"), "2-beam.md": page_of(BEAM)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("packed"), FILES, pack_inputs=True, baseline="HEAD", package=False)
    edit(commit(folder, "A") / "calcs" / "2-beam.md", ("n = 4 ", "n = 95 "))
    return folder


@pytest.fixture(scope="module")
def built(folder):
    return build(folder)


def test_text(folder):
    lines = command("text", folder / "calcs" / "2-beam.md")[1].splitlines()
    (first,), (second,), (loads,) = ([line for line in lines if word in line] for word in ("Width", "Cover", "Loads "))
    assert first.split() == ["Width", "b", "=", "301", "mm", "Depth", "[Drawing]", "h", "=", "602", "mm"]
    assert second.split() == ["Cover", "c", "=", "33", "mm", "Rods", "n", "=", "95"]
    assert (first.index("="), first.rindex("=")) == (second.index("="), second.rindex("="))
    assert loads.index("=") == first.index("=")
    assert ["p", "=", "71", "q", "=", "72", "r", "=", "73"] in [line.split() for line in lines]


def test_nothing_is_packed_without_the_option(tmp_path):
    lines = command("text", project(tmp_path, FILES) / "calcs" / "2-beam.md")[1].splitlines()
    assert [line.count("=") for line in lines if "Width" in line or "= 71" in line] == [1, 1]


def test_word(folder):
    page = folder / "calcs" / "2-beam.md"
    assert command("docx", page, "-o", folder / "beam.docx")[0] == 0
    docx = Docx(folder / "beam.docx")
    rows = [[cell.replace(" ", "") for cell in row] for table in docx.tables() for row in table]
    assert ["Width", "b", "=301mm", "Depth[Drawing]", "h", "=602mm"] in rows
    assert ["Offset", "e", "=44mm"] in rows
    assert ["d=h−c=602mm−33mm=569mm", "(1)"] in rows
    assert [row[-1][-5:] for row in rows if row[0].startswith("c<d")] == ["OK(3)"]
    for table in docx.body.iter(f"{W}tbl"):
        columns = len(table.findall(f"{W}tblGrid/{W}gridCol"))
        for row in table.findall(f"{W}tr"):
            spans = [int(span.get(f"{W}val")) - 1 for span in row.iter(f"{W}gridSpan")]
            assert len(row.findall(f"{W}tc")) + sum(spans) == columns


def test_pdf(built):
    pdf = Pdf(built.pdf("2-beam"))
    assert pdf.word("Width").top == pdf.word("Depth").top
    assert pdf.word("Dead").top == pdf.word("Live").top
    assert pdf.word("Cover").top == pdf.word("Rods").top > pdf.word("Width").top
    assert pdf.word("Depth").left == pytest.approx(pdf.word("Rods").left, abs=6)
    assert "569" in pdf.line_of(pdf.word("(1)"))
    assert pdf.line_of(pdf.word("(3)")).endswith("OK (3)")
    assert "602" not in pdf.line_of(pdf.word("(2)"))


def test_a_changed_input_has_a_bar_of_its_own_on_paper(built):
    pdf = Pdf(built.pdf("2-beam"))
    start = pdf.word("Depth").left
    middles = [(pdf.word(text).top + pdf.word(text).bottom) / 2 for text in ("Depth", "Rods")]
    assert [pdf.is_inked(0, 45, y - 1, 58, y + 1) for y in middles] == [False, True]
    assert pdf.is_inked(0, start - 1, middles[1] - 1, start + 3, middles[1] + 1)
    assert pdf.word("Rods").left > start + 3


def test_site(chromium, built):
    def box(name):
        return page.locator(f"#def-{name}").bounding_box()

    with hosted(built.site) as (url, _), window(chromium, url) as page:
        visit(page, "2-beam/")
        page.wait_for_selector("[data-traced=ready]")
        assert box("b")["y"] == box("h")["y"] < box("c")["y"] == box("n")["y"]
        assert page.locator("tr[data-changed]").evaluate_all("rows => rows.map(row => row.id)") == ["def-n"]
        number, chain = (page.locator(f"#def-d {part}").first.bounding_box() for part in (".cb-number", "math"))
        assert chain["y"] < number["y"] + number["height"]

        page.click("#def-b .cb-trace-button")
        expect(page.locator(".cb-trace li")).to_contain_text(["Area"])
        assert box("b")["y"] == box("h")["y"] < page.locator(".cb-trace").bounding_box()["y"] < box("c")["y"]

        page.set_viewport_size({"width": 340, "height": 900})
        assert box("b")["y"] < box("h")["y"]
        assert box("p")["y"] == box("q")["y"] < box("r")["y"]
        assert overflowing(page) == []
