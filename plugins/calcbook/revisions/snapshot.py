"""One state of a project, as plain data: all that decides what it prints."""

import os
from contextlib import suppress
from pathlib import Path

from msgspec import Struct

from calcbook.notation.text import definition_text
from calcbook.outside.programs import PROGRAM
from calcbook.project.project import Project
from calcbook.project.summary import Summary
from calcbook.revisions.setups import Setup, file_digest, page_setup, project_setup


class PageState(Struct, frozen=True):
    """One page in a snapshot. `name` is its path from the calcs' folder."""

    summary: Summary
    name: str
    setup: Setup


class Snapshot(Struct, frozen=True):
    """A project's pages by their keys, and the digests of their data and code files, whatever their line ends.

    `units` are the project's own, each with its size in built-in units. `setup` is None where the options that bear on
    print alone could not be read.
    """

    pages: dict[str, PageState]
    files: dict[str, str]
    units: dict[str, str]
    setup: Setup | None
    prints_line_breaks: bool


def page_key(project: Project, page: Path) -> str:
    """Returns what a page is known by in every revision: a calc by its id, and any other page by its path."""
    summary = project.summary(page)
    return summary.id if summary.is_calc else f"/{_name(project, page)}"


def _name(project: Project, page: Path) -> str:
    return Path(os.path.relpath(page, project.settings.folder)).as_posix()


def snapshot(project: Project) -> Snapshot:
    """Returns a project's present state. It runs any calc that has not run yet."""
    paths = [*project.calc_paths(), *(page for page in list(project.catalogue.paths) if _is_other_page(project, page))]
    pages = {
        page_key(project, page): PageState(project.summary(page), _name(project, page), page_setup(project, page))
        for page in paths
    }
    files = {}
    for name in {name for page in pages.values() for name in page.summary.files if not name.startswith(PROGRAM)}:
        with suppress(OSError):
            files[name] = file_digest(project.settings.root / name)
    with project.settings.region.applied():
        units = {str(name): definition_text(name) for name in project.settings.region.units}
    return Snapshot(
        pages, files, units, project_setup(project.settings), prints_line_breaks="nl2br" in project.settings.markdown
    )


def _is_other_page(project: Project, page: Path) -> bool:
    """Whether it is a page of the site and no calc. MkDocs leaves out a README.md that has an index.md beside it."""
    is_displaced = page.name == "README.md" and page.with_name("index.md") in project.catalogue
    return not project.summary(page).is_calc and not is_displaced and page.is_file()
