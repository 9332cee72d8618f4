"""The `calcbook` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from calcbook import __version__
from calcbook.cli.commands.common import Command, complain
from calcbook.config.settings import ProjectError
from calcbook.project.project import StaleCacheError

# Each command with its module in `commands/`, in the order of the help.
_COMMANDS = {
    "new": "new",
    "eval": "evaluate",
    "check": "check",
    "pdf": "pdf",
    "text": "text",
    "docx": "docx",
    "audit": "audit",
    "diff": "diff",
    "verify": "verify",
    "import-once": "import_once",
}


def _parser(first_word: str = "") -> argparse.ArgumentParser:
    """Returns the parser of a command line. One that starts with a command loads no other."""
    parser = argparse.ArgumentParser(
        prog="calcbook",
        description="Engineering calculations in Markdown. `mkdocs serve` previews; `mkdocs build` publishes.",
        epilog="A command finds its project by the nearest mkdocs.yml, properdocs.yml or zensical.toml; "
        "without one, the file's folder is the project.",
    )
    parser.add_argument("--version", action="version", version=f"calcbook {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in [first_word] if first_word in _COMMANDS else _COMMANDS:
        import_module(f"calcbook.cli.commands.{_COMMANDS[name]}").register(commands)
    return parser


def _run(command: Command, options: dict[str, Any]) -> int:
    try:
        return command(**options)
    except StaleCacheError:  # The cache may be from a computer whose arithmetic differs in the last digit.
        return command(**options | {"fresh": True})


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command, and returns its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A console may lack Greek.
    words = sys.argv[1:] if arguments is None else arguments
    first_word = words[0] if words else ""
    parser = _parser(first_word)
    if first_word in ("serve", "build"):
        parser.error(f"that is a command of MkDocs: run `mkdocs {first_word}`")
    options = vars(parser.parse_args(words))
    command: Command = options.pop("command")
    try:
        return _run(command, options)
    except ProjectError as problem:
        return complain([problem.diagnostic])
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
