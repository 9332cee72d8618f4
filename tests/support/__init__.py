"""Runs small calcs the way `calcbook eval --json` does, without starting a process."""

import contextlib
import io
import json
import re
import tempfile
import textwrap
from pathlib import Path

from calcbook.cli.main import main

ROOT = Path(__file__).parents[2]
HEAD = "# Case\n\n```calc\n"
HEAD_LINES = HEAD.count("\n")


def page_of(statements):
    return f"{HEAD}{textwrap.dedent(statements).strip()}\n```\n"


def write_files(folder, files):
    for name, content in files.items():
        path = Path(folder, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())


def command(*arguments):
    """The exit code, output and error output of a `calcbook` command."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(argument) for argument in arguments])
    return code, out.getvalue(), err.getvalue()


class Report:
    """The JSON of one run. Reading a value or a check first asserts that there was no error."""

    def __init__(self, file, *flags):
        self.code, out, _ = command("eval", file, "--json", *flags)
        self.json = json.loads(out)
        self.errors = [each for each in self.json["diagnostics"] if each["severity"] == "error"]
        self.warnings = [each for each in self.json["diagnostics"] if each["severity"] == "warning"]
        assert self.code == (2 if self.errors else 0)

    def __getitem__(self, name):
        assert not self.errors
        return self.json["values"][name]

    def value(self, name):
        return self[name]["value"]

    @property
    def checks(self):
        assert not self.errors
        return self.json["checks"]

    @property
    def error(self):
        """The only error, with its message and hints together under `text`."""
        (error,) = self.errors
        return {**error, "text": " ".join([error["message"], *error["hints"]])}


def run_page(page, *flags, files=None):
    with tempfile.TemporaryDirectory() as folder:
        write_files(folder, {"0900-case.md": page, **(files or {})})
        return Report(Path(folder, "0900-case.md"), *flags)


def run(statements, *flags, files=None):
    return run_page(page_of(statements), *flags, files=files)


def assert_refused(report, line, words):
    """There is one error, on this line of the statements, and it has these words."""
    assert re.search(words, report.error["text"]), report.error["text"]
    assert report.error["line"] == HEAD_LINES + line


def assert_warned(report, line, words):
    """There is no error and one warning, on this line of the statements, and it has these words."""
    assert not report.errors
    (warning,) = report.warnings
    assert re.search(words, " ".join([warning["message"], *warning["hints"]])), warning
    assert warning["line"] == HEAD_LINES + line
