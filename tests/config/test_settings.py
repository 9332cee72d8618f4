"""How a command finds its project, and what it refuses in mkdocs.yml."""

import pytest

from support import Report, page_of, run, write_files

PLUGIN = "site_name: Job\nplugins:\n  - calcbook:\n      "


def test_the_nearest_config_is_the_project(tmp_path):
    write_files(
        tmp_path,
        {
            "mkdocs.yml": PLUGIN + "digits: 6",
            "job/mkdocs.yml": PLUGIN + "digits: 2",
            "job/docs/loads/1.md": page_of("a = 1"),
            "job/docs/beams/2.md": page_of("from 1 import a\nx = a / 3"),
        },
    )
    assert Report(tmp_path / "job/docs/beams/2.md")["x"]["result"] == "0.33"


def test_python_tags_in_the_config_are_passed_over():
    config = "site_name: Job\nextra: !!python/name:material.extensions.emoji.twemoji\n"
    assert run("x = 1", files={"mkdocs.yml": config}).value("x") == 1


MISTAKES = {
    "unknown option": (PLUGIN + "digit: 3", 4, "did you mean `digits`"),
    "unknown system": (PLUGIN + "units: metric", 4, "`us` or `si`"),
    "unknown paper": (PLUGIN + "paper: a9", 4, "`paper`"),
    "switch that is a word": (PLUGIN + "pdf: maybe", 4, "`true` or `false`"),
    "invalid YAML": ("site_name: Job\na: b: c", 2, "not valid YAML"),
    "list for a mapping": ("- a", 1, "mapping"),
}


@pytest.mark.parametrize(("config", "line", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(config, line, words):
    error = run("x = 1", files={"mkdocs.yml": config}).error
    assert error["file"].endswith("mkdocs.yml")
    assert error["line"] == line
    assert words in error["text"]


def test_a_missing_inherited_config_is_named():
    assert "cannot read `base.yml`" in run("x = 1", files={"mkdocs.yml": "INHERIT: base.yml"}).error["text"]
