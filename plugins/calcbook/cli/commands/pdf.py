"""`calcbook pdf`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from calcbook.cli.commands.common import ERROR, Commands, add_cached_command, complain, failure, open_calcs, output_file
from calcbook.config.settings import shown_path
from calcbook.diagnostics import CalcError, Diagnostic, Source
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.project.writing import write_whole
from calcbook.revisions.changes import since_baseline
from calcbook.site.progress import ProgressLine


def register(commands: Commands) -> None:
    summary = "write one calc as a PDF, or a project as its package"
    parser = add_cached_command(commands, "pdf", _pdf, summary, "It needs no MkDocs build. Exits 2 after an error.")
    parser.add_argument(
        "path",
        metavar="PATH",
        type=Path,
        nargs="?",
        default=Path(),
        help="a calc's Markdown file, or any folder of the project (default: this project)",
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="file or folder to write (default: the calc's name or package.pdf, here)"
    )


def _pdf(*, path: Path, output: str | None, allow_code: bool | None, fresh: bool) -> int:
    with open_calcs(path, allow_code, fresh=fresh) as (project, pages):
        is_package = path.is_dir()
        if is_package:
            pages = project.calc_paths()
        if complain(review(project, project.with_upstream(*pages))):
            return ERROR
        file = output_file(output or ".", "package" if is_package else pages[0].stem, ".pdf")
        appendices = [project.settings.root / appendix.file for appendix in project.settings.appendices]
        if file.exists() and any(map(file.samefile, appendices)):
            raise failure(file, CalcError("the PDF would replace an appendix"))
        _write_pdf(project, pages, file, asked_for=path)
    print(file)
    return 0


def _write_pdf(project: Project, pages: list[Path], file: Path, *, asked_for: Path) -> None:
    """Writes the package if a folder was asked for, and otherwise the PDF of the one page."""
    from calcbook.render.pdf.builder import FRONT, PdfBuilder

    is_package = asked_for.is_dir()
    with _blaming(asked_for):
        builder = PdfBuilder(project, changes=since_baseline(project))
        builder.lay_out([*pages, FRONT] if is_package else pages, ProgressLine())
    for page in pages:
        with _blaming(page):
            complain(_warnings(project.catalogue.identified(page).source, builder.sheets(page).warnings))
    with _blaming(asked_for):
        printed = builder.package() if is_package else builder.calc(pages[0])
        write_whole(file, printed.content)
    if is_package:
        complain(_warnings(Source(asked_for.as_posix(), ""), printed.warnings))


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Reports a fault as one of this file or folder."""
    try:
        yield
    except CalcError as fault:
        raise failure(Path(shown_path(path)), fault) from fault


def _warnings(source: Source, messages: Iterable[str]) -> list[Diagnostic]:
    return [source.diagnose(CalcError(f"in the PDF: {message}"), "warning") for message in messages]
