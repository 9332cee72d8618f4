"""Holds a calc's findings against its waivers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from calcbook.audit.model import Finding, finding
from calcbook.diagnostics import CalcError
from calcbook.syntax.document import Document, LiveValue
from calcbook.syntax.options import Waiver


def with_waivers(document: Document, findings: Iterable[Finding]) -> Iterator[Finding]:
    """Each finding, with the reason for it if there is one, and a finding for each waiver that has none to waive."""
    spent: defaultdict[int, set[Waiver]] = defaultdict(set)
    for each in findings:
        waiver = next((one for one in each.statement.settings.get("waive", ()) if one.covers(each.kind)), None)
        if waiver is not None:
            spent[id(each.statement)].add(waiver)
        yield replace(each, reason=waiver.reason) if waiver else each
    in_prose = [item.statement for item in document.items if isinstance(item, LiveValue)]
    for statement in (*document.statements_and_steps, *in_prose):
        for waiver in statement.settings.get("waive", ()):
            if waiver not in spent[id(statement)]:
                fault = CalcError(
                    f"this line has no {f'`{waiver.kind}` ' * bool(waiver.kind)}finding to waive",
                    "remove the waiver, or it will hide the next one",
                    span=statement.span,
                )
                yield finding("stale-waiver", waiver.kind, document.source, statement, fault)
