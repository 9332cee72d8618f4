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


def test_export_claims_nothing_of_a_project_with_errors(review):
    edit(review.with_name("1-loads.md"), ("3 kN", "3 kN + 1 m"))
    assert "the project was not compared" in text_of(review)


def test_notebook_claims_nothing(review):
    assert "the project was not compared" in calcbook.load(review).to_html()
