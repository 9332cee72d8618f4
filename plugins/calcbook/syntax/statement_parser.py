"""Parses statements. It always returns one: what it cannot read comes back as `Broken`.

statement = (definition | function | check | formula | command | display) ["->" unit] ["|" options]
"""

import re
from itertools import pairwise, takewhile
from typing import assert_never

from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, Span, suggest
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.block_parser import BlockParser
from calcbook.syntax.lines import (
    KEYWORDS,
    OPERATORS,
    Written,
    defines,
    is_end,
    listed_names,
    outer_words,
    starts_branch,
    statements_of,
)
from calcbook.syntax.names import canonical
from calcbook.syntax.nesting import SPANS_FENCES, Else, End, FenceLine, Opening
from calcbook.syntax.options import INHERITED, Settings, parse_settings
from calcbook.syntax.reading import Reading
from calcbook.syntax.tokens import TOO_LONG, Cursor, Token, tokenize
from calcbook.syntax.unit_parser import could_be_unit, parse_named_unit
from calcbook.units.unit import Unit

_REFERENCE = re.compile(r"(?:^|(?<=\s))\[((?:[^\[\]]|\[[^\[\]]*\])+)\]$")
_SYMBOLIC = frozenset({"diff", "integrate", "isolate"})
# These start a statement whatever follows them. Any other keyword does so only where it could not be a name, so that a
# calc which has that name keeps working.
_FIRM_KEYWORDS = frozenset({"check", "show", "from", "table", "plot", "figure", "schedule"})
_FOREIGN_WORDS = {
    "until": "`until` goes on the line of its `iterate`, and `end` closes the block",
    **dict.fromkeys(("while", "repeat"), "write `iterate from x = 1 until condition`, its steps, and `end`"),
}
_THREE_DIGITS = re.compile(r"\d{3}(?!\d)")


def parse_fence(text: str, lines: tuple[Span, ...]) -> tuple[FenceLine, ...]:
    """Returns a fence's statements one after another, with the starts and ends of its blocks marked."""
    return tuple(_fence_line(text, written) for written in statements_of(text, lines))


def _fence_line(text: str, written: Written) -> FenceLine:
    statement = _statement(text, written)
    tokens = written.tokens
    if is_end(tokens):
        return End(statement)
    if not isinstance(statement, st.Block | st.Broken) or defines(tokens) or listed_names(tokens):
        return statement
    if tokens[0].kind == "name" and tokens[0].text in SPANS_FENCES:
        return Opening(tokens[0].text, statement)
    return Else(statement) if starts_branch(tokens) and isinstance(statement, st.Branch | st.Broken) else statement


def parse_line(text: str) -> st.Statement:
    """A statement that stands alone, as on the command line."""
    tokens = tokenize(text, Span(0, len(text))) or [Token("end", "", Span(0, 1), True)]
    span = tokens[0].span.to(tokens[-1].span)
    try:
        return replace(_parsed(text, tokens, frozenset()), span=span)
    except CalcError as fault:
        return st.Broken(fault, _intended_names(tokens), span=span)


def parse_live_value(text: str, span: Span) -> st.Display:
    """What follows the `=` of a live value in prose."""
    statement = _parsed_among_any(text, tokenize(text, span) or [Token("end", "", span, True)], is_live_value=True)
    assert isinstance(statement, st.Display)
    return replace(statement, span=span)


def parse_again(statement: st.Statement, reading: Reading, text: str, variables: frozenset[str]) -> st.Statement:
    """A statement as it reads if these of its contested names are variables."""
    try:
        again = _parsed(text, reading.tokens, variables, is_live_value=reading.is_live_value)
    except CalcError as fault:
        again = st.Broken(fault, st.defined_by(statement))
    else:
        again = replace(again, settings=statement.settings)
    return replace(
        again,
        span=statement.span,
        description=statement.description,
        reference=statement.reference,
        item=statement.item,
    )


def parse_fence_settings(text: str, span: Span) -> Settings:
    return parse_settings(_checked_cursor(text, tokenize(text, span)), INHERITED)


