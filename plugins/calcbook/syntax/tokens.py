"""Cuts a line of a calc into tokens, and steps through them."""

import re
from typing import Literal

from msgspec import Struct

from calcbook import limits
from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.names import canonical
from calcbook.syntax.unit_doubts import UnitDoubt

Kind = Literal["number", "name", "string", "symbol", "tick", "superscript", "comment", "bad", "newline", "end"]


class Token(Struct, frozen=True, gc=False):
    """`spaced` tells whether white space comes before it. The text of a bad token is the complaint."""

    kind: Kind
    text: str
    span: Span
    spaced: bool


# What word processors put in place of plain characters. One for one, so columns stay true.
_TYPOGRAPHY = str.maketrans("−–‐‑·⋅×∗÷⁄’‘′”“″„´º˚", "----****//'''\"\"\"\"'°°")
_SYNONYMS = {"**": "^", "≤": "<=", "≥": ">=", "≠": "!=", "→": "->", "…": ".."}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁻", "0123456789-")
_NOT_LETTERS = _RAISED + "¼-¾⅐-⅟₀-₉"
UNIT_SIGNS = "°%‰℃℉"
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_TOKEN = re.compile(
    rf"""[\s\u200b\ufeff]*+(?:
      (?P<comment>\#.*)
    | (?P<number>(?:{_DIGITS}(?:\.(?!\.)(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?[0-9]+)?)
    | (?P<name>(?:mm|cm|m|in|ft)H₂O
        | (?:[^\W\d_{_NOT_LETTERS}]|∆)(?:[^\W{_NOT_LETTERS}]|['\u0300-\u036f])*|°[CFR](?!\w)|[{UNIT_SIGNS}])
    | (?P<tick>(?<=[0-9])(?:''|['"]))
    | (?P<string>"[^"]*")
    | (?P<superscript>⁻?[{_RAISED}]+)
    | (?P<symbol>\*\*|->|<=|>=|==|!=|\.\.|[-+*/^@<>=()\[\],:|.≤≥≠→…])
    | (?P<bad>[^\s\u200b\ufeff])
    | (?P<end>\Z)
    )""",
    re.VERBOSE,
)
TOO_LONG = f"this statement has more numbers, names and signs than the limit of {limits.STATEMENT_TOKENS:,}"
_COMPLAINTS = {
    '"': "this quote is never closed",
    "'": "a foot mark comes straight after its number, and text goes in double quotes",
    "_": "a name starts with a letter",
    ";": "unexpected `;`: write one statement on a line, and commas between values",
    "&": "unexpected `&`: write `and`",
    "√": "unexpected `√`: write `sqrt(...)`",
    **dict.fromkeys("{}", "a calc groups with round brackets, not braces"),
    **dict.fromkeys("¼½¾⅛⅜⅝⅞", "write a fraction with a slash, as in `1 1/2 in`"),
}
_LONGEST = {
    "name": ("name", limits.NAME_CHARACTERS),
    "string": ("text", limits.TEXT_CHARACTERS),
    "comment": ("description", limits.TEXT_CHARACTERS),
}
_new = tuple.__new__  # It takes half the time of a named tuple's own constructor.


def tokenize(text: str, span: Span) -> list[Token]:
    """The tokens of one line. It never fails: what it cannot read becomes a bad token."""
    line = text[span.start : span.end]
    tokens: list[Token] = []
    offset, reached = span.start, -1
    for match in _TOKEN.finditer(line if line.isascii() else line.translate(_TYPOGRAPHY)):
        kind: Kind = match.lastgroup  # type: ignore[assignment]
        word, end = match[kind], match.end()
        start = end - len(word)
        spaced, reached = start > reached, end
        if kind == "symbol":
            word = _SYNONYMS.get(word, word)
        elif kind == "name":
            pass
        elif kind == "number":
            word = word.replace("_", "")
        elif kind == "end":
            break
        elif kind == "comment" and not spaced:
            after_number = tokens[-1].kind == "number"
            kind, end = "bad", start + 1
            word = "`#` needs a space before it" + ("; for pounds, write `lb`" if after_number else "")
        elif kind == "comment":
            word = line[start + 1 :].strip()
        elif kind == "string":
            word = line[start + 1 : end - 1]
        elif kind == "bad":
            word = _COMPLAINTS.get(word, f"unexpected `{word}`" if word.isprintable() else f"unexpected {word!a}")
        elif kind == "superscript":
            word = word.translate(_LOWERED)
        if kind in _LONGEST and len(word) > _LONGEST[kind][1]:
            kind, word = "bad", "this {} is longer than the limit of {:,} characters".format(*_LONGEST[kind])
        tokens.append(Token(kind, word, _new(Span, (offset + start, offset + end)), spaced))
        if len(tokens) > limits.STATEMENT_TOKENS:
            return [*tokens[:-1], Token("bad", TOO_LONG, tokens[-1].span, spaced)]
    return tokens


class Cursor:
    """A position in the tokens of one statement.

    `variables` are the names that are not to be taken into a unit; None stands for all. Reading leaves `doubts` about
    units, and sets `asked_for_variables` if other variables might have given another reading.
    """

    def __init__(self, tokens: list[Token], text: str) -> None:
        end = tokens[-1].span.end if tokens else 0
        self.tokens = [*tokens, Token("end", "", Span(end, end + 1), True)]
        self.words = [token.text if token.kind in ("symbol", "name") else None for token in self.tokens]
        self.text = text
        self.position = 0
        self.variables: frozenset[str] | None = frozenset()
        self.asked_for_variables = False
        self.doubts: dict[Span, UnitDoubt] = {}

    def is_variable(self, word: str) -> bool:
        self.asked_for_variables = True
        return self.variables is None or canonical(word) in self.variables

    def peek(self, ahead: int = 0) -> Token:
        if not ahead:
            return self.tokens[self.position]
        index = self.position + ahead
        return self.tokens[index] if 0 <= index < len(self.tokens) else self.tokens[-1]

    def at(self, *words: str, ahead: int = 0) -> bool:
        if not ahead:
            return self.words[self.position] in words
        index = self.position + ahead
        return 0 <= index < len(self.words) and self.words[index] in words

    def take(self) -> Token:
        token = self.tokens[self.position]
        self.position += token.kind != "end"
        return token

    def accept(self, *words: str) -> Token | None:
        return self.take() if self.words[self.position] in words else None

    def expect(self, word: str) -> Token:
        if not self.at(word):
            raise self.unexpected(f"`{word}`")
        return self.take()

    def since(self, start: Span) -> Span:
        return start.to(self.peek(-1).span)

    def quote(self, span: Span) -> str:
        return " ".join(self.text[span.start : span.end].split())

    def unexpected(self, wanted: str, *hints: str) -> CalcError:
        token = self.peek()
        found = "the line ends" if token.kind in ("end", "newline") else f"found `{self.quote(token.span)}`"
        return CalcError(f"expected {wanted}, but {found}", *hints, span=token.span)
