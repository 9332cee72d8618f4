"""Follows the definitions of a page's footnotes, for those that Markdown would drop or stop at."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.passages import Line

_DEFINITION = re.compile(r"(?:[ \t>]|[-*+:][ \t]|\d+\.[ \t])*+(?P<mark>\[\^(?P<label>[^\]]*+)\]:)")


class _Note(NamedTuple):
    """A footnote's definition. `outer` is the label of the footnote within which it is defined, if there is one."""

    label: str
    span: Span
    outer: str | None


class Footnotes:
    """The footnotes that a page defines, gathered as its lines are read in order."""

    def __init__(self) -> None:
        self._notes: list[_Note] = []
        self._open: str | None = None  # The label of the footnote that the lines belong to.
        self._indent = 0  # The indent of its content.

    def start_block(self, line: Line) -> None:
        """Takes the first line of a block, which ends the open footnote unless it is indented into it."""
        if line.indent < self._indent:
            self._open = None

    def read(self, line: Line) -> None:
        """Takes a line of prose."""
        if not (match := _DEFINITION.match(line.text)):
            return
        if self._open is None or line.indent < self._indent:
            self._add(line, match, None)
            self._open, self._indent = match["label"], line.indent // 4 * 4 + 4
            match = _DEFINITION.match(line.text, match.end())
        if match:
            self._add(line, match, self._open)

    def _add(self, line: Line, match: re.Match[str], outer: str | None) -> None:
        span = Span(line.content + match.start("mark"), line.content + match.end("mark"))
        self._notes.append(_Note(match["label"], span, outer))

    def errors(self) -> Iterator[CalcError]:
        """Returns an error for each new footnote within any but the last, at which Markdown would stop."""
        return map(_nested, self._fatal())

    def doubts(self) -> Iterator[CalcError]:
        fatal, seen = set(self._fatal()), set()
        for note in self._notes:
            if note.outer is not None:
                if note not in fatal:
                    yield _nested(note)
            elif note.label in seen:
                message = f"the footnote `[^{note.label}]` is defined twice, so its earlier text is not printed"
                yield CalcError(message, "give each its own label, or take one out", span=note.span)
            else:
                seen.add(note.label)

    def _fatal(self) -> list[_Note]:
        labels = dict.fromkeys(note.label for note in self._notes if note.outer is None)
        last = next(reversed(labels), None)
        return [note for note in self._notes if note.outer not in (None, last) and note.label not in labels]


def _nested(note: _Note) -> CalcError:
    return CalcError(
        f"the footnote `[^{note.label}]` is defined within `[^{note.outer}]`, where Markdown cannot print it",
        f"define it on a line of its own, indented no further than `[^{note.outer}]:`",
        f"to cite it there, write `[^{note.label}]` with no colon after it",
        span=note.span,
    )
