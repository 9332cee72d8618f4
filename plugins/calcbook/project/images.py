"""Finds the file of an image that a page names, and sees that it can be shown whole."""

import os
import re
from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

from calcbook.diagnostics import CalcError, suggest
from calcbook.outside.files import as_listed
from calcbook.project.project import Project

_LOADING_ELEMENTS = ("image", "use", "feImage")


def image_file(project: Project, page: Path, written: str) -> Path | None:
    """Returns the file of an image, or None for one that is embedded in its address."""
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
        if not path.is_relative_to(inside) or not any(map(path.resolve().is_relative_to, settings.bounds)):
            raise CalcError(f"`{written}` lies outside the calcs' folder", "paths start from the calc's own folder")
        beside = [file.name for file in path.parent.iterdir()] if path.parent.is_dir() else []
        # The name is held against the listing, so that a wrong case fails on Windows as it will on the web server.
        if path.name not in beside or not path.is_file():
            raise CalcError(f"there is no image `{written}`", suggest(path.name, beside))
        if path.suffix.lower() == ".svg":
            _refuse_unsound_drawing(path, written)
    except (OSError, ValueError, RuntimeError) as problem:
        raise CalcError(f"there is no image `{written}`") from problem
    return path


def _refuse_unsound_drawing(path: Path, written: str) -> None:
    """Refuses an SVG file that would not show whole. As an image it loads no other, and with a fault it is blank."""
    status = path.stat()
    if fault := _fault_of_drawing(path, version=(status.st_mtime_ns, status.st_size)):
        reason, hint = fault
        raise CalcError(f"the drawing `{written}` {reason}", hint)


@lru_cache(maxsize=4096)
def _fault_of_drawing(path: Path, version: tuple[int, int]) -> tuple[str, str] | None:
    """Returns what is wrong, and a hint. `version` serves only to have a file that was edited read again.

    Expat reads no external entity, and stops internal ones, which Illustrator writes, from multiplying.
    """
    try:
        root = ElementTree.parse(path).getroot()
    except (ElementTree.ParseError, OSError, ValueError, LookupError) as problem:
        return f"cannot be read: {problem}", "save it again as plain SVG"
    loading = (element for element in root.iter() if _local_name(element.tag) in _LOADING_ELEMENTS)
    for element in loading:
        for name, address in element.items():
            if _local_name(name) == "href" and not address.strip().startswith(("#", "data:")):
                return f"refers to another file, `{address[:80]}`, which would be left out", "embed that in the drawing"
    return None


def _local_name(name: str) -> str:
    return name.rpartition("}")[2]
