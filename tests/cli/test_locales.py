"""Nothing rests on a UTF-8 locale or console, or on the slash of one system."""

import json
import os
import subprocess
import sys
import unicodedata

import pytest

from support import command, page_of, run, write_files
from support.pdfs import Pdf
from support.sites import DRAWING

CALCBOOK = ["-c", "import sys; from calcbook.cli.main import main; sys.exit(main())"]
ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONWARNDEFAULTENCODING": "1"}
GREEK = """
φ = 0.9                          # Résistance ≤ 1 — 梁
t = read("t.csv")
σ = φ * max(t.σ) -> MPa          # Größte Spannung
check σ ≤ 10 MPa                 # Prüfung σ
run job = "python", "m.py" using "m.py"
o = read(job, "stdout").Δ[1]
"""
FILES = {
    "calcs/0301-greek.md": page_of(GREEK).replace("Case", "Träger σ"),
    "calcs/t.csv": "name,σ (N/mm²)\nStütze,5\nRiegel,10\n",
    "calcs/m.py": 'print("n,Δ (µm)\\n1,3\\n2,4")\n',
}


def python(folder, console, *arguments):
    environment = os.environ | ASCII | {"PYTHONIOENCODING": console}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True)
    out, err = done.stdout.decode(console), done.stderr.decode(console)
    assert "Traceback" not in err, err
    assert not [line for line in err.splitlines() if "EncodingWarning" in line and f"calcbook{os.sep}" in line]
    return done.returncode, out, err


@pytest.fixture
def job(tmp_path):
    assert python(tmp_path, "ascii", *CALCBOOK, "new", "Brücke 2")[0] == 0
    write_files(tmp_path / "Brücke 2", FILES)
    config = tmp_path / "Brücke 2" / "mkdocs.yml"
    config.write_bytes(config.read_bytes().replace(b"      paper:", b"      allow_code: true\n      paper:"))
    return config.parent


@pytest.mark.parametrize("console", ["ascii", "cp1252"])
def test_commands_print_on_any_console(job, console):
    code, out, err = python(job, console, *CALCBOOK, "eval", "calcs/0301-greek.md", "--json", "--set", "φ = 0.8")
    assert code == 0, out + err
    values = json.loads(out)["values"]
    assert (values["sigma"]["value"], values["o"]["value"], values["o"]["unit"]) == (8, 3, "um")
    assert values["phi"]["description"] == "Résistance ≤ 1 — 梁"
    code, out, _ = python(job.parent, console, *CALCBOOK, "check", job.name, "--junit", "checks.xml")
    assert (code, "fung \\u03c3" in out) == (0, True)
    assert "Prüfung σ" in (job.parent / "checks.xml").read_text("utf-8")
    write_files(job, {"calcs/0302-bad.md": page_of("σ = 1 kN + 1 m²")})
    code, _, err = python(job, console, *CALCBOOK, "eval", "calcs/0302-bad.md")
    assert (code, "cannot add" in err) == (2, True)


def test_a_site_and_its_pdfs_are_built_and_verified_in_an_ascii_locale(job):
    (job / "calcs" / "0301-greek.md").write_text(FILES["calcs/0301-greek.md"].replace(" — 梁", ""), "utf-8")
    code, _, err = python(job, "cp1252", "-m", "mkdocs", "build", "--strict")
    assert code == 0, err
    assert "Größte Spannung" in (job / "site" / "0301-greek" / "index.html").read_text("utf-8")
    assert all(each in Pdf(job / "site" / "pdf" / "package.pdf").text for each in ("Brücke 2", "Träger σ"))
    assert python(job, "ascii", *CALCBOOK, "verify", "site/pdf/package.pdf", "--allow-code")[0] == 0
    assert python(job.parent, "ascii", *CALCBOOK, "pdf", f"{job.name}/calcs/0301-greek.md")[0] == 0


def test_a_file_name_that_the_locale_cannot_spell_is_explained(tmp_path):
    write_files(tmp_path, {"1-a.md": page_of('t = read("träger.csv")'), "träger.csv": "a,b\n1,2\n"})
    code, _, err = python(tmp_path, "ascii", *CALCBOOK, "eval", "1-a.md")
    assert code == 0 if sys.platform in ("win32", "darwin") else (code, "PYTHONUTF8=1" in err) == (2, True)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems spell file names alike in every locale")
def test_a_calc_that_the_locale_cannot_name_is_explained(job):
    write_files(job, {"calcs/0302-träger.md": page_of("a = 1")})
    for arguments in ([*CALCBOOK, "pdf", "calcs/0302-träger.md"], ["-m", "mkdocs", "build"]):
        code, _, err = python(job, "cp1252", *arguments)
        assert (code != 0, "0302-tr" in err, "PYTHONUTF8=1" in err) == (True, True, True)


def test_an_image_is_found_under_the_name_that_macos_gives_it(tmp_path):
    write_files(tmp_path, {"1-a.md": "# A\n\n![Plan](étage.svg)\n", unicodedata.normalize("NFD", "étage.svg"): DRAWING})
    assert command("pdf", tmp_path / "1-a.md", "-o", tmp_path / "a.pdf")[0] == 0
    assert "Gridline" in Pdf(tmp_path / "a.pdf").text


def test_a_data_file_is_found_under_the_name_that_macos_gives_it():
    files = {unicodedata.normalize("NFD", "étage.csv"): "a,b\n1,2\n3,4\n"}
    assert run('t = read("étage.csv")\ny = sum(t.b)', files=files).value("y") == 6


@pytest.mark.skipif(os.name == "nt", reason="the program is a shell script")
def test_a_program_is_found_by_a_windows_path(tmp_path):
    write_files(tmp_path, {"bin/solve": "#!/bin/sh\necho 7 8\necho 9 10\n"})
    write_files(tmp_path, {"1-a.md": page_of('run job = "bin\\solve"\ny = read(job, "stdout")[1, 2]')})
    (tmp_path / "bin" / "solve").chmod(0o700)
    code, out, _ = command("eval", tmp_path / "1-a.md", "--allow-code")
    assert (code, "y = 8" in out) == (0, True)
