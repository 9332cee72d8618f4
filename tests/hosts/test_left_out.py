"""A calc in a file that MkDocs passes over is warned of, unless the project says to leave it out."""

import pytest

from sites import project, try_build
from support import command, page_of, write_files

SOUND, FAILING = page_of("check 1 < 2"), page_of("check 3 < 2")


def checked(folder, name, text=FAILING, **config):
    code, _, complaints = command("check", project(folder, {"1-beam.md": SOUND, name: text}, config))
    return code, complaints


@pytest.mark.parametrize(
    ("name", "pattern"), [("templates/2.md", "/templates/"), (".new/2.md", "/.new"), ("roof/.2.md", "/roof/.2.md")]
)
def test_calc_that_is_left_out_is_warned_of_until_the_project_says_which_it_means(tmp_path, name, pattern):
    code, complaints = checked(tmp_path, name)
    assert (code, f"{name}:3:1: warning: this calc is not run" in complaints, f"`{pattern}`" in complaints) == (
        0,
        True,
        True,
    )
    assert checked(tmp_path, name, exclude_docs=pattern) == (0, "")
    assert checked(tmp_path, name, exclude_docs=f"!{pattern}") == (1, "")


QUIET = {
    "a page that is no calc": ("templates/letter.md", f"# Letter\n\n````\n{FAILING}````\n"),
    "a backup": (".old/1-beam.md", FAILING),
    "the bin": (".trash/2.md", FAILING),
}


@pytest.mark.parametrize(("name", "text"), QUIET.values(), ids=QUIET)
def test_other_files_there_are_passed_over(tmp_path, name, text):
    assert checked(tmp_path, name, text) == (0, "")


def test_folder_without_settings_and_one_beside_the_calcs(tmp_path):
    write_files(tmp_path / "loose", {"1.md": SOUND, "templates/2.md": FAILING})
    assert "templates/2.md:3:1: warning" in command("check", tmp_path / "loose")[2]
    write_files(project(tmp_path / "job", {"1.md": SOUND}), {"archive/2.md": FAILING})
    assert "archive/2.md:1:1: warning: this calc is not run" in command("check", tmp_path / "job" / "archive")[2]


def test_strict_build_stops_for_it(tmp_path):
    files = {"1-beam.md": SOUND, "templates/2.md": FAILING, ".new/3.md": FAILING}
    built = try_build(project(tmp_path, files, {"theme": "mkdocs", "exclude_docs": ".new/"}, pdf=False), "--strict")
    assert (built.code, "templates/2.md:3:1: warning" in built.log, "3.md" in built.log) == (1, True, False)
