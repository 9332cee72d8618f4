"""Tells the stars that mark emphasis from those that multiply.

Markdown reads `200*100*10` as 20010010 with its middle in italics. Here a star between two operands is text, unless it
opens or closes an emphasis at the edge of a word, as in `2*d*` and `*f*c`.
"""

import re
from typing import NamedTuple

from calcbook.diagnostics import Span

_RUN_OR_CODE = re.compile(r"\\.|(?<!`)(`++).+?(?<!`)\1(?!`)|(?P<stars>\*+)", re.DOTALL)
# Latin, Greek and Cyrillic alone: scripts that put no space between words have their emphasis between letters.
_SYMBOL = r"0-9A-Za-zµ¼-¾À-ÖØ-öø-ɏͰ-ӿ"
# Markdown holds a live value or a formula between the control characters 2 and 3.
_AFTER_OPERAND = re.compile(rf"""(?<=[{_SYMBOL})\]%°²³′″\x03])|(?<=\d['"])|(?<=\w')(?=\*++[\w.']++\*++[\w(])""")
_BEFORE_OPERAND = re.compile(rf"[{_SYMBOL}(\[√\x02]|[-−.]\d")
_WORD = re.compile(r"[^\W\d]\S*")


class Stars(NamedTuple):
    """The runs of stars in a text. `literal` are those that Markdown must be kept from pairing."""

    emphasis: list[Span]
    literal: list[Span]


class _Run(NamedTuple):
    span: Span
    can_open: bool
    can_close: bool
    follows_operand: bool
    joins_operands: bool
    joins_digits: bool

    @property
    def strengths(self) -> set[int]:
        """1 for italic and 2 for bold. Three stars mark both."""
        length = self.span.end - self.span.start
        return {length} if length < 3 else {1, 2}


def read_stars(text: str) -> Stars:
    """Sorts the stars of one paragraph or heading, leaving out those in code and those after a backslash."""
    runs = [_run_at(text, Span(*match.span())) for match in _RUN_OR_CODE.finditer(text) if match["stars"]]
    stars = Stars([], [])
    opened: dict[int, Span] = {}
    for run, following, next_at_edge in zip(runs, [*runs[1:], None], _next_at_edges(runs), strict=False):
        closes = run.can_close and not run.strengths.isdisjoint(opened)
        opens = run.can_open and not run.follows_operand
        if run.joins_operands:
            closes = closes and not run.joins_digits and not _would_close(next_at_edge, run)
            is_word = following is not None and _WORD.fullmatch(text, run.span.end, following.span.start)
            opens = bool(is_word) and _would_close(following, run)
        if closes:
            stars.emphasis.extend([run.span, *(opened.pop(each) for each in run.strengths if each in opened)])
        elif opens:
            opened |= dict.fromkeys(run.strengths, run.span)
        elif run.follows_operand:
            stars.literal.append(run.span)
    return stars


def _run_at(text: str, span: Span) -> _Run:
    before, after = text[max(span.start - 1, 0) : span.start], text[span.end : span.end + 1]
    follows_operand = bool(_AFTER_OPERAND.match(text, span.start))
    return _Run(
        span,
        can_open=bool(after.strip()),
        can_close=bool(before.strip()),
        follows_operand=follows_operand,
        joins_operands=follows_operand and bool(_BEFORE_OPERAND.match(text, span.end)),
        joins_digits=before.isdigit() and after.isdigit(),
    )


def _next_at_edges(runs: list[_Run]) -> list[_Run | None]:
    """For each run, the next one that stands at the edge of a word."""
    found: list[_Run | None] = [None]
    for run in reversed(runs[1:]):
        found.append(found[-1] if run.joins_operands else run)
    return found[::-1]


def _would_close(later: _Run | None, run: _Run) -> bool:
    return later is not None and later.can_close and not later.joins_operands and later.strengths == run.strengths
