"""The check register."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from calcbook.diagnostics import errors_in
from calcbook.document.blocks import Block, Blocks, Listing, ListingGroup, ListingRow, Paragraph
from calcbook.document.inlines import Inlines, Link, Styled
from calcbook.document.listings.cells import cell, folio, folio_head
from calcbook.document.page_context import PageContext
from calcbook.document.words import described, gauge_of, joined, styled
from calcbook.project.register import RegisterLine, register_lines, tally, worst_first
from calcbook.project.summary import Summary
from calcbook.units.style import current_style

_HIGHEST = 5
_SHORT = 10  # So few checks are taken in at a glance, and need no list of the worst.


def list_checks(context: PageContext) -> Blocks:
    project = context.project
    pages = project.calc_paths()
    lines = register_lines(project, pages)
    ranked = worst_first(lines)
    worst = _worst(ranked[0]) if 1 < len(lines) <= _SHORT else ()
    body: list[Block] = [Paragraph((tally(lines), *worst))]
    if lines:
        body.append(_legend(lines))
    if faulty := [page for page in pages if _is_faulty(project.summary(page))]:
        names = joined(", ", [(context.link_by_title(page),) for page in faulty])
        body.append(Paragraph(("Incomplete: errors keep checks from running in ", *names, "."), "alarm"))
    if len(lines) > _SHORT:
        body += _governing(context, ranked)
        body.append(Paragraph(("Every check, by calc",), "subheading"))
    if lines:
        by_calc = groupby(lines, lambda line: line.page)
        body.append(_table(context, [((context.link_by_title(page),), list(own)) for page, own in by_calc]))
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
    groups = [((title,), lines) for title, lines in titled.items() if lines]
    if not groups:
        return ()
    return (Paragraph(("Governing checks",), "subheading"), _table(context, groups, names_calc=True))


def _table(
    context: PageContext, groups: Iterable[tuple[Inlines, Sequence[RegisterLine]]], *, names_calc: bool = False
) -> Listing:
    head = (
        cell("Check", column="which"),
        cell(),
        cell("Reference", column="cited"),
        cell("Utilisation", column="verdict"),
        *folio_head(context),
    )
    rows: list[ListingRow | ListingGroup] = []
    for title, lines in groups:
        rows.append(ListingGroup(title))
        rows += [_row(context, line, names_calc=names_calc) for line in lines]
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
