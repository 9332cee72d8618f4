"""A project's settings."""

import os
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from msgspec import Struct, field

from calcbook.config.region import Region
from calcbook.diagnostics import Diagnostic
from calcbook.syntax.options import Options


class ProjectError(Exception):
    """A fault that leaves no calc to run."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(str(diagnostic))
        self.diagnostic = diagnostic


class TitleBlock(Struct, frozen=True):
    """The fields at the head of each sheet, which a calc's front matter can set for itself, but for the logo.

    `logo` is a path from the project's root.
    """

    project: str = ""
    job: str = ""
    client: str = ""
    firm: str = ""
    logo: str = ""
    by: str = ""
    checked: str = ""
    date: str = ""
    revision: str = ""


class Revision(Struct, frozen=True):
    """A line of the revision history on the package's cover."""

    revision: str = ""
    date: str = ""
    description: str = ""
    by: str = ""
    checked: str = ""


class Appendix(Struct, frozen=True):
    """A PDF to bind in at the end of the package. `file` is a path from the project's root."""

    file: str = ""
    title: str = ""


class Settings(Struct, frozen=True, dict=True):
    """All that a project's configuration file says. One that is not `configured` is a folder without such a file.

    `root` bounds what a calc may read, and `folder` holds the calcs.
    `excluded` is in .gitignore's form, and `navigation` has the pages that mkdocs.yml lists, in its order.
    `computing_options` are the plugin's options that bear on results, as they were written.
    `markdown` has every Markdown extension that is listed, with its options; `extensions` are those safe to load.
    """

    root: Path
    folder: Path
    config_file: Path = Path("mkdocs.yml")
    name: str = ""
    site_url: str = ""
    pdf: bool = True
    package: bool = True
    allow_code: bool = False
    attachments: bool = True
    cache: bool = True
    draft: bool = False
    notation: bool = False
    paper: str = "letter"
    notice: str = ""
    baseline: str = ""
    templates: str = ""
    title_block: TitleBlock = field(default_factory=TitleBlock)
    revisions: tuple[Revision, ...] = ()
    appendices: tuple[Appendix, ...] = ()
    options: Options = field(default_factory=Options)
    region: Region = field(default_factory=Region)
    computing_options: dict[str, Any] = field(default_factory=dict)
    excluded: str = ""
    navigation: tuple[str, ...] = ()
    directory_urls: bool = True
    extensions: dict[str, dict[str, Any]] = field(default_factory=dict)
    markdown: dict[str, dict[str, Any]] = field(default_factory=dict)
    configured: bool = False

    @cached_property
    def computing(self) -> str:
        """All the settings that a result or its printed form can depend on, as text for a key of the cache."""
        units = [(name, name.size, name.base) for name in self.region.units]
        return repr((self.bounds, self.allow_code, self.options, self.region.style, units, self.computing_options))

    @cached_property
    def top(self) -> Path:
        """The folder that holds both the root and the calcs."""
        return Path(os.path.commonpath(self.bounds))

    @property
    def bounds(self) -> tuple[Path, Path]:
        """The folders within which files may be read."""
        return self.root, self.folder


def shown_path(path: Path) -> str:
    """Returns a path as diagnostics give it: from the working folder if it lies there, so an editor can follow it."""
    try:
        return (_resolved(path.absolute().parent) / path.name).relative_to(_resolved(Path.cwd())).as_posix()
    except (ValueError, OSError):
        return path.as_posix()


@cache
def _resolved(folder: Path) -> Path:
    return folder.resolve()
