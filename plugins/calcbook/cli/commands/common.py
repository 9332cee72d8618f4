"""What the commands share: their common arguments, how they find a project, and how they report."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeAlias

from calcbook.config.config_file import apply_code_choice, find_settings
from calcbook.config.settings import ProjectError, Settings, shown_path
from calcbook.diagnostics import CalcError, Diagnostic, Source, errors_in
from calcbook.project.cache.store import Store, folder_for
from calcbook.project.folder import markdown_files, stray_link
from calcbook.project.left_out import left_out_calcs
from calcbook.project.project import Project, StaleCacheError
from calcbook.syntax.reader import read_source
from calcbook.syntax.unclosed import holds_calc

FINDINGS, ERROR = 1, 2
Command: TypeAlias = Callable[..., int]
Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_command(commands: Commands, name: str, command: Command, summary: str, details: str) -> argparse.ArgumentParser:
    """Adds a command that runs calcs. It takes `allow_code`, which is None if the project is left to decide."""
    parser = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}. {details}")
    add_trust = partial(parser.add_mutually_exclusive_group().add_argument, dest="allow_code", action="store_const")
    add_trust("--allow-code", const=True, help="let calcs run Python and external programs")
    add_trust("--no-code", const=False, help="run none, even if mkdocs.yml has `allow_code: true`")
    parser.set_defaults(command=command)
    return parser


def add_cached_command(
    commands: Commands, name: str, command: Command, summary: str, details: str
) -> argparse.ArgumentParser:
    """Adds a command that runs calcs and uses the cache. It also takes `fresh`."""
    parser = add_command(commands, name, command, summary, details)
    # `--no-cache` could be taken for `--no-code`, by a reader and by the parser of abbreviations.
    parser.add_argument("--fresh", action="store_true", help="neither read nor write the cache")
    return parser


def failure(file: Path, fault: CalcError) -> ProjectError:
    """Returns the error that ends a command, for a fault in a file as a whole."""
    return ProjectError(Source(file.as_posix(), "").diagnose(fault))


def complain(diagnostics: Iterable[Diagnostic]) -> int:
    """Prints diagnostics, and returns the exit code that they call for."""
    diagnostics = list(diagnostics)
    for diagnostic in diagnostics:
        print(diagnostic, end="\n\n", file=sys.stderr)
    return ERROR if errors_in(diagnostics) else 0


@contextmanager
def _open_project(settings: Settings, pages: Iterable[Path] | None, *, fresh: bool) -> Iterator[Project]:
    """Gives a project, with its cache if it may have one. Within, all is printed with its regional settings.

    A command's verdict may release a design, so it always runs code: that can read what no key of the cache covers.
    """
    store = Store(folder_for(settings.root)) if settings.cache and not fresh else None
    try:
        with settings.region.applied():
            yield Project(settings, pages, store, reruns_code=True)
    except StaleCacheError:
        if store is not None:
            store.clear()
        raise
    if store is not None:
        store.prune()


@contextmanager
def open_calc(file: Path, allow_code: bool | None, *, fresh: bool) -> Iterator[tuple[Project, Path]]:
    """Gives a calc's project and its path there."""
    if not file.is_file():
        hint = "give the path of the calc's file, and not its id" if file.name.isdigit() and not file.exists() else ""
        message = "this is a folder, not a calc" if file.is_dir() else "there is no such file"
        raise failure(file, CalcError(message, hint))
    settings = apply_code_choice(find_settings(file), allow_code)
    with _open_project(settings, None, fresh=fresh) as project:
        yield project, project.add_file(file.parent.resolve() / file.name)


@contextmanager
def open_calcs(place: Path, allow_code: bool | None, *, fresh: bool) -> Iterator[tuple[Project, list[Path]]]:
    """Does as `open_calc` for a file, or for the pages in a folder."""
    if place.is_dir():
        settings = apply_code_choice(find_settings(place), allow_code)
        with _open_project(settings, markdown_files(settings), fresh=fresh) as project:
            yield project, _pages_in(place, project)
    else:
        with open_calc(place, allow_code, fresh=fresh) as (project, page):
            yield project, [page]


def folder_meant_by(place: Path, settings: Settings) -> Path:
    """Returns the folder of calcs that a user means. One that holds mkdocs.yml, or lies beside them, means all."""
    return place.resolve() if place.resolve().is_relative_to(settings.folder) else settings.folder


def _pages_in(place: Path, project: Project) -> list[Path]:
    catalogue, settings = project.catalogue, project.settings
    folder = folder_meant_by(place, settings)
    pages = catalogue.in_navigation_order(page for page in catalogue.paths if page.is_relative_to(folder))
    complain(left_out_calcs(catalogue, folder))
    if folder == settings.folder and not folder.is_relative_to(place.resolve()):
        complain(_warn_of_calc_outside(place, settings))
    if not any(project.summary(page).is_calc for page in pages):
        raise failure(place, CalcError(f"there are no calcs in {folder}"))
    return pages


def _warn_of_calc_outside(place: Path, settings: Settings) -> Iterator[Diagnostic]:
    """Warns of a calc in a folder that stands for the project, since whoever named the folder meant to run it."""
    pages = (page for page in sorted(place.glob("*.md")) if not stray_link(settings, page))
    if page := next((page for page in pages if holds_calc(read_source(page, "")[0].text)), None):
        message = f"this calc is not run: it lies outside {shown_path(settings.folder)}, whose calcs are run instead"
        yield Source(page.as_posix(), "").diagnose(CalcError(message, "give the path of its file"), "warning")


def output_file(typed: str, stem: str, suffix: str) -> Path:
    """Returns the file that `-o` means. Holding it to its suffix keeps a slip from replacing a calc or its data."""
    output = Path(typed)
    if output.is_dir() or typed.endswith(("/", os.sep)):
        return output / f"{stem}{suffix}"
    if output.suffix.lower() != suffix:
        hint = f"give a name that ends in {suffix}, or a folder that ends in /"
        raise failure(output, CalcError(f"this is not the name of a {suffix} file", hint))
    return output
