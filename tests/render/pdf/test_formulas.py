"""MathML is found on the element tree, so it prints however an author or a firm's template has spelled it."""

import pytest

from calcbook.diagnostics import CalcError
from calcbook.render.html.packed_maths import PACKED_MATHML, pack_mathml
from calcbook.render.pdf.documents import Documents
from calcbook.render.pdf.typesetting import typeset
from support.calcs import run_calc
from support.pdfs import Pdf, job_for
from support.sites import Html

PARTS = "<mfrac><mn>71</mn><mn>82</mn></mfrac>"
FRACTIONS = {
    "plain": f"<math>{PARTS}</math>",
    "with a namespace": f'<math xmlns="http://www.w3.org/1998/Math/MathML">{PARTS}</math>',
    "in capitals": f"<MATH display=block>{PARTS.upper()}</MATH >",
    "indented, with comments": "<math>\n <mfrac><!-- a -->\n  <mn>7<!-- b -->1</mn>\n  <mn>82</mn>\n </mfrac>\n</math>",
    "after one that is commented out": f"<!-- <math><mi> --><math>{PARTS}</math>",
    "alone on a line": f'<div class="cb-line"><math>{PARTS}</math></div>',
    "packed": pack_mathml(f"<math>{PARTS}</math>"),
}


def print_html(folder, html):
    (folder / "sheets.pdf").write_bytes(typeset(job_for(html, folder)).pdf)
    return Pdf(folder / "sheets.pdf")


@pytest.mark.parametrize("html", FRACTIONS.values(), ids=FRACTIONS)
def test_a_fraction_is_stacked(tmp_path, html):
    above, below = print_html(tmp_path, html).words
    assert (above.text, below.text) == ("71", "82")
    assert above.left == pytest.approx(below.left, abs=0.5)
    assert above.bottom < below.bottom - 5


def test_packing_keeps_quotes_and_signs(tmp_path):
    markup = """<math><mtext>6' &amp;amp; 2" &lt;b&gt;</mtext></math>"""
    assert print_html(tmp_path, pack_mathml(markup)).text == """6' &amp; 2" <b>"""


def test_the_words_around_a_formula_stay(tmp_path):
    html = '<div class="cb-line">Before <math><mn>71</mn></math> after</div>'
    assert print_html(tmp_path, html).text == "Before 71 after"


def test_a_formula_without_an_end_tag_loses_no_words(tmp_path):
    assert print_html(tmp_path, "<p><math><mn>71</mn> kips in all</p><p>Next</p>").text == "71 kips in all Next"


def test_a_calcs_working_passes_the_html_parser_packed(tmp_path):
    calc = run_calc(tmp_path, "x = 71 / 82")
    page = Html.parse(Documents(calc.project, {}, {}).calc(calc.path).html)
    (line,) = page.all(".cb-line > math")
    assert (page.all("mfrac"), PARTS in line[PACKED_MATHML]) == ([], True)


UNPRINTABLE = {
    "a part too few": "<math><mfrac><mn>71</mn></mfrac></math>",
    "a control character": "<math><mtext>71\x01</mtext></math>",
    "a control character, packed": pack_mathml("<math><mtext>71\x01</mtext></math>"),
}


@pytest.mark.parametrize("html", UNPRINTABLE.values(), ids=UNPRINTABLE)
def test_a_formula_that_cannot_be_printed_is_named(tmp_path, html):
    with pytest.raises(CalcError, match=r"the formula `71.?` cannot be printed"):
        typeset(job_for(f"<math><mn>5</mn></math>{html}", tmp_path))
