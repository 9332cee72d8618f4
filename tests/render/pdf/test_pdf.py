"""What a calc's PDF holds."""

import re

import pytest

from support import command, page_of, write_files
from support.browser import hosted
from support.pdfs import Pdf, printed
from support.sites import DRAWING, build, project

POINTS_PER_MM = 72 / 25.4
BEAM = """---
revision: C
---
# Roof beam

## Loads

```calc
from 01 import w
L = 14 ft
M = w * L^2 / 8 -> kip*ft  # Moment
check M <= 40 kip*ft       # Bending
```

See [[#M]], [[01#w]], [loads](01-loads.md#case), [data](data.csv), [root](/elsewhere), [nothing](#nowhere),
<a href="file:///calcs/01-loads.md">a file</a> and [the code](https://code.example/steel).

![Plan](plan.svg)

<!-- pagebreak -->

## Shear at $x_1$

### Web
"""
CONTAINERS = """# Containers

=== "Wind $q_z$"

    ```calc
    a = 1101 kip
    ```

=== "Snow"

    === "Drift"

        Drifted `= 2 * a`.

    === "Sliding"

        Slid.

??? note "Folded"

    Hidden `= 3 * a`.

    ??? tip "Deeper"

        $y = 4404$

!!! warning "Mind `= 5 * a`"

    Admonished.[^1]

<details><summary>Raw</summary>Unfolded.</details>

[^1]: Footnoted `= 6 * a`, $z = 7707$.
"""
FILES = {"01-loads.md": page_of("w = 2 klf"), "02-beam.md": BEAM, "plan.svg": DRAWING, "data.csv": "1\n"}


def print_page(folder, page, **options):
    return printed(project(folder, {"09-case.md": page}, **options) / "calcs" / "09-case.md")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    config = {"site_url": "https://calcs.example/depot"}
    return build(project(tmp_path_factory.mktemp("pdf"), FILES | {"03-containers.md": CONTAINERS}, config))


@pytest.fixture(scope="module")
def beam(built):
    return Pdf(built.pdf("02-beam"))


def test_page_links_to_its_pdf(built):
    assert built.page("02-beam").one(".cb-pdf")["href"] == "../pdf/02-beam.pdf"


def test_numbers_and_drawings_can_be_searched(beam):
    for text in ("14 ft", "49 kip·ft", "NG", "Gridline"):  # 2 × 14² / 8 = 49
        assert text in beam.pages[0]


def test_header_footer_and_page_break(beam):
    assert len(beam.pages) == 2
    for number, page in enumerate(beam.pages, 1):
        assert page.startswith("Project Job no. By Date Depot Calc Revision Checked Sheet")
        assert f"02 Roof beam C Not checked {number} of 2" in page
        assert page.endswith(f"page {number} of 2")
    assert beam.word("Shear").page == 1


def test_bookmarks_and_title(beam):
    assert beam.bookmarks == [(0, "Roof beam"), (1, "1 Loads"), (1, "2 Shear at x1"), (2, "Web")]
    assert beam.info["Title"] == "02 Roof beam"


def test_links_lead_within_the_file_or_to_the_web(beam):
    outward = {link.partition("#")[0] for link in beam.links}
    site = "https://calcs.example/depot/"
    assert outward == {"", f"{site}01-loads/", f"{site}data.csv", "https://code.example/steel"}


def test_without_a_site_url_no_link_leads_to_another_calc(tmp_path):
    pdf = printed(project(tmp_path, FILES) / "calcs" / "02-beam.md")
    assert {link.partition("#")[0] for link in pdf.links} == {"", "https://code.example/steel"}
    assert b"file:" not in pdf.path.read_bytes()


def test_paper(beam, tmp_path):
    assert beam.info["Page size"].endswith("(letter)")
    assert print_page(tmp_path, page_of("x = 1"), paper="A4").info["Page size"].endswith("(A4)")


def test_all_that_the_site_folds_away_is_printed_in_order(built):
    pdf = Pdf(built.pdf("03-containers"))
    words = "Wind 1,101 Snow Drift Drifted 2,202 Sliding Slid Folded Hidden 3,303 Deeper 4404 Mind 5,505 Admonished"
    words += " Raw Unfolded Footnoted 6,606 7707"
    assert re.search(".*".join(words.split()), pdf.text), pdf.text
    assert pdf.text.count("Wind") == 1


def test_equation_stays_with_its_description(tmp_path):
    # Equations of three heights meet the foot of the page at different places.
    forms = ("a + {}", "a / (a / a) + {}", "sqrt(a^2) * a / a + a - a + a - a + a - a + a - a + a - a + {}")
    lines = [f"x_{n} = {forms[n % 3].format(n)}  # Step{n}s" for n in range(1, 61)]
    pdf = print_page(tmp_path, page_of("\n".join(["a = 700", *lines])))
    assert len(pdf.pages) > 3
    assert [n for n in range(1, 61) if pdf.word(f"Step{n}s").page != pdf.word(str(700 + n)).page] == []


