"""A firm's own templates and stylesheet."""

import pytest

from calcbook.config.config_file import find_settings
from calcbook.project.folder import markdown_files
from calcbook.site.build import Site
from support import command, page_of, write_files
from support.pdfs import printed
from support.sites import DRAWING, project

CALC = "---\ndiscipline: Steel & <iron>\n---\n" + page_of("x = 1") + "\nProse.\n"


def firm(folder, files, **options):
    write_files(folder / "firm", {"seal.svg": DRAWING, **files})
    return project(folder, {"1-beam.md": CALC}, templates="firm", **options)


def test_each_part_can_be_replaced_or_extended(tmp_path):
    files = {
        "title-block.html": "Ours: {{ job }}/{{ id }}/{{ title }}/"
        + "{{ meta.discipline | default('-') }}/{{ checked or unchecked }}",
        "footer.html": '{% include "calcbook/footer.html" %}Underfoot',
        "cover.html": '<h1>{{ project }} in {{ calcs | length }}</h1><img src="{{ templates }}/seal.svg">',
        "calc.html": '{% extends "calcbook/calc.html" %}{% block content %}{{ super() }}<p>Finis</p>{% endblock %}',
        "print.css": "@page { margin-top: 70mm; } p { font-size: 20pt; } h1::after { content: url(seal.svg); }",
    }
    pdf = printed(firm(tmp_path, files, title_block={"job": "J7"}))
    assert pdf.pages[0].count("Gridline") == 2
    assert "Depot in 1" in pdf.pages[0]
    assert pdf.pages[3].startswith("Ours: J7/1/Case/Steel & <iron>/Not checked")
    assert pdf.pages[3].endswith("Finis page 4 of 4 Underfoot")
    prose = pdf.word("Prose")
    assert prose.top > 70 / 25.4 * 72
    assert prose.bottom - prose.top > 20


RELEASED_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
{% if stylesheet %}<link id="cb-styles" rel="stylesheet" href="{{ stylesheet }}">{% endif %}
</head>
<body>
<div class="cb-header">{% include "title-block.html" %}</div>
<div class="cb-footer">{% include "footer.html" %}</div>
{% if draft %}<div class="cb-watermark">DRAFT</div>{% endif %}
{% if has_stationery %}<div class="cb-stationery"></div><div></div>{% endif %}
{% block content %}{% endblock %}
<p>Finis <math><msqrt><mn>71</mn></msqrt></math></p>
</body>
</html>
"""


def test_a_copy_of_page_html_may_ask_for_has_stationery_and_hold_maths(tmp_path):
    (sheet,) = printed(firm(tmp_path, {"page.html": RELEASED_PAGE}) / "calcs" / "1-beam.md").pages
    assert sheet.startswith("Project Job no.")
    assert "Not checked 1 of 1" in sheet
    assert sheet.endswith("Prose. Finis √71 page 1 of 1")


REFUSED = {
    "syntax": ({"footer.html": "\n{% if %}"}, {}, "firm/footer.html:2"),
    "unknown variable": ({"title-block.html": "\n\n{{ jobb }}"}, {}, "firm/title-block.html:3 fails: 'jobb'"),
    "unknown template": ({"footer.html": '{% include "absent.html" %}'}, {}, "absent.html"),
    "reaching for Python": ({"footer.html": "{{ job.__class__.__mro__ }}"}, {}, "unsafe"),
    "reaching out of the project": ({"footer.html": '{% include "../../other.txt" %}'}, {}, "outside the project"),
    "missing image": ({"footer.html": '<img src="absent.svg">'}, {}, "absent.svg"),
    "long project name": ({}, {"title_block": {"project": "Depot " * 90}}, "the title block is too tall"),
    "long notice": ({}, {"notice": "No use. " * 150}, "the footer is too tall"),
}


@pytest.mark.parametrize(("files", "options", "words"), REFUSED.values(), ids=REFUSED)
def test_fault_is_named(tmp_path, files, options, words):
    write_files(tmp_path, {"other.txt": "Private"})
    folder = firm(tmp_path / "job", files, **options)
    code, _, complaints = command("pdf", folder / "calcs" / "1-beam.md", "-o", tmp_path)
    assert (code, words in complaints) == (2, True), complaints


@pytest.mark.parametrize(
    ("files", "words"),
    [({"footer.html": "{% if %}"}, "firm/footer.html:1"), ({"print.css": "p { colr: red }"}, "colr")],
    ids=["error", "warning"],
)
def test_fault_of_the_whole_project_is_reported_once(tmp_path, files, words):
    write_files(tmp_path / "firm", files)
    folder = project(tmp_path, dict.fromkeys(["1-a.md", "2-b.md", "3-c.md"], CALC), templates="firm", package=False)
    settings = find_settings(folder)
    site = Site(settings, markdown_files(settings), {})
    site.print_all()
    log = "\n".join(map(str, site.all_diagnostics()))
    assert log.count(words) == 1, log
    assert "the same goes for 2 other PDFs" in log
