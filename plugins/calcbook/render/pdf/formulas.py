"""Sets a document's formulas with Typst, and stamps them over the boxes that the layout left for them."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

import pikepdf
import typst
from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.notation.mathml import Node
from calcbook.render.pdf.mathml_elements import MATH_TAG, name_formula, read_formula, unprintable
from calcbook.render.pdf.overlays import lay_over
from calcbook.render.pdf.sheets import Box
from calcbook.render.pdf.typst_compiler import compile_pdf
from calcbook.render.pdf.typst_source import to_typst

FORMULA_PREFIX = "cb-math-"  # Of the ids of the boxes.
_EM = 10.0  # The size at which Typst sets everything, in points; the stamp scales it to its box.
_SMALLEST = 0.75  # A formula that cannot be broken may shrink this far.
_SPARE = 3.0  # Points added to each formula's page, since a PDF page cannot be smaller.
# Each formula gets a page of its own size. A link on its baseline tells where that lies, which costs a third of what
# measuring the formula would.
_PREAMBLE = f"""
#set page(width: auto, height: auto, margin: (rest: 0pt, right: {_SPARE}pt, bottom: {_SPARE}pt), fill: none)
#set text(font: ("STIX Two Math", "Fira Sans"), size: {_EM}pt, top-edge: "bounds", bottom-edge: "bounds")
#show math.equation: set text(font: ("STIX Two Math", "Fira Sans"))
#let b = box(place(link("b:", box(width: 1pt, height: 1pt))))
"""


class _Formula(Struct, frozen=True):
    """A formula as Typst's `source`, and the characters in it."""

    source: str
    characters: str


class _SetFormula(Struct, frozen=True):
    """A formula on a page of its own. Its size is in points, and `depth` is how far it goes below its baseline."""

    number: int
    page: pikepdf.Page
    width: float
    height: float
    depth: float


class Formulas:
    """The formulas of one document. Each gives way, in the tree, to an empty box of the right size and baseline."""

    def __init__(self, root: Element, line_width: float) -> None:
        places = _find_formulas(root)
        formulas = [_convert(math) for math, _ in places]
        distinct = list(dict.fromkeys(formulas))
        self._pdf = _set_all(distinct)
        measured = [_measure(number, page) for number, page in enumerate(self._pdf.pages)]
        by_formula = dict(zip(distinct, measured, strict=True))
        self._by_box: dict[str, _SetFormula] = {}
        for (math, line), formula in zip(places, formulas, strict=True):
            name = f"{FORMULA_PREFIX}{len(self._by_box)}"
            self._by_box[name] = by_formula[formula]
            box = _empty_box(formula, by_formula[formula], line_width, is_line=line is not None)
            box.set("id", name)
            _overwrite(math if line is None else line, box)

    def stamp(self, pdf: pikepdf.Pdf, boxes_by_page: Sequence[Mapping[str, Box]]) -> None:
        """Draws each formula in its box. `boxes_by_page` has the boxes by their ids, and may have others too."""
        forms: dict[str, pikepdf.Object] = {}
        for page, boxes in zip(pdf.pages, boxes_by_page, strict=True):
            page_height = float(page.mediabox[3])
            used, drawing = {}, []
            for name, box in boxes.items():
                if (formula := self._by_box.get(name)) is None:
                    continue
                form_name = f"/M{formula.number}"
                if form_name not in forms:
                    forms[form_name] = pdf.copy_foreign(_as_form(formula))
                used[form_name] = forms[form_name]
                scale = box.width / formula.width if formula.width else 1.0
                bottom = page_height - box.top - scale * (formula.height + _SPARE)
                drawing.append(f"q {scale:.4f} 0 0 {scale:.4f} {box.left:.3f} {bottom:.3f} cm {form_name} Do Q")
            if drawing:
                _draw_layer(pdf, page, "\n".join(drawing), used)


