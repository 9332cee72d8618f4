"""Each renderer shows whatever blocks it is given, however they nest, and knows nothing of the records behind them."""

import io
import re

import pytest

from calcbook.document import records
from calcbook.document.blocks import Fold, Group, Judgement, Message, Paragraph, Step
from calcbook.document.inlines import Badge, Gauge
from calcbook.render.text.writer import text_of
from calcbook.render.word.writer import docx_of
from support import ROOT, page_of
from support.calcs import CalcRun
from support.word_reader import Docx

PACKAGE = ROOT / "plugins" / "calcbook"


def step(description, *body, **more):
    return Step(description=(description,), reference=(), number="", anchor="", key="", body=body, **more)


def note(text):
    return Paragraph((text,), "note")


def test_a_new_arrangement_of_blocks_reaches_every_output(tmp_path, monkeypatch):
    judgement = Judgement((note("Claim"),), Gauge("1.25", 100, Badge("NG", False)), False)
    inner = Group("working", (step("Inner", opens=True), step("Check", note("Remark"), judgement=judgement)))
    outer = Group("working", (step("Outer", opens=True), inner, Fold("More", (note("Folded"),))))
    monkeypatch.setattr(records, "record_blocks", lambda *_: [step("Whole", outer), Message("warning", "Told:", "Why")])
    run = CalcRun(tmp_path, page_of("x = 1 + 1"))
    expected = ["Whole", "Outer", "Inner", "Check", "Claim", "1.25", "NG", "Remark", "Folded", "Told", "Why"]
    word = Docx(io.BytesIO(docx_of(run.project, run.path)[0])).text()
    for output in (run.markup, text_of(run.project, run.path)[0], word):
        assert re.findall(rf"\b(?:{'|'.join(expected)})\b", output) == expected


@pytest.mark.parametrize(("folder", "pattern"), [("document", r"</\w+>"), ("render/prose", r"\bcb-")])
def test_the_document_has_no_html_and_the_reader_of_prose_no_class_of_ours(folder, pattern):
    files = list((PACKAGE / folder).rglob("*.py"))
    assert files
    assert [file.name for file in files if re.search(pattern, file.read_text("utf-8"))] == []
