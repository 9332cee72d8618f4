"""Prints calcs and the package. Each is laid out once, and only when the cache does not have its sheets."""

import os
import string
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.outside.files import digest, locate
from calcbook.project.cache.store import Store, key_of
from calcbook.project.project import Project
from calcbook.project.urls import published_url
from calcbook.render.html.masthead import title_block
from calcbook.render.pdf.attachments import attachments_of
from calcbook.render.pdf.documents import Documents
from calcbook.render.pdf.sheets import Job, Sheets, from_bytes, to_bytes
from calcbook.render.pdf.workers import typeset_all
from calcbook.revisions.changes import CalcChanges

FRONT = None  # Stands for the front of the package, among the paths of calcs.
Progress = Callable[[str, int, int], None]


class Printed(Struct, frozen=True):
    content: bytes
    warnings: tuple[str, ...]


class PdfBuilder:
    """The calcs must be free of errors. It raises `CalcError` for what only printing can find."""

    def __init__(
        self,
        project: Project,
        extensions: dict[str, dict[str, Any]] | None = None,
        changes: dict[str, CalcChanges] | None = None,
    ) -> None:
        self.project, self.settings = project, project.settings
        self.store = project.store or Store()
        self.documents = Documents(
            project, self.settings.extensions if extensions is None else extensions, changes or {}
        )
        self.laid_out: list[Path | None] = []
        self._sheets: dict[Path | None, Sheets | CalcError] = {}

    def lay_out(self, pages: Iterable[Path | None], progress: Progress = lambda *_: None) -> None:
        jobs: dict[Path | None, Job] = {}
        for page in (page for page in pages if page not in self._sheets):
            try:
                job = (
                    self.documents.calc(page)
                    if page
                    else self.documents.front(self.project.calc_paths(), self._appendices())
                )
            except CalcError as fault:
                self._sheets[page] = fault
                continue
            kept = self.store.get(f"sheets {page}", _key(job), from_bytes)
            if kept is not None and all(self._digest(name) == was for name, was in kept.files.items()):
                self._sheets[page] = kept
            else:
                jobs[page] = job
        for count, (page, sheets) in enumerate(typeset_all(jobs), 1):
            self._sheets[page] = sheets
            self.laid_out.append(page)
            if isinstance(sheets, Sheets):
                self.store.put(f"sheets {page}", _key(jobs[page]), sheets, to_bytes)
            progress("Laying out", count, len(jobs))

    def _digest(self, name: str) -> str:
        try:
            return digest(locate(name, self.settings.top, self.settings.bounds).read_bytes())
        except (CalcError, OSError):
            return ""

    def sheets(self, page: Path | None) -> Sheets:
        self.lay_out([page])
        if isinstance(sheets := self._sheets[page], CalcError):
            raise sheets
        return sheets

    def calc(self, page: Path) -> Printed:
        sheets, name = self.sheets(page), self.documents.name_of(page)
        block = title_block(self.project, page)
        content = self._bound(
            name, self.documents.plain_title(page), block.by or block.firm, [(name, sheets, "", "")], [page]
        )
        return Printed(content, tuple(sheets.warnings))

    def package(self) -> Printed:
        pages, block = self.project.calc_paths(), title_block(self.project)
        self.lay_out([FRONT, *pages])
        parts = [("", self.sheets(FRONT), "", "")]
        parts += [
            (self.documents.name_of(page), self.sheets(page), self.documents.plain_title(page), "") for page in pages
        ]
        for appendix, (name, title) in zip(self.settings.appendices, self._appendices(), strict=True):
            parts.append((name, self._appendix(appendix.file), title, title.partition(":")[0]))
        title = ": ".join(filter(None, [block.project, "calculation package"]))
        return Printed(self._bound("", title, block.firm or block.by, parts, pages), tuple(self.sheets(FRONT).warnings))

    def _appendices(self) -> list[tuple[str, str]]:
        """The name and the title of each."""
        letters = [*string.ascii_uppercase, *map(str, range(27, len(self.settings.appendices) + 1))]
        return [
            (
                self.documents.name_of(self.settings.root / each.file),
                f"Appendix {letter}: {each.title or Path(each.file).stem}",
            )
            for letter, each in zip(letters, self.settings.appendices, strict=False)
        ]

    def _appendix(self, file: str) -> Sheets:
        from calcbook.render.pdf.appendices import appendix_sheets

        try:
            content = locate(file, self.settings.root, self.settings.bounds).read_bytes()
        except OSError as problem:
            raise CalcError(f"cannot read the appendix `{file}`: {problem.strerror}") from problem
        if (sheets := self.store.get(f"appendix {file}", digest(content), from_bytes)) is None:
            self.store.put(f"appendix {file}", digest(content), sheets := appendix_sheets(content, file), to_bytes)
        return sheets

    def _bound(
        self, slot: str, title: str, author: str, parts: list[tuple[str, Sheets, str, str]], pages: list[Path]
    ) -> bytes:
        settings = self.settings
        attached = attachments_of(self.project, pages) if settings.attachments else {}
        key = key_of(
            (title, author, settings.site_url, settings.directory_urls, os.environ.get("SOURCE_DATE_EPOCH")),
            *(each for name, sheets, *labels in parts for each in (name, labels, to_bytes(sheets))),
            *(each for pair in attached.items() for each in pair),
        )
        if (content := self.store.get(f"pdf {slot}", key, bytes)) is None:
            from calcbook.render.pdf.binding import Binding, Part, bind

            content = bind(Binding(title, author, [Part(*each) for each in parts], self._published, attached))
            self.store.put(f"pdf {slot}", key, content, bytes)
        return content

    def _published(self, name: str) -> str:
        return published_url(self.settings, self.settings.top / name)


def _key(job: Job) -> str:
    return key_of(job.html, job.page, job.paper, job.is_stock)
