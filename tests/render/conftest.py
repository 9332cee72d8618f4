import pytest

from support import command, write_files
from support.sample_project import PROJECT
from support.word_reader import Docx


@pytest.fixture(scope="session")
def beam(tmp_path_factory):
    """The calc that has one of everything."""
    write_files(folder := tmp_path_factory.mktemp("export"), PROJECT)
    return folder / "calcs" / "02-beam.md"


@pytest.fixture(scope="session")
def beam_text(beam):
    code, text, complaints = command("text", beam)
    assert (code, complaints.strip()) == (0, "chatter")
    return text


@pytest.fixture(scope="session")
def beam_docx(beam):
    file = beam.parent.parent / "beam.docx"
    assert command("docx", beam, "-o", file)[:2] == (0, f"{file}\n")
    return Docx(file)
