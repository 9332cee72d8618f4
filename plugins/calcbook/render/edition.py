"""A calc made ready for export: its page as it is printed, and its title block."""

from collections.abc import Mapping
from pathlib import Path
from urllib.parse import unquote, urlsplit

from msgspec import Struct

from calcbook.config.settings import TitleBlock
from calcbook.document.blocks import Page
from calcbook.project.project import Project
from calcbook.project.urls import link_to_file, published_url
from calcbook.records import model
from calcbook.render.html.markdown import convert
from calcbook.render.html.masthead import UNCHECKED, title_block, with_masthead
from calcbook.render.html.page_context import PageContext
from calcbook.render.html.pages import prepared_page
from calcbook.render.html.text import bare
from calcbook.render.prose.reading import read


class Edition(Struct, frozen=True):
    """`id` is "" for a page that is not a calc. `plots` are by their anchors."""

    project: Project
    path: Path
    page: Page
    id: str
    title: str
    block: TitleBlock
    plots: Mapping[str, model.Plot]

    @property
    def checked(self) -> str:
        return self.block.checked or (UNCHECKED if self.id else "")

    def web_address(self, address: str) -> str:
        """Where a link leads for a reader who has this file alone; "" if nowhere."""
        try:
            parts = urlsplit(address)
        except ValueError:
            return ""
        if parts.scheme or parts.netloc or not parts.path:
            return address if parts.scheme in ("http", "https", "mailto") else ""
        found = published_url(self.project.settings, self.path.parent / unquote(parts.path))
        return f"{found}#{parts.fragment}" if found and parts.fragment else found


def edition_of(project: Project, path: Path, width: float) -> Edition:
    """The calc must be free of errors. Its maths is broken into lines of `width` ems."""

    def address(file: Path) -> str:
        return link_to_file(file, from_page=path)

    view, summary = PageContext(project, path, address, is_print=True), project.summary(path)
    page = read(with_masthead(convert(prepared_page(view, width), project.settings.extensions), view))
    records = model.with_parts(project.calc(path).records)
    plots = {each.heading.anchor: each for each in records if isinstance(each, model.Plot)}
    calc = summary.id if summary.is_calc else ""
    title = bare(summary.full_title).removeprefix(calc).lstrip(" :")
    return Edition(project, path, page, calc, title, title_block(project, path), plots)
