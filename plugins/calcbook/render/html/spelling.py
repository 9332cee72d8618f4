"""Spells maths as plain text, for a bookmark, a menu or a browser's tab. One half must not read 12 there."""

import re
import unicodedata
from html import escape
from xml.etree.ElementTree import ParseError

from calcbook.notation.mathml import MATH, Node, ems, parse
from calcbook.syntax.titles import raised, without_struck

_STYLED_LETTER = re.compile("[ℎ\U0001d400-\U0001d7ff]")
_SINGLE = re.compile(r"[\w.,′]+|.?")


def spelled(node: Node) -> str:
    parts = [spelled(child) for child in node.children]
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


def spelled_html(html: str) -> str:
    """Returns HTML whose tags can be dropped: its maths and superscripts are spelled out, and struck text is gone."""

    def formula(markup: re.Match[str]) -> str:
        try:
            return escape(spelled(parse(markup[0])))
        except ParseError:  # The author's own MathML may be anything.
            return markup[0]

    return re.sub(r"<sup>([^<>]*)</sup>", lambda match: raised(match[1]), MATH.sub(formula, without_struck(html)))
