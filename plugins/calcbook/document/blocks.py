"""The kinds of block from which everything that Calcbook adds to a page is made.

They are general, so that a new kind of record is made of those that are here and needs no change in any renderer.
Every `room` is a width in ems of maths. An `anchor` is what a link leads to; a `key` is what the change bars and the
trace know a thing by where it has no anchor.
"""

from pathlib import Path
from typing import Literal, TypeAlias

from msgspec import Struct

from calcbook.document.inlines import Gauge, Inlines
from calcbook.notation.mathml import Node
from calcbook.records.model import Axis, Curve
from calcbook.units.digits import Precision

Role: TypeAlias = Literal[
    "body",
    "alarm",
    "legend",  # Explains the terms of a listing.
    "links",
    "subheading",
    "note",  # A remark on the working above it.
    "scope",  # A requirement of the method, which holds.
    "line",  # A line of working that is words, and not maths.
    "source",  # Tells where the entries below it come from.
    "entry",
    "caption",  # Stands over a table of the prose.
]


class Paragraph(Struct, frozen=True):
    """Running text."""

    content: Inlines
    role: Role = "body"
    anchor: str = ""
    key: str = ""


class Chain(Struct, frozen=True):
    """`left = form = form`. Without a left side, the first form has no sign before it."""

    left: Node | None
    forms: tuple[Node, ...]
    sign: Node
    room: float

    @property
    def on_one_line(self) -> tuple[Node, ...]:
        """The left side and the forms in order, with the sign between each two."""
        first, *rest = (self.left, *self.forms) if self.left else self.forms
        return (first, *[part for form in rest for part in (self.sign, form)])


class Judgement(Struct, frozen=True):
    """A claim with a gauge beside it.

    `passed` is the verdict of the whole check. The gauge is that of the claim as printed, which in a schedule may be
    a row that passes while another fails.
    """

    claim: "Blocks"
    gauge: Gauge
    passed: bool


class Step(Struct, frozen=True, kw_only=True):
    """A heading and a body: an equation, a check or a run, or what `opens` the working of a schedule or a template.

    Its judgement comes before its body.
    """

    description: Inlines
    reference: Inlines
    number: str
    anchor: str
    key: str
    body: "Blocks"
    judgement: Judgement | None = None
    opens: bool = False


class Member(Struct, frozen=True):
    content: Inlines
    anchor: str = ""


class Members(Struct, frozen=True):
    """Short values that run along the line. Those that are a table's row stand on their own, and not within a step."""

    items: tuple[Member, ...]
    is_row: bool = False


class Given(Struct, frozen=True, kw_only=True):
    """A symbol and its forms, each of which is printed after an equals sign.

    One that `may_pack` shares a line with its neighbours, if they are all short.
    """

    anchor: str
    description: Inlines
    symbol: Node
    forms: tuple[Node, ...]
    reference: Inlines
    may_pack: bool = False


class Givens(Struct, frozen=True):
    """A compact list of inputs or imported values. `room` is that for a value."""

    rows: tuple[Given, ...]
    room: float
    caption: Inlines = ()


class Cell(Struct, frozen=True):
    """A cell of a numbered table, which needs about `width` ems. Text that is `brief` is not wrapped.

    `pad` is the unseen text that brings the decimal marks of a column into line. A header that `follows` is over a
    column that means nothing apart from the one before it.
    """

    content: Inlines
    width: float
    kind: Literal["number", "text", "brief"] = "number"
    pad: str = ""
    follows: bool = False


class Table(Struct, frozen=True, kw_only=True):
    """A numbered table, whose first row is its header. One that runs `across` has a quantity to each row.

    In one that `is_two_way`, the `spanner` stands over all columns but the first, and the `subject` tells what the
    cells hold. `marked` is the place, below the header, of the row that a schedule works in full. `naming` are the
    columns that tell which row is which, and that each part of a wide table repeats.
    """

    anchor: str
    caption: Inlines
    rows: tuple[tuple[Cell, ...], ...]
    room: float
    is_across: bool = False
    is_totalled: bool = False
    is_two_way: bool = False
    spanner: Inlines | None = None
    subject: Inlines | None = None
    marked: int | None = None
    naming: tuple[int, ...] = (0,)


ListingKind: TypeAlias = Literal["calcs", "checks", "changes", "notation"]
Column: TypeAlias = Literal["", "which", "cited", "reference", "verdict", "was", "is", "percent", "folio"]


class ListingCell(Struct, frozen=True):
    content: Inlines = ()
    column: Column = ""


class ListingRow(Struct, frozen=True):
    """A row of a listing. `passed` is the verdict of one that is about a check."""

    cells: tuple[ListingCell, ...]
    passed: bool | None = None


class ListingGroup(Struct, frozen=True):
    """A title across a listing, over the rows that follow it."""

    title: Inlines


class Listing(Struct, frozen=True):
    """A table about the project, such as the check register."""

    kind: ListingKind
    head: tuple[ListingCell, ...]
    rows: tuple[ListingRow | ListingGroup, ...]


class ImageFile(Struct, frozen=True):
    """An image that the author supplied. `width` is in CSS, or "" for its own."""

    address: str
    is_drawing: bool
    width: str


class Drawing(Struct, frozen=True):
    svg: str


class Plot(Struct, frozen=True):
    x: Axis
    y: Axis
    curves: tuple[Curve, ...]
    precision: Precision


class Figure(Struct, frozen=True):
    """A numbered figure. `description` is for a reader who cannot see it."""

    anchor: str
    picture: ImageFile | Drawing | Plot
    description: str
    caption: Inlines


class DiagramCalc(Struct, frozen=True):
    """A calc in the diagram. `users` are the places there of the calcs that import from it."""

    page: Path
    title: str
    users: tuple[int, ...]


class Diagram(Struct, frozen=True):
    """What imports from what, with the sources first."""

    calcs: tuple[DiagramCalc, ...]


class Group(Struct, frozen=True):
    """Blocks that belong together, which may hold other groups. A `working` has a rule beside it."""

    kind: Literal["working", "indented"]
    body: "Blocks"


class Fold(Struct, frozen=True):
    """Blocks that a screen shows only when it is asked to."""

    summary: str
    body: "Blocks"


class Message(Struct, frozen=True):
    """A diagnostic, or a statement that is `waiting` on an error elsewhere. Its text keeps its spaces and lines."""

    kind: Literal["error", "warning", "waiting"]
    text: str
    remark: str = ""


class Masthead(Struct, frozen=True):
    """The lines under a calc's title."""

    calc: str
    lines: tuple[Inlines, ...]


class Display(Struct, frozen=True):
    """The LaTeX of prose, on lines of its own."""

    node: Node
    room: float


class PageBreak(Struct, frozen=True):
    pass


Block: TypeAlias = (
    Paragraph
    | Chain
    | Step
    | Members
    | Givens
    | Table
    | Listing
    | Figure
    | Diagram
    | Group
    | Fold
    | Message
    | Masthead
    | Display
    | PageBreak
)
Blocks: TypeAlias = tuple[Block, ...]


class Sheet(Struct, frozen=True):
    """Blocks that are set as a calc sheet, apart from the prose: a fence, a listing or the masthead."""

    body: Blocks


class Phrase(Struct, frozen=True):
    """Running text of ours within the prose, such as a live value or a link."""

    content: Inlines


# What takes the place of one item of a page.
Part: TypeAlias = Sheet | Phrase | Figure | Display | PageBreak