def _statement(text: str, written: Written) -> st.Statement:
    notes = [split_reference(comment.text) for comment in written.comments]
    description = "; ".join(filter(None, [words for words, _ in notes]))
    reference = "; ".join(filter(None, [cited for _, cited in notes]))
    if not written.tokens:
        return st.Subheading(span=written.comments[0].span, description=description.lstrip("# "), reference=reference)
    span = written.tokens[0].span.to(written.tokens[-1].span)
    try:
        if written.fault:
            _checked_cursor(text, written.tokens)  # A bad token says more than what comes of it.
            raise written.fault
        statement = _parsed_among_any(text, written.tokens)
    except CalcError as fault:
        return st.Broken(fault, _intended_names(written.tokens), span=span, description=description)
    return replace(statement, span=span, description=description, reference=reference)


def _parsed_among_any(text: str, tokens: list[Token], *, is_live_value: bool = False) -> st.Statement:
    """The reading in which every name that could be a variable is one, or else that in which none is."""
    try:
        return _parsed(text, tokens, None, is_live_value=is_live_value)
    except CalcError:
        return _parsed(text, tokens, frozenset(), is_live_value=is_live_value)


def _parsed(
    text: str, tokens: list[Token], variables: frozenset[str] | None, *, is_live_value: bool = False
) -> st.Statement:
    cursor = _checked_cursor(text, tokens)
    cursor.variables = None if variables is None else variables | _bound_names(cursor)
    parser = StatementParser(cursor)
    statement = st.Display(parser.expression(), in_prose=True) if is_live_value else parser.statement()
    unit, settings = parser.tail()
    reading = None
    if cursor.asked_for_variables or cursor.doubts:
        contested, doubts = _contested(tokens), tuple(cursor.doubts.values())
        reading = Reading(tokens, contested, contested if variables is None else variables, doubts, is_live_value)
    return replace(statement, unit=unit, settings=settings, reading=reading)


def _contested(tokens: list[Token]) -> frozenset[str]:
    """The names that could be taken into a unit: those that follow a sign without a space."""
    names = [token.text for token in tokens if token.kind == "name" and not token.spaced]
    return frozenset(canonical(name) for name in names if name == "K" or could_be_unit(name))


def _bound_names(cursor: Cursor) -> set[str]:
    """The names that a statement may bind itself: parameters, those after `for`, and the variable of `diff`."""
    words = cursor.words
    names = set()
    if words[1] == "(" and defines(cursor.tokens):
        names = set(words[2 : words.index(")")])
    if "for" in words:
        names |= {words[at - 1] for at in range(words.index("for") + 1, len(words)) if words[at] == "="}
    if "," in words and not _SYMBOLIC.isdisjoint(words):
        names |= {after for before, after in pairwise(words) if before == ","}
    return {canonical(name) for name in names if name}


def split_reference(comment: str) -> tuple[str, str]:
    match = _REFERENCE.search(comment) if comment.endswith("]") else None
    return (comment[: match.start()].strip(), match[1].strip()) if match else (comment, "")


def _checked_cursor(text: str, tokens: list[Token]) -> Cursor:
    if len(tokens) > limits.STATEMENT_TOKENS:
        raise CalcError(TOO_LONG, "put long lists in a data file, and `read` it", span=tokens[0].span)
    for token in tokens:
        if token.kind == "bad":
            raise CalcError(token.text, span=token.span)
    cursor = Cursor(tokens, text)
    for before, comma, after in zip(tokens, tokens[1:], tokens[2:], strict=False) if "," in cursor.words else ():
        between_numbers = before.kind == after.kind == "number" and (comma.kind, comma.text) == ("symbol", ",")
        if between_numbers and not after.spaced and _THREE_DIGITS.match(after.text):
            raise CalcError(
                "this comma has two readings",
                f"write `{before.text}_{after.text}` for one number, or `{before.text}, {after.text}` for two",
                span=comma.span,
            )
    return cursor


