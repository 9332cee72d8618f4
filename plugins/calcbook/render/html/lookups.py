"""Answers what a page asks about the rest of its project. Questions and answers are plain data."""

from typing import Any

from calcbook.project.images import image_file
from calcbook.project.references import follow_link
from calcbook.project.summary import Pointer
from calcbook.project.urls import link_to_file
from calcbook.render.html.changes import changes_html
from calcbook.render.html.contents import contents
from calcbook.render.html.notation import notation
from calcbook.render.html.page_context import PageContext
from calcbook.render.html.register import register
from calcbook.render.html.text import origin_label
from calcbook.revisions.snapshot import page_key

LISTINGS = {"calcs": contents, "checks": register, "changes": changes_html, "notation": notation}


class Lookups:
    """`asked` has every question so far, with its answer."""

    def __init__(self, view: PageContext) -> None:
        self.view, self.project = view, view.project
        self.asked: dict[tuple[Any, ...], Any] = {}

    def ask(self, *question: Any) -> Any:
        if question not in self.asked:
            self.asked[question] = getattr(self, f"_{question[0]}")(*question[1:])
        return self.asked[question]

    def _title(self, calc: str) -> str:
        return self.project.summary(self.project.catalogue.find(calc)).full_title

    def _address(self, calc: str) -> str:
        is_own = calc == self.project.summary(self.view.page).id
        return self.view.address(self.view.page if is_own else self.project.catalogue.find(calc))

    def _link(self, calc: str, target: str, start: int) -> str:
        destination = follow_link(self.project, self.view.page, Pointer(False, calc, target, start, start))
        origin, page = destination.origin, destination.path
        if origin is None:
            return self.view.titled(page)
        return self.view.link(origin_label(origin, is_foreign=page != self.view.page), page, origin.anchor)

    def _image(self, written: str) -> str:
        file = image_file(self.project, self.view.page, written)
        return self.view.address(file) if file else written

    def _image_path(self, written: str) -> str:
        """From the page's own folder, as the disk spells it and with forward slashes."""
        file = image_file(self.project, self.view.page, written)
        return link_to_file(file, from_page=self.view.page) if file else ""

    def _listing(self, kind: str) -> str:
        return LISTINGS[kind](self.view)

    def _changed(self) -> list[str]:
        changes = self.view.changes.get(page_key(self.project, self.view.page)) if self.view.changes else None
        return sorted(changes.marks) if changes else []
