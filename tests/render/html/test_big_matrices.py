"""A big matrix is abridged, and stays within the window and the paper."""

import pytest

from support import page_of
from support.browser import hosted, overflowing, visit, window
from support.pdfs import Pdf
from support.sites import build, project

TYPED = [[-1234.567 * (row + 1) - column for column in range(15)] for row in range(15)]
CALC = f"""
S = {TYPED} kip/in  # Typed
H = [[-1e-7 / (i + j) for j = 1 .. 30] for i = 1 .. 30] * 1 kN/m  # Computed
B = H[1:3, :] -> kip/ft | also=si
v = H @ H[:, 1]
check abs(H) <= 1 kN/m
table H[1:4, 1:5]
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    page = page_of(CALC) + "\nIt is `= B`.\n"
    return build(project(tmp_path_factory.mktemp("matrices"), {"01-big.md": page}))


def test_on_screen(built, chromium):
    assert "⋱" in built.page("01-big").text or "⋮" in built.page("01-big").text
    with hosted(built.site) as (url, _), window(chromium, url) as page:
        visit(page, "01-big/")
        for width in (1280, 360):
            page.set_viewport_size({"width": width, "height": 700})
            assert overflowing(page) == [], width


def test_on_paper(built):
    pdf = Pdf(built.pdf("01-big"))
    assert "⋮" in pdf.text
    assert [word for word in pdf.words if word.left < 30 or word.right > 612 - 30] == []
