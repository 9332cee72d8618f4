"""`calcbook verify`, on sound PDFs and on altered ones."""

import hashlib
import json
import tempfile

import pikepdf
import pytest

from calcbook import limits
from support import command, page_of, write_files
from support.pdfs import printed, text_stream, write_foreign_pdf
from support.sites import project

LOADS, BEAM, DATA = "sources/calcs/1-loads.md", "sources/calcs/steel/2-beam.md", "sources/data/loads.csv"
MANIFEST, RESULTS = "calcbook.json", "results.json"
FILES = {
    "1-loads.md": page_of('t = read("../data/loads.csv")\nw = sum(t.w)'),
    "steel/2-beam.md": page_of("from 1 import w\nR = w * 8 m / 2\ncheck R <= 10 kN  # Bearing"),
    "3-other.md": page_of("x = 1"),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("verify"), FILES, calc={"units": "us"})
    write_files(folder, {"data/loads.csv": "w (kN/m)\n1\n2\n", "data/private.csv": "1\n"})
    return folder


@pytest.fixture(scope="module")
def beam(folder):
    return printed(folder / "calcs" / "steel" / "2-beam.md")


@pytest.fixture
def verify_altered(beam, tmp_path):
    """Verifies a copy whose attachments a function has changed. A forger also brings the digests into line."""

    def verify(change, *, is_forged=True):
        files = beam.attachments
        change(files)
        if is_forged:
            digests = {name: hashlib.sha256(each).hexdigest() for name, each in files.items() if name != MANIFEST}
            files[MANIFEST] = json.dumps(json.loads(files[MANIFEST]) | {"sha256": digests}).encode()
        return command("verify", carrying(files, tmp_path / "altered.pdf"))

    return verify


def carrying(files, path):
    with pikepdf.new() as pdf:
        pdf.add_blank_page()
        for name, content in files.items():
            pdf.attachments[name] = pikepdf.AttachedFileSpec(pdf, content)
        pdf.save(path)
    return path


def replacing(name, old, new):
    def change(files):
        assert old.encode() in files[name]
        files[name] = files[name].replace(old.encode(), new.encode())

    return change


def setting(name, *keys, to):
    def change(files):
        held = whole = json.loads(files[name])
        for key in keys[:-1]:
            held = held[key]
        held[keys[-1]] = to
        files[name] = json.dumps(whole).encode()

    return change


def test_calc_carries_what_it_rests_on_and_no_more(beam, folder):
    assert set(beam.attachments) == {MANIFEST, RESULTS, LOADS, BEAM, DATA}
    assert beam.attachments[DATA] == (folder / "data" / "loads.csv").read_bytes()
    assert not [name for name, content in beam.attachments.items() if folder.name.encode() in content]


def test_sound_pdf_verifies_anywhere_and_says_what_that_proves(beam, tmp_path, monkeypatch):
    write_files(tmp_path, {"sent.pdf": beam.path.read_bytes()})
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    code, out, _ = command("verify", "sent.pdf")
    assert (code, out.splitlines()[0]) == (0, "Verified: 4 values and 1 check of 2 calcs (1, 2).")
    assert "does not show who wrote them, or that nobody has altered the printed pages" in out
    assert [each.name for each in tmp_path.iterdir()] == ["sent.pdf"]


def test_package_verifies(folder):
    code, out, _ = command("verify", printed(folder).path)
    assert (code, "of 3 calcs" in out) == (0, True)


CHECK = (RESULTS, "calcs", "2", "checks", 0)
FORGED = {
    "source": (replacing(BEAM, "8 m", "6 m"), "is NG at 1.2 in the PDF's results, and computes as OK at 0.9"),
    "data": (replacing(DATA, "2", "2.0001"), "1: w is"),
    "value": (setting(RESULTS, "calcs", "2", "values", "R", "value", to=9), "2: R is 9 kip"),
    "unit": (setting(RESULTS, "calcs", "2", "values", "R", "unit", to="kN"), "2: R is"),
    "verdict": (setting(*CHECK, "passed", to=True), "is OK at 1.2 in the PDF's results, and computes as NG"),
    "expectation": (setting(*CHECK, "as_expected", to=True), "as_expected True"),
    "subject": (setting(*CHECK, "description", to="Paint"), "'Bearing' in the source"),
    "check left out": (setting(*CHECK[:-1], to=[]), "have 0 checks, and the source has 1"),
    "check made up": (setting(*CHECK[:-2], "not_applicable", to=[{"line": 1, "description": ""}]), "not applicable"),
    "calc left out": (setting(MANIFEST, "calcs", to=["calcs/1-loads.md"]), "calc 2 is among the results alone"),
    "no results": (lambda files: files.pop(RESULTS), "results.json cannot be read"),
    "words for a number": (setting(*CHECK, "utilisation", to="low"), "results.json cannot be read"),
    "vast number": (setting(*CHECK, "utilisation", to=10**400), "results.json cannot be read"),
    "list for a check": (setting(*CHECK, to=[]), "results.json cannot be read"),
    "terminal codes": (setting(*CHECK, "number", to="\x1b[2J\nVerified"), None),
}


@pytest.mark.parametrize(("change", "words"), FORGED.values(), ids=FORGED)
def test_forgery_is_found_by_computing(verify_altered, change, words):
    def changed(files):
        change(files)
        if words is None:
            setting(*CHECK, "passed", to=True)(files)

    code, out, _ = verify_altered(changed)
    assert (code, (words or "") in out, out.splitlines()[-1][:13]) == (1, True, "NOT VERIFIED:"), out
    assert "\x1b" not in out
    assert "\nVerified" not in out


