"""Past a limit comes a clear refusal, within a cap on memory and CPU time."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile

import pytest

from calcbook import limits
from support import ROOT, page_of, run, run_page, write_files

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")

# The length of this vector counts as 1,000 operations, and takes next to no time.
LONG = "v = 0 * (1 .. 1e6)\n"
COSTLY = " + ".join(["len(v)"] * 400)
LAUGHS = "a0: &a0 [x, x, x]\n" + "".join(f"a{at + 1}: &a{at + 1} [{f'*a{at}, ' * 9}]\n" for at in range(12))
ENTITIES = '<!ENTITY a0 "ha">' + "".join(f'<!ENTITY a{at + 1} "{f"&a{at};" * 9}">' for at in range(12))


def swollen_workbook():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", b" " * (limits.WORKBOOK_BYTES + 1))
    return packed.getvalue()


def chain(count, calls):
    """Templates, of which each runs the next so many times."""
    runs = {at: f"from {at + 1} import n as m with n = 2\n" * calls for at in range(1, count)}
    return {f"{at}-t.md": page_of("n = 1\n" + runs.get(at, "")) for at in range(1, count + 1)}


STATEMENTS = {
    "range": ("x = sum(1 .. 1e12)", "elements than the limit"),
    "tower of powers": ("x = 9^9^9^9", "too large|overflow"),
    "matrix": ("x = identity(100_000)", "elements than the limit"),
    "matrix by indexing": ("v = 1 + 0 * (1 .. 30_000)\nx = identity(2)[v, v]", "elements than the limit"),
    "matrices in a loop": ("x = sum(i * identity(1000) for i = 1 .. 10_000)", "at once than the limit"),
    "vectors in a schedule": ("r = 1 .. 2000\nschedule r\ny = r .. 9e5\nend", "at once than the limit"),
    "determinants in a loop": ("x = sum(det(0 * i * identity(700)) for i = 1 .. 9000)", "work than the limit"),
    "brackets": (f"x = {'(' * 5000}1{')' * 5000}", "nested past the limit"),
    "endless calls": ("f(n) = f(n + 1)\nx = f(1)", "calls itself past the limit"),
    "doubling calls": (LONG + "f(n) = len(v) if n > 1e9 else f(2 * n) + f(2 * n + 1)\nx = f(1)", "work than the limit"),
    "integrals in integrals": (
        f"x = {'integral(' * 5}a * b * c * d * e" + "".join(f" for {x} = 0 .. 1)" for x in "abcde"),
        "work than the limit",
    ),
    "sums in sums": ("x = sum(sum(sum(i * j * k for i = 1 .. 2000) for j = 1 .. 2000) for k = 1 .. 2000)", "work than"),
    "work of a schedule": (
        LONG + f"r = 1 .. 2000\nschedule r\ny = [r, {COSTLY}][1:2]\nend",
        "template needs more work",
    ),
    "rows of a schedule": ("r = 1 .. 12_000\nschedule r\ny = r\nend", "rows than the limit"),
    "rows of a history": ("r = 1 .. 300_000\nschedule r from y = 0\ny = prev(y)\nend", "rows than the limit"),
    "candidates": ("choose a from 1 .. 1e5, b from 1 .. 1e5\ncheck a < b\nend", "candidates than the limit"),
    "blocks in blocks": ("if 1 < 2\n" * 5000 + "end\n" * 5000, "nested past the limit"),
    "sweep": ("table a * b for a = 1 .. 1000, b = 1 .. 1000", "cells than the limit"),
    "curves": ("plot k * x for x = 0 .. 1, k = 1 .. 1000", "curves than the limit"),
    "points": ("plot 1 .. 200_000 against 1 .. 200_000", "points than the limit"),
    "check": ("check 1 .. 200_000 < 5", "elements than the limit"),
    "unit": ("x = 1 m^99", "limit of 24"),
    "digits": ("x = 1 / 3 | digits=400", "from 1 to 15"),
    "symbolic": ("f(x) = expand((x + 1)^100_000)", "past the limit"),
    "text": (f'x = "{"a" * 1_000_000}"', "text is longer than the limit"),
    "one text many times": (f'x = ["{"a" * 2000}", "b"][1 + 0 * (1 .. 500_000)]', "more text than the limit"),
    "description": ("x = 1  # " + "[a " * 100_000, "description is longer than the limit"),
    "name": ("φ" * 5000 + " = 1", "name is longer than the limit"),
    "terms": ("x = " + "1 + " * 500_000 + "1", "signs than the limit"),
    "lines": ("x = [" + "1,\n" * 16_000 + "1]", "signs than the limit"),
}
PAGES = {
    **{name: (page_of(statements), words) for name, (statements, words) in STATEMENTS.items()},
    "file": ("a\n" * (limits.FILE_BYTES // 2 + 1), "larger than the limit"),
    "paragraph": ("![a](" * 50_000, "paragraph is longer than the limit"),
    "open tags": ("<a b=\n" * 5000, "backticks than the limit"),
    "open links": ("![a](" * 2900 + "a" * 30_000, "unclosed tags and links than the limit"),
    "heading": ("# a" + " " * 40_000 + "b", "heading is longer than the limit"),
    "quotes": ("> " * 500 + "a", "nested past the limit"),
    "admonitions": ("".join("    " * at + "!!! note\n" for at in range(500)), "nested past the limit"),
    "divisions": ("<div markdown>\n" * 600 + "a\n" + "</div>\n" * 600, "nested past the limit"),
    "long LaTeX": ("$" + "a+" * 20_000 + "a$", "LaTeX is longer than the limit"),
    "deep LaTeX": ("$" + "{" * 2400 + "a" + "}" * 2400 + "$", "nested past the limit"),
    "deep LaTeX without braces": ("$" + "\\sqrt " * 700 + "a$", "nested past the limit"),
    "aliases": (f"---\n{LAUGHS}calc: {{digits: *a12}}\n---\n", "aliases written out"),
    "deep front matter": ("---\na: " + "[" * 100 + "]" * 100 + "\n---\n", "nested past the limit"),
    "id": (f"---\nid: {'a' * 5000}\n---\n", "id is longer than the limit"),
}
TEMPLATE = page_of("from 1 import n with n = 2")
PROJECTS = {
    **{name: (page, dict, words) for name, (page, words) in PAGES.items()},
    "aliases in mkdocs.yml": ("", lambda: {"mkdocs.yml": LAUGHS + "nav: *a12"}, "aliases written out"),
    "endless mkdocs.yml": ("", lambda: {"mkdocs.yml": "INHERIT: /dev/zero"}, "not a file"),
    "entities": ("![A](a.svg)", lambda: {"a.svg": f"<!DOCTYPE svg [{ENTITIES}]><svg>&a12;</svg>"}, "cannot be read"),
    "workbook": (page_of('t = read("t.xlsx")'), lambda: {"t.xlsx": swollen_workbook()}, "unpacks to more"),
    "deep templates": (TEMPLATE, lambda: chain(12, 1), "templates than the limit"),
}
WITHIN = {
    "spaces at the end of a line": page_of("x = 1" + " " * 500_000 + "\ny = 2"),
    "fences that are never closed": "~~~a\n\n" * 4000,
    "an embedded image": f"![Site](data:image/png;base64,{'A' * 300_000})",
    "a long table": "| a | b |\n|-|-|\n" + "| $x_1$ | `y` |\n" * 500,
    "a stiffness matrix of many members": page_of("x = sum(2 * identity(300) for i = 1 .. 300)[1, 1]"),
}


@pytest.fixture(scope="module")
def capped():
    """Gives the messages of a calc, or the traceback or status with which it ended."""
    command, env = (
        [sys.executable, ROOT / "tests" / "support" / "capped_process.py"],
        {**os.environ, "OPENBLAS_NUM_THREADS": "1"},
    )
    with subprocess.Popen(command, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as runner:

        def messages(folder, page, files):
            write_files(folder, {"0900-case.md": page, **files})
            print(folder / "0900-case.md", file=runner.stdin, flush=True)
            answer = json.loads(runner.stdout.readline())
            assert isinstance(answer, list), answer
            return answer

        yield messages


@pytest.mark.parametrize(("page", "files", "words"), PROJECTS.values(), ids=PROJECTS)
def test_too_much_is_refused(capped, tmp_path, page, files, words):
    assert re.search(words, capped(tmp_path, page, files())[0])


@pytest.mark.parametrize("page", WITHIN.values(), ids=WITHIN)
def test_what_is_only_large_is_accepted(capped, tmp_path, page):
    assert capped(tmp_path, page, {}) == []


def test_runs_of_templates_are_counted_within_templates(monkeypatch):
    monkeypatch.setattr(limits, "TEMPLATE_RUNS", 20)
    assert "templates than the limit" in run_page(TEMPLATE, files=chain(3, 4)).error["message"]


def test_work_of_templates_is_counted_together(monkeypatch):
    monkeypatch.setattr(limits, "SHARED_STEPS", 100)
    assert "template needs more work" in run_page(TEMPLATE, files=chain(2, 18)).error["message"]


def test_rows_that_run_in_full_have_a_lower_limit(monkeypatch):
    monkeypatch.setattr(limits, "SCHEDULE_STEPS", 150)
    rows = "r = 1 .. 100\nschedule r\ny = 2 * r\n{}\nend"
    assert run(rows.format("z = y + 1")).value("z")[-1] == 201
    assert "statements are past the limit" in run(rows.format("choose c from [1]\ncheck c > 0\nend")).error["message"]


def test_symbolic_work_is_stopped_when_its_time_is_up(monkeypatch):
    monkeypatch.setattr(limits, "SYMBOLIC_SECONDS", 0.2)
    report = run("f(x) = integrate(sin(x)^9 / (1 + x^7 + ln(x)^3) * exp(x^3), x)")
    assert "longer than the limit" in report.error["message"]


def test_the_manual_states_every_limit():
    rows = re.findall(r"^\|.*\| ([\d,]+)( MB| s|) \| `(\w+)` \|$", (ROOT / "docs/limits.md").read_text("utf-8"), re.M)
    stated = {name: int(size.replace(",", "")) * (1_000_000 if unit == " MB" else 1) for size, unit, name in rows}
    assert stated == {name: size for name, size in vars(limits).items() if name.isupper()}
