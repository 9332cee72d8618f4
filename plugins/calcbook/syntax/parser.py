"""Parses an expression. The methods are named after these rules, loosest first:

expression  = disjunction ["if" disjunction ["else" expression]]
disjunction = conjunction ("or" conjunction)*
conjunction = negation ("and" negation)*
negation    = "not" negation | comparison
comparison  = range (("<" | "<=" | ">" | ">=" | "==" | "!=") range)*
range       = sum [".." sum ["by" sum]]
sum         = product (("+" | "-") product)*
product     = signed (("*" | "/" | "@") signed)*
signed      = ("-" | "+") signed | power
power       = postfix ["^" signed | superscript]
postfix     = atom ("[" index ("," index)* "]" | "." name)*
atom        = number | string | name | call | list | "(" expression ")"
call        = name "(" expression ("," expression)* ["for" name "=" range ("," name "=" range)*] ")"
list        = "[" (expression ("," expression)* | loop) "]" [unit]
loop        = expression "for" name "=" range
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise

from calcbook import limits
from calcbook.diagnostics import CalcError, Span
from calcbook.syntax import tree
from calcbook.syntax.foreign_syntax import foreign_syntax_hint, split_unit_hint
from calcbook.syntax.membership import at_membership, membership_error
from calcbook.syntax.names import RESERVED, canonical
from calcbook.syntax.number_parser import parse_number
from calcbook.syntax.tokens import UNIT_SIGNS, Cursor
from calcbook.syntax.tree import Expr
from calcbook.syntax.unit_parser import parse_trailing_unit
from calcbook.units.hints import unknown_unit_hint
from calcbook.units.own import spellings
from calcbook.units.table import ADVICE
from calcbook.units.unit import NO_UNIT

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_FOLLOWING_WORDS = RESERVED | {"by", "against", "as", "at", "with", "using", "from", "until"}
_LOOSER_THAN_SUMS = frozenset({"if", "or", "and", "not", "..", *COMPARISONS})
_AFTER_A_FACTOR = frozenset({"*", "/", "+", "-", ")", ",", "->"})


class Parser:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.depth = 0
        self.is_arithmetic = _LOOSER_THAN_SUMS.isdisjoint(cursor.words)

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise CalcError(f"this is nested past the limit of {limits.NESTING} levels", span=self.cursor.peek().span)
        yield
        self.depth -= 1

    def name(self) -> tree.Name:
        cursor = self.cursor
        token = cursor.tokens[cursor.position]
        if token.kind != "name" or token.text in RESERVED or token.text[0] in UNIT_SIGNS:
            raise cursor.unexpected("a name")
        cursor.position += 1
        return tree.Name(canonical(token.text), span=token.span)

    def expression(self) -> Expr:
        if self.is_arithmetic:
            return self.without_membership(self.sum())
        cursor, branches = self.cursor, []
        start = cursor.peek().span
        value = self.disjunction()
        while cursor.accept("if"):
            branches.append(tree.Branch(value, self.disjunction(), span=cursor.since(value.span)))
            if not cursor.accept("else"):
                return tree.Piecewise(tuple(branches), span=cursor.since(start))
            value = self.disjunction()
        if not branches:
            return value
        return tree.Piecewise((*branches, tree.Branch(value, None, span=value.span)), span=cursor.since(start))

    def chain(self, kind: type[tree.Chain], operand: Callable[[], Expr], *symbols: str) -> Expr:
        cursor, first = self.cursor, operand()
        if cursor.words[cursor.position] not in symbols:
            return first
        operands, operators = [first], []
        while cursor.words[cursor.position] in symbols:
            operators.append(cursor.take().text)
            operands.append(operand())
        return kind(tuple(operands), tuple(operators), span=operands[0].span.to(operands[-1].span))

    def disjunction(self) -> Expr:
        return self.chain(tree.Logic, self.conjunction, "or")

    def conjunction(self) -> Expr:
        return self.chain(tree.Logic, self.negation, "and")

    def negation(self) -> Expr:
        if word := self.cursor.accept("not"):
            with self.nested():
                return tree.Not(self.negation(), span=self.cursor.since(word.span))
        return self.without_membership(self.chain(tree.Compare, self.range, *COMPARISONS))

    def without_membership(self, sought: Expr) -> Expr:
        """Returns a value, unless `in` and a list follow it."""
        cursor = self.cursor
        if not at_membership(cursor):
            return sought
        is_negated = bool(cursor.accept("not"))
        cursor.take()
        try:
            listed = self.range()
        except CalcError:
            listed = None
        raise membership_error(cursor, sought, listed, is_negated=is_negated)

    def range(self) -> Expr:
        first = self.sum()
        if not self.cursor.accept(".."):
            return first
        last = self.sum()
        step = self.sum() if self.cursor.accept("by") else None
        return tree.Range(first, last, step, span=self.cursor.since(first.span))

    def sum(self) -> Expr:
        return self.chain(tree.Sum, self.product, "+", "-")

    def product(self) -> Expr:
        return self.chain(tree.Product, self.signed, "*", "/", "@")

    def signed(self) -> Expr:
        cursor = self.cursor
        token = cursor.tokens[cursor.position]
        if token.kind == "name" and token.text not in RESERVED and cursor.words[cursor.position + 1] in _AFTER_A_FACTOR:
            return self.name()  # Most factors are a lone name, and need none of the rules below.
        sign = self.cursor.accept("-", "+")
        if sign is None:
            return self.power()
        with self.nested():
            operand = self.signed()
        return tree.Negate(operand, span=sign.span.to(operand.span)) if sign.text == "-" else operand

    def power(self) -> Expr:
        cursor = self.cursor
        base = self.postfix()
        raised = cursor.peek().kind == "superscript"
        if (raised or cursor.at("^")) and _has_unit(base):
            power = cursor.peek(0 if raised else 1).text
            power = power if power.isdigit() else "n"
            raise CalcError(
                "a power after a unit has two readings",
                f"write `({cursor.quote(base.span)})^{power}` to raise the number and its unit",
                span=base.span.to(cursor.peek().span),
            )
        if raised:
            token = cursor.take()
            exponent: Expr = tree.Number(token.text.lstrip("-"), span=token.span)
            exponent = tree.Negate(exponent, span=token.span) if token.text[0] == "-" else exponent
        elif cursor.accept("^"):
            with self.nested():
                exponent = self.signed()
        else:
            self.refuse_implicit_product(base)
            return base
        node = tree.Power(base, exponent, span=base.span.to(exponent.span))
        self.refuse_implicit_product(node)
        return node

    def refuse_implicit_product(self, left: Expr) -> None:
        cursor, token = self.cursor, self.cursor.peek()
        is_name = token.kind == "name" and token.text not in _FOLLOWING_WORDS
        if not (is_name or token.kind == "number" or cursor.at("(", "[")) or at_membership(cursor):
            return
        before, after = cursor.quote(left.span), cursor.quote(token.span) + ("..." if cursor.at("(", "[") else "")
        multiply = foreign_syntax_hint(cursor) or f"to multiply, write `{before} * {after}`"
        if isinstance(left, tree.Literal) and (hint := split_unit_hint(cursor)):
            raise CalcError(f"an operator is missing before `{after}`, or a unit is split", hint, span=token.span)
        if is_name and token.text in spellings() and not cursor.at("(", ahead=1):
            if cursor.at(".", ahead=1) and cursor.peek(2).text in spellings():
                hint = f"write `{after}*{cursor.peek(2).text}`"
                raise CalcError("a unit has no full stop", hint, span=cursor.peek(1).span)
            if _has_unit(left):
                hint = f"a unit is written without spaces: `{before}*{after}`"
                raise CalcError(f"an operator is missing before `{after}`", hint, multiply, span=token.span)
            message = "a unit stands only after a number, after a list or after `->`"
            shown = "to choose the unit of the result, put `->` before it"
            raise CalcError(message, f"write `{before} * 1 {after}`", shown, span=token.span)
        if is_name and isinstance(left, tree.Number | tree.Vector) and not _has_unit(left):
            hints = [unknown_unit_hint(token.text), multiply]
            if len(token.text) == 1:
                hints.reverse()
            vague = len(token.text) > 1 and token.text in ADVICE
            raise CalcError(f"`{after}` is {'more than one' if vague else 'not a'} unit", *hints, span=token.span)
        hint = "an index has no space before its bracket" if cursor.at("[") else ""
        if token.kind == "number" and isinstance(left, tree.Number) and token.text.isdigit() and len(token.text) == 3:
            hint = f"separate thousands with `_`: `{before}_{after}`"
        if token.kind == "number" and isinstance(left, tree.Drawing) and not token.spaced:
            hint = "inches need their mark, as in `5'-6\"`; thousands are separated with `_`"
        elif token.kind == "number" and isinstance(left, tree.Number) and left.unit.lone_name == "deg":
            multiply, hint = "", "minutes and seconds of arc take their marks, as in `45°23'46\"`"
        elif token.kind == "number" and _has_unit(left) and cursor.peek(1).text in spellings():
            multiply = f"to add, write `{before} + {after} {cursor.peek(1).text}`; to multiply, write `*`"
        raise CalcError(f"an operator is missing before `{cursor.quote(token.span)}`", multiply, hint, span=token.span)

    def postfix(self) -> Expr:
        cursor, node, count = self.cursor, self.atom(), 0
        while (cursor.at("[") and not cursor.peek().spaced) or self.at_field(node):
            if isinstance(node, tree.Number):
                raise CalcError("a bracketed unit has a space before it", span=cursor.peek().span)
            if (count := count + 1) > limits.NESTING:
                raise CalcError(f"this is nested past the limit of {limits.NESTING} levels", span=cursor.peek().span)
            if cursor.take().text == ".":
                node = tree.Field(node, canonical(cursor.take().text), span=cursor.since(node.span))
                continue
            with self.nested():
                indexes = self.listed(self.index(), self.index, "]")
            node = tree.Index(node, indexes, span=cursor.since(node.span))
        return node

    def at_field(self, target: Expr) -> bool:
        cursor = self.cursor
        joined = cursor.at(".") and not cursor.peek().spaced and not cursor.peek(1).spaced
        return joined and cursor.peek(1).kind == "name" and not isinstance(target, tree.Literal)

    def index(self) -> Expr:
        cursor = self.cursor
        start = cursor.peek().span
        first = None if cursor.at(":") else self.expression()
        if first is not None and not cursor.at(":"):
            return first
        cursor.take()
        last = None if cursor.at(",", "]") else self.expression()
        return tree.Slice(first, last, span=cursor.since(start))

    def atom(self) -> Expr:
        cursor, token = self.cursor, self.cursor.peek()
        if token.kind == "number":
            return parse_number(cursor)
        if token.kind == "string":
            return tree.String(cursor.take().text, span=token.span)
        if token.kind == "name" and token.text not in RESERVED:
            name = self.name()
            return self.call(name) if cursor.at("(") else name
        if cursor.accept("["):
            return self.list(token.span)
        if not cursor.accept("("):
            raise cursor.unexpected("a value", foreign_syntax_hint(cursor))
        with self.nested():
            inner = self.expression()
        self.close(")")
        return tree.Group(inner, span=cursor.since(token.span))

    def call(self, name: tree.Name) -> Expr:
        cursor = self.cursor
        cursor.take()
        if cursor.accept(")"):
            return tree.Call(name.name, (), span=cursor.since(name.span))
        with self.nested():
            arguments = [self.expression()]
            while cursor.accept(",") and not cursor.at(")"):
                arguments.append(self.expression())
            if cursor.at("for"):
                return self.loop_or_box(name, tuple(arguments))
            self.close(")")
            return tree.Call(name.name, tuple(arguments), span=cursor.since(name.span))

    def list(self, start: Span) -> Expr:
        cursor = self.cursor
        with self.nested():
            first = self.expression()
            if cursor.at("for"):
                variable, over = self.ranged_name()
                self.close("]")
                return tree.Loop("", first, variable.name, over, span=cursor.since(start))
            items = self.listed(first, self.expression, "]")
        _refuse_decimal_commas(items)
        unit, words, _ = parse_trailing_unit(cursor) or (NO_UNIT, (), False)
        return tree.Vector(items, unit, span=cursor.since(start), words=words)

    def loop_or_box(self, function: tree.Name, bodies: tuple[Expr, ...]) -> Expr:
        cursor, ranged = self.cursor, [self.ranged_name()]
        while cursor.at(",") and cursor.at("=", ahead=2):
            ranged.append(self.ranged_name())
        self.close(")")
        _refuse_unclear_ranges(ranged)
        variables, ranges = tuple(name.name for name, _ in ranged), tuple(over for _, over in ranged)
        if len(bodies) == len(ranged) == 1:
            return tree.Loop(function.name, bodies[0], variables[0], ranges[0], span=cursor.since(function.span))
        return tree.Box(function.name, bodies, variables, ranges, span=cursor.since(function.span))

    def ranged_name(self) -> tuple[tree.Name, Expr]:
        """Parses `name = range`, with the `for` or the comma before it."""
        self.cursor.take()
        variable = self.name()
        self.cursor.expect("=")
        return variable, self.range()

    def listed(self, first: Expr, item: Callable[[], Expr], closer: str) -> tuple[Expr, ...]:
        items = [first]
        while self.cursor.accept(",") and not self.cursor.at(closer):
            items.append(item())
        self.close(closer)
        return tuple(items)

    def close(self, closer: str) -> None:
        if not self.cursor.accept(closer):
            raise self.stray(f"`{closer}`")

    def stray(self, wanted: str) -> CalcError:
        """The error for a token that nothing can use, in the words that fit it best."""
        cursor, token = self.cursor, self.cursor.peek()
        if cursor.at(",") and cursor.peek(-1).kind == cursor.peek(1).kind == "number":
            hint = f"the decimal mark is a point: `{cursor.peek(-1).text}.{cursor.peek(1).text}`"
            return CalcError("a number cannot hold a comma", hint, span=token.span)
        if cursor.at(".") and not token.spaced and cursor.peek(-1).text in spellings():
            return CalcError("a unit has no full stop", _without_full_stop(cursor), span=token.span)
        return cursor.unexpected(
            wanted,
            split_unit_hint(cursor)
            or foreign_syntax_hint(cursor)
            or ("to compare, write `==`" if cursor.at("=") else ""),
        )


def _refuse_unclear_ranges(ranged: list[tuple[tree.Name, Expr]]) -> None:
    """Refuses a name that has two ranges, and a range that uses a name which is only ranged after it."""
    for place, (variable, over) in enumerate(ranged):
        later = {name.name: name for name, _ in ranged[place + 1 :]}
        if variable.name in later:
            raise CalcError(f"`{variable.name}` has two ranges", span=later[variable.name].span)
        for use in tree.free_names(over):
            if isinstance(use, tree.Name) and use.name in later:
                raise CalcError(
                    f"the range of `{variable.name}` uses `{use.name}`, whose own range comes after it",
                    f"put the range of `{use.name}` first; if the calc's `{use.name}` is meant, vary another name",
                    span=use.span,
                )


def _without_full_stop(cursor: Cursor) -> str:
    before, after = cursor.peek(-1), cursor.peek(1)
    if after.kind == "name" and not after.spaced:
        return f"for a product, write `{before.text}*{after.text}`"
    return f"write `{before.text}`"


def _refuse_decimal_commas(items: tuple[Expr, ...]) -> None:
    """In a list that has spaces after its commas, as `[1,5, 2,5]` has, a comma between digits reads as a decimal."""
    pairs = list(pairwise(items))
    if all(after.span.start == before.span.end + 1 for before, after in pairs):
        return
    for before, after in pairs:
        whole = before.operand if isinstance(before, tree.Negate) else before
        if not (isinstance(whole, tree.Number) and isinstance(after, tree.Number)) or _has_unit(whole):
            continue
        if after.span.start == before.span.end + 1 and (whole.digits + after.digits).isdigit():
            raise CalcError(
                "this comma has two readings",
                f"write `{whole.digits}.{after.digits}` for one number, or `{whole.digits}, {after.digits}` for two",
                span=Span(before.span.end, after.span.start),
            )


def _has_unit(node: Expr) -> bool:
    return isinstance(node, tree.Drawing) or (isinstance(node, tree.Number | tree.Vector) and node.unit is not NO_UNIT)
