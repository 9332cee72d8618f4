"""Chooses a unit that fits the size of a result: 28.1 mm, and not 0.02811 m.

A result stays in its usual unit while its number reads well there, so that a small edit seldom changes a unit.
"""

import math
from functools import cache
from typing import NamedTuple

from calcbook.units.table import OwnName
from calcbook.units.unit import Unit, named, unit_of

_ALWAYS = math.inf
_NEVER = math.inf


class _Rung(NamedTuple):
    """A unit that is kept for numbers from `least` up to `most`. A result that must move takes it from `start` on."""

    unit: str  # Names and powers, as in "kN m^-2".
    least: float
    most: float
    start: float = 1


class _Family(NamedTuple):
    """Ladders of units, each from small to large. Only a unit that is made of these `names` moves onto them."""

    names: frozenset[str]
    ladders: tuple[tuple[_Rung, ...], ...]


_SI = _Family(
    frozenset(["mm", "cm", "dm", "m", "N", "kN", "MN", "GN", "Pa", "kPa", "MPa", "GPa"]),
    (
        (_Rung("mm", 0, 1e4), _Rung("m", 0.1, _ALWAYS)),
        (_Rung("mm^2", 0, 1e6), _Rung("m^2", 0.1, _ALWAYS)),
        (_Rung("mm^3", 0, 1e9), _Rung("m^3", 0.01, _ALWAYS)),
        (_Rung("mm^4", 0, 1e12), _Rung("m^4", 0.01, _ALWAYS)),
        (_Rung("N", 0, 1e4), _Rung("kN", 0.1, _ALWAYS)),
        (_Rung("N mm", 0, 1e5), _Rung("N m", 0.1, 1e4), _Rung("kN m", 0.1, _ALWAYS)),
        (_Rung("N mm^2", 0, 1e9), _Rung("N m^2", 0.1, 1e4), _Rung("kN m^2", 0.1, _ALWAYS)),
        (_Rung("N m^-1", 0, 1e4), _Rung("kN m^-1", 0.1, _ALWAYS)),
        (_Rung("Pa", 0, 1e4), _Rung("kPa", 0.1, 2000), _Rung("MPa", 0.1, 1e5), _Rung("GPa", 10, _ALWAYS, start=10)),
        (_Rung("N m^-3", 0, 1e4), _Rung("kN m^-3", 0.1, _ALWAYS)),
    ),
)
_US = _Family(
    frozenset(["in", "ft", "lb", "kip", "plf", "klf", "pli", "kli", "psf", "ksf", "psi", "ksi", "pcf", "kcf", "pci"]),
    (
        (_Rung("in", 0, 1000), _Rung("ft", 1, _ALWAYS)),
        (_Rung("in^2", 0, 1e4), _Rung("ft^2", 1, _ALWAYS)),
        (_Rung("in^3", 0, 1e5), _Rung("ft^3", 1, _ALWAYS)),
        (_Rung("in^4", 0, _ALWAYS), _Rung("ft^4", 1, _ALWAYS, start=_NEVER)),
        (_Rung("lb", 0, 1e4), _Rung("kip", 0.1, _ALWAYS)),
        (
            _Rung("lb in", 0, 1e4),
            _Rung("lb ft", 1, 1e4),
            _Rung("kip in", 1, 1e4, start=_NEVER),
            _Rung("kip ft", 0.1, _ALWAYS),
        ),
        (_Rung("lb in^2", 0, 1e6), _Rung("kip in^2", 0.1, _ALWAYS)),
        (_Rung("plf", 0, 1e4), _Rung("klf", 0.1, _ALWAYS)),
        (_Rung("lb in^-1", 0, 1e4), _Rung("kip in^-1", 0.1, _ALWAYS)),  # A stiffness is not a line load.
        (
            _Rung("psf", 0, 2e4),
            _Rung("ksf", 0.1, 100, start=_NEVER),
            _Rung("psi", 0.1, 1e4),
            _Rung("ksi", 0.1, _ALWAYS),
        ),
        (_Rung("pcf", 0, _ALWAYS), _Rung("kcf", 0.1, _ALWAYS, start=_NEVER)),
    ),
)
_MASS = _Family(
    frozenset({"gram", "kg", "tonne"}),
    ((_Rung("gram", 0, 1e4), _Rung("kg", 0.1, 1e5), _Rung("tonne", 0.1, _ALWAYS)),),
)
_HEAT = _Family(
    frozenset({"J", "kJ", "MJ", "W", "kW", "MW"}),
    (
        (_Rung("J", 0, 1e4), _Rung("kJ", 0.1, 1e4), _Rung("MJ", 0.1, _ALWAYS)),
        (_Rung("W", 0, 1e4), _Rung("kW", 0.1, 1e4), _Rung("MW", 0.1, _ALWAYS)),
    ),
)
_OFF_THE_LADDER = _Rung("", 0.1, 1e4)  # For a unit such as cm or MN, which a result has only from its operands.


def fitting_unit(usual: Unit, size: float) -> Unit:
    """Returns the unit for a value of this size in SI units, which is the usual one unless it reads badly there."""
    ladder, own = _place_of(usual)
    if not ladder or not 0 < size < math.inf:
        return usual
    number = _number_in(usual, size)
    if own.least <= number < own.most:
        return usual
    reached = [unit for unit, rung in ladder if _number_in(unit, size) >= rung.start]
    unit = reached[-1] if reached else ladder[0][0]
    is_better = unit.scale < usual.scale if number < own.least else unit.scale > usual.scale
    return unit if is_better and not _is_same_size(unit, usual) else usual


def is_fittable(usual: Unit) -> bool:
    """Whether a result in this unit takes another at any size."""
    return bool(_place_of(usual)[0])


def _number_in(unit: Unit, size: float) -> float:
    """Returns the number without the float's noise, which would put 0.1 m on either side of 0.1."""
    return float(f"{size / unit.scale:.12g}")


def _is_same_size(one: Unit, other: Unit) -> bool:
    return math.isclose(one.scale, other.scale)


@cache
def _place_of(usual: Unit) -> tuple[tuple[tuple[Unit, _Rung], ...], _Rung]:
    """Returns the ladder along which a unit may move, which is empty if it may not, and the rung that it is on."""
    names = [name for name, _ in usual.factors]
    family = next((family for family in (_SI, _US, _MASS, _HEAT) if family.names.issuperset(names)), None)
    if family is None or not names or any(isinstance(name, OwnName) for name in names):
        return (), _OFF_THE_LADDER
    if len({named(name).dimension for name in names}) < len(names):  # As in mm²/m or kN·m/m, which say more.
        return (), _OFF_THE_LADDER
    ladders = [tuple((_unit_of(rung), rung) for rung in ladder) for ladder in family.ladders]
    ladders = [ladder for ladder in ladders if ladder[0][0].dimension == usual.dimension]
    for ladder in ladders:
        for unit, rung in ladder:
            if _is_same_size(unit, usual):
                return ladder, rung
    return next(iter(ladders), ()), _OFF_THE_LADDER


def _unit_of(rung: _Rung) -> Unit:
    factors = (factor.partition("^") for factor in rung.unit.split())
    return unit_of((name, int(power or 1)) for name, _, power in factors)
