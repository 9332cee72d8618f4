"""A calc's list of symbols."""

from calcbook.notation.symbols import name_as
from calcbook.project.entries import Entry
from calcbook.render.html.maths import math
from calcbook.render.html.page_context import PageContext
from calcbook.render.html.text import plain, words
from calcbook.syntax.names import with_greek

_LONGEST_VALUE = 40


def _place(entry: Entry) -> tuple[bool, str, str]:
    """Latin letters and then Greek, each with its capital first, as in the front of a design code."""
    letters = with_greek(entry.name.partition("_")[0]).replace("ϕ", "φ")
    return not letters[0].isascii(), letters[0].lower(), letters[0] + entry.name.lower()


def _origin(entry: Entry, calc: str) -> str:
    if entry.kind == "import":
        source = entry.formula.rpartition(":")[0]
        return "From a template" if source == calc else f"From {source}"
    return entry.title or ("In a schedule" if entry.kind == "cell" else "Input")


def _value(entry: Entry) -> str:
    if entry.kind in ("cell", "function"):
        return "by row" if entry.kind == "cell" else "a function"
    is_short = len(entry.value) <= _LONGEST_VALUE
    return entry.value if is_short else entry.value[:_LONGEST_VALUE].rpartition(" ")[0] + " …"


def notation(view: PageContext) -> str:
    """A name that is defined twice has two lines. Those within a template's working are that calc's to list."""
    summary = view.project.summary(view.page)
    named = [each for each in summary.entries if each.name and each.anchor.startswith("def-")]
    # A schedule's column that is a vector of the calc is that same symbol.
    own = [each for each in named if each.kind != "cell" or all(use[0] != each.name for use in each.uses)]
    rows = []
    for entry in sorted(own, key=_place):
        where = view.link(plain(_origin(entry, summary.id)), view.page, entry.anchor)
        cells = (math(name_as(entry.name, entry.is_word)), words(entry.description), plain(_value(entry)), where)
        rows.append("<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>")
    head = "<tr><th>Symbol</th><th>Meaning</th><th>Value</th><th>Defined</th></tr>"
    table = f'<table class="cb-register cb-notation"><thead>{head}</thead><tbody>{"".join(rows)}</tbody></table>'
    return f'<div class="cb-sheet"><div class="cb-scroll">{table}</div></div>' if rows else ""
