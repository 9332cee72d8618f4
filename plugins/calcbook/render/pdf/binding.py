"""Binds sheets into a PDF: numbers its pages, and adds its links, bookmarks and attachments."""

import contextlib
import io
from collections.abc import Callable, Mapping, Sequence

import pikepdf
from msgspec import Struct

from calcbook.render.pdf.appendices import carry_layers
from calcbook.render.pdf.margin_notes import margin_notes
from calcbook.render.pdf.metadata import attach_files, describe_pdf
from calcbook.render.pdf.navigation import Navigation
from calcbook.render.pdf.overlays import lay_over, lay_over_foreign_page
from calcbook.render.pdf.sheets import Box, Link, Part, Sheet
from calcbook.render.pdf.stamps import Layer, Stamp, draw_layers


class Binding(Struct, frozen=True):
    """All that goes into one PDF. `published_url` gives the web address of a file that is not bound in, or ""."""

    title: str
    author: str
    parts: Sequence[Part]
    published_url: Callable[[str], str]
    attachments: Mapping[str, bytes]


def bind(binding: Binding) -> bytes:
    output = io.BytesIO()
    with contextlib.ExitStack() as open_files:
        pdf = open_files.enter_context(pikepdf.new())
        for part in binding.parts:
            source = open_files.enter_context(pikepdf.open(io.BytesIO(part.sheets.pdf)))
            pdf.pages.extend(source.pages)
            carry_layers(source, pdf)
        navigation = Navigation(pdf, binding.parts, binding.published_url)
        layers = []
        for index, (part, sheet) in enumerate(navigation.sheets):
            stamps = _page_number(part, sheet, f"page {index + 1} of {len(navigation.sheets)}")
            stamps += _pages_of_links(part, sheet, index, navigation.add_links(index))
            layers.append(Layer(sheet.width, sheet.height, stamps, sheet.change_bars))
        drawn = open_files.enter_context(draw_layers(layers))
        for page, layer, (part, _) in zip(pdf.pages, drawn.pages, navigation.sheets, strict=True):
            form = pdf.copy_foreign(layer.as_form_xobject())
            if part.footer:
                lay_over_foreign_page(page, form)
            else:
                lay_over(page, form, "/Numbers")
        navigation.add_named_destinations()
        navigation.add_bookmarks()
        describe_pdf(pdf, binding.title, binding.author)
        attach_files(pdf, binding.attachments)
        pdf.save(output, deterministic_id=True, min_version="1.7", object_stream_mode=pikepdf.ObjectStreamMode.generate)
    return output.getvalue()


def _page_number(part: Part, sheet: Sheet, text: str) -> list[Stamp]:
    stamps = []
    if sheet.page_number_box:
        stamps.append(Stamp(text, sheet.page_number_box, size=8, grey=60))
    if part.footer:
        foot = Box(left=18, top=sheet.height - 26, right=sheet.width - 22, bottom=sheet.height - 16)
        stamps.append(Stamp(f"{part.footer} · {text}", foot, size=7))
    return stamps


def _pages_of_links(part: Part, sheet: Sheet, index: int, links: Sequence[tuple[Link, int]]) -> list[Stamp]:
    """Returns the numbers of the pages to which a sheet's links lead. Each link comes with that page's index."""
    stamps = [Stamp(str(reached + 1), link.box, size=9.2) for link, reached in links if link.page_number_in == "box"]
    if not part.name:  # The front of the package has its page numbers in its tables.
        return stamps
    references = [
        (link.box, reached + 1) for link, reached in links if link.page_number_in == "margin" and reached != index
    ]
    return stamps + margin_notes(references, sheet.width)
