"""The kinds of running text: words, maths, links and verdicts. A plain `str` is words with no markup in them."""

from pathlib import Path
from typing import Literal, TypeAlias

from msgspec import Struct

from calcbook.notation.mathml import Node

Style: TypeAlias = Literal[
    "bold",
    "code",
    "faulty code",  # LaTeX that cannot be read.
    "fault",  # What stands in the prose in place of a value or a link that has an error.
    "note",
    "alarm",
    "warning",  # An alarm that is not bold.
    "error",  # A badge that stands where a verdict would.
    "reference",  # The source of a formula or a value.
    "credit",  # What drew a figure.
    "replaces",
    "label",  # What starts a caption, such as `Table 2.1`.
    "section",  # The number of a section.
    "about",  # The description over a column.
    "unit",  # The unit over a column.
    "utilisation",
    "fact",  # One item of the masthead.
]


class Styled(Struct, frozen=True):
    """Text that plays a part, which each renderer shows in its own way."""

    style: Style
    content: "Inlines"


class Maths(Struct, frozen=True):
    """Maths that is short, and stays in one piece. `node` is a `math` element."""

    node: Node


class Formula(Struct, frozen=True):
    """Working within a line of text, after an optional sign. It is broken into pieces of at most `room` ems."""

    node: Node
    room: float
    sign: Node | None = None


class ProseMaths(Struct, frozen=True):
    """The LaTeX of prose, which wraps with its paragraph."""

    node: Node


class Value(Struct, frozen=True):
    """A live value in prose. `key` is what the change bars and the trace know it by."""

    text: str
    key: str


class Link(Struct, frozen=True):
    """A link within the project. `to` is the id of a calc, or the path of a page, since not every page is a calc.

    A `folio` has no label: it is filled in with the target's page number when a PDF is bound.
    """

    label: "Inlines"
    to: str | Path
    anchor: str = ""
    role: Literal["link", "folio"] = "link"


class SiteLink(Struct, frozen=True):
    """A link to something that only a site has, such as a calc's PDF."""

    label: str
    address: str
    role: Literal["plain", "pdf", "fact"] = "plain"


class Badge(Struct, frozen=True):
    """The word for a verdict."""

    word: str
    passed: bool


class Gauge(Struct, frozen=True):
    """A utilisation, its bar and the verdict. `percent` is how full the bar is, or None if there is no utilisation."""

    utilisation: str
    percent: int | None
    badge: Badge


Inline: TypeAlias = str | Styled | Maths | Formula | ProseMaths | Value | Link | SiteLink | Badge | Gauge
Inlines: TypeAlias = tuple[Inline, ...]
