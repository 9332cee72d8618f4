"""What `calcbook diff` says of edits that move no value, and of checks that are alike."""

import shutil

import pytest

from support import ROOT, command, page_of, write_files
from support.repositories import commit, edit
from support.sites import DRAWING, project

BEAM = """---
by: AB
---
# Beam

## Loads

First words.

Second words.

```text
SOLVER 7
```

```calc
# Geometry
L = 4 m  # Span
# Forces
P = max(3 kN, 1 kN/m * L / 2)  # Load
x = [1, 2] * L
table x as "Offset"  # Stations
plot x as "Rise" against x | xlabel="Along"  # Profile
```

![Plan](plan.svg){width=50%}
"""
FILES = {"1-beam.md": BEAM, "2-post.md": page_of("from 1 import P"), "index.md": "# Home\n\nTwo bays.\n"}
OPTIONS = {"title_block": {"job": "J-1", "logo": "logo.svg"}, "notice": "For review", "digits": 4}


def diff(path):
    code, out, complaints = command("diff", "A", path, "--exit-code")
    assert (code, complaints) == (int(not out.startswith("Nothing")), "")
    return [" ".join(line.split()) for line in out.splitlines() if line]


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    write_files(folder := tmp_path_factory.mktemp("issued"), {"logo.svg": DRAWING})
    return commit(project(folder, FILES | {"plan.svg": DRAWING}, **OPTIONS), "A")


@pytest.fixture
def folder(issued, tmp_path):
    return shutil.copytree(issued, tmp_path / "job")


IN_A_CALC = {
    "heading": ("## Loads", "## Actions", ["prose edited", "heading: ## Loads -> ## Actions"]),
    "quoted block": (
        "SOLVER 7",
        "SOLVER 8",
        ["prose edited", "quoted block: SOLVER 7 -> SOLVER 8"],
    ),
    "column": ('"Offset"', '"Chainage"', ["wording Table 1.3 Stations, column x: Offset -> Chainage"]),
    "axis": ('"Along"', '"Across"', ["wording Figure 1.1 Profile, x axis: Along -> Across"]),
    "width": ("50%", "80%", ["wording Figure 1.2 Plan, width: 50% -> 80%"]),
    "paragraphs": (
        "First words.\n\nSecond words.",
        "Second words.\n\nFirst words.",
        ["moved paragraph: Second words."],
    ),
    "title block": ("by: AB", "by: AB\nchecked: CD", ["title checked: none -> CD"]),
    "statement's option": ("  # Load", " | show=result  # Load", ["option P, show: all -> result"]),
    "front matter's option": ("by: AB", "by: AB\ncalc: {show: formula}", ["option show: all -> formula"]),
    "notation": ("by: AB", "by: AB\nnotation: true", ["option notation: false -> true"]),
}


@pytest.mark.parametrize(("old", "new", "expected"), IN_A_CALC.values(), ids=IN_A_CALC)
def test_edit_to_a_calc(folder, old, new, expected):
    edit(folder / "calcs" / "1-beam.md", (old, new))
    assert diff(folder)[:-2] == ["1 Beam", *expected]


def test_legend_subheadings_and_working_whose_result_stands(folder):
    swap = ("# Geometry", "# Either"), ("# Forces", "# Geometry"), ("# Either", "# Forces")
    edit(folder / "calcs" / "1-beam.md", ('"Rise"', '"Fall"'), ("4 m", "5 m"), *swap)
    lines = diff(folder)
    assert "wording Figure 1.1 Profile, legend x: Rise -> Fall" in lines
    assert "working P: max(3 kN, 1 kN/m * 4 m / 2) -> max(3 kN, 1 kN/m * 5 m / 2)" in lines
    assert any(line.startswith("moved subheading") for line in lines)


def test_what_a_calc_prints_of_another(folder):
    edit(folder / "calcs" / "1-beam.md", ("# Beam", "# Girder"), ("P =", "h = 2 * L\nP ="))
    assert diff(folder / "calcs" / "2-post.md")[1:-2] == [
        "wording P, source: Eq. 1.1 -> Eq. 1.2",
        "wording title of 1: Beam -> Girder",
    ]


