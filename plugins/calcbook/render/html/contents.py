"""The home page's list of calcs, and the diagram of what imports from what."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

from calcbook.diagnostics import errors_in, plural
from calcbook.project.summary import Summary
from calcbook.render.html.page_context import PageContext, regional
from calcbook.render.html.text import bare, plain
from calcbook.units.style import current_style

_ROW, _LANE, _LETTER, _MOST_LETTERS = 34, 14, 7.6, 40  # In pixels, but for the last.


def check_summary(calc: Summary) -> str:
    if errors_in(calc.diagnostics):
        return '<span class="cb-badge cb-ng">Error</span>'
    checks, ok, ng = calc.checks, current_style().ok, current_style().ng
    passed = sum(each.passed for each in checks)
    expected = sum(each.as_expected and not each.passed for each in checks)
    failed = len(checks) - passed - expected
    surprising = sum(each.passed and not each.as_expected for each in checks)
    phrases = [
        (failed, f'<b class="cb-alarm">{failed}\xa0{ng}</b>'),
        (passed, f"{passed}\xa0{ok}"),
        (surprising, f'<b class="cb-alarm">{surprising}\xa0of them expected {ng}</b>'),
        (expected, f"{expected}\xa0{ng} as expected"),
    ]
    return ", ".join(phrase for count, phrase in phrases if count)


@regional
def contents(view: PageContext) -> str:
    project = view.project
    pages = [page for page in project.calc_paths() if page != view.page]
    if not pages:
        return ""
    rows = []
    for page in pages:
        uses = [view.link(plain(project.summary(each).id), each) for each in project.imported_by(page)]
        pdf = view.pdf_address(page)
        cells = [view.titled(page), ", ".join(uses), check_summary(project.summary(page))]
        cells.append(f'<a href="{escape(pdf)}">PDF</a>' if pdf else "")
        rows.append("<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>")
    head = f"<tr><th>{plural(len(pages), 'calc')}</th><th>Uses</th><th>Checks</th><th></th></tr>"
    listing = f'<table class="cb-contents"><thead>{head}</thead><tbody>{"".join(rows)}</tbody></table>'
    extras = " ".join(f'<a class="cb-fact" href="{escape(href)}">{title}</a>' for title, href in view.extras().items())
    extras = f'<div class="cb-extras">{extras}</div>' if extras else ""
    return f'<div class="cb-sheet">{extras}<div class="cb-scroll">{listing}</div>{_diagram(view, pages)}</div>'


def _linked_in_order(view: PageContext, pages: Sequence[Path]) -> list[Path]:
    project, users = view.project, view.project.users
    return project.with_upstream(*(page for page in pages if page in users or project.imported_by(page)))


def _linked_node(view: PageContext, page: Path, node: str, place: str) -> str:
    """Instant navigation fails on a page that has a link of SVG's own, so on screen one of HTML lies over the node."""
    href = escape(view.href(page))
    if not href or view.is_print:
        return f'<a href="{href}">{node}</a>' if href else node
    title = plain(bare(view.project.summary(page).full_title))
    return f'{node}<foreignObject {place}><a href="{href}">{title}</a></foreignObject>'


def _lanes(spans: dict[Path, tuple[int, int]]) -> dict[Path, int]:
    """Gives each source's line the innermost lane that is free from its top row to its bottom, shortest line first."""
    lanes: list[list[tuple[int, int]]] = []
    lane_of = {}
    for page, (top, bottom) in sorted(spans.items(), key=lambda pair: pair[1][1] - pair[1][0]):
        free = (at for at, lane in enumerate(lanes) if all(bottom <= start or end <= top for start, end in lane))
        lane_of[page] = next(free, len(lanes))
        if lane_of[page] == len(lanes):
            lanes.append([])
        lanes[lane_of[page]].append((top, bottom))
    return lane_of


def _diagram(view: PageContext, pages: Sequence[Path]) -> str:
    """One calc to a row, sources first. A line runs down from each source, with an arrow into each calc that uses it.

    Unlike a drawing of boxes, it stays as narrow as a phone however many calcs there are.
    """
    rows = {page: place for place, page in enumerate(_linked_in_order(view, pages))}
    if not rows:
        return ""
    users = view.project.users
    reach = {page: [rows[each] for each in users[page] if each in rows] for page in rows if page in users}
    spans = {page: (min(rows[page], *ends), max(rows[page], *ends)) for page, ends in reach.items() if ends}
    lane_of = _lanes(spans)
    left = _LANE * (len(set(lane_of.values())) + 1)
    titles = {page: bare(view.project.summary(page).full_title) for page in rows}
    titles = {
        page: text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…" for page, text in titles.items()
    }
    box = round(_LETTER * max(map(len, titles.values()))) + 20
    shapes = []
    for page, lane in lane_of.items():
        x, out = left - _LANE * (lane + 1) - 8, rows[page] * _ROW + 21
        for row in reach[page]:
            into = row * _ROW + 9
            shapes.append(f'<path class="cb-edge" d="M{left} {out}H{x}V{into}H{left - 6}"/>')
            shapes.append(f'<path class="cb-tip" d="M{left} {into}l-7 -3.5v7z"/>')
            shapes.append(f'<circle class="cb-tip" cx="{x}" cy="{into}" r="2.6"/>')
    for page, row in rows.items():
        node = f'<rect x="{left}" y="{row * _ROW + 1}" width="{box}" height="28" rx="3"/>'
        node += f'<text x="{left + 10}" y="{row * _ROW + 20}">{plain(titles[page])}</text>'
        shapes.append(_linked_node(view, page, node, f'x="{left}" y="{row * _ROW + 1}" width="{box}" height="28"'))
    size = (left + box + 1, len(rows) * _ROW)
    return (
        '<div class="cb-subheading">How the calcs depend on each other</div>'
        '<div class="cb-note">Arrows lead from a calc to those that import from it.</div><div class="cb-scroll">'
        f'<svg class="cb-diagram" width="{size[0]}" height="{size[1]}" viewBox="0 0 {size[0]} {size[1]}">'
        f"{''.join(shapes)}</svg></div>"
    )
