"""Joins the lines of a fence into statements."""

from collections.abc import Iterator
from typing import get_args

from msgspec import Struct, field

from calcbook import limits
from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.parser import COMPARISONS
from calcbook.syntax.statements import Keyword
from calcbook.syntax.tokens import Token, tokenize

KEYWORDS: tuple[Keyword, ...] = get_args(Keyword)
OPERATORS = frozenset({"+", "-", "*", "/", "^", "@", "..", "=", "->", "|", "and", "or", *COMPARISONS})
MISSPELT_ELSE_IF = ("elif", "elseif", "elsif")
# After one of these, a word that is spelled as a keyword is a name within an expression.
_AFTER_A_NAME = ("if", "else", "otherwise", "for", "and", "or", "by", "as", "at", "against", "with", "using")
_DEPTHS = {"(": 1, "[": 1, ")": -1, "]": -1}
_CONTINUING = (*OPERATORS, ",", "not", "if", "else", "for")


class Written(Struct):
    """The tokens and comments of one statement. A newline token stands between the branches of a piecewise value."""

    tokens: list[Token] = field(default_factory=list)
    comments: list[Token] = field(default_factory=list)
    fault: CalcError | None = None

    def extend(self, line: "Written") -> None:
        self.tokens += line.tokens
        self.comments += line.comments


def _is(token: Token, *words: str) -> bool:
    return token.text in words and token.kind in ("symbol", "name")


def _depth_change(token: Token) -> int:
    return _DEPTHS.get(token.text, 0) if token.kind == "symbol" else 0


def outer_words(tokens: list[Token]) -> Iterator[str]:
    """Yields the words and symbols that stand outside all brackets."""
    depth = 0
    for token in tokens:
        if depth <= 0 and token.kind in ("symbol", "name"):
            yield token.text
        depth += _depth_change(token)


def defines(tokens: list[Token]) -> bool:
    """Whether the tokens start `name =` or `name(a, b) =`."""
    if len(tokens) < 2 or tokens[0].kind != "name":
        return False
    if not _is(tokens[1], "("):
        return _is(tokens[1], "=")
    for index, token in enumerate(tokens[2:-1], 2):
        if _is(token, ")"):
            return _is(tokens[index + 1], "=")
        if token.kind != "name" and not _is(token, ","):
            break
    return False


def listed_names(tokens: list[Token]) -> list[Token]:
    """Returns the names of a line that starts `a, b =`, and none for any other line."""
    for place in range(0, len(tokens) - 1, 2):
        if tokens[place].kind != "name":
            break
        if not _is(tokens[place + 1], ","):
            return tokens[: place + 1 : 2] if place and _is(tokens[place + 1], "=") else []
    return []


def starts_branch(tokens: list[Token]) -> bool:
    """Whether the line is `if ...`, `else if ...` or `else`, or is surely meant as one."""
    if not tokens or tokens[0].kind != "name":
        return False
    first, rest = tokens[0].text, tokens[1:]
    if first in MISSPELT_ELSE_IF:
        return bool(rest) and rest[0].kind != "symbol" and not _is(rest[0], *_AFTER_A_NAME)
    return first == "if" or (first == "else" and (not rest or _is(rest[0], "if", ":", "|")))


def is_end(tokens: list[Token]) -> bool:
    """Whether the line is `end`, or names its block too, as other languages do."""
    if not tokens or not _is(tokens[0], "end"):
        return False
    return len(tokens) == 1 or (len(tokens) == 2 and _is(tokens[1], "if", "schedule", "iterate", "choose"))


def _starts_statement(tokens: list[Token]) -> bool:
    keyword = len(tokens) > 1 and _is(tokens[0], *KEYWORDS) and tokens[1].kind != "symbol"
    return defines(tokens) or bool(listed_names(tokens)) or (keyword and not _is(tokens[1], *_AFTER_A_NAME))


def statements_of(text: str, spans: tuple[Span, ...]) -> Iterator[Written]:
    lines = []
    for span in spans:
        tokens = tokenize(text, span)
        comments = [tokens.pop()] if tokens and tokens[-1].kind == "comment" else []
        if tokens or comments:
            lines.append(Written(tokens, comments))
    lines.reverse()
    while lines:
        written = lines.pop()
        if written.tokens:
            _complete(written, lines)
        yield written


