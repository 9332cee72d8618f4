"""The files that a PDF carries so that its results can be computed again: sources, data, results and a manifest."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from calcbook import __version__
from calcbook.diagnostics import CalcError
from calcbook.outside.files import digest
from calcbook.outside.programs import PROGRAM
from calcbook.project.project import Project
from calcbook.project.results import project_results

FORMAT = 1
MANIFEST = "calcbook.json"
RESULTS = "results.json"
SOURCES = "sources/"


def results_text(project: Project, pages: Iterable[Path]) -> str:
    """Returns the text of results.json for these calcs."""
    settings = project.settings
    calcs = [(project.summary(page), page.relative_to(settings.top).as_posix()) for page in pages]
    return project_results(settings.name, [(summary.id, file, summary.results) for summary, file in calcs])


def attachments_of(project: Project, pages: Iterable[Path]) -> dict[str, bytes]:
    """Returns the attachments, by name, for these calcs and every calc that they rest on."""
    settings = project.settings
    reached = project.with_upstream(*pages)
    digests = {name: was for page in reached for name, was in project.summary(page).files.items()}
    # A calc is attached as the text that was run, whatever has become of its file since.
    files = {page: project.catalogue.identified(page).source.text.encode() for page in reached}
    for name in sorted(name for name, was in digests.items() if was and not name.startswith(PROGRAM)):
        path = Path(os.path.normpath(settings.root / name))
        try:
            files[path] = path.read_bytes()
        except OSError:
            files[path] = b""
        if digest(files[path]) != digests[name]:
            raise CalcError(f"`{name}` changed during the build", "build again")
    attached = {SOURCES + path.relative_to(settings.top).as_posix(): content for path, content in files.items()}
    attached[RESULTS] = results_text(project, reached).encode()
    manifest = {
        "format": FORMAT,
        "calcbook": __version__,
        "root": settings.root.relative_to(settings.top).as_posix(),
        "calcs": [page.relative_to(settings.top).as_posix() for page in reached],
        "options": settings.computing_options,
        "sha256": {name: digest(content) for name, content in attached.items()},
    }
    return {MANIFEST: json.dumps(manifest, indent=1, ensure_ascii=False, default=str).encode(), **attached}
