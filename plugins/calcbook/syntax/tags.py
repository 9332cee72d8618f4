"""Finds prose that Markdown takes for an HTML tag and so does not print, as in `M<Mr and V>Vr`."""

import re
from collections.abc import Iterable, Iterator

from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.document import Passage
from calcbook.syntax.inline_patterns import INLINE_LATEX, code_span
from calcbook.syntax.unclosed import SWALLOWING

TAG_REASON = "it is read as an HTML tag"
_TAG_OR_HIDDEN = [
    r"<!--.*?(?:-->|\Z)",
    r"\](?:\(|:)\s*+<",  # An address.
    r"<(?P<name>[A-Za-z][^\s<>@:]*+)(?P<attributes>\s[^<>]*+)?>",
]
_VERBATIM = [
    r"\\.",
    code_span(),
    r"<(?P<raw>pre|script|style|svg|math)\b(?![^<>]*+(?<=/)>).*?(?:</(?P=raw)>|\Z)",
    r"\$\$.+?\$\$",
    INLINE_LATEX,
]
_IN_HEADING = re.compile("|".join(_TAG_OR_HIDDEN))
_IN_PROSE = re.compile("|".join([*_VERBATIM, *_TAG_OR_HIDDEN]), re.DOTALL)
_VOID_IN_HEADING = frozenset(("br", "wbr", "img"))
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
    """Yields a doubt for each false tag in a paragraph or a table. `text` is the whole page, which has any end tags."""
    ended = _ended_elements(text)
    for passage in passages:
        if passage.kind not in ("paragraph", "row") or "<" not in passage.text:
            continue
        for tag in _opening_tags(_IN_PROSE, text, passage.span):
            spans_cells = passage.kind == "row" and "|" in tag[0]
            if not spans_cells and not _is_html(tag, ended):
                yield CalcError(
                    f"`{' '.join(tag[0].split())}` is not printed: {TAG_REASON}",
                    "to print it, put a space after `<`, or write `&lt;`",
                    "if it is a tag, give it its end tag, and each attribute a value",
                    span=Span(*tag.span()),
                )


def unended_tags(heading: str) -> Iterator[re.Match[str]]:
    """Yields the false tags of a heading whose code and LaTeX are masked. A real element ends within it."""
    real = _ended_elements(heading) | _VOID_IN_HEADING
    for tag in _opening_tags(_IN_HEADING, heading, Span(0, len(heading))):
        if tag["name"].lower() not in real:
            yield tag


def _opening_tags(pattern: re.Pattern[str], text: str, span: Span) -> Iterator[re.Match[str]]:
    """Yields all that Markdown takes for an opening tag, but for one that ends itself."""
    return (tag for tag in pattern.finditer(text, *span) if tag["name"] and not tag[0].endswith("/>"))


def _ended_elements(text: str) -> set[str]:
    return {name.lower() for name in re.findall(r"</([\w-]+)", text)}


def _is_html(tag: re.Match[str], ended: set[str]) -> bool:
    name, attributes = tag["name"].lower(), tag["attributes"] or ""
    has_bare_words = bool(_VALUED.sub("", attributes).strip())
    if name in _LIKE_SYMBOLS and has_bare_words:
        return False
    return name in ended or name in _NEEDS_NO_END or (bool(attributes.strip()) and not has_bare_words)
