"""`calcbook diff`."""

import re
import shutil
from base64 import b64encode

import pytest

from support import command, page_of, write_files
from support.repositories import base_shear, commit, edit, git, seismic_series
from support.sites import DRAWING, project


def diff(folder, *flags):
    code, out, complaints = command("diff", "A", folder, *flags)
    assert (code, complaints) == (0, "")
    return [" ".join(line.split()) for line in out.splitlines() if line]


def everything_in(folder):
    return {each: (each.read_bytes(), each.stat().st_mtime_ns) for each in folder.rglob("*") if each.is_file()}


def test_load_raised_in_0401_shows_in_0403_and_nothing_is_touched(tmp_path):
    commit(seismic_series(tmp_path), "A")
    edit(tmp_path / "calcs" / "0401-building-data.md", ("dl_01 = 6.0 psf", "dl_01 = 16.0 psf"))
    write_files(tmp_path, {"staged.txt": "1", "untracked.txt": "2"})
    git(tmp_path, "add", "staged.txt")
    before = everything_in(tmp_path)
    lines = diff(tmp_path)
    assert everything_in(tmp_path) == before
    assert lines[:2] == ["0401 Building data", "input dl_01: 6.0 psf -> 16.0 psf (+166.7%)"]
    old, new = base_shear(6), base_shear(16)
    downstream = lines[lines.index("0403 Base shear and its distribution") :]
    assert f"result V_1: {old:,.0f} kip -> {new:,.0f} kip (+{new / old - 1:.1%})" in downstream
    assert "0402 Seismic coefficients" not in lines
    assert sum(line.startswith("input") for line in lines) == 1


BEAM = """
L = 4 m  # Span
w = 10 kN/m
M = w * L^2 / 8 -> kN*m
check M <= 25 kN*m  # Bending
"""
CASES = {
    "verdict": ("4 m", "5 m", ["verdict Check 2 Bending: OK 0.80 -> NG 1.25 (+56.3%)", "Verdicts changed: 1."]),
    "formula": ("/ 8", "/ 10", ["formula M: w * L^2 / 8 -> w * L^2 / 10", "result M: 20 kN·m -> 16 kN·m (-20.0%)"]),
    "limit": ("25 kN", "40 kN", ["check Check 2 Bending: OK 0.80 -> OK 0.50 (-37.5%)", "No verdict changed."]),
    "another unit": ("4 m", "4000 mm", ["input L: 4 m -> 4,000 mm", "Changed since A, in 1 calc: 1 input."]),
    "beyond the digits shown": ("10 kN", "10.00001 kN", ["result M: 20 kN·m -> 20.00 kN·m (+0.00010%)"]),
    "to zero": ("10 kN", "0 kN", ["result M: 20 kN·m -> 0 kN·m (-100.0%)"]),
    "wording": ("# Span", "# Length", ["wording L: Span -> Length"]),
    "hidden": ("# Span", "| show=none  # Span", ["wording L: printed -> not printed"]),
    "subheading": ("M =", "# Moment\nM =", ["prose edited"]),
    "check removed": ("check M <= 25 kN*m", "", ["removed Check 2 Bending: OK 0.80", "Checks removed: 1."]),
    "NG added": (
        "check",
        "check L < 2 m  # Stock\ncheck",
        ["added Check 2 Stock: NG 2.00", "New checks that are NG: 1."],
    ),
    "renumbered": ("M =", "x = 2 * L\nM =", ["added x: 8 m", "Changed since A, in 1 calc: 1 line added."]),
    "prose": ("It is `= M`.", "So `= M`.", ["prose edited"]),
    "wrapped anew": ("It is `= M`.", "It is\n`= M`.", ["Nothing has changed since A."]),
}


@pytest.fixture(scope="module")
def issued_beam(tmp_path_factory):
    return commit(project(tmp_path_factory.mktemp("beam"), {"1-beam.md": page_of(BEAM) + "\nIt is `= M`.\n"}), "A")


@pytest.mark.parametrize(("old", "new", "expected"), CASES.values(), ids=CASES)
def test_change_is_reported(tmp_path, issued_beam, old, new, expected):
    shutil.copytree(issued_beam, tmp_path, dirs_exist_ok=True)
    edit(tmp_path / "calcs" / "1-beam.md", (old, new))
    lines = diff(tmp_path)
    assert [each for each in expected if each not in lines] == [], lines
    assert sum(line.startswith("result") for line in lines) <= 1  # The value in the prose is the same result.


