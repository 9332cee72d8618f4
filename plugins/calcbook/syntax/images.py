"""Finds the images that raw HTML and CSS name, and those that Markdown names by a reference."""

import re
from collections.abc import Iterable, Iterator
from html import unescape

from calcbook.diagnostics import CalcError, Span, suggest
from calcbook.syntax.document import Image, ImageReference, Item, Unreadable

IMAGE_TAG = r"""<(?i:img|object|embed|image|source(?=[^<>]*srcset))\s(?:[^<>"']|"[^"]*"|'[^']*')*+>"""
_ATTRIBUTE = re.compile(r"""(?<=[\s"'])([\w:-]++)\s*+=\s*+(?:"([^"]*)"|'([^']*)'|([^\s>]+))""")
_ADDRESSES = ("src", "data", "href", "xlink:href")
_CANDIDATE = re.compile(r"(?:^|,)\s*+(data:\S+|[^\s,]+)")
_CSS_ADDRESS = re.compile(
    r"""(?:url\(\s*+|@import\s*+(?=["']))(?:"([^"\n]*)"|'([^'\n]*)'|([^\s()"']++(?=\s*\))))""", re.IGNORECASE
)
_DEFINITION = re.compile(r"^[ \t>]*+\[([^\[\]]+)\]:\s*+(<[^>\n]*>|\S+)", re.MULTILINE)


def in_html(text: str, span: Span, *, is_image_tag: bool) -> list[Image]:
    """Returns the images that one tag or a style element names. The span of each is that of its address."""
    found = [_value(address) for address in _CSS_ADDRESS.finditer(text, *span)]
    for attribute in _ATTRIBUTE.finditer(text, *span) if is_image_tag else ():
        at = _value(attribute)
        if attribute[1].lower() in _ADDRESSES:
            found = [*_outside(at, found), at]
        elif attribute[1].lower() == "srcset":
            candidates = _CANDIDATE.finditer(text[at.start : at.end])
            found = _outside(at, found)
            found += [Span(at.start + match.start(1), at.start + match.end(1)) for match in candidates]
    images = [Image(at, unescape(text[at.start : at.end]).strip(), at, is_raw=True) for at in sorted(found)]
    return [image for image in images if not image.path.startswith(("#", "data:"))]


def _outside(value: Span, spans: list[Span]) -> list[Span]:
    return [span for span in spans if not value.start <= span.start <= value.end]


def _value(match: re.Match[str]) -> Span:
    return Span(*match.span(match.lastindex or 0))


def with_references(items: list[Item], text: str, paragraphs: Iterable[Span]) -> Iterator[Item]:
    """Yields the items, with each reference to an image looked up."""
    wanted = any(isinstance(item, ImageReference) for item in items)
    matches = [match for span in paragraphs if wanted for match in _DEFINITION.finditer(text[span.start : span.end])]
    defined = {_key(match[1]): match[2].strip("<>") for match in matches}
    for item in items:
        if not isinstance(item, ImageReference):
            yield item
        elif _key(item.name) in defined:
            yield Image(item.span, defined[_key(item.name)])
        elif item.is_certain:
            hint = suggest(item.name, defined) or f"add a line `[{item.name}]: file.svg`"
            yield Unreadable(item.span, CalcError(f"no image is defined as `{item.name}`", hint, span=item.span))


def _key(name: str) -> str:
    return " ".join(name.lower().split())
