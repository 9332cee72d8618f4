"""The extension under Python-Markdown alone."""

import re
import subprocess
import sys
import tomllib
from importlib.metadata import EntryPoint

import markdown
import pytest

from calcbook.hosts.conversion import ConversionError
from support import ROOT, write_files
from support.browser import visit, window
from support.hosts import BRACE, FILES, LOADS
from support.sites import Html, project

SUM = "```calc\nx = 2 m + 50 cm -> m\n```\n\nIt is `= x`."


def convert(text, before=(), after=(), **options):
    configs = {"calcbook": {"styles": False} | options, "toc": {"permalink": True}}
    return markdown.markdown(text, extensions=[*before, "calcbook", *after], extension_configs=configs)


def test_text_that_is_no_file():
    page = Html.parse(convert(f"# Sum\r\n\r\n## Length\r\n\r\n{SUM}"))
    assert page.texts(".cb-value") == ["2.5 m"]
    assert page.texts("h1, h2") == ["Sum", "1 Length"]


def test_text_without_calcs_is_left_as_markdown_makes_it():
    text = "# Notes\n\nSome *prose*, at \\$5."
    assert (
        markdown.markdown(text, extensions=["calcbook"])
        == '<h1 id="notes">Notes</h1>\n<p>Some <em>prose</em>, at $5.</p>'
    )


def test_it_needs_no_mkdocs_and_has_its_entry_point():
    points = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["entry-points"]
    target = points["markdown.extensions"]["calcbook"]
    assert issubclass(EntryPoint("calcbook", target, "markdown.extensions").load(), markdown.Extension)
    script = "import sys; sys.modules['mkdocs'] = sys.modules['zensical'] = None; import markdown; "
    script += f"assert 'cb-value' in markdown.markdown({SUM!r}, extensions=['calcbook'])"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    "others", [["extra"], ["toc", "meta"], ["fenced_code", "codehilite"], ["pymdownx.superfences"]]
)
@pytest.mark.parametrize("place", ["before", "after"])
def test_other_extensions_may_come_before_or_after(others, place):
    text = f"---\ntitle: T\n---\n## Head\n\n{SUM}[^n]\n\n```text\ncode\n```\n\n!!! note\n    Aside\n\n[^n]: Foot"
    page = Html.parse(convert(text, **{place: others}))
    assert page.texts(".cb-value") == ["2.5 m"]
    assert page.texts("pre") == ["code"]
    assert len(page.all(".admonition")) == len(page.all(".footnote")) == 1
    assert len(page.all(".headerlink")) == ("toc" in others)
    assert "title" not in page.text


def test_one_converter_follows_the_files_from_text_to_text(tmp_path):
    write_files(tmp_path, {"0101-loads.md": LOADS})
    configs = {"calcbook": {"folder": tmp_path, "styles": False}}
    converter = markdown.Markdown(extensions=["calcbook"], extension_configs=configs)
    text = "```calc\nfrom 0101 import P_u\n```\n\n`= P_u`"
    assert Html.parse(converter.convert(text)).texts(".cb-value") == ["88 kN"]
    write_files(tmp_path, {"0101-loads.md": LOADS.replace("40 kN", "50 kN")})
    assert Html.parse(converter.reset().convert(text)).texts(".cb-value") == ["100 kN"]


@pytest.mark.parametrize(
    ("folder", "page"),
    [
        (".", "steel/0202-brace.md"),
        (".", "calcs/steel/0202-brace.md"),
        ("calcs/steel", "0202-brace.md"),
        ("", "calcs/steel/0202-brace.md"),
    ],
)
def test_a_page_of_a_project_is_the_text_given_with_the_projects_settings(tmp_path, monkeypatch, folder, page):
    monkeypatch.chdir(project(tmp_path, FILES, title_block={"job": "J-77"}))
    html = Html.parse(convert(BRACE.replace("800 mm^2", "400 mm^2"), folder=folder, page=page))
    assert html.texts(".cb-verdict") == ["0.98 OK"]  # 88 kN of 90 kN
    assert "J-77" in html.one(".cb-masthead").text
    assert html.all("p a.cb-link")[0]["href"].startswith("../0101-loads.html#")
    assert html.one("img")["src"] == "../bay.svg"


def test_changes_since_the_baseline_are_marked(tmp_path):
    project(tmp_path, {"0101-loads.md": LOADS}, baseline="HEAD")
    options = {"folder": tmp_path, "page": "0101-loads.md"}
    with pytest.raises(ConversionError, match=r"mkdocs\.yml:\d+"):
        convert(LOADS, **options)
    for arguments in (["init"], ["add", "."], ["-c", "user.name=t", "-c", "user.email=t@t", "commit", "-m", "A"]):
        subprocess.run(["git", *arguments], cwd=tmp_path, check=True, capture_output=True)
    page = Html.parse(convert(LOADS.replace("40 kN", "50 kN"), **options))
    assert page.texts("[data-changed] .cb-description") == ["Dead load", "Factored axial load"]


def test_the_html_shows_by_itself(tmp_path, chromium):
    write_files(tmp_path, FILES)
    name = "steel/0202-brace.md"
    html = convert(FILES[name], folder=tmp_path, page=name, styles=True)
    write_files(tmp_path, {"steel/brace.html": f'<!doctype html><meta charset="utf-8">{html}'})
    with window(chromium, f"{tmp_path.as_uri()}/") as page:
        visit(page, "steel/brace.html")
        assert page.evaluate("[...document.fonts].map(e => e.status)") == ["loaded"]
        assert page.evaluate("[...document.images].map(e => e.naturalWidth > 0)") == [True, True]
        assert page.locator(".cb-check").evaluate("e => getComputedStyle(e).borderLeftWidth") == "3px"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Words\n\n```calc\nx = 1 m + 1 s\n```", {}, "<text>:4:"),
        ("```calc\nfrom 0101 import P_u\n```", {}, "there is no calc 0101"),
        ('```calc\nt = read("t.csv")\n```', {}, "t.csv"),
        ("See [[0909]].", {"folder": "."}, "there is no calc 0909"),
        ("```calc\nfrom 0303 import a\n```", {"folder": "."}, "0303-bad.md:3:"),
        ('```calc\nfrom "f.py" import f\n```', {"folder": "."}, "allow_code"),
        (SUM, {"folder": "absent"}, "there is no folder"),
        (SUM, {"foldr": "."}, "did you mean `folder`"),
        (SUM, {"paper": "a4"}, "under `plugins`"),
    ],
)
def test_errors_are_raised(tmp_path, monkeypatch, text, options, message):
    bad = "```calc\na = 1\nb = 1 m + 1 s\n```"
    write_files(tmp_path, {"0101-loads.md": LOADS, "0303-bad.md": bad, "t.csv": "P\n1\n", "f.py": "def f(): ..."})
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ConversionError, match=re.escape(message)):
        convert(text, **options)


def test_code_runs_when_it_is_allowed(tmp_path):
    write_files(tmp_path, {"f.py": "def f(x):\n    return 3 * x\n"})
    text = '```calc\nfrom "f.py" import f\ny = f(2 m)\n```\n\n`= y`'
    assert Html.parse(convert(text, folder=tmp_path, allow_code=True)).texts(".cb-value") == ["6 m"]


def test_mkdocs_asks_for_the_plugin(tmp_path):
    project(tmp_path, {"index.md": SUM}, {"plugins": [], "theme": "mkdocs", "markdown_extensions": ["calcbook"]})
    done = subprocess.run([sys.executable, "-m", "mkdocs", "build"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode != 0
    assert "must be listed under `plugins`" in done.stderr