def test_data_file_gives_its_cells_and_a_new_governing_row_is_no_input(tmp_path):
    calc = 'beams = read("../beams.csv")\nschedule beams\ncheck L <= 10 m  # Length\nend'
    write_files(project(tmp_path, {"1-beams.md": page_of(calc)}), {"beams.csv": "beam,L (m)\nB1,4\nB2,8\nB3,2\n"})
    write_files(commit(tmp_path, "A"), {"beams.csv": "beam,L (m)\nB0,1\nB1,9\nB2,8\nB3,2\n"})
    lines = diff(tmp_path)
    cells = ["beam of B0: none -> B0", "L of B0: none -> 1 m", "L of B1: 4 m -> 9 m (+125.0%)"]
    assert lines[1:6] == ["input beams: 3 values changed", *cells, "file beams.csv"]
    assert sum(line.startswith("input") for line in lines) == 1


def test_one_element_of_a_long_vector_is_found(tmp_path):
    commit(project(tmp_path, {"1-long.md": page_of("k = 1\nv = [(k if i == 250 else 1) * i for i = 1 .. 300]")}), "A")
    edit(tmp_path / "calcs" / "1-long.md", ("k = 1", "k = 2"))
    assert diff(tmp_path)[2:4] == ["result v: 1 value changed", "[250]: 250 -> 500 (+100.0%)"]


def test_calcs_that_come_go_and_move_in_a_project_within_a_larger_repository(tmp_path):
    files = {"1-gone.md": page_of("check 1 < 2"), "2-kept.md": page_of("x = 1"), "3-mended.md": page_of("x = 1 / 0")}
    folder = project(tmp_path / "jobs" / "depot", files)
    commit(tmp_path, "A")
    (folder / "calcs" / "1-gone.md").unlink()
    (folder / "calcs" / "2-kept.md").rename(folder / "calcs" / "2-renamed.md")
    write_files(folder / "calcs", {"3-mended.md": page_of("x = 1"), "4-new.md": page_of("check 3 < 2  # Uplift")})
    lines = diff(folder)
    assert [each for each in lines if each[0].isdigit()] == ["3 Case", "4 Case: added", "1 Case: removed"]
    assert "had errors" in lines[1]
    assert lines[-1] == "New checks that are NG: 1. Checks removed: 1."
    assert diff(folder / "calcs" / "2-renamed.md") == ["Nothing has changed since A."]
    assert command("diff", "A", folder, "--exit-code")[0] == 1


def test_logo_that_git_ignores_is_no_change_and_is_said_not_to_be_compared(tmp_path):
    write_files(tmp_path, {"logo.svg": DRAWING, ".gitignore": "logo.svg\n"})
    commit(project(tmp_path, {"1-beam.md": page_of(BEAM)}, title_block={"logo": "logo.svg"}), "A")
    assert diff(tmp_path, "--exit-code") == [
        "Nothing that could be compared has changed since A.",
        "Not compared: logo.svg, which cannot be read at that revision.",
    ]


def test_old_code_runs_only_if_code_may_run_now(tmp_path):
    witness = tmp_path / "ran"
    code = f"open({str(witness)!r}, 'w').close()\ndef f():\n    return 1\n"
    files = {"1-code.md": page_of('from "f.py" import f\nx = f()'), "f.py": code}
    folder = commit(project(tmp_path / "job", files, allow_code=True), "A")
    project(folder, {"1-code.md": page_of("x = 2")})
    assert ("had errors" in diff(folder)[1], witness.exists()) == (True, False)
    assert ("result x: 1 -> 2 (+100.0%)" in diff(folder, "--allow-code"), witness.exists()) == (True, True)


def test_what_cannot_be_compared_is_an_error(tmp_path, monkeypatch):
    def complaint(*revision):
        code, out, complaints = command("diff", *revision, tmp_path)
        assert (code, out) == (2, "")
        return complaints

    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    project(tmp_path, {"1-beam.md": page_of(BEAM)})
    assert "git cannot give" in complaint("A")
    commit(tmp_path, "A")
    assert "there is no git revision `B`" in complaint("B")
    assert "there is no git revision" in complaint("--", "--all")
    edit(tmp_path / "calcs" / "1-beam.md", ("4 m", "4 s"))
    assert "1-beam.md:6:" in complaint("A")


def test_naming_another_row_as_expected_to_fail_is_a_change_of_verdict(tmp_path):
    commit(project(tmp_path, {"01-a.md": page_of('check [1, 5, 6] <= 4 | expect=fail("3")')}), "A")
    edit(tmp_path / "calcs" / "01-a.md", ('"3"', '"2", "3"'))
    lines = diff(tmp_path)
    assert "(NG expected in 3) ->" in lines[1]
    assert lines[1].endswith("(NG expected in 2, 3)")
    assert lines[-1] == "Verdicts changed: 1."


