"""What the commands share: their common arguments, how they find a project, and how they report."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeAlias

from calcbook.config.config_file import find_settings, trusted
from calcbook.config.settings import ProjectError, Settings, shown_path
from calcbook.diagnostics import CalcError, Diagnostic, Source, errors_in
from calcbook.project.catalogue import markdown_files
from calcbook.project.folder import stray_link
from calcbook.project.left_out import left_out_calcs
from calcbook.project.project import Project
from calcbook.syntax.reader import read_source
from calcbook.syntax.unclosed import holds_calc

FINDINGS, ERROR = 1, 2
Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_command(
    commands: Commands, name: str, run: Callable[[argparse.Namespace], int], summary: str, details: str
) -> argparse.ArgumentParser:
    """A command that runs calcs."""
    parser = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}. {details}")
    trust = parser.add_mutually_exclusive_group()
    trust.add_argument("--allow-code", action="store_true", help="let calcs run Python and external programs")
    trust.add_argument("--no-code", action="store_true", help="run none, even if mkdocs.yml has `allow_code: true`")
    parser.set_defaults(command=run)
    return parser


def failure(file: Path, fault: CalcError) -> ProjectError:
    return ProjectError(Source(file.as_posix(), "").diagnose(fault))


def complain(diagnostics: Iterable[Diagnostic]) -> int:
    diagnostics = list(diagnostics)
    for diagnostic in diagnostics:
        print(diagnostic, end="\n\n", file=sys.stderr)
    return ERROR if errors_in(diagnostics) else 0


def _settings_for(place: Path, options: argparse.Namespace) -> Settings:
    """From here to its end, the command prints with the project's regional settings."""
    settings = find_settings(place)
    options.scope.enter_context(settings.region.applied())
    return trusted(settings, False if options.no_code else options.allow_code or None)


def open_calc(file: Path, options: argparse.Namespace) -> tuple[Project, Path]:
    if not file.is_file():
        hint = "give the path of the calc's file, and not its id" if file.name.isdigit() and not file.exists() else ""
        raise failure(
            file, CalcError("this is a folder, not a calc" if file.is_dir() else "there is no such file", hint)
        )
    path = file.parent.resolve() / file.name
    project = Project(_settings_for(file, options))
    path = next((known for known in project.catalogue.paths if known.exists() and known.samefile(path)), path)
    project.catalogue.add(path)
    return project, path


def open_calcs(place: Path, options: argparse.Namespace) -> tuple[Project, list[Path]]:
    """A file, or the pages in a folder: all the project's, if that holds mkdocs.yml or lies beside the calcs."""
    if not place.is_dir():
        project, path = open_calc(place, options)
        return project, [path]
    settings = _settings_for(place, options)
    project = Project(settings, markdown_files(settings))
    within = place.resolve() if place.resolve().is_relative_to(settings.folder) else settings.folder
    pages = project.catalogue.in_navigation_order(
        each for each in project.catalogue.paths if each.is_relative_to(within)
    )
    complain(left_out_calcs(project.catalogue, within))
    if within == settings.folder and not within.is_relative_to(place.resolve()):
        complain(_beside_the_calcs(place, settings))
    if not any(project.summary(page).is_calc for page in pages):
        raise failure(place, CalcError(f"there are no calcs in {within}"))
    return project, pages


def _beside_the_calcs(place: Path, settings: Settings) -> Iterator[Diagnostic]:
    """Such a folder stands for the project, which would surprise whoever named it for the calcs that it holds."""
    pages = (each for each in sorted(place.glob("*.md")) if not stray_link(settings, each))
    if page := next((each for each in pages if holds_calc(read_source(each, "")[0].text)), None):
        message = f"this calc is not run: it lies outside {shown_path(settings.folder)}, whose calcs are run instead"
        yield Source(page.as_posix(), "").diagnose(CalcError(message, "give the path of its file"), "warning")


def output_file(typed: str, stem: str, suffix: str) -> Path:
    """The file that `-o` means. Holding it to its suffix keeps a slip from replacing a calc or its data."""
    output = Path(typed)
    if output.is_dir() or typed.endswith(("/", os.sep)):
        return output / f"{stem}{suffix}"
    if output.suffix.lower() != suffix:
        hint = f"give a name that ends in {suffix}, or a folder that ends in /"
        raise failure(output, CalcError(f"this is not the name of a {suffix} file", hint))
    return output
