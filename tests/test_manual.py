"""Every example in the manual and the README is run.

A fence with a `title` is a file of that page's project. The page's own `calc` fences run in order, as one calc. A
`console` fence's commands are run, and `calcbook` must print the lines that follow; `...` stands for any others. A
`diff` fence edits its file. An `sh` fence runs in a small project, but for the lines that install or that never end.
"""

import contextlib
import json
import os
import re
import runpy
import shlex
import subprocess
import sys
import textwrap
from argparse import _SubParsersAction
from pathlib import Path

import pytest
import yaml
from markdown.extensions.toc import slugify

from calcbook.cli import main as cli
from calcbook.config.plugin_options import INHERITED, PLUGIN_OPTIONS
from support import ROOT, Report, command, page_of, run, write_files
from support.pdfs import text_stream, write_foreign_pdf
from support.sites import DRAWING, MKDOCS
from test_stages import PRESENT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
PROGRAMS = {"mkdocs": MKDOCS, "git": ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]}
# tests/install runs the installation, and the tests of the preview run `mkdocs serve`.
NOT_RUN = ("sudo ", "brew ", "python3 -m venv", "source ", "pip ", "uv ", "make ", "mkdocs serve")
MADE_BY_SHELL = {
    "README.md": "job/mkdocs.yml",
    "docs/install.md": "job/mkdocs.yml",
    "docs/from-once.md": "calcs/0402-seismic.md",
    "docs/hosts.md": "site/pdf/package.pdf",
    "docs/publishing.md": "site/01-a.html",
    "docs/trust.md": "package.pdf",
}
OTHER_KINDS = {
    "api.md": {"pycon"},  # Run by api/test_api.py.
    "hosts.md": {"python", "toml"},  # Run by hosts/test_publishing.py.
    "architecture.md": {"text"},  # A diagram.
    "audit.md": {"json"},
    "formats.md": {"json"},
    "package.md": {"html"},
    "install.md": {"bat"},  # For Windows, and not run.
    "warnings.md": {"text"},  # A calc that warns; tests/engine/doubts runs its like.
    "language.md": {"text"},  # The pattern of a statement.
}
FENCE = re.compile(
    r"^(?P<indent> *)(?P<mark>`{3,})(?P<kind>\w*)(?P<rest>.*)\n(?P<body>(?s:.*?))^(?P=indent)(?P=mark)$", re.M
)


def fences(page):
    for match in FENCE.finditer(page.read_text("utf-8")):
        title = re.search(r'title="(.*?)"', match["rest"])
        yield match["kind"], title[1] if title else "", match["rest"], textwrap.dedent(match["body"])


def with_examples(*kinds):
    return [pytest.param(page, id=page.name) for page in PAGES if any(each[0] in kinds for each in fences(page))]


@pytest.mark.parametrize("page", with_examples("calc", "markdown", "console"))
def test_examples_run(page, tmp_path):
    own, folder = [], tmp_path
    for kind, title, rest, body in fences(page):
        if kind == "diff":
            old, new = (line[1:] for line in body.splitlines())
            text = (folder / title).read_text("utf-8")
            assert text.count(old) == 1
            write_files(folder, {title: text.replace(old, new)})
        elif title and title != "mkdocs.yml":
            write_files(folder, {title: body})
        if kind == "calc":
            own.append(f"```calc{rest}\n{body}```\n")
        elif kind == "markdown":
            write_files(folder, {title or "0998-quoted.md": body})
            assert Report(folder / (title or "0998-quoted.md")).errors == []
        elif kind == "console":
            folder = _session(body, folder)
    if own:
        write_files(folder, {"0999-page.md": "\n".join(own)})
        report = Report(folder / "0999-page.md", "--allow-code")
        assert report.errors + report.warnings == []
        assert all(check["as_expected"] for check in report.checks)