def test_pages_that_are_no_calcs(folder):
    edit(folder / "calcs" / "index.md", ("Two", "Three"))
    write_files(folder / "calcs", {"notes/index.md": "# Notes\n"})
    assert diff(folder)[:-1] == [
        *("Home (index.md)", "prose edited", "paragraph: Two bays. -> Three bays."),
        *("Notes (notes/index.md): added", "Changed since A, in 2 other pages."),
    ]


IN_THE_SETTINGS = {
    "title block": ("mkdocs.yml", "J-1", "J-2", "title job: J-1 -> J-2"),
    "project": ("mkdocs.yml", "Depot", "Shed", "title project: Depot -> Shed"),
    "notice": ("mkdocs.yml", "For review", "For building", "option notice: For review -> For building"),
    "option": ("mkdocs.yml", "digits: 4", "paper: a4", "option paper: letter -> a4"),
    "draft": ("mkdocs.yml", "digits: 4", "draft: true", "option draft: false -> true"),
    "order": ("mkdocs.yml", "theme:", "nav: [2-post.md, 1-beam.md]\ntheme:", "moved calc: 2 Case"),
    "logo": ("logo.svg", "Gridline", "Firm", "file logo.svg"),
}


@pytest.mark.parametrize(("file", "old", "new", "expected"), IN_THE_SETTINGS.values(), ids=IN_THE_SETTINGS)
def test_edit_to_the_settings_is_listed_once(folder, file, old, new, expected):
    edit(folder / file, (old, new))
    assert diff(folder)[:-2] == ["Settings", expected]


def test_option_of_the_project_is_listed_once_with_the_calcs_that_it_alters(folder):
    edit(folder / "mkdocs.yml", ("digits: 4", "show: result"))
    lines = diff(folder / "calcs" / "1-beam.md")
    assert lines[:2] == ["1 Beam", "option printed otherwise, as the settings have changed"]
    assert lines[2:-1] == ["Settings", "option show: all -> result", "Changed since A, in 1 calc and the settings."]


def test_settings_that_cannot_be_read_are_said_not_to_be_compared(tmp_path):
    commit(project(tmp_path, FILES | {"plan.svg": DRAWING}, paper="foolscap"), "A")
    first, second = diff(project(tmp_path, {}, paper="a4", notation=True))
    assert first == "Nothing that could be compared has changed since A."
    assert second.startswith("Not compared: the title block")


def test_firms_templates_and_the_front_matter_that_they_can_print(tmp_path):
    write_files(tmp_path, {"firm/footer.html": "{{ meta.stage }}"})
    commit(project(tmp_path, {"1.md": f"---\nstage: Tender\n---\n{page_of('x = 1')}"}, templates="firm"), "A")
    write_files(tmp_path, {"firm/footer.html": "Stage {{ meta.stage }}", "firm/print.css": ""})
    edit(tmp_path / "calcs" / "1.md", ("Tender", "Contract"))
    assert diff(tmp_path)[:-2] == [
        *("1 Case", "option stage: Tender -> Contract"),
        *("Settings", "file firm/footer.html", "file firm/print.css (new)"),
    ]


def test_calc_that_is_gone_from_the_folder_that_is_asked_for(tmp_path):
    files = {name: page_of("check 1 < 2") for name in ("roof/1.md", "roof/2.md", "base/3.md", "base/4.md")}
    commit(project(tmp_path, files), "A")
    for name in ("roof/2.md", "base/4.md"):
        (tmp_path / "calcs" / name).unlink()
    assert diff(tmp_path / "calcs" / "roof")[:-2] == ["2 Case: removed"]


def test_project_of_the_first_release_is_the_same_as_itself(tmp_path):
    folder = commit(shutil.copytree(ROOT / "tests" / "released" / "format-1" / "project", tmp_path / "job"), "A")
    assert diff(folder) == ["Nothing has changed since A."]


