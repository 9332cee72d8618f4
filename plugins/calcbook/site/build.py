"""One build of a site: its project, what is wrong with it, and its PDFs. It knows nothing of MkDocs."""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pathspec import GitIgnoreSpec

from calcbook.config.errors import config_error
from calcbook.config.settings import Settings
from calcbook.diagnostics import CalcError, Diagnostic, Source, errors_in, plural
from calcbook.outside.programs import PROGRAM
from calcbook.project.cache.store import Store
from calcbook.project.collecting import without_collecting
from calcbook.project.left_out import left_out_calcs
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.render.pdf.sheets import MissingPangoError
from calcbook.revisions.changes import since_baseline
from calcbook.revisions.model import CalcChanges
from calcbook.site.progress import ProgressLine

if TYPE_CHECKING:
    from calcbook.render.pdf.builder import PdfBuilder

PACKAGE = "pdf/package.pdf"


def pdf_path(page: Path) -> str:
    """Returns the path of a calc's PDF in the site."""
    return f"pdf/{page.stem}.pdf"


class _Complaint(NamedTuple):
    """An error or a warning from printing, which may be the same for many PDFs."""

    message: str
    hints: tuple[str, ...] = ()
    is_warning: bool = False


class Site:
    """A project that has run, with its diagnostics and its PDFs.

    `diagnostics` are by page, and `general` are those that belong to none. `printable` has the calc behind each PDF,
    and `files` the PDFs made so far, both by their paths in the site.
    `excluded` are the files that the project leaves out on purpose, where the host has read those and not we.
    """

    def __init__(
        self,
        settings: Settings,
        pages: Iterable[Path],
        extensions: dict[str, dict[str, Any]],
        store: Store | None = None,
        excluded: GitIgnoreSpec | None = None,
    ) -> None:
        self.project = project = Project(settings, pages, store)
        self.extensions = extensions
        self.progress = ProgressLine()
        self.diagnostics: dict[Path, list[Diagnostic]] = {}
        with without_collecting():
            paths = list(project.catalogue.paths)
            for count, page in enumerate(paths, 1):
                self.diagnostics[page] = review(project, [page])
                self.progress("Computing", count, len(paths))
        self.general = left_out_calcs(
            project.catalogue, settings.folder, None if excluded is None else excluded.match_file
        )
        self.changes: dict[str, CalcChanges] | None = None
        try:
            self.changes = None if errors_in(self.all_diagnostics()) else since_baseline(project)
        except CalcError as fault:
            self.general.append(config_error(settings.config_file, fault, "baseline").diagnostic)
        self.has_package = settings.pdf and settings.package and bool(project.calc_paths())
        self.printable: dict[str, Path] = {}
        self._claimed: dict[str, Path] = {}
        self.files: dict[str, bytes] = {}
        if settings.pdf:
            for page in project.calc_paths():
                self._claim_pdf_name(page)

    def _claim_pdf_name(self, page: Path) -> None:
        self.printable.setdefault(pdf_path(page), page)
        other = self._claimed.setdefault(pdf_path(page).casefold(), page)  # Windows and macOS do not tell case apart.
        catalogue = self.project.catalogue
        if self.has_package and pdf_path(page).lower() == PACKAGE:
            self._report(page, CalcError(f"{PACKAGE} is the name of the whole package", "rename this calc"))
        elif other != page and other not in catalogue.namesakes(page):
            name = catalogue.identified(other).source.name
            self._report(
                page, CalcError(f"{name} has the same file name, so both would be {pdf_path(page)}", "rename one")
            )

    def _report(self, page: Path | None, fault: CalcError, *, is_warning: bool = False) -> None:
        config = Source(self.project.settings.config_file.name, "")
        source = self.project.catalogue.identified(page).source if page else config
        diagnostics = self.diagnostics[page] if page else self.general
        diagnostics.append(source.diagnose(fault, "warning" if is_warning else "error"))

    def all_diagnostics(self) -> list[Diagnostic]:
        """Returns those of every page and the general ones, each once."""
        return list(dict.fromkeys(chain(*self.diagnostics.values(), self.general)))

    def diagnostics_for(self, page: Path) -> list[Diagnostic]:
        """Returns a page's own diagnostics, after the errors of the calcs that it rests on."""
        if not self._has_faulty_calc:
            return [*self.general, *self.diagnostics.get(page, ())]
        upstream = [calc for calc in self.project.with_upstream(page) if calc != page]
        inherited = [error for calc in upstream for error in errors_in(self.project.summary(calc).diagnostics)]
        return [*self.general, *inherited, *self.diagnostics[page]]

    @cached_property
    def _has_faulty_calc(self) -> bool:
        return any(errors_in(self.project.summary(page).diagnostics) for page in self.diagnostics)

    def data_sources(self) -> set[Path]:
        """Returns the data and code files that the calcs read."""
        names = {name for page in self.diagnostics for name in self.project.summary(page).files}
        return {(self.project.settings.root / name).resolve() for name in names if not name.startswith(PROGRAM)}

    def other_sources(self) -> set[Path]:
        """Returns the files and folders besides the pages that the site is made from."""
        settings = self.project.settings
        names = {settings.templates, settings.title_block.logo, *(appendix.file for appendix in settings.appendices)}
        return self.data_sources() | {(settings.root / name).resolve() for name in names if name}

    @cached_property
    def pdf_builder(self) -> "PdfBuilder":
        from calcbook.render.pdf.builder import PdfBuilder

        return PdfBuilder(self.project, self.extensions, self.changes)

    def print_all(self) -> None:
        """Makes every PDF, into `files`. Raises `CalcError` if nothing at all can be printed."""
        if not self.printable:
            return
        wanted: dict[str, Path | None] = dict(self.printable)
        if self.has_package:
            wanted[PACKAGE] = None
        self.pdf_builder.lay_out(wanted.values(), self.progress)
        complaints: dict[_Complaint, list[Path | None]] = {}
        for count, (name, page) in enumerate(wanted.items(), 1):
            has_failed = not all(complaint.is_warning for complaint in complaints)
            if page is None and (has_failed or errors_in(self.all_diagnostics())):
                break
            for complaint in self._print(name, page):
                complaints.setdefault(complaint, []).append(page)
            self.progress("Binding", count, len(wanted))
        self.progress.clear()
        for complaint, pages in complaints.items():
            self._report_once(complaint, pages)

    def _print(self, name: str, page: Path | None) -> list[_Complaint]:
        try:
            printed = self.pdf_builder.calc(page) if page else self.pdf_builder.package()
        except MissingPangoError:
            raise
        except CalcError as fault:
            return [_Complaint(fault.message, tuple(fault.hints))]
        self.files[name] = printed.content
        return [_Complaint(f"in the PDF: {warning}", is_warning=True) for warning in printed.warnings]

    def _report_once(self, complaint: _Complaint, pages: list[Path | None]) -> None:
        """Reports a complaint for the first of its PDFs. One about a template shows in all, and has one cure."""
        first, *others = pages
        hints = list(complaint.hints)
        if others:
            hints.append(f"the same goes for {plural(len(others), 'other PDF')}")
        self._report(first, CalcError(complaint.message, *hints), is_warning=complaint.is_warning)

    def print_one(self, name: str) -> bytes | None:
        """Returns the PDF at a path in the site, or None if that is not one of ours."""
        page = self.printable.get(name)
        if page is None and not (name == PACKAGE and self.has_package):
            return None
        if errors := errors_in(self.diagnostics_for(page) if page else self.all_diagnostics()):
            raise CalcError("this calc has errors." if page else "the calcs have errors.", *map(str, errors))
        if name not in self.files:
            self.files[name] = (self.pdf_builder.calc(page) if page else self.pdf_builder.package()).content
        return self.files[name]
