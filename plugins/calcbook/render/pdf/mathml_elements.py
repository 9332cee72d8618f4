"""Reads a `<math>` element of a parsed page, whether we, an author or a firm's template wrote it."""

import re
import unicodedata
from xml.etree.ElementTree import Element, ParseError

import tinyhtml5

from calcbook.diagnostics import CalcError
from calcbook.notation.mathml import Node, parse
from calcbook.render.html.packed_maths import PACKED_MATHML

MATH_TAG = "{http://www.w3.org/1998/Math/MathML}math"
_CONTROL_CHARACTER = re.compile("[\x01-\x08\x0b\x0c\x0e-\x1f]")  # XML refuses these, and no font draws them.


def read_formula(math: Element) -> Node:
    packed = math.get(PACKED_MATHML)
    try:
        return _read_node(math) if packed is None else parse(packed)
    except (ParseError, ValueError) as problem:
        unpacked = math if packed is None else tinyhtml5.parse(packed)
        raise unprintable("".join(unpacked.itertext()), problem) from problem


def _read_node(element: Element) -> Node:
    tag, attributes = element.tag.rpartition("}")[2], tuple(element.items())
    if all(map(_is_comment, element)):
        text = (element.text or "") + "".join(comment.tail or "" for comment in element)
        if _CONTROL_CHARACTER.search(text):
            raise ValueError("it holds a control character")
        return Node(tag, (), text, attributes)
    children = _stray_text(element.text)
    for child in element:
        if not _is_comment(child):
            children.append(_read_node(child))
        children += _stray_text(child.tail)
    return Node(tag, tuple(children), "", attributes)


def _is_comment(element: Element) -> bool:
    return not isinstance(element.tag, str)


def _stray_text(text: str | None) -> list[Node]:
    """Keeps the words between elements, such as those that a `<math>` without an end tag has taken in."""
    return [Node("mtext", (), text)] if text and text.strip() else []


def name_formula(characters: str) -> str:
    """Returns a formula's first characters in plain letters, to name it in an error."""
    return unicodedata.normalize("NFKC", characters)[:60]


def unprintable(characters: str, problem: Exception) -> CalcError:
    return CalcError(f"the formula `{name_formula(characters)}` cannot be printed: {problem}")
