"""Change bars and the page of changes, on the site and on paper."""

import pytest

from support import page_of
from support.browser import hosted, overflowing, visit, window
from support.pdfs import Pdf
from support.repositories import commit, edit
from support.sites import DRAWING, build, project, try_build

LOADS = """# Loads

Steady prose.

Former prose.

```calc
D = 2 kN/m  # Roofing
S = 3 kN/m  # Snowfall
w = D + S   # Combined
s = 2 * S   # Drifting
```

!!! note

    - Plain item
    - Former item

| Name | Value |
| --- | --- |
| Quoted | `= D` |
| Typed | 7 |
"""
BEAM = page_of("from 1 import w\nL = 4 m  # Spanning\ncheck w * L <= 25 kN  # Bearing")
BARRED = {
    "1-loads": {"Revised": True, "Roofing": True, "Combined": True, "Reworded": True, "Quoted": True}
    | {"Steady": False, "Snowfall": False, "Drifting": False, "Plain": False, "Typed": False},
    "2-beam": {"Combined": True, "Bearing": True, "Spanning": False},
}
HAS_BAR = """element => {
  const shadowed = each => each && each.tagName != "ARTICLE"
    && (getComputedStyle(each).boxShadow != "none" || shadowed(each.parentElement));
  return shadowed(element) || [...element.closest("tr")?.children ?? []].some(shadowed);
}"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    files = {"1-loads.md": LOADS, "2-beam.md": BEAM, "3-alone.md": page_of("x = 1")}
    folder = commit(project(tmp_path_factory.mktemp("baseline"), files, baseline="A"), "A")
    changes = [("D = 2", "D = 4"), ("Former prose", "Revised prose"), ("Former item", "Reworded item")]
    edit(folder / "calcs" / "1-loads.md", *changes)
    return build(folder)


def test_page_of_changes(built):
    page = built.page("calc-changes")
    assert "Verdicts changed: 1." in page.text
    assert [row.texts("th, td") for row in page.all("tbody tr")] == [
        ["1 Loads"],
        ["Input", "𝐷 Roofing", "2 kN/m", "4 kN/m", "+100.0%"],
        ["Result", "𝑤 Combined", "5 kN/m", "7 kN/m", "+40.0%"],
        ["Prose", "", "", "edited", ""],
        ["", "paragraph", "Former prose.", "Revised prose.", ""],
        ["", "paragraph", "- Former item", "- Reworded item", ""],
        ["2 Case"],
        ["Verdict", "Check 1 Bearing", "OK 0.80", "NG 1.12", "+40.0%"],
        ["Result", "𝑤 Combined", "5 kN/m", "7 kN/m", "+40.0%"],
    ]
    assert "since A" in built.page("1-loads").one(".cb-masthead").text
    assert "since A" not in built.page("3-alone").text


def test_bars_on_the_site(built, chromium):
    with hosted(built.site) as (url, _), window(chromium, url, width=360) as page:
        for name, expected in BARRED.items():
            visit(page, f"{name}/")
            article = page.locator("article")
            assert {word: bool(article.get_by_text(word).evaluate(HAS_BAR)) for word in expected} == expected
        visit(page, "calc-changes/")
        assert overflowing(page) == []
        assert page.locator(".cb-scroll").evaluate("each => each.scrollWidth <= each.clientWidth")


@pytest.mark.parametrize("name", BARRED)
def test_bars_on_paper_run_down_the_margin(built, name):
    pdf = Pdf(built.pdf(name))
    middles = {text: (pdf.word(text).top + pdf.word(text).bottom) / 2 for text in BARRED[name]}
    assert {text: pdf.is_inked(0, 45, y - 1, 58, y + 1) for text, y in middles.items()} == BARRED[name]


def test_package_has_the_page_of_changes(built):
    pdf = Pdf(built.pdf("package"))
    assert pdf.bookmark_pages["Changes since A"] == 3
    assert "Changes since A 4" in pdf.pages[1]
    assert "Verdict Check 1 Bearing OK 0.80 NG 1.12 +40.0% 6" in pdf.pages[3]


def test_moved_tag_is_noticed_and_a_missing_one_fails_the_build(tmp_path):
    commit(project(tmp_path, {"1-loads.md": LOADS}, baseline="HEAD", pdf=False), "A")
    edit(tmp_path / "calcs" / "1-loads.md", ("D = 2", "D = 4"))
    assert build(tmp_path).page("1-loads").all("[data-changed]")
    after = build(commit(tmp_path, "B"))
    assert not after.page("1-loads").all("[data-changed]")
    assert "Nothing has changed" in after.page("calc-changes").text
    failed = try_build(project(tmp_path, {}, baseline="C"))
    assert (failed.code, "mkdocs.yml:6:" in failed.log, "no git revision `C`" in failed.log) == (1, True, True)


def test_redrawn_picture_has_a_bar_and_a_waiver_is_not_printed(tmp_path):
    calc = page_of("L = 4 m") + "\n![Plan](plan.svg)\n\n![Section](section.svg)\n"
    commit(project(tmp_path, {"1-beam.md": calc, "plan.svg": DRAWING, "section.svg": DRAWING}, baseline="A"), "A")
    edit(tmp_path / "calcs" / "section.svg", ("Gridline", "Wall"))
    edit(tmp_path / "calcs" / "1-beam.md", ("4 m", '4 m | waive="Spare"'))
    site = build(tmp_path)
    assert site.page("1-beam").texts("[data-changed]") == ["Figure 2 Section"]
    assert "section.svg" in site.page("calc-changes").text
    assert "Spare" not in site.page("calc-changes").text
    pdf = Pdf(site.pdf("1-beam"))
    middles = [(word.top + word.bottom) / 2 for word in map(pdf.word, ("Plan", "Section"))]
    assert [pdf.is_inked(0, 45, y - 1, 58, y + 1) for y in middles] == [False, True]


def test_headings_subheadings_quoted_fences_and_rows_have_bars(tmp_path):
    text = "# Beam\n\n## Former\n\n## Steady\n\n```text\nFormer\n```\n\n"
    text += "| A | B |\n| - | - |\n|`= 1`| Former |\n| C | D |\n\n"
    files = {"1.md": f"{text}```calc\n# Former\nx = 1\n# Steady\n```\n", "index.md": "# Home\n\nFormer.\n"}
    commit(project(tmp_path, files, baseline="A"), "A")
    site = build(
        project(tmp_path, {name: each.replace("Former", "Revised") for name, each in files.items()}, baseline="A")
    )
    assert site.page("1").texts("[data-changed], :has(> .cb-mark)") == ["1 Revised", *["Revised"] * 3]
    assert site.page().texts(":has(> .cb-mark)") == ["Revised."]
    pdf = Pdf(site.pdf("1"))
    words = [word for word in pdf.words if word.text in ("Revised", "Steady")]
    middles = [(word.top + word.bottom) / 2 for word in sorted(words, key=lambda word: word.top)]
    assert [pdf.is_inked(0, 45, y - 1, 58, y + 1) for y in middles] == [True, False, True, True, True, False]


def test_pages_of_ones_own_can_hold_the_listings(tmp_path):
    files = {
        "1-beam.md": page_of("L = 4 m  # Span\ncheck L < 5 m  # Stock") + "\n<!-- notation -->\n\nLast words.\n",
        "review.md": "# Review\n\n<!-- checks -->\n\n<!-- changes -->\n",
    }
    commit(project(tmp_path, files, baseline="A", notation=True, pdf=False), "A")
    edit(tmp_path / "calcs" / "1-beam.md", ("4 m", "6 m"))
    built = build(tmp_path)
    assert "Stock 1.20 NG" in " ".join(built.page("review").one(".cb-is-ng").texts("td")).replace("  ", " ")
    assert built.page("review").texts(".cb-was") == ["OK 0.80", "4 m"]
    assert [each["href"] for each in built.page().all(".cb-extras a")] == ["review/", "review/"]
    assert built.page("1-beam").one(".cb-notation").texts("td")[1:] == ["Span", "6 m", "Input"]
    assert built.page("1-beam").text.endswith("Last words.")
