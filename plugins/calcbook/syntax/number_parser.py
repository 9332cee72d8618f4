"""Reads a number with its unit, drawing notation included: `3/8 in`, `1 1/2 in`, `5 ft 6 in`, `12'-6"`, `45°23'`."""

import math

from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.tokens import Cursor, Token
from calcbook.syntax.tree import Drawing, Number, Part, UnitWord
from calcbook.syntax.unit_doubts import variable_doubt
from calcbook.syntax.unit_parser import WrittenUnit, parse_trailing_unit
from calcbook.units.own import is_built_in
from calcbook.units.unit import NO_UNIT, named

_LONGEST_NUMBER = 100
_AFTER_A_PLAIN_NUMBER = frozenset({"*", "+", ")", ",", "->"})  # None starts a unit or a fraction.
_ARC_MARKS = {"arcmin": ("'",), "arcsec": ('"', "''")}
_EXPANSIONS = (1e-7, 1e-3)  # The coefficients of thermal expansion of all materials lie between these.


def parse_number(cursor: Cursor) -> Number | Drawing:
    start = cursor.peek().span
    if cursor.words[cursor.position + 1] in _AFTER_A_PLAIN_NUMBER:
        return Number(_digits(cursor.take()), span=start)
    follows_division = cursor.at("/", "^", ahead=-1)
    words: list[UnitWord] = []
    first, raised = _part(cursor, words)
    if first.numerator and follows_division:
        written = cursor.quote(cursor.since(start))
        raise CalcError(
            f"`{written}` straight after `/` or `^` has two readings",
            f"put the fraction in brackets, `({written})`, or put spaces around its `/` to divide",
            span=cursor.since(start),
        )
    if cursor.at("°", ahead=-1) and first.unit.lone_name == "deg" and _is_at_arc(cursor):
        return _angle(cursor, first, start)
    if first.unit is NO_UNIT:
        _doubt_per_degree(cursor, float(first.whole))
    inches = _inches(cursor, first, start, words) if first.unit.lone_name == "ft" else None
    span = cursor.since(start)
    if inches is None and not first.numerator and not first.tick:
        return Number(first.whole, first.unit, raised, span=span, words=tuple(words))
    return Drawing((first, inches) if inches else (first,), span=span, words=tuple(words))


def _doubt_per_degree(cursor: Cursor, number: float) -> None:
    """Notes a doubt about `12e-6/C` where `C` is a variable."""
    slash, letter = cursor.peek(), cursor.peek(1)
    is_per_degree = cursor.at("/") and cursor.at("C", "F", "K", ahead=1) and not (slash.spaced or letter.spaced)
    if is_per_degree and _EXPANSIONS[0] <= number < _EXPANSIONS[1] and cursor.is_variable(letter.text):
        span = slash.span.to(letter.span)
        cursor.doubts[span] = variable_doubt(letter.text, f"1/{letter.text}", f"... / {letter.text}", span)


def _is_at_arc(cursor: Cursor) -> bool:
    """Whether minutes or seconds of arc come next, or do so after a hyphen."""
    ahead = int(cursor.at("-") and not cursor.peek().spaced and not cursor.peek(1).spaced)
    return cursor.peek(ahead).kind == "number" and cursor.peek(ahead + 1).kind == "tick"


def _angle(cursor: Cursor, degrees: Part, start: Span) -> Drawing:
    """The degrees just read, with their minutes and seconds."""
    parts = [degrees._replace(tick=True)]
    for name, marks in _ARC_MARKS.items():
        if cursor.peek().kind != "number" or cursor.peek(1).kind != "tick" or cursor.peek(1).text not in marks:
            continue
        number, _ = cursor.take(), cursor.take()
        if not parts[-1].whole.isdigit():
            raise CalcError("only the last part of an angle has decimals", span=cursor.since(start))
        if float(_digits(number)) >= 60:
            raise CalcError("minutes and seconds of arc are less than 60", span=number.span)
        if not is_built_in(name):
            raise CalcError(f"this project has its own `{name}`", "write the angle as a sum", span=number.span)
        parts.append(Part(number.text, "", "", named(name), tick=True))
    if _is_at_arc(cursor) or cursor.peek().kind == "number":
        hint = "to subtract, give both angles their degrees: `90° - 0°30'`" if cursor.at("-") else ""
        raise CalcError("an angle is written as in `45°23'46\"`", hint, span=start.to(cursor.peek().span))
    return Drawing(tuple(parts), span=cursor.since(start))


