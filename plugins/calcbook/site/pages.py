"""The pages and files that a build adds to a site, given how its host addresses them."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from urllib.parse import quote

from calcbook.diagnostics import errors_in
from calcbook.fonts import font_files
from calcbook.project.urls import link_to_url
from calcbook.render.html.assets import stylesheet
from calcbook.render.html.lookups import LISTINGS
from calcbook.render.html.page_context import PageContext
from calcbook.render.html.pages import prepared_page
from calcbook.render.html.placeholders import PreparedPage
from calcbook.render.html.text import bare, plain
from calcbook.render.pdf.attachments import RESULTS, results_text
from calcbook.site.build import PACKAGE, Site, pdf_path
from calcbook.site.trace import SCRIPT, trace_data, trace_name

ASSETS = "assets/calcbook"
STYLESHEET = "calcbook.css"
HOMES = ("index.md", "README.md")
_TITLES = {"checks": "Check register", "changes": "Changes"}
_FILES = {"checks": "check-register.md", "changes": "calc-changes.md"}


def static_files() -> Iterator[tuple[str, bytes]]:
    yield f"{ASSETS}/{STYLESHEET}", stylesheet("screen").encode()
    for name, path in (*font_files().items(), (SCRIPT.name, SCRIPT)):
        yield f"{ASSETS}/{name}", path.read_bytes()


class Web:
    """`url_of` gives the URL, from the site's root, of a file by its path in the calcs' folder, or None."""

    def __init__(self, site: Site, url_of: Callable[[str], str | None]) -> None:
        self.site, self.project, self.url_of = site, site.project, url_of
        self.folder = site.project.settings.folder
        names = {self._name(page): page for page in site.diagnostics}
        self.generated = {} if any(home in names for home in HOMES) else {HOMES[0]: "calcs"}
        self._listed: dict[str, str] = {}
        wanted = ["checks"] * bool(self.project.calc_paths()) + ["changes"] * bool(self.project.settings.baseline)
        for kind in wanted:
            marker = re.compile(rf"^\s*<!--\s*{kind}\s*-->\s*$", re.MULTILINE)
            own = (
                name
                for name, page in names.items()
                if marker.search(self.project.catalogue.identified(page).source.text)
            )
            self._listed[kind] = next(own, _FILES[kind])
            self.generated |= {} if self._listed[kind] in names else {self._listed[kind]: kind}

    def _name(self, path: Path) -> str:
        return path.as_posix().removeprefix(self.folder.as_posix()).lstrip("/")

    def prepare(self, *, is_preview: bool) -> None:
        """Does all that can fail before a page is published. A preview shows errors, and prints when it is asked."""
        site = self.site
        if is_preview or not errors_in(site.all_diagnostics()):
            for count, page in enumerate(site.diagnostics, 1):
                self.prepared(self._name(page))
                site.progress("Typesetting", count, len(site.diagnostics))
        if not is_preview and not errors_in(site.all_diagnostics()):
            site.print_all()

    def title(self, name: str) -> str:
        """Returns a page's title for the navigation, as HTML, or "" where the host is left to name it.

        A host would run the digits of a power or a fraction together, so a title that has one is never left to it.
        """
        summary = self.project.summary(self.folder / name)
        has_maths = "^" in summary.title or bare(summary.title) != summary.title
        return plain(bare(summary.full_title)) if (summary.is_calc and name not in HOMES) or has_maths else ""

    def front_matter_title(self, name: str) -> str:
        """Returns the title for a theme, as HTML, if the front matter has one. A host reads `1.10` there as 1.1."""
        page = self.folder / name
        if page not in self.site.diagnostics or not self.project.catalogue.identified(page).title:
            return ""
        return self.title(name) or plain(self.project.summary(page).title)

    def reached(self, name: str, url: str | None) -> str:
        """A URL from the site's root, as a link on a page."""
        return link_to_url(url, from_url=self.url_of(name))

    def view(self, name: str) -> PageContext:
        reached = partial(self.reached, name)

        def extras() -> dict[str, str]:
            pages = {_TITLES[kind]: reached(self.url_of(each)) for kind, each in self._listed.items()}
            pages = {title: href for title, href in pages.items() if href}  # Not every host lets pages be added.
            return pages | ({"Package (PDF)": reached(PACKAGE)} if self.site.has_package else {})

        return PageContext(
            self.project,
            self.folder / name,
            lambda path: reached(self.url_of(self._name(path))),
            lambda path: reached(quote(pdf_path(path))) if pdf_path(path) in self.site.printable else "",
            changes=self.site.changes,
            extras=extras,
        )

    def prepared(self, name: str) -> PreparedPage:
        if name not in self.generated:
            return prepared_page(self.view(name), is_home=name in HOMES)
        kind, prepared = self.generated[name], PreparedPage()
        title = prepared.hold(plain(self.project.settings.name)) if kind == "calcs" else _TITLES[kind]
        prepared.markdown = f"# {title}\n\n{prepared.hold(LISTINGS[kind](self.view(name)))}\n"
        return prepared

    def data_files(self, published_at: Callable[[str], str] | None = None) -> Iterator[tuple[str, bytes]]:
        """`published_at` gives a page's URL, where the host rewrites those of `url_of`.

        Results with errors among them would be taken for whole, so there are none then.
        """
        pages = self.project.calc_paths()
        if not errors_in(self.site.all_diagnostics()):
            yield RESULTS, results_text(self.project, pages).encode()
        for page in pages:
            data = trace_data(self.project, page, (published_at or self.url_of)(self._name(page)) or "")
            yield f"{ASSETS}/{trace_name(self.project.summary(page).id)}", data.encode()
