"""The home page's list of calcs, and the diagram of what imports from what."""

from collections.abc import Sequence
from pathlib import Path

from calcbook.diagnostics import errors_in, plural
from calcbook.document.blocks import Block, Blocks, Diagram, DiagramCalc, Listing, ListingRow, Paragraph
from calcbook.document.inlines import Inline, Inlines, Link, SiteLink
from calcbook.document.listings.cells import cell
from calcbook.document.page_context import PageContext
from calcbook.document.spelling import spell_title
from calcbook.document.words import joined, styled
from calcbook.project.project import Project
from calcbook.project.summary import Summary
from calcbook.units.style import current_style


def list_calcs(context: PageContext) -> Blocks:
    pages = [page for page in context.project.calc_paths() if page != context.page]
    if not pages:
        return ()
    body: list[Block] = []
    if extras := [(SiteLink(title, address, "fact"),) for title, address in context.extras().items()]:
        body.append(Paragraph(joined(" ", extras), "links"))
    head = (cell(plural(len(pages), "calc")), cell("Uses"), cell("Checks"), cell())
    body.append(Listing("calcs", head, tuple(_row(context, page) for page in pages)))
    if calcs := _linked_calcs(context.project, pages):
        body.append(Paragraph(("How the calcs depend on each other",), "subheading"))
        body.append(Paragraph(("Arrows lead from a calc to those that import from it.",), "note"))
        body.append(Diagram(calcs))
    return tuple(body)


def check_summary(calc: Summary) -> Inlines:
    """Returns how a calc's checks came out, such as `1 NG, 12 OK`."""
    if errors_in(calc.diagnostics):
        return (styled("error", "Error"),)
    checks, ok, ng = calc.checks, current_style().ok, current_style().ng
    passed = sum(check.passed for check in checks)
    expected = sum(check.as_expected and not check.passed for check in checks)
    failed = len(checks) - passed - expected
    surprising = sum(check.passed and not check.as_expected for check in checks)
    phrases: list[tuple[int, Inline]] = [
        (failed, styled("alarm", f"{failed}\xa0{ng}")),
        (passed, f"{passed}\xa0{ok}"),
        (surprising, styled("alarm", f"{surprising}\xa0of them expected {ng}")),
        (expected, f"{expected}\xa0{ng} as expected"),
    ]
    return joined(", ", [(phrase,) for count, phrase in phrases if count])


def _row(context: PageContext, page: Path) -> ListingRow:
    project, pdf = context.project, context.pdf_address(page)
    uses = joined(", ", [(Link((project.summary(source).id,), source),) for source in project.imported_by(page)])
    checks = check_summary(project.summary(page))
    download = cell(SiteLink("PDF", pdf)) if pdf else cell()
    return ListingRow((cell(context.link_by_title(page)), cell(*uses), cell(*checks), download))


def _linked_calcs(project: Project, pages: Sequence[Path]) -> tuple[DiagramCalc, ...]:
    """Returns the calcs that import or are imported, with the sources first."""
    linked = project.with_upstream(*(page for page in pages if project.users_of(page) or project.imported_by(page)))
    places = {page: place for place, page in enumerate(linked)}
    calcs = []
    for page in places:
        its_users = tuple(places[user] for user in project.users_of(page) if user in places)
        calcs.append(DiagramCalc(page, spell_title(project.summary(page).full_title), its_users))
    return tuple(calcs)
