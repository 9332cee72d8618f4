"""Holds a calc's findings against its waivers."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator

from msgspec.structs import replace

from calcbook.audit.model import Finding, finding
from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.document import Document
from calcbook.syntax.options import Waiver
from calcbook.syntax.statements import walk


def with_waivers(document: Document, findings: Iterable[Finding], unrun: Container[Span]) -> Iterator[Finding]:
    """Each finding, with the reason for it if there is one, and a finding for each waiver that has none to waive.

    An `unrun` statement may need its waiver on the day when it runs.
    """
    spent: defaultdict[Span, set[Waiver]] = defaultdict(set)
    for each in findings:
        waiver = next((one for one in each.statement.settings.get("waive", ()) if one.covers(each.kind)), None)
        if waiver is not None:
            spent[each.statement.span].add(waiver)
        yield replace(each, reason=waiver.reason) if waiver else each
    for statement in walk(document.statements):
        for waiver in statement.settings.get("waive", ()):
            if waiver not in spent[statement.span] and statement.span not in unrun:
                wanted = f"`{waiver.kind}` finding" if waiver.kind else "finding"
                fault = CalcError(
                    f"this line has no {wanted} to waive",
                    "remove the waiver, or it will hide the next one",
                    span=statement.span,
                )
                yield finding("stale-waiver", waiver.kind, document.source, statement, fault)
