"""The list of changes, in outputs that are made from one page."""

import pytest

import calcbook
from support import command, page_of
from support.repositories import commit, edit
from support.sites import project


@pytest.fixture
def review(tmp_path):
    """A page that lists the changes, in a project whose load has gone from 2 to 3 since its baseline."""
    pages = {"1-loads.md": page_of("D = 2 kN  # Roofing"), "2-review.md": page_of("n = 1") + "\n<!-- changes -->\n"}
    commit(project(tmp_path, pages, baseline="A"), "A")
    edit(tmp_path / "calcs" / "1-loads.md", ("2 kN", "3 kN"))
    return tmp_path / "calcs" / "2-review.md"


def text_of(page):
    code, text, _ = command("text", page)
    assert code == 0
    return " ".join(text.split())


def test_export_lists_what_has_changed(review):
    text = text_of(review)
    assert "Changed since A" in text
    assert "2 kN 3 kN" in text


def test_page_that_has_changed_itself_reads_as_ever_and_tells_of_no_bars(review):
    edit(review, ("n = 1\n```\n", "n = 2\n```\n\nNew *words*.\n\n```text\nquoted\n```\n"))
    page, _, listing = text_of(review).partition("Changed since A")
    edit(review, ("<!-- changes -->", ""))
    assert text_of(review).startswith(page)
    assert "quoted" in page
    assert "New" in listing


def test_export_claims_nothing_of_a_project_with_errors(review):
    edit(review.with_name("1-loads.md"), ("3 kN", "3 kN + 1 m"))
    assert "the project was not compared" in text_of(review)


def test_notebook_claims_nothing(review):
    assert "the project was not compared" in calcbook.load(review).to_html()
