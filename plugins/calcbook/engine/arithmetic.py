"""Sums, products and powers of quantities."""

import math
import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce

import numpy as np
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine import cycles, ratios
from calcbook.engine.agreement import MismatchError, agree, merged_operands
from calcbook.engine.conversion import TURNS_HINT
from calcbook.engine.domain import finite, refuse
from calcbook.engine.kinds import as_quantity, kind_of
from calcbook.engine.noise import error_of, peak, summed, worst_noise
from calcbook.engine.shapes import common_shape, pick, size_of
from calcbook.engine.values import Cells, Marks, Quantity, Value
from calcbook.units import table
from calcbook.units.digits import NOISE
from calcbook.units.dimension import PLAIN, RATE, TEMPERATURE, Exponent, whole
from calcbook.units.unit import Unit, named

DIVISION_BY_ZERO = "division by zero"
_CARRIED = Marks.DEGREES | Marks.PI | Marks.HERTZ
_OPEN = Marks.ZERO | Marks.OPEN_ZERO
_FINEST_POWER = 10**9


def add(terms: Sequence[Quantity], operators: Sequence[str]) -> Quantity:
    shape = common_shape(*terms)
    try:
        kind = agree(terms, "add {} to {}", intervals=True)
    except MismatchError as fault:
        first, second = fault.places
        if operators[second - 1] == "-" and fault.message.startswith("cannot add"):
            fault.message = f"cannot subtract {kind_of(terms[second])} from {kind_of(terms[first])}"
        raise
    total = terms[0].magnitude
    for sign, term in zip(operators, terms[1:], strict=True):
        total = total + term.magnitude if sign == "+" else total - term.magnitude
    sizes = [abs(term.magnitude) for term in terms]
    largest, noise = reduce(np.maximum, sizes) if shape else max(sizes), worst_noise(terms)
    error = 0.0 if noise is None else reduce(np.maximum, map(error_of, terms))
    total, noise = summed(finite(total), largest, error, peak(noise))
    if kind.dimension == TEMPERATURE:
        return replace(_thermal_sum(terms, ("+", *operators), kind, total), noise=noise)
    result = kind.holding(total, without=Marks.TYPED, noise=noise)
    unsigned = ratios.of_terms(terms, operator.add) if kind.dimension == PLAIN and "-" not in operators else None
    return result if unsigned is None else replace(result, unsigned=unsigned)


def sum_of(terms: Sequence[Value]) -> Quantity:
    return add([as_quantity(term) for term in terms], ["+"] * (len(terms) - 1))


def _thermal_sum(terms: Sequence[Quantity], signs: Sequence[str], kind: Quantity, total: Cells) -> Quantity:
    """Counts the temperatures in a sum: one left over makes a temperature, and none an interval."""

    def count(mark: int, sign: str) -> int:
        return sum(bool(term.marks & mark) for term, its in zip(terms, signs, strict=True) if its == sign)

    points = count(Marks.TEMPERATURE, "+") - count(Marks.TEMPERATURE, "-")
    if points == -1 and count(Marks.KELVIN, "+"):
        points = 0
    elif points == 1 and count(Marks.KELVIN, "-"):
        raise CalcError(
            "kelvins taken from a temperature have two readings",
            "write a change as `delta_degC`, and show a temperature with `-> degC` first",
        )
    if points not in (0, 1):
        problem = "add two temperatures" if points > 0 else "subtract a temperature from an interval"
        raise CalcError(f"cannot {problem}", "a change is in `delta_degC` or `delta_degF`; `mean([T_1, T_2])` averages")
    unit = kind.unit
    if points:
        return Quantity(total, TEMPERATURE, unit, kind.operands, marks=Marks.TEMPERATURE)
    if kind.marks & Marks.TEMPERATURE:
        total = without_scale_noise(total, reduce(np.maximum, [abs(term.magnitude) for term in terms]))
    if unit is not None and unit.offset:
        unit = named(table.INTERVALS[unit.lone_name])
    still_kelvins = not kind.marks & Marks.TEMPERATURE and count(Marks.KELVIN, "+") > count(Marks.KELVIN, "-")
    is_interval = "-" in signs or all(term.marks & (Marks.INTERVAL | Marks.ZERO) for term in terms)
    marks = Marks.KELVIN if still_kelvins else Marks.INTERVAL if is_interval else 0
    added = [term for term, sign in zip(terms, signs, strict=True) if sign == "+" and not term.marks & Marks.ZERO]
    if marks == Marks.INTERVAL and not kind.marks & Marks.TEMPERATURE and not all(map(is_surely_interval, added)):
        marks |= Marks.UNSURE
    return Quantity(total, TEMPERATURE, unit, (unit,) if unit else kind.operands, marks=marks)


