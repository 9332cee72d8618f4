"""A title without its Markdown, for the places that print it as plain text, and what Markdown drops from a heading."""

import re
from collections.abc import Iterator, Mapping
from html import unescape

from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.prose import INLINE_LATEX
from calcbook.syntax.stars import read_stars

_CODE = r"(?<!`)(?P<ticks>`++)(?P<code>.+?)(?<!`)(?P=ticks)(?!`)"
_VERBATIM = re.compile(rf"\\\$|\\(?P<escaped>[\\`*_{{}}\[\]()>#+.!|-])|{_CODE}|{INLINE_LATEX}")
_HELD = re.compile("\x02([0-9]+)\x03")
_UNDERSCORES = re.compile(r"(?<!\w)(_{1,3})(?![\s_])(.+?)(?<![\s_])\1(?!\w)")
_LINK = re.compile(r"!?\[([^\[\]]*)\]\([^()]*\)")
_STYLING = "a|b|i|u|em|strong|small|big|span|sub|code|mark|ins|abbr|cite|dfn|font|kbd|samp|tt|var"
_UNPRINTED = re.compile(rf"<!--.*?-->|\[\^[^\[\]]+\]|</?(?:{_STYLING})\b[^<>]*>")
_STRUCK = re.compile(r"<(del|s|strike)(?:\s[^<>]*)?>.*?</\1>", re.IGNORECASE)
_RAISED = re.compile(r"<sup>([^<>]*)</sup>")
_ENTITY = re.compile(r"&#?\w+;")

_ATTRIBUTES = re.compile(r"(?<= )\{:?([^{}]*)\}\s*$")
_ATTRIBUTE = re.compile(r"""[#.][^\W\d]\S*|#\S+|[\w-]+=(?:"[^"]*"|'[^']*'|\S+)|data-[\w-]+|hidden""")
_POUNDS = re.compile(r"(?<=[0-9A-Z])#\s*$")
_TAG = re.compile(r"(?<!\]\()<(?P<name>[A-Za-z][\w-]*)(?:\s[^<>]*)?(?<!/)>")
_NEEDS_NO_END = ("br", "wbr", "img")


def plain_title(text: str, values: Mapping[str, str], *, is_heading: bool) -> str:
    """Returns a title as its heading reads, with its LaTeX still between dollars.

    `values` has the text of each live value by its source. Front matter is not Markdown, so a title from there loses
    nothing but backticks and the stars of emphasis.
    """
    held: list[str] = []

    def hold(match: re.Match[str]) -> str:
        if match["code"]:
            held.append(values.get(match[0]) or match["code"].strip())
        else:
            held.append((is_heading and match["escaped"]) or match[0])
        return f"\x02{len(held) - 1}\x03"

    text = _VERBATIM.sub(hold, re.sub("[\x02\x03]", "", text))
    characters = list(text)
    for start, end in read_stars(text).emphasis:
        characters[start:end] = [""] * (end - start)
    text = "".join(characters)
    if is_heading:
        text = _UNDERSCORES.sub(r"\2", _LINK.sub(r"\1", _UNPRINTED.sub("", without_struck(text))))
        text = _RAISED.sub(lambda match: raised(match[1]), re.sub(r"<br\s*/?>", " ", text))
        text = _ENTITY.sub(_character, text)
    return _HELD.sub(lambda match: held[int(match[1])], text).strip()


def without_struck(html: str) -> str:
    """Leaves out what is struck through, which as plain text would seem to stand."""
    kept, count = _STRUCK.subn("", html)
    return " ".join(kept.split()) if count else html


def _character(entity: re.Match[str]) -> str:
    return unescape(entity[0]).replace("$", r"\$")


def raised(exponent: str) -> str:
    """Returns a superscript as plain text, so that 10 cubed does not read 103."""
    return f"^{exponent}" if re.fullmatch(r"[-−]?[\w.]+|.?", exponent) else f"^({exponent})"


def dropped_from_heading(line: str, start: int) -> Iterator[CalcError]:
    """Finds the words of a heading that Markdown takes for markup. `start` is the line's offset in its file."""
    text = _VERBATIM.sub(lambda match: "_" * len(match[0]), line)

    def doubt(match: re.Match[str], why: str, hint: str) -> CalcError:
        span = Span(start + match.start(), start + match.end())
        return CalcError(f"`{line[slice(*match.span())].strip()}` is not printed: {why}", hint, span=span)

    if (braces := _ATTRIBUTES.search(text)) and _ATTRIBUTE.sub("", braces[1]).strip():
        yield doubt(braces, "braces that end a heading hold its attributes", r"to print it, write `\{`; or take it out")
    if text.startswith("#") and (pounds := _POUNDS.search(text)):
        yield doubt(pounds, "it closes the heading", r"to print it, write `\#`; or else put a space before it")
    for tag in _TAG.finditer(re.sub("<!--.*?-->", lambda comment: " " * len(comment[0]), text)):
        if tag["name"].lower() not in _NEEDS_NO_END and f"</{tag['name'].lower()}" not in text.lower():
            yield doubt(tag, "it is read as an HTML tag", f"to print it, write `&lt;`; or add `</{tag['name']}>`")
