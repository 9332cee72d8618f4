"""Puts the masthead, and a preview's diagnostics, under a page's title."""

from collections.abc import Callable, Sequence

from calcbook.diagnostics import Diagnostic
from calcbook.document.blocks import Part, Phrase, Sheet
from calcbook.document.masthead import masthead_of, title_of, warnings_under_title
from calcbook.document.page_context import PageContext
from calcbook.render.html.blocks import write_block, write_part
from calcbook.render.html.escaping import plain
from calcbook.render.html.pages import medium_of
from calcbook.render.html.placeholders import Fragment, PreparedPage


def with_masthead(
    html: str, context: PageContext, prepared: PreparedPage, diagnostics: Sequence[Diagnostic] = ()
) -> str:
    """Returns the finished HTML of a prepared page. `diagnostics` are its own and those of the calcs it rests on."""
    medium, masthead = medium_of(context), masthead_of(context, prepared.units)
    warnings = warnings_under_title(diagnostics, prepared.messages)
    sheet = Sheet((masthead, *warnings) if masthead else warnings)
    return put_under_title(html, sheet, context, lambda part: write_part(part, medium))


def put_under_title(html: str, sheet: Sheet, context: PageContext, write: Callable[[Part], str]) -> str:
    """Puts a sheet after the first heading of the prose, and gives a title to a page that has none."""
    if not sheet.body:
        return html
    if "</h1>" in html:
        return html.replace("</h1>", f"</h1>{write(sheet)}", 1)
    return f"<h1>{write(Phrase(title_of(context)))}</h1>{write(sheet)}{html}"


def masthead_fragment(context: PageContext, prepared: PreparedPage) -> Fragment | None:
    """Returns the masthead alone, as `with_masthead` writes it."""
    masthead = masthead_of(context, prepared.units)
    if masthead is None:
        return None
    return Fragment(write_block(masthead, medium_of(context)), "block", f"<p>Calc {plain(masthead.calc)}</p> ")
