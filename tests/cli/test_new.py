"""`calcbook new`, and the project that it starts."""

import os
import re

import pytest

from calcbook.config.config_file import find_settings
from support import Report, command, write_files
from support.pdfs import Pdf
from support.sites import build, serve

WITHOUT_PANGO = """
import cffi
dlopen = cffi.FFI.dlopen
cffi.FFI.dlopen = lambda ffi, name, *flags: dlopen(ffi, name.replace("pango", "absent"), *flags)
"""


@pytest.fixture
def job(tmp_path):
    code, out, err = command("new", tmp_path / "job")
    assert (code, err) == (0, "")
    assert "mkdocs serve" in out
    return tmp_path / "job"


def contents(folder):
    return {each: each.is_file() and each.read_bytes() for each in folder.rglob("*")}


def test_the_starter_agrees_with_hand_arithmetic(job):
    beam = Report(job / "calcs" / "0201-floor-beam.md")
    moment = (1.2 * (42 + 5 + 3 + 8) + 1.6 * 65) * 8 * 26**2 / 8 / 1000
    deflection = 5 * (65 * 8 / 12) * 312**4 / (384 * 29e6 * 301)
    used = [moment / (0.9 * 50 * 44.2 / 12), deflection / (312 / 360)]
    assert [each["utilisation"] for each in beam.checks] == pytest.approx(used)
    assert not beam.warnings


def test_the_starter_builds_without_a_warning(job):
    built = build(job)
    assert [len(built.page("0101-floor-loads").all(".cb-data")), len(built.page("0201-floor-beam").all("img"))] == [
        1,
        2,
    ]
    assert all(text in Pdf(built.pdf("package")).text for text in ("Job", "Not checked", "117.4"))


def test_the_home_page_tells_the_truth(job):
    beam, home = job / "calcs" / "0201-floor-beam.md", (job / "calcs" / "index.md").read_text("utf-8")
    assert all(f"`{each}`" in home for each in ("30 ft", '"W16x31"', "8 psf"))
    assert [each["passed"] for each in Report(beam, "--set", "L = 30 ft").checks] == [True, False]
    assert all(each["passed"] for each in Report(beam, "--set", "L = 30 ft", "--set", 'shape = "W16x31"').checks)
    write_files(job / "calcs", {"0301-column.md": re.search("````markdown\n(.*?)````", home, re.DOTALL)[1]})
    assert Report(job / "calcs" / "0301-column.md").value("P_u") == pytest.approx(0.1736 * 8 * 26)
    beam.write_text(beam.read_text("utf-8").replace("s = 8 ft", "s = 8 psf"), "utf-8")
    assert Report(beam).errors


def test_the_starter_previews_without_pango(job, tmp_path, monkeypatch):
    write_files(tmp_path, {"start/sitecustomize.py": WITHOUT_PANGO})
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "start"), prepend=os.pathsep)
    with serve(job) as preview:
        assert len(preview.page("0201-floor-beam", "117.4").all("img")) == 2
        assert "WARNING" not in preview.log
        status, advice = preview.get("pdf/package.pdf")
        assert (status, b"brew install pango" in advice) == (409, True)


@pytest.mark.parametrize("name", ["0405", "No", "Café #2 [east]", "A&B's {depot}"])
def test_the_project_is_named_after_its_folder(tmp_path, name):
    assert command("new", tmp_path / "jobs" / name)[0] == 0
    settings = find_settings(tmp_path / "jobs" / name)
    assert (settings.name, settings.title_block.project) == (name, name)
    assert (settings.title_block.by, settings.title_block.checked, settings.title_block.firm) == ("", "", "")


@pytest.mark.parametrize("taken", ["job", "job/mkdocs.yml", "job/mkdocs.yaml", "job/calcs/1-mine.md"])
def test_nothing_is_written_over_or_beside_a_project(tmp_path, taken):
    write_files(tmp_path, {taken: "mine"})
    before = contents(tmp_path)
    code, out, err = command("new", tmp_path / "job")
    assert (code, out, "error" in err) == (2, "", True)
    assert contents(tmp_path) == before


def test_other_files_are_left_alone(tmp_path, monkeypatch):
    write_files(tmp_path, {".gitignore": "*.dwg\n", "brief.txt": "mine"})
    before = contents(tmp_path)
    monkeypatch.chdir(tmp_path)
    code, out, _ = command("new", ".")
    assert (code, "cd " in out) == (0, False)
    assert before.items() < contents(tmp_path).items()


def test_a_folder_that_cannot_be_made(tmp_path):
    write_files(tmp_path, {"file": ""})
    code, _, err = command("new", tmp_path / "file" / "job")
    assert (code, "cannot write" in err) == (2, True)
