"""The package of a small project that uses every option, as `mkdocs build` writes it."""

import json
import re

import pytest

from support import command, page_of, write_files
from support.pdfs import Pdf, printed, text_stream, write_foreign_pdf
from support.sites import DRAWING, build, project

LOADS = """# Roof loads

Opening.

<!-- pagebreak -->

## Snow

```calc
w = 2 klf  # Snowload
```
"""
BEAM = """---
by: CC
checked:
revision: 1.10
---
# Roof beam

Compare [[01#w]] herewith.

<!-- pagebreak -->

## Bending

```calc
from 01 import w
M = w * (14 ft)^2 / 8 -> kip*ft
check M <= 40 kip*ft  # Flexure [AISC F2-1]
check M <= 98 kip*ft  # Splice
```
"""
FILES = {"01-loads.md": LOADS, "02-beam.md": BEAM, "notes.md": "# Notes\n\nUnbound.\n", "logo.svg": DRAWING}
OPTIONS = {
    "draft": True,
    "notice": "Licence <b>77</b> & no other use",
    "title_block": {
        **{"project": "Wash bay", "job": "0417", "client": "Transit", "firm": "Steelworks", "logo": "calcs/logo.svg"},
        **{"by": "AA", "checked": "BB"},
    },
    "revisions": [
        {"revision": "A", "date": "2026-03-02", "description": "For permit", "by": "AA", "checked": "BB"},
        {"revision": "B", "date": "2026-05-11", "description": "Heavier snow"},
    ],
    "appendices": [{"file": "soil.pdf", "title": "Soil report"}],
}
COVER, CONTENTS, REGISTER, BEAM_1, BEAM_2, LOADS_1, LOADS_2, SOIL = range(8)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    write_foreign_pdf(folder / "soil.pdf", text_stream("Boring"))
    return build(project(folder, FILES, {"nav": [{"Steel": ["02-beam.md"]}, "notes.md", "01-loads.md"]}, **OPTIONS))


@pytest.fixture(scope="module")
def package(built):
    return Pdf(built.pdf("package"))


def test_parts_are_in_navigation_order_and_bookmarked(package):
    assert list(package.bookmark_pages.items()) == [
        ("Cover", COVER),
        ("Contents", CONTENTS),
        ("Check register", REGISTER),
        ("02 Roof beam", BEAM_1),
        ("01 Roof loads", LOADS_1),
        ("Appendix A: Soil report", SOIL),
    ]
    assert [title for depth, title in package.bookmarks if depth] == ["1 Bending", "1 Snow"]
    assert [package.word(each).page for each in ("herewith", "Opening", "Boring")] == [BEAM_1, LOADS_1, SOIL]
    assert "Unbound" not in package.text


def test_every_page_is_numbered(package):
    assert [re.findall(r"page (\d+) of (\d+)", each) for each in package.pages] == [
        [(str(n), "8")] for n in range(1, 9)
    ]


def test_cover(package):
    cover = [package.line_of(each) for each in package.words if each.page == COVER]
    cover = " ".join(dict.fromkeys(cover))
    for text in ("Gridline", "Steelworks", "Wash bay", "Job no. 0417", "Client Transit", "Revision B", "Seal"):
        assert text in cover
    for text in ("A 2026-03-02 For permit AA BB", "B 2026-05-11 Heavier snow", "1 not yet checked", "1 OK, 1 NG"):
        assert text in cover
    assert (package.info["Title"], package.info["Author"]) == ("Wash bay: calculation package", "Steelworks")


def on_page(package, page, text):
    return [each for each in package.words if each.page == page and each.text == text][-1]


@pytest.mark.parametrize(
    ("word", "line", "page"),
    [
        ("register", "Check register 3", REGISTER),
        ("beam", "02 Roof beam 1.10 Not checked 1 NG, 1 OK 4", BEAM_1),
        ("loads", "01 Roof loads B BB 6", LOADS_1),
        ("Soil", "Appendix A: Soil report 8", SOIL),
    ],
)
def test_contents_give_the_page_and_lead_to_it(package, word, line, page):
    found = on_page(package, CONTENTS, word)
    assert (package.line_of(found), package.page_reached_from(found)) == (line, page)


def test_register_gives_each_check_with_its_page(package):
    # M = 2 × 14² / 8 = 49 kip·ft, and 49 / 40 = 1.225.
    assert package.line_of(on_page(package, REGISTER, "Flexure")) == "(1.2) Flexure AISC F2-1 1.23 NG 5"
    assert package.line_of(on_page(package, REGISTER, "Splice")) == "(1.3) Splice 0.50 OK 5"
    assert "The worst is 02 (1.2) Flexure" in package.pages[REGISTER]
    assert package.page_reached_from(on_page(package, REGISTER, "(1.3)")) == BEAM_2


def test_reference_to_another_calc_jumps_there_and_prints_the_page(package):
    word = package.word("herewith")
    assert package.line_of(word).endswith("herewith. p. 7")
    link = next(
        each for each in package.words if each.text == "01" and abs(each.top - word.top) < 2 and each.page == BEAM_1
    )
    assert package.page_reached_from(link) == LOADS_2
    assert all(each.startswith("#") for each in package.links)


