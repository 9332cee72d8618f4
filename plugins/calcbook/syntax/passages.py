"""Cuts the text around the fences into passages, each in a form that changes only when its print does."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from calcbook.diagnostics import Span
from calcbook.syntax.document import Passage
from calcbook.syntax.inline_patterns import EMBEDDED_FILE, code_span

SOFT_BREAK = "\u2028"  # Where a paragraph is wrapped. It is white space, and prints as such unless `nl2br` is on.
_COMMENT_OR_CODE = re.compile(rf"{code_span()}|<!--.*?(?P<end>-->|\Z)", re.DOTALL)
_FENCE_OPENING = re.compile(r"[`~]{3,}[ \t]*(?:text\b)?")
_TABLE_RULE = re.compile(r"(?=.*\|)(?=.*-)[-|: \t]+")


class Line(NamedTuple):
    """A line of a page. `content` is where its text starts, after the `prefix` of indentation and quote marks."""

    start: int
    content: int
    end: int
    prefix: str
    text: str

    @property
    def indent(self) -> int:
        return len(self.prefix.partition(">")[0].expandtabs(4))

    @property
    def nesting(self) -> str:
        """Its prefix, without the spaces that mean nothing to Markdown."""
        return (
            "\t" * (self.indent // 4)
            + ">" * self.prefix.count(">")
            + "\t" * self.prefix.partition(">")[2].count("    ")
        )


def prose_passages(lines: Sequence[Line], *, runs_on: bool) -> Iterator[Passage]:
    """Yields one passage for a paragraph, or one for each row of a table, so that a change bar can stand beside it.

    A list item that `runs_on` from a paragraph, without a blank line, is printed as part of that paragraph.
    """
    if len(lines) > 1 and _TABLE_RULE.fullmatch(lines[1].text):
        for line in lines:
            row = re.sub(r"\s*(?<!\\)\|\s*", " | ", _printed(line.text)).strip()
            row = re.sub("-+", "-", row) if line is lines[1] else row
            yield Passage(Span(line.content, line.end), "row", row, _nesting(line, runs_on=runs_on))
        return
    parts = [lines[0].text]
    for above, line in pairwise(lines):
        has_hard_break = above.end - above.content - len(above.text) >= 2 and bool(above.text)
        opens_quote = line.prefix.count(">") > above.prefix.count(">")
        text = f"> {line.text}" if opens_quote else line.text
        parts.append(f"<br> {text}" if has_hard_break else text)
    span, nesting = Span(lines[0].content, lines[-1].end), _nesting(lines[0], runs_on=runs_on)
    if any("<pre" in line.text for line in lines):
        yield Passage(span, "paragraph", _verbatim(lines), nesting)
    elif text := _printed("\n".join(parts)):
        yield Passage(span, "paragraph", text, nesting)


def heading_passage(line: Line, level: int, words: Span) -> Passage:
    """Returns a heading's passage. `words` is the span of its text, without its marks and attributes."""
    return Passage(words, "heading", f"{'#' * level} {_printed(line.text.lstrip('#'))}", line.prefix)


def code_passage(lines: Sequence[Line], above: Line | None, *, is_fenced: bool) -> Passage:
    """Returns the passage of a quoted fence or of indented code.

    Without a blank line between them, Markdown takes code into the quote or the list that is `above` it.
    """
    first = lines[0]
    runs_on = above is not None and bool(above.text) and above.nesting != first.nesting
    span = Span(first.content, lines[-1].end)
    nesting = _nesting(first, runs_on=runs_on)
    if not is_fenced:
        return Passage(span, "code", _verbatim(lines), nesting)
    opening = _FENCE_OPENING.sub("", first.text, count=1)  # What is left is a bullet, or a title.
    return Passage(span, "fence", f"{opening}\n{_verbatim(lines[1:-1])}", nesting)


def _nesting(line: Line, *, runs_on: bool) -> str:
    return f"{line.nesting}+" if runs_on else line.nesting


def _verbatim(lines: Sequence[Line]) -> str:
    return "\n".join((line.prefix + line.text).rstrip() for line in lines)


def _printed(text: str) -> str:
    """Returns text without comments and spare white space, and with a digest in place of each embedded image."""
    if "<!--" in text:
        text = _COMMENT_OR_CODE.sub(lambda match: "" if match["end"] else match[0], text)
    if ";base64," in text:
        text = EMBEDDED_FILE.sub(lambda match: hashlib.sha256(match[0].encode()).hexdigest()[:16], text)
    return SOFT_BREAK.join(" ".join(words) for line in text.split("\n") if (words := line.split()))
