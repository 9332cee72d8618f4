"""Sets a document's formulas with Typst, and stamps them over the boxes that the layout left for them."""

import io
import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from html import unescape
from xml.etree.ElementTree import ParseError

import pikepdf
import typst
from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.fonts import maths_font, text_font
from calcbook.notation.mathml import MATH, parse
from calcbook.render.html.spelling import spelled_html
from calcbook.render.pdf.sheets import Box
from calcbook.render.pdf.typst_source import convert

BOX_PREFIX = "cb-math-"
_EM = 10.0  # The size at which Typst sets everything, in points; the stamp scales it to its box.
_SMALLEST = 0.75  # A formula that cannot be broken may shrink this far.
_BOXED = re.compile(rf'<div class="cb-line">(<math\b[^<]*(?:<(?!/math>)[^<]*)*</math>)</div>|{MATH.pattern}', re.DOTALL)
_HEADING = re.compile(r"<h[1-6]\b.*?</h[1-6]>", re.DOTALL)
_SPARE = 3.0  # Points added to each formula's page, since a PDF page cannot be smaller.
# Each formula gets a page of its own size. A link on its baseline tells where that lies, which costs a third of what
# measuring the formula would.
_PREAMBLE = f"""
#set page(width: auto, height: auto, margin: (rest: 0pt, right: {_SPARE}pt, bottom: {_SPARE}pt), fill: none)
#set text(font: ("STIX Two Math", "Fira Sans"), size: {_EM}pt, top-edge: "bounds", bottom-edge: "bounds")
#show math.equation: set text(font: ("STIX Two Math", "Fira Sans"))
#let b = box(place(link("b:", box(width: 1pt, height: 1pt))))
"""


@cache
def fonts(with_system: bool) -> typst.Fonts:
    return typst.Fonts(with_system, False, [maths_font().parent, text_font().parent])


class _Size(Struct, frozen=True):
    """In points."""

    width: float
    height: float
    depth: float


class Formulas:
    """`html` is the document with an empty box, of the right size and baseline, in place of each formula.

    The boxes' `attributes` are kept apart, by id, to spare the slow parser of HTML.
    """

    def __init__(self, html: str, line_width: float) -> None:
        self._places: dict[str, int] = {}
        for markup in MATH.findall(html):
            self._places.setdefault(markup, len(self._places))
        self._set = _typeset(list(self._places))
        self._sheets = list(self._set.pages) if self._places else []
        self._sizes = [_size_of(sheet) for sheet in self._sheets]
        self._in_headings = {markup for heading in _HEADING.findall(html) for markup in MATH.findall(heading)}
        self._boxes: dict[str, int] = {}
        self._line_width = line_width
        self.attributes: dict[str, dict[str, str]] = {}
        self.html = _BOXED.sub(lambda match: self._box(match[1] or match[0], is_line=bool(match[1])), html)

    def _box(self, markup: str, *, is_line: bool) -> str:
        """A formula alone on its line becomes a block, which needs no line of text around it."""
        place = self._places[markup]
        size = self._sizes[place]
        scale = min(1.0, self._line_width * _EM / max(size.width, 1))
        if scale < _SMALLEST:
            raise _too_wide(markup)
        width, height, depth = (each * scale / _EM for each in (size.width, size.height, size.depth))
        style = f"width:{width:.3f}em;height:{height:.3f}em" + ("" if is_line else f";vertical-align:{-depth:.3f}em")
        self._boxes[name := f"{BOX_PREFIX}{len(self._boxes)}"] = place
        tag, kind = ("div", "cb-math cb-line") if is_line else ("span", "cb-math")
        # A bookmark is made from the text of a heading. That of any other formula serves only to name it in an error.
        text = unescape(spelled_html(markup)) if markup in self._in_headings else _text_of(markup)[:60]
        self.attributes[name] = {"class": kind, "style": style, "data-text": text}
        return f'<{tag} id="{name}"></{tag}>'

    def stamp(self, pdf: pikepdf.Pdf, boxes_by_page: Sequence[dict[str, Box]]) -> None:
        forms: dict[int, pikepdf.Object] = {}
        for page, boxes in zip(pdf.pages, boxes_by_page, strict=True):
            page_height = float(page.mediabox[3])
            used, drawing = {}, []
            for name, (left, top, right, _) in boxes.items():
                if (place := self._boxes.get(name)) is None:
                    continue
                if place not in forms:
                    forms[place] = pdf.copy_foreign(self._form(place))
                used[f"/M{place}"] = forms[place]
                size, sheet_height = self._sizes[place], float(self._sheets[place].mediabox[3])
                scale = (right - left) / size.width if size.width else 1.0
                bottom = page_height - top - scale * sheet_height
                drawing.append(f"q {scale:.4f} 0 0 {scale:.4f} {left:.3f} {bottom:.3f} cm /M{place} Do Q")
            if drawing:
                _overlay(pdf, page, "\n".join(drawing), used)

    def _form(self, place: int) -> pikepdf.Object:
        form = self._sheets[place].as_form_xobject()
        _, _, width, height = map(float, self._sheets[place].mediabox)
        form.BBox = [-_EM, -_EM, width + _EM, height + _EM]  # Italics and radicals overhang.
        return form