def _is_integer(token: Token) -> bool:
    return token.kind == "number" and token.text.isdigit()


def _unit(cursor: Cursor) -> tuple[WrittenUnit | None, bool]:
    """The unit at the cursor, and whether it is a tick."""
    if cursor.peek().kind == "tick":
        return WrittenUnit(named("ft" if cursor.take().text == "'" else "in")), True
    return parse_trailing_unit(cursor), False


def _digits(number: Token) -> str:
    if len(number.text) > _LONGEST_NUMBER or (size := float(number.text)) == math.inf:
        raise CalcError("this number is too large", span=number.span)
    if not size and number.text.lower().partition("e")[0].strip("0."):
        raise CalcError("this number is too small to tell from zero", span=number.span)
    return number.text


def _part(cursor: Cursor, words: list[UnitWord]) -> tuple[Part, bool]:
    """A number, fraction or mixed number, with its unit."""
    digits = _digits(cursor.peek())
    hyphenated = cursor.at("-", ahead=1) and not cursor.peek(1).spaced and not cursor.peek(2).spaced
    for lead in (0, 2 if hyphenated else 1):
        if fraction := _fraction(cursor, lead, words):
            return fraction, False
    cursor.take()
    written, tick = _unit(cursor)
    written = written or WrittenUnit(NO_UNIT)
    words += written.words
    return Part(digits, "", "", written.unit, tick), written.raised


def _fraction(cursor: Cursor, lead: int, words: list[UnitWord]) -> Part | None:
    """The fraction that starts `lead` tokens ahead, if a unit follows it; the cursor moves only then."""
    if not cursor.at("/", ahead=lead + 1):
        return None
    whole, top, slash, bottom = cursor.peek(), cursor.peek(lead), cursor.peek(lead + 1), cursor.peek(lead + 2)
    if top.kind != "number" or bottom.kind != "number" or (slash.spaced and bottom.spaced):
        return None
    before = cursor.position
    cursor.position += lead + 3
    written, tick = _unit(cursor)
    if written is None:
        cursor.position = before
        return None
    span = cursor.since(whole.span)
    unspaced = not slash.spaced and not bottom.spaced
    if not (all(map(_is_integer, (whole, top, bottom))) and written.unit.lone_name in ("in", "ft") and unspaced):
        unit = cursor.quote(Span(bottom.span.end, span.end))
        hint = (
            f"write `{top.text} {unit} / {bottom.text}` for a part of the unit, "
            f"or `{top.text} / {bottom.text} {unit}` to divide by it"
        )
        if lead:
            hint = f"write `({whole.text} + {top.text} / {bottom.text}) * 1 {unit}` for a mixed number"
        message = f"`{cursor.quote(span)}` has two readings: a fraction is two integers before inches or feet"
        raise CalcError(message, hint, span=span)
    if max(len(top.text), len(bottom.text)) > _LONGEST_NUMBER:
        raise CalcError("this number is too large", span=span)
    if not int(bottom.text):
        raise CalcError("division by zero", span=span)
    if lead and int(top.text) >= int(bottom.text):
        raise CalcError("the fraction of a mixed number must be less than 1", span=span)
    words += written.words
    return Part(whole.text if lead else "", top.text, bottom.text, written.unit, tick)


def _inches(cursor: Cursor, feet: Part, start: Span, words: list[UnitWord]) -> Part | None:
    """The inches that belong to the feet just read, if any do."""
    before = cursor.position
    dash = cursor.accept("-")
    spaces = (dash.spaced, cursor.peek().spaced) if dash else ()
    if cursor.peek().kind != "number" or (not feet.tick and spaces == (True, True)):
        cursor.position = before
        return None
    its_words: list[UnitWord] = []
    inches_start = cursor.peek().span
    inches, _ = _part(cursor, its_words)
    if inches.unit.lone_name != "in":
        cursor.position = before
        return None
    span = cursor.since(start)
    if dash and (any(spaces) or not feet.tick):
        size = " ".join(filter(None, [inches.whole, inches.numerator and f"{inches.numerator}/{inches.denominator}"]))
        raise CalcError(
            f"`{cursor.quote(span)}` has two readings",
            f"write `{feet.whole}'-{size}\"` for feet and inches, or `{feet.whole} ft - {size} in` to subtract",
            span=span,
        )
    if not feet.whole.isdigit() or feet.numerator:
        raise CalcError("only a whole number of feet is followed by inches", "to add, write `+`", span=inches_start)
    words += its_words
    return inches
