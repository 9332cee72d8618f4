"""Tells the stars that mark emphasis from those that multiply.

Markdown reads `200*100*10` as 20010010 with its middle in italics. Here a star after an operand is text, unless it
pairs up as emphasis does: at the edge of a word, as in `2*d*` and `*f*c`, or as no product would, as in `re**do**ing`.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from calcbook.diagnostics import Span
from calcbook.syntax.inline_patterns import code_span

_RUN_OR_CODE = re.compile(rf"\\.|{code_span()}|(?P<stars>\*+)", re.DOTALL)
# Latin, Greek and Cyrillic alone: scripts that put no space between words have their emphasis between letters.
_SYMBOL = r"0-9A-Za-zµ¼-¾À-ÖØ-öø-ɏͰ-ӿ"
# Markdown holds a live value or a formula between the control characters 2 and 3.
_AFTER_OPERAND = re.compile(
    rf"""(?<=[{_SYMBOL})\]%°²³′″`\x03])|(?<=</su[bp]>)|(?<=\d['"])|(?<=\w')(?=\*++[\w.']++\*++[\w(])"""
)
_BEFORE_OPERAND = re.compile(rf"[{_SYMBOL}(\[√`\x02]|[-−.]\d")
_AFTER_SIGN = re.compile(r"(?<=[^\w\s:.!?])")
_SIZES = re.compile(r"(?<![\w*])(?:\*[\w.]++\*(?:x\*[\w.]++\*)+|\*\*[\w.]++\*\*(?:\w++\*\*[\w.]++\*\*)+)(?![\w*])")
_NO_EXPONENT = re.compile(r"\w{2,}|[^\W\d_]{2,}(?:\s[^\W\d_]{2,})+")
_STARTS_WITH_WORD = re.compile(r"\(?[^\W\d_]{3,}(?!\w)")
_ENDS_WITH_SYMBOL = re.compile(rf"(?<![{_SYMBOL}_])[A-ZΑ-ω](?:[a-z0-9]?|_\w+|<sub>\w+</sub>)$")


class Stars(NamedTuple):
    """The runs of stars in a text. `literal` are those that Markdown must be kept from pairing."""

    emphasis: list[Span]
    literal: list[Span]


class _Run(NamedTuple):
    """A run of stars. One that `starts_word` stands between a sign and an operand, as the first does in `(*a*)`."""

    span: Span
    can_open: bool
    can_close: bool
    starts_word: bool
    follows_operand: bool
    joins_operands: bool
    joins_digits: bool

    @property
    def length(self) -> int:
        return self.span.end - self.span.start

    @property
    def strengths(self) -> set[int]:
        """1 for italic and 2 for bold. Three stars mark both."""
        return {self.length} if self.length < 3 else {1, 2}

    @property
    def ends_word(self) -> bool:
        return self.can_close and not self.joins_operands and not self.starts_word


def read_stars(text: str) -> Stars:
    """Sorts the stars of one paragraph or heading, leaving out those in code and those after a backslash."""
    runs = [_run_at(text, Span(*match.span())) for match in _RUN_OR_CODE.finditer(text) if match["stars"]]
    in_sizes = {place for match in _SIZES.finditer(text) for place in range(*match.span())}  # As in `*b*x*h*`.
    stars = Stars([run.span for run in runs if run.span.start in in_sizes], [])
    runs = [run for run in runs if run.span.start not in in_sizes]
    next_alike = _next_of_same_length(runs, lambda _: True)
    next_at_edge = _next_of_same_length(runs, lambda run: not run.joins_operands)
    opened: dict[int, Span] = {}
    partners: set[_Run] = set()
    for run in runs:
        closed = run.strengths & opened.keys() if run.can_close else set()
        if run.joins_operands and closed and run not in partners:
            emphasised = text[opened[min(closed)].end : run.span.start]
            if not _closes_within_word(text, emphasised, run, next_alike[run], next_at_edge[run]):
                closed = set()
        elif run.length == 2 and opened.keys() == {1} and run.follows_operand and not run.joins_operands:
            closed = {1}  # As in `*M**`, a starred symbol in italics.
        if closed:
            end = run.span.start + sum(closed)
            stars.emphasis.extend([Span(run.span.start, end), *map(opened.pop, closed)])
            if end < run.span.end and run.ends_word:
                stars.literal.append(Span(end, run.span.end))
        elif not run.follows_operand:
            opened |= dict.fromkeys(run.strengths if run.can_open else (), run.span)
        elif (partner := next_alike[run]) and run.strengths.isdisjoint(opened) and _is_pair(text, run, partner):
            opened |= dict.fromkeys(run.strengths, run.span)
            partners.add(partner)
        else:
            stars.literal.append(run.span)
    return stars


def _run_at(text: str, span: Span) -> _Run:
    before, after = text[max(span.start - 1, 0) : span.start], text[span.end : span.end + 1]
    follows_operand = bool(_AFTER_OPERAND.match(text, span.start))
    precedes_operand = bool(_BEFORE_OPERAND.match(text, span.end))
    return _Run(
        span,
        can_open=bool(after.strip()),
        can_close=bool(before.strip()),
        starts_word=precedes_operand and not follows_operand and bool(_AFTER_SIGN.match(text, span.start)),
        follows_operand=follows_operand,
        joins_operands=follows_operand and precedes_operand,
        joins_digits=before.isdigit() and after.isdigit(),
    )


def _next_of_same_length(runs: list[_Run], counts: Callable[[_Run], bool]) -> dict[_Run, _Run | None]:
    """Returns, for each run, the next one of as many stars that `counts`."""
    found: dict[_Run, _Run | None] = {}
    nearest: dict[int, _Run] = {}
    for run in reversed(runs):
        found[run] = nearest.get(run.length)
        if counts(run):
            nearest[run.length] = run
    return found


def _closes_within_word(text: str, emphasised: str, run: _Run, following: _Run | None, at_edge: _Run | None) -> bool:
    """Whether a run between operands ends an emphasis, as in `*f*c`, and is no product within it, as in `*b*h*`."""
    if run.joins_digits:
        return False
    if following is None or at_edge is None or not at_edge.ends_word:
        return True
    is_in_later_word = " " in text[run.span.end : following.span.start]
    return emphasised.isalpha() and is_in_later_word and following.joins_operands and _is_pair(text, following, at_edge)


def _is_pair(text: str, first: _Run, second: _Run) -> bool:
    """Whether a run after an operand opens an emphasis that the next of its length closes."""
    between = text[first.span.end : second.span.start]
    if not first.can_open or first.joins_digits or second.joins_digits:
        return False
    if not second.ends_word:
        return first.length > 1 and second.joins_operands and bool(_NO_EXPONENT.fullmatch(between))
    if first.length > 1:
        return True
    if not first.joins_operands:  # It is a starred symbol, as in `M*, N*`, unless a word of another script follows.
        return between[0].isalpha() and not _ENDS_WITH_SYMBOL.search(between)
    ends_in_starred_symbol = " " in between and _ENDS_WITH_SYMBOL.search(between)  # As in `b*h for M*`.
    return not ends_in_starred_symbol or bool(_STARTS_WITH_WORD.match(between))
