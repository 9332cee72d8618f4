"""Files as people save, paste and name them give the results of a clean one."""

import json
import os
import subprocess
import sys
import unicodedata
from urllib.parse import unquote, urljoin

import pytest

from support import command, page_of, run, run_page, write_files
from support.pdfs import Pdf
from support.sites import DRAWING, MKDOCS, build, project, try_build

CLEAN = """---
revision: C
---
# Träger

```calc
b = 12'-6"
s = 40 µm
A = b * 2 ft - 5 ft² -> ft^2    # Fläche
t = read("loads.csv")
P = sum(t.P) -> kN
check s < 1 mm
```
"""
LOADS = "Säulen;\r\n\r\ncase;P (kN)\r\nDead;1,25\r\n;\r\nLive;3,5\r\n".encode("cp1252")
SAVED = {
    "clean": CLEAN.encode(),
    "marked": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "wide": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "wide-unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "returns": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" = ", "\t=\t").replace("    #", "\t#").replace("```\n", "```\t\n").encode(),
    "unbroken": CLEAN.replace(" ft", "\xa0ft").replace(" mm", "\u202fmm").replace("calc\n", "calc\xa0\n").encode(),
    "word": CLEAN.replace("12'-6\"", "12’-6”").replace(" - ", " − ").replace('"loads.csv"', "“loads.csv”").encode(),
    "primes": CLEAN.replace("12'-6\"", "12′-6″").replace("*", "×").replace("µ", "μ").replace(" < ", " ≤ ").encode(),
    "unended": CLEAN.rstrip().encode(),
}
AREA, LOAD = 12.5 * 2 - 5, 1.25 + 3.5


def composed(text):
    return unicodedata.normalize("NFC", text)


def decomposed(text):
    return unicodedata.normalize("NFD", text)


def accented(name, on_disk, typed):
    """A calc, with its data and drawing in a folder, and a calc that uses it."""
    calc = f"# {name}\n\n![Plan](<{name} é/plan é.svg>)\n\nAs in ![this]({name}%20é\\plan%20é.svg).\n\n"
    calc += f'<img src="{name} é/plan é.svg">\n\n```calc\nt = read("{name} é/é.csv")\nP = sum(t.P) -> kN\n```\n'
    files = {f"{name}é.md": typed(calc), f"{name} é/plan é.svg": DRAWING, f"{name} é/é.csv": LOADS}
    files[f"{name} é user.md"] = typed(f"See [[{name}é#P]].\n\n```calc\nQ = 1\n```\n")
    return {on_disk(file): content for file, content in files.items()}


NAMED = {"mac": (decomposed, composed), "pc": (composed, decomposed)}
LONG_NAME = "я" * 80


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    files = {f"{name}.md": content for name, content in SAVED.items()} | {"loads.csv": LOADS}
    files[f"{LONG_NAME}.md"] = page_of("x = 1")
    return build(project(tmp_path_factory.mktemp("saved"), files, pdf=False))


@pytest.fixture(scope="module")
def named(tmp_path_factory):
    files = accented("mac", *NAMED["mac"]) | accented("pc", *NAMED["pc"])
    folder = tmp_path_factory.mktemp("named") / decomposed("Café job")
    return build(project(folder, files, {"site_url": "https://calcs.example/"}, package=False))


@pytest.mark.parametrize("name", SAVED)
def test_on_the_command_line(name):
    report = run_page(SAVED[name], files={"loads.csv": LOADS})
    assert (report.value("A"), report.value("P")) == pytest.approx((AREA, LOAD))
    assert [each["passed"] for each in report.checks] == [True]


@pytest.mark.parametrize("name", SAVED)
def test_on_the_site(built, name):
    values = json.loads((built.site / "results.json").read_text("utf-8"))["calcs"][name]["values"]
    assert (values["A"]["value"], values["P"]["value"]) == pytest.approx((AREA, LOAD))
    assert all(each in built.page(name).text for each in ("Träger", "Fläche", "Revision C"))


