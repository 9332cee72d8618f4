"""Warns of calcs that lie in the calcs' folder and yet are not run, since the host passes over their files."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from calcbook.config.settings import Settings, shown_path
from calcbook.diagnostics import CalcError, Diagnostic, Source
from calcbook.project.catalogue import Catalogue
from calcbook.project.folder import MARKDOWN, own_exclusions, stray_link
from calcbook.syntax.document import Document, Fence
from calcbook.syntax.reader import identify, read_source, scan
from calcbook.syntax.unclosed import holds_calc

# Where editors and other tools keep their own files, and their copies of deleted ones.
_OF_TOOLS = frozenset(
    (
        *(".git", ".hg", ".svn", ".jj", ".github", ".gitlab", ".cache", ".tox", ".nox", ".vscode", ".idea"),
        *(".obsidian", ".history", ".ipynb_checkpoints", ".trash", ".stversions", ".snapshot", ".snapshots"),
    )
)


def left_out_calcs(
    catalogue: Catalogue, within: Path, on_purpose: Callable[[str], bool] | None = None
) -> list[Diagnostic]:
    """Returns a warning for each such calc under `within`, unless the project's settings leave it out `on_purpose`."""
    settings, known = catalogue.settings, set(catalogue.paths)
    on_purpose = on_purpose or own_exclusions(settings)
    warnings: list[Diagnostic] = []

    def warn_of_unreadable(problem: OSError) -> None:
        folder = Path(problem.filename)
        if not any(part.startswith(".") for part in _name(settings, folder).parts):
            fault = CalcError(
                "this folder cannot be read, so no calc in it is run", "name it in `exclude_docs`, if so meant"
            )
            warnings.append(Source(shown_path(folder), "").diagnose(fault, "warning"))

    for folder, folders, names in os.walk(within, onerror=warn_of_unreadable):
        folders[:] = sorted(name for name in folders if _is_searched(settings, Path(folder, name), on_purpose))
        for path in sorted(Path(folder, name) for name in names if name.endswith(MARKDOWN)):
            if path not in known and not on_purpose(_name(settings, path).as_posix()):
                warnings += _warning(catalogue, path)
    return warnings


def _name(settings: Settings, path: Path) -> Path:
    return Path(os.path.relpath(path, settings.folder))


def _is_searched(settings: Settings, folder: Path, on_purpose: Callable[[str], bool]) -> bool:
    if folder.name.lower() in _OF_TOOLS or os.path.exists(folder / "pyvenv.cfg"):  # noqa: PTH110 (it never raises)
        return False
    return not on_purpose(f"{_name(settings, folder).as_posix()}/")


def _warning(catalogue: Catalogue, path: Path) -> Iterator[Diagnostic]:
    settings = catalogue.settings
    if stray_link(settings, path):
        return
    source, _ = read_source(path, shown_path(path))
    if not holds_calc(source.text):
        return
    with settings.region.applied():
        document = scan(identify(source, path.stem.lstrip("._#~")))
    fence = next((item for item in document.items if isinstance(item, Fence)), None)
    if fence is not None and not _is_hidden_copy(catalogue, path, document):
        fault = _reason(settings, _name(settings, path))
        fault.span = source.line_span(source.line_of(fence.span.start))
        yield source.diagnose(fault, "warning")


def _is_hidden_copy(catalogue: Catalogue, path: Path, document: Document) -> bool:
    """Whether a file is a backup: it is hidden, and has the id of one of the project's calcs."""
    is_hidden = any(part.startswith(".") for part in _name(catalogue.settings, path).parts)
    return is_hidden and any(catalogue.identified(page).id == document.id for page in catalogue.paths)


def _reason(settings: Settings, name: Path) -> CalcError:
    hidden = next((index for index, part in enumerate(name.parts) if part.startswith(".")), None)
    if hidden is not None:
        why, cure = "MkDocs leaves out what has a name that starts with a dot", f"rename `{name.parts[hidden]}`"
        pattern = "/".join(name.parts[: hidden + 1])
    elif name.parts[0] == "templates":
        why, cure, pattern = "MkDocs leaves out the folder `templates`", "rename that folder", "templates/"
    else:
        why, cure, pattern = "the site leaves out a file of this name", "rename it, to end in `.md`", name.as_posix()
    quietly = f"add `/{pattern}` to `exclude_docs` in {settings.config_file.name}"
    return CalcError(
        f"this calc is not run, and its checks are in no register: {why}",
        f"to run it, {cure}",
        f"to leave it out, {quietly if settings.configured else 'move it out of this folder'}",
    )
