"""The files that `calcbook import-once` reads and writes, and the pages that they build."""

from pathlib import Path

import pytest

from support import Report, command, write_files
from support.once import convert, terms
from support.pdfs import Pdf
from support.sites import DRAWING, build, project

LOADS = "[s] Loads\n[t] snow | p = 30.0*PSF\n[t] fitted | q = spline(1)\n"
INCLUDER = """
    #- 01 loads
    [t] | w = p * 2*FT
    [t] | z = q

    #- file
    #- 01 | i | 0810.loads.txt | | |
"""
ROOF = r"""
[s] Roof <b>plan</b>
    Some *light*, **heavy** and ``= typed`` words: $5 or $x$, a_b, [[0999]], <script>, :math:`a^2` and
    `a link <https://example.org/a>`_.

    | first line
    | second line

    Cases:
        - dead
        - live

          - reduced

    c) third
    d) fourth

    =====  ====
    Case   Load
    =====  ====
    D      -
    L|S    2.
    =====  ====

        #- 01 plan
        #- 02 elevation

# A remark.
#page
[s] Tables
    [t] | k = 2*KIP/IN
    [a] Table - force #- 02
        gap = arange(1, 4)
        count = [10, 20]
        F_g = k * gap + count

    [a] Grid #- 02
        side = ['x', 'y']
        run = [1, 2]
        d = [[0.5, 1.5], [2.5, 3.5]]

#- format | 3,3 | 1.0
#- 02 | 1,1 | dir | case

#- file
#- 01 | f | plan.svg | Plan [north] | 40 |
#- 02 | f | side.png | Elevation | 40 |
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("once"), {})
    write_files(folder, {"old/0820.roof.txt": ROOF, "old/plan.svg": DRAWING})
    assert command("import-once", folder / "old/0820.roof.txt", "-o", folder / "calcs")[0] == 0
    return build(folder)


def test_prose_keeps_its_markup_and_its_text_stays_text(built):
    page = built.page("0820-roof")
    assert page.texts("h2") == ["1 Roof <b>plan</b>", "2 Tables"]
    assert (page.texts("em")[0], page.texts("p strong")[0], page.texts("code")[0]) == ("light", "heavy", "= typed")
    assert "$5 or $x$, a_b, [[0999]], <script>," in page.text
    assert page.one('a[href="https://example.org/a"]').text == "a link"
    assert len(page.all("p br")) == len(page.all("p msup")) == 1
    assert page.texts("li li") == ["reduced"]
    assert "c) third d) fourth" in page.text
    assert page.all("table")[0].texts("td") == ["D", "-", "L|S", "2."]
    assert not any("A remark" in each for each in page.texts("p, h1, h2"))


def test_tables_have_the_first_range_as_columns(built):
    *_, sweep, grid = built.page("0820-roof").all("table")
    assert sweep.texts("tbody tr > *") == ["10", "12.0", "14.0", "16.0", "20", "22.0", "24.0", "26.0"]
    assert grid.texts("tbody tr > *") == ["1", "0.5", "1.5", "2", "2.5", "3.5"]
    assert "dir y" in grid.text


def test_a_figure_is_copied_and_a_missing_one_is_a_note_on_screen_and_paper(built):
    page = built.page("0820-roof")
    assert page.one("figure img")["style"] == "width:40%"
    assert (built.site / "0820-plan.svg").read_text() == DRAWING
    assert page.one(".admonition-title").text == "Missing: line 26 of 0820.roof.txt"
    printed = Pdf(built.pdf("0820-roof")).text
    assert "#- 02 | f | side.png" in printed
    assert "```" not in printed


def test_an_include_is_converted_and_imported():
    calc = convert(INCLUDER, {"0810.loads.txt": LOADS})
    assert "from 0810 import *" in calc.markdown
    assert (calc.value("w"), calc.report["w"]["unit"]) == (pytest.approx(60), "plf")
    assert calc.notes == [("Not converted", 3)]
    assert "line 3 of `0810.loads.txt`" in calc.words


def test_an_include_is_found_in_the_folder_of_its_division():
    assert convert(INCLUDER, {"../08_loads/0810.loads.txt": LOADS}).value("w") == pytest.approx(60)


def test_a_missing_include_is_a_note():
    assert convert(INCLUDER).notes == [("Missing", 1), ("Not converted", 2), ("Not converted", 3)]


def test_a_model_that_includes_itself():
    assert convert("#- 01\n\n#- file\n#- 01 | i | 0910.case.txt").notes == [("Not converted", 1)]


def test_no_code_is_run(tmp_path):
    mark = (tmp_path / "ran").as_posix()
    model = f"""
        #- 01
        #- 02
        [t] | a = open('{mark}', 'w')
        [y] s | open('{mark}', 'w').close()

        [f] call
            made() | b

        [t] | c = 2*G

        #- file
        #- 01 | s | made.py | | |
        #- 02 | o | touch {mark} | | |
    """
    calc = convert(model, {"made.py": f"open('{mark}', 'w')"})
    assert calc.notes == [*(("Not converted", line) for line in (1, 2, 3, 4, 6)), ("Check", 9)]
    assert not Path(mark).exists()


def test_no_file_outside_the_models_folder_is_read(tmp_path):
    write_files(tmp_path, {"private.txt": "Kept apart"})
    model = f"""
        .. include:: {tmp_path / "private.txt"}

        .. raw:: html

            <b>raw</b>

        #- 01
        #- 02

        #- file
        #- 01 | t | ../beside.txt | | |
        #- 02 | t | inside.txt | | |
    """
    calc = convert(model, {"../beside.txt": "Kept apart", "inside.txt": "Put in"})
    assert calc.notes == [("Not converted", 1), ("Not converted", 3), ("Missing", 7)]
    assert "Kept apart" not in calc.markdown
    assert "Put in" in calc.markdown


def test_numbers_are_read_and_the_rows_of_an_edit_are_not_operations():
    model = """
        #- 01
        #- 02
        [t] | x = d[1][0] * 2

        #- file
        #- 01 | e | in.tcl | copy | |
        #-  2 | node 4 %x
        #--
        #- 02 | r | out.txt | d | * | 1
    """
    calc = convert(model, {"out.txt": "u v\n1 2\n03 -4e1\n"})
    assert (calc.value("d"), calc.value("x")) == ([[1, 2], [3, -40]], 6)
    assert calc.notes == [("Not converted", 1), ("Check", 2)]


def test_stop_ends_the_model_but_not_its_formats():
    calc = convert("[e] a\nx = 1.0*FT\n\n#stop\n[t] | y = 2\n#- format\n#- 01 | 1,1 | IN |")
    assert (calc.names, calc.value("x"), calc.notes) == ({"x"}, pytest.approx(12), [("Not converted", 4)])


def test_raw_latex_converts_if_it_is_maths():
    calc = convert(".. raw:: latex\n`\n  \\vspace{2mm}\n  \\begin{align*}\n  % why\n  a &= b\n  \\end{align*}\n`\n")
    assert "$$\\begin{align*} a &= b \\end{align*}$$" in calc.markdown
    assert convert(".. raw:: latex\n\n  \\textbf{Mind the gap}").notes == [("Not converted", 1)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_windows_files(encoding):
    calc = convert("[s] Café\r\n\t[t] ½ span |\xa0L = 2*FT\r\n".encode(encoding))
    assert "## Café" in calc.markdown
    assert calc.value("L") == pytest.approx(2)


def test_a_note_is_a_warning_with_file_and_line():
    assert "0910.case.txt:2:1: warning: not converted: `b` is not defined" in terms("a = 1", "c = b").log


@pytest.mark.parametrize(
    ("files", "problem"),
    [
        ({"0811.b.txt": LOADS, "out/0811-b.md": "Mine"}, "0811-b.md exists"),
        ({"0811.b.txt": LOADS, "out/0811-other.md": "Mine"}, "has the same id, 0811"),
        ({"0811.b.txt": "#- 1\n#- file\n#- 1 | f | a.svg", "a.svg": DRAWING, "out/0811-a.svg": "Mine"}, "exists"),
        ({"0811.b.txt": b"\x00\x81\x00\x00\xff"}, "0811.b.txt:1:1: error"),
        ({"0811.b.txt/inner": ""}, "this is a folder"),
        ({}, "there is no such file"),
        ({"0811.b.txt": LOADS, "out": "Mine"}, "cannot write here"),
    ],
)
def test_after_an_error_nothing_has_changed(tmp_path, files, problem):
    write_files(tmp_path, {"0810.a.txt": LOADS, **files})
    before = {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}
    code, out, log = command("import-once", tmp_path / "0810.a.txt", tmp_path / "0811.b.txt", "-o", tmp_path / "out")
    assert (code, out) == (2, "")
    assert problem in log
    assert {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")} == before


def test_an_interrupted_run_leaves_no_file(tmp_path, monkeypatch):
    write_files(tmp_path, {"0810.a.txt": LOADS, "0811.b.txt": LOADS})
    replace = Path.replace

    def interrupted(path, target):
        if target.name == "0811-b.md":
            raise KeyboardInterrupt
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    assert command("import-once", tmp_path / "*.txt", "-o", tmp_path / "out")[0] == 130
    assert list((tmp_path / "out").iterdir()) == []


def test_an_include_that_was_converted_before_is_left_alone(tmp_path):
    write_files(tmp_path, {"0810.loads.txt": LOADS, "0811.b.txt": INCLUDER})
    write_files(tmp_path, {"out/0810-loads.md": "```calc\np = 40 psf\n```\n"})
    code, _, log = command("import-once", tmp_path / "0811.b.txt", "-o", tmp_path / "out")
    assert (code, "not converted again" in log) == (0, True)
    assert Report(tmp_path / "out/0811-b.md").value("w") == pytest.approx(80)
