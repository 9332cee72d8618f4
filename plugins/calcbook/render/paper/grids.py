"""Lays out numbered tables and listings as plain grids."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from calcbook.document.blocks import Cell, Listing, ListingCell, ListingGroup, Table
from calcbook.document.inlines import Inlines, Styled
from calcbook.render.breaking import table_panels
from calcbook.render.paper.blocks import Grid, GridCell, GridRow, PageBlocks, Prose
from calcbook.render.paper.runs import Href, LineBreak, Run, flatten, runs_of, trim_spaces


def grid_of(rows: Sequence[GridRow]) -> Grid:
    """Returns a grid in which the short rows are filled out with empty cells."""
    count = max(row.span for row in rows)
    return Grid(tuple(replace(row, cells=row.cells + (GridCell(),) * (count - row.span)) for row in rows))


def table_captions(table: Table, href: Href) -> list[Prose]:
    captions = [runs_of(table.caption, href, table.anchor), runs_of(table.subject or (), href)]
    return [Prose(runs, "caption") for runs in captions if runs]


def table_grids(table: Table, href: Href) -> list[Grid]:
    """Returns a grid for each part of a table, which is in several if it is too wide."""
    grids = []
    for columns in table_panels(table):
        rows = _head_rows(table, columns, href)
        for place, cells in enumerate(table.rows[1:]):
            own = tuple(_cell(cells[at], flatten(cells[at].content, href)) for at in columns)
            rows.append(GridRow(own, "marked" if place == table.marked else "body"))
        if table.is_totalled and not table.is_across:
            rows[-1] = replace(rows[-1], kind="total")
        naming = tuple(map(columns.index, table.naming))
        following = tuple(place for place, at in enumerate(columns) if table.rows[0][at].follows)
        grids.append(replace(grid_of(rows), naming=naming, following=following))
    return grids


def listing_grid(listing: Listing, href: Href) -> Grid:
    """Returns a listing without its page numbers, which only the package has, and without any column that is empty."""
    entries = [row.cells for row in listing.rows if not isinstance(row, ListingGroup)]
    columns = [
        at
        for at, header in enumerate(listing.head)
        if header.column != "folio" and (not entries or any(cells[at].content for cells in entries if at < len(cells)))
    ]

    def cells_of(cells: Sequence[ListingCell]) -> tuple[GridCell, ...]:
        return tuple(_listing_cell(listing, cells[at], href) for at in columns if at < len(cells))

    rows = [GridRow(cells_of(listing.head), "head")]
    for row in listing.rows:
        if isinstance(row, ListingGroup):
            rows.append(GridRow((GridCell(_body(flatten(row.title, href)), span=len(columns)),)))
        else:
            rows.append(GridRow(cells_of(row.cells)))
    return grid_of(rows)


def _body(runs: Iterable[Run]) -> PageBlocks:
    content = trim_spaces(runs)
    return (Prose(content),) if content else ()


def _cell(cell: Cell, runs: Iterable[Run]) -> GridCell:
    return GridCell(_body(runs), "right" if cell.kind == "number" else "left", pad=cell.pad)


def _head_rows(table: Table, columns: Sequence[int], href: Href) -> list[GridRow]:
    cells = [table.rows[0][at] for at in columns]
    write = flatten if table.is_across else _stacked
    head = GridRow(tuple(_cell(cell, write(cell.content, href)) for cell in cells), "head")
    if table.spanner is None:
        return [head]
    spanner = GridCell(_body(flatten(table.spanner, href)), "center", max(len(columns) - 1, 1))
    return [GridRow((GridCell(), spanner), "head"), head]


def _stacked(header: Inlines, href: Href) -> list[Run]:
    """Gives a column's description, symbol and unit a line each."""
    runs: list[Run] = []
    for inline in header:
        if runs and not isinstance(inline, str):
            runs.append(LineBreak())
        runs += flatten([inline], href)
    return runs


def _listing_cell(listing: Listing, cell: ListingCell, href: Href) -> GridCell:
    """Returns a cell of a listing. In the register, a remark has a line of its own."""
    runs: list[Run] = []
    for inline in cell.content:
        if listing.kind == "checks" and isinstance(inline, Styled) and inline.style == "note":
            runs.append(LineBreak())
        runs += flatten([inline], href)
    return GridCell(_body(runs), "right" if cell.column in ("verdict", "percent") else "left")
