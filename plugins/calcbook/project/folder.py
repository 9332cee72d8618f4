"""Looks over the calcs' folder for what MkDocs would follow out of the project, or pass over in silence."""

import os
import re
from pathlib import Path

from pathspec import GitIgnoreSpec

from calcbook.config.settings import ProjectError, Settings, shown_path
from calcbook.diagnostics import CalcError, Source

_NEVER_PAGES = ".*\n/templates/\n"  # As in MkDocs.
_MISNAMED = re.compile(r"(?!\.md$)(?i:\.md|\.md\.txt)$")
_UNDECODED = re.compile("[\ud800-\udfff]")


def exclusions(settings: Settings, *, with_defaults: bool = True) -> GitIgnoreSpec:
    """The files that the project leaves out, and those that MkDocs leaves out of every project."""
    try:
        return GitIgnoreSpec.from_lines((_NEVER_PAGES * with_defaults + settings.excluded).splitlines())
    except (ValueError, re.error) as problem:
        fault = CalcError(f"`exclude_docs` or `draft_docs` cannot be read: {problem}")
        raise ProjectError(Source(shown_path(settings.config_file), "").diagnose(fault)) from problem


def stray_link(settings: Settings, path: Path) -> CalcError | None:
    """A project that may run code could read the file anyway, so there a link may lead anywhere."""
    if settings.allow_code or any(map(Path(os.path.realpath(path)).is_relative_to, settings.bounds)):
        return None
    return CalcError(f"`{path.name}` is a link that leads outside the project", "put a copy in its place")


def survey(settings: Settings, left_out: GitIgnoreSpec | None = None) -> None:
    """Raises `ProjectError` for the first such file."""
    excluded = exclusions(settings) + left_out if left_out else exclusions(settings)
    waiting: list[tuple[Path, tuple[Path, ...]]] = [(settings.folder, (settings.folder,))]
    while waiting:
        folder, trail = waiting.pop()
        for entry in _entries(folder):
            path, is_folder = Path(entry.path), os.path.isdir(entry)  # noqa: PTH112 (it never raises)
            if excluded.match_file(path.relative_to(settings.folder).as_posix() + "/" * is_folder):
                continue
            real = Path(os.path.realpath(path)) if is_folder else path
            fault = _misnamed(entry.name) or (stray_link(settings, path) if is_folder or entry.is_symlink() else None)
            if not fault and is_folder and any(each.is_relative_to(real) for each in trail):
                fault = CalcError(f"`{entry.name}` is a link to a folder that holds it", "remove the link")
            if fault:
                raise ProjectError(Source(shown_path(path), "").diagnose(fault))
            if is_folder:
                waiting.append((path, (*trail, real)))


def _entries(folder: Path) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            return sorted(entries, key=lambda each: each.name)
    except (OSError, ValueError):
        return []


def _misnamed(name: str) -> CalcError | None:
    if _UNDECODED.search(name):
        return CalcError(
            "this name is not in the system's encoding, so no link can hold it", "rename the file, or set PYTHONUTF8=1"
        )
    if ending := _MISNAMED.search(name):
        return CalcError(f"a file that ends in `{ending[0]}` is not run", "rename it to end in `.md`")
    return None