TAMPERED = {
    "comment": (replacing(LOADS, "# Case", "# Other"), f"{LOADS} has been altered"),
    "results": (replacing(RESULTS, '"result": "', '"result": "1'), f"{RESULTS} has been altered"),
    "missing data": (lambda files: files.pop(DATA), f"{DATA} is missing"),
    "missing calc": (lambda files: files.pop(LOADS), f"{LOADS} is missing"),
    "decoy": (lambda files: files.update({"sources/2-beam.md": b"# Decoy"}), "sources/2-beam.md has been added"),
}


@pytest.mark.parametrize(("change", "words"), TAMPERED.values(), ids=TAMPERED)
def test_tampering_is_found_by_the_digests(verify_altered, change, words):
    code, out, _ = verify_altered(change, is_forged=False)
    assert (code, words in out) == (1, True), out


def test_a_reviewer_may_attach_a_note(verify_altered):
    assert verify_altered(lambda files: files.update({"note.txt": b"Seen"}), is_forged=False)[0] == 0


UNREADABLE = {
    "not JSON": (lambda files: files.update({MANIFEST: b"{"}), "cannot be read"),
    "deep JSON": (lambda files: files.update({MANIFEST: b"[" * 100_000}), "cannot be read"),
    "later format": (setting(MANIFEST, "format", to=2), "upgrade Calcbook"),
    "no calcs": (setting(MANIFEST, "calcs", to=[]), "cannot be read"),
    "number for a name": (setting(MANIFEST, "calcs", to=[1]), "cannot be read"),
    "null in a name": (setting(MANIFEST, "calcs", to=["a\0.md"]), "cannot be read"),
    "bad option": (setting(MANIFEST, "options", to={"calc": {"digits": "many"}}), "cannot be unpacked"),
    "root above": (setting(MANIFEST, "root", to=".."), "outside the scratch folder"),
    "calc above": (setting(MANIFEST, "calcs", to=["../1-loads.md"]), "outside the scratch folder"),
    "no manifest": (lambda files: files.pop(MANIFEST), "carries no sources"),
}


@pytest.mark.parametrize(("change", "words"), UNREADABLE.values(), ids=UNREADABLE)
def test_bad_manifest_is_an_error(verify_altered, change, words):
    code, out, complaints = verify_altered(change, is_forged=False)
    assert (code, out, words in complaints) == (2, "", True), complaints


@pytest.mark.parametrize(
    "name", ["sources/../escaped", "sources/{}/escaped", "sources/..\\escaped", "sources/C:/escaped"]
)
def test_nothing_is_unpacked_outside_the_scratch_folder(verify_altered, tmp_path, monkeypatch, name):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    code, _, complaints = verify_altered(lambda files: files.update({name.format(tmp_path): b"1"}))
    assert (code, "outside the scratch folder" in complaints) == (2, True)
    assert [each.name for each in tmp_path.iterdir()] == ["altered.pdf"]


def test_attached_calc_reads_nothing_outside_the_scratch_folder(verify_altered, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    write_files(tmp_path, {"data/loads.csv": "w (kN/m)\n1\n2\n"})
    code, _, complaints = verify_altered(replacing(LOADS, "../data", "../../data"))
    assert (code, "outside the project" in complaints) == (2, True)


def test_attachments_are_unpacked_only_up_to_a_limit(verify_altered, monkeypatch):
    monkeypatch.setattr(limits, "ATTACHED_BYTES", 1_000_000)
    code, _, complaints = verify_altered(lambda files: files.update({"sources/zeros": bytes(2_000_000)}))
    assert (code, "larger than the limit" in complaints) == (2, True)


def test_other_files_are_refused(tmp_path):
    write_files(tmp_path, {"text.pdf": "text"})
    with pikepdf.open(write_foreign_pdf(tmp_path / "plain.pdf", text_stream("Boring"))) as pdf:
        pdf.save(tmp_path / "locked.pdf", encryption=pikepdf.Encryption(user="secret", owner="secret"))
    reasons = {"text": "not a sound PDF", "plain": "carries no sources", "locked": "password", "absent": "no such file"}
    for name, words in reasons.items():
        code, _, complaints = command("verify", tmp_path / f"{name}.pdf")
        assert (code, words in complaints) == (2, True)


@pytest.mark.parametrize(
    "calc",
    ['from "double.py" import double\nx = double(3)', 'run job = "python", "double.py" using "double.py", "factor.py"'],
    ids=["Python", "program"],
)
def test_attached_code_runs_only_when_the_reader_allows_it(tmp_path, calc):
    witness = tmp_path / "ran"
    code = f"import factor\nopen({str(witness)!r}, 'w').close()\ndef double(x):\n    return factor.TWO * x\n"
    files = {"1-code.md": page_of(calc), "double.py": code, "factor.py": "TWO = 2\n"}
    attached = printed(project(tmp_path / "job", files, allow_code=True) / "calcs" / "1-code.md").attachments
    witness.unlink()
    setting(MANIFEST, "options", to={"allow_code": True})(attached)
    sent = carrying(attached, tmp_path / "job" / "sent.pdf")  # It lies in a project that allows code.
    status, _, complaints = command("verify", sent)
    assert (status, "--allow-code" in complaints, "NOT VERIFIED" in complaints, witness.exists()) == (
        2,
        True,
        True,
        False,
    )
    assert (command("verify", sent, "--allow-code")[0], witness.exists()) == (0, True)
