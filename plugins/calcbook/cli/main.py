"""The `calcbook` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from calcbook import __version__
from calcbook.cli.commands import audit, check, diff, docx, evaluate, import_once, new, pdf, text, verify
from calcbook.cli.commands.common import Command, complain
from calcbook.config.settings import ProjectError

_COMMANDS = (new, evaluate, check, pdf, text, docx, audit, diff, verify, import_once)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="calcbook",
        description="Engineering calculations in Markdown. `mkdocs serve` previews; `mkdocs build` publishes.",
        epilog="A command finds its project by the nearest mkdocs.yml, properdocs.yml or zensical.toml; "
        "without one, the file's folder is the project.",
    )
    parser.add_argument("--version", action="version", version=f"calcbook {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _COMMANDS:
        module.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command, and returns its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A console may lack Greek.
    parser, words = _parser(), sys.argv[1:] if arguments is None else arguments
    if words and words[0] in ("serve", "build"):
        parser.error(f"that is a command of MkDocs: run `mkdocs {words[0]}`")
    options = vars(parser.parse_args(words))
    command: Command = options.pop("command")
    try:
        return command(**options)
    except ProjectError as problem:
        return complain([problem.diagnostic])
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
