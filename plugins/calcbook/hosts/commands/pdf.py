"""`calcbook pdf`."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from calcbook.diagnostics import CalcError, Diagnostic, Source
from calcbook.hosts.commands.common import ERROR, Commands, add_command, complain, failure, open_calcs, output_file
from calcbook.hosts.progress import ProgressLine
from calcbook.project.changes import since_baseline
from calcbook.project.review import review
from calcbook.project.settings import shown_path
from calcbook.project.writing import write_whole


def register(commands: Commands) -> None:
    summary = "write one calc as a PDF, or a project as its package"
    parser = add_command(commands, "pdf", _pdf, summary, "It needs no MkDocs build. Exits 2 after an error.")
    parser.add_argument(
        "file",
        metavar="PATH",
        type=Path,
        nargs="?",
        default=Path(),
        help="a calc's Markdown file, or any folder of the project (default: this project)",
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="file or folder to write (default: the calc's name or package.pdf, here)"
    )


def _pdf(options: argparse.Namespace) -> int:
    from calcbook.publish.press import Press

    project, pages = open_calcs(options.file, options)
    is_package = options.file.is_dir()
    pages = project.calc_paths() if is_package else pages
    if complain(review(project, project.with_upstream(*pages))):
        return ERROR
    output = output_file(options.output or ".", "package" if is_package else pages[0].stem, ".pdf")
    appendices = [project.settings.root / each.file for each in project.settings.appendices]
    if output.exists() and any(map(output.samefile, appendices)):
        raise failure(output, CalcError("the PDF would replace an appendix"))
    current = options.file
    try:
        press = Press(project, changes=since_baseline(project))
        press.lay_out([*pages, *[None] * is_package], ProgressLine())
        for current in pages:
            complain(_warnings(project.catalogue.identified(current).source, press.sheets(current).warnings))
        current = options.file
        printed = press.package() if is_package else press.calc(pages[0])
        write_whole(output, printed.content)
    except CalcError as fault:
        raise failure(Path(shown_path(current)), fault) from fault
    complain(_warnings(Source(options.file.as_posix(), ""), printed.warnings if is_package else ()))
    print(output)
    return 0


def _warnings(source: Source, messages: Iterable[str]) -> list[Diagnostic]:
    return [source.diagnose(CalcError(f"in the PDF: {each}"), "warning") for each in messages]
