"""The doubt about `w * 14 ft^2 / 8`, where the power raises the unit and leaves the number alone.

An area or a volume is typed in just that way, so the other factors decide: a load over an area is ordinary.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from calcbook.diagnostics import CalcError
from calcbook.engine.frame import Frame
from calcbook.engine.values import Cycles, Marks, Quantity
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.dimension import (
    DENSITY,
    FLOW,
    FORCE,
    LENGTH,
    LINE_LOAD,
    MASS,
    MOMENT,
    PLAIN,
    POWER,
    PRESSURE,
    UNIT_WEIGHT,
    VOLUME,
    Dimension,
)
from calcbook.units.unit import unit_of

LEAST_STRENGTH, _LEAST_MODULUS = 1e6, 1e9  # In Pa. A load on a slab is far below either.
_AREA, _SECOND_MOMENT = Dimension(2), Dimension(4)
# By the power: what formulas multiply by that power of a length, and what is divided by such a quantity.
_TIMES_A_LENGTH = {
    _AREA: (LINE_LOAD, LENGTH, FORCE, MOMENT, MASS),
    VOLUME: (LINE_LOAD, LENGTH, FORCE),
    _SECOND_MOMENT: (LINE_LOAD, LENGTH, PRESSURE),
}
_DIVIDED = {
    _AREA: (FORCE, MASS, POWER, FLOW, _AREA, VOLUME, _SECOND_MOMENT),
    VOLUME: (MOMENT, FORCE, MASS, POWER, FLOW, VOLUME, _SECOND_MOMENT),
}


class Factor(NamedTuple):
    """One factor of a product. Its `sign` is -1 below the line."""

    node: Expr
    sign: int


def factors_of(node: Expr, sign: int = 1) -> Iterator[Factor]:
    """Yields the factors of a product, through its brackets."""
    inner = tree.ungrouped(node)
    if isinstance(inner, tree.Product):
        for operator, operand in zip(("*", *inner.operators), inner.operands, strict=True):
            yield from factors_of(operand, -sign if operator == "/" else sign)
    else:
        yield Factor(node, sign)


def raised_number(factor: Factor) -> tree.Number | None:
    """Returns the factor if it is a number whose unit is raised. Brackets around it, or a 1, say what is meant."""
    node = factor.node.operand if isinstance(factor.node, tree.Negate) else factor.node
    return node if isinstance(node, tree.Number) and node.raised and float(node.digits) not in (0, 1) else None


def of_factor(factor: Factor, factors: Sequence[Factor], frame: Frame) -> Iterator[CalcError]:
    """Yields a doubt if the number of this raised unit was likely meant to be raised too."""
    number = raised_number(factor)
    others = [
        (value, other.sign)
        for other in factors
        if other is not factor and isinstance(value := frame.value_of(other.node), Quantity)
    ]
    if number is None or _is_ordinary(number, factor.sign, others):
        return
    name, power = number.unit.factors[0]
    base = f"{number.digits} {unit_of([(name, 1)])}"
    yield CalcError(
        f"the power in `{base}^{power}` raises the unit alone",
        f"write `({base})^{power}` if the number is raised too, else `({base}^{power})`",
        span=number.span,
    )


def _is_ordinary(number: tree.Number, sign: int, others: Sequence[tuple[Quantity, int]]) -> bool:
    """Whether the other factors of a product show an area, a volume or a section property."""
    dimension = number.unit.dimension
    if dimension not in _TIMES_A_LENGTH:
        return False
    # From here on, a sign is +1 on the number's own side of the line.
    plain = [(value, its_sign * sign) for value, its_sign in others if value.dimension == PLAIN]
    sized = [(value, its_sign * sign) for value, its_sign in others if value.dimension != PLAIN]
    beside = [value for value, side in sized if side > 0]
    # With π it is a circle's area or modulus, from its diameter; but for the π² of Euler's load.
    pis = [value for value, _ in plain if value.marks & Marks.PI]
    if pis and not (dimension == _SECOND_MOMENT and [value.cycles for value in pis] == [Cycles(pi=2)]):
        return False
    # A formula's fraction, such as the 1/8 of qL²/8 or the 1/12 of bh³/12, gives a power of a length away.
    coefficient = math.prod(_size(value) ** side for value, side in plain)
    if dimension == _SECOND_MOMENT and (sign < 0 or any(_is_stress(value, _LEAST_MODULUS) for value in beside)):
        return len(sized) > 1 or not math.isclose(coefficient, 1 / 12)
    if sign < 0:
        return coefficient >= 0.5 and _is_divided(dimension, sized)
    if not sized:
        is_count = coefficient >= 1 and coefficient == round(coefficient)
        return is_count and number.unit.factors[0][0] in ("mm", "cm", "in")  # So many bars, bolts or plates.
    if _is_times_a_length(dimension, sized, coefficient):
        return False
    is_fraction = coefficient < 1 and math.isclose(1 / coefficient, round(1 / coefficient), rel_tol=1e-2)
    return coefficient > 0.5 or (any(_is_stress(value, LEAST_STRENGTH) for value in beside) and not is_fraction)


def _is_divided(dimension: Dimension, sized: Sequence[tuple[Quantity, int]]) -> bool:
    """Whether these factors make something that is ordinarily divided by an area or a volume."""
    if dimension == _AREA and any(value.dimension == LENGTH and side > 0 for value, side in sized):
        return False  # The b·d² of a section.
    dividend = PLAIN
    for value, side in sized:
        dividend = dividend.over(value.dimension) if side > 0 else dividend.times(value.dimension)
    return dividend in _DIVIDED[dimension]


def _is_times_a_length(dimension: Dimension, sized: Sequence[tuple[Quantity, int]], coefficient: float) -> bool:
    """Whether a factor is one that formulas multiply by this power of a span or a depth, as in wL² and bh³."""
    beside = [value.dimension for value, side in sized if side > 0]
    if any(value.dimension == dimension and side < 0 for value, side in sized):
        return False  # A share by area.
    if dimension == _AREA and LENGTH in beside and coefficient >= 1 and set(beside) <= {LENGTH, UNIT_WEIGHT, DENSITY}:
        return len(beside) < len(sized)  # An area times a thickness, or the weight of that.
    return any(each in _TIMES_A_LENGTH[dimension] for each in beside)


def _size(value: Quantity) -> float:
    size = abs(value.magnitude)
    return float(size.min() if value.shape else size) or 1.0


def _is_stress(value: Quantity, least: float) -> bool:
    return value.dimension == PRESSURE and _size(value) >= least
