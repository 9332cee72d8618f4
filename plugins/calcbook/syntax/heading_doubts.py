"""Finds the words of a heading that Markdown takes for markup, and so does not print."""

import re
from collections.abc import Iterator

from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.tags import TAG_REASON, unended_tags
from calcbook.syntax.titles import VERBATIM

_ATTRIBUTES = re.compile(r"(?<= )\{:?([^{}]*)\}\s*$")
_ATTRIBUTE = re.compile(r"""[#.][^\W\d]\S*|#\S+|[\w-]+=(?:"[^"]*"|'[^']*'|\S+)|data-[\w-]+|hidden""")
_POUNDS = re.compile(r"(?<=[0-9A-Z])#\s*$")


def dropped_from_heading(line: str, start: int) -> Iterator[CalcError]:
    """Yields a doubt for each stretch that is dropped. `start` is the line's offset in its file."""
    text = VERBATIM.sub(lambda match: "_" * len(match[0]), line)

    def doubt(match: re.Match[str], why: str, hint: str) -> CalcError:
        span = Span(start + match.start(), start + match.end())
        return CalcError(f"`{line[match.start() : match.end()].strip()}` is not printed: {why}", hint, span=span)

    if (braces := _ATTRIBUTES.search(text)) and _ATTRIBUTE.sub("", braces[1]).strip():
        yield doubt(braces, "braces that end a heading hold its attributes", r"to print it, write `\{`; or take it out")
    if text.startswith("#") and (pounds := _POUNDS.search(text)):
        yield doubt(pounds, "it closes the heading", r"to print it, write `\#`; or else put a space before it")
    for tag in unended_tags(text):
        yield doubt(tag, TAG_REASON, f"to print it, write `&lt;`; or add `</{tag['name']}>`")
