"""Finds the files that `pymdownx.snippets` puts into a page. It does so after the calcs have run."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from calcbook.config.settings import Settings
from calcbook.diagnostics import CalcError, Span
from calcbook.outside.files import locate
from calcbook.syntax.document import Document
from calcbook.syntax.reader import read_text
from calcbook.syntax.unclosed import holds_calc

_EXTENSION = "pymdownx.snippets"
_SCISSORS = "-+8<-+"
_MARKER = re.compile(rf"""[ \t]*{_SCISSORS}(?:[ \t]+(["'])(?P<name>.+)\1)?""")
_PART = re.compile(r"(?P<file>.+?)(?::(?P<section>[A-Za-z][\w-]*)|:(?P<lines>[-0-9:,]*))?")
_ONE_RANGE = re.compile(r"([0-9]{0,9})(?::([0-9]{0,9}))?")


class Snippet(NamedTuple):
    """Text that a page includes, or None if it cannot be read. `span` is the line that brings it in, if one does."""

    name: str
    text: str | None
    span: Span | None


def snippets_of(settings: Settings, page: str) -> Iterator[Snippet]:
    """Yields what a page's text includes, directly or through other snippets."""
    if _EXTENSION not in settings.markdown:
        return
    waiting: list[tuple[str, Span | None]] = list(_markers(page))
    waiting += [(name, None) for name in _paths_in_option(settings, "auto_append")]
    seen = set()
    for name, span in waiting:
        if (name, span) not in seen:
            seen.add((name, span))
            text = _read(settings, name)
            yield Snippet(name, text, span)
            waiting += [(inner, span) for inner, _ in _markers(text or "")]


def snippets_with_calcs(settings: Settings, page: str) -> list[Snippet]:
    return [snippet for snippet in snippets_of(settings, page) if holds_calc(snippet.text or "")]


def unrun_snippet(snippet: Snippet, document: Document) -> CalcError | None:
    """Returns the doubt about a snippet that holds a calc fence, unless the page quotes it or comments it out."""
    if (line := snippet.span) is not None:
        paragraphs = (passage for passage in document.passages if passage.kind == "paragraph" and "8<" in passage.text)
        if not any(paragraph.span.start < line.end <= paragraph.span.end for paragraph in paragraphs):
            return None
    return CalcError(
        f"the calc fence in the snippet `{snippet.name}` is printed as code, and is not run",
        "to run it, move it into this page, or make it a calc and import from that",
        "to quote it, include the snippet within a longer fence, or mark its fence `text`",
        span=line,
    )


def _markers(text: str) -> Iterator[tuple[str, Span]]:
    """Yields the names after scissors, and those between two lines of scissors."""
    start, is_in_block = 0, False
    for line in text.split("\n") if "8<" in text else ():
        span = Span(start, start + len(line))
        start = span.end + 1
        if (marker := _MARKER.fullmatch(line)) and not marker["name"]:
            is_in_block = not is_in_block
        elif marker or is_in_block:
            name = (marker["name"] if marker else line).strip()
            if name and not name.startswith(";"):
                yield name, span


def _paths_in_option(settings: Settings, option: str) -> list[str]:
    value = settings.markdown[_EXTENSION].get(option)
    return [path for path in (value if isinstance(value, list) else [value]) if isinstance(path, str)]


def _read(settings: Settings, name: str) -> str | None:
    """Returns a snippet's text, if it lies within the project.

    A `base_path` that only the host can work out is taken for the project's root.
    """
    part = _PART.fullmatch(name)
    for base in _paths_in_option(settings, "base_path") or ["."]:
        with suppress(CalcError):
            if part:
                return _cut(read_text(locate(part["file"], settings.root / base, settings.bounds)), part)
    return None


def _cut(text: str, part: re.Match[str]) -> str:
    """Returns a named section or a range of lines. For any other choice of lines, it returns them all."""
    if part["section"]:
        edges = re.split(rf"8<-+[ \t]+\[[ \t]*(?:start|end)[ \t]*:[ \t]*{part['section']}[ \t]*\].*", text)
        return edges[1] if len(edges) > 1 else ""
    if lines := _ONE_RANGE.fullmatch(part["lines"] or ""):
        first, last = max(int(lines[1] or 1), 1), int(lines[2]) if lines[2] else None
        return "\n".join(text.split("\n")[first - 1 : last])
    return text
