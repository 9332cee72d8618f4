"""The command line finds a project by the configuration file of any host."""

import pytest

from support import Report, command, write_files
from support.hosts import TOML

CALC = {
    "calcs/deep/0101-a.md": "```calc\nfrom 0202 import a\nb = a*3 m\n```",
    "calcs/0202-b.md": "```calc\na = 2 kN/m\n```",
}
YAML = "site_name: Depot\ndocs_dir: calcs\nplugins:\n  - calcbook:\n      units: {}\n"


@pytest.mark.parametrize(
    "configs",
    [
        {"properdocs.yml": YAML.format("us"), "mkdocs.yml": YAML.format("si")},
        {"properdocs.yaml": YAML.format("us")},
        {"zensical.toml": TOML.format(top="", options='units = "us"'), "mkdocs.yml": YAML.format("si")},
        {"zensical.toml": 'docs_dir = "calcs"\nplugins = ["search", {calcbook = {calc = {units = "us"}}}]'},
    ],
)
def test_settings_come_from_the_file_that_the_host_would_take(tmp_path, configs):
    write_files(tmp_path, CALC | configs)
    result = Report(tmp_path / "calcs/deep/0101-a.md")["b"]
    assert (result["value"], result["unit"]) == (pytest.approx(6 / 4.4482216), "kip")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("papr = 'a4'", "zensical.toml:12:1: error: `papr` is not an option"),
        ("paper = a4", "zensical.toml:12:1: error: this is not valid TOML"),
        ("title_block = {revision = 1.10}", "TOML has read it as `1.1`"),
    ],
)
def test_a_fault_in_toml_has_its_line(tmp_path, options, message):
    write_files(tmp_path, CALC | {"zensical.toml": TOML.format(top="", options=options)})
    code, _, errors = command("check", tmp_path)
    assert code == 2
    assert message in errors
