"""Holds prose to the limits. Markdown takes a time that grows with the square of a paragraph, and recurses to nest."""

import re

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.syntax.inline_patterns import EMBEDDED_FILE

_OPENER = re.compile(r"\[+|<|`+")
_UNCLOSED = re.compile(r"<[A-Za-z][^<>]*+(?!>)|\]\([^()]*+(?!\))")
_LEVEL = re.compile(r"[ \t]*+(?:>|(?:[-*+]|\d{1,9}[.)]|:)[ \t](?=.*?\w))")
_BLOCK_TAG = re.compile(r"<(/?)(?:div|section|article|aside|details|blockquote|figure|table|[uod]l)\b", re.IGNORECASE)


def too_deep() -> CalcError:
    return CalcError(f"this is nested past the limit of {limits.NESTING} levels")


def excess(paragraph: str) -> CalcError | None:
    """Returns the error of a paragraph that is past a limit."""
    if len(paragraph) <= limits.PARAGRAPH_UNCLOSED:
        return None
    hint = "divide it with a blank line; a drawing or a long table belongs in a file of its own"
    if len(EMBEDDED_FILE.sub("", paragraph)) > limits.PARAGRAPH_CHARACTERS:
        return CalcError(f"this paragraph is longer than the limit of {limits.PARAGRAPH_CHARACTERS:,} characters", hint)
    if len(_OPENER.findall(paragraph)) > limits.PARAGRAPH_OPENERS:
        most = f"the limit of {limits.PARAGRAPH_OPENERS:,}"
        return CalcError(f"this paragraph has more brackets, tags and backticks than {most}", hint)
    if len(_UNCLOSED.findall(paragraph)) > limits.PARAGRAPH_UNCLOSED:
        most = f"the limit of {limits.PARAGRAPH_UNCLOSED}"
        return CalcError(f"this paragraph has more unclosed tags and links than {most}", hint)
    return None


def levels_opened(line: str) -> int:
    """Counts the quote marks and bullets that start a line, to just past the limit."""
    count = position = 0
    while count <= limits.NESTING and (level := _LEVEL.match(line, position)):
        count, position = count + 1, level.end()
    return count


def html_depths(paragraph: str, depth: int) -> tuple[int, int]:
    """Returns how deep the blocks of raw HTML go in a paragraph, and how deep they are at its end."""
    deepest = 0
    for is_closing in _BLOCK_TAG.findall(paragraph) if paragraph.startswith("<") else ():
        depth = max(0, depth - 1 if is_closing else depth + 1)
        deepest = max(deepest, depth)
    return deepest, depth
