"""What HTML depends on besides its blocks: a screen or paper, where links lead, and what gets a change bar."""

from collections.abc import Callable, Collection

from msgspec import Struct, field

from calcbook.document.inlines import Link
from calcbook.document.view import SCREEN_WIDTH
from calcbook.render.html.escaping import plain


class PlainHeading(Struct, frozen=True):
    """The heading of a step that is words alone on one line of paper, which a PDF may set apart from the rest."""

    description: str
    reference: str
    number: str


class Medium(Struct, frozen=True, kw_only=True):
    """Where HTML will be read. `href` gives a link's URL, or "" if it leads nowhere, and `width` is in ems of maths.

    `changed` are the anchors and keys that get a change bar. It gathers what is written: the `anchors`, the
    `messages`, and the plain `headings` by their anchors.
    """

    href: Callable[[Link], str] = lambda link: ""
    is_print: bool = False
    width: float = SCREEN_WIDTH
    changed: Collection[str] = ()
    anchors: set[str] = field(default_factory=set)
    messages: set[str] = field(default_factory=set)
    headings: dict[str, PlainHeading] = field(default_factory=dict)

    def identify(self, anchor: str, key: str = "") -> str:
        """Returns the attributes by which links, change bars and the trace know an element."""
        if anchor:
            self.anchors.add(anchor)
            attributes = f' id="{plain(anchor)}"'
        elif key:
            attributes = f' data-key="{plain(key)}"'
        else:
            return ""
        return f"{attributes} data-changed" if (anchor or key) in self.changed else attributes
