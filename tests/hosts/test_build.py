"""When `mkdocs build` fails, and what it says."""

import os
import re

import pytest

from support import page_of, write_files
from support.sites import build, project, try_build

SOUND = {"1-loads.md": page_of("w = 2 klf"), "2-beam.md": page_of("from 1 import w\ncheck w <= 1 klf")}
# WeasyPrint opens Pango through cffi.
WITHOUT_PANGO = """
import cffi
dlopen = cffi.FFI.dlopen
cffi.FFI.dlopen = lambda ffi, name, *flags: dlopen(ffi, name.replace("pango", "absent"), *flags)
"""


def contents(folder):
    return {each: each.read_bytes() for each in folder.rglob("*") if each.is_file()}


def test_errors_fail_the_build_together_and_leave_the_last_good_site(tmp_path):
    good = build(project(tmp_path, SOUND))
    assert good.page("2-beam").one(".cb-check .cb-badge").text == "NG"  # A failed check is a result.
    before = contents(good.site)
    assert good.pdf("2-beam") in before

    faulty = {
        "1-loads.md": "---\nrevision: B\n---\n" + page_of("w = 2 klf + 3 psf\nv = 2 * w\nu = 1 KN"),
        "notes.md": "# Notes\n\n[[7]]\n\n![Plan](plan.svg)\n\n$\\frac{1}$\n",
    }
    write_files(tmp_path / "calcs", faulty)
    for flags in ([], ["--strict"]):
        failed = try_build(tmp_path, *flags)
        assert failed.code == 1
        places = re.findall(r"calcs/(\S+:\d+):\d+: error", failed.log)
        assert places == ["1-loads.md:7", "1-loads.md:9", "notes.md:3", "notes.md:5", "notes.md:7"]
        assert "7 | w = 2 klf + 3 psf" in failed.log
        assert "5 errors" in failed.log
        assert contents(good.site) == before


def test_a_warning_fails_only_a_strict_build_and_that_leaves_the_site(tmp_path):
    project(tmp_path, {"1-beam.md": page_of("w = 2 klf\nM = w * 14 ft^2 / 8")}, pdf=False)
    lenient = try_build(tmp_path)
    assert (lenient.code, "1-beam.md:5:" in lenient.log) == (0, True)
    before = contents(lenient.site)
    write_files(tmp_path / "calcs", {"2-new.md": page_of("x = 1")})
    assert try_build(tmp_path, "--strict").code == 1
    assert contents(lenient.site) == before


@pytest.mark.parametrize("other", ["beam", "Beam"])  # On Windows and macOS, the two are one name.
def test_two_calcs_cannot_share_a_pdf(tmp_path, other):
    files = {f"east/{other}.md": "---\nid: E\n---\n", "west/beam.md": "---\nid: W\n---\n"}
    failed = try_build(project(tmp_path, files))
    assert (failed.code, "both would be pdf/beam.pdf" in failed.log) == (1, True)


def test_without_pango_the_build_says_what_to_do_and_pdf_false_does_it(tmp_path):
    write_files(tmp_path, {"start/sitecustomize.py": WITHOUT_PANGO})
    env = {"PYTHONPATH": os.pathsep.join(filter(None, [str(tmp_path / "start"), os.environ.get("PYTHONPATH")]))}
    failed = try_build(project(tmp_path, SOUND), env=env)
    assert failed.code == 1
    for advice in ("apt install libpango", "brew install pango", "Windows", "`pdf: false`"):
        assert failed.log.count(advice) == 1

    built = build(project(tmp_path, SOUND, pdf=False), env=env)
    assert not list(built.site.rglob("*.pdf"))
    assert not built.page("1-loads").all("a[href$='.pdf']") + built.page().all("a[href$='.pdf']")


def test_disabled_plugin_runs_nothing(tmp_path):
    built = build(project(tmp_path, {"1-loads.md": page_of("w = 1 / 0")}, enabled=False))
    assert "w = 1 / 0" in built.page("1-loads").one("code").text


BAD_OPTIONS = {
    "unknown": ({"papr": "a4"}, "did you mean `paper`"),
    "paper": ({"paper": 4}, "`letter` or `a4`"),
    "switch": ({"pdf": "never"}, "`true` or `false`"),
    "calc": ({"calc": {"digit": 3}}, "did you mean `digits`"),
}


@pytest.mark.parametrize(("options", "words"), BAD_OPTIONS.values(), ids=BAD_OPTIONS)
def test_bad_option_is_refused_at_its_line(tmp_path, options, words):
    failed = try_build(project(tmp_path, SOUND, **options))
    assert failed.code == 1
    assert "mkdocs.yml:6:" in failed.log
    assert words in failed.log
