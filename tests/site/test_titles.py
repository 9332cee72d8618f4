"""A title reads the same wherever it is printed, and loses no sign that bears on a number."""

from xml.etree import ElementTree

import pytest

from support import command, run_page, write_files
from support.pdfs import Pdf
from support.sites import Html, build, project
from support.word_reader import Docx

CHECK = "\n\n```calc\nt = 10 mm\ncheck t > 5 mm\n```\n"
TITLES = {
    "Plate 200*100*10": "Plate 200*100*10",
    r"Plate 200\*100\*10": "Plate 200*100*10",
    "Plate 200 * 100 * 10": "Plate 200 * 100 * 10",
    "Area b*h*t and (a+b)*(c+d)*2": "Area b*h*t and (a+b)*(c+d)*2",
    'Angle 6"*4"*0.5"': 'Angle 6"*4"*0.5"',
    "Лист 200мм*100мм*10мм, d'*b*2": "Лист 200мм*100мм*10мм, d'*b*2",
    "Root of x**2+y**2": "Root of x**2+y**2",
    "M* and N*, with V*": "M* and N*, with V*",
    "*Plate 200*100 thick* and **b*h*t**": "Plate 200*100 thick and b*h*t",
    "At 2*d* from *f*c, ***all*** told": "At 2d from fc, all told",
    "这是**重要**内容": "这是重要内容",
    "_New_ beam B_1_2, __two__ off": "New beam B_1_2, two off",
    "File `a*b*_c_` of [the survey](https://survey.example/2*3*4)": "File a*b*_c_ of the survey",
    "Beams &amp; posts <!-- ask --> {#beams}": "Beams & posts",
    r"Rail 90\# \{A}": "Rail 90# {A}",
    "Set{1}": "Set{1}",
    r"$1\frac{1}{2}$ in plate": "1 1/2 in plate",
    "Plate <del>200</del> <ins>250</ins> wide": "Plate 250 wide",
}
FRONT_MATTER = {"1.10": "1.10", "12:30": "12:30", "Plate *new* $x^2$": "Plate new x^2"}


@pytest.mark.parametrize(("typed", "read"), TITLES.items(), ids=range(len(TITLES)))
def test_title_reads_as_its_heading_does(tmp_path, typed, read):
    write_files(tmp_path, {"1.md": f"# {typed}{CHECK}\nSo {typed.partition(' <!--')[0]}.\n"})
    assert command("check", tmp_path, "--junit", tmp_path / "checks.xml")[::2] == (0, "")
    assert ElementTree.parse(tmp_path / "checks.xml").find("testsuite").get("name") == f"1 {read}"
    if "*" in read and "`" not in typed and not typed.startswith("*"):
        assert f"So {read}." in command("text", tmp_path / "1.md")[1]


@pytest.mark.parametrize(
    ("heading", "lost"), [("# Cases {1, 2}", "{1, 2}"), ("## Load of 500#", "#"), ("### Beam <B1>", "<B1>")]
)
def test_what_markdown_drops_from_a_heading_is_warned_of(heading, lost):
    (warning,) = run_page(heading + CHECK).warnings
    assert (warning["line"], warning["message"].startswith(f"`{lost}` is not printed")) == (1, True)


@pytest.mark.parametrize(
    "heading",
    ["## Loads ##", "## Loads {: #a .b data-toc-label='c d' }", "## m<sup>2</sup><br>", "## $M_{u}$ `<b>` {}"],
)
def test_markup_in_a_heading_is_quiet(heading):
    assert run_page(heading + CHECK).warnings == []


def test_title_and_sections_on_the_site_in_the_package_and_in_word(tmp_path):
    sections = "\n\n## Weld 6*50*2\n\n## Load of $10^3$ on $1\\frac{1}{2}$\n\n## Load of 10<sup>4</sup>"
    files = {"1.md": f"# Plate 200*100*10{sections}{CHECK}", "notes.md": "# Bolts of $\\frac{3}{4}$ in\n"}
    files |= {f"0{count}.md": f"---\ntitle: {typed}\n---\n" for count, typed in enumerate(FRONT_MATTER)}
    built = build(project(tmp_path, files))
    for count, read in enumerate(FRONT_MATTER.values()):
        page = Html.parse((built.site / f"0{count}" / "index.html").read_text("utf-8"))
        assert page.one("head title").text == f"0{count} {read} - Depot"
    page = Html.parse((built.site / "1" / "index.html").read_text("utf-8"))
    named = ["1 Weld 6*50*2", "2 Load of 10^3 on 1 1/2", "3 Load of 10^4"]
    assert (page.one("head title").text, page.one("h1").text) == ("1 Plate 200*100*10 - Depot", "Plate 200*100*10")
    assert {"1 Plate 200*100*10", "Bolts of 3/4 in", *named} <= set(page.texts(".md-nav__link"))
    package = Pdf(built.pdf("package"))
    assert [title for _, title in package.bookmarks[-4:]] == ["1 Plate 200*100*10", *named]
    assert not any("20010010" in text for text in package.pages)
    assert command("docx", tmp_path / "calcs" / "1.md", "-o", tmp_path / "1.docx")[0] == 0
    parts = Docx(tmp_path / "1.docx").parts
    assert all(b"200*100*10" in parts[name] for name in ("word/document.xml", "word/header1.xml", "docProps/core.xml"))
