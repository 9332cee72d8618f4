"""The functions of Python, NumPy and SymPy that a calc can express."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from inspect import signature

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.values import Marks
from calcbook.once.indexes import shifted
from calcbook.once.operators import stepped
from calcbook.once.reading import Reading
from calcbook.once.terms import Level, Term, alike, called, infix, whole

_RADIAN, _DEGREE = Term("1 rad", Level.POWER), Term("1 deg", Level.POWER)
_USUAL_POINTS = whole(50)


def call(reading: Reading, name: str, arguments: list[Term]) -> Term:
    if name not in FUNCTIONS:
        raise CalcError(f"the function `{name}` has no counterpart in a calc")
    try:
        signature(FUNCTIONS[name]).bind(reading, *arguments)
    except TypeError:
        raise CalcError(f"`{name}` is not converted with this many arguments") from None
    return FUNCTIONS[name](reading, *arguments)


def _of_number(name: str, reading: Reading, value: Term) -> Term:
    return called(name, value)


def _keeping_unit(name: str, reading: Reading, value: Term) -> Term:
    result = alike(called(name, value), value)
    return replace(result, is_whole=False) if name in ("mean", "norm") else result


def _changing_unit(name: str, *values: Term) -> Term:
    return replace(called(name, *values), held=() if all(each.held == () for each in values) else None)


def _extreme(name: str, reading: Reading, first: Term, *others: Term) -> Term:
    if any(each.lists for each in (first, *others)) if others else reading.rank(first) > 1:
        raise CalcError(f"Python's `{name}` of several lists picks one of them whole")
    return alike(called(name, first, *others), first, *others)


def _paired(name: str, reading: Reading, one: Term, other: Term) -> Term:
    return alike(called(name, one, other), one, other)


def _wave(name: str, reading: Reading, angle: Term) -> Term:
    """Python takes radians. A calc asks for the unit of an angle that comes from plain numbers alone."""
    if angle.is_figure:
        return Term(f"{name}({angle.text} rad)")
    is_typed = reading.scope.quantity(angle).marks & (Marks.TYPED | Marks.UNITLESS)
    return called(name, infix(angle, "*", _RADIAN) if is_typed else angle)


def _in_radians(angle: Term) -> Term:
    """A calc would show the angle in degrees, and a model's own `* 180 / pi` would then convert it twice."""
    return infix(angle, "/", _RADIAN)


def _log(reading: Reading, value: Term, base: Term | None = None) -> Term:
    return called("ln", value) if base is None else infix(called("ln", value), "/", called("ln", base))


def _round(reading: Reading, value: Term, decimals: Term | None = None) -> Term:
    if decimals is None or decimals.integer == 0:
        return stepped(reading, "round", value)
    if decimals.integer is None or abs(decimals.integer) > 20:
        raise CalcError("`round` is converted only with a typed number of decimals")
    return stepped(reading, "round", value, Term(f"{Decimal(10) ** -decimals.integer:f}"))


def _int(reading: Reading, value: Term) -> Term:
    down = stepped(reading, "floor", value).text
    return Term(f"{down} if {value.at(Level.SUM)} >= 0 else ceil({value.text})", Level.CHOICE, is_whole=True)


def _range(lists: int, reading: Reading, first: Term, stop: Term | None = None, step: Term | None = None) -> Term:
    """Python stops short of the end. The count is worked out in floats, as NumPy does it."""
    first, stop, step = (first if stop else whole(0)), stop or first, step or whole(1)
    parts = [reading.scope.quantity(reading.plain(each, "a range")) for each in (first, stop, step)]
    if any(part.shape for part in parts) or not parts[2].magnitude:
        raise CalcError("a range takes single values, and a step other than 0")
    steps = (float(parts[1].magnitude) - float(parts[0].magnitude)) / float(parts[2].magnitude)
    if not 0 < steps < math.inf:
        raise CalcError("this range is empty or endless")
    count, is_whole = math.ceil(steps), first.is_whole and stop.is_whole and step.is_whole
    by = "" if step.text == "1" else f" by {step.text}"
    if first.is_figure and stop.is_figure and step.is_figure:
        result = Term(f"{first.text} .. {Decimal(first.text) + (count - 1) * Decimal(step.text):f}{by}", Level.RANGE)
    elif is_whole and not by:
        result = Term(f"{first.at(Level.SUM)} .. {shifted(stop, -1).text}", Level.RANGE)
    else:
        places = Term(f"0 .. ceil({infix(infix(stop, '-', first), '/', step).text}) - 1", Level.RANGE)
        result = infix(first, "+", infix(step, "*", places))
    if reading.scope.value(result).shape != (count,):
        raise CalcError("float noise decides whether this range includes its end")
    return replace(result, lists=lists, is_whole=is_whole)


