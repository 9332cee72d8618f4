"""`calcbook text`."""

import io
import sys
from pathlib import Path

from calcbook.cli.commands.common import ERROR, Commands, add_cached_command, open_calc
from calcbook.cli.commands.exporting import export, write_export


def register(commands: Commands) -> None:
    summary = "write one calc as plain text"
    details = "It is UTF-8 in 80 columns, for email, diffs and terminals. Exits 2 after an error."
    parser = add_cached_command(commands, "text", _text, summary, details)
    parser.add_argument("file", metavar="FILE", type=Path, help="the calc's Markdown file")
    parser.add_argument("-o", "--output", metavar="OUT", help=".txt file or folder to write (default: standard output)")


def _text(*, file: Path, output: str | None, allow_code: bool | None, fresh: bool) -> int:
    from calcbook.render.text.writer import text_of

    with open_calc(file, allow_code, fresh=fresh) as (project, page):
        if (text := export(project, page, text_of)) is None:
            return ERROR
        if output is not None and output != "-":
            write_export(project, page, output, ".txt", text.encode(errors="replace"))
            return 0
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="\n")  # The same bytes on every system.
    sys.stdout.write(text)
    sys.stdout.flush()
    return 0
