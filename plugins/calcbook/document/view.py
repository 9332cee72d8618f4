"""What the blocks of a calc depend on besides its records."""

from msgspec import Struct

from calcbook.document.inlines import Link
from calcbook.document.lookups import Lookups
from calcbook.document.page_context import PageContext
from calcbook.document.words import described, origin_label
from calcbook.engine.origins import Origin

SCREEN_WIDTH = 37.0  # In ems of maths. The stylesheets change to the phone's layout just above it.


class View(Struct, frozen=True):
    """Where a calc will be read: on a screen or on paper, in lines of `width` ems of maths.

    `lookups` are the only way to anything outside the calc.
    """

    lookups: Lookups
    width: float = SCREEN_WIDTH
    is_print: bool = False

    @property
    def calc(self) -> str:
        """The id of the page."""
        return self.lookups.calc

    def link_to_calc(self, calc: str) -> Link:
        return Link(described(self.lookups.title(calc)), calc)

    def link_to_origin(self, origin: Origin) -> Link:
        return Link(origin_label(origin, is_foreign=origin.calc != self.calc), origin.calc, origin.anchor)

    def link_to_table(self, caption: Origin) -> Link:
        """Returns the link to a table that is typed in a page. That of a template goes by its title."""
        if caption.title:
            return self.link_to_origin(caption)
        title = described(caption.description) or ("its table",)
        return Link((f"{caption.calc}, ", *title), caption.calc, caption.anchor)


def view_of(context: PageContext, width: float = SCREEN_WIDTH) -> View:
    return View(Lookups(context), width, context.is_print)
