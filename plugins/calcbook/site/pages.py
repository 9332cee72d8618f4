"""The pages and files that a build adds to a site, given how its host addresses them."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from urllib.parse import quote

from calcbook.diagnostics import errors_in
from calcbook.document.page_context import PageContext
from calcbook.document.spelling import spell_title
from calcbook.fonts import font_files
from calcbook.project.urls import link_to_url
from calcbook.render.html.assets import stylesheet
from calcbook.render.html.escaping import plain
from calcbook.render.html.masthead import masthead_fragment, with_masthead
from calcbook.render.html.pages import listing_fragment, prepared_page
from calcbook.render.html.placeholders import Fragment, PreparedPage
from calcbook.render.pdf.attachments import RESULTS, results_text
from calcbook.site.build import PACKAGE, Site, pdf_path
from calcbook.site.trace import SCRIPT, trace_data, trace_name

ASSETS = "assets/calcbook"
STYLESHEET = "calcbook.css"
HOMES = ("index.md", "README.md")
_TITLES = {"checks": "Check register", "changes": "Changes"}
_FILES = {"checks": "check-register.md", "changes": "calc-changes.md"}


def static_files() -> Iterator[tuple[str, bytes]]:
    """Yields the stylesheet, the fonts and the script, each with its path in the site."""
    yield f"{ASSETS}/{STYLESHEET}", stylesheet("screen").encode()
    for name, path in (*font_files().items(), (SCRIPT.name, SCRIPT)):
        yield f"{ASSETS}/{name}", path.read_bytes()


class SitePages:
    """The pages of one build, each known by its name: its path in the calcs' folder.

    `url_of` gives a file's URL by its name, or None if the site lacks it. `names` has the project's own pages, with
    their files. `generated` has those that the host is asked to add, each with the kind of list that it holds.
    """

    def __init__(self, site: Site, url_of: Callable[[str], str | None]) -> None:
        self.site, self.project, self.url_of = site, site.project, url_of
        self.folder = site.project.settings.folder
        self.names = {self._name(page): page for page in site.diagnostics}
        self.generated = {} if any(home in self.names for home in HOMES) else {HOMES[0]: "calcs"}
        self._listing_pages: dict[str, str] = {}
        if self.project.calc_paths():
            self._place_listing("checks")
        if self.project.settings.baseline:
            self._place_listing("changes")

    def _place_listing(self, kind: str) -> None:
        """Gives a list to the first page that has its marker, or else to a page of its own."""
        marker = re.compile(rf"^\s*<!--\s*{kind}\s*-->\s*$", re.MULTILINE)
        catalogue = self.project.catalogue
        marked = (name for name, page in self.names.items() if marker.search(catalogue.identified(page).source.text))
        self._listing_pages[kind] = name = next(marked, _FILES[kind])
        if name not in self.names:
            self.generated[name] = kind

    def _name(self, path: Path) -> str:
        return path.as_posix().removeprefix(self.folder.as_posix()).lstrip("/")

    def prepare(self, *, is_preview: bool) -> None:
        """Does all that can fail before a page is published. A preview shows errors, and prints when it is asked."""
        site = self.site
        if is_preview or not errors_in(site.all_diagnostics()):
            for count, name in enumerate(self.names, 1):
                self.prepared(name)
                site.progress("Typesetting", count, len(self.names))
        if not is_preview and not errors_in(site.all_diagnostics()):
            site.print_all()

    def title(self, name: str) -> str:
        """Returns a page's title for the navigation, as HTML, or "" where the host is left to name it.

        A host would run the digits of a power or a fraction together, so a title that has one is never left to it.
        """
        summary = self.project.summary(self.folder / name)
        has_maths = "^" in summary.title or spell_title(summary.title) != summary.title
        return plain(spell_title(summary.full_title)) if (summary.is_calc and name not in HOMES) or has_maths else ""

    def front_matter_title(self, name: str) -> str:
        """Returns the title for a theme, as HTML, if the front matter has one. A host reads `1.10` there as 1.1."""
        page = self.names.get(name)
        if page is None or not self.project.catalogue.identified(page).title:
            return ""
        return self.title(name) or plain(self.project.summary(page).title)

    def link(self, name: str, url: str | None) -> str:
        """Returns the link from a page to a URL of the site, or "" if there is no URL."""
        return link_to_url(url, from_url=self.url_of(name))

    def context(self, name: str) -> PageContext:
        """Returns the project as a page sees it."""
        link = partial(self.link, name)

        def pdf_address(page: Path) -> str:
            return link(quote(pdf_path(page))) if pdf_path(page) in self.site.printable else ""

        def extras() -> dict[str, str]:
            links = {_TITLES[kind]: link(self.url_of(page)) for kind, page in self._listing_pages.items()}
            if self.site.has_package:
                links["Package (PDF)"] = link(PACKAGE)
            return {title: href for title, href in links.items() if href}  # Not every host lets pages be added.

        return PageContext(
            self.project,
            self.folder / name,
            address=lambda path: link(self.url_of(self._name(path))),
            pdf_address=pdf_address,
            changes=self.site.changes,
            extras=extras,
        )

    def add_masthead(self, html: str, name: str, prepared: PreparedPage, *, is_preview: bool) -> str:
        """Adds the lines under a page's title. In a preview, they tell of the errors that bear on it."""
        diagnostics = self.site.diagnostics_for(self.names[name]) if is_preview else []
        return with_masthead(html, self.context(name), prepared, diagnostics)

    def fragments(self, name: str, prepared: PreparedPage) -> list[Fragment]:
        """Returns all the HTML of ours that a finished page has, with its masthead."""
        masthead = masthead_fragment(self.context(name), prepared) if name in self.names else None
        return [*prepared.fragments, masthead] if masthead else prepared.fragments

    def prepared(self, name: str) -> PreparedPage:
        """Returns a page ready for Markdown, be it the project's own or a generated one."""
        if name not in self.generated:
            return prepared_page(self.context(name), is_home=name in HOMES)
        kind, prepared = self.generated[name], PreparedPage()
        title = prepared.hold(Fragment(plain(self.project.settings.name))) if kind == "calcs" else _TITLES[kind]
        prepared.markdown = f"# {title}\n\n{prepared.hold(listing_fragment(self.context(name), kind))}\n"
        return prepared

    def data_files(self, published_at: Callable[[str], str] | None = None) -> Iterator[tuple[str, bytes]]:
        """Yields results.json and the data of the trace, each with its path in the site.

        Results with errors among them would be taken for whole, so there are none then. `published_at` gives a page's
        URL, for a host that rewrites those of `url_of`.
        """
        pages = self.project.calc_paths()
        if not errors_in(self.site.all_diagnostics()):
            yield RESULTS, results_text(self.project, pages).encode()
        for page in pages:
            data = trace_data(self.project, page, (published_at or self.url_of)(self._name(page)) or "")
            yield f"{ASSETS}/{trace_name(self.project.summary(page).id)}", data.encode()
