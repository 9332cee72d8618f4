"""The settings reach the site and its PDFs, and stay within their project."""

import base64
import json
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from calcbook.config.config_file import find_settings
from calcbook.document.page_context import PageContext
from calcbook.project.cache.store import Store
from calcbook.project.project import Project
from calcbook.render.html.pages import prepared_page
from calcbook.units.digits import readable
from support import command, page_of
from support.pdfs import Pdf
from support.regional import GERMAN, GERMAN_BEAM, GERMAN_OPTIONS, SWISS, calc_in
from support.sites import build, project


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return build(project(tmp_path_factory.mktemp("german"), {"0101-beam.md": GERMAN_BEAM}, **GERMAN_OPTIONS))


def test_the_page(site):
    page = site.page("0101-beam")
    assert "The moment is 81,56 kN·m." in page.text  # 1.5 × 7.5 kN × 7.25 m
    assert "1 sack = 0,25 kN" in page.one(".cb-masthead").text
    assert page.texts(".cb-is-ok .cb-badge.cb-ok") == ["erfüllt"]
    assert page.texts(".cb-is-ng .cb-badge.cb-ng") == ["versagt"]
    assert [each["data-pad"] for each in page.all(".cb-data [data-pad]")] == [",25", "5"]
    assert page.all(".cb-notation")


def test_what_lies_across_calcs(site):
    assert "1 erfüllt, 1 versagt as expected" in site.page().text
    assert "0,82 erfüllt" in site.page("check-register").text
    (trace,) = (site.site / "assets/calcbook/trace").iterdir()
    assert {"7,25\xa0m", "1,45 versagt"} <= {each[3] for each in json.loads(trace.read_text()[14:-3])["nodes"].values()}
    results = json.loads((site.site / "results.json").read_text("utf-8"))
    assert results["calcs"]["0101"]["values"]["M"]["result"] == "81.56 kN*m"


def test_the_pdfs(site):
    text = Pdf(site.pdf("package")).text
    assert text.count("1 erfüllt, 1 versagt as expected") == 4  # The cover, the contents, the register and the calc.
    assert "81,56" in text
    assert not re.search(r"\b(OK|NG)\b|7\.25\b|0\.82", text)
    for name in ("package", "0101-beam"):
        assert command("verify", site.pdf(name))[0] == 0


def html_of(folder, store=None, name="0101-beam.md"):
    """As a host gets it, with no settings in force around it."""
    page = folder / "calcs" / name
    view = PageContext(Project(find_settings(page), store=store), page, lambda _: "")
    return "".join(fragment.html for fragment in prepared_page(view).fragments)


def drawn_texts(html):
    """matplotlib draws letters as outlines, and gives each text in a comment."""
    return re.findall("<!-- (.*?) -->", base64.b64decode(re.search('base64,([^"]*)', html)[1]).decode())


def test_a_plot(tmp_path):
    texts = drawn_texts(html_of(project(tmp_path, {"0101-beam.md": GERMAN_BEAM}, **GERMAN_OPTIONS)))
    assert {"0,5", "2,5", "1.000.000", "(1,25\xa0m; 1.250.625\xa0mm)"} <= set(texts)


def test_a_figure_drawn_by_python(tmp_path):
    code = "from matplotlib.figure import Figure\ndef draw():\n    f = Figure()\n    f.add_subplot()\n    return f\n"
    calc_in(tmp_path, 'from "f.py" import draw\nfigure draw()', {"f.py": code}, allow_code=True, **GERMAN)
    assert "0,2" in drawn_texts(html_of(tmp_path, name="0900-case.md"))


def test_the_cache_follows_every_setting(tmp_path):
    changes = [
        {},
        {"thousands_separator": "space"},
        {"decimal_mark": "point"},
        {"product_sign": "cross"},
        {"engineering_notation": True},
        {"verdict_words": {"ok": "gut"}},
        {"own_units": {"sack": "0.2 kN"}},
        {"display_units": ["N*m"]},
    ]
    files = {
        "0100-loads.md": page_of("P = 30 sack"),
        "0101-beam.md": page_of("from 0100 import P\nM = 2.5e4 * P * 1.5 m\ncheck P < 9 kN"),
    }
    options, seen = dict(GERMAN_OPTIONS), set()
    for change in changes:
        options |= change
        folder = project(tmp_path / "job", files, **options)
        fresh = html_of(folder)
        assert fresh not in seen
        seen.add(fresh)
        assert [html_of(folder, Store(tmp_path / "cache")) for _ in range(2)] == [fresh, fresh]
    project(folder, {"0101-beam.md": page_of("from 0100 import P\nQ = P -> kN")}, **options)
    edited = Project(find_settings(folder), store=Store(tmp_path / "cache"))
    assert json.loads(edited.summary(folder / "calcs/0101-beam.md").results)["values"]["Q"]["value"] == 6
    assert [each.name for each in edited.ran] == ["0101-beam.md"]


def test_projects_on_threads_do_not_mix(tmp_path):
    page = {"0101-beam.md": page_of("\n".join(f"x_{at} = 1000.5 * 2 sack -> kN" for at in range(60)))}
    cases = [(GERMAN, "1 kN", "2.001"), (SWISS, "2 kN", "4’002"), ({}, "3 kN", "6,003")] * 2
    folders = [
        project(tmp_path / str(at), page, own_units={"sack": size}, **options)
        for at, (options, size, _) in enumerate(cases)
    ]
    with ThreadPoolExecutor(len(cases)) as pool:
        for html, (*_, result) in zip(pool.map(html_of, folders), cases, strict=True):
            assert set(re.findall(r"<mn>([246]\D00\d)</mn>", html)) == {result}
    assert readable("1234.5") == "1,234.5"


def committed(folder):
    for arguments in ("init -q", "add .", "-c user.name=t -c user.email=t@example.com commit -qm A"):
        subprocess.run(["git", *arguments.split()], cwd=folder, check=True)


def test_a_new_style_is_listed_once_and_changes_are_in_it(tmp_path):
    statements = "L = 2.5 m\nv = [1.5, 2] * L\ntable v\ncheck max(L, 1.5 m) <= 3 m"
    calc_in(tmp_path, statements)
    committed(tmp_path)
    calc_in(tmp_path, statements, **GERMAN)
    listed = command("diff", "HEAD", tmp_path)[1]
    assert "decimal_mark: point -> comma" in listed
    assert "Changed since HEAD, in the settings." in listed
    calc_in(tmp_path, statements.replace("2.5", "3.75"), **GERMAN)
    assert "erfüllt 0,83 -> versagt 1,25 (+50,0%)" in command("diff", "HEAD", tmp_path)[1]


def test_a_redefined_unit_is_a_change(tmp_path):
    calc_in(tmp_path, "P = 2 sack", own_units={"sack": "100 lb"})
    committed(tmp_path)
    calc_in(tmp_path, "P = 2 sack", own_units={"sack": "90 lb"})
    out = command("diff", "HEAD", tmp_path)[1].replace("\xa0", " ")
    assert "1 sack = 100 lb -> 1 sack = 90 lb" in out
    assert "P: 2 sack -> 2 sack, as now defined (-10.0%)" in out


def test_the_masthead_defines_a_unit_that_only_a_templates_working_shows(tmp_path):
    template = page_of("n = 1\nP = n * 2 sack\nF = P + 1 kN -> kN")
    units = {"sack": "0.25 kN", "crate": "2 kN"}
    page = calc_in(tmp_path, "from 0800 import F with n = 2", {"0800-load.md": template}, own_units=units)
    assert "Units 1 sack = 0.25 kN\n" in re.sub(" +", " ", command("text", page)[1])