FAILS, HOLDS = "check 6 <= 4  # Bending\n", "check 2 <= 4  # Bending\n"
TWICE = "x = {}\ncheck x <= 4  # Bending\n"
RUN = "from 2 import x as y with x = {}\n"
ALIKE = {
    "one description": (FAILS + HOLDS, HOLDS),
    "and the other edited": (FAILS + HOLDS, HOLDS.replace("2", "3")),
    "its description handed on": (FAILS + HOLDS.replace("Bending", "Shear"), HOLDS),
    "one formula": (TWICE.format(6) + TWICE.format(2), TWICE.format(2)),
    "two runs of a template": (RUN.format(6) + RUN.format(2), RUN.format(2)),
    "another run in its place": (RUN.format(6), RUN.format(2).replace("as y", "as z")),
}


@pytest.mark.parametrize(("old", "new"), ALIKE.values(), ids=ALIKE)
def test_failing_check_that_is_deleted_is_removed_and_has_not_passed(tmp_path, old, new):
    commit(project(tmp_path, {"1.md": page_of(old), "2.md": page_of(TWICE.format(1))}), "A")
    lines = diff(project(tmp_path, {"1.md": page_of(new)}))
    assert any(line.startswith("removed Check") and line.endswith("Bending: NG 1.50") for line in lines), lines
    assert "Checks removed" in lines[-1]
    assert "Verdicts" not in lines[-1]


def test_checks_that_are_alike_keep_their_places_while_none_comes_or_goes(tmp_path):
    commit(project(tmp_path, {"1.md": page_of(TWICE.format(6) + TWICE.format(2))}), "A")
    assert diff(project(tmp_path, {"1.md": page_of(TWICE.format(2) + TWICE.format(6))}))[-1] == "Verdicts changed: 2."


def test_runs_that_import_one_name_are_paired_whole(tmp_path):
    fails, holds = (f"from 2 import x with x = {given}  # Lintel\n" for given in (6, 2))
    commit(project(tmp_path, {"1.md": page_of(fails + holds), "2.md": page_of(TWICE.format(1))}), "A")
    swapped = diff(project(tmp_path, {"1.md": page_of(holds + fails)}))
    assert ("moved Step 1 Lintel" in swapped, swapped[-1]) == (True, "No verdict changed.")
    deleted = diff(project(tmp_path, {"1.md": page_of(holds)}))
    assert [line for line in deleted if "Step" in line] == ["removed Step 1 Lintel: 2 x"]
    edited = diff(project(tmp_path, {"1.md": page_of(fails + holds.replace("= 2", "= 5"))}))
    assert edited[-1] == "Verdicts changed: 1."


def test_option_of_a_markdown_extension(tmp_path):
    def having(dashes):
        return project(tmp_path, {"1.md": "1/2\n"}, {"markdown_extensions": [{"smarty": {"smart_dashes": dashes}}]})

    commit(having(True), "A")
    assert diff(having(False))[:2] == ["Settings", "option smarty, smart_dashes: true -> false"]


@pytest.mark.parametrize(("extensions", "is_listed"), [([], False), (["nl2br"], True)])
def test_wrapping_is_a_change_only_where_it_is_printed(tmp_path, extensions, is_listed):
    commit(project(tmp_path, {"1.md": "a\nb\n"}, {"markdown_extensions": extensions}), "A")
    edit(tmp_path / "calcs" / "1.md", ("a\nb", "a b"))
    assert ("prose edited" in diff(tmp_path)) == is_listed


def test_snippets_are_compared_or_said_not_to_be(tmp_path):
    write_files(tmp_path, {"notes/a.txt": "--8<--\nb.txt\n--8<--\n", "notes/b.txt": '20 mm\n--8<-- "a.txt"\n'})
    config = {"markdown_extensions": [{"pymdownx.snippets": {"base_path": "notes"}}]}
    commit(project(tmp_path, {"1.md": '# Bolts\n\n--8<-- "a.txt"\n--8<-- "../../far.txt"\n'}, config), "A")
    edit(tmp_path / "notes" / "b.txt", ("20", "12"))
    lines = diff(tmp_path)
    assert lines[:2] == ["1 Bolts", "file b.txt"]
    assert "Not compared: the snippet ../../far.txt, which is no file of the project." in lines
