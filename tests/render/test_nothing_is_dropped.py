"""Each word and number of the printed page is in the text and in the Word file."""

import io
import re
import unicodedata
from collections import Counter
from html import unescape
from typing import get_args

import pytest

from calcbook.config.config_file import find_settings
from calcbook.document.page_context import PageContext
from calcbook.project.project import Project
from calcbook.records import model
from calcbook.render import figures
from calcbook.render.html.markdown import convert
from calcbook.render.html.masthead import with_masthead
from calcbook.render.html.pages import prepared_page
from calcbook.render.text.writer import text_of
from calcbook.render.word import phrases, pictures
from calcbook.render.word.writer import docx_of
from support import ROOT
from support.mathml_reader import unpacked
from support.sample_project import png
from support.word_reader import Docx, M, W, text_in

_TOKEN = re.compile(r"[A-Za-z]{4,}|[0-9]+(?:[.,][0-9]+)*")


def tokens(text):
    return Counter(_TOKEN.findall(unicodedata.normalize("NFKC", re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r" \g<0> ", text))))


def printed(project, page):
    view = PageContext(project, page, lambda path: path.name, is_print=True)
    prepared = prepared_page(view, 1000)
    html = with_masthead(convert(prepared, project.settings.extensions), view, prepared)
    html = re.sub(r'<svg.*?</svg>|<!--.*?-->|<a class="footnote-ref".*?</a>', "", unpacked(html), flags=re.DOTALL)
    return tokens(unescape(re.sub(r"<[^>]*>", " ", html)))


def missing(expected, text):
    """A number must be there whole. A word may be within a longer one, since the page cuts a name at each f."""
    whole = unicodedata.normalize("NFKC", text)
    found = tokens(text)
    return [
        token for token, count in expected.items() if (whole.count(token) if token.isalpha() else found[token]) < count
    ]


@pytest.mark.parametrize("text", ["span 25", "span 25 25", "span 25 0.5", "span 25 5.1", "span 25 5,000"])
def test_number_is_not_found_within_another(text):
    assert missing(tokens("span 25 5"), text) == ["5"]


def test_number_is_needed_as_often_as_it_is_printed():
    assert missing(tokens("5 by 5"), "5 by 5") == []
    assert missing(tokens("5 by 5"), "5 by 55") == ["5"]


def words_of(docx):
    parts = (docx.trees[f"word/{name}.xml"] for name in ("document", "footnotes"))
    return " ".join(text_in(run) for part in parts for run in part.iter() if run.tag in (f"{W}r", f"{M}r"))


@pytest.fixture(scope="module")
def worked():
    return Project(find_settings(ROOT / "calcs"))


@pytest.mark.parametrize("page", sorted((ROOT / "calcs").glob("*.md")), ids=lambda page: page.stem)
def test_worked_calc(worked, page, monkeypatch):
    # Drawing every figure would take as long as all the rest.
    monkeypatch.setattr(figures, "plot_svg", lambda *_: "<svg/>")
    monkeypatch.setattr(phrases, "picture_of", lambda *_: pictures.Picture(png((4, 3)), "png", 40, 30))
    expected, (text, _), (content, _) = printed(worked, page), text_of(worked, page), docx_of(worked, page)
    assert len(expected) > 20
    assert missing(expected, text) == []
    assert missing(expected, words_of(Docx(io.BytesIO(content)))) == []
    assert [line for line in text.splitlines() if len(line) > 80 or line != line.rstrip()] == []


def test_calc_with_one_of_everything(beam, beam_text, beam_docx):
    project = Project(find_settings(beam))
    expected = printed(project, beam)
    assert missing(expected, beam_text) == []
    assert missing(expected, words_of(beam_docx)) == []
    assert "987" not in beam_text + beam_docx.text(), "show=none hides it"

    # A new kind of record belongs in that calc. One with an error is never exported.
    present = {type(each) for each in model.with_parts(project.calc(beam).records)}
    assert set(get_args(model.Record)) - present == {model.Failure}
