"""The HTML of what is printed: a calc, and the front of the package, each in its template."""

import os
import re
import traceback
from functools import cached_property
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup
from msgspec.structs import asdict

from calcbook import __version__
from calcbook.diagnostics import CalcError
from calcbook.outside.files import content_of, locate
from calcbook.project.project import Project
from calcbook.project.register import lines_of, tally
from calcbook.render.html.changes import changes_html
from calcbook.render.html.contents import check_summary
from calcbook.render.html.markdown import convert
from calcbook.render.html.masthead import UNCHECKED, title_block, with_masthead
from calcbook.render.html.page_context import PageContext
from calcbook.render.html.pages import prepared_page
from calcbook.render.html.placeholders import PreparedPage
from calcbook.render.html.register import register
from calcbook.render.html.text import bare, words
from calcbook.render.pdf.sheets import Job, project_url
from calcbook.revisions.changes import CalcChanges
from calcbook.syntax.decoding import decode

TEMPLATES = Path(__file__).with_name("templates")
STYLESHEET = "print.css"
# The width of the text in ems of maths, from the margins and sizes in print.css.
_LINE_WIDTHS = {"letter": 48.3, "a4": 46.7}
_INDENT = 3.0  # Ems kept back for the indent of an equation, and for widths that were estimated short.
_OWN_STYLES = re.compile(r"<style|<link|<body|<html|--cb-", re.IGNORECASE)


class Documents:
    """`extensions` are the project's Markdown extensions, with their settings."""

    def __init__(
        self, project: Project, extensions: dict[str, dict[str, Any]], changes: dict[str, CalcChanges]
    ) -> None:
        self.project, self.settings, self.extensions, self.changes = project, project.settings, extensions, changes

    def name_of(self, path: Path) -> str:
        return Path(os.path.relpath(path, self.settings.top)).as_posix()

    def _url(self, path: Path) -> str:
        return project_url(self.name_of(path))

    def _view(self, page: Path) -> PageContext:
        return PageContext(self.project, page, self._url, is_print=True, changes=self.changes)

    def _own(self, name: str) -> Path | None:
        """The firm's own file of this name, if it has one."""
        settings = self.settings
        path = locate(f"{settings.templates}/{name}", settings.root, settings.bounds) if settings.templates else None
        return path if path and path.is_file() else None

    @cached_property
    def _environment(self) -> jinja2.Environment:
        """A firm's templates are part of a project that someone may have sent, so they run in Jinja's sandbox."""

        def own(name: str) -> tuple[str, str, None] | None:
            path = self._own(name)
            return (decode(content_of(path, name), name), self.name_of(path), None) if path else None

        ours = jinja2.FileSystemLoader(TEMPLATES)
        loaders = [jinja2.PrefixLoader({"calcbook": ours}), jinja2.FunctionLoader(own), ours]
        return SandboxedEnvironment(
            loader=jinja2.ChoiceLoader(loaders), autoescape=True, undefined=jinja2.StrictUndefined
        )

    def _job(self, template: str, page: Path | None, **facts: Any) -> Job:
        settings, stylesheet = self.settings, self._own(STYLESHEET)
        block = title_block(self.project, page)
        logo = self._url(locate(block.logo, settings.root, settings.bounds)) if block.logo else ""
        facts = asdict(block) | facts | {"logo": logo, "stylesheet": self._url(stylesheet) if stylesheet else ""}
        facts |= {"notice": settings.notice, "draft": settings.draft, "unchecked": UNCHECKED, "version": __version__}
        folder = self._url(locate(settings.templates, settings.root, settings.bounds)) if settings.templates else ""
        is_stock = not settings.templates and not _OWN_STYLES.search(facts.get("content", ""))
        has_stationery = is_stock and page is not None
        facts |= {"attachments": settings.attachments, "templates": folder, "has_stationery": has_stationery}
        try:
            html = self._environment.get_template(template).render(facts)
        except CalcError:
            raise
        except jinja2.TemplateSyntaxError as problem:
            raise CalcError(
                f"the template {problem.filename}:{problem.lineno} cannot be read: {problem.message}"
            ) from problem
        except Exception as problem:  # A template can raise whatever an expression can.
            frames = [each for each in traceback.extract_tb(problem.__traceback__) if each.filename.endswith(".html")]
            own = [each for each in frames if not each.filename.startswith(str(TEMPLATES))]
            place = f"{own[-1].filename}:{own[-1].lineno}" if own else f"in `{settings.templates}`"
            raise CalcError(f"the template {place} fails: {problem}") from problem
        start = self.name_of(page or settings.root / "mkdocs.yml")
        width = _LINE_WIDTHS[settings.paper]
        return Job(html, start, settings.top, settings.bounds, settings.paper, width, is_stock, has_stationery)

    def prepared(self, page: Path) -> PreparedPage:
        return prepared_page(self._view(page), _LINE_WIDTHS[self.settings.paper] - _INDENT)

    def calc(self, page: Path) -> Job:
        """The calc must be free of errors."""
        view, summary = self._view(page), self.project.summary(page)
        prepared = self.prepared(page)
        content = with_masthead(convert(prepared, self.extensions), view)
        title = summary.full_title.removeprefix(summary.id).lstrip(" :") if summary.is_calc else summary.full_title
        facts = {"id": summary.id if summary.is_calc else "", "title": Markup(words(title)), "content": Markup(content)}
        return self._job("calc.html", page, meta=self.project.catalogue.identified(page).meta, **facts)

    def front(self, pages: list[Path], appendices: list[tuple[str, str]]) -> Job:
        """The cover, the contents, the register and the changes. An appendix is its part's name and its title."""
        view, project = self._view(self.settings.root), self.project
        with self.settings.region.applied():
            checks = {page: check_summary(project.summary(page)) for page in pages}
            counts = tally(lines_of(project, pages))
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
            id="",
            title="Calculation package",
            meta={},
            calcs=calcs,
            appendices=[{"title": title, "href": project_url(name)} for name, title in appendices],
            revisions=list(map(asdict, self.settings.revisions)),
            tally=counts,
            register=Markup(register(view)),
            baseline=self.settings.baseline,
            changes=Markup(changes_html(view)) if self.settings.baseline else "",
        )

    def plain_title(self, page: Path) -> str:
        return bare(self.project.summary(page).full_title)
