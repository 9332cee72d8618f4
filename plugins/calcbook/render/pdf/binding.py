"""Binds sheets into a PDF: numbers its pages, and adds its links, bookmarks and attachments."""

import contextlib
import datetime
import io
import os
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from urllib.parse import unquote, urlsplit

import pikepdf
from msgspec import Struct, field
from pikepdf import Array, Dictionary, Name

from calcbook import __version__
from calcbook.diagnostics import CalcError
from calcbook.render.pdf.appendices import carry_layers
from calcbook.render.pdf.formulas import lay_over
from calcbook.render.pdf.sheets import PROJECT_URL, Box, Sheet, Sheets
from calcbook.render.pdf.stamps import Stamp, layers

_HEADROOM = 12.0  # Points left above what a link leads to.
_MARGIN_NOTE = (47.0, 17.0)  # Where the page of a reference goes: points from the right edge, in a printer's reach.
_NOTE_SIZE = 6.5
_NOTE_LETTERS = 10


class Part(Struct, frozen=True):
    """`name` is its file's path within the project. An appendix has a `footer`, since it has no title block."""

    name: str
    sheets: Sheets
    bookmark: str = ""
    footer: str = ""


class Binding(Struct, frozen=True):
    """`published` gives the web address of a file of the project that is not bound in, or ""."""

    title: str
    author: str
    parts: Sequence[Part]
    published: Callable[[str], str]
    attachments: Mapping[str, bytes] = field(default_factory=dict)


def bind(binding: Binding) -> bytes:
    output = io.BytesIO()
    with contextlib.ExitStack() as opened:
        pdf = opened.enter_context(pikepdf.new())
        for part in binding.parts:
            source = opened.enter_context(pikepdf.open(io.BytesIO(part.sheets.pdf)))
            pdf.pages.extend(source.pages)
            carry_layers(source, pdf)
        binder = _Binder(pdf, binding)
        stamps = [binder.finish(number, *each) for number, each in enumerate(binder.sheets)]
        sizes = [(sheet.width, sheet.height, each) for (_, sheet), each in zip(binder.sheets, stamps, strict=True)]
        for page, layer, (part, _) in zip(
            binder.pages, opened.enter_context(layers(sizes)).pages, binder.sheets, strict=True
        ):
            form = pdf.copy_foreign(layer.as_form_xobject())
            if part.footer:  # It may be turned, or cropped.
                _lay_over_turned(page, form)
            else:
                lay_over(page, form, "/Numbers")
        binder.name_destinations()
        binder.outline()
        _describe(pdf, binding)
        pdf.save(output, deterministic_id=True, min_version="1.7", object_stream_mode=pikepdf.ObjectStreamMode.generate)
    return output.getvalue()


def _lay_over_turned(page: pikepdf.Page, form: pikepdf.Object) -> None:
    """pikepdf's `add_overlay` would name the layer at random, and so change the bytes of each build."""
    name = page.add_resource(form, Name.XObject, Name.CalcbookFooter)
    placing = page.calc_form_xobject_placement(
        form, name, pikepdf.Rectangle(page.cropbox), invert_transformations=True, allow_shrink=True, allow_expand=True
    )
    page.contents_add(b"q\n", prepend=True)
    page.contents_add(b"\nQ\n" + placing)


