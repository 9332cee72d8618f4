"""Writes numbered tables and listings as HTML."""

from collections.abc import Sequence

from calcbook.document.blocks import Cell, Listing, ListingCell, ListingGroup, ListingKind, Table
from calcbook.render.breaking import table_panels
from calcbook.render.html.inlines import tagged, verdict_class, write_inlines
from calcbook.render.html.medium import Medium

_KEPT_WHOLE = 15  # A table of up to this many rows is not split between pages.
_CELL_CLASSES = {"number": "", "text": "cb-text", "brief": "cb-text cb-brief"}
_LISTING_CLASSES: dict[ListingKind, str] = {
    "calcs": "cb-contents",
    "checks": "cb-register",
    "changes": "cb-register cb-changes",
    "notation": "cb-register cb-notation",
}


def write_table(table: Table, medium: Medium) -> str:
    """A screen scrolls a wide table, and paper has it in parts."""
    panels = table_panels(table) if medium.is_print else [list(range(len(table.rows[0])))]
    html = tagged("div", "cb-caption", write_inlines(table.caption, medium))
    if table.subject is not None:
        html += tagged("div", "cb-subject", write_inlines(table.subject, medium))
    html += tagged("div", "cb-scroll", "".join(_panel(table, columns, medium) for columns in panels))
    classes = "cb-table cb-whole" if len(table.rows) * len(panels) <= _KEPT_WHOLE else "cb-table"
    return tagged("div", classes, html, medium.identify(table.anchor))


def write_listing(listing: Listing, medium: Medium) -> str:
    head = "".join(_listing_cell("th", cell, medium) for cell in listing.head)
    rows = []
    for row in listing.rows:
        if isinstance(row, ListingGroup):
            title = tagged("th", "", write_inlines(row.title, medium), f' colspan="{len(listing.head)}"')
            rows.append(tagged("tr", "cb-group", title))
        else:
            cells = "".join(_listing_cell("td", cell, medium) for cell in row.cells)
            rows.append(tagged("tr", "" if row.passed is None else verdict_class(row.passed), cells))
    html = f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody>"
    return tagged("div", "cb-scroll", tagged("table", _LISTING_CLASSES[listing.kind], html))


def _listing_cell(tag: str, cell: ListingCell, medium: Medium) -> str:
    column = "folio-cell" if cell.column == "folio" else cell.column
    return tagged(tag, f"cb-{column}" if column else "", write_inlines(cell.content, medium))


def _panel(table: Table, columns: Sequence[int], medium: Medium) -> str:
    rows = []
    for place, cells in enumerate(table.rows[1:]):
        html = "".join([_cell("th" if table.is_across and not at else "td", cells[at], medium) for at in columns])
        rows.append(tagged("tr", "cb-marked" if place == table.marked else "", html))
    kinds = {"cb-data": True, "cb-grid": table.is_two_way, "cb-across": table.is_across}
    kinds["cb-totalled"] = table.is_totalled
    classes = " ".join(name for name, is_wanted in kinds.items() if is_wanted)
    return tagged("table", classes, f"<thead>{_head(table, columns, medium)}</thead><tbody>{''.join(rows)}</tbody>")


def _head(table: Table, columns: Sequence[int], medium: Medium) -> str:
    corner, *others = (table.rows[0][at] for at in columns)
    headers = "".join(_cell("th", cell, medium) for cell in others)
    if table.spanner is None:
        return f"<tr>{_cell('th', corner, medium)}{headers}</tr>"
    tall_corner = _cell("th", corner, medium, ' rowspan="2"')
    spanner = tagged("th", "cb-top", write_inlines(table.spanner, medium), f' colspan="{len(others)}"')
    return f"<tr>{tall_corner}{spanner}</tr><tr>{headers}</tr>"


def _cell(tag: str, cell: Cell, medium: Medium, attributes: str = "") -> str:
    html = write_inlines(cell.content, medium)
    if cell.pad:
        html += f'<span data-pad="{cell.pad}"></span>'
    if classes := _CELL_CLASSES[cell.kind]:
        attributes += f' class="{classes}"'
    return f"<{tag}{attributes}>{html}</{tag}>"
