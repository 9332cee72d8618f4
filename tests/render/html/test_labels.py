"""The labels of plots and of formulas."""

import base64
import re

import pytest

from support import page_of
from support.browser import hosted, visit, window
from support.sites import build, project

STATEMENTS = """
    story = [1, 2, 3]  # Story
    h = 3 m            # Story height
    v = h * [1234, 2345, 3456, 4567, 5678, 6789, 7890] | show=result
    plot story against [0.3, 0.7, 0.9] m
    plot I * x for x = 0 m .. 1 m, I = [33, 43] in^4
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build(project(tmp_path_factory.mktemp("labels"), {"index.md": page_of(STATEMENTS)}))


def texts_of(built, figure):
    """Matplotlib draws letters as outlines, and notes each text in a comment."""
    address = built.page().all("figure img")[figure]["src"]
    return re.findall("<!-- (.*) -->", base64.b64decode(address.partition(",")[2]).decode())


def test_an_axis_of_whole_numbers_has_whole_ticks(built):
    ticks = [text for text in texts_of(built, 0) if re.fullmatch(r"[1-3](\.\d+)?", text)]
    assert ticks == ["1", "2", "3"]


def test_the_power_of_a_unit_is_drawn_in_a_legend(built):
    assert sum("in^{4}" in text for text in texts_of(built, 1)) == 2
    assert "glyph" not in built.log


def test_on_a_phone_a_symbol_stands_by_the_first_line_of_its_formula(built, chromium):
    with hosted(built.site) as (url, _), window(chromium, url, width=375) as page:
        visit(page, "")
        symbol, form = (page.locator(each).first.bounding_box() for each in (".cb-left math", ".cb-form"))
        assert form["height"] > 40
        assert symbol["y"] < form["y"] + 20
