"""The inputs that a folded template left at its own values reach the site, the PDF and the text."""

from support import command, page_of
from support.pdfs import Pdf
from support.sites import build, project
from support.templates import DEFAULTS_MARK, LINTEL_FILES, assert_defaults_listed


def test_every_output_lists_them(tmp_path):
    project(tmp_path, {**LINTEL_FILES, "0900-use.md": page_of("from 0800 import Z with b = 150 mm | show=result")})
    site = build(tmp_path)
    page = site.page("0900-use")
    assert_defaults_listed(page.text)
    assert not any(DEFAULTS_MARK in fold.text for fold in page.all(".cb-fold"))
    assert_defaults_listed(" ".join(Pdf(site.pdf("0900-use")).text.split()))
    assert_defaults_listed(command("text", tmp_path / "calcs" / "0900-use.md")[1])
