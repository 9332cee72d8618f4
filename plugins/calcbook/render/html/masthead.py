"""The lines under a calc's title: who stands behind it, what it uses, what uses it, and how its checks came out."""

import re
from collections.abc import Sequence
from html import escape
from pathlib import Path

from calcbook.config.front_matter import title_block_of
from calcbook.config.settings import TitleBlock
from calcbook.diagnostics import Diagnostic, errors_in, plural
from calcbook.notation.text import definition_text
from calcbook.project.project import Project
from calcbook.render.html.contents import check_summary
from calcbook.render.html.fences import messages
from calcbook.render.html.page_context import PageContext, regional
from calcbook.render.html.text import plain, words

UNCHECKED = "Not checked"


def title_block(project: Project, page: Path | None = None) -> TitleBlock:
    """Returns the title block of a calc, or that of the project."""
    return title_block_of(project.settings, project.catalogue.identified(page).meta if page else {})


def with_masthead(html: str, view: PageContext, diagnostics: Sequence[Diagnostic] = ()) -> str:
    """`diagnostics` are those of the page and of the calcs that it rests on."""
    summary = view.project.summary(view.page)
    masthead = _facts(view, html) if summary.is_calc else ""
    if errors := errors_in(diagnostics):
        masthead += f'<p class="cb-alarm">{plural(len(errors), "error")}: this page is incomplete.</p>'
    masthead += messages(each for each in diagnostics if plain(str(each)) not in html)
    if not masthead:
        return html
    masthead = f'<div class="cb-sheet">{masthead}</div>'
    if "</h1>" in html:
        return html.replace("</h1>", f"</h1>{masthead}", 1)
    return f"<h1>{words(summary.title or summary.id)}</h1>{masthead}{html}"


@regional
def _facts(view: PageContext, html: str) -> str:
    project, page = view.project, view.page
    summary, block = project.summary(page), title_block(project, page)
    facts = {"Calc": summary.id, "Job": block.job, "Revision": block.revision, "Date": block.date, "By": block.by}
    facts |= {"Checked": block.checked, "Status": "Draft" * project.settings.draft}
    # On paper, the title block has these.
    facts = {} if view.is_print else {label: plain(text) for label, text in facts.items()}
    unchecked = "" if view.is_print or block.checked else f' <span class="cb-fact">{UNCHECKED}</span> '
    pdf = view.pdf_address(page)
    link = f'<a class="cb-pdf" href="{escape(pdf)}">PDF</a>' if pdf else ""
    lines = [_pairs(facts) + unchecked + _pairs({"Checks": check_summary(summary)}) + link]
    relations = {"Uses": project.imported_by(page), "Used by": project.users.get(page, [])}
    lines += [_pairs({label: ", ".join(map(view.titled, pages))}) for label, pages in relations.items()]
    lines.append(_pairs({"Units": _own_units(view, html)}))
    if changes := view.changes.get(summary.id):
        state = "New since" if changes.state == "added" else "Bars in the margin mark the changes since"
        lines.append(f'<span class="cb-note">{state} {plain(project.settings.baseline)}.</span>')
    rows = "".join(f"<div>{line}</div>" for line in lines if line)
    return f'<div class="cb-masthead" data-calc="{escape(summary.id)}">{rows}</div>' if rows else ""


def _own_units(view: PageContext, html: str) -> str:
    """Those that the calc shows, since a checker cannot look them up. One listed in vain does no harm."""
    if not (units := view.project.settings.region.units):
        return ""
    # A plot is a picture, so a unit on its axes is found only in the source, or among the values.
    source, results = view.project.catalogue.identified(view.page).source.text, view.project.summary(view.page).results
    text = " ".join([re.sub(r"<[^>]*>", " ", html), source, results])
    shown = [name for name in units if re.search(rf"(?<![a-zA-Z_]){name}(?![a-zA-Z_])", text)]
    return plain("; ".join(f"1\xa0{name} = {definition_text(name)}" for name in shown))


def _pairs(facts: dict[str, str]) -> str:
    return " ".join(f'<span class="cb-fact"><b>{label}</b> {value}</span>' for label, value in facts.items() if value)
