"""Spells maths as plain text, for a bookmark, a menu or a browser's tab. One half must not read 12 there."""

import re
import unicodedata
from collections.abc import Iterable

from calcbook.diagnostics import CalcError
from calcbook.document.blocks import Block, Part
from calcbook.document.walking import shown_in
from calcbook.notation.latex import from_latex, split_latex
from calcbook.notation.mathml import Node, ems
from calcbook.syntax.titles import raised

_STYLED_LETTER = re.compile("[ℎ\U0001d400-\U0001d7ff]")
_SINGLE = re.compile(r"[\w.,′]+|.?")


def spell(node: Node) -> str:
    parts = [spell(child) for child in node.children]
    match node.tag, parts:
        case "mfrac", [above, below]:
            return f"{_grouped(above)}/{_grouped(below)}"
        case "msup", [base, exponent]:
            return _power(base, exponent)
        case "msub", [base, index]:
            return _indexed(base, index)
        case "msubsup" | "munderover", [base, index, exponent]:
            return _power(_indexed(base, index), exponent)
        case "msqrt", _:
            return f"√{_grouped(''.join(parts))}"
        case "mroot", [base, degree]:
            return f"{_grouped(base)}^(1/{_grouped(degree)})"
        case "mtable", _:
            return "; ".join(parts)
        case "mtr", _:
            return ", ".join(parts)
        case "mspace", _:
            return " " if ems(node.get("width")) > 0 else ""
    text = _STYLED_LETTER.sub(lambda letter: unicodedata.normalize("NFKC", letter[0]), node.text).replace("\xa0", " ")
    was_built_up = False
    for child, part in zip(node.children, parts, strict=True):
        is_built_up = child.tag in ("mfrac", "msup", "msubsup", "msqrt", "mroot")
        if (was_built_up or child.tag == "mfrac") and text[-1:].isalnum() and part[:1].isalnum():
            text += " "
        text, was_built_up = text + part, is_built_up
    return text


def _grouped(text: str) -> str:
    return text if _SINGLE.fullmatch(text) else f"({text})"


def _power(base: str, exponent: str) -> str:
    if not exponent.strip("′″‴°*∗"):
        return base + exponent
    return base + ("°" if exponent == "∘" else raised(exponent))


def _indexed(base: str, index: str) -> str:
    return f"{base}_{index}" if base[-1:].isdigit() else base + index


def spell_title(text: str) -> str:
    """Returns a title for where no maths can be set: a browser's tab, a bookmark or a diagram. It is not escaped."""
    try:
        parts = [spell(from_latex(stretch, False)) if is_latex else stretch for stretch, is_latex in split_latex(text)]
    except CalcError:
        return text
    return "".join(parts)


def spell_blocks(body: Iterable[Block | Part]) -> str:
    """Returns all that blocks show, as one line of text."""
    text = "".join(thing if isinstance(thing, str) else spell(thing) for thing in shown_in(body))
    return " ".join(text.split())
