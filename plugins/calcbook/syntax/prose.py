"""Finds live values, links, LaTeX and figures in the text between fences."""

import re
from collections.abc import Iterator

from calcbook.diagnostics import CalcError, Span
from calcbook.syntax import images
from calcbook.syntax.document import Image, ImageReference, Item, Latex, Link, LiveValue, Picture, Unreadable
from calcbook.syntax.inline_patterns import INLINE_LATEX, code_span
from calcbook.syntax.names import canonical
from calcbook.syntax.options import LABEL
from calcbook.syntax.statement_parser import parse_live_value

_IN_PARAGRAPH = r"(?:[^\n]|\n(?![ \t>]*\n))"
_PATH = r"""(?P<path><[^>\n]*>|(?:[^()\s"]|\([^()\n]*\)|[^\S\n]++)*?)"""
_DESTINATION = rf"""\(\s*+{_PATH}(?:\s++(?:"[^"\n]*"|'[^'\n]*'))?\s*+\)"""
_CAPTION = r"(?:[^\[\]]|\[[^\[\]]*\])*+"
_IMAGE = rf"!\[(?P<caption>{_CAPTION})\]{_DESTINATION}"
_INLINE = re.compile(
    "|".join(
        [
            r"\\.",
            code_span(_IN_PARAGRAPH),
            r"<!--(?s:.*?)-->",
            r"<(?P<raw>pre|code|script|style)\b(?s:.*?)</(?P=raw)>",
            rf"(?P<image_tag>{images.IMAGE_TAG})",
            r"(?P<tag></?[A-Za-z][\w-]*+(?::[^\s<>]*+|\s++[\w-]++=[^<>]*+)?>)",
            _IMAGE,
            r"!(?=\[(?P<name>[^\[\]^]*+)\](?:\[(?P<reference>[^\[\]^]*+)\])?)",
            r"\]\([^()\n]*\)",
            rf"\$\$(?P<display>{_IN_PARAGRAPH}+?)\$\$",
            INLINE_LATEX,
            r"\[\[(?P<link>[^\[\]\n]+)\]\]",
        ]
    )
)
_PICTURE = re.compile(rf"{_IMAGE}(?:\{{:?(?P<attributes>[^{{}}]*)\}})?\s*")
_WIDTH = re.compile(r"""width=["']?(\d+(?:\.\d+)?)(%|in|mm|cm|px|)["']?""")


def inline_items(text: str, span: Span) -> Iterator[Item]:
    for match in _INLINE.finditer(text, span.start, span.end):
        whole = Span(*match.span())
        if match["code"] and len(match["ticks"]) == 1 and re.match(r"=\s*[^=\s]", match["code"]):
            yield _live_value(text, whole)
        elif match["path"] is not None:
            yield Image(whole, match["path"].strip("<>"), Span(*match.span("path")))
        elif match["reference"] or match["name"]:
            yield ImageReference(whole, match["reference"] or match["name"], match["reference"] is not None)
        elif match["image_tag"] or match["tag"] or match["raw"] == "style":
            yield from images.in_html(text, whole, is_image_tag=bool(match["image_tag"]))
        elif latex := match["display"] or match["inline"]:
            quoted = text[text.rfind("\n", 0, whole.start) + 1 : whole.start].lstrip().startswith(">")
            yield Latex(whole, re.sub(r"\n[ \t>]*", "\n", latex) if quoted else latex, bool(match["display"]))
        elif match["link"]:
            calc, _, target = match["link"].partition("#")
            yield Link(whole, calc.strip(), canonical(target.strip()))


def _live_value(text: str, span: Span) -> Item:
    try:
        return LiveValue(span, parse_live_value(text, Span(span.start + 2, span.end - 1)))
    except CalcError as fault:
        return Unreadable(span, fault)


def picture(text: str, span: Span, prefix: str) -> Item | None:
    """Returns the figure that a paragraph is, if it holds one image and nothing else."""
    match = _PICTURE.fullmatch(text, span.start, span.end)
    if not match:
        return None
    label = width = ""
    for attribute in (match["attributes"] or "").split():
        if attribute.startswith("#") and LABEL.fullmatch(attribute[1:]):
            label = canonical(attribute[1:])
        elif size := _WIDTH.fullmatch(attribute):
            width = size[1] + (size[2] or "px")
        else:
            where = Span(*match.span("attributes"))
            hint = "a figure takes a label and a width: `{#plan width=60%}`"
            return Unreadable(span, CalcError(f"`{attribute}` is not an attribute of a figure", hint, span=where))
    return Picture(span, prefix, " ".join(match["caption"].split()), match["path"].strip("<>"), label, width)
