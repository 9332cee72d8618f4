"""The lines under a calc's title: who stands behind it, what it uses, what uses it, and how its checks came out."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from calcbook.config.front_matter import title_block_of
from calcbook.config.settings import TitleBlock
from calcbook.diagnostics import Diagnostic, errors_in, plural
from calcbook.document.blocks import Blocks, Masthead, Paragraph
from calcbook.document.inlines import Inline, Inlines, SiteLink
from calcbook.document.listings.calcs import check_summary
from calcbook.document.page_context import PageContext, regional
from calcbook.document.records import messages_of
from calcbook.document.words import described, joined, styled
from calcbook.notation.text import definition_text
from calcbook.project.project import Project
from calcbook.project.snippets import snippets_of

UNCHECKED = "Not checked"


def title_block(project: Project, page: Path | None = None) -> TitleBlock:
    """Returns the title block of a calc, or that of the project."""
    return title_block_of(project.settings, project.catalogue.identified(page).meta if page else {})


def title_of(context: PageContext) -> Inlines:
    """Returns the title for a page that has no heading of its own."""
    summary = context.project.summary(context.page)
    return described(summary.title or summary.id)


@regional
def masthead_of(context: PageContext, units_shown: Collection[str]) -> Masthead | None:
    """Returns a calc's masthead, if it has anything to say. `units_shown` are the project's own units in its blocks."""
    project, page = context.project, context.page
    summary = project.summary(page)
    if not summary.is_calc:
        return None
    lines = [_first_line(context)]
    for label, pages in (("Uses", project.imported_by(page)), ("Used by", project.users_of(page))):
        lines.append(_facts({label: joined(", ", [(context.link_by_title(other),) for other in pages])}))
    lines.append(_facts({"Units": _own_units(context, units_shown)}))
    if context.changes and (changes := context.changes.get(summary.id)):
        state = "New since" if changes.state == "added" else "Bars in the margin mark the changes since"
        lines.append((styled("note", f"{state} {project.settings.baseline}."),))
    return Masthead(summary.id, tuple(filter(None, lines))) if any(lines) else None


def warnings_under_title(diagnostics: Sequence[Diagnostic], shown: Collection[str]) -> Blocks:
    """Returns a count of the errors, and each diagnostic whose text the page has not `shown` in its place."""
    messages = messages_of(diagnostic for diagnostic in diagnostics if str(diagnostic) not in shown)
    if errors := errors_in(diagnostics):
        return (Paragraph((f"{plural(len(errors), 'error')}: this page is incomplete.",), "alarm"), *messages)
    return messages


def units_named_in(text: str, units: Iterable[str]) -> list[str]:
    """Returns those of a project's own units that the text names, as plain text, which is how the cache keeps them."""
    return [str(name) for name in units if re.search(rf"(?<![a-zA-Z_]){name}(?![a-zA-Z_])", text)]


def _first_line(context: PageContext) -> Inlines:
    project, page = context.project, context.page
    summary, block = project.summary(page), title_block(project, page)
    line: list[Inline] = []
    if not context.is_print:  # On paper, the title block has these.
        facts = {
            "Calc": summary.id,
            "Job": block.job,
            "Revision": block.revision,
            "Date": block.date,
            "By": block.by,
            "Checked": block.checked,
            "Status": "Draft" if project.settings.draft else "",
        }
        line += _facts({label: (text,) for label, text in facts.items() if text})
        if not block.checked:
            line += (" ", styled("fact", UNCHECKED), " ")
    line += _facts({"Checks": check_summary(summary)})
    if pdf := context.pdf_address(page):
        line.append(SiteLink("PDF", pdf, "pdf"))
    return tuple(line)


def _own_units(context: PageContext, shown: Collection[str]) -> Inlines:
    """Defines the project's own units that a calc shows, since a checker cannot look them up.

    One that is listed in vain does no harm.
    """
    project = context.project
    units = project.settings.region.units
    if not units:
        return ()
    # A unit in the prose or on a plot's axes is in no block, and is found in the source or among the values.
    source = project.catalogue.identified(context.page).source.text
    snippets = [snippet.text or "" for snippet in snippets_of(project.settings, source)]
    named = {*shown, *units_named_in(" ".join([source, *snippets, project.summary(context.page).results]), units)}
    return joined("; ", [(f"1\xa0{name} = {definition_text(name)}",) for name in units if str(name) in named])


def _facts(facts: Mapping[str, Inlines]) -> Inlines:
    return joined(" ", [(styled("fact", styled("bold", label), " ", *text),) for label, text in facts.items() if text])
