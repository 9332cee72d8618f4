"""A product keeps its stars, and emphasis prints as Markdown alone prints it."""

import re

import pytest
from markdown import markdown

from calcbook.render.html.markdown import convert
from calcbook.render.html.placeholders import PreparedPage
from calcbook.syntax.titles import plain_title

EMPHASIS = [
    *("(1)**Dead load**", "2)*Live load*", "2)*Case A*", "10 kN**(governs)**", "10 kN*(factored)*", "Ø**16**"),
    *("Ø**16**mm", "re**design**ed and (1)**this**", "梁1**不满足**要求", "梁1*不满足*要求", "(1)**Dead load**(kN)"),
    *("*b*x*h*", "**200**x**100**", "**4**Ø**16**", "*M** and *N**", "**M*** and **N***", "*M*u/*M*n"),
    *("*f*c and 2*d*", "*A*<sub>s</sub>*f*<sub>y</sub>", "*`a`* and **`b`**", "(1)**Dead load:**5", "*a **b***"),
]
PRODUCTS = [
    *("200*100*10", "b*h*t", "2**3 and 4**5", "x**n and y**n", "2**3**2", "width*height*depth", "200*100*"),
    *("T<sub>1</sub>*T<sub>2</sub>*3", "`a`*`b`*`c`", "b*h for M*", "M*, N* and V*/2", "M*/N*", "2*3 and V_u*"),
    *("5 kN*m and 6 kN*m", "x**2 and N*", "w*L for M<sub>x</sub>*"),
]


@pytest.mark.parametrize("text", EMPHASIS)
def test_emphasis_prints_as_markdown_has_it(text):
    assert convert(PreparedPage(text), {}) == markdown(text)
    assert plain_title(text, {}, is_heading=True) == re.sub("<[^>]*>", "", markdown(text))


@pytest.mark.parametrize("text", PRODUCTS)
def test_product_keeps_its_stars(text):
    assert (
        convert(PreparedPage(text), {}).count("*")
        == plain_title(text, {}, is_heading=True).count("*")
        == text.count("*")
    )


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("5 kN*m (*factored*)", "5 kN*m (<em>factored</em>)"),
        ("*b*h*t*", "<em>b*h*t</em>"),
        ("*Use b*h and b*t*", "<em>Use b*h and b*t</em>"),
        ("(1)**Plate 2*3*4**", "(1)<strong>Plate 2*3*4</strong>"),
    ],
)
def test_product_beside_or_within_emphasis(text, html):
    assert convert(PreparedPage(text), {}) == f"<p>{html}</p>"
