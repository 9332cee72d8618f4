"""A calc in the built-in look takes shortcuts to paper, which must leave no mark on it."""

from xml.etree.ElementTree import Element, SubElement

import pikepdf
import pytest
import tinyhtml5
from fontTools.ttLib import TTFont

from calcbook.fonts import text_font
from calcbook.render.html.medium import PlainHeading
from calcbook.render.pdf.documents import Documents
from calcbook.render.pdf.headings import Headings
from calcbook.render.pdf.styles import has_own_styles
from support.calcs import run_calc
from support.pdfs import printed
from support.sites import project

STEPS = "\n".join(f"x_{count} = {count} * a  # Step {count} of the office's fifty" for count in range(50))
CALC = f"""# Beam for $M_u$

```calc
a = 2 m
b = 2 * a  # Tom & "Jerry" <b> #x \\ at  50% — φ = Ø [ACI 318 §9.5 & <more>]
c = 3 * a
d = 4 * a  # [Alone]
e = 5 * a  # Длина
check b <= c  # Fits [Table 3]
```

!!! note

    ```calc
    f = 6 * a  # In a note [Ref 1]
    ```

Prose.[^1]

```calc
{STEPS}
```

[^1]: Below.

    ```calc
    g = 7 * a  # In a footnote
    ```
"""


@pytest.fixture(scope="module", params=[{}, {"draft": True, "paper": "a4", "notice": "Ours alone"}], ids=str)
def both(request, tmp_path_factory):
    """A folder of templates, even one that changes nothing, leaves all to WeasyPrint."""
    stock, own = tmp_path_factory.mktemp("stock"), tmp_path_factory.mktemp("own")
    (own / "firm").mkdir()
    project(stock, {"1-beam.md": CALC}, **request.param)
    project(own, {"1-beam.md": CALC}, templates="firm", **request.param)
    return printed(stock / "calcs" / "1-beam.md"), printed(own / "calcs" / "1-beam.md")


def test_every_word_stands_where_the_long_way_puts_it(both):
    stock, own = both
    assert len(stock.pages) == len(own.pages) > 2
    assert sorted(each.text for each in stock.words) == sorted(each.text for each in own.words)
    for word in own.words:
        same = [each for each in stock.words if (each.text, each.page) == (word.text, word.page)]
        assert any(abs(each.left - word.left) < 2 and abs(each.bottom - word.bottom) < 1 for each in same), word


def test_each_sheet_has_its_own_number(both):
    pages = both[0].pages
    for place, page in enumerate(pages, 1):
        assert f"Not checked {place} of {len(pages)} " in page


def test_a_heading_is_printed_as_typed(both):
    line = both[0].line_of(both[0].word("Jerry"))
    assert line == 'Tom & "Jerry" <b> #x \\ at 50% — φ = Ø ACI 318 §9.5 & <more> (1)'


@pytest.mark.parametrize("style", ["<style>.cb-equation { font-size: 20pt }</style>", '<body style="font-size: 20pt">'])
def test_a_style_in_the_prose_reaches_the_headings(tmp_path, style):
    page = f"# Beam\n\n{style}\n\n```calc\nx = 1 + 1  # Large\n```\n"
    word = printed(project(tmp_path, {"1-beam.md": page}) / "calcs" / "1-beam.md").word("Large")
    assert word.bottom - word.top > 20


OWN_STYLES = {
    "<STYLE>p { margin: 0 }</STYLE>": True,
    "<svg><style>p { margin: 0 }</style></svg>": True,
    '<link rel="stylesheet" href="own.css">': True,
    '<html class="wide">': True,
    '<p style="--cb-ink: red">Red</p>': True,
    '<p style="color: red">Set <code>--cb-ink</code> in a &lt;style&gt;.</p><!-- <style> -->': False,
}


@pytest.mark.parametrize(("prose", "is_styled"), OWN_STYLES.items())
def test_which_prose_has_styles_of_its_own(prose, is_styled):
    root = tinyhtml5.parse(f'<html lang="en"><body><h1>Beam</h1>{prose}', namespace_html_elements=False)
    assert has_own_styles(root) == is_styled


def test_the_built_in_look_takes_the_shortcuts_and_a_firms_does_not(both):
    for pdf, is_stamped in zip(both, (True, False), strict=True):
        with pikepdf.open(pdf.path) as opened:
            layers = opened.pages[0].Resources.XObject.keys()
            assert ("/Stationery" in layers, "/Headings" in layers) == (is_stamped, is_stamped)


def test_a_calc_that_hides_all_it_has_is_one_empty_sheet(tmp_path):
    page = "<div hidden markdown>\n\n# Beam\n\n```calc\nx = 1 + 1  # Unseen\n```\n\n</div>\n"
    (sheet,) = printed(project(tmp_path, {"1-beam.md": page}) / "calcs" / "1-beam.md").pages
    assert ("1 of 1" in sheet, "Unseen" in sheet) == (True, False)


def test_only_letters_of_the_text_font_are_stamped():
    def is_taken(letter):
        equation = Element("div", {"class": "cb-equation", "id": "eq-1"})
        equation.text = letter
        SubElement(equation, "div", {"class": "cb-over"}).text = "\u2002(1)"
        Headings(equation, {"eq-1": PlainHeading(letter, "", "1")})
        return equation.text is None

    taken = {code for code in range(0x2400) if is_taken(chr(code))}
    assert set(map(ord, "aZ9é–φ")) <= taken <= TTFont(text_font()).getBestCmap().keys()


def test_job_has_the_words_of_each_plain_heading(tmp_path):
    calc = run_calc(tmp_path, "a = 2\nb = 2 * a  # Twice & more [EC 3]\nc = a^2  # The square $a^2$")
    job = Documents(calc.project, {}, {}).calc(calc.path)
    assert job.headings == {"def-b": PlainHeading("Twice & more", "EC 3", "1")}
