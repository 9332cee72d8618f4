"""A title without its Markdown, for the places that print it as plain text."""

import re
from collections.abc import Mapping
from html import unescape

from calcbook.syntax.inline_patterns import INLINE_LATEX, code_span
from calcbook.syntax.stars import read_stars

VERBATIM = re.compile(rf"\\\$|\\(?P<escaped>[\\`*_{{}}\[\]()>#+.!|-])|{code_span()}|{INLINE_LATEX}")
_SET_ASIDE = re.compile("\x02([0-9]+)\x03")
_UNDERSCORES = re.compile(r"(?<!\w)(_{1,3})(?![\s_])(.+?)(?<![\s_])\1(?!\w)")
_LINK = re.compile(r"!?\[([^\[\]]*)\]\([^()]*\)")
_STYLING = "a|b|i|u|em|strong|small|big|span|sub|code|mark|ins|abbr|cite|dfn|font|kbd|samp|tt|var"
_UNPRINTED = re.compile(rf"<!--.*?-->|\[\^[^\[\]]+\]|</?(?:{_STYLING})\b[^<>]*>")
_STRUCK = re.compile(r"<(del|s|strike)(?:\s[^<>]*)?>.*?</\1>", re.IGNORECASE)
_RAISED = re.compile(r"<sup>([^<>]*)</sup>")
_ENTITY = re.compile(r"&#?\w+;")


def plain_title(text: str, values: Mapping[str, str], *, is_heading: bool) -> str:
    """Returns a title as its heading reads, with its LaTeX still between dollars.

    `values` has the text of each live value by its source. Front matter is not Markdown, so a title from there loses
    nothing but backticks and the stars of emphasis.
    """
    set_aside: list[str] = []

    def put_aside(match: re.Match[str]) -> str:
        if match["code"]:
            set_aside.append(values.get(match[0]) or match["code"].strip())
        else:
            set_aside.append(match["escaped"] if is_heading and match["escaped"] else match[0])
        return f"\x02{len(set_aside) - 1}\x03"

    text = VERBATIM.sub(put_aside, re.sub("[\x02\x03]", "", text))
    characters = list(text)
    for start, end in read_stars(text).emphasis:
        characters[start:end] = [""] * (end - start)
    text = "".join(characters)
    if is_heading:
        text = _UNDERSCORES.sub(r"\2", _LINK.sub(r"\1", _UNPRINTED.sub("", without_struck(text))))
        text = _RAISED.sub(lambda match: raised(match[1]), re.sub(r"<br\s*/?>", " ", text))
        text = _ENTITY.sub(_character, text)
    return _SET_ASIDE.sub(lambda match: set_aside[int(match[1])], text).strip()


def without_struck(html: str) -> str:
    """Leaves out what is struck through, which as plain text would seem to stand."""
    kept, count = _STRUCK.subn("", html)
    return " ".join(kept.split()) if count else html


def _character(entity: re.Match[str]) -> str:
    return unescape(entity[0]).replace("$", r"\$")


def raised(exponent: str) -> str:
    """Returns a superscript as plain text, so that 10 cubed does not read 103."""
    return f"^{exponent}" if re.fullmatch(r"[-−]?[\w.]+|.?", exponent) else f"^({exponent})"
