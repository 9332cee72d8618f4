"""Converts one text under Python-Markdown alone, which has no site: all that the HTML needs goes into it."""

from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from calcbook.config.config_file import find_settings
from calcbook.config.errors import config_error
from calcbook.config.settings import Settings, shown_path
from calcbook.diagnostics import CalcError, Source
from calcbook.document.page_context import PageContext
from calcbook.hosts.conversion import Conversion, ConversionError, report
from calcbook.project.folder import MARKDOWN, markdown_files
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.project.urls import link_to_file
from calcbook.render.html.assets import embedded_stylesheet
from calcbook.render.html.masthead import with_masthead
from calcbook.render.html.pages import prepared_page
from calcbook.revisions.changes import since_baseline

_UNNAMED = "<text>"


def start_conversion(
    text: str, folder: Path | None, page: Path | None, *, allow_code: bool, has_styles: bool
) -> Conversion:
    """Runs a text as if it were the file `page` in `folder`, and prepares it for Markdown."""
    if folder is None and page is None:
        # Text that was given no place reaches no files, wherever the program that converts it happens to run.
        with TemporaryDirectory() as empty:
            nowhere = Path(empty).resolve()
            return _run_text(
                text, Settings(nowhere, nowhere, allow_code=allow_code), nowhere / _UNNAMED, has_styles=has_styles
            )
    if folder is not None and not folder.is_dir():
        raise ConversionError(f"there is no folder `{folder}`")
    settings = find_settings(folder or page or Path())
    if folder is not None:
        within = folder.resolve()
        is_root = within == settings.root and not (page and (within / page).is_relative_to(settings.folder))
        page = (settings.folder if is_root else within) / (page or _UNNAMED)
    assert page is not None
    settings = replace(settings, allow_code=settings.allow_code or allow_code)
    return _run_text(text, settings, page.parent.resolve() / page.name, has_styles=has_styles)


def _run_text(text: str, settings: Settings, page: Path, *, has_styles: bool) -> Conversion:
    def address(path: Path) -> str:
        target = path.with_suffix(".html") if path.suffix in MARKDOWN else path
        return "" if path.name == _UNNAMED else link_to_file(target, from_page=page)

    project = _project_with_text(settings, page, text)
    # The changes are those of the whole project, so all of it must be sound.
    report(review(project, list(project.catalogue.paths) if settings.baseline else project.with_upstream(page)))
    try:
        changes = since_baseline(project)
    except CalcError as fault:
        raise config_error(settings.config_file, fault, "baseline") from fault
    context = PageContext(project, page, address, changes=changes)
    document = project.catalogue.identified(page)
    # Text without a name has no masthead.
    is_named = page.name != _UNNAMED or "id" in document.meta
    prepared = prepared_page(context)
    needs_styles = bool(prepared.fragments) or document.is_calc
    styles = f"<style>{embedded_stylesheet()}</style>\n" if has_styles and needs_styles else ""

    def finish(html: str) -> str:
        return styles + (with_masthead(html, context, prepared) if is_named else html)

    return Conversion(prepared, finish, front_matter=text[: document.body])


def _project_with_text(settings: Settings, page: Path, text: str) -> Project:
    """Returns the project, with this text in place of whatever the page's file holds."""
    project = Project(settings, ())
    project.catalogue.add(page, Source(_UNNAMED if page.name == _UNNAMED else shown_path(page), text))
    for path in markdown_files(settings):
        project.catalogue.add(path)
    return project
