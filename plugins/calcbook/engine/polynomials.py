"""Fits a polynomial by least squares, and evaluates it.

A fit is a record, since each of its coefficients has another dimension. Its members are `a_0`, `a_1` and so on; the
range of its data, `x_min` to `x_max`; their count `n`; `R2`; and the standard error `s_e`. On a temperature scale it is
a polynomial in x − `x_0`, which is that scale's zero.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.arithmetic import add, multiply, power, sum_of
from calcbook.engine.conversion import describe, in_unit, settle
from calcbook.engine.domain import finite, refuse
from calcbook.engine.kinds import as_quantity, kind_of
from calcbook.engine.measuring import measured, plain
from calcbook.engine.noise import order, without_residue
from calcbook.engine.shapes import common_shape, size_of
from calcbook.engine.values import Cells, Fields, Marks, Member, Quantity, Value
from calcbook.engine.vectors import whole_numbers
from calcbook.units import table
from calcbook.units.digits import NOISE
from calcbook.units.dimension import Exponent
from calcbook.units.unit import NO_UNIT, Unit, named, unit_of

_WORST_CONDITION = 1e6  # Least squares can lose twice as many digits as this has.
_WORST_CANCELLATION = 1e7  # Of the terms against their sum. Past it, a float's digits soon run out.
_PLACES_TRIED = 21


def fit(xs: Quantity, ys: Quantity, degree: Quantity) -> Fields:
    """Returns the polynomial of this degree that leaves the least sum of squares in y."""
    for data in (xs, ys):
        if len(data.shape) != 1:
            raise CalcError(f"`polyfit` takes two vectors and a degree, not {size_of(data.shape)}")
    common_shape(xs, ys)
    highest = 0 if degree.shape else int(whole_numbers(degree, "the degree of a polynomial"))
    if not 1 <= highest <= limits.FIT_DEGREE:
        raise CalcError(f"the degree of a polynomial is one whole number, from 1 to the limit of {limits.FIT_DEGREE}")
    xs, ys = settle(xs), settle(ys)
    x, y = in_unit(xs), in_unit(ys)
    coefficients, residuals = _least_squares(x, y, highest)
    x_unit, y_unit = xs.unit or NO_UNIT, ys.unit or NO_UNIT
    values = {f"a_{k}": _quantity(each, _unit_of_term(y_unit, x_unit, k)) for k, each in enumerate(coefficients)}
    if x_unit.offset:
        values["x_0"] = measured(0.0, x_unit)
    values |= {"x_min": _quantity(x.min(), x_unit), "x_max": _quantity(x.max(), x_unit), "n": plain(float(len(x)))}
    misfit, spread = np.hypot.reduce(residuals), np.hypot.reduce(y - y.mean())
    if spread > NOISE * abs(y).max():
        values["R2"] = plain(finite(without_residue(1 - (misfit / spread) ** 2, 1.0)))
    if freedom := len(x) - len(coefficients):
        values["s_e"] = _quantity(misfit / math.sqrt(freedom), _interval(y_unit))
    return Fields({name: Member(value) for name, value in values.items()})


def _least_squares(x: Cells, y: Cells, degree: int) -> tuple[Cells, Cells]:
    """Returns the coefficients from the constant up, and the residuals. It solves with x scaled to ±1."""
    distinct = 1 + np.count_nonzero(np.diff(np.sort(x)) > NOISE * abs(x).max())
    if distinct <= degree:
        raise CalcError(f"a polynomial of degree {degree} needs {degree + 1} different values of x, not {distinct}")
    solved: Any = Polynomial.fit(x, y, degree, full=True)
    scaled, (_, _, singular, _) = solved
    if singular[0] > _WORST_CONDITION * singular[-1]:
        raise CalcError(
            f"these points lie too close together to fix a polynomial of degree {degree}", "lower the degree"
        )
    size, powers = abs(y).max(), np.arange(degree + 1)
    scaled.coef[abs(scaled.coef) < NOISE * size] = 0.0
    coefficients = np.zeros(degree + 1)
    converted = finite(scaled.convert().coef)  # It leaves out the highest powers if they are zero.
    coefficients[: len(converted)] = converted
    terms = finite(abs(coefficients) * abs(x).max() ** powers)
    if terms.max() > _WORST_CANCELLATION * size:
        raise CalcError(
            "these values of x are so far from zero that the terms of the polynomial would all but cancel",
            "count x from a datum among them, as in `polyfit(x - x[1], y, 2)`, or lower the degree",
        )
    residuals = y - scaled(x)
    return np.where(terms < NOISE * size, 0.0, coefficients), np.where(abs(residuals) < NOISE * size, 0.0, residuals)


def _quantity(number: float, unit: Unit) -> Quantity:
    return plain(finite(number)) if unit is NO_UNIT else measured(finite(number), unit)


def _interval(unit: Unit) -> Unit:
    return named(table.INTERVALS[unit.lone_name]) if unit.offset else unit


def _unit_of_term(y_unit: Unit, x_unit: Unit, exponent: int) -> Unit:
    """Returns the unit of y over that power of the unit of x."""
    if not exponent:
        return y_unit
    powers: dict[str, Exponent] = {}
    for name, its_power in _interval(y_unit).factors:
        powers[name] = powers.get(name, 0) + its_power
    for name, its_power in _interval(x_unit).factors:
        powers[name] = powers.get(name, 0) - its_power * exponent
    return unit_of(powers.items())


def is_fit(value: Value | None) -> bool:
    return isinstance(value, Fields) and not value.rows and value.members.keys() >= {"a_0", "a_1", "x_min", "x_max"}


def member(curve: Value, name: str) -> Quantity | None:
    """Returns a member of a fit, if it has it."""
    if not isinstance(curve, Fields) or not is_fit(curve):
        raise CalcError(f"a fit is needed here, not {kind_of(curve)}", "make one with `line = polyfit(xs, ys, 1)`")
    return as_quantity(curve.members[name].value) if name in curve.members else None


def coefficients_of(curve: Value) -> list[Quantity]:
    """Returns the coefficients of a fit, from the constant up."""
    found: list[Quantity] = []
    while coefficient := member(curve, f"a_{len(found)}"):
        found.append(coefficient)
    return found


def range_of(curve: Value) -> tuple[Quantity, Quantity]:
    least, greatest = member(curve, "x_min"), member(curve, "x_max")
    assert least is not None and greatest is not None
    return least, greatest


def terms_at(curve: Value, x: Quantity) -> list[Quantity]:
    """Returns the terms of a fit's polynomial, from the constant up."""
    if x.marks & Marks.ZERO:
        x = range_of(curve)[0].holding(x.magnitude)
    origin = member(curve, "x_0")
    base = x if origin is None else add([x, origin], ["-"])
    constant, *others = coefficients_of(curve)
    return [constant, *(multiply(each, power(base, plain(float(k)))) for k, each in enumerate(others, 1))]


def evaluate(curve: Value, at: Value, *, may_extrapolate: bool) -> Quantity:
    """Returns the value of a fit's polynomial."""
    (least, greatest), x = range_of(curve), as_quantity(at)
    agree([x, least], "put {} into a fit whose x is {}")
    if not may_extrapolate:
        subject = "a value" if x.shape else describe(x)
        message = f"{subject} is outside the range of the fitted data, {describe(least)} to {describe(greatest)}"
        refuse((order(x, least) < 0) | (order(x, greatest) > 0), message, "`extrapolate` goes on past the data")
    return sum_of(terms_at(curve, x))


def cancellation(curve: Value) -> float:
    """Returns by how many times the largest term of a fit outweighs its largest value, over the range of its data."""
    least, greatest = range_of(curve)
    terms = terms_at(curve, least.holding(np.linspace(least.magnitude, greatest.magnitude, _PLACES_TRIED)))
    largest = np.max(abs(sum(term.magnitude for term in terms)))
    return float(max(np.max(abs(term.magnitude)) for term in terms) / largest) if largest else 1.0
