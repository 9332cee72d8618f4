"""The check register."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from calcbook.diagnostics import errors_in
from calcbook.document.blocks import Block, Blocks, Listing, ListingGroup, ListingRow, Paragraph
from calcbook.document.inlines import Inlines, Link, Styled
from calcbook.document.listings.cells import cell, folio, folio_head
from calcbook.document.page_context import PageContext
from calcbook.document.words import described, gauge_of, joined, styled
from calcbook.project.entries import Unjudged
from calcbook.project.register import RegisterLine, not_applicable_lines, register_lines, tally, worst_first
from calcbook.project.summary import Summary
from calcbook.units.style import current_style

_HIGHEST = 5
_SHORT = 10  # So few checks are taken in at a glance, and need no list of the worst.


def list_checks(context: PageContext) -> Blocks:
    project = context.project
    pages = project.calc_paths()
    lines = register_lines(project, pages)
    unmade = not_applicable_lines(project, pages)
    ranked = worst_first(lines)
    worst = _worst(ranked[0]) if 1 < len(lines) <= _SHORT else ()
    body: list[Block] = [Paragraph((tally(lines, len(unmade)), *worst))]
    if lines:
        body.append(_legend(lines))
    if faulty := [page for page in pages if _is_faulty(project.summary(page))]:
        names = joined(", ", [(context.link_by_title(page),) for page in faulty])
        body.append(Paragraph(("Incomplete: errors keep checks from running in ", *names, "."), "alarm"))
    if len(lines) > _SHORT:
        body += _governing(context, ranked)
        body.append(Paragraph(("Every check, by calc",), "subheading"))
    by_calc: dict[Path, list[ListingRow]] = {page: [] for page in pages}
    for line in lines:
        by_calc[line.page].append(_row(context, line, names_calc=False))
    for page, check in unmade:
        by_calc[page].append(_unmade_row(context, check))
    if lines or unmade:
        body.append(_table(context, [((context.link_by_title(page),), rows) for page, rows in by_calc.items() if rows]))
    return tuple(body)


def _is_faulty(calc: Summary) -> bool:
    return bool(errors_in(calc.diagnostics) or calc.broken)


def _worst(line: RegisterLine) -> Inlines:
    verdict = line.check.verdict
    link = Link((line.name,), line.page, line.check.anchor)
    outcome = f"{verdict.utilisation_text} {verdict.word}".removesuffix(".")
    return (" The worst is ", link, " ", *described(line.check.description), f": {outcome}.")


def _legend(lines: Sequence[RegisterLine]) -> Paragraph:
    ng = current_style().ng
    text = f"Utilisation is the share of its limit that a check uses. {ng} means that the check is not met."
    if any(line.remark for line in lines):
        text += f" An expected {ng} is a stated finding."
    return Paragraph((text,), "legend")


def _governing(context: PageContext, ranked: Sequence[RegisterLine]) -> Blocks:
    failing = [line for line in ranked if not line.check.passed or not line.check.as_expected]
    passing = [line for line in ranked[len(failing) :] if line.check.utilisation is not None][:_HIGHEST]
    titled = {"Checks that fail, or are not as expected": failing, "Highest utilisation of those that pass": passing}
    groups = [
        ((title,), [_row(context, line, names_calc=True) for line in lines]) for title, lines in titled.items() if lines
    ]
    if not groups:
        return ()
    return (Paragraph(("Governing checks",), "subheading"), _table(context, groups))


def _table(context: PageContext, groups: Iterable[tuple[Inlines, Sequence[ListingRow]]]) -> Listing:
    head = (
        cell("Check", column="which"),
        cell(),
        cell("Reference", column="cited"),
        cell("Utilisation", column="verdict"),
        *folio_head(context),
    )
    rows: list[ListingRow | ListingGroup] = []
    for title, own in groups:
        rows += ListingGroup(title), *own
    return Listing("checks", head, tuple(rows))


def _row(context: PageContext, line: RegisterLine, *, names_calc: bool) -> ListingRow:
    check = line.check
    number = line.name if names_calc else f"({check.number or 'not printed'})"
    description = described(check.description)
    if about := joined("; ", [described(check.context), (check.rows,) if check.rows else ()]):
        description += (" ", Styled("note", about))
    verdict: Inlines = (gauge_of(check.verdict),)
    if line.remark:
        verdict += (" ", styled("note" if check.as_expected else "warning", line.remark))
    cells = (
        cell(Link((number,), line.page, check.anchor), column="which"),
        cell(*description),
        cell(*described(check.reference), column="reference"),
        cell(*verdict, column="verdict"),
        *folio(context, line.page, check.anchor),
    )
    return ListingRow(cells, check.passed)


def _unmade_row(context: PageContext, check: Unjudged) -> ListingRow:
    about = joined("; ", [described(check.context), (f"as {check.reason}",)])
    cells = (
        cell("–", column="which"),
        cell(*described(check.description), " ", Styled("note", about)),
        cell(*described(check.reference), column="reference"),
        cell(styled("note", "not applicable"), column="verdict"),
        *(cell() for _ in folio_head(context)),
    )
    return ListingRow(cells)