SKETCHED = page_of("L = 4 m") + "\n![Plan](plan.svg)\n\nSee ![mark](mark.svg) on site.\n"
SKETCHES = {"plan.svg": DRAWING + "\n", "mark.svg": DRAWING, "other.svg": DRAWING.replace("Gridline", "Wall")}
PICTURES = {
    "redrawn": ("plan.svg", "Gridline", "4.5 m", "file Figure 1 Plan: plan.svg"),
    "redrawn within a paragraph": ("mark.svg", "Gridline", "B", "file mark.svg"),
    "another file": ("1-beam.md", "plan.svg", "other.svg", "file Figure 1 Plan: plan.svg -> other.svg"),
    "caption": ("1-beam.md", "![Plan]", "![Section]", "wording Figure 1 Section: Plan -> Section"),
    "added": ("1-beam.md", "![Plan]", "![Wall](other.svg)\n\n![Plan]", "added Figure 1 Wall: other.svg"),
    "removed": ("1-beam.md", "![Plan](plan.svg)", "", "removed Figure 1 Plan: plan.svg"),
}


@pytest.mark.parametrize(("file", "old", "new", "expected"), PICTURES.values(), ids=PICTURES)
def test_change_to_a_picture_is_reported(tmp_path, file, old, new, expected):
    commit(project(tmp_path, {"1-beam.md": SKETCHED, **SKETCHES}), "A")
    edit(tmp_path / "calcs" / file, (old, new))
    assert diff(tmp_path)[1:-2] == [expected]


def test_line_ends_of_a_drawing_and_an_image_that_no_calc_shows_are_no_change(tmp_path):
    commit(project(tmp_path, {"1-beam.md": SKETCHED, **SKETCHES}), "A")
    (tmp_path / "calcs" / "plan.svg").write_bytes(DRAWING.encode() + b"\r\n")
    edit(tmp_path / "calcs" / "other.svg", ("Wall", "Slab"))
    assert diff(tmp_path) == ["Nothing has changed since A."]


def test_embedded_picture_is_not_spelled_out(tmp_path):
    drawings = (b64encode(SKETCHES[name].encode()).decode() for name in ("plan.svg", "other.svg"))
    first, second = (f"data:image/svg+xml;base64,{each}" for each in drawings)
    commit(project(tmp_path, {"1-beam.md": page_of("L = 4 m") + f"\n![Plan]({first})\n"}), "A")
    edit(tmp_path / "calcs" / "1-beam.md", (first, second))
    (line,) = diff(tmp_path)[1:-2]
    assert re.fullmatch(r"file Figure 1 Plan: embedded image \w+ -> embedded image \w+", line)


WAIVERS = {
    "given": ("L = 4 m", 'L = 4 m | waive=unused("Spare")', ['waiver L: none -> unused("Spare")']),
    "widened": ('waive=retyped("Other steel")', 'waive="Any"', ['waiver E: retyped("Other steel") -> "Any"']),
    "taken off": (' | waive=retyped("Other steel")', "", ['waiver E: retyped("Other steel") -> none']),
    "on a new line": ("L =", 'b = 1 m | waive="Spare"\nL =', ["added b: 1 m", 'waiver b: none -> "Spare"']),
}


@pytest.mark.parametrize(("old", "new", "expected"), WAIVERS.values(), ids=WAIVERS)
def test_change_to_a_waiver_is_reported(tmp_path, old, new, expected):
    commit(project(tmp_path, {"1-beam.md": page_of('L = 4 m\nE = 200 GPa | waive=retyped("Other steel")')}), "A")
    edit(tmp_path / "calcs" / "1-beam.md", (old, new))
    assert diff(tmp_path)[1:-2] == expected


def test_waiver_stays_with_a_check_that_is_described_anew(tmp_path):
    commit(project(tmp_path, {"1-beam.md": page_of('L = 4 m\ncheck L < 5 m | waive="Stock"  # Length')}), "A")
    edit(tmp_path / "calcs" / "1-beam.md", ("# Length", "# Span"))
    assert diff(tmp_path)[1:-2] == ["wording Check 1 Span: Length -> Span"]


def test_waiver_on_an_import_of_several_names_is_listed_once(tmp_path):
    files = {"1-loads.md": page_of("a = 1\nb = 2"), "2-beam.md": page_of("from 1 import a, b")}
    commit(project(tmp_path, files), "A")
    edit(tmp_path / "calcs" / "2-beam.md", ("a, b", 'a, b | waive="Spare"'))
    assert diff(tmp_path)[1:-2] == ['waiver a: none -> "Spare"']
