"""`calcbook docx`."""

import argparse
from pathlib import Path

from calcbook.cli.commands.common import ERROR, Commands, add_command
from calcbook.cli.commands.exporting import exported, write


def register(commands: Commands) -> None:
    summary = "write one calc as a Word file"
    details = "Its equations can be edited. It needs `pip install pypandoc-binary`. Exits 2 after an error."
    parser = add_command(commands, "docx", _docx, summary, details)
    parser.add_argument("file", metavar="FILE", type=Path, help="the calc's Markdown file")
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="file or folder to write (default: the calc's name, here)"
    )


def _docx(options: argparse.Namespace) -> int:
    from calcbook.render.word.writer import docx_of

    if (made := exported(options, docx_of)) is None:
        return ERROR
    project, page, content = made
    write(project, page, options.output or ".", ".docx", content)
    return 0
