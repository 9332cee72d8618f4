"""The listings by the words that ask for them, as in `<!-- checks -->`."""

from collections.abc import Callable

from calcbook.config.front_matter import has_notation
from calcbook.document.blocks import Blocks
from calcbook.document.listings.calcs import list_calcs
from calcbook.document.listings.changes import list_changes
from calcbook.document.listings.checks import list_checks
from calcbook.document.listings.notation import list_notation
from calcbook.document.page_context import PageContext, regional

# The heading over one that is added at the end of a page, where it needs one.
HEADINGS = {"notation": "Notation"}
_LISTINGS: dict[str, Callable[[PageContext], Blocks]] = {
    "calcs": list_calcs,
    "checks": list_checks,
    "changes": list_changes,
    "notation": list_notation,
}


@regional
def listing_blocks(context: PageContext, kind: str) -> Blocks:
    """Returns a listing, which is empty if it has nothing to say."""
    return _LISTINGS[kind](context)


def appended_listings(context: PageContext, *, is_home: bool = False) -> list[str]:
    """Returns the kinds of listing that a page gets without asking."""
    project, page = context.project, context.page
    kinds = ["calcs"] if is_home else []
    if project.summary(page).is_calc and has_notation(project.settings, project.catalogue.identified(page).meta):
        kinds.append("notation")
    return kinds
