"""A printed page as plain data, from which the text and the Word file are both written."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

from msgspec import Struct

from calcbook.notation.mathml import Node

Look: TypeAlias = Literal["bold", "italic", "code", "soft", "sub", "sup", "struck", "marked", "ok", "ng", "alarm"]
Role: TypeAlias = Literal["body", "subheading", "note", "source", "caption", "fact", "term", "entry"]
Side: TypeAlias = Literal["left", "center", "right"]


class Words(Struct, frozen=True):
    text: str
    looks: frozenset[Look] = frozenset()


class Maths(Struct, frozen=True):
    node: Node


class LineBreak(Struct, frozen=True):
    pass


class Anchor(Struct, frozen=True):
    name: str


class NoteMark(Struct, frozen=True):
    key: str


class Image(Struct, frozen=True):
    """`width` is in CSS, or "" for the image's own."""

    address: str
    description: str
    width: str = ""


class Link(Struct, frozen=True):
    address: str
    label: "Inlines"


Inline: TypeAlias = Words | Maths | LineBreak | Anchor | NoteMark | Image | Link
Inlines: TypeAlias = tuple[Inline, ...]


class Paragraph(Struct, frozen=True):
    content: Inlines
    role: Role = "body"


class Heading(Struct, frozen=True):
    level: int
    content: Inlines


class Display(Struct, frozen=True):
    """Maths on a line of its own: a calc's working, or the LaTeX of prose, which is `centred`."""

    node: Node
    centred: bool = False


class Members(Struct, frozen=True):
    """Short values that run along the line."""

    items: tuple[Inlines, ...]


class Judgement(Struct, frozen=True):
    """The first `claims` blocks of a check's body are what is judged. `share` is how full its bar is."""

    content: Inlines
    share: float | None
    passed: bool
    claims: int


class Step(Struct, frozen=True):
    """An equation, a check or a run; or what `opens` the working of a schedule or a template."""

    description: Inlines
    reference: Inlines
    number: Inlines
    body: "Blocks"
    judgement: Judgement | None = None
    opens: bool = False


class Given(Struct, frozen=True):
    """`values` start with their equals sign."""

    description: Inlines
    symbol: Node
    values: tuple[Node, ...]
    reference: Inlines


class Givens(Struct, frozen=True):
    rows: tuple[Given, ...]


class Cell(Struct, frozen=True):
    """`pad` is the unseen text that brings the decimal points of a column into line."""

    body: "Blocks" = ()
    side: Side = "left"
    span: int = 1
    pad: str = ""


class Row(Struct, frozen=True):
    cells: tuple[Cell, ...]
    kind: Literal["head", "body", "marked", "total"] = "body"


class Table(Struct, frozen=True):
    """Every row spans all the columns."""

    rows: tuple[Row, ...]

    @property
    def count(self) -> int:
        return sum(cell.span for cell in self.rows[0].cells)


class Figure(Struct, frozen=True):
    anchor: str
    image: Image
    caption: Inlines


class Items(Struct, frozen=True):
    """A list. `start` is its first number, or None for bullets."""

    items: tuple["Blocks", ...]
    start: int | None


class Group(Struct, frozen=True):
    """An `aside` is an admonition, a tab, a fold or a quotation. A `working` is that of a schedule or a template."""

    kind: Literal["aside", "working", "indented"]
    body: "Blocks"


class Code(Struct, frozen=True):
    text: str


class Divider(Struct, frozen=True):
    is_page_break: bool = False


Block: TypeAlias = (
    Paragraph | Heading | Display | Members | Step | Givens | Table | Figure | Items | Group | Code | Divider
)
Blocks: TypeAlias = tuple[Block, ...]


class Page(Struct, frozen=True):
    """`notes` are the footnotes in order, by key. `omitted` names what only a browser can show."""

    body: Blocks
    notes: Mapping[str, Blocks]
    omitted: tuple[str, ...]