def is_surely_interval(value: Quantity) -> bool:
    """Whether a value is known to be a change of temperature, as the result of a gas law is not."""
    return value.marks & (Marks.INTERVAL | Marks.UNSURE | Marks.TEMPERATURE | Marks.KELVIN) == Marks.INTERVAL


def without_scale_noise(interval: Cells, largest: Cells) -> Cells:
    """Temperatures are held in kelvins, whose last bits outweigh the float noise allowed to a small difference."""
    for degree in (named("delta_degF").scale, 1.0):
        typed = np.round(interval / degree, 6) * degree
        interval = np.where(abs(typed - interval) <= 4 * np.spacing(largest), typed, interval)
    return interval if interval.shape else float(interval)


def refuse_temperature(value: Quantity, verb: str = "multiply or divide") -> None:
    if value.unit is not None and value.unit.offset:
        raise CalcError(
            f"cannot {verb} a temperature in {value.unit}",
            f"a change of temperature is a difference, or is typed in `{table.INTERVALS[value.unit.lone_name]}`",
            "for an absolute temperature, define it with `-> K` first",
        )


def negate(value: Quantity) -> Quantity:
    refuse_temperature(value, "negate")
    return value.holding(-value.magnitude, without=Marks.TEMPERATURE, noise=value.noise)


def multiply(left: Quantity, right: Quantity) -> Quantity:
    if left.shape and right.shape:
        if max(len(left.shape), len(right.shape)) == 2:
            raise CalcError("`*` between a matrix and a matrix or vector has two readings", "the matrix product is `@`")
        common_shape(left, right)
    return _by_element(left, right, finite(left.magnitude * right.magnitude), 1)


def divide(left: Quantity, right: Quantity) -> Quantity:
    if len(right.shape) == 2:
        raise CalcError("cannot divide by a matrix", "write `solve(K, F)` or `inv(K) @ F`")
    common_shape(left, right)
    refuse_temperature(right)
    refuse(right.magnitude == 0, DIVISION_BY_ZERO)
    return _by_element(left, right, finite(left.magnitude / right.magnitude), -1)


def _by_element(left: Quantity, right: Quantity, magnitude: Cells, sign: int) -> Quantity:
    result = combined(left, right, magnitude, sign, worst_noise((left, right)))
    unsigned = ratios.of_product(left, right, sign) if result.dimension == PLAIN else None
    return result if unsigned is None else replace(result, unsigned=unsigned)


def matrix_multiply(left: Quantity, right: Quantity) -> Quantity:
    if not left.shape or not right.shape:
        raise CalcError("`@` multiplies matrices and vectors, not single values", "write `*`")
    if len(left.shape) == 1 and len(right.shape) == 2 and right.shape[0] == 1:  # A column times a row.
        left = as_quantity(pick(left, (slice(None), np.newaxis)))
    elif len(right.shape) == 1 and left.shape == (1, *right.shape):  # A row times a column is a single value.
        left = as_quantity(pick(left, 0))
    if len(left.shape) == len(right.shape) == 2 and left.shape[0] * right.shape[1] > limits.ELEMENTS:
        raise CalcError(f"this has more elements than the limit of {limits.ELEMENTS:,}")
    if left.shape[-1] != right.shape[0]:
        raise CalcError(f"cannot multiply {size_of(left.shape)} by {size_of(right.shape)}", "is a `transpose` missing?")
    sizes = abs(left.magnitude), abs(right.magnitude)
    error = 0.0 if left.noise is None else error_of(left) @ sizes[1]
    error += 0.0 if right.noise is None else sizes[0] @ error_of(right)
    noise = max(peak(left.noise), peak(right.noise))
    product, noise = summed(finite(left.magnitude @ right.magnitude), sizes[0] @ sizes[1], error, noise)
    return combined(left, right, product, 1, noise)


def combined(left: Quantity, right: Quantity, magnitude: Cells, sign: int, noise: Cells = None) -> Quantity:
    """A magnitude with the units of `left * right`, or of `left / right` when the sign is -1."""
    refuse_temperature(left)
    refuse_temperature(right)
    dimension = left.dimension.times(right.dimension) if sign > 0 else left.dimension.over(right.dimension)
    marks = (left.marks | right.marks) & _CARRIED | (left.marks & right.marks & Marks.UNITLESS)
    if (left.marks | right.marks) & Marks.OPEN_ZERO:
        marks |= _OPEN
    scaled = left if _is_factor(right) else right if sign > 0 and _is_factor(left) else None
    if scaled is not None and scaled.marks & (Marks.KELVIN | Marks.TEMPERATURE):
        marks |= Marks.KELVIN
    unit = scaled.unit if scaled is not None and _is_inherited(scaled.unit) else None
    operands = merged_operands(left.operands, right.operands)
    angle, turns = left.angle + sign * right.angle, left.turns + sign * right.turns
    if dimension.temperature and (left.marks | right.marks) & (Marks.INTERVAL | Marks.KELVIN) == Marks.INTERVAL:
        marks |= Marks.INTERVAL | (left.marks | right.marks) & Marks.UNSURE
    counts = cycles.of_product(left, right, sign, dimension) if left.cycles or right.cycles else None
    return Quantity(magnitude, dimension, unit, operands, angle, turns, marks, noise, counts)