def test_long_table_is_whole_and_repeats_its_header(tmp_path):
    calc = "n = 1 .. 200 | show=none  # Bolt\nF = n * 3 kN + 0.5 kN | show=none decimals=1  # Force\ntable n, F"
    pdf = print_page(tmp_path, page_of(calc))
    assert re.findall(r"(\d+) (\d+)\.5\b", pdf.text) == [(str(n), str(3 * n)) for n in range(1, 201)]
    assert len(pdf.pages) > 3
    for number in range(len(pdf.pages)):
        assert {"Bolt", "Force", "n", "F", "(kN)"} <= {each.text for each in pdf.words if each.page == number}


TERMS = [str(number) for number in range(701, 741)]
SUM = " + ".join(TERMS)
LONG = {
    "sum": page_of(f"x = {SUM}"),
    "fraction": page_of(f"x = ({SUM}) / 7"),
    "root": page_of(f"x = sqrt({SUM})"),
    "exponent": page_of(f"x = 1.0001^({SUM})"),
    "arguments": page_of(f"x = max({', '.join(TERMS)})"),
    "list": page_of(f"x = [{', '.join(TERMS)}] kip"),
    "check": page_of(f"check {SUM} > 1"),
    "branch": page_of(f"x = {SUM} if 1 < 2\n    0 otherwise"),
    "nested": "!!! note\n\n    - Item\n\n        - Item\n\n"
    + "".join(f"{' ' * 12}{line}\n" for line in ("```calc", f"x = {SUM}", "```")),
    "display": f"$$x = \\frac{{{SUM}}}{{7}}$$",
    "braces": f"$$x = \\left\\{{{SUM}\\right\\}}^2$$",
    "aligned": f"$$\\begin{{aligned}} x &= {SUM} \\\\ y &= 1 \\end{{aligned}}$$",
    "cases": f"$$x = \\begin{{cases}} {SUM} & a \\\\ 0 & b \\end{{cases}}$$",
    "words": f"$$\\text{{{' and '.join(TERMS)}}}$$",
    "inline": f"So ${SUM}$.",
    "cell": f"| a | b |\n| - | - |\n| ${SUM}$ | text |",
}


@pytest.mark.parametrize("page", LONG.values(), ids=LONG)
def test_long_formula_is_broken_to_fit_at_full_size(tmp_path, page):
    pdf = print_page(tmp_path, page, paper="a4")
    assert set(TERMS) <= set(re.findall(r"\d+", pdf.text))
    assert max(each.right for each in pdf.words) <= (210 - 18) * POINTS_PER_MM + 1
    # A digit of STIX Two is 0.495 em wide; maths is set at 10.3 pt.
    narrowest = min(each.right - each.left for each in pdf.words if any(term in each.text for term in TERMS))
    assert narrowest >= 3 * 0.495 * 10.2


UNPRINTABLE = {
    "formula that cannot be broken": (f"$$\\begin{{matrix}}{' & '.join(TERMS)}\\end{{matrix}}$$", "too wide"),
    "table wider than the paper": (f"|{'|'.join(TERMS)}|\n{'|-' * len(TERMS)}|\n|{'|'.join(TERMS)}|", "too wide"),
    "formula taller than the paper": ("$$\\begin{matrix}" + "1 \\\\" * 90 + "\\end{matrix}$$", "too tall"),
    "broken image": ("![Plan](broken.png)", "broken.png"),
    "image outside the project": ('<img src="../../outside.svg">', "outside the calcs' folder"),
}


@pytest.mark.parametrize(("page", "words"), UNPRINTABLE.values(), ids=UNPRINTABLE)
def test_what_would_be_lost_is_an_error(tmp_path, page, words):
    write_files(tmp_path, {"outside.svg": DRAWING})
    folder = project(tmp_path / "job", {"09-case.md": f"# Case\n\n{page}\n", "broken.png": "text"})
    code, _, complaints = command("pdf", folder / "calcs" / "09-case.md", "-o", tmp_path / "out.pdf")
    assert (code, (tmp_path / "out.pdf").exists()) == (2, False)
    assert words in complaints


def test_printing_fetches_nothing(tmp_path):
    with hosted(tmp_path) as (url, asked):
        write_files(tmp_path, {"plan.svg": DRAWING, "09-case.md": f'<img src="{url}plan.svg">'})
        code, _, complaints = command("pdf", tmp_path / "09-case.md", "-o", tmp_path)
    assert (code, asked) == (2, [])
    assert "must be a file of the project" in complaints


def test_an_f_at_the_end_of_a_name_keeps_clear_of_the_equals_sign(tmp_path):
    pdf = printed(project(tmp_path, {"01.md": page_of("flex = 2\ndif = flex * 3")}) / "calcs" / "01.md")
    name = pdf.word("dif")
    level = sorted((each for each in pdf.words if abs(each.top - name.top) < 3), key=lambda each: each.left)
    assert [each.text for each in level[:3]] == ["dif", "=", "flex"]
    thick_space = 5 / 18 * 9  # TeX's room beside a relation, in points, for type of 9 points or more.
    assert level[1].left - level[0].right >= thick_space
    assert level[2].left - level[1].right >= thick_space
