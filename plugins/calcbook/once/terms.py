"""A translated expression: its text in a calc, and what Python would know of its value."""

import ast
import keyword
import re
import warnings
from collections.abc import Container, Sequence
from enum import IntEnum

from msgspec import Struct
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.once import units
from calcbook.once.units import Units

# COMPOUND is a number with a unit such as `kip/in` or `in^2`, which reads better bracketed in a product.
Level = IntEnum("Level", "CHOICE OR AND NOT COMPARISON RANGE SUM COMPOUND PRODUCT SIGN POWER ATOM")

OPERATORS: dict[type[ast.AST], str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
COMPARISONS: dict[type[ast.cmpop], str] = {
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="},
    **{ast.Eq: "==", ast.NotEq: "!="},
}
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_TAKEN = ("otherwise", "using", "against")


class Term(Struct, frozen=True):
    """`lists` counts how deep it is a Python list, which `+` joins and `*` repeats; an array has none.

    `held` is the unit in which on-c-e holds its number, or None where that cannot be told.
    `is_whole` marks Python's integers, and `is_figure` a literal that a unit may follow.
    `items` are those of a list that is written out.
    """

    text: str
    level: Level = Level.ATOM
    lists: int = 0
    held: Units | None = ()
    is_whole: bool = False
    is_figure: bool = False
    items: tuple["Term", ...] = ()

    def __post_init__(self) -> None:
        if len(self.text) > limits.MODEL_EXPRESSION:
            raise CalcError(f"this is longer than the limit of {limits.MODEL_EXPRESSION:,} characters")

    def at(self, level: Level) -> str:
        """Its text, for a place that takes nothing looser than `level`."""
        return self.text if self.level >= level else f"({self.text})"

    @property
    def integer(self) -> int | None:
        """The value of a whole number that is written out."""
        return int(self.text) if self.is_whole and re.fullmatch(r"-?[0-9]{1,15}", self.text) else None


def parsed(source: str) -> tuple[ast.expr, str]:
    """The tree of a Python expression over any number of lines, and the text that its positions refer to."""
    if len(source) > limits.MODEL_EXPRESSION:
        raise CalcError(f"this is longer than the limit of {limits.MODEL_EXPRESSION:,} characters")
    if not source.strip():
        raise CalcError("an expression is missing")
    try:
        with warnings.catch_warnings(action="ignore"):
            ast.parse(f"[{source}\n]", mode="eval")  # Or `a) + (b` would pass.
            return ast.parse(text := f"({source}\n)", mode="eval").body, text
    except (SyntaxError, ValueError, MemoryError) as problem:
        raise CalcError("this is not an expression that Python 3 can read") from problem


def checked_name(name: str) -> str:
    if not _NAME.fullmatch(name) or keyword.iskeyword(name) or name in _TAKEN:
        raise CalcError(f"`{name}` cannot be a name in a calc")
    return name


def whole(number: int) -> Term:
    return Term(str(number), Level.SIGN if number < 0 else Level.ATOM, is_whole=True, is_figure=True)


def constant(node: ast.Constant, source: str) -> Term:
    """A number keeps the digits that were typed."""
    if isinstance(node.value, str):
        if not node.value.isprintable() or re.search('["”“″„]', node.value):
            raise CalcError("text in a calc cannot hold a double quote or a line break")
        return Term(f'"{node.value}"')
    if type(node.value) is int and node.value.bit_length() < 300:
        return whole(node.value)
    if type(node.value) is not float:
        raise CalcError("only real numbers and text can be converted")
    typed = source.split("\n")[node.lineno - 1].encode()[node.col_offset : node.end_col_offset].decode()
    return Term(re.sub(r"\.(?![0-9])", "", re.sub(r"^\.", "0.", typed)), is_figure=True)


def negated(term: Term) -> Term:
    is_figure = term.is_figure and term.text[0].isdigit()
    return replace(term, text=f"-{term.at(Level.POWER)}", level=Level.SIGN, is_figure=is_figure, items=())


def infix(left: Term, operator: str, right: Term) -> Term:
    """The text alone, grouped as Python grouped it."""
    if operator == "^":
        return Term(f"{left.at(Level.ATOM)}^{right.at(Level.ATOM)}", Level.POWER)
    if operator in "+-":
        return Term(f"{left.at(Level.SUM)} {operator} {right.at(Level.COMPOUND)}", Level.SUM)
    return Term(f"{left.at(Level.PRODUCT)} {operator} {right.at(Level.SIGN)}", Level.PRODUCT)


def compared(sides: Sequence[Term], operators: Sequence[ast.cmpop]) -> Term:
    if any(type(each) not in COMPARISONS for each in operators):
        raise CalcError("`in` and `is` have no counterpart in a calc")
    if any(side.lists for side in sides):
        raise CalcError("Python compares lists as a dictionary orders words, and a calc element by element")
    signs = ["", *(f" {COMPARISONS[type(each)]} " for each in operators)]
    return Term("".join(sign + side.at(Level.SUM) for sign, side in zip(signs, sides, strict=True)), Level.COMPARISON)


def called(function: str, *arguments: Term) -> Term:
    return Term(f"{function}({', '.join(each.text for each in arguments)})")


def alike(result: Term, *parts: Term) -> Term:
    """A result that is of the kind of its parts, as their sum or their greatest is."""
    held = {None if part.held is None else frozenset(part.held) for part in parts}
    is_whole = all(part.is_whole for part in parts)
    return replace(result, held=parts[0].held if len(held) == 1 else None, is_whole=is_whole and len(held) == 1)


def listed(items: Sequence[Term]) -> Term:
    if not items:
        raise CalcError("a calc has no empty list")
    if len({item.lists for item in items}) > 1:
        raise CalcError("this list mixes lists with other values")
    text = f"[{', '.join(item.text for item in items)}]"
    is_figure = all(item.is_figure for item in items)
    return alike(Term(text, lists=items[0].lists + 1, is_figure=is_figure, items=tuple(items)), *items)


def measured(figure: Term, held: Units, names: Container[str]) -> Term:
    """A literal with its unit."""
    multiple, unit = units.measure(held)
    result = replace(figure, held=held, is_figure=False, items=())
    if multiple != 1:
        scaled = f"{multiple:f} {units.spelt(unit, names)}".strip()
        return replace(result, text=scaled if figure.text == "1" else f"{figure.text} * ({scaled})", level=Level.SUM)
    if not unit.factors:
        return result
    level = min(figure.level, Level.POWER) if unit.lone_name else Level.COMPOUND
    return replace(result, text=f"{figure.text} {units.spelt(unit, names)}", level=level)
