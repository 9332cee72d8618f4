"""A calc in a file that MkDocs passes over is warned of, unless the project says to leave it out."""

import pytest

from support import command, page_of, write_files
from support.sites import project, try_build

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


SNIPPETS = {
    '--8<-- "part.md"': True,
    '!!! note\n    --8<-- "part.md:sums"': True,
    '--8<-- "part.md:words"': False,
    '--8<-- "part.md:1:3"': False,
    '````markdown\n--8<-- "part.md"\n````': False,
    ';--8<-- "part.md"': False,
}


@pytest.mark.parametrize(("text", "warns"), SNIPPETS.items(), ids=range(len(SNIPPETS)))
def test_calc_fence_in_a_snippet_is_warned_of_unless_quoted(tmp_path, text, warns):
    words = "--8<-- [start:words]\nWords\n--8<-- [end:words]\n"
    write_files(tmp_path, {"part.md": f"{words}--8<-- [start:sums]\n```calc\ncheck 2 <= 1\n```\n--8<-- [end:sums]\n"})
    project(tmp_path, {"1.md": f"# Beam\n\n{text}\n"}, {"markdown_extensions": ["pymdownx.snippets"]})
    code, _, complaints = command("check", tmp_path)
    assert (code, "warning: the calc fence in the snippet `part.md" in complaints) == (0, warns)


@pytest.mark.parametrize("has_folders", [True, False])
def test_pages_with_one_address_are_warned_of(tmp_path, has_folders):
    project(tmp_path, {"01-a.md": "# Beam\n", "01-a/index.md": "# Notes\n"}, {"use_directory_urls": has_folders})
    code, _, complaints = command("check", tmp_path)
    assert (code, "01-a/index.md has the same address" in complaints) == (0, has_folders)
