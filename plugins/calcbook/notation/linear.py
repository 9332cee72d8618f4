"""Prints a syntax tree as one line of text, in the language's spelling but for the marks of the style in force."""

import re
from collections.abc import Iterable
from functools import lru_cache

from calcbook.notation.brackets import bracketed
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.digits import readable
from calcbook.units.style import Style, current_style
from calcbook.units.unit import NO_UNIT, Unit

_THOUSANDS = re.compile(r'(?<=\d),(?=\d)(?=(?:[^"]*"[^"]*")*[^"]*$)')  # Outside quotes.


def linear(node: Expr) -> str:
    style, text = node.__dict__.get("linear", (None, ""))
    if style is not current_style():
        node.__dict__["linear"] = style, text = current_style(), _text(bracketed(node))
    return str(text)


def size_of_part(part: tree.Part) -> str:
    fraction = part.numerator and f"{part.numerator}/{part.denominator}"
    return " ".join(filter(None, [part.whole and readable(part.whole), fraction]))


def drawn(node: tree.Drawing, ticks: str = "'\"") -> str:
    """Feet and inches, or degrees, minutes and seconds, as they were typed."""
    if node.parts[0].unit.angle:
        marks = {"deg": "°", "arcmin": ticks[0], "arcsec": ticks[1]}
        return "".join(size_of_part(part) + marks[part.unit.lone_name] for part in node.parts)
    texts = [
        size_of_part(part) + (ticks[part.unit.lone_name == "in"] if part.tick else f" {part.unit}")
        for part in node.parts
    ]
    return ("-" if node.parts[0].tick else " ").join(texts)


def _with_unit(text: str, unit: Unit) -> str:
    if unit is NO_UNIT:
        return text
    return f"{text} [{unit}]" if str(unit).startswith("1") else f"{text} {unit}"


@lru_cache(maxsize=4096)
def _measure(digits: str, unit: Unit, style: Style) -> str:
    """A value is substituted many times. `style` is the one in force, and is there for the cache."""
    return _with_unit(readable(digits), unit)


def _listed(nodes: Iterable[Expr]) -> str:
    return f"{current_style().comma} ".join(map(_text, nodes))


def _text(node: Expr | None) -> str:
    if type(node) is tree.Name:  # The commonest come first: a `match` takes five times as long.
        return node.name
    if type(node) is tree.Number:
        return _measure(node.digits, node.unit, current_style())
    if isinstance(node, tree.Chain):
        operands = iter(node.operands)
        text = _text(next(operands))
        for operator in node.operators:
            text += f" {operator} {_text(next(operands))}"
        return text
    match node:
        case tree.Power(base, exponent):
            return f"{_text(base)}^{_text(exponent)}"
        case tree.Group(inner):
            return f"({_text(inner)})"
        case tree.Word(text):
            return text
        case tree.Drawing():
            return drawn(node)
        case tree.Vector(items, unit):
            # Between the commas of a list, one for thousands would read as another element.
            listed = _listed(items)
            return _with_unit(f"[{_THOUSANDS.sub('', listed) if current_style().thousands == ',' else listed}]", unit)
        case tree.String(text):
            return f'"{text}"'
        case tree.Negate(operand):
            return f"-{_text(operand)}"
        case tree.Not(operand):
            return f"not {_text(operand)}"
        case tree.Call(name, arguments):
            return f"{name}({_listed(arguments)})"
        case tree.Slice(first, last):
            return f"{_text(first)}:{_text(last)}"
        case tree.Index(target, indexes):
            return f"{_text(target)}[{_listed(indexes)}]"
        case tree.Field(target, name):
            return f"{_text(target)}.{name}"
        case tree.Range(first, last, step):
            return f"{_text(first)} .. {_text(last)}" + (f" by {_text(step)}" if step else "")
        case tree.Loop(function, body, variable, over):
            loop = f"{_text(body)} for {variable} = {_text(over)}"
            return f"{function}({loop})" if function else f"[{loop}]"
        case tree.Branch(value, condition):
            return f"{_text(value)} if {_text(condition)}" if condition else _text(value)
        case tree.Piecewise(branches):
            return " else ".join(map(_text, branches))
        case None:
            return ""
    raise TypeError(f"no linear form for {node!r}")
