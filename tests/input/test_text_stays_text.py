"""No field that holds text can put markup on a page, in a PDF or in an export."""

import json
import re
import subprocess

import pytest

from support import command
from support.browser import hosted, window
from support.pdfs import Pdf
from support.sites import DRAWING, Html, build, project
from support.word_reader import Docx

MARKUP = "</title><zz>' zz='[a](zz:) {: zz} #panic()"
SHORT = "<zz>[a](zz:)"
QUOTED = json.dumps(f'" zz="{MARKUP}')
FILE = "03 <zz> [a](b) #%20"
CALC = f"""---
title: {json.dumps(SHORT)}
description: {QUOTED}
author: {QUOTED}
subtitle: {QUOTED}
status: {QUOTED}
by: {json.dumps(SHORT)}
---
```calc
# subheading {MARKUP} [<zz>]
x = 2 m  # input {MARKUP} [<zz>]
y = x * 2  # formula {MARKUP} $\\text{{<zz> \\#panic()}}$
t = "{SHORT}"
d = read("<zz>.csv")
table d  # table {MARKUP}
v = [1, 2]
l = ["{SHORT}", "b"]
table l, v as "column {MARKUP}"
plot v as "{MARKUP}" against v | xlabel="{MARKUP}"  # plot {MARKUP}
schedule l, v  # schedule {MARKUP}
  check v > 0  # check {MARKUP} [<zz>]
end
```

Live `= t`.

![caption </title><zz>' zz='](<a' zz='.svg>)
"""
FIELDS = ["subheading", "input", "formula", "table", "cell", "plot", "check"]
FILES = {
    "01.md": CALC,
    "a' zz='.svg": DRAWING,
    "<zz>.csv": f"name,header <zz>\ncell {MARKUP},1\n",
    "02.md": f"---\nid: '{SHORT}'\n---\n# `</title><zz>`\n\n```calc\nfrom 01 import y, t\ncheck y > 0\n```\n\n[[01]]",
    f"{FILE}.md": "```calc\nfrom 01 import y\n```\n",
    "<zz>/<zz>.md": "A plain page without a title.",
    "undated.md": "---\ndate: 2025-02-30\ndescription: <zz>\n---\n# Undated",
    "notes.md": f"---\ntitle: {QUOTED}\n---\nA plain page.",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    options = {
        "title_block": dict.fromkeys(("project", "job", "client", "firm", "checked"), "<zz>"),
        "revisions": [{"revision": "<zz>", "description": f"revision {MARKUP}"}],
        **{"notice": f"notice {MARKUP}", "notation": True, "baseline": "HEAD"},
    }
    config = {"plugins": ["search", {"calcbook": options}]}
    folder = project(tmp_path_factory.mktemp("text"), FILES | {"01.md": CALC.replace("2 m", "3 m")}, config)
    for words in ("init", "add .", "-c user.name=test -c user.email=test@example.com commit -m Start"):
        subprocess.run(["git", *words.split()], cwd=folder, check=True, capture_output=True)
    return project(folder, FILES, config)


@pytest.fixture(scope="module")
def built(folder):
    return build(folder)


@pytest.fixture(scope="module")
def printed(built):
    return Pdf(built.pdf("01"))


def assert_only_text(markup):
    assert not Html.parse(markup).all("zz, [zz], [href^='zz']")


def test_no_page_gains_an_element_an_attribute_or_a_link(built):
    pages = sorted(built.site.rglob("*.html"))
    assert {"calc-changes", "check-register", "<zz>", FILE} <= {page.parent.name for page in pages}
    for page in pages:
        assert_only_text(page.read_text("utf-8"))


@pytest.mark.parametrize("field", FIELDS)
def test_the_text_is_printed_as_typed(built, printed, field):
    assert f"{field} {MARKUP}" in built.page("01").text
    assert f"{field} {MARKUP}" in printed.text


def test_a_column_title_is_printed_as_typed(built):
    assert f"column {MARKUP}" in " ".join(built.page("01").texts("th"))


def test_the_search_index_holds_only_text(built):
    entries = json.loads((built.site / "search/search_index.json").read_text("utf-8"))["docs"]
    assert any("#panic()" in each["text"] for each in entries)
    assert_only_text("".join(each["title"] + each["text"] for each in entries))


def test_the_package_gains_no_link(built):
    package = Pdf(built.pdf("package"))
    assert all(link.startswith("#") for link in package.links)
    assert f"notice {MARKUP}" in package.text
    assert f"revision {MARKUP}" in package.text


def test_the_trace_shows_only_text(built, chromium):
    with hosted(built.site) as (url, _), window(chromium, url) as page:
        page.goto("02/")
        page.locator("article button[aria-expanded]").last.click()
        page.get_by_text(f"input {MARKUP}").wait_for()
        page.locator(".cb-traced[aria-label=y]").filter(visible=True).last.hover()
        assert f"formula {MARKUP}" in page.get_by_role("tooltip").inner_text()
        assert page.locator("zz, [zz]").count() == 0


def test_the_text_export_prints_the_text_as_typed(folder):
    code, text, _ = command("text", folder / "calcs" / "01.md")
    assert code == 0
    for field in (*FIELDS, "column", "notice"):
        assert f"{field} {MARKUP}" in " ".join(text.split())
    for field, typed in {"Project": "<zz>", "Client": "<zz>", "Checked": "<zz>", "By": SHORT}.items():
        assert re.search(rf"{field}:? +{re.escape(typed)}", text)


def test_the_word_export_gains_no_element_and_no_link(folder, tmp_path):
    assert command("docx", folder / "calcs" / "01.md", "-o", tmp_path)[0] == 0
    word = Docx(tmp_path / "01.docx")
    for field in (*FIELDS, "column"):
        assert f"{field} {MARKUP}" in word.text()
    margins = "\n".join(word.text(name) for name in re.findall(r"word/((?:head|foot)er\w*)\.xml", " ".join(word.trees)))
    assert {"<zz>", SHORT} <= set(margins.splitlines())
    assert f"notice {MARKUP}" in margins
    for element in (each for tree in word.trees.values() for each in tree.iter()):
        assert not any(name.endswith("zz") for name in (element.tag, *element.attrib))
        assert not element.get("Target", "").startswith("zz")
