"""Prints calcs and the package. Each is laid out once, and only when the cache does not have its sheets."""

import os
import string
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.document.masthead import title_block
from calcbook.outside.files import digest, locate
from calcbook.project.cache.store import Store, key_of
from calcbook.project.project import Project
from calcbook.project.urls import published_url
from calcbook.render.pdf.attachments import attachments_of
from calcbook.render.pdf.documents import Documents
from calcbook.render.pdf.sheets import Job, Part, Sheets, decode_sheets, encode_sheets, project_name
from calcbook.render.pdf.workers import typeset_all
from calcbook.revisions.model import CalcChanges

FRONT = None  # Stands for the front of the package, among the paths of calcs.
Progress = Callable[[str, int, int], None]


class Printed(Struct, frozen=True):
    """A finished PDF, and the warnings from its layout."""

    content: bytes
    warnings: tuple[str, ...]


class _Appendix(Struct, frozen=True):
    """A PDF to bind in. `file` is as the settings write it, and `label` is such as `Appendix A`."""

    file: str
    name: str
    label: str
    title: str


class PdfBuilder:
    """Makes the PDFs of a project whose calcs are free of errors. Raises `CalcError` for what only printing can find.

    `laid_out` lists the pages whose sheets were not in the cache.
    """

    def __init__(
        self,
        project: Project,
        extensions: dict[str, dict[str, Any]] | None = None,
        changes: dict[str, CalcChanges] | None = None,
    ) -> None:
        self._project, self._settings = project, project.settings
        self._store = project.store or Store()
        extensions = self._settings.extensions if extensions is None else extensions
        self._documents = Documents(project, extensions, changes)
        self._sheets: dict[Path | None, Sheets | CalcError] = {}
        self.laid_out: list[Path | None] = []

    def lay_out(self, pages: Iterable[Path | None], progress: Progress = lambda *_: None) -> None:
        """Lays out many pages at once. The error of one is raised only when its sheets or its PDF are asked for."""
        jobs: dict[Path | None, Job] = {}
        for page in pages:
            if page in self._sheets:
                continue
            try:
                job = self._job(page)
            except CalcError as fault:
                self._sheets[page] = fault
                continue
            cached = self._store.get(f"sheets {page}", _key_of_job(job), decode_sheets)
            if cached is not None and self._has_same_files(cached):
                self._sheets[page] = cached
            else:
                jobs[page] = job
        for count, (page, sheets) in enumerate(typeset_all(jobs), 1):
            self._sheets[page] = sheets
            self.laid_out.append(page)
            if isinstance(sheets, Sheets):
                self._store.put(f"sheets {page}", _key_of_job(jobs[page]), sheets, encode_sheets)
            progress("Laying out", count, len(jobs))

    def sheets(self, page: Path | None) -> Sheets:
        self.lay_out([page])
        if isinstance(sheets := self._sheets[page], CalcError):
            raise sheets
        return sheets

    def calc(self, page: Path) -> Printed:
        """Returns a calc's own PDF."""
        part, block = Part(project_name(self._settings, page), self.sheets(page)), title_block(self._project, page)
        title = self._documents.plain_title(page)
        content = self._bind([part], [page], slot=part.name, title=title, author=block.by or block.firm)
        return Printed(content, tuple(part.sheets.warnings))

    def package(self) -> Printed:
        """Returns the PDF of the whole project: its front, every calc, and the appendices."""
        pages, block = self._project.calc_paths(), title_block(self._project)
        self.lay_out([FRONT, *pages])
        front = Part("", self.sheets(FRONT))
        calcs = [
            Part(project_name(self._settings, page), self.sheets(page), bookmark=self._documents.plain_title(page))
            for page in pages
        ]
        appendices = [
            Part(appendix.name, self._appendix_sheets(appendix.file), bookmark=appendix.title, footer=appendix.label)
            for appendix in self._appendices()
        ]
        title = f"{block.project}: calculation package" if block.project else "calculation package"
        content = self._bind([front, *calcs, *appendices], pages, slot="", title=title, author=block.firm or block.by)
        return Printed(content, tuple(front.sheets.warnings))

    def _job(self, page: Path | None) -> Job:
        if page is not None:
            return self._documents.calc(page)
        appendices = [(appendix.name, appendix.title) for appendix in self._appendices()]
        return self._documents.front(self._project.calc_paths(), appendices)

    def _has_same_files(self, sheets: Sheets) -> bool:
        """Whether the images and stylesheets that went into these sheets are as they were."""
        top, bounds = self._settings.top, self._settings.bounds
        try:
            return all(digest(locate(name, top, bounds).read_bytes()) == was for name, was in sheets.files.items())
        except (CalcError, OSError):
            return False

    def _appendices(self) -> Iterator[_Appendix]:
        letters = string.ascii_uppercase
        for index, appendix in enumerate(self._settings.appendices):
            label = f"Appendix {letters[index] if index < len(letters) else index + 1}"
            name = project_name(self._settings, self._settings.root / appendix.file)
            yield _Appendix(appendix.file, name, label, title=f"{label}: {appendix.title or Path(appendix.file).stem}")

    def _appendix_sheets(self, file: str) -> Sheets:
        from calcbook.render.pdf.appendices import read_appendix

        try:
            content = locate(file, self._settings.root, self._settings.bounds).read_bytes()
        except OSError as problem:
            raise CalcError(f"cannot read the appendix `{file}`: {problem.strerror}") from problem
        slot, key = f"appendix {file}", digest(content)
        if (sheets := self._store.get(slot, key, decode_sheets)) is None:
            sheets = read_appendix(content, file)
            self._store.put(slot, key, sheets, encode_sheets)
        return sheets

    def _bind(self, parts: list[Part], calcs: list[Path], *, slot: str, title: str, author: str) -> bytes:
        """Returns the PDF of these parts, with the sources of `calcs` attached: from the cache, if it is there."""
        settings = self._settings
        attachments = attachments_of(self._project, calcs) if settings.attachments else {}
        key = key_of(
            (title, author, settings.site_url, settings.directory_urls, os.environ.get("SOURCE_DATE_EPOCH")),
            [(part.name, part.bookmark, part.footer) for part in parts],
            list(attachments),
            *(encode_sheets(part.sheets) for part in parts),
            *attachments.values(),
        )
        if (content := self._store.get(f"pdf {slot}", key, bytes)) is None:
            from calcbook.render.pdf.binding import Binding, bind

            content = bind(Binding(title, author, parts, self._published_url, attachments))
            self._store.put(f"pdf {slot}", key, content, bytes)
        return content

    def _published_url(self, name: str) -> str:
        return published_url(self._settings, self._settings.top / name)


def _key_of_job(job: Job) -> str:
    return key_of(job.html, job.page, job.paper, job.has_own_templates)
