"""The list of changes since the baseline revision."""

import os
from collections.abc import Iterator
from pathlib import Path

from calcbook.document.blocks import Blocks, Listing, ListingCell, ListingGroup, ListingRow, Paragraph
from calcbook.document.inlines import Inline, Inlines, Link, Styled
from calcbook.document.listings.cells import cell, folio, folio_head
from calcbook.document.page_context import PageContext
from calcbook.document.words import described, joined, maths, styled
from calcbook.notation.symbols import name_as
from calcbook.revisions.model import CalcChanges, Change, percent_text
from calcbook.revisions.overview import alarms, cautions, changed_among, overview


def list_changes(context: PageContext) -> Blocks:
    baseline = context.project.settings.baseline
    if not baseline:
        return (Paragraph(("No baseline revision is set.",)),)
    if context.changes is None:
        return (
            Paragraph((f"The changes since {baseline} are not listed here: the project was not compared with it.",)),
        )
    changed = changed_among(context.changes.values())
    notes = [Paragraph((caution,)) for caution in cautions(context.changes.values())]
    if not changed:
        nothing = "Nothing that could be compared" if notes else "Nothing"
        return (Paragraph((f"{nothing} has changed since {baseline}.",)), *notes)
    urgent = " ".join(alarms(changed))
    verdicts: Inline = styled("alarm", urgent) if urgent else "No verdict changed."
    opening = Paragraph((f"Changed since {baseline}, in {overview(changed)}. ", verdicts))
    head = (cell("Change"), cell(), cell("Was"), cell("Is"), cell(), *folio_head(context))
    rows = tuple(row for calc in changed for row in _calc_rows(context, calc))
    return (opening, *notes, Listing("changes", head, rows))


def _calc_rows(context: PageContext, calc: CalcChanges) -> Iterator[ListingRow | ListingGroup]:
    page = Path(os.path.normpath(context.project.settings.folder / calc.name))
    title = described(calc.title)
    if calc.state != "removed" and calc.kind != "settings":
        title = (Link(title, page),)
    state: str = calc.state
    if calc.state == "changed":
        state = "it had errors then, so this list may be short" if calc.was_faulty else ""
    yield ListingGroup((*title, " ", styled("note", state)))
    no_folio = [cell()] if context.is_print else []
    for change in calc.changes:
        is_on_page = change.kind != "removed" and calc.kind == "calc"
        anchor = change.entry.anchor if change.entry and is_on_page else ""
        label: Inline = styled("alarm", change.label) if change.kind in ("verdict", "choice") else change.label
        cells = _cells(label, _subject(change, page, anchor), change.old, change.new, change.percent_text)
        yield ListingRow((*cells, *(folio(context, page, anchor) if anchor else no_folio)))
        for moved in change.cells:
            cells = _cells("", (moved.place,), moved.old, moved.new, percent_text(moved.percent))
            yield ListingRow((*cells, *no_folio))


def _subject(change: Change, page: Path, anchor: str) -> Inlines:
    entry = change.entry
    if entry is None:
        return (change.subject,)
    name: Inline = maths(name_as(entry.name, entry.is_word)) if entry.name else entry.title or entry.formula
    about = described(entry.description.strip())
    if change.scope:
        about = joined(" ", [about, (f"(for {change.scope})",)])
    about = joined(", ", [about, (change.subject,) if change.subject else ()])
    return (Link((name,), page, anchor) if anchor else name, " ", Styled("note", about))


def _cells(label: Inline, subject: Inlines, old: str, new: str, percent: str) -> list[ListingCell]:
    return [
        cell(label, column="which"),
        cell(*subject),
        cell(old, column="was"),
        cell(new, column="is"),
        cell(percent.replace("-", "−"), column="percent"),
    ]
