"""Gives a bound PDF its links, the places to which they lead, and its bookmarks."""

from collections.abc import Callable, Sequence
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

import pikepdf
from pikepdf import Array, Dictionary, Name

from calcbook.render.pdf.sheets import PROJECT_URL, Bookmark, Link, Part, Sheet

_HEADROOM = 12.0  # Points left above what a link leads to.


class _Place(NamedTuple):
    """The index of a page, and a distance down it in points. At 0 it stands for the whole page."""

    page: int
    top: float


class _Target(NamedTuple):
    """A file of the project, by its path, and an anchor in it or ""."""

    file: str
    anchor: str


class Navigation:
    """The ways around a PDF that already has the pages of its `parts`. `sheets` has each page's part and sheet."""

    def __init__(self, pdf: pikepdf.Pdf, parts: Sequence[Part], published_url: Callable[[str], str]) -> None:
        self._pdf, self._pages = pdf, list(pdf.pages)
        self._published_url = published_url
        self._has_one_part = len(parts) == 1
        self.sheets = [(part, sheet) for part in parts for sheet in part.sheets.pages]
        self._places: dict[_Target, _Place] = {}
        for index, (part, sheet) in enumerate(self.sheets):
            for anchor, top in (("", 0.0), *sheet.anchors.items()):
                self._places.setdefault(_Target(part.name, anchor), _Place(index, top))
        self._named: dict[str, _Place] = {}

    def add_links(self, index: int) -> list[tuple[Link, int]]:
        """Gives a page its links. Returns those that lead within this PDF, each with the index of the page reached."""
        part, sheet = self.sheets[index]
        annotations, inward = [], []
        for link in sheet.links:
            target = _target_of(link.address, part)
            place = self._place_of(target) if target else None
            if target and place:
                annotation = _annotation(link, sheet)
                annotation.Dest = pikepdf.String(self._name_destination(target, place))
                inward.append((link, place.page))
            elif url := self._web_address(link.address, target):
                annotation = _annotation(link, sheet)
                annotation.A = Dictionary(S=Name.URI, URI=url)
            else:
                continue
            annotations.append(self._pdf.make_indirect(annotation))
        if annotations:
            self._pages[index].Annots = Array(annotations)
        return inward

    def _place_of(self, target: _Target) -> _Place | None:
        return self._places.get(target) or self._places.get(_Target(target.file, ""))

    def _name_destination(self, target: _Target, place: _Place) -> str:
        name = target.anchor if self._has_one_part and target.anchor else f"{target.file}#{target.anchor}"
        self._named[name] = place
        return name

    def _web_address(self, address: str, target: _Target | None) -> str:
        """Returns where a link that leaves this PDF leads, or "" if that is nowhere on the web."""
        if target is None:
            return address if urlsplit(address).scheme in ("http", "https", "mailto") else ""
        url = self._published_url(target.file)
        return f"{url}#{target.anchor}" if url and target.anchor else url

    def add_named_destinations(self) -> None:
        """Lists the places to which links lead. Every page must have its links by now."""
        entries: list[pikepdf.Object] = []
        for name in sorted(self._named, key=lambda name: bytes(pikepdf.String(name))):
            entries += [pikepdf.String(name), self._destination(self._named[name])]
        self._pdf.Root.Names = Dictionary()
        if entries:
            self._pdf.Root.Names.Dests = self._pdf.make_indirect(Dictionary(Names=Array(entries)))

    def add_bookmarks(self) -> None:
        with self._pdf.open_outline() as outline:
            ancestors: list[tuple[int, pikepdf.OutlineItem]] = []  # Each with its level.
            for index, (part, sheet) in enumerate(self.sheets):
                for bookmark in _bookmarks_of(part, sheet):
                    item = pikepdf.OutlineItem(bookmark.label, self._destination(_Place(index, bookmark.top)))
                    item.is_closed = bool(part.bookmark)
                    while ancestors and ancestors[-1][0] >= bookmark.level:
                        ancestors.pop()
                    siblings = ancestors[-1][1].children if ancestors else outline.root
                    siblings.append(item)
                    ancestors.append((bookmark.level, item))

    def _destination(self, place: _Place) -> Array:
        page, (_, sheet) = self._pages[place.page].obj, self.sheets[place.page]
        if not place.top:
            return Array([page, Name.Fit])
        return Array([page, Name.XYZ, 0, round(sheet.height - place.top + _HEADROOM, 2), 0])


def _target_of(address: str, part: Part) -> _Target | None:
    """Returns what an address in a part names, unless that lies outside the project."""
    if address.startswith("#"):
        return _Target(part.name, address[1:])
    if not address.startswith(PROJECT_URL):
        return None
    url = urlsplit(address.removeprefix(PROJECT_URL))
    return _Target(unquote(url.path), unquote(url.fragment))


def _annotation(link: Link, sheet: Sheet) -> Dictionary:
    box = link.box
    rectangle = [box.left, round(sheet.height - box.bottom, 2), box.right, round(sheet.height - box.top, 2)]
    return Dictionary(Type=Name.Annot, Subtype=Name.Link, Rect=rectangle, Border=[0, 0, 0])


def _bookmarks_of(part: Part, sheet: Sheet) -> list[Bookmark]:
    """Returns a sheet's bookmarks. On a part's first sheet, the part's own takes the place of its title's."""
    if not part.bookmark or sheet is not part.sheets.pages[0]:
        return sheet.bookmarks
    starts_with_title = bool(sheet.bookmarks) and sheet.bookmarks[0].level == 1
    others = sheet.bookmarks[1:] if starts_with_title else sheet.bookmarks
    return [Bookmark(level=0, label=part.bookmark, top=0.0), *others]
