"""`calcbook docx`."""

from pathlib import Path

from calcbook.cli.commands.common import ERROR, Commands, add_cached_command, open_calc
from calcbook.cli.commands.exporting import export, write_export


def register(commands: Commands) -> None:
    summary = "write one calc as a Word file"
    details = "Its equations can be edited. It needs `pip install pypandoc-binary`. Exits 2 after an error."
    parser = add_cached_command(commands, "docx", _docx, summary, details)
    parser.add_argument("file", metavar="FILE", type=Path, help="the calc's Markdown file")
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="file or folder to write (default: the calc's name, here)"
    )


def _docx(*, file: Path, output: str | None, allow_code: bool | None, fresh: bool) -> int:
    from calcbook.render.word.writer import docx_of

    with open_calc(file, allow_code, fresh=fresh) as (project, page):
        if (content := export(project, page, docx_of)) is None:
            return ERROR
        write_export(project, page, output or ".", ".docx", content)
    return 0