class _Binder:
    def __init__(self, pdf: pikepdf.Pdf, binding: Binding) -> None:
        self.pdf, self.binding, self.pages = pdf, binding, list(pdf.pages)
        self.sheets = [(part, sheet) for part in binding.parts for sheet in part.sheets.pages]
        self.places: dict[tuple[str, str], tuple[int, float]] = {}
        for number, (part, sheet) in enumerate(self.sheets):
            for anchor, top in (("", 0.0), *sheet.anchors.items()):
                self.places.setdefault((part.name, anchor), (number, top))
        self.named: dict[str, tuple[int, float]] = {}

    def destination(self, number: int, top: float) -> Array:
        if not top:
            return Array([self.pages[number].obj, Name.Fit])
        return Array(
            [self.pages[number].obj, Name.XYZ, 0, round(self.sheets[number][1].height - top + _HEADROOM, 2), 0]
        )

    def finish(self, number: int, part: Part, sheet: Sheet) -> list[Stamp]:
        """Gives a page its links, and tells what is to be stamped on it."""
        count = f"page {number + 1} of {len(self.pages)}"
        stamps = [Stamp(count, sheet.number, 8, grey=60)] if sheet.number else []
        stamps += [Stamp("", bar, 0) for bar in sheet.bars]
        if part.footer:
            stamps.append(
                Stamp(f"{part.footer} · {count}", (18, sheet.height - 26, sheet.width - 22, sheet.height - 16), 7)
            )
        annotations, references = [], []
        for address, box, role in sheet.links:
            action, reached = self.action(part, address)
            if action:
                rectangle = [box[0], round(sheet.height - box[3], 2), box[2], round(sheet.height - box[1], 2)]
                annotations.append(
                    self.pdf.make_indirect(
                        Dictionary(Type=Name.Annot, Subtype=Name.Link, Rect=rectangle, Border=[0, 0, 0], **action)
                    )
                )
            if reached is not None and role == "folio":
                stamps.append(Stamp(str(reached + 1), box, 9.2))
            elif reached not in (None, number) and role == "reference" and part.name:
                references.append((box, (reached or 0) + 1))
        if annotations:
            self.pages[number].Annots = Array(annotations)
        return stamps + _margin_notes(references, sheet.width)

    def action(self, part: Part, address: str) -> tuple[dict[str, Any], int | None]:
        """What a click does, and the page that it leads to if that is in this file."""
        if urlsplit(address).scheme in ("http", "https", "mailto"):
            return {"A": Dictionary(S=Name.URI, URI=address)}, None
        if address.startswith("#"):
            name, anchor = part.name, address[1:]
        elif address.startswith(PROJECT_URL):
            split = urlsplit(address.removeprefix(PROJECT_URL))
            name, anchor = unquote(split.path), unquote(split.fragment)
        else:
            return {}, None
        place = self.places.get((name, anchor)) or self.places.get((name, ""))
        if place is None:
            url = self.binding.published(name)
            return {"A": Dictionary(S=Name.URI, URI=url + f"#{anchor}" * bool(anchor))} if url else {}, None
        known_as = anchor if len(self.binding.parts) == 1 and anchor else f"{name}#{anchor}"
        self.named[known_as] = place
        return {"Dest": pikepdf.String(known_as)}, place[0]

    def name_destinations(self) -> None:
        ordered = sorted(self.named, key=lambda name: bytes(pikepdf.String(name)))
        pairs = [each for name in ordered for each in (pikepdf.String(name), self.destination(*self.named[name]))]
        self.pdf.Root.Names = (
            Dictionary(Dests=self.pdf.make_indirect(Dictionary(Names=Array(pairs)))) if pairs else Dictionary()
        )

    def outline(self) -> None:
        with self.pdf.open_outline() as outline:
            trail: list[tuple[int, pikepdf.OutlineItem]] = []
            for number, (part, sheet) in enumerate(self.sheets):
                marks = list(sheet.bookmarks)
                if part.bookmark and sheet is part.sheets.pages[0]:
                    marks = [(0, part.bookmark, 0.0), *marks[bool(marks and marks[0][0] == 1) :]]
                for level, label, top in marks:
                    item = pikepdf.OutlineItem(label, self.destination(number, top))
                    item.is_closed = bool(part.bookmark)
                    while trail and trail[-1][0] >= level:
                        trail.pop()
                    (trail[-1][1].children if trail else outline.root).append(item)
                    trail.append((level, item))


def _margin_notes(references: Sequence[tuple[Box, int]], width: float) -> list[Stamp]:
    """`p. 7` beside each line that refers to another page; several are in the order of the line."""
    lines: list[tuple[float, list[tuple[float, int]]]] = []
    for box, page in sorted(references, key=lambda each: each[0][1] + each[0][3]):
        if not lines or (box[1] + box[3]) / 2 - lines[-1][0] > _NOTE_SIZE:
            lines.append(((box[1] + box[3]) / 2, []))
        lines[-1][1].append((box[0], page))
    stamps, floor = [], 0.0
    for middle, found in lines:
        pages = ", ".join(map(str, dict.fromkeys(page for _, page in sorted(found))))
        text = "\n".join(textwrap.wrap(f"p.\xa0{pages}", _NOTE_LETTERS, break_long_words=False))
        height = _NOTE_SIZE * (1 + text.count("\n")) + 1
        top = max(middle - _NOTE_SIZE / 2, floor)
        floor = top + height
        stamps.append(
            Stamp(text, (width - _MARGIN_NOTE[0], top, width - _MARGIN_NOTE[1], floor), _NOTE_SIZE, "left", 80)
        )
    return stamps


def build_date() -> str:
    """A PDF carries no date unless SOURCE_DATE_EPOCH gives one, so that the same sources give the same bytes."""
    if not (seconds := os.environ.get("SOURCE_DATE_EPOCH")):
        return ""
    try:
        moment = datetime.datetime.fromtimestamp(int(seconds), datetime.UTC)
    except (ValueError, OverflowError, OSError) as problem:
        raise CalcError(f"SOURCE_DATE_EPOCH is `{seconds}`, and must be whole seconds since 1970") from problem
    return moment.strftime("D:%Y%m%d%H%M%SZ")


def _describe(pdf: pikepdf.Pdf, binding: Binding) -> None:
    facts = {"/Title": binding.title, "/Author": binding.author, "/Creator": f"Calcbook {__version__}"}
    for name, text in (facts | dict.fromkeys(("/CreationDate", "/ModDate"), build_date())).items():
        if text:
            pdf.docinfo[name] = text
    pdf.Root.ViewerPreferences = Dictionary(DisplayDocTitle=True)
    for name, content in binding.attachments.items():
        kind = "application/json" if name.endswith(".json") else "application/octet-stream"
        pdf.attachments[name] = pikepdf.AttachedFileSpec(
            pdf,
            content,
            description=name,
            filename=name.rpartition("/")[2],
            mime_type=kind,
            creation_date=build_date(),
            mod_date=build_date(),
        )
