"""Resolves what a page points at: other calcs, equations and image files."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from msgspec import Struct

from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.values import Origin
from calcbook.outside.files import as_listed
from calcbook.project.drawings import refuse_unsound
from calcbook.project.project import Project
from calcbook.project.summary import Pointer
from calcbook.records.sheet import BlockedError


class Destination(Struct, frozen=True):
    """`origin` is None for a whole calc."""

    path: Path
    origin: Origin | None = None


def follow(project: Project, page: Path, link: Pointer) -> Destination:
    """Raises `BlockedError` for a target that an error, reported where it stands, has taken away."""
    if not link.calc and not link.target:
        raise CalcError("this link names nothing", "write `[[0402]]`, `[[0402#C_S]]` or `[[#C_S]]`")
    path = project.catalogue.find(link.calc) if link.calc else page
    if not link.target:
        return Destination(path)
    calc = project.summary(path)
    origins = calc.targets.get(link.target)
    if not origins:
        if {link.target, "*"} & calc.broken:
            raise BlockedError
        where = f"calc {calc.id}" if link.calc else "this calc"
        raise CalcError(f"{where} has no name or label `{link.target}`", suggest(link.target, calc.targets))
    origin = origins[-1]
    if path == page:
        line = project.catalogue.identified(page).source.line_of(link.start)
        origin = next((each for each in reversed(origins) if each.line <= line), origins[0])
    if not origin.anchor:
        raise CalcError(f"`{link.target}` is not printed, so nothing can link to it", "take `show=none` off it")
    return Destination(path if origin.calc == calc.id else project.catalogue.find(origin.calc), origin)


def image_file(project: Project, page: Path, written: str) -> Path | None:
    """The file of an image, or None for one that is embedded in its address."""
    if written.startswith("data:"):
        return None
    if re.match(r"[A-Za-z][\w+.-]+:|//", written):
        raise CalcError("an image must be a file of the project", "copy it there: the site and PDFs need no network")
    if not written:
        raise CalcError("this image names no file")
    settings = project.settings
    relative = unquote(re.split("[#?]", written)[0]).replace("\\", "/")
    path = as_listed(Path(os.path.normpath(page.parent / relative)))
    inside = settings.folder if page.is_relative_to(settings.folder) else settings.root
    try:
        bounds = (settings.root, settings.folder)
        if not path.is_relative_to(inside) or not any(path.resolve().is_relative_to(each) for each in bounds):
            raise CalcError(f"`{written}` lies outside the calcs' folder", "paths start from the calc's own folder")
        beside = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
        # The name is held against the listing, so that a wrong case fails on Windows as it will on the web server.
        if path.name not in beside or not path.is_file():
            raise CalcError(f"there is no image `{written}`", suggest(path.name, beside))
        refuse_unsound(path, written)
    except (OSError, ValueError, RuntimeError) as problem:
        raise CalcError(f"there is no image `{written}`") from problem
    return path