def _complete(written: Written, rest: list[Written]) -> None:
    """Moves the lines that continue a statement into it. `rest` is a stack, with the next line last."""
    if _is(written.tokens[0], *OPERATORS) and not _is(written.tokens[0], "-"):
        written.fault = _leading_operator(written.tokens[0])
    opened: list[Token] = []
    branch_start = counted = 0
    while True:
        for token in [token for token in written.tokens[counted:] if token.text in _DEPTHS]:
            if _depth_change(token) > 0:
                opened.append(token)
            elif _depth_change(token) and opened:
                opened.pop()
        counted = len(written.tokens)
        ahead = next((count for count, line in enumerate(reversed(rest), 1) if line.tokens), 0)
        following = rest[-ahead].tokens if ahead else []
        if not _continues(written.tokens, following, inside=bool(opened)):
            if opened:
                written.fault = written.fault or CalcError("this bracket is never closed", span=opened[-1].span)
                return
            if starts_branch(following):
                return
            if _is_next_branch(written.tokens[branch_start:], following):
                end = written.tokens[-1].span.end
                written.tokens.append(Token("newline", "", Span(end, end + 1), True))
                branch_start = len(written.tokens)
            elif following and _is(following[0], *OPERATORS, "else", "otherwise"):
                # It was meant as part of this statement, whose value would be wrong without it.
                written.fault = written.fault or _leading_operator(following[0])
            else:
                return
        for _ in range(ahead):
            written.extend(rest.pop())


def _continues(tokens: list[Token], following: list[Token], *, inside: bool) -> bool:
    last = tokens[-1]
    if not following or (len(tokens) > 1 and _is(last, "*") and _is(tokens[-2], "import")):
        return False
    if is_end(tokens) or (len(tokens) == 1 and _is(last, "else", "if")):
        return False
    if _is(last, "with", "using", "against") and _is(tokens[0], *KEYWORDS) and not defines(tokens):
        return True
    if _opens_repetition(tokens) and _head_continues(tokens, following):
        return True
    if _starts_statement(following):
        # Only after these can `name =` go on a statement: `for L = spans,` and then `I = inertias`.
        return _is(last, "for") or (_is(last, ",") and _takes_ranges_or_givens(tokens, inside=inside))
    return inside or _is(last, *_CONTINUING)


def _takes_ranges_or_givens(tokens: list[Token], *, inside: bool) -> bool:
    """Whether a `for` or a `with` is under way: in the statement itself, or else in its innermost open bracket."""
    if len(tokens) > limits.STATEMENT_TOKENS:
        return False
    if not inside:
        return any(word in ("for", "with") for word in outer_words(tokens))
    depth = 0
    for token in reversed(tokens):
        depth += _depth_change(token)
        if depth > 0 or (depth == 0 and _is(token, "for")):
            break
    return depth == 0


def _opens_repetition(tokens: list[Token]) -> bool:
    return _is(tokens[0], "schedule", "iterate", "choose") and len(tokens) > 1 and tokens[1].kind != "symbol"


def _head_continues(tokens: list[Token], following: list[Token]) -> bool:
    """Whether the first line of a block goes on after one of its own words, or with its `until`."""
    if _is(tokens[0], "iterate") and _is(following[0], "until") and not defines(following):
        return not any(_is(token, "until") for token in tokens)
    if _is(tokens[-1], ","):
        return any(_is(token, "from") for token in tokens)
    # A released schedule may go over a vector that is named as one of these words.
    return _is(tokens[-1], "from", "until") and not _is(tokens[-2], ",", "schedule", ".")


def _is_next_branch(branch: list[Token], following: list[Token]) -> bool:
    if _starts_statement(following) or (words := list(outer_words(branch))).count("if") <= words.count("else"):
        return False
    if starts_branch(branch) or is_end(branch) or (following and _is(following[0], "otherwise")):
        return False
    return bool({"if", "otherwise"} & set(outer_words(following))) or (
        bool(following) and (_is(following[-1], *_CONTINUING) or sum(map(_depth_change, following)) > 0)
    )


def _leading_operator(token: Token) -> CalcError:
    if token.text == "otherwise":
        return CalcError(f"a branch has its value before `{token.text}`", span=token.span)
    return CalcError(
        f"a line cannot start with `{token.text}`",
        f"to continue a statement, end the line before with `{token.text}`, or put the whole in brackets",
        span=token.span,
    )
