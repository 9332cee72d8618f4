"""The blocks of a whole page: those that the prose is read into, among which stand our own."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

from msgspec import Struct

from calcbook.document.blocks import Block
from calcbook.render.paper.runs import Runs

Side: TypeAlias = Literal["left", "center", "right"]
ProseRole: TypeAlias = Literal["body", "caption", "term"]


class Prose(Struct, frozen=True):
    """A paragraph. A `term` is the title of an aside, or what a definition list defines."""

    content: Runs
    role: ProseRole = "body"


class Heading(Struct, frozen=True):
    level: int
    content: Runs


class GridCell(Struct, frozen=True):
    """A cell of a grid. `pad` is the unseen text that brings a column's decimal marks into line."""

    body: "PageBlocks" = ()
    side: Side = "left"
    span: int = 1
    pad: str = ""


class GridRow(Struct, frozen=True):
    cells: tuple[GridCell, ...]
    kind: Literal["head", "body", "marked", "total"] = "body"

    @property
    def span(self) -> int:
        return sum(cell.span for cell in self.cells)


class Grid(Struct, frozen=True):
    """A table of the prose, or one of ours as it is laid out. Every row spans all the columns.

    If it must be set in parts, each repeats the `naming` columns, and none starts with one that is `following`.
    """

    rows: tuple[GridRow, ...]
    naming: tuple[int, ...] = (0,)
    following: tuple[int, ...] = ()

    @property
    def count(self) -> int:
        """The number of columns."""
        return self.rows[0].span


class Items(Struct, frozen=True):
    """A list. `start` is its first number, or None for bullets."""

    items: tuple["PageBlocks", ...]
    start: int | None


class Aside(Struct, frozen=True):
    """An admonition, a tab, a fold or a quotation."""

    body: "PageBlocks"


class Definition(Struct, frozen=True):
    """What a definition list says of a term."""

    body: "PageBlocks"


class Code(Struct, frozen=True):
    text: str


class Rule(Struct, frozen=True):
    """A line across the page."""


PageBlock: TypeAlias = Block | Prose | Heading | Grid | Items | Aside | Definition | Code | Rule
PageBlocks: TypeAlias = tuple[PageBlock, ...]


class Page(Struct, frozen=True):
    """A whole page. `notes` are the footnotes in order, by key. `omitted` names what only a browser can show."""

    body: PageBlocks
    notes: Mapping[str, PageBlocks]
    omitted: tuple[str, ...]
