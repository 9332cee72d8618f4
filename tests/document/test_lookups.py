"""A page's questions about its project, by whose answers its cached HTML stands or falls."""

import pytest

from calcbook.diagnostics import CalcError
from calcbook.document.inlines import Link
from calcbook.document.lookups import Lookups
from support.blocks import context_of
from support.sites import project

LOADS = "# Loads\n\n```calc\nw = 2\nR = w + 1\ncheck R < 4\n```\n"


@pytest.fixture
def page(tmp_path):
    return project(tmp_path, {"01-loads.md": LOADS, "02-beam.md": "# Beam\n"}) / "calcs" / "02-beam.md"


@pytest.mark.parametrize(
    ("ask", "harmless", "telling"),
    [
        (lambda lookups: lookups.title("01"), ("w = 2", "w = 1"), ("Loads", "Actions")),
        (lambda lookups: lookups.link("01", "R", 0), ("w = 2", "w = 1"), ("R =", "Q = w + 2\nR =")),
        (lambda lookups: lookups.link("01", "R", 0), ("Loads", "Actions"), ("R", "Q")),
        (lambda lookups: lookups.listing("checks"), ("w = 2", "w = 2  # Load"), ("w = 2", "w = 1")),
    ],
    ids=["title", "renumbered", "gone", "listing"],
)
def test_answers_hold_until_what_was_asked_about_changes(page, ask, harmless, telling):
    ask(lookups := Lookups(context_of(page)))
    for edit, holds in ((harmless, True), (telling, False)):
        page.with_name("01-loads.md").write_text(LOADS.replace(*edit))
        assert Lookups(context_of(page)).agrees_with(lookups.asked()) == holds


def test_a_link_within_the_page_is_only_its_anchor(page):
    href = Lookups(context_of(page)).href
    links = [Link((), "02", "a"), Link((), page, "a"), Link((), "01", "a"), Link((), "01")]
    assert list(map(href, links)) == ["#a", "#a", "01-loads.md#a", "01-loads.md"]


def test_a_question_without_an_answer_is_remembered(page):
    lookups = Lookups(context_of(page))
    with pytest.raises(CalcError, match="no calc 404"):
        lookups.link("404", "", 0)
    assert lookups.has_failed
