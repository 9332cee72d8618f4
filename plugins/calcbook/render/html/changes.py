"""The page of changes since the baseline revision."""

import os
from pathlib import Path

from calcbook.notation.symbols import name_as
from calcbook.render.html.maths import math
from calcbook.render.html.page_context import PageContext, regional
from calcbook.render.html.text import plain, words
from calcbook.revisions.model import CalcChanges, Change, percent_text
from calcbook.revisions.overview import alarms, cautions, changed_among, overview


@regional
def changes_html(view: PageContext) -> str:
    baseline = plain(view.project.settings.baseline)
    if not baseline:
        return '<div class="cb-sheet"><p>No baseline revision is set.</p></div>'
    changed = changed_among(view.changes.values())
    notes = "".join(f"<p>{plain(caution)}</p>" for caution in cautions(view.changes.values()))
    if not changed:
        nothing = "Nothing that could be compared" if notes else "Nothing"
        return f'<div class="cb-sheet"><p>{nothing} has changed since {baseline}.</p>{notes}</div>'
    urgent = plain(" ".join(alarms(changed)))
    verdicts = f'<b class="cb-alarm">{urgent}</b>' if urgent else "No verdict changed."
    opening = f"<p>Changed since {baseline}, in {overview(changed)}. {verdicts}</p>{notes}"
    head = "<th>Change</th><th></th><th>Was</th><th>Is</th><th></th>"
    if view.is_print:
        head += '<th class="cb-folio-cell">Page</th>'
    rows = "".join(_calc(each, view) for each in changed)
    table = f'<table class="cb-register cb-changes"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'
    return f'<div class="cb-sheet">{opening}<div class="cb-scroll">{table}</div></div>'


def _calc(calc: CalcChanges, view: PageContext) -> str:
    title = words(calc.title)
    if calc.state != "removed" and calc.kind != "settings":
        title = view.link(title, _page(calc, view))
    note: str = calc.state
    if calc.state == "changed":
        note = "it had errors then, so this list may be short" if calc.was_faulty else ""
    group = (
        f'<tr class="cb-group"><th colspan="{5 + view.is_print}">{title} <span class="cb-note">{note}</span></th></tr>'
    )
    return group + "".join(_row(change, calc, view) for change in calc.changes)


def _page(calc: CalcChanges, view: PageContext) -> Path:
    return Path(os.path.normpath(view.project.settings.folder / calc.name))


def _row(change: Change, calc: CalcChanges, view: PageContext) -> str:
    entry, page = change.entry, _page(calc, view)
    anchor = entry.anchor if entry and change.kind != "removed" and calc.kind == "calc" else ""
    subject = plain(change.subject)
    if entry is not None:
        subject = math(name_as(entry.name, entry.is_word)) if entry.name else plain(entry.title or entry.formula)
        subject = view.link(subject, page, anchor) if anchor else subject
        about = words(entry.description)
        if change.scope:
            about += f" (for {plain(change.scope)})"
        about = ", ".join(filter(None, [about.strip(), plain(change.subject)]))
        subject += f' <span class="cb-note">{about}</span>'
    label = f'<b class="cb-alarm">{change.label}</b>' if change.kind == "verdict" else change.label
    no_folio = "<td></td>" if view.is_print else ""
    cells = _cells(label, subject, change.old, change.new, change.percent_text)
    return f"<tr>{cells}{view.folio(page, anchor) if anchor else no_folio}</tr>" + "".join(
        f"<tr>{_cells('', plain(each.place), each.old, each.new, percent_text(each.percent))}{no_folio}</tr>"
        for each in change.cells
    )


def _cells(label: str, subject: str, old: str, new: str, percent: str) -> str:
    return (
        f'<td class="cb-which">{label}</td><td>{subject}</td><td class="cb-was">{plain(old)}</td>'
        f'<td class="cb-is">{plain(new)}</td><td class="cb-percent">{percent.replace("-", "−")}</td>'
    )