@pytest.mark.parametrize("name", NAMED)
def test_accents_in_names_reach_the_site_and_the_pdf(named, name):
    stem, user = (NAMED[name][0](each) for each in (f"{name}é", f"{name} é user"))

    def target(page, address):
        return named.site / unquote(urljoin(f"/{page}/", address).partition("#")[0]).lstrip("/")

    images = named.page(stem).all("img")
    assert [target(stem, each["src"]).read_text() for each in images] == [DRAWING] * 3
    assert target(user, named.page(user).one("p a")["href"]) == named.site / stem
    pdf = Pdf(target(stem, named.page(stem).one(".cb-pdf")["href"]))
    assert (pdf.text.count("Gridline"), "4.75" in pdf.text) == (3, True)
    assert list(map(unquote, Pdf(named.pdf(user)).links)) == [f"https://calcs.example/{stem}/#def-P"]
    assert command("verify", named.pdf(stem))[0] == 0


@pytest.mark.parametrize("name", ["01-beam.MD", "01-beam.md.txt"])
def test_a_calc_with_a_mistaken_ending_is_not_passed_over(tmp_path, name):
    code, _, complaints = command("check", project(tmp_path, {name: page_of("check 2 < 1"), "02.md": page_of("x = 1")}))
    assert (code, name in complaints, "rename it" in complaints) == (2, True, True)


@pytest.mark.parametrize(
    ("statements", "hint"),
    [
        ("width = 3 m\nx = widht * 2", "`width`"),
        ("f = 25 mpa", "MPa"),
        ("f = 25 kpis", "kips"),
        ("x = 2 m -> mmm", "mm"),
        ("x = sqtr(4)", "`sqrt`"),
        ("x = Max(4, 2)", "`max`"),
        ("x = 1 / 3 | decimal=2", "`decimals`"),
        ("x = 1 / 3 | show=reslt", "`result`"),
        ('t = read("lods.csv")', "`loads.csv`"),
        ('t = read("loads.csv")\nx = t.cse', "`case`"),
        ("x = 1\nchek x < 2", "`check`"),
    ],
)
def test_a_slip_gets_a_suggestion(statements, hint):
    assert hint in run(statements, files={"loads.csv": LOADS}).error["text"]


def test_an_empty_cell_is_not_zero():
    report = run('t = read("t.csv")\nx = sum(t.P)', files={"t.csv": "case,P (kN)\nDead,2\nSnow,\n"})
    assert "`t.csv` row 3, column `P`: the cell is empty" in report.error["message"]


def test_a_faulty_fence_is_never_published_on_a_console_without_unicode(tmp_path):
    fences = ["```calc\nx = 1\n", "```Calc\nx = 1\n```", "```calcs\nx = 1\n```", "```calc\nφ = Ω\n```"]
    project(tmp_path, {f"{at}.md": f"# Case\n\n{fence}" for at, fence in enumerate(fences)})
    built = try_build(tmp_path, env={"PYTHONUTF8": "0", "PYTHONIOENCODING": "ascii"})
    assert (built.code, built.site.exists()) == (1, False)
    assert all(each in built.log for each in ("0.md:3:1", "never closed", "`Calc` is not run", "2.md:3:1", "3.md:4:5"))


def test_a_system_without_unicode(tmp_path):
    project(tmp_path, {"01.md": page_of("x = 2 m  # Höhe ϕ\ncheck x > 1 m  # Höhe ϕ")}, pdf=False)
    env = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "cp1252"}
    calcbook = [sys.executable, "-c", "from calcbook.hosts.launcher import main; exit(main())"]
    done = subprocess.run([*calcbook, "check"], cwd=tmp_path, env=env, capture_output=True, check=True)
    assert "Höhe \\u03d5" in done.stdout.decode("cp1252")
    subprocess.run([*MKDOCS, "build"], cwd=tmp_path, env=env, capture_output=True, check=True)
    assert "Höhe ϕ" in (tmp_path / "site/01/index.html").read_text("utf-8")


def test_a_configuration_saved_by_notepad(tmp_path):
    config = "site_name: Süd\r\ndocs_dir: calcs\r\nplugins:\r\n- calcbook: {digits: 2}\r\n".encode("utf-16")
    write_files(tmp_path, {"mkdocs.yml": config, "calcs/01.md": page_of("x = 1 / 3")})
    assert command("eval", tmp_path / "calcs/01.md")[1].strip() == "x = 0.33"
