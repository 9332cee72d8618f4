"""A calc made ready for Word or plain text: its page as blocks, and its title block."""

from functools import partial
from pathlib import Path
from urllib.parse import unquote, urlsplit

from msgspec import Struct
from msgspec.structs import replace

from calcbook.config.settings import TitleBlock
from calcbook.diagnostics import CalcError, errors_in
from calcbook.document.blocks import Sheet
from calcbook.document.listings.kinds import appended_listings
from calcbook.document.masthead import UNCHECKED, masthead_of, title_block
from calcbook.document.page_context import PageContext, regional
from calcbook.document.spelling import spell_title
from calcbook.document.view import View, view_of
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.project.urls import link_to_file, published_url
from calcbook.render.html.markdown import convert
from calcbook.render.html.masthead import put_under_title
from calcbook.render.html.placeholders import prepare
from calcbook.render.paper.blocks import Page
from calcbook.render.paper.runs import Href
from calcbook.render.prose.reading import read_page
from calcbook.render.prose.splices import Splices
from calcbook.revisions.changes import since_baseline
from calcbook.revisions.model import CalcChanges
from calcbook.syntax.document import Listing


class Edition(Struct, frozen=True, kw_only=True):
    """A page to be exported. `id` is "" for one that is not a calc, and `href` gives the URLs of its links."""

    project: Project
    path: Path
    page: Page
    id: str
    title: str
    block: TitleBlock
    href: Href

    @property
    def checked(self) -> str:
        return self.block.checked or (UNCHECKED if self.id else "")

    def web_address(self, address: str) -> str:
        """Returns where a link leads for a reader who has this file alone; "" if nowhere."""
        try:
            parts = urlsplit(address)
        except ValueError:
            return ""
        if parts.scheme or parts.netloc or not parts.path:
            return address if parts.scheme in ("http", "https", "mailto") else ""
        found = published_url(self.project.settings, self.path.parent / unquote(parts.path))
        return f"{found}#{parts.fragment}" if found and parts.fragment else found


def edition_of(project: Project, path: Path, width: float) -> Edition:
    """Returns a page for lines of `width` ems of maths. The calc must be free of errors."""
    address = partial(link_to_file, from_page=path)
    context = PageContext(project, path, address, is_print=True, changes=_changes_to_list(project, path))
    view, summary = view_of(context, width), project.summary(path)
    calc = summary.id if summary.is_calc else ""
    return Edition(
        project=project,
        path=path,
        page=_page_of(context, view),
        id=calc,
        title=spell_title(summary.full_title).removeprefix(calc).lstrip(" :"),
        block=title_block(project, path),
        href=view.lookups.href,
    )


def _changes_to_list(project: Project, path: Path) -> dict[str, CalcChanges] | None:
    """Compares the project with its baseline, if the page asks for the list of changes and all the calcs run."""
    items = project.catalogue.document(path).items
    if not any(isinstance(item, Listing) and item.kind == "changes" for item in items):
        return None
    if errors_in(review(project, list(project.catalogue.paths))):
        return None
    try:
        return since_baseline(project)
    except CalcError:  # The list then says that there was no comparison.
        return None


@regional
def _page_of(context: PageContext, view: View) -> Page:
    """Returns a page as blocks.

    Only the prose goes through Markdown and HTML. Our own parts wait aside, and are spliced in at their markers.
    """
    splices = Splices(view.lookups.href)
    prepared = prepare(context, view, lambda part, _: splices.mark(part), appended_listings(context))
    html = convert(prepared, context.project.settings.extensions)
    # These outputs have no change bars, so the masthead must not tell of any.
    if masthead := masthead_of(replace(context, changes=None), prepared.units):
        html = put_under_title(html, Sheet((masthead,)), context, splices.mark)
    return read_page(html, splices)
