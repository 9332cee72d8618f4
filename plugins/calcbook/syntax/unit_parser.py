"""Reads a unit.

unit   = factor (("*" | "-" | "/") factor)*
factor = (name | "(" unit ")" | "1") [("^" ["-"] integer) | superscript]

A bare unit, after a number, has no spaces and ends before anything that is not a unit. In brackets, after `->`
and after `also=`, every name is a unit.

A bare unit also ends before a variable, unless that is a core word. It takes a letter such as the `h` of `km/h` only
where the whole is a unit that engineers write.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from calcbook import limits
from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.tokens import Cursor, Token, tokenize
from calcbook.syntax.tree import UnitWord
from calcbook.syntax.unit_doubts import gravity_doubt, variable_doubt
from calcbook.units import idioms
from calcbook.units.dimension import PRESSURE, Exponent
from calcbook.units.hints import gauge_hint, unknown_unit_hint
from calcbook.units.own import is_built_in, is_firm, spellings, spelt
from calcbook.units.unit import NO_UNIT, Factors, Unit, unit_of

_Factors = list[tuple[str, Exponent]]
_LONGEST_IDIOM = 24  # In tokens.


class WrittenUnit(NamedTuple):
    unit: Unit
    words: tuple[UnitWord, ...] = ()
    raised: bool = False


class _Stop(NamedTuple):
    """A place at which a unit could end, with what it holds up to there."""

    position: int
    factors: Factors
    words: tuple[UnitWord, ...]


def parse_named_unit(cursor: Cursor) -> Unit:
    """The unit after `->` or `also=`, or in brackets."""
    bracketed = cursor.accept("[")
    unit = _UnitParser(cursor, bare=False).parse().unit
    if bracketed:
        cursor.expect("]")
    return unit


def parse_unit(text: str) -> Unit:
    """A unit that stands alone, as in results.json; "" is none."""
    cursor = Cursor(tokenize(text, Span(0, len(text))), text)
    unit = parse_named_unit(cursor) if text.strip() else NO_UNIT
    if cursor.peek().kind != "end":
        raise cursor.unexpected("the end of the unit")
    return unit


def parse_trailing_unit(cursor: Cursor) -> WrittenUnit | None:
    """The unit after a number or a list, if one stands there."""
    start = cursor.peek().span
    if cursor.at("[") and cursor.peek().spaced:
        written: WrittenUnit | None = WrittenUnit(parse_named_unit(cursor))
    elif cursor.peek().kind == "name":
        _refuse_gauge_mark(cursor)
        written = _idiom(cursor) or _bare_unit(cursor)
    else:
        return None
    if written and written.unit.has(["g"]) and idioms.may_mean_grams(written.unit.factors):
        span = cursor.since(start)
        cursor.doubts[span] = gravity_doubt(cursor.quote(span), span)
    return written


def could_be_unit(word: str) -> bool:
    """Whether a word is a unit, or is typed for one, and yet gives way to a variable."""
    return not is_firm(word) and (word in spellings() or _is_short(word))


def _bare_unit(cursor: Cursor) -> WrittenUnit | None:
    is_unit = cursor.peek().text in spellings() and _stands_alone(cursor, 0)
    return _UnitParser(cursor, bare=True).parse() if is_unit else None


def _stands_alone(cursor: Cursor, ahead: int) -> bool:
    """Whether a token is a name that is not called or indexed, and has no member taken."""
    token, after = cursor.peek(ahead), cursor.peek(ahead + 1)
    has_member = cursor.at(".", ahead=ahead + 1) and cursor.peek(ahead + 2).kind == "name"
    called_or_indexed = (has_member or cursor.at("(", "[", ahead=ahead + 1)) and not after.spaced
    return token.kind == "name" and not called_or_indexed


def _is_short(word: str) -> bool:
    """Whether a word is a short one, such as `h`, whose unit the project has not hidden."""
    return word in idioms.SHORT_WORDS and is_built_in(idioms.SHORT_WORDS[word])


def _idiom(cursor: Cursor) -> WrittenUnit | None:
    """The longest unit ahead that rightly holds a short word, as `km/h` does. The cursor moves only if there is one.

    A unit that would be usual, were one of its words not a variable, leaves a doubt.
    """
    if not _may_hold_idiom(cursor):
        return None
    start = cursor.position
    parser = _UnitParser(cursor, bare=True, takes_any=True)
    with suppress(CalcError):  # What follows the last stop may be arithmetic.
        parser.parse()
    cursor.position = start
    is_doubted = False
    for stop in reversed(parser.stops[1:]):
        first, *later = (word.name for word in stop.words)
        short = [word for word in (first, *later) if _is_short(word)]
        if not all(idioms.is_usual(word, stop.factors) for word in short):
            continue
        # A unit that starts with a letter has no other reading, so a variable in it is an error when it is resolved.
        variables = (
            [] if first in short else [word for word in later if could_be_unit(word) and cursor.is_variable(word)]
        )
        if not variables and short and idioms.VAGUE_LETTERS.keys().isdisjoint(short):
            cursor.position = stop.position
            return WrittenUnit(unit_of(stop.factors), stop.words)
        doubted = [word for word in variables if idioms.is_usual(word, stop.factors)]
        if doubted and not is_doubted:
            _doubt_variable(cursor, doubted[0], stop, parser.stops)
            is_doubted = True
    return None


def _may_hold_idiom(cursor: Cursor) -> bool:
    """Whether a word that gives way to variables stands among the tokens ahead, before any space."""
    if cursor.peek(1).spaced:
        return False
    for ahead in range(_LONGEST_IDIOM):
        token = cursor.peek(ahead)
        if ahead and token.spaced:
            break
        if token.kind == "name" and could_be_unit(token.text):
            return True
    return False


def _doubt_variable(cursor: Cursor, word: str, whole: _Stop, stops: list[_Stop]) -> None:
    span = cursor.peek().span.to(cursor.tokens[whole.position - 1].span)
    before = [stop for stop in stops if all(each.name != word for each in stop.words[1:])][-1]
    operator = cursor.tokens[before.position]
    head, tail = Span(span.start, operator.span.start), Span(operator.span.end, span.end)
    spaced = f"{cursor.quote(head)} {operator.text} {cursor.quote(tail)}"
    is_ratio = idioms.is_ratio_of_lengths(whole.factors)
    cursor.doubts[span] = variable_doubt(word, cursor.quote(span), spaced, span, is_ratio=is_ratio)


def _refuse_gauge_mark(cursor: Cursor) -> None:
    """Refuses `bar(g)`, `psi (a)` and `bar g`."""
    following = cursor.words[cursor.position + 1 : cursor.position + 4]
    in_brackets = following[::2] == ["(", ")"]
    if following[in_brackets] not in ("g", "G", "gauge", "a", "abs"):
        return
    word, mark = cursor.peek(), cursor.peek(1 + in_brackets)
    if word.text not in spellings() or spelt(word.text).dimension != PRESSURE:
        return
    span = word.span.to(cursor.peek(3 if in_brackets else 1).span)
    hint = f"write `{word.text}`" if mark.text[0] == "a" else gauge_hint(word.text)
    raise CalcError("a unit does not say whether a pressure is gauge or absolute", hint, span=span)


def _not_a_unit(word: str, span: Span) -> CalcError:
    return CalcError(f"`{word}` is not a unit", unknown_unit_hint(word), span=span)


class _UnitParser:
    """With `takes_any`, a bare unit takes short words and variables too, to show how far it could reach."""

    def __init__(self, cursor: Cursor, *, bare: bool, takes_any: bool = False) -> None:
        self.cursor = cursor
        self.bare = bare
        self.takes_any = takes_any
        self.words: list[UnitWord] = []
        self.stops: list[_Stop] = []
        self.raised = False
        self.start = cursor.peek().span

    def parse(self) -> WrittenUnit:
        factors = tuple(self.unit(nested=False))
        self.refuse_high_powers(factors)
        for word in self.words:
            if word.name in idioms.CASE_TWINS and _is_short(word.name) and not idioms.is_usual(word.name, factors):
                raise _not_a_unit(word.name, word.span)
        words = tuple(self.words) if self.bare else ()
        return WrittenUnit(unit_of(idioms.with_grams(factors)), words, self.raised and len(words) == 1)

    def so_far(self) -> Span:
        return self.cursor.since(self.start)

    def unit(self, *, nested: bool) -> _Factors:
        factors = self.factor(nested=nested)
        divided = False
        while True:
            if self.takes_any and not nested:
                self.note_stop(factors)
            if not self.continues():
                return factors
            operator = self.cursor.take()
            following = self.factor(nested=nested)
            if divided and operator.text != "/":
                raise self.two_readings(operator)
            divided = operator.text == "/"
            factors += [(name, -power if divided else power) for name, power in following]

    def refuse_high_powers(self, factors: Iterable[tuple[str, Exponent]]) -> None:
        if sum(abs(float(power)) for _, power in factors) > limits.UNIT_POWER:
            raise CalcError(f"a unit's powers add up past the limit of {limits.UNIT_POWER}", span=self.so_far())

    def note_stop(self, factors: _Factors) -> None:
        self.refuse_high_powers(factors)
        self.stops.append(_Stop(self.cursor.position, idioms.with_grams(tuple(factors)), tuple(self.words)))

    def takes(self, ahead: int) -> bool:
        """Whether a bare unit goes on to take this token."""
        word = self.cursor.peek(ahead).text
        if not _stands_alone(self.cursor, ahead):
            return False
        if self.takes_any:
            return word in spellings() or _is_short(word)
        return word in spellings() and (is_firm(word) or not self.cursor.is_variable(word))

    def continues(self) -> bool:
        cursor = self.cursor
        if not cursor.at("*", "/", "-"):
            return False
        if not self.bare:
            return True
        if cursor.peek().spaced or cursor.peek(1).spaced:
            return False
        return self.takes(1) or (cursor.at("/") and cursor.at("(", ahead=1) and self.only_units_follow())

    def only_units_follow(self) -> bool:
        """Whether the round brackets ahead hold a unit, as in `W/(m*K)`."""
        cursor, ahead = self.cursor, 2
        while self.takes(ahead):
            ahead += 1
            if cursor.peek(ahead).kind == "superscript":
                ahead += 1
            elif cursor.at("^", ahead=ahead) and cursor.peek(ahead + 1).text.isdigit():
                ahead += 2
            if cursor.at(")", ahead=ahead):
                return not any(cursor.peek(each).spaced for each in range(2, ahead + 1))
            if not cursor.at("*", "-", "/", ahead=ahead):
                break
            ahead += 1
        return False

    def two_readings(self, operator: Token) -> CalcError:
        written = self.cursor.quote(Span(self.start.start, operator.span.start))
        (above, _, rest), (head, _, divisor) = written.partition("/"), written.rpartition("/")
        if written.endswith(")"):
            head, divisor = above, rest
        last = self.cursor.quote(Span(operator.span.end, self.so_far().end))
        sign = "a hyphen" if operator.text == "-" else "`*`"
        return CalcError(
            f"{sign} after `/` in a unit has two readings",
            f"write `{head}/({divisor}*{last})` or `{above}*{last}/{rest}`",
            f"if `{last}` is a variable, put spaces around the `{operator.text}`" if self.bare else "",
            span=self.so_far(),
        )

    def factor(self, *, nested: bool) -> _Factors:
        cursor, token = self.cursor, self.cursor.peek()
        if token.kind == "number" and token.text == "1":
            cursor.take()
            return []
        if not nested and cursor.accept("("):
            factors = self.unit(nested=True)
            cursor.expect(")")
        elif token.kind != "name":
            raise cursor.unexpected("a unit")
        else:
            factors = self.word()
        power = self.power()
        if power != 1 and token.kind == "name" and factors != [(factors[0][0], 1)]:
            hint = f"write it out, as in `{unit_of(factors)}`, and put the power where it belongs"
            if len(factors) == 2 and factors[1][1] == 1 and 0 < power < 10:
                hint = f"write it out: `{unit_of(factors)}^{power}`"
            raise CalcError(f"a power of `{token.text}` has two readings", hint, span=token.span)
        return [(name, own * power) for name, own in factors]

    def word(self) -> _Factors:
        token = self.cursor.peek()
        if _is_short(token.text) and (self.takes_any or token.text not in idioms.VAGUE_LETTERS):
            factors: Factors = ((idioms.SHORT_WORDS[token.text], 1),)
        elif token.text in spellings():
            factors = spellings()[token.text]
        else:
            raise _not_a_unit(token.text, token.span)
        if not self.bare:
            _refuse_gauge_mark(self.cursor)
        self.words.append(UnitWord(self.cursor.take().text, token.span, is_yielding=not is_firm(token.text)))
        return list(factors)

    def power(self) -> int:
        cursor = self.cursor
        if cursor.peek().kind == "superscript":
            text = cursor.take().text
        elif cursor.at("^"):
            written = cursor.quote(self.so_far())
            caret = cursor.take()
            spaced = caret.spaced or cursor.peek().spaced
            text = ("-" if cursor.accept("-") else "") + cursor.peek().text
            if cursor.take().kind != "number" or not text.lstrip("-").isdigit() or (spaced and self.bare):
                whole = text if text.lstrip("-").isdigit() else "n"
                raise CalcError(
                    "a unit's exponent is a whole number, written without spaces",
                    f"write `{written}^{whole}` to raise the unit alone, or `(... {written})^n` for the number too",
                    span=cursor.since(caret.span),
                )
        else:
            return 1
        if len(text) > 3 or not int(text):
            raise CalcError(
                f"a unit's exponent lies between 1 and the limit of {limits.UNIT_POWER}", span=self.so_far()
            )
        self.raised = True
        return int(text)