def _linspace(reading: Reading, first: Term, last: Term, count: Term = _USUAL_POINTS) -> Term:
    return replace(alike(called("linspace", first, last, count), first, last), is_whole=False)


def _ones(reading: Reading, count: Term) -> Term:
    return Term(f"[1 for i = 1 .. {count.at(Level.SUM)}]")


def _transpose(reading: Reading, value: Term) -> Term:
    return alike(called("transpose", value), value) if reading.rank(value) == 2 else _array(reading, value)


def _array(reading: Reading, value: Term) -> Term:
    return replace(value, lists=0, items=())


def _dot(reading: Reading, left: Term, right: Term) -> Term:
    result = _changing_unit("dot", left, right)
    if reading.rank(left) == reading.rank(right) == 1:
        return result
    return replace(infix(left, "@", right), held=result.held)


def eigenvalues(reading: Reading, matrix: Term) -> Term:
    """A calc's ascend. They are put in the order in which LAPACK finds them, since later indexes count on it."""
    result = called("eigvals", reading.plain(matrix, "`LA.eig`"))
    reading.scope.value(result)
    found = np.linalg.eigvals(reading.scope.quantity(matrix).magnitude).real
    places = [int(place) + 1 for place in np.argsort(np.argsort(found, kind="stable"))]
    reading.cautions.append(
        "`eigvals` ascends, and NumPy gives eigenvalues in no set order. They are put in the order that NumPy gives "
        "for the present matrix"
    )
    if places == sorted(places):
        return result
    return called("reverse", result) if places == sorted(places, reverse=True) else Term(f"{result.text}[{places}]")


def _each(names: str, rule: Callable[..., Term], ours: str = "") -> dict[str, Callable[..., Term]]:
    return {name: partial(rule, ours or name) for name in names.split()}


FUNCTIONS: dict[str, Callable[..., Term]] = {
    **_each("exp ln log10 sinh cosh tanh", _of_number),
    **_each("identity eye", _of_number, "identity"),
    **_each("sum cumsum mean diag", _keeping_unit),
    **_each("abs Abs fabs absolute", _keeping_unit, "abs"),
    **_each("min max", _extreme),
    **_each("sin cos tan", _wave),
    **{name.title(): partial(_extreme, name) for name in ("min", "max")},
    **{f"a{name}": partial(_keeping_unit, name) for name in ("min", "max")},
    **{f"{name}imum": partial(_paired, name) for name in ("min", "max")},
    **{
        prefix + name: partial(lambda ours, _, value: _in_radians(called(ours, value)), f"a{name}")
        for prefix in ("a", "arc")
        for name in ("sin", "cos", "tan")
    },
    **dict.fromkeys(("atan2", "arctan2"), lambda _, rise, run: _in_radians(called("atan2", rise, run))),
    **dict.fromkeys(("radians", "deg2rad"), lambda _, value: _in_radians(infix(value, "*", _DEGREE))),
    **dict.fromkeys(("degrees", "rad2deg"), lambda _, value: infix(infix(value, "*", _RADIAN), "/", _DEGREE)),
    **dict.fromkeys(("ceil", "ceiling"), lambda reading, value: stepped(reading, "ceil", value)),
    **dict.fromkeys(("array", "asarray"), _array),
    "floor": lambda reading, value: stepped(reading, "floor", value),
    "round": _round,
    "int": _int,
    "float": lambda reading, value: replace(reading.plain(value, "`float`"), is_whole=False),
    "sqrt": lambda _, value: _changing_unit("sqrt", value),
    "log": _log,
    "log2": lambda reading, value: _log(reading, value, whole(2)),
    "len": lambda _, value: replace(called("len", value), is_whole=True),
    "range": partial(_range, 1),
    "arange": partial(_range, 0),
    "linspace": _linspace,
    "zeros": partial(_of_number, "zeros"),
    "ones": _ones,
    "hypot": lambda reading, one, other: replace(_paired("hypot", reading, one, other), is_whole=False),
    "clip": lambda _, value, least, greatest: alike(called("clamp", value, least, greatest), value, least, greatest),
    "sign": lambda reading, value: replace(called("sign", reading.plain(value, "`sign`")), is_whole=value.is_whole),
    "prod": lambda _, values: replace(_changing_unit("prod", values), is_whole=values.is_whole),
    "transpose": _transpose,
    "dot": _dot,
    "inner": lambda reading, left, right: _dot(reading, left, _transpose(reading, right)),
    "cross": lambda _, left, right: _changing_unit("cross", left, right),
    "LA.inv": lambda _, matrix: _changing_unit("inv", matrix),
    "LA.det": lambda _, matrix: _changing_unit("det", matrix),
    "LA.solve": lambda _, matrix, loads: _changing_unit("solve", matrix, loads),
    "LA.norm": partial(_keeping_unit, "norm"),
    "LA.eigvals": eigenvalues,
}