def _intended_names(tokens: list[Token]) -> tuple[str, ...]:
    words = [token.text for token in tokens]
    if names := listed_names(tokens):
        return tuple(canonical(name.text) for name in names)
    if words[0] == "from" and not defines(tokens):
        imported = tokens[words.index("import") + 1 :] if "import" in words else tokens[2:]
        imported = list(takewhile(lambda token: token.text != "with", imported))
        return tuple(canonical(token.text) for token in imported if token.kind == "name" or token.text == "*")
    if words[0] in KEYWORDS and words[0] not in _FIRM_KEYWORDS and words[2:3] == ["="]:
        return (canonical(words[1]),)
    if words[0] == "choose" and not defines(tokens):
        return tuple(canonical(name) for name, after in pairwise(words) if after == "from")
    if words[0] == "schedule" and not defines(tokens):
        return tuple(canonical(name) for before, name in pairwise(words) if before == "as")
    if starts_branch(tokens):
        return ()
    return (canonical(words[0]),) if tokens[0].kind == "name" and "=" in words and words[0] not in KEYWORDS else ()


def _is_one_call(cursor: Cursor) -> bool:
    """Whether the statement is a word and brackets, with no operator after them. The calc may have such a function."""
    outer = takewhile(lambda word: word not in ("->", "|"), outer_words(cursor.tokens))
    return cursor.at("(", ahead=1) and OPERATORS.isdisjoint(outer)