def title_block(pdf, page):
    """Each label of the title block, with the words under it."""
    words = [each for each in pdf.words if each.page == page and each.bottom < 90]
    labels = [
        each for each in words if each.text in ("Project", "Job", "By", "Date", "Calc", "Revision", "Checked", "Sheet")
    ]
    found = {label.text: [] for label in labels}
    for word in (each for each in words if each not in labels and each.text != "no."):
        above = [each for each in labels if each.left <= word.left + 1 and each.top < word.top]
        if above:
            found[max(above, key=lambda each: (round(each.top), each.left)).text].append(word.text)
    return {label: " ".join(texts) for label, texts in found.items()}


def test_title_block_takes_front_matter_over_the_project_and_its_last_revision(package):
    common = {"Project": "Wash bay", "Job": "0417", "Date": "2026-05-11"}
    loads = {"Calc": "01 Roof loads", "By": "AA", "Checked": "BB", "Revision": "B", "Sheet": "2 of 2"}
    beam = {"Calc": "02 Roof beam", "By": "CC", "Checked": "Not checked", "Revision": "1.10", "Sheet": "1 of 2"}
    assert (title_block(package, LOADS_2), title_block(package, BEAM_1)) == (common | loads, common | beam)
    assert all("Gridline" in page and "Steelworks" in page for page in package.pages[:SOIL])


def test_calc_alone_has_the_same_title_block_and_its_own_page_count(built, package):
    alone = Pdf(built.pdf("02-beam"))
    assert title_block(alone, 1) == title_block(package, BEAM_2)
    assert "page 2 of 2" in alone.pages[1]


def test_site_gives_the_same_fields(built):
    facts = ["Calc 02", "Job 0417", "Revision 1.10", "Date 2026-05-11", "By CC", "Status Draft", "Not checked"]
    assert built.page("02-beam").texts(".cb-fact")[:7] == facts
    assert "Checked BB" in built.page("01-loads").texts(".cb-fact")


def watermarks(pdf):
    """Slanted letters are read as scraps of words, far taller than any others."""
    tall = [each for each in pdf.words if each.bottom - each.top > 60]
    return ["".join(sorted("".join(each.text for each in tall if each.page == at))) for at in range(len(pdf.pages))]


def test_notice_and_watermark_are_on_every_sheet_of_ours(package):
    assert ["Licence <b>77</b> & no other use" in page for page in package.pages] == [True] * SOIL + [False]
    assert watermarks(package) == ["".join(sorted("DRAFT"))] * SOIL + [""]


def test_command_writes_the_bytes_that_the_build_does(built):
    assert printed(built.site.parent).path.read_bytes() == built.pdf("package").read_bytes()


def test_results_file(built, package):
    results = json.loads((built.site / "results.json").read_text("utf-8"))
    assert (results["format"], results["project"], list(results["calcs"])) == (1, "Depot", ["02", "01"])
    beam = results["calcs"]["02"]
    assert (beam["file"], beam["values"]["M"]["value"], beam["values"]["M"]["unit"]) == (
        "calcs/02-beam.md",
        49,
        "kip*ft",
    )
    assert [(each["passed"], each["utilisation"]) for each in beam["checks"]] == [
        (False, pytest.approx(49 / 40)),
        (True, pytest.approx(49 / 98)),
    ]
    assert json.loads(package.attachments["results.json"]) == results


def test_register_on_the_site_links_to_each_check(built):
    assert [each["href"] for each in built.page().all(".cb-extras a")] == ["check-register/", "pdf/package.pdf"]
    rows = built.page("check-register").all("tr.cb-is-ok, tr.cb-is-ng")
    assert [row.texts("td") for row in rows] == [
        ["(1.2)", "Flexure", "AISC F2-1", "1.23 NG"],
        ["(1.3)", "Splice", "", "0.50 OK"],
    ]
    for row in rows:
        address, anchor = row.one("a")["href"].split("#")
        assert address == "../02-beam/"
        assert row.texts("td")[1] in built.page("02-beam").one(f"[id='{anchor}']").text


def test_long_register_opens_with_the_checks_that_govern(tmp_path):
    checks = [f"check {n} < 100  # Case{n}" for n in (10, 90, 30, 80, 20, 70, 60, 50, 40)]
    checks += ["check 300 < 100 | expect=fail  # Case300", "check 110 < 100  # Case110"]
    pdf = printed(project(tmp_path, {"1-cases.md": page_of("\n".join(checks))}, attachments=False))
    governing, every = (re.findall(r"Case(\d+)", each) for each in pdf.pages[REGISTER].split("Every check"))
    assert governing == ["110", "300", "90", "80", "70", "60", "50"]
    assert len(every) == 11
    assert (watermarks(pdf), pdf.attachments) == ([""] * len(pdf.pages), {})
    assert "attached" not in pdf.pages[COVER]


def test_error_in_any_calc_leaves_no_package(tmp_path):
    project(tmp_path, {"1-sound.md": page_of("x = 1"), "2-faulty.md": page_of("x = 1 m + 1 s")})
    write_files(tmp_path, {"old.pdf": "the last issue"})
    code, _, complaints = command("pdf", tmp_path, "-o", tmp_path / "old.pdf")
    assert (code, "2-faulty.md:4:" in complaints, (tmp_path / "old.pdf").read_text()) == (2, True, "the last issue")
