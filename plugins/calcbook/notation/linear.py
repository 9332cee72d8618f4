"""Prints a syntax tree as one line of text, in the language's spelling but for the marks of the style in force."""

import re
from collections.abc import Iterable
from typing import assert_never

from calcbook.notation.brackets import bracketed
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.digits import readable
from calcbook.units.style import Style, current_style
from calcbook.units.unit import NO_UNIT, Unit

_THOUSANDS = re.compile(r'(?<=\d),(?=\d)(?=(?:[^"]*"[^"]*")*[^"]*$)')  # Outside quotes.


def linear(node: Expr) -> str:
    """Returns a formula as one line of text."""
    return _line(node, current_style())


@tree.remembered  # Revisions, results and the page each ask for the same forms. This saves 4% of a long calc's build.
def _line(node: Expr, _style: Style) -> str:
    return _text(bracketed(node))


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


def _listed(nodes: Iterable[Expr]) -> str:
    return f"{current_style().comma} ".join(map(_text, nodes))


def _text(node: Expr | None) -> str:
    match node:
        case tree.Name():
            return node.name
        case tree.Number():
            return _with_unit(readable(node.digits), node.unit)
        case tree.Product() | tree.Sum() | tree.Compare() | tree.Logic():
            text = _text(node.operands[0])
            for operator, operand in zip(node.operators, node.operands[1:], strict=True):
                text += f" {operator} {_text(operand)}"
            return text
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
        case tree.Box(function, bodies, variables, ranges):
            ranged = [f"{variable} = {_text(over)}" for variable, over in zip(variables, ranges, strict=True)]
            return f"{function}({_listed(bodies)} for {f'{current_style().comma} '.join(ranged)})"
        case tree.Branch(value, condition):
            return f"{_text(value)} if {_text(condition)}" if condition else _text(value)
        case tree.Piecewise(branches):
            return " else ".join(map(_text, branches))
        case None:
            return ""
        case _:
            assert_never(node)
