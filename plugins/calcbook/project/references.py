"""Resolves the links of a page to other calcs, and to the names and labels in them."""

from pathlib import Path

from msgspec import Struct

from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.origins import Origin
from calcbook.project.project import Project
from calcbook.project.summary import Pointer
from calcbook.records.sheet import BlockedError


class Destination(Struct, frozen=True):
    """Where a link leads. `origin` is None for a whole calc."""

    path: Path
    origin: Origin | None = None


def follow_link(project: Project, page: Path, link: Pointer) -> Destination:
    """Returns where a link on a page leads. Within that page, a name means its nearest definition above the link.

    Raises `BlockedError` for a target that an error, reported where it stands, has taken away.
    """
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
        if absence := calc.absent.get(link.target):
            raise absence.fault(link.target)
        where = f"calc {calc.id}" if link.calc else "this calc"
        raise CalcError(f"{where} has no name or label `{link.target}`", suggest(link.target, calc.targets))
    origin = origins[-1]
    if path == page:
        line = project.catalogue.identified(page).source.line_of(link.start)
        origin = next((earlier for earlier in reversed(origins) if earlier.line <= line), origins[0])
    if not origin.anchor:
        raise CalcError(f"`{link.target}` is not printed, so nothing can link to it", "take `show=none` off it")
    return Destination(path if origin.calc == calc.id else project.catalogue.find(origin.calc), origin)