def _overlay(pdf: pikepdf.Pdf, page: pikepdf.Page, drawing: str, forms: dict[str, pikepdf.Object]) -> None:
    """One layer holds all the formulas of a page, so that the page's own content is rewritten once."""
    layer = pdf.make_stream(drawing.encode(), Type=pikepdf.Name.XObject, Subtype=pikepdf.Name.Form, BBox=page.mediabox)
    layer.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(forms))
    lay_over(page, layer, "/Formulas")


def lay_over(page: pikepdf.Page, layer: pikepdf.Object, name: str) -> None:
    """Unlike pikepdf's `add_overlay`, it does not unpack the page's content, nor change resources that pages share."""
    resources = pikepdf.Dictionary(dict(page.Resources.items()))
    resources.XObject = pikepdf.Dictionary({**dict(resources.get("/XObject", {}).items()), name: layer})
    page.Resources = resources
    page.contents_add(b"q\n", prepend=True)
    page.contents_add(f"\nQ {name} Do\n".encode())


def _typeset(markups: Sequence[str]) -> pikepdf.Pdf:
    if not markups:
        return pikepdf.new()
    # Only scripts that our two fonts lack are worth the time of reading the system's.
    foreign = any("\u0530" <= each < "\u1d00" or "\u2e80" <= each < "\U0001d400" for each in set("".join(markups)))
    try:
        source = _PREAMBLE + "\n#pagebreak()\n".join(f"#b${convert(parse(markup))}$" for markup in markups)
        content = typst.Compiler(source.encode(), font_paths=fonts(foreign)).compile(format="pdf", pdf_tags=False)
    except (typst.TypstError, ParseError, ValueError, IndexError) as problem:
        if len(markups) == 1:
            raise CalcError(f"the formula `{_text_of(markups[0])[:60]}` cannot be printed: {problem}") from problem
        _typeset(markups[: len(markups) // 2])  # Halving finds the one to name.
        _typeset(markups[len(markups) // 2 :])
        raise
    assert isinstance(content, bytes)
    return pikepdf.open(io.BytesIO(content))


def _size_of(sheet: pikepdf.Page) -> _Size:
    _, _, width, height = map(float, sheet.mediabox)
    return _Size(width - _SPARE, height - _SPARE, float(sheet.Annots[0].Rect[3]) - _SPARE)


def _text_of(markup: str) -> str:
    return unicodedata.normalize("NFKC", unescape(re.sub(r"<[^>]*>", "", markup)))


def _too_wide(markup: str) -> CalcError:
    return CalcError(f"the formula `{_text_of(markup)[:60]}` is too wide for the page", "write it in shorter parts")
