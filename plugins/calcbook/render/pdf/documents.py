"""The HTML of what is printed: a calc, and the front of the package, each in its template."""

from pathlib import Path
from typing import Any

from markupsafe import Markup
from msgspec.structs import asdict

from calcbook import __version__
from calcbook.document.listings.calcs import check_summary
from calcbook.document.masthead import UNCHECKED, title_block
from calcbook.document.page_context import PageContext
from calcbook.document.spelling import spell_title
from calcbook.outside.files import locate
from calcbook.project.project import Project
from calcbook.project.register import register_lines, tally
from calcbook.render.html.inlines import words, write_inlines
from calcbook.render.html.markdown import convert
from calcbook.render.html.masthead import with_masthead
from calcbook.render.html.medium import Medium, PlainHeading
from calcbook.render.html.pages import listing_fragment, prepared_page
from calcbook.render.html.placeholders import PreparedPage
from calcbook.render.pdf.sheets import Job, project_name, project_url
from calcbook.render.pdf.templating import Templates, find_firms_file
from calcbook.revisions.model import CalcChanges

_FIRMS_STYLESHEET = "print.css"
# The width of the text in ems of maths, from the margins and sizes in print.css.
_LINE_WIDTHS = {"letter": 48.3, "a4": 46.7}
_INDENT = 3.0  # Ems kept back for the indent of an equation, and for widths that were estimated short.


class Documents:
    """Writes a project's jobs for layout. `extensions` are its Markdown extensions, with their settings."""

    def __init__(
        self, project: Project, extensions: dict[str, dict[str, Any]], changes: dict[str, CalcChanges] | None
    ) -> None:
        self.project, self.settings, self.extensions, self.changes = project, project.settings, extensions, changes
        self._templates = Templates(self.settings)

    def _url(self, path: Path) -> str:
        return project_url(project_name(self.settings, path))

    def _url_of_setting(self, path: str) -> str:
        """Returns the URL of a file or folder that the settings name, or "" if they name none."""
        return self._url(locate(path, self.settings.root, self.settings.bounds)) if path else ""

    def _view(self, page: Path) -> PageContext:
        return PageContext(self.project, page, self._url, is_print=True, changes=self.changes)

    def _shared_variables(self, page: Path | None) -> dict[str, object]:
        """Returns the variables that every template has."""
        settings, stylesheet = self.settings, find_firms_file(self.settings, _FIRMS_STYLESHEET)
        block = title_block(self.project, page)
        return asdict(block) | {
            "logo": self._url_of_setting(block.logo),
            "stylesheet": self._url(stylesheet) if stylesheet else "",
            "templates": self._url_of_setting(settings.templates),
            "notice": settings.notice,
            "draft": settings.draft,
            "attachments": settings.attachments,
            "unchecked": UNCHECKED,
            "version": __version__,
            "has_stationery": False,  # A firm's copy of page.html may ask. Its sheets are always laid out whole.
        }

    def _job(self, template: str, page: Path | None, headings: dict[str, PlainHeading], **variables: object) -> Job:
        settings = self.settings
        return Job(
            html=self._templates.fill(template, self._shared_variables(page) | variables),
            page=project_name(settings, page or settings.root / "mkdocs.yml"),
            top=settings.top,
            bounds=settings.bounds,
            paper=settings.paper,
            line_width=_LINE_WIDTHS[settings.paper],
            has_own_templates=bool(settings.templates),
            has_cover=page is None,
            headings=headings,
        )

    def prepared(self, page: Path) -> PreparedPage:
        """Returns a page made ready for Markdown at the paper's width, and leaves it in the cache."""
        return prepared_page(self._view(page), _LINE_WIDTHS[self.settings.paper] - _INDENT)

    def calc(self, page: Path) -> Job:
        """Returns the job for a calc, which must be free of errors."""
        view, summary = self._view(page), self.project.summary(page)
        prepared = self.prepared(page)
        content = with_masthead(convert(prepared, self.extensions), view, prepared)
        title = summary.full_title.removeprefix(summary.id).lstrip(" :") if summary.is_calc else summary.full_title
        return self._job(
            "calc.html",
            page,
            prepared.headings,
            id=summary.id if summary.is_calc else "",
            title=Markup(words(title)),
            meta=self.project.catalogue.identified(page).meta,
            content=Markup(content),
        )

    def front(self, pages: list[Path], appendices: list[tuple[str, str]]) -> Job:
        """Returns the job for the cover, the contents, the register and the changes.

        Each of the `appendices` is the name of its file and its title.
        """
        view, project = self._view(self.settings.root), self.project
        with self.settings.region.applied():
            checks = {page: write_inlines(check_summary(project.summary(page)), Medium()) for page in pages}
            counts = tally(register_lines(project, pages))
        calcs = [
            {
                **asdict(title_block(project, page)),
                "title": Markup(words(project.summary(page).full_title)),
                "checks": Markup(checks[page]),
                "href": self._url(page),
            }
            for page in pages
        ]
        return self._job(
            "front.html",
            None,
            {},
            id="",
            title="Calculation package",
            meta={},
            calcs=calcs,
            appendices=[{"title": title, "href": project_url(name)} for name, title in appendices],
            revisions=list(map(asdict, self.settings.revisions)),
            tally=counts,
            register=Markup(listing_fragment(view, "checks").html),
            baseline=self.settings.baseline,
            changes=Markup(listing_fragment(view, "changes").html) if self.settings.baseline else "",
        )

    def plain_title(self, page: Path) -> str:
        return spell_title(self.project.summary(page).full_title)