def _find_formulas(root: Element) -> list[tuple[Element, Element | None]]:
    """Returns each outermost `<math>`, with the `cb-line` that holds nothing else if there is one."""
    lines = {
        line[0]: line
        for line in root.iter("div")
        if line.attrib == {"class": "cb-line"} and len(line) == 1 and not line.text and not line[0].tail
    }
    inner = {nested for math in root.iter(MATH_TAG) for child in math for nested in child.iter(MATH_TAG)}
    return [(math, lines.get(math)) for math in root.iter(MATH_TAG) if math not in inner]


def _convert(math: Element) -> _Formula:
    node = read_formula(math)
    characters = _characters(node)
    try:
        return _Formula(to_typst(node), characters)
    except (ValueError, IndexError) as problem:  # An author's MathML may give an element too few parts, or too many.
        raise unprintable(characters, problem) from problem


def _characters(node: Node) -> str:
    return node.text or "".join(map(_characters, node.children))


def _set_all(formulas: Sequence[_Formula]) -> pikepdf.Pdf:
    """Returns a PDF with a page for each formula."""
    if not formulas:
        return pikepdf.new()
    characters = set("".join(formula.characters for formula in formulas))
    source = _PREAMBLE + "\n#pagebreak()\n".join(f"#b${formula.source}$" for formula in formulas)
    try:
        return compile_pdf(source, with_system_fonts=any(map(_needs_system_font, characters)))
    except typst.TypstError as problem:
        if len(formulas) == 1:
            raise unprintable(formulas[0].characters, problem) from problem
        half = len(formulas) // 2  # Halving finds the one to name.
        _set_all(formulas[:half])
        _set_all(formulas[half:])
        raise


def _needs_system_font(character: str) -> bool:
    """Whether it is of a script that our two fonts lack. Only those are worth the time of reading the system's."""
    return "\u0530" <= character < "\u1d00" or "\u2e80" <= character < "\U0001d400"


def _measure(number: int, page: pikepdf.Page) -> _SetFormula:
    _, _, width, height = map(float, page.mediabox)
    baseline = float(page.Annots[0].Rect[3])
    return _SetFormula(number, page, width=width - _SPARE, height=height - _SPARE, depth=baseline - _SPARE)


def _empty_box(formula: _Formula, size: _SetFormula, line_width: float, *, is_line: bool) -> Element:
    """Returns the element that keeps a formula's place. Alone on its line, it is a block: quicker to lay out."""
    text = name_formula(formula.characters)
    scale = min(1.0, line_width * _EM / max(size.width, 1))
    if scale < _SMALLEST:
        raise CalcError(f"the formula `{text}` is too wide for the page", "write it in shorter parts")
    width, height, depth = (length * scale / _EM for length in (size.width, size.height, size.depth))
    style = f"width:{width:.3f}em;height:{height:.3f}em"
    if is_line:
        return Element("div", {"class": "cb-math cb-line", "style": style, "data-text": text})
    style += f";vertical-align:{-depth:.3f}em"
    return Element("span", {"class": "cb-math", "style": style, "data-text": text})


def _overwrite(element: Element, empty: Element) -> None:
    element.tag, element.attrib, element.text = empty.tag, empty.attrib, None
    del element[:]


def _as_form(formula: _SetFormula) -> pikepdf.Object:
    form = formula.page.as_form_xobject()
    form.BBox = [-_EM, -_EM, formula.width + _SPARE + _EM, formula.height + _SPARE + _EM]  # Italics and roots overhang.
    return form


def _draw_layer(pdf: pikepdf.Pdf, page: pikepdf.Page, drawing: str, forms: dict[str, pikepdf.Object]) -> None:
    """Draws all the formulas of a page as one layer, so that the page's own content is rewritten once."""
    layer = pdf.make_stream(drawing.encode(), Type=pikepdf.Name.XObject, Subtype=pikepdf.Name.Form, BBox=page.mediabox)
    layer.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(forms))
    lay_over(page, layer, "/Formulas")
