"""Where `calcbook pdf` writes, and when it does not."""

from pathlib import Path

import pytest

from support import command, page_of, write_files
from support.pdfs import Pdf

FILES = {
    "calcs/01-loads.md": page_of("w = 2 klf"),
    "calcs/02-beam.md": page_of("from 01 import w\nR = w * 13 ft -> kip"),
    "calcs/loads.csv": "1\n",
    "old/02-beam.pdf": "the last issue",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    write_files(tmp_path, FILES)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("flags", "written"),
    [
        ([], "02-beam.pdf"),
        (["-o", "issue/B.pdf"], "issue/B.pdf"),
        (["-o", "old"], "old/02-beam.pdf"),
        (["-o", "new/"], "new/02-beam.pdf"),
    ],
)
def test_pdf_is_written(flags, written):
    assert command("pdf", "calcs/02-beam.md", *flags) == (0, f"{Path(written)}\n", "")
    assert "26 kip" in Pdf(written).text


def test_error_upstream_leaves_the_old_pdf():
    write_files(".", {"calcs/01-loads.md": page_of("w = 2 klf + 1 ft")})
    code, _, complaints = command("pdf", "calcs/02-beam.md", "-o", "old")
    assert (code, Path("old/02-beam.pdf").read_text()) == (2, "the last issue")
    assert complaints.startswith("calcs/01-loads.md:4:")


@pytest.mark.parametrize("source", ["calcs/02-beam.md", "calcs/01-loads.md", "calcs/loads.csv"])
def test_no_source_is_overwritten(source):
    code, _, complaints = command("pdf", "calcs/02-beam.md", "-o", source)
    assert (code, Path(source).read_text()) == (2, FILES[source])
    assert "ends in .pdf" in complaints


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["absent.md"], "no such file"), (["calcs/02-beam.md", "-o", "calcs/loads.csv/a.pdf"], "cannot write")],
)
def test_path_is_refused(arguments, words):
    code, _, complaints = command("pdf", *arguments)
    assert (code, words in complaints) == (2, True)
