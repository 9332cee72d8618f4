"""One state of a project, as plain data: all that decides what it prints."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from msgspec import Struct, field
from msgspec.structs import asdict, astuple

from calcbook.config.front_matter import field_text, has_notation, title_block_of
from calcbook.config.region import style_options
from calcbook.config.settings import Settings, TitleBlock
from calcbook.diagnostics import CalcError
from calcbook.notation.text import definition_text
from calcbook.outside.files import digest, locate
from calcbook.outside.programs import PROGRAM
from calcbook.project.appearance import option_texts
from calcbook.project.project import Project
from calcbook.project.references import follow, image_file
from calcbook.project.snippets import snippets_of
from calcbook.project.summary import Summary
from calcbook.records.sheet import BlockedError

_LFS_POINTER = b"version https://git-lfs."
_KNOWN_KEYS = ("id", "title", "calc", "notation", *TitleBlock.__struct_fields__)  # Of front matter.


class Setup(Struct, frozen=True):
    """What frames the text of a page, or of every page. Each is text, by the name under which a change is listed.

    `files` are the digests of images, appendices and templates, or "" for one that cannot be read.
    `references` are what a page prints of other calcs: their titles, and the numbers of what it links to.
    `snippets` are the digests of the text that a page includes, or "" for what cannot be read.
    """

    title_block: dict[str, str] = field(default_factory=dict)
    options: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    references: dict[str, str] = field(default_factory=dict)
    snippets: dict[str, str] = field(default_factory=dict)


class PageState(Struct, frozen=True):
    """`name` is the page's path from the calcs' folder."""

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
    paths = [*project.calc_paths(), *(page for page in list(project.catalogue.paths) if _is_other_page(project, page))]
    pages = {
        page_key(project, page): PageState(project.summary(page), _name(project, page), _page_setup(project, page))
        for page in paths
    }
    files = {}
    for name in {name for page in pages.values() for name in page.summary.files if not name.startswith(PROGRAM)}:
        with suppress(OSError):
            files[name] = _digest_of(project.settings.root / name)
    with project.settings.region.applied():
        units = {str(name): definition_text(name) for name in project.settings.region.units}
    return Snapshot(pages, files, units, project_setup(project.settings), "nl2br" in project.settings.markdown)


def _is_other_page(project: Project, page: Path) -> bool:
    """Whether it is a page of the site and no calc. MkDocs leaves out a README.md that has an index.md beside it."""
    is_displaced = page.name == "README.md" and page.with_name("index.md") in project.catalogue.paths
    return not project.summary(page).is_calc and not is_displaced and page.is_file()


def project_setup(settings: Settings) -> Setup:
    title_block = asdict(title_block_of(settings, {}))
    for count, revision in enumerate(settings.revisions, 1):
        title_block[f"revisions, entry {count}"] = ", ".join(filter(None, astuple(revision)))
    options = option_texts(settings.options) | style_options(settings.region.style)
    options |= {"paper": settings.paper, "notice": settings.notice, "templates": settings.templates}
    switches = {"draft": settings.draft, "notation": settings.notation, "attachments": settings.attachments}
    options |= {name: str(is_on).lower() for name, is_on in switches.items()}
    options |= {"site_name": settings.name, "markdown_extensions": ", ".join(sorted(settings.markdown))}
    for extension, its_options in settings.markdown.items():
        options |= {f"{extension}, {name}": _option_text(value) for name, value in its_options.items()}
    for count, appendix in enumerate(settings.appendices, 1):
        options[f"appendices, entry {count}"] = ", ".join(filter(None, astuple(appendix)))
    files = dict.fromkeys(_printed_files(settings), "")
    for name in files:
        with suppress(CalcError, OSError):
            path = locate(name, settings.root, settings.bounds)
            files[name] = _digest_of(path) if path.is_file() else ""
    return Setup(title_block, options, files)


def _option_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _printed_files(settings: Settings) -> Iterator[str]:
    yield from filter(None, [settings.title_block.logo, *(each.file for each in settings.appendices)])
    with suppress(CalcError, OSError):
        if settings.templates:
            folder = locate(settings.templates, settings.root, settings.bounds)
            paths: Iterable[Path] = folder.rglob("*")
            if settings.folder.is_relative_to(folder):  # Then it holds much that is no template, such as the site.
                paths = [*folder.glob("*.html"), *folder.glob("*.css")]
            for name in sorted(path.relative_to(folder) for path in paths if path.is_file()):
                if not any(part.startswith(".") for part in name.parts):
                    yield (Path(settings.templates) / name).as_posix()


def _page_setup(project: Project, page: Path) -> Setup:
    settings, summary, document = project.settings, project.summary(page), project.catalogue.identified(page)
    title_block = {"title": document.title}
    options = option_texts(settings.options.with_settings(document.settings))
    if summary.is_calc:
        title_block |= asdict(title_block_of(settings, document.meta))
        options["notation"] = str(has_notation(settings, document.meta)).lower()
    if settings.templates:  # A firm's own templates can print any of the front matter.
        options |= {key: field_text(value) for key, value in document.meta.items() if key not in _KNOWN_KEYS}
    snippets = {
        snippet.name: "" if snippet.text is None else digest(snippet.text.encode())
        for snippet in snippets_of(settings, document.source.text)
    }
    return Setup(title_block, options, _images(project, page), _references(project, page), snippets)


def _images(project: Project, page: Path) -> dict[str, str]:
    found = {each.target: "" for each in project.summary(page).pointers if each.is_image}
    for written in found:
        with suppress(CalcError, OSError):
            if path := image_file(project, page, written):
                found[written] = _digest_of(path)
    return found


def _references(project: Project, page: Path) -> dict[str, str]:
    summary, users = project.summary(page), project.users.get(page, [])
    titled, found = [*project.imported_by(page), *users], {}
    if summary.is_calc:
        found["used by"] = ", ".join(project.summary(each).id for each in users)
    for link in (each for each in summary.pointers if each.calc):
        with suppress(CalcError, BlockedError):
            destination = follow(project, page, link)
            if destination.origin is None:
                titled.append(destination.path)
            else:
                found[f"link to {link.calc}#{link.target}"] = destination.origin.title
    return found | {
        f"title of {project.summary(each).id}": project.summary(each).title for each in titled if each != page
    }


def _digest_of(path: Path) -> str:
    """It is "" for the pointer that Git LFS commits in place of a file."""
    content = path.read_bytes()
    return "" if content.startswith(_LFS_POINTER) else digest(content.replace(b"\r\n", b"\n"))
