"""Runs small calcs and keeps their records and their HTML, which the JSON of `support.run` leaves out."""

from functools import cached_property

from calcbook.config.settings import Settings
from calcbook.document.page_context import PageContext
from calcbook.project.project import Project
from calcbook.records.model import with_parts
from calcbook.render.html.markdown import convert
from calcbook.render.html.pages import prepared_page
from support import page_of, write_files
from support.sites import Html


class CalcRun:
    """One page, written into `folder` with its other `files`, and run."""

    def __init__(self, folder, page, files=None, *, allow_code=False):
        folder = folder.resolve()
        write_files(folder, {"0900-case.md": page, **(files or {})})
        self.path = folder / "0900-case.md"
        self.project = Project(Settings(folder, folder, allow_code=allow_code))
        self.calc = self.project.calc(self.path)

    def all(self, kind):
        assert [str(each) for each in self.calc.diagnostics] == []
        return [each for each in with_parts(self.calc.records) if isinstance(each, kind)]

    def one(self, kind):
        (record,) = self.all(kind)
        return record

    @cached_property
    def markup(self):
        return convert(prepared_page(PageContext(self.project, self.path, str)), {})

    @property
    def html(self):
        return Html.parse(self.markup)


def run_calc(folder, statements, files=None, **options):
    return CalcRun(folder, page_of(statements), files, **options)
