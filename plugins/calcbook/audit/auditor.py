"""Audits some pages of a project. The whole project is read, since any page may use what these define."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from msgspec import Struct

from calcbook.audit.conflicts import Conflicts
from calcbook.audit.model import Finding, Outline
from calcbook.audit.outline import linked, outline_of
from calcbook.audit.remembered import Reported, remembered
from calcbook.audit.retyped import Copies
from calcbook.audit.undescribed import undescribed
from calcbook.audit.unused import unused
from calcbook.audit.waivers import with_waivers
from calcbook.diagnostics import Diagnostic, errors_in
from calcbook.project.project import Project
from calcbook.project.review import review


class Audit(Struct, frozen=True):
    """After an error there are no findings: a line that did not run would make all that it uses look unused."""

    diagnostics: Sequence[Diagnostic]
    findings: Sequence[Reported] = ()
    waived: Sequence[Reported] = ()


def audit(project: Project, pages: Sequence[Path]) -> Audit:
    ordered = project.with_upstream(*pages, *list(project.catalogue.paths))
    downstream = set(pages)
    for path in ordered:
        if not downstream.isdisjoint(project.imported_by(path)):
            downstream.add(path)
    diagnostics = review(project, project.with_upstream(*(path for path in ordered if path in downstream)))
    if errors_in(diagnostics):
        return Audit(diagnostics)
    found = remembered(project, pages, ordered, lambda: _findings(project, pages, _outlines(project, ordered)))
    return Audit(diagnostics, [each for each in found if not each.reason], [each for each in found if each.reason])


def _outlines(project: Project, ordered: Sequence[Path]) -> dict[Path, Outline]:
    """Returns the outline of each page that runs without error, as do all the calcs that it rests on."""
    outlines: dict[Path, Outline] = {}
    for path in ordered:
        calc, upstream = project.calc(path), project.imported_by(path)
        if not errors_in(calc.diagnostics) and all(each in outlines for each in upstream):
            by_id = {outlines[each].id: outlines[each] for each in upstream}
            outlines[path] = outline_of(path, len(outlines), calc, by_id)
    return outlines


def _findings(project: Project, pages: Sequence[Path], outlines: dict[Path, Outline]) -> Iterator[Finding]:
    document = project.catalogue.document
    # Of two calcs with one id, neither is among the pages or linked to them, or that would have been an error.
    calcs = {each.id: each for path, each in outlines.items() if document(path).is_calc}
    cited = [target for path, each in outlines.items() for target in linked(document(path), each, calcs)]
    idle: defaultdict[str, list[Finding]] = defaultdict(list)
    for finding in unused(list(calcs.values()), cited):
        idle[finding.diagnostic.file].append(finding)
    copies, conflicts = Copies(list(calcs.values())), Conflicts(calcs.values())
    for path in pages:
        calc = outlines[path]
        found = [*idle[calc.source.name], *copies.within(calc), *conflicts.within(calc), *undescribed(calc)]
        yield from sorted(
            with_waivers(document(path), found, calc.unrun),
            key=lambda each: (each.diagnostic.line, each.diagnostic.column),
        )
