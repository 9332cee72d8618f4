"""A unit as a product of table entries, with the size and dimension that pint gives it."""

import json
from collections.abc import Iterable
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Final

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.units import table
from calcbook.units.dimension import PLAIN, Dimension, Exponent, whole

Factors = tuple[tuple[str, Exponent], ...]

SPELLINGS: dict[str, Factors] = {
    **{word: ((entry.name, 1),) for entry in table.ENTRIES.values() for word in (entry.name, *entry.aliases)},
    **table.COMPOUNDS,
}
SIZES = Path(__file__).with_name("sizes.json")
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


class Unit:
    """A product of table entries. A value in SI base units is `x * scale + offset`.

    It is made only by `unit_of`, so equal units are one object. It is no struct, or the cache would read back a copy.
    """

    def __init__(
        self,
        factors: Factors,
        *,
        dimension: Dimension,
        scale: float,
        offset: float,
        angle: Exponent,
        turns: Exponent,
        system: table.System | None,
    ) -> None:
        self.factors: Final = factors
        self.dimension: Final = dimension
        self.scale: Final = scale
        self.offset: Final = offset
        self.angle: Final = angle
        self.turns: Final = turns
        self.system: Final = system

    def __str__(self) -> str:
        """The language's spelling."""
        return self._spelling

    @cached_property
    def _spelling(self) -> str:
        return self._spell("*", [(name, f"^{_power_text(power)}") for name, power in self.factors])

    def __repr__(self) -> str:
        return f"Unit({self})"

    def __reduce__(self) -> tuple[Any, ...]:
        return unit_of, (self.factors,)

    @cached_property
    def symbol(self) -> str:
        """As it is printed in running text: `kip·in²`."""
        powers = [_power_text(power) for _, power in self.factors]
        raised = [superscript(power) if power.isdigit() else f"^{power}" for power in powers]
        return self._spell("·", [(symbol_of(name), text) for (name, _), text in zip(self.factors, raised, strict=True)])

    def _spell(self, times: str, words: list[tuple[str, str]]) -> str:
        above: list[str] = []
        below: list[str] = []
        for (word, raised), (_, power) in zip(words, self.factors, strict=True):
            (above if power > 0 else below).append(word if abs(power) == 1 else word + raised)
        if not below:
            return times.join(above)
        divisor = below[0] if len(below) == 1 else f"({times.join(below)})"
        return f"{times.join(above) or '1'}/{divisor}"

    def measures(self, dimension: Dimension, angle: Exponent) -> bool:
        """Whether it is a unit of this kind. An angle sets a kind apart, except in a rate, which may not show it."""
        return dimension == self.dimension and (angle == self.angle or dimension.is_time_alone)

    def has(self, names: Iterable[str]) -> bool:
        return not self._names.isdisjoint(names)

    @cached_property
    def _names(self) -> frozenset[str]:
        return frozenset(name for name, _ in self.factors)

    @cached_property
    def lone_name(self) -> str:
        """The name of a unit that is one entry to the first power, else ""."""
        return self.factors[0][0] if len(self.factors) == 1 and self.factors[0][1] == 1 else ""

    @property
    def is_degrees(self) -> bool:
        """Whether it is `deg` or its kin, or a project's own unit that is made from one."""
        name = self.lone_name
        return name in table.DEGREES or (isinstance(name, table.OwnName) and unit_of(name.base).is_degrees)


def superscript(digits: str) -> str:
    return digits.translate(_SUPERSCRIPTS)


def symbol_of(name: str) -> str:
    return table.ENTRIES[name].symbol or name


def _power_text(power: Exponent) -> str:
    power = max(power, -power)
    if power.denominator == 1:
        return str(power)
    return f"({power})" if power.denominator in (3, 6, 7, 9) else f"{float(power):g}"


@cache
def registry() -> Any:
    """pint's registry, loaded on first use because it costs about 0.4 s.

    It is the one behind `pint.Quantity`, so that a user's function can make quantities that go with ours.
    """
    import pint

    return pint.get_application_registry().get()  # type: ignore[no-untyped-call]


@cache
def _sizes() -> dict[str, list[Any]]:
    return dict(json.loads(SIZES.read_text("utf-8")))


def _measure(name: str) -> tuple[Dimension, float, float]:
    """What pint made of a table entry, which `make sizes` has stored so that a build need not load pint."""
    if isinstance(name, table.OwnName):
        base = unit_of(name.base)
        return base.dimension, name.size * base.scale, 0.0
    if name not in _sizes():
        return measure_with_pint(name)
    dimension, scale, offset = _sizes()[name]
    return Dimension(*dimension), scale, offset


def measure_with_pint(name: str) -> tuple[Dimension, float, float]:
    """The dimension, scale and offset of a table entry."""
    offset = 0.0
    if name in table.INTERVALS:
        offset = float(registry().Quantity(0.0, table.ENTRIES[name].definition).to("kelvin").magnitude)
    base = (
        1.0 * registry().parse_expression(table.ENTRIES[table.INTERVALS.get(name, name)].definition)
    ).to_base_units()
    return dimension_of(base), float(base.magnitude), offset


def dimension_of(pint_quantity: Any) -> Dimension:
    powers = pint_quantity.dimensionality
    return Dimension(*[whole(Fraction(powers[f"[{axis}]"]).limit_denominator(1000)) for axis in Dimension._fields])


def unit_of(factors: Iterable[tuple[str, Exponent]]) -> Unit:
    """The unit with these factors, kept in their order and never cancelled: `in/in` stays as written."""
    return _unit_of(tuple([(name, whole(power)) for name, power in factors if power]))


@cache
def _unit_of(factors: Factors) -> Unit:
    dimension, scale, offset = PLAIN, 1.0, 0.0
    for name, power in factors:
        if max(power, -power) > limits.UNIT_POWER:
            raise CalcError(f"this value's unit has a power past the limit of {limits.UNIT_POWER}")
        its_dimension, its_scale, its_offset = _measure(name)
        dimension = dimension.times(its_dimension.raised(power))
        scale *= its_scale ** float(power)
        # A degree inside a compound unit is an interval, so only a lone one has an offset.
        offset = its_offset if len(factors) == 1 and power == 1 else 0.0
    angle = sum(power for name, power in factors if name in table.ANGLES)
    angle += sum(power * unit_of(name.base).angle for name, power in factors if isinstance(name, table.OwnName))
    turns = sum(power for name, power in factors if name in table.TURNS)
    system = next((table.ENTRIES[name].system for name, _ in factors if table.ENTRIES[name].system), None)
    return Unit(factors, dimension=dimension, scale=scale, offset=offset, angle=angle, turns=turns, system=system)


def named(name: str) -> Unit:
    return unit_of(SPELLINGS[name])


NO_UNIT = unit_of(())