def _session(text, folder):
    for typed, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        program, *arguments = shlex.split(typed)
        if program == "cd":
            folder = folder / arguments[0]
            continue
        if program != "calcbook":
            subprocess.run([*PROGRAMS[program], *arguments], cwd=folder, check=True, capture_output=True)
            continue
        with contextlib.chdir(folder):
            code, out, errors = command(*arguments)
        printed = "".join(line.rstrip() + "\n" for line in (out + errors).strip().splitlines())
        pattern = "".join("(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in expected.splitlines())
        assert re.fullmatch(pattern, printed) if expected else code == 0, printed
    return folder


def _write_titled(page, folder):
    write_files(folder, {title: body for _, title, _, body in fences(page) if title})


def _only(page, kind):
    (body,) = [body for its_kind, _, _, body in fences(page) if its_kind == kind]
    return body


def test_sample_of_a_value(tmp_path):
    _write_titled(DOCS / "formats.md", tmp_path)
    assert Report(tmp_path / "01-load.md")["w"] == json.loads(_only(DOCS / "formats.md", "json"))


def test_sample_of_an_audit(tmp_path):
    _write_titled(DOCS / "audit.md", tmp_path)
    with contextlib.chdir(tmp_path):
        assert json.loads(command("audit", "--json")[1]) == json.loads(_only(DOCS / "audit.md", "json"))


def _shell_lines(page):
    return [line for kind, _, _, body in fences(page) if kind == "sh" for line in body.splitlines()]


def _run_shell(page, folder):
    """The page's own settings and files are laid over a project of one calc, which has two commits."""
    configs = [body for kind, _, _, body in fences(page) if kind == "yaml" and "docs_dir" in body]
    config = configs[0] if configs else "site_name: Depot\ndocs_dir: calcs\nplugins: [calcbook]\n"
    calcs = {"calcs/01-a.md": page_of("L = 4 m\ncheck L <= 5 m"), "calcs/index.md": "# Depot\n"}
    write_files(folder, {"mkdocs.yml": config, **calcs})
    _write_titled(page, folder)
    _session("$ git init\n$ git add .\n$ git commit -m A\n$ git commit --allow-empty -m B\n", folder)
    lines = [line for line in _shell_lines(page) if not line.startswith(NOT_RUN)]
    environment = os.environ | {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}
    done = subprocess.run(["sh", "-ec", "\n".join(lines)], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("name", MADE_BY_SHELL)
def test_shell_commands_run(name, tmp_path):
    _run_shell(ROOT / name, tmp_path)
    assert (tmp_path / MADE_BY_SHELL[name]).is_file()


def test_package_is_built_with_its_settings_template_and_date(tmp_path):
    write_files(tmp_path, {"firm/logo.svg": DRAWING, "reports/soil.pdf": ""})
    write_foreign_pdf(tmp_path / "reports/soil.pdf", text_stream("Borehole"))
    _run_shell(DOCS / "package.md", tmp_path)
    package = tmp_path / "site/pdf/package.pdf"
    text = subprocess.check_output(["pdftotext", package, "-"], text=True)
    wanted = ["End of calc 01, structural.", "Riverside Transit", "Heavier roofing", "Soil report", "Borehole"]
    assert [each for each in wanted if each not in text] == []
    assert "CreationDate" in subprocess.check_output(["pdfinfo", package], text=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_example_is_passed_over(page):
    name = page.relative_to(ROOT).as_posix()
    kinds = {kind for kind, title, _, _ in fences(page) if not (title and kind in ("csv", "text", "python"))}
    assert kinds - {"calc", "markdown", "console", "diff", "yaml", "sh"} == OTHER_KINDS.get(page.name, set())
    if any(not line.startswith(NOT_RUN) for line in _shell_lines(page)):
        assert name in (*MADE_BY_SHELL, "docs/package.md")
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text("utf-8"), re.M)
    assert set(re.findall(r"(?:^|`)make ([\w-]+)", page.read_text("utf-8"), re.M)) <= set(targets)


@pytest.mark.parametrize("page", with_examples("yaml"))
def test_settings_are_accepted(page, tmp_path):
    for count, config in enumerate(yaml.safe_load(body) for kind, _, _, body in fences(page) if kind == "yaml"):
        assert isinstance(config, dict)
        if "plugins" in config:
            text = yaml.safe_dump(config | {"docs_dir": "."})
            named = re.findall(r"[\w/.-]+\.(?:svg|png|pdf)", text) + [
                f"{each}/x" for each in re.findall(r"templates: (.*)", text)
            ]
            write_files(tmp_path / str(count), {"mkdocs.yml": text, "01-a.md": "# A\n", **dict.fromkeys(named, "")})
            assert Report(tmp_path / str(count) / "01-a.md").errors == []


@pytest.mark.parametrize(
    ("refused", "accepted"), re.findall(r"^\| `(x = .*?)` \| (.*) \|$", (DOCS / "language.md").read_text("utf-8"), re.M)
)
def test_table_of_two_readings(refused, accepted):
    assert run(refused).errors
    assert [run(each).errors for each in re.findall("`(.*?)`", accepted)] in ([[]], [[], []])


def test_generated_pages_are_current():
    for name, text in runpy.run_path(DOCS / "generate.py")["pages"]().items():
        assert (DOCS / name).read_text("utf-8") == text, "run `make docs`"


def _prose(page):
    return re.sub(r"(`+).*?\1", "", FENCE.sub("", page.read_text("utf-8")))


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_land(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", _prose(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            assert anchor in [slugify(each, "-") for each in re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)]


def test_readme_lists_every_page():
    assert set(re.findall(r"\(docs/([\w-]+\.md)\)", PAGES[0].read_text("utf-8"))) == {page.name for page in PAGES[1:]}


def test_every_option_command_and_stage_is_described():
    configuration = (DOCS / "configuration.md").read_text("utf-8")
    assert set(re.findall(r"^\| `(\w+)` \|", configuration, re.M)) == set(PLUGIN_OPTIONS) - set(INHERITED)
    assert set(re.findall(r"`calcbook ([\w-]+)", configuration)) == set(_commands())
    stages = re.findall(r"^\| `([a-z]+)` \|", (DOCS / "architecture.md").read_text("utf-8"), re.M)
    assert set(stages) == {each for each in PRESENT if (ROOT / "plugins" / "calcbook" / each).is_dir()}


def _commands():
    (commands,) = [each for each in cli._parser()._actions if isinstance(each, _SubParsersAction)]
    return commands.choices


@pytest.mark.parametrize("name", _commands())
def test_help_explains_the_command_and_each_argument(name):
    parser = _commands()[name]
    assert len(parser.description.split()) >= 6
    assert all(each.help for each in parser._actions)
    assert parser.format_help().startswith(f"usage: calcbook {name}")
