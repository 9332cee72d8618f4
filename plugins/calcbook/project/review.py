"""Gathers all that is wrong with a page: in its own text, in its links, images and snippets, and in its address."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from calcbook.diagnostics import CalcError, Diagnostic, Span
from calcbook.project.folder import is_index
from calcbook.project.images import image_file
from calcbook.project.project import Project
from calcbook.project.references import follow_link
from calcbook.project.snippets import snippets_with_calcs, unrun_snippet
from calcbook.records.sheet import BlockedError


def review(project: Project, paths: Iterable[Path]) -> list[Diagnostic]:
    """Returns the errors and warnings of these pages, each page's in the order of its lines."""
    found: list[Diagnostic] = []
    for path in paths:
        own = project.summary(path).diagnostics
        source = project.catalogue.identified(path).source
        others = [source.diagnose(fault) for fault in _faults(project, path)]
        others += [source.diagnose(doubt, "warning") for doubt in _doubts(project, path)]
        found += sorted([*own, *others], key=lambda diagnostic: (diagnostic.line, diagnostic.column))
    return list(dict.fromkeys(found))


def _doubts(project: Project, path: Path) -> Iterator[CalcError]:
    settings, catalogue = project.settings, project.catalogue
    for snippet in snippets_with_calcs(settings, catalogue.identified(path).source.text):
        if doubt := unrun_snippet(snippet, catalogue.document(path)):
            yield doubt
    if settings.configured and settings.directory_urls and not is_index(path):
        for index in (path.parent / path.stem / name for name in ("index.md", "README.md")):
            if index in catalogue:
                name = catalogue.identified(index).source.name
                yield CalcError(
                    f"{name} has the same address on the site, so one page overwrites the other",
                    "rename this file or that folder, or set `use_directory_urls: false`",
                )


def _faults(project: Project, path: Path) -> Iterator[CalcError]:
    summary = project.summary(path)
    for other in project.catalogue.namesakes(path):
        yield CalcError(
            f"{project.catalogue.identified(other).source.name} has the same id, {summary.id}",
            "rename one, or give it another `id:` in its front matter",
        )
    for pointer in summary.pointers:
        try:
            with suppress(BlockedError):
                if pointer.is_image:
                    image_file(project, path, pointer.target)
                else:
                    follow_link(project, path, pointer)
        except CalcError as fault:
            fault.span = Span(pointer.start, pointer.end)
            yield fault