def _is_factor(value: Quantity) -> bool:
    return value.dimension == PLAIN and not value.angle


def _is_inherited(unit: Unit | None) -> bool:
    if unit is None or unit.has(table.CYCLES):
        return False
    if unit.dimension == PLAIN:
        return bool(unit.angle)
    return not (unit.dimension.is_time_alone and unit.angle and not unit.turns)


def refuse_double_turn(product: Quantity) -> Quantity:
    counts_turns = product.turns and not any(unit.turns and unit.dimension != PLAIN for unit in product.operands)
    if counts_turns and product.dimension != PLAIN:  # `f * 1 rev` says that each cycle is a turn.
        product = replace(product, marks=product.marks & ~Marks.HERTZ)
    if product.turns and product.marks & (Marks.PI | Marks.HERTZ):
        other = "`pi`" if product.marks & Marks.PI else "Hz"
        raise CalcError(f"rpm or rev meets {other} here: the result would be off by 2π", TURNS_HINT)
    return product


def power(base: Quantity, exponent: Quantity) -> Quantity:
    if len(base.shape) == 2 or len(exponent.shape) == 2:
        raise CalcError("a power of a matrix has two readings", "write `K @ K`, or `inv(K)` for the inverse")
    if not _is_factor(exponent):
        hint = "a unit binds tighter than `^`: a power of ten is written `1e3 kN`"
        shown = "to choose the unit of the result, put `->` before it"
        raise CalcError(f"an exponent is a plain number, not {kind_of(exponent)}", hint, shown)
    common_shape(base, exponent)
    refuse_temperature(base, "raise")
    magnitude = finite(_raised(base.magnitude, exponent.magnitude))
    marks = base.marks & _CARRIED | (base.marks & exponent.marks & Marks.UNITLESS)
    if base.marks & Marks.OPEN_ZERO and np.all(exponent.magnitude > 0):
        marks |= _OPEN
    noise = worst_noise((base, exponent))
    if _is_factor(base):
        counts = cycles.of_power(base, float(exponent.magnitude)) if base.cycles and not exponent.shape else None
        return Quantity(magnitude, operands=base.operands, marks=marks, noise=noise, cycles=counts)
    by = _one_exponent(exponent.magnitude)
    dimension, angle, turns = base.dimension.raised(by), base.angle * by, base.turns * by
    if dimension == RATE and 2 * by == 1 and not (base.cycles or marks & Marks.PI) and _has_inertia(base):
        marks |= Marks.ROOT_RATE
    counts = cycles.of_power(base, float(by))
    return Quantity(magnitude, dimension, None, base.operands, angle, turns, marks, noise, counts)


def _has_inertia(square: Quantity) -> bool:
    """Whether the square of a rate comes from a stiffness and a mass or the like, and not from rates and times."""
    return any(unit.dimension != PLAIN and not unit.dimension.is_time_alone for unit in square.operands)


def _raised(base: Cells, exponent: Cells) -> Cells:
    by = exponent_taken(exponent)
    refuse((base == 0) & (exponent < 0), "division by zero")
    refuse((base < 0) & (by % 1 > 0), "a root or fractional power of a negative value is complex")
    if not (isinstance(base, float) and isinstance(by, float)):
        return np.power(base, by)
    try:  # NumPy's power can differ from this in the last bit, and from one processor to the next.
        return math.pow(base, by)
    except OverflowError:
        return math.inf


def exponent_taken(exponent: Cells) -> Cells:
    """Returns an exponent, made whole if it is so but for float noise."""
    if isinstance(exponent, float):
        nearest = float(round(exponent)) if math.isfinite(exponent) else exponent
        return exponent if abs(exponent - nearest) > NOISE * abs(nearest) else nearest
    nearest = np.rint(exponent)
    return np.where(abs(exponent - nearest) > NOISE * abs(nearest), exponent, nearest)


def _one_exponent(exponents: Cells) -> Exponent:
    if isinstance(exponents, np.ndarray):
        if not np.all(exponents == exponents.flat[0]):
            raise CalcError("these powers would give each element another unit", "drop the unit first: `(h / 1 ft)^k`")
        exponents = exponents.flat[0]
    if float(exponents).is_integer():
        return int(exponents)
    return whole(Fraction(float(exponents)).limit_denominator(_FINEST_POWER))
