"""A calc's list of symbols."""

from calcbook.document.blocks import Blocks, Listing, ListingRow
from calcbook.document.inlines import Link
from calcbook.document.listings.cells import cell
from calcbook.document.page_context import PageContext
from calcbook.document.words import described, maths, shortened
from calcbook.notation.symbols import name_as
from calcbook.project.entries import Entry
from calcbook.syntax.names import carried_in, with_greek

_LONGEST_VALUE = 40


def list_notation(context: PageContext) -> Blocks:
    """A name that is defined twice has two lines. Those within a template's working are that calc's to list."""
    summary = context.project.summary(context.page)
    rows = []
    for entry in sorted(filter(_is_own_symbol, summary.entries), key=_sort_key):
        symbol = maths(name_as(entry.name, entry.is_word))
        where = Link((_origin(entry, summary.id),), context.page, entry.anchor)
        rows.append(ListingRow((cell(symbol), cell(*described(entry.description)), cell(_value(entry)), cell(where))))
    head = (cell("Symbol"), cell("Meaning"), cell("Value"), cell("Defined"))
    return (Listing("notation", head, tuple(rows)),) if rows else ()


def _is_own_symbol(entry: Entry) -> bool:
    """A schedule's column that is a vector of the calc is that same symbol, and is not listed again."""
    if not entry.name or not entry.anchor.startswith("def-"):
        return False
    if entry.kind == "start" or carried_in(entry.name):
        return False
    return entry.kind != "cell" or all(use[0] != entry.name for use in entry.uses)


def _sort_key(entry: Entry) -> tuple[bool, str, str]:
    """Latin letters come before Greek, each with its capital first, as in the front of a design code."""
    letters = with_greek(entry.name.partition("_")[0]).replace("ϕ", "φ")
    return not letters[0].isascii(), letters[0].lower(), letters[0] + entry.name.lower()


def _origin(entry: Entry, calc: str) -> str:
    if entry.kind == "import":
        source = entry.formula.rpartition(":")[0]
        return "From a template" if source == calc else f"From {source}"
    return entry.title or {"cell": "In a schedule", "choice": "Chosen"}.get(entry.kind, "Input")


def _value(entry: Entry) -> str:
    if entry.kind == "cell":
        return "by row"
    return "a function" if entry.kind == "function" else shortened(entry.value, _LONGEST_VALUE)
