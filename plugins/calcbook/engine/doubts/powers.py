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
    FORCE,
    LENGTH,
    MASS,
    MOMENT,
    PLAIN,
    POWER,
    PRESSURE,
    SPEED,
    UNIT_WEIGHT,
    Dimension,
)
from calcbook.units.unit import unit_of

_LEAST_STRENGTH, _LEAST_MODULUS = 1e6, 1e9  # In Pa. A load on a slab is far below either.
_AREA, _VOLUME, _SECOND_MOMENT, _FLOW = Dimension(2), Dimension(3), Dimension(4), Dimension(3, 0, -1)
# What is ordinarily multiplied by an area or a volume, and what is divided by one.
_TIMES = {_AREA: (PRESSURE, SPEED, UNIT_WEIGHT, DENSITY), _VOLUME: (PRESSURE, UNIT_WEIGHT, DENSITY)}
_OVER = {_AREA: (FORCE, MASS, POWER, _FLOW, _VOLUME), _VOLUME: (MOMENT, FORCE, MASS, POWER, _FLOW)}


class Factor(NamedTuple):
    """One factor of a product. Its `sign` is -1 below the line."""

    node: Expr
    sign: int


def factors_of(node: Expr, sign: int = 1) -> Iterator[Factor]:
    """Yields the factors of a product, through its brackets."""
    inner = tree.ungrouped(node)
    if type(inner) is tree.Product:
        for operator, operand in zip(("*", *inner.operators), inner.operands, strict=True):
            yield from factors_of(operand, -sign if operator == "/" else sign)
    else:
        yield Factor(node, sign)


def raised_number(factor: Factor) -> tree.Number | None:
    """Returns the factor if it is a number whose unit is raised. Brackets around it, or a 1, say what is meant."""
    node = factor.node.operand if type(factor.node) is tree.Negate else factor.node
    return node if type(node) is tree.Number and node.raised and float(node.digits) not in (0, 1) else None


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
    dimension = number.unit.dimension
    if dimension not in (_AREA, _VOLUME, _SECOND_MOMENT):
        return False
    plain = [(value, its_sign) for value, its_sign in others if value.dimension == PLAIN]
    sized = [(value, its_sign) for value, its_sign in others if value.dimension != PLAIN]
    # With π it is a circle's area or modulus, from its diameter; but for the π² of Euler's load.
    pis = [value for value, _ in plain if value.marks & Marks.PI]
    if pis and not (dimension == _SECOND_MOMENT and [value.cycles for value in pis] == [Cycles(pi=2)]):
        return False
    # The fraction of a formula, such as the 1/8 of qL²/8 or the 1/12 of bh³/12, stands on the same side as the power.
    coefficient = math.prod(_size(value) ** (its_sign * sign) for value, its_sign in plain)
    if dimension == _SECOND_MOMENT:
        has_modulus = any(_is_stress(value, _LEAST_MODULUS) and its_sign == sign for value, its_sign in sized)
        has_twelfth = any(_size(value) == 12 and its_sign != sign for value, its_sign in plain) and len(sized) == 1
        return (has_modulus or sign < 0) and not has_twelfth
    if dimension == _AREA and any(value.dimension == LENGTH and its_sign == sign for value, its_sign in sized):
        return False  # The b·d² of a section.
    rest = PLAIN
    for value, its_sign in sized:
        rest = rest.times(value.dimension) if its_sign > 0 else rest.over(value.dimension)
    if sign < 0:
        return rest in (*_OVER[dimension], dimension) and coefficient >= 0.5
    if not sized:
        return coefficient >= 1 and coefficient == round(coefficient)  # So many bars of an area.
    is_fraction = coefficient < 1 and math.isclose(1 / coefficient, round(1 / coefficient), rel_tol=1e-2)
    has_strength = any(_is_stress(value, _LEAST_STRENGTH) for value, _ in sized)
    if rest in _TIMES[dimension] or rest.times(dimension) == PLAIN:
        return coefficient > 0.5 or (has_strength and not is_fraction)
    # A quantity per area or per volume that was typed as one, such as a mass in kg/m^2 or a heat flux.
    return coefficient > 0.5 and len(sized) == 1 and _is_per(sized[0][0], dimension)


def _size(value: Quantity) -> float:
    size = abs(value.magnitude)
    return float(size.min() if value.shape else size) or 1.0


def _is_stress(value: Quantity, least: float) -> bool:
    return value.dimension == PRESSURE and _size(value) >= least


def _is_per(value: Quantity, dimension: Dimension) -> bool:
    factors = value.unit.factors if value.unit else ()
    return any(unit_of([factor]).dimension.raised(-1) == dimension for factor in factors)
