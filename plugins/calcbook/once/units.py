"""The units of on-c-e, and their spelling in a calc."""

from collections.abc import Container
from decimal import Decimal

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.units.idioms import with_grams
from calcbook.units.unit import Unit, unit_of

# A product of on-c-e's units. A power of 0 is kept: the value is still a quantity, and divides as one.
Units = tuple[tuple[str, int], ...]

_SAME = "M UM MM CM KM IN FT KG GRAM LBM S HR MPH G KIP PSF KSF PSI KSI PLI PLF KLI KLF PCF PCI RAD OHM HENRY"
_RENAMED = (
    "MILES:mi SEC:s HZ:Hz N:N KN:kN MN:MN LBF:lb KIPS:kip PA:Pa KPA:kPa MPA:MPa J:J W:W K:K A:A MA:mA V:V "
    "C:coulomb F:farad MOL:mol CELSIUS:delta_degC FAHR:delta_degF NM:mm DM:m"
)
_FACTORS: dict[str, Units] = {
    **{name: ((name.lower(), 1),) for name in _SAME.split()},
    **{pair.split(":")[0]: ((pair.split(":")[1], 1),) for pair in _RENAMED.split()},
    "SF": (("ft", 2),),
    "FT_KIPS": (("ft", 1), ("kip", 1)),
    "IN_KIPS": (("in", 1), ("kip", 1)),
    "SR": (("rad", 2),),
    "SIEMENS": (("ohm", -1),),
    "WB": (("V", 1), ("s", 1)),
    "T": (("V", 1), ("s", 1), ("m", -2)),
}
_POWERS_OF_TEN = {"NM": -6, "DM": -1}  # Each is written as a multiple of another unit.
_FORCES = frozenset({"N", "KN", "MN", "LBF", "KIP", "KIPS"})
_LENGTHS = frozenset({"M", "NM", "UM", "MM", "CM", "DM", "KM", "IN", "FT", "MILES"})

NAMES = frozenset({*_FACTORS, "CD", "LM", "LX"})
CAUTIONS = {
    "CELSIUS": "`CELSIUS` is a change of temperature, as it was in on-c-e; for a temperature, write `degC`",
    "FAHR": "`FAHR` is read as a change of temperature of 5/9 K; on-c-e's own table of units may have had 9/5 K",
}


def times(left: Units, right: Units, power: int = 1) -> Units:
    powers = dict(left)
    for name, own in right:
        powers[name] = powers.get(name, 0) + own * power
    return tuple(powers.items())


def measure(units: Units) -> tuple[Decimal, Unit]:
    """The same product as a multiple of one of our units."""
    factors: Units = ()
    for name, power in units:
        if name not in _FACTORS:
            raise CalcError(f"Calcbook has no unit for `{name}`")
        if abs(power) > limits.UNIT_POWER:
            raise CalcError(f"a unit's power is past the limit of {limits.UNIT_POWER}")
        factors = times(factors, _FACTORS[name], power)
    if with_grams(factors) != factors:
        raise CalcError("`G` over a volume would be read as grams")
    return Decimal(10) ** sum(_POWERS_OF_TEN.get(name, 0) * power for name, power in units), unit_of(factors)


def spelt(unit: Unit, names: Container[str]) -> str:
    """As it stands after a number: in brackets, where it could be taken for one of the calc's `names`."""
    text = str(unit)
    return f"[{text}]" if text.startswith("1") or any(name in names for name, _ in unit.factors) else text


def is_settled(units: Units) -> bool:
    """Whether on-c-e's unit library leaves this product as it is. Others it reduces by a search of its own."""
    names = {name for name, power in units if power}
    return len(names) <= 1 or (len(names) == 2 and len(names & _LENGTHS) == len(names & {*_FORCES, "S", "SEC"}) == 1)
