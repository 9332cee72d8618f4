"""Errors and warnings: where they are, what caused them, and how they read."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace  # noqa: TID251
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Literal, NamedTuple

from msgspec import Struct

Severity = Literal["error", "warning"]
EXCERPT_WIDTH = 160


class Span(NamedTuple):
    """A stretch of a source's text, as character offsets."""

    start: int
    end: int

    def to(self, other: "Span") -> "Span":
        return Span(self.start, other.end)


NOWHERE = Span(0, 0)


class CalcError(Exception):
    """A fault in what the user wrote.

    Arithmetic raises it without a span, and the evaluator adds one. Labels mark operands with their values.
    """

    def __init__(self, message: str, *hints: str, span: Span | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.hints = tuple(hint for hint in hints if hint)
        self.span = span
        self.labels: tuple[tuple[Span, str], ...] = ()


@dataclass(frozen=True)
class Mark:
    """Carets under part of a diagnostic's excerpt."""

    column: int
    length: int
    label: str = ""


@dataclass(frozen=True)
class Diagnostic:
    severity: Severity
    file: str
    line: int
    column: int
    message: str
    hints: tuple[str, ...] = ()
    excerpt: str = ""
    marks: tuple[Mark, ...] = ()

    def __str__(self) -> str:
        lines = [f"{self.file}:{self.line}:{self.column}: {self.severity}: {self.message}"]
        if self.excerpt.strip():
            number = f"{self.line:>5}"
            lines.append(f"{number} | {self.excerpt}")
            lines += [f"{' ' * len(number)} | {row}" for row in _underline(self.marks)]
        return "\n".join([*lines, *(f"   hint: {hint}" for hint in self.hints)])


def _underline(marks: tuple[Mark, ...]) -> list[str]:
    """The carets, with the last label beside them and the others below."""
    if not marks:
        return []
    carets = ""
    for mark in marks:
        carets = carets.ljust(mark.column - 1) + "^" * mark.length
    below = [" " * (mark.column - 1) + mark.label for mark in reversed(marks[:-1]) if mark.label]
    return [f"{carets} {marks[-1].label}".rstrip(), *below]


class Source(Struct, frozen=True, dict=True):
    """A file's text, under the name that diagnostics give it."""

    name: str
    text: str

    @cached_property
    def _line_starts(self) -> list[int]:
        starts = [0]
        for line in self.text.split("\n")[:-1]:
            starts.append(starts[-1] + len(line) + 1)
        return starts

    def line_of(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def line_span(self, line: int) -> Span:
        start = self._line_starts[min(max(line, 1), len(self._line_starts)) - 1]
        end = self.text.find("\n", start)
        return Span(start, len(self.text) if end < 0 else end)

    def quote(self, span: Span) -> str:
        return " ".join(self.text[span.start : span.end].split())

    def diagnose(self, fault: CalcError, severity: Severity = "error") -> Diagnostic:
        span = fault.span or NOWHERE
        line = self.line_of(span.start)
        start, end = self.line_span(line)
        column = span.start - start + 1
        if column > EXCERPT_WIDTH:
            start = span.start - EXCERPT_WIDTH // 2
        end = min(end, start + EXCERPT_WIDTH)
        labels = fault.labels if fault.labels and all(start <= at.start < end for at, _ in fault.labels) else ()
        marks = tuple(
            Mark(at.start - start + 1, max(1, min(at.end, end) - at.start), label)
            for at, label in sorted(labels or [(span, "")])
        )
        excerpt = self.text[start:end].replace("\t", " ")
        return Diagnostic(severity, self.name, line, column, fault.message, fault.hints, excerpt, marks)


def amended(diagnostic: Diagnostic, **changes: Any) -> Diagnostic:
    """A diagnostic is public as a dataclass, so msgspec's `replace` does not take it."""
    return replace(diagnostic, **changes)


def errors_in(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return [diagnostic for diagnostic in diagnostics if diagnostic.severity == "error"]


def suggest(word: str, known: Iterable[str]) -> str:
    """A hint that names what was probably meant, or "" when nothing is close."""
    names = sorted(known)
    close = [name for name in names if name.lower() == word.lower()] or get_close_matches(word, names, 1, 0.7)
    return f"did you mean {' or '.join(f'`{name}`' for name in close)}?" if close else ""


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def without_numbers(message: str) -> str:
    """Returns a message without its numbers, which differ from row to row. Those of a name in quotes stay."""
    return re.sub(r"(`[^`]*`)|-?\d[\d.,]*", r"\1", message)
