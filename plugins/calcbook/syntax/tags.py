"""Finds prose that Markdown takes for an HTML tag and so does not print, as in `M<Mr and V>Vr`."""

import re
from collections.abc import Iterable, Iterator

from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.document import Passage
from calcbook.syntax.prose import INLINE_LATEX
from calcbook.syntax.unclosed import SWALLOWING

_TAG_OR_VERBATIM = re.compile(
    "|".join(
        [
            r"\\.",
            r"(?<!`)(?P<ticks>`++).+?(?<!`)(?P=ticks)(?!`)",
            r"<!--.*?(?:-->|\Z)",
            r"<(?P<raw>pre|script|style|svg|math)\b(?![^<>]*+(?<=/)>).*?(?:</(?P=raw)>|\Z)",
            r"\$\$.+?\$\$",
            INLINE_LATEX,
            r"\](?:\(|:)\s*+<",  # An address.
            r"<(?P<name>[A-Za-z][^\s<>@:]*+)(?P<attributes>\s[^<>]*+)?>",
        ]
    ),
    re.DOTALL,
)
_VALUED = re.compile(r"""(?<![\w:.-])[\w:.-]++\s*+=\s*+(?:"[^"]*+"|'[^']*+'|\S++)|\b(?:markdown|hidden|download)\b""")
_NEEDS_NO_END = frozenset(
    (
        *("br", "wbr", "hr", "img", "col", "colgroup", "area", "embed", "input", "link", "meta", "source", "track"),
        *("p", "li", "dt", "dd", "tr", "td", "th", "thead", "tbody", "tfoot", "caption", "option"),
        *SWALLOWING,  # The lack of an end to one of these has its own warning.
    )
)
_LIKE_SYMBOLS = frozenset(("a", "b", "i", "p", "q", "s", "u", "h1", "h2", "h3", "dl", "dt", "em", "hr", "tr"))


def false_tags(text: str, passages: Iterable[Passage]) -> Iterator[CalcError]:
    """Yields a doubt for each. `text` is the whole page, in which a real element has its end."""
    ended = {name.lower() for name in re.findall(r"</([\w-]+)", text)}
    for passage in passages:
        if passage.kind not in ("paragraph", "row") or "<" not in passage.text:
            continue
        for tag in _TAG_OR_VERBATIM.finditer(text, *passage.span):
            spans_cells = passage.kind == "row" and "|" in tag[0]
            if tag["name"] and not spans_cells and not _is_html(tag, ended):
                yield CalcError(
                    f"`{' '.join(tag[0].split())}` is not printed: it is read as an HTML tag",
                    "to print it, put a space after `<`, or write `&lt;`",
                    "if it is a tag, give it its end tag, and each attribute a value",
                    span=Span(*tag.span()),
                )


def _is_html(tag: re.Match[str], ended: set[str]) -> bool:
    name, attributes = tag["name"].lower(), tag["attributes"] or ""
    if tag[0].endswith("/>"):
        return True
    has_bare_words = bool(_VALUED.sub("", attributes).strip())
    if name in _LIKE_SYMBOLS and has_bare_words:
        return False
    return name in ended or name in _NEEDS_NO_END or (bool(attributes.strip()) and not has_bare_words)
