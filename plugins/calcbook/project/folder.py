"""Lists the pages in the calcs' folder, and refuses what MkDocs would follow out of it or pass over in silence."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

from calcbook.config.settings import ProjectError, Settings, shown_path
from calcbook.diagnostics import CalcError, Source

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

MARKDOWN = (".md", ".markdown", ".mdown", ".mkdn", ".mkd")
_NEVER_PAGES = ".*\n/templates/\n"  # As in MkDocs.
_MISNAMED = re.compile(r"(?!\.md$)(?i:\.md|\.md\.txt)$")
_UNDECODED = re.compile("[\ud800-\udfff]")


def is_index(page: PurePath) -> bool:
    """Returns whether a page takes the URL of its folder."""
    return page.stem in ("index", "README")


def markdown_files(settings: Settings, *, deep: bool = True) -> Iterator[Path]:
    """Yields the pages that are not excluded, each folder's index first. Unless `deep`, it enters no subfolder."""
    is_excluded = exclusions(settings)
    if settings.configured:
        refuse_unsound_files(settings)

    def is_entered(subfolder: Path) -> bool:
        name = subfolder.relative_to(settings.folder).as_posix()
        is_left_out = subfolder.name.startswith(".") and is_excluded(f"{name}/")
        return not is_left_out and not stray_link(settings, subfolder)

    for folder, subfolders, names in os.walk(settings.folder, followlinks=settings.configured):
        subfolders[:] = sorted(name for name in subfolders if deep and is_entered(Path(folder, name)))
        pages = [Path(folder, name) for name in names if name.endswith(MARKDOWN)]
        for path in sorted(pages, key=lambda page: (not is_index(page), page.name)):
            if not is_excluded(path.relative_to(settings.folder).as_posix()):
                yield path


def exclusions(settings: Settings, more: "GitIgnoreSpec | None" = None) -> Callable[[str], bool]:
    """Returns whether MkDocs, the project or `more` leaves out a name: a path from the calcs' folder, as git has it."""
    if more:
        return (_patterns(_NEVER_PAGES, settings) + more).match_file
    return _patterns(_NEVER_PAGES, settings).match_file if settings.excluded.strip() else _is_never_a_page


def own_exclusions(settings: Settings) -> Callable[[str], bool]:
    """Does as `exclusions` for what the project alone leaves out."""
    return _patterns("", settings).match_file if settings.excluded.strip() else lambda name: False


def _is_never_a_page(name: str) -> bool:
    """Does what the patterns `_NEVER_PAGES` do, for the many projects that have no others."""
    return name.startswith((".", "templates/")) or "/." in name


def _patterns(defaults: str, settings: Settings) -> "GitIgnoreSpec":
    from pathspec import GitIgnoreSpec  # It is slow to load.

    try:
        return GitIgnoreSpec.from_lines((defaults + settings.excluded).splitlines())
    except (ValueError, re.error) as problem:
        fault = CalcError(f"`exclude_docs` or `draft_docs` cannot be read: {problem}")
        raise ProjectError(Source(shown_path(settings.config_file), "").diagnose(fault)) from problem


def stray_link(settings: Settings, path: Path) -> CalcError | None:
    """Returns the error of a path that leads outside the project.

    A project that may run code could read the file anyway, so there a link may lead anywhere.
    """
    if settings.allow_code or any(map(Path(os.path.realpath(path)).is_relative_to, settings.bounds)):
        return None
    return CalcError(f"`{path.name}` is a link that leads outside the project", "put a copy in its place")


def refuse_unsound_files(settings: Settings, left_out: "GitIgnoreSpec | None" = None) -> None:
    """Raises `ProjectError` for the first file that is misnamed, or is a link out of the project or into a loop."""
    is_excluded = exclusions(settings, left_out)
    waiting: list[tuple[Path, tuple[Path, ...]]] = [(settings.folder, (settings.folder,))]
    while waiting:
        folder, trail = waiting.pop()
        for entry in _entries(folder):
            path, is_folder = Path(entry.path), os.path.isdir(entry)  # noqa: PTH112 (it never raises)
            name = path.relative_to(settings.folder).as_posix()
            if is_excluded(f"{name}/" if is_folder else name):
                continue
            real = Path(os.path.realpath(path)) if is_folder else path
            fault = _misnamed(entry.name) or (stray_link(settings, path) if is_folder or entry.is_symlink() else None)
            if not fault and is_folder and any(outer.is_relative_to(real) for outer in trail):
                fault = CalcError(f"`{entry.name}` is a link to a folder that holds it", "remove the link")
            if fault:
                raise ProjectError(Source(shown_path(path), "").diagnose(fault))
            if is_folder:
                waiting.append((path, (*trail, real)))


def _entries(folder: Path) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            return sorted(entries, key=lambda entry: entry.name)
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
