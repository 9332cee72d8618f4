"""Where `calcbook text` and `calcbook docx` write, and when they do not."""

import io
import sys
from pathlib import Path

import pytest

from calcbook.cli.main import main
from calcbook.render.word import pandoc
from support import command, page_of, write_files
from support.word_reader import Docx

FILES = {
    "calcs/01-loads.md": page_of('w = read("loads.txt")[1, 2] * 1 klf'),
    "calcs/02-beam.md": page_of("from 01 import w\nphiR = w * 13 ft -> kip"),
    "calcs/loads.txt": "1 2\n3 4\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    write_files(tmp_path, FILES)
    monkeypatch.chdir(tmp_path)


def test_piped_text_is_utf8_whatever_the_console(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(pipe := io.BytesIO(), "cp1252", newline="\r\n"))
    assert main(["text", "calcs/02-beam.md"]) == 0
    assert "\n       = 2 klf × 13 ft\n".encode() in pipe.getvalue()


@pytest.mark.parametrize(("typed", "written"), [("B.txt", "B.txt"), ("new/", "new/02-beam.txt")])
def test_text_is_written(typed, written):
    assert command("text", "calcs/02-beam.md", "-o", typed) == (0, f"{Path(written)}\n", "")
    assert "= 26 kip\n" in Path(written).read_text("utf-8")


def test_word_file_takes_the_calcs_name():
    assert command("docx", "calcs/02-beam.md") == (0, "02-beam.docx\n", "")
    assert "26 kip" in Docx("02-beam.docx").text()


@pytest.mark.parametrize("name", ["text", "docx"])
def test_error_upstream_writes_nothing(name):
    write_files(".", {"calcs/01-loads.md": page_of("w = 2 klf + 1 ft")})
    code, out, complaints = command(name, "calcs/02-beam.md", "-o", "out/")
    assert (code, out, Path("out").exists()) == (2, "", False)
    assert complaints.startswith("calcs/01-loads.md:4:")


@pytest.mark.parametrize("source", ["calcs/02-beam.md", "calcs/loads.txt"])
def test_no_source_is_overwritten(source):
    assert command("text", "calcs/02-beam.md", "-o", source)[0] == 2
    assert Path(source).read_text() == FILES[source]


def test_word_without_pandoc_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(pandoc, "find_spec", lambda name: None)
    code, _, complaints = command("docx", "calcs/02-beam.md")
    assert (code, "pip install pypandoc-binary" in complaints) == (2, True)


@pytest.mark.parametrize(
    ("image", "words"),
    [
        ("../outside.png", "lies outside"),
        ("https://images.invalid/a.png", "a file of the project"),
        ("loads.txt", "cannot be read"),
    ],
)
def test_image_is_refused(image, words):
    write_files(".", {"calcs/03-a.md": f'# A\n\n<img src="{image}">\n', "outside.png": "x"})
    code, _, complaints = command("docx", "calcs/03-a.md")
    assert (code, words in complaints) == (2, True)


def test_what_only_a_browser_shows_is_told():
    write_files(".", {"calcs/03-a.md": '# A\n\n<video src="test.mp4"></video>\n'})
    code, text, complaints = command("text", "calcs/03-a.md")
    assert (code, "[video, shown on the site only]" in text, "warning" in complaints) == (0, True, True)
