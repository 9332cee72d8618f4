"""`calcbook pdf`."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from calcbook.cli.commands.common import ERROR, Commands, add_command, complain, failure, open_calcs, output_file
from calcbook.config.settings import shown_path
from calcbook.diagnostics import CalcError, Diagnostic, Source
from calcbook.project.review import review
from calcbook.project.writing import write_whole
from calcbook.revisions.changes import since_baseline
from calcbook.site.progress import ProgressLine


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
    from calcbook.render.pdf.builder import PdfBuilder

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
        pdf_builder = PdfBuilder(project, changes=since_baseline(project))
        pdf_builder.lay_out([*pages, *[None] * is_package], ProgressLine())
        for current in pages:
            complain(_warnings(project.catalogue.identified(current).source, pdf_builder.sheets(current).warnings))
        current = options.file
        printed = pdf_builder.package() if is_package else pdf_builder.calc(pages[0])
        write_whole(output, printed.content)
    except CalcError as fault:
        raise failure(Path(shown_path(current)), fault) from fault
    complain(_warnings(Source(options.file.as_posix(), ""), printed.warnings if is_package else ()))
    print(output)
    return 0


def _warnings(source: Source, messages: Iterable[str]) -> list[Diagnostic]:
    return [source.diagnose(CalcError(f"in the PDF: {each}"), "warning") for each in messages]