class StatementParser(BlockParser):
    def statement(self) -> st.Statement:
        cursor = self.cursor
        if defines(cursor.tokens):
            return self.definition()
        if listed_names(cursor.tokens):
            return self.multiple_definition()
        if starts_branch(cursor.tokens[:-1]):
            return self.branch()
        if is_end(cursor.tokens[:-1]) and cursor.peek(1).kind != "end":
            raise CalcError("a block ends with `end` alone", span=cursor.peek(1).span)
        keyword = next((word for word in KEYWORDS if cursor.at(word)), None)
        if keyword is None or self.shows_a_name(keyword):
            return self.display()
        cursor.take()
        return self.after_keyword(keyword)

    def shows_a_name(self, keyword: st.Keyword) -> bool:
        """Whether the line shows a value that a calc has named as this keyword is spelled."""
        cursor = self.cursor
        if cursor.at("->", "|", ahead=1):
            return True
        if keyword == "require" and not _is_one_call(cursor):
            return cursor.peek(1).kind == "end" or (cursor.at("[", ".", ahead=1) and not cursor.peek(1).spaced)
        return keyword not in _FIRM_KEYWORDS and (cursor.peek(1).kind == "end" or cursor.at("(", "[", ".", ahead=1))

    def after_keyword(self, keyword: st.Keyword) -> st.Statement:
        match keyword:
            case "check":
                return st.Check(self.expression())
            case "require":
                return self.requirement()
            case "fail":
                return self.fail()
            case "show":
                return self.formula()
            case "from":
                return self.import_()
            case "table":
                return self.table()
            case "plot":
                return self.plot()
            case "figure":
                return self.figure()
            case "schedule":
                return self.schedule()
            case "iterate":
                return self.iteration()
            case "choose":
                return self.choice()
            case "run":
                return self.run()
            case _:
                assert_never(keyword)

    def tail(self) -> tuple[Unit | None, Settings]:
        cursor = self.cursor
        unit = self.arrow()
        settings = parse_settings(cursor) if cursor.accept("|") else {}
        if cursor.peek().kind == "newline":
            raise CalcError("the unit of a piecewise value goes after its last branch", span=cursor.peek(-1).span)
        if cursor.peek().kind != "end":
            raise self.stray("the end of the statement")
        return unit, settings

    def definition(self) -> st.Statement:
        cursor, name = self.cursor, self.name()
        if cursor.accept("="):
            return st.Definition(name.name, self.branches())
        cursor.expect("(")
        parameters = [self.name()]
        while cursor.accept(","):
            parameters.append(self.name())
            if parameters[-1] in parameters[:-1]:
                raise CalcError(f"`{parameters[-1].name}` is a parameter twice", span=parameters[-1].span)
        cursor.expect(")")
        cursor.expect("=")
        return st.FunctionDefinition(name.name, tuple(each.name for each in parameters), self.branches())

    def multiple_definition(self) -> st.Statement:
        cursor, names = self.cursor, self.several(self.name)
        for place, name in enumerate(names):
            if name in names[:place]:
                raise CalcError(f"`{name.name}` is defined twice on this line", span=name.span)
        typed = cursor.quote(names[0].span.to(names[-1].span))
        if re.search(r"_[^,]*,\S", typed):  # As in `M_Ed,y`, which is how a code prints one name.
            one, several = re.sub(r",\s*", "_", typed), ", ".join(name.name for name in names)
            hint = f"write `{one}` for one name, or `{several}` for several"
            raise CalcError("this comma has two readings", hint, span=names[0].span.to(names[-1].span))
        cursor.expect("=")
        value = self.branches()
        if cursor.at(",") or not isinstance(value, tree.Loop | tree.Box):
            fault = st.no_solver(value)
            fault.hints += () if " " in typed else (f"a name has no commas: write `{typed.replace(',', '_')}`",)
            raise fault
        arrow = cursor.accept("->")
        units = self.several(lambda: parse_named_unit(cursor)) if arrow else ()
        if arrow and len(units) not in (1, len(names)):
            raise CalcError(
                f"there are {len(units)} units for {len(names)} names",
                "give a unit for each name, with `1` for a plain number, or one unit that fits them all",
                span=cursor.since(arrow.span),
            )
        if cursor.at("->"):
            raise self.stray("the end of the statement")
        return st.MultipleDefinition(names, value, units)

    def branches(self) -> tree.Expr:
        """An expression, or the lines of a piecewise value."""
        cursor, first = self.cursor, self.expression()
        if cursor.peek().kind != "newline" or not isinstance(first, tree.Piecewise):
            return first
        branches = list(first.branches)
        while cursor.peek().kind == "newline":
            cursor.take()
            line = self.expression()
            if isinstance(line, tree.Piecewise):
                branches += line.branches
            else:
                cursor.expect("otherwise")
                branches.append(tree.Branch(line, None, span=cursor.since(line.span)))
        return tree.Piecewise(tuple(branches), span=cursor.since(first.span))

    def requirement(self) -> st.Statement:
        cursor, condition = self.cursor, self.expression()
        if "string" in (cursor.peek().kind, cursor.peek(1).kind):
            raise cursor.unexpected("the end of the statement", "its words go after `#`, as any description does")
        return st.Requirement(condition)

    def fail(self) -> st.Statement:
        token = self.cursor.peek()
        if token.kind != "string" or not token.text.strip():
            raise self.cursor.unexpected("a reason in double quotes", 'write `fail "The footing overturns"`')
        return st.Fail(self.cursor.take().text.strip())

    def formula(self) -> st.Statement:
        sides = [self.branches()]
        while self.cursor.accept("="):
            sides.append(self.branches())
        return st.Formula(tuple(sides))

    def display(self) -> st.Statement:
        cursor, first = self.cursor, self.cursor.peek()
        misspelt = _FOREIGN_WORDS.get(first.text) or suggest(first.text, KEYWORDS) if first.kind == "name" else ""
        if misspelt and cursor.peek(1).kind in ("name", "number"):
            raise CalcError(f"`{first.text}` does not start a statement", misspelt, span=first.span)
        value = self.expression()
        if cursor.at("=") or (cursor.at(":") and cursor.at("=", ahead=1)):
            raise CalcError("a definition is one name, `=` and a value", span=value.span.to(cursor.peek().span))
        if isinstance(value, tree.Piecewise) or cursor.at("otherwise"):
            hint = "branches follow `name = value if condition`, and `otherwise` comes last"
            raise CalcError("this branch belongs to no piecewise value", hint, span=value.span)
        if isinstance(value, tree.Compare | tree.Logic):
            raise CalcError("this comparison stands alone", "to check it, start the line with `check`", span=value.span)
        if not isinstance(value, tree.Name | tree.Call | tree.Index | tree.Field):
            hint = "write `name = ...`; to continue the line before, end that line with an operator"
            raise CalcError("this value has no name", hint, span=value.span)
        return st.Display(value)
