"""Sheets that worker processes lay out are those that one process would."""

from calcbook.diagnostics import CalcError
from calcbook.render.pdf import workers
from support.pdfs import job_for


def test_workers_give_the_same_sheets_and_the_same_errors(tmp_path, monkeypatch):
    pages = {"maths": "<p>Sum <math><mn>12</mn></math></p>", "text": "<h1>Title</h1>", "lost": '<img src="no.png">'}
    jobs = {name: job_for(html, tmp_path) for name, html in pages.items()}
    alone = dict(workers.typeset_all(jobs))
    monkeypatch.setattr(workers, "_WORTH_SHARING", 0)
    monkeypatch.setattr(workers.processes, "cores", lambda: 2)
    monkeypatch.setattr("calcbook.render.pdf.typesetting.typeset", None)  # Only another process can succeed now.
    shared = dict(workers.typeset_all(jobs))
    lost = shared.pop("lost")
    assert isinstance(lost, CalcError)
    assert "no.png" in lost.message
    assert lost.message == alone.pop("lost").message
    assert shared == alone
