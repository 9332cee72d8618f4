"""Python's operators, on numbers, quantities, lists and arrays."""

import ast

import numpy as np
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.values import Cells
from calcbook.once import units
from calcbook.once.reading import Reading, are_whole
from calcbook.once.terms import OPERATORS, Term, alike, called, infix, listed


def operate(reading: Reading, left: Term, operator: ast.operator, right: Term) -> Term:
    if (left.lists or right.lists) and not any(not each.lists and reading.rank(each) for each in (left, right)):
        return _on_lists(left, operator, right)
    if isinstance(operator, ast.FloorDiv | ast.Mod):
        quotient = infix(reading.plain(left, "`//` or `%`"), "/", reading.plain(right, "`//` or `%`"))
        is_whole = left.is_whole and right.is_whole
        result = called("floor", quotient) if isinstance(operator, ast.FloorDiv) else called("mod", left, right)
        if not is_whole:
            _mind_edge(reading, result, reading.numbers(replace(quotient, held=())))
        return replace(result, is_whole=is_whole)
    if isinstance(operator, ast.BitXor):
        raise CalcError("in Python, `^` is not a power but an operation on bits")
    if type(operator) not in OPERATORS:
        raise CalcError("this operator has no counterpart in a calc")
    result = infix(left, sign := OPERATORS[type(operator)], right)
    if sign in "+-":
        return alike(result, left, right)
    if sign == "^":
        return _raised(reading, result, left, right)
    held = (
        None
        if left.held is None or right.held is None
        else units.times(left.held, right.held, -1 if sign == "/" else 1)
    )
    is_whole = left.is_whole and right.is_whole and (sign == "*" or held != ())
    if sign == "/" and is_whole:
        _mind_integer_division(reading, replace(result, held=held))
    return replace(result, held=held, is_whole=is_whole)


def _mind_integer_division(reading: Reading, quotient: Term) -> None:
    """Plain numbers divide truly in on-c-e, but its unit library divides as Python 2 does."""
    numbers = reading.numbers(quotient)
    if numbers is None or not np.all(are_whole(numbers)):
        cut = "" if numbers is None or np.ndim(numbers) else f", making {numbers:.6g} into {np.floor(numbers):.0f}"
        reading.cautions.append(
            f"`{quotient.text}` is divided exactly here. Under Python 2, on-c-e dropped the remainder when it divided "
            f"whole numbers with units{cut}"
        )


def _raised(reading: Reading, result: Term, base: Term, exponent: Term) -> Term:
    power = exponent.integer
    if base.is_whole and power is not None and power < 0 and reading.rank(base):
        raise CalcError("NumPy has no true negative power of an array of integers")
    if power is None:
        return replace(result, held=() if base.held == () else None)
    held = None if base.held is None else units.times((), base.held, power)
    return replace(result, held=held, is_whole=base.is_whole and power >= 0)


def _on_lists(left: Term, operator: ast.operator, right: Term) -> Term:
    if isinstance(operator, ast.Add) and left.lists == right.lists:
        return _joined([left, right])
    repeated, count = (left, right.integer) if left.lists else (right, left.integer)
    if (
        isinstance(operator, ast.Mult)
        and count is not None
        and 0 < count <= limits.MODEL_EXPRESSION // len(repeated.text)
    ):
        return _joined([repeated] * count)
    raise CalcError(
        "a Python list is not an array: only adding a list, or repeating it a typed number of times, converts"
    )


def _joined(parts: list[Term]) -> Term:
    if all(part.items for part in parts):
        return listed([item for part in parts for item in part.items])
    return alike(replace(called("join", *parts), lists=parts[0].lists), *parts)


def stepped(reading: Reading, function: str, value: Term, step: Term | None = None) -> Term:
    """`floor`, `ceil` or `round`, which in a calc ignore the float noise that can tip them in Python."""
    reading.plain(value, f"`{function}`")
    numbers = reading.numbers(replace(value if step is None else infix(value, "/", step), held=()))
    result = called(function, value, *[step] if step else [])
    if not value.is_whole:
        _mind_edge(reading, result, numbers if numbers is None or function != "round" else numbers + 0.5)
    return result


def _mind_edge(reading: Reading, result: Term, steps: Cells) -> None:
    """Cautions that a result jumps here, if one of these counts of `steps` is whole or they are not known."""
    if steps is None or np.any(are_whole(steps)):
        reading.cautions.append(
            f"`{result.text}` {'may fall' if steps is None else 'falls'} on the edge of a step. Calcbook ignores "
            "float noise there, and Python did not, so on-c-e may have gone the other way"
        )
