"""A Markdown file as Calcbook sees it: its id and title, and the items in it that are ours to run or typeset."""

from typing import Any, Literal, TypeAlias

from msgspec import Struct, field

from calcbook.diagnostics import CalcError, Source, Span
from calcbook.syntax.nesting import FenceLine
from calcbook.syntax.options import Settings
from calcbook.syntax.statements import Definition, Display, Statement, TypedTable
from calcbook.syntax.tree import is_literal


class ItemBase(Struct, frozen=True):
    """Something that the page replaces, over this span of the text."""

    span: Span


class OwnLines(ItemBase, frozen=True):
    """An item on lines of its own. `prefix` keeps it inside its list, quote, admonition or tab."""

    prefix: str


class Fence(OwnLines, frozen=True):
    """A calc fence. Its `lines` are as they were parsed; the document's `statements` are what is run."""

    settings: Settings
    lines: tuple[FenceLine, ...]


class Picture(OwnLines, frozen=True):
    caption: str
    path: str
    label: str
    width: str


class TableCaption(OwnLines, frozen=True):
    """The caption of a table that the calc can read. Markdown prints the table itself."""

    statement: TypedTable


class PageBreak(OwnLines, frozen=True):
    pass


class Listing(OwnLines, frozen=True):
    """Where a page wants something generated: its `kind` is `calcs`, `checks`, `changes` or `notation`."""

    kind: str


class Section(ItemBase, frozen=True):
    """The place of a `##` heading's number. Its `title` is without Markdown."""

    title: str = ""


class LiveValue(ItemBase, frozen=True):
    statement: Display


class Link(ItemBase, frozen=True):
    """A link to a calc, or to a value in one.

    `calc` is "" within the page, and `target` is "" for a whole calc.
    """

    calc: str
    target: str


class Latex(ItemBase, frozen=True):
    latex: str
    display: bool


class Image(ItemBase, frozen=True):
    """An image within a paragraph. Markdown prints it; we see that it exists, and mend the address at `address`.

    A raw one stands in HTML or CSS, whose addresses MkDocs does not adjust to the page's place on the site.
    """

    path: str
    address: Span | None = None
    is_raw: bool = False


class ImageReference(ItemBase, frozen=True):
    """`![Plan][name]`, until it is looked up. `![name]` is not certain to be an image."""

    name: str
    is_certain: bool


class Unreadable(ItemBase, frozen=True):
    fault: CalcError


class Comment(ItemBase, frozen=True):
    """An HTML comment that runs past its paragraph. Markdown would print it, unless it starts a line of the page."""


Item: TypeAlias = (
    Fence
    | Picture
    | TableCaption
    | PageBreak
    | Listing
    | Section
    | LiveValue
    | Link
    | Latex
    | Image
    | ImageReference
    | Unreadable
    | Comment
)


class Passage(Struct, frozen=True):
    """A piece of the text around the calc fences, as two revisions compare it.

    `text` has a `SOFT_BREAK` where a paragraph is wrapped. `nesting` stands for the lists and quotes around it.
    """

    span: Span
    kind: Literal["heading", "paragraph", "row", "fence", "code", "marker"]
    text: str
    nesting: str


class Document(Struct, frozen=True):
    """A page that has been read: its `items` in the order of the text, and the tree of its `statements`.

    `body` is the offset at which the front matter ends, and `title_at` that of the heading which gives the title.
    `unmarked` are the openings of fences that name no language, and yet read as statements.
    `doubts` are warnings of what may be left unrun or unprinted by mistake.
    """

    source: Source
    id: str
    title: str
    is_calc: bool
    body: int = 0
    title_at: int | None = None
    meta: dict[str, Any] = field(default_factory=dict)
    settings: Settings = field(default_factory=dict)
    items: tuple[Item, ...] = ()
    statements: tuple[Statement, ...] = ()
    passages: tuple[Passage, ...] = ()
    unmarked: tuple[Span, ...] = ()
    doubts: tuple[CalcError, ...] = ()

    @property
    def inputs(self) -> list[Definition]:
        """The calc's own inputs. Those within a block, such as a schedule, belong to the block."""
        return [each for each in self.statements if isinstance(each, Definition) and is_literal(each.value)]
