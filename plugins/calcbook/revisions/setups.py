"""What frames the text of a page or of a project, such as its title block, options and images, as plain data."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from msgspec import Struct, field
from msgspec.structs import asdict, astuple

from calcbook.config.front_matter import field_text, has_notation, title_block_of
from calcbook.config.settings import Settings, TitleBlock
from calcbook.config.style_options import style_option_texts
from calcbook.diagnostics import CalcError
from calcbook.outside.files import digest, locate
from calcbook.project.appearance import option_texts
from calcbook.project.images import image_file
from calcbook.project.project import Project
from calcbook.project.references import follow_link
from calcbook.project.snippets import snippets_of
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


def project_setup(settings: Settings) -> Setup:
    title_block = asdict(title_block_of(settings, {}))
    for count, revision in enumerate(settings.revisions, 1):
        title_block[f"revisions, entry {count}"] = ", ".join(filter(None, astuple(revision)))
    options = option_texts(settings.options) | style_option_texts(settings.region.style)
    options |= {"paper": settings.paper, "notice": settings.notice, "templates": settings.templates}
    switches = {"draft": settings.draft, "notation": settings.notation, "attachments": settings.attachments}
    options |= {name: _option_text(is_on) for name, is_on in switches.items()}
    options |= {"site_name": settings.name, "markdown_extensions": ", ".join(sorted(settings.markdown))}
    for extension, its_options in settings.markdown.items():
        options |= {f"{extension}, {name}": _option_text(value) for name, value in its_options.items()}
    for count, appendix in enumerate(settings.appendices, 1):
        options[f"appendices, entry {count}"] = ", ".join(filter(None, astuple(appendix)))
    files = dict.fromkeys(_printed_files(settings), "")
    for name in files:
        with suppress(CalcError, OSError):
            path = locate(name, settings.root, settings.bounds)
            files[name] = file_digest(path) if path.is_file() else ""
    return Setup(title_block, options, files)


def _option_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _printed_files(settings: Settings) -> Iterator[str]:
    """Yields the logo, the appendices and the firm's templates, each by its path from the root."""
    yield from filter(None, [settings.title_block.logo, *(appendix.file for appendix in settings.appendices)])
    with suppress(CalcError, OSError):
        if settings.templates:
            folder = locate(settings.templates, settings.root, settings.bounds)
            paths: Iterable[Path] = folder.rglob("*")
            if settings.folder.is_relative_to(folder):  # Then it holds much that is no template, such as the site.
                paths = [*folder.glob("*.html"), *folder.glob("*.css")]
            for name in sorted(path.relative_to(folder) for path in paths if path.is_file()):
                if not any(part.startswith(".") for part in name.parts):
                    yield (Path(settings.templates) / name).as_posix()


def page_setup(project: Project, page: Path) -> Setup:
    settings, summary, document = project.settings, project.summary(page), project.catalogue.identified(page)
    title_block = {"title": document.title}
    options = option_texts(settings.options.with_settings(document.settings))
    if summary.is_calc:
        title_block |= asdict(title_block_of(settings, document.meta))
        options["notation"] = _option_text(has_notation(settings, document.meta))
    if settings.templates:  # A firm's own templates can print any of the front matter.
        options |= {key: field_text(value) for key, value in document.meta.items() if key not in _KNOWN_KEYS}
    snippets = {
        snippet.name: "" if snippet.text is None else digest(snippet.text.encode())
        for snippet in snippets_of(settings, document.source.text)
    }
    return Setup(title_block, options, _images(project, page), _references(project, page), snippets)


def _images(project: Project, page: Path) -> dict[str, str]:
    """Returns the digests of a page's images, by their paths as written."""
    found = {pointer.target: "" for pointer in project.summary(page).pointers if pointer.is_image}
    for written in found:
        with suppress(CalcError, OSError):
            if path := image_file(project, page, written):
                found[written] = file_digest(path)
    return found


def _references(project: Project, page: Path) -> dict[str, str]:
    """Returns what a page prints of other calcs."""
    summary, users = project.summary(page), project.users_of(page)
    titled, found = [*project.imported_by(page), *users], {}
    if summary.is_calc:
        found["used by"] = ", ".join(project.summary(user).id for user in users)
    for link in (pointer for pointer in summary.pointers if pointer.calc):
        with suppress(CalcError, BlockedError):
            destination = follow_link(project, page, link)
            if destination.origin is None:
                titled.append(destination.path)
            else:
                found[f"link to {link.calc}#{link.target}"] = destination.origin.title
    others = [project.summary(other) for other in titled if other != page]
    return found | {f"title of {other.id}": other.title for other in others}


def file_digest(path: Path) -> str:
    """Returns a file's digest, whatever its line ends, or "" for the pointer that Git LFS commits in its place."""
    content = path.read_bytes()
    return "" if content.startswith(_LFS_POINTER) else digest(content.replace(b"\r\n", b"\n"))
