"""A template's run prints each input that it left at the template's own value."""

import pytest

from support import command, page_of
from support.pdfs import Pdf
from support.sites import build, project

LINTEL = """
b = 200 mm                 # Width
h = 750 mm | show=none     # Depth
k = 1.25                   # First factor
Z = k * b * h^2 / 6        # Modulus
k = 1.75                   # Second factor
from 0700 import f with gamma = 1.5 | show=result
check 20 kN*m / Z <= k * f # Bending
"""
FILES = {
    "0700-strength.md": page_of("f_k = 33 MPa  # Strength\ngamma = 1\nf = f_k / gamma"),
    "0800-lintel.md": page_of(LINTEL),
}
MARK = "left at the procedure’s own values"


@pytest.fixture(scope="module", params=["all", "result", "none"])
def job(request, tmp_path_factory):
    use = page_of(f"from 0800 import Z with b = 150 mm | show={request.param}")
    return project(tmp_path_factory.mktemp("job"), {**FILES, "0900-use.md": use})


def assert_listed(text):
    own, nested = (" ".join(part.split()) for part in text.split(MARK)[1:])
    assert all(words in own for words in ("Depth", "750", "First factor", "1.25", "Second factor", "1.75"))
    assert "Width" not in own
    assert "Strength" in nested


def test_the_site_and_the_pdf_list_them(job):
    site = build(job)
    page = site.page("0900-use")
    assert_listed(page.text)
    assert not any(MARK in fold.text for fold in page.all(".cb-fold"))
    assert_listed(" ".join(Pdf(job / "site" / "pdf" / "0900-use.pdf").text.split()))


def test_plain_text_lists_them(job):
    assert_listed(command("text", job / "calcs" / "0900-use.md")[1])


def test_a_folded_run_lists_a_constant_that_is_typed_as_arithmetic(tmp_path):
    slab = page_of("L = 4 m\nq = 1.5 kPa + 1.25 kPa  # Imposed load\nM = q * L^2 / 8")
    project(tmp_path, {"0800-slab.md": slab, "0900-use.md": page_of("from 0800 import M with L = 5 m | show=result")})
    listed = command("text", tmp_path / "calcs" / "0900-use.md")[1].partition(MARK)[2].partition("Working")[0]
    assert "Imposed load" in listed and "2.75" in listed
