"""LaTeX in prose reads the same in Chromium and in the PDF."""

import unicodedata
from collections import Counter

import pytest

from support import run_page
from support.browser import hosted, overflowing, visit, window
from support.pdfs import Pdf
from support.sites import build, project

# Each formula, with the letters, digits and chief signs that a reader must find in it.
FORMULAS = {
    r"\phi M_n := 0.9 \cdot F_y \times Z \quad \text{Eq. F2-1}": "φMn=0.9Fy×Z Eq.F21",
    r"\max\left(0.6, \min(a, b)\right) \leq \sin\theta + \operatorname{erf}(x)": "max0.6 minab ≤ sinθ+erfx",
    r"\frac{\frac{a}{b}}{\sqrt{c^2 + d_{i_1}^2}} \geq \sqrt[3]{27} \pm \tfrac{1}{2}": "ab c2+di12 ≥ 327±12",
    r"\sum_{i=1}^{n} w_i h_i^k \ne \int_0^L q \, dx": "∑i=1n wihik ≠ ∫0Lqdx",
    r"k = \begin{cases} 1.5 & \text{if } T \le 2 \wedge u \\ 3 & \text{else} \end{cases}": "k=1.5ifT≤2u 3else",
    r"\begin{aligned} a &= 12 & b &= 34 \\ c &= -56 \end{aligned}": "a=12 b=34 c=−56",
    r"\begin{bmatrix} 1 & -2 \\ 3 & 4 \end{bmatrix} \begin{pmatrix} u \\ v \end{pmatrix}": "1−234 uv",
    r"\begin{array}{|l|r|} \hline a & 10 \\ \hline b & 200 \\ \hline \end{array}": "a10 b200",
    r"\begin{align} p &= 7 \\ q &= 8 \end{align}": "p=7 q=8",
    r"\overline{AB} + \bar{x} + \hat{y} + \vec{v} + \ddot{u} + f'_c + 12'6'' + 30^\circ": "AB+x+y+v+u+fc+126+30",
    r"\mathbf{K} \mathcal{L} \mathrm{kip} \text{ a \textbf{bold 25} \textit{slant} \texttt{type} z}": (
        "KLkip a bold25 slant type z"
    ),
    r"5\% \; a\_b \! \mid c \dots \text{\#8 < \$9 \& \{10\}}": "5% ab c 8<9 10",
    r"\left|x\right| + \left[ \frac{a}{b} \right]^2 + \left. \frac{dy}{dz} \right|_0 + \binom{n}{r}": "x+ab2+dydz0+nr",
    r"\boxed{V = 42} \quad \frac{6 \cancel{m}}{\cancel{m}} \quad \underbrace{a + b}_{s}": "V=42 6mm a+bs",
    r"a = 11 \\ 22 = b": "a=11 22=b",
    r"\text{A remark that is a good deal longer than the screen of a phone is wide} = 3": (
        "A remark that is a good deal longer than the screen of a phone is wide=3"
    ),
}
FORMS = {"display": "$${}$$", "inline": "${}$"}


def marks(text):
    bare = (each if each == "≠" else unicodedata.normalize("NFKD", each)[0] for each in text.replace("ˆ", ""))
    return Counter(each for each in bare if each.isalnum() or each in "=+−×±≤≥≠<%∑∫")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    pages = {
        f"1{place}.md": "".join(f"<!-- pagebreak -->\n\n{form.format(latex)}\n\n" for latex in FORMULAS)
        for place, form in enumerate(FORMS.values())
    }
    return build(project(tmp_path_factory.mktemp("latex"), pages))


@pytest.mark.parametrize("name", ["10", "11"], ids=FORMS)
def test_pdf_has_every_mark(built, name):
    pdf = Pdf(built.pdf(name))
    assert len(pdf.pages) == len(FORMULAS) + 1
    for number, (latex, expected) in enumerate(FORMULAS.items(), 1):
        within_margins = [each.text for each in pdf.words if each.page == number and 90 < each.bottom < 740]
        assert marks("".join(within_margins)) == marks(expected), latex


@pytest.mark.parametrize("name", ["10", "11"], ids=FORMS)
def test_phone_shows_every_mark(built, chromium, name):
    with hosted(built.site) as (url, _), window(chromium, url, width=320) as page:
        visit(page, f"{name}/")
        shown = page.locator("article > p").all_inner_texts()
        assert list(map(marks, shown)) == list(map(marks, FORMULAS.values()))
        assert overflowing(page) == []


def test_lines_stay_apart(built):
    pdf = Pdf(built.pdf("10"))
    upper, lower = (next(each for each in pdf.words if each.page == 15 and text in each.text) for text in ("11", "22"))
    assert upper.bottom < lower.bottom - 8


@pytest.mark.parametrize(
    ("latex", "words"),
    [(r"$\xi = 5% + 2$", r"write `\%`"), (r"$$\frac{1 \\ 2}{3}$$", "inside braces"), (r"$a_b_c$", "duplicate")],
)
def test_latex_that_would_lose_something_is_refused(latex, words):
    assert words in run_page(f"Text\n\n{latex}\n").error["text"]
