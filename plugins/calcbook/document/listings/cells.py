"""Builds the cells of listings."""

from pathlib import Path

from calcbook.document.blocks import Column, ListingCell
from calcbook.document.inlines import Inline, Link
from calcbook.document.page_context import PageContext


def cell(*content: Inline, column: Column = "") -> ListingCell:
    return ListingCell(content, column)


def folio_head(context: PageContext) -> list[ListingCell]:
    """Returns the header over page numbers, which only paper has."""
    return [cell("Page", column="folio")] if context.is_print else []


def folio(context: PageContext, page: Path, anchor: str) -> list[ListingCell]:
    """Returns, on paper, a cell for the number of the page that an anchor is on."""
    return [cell(Link((), page, anchor, "folio"), column="folio")] if context.is_print else []
