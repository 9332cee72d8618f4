"""Words whose meaning depends on the unit in which they stand: the `h` of `km/h`, and the `g` of `g/cm^3`."""

from calcbook.units import table
from calcbook.units.dimension import MOMENT, PLAIN, POWER, TIME, VOLUME
from calcbook.units.own import spellings
from calcbook.units.unit import Factors, named, unit_of

# Letters that are more often a depth or a span. After a number, they are units only where that is usual.
LETTERS = {"h": "hr", "d": "day", "L": "liter", "l": "liter", "ℓ": "liter"}
# A slip of the shift key makes these from `MPa`, `mg` and `mL`, so anywhere they are units only where that is usual.
CASE_TWINS = {"mPa": "millipascal", "Mg": "megagram", "ML": "megaliter"}
# Letters that are typed for these units, but stand for others too. They are never units.
VAGUE_LETTERS = {"C": "degC", "F": "degF", "t": "tonne"}
SHORT_WORDS = LETTERS | CASE_TWINS | VAGUE_LETTERS


def _group(title: str) -> frozenset[str]:
    return frozenset(entry.name for entry in table.GROUPS[title])


_HEAT = _group("Energy and power")
_MASSES = _group("Mass")
_AMOUNTS = _group("Amount of substance")
_ELECTRICAL = _group("Electricity")
_ENERGIES = frozenset(name for name in _HEAT if named(name).dimension == MOMENT)
_TIMES = frozenset(name for name in _group("Time and frequency") if named(name).dimension == TIME)
_LIQUID_MEASURES = frozenset(name for name in _group("Area and volume") if named(name).dimension == VOLUME)
_SIZES_OF_MEMBERS = frozenset({"mm", "cm", "m", "in", "ft"})
_COUNTED_BY_THE_HOUR = {
    *((name, 1) for name in _SIZES_OF_MEMBERS | _LIQUID_MEASURES | _MASSES | _ENERGIES | _AMOUNTS),
    *((name, 1) for name in ("km", "mi", "K", "degC", "degF", "rev")),
    *((name, 3) for name in ("m", "ft", "yd")),
}
_COUNTED_BY_THE_DAY = _COUNTED_BY_THE_HOUR | {("m", 2), ("ft", 2)}
_COUNTED_BY_THE_LITRE = _AMOUNTS | _ENERGIES | {"ug", "mg", "g", "gram", "kg", "mL"}
_COUNTED_BY_THE_TONNE = _ENERGIES | {"g", "gram", "kg", "liter"}
_BESIDE_GRAVITY = _ELECTRICAL | table.CYCLES | table.ANGLES | {"s", "ms"}


def is_usual(word: str, factors: Factors) -> bool:
    """Whether engineers write a unit of these factors with this word in it: `km/h`, but not `kN*m/h`."""
    name = SHORT_WORDS.get(word) or spellings()[word][0][0]
    power = sum(power for each, power in factors if each == name)
    others = tuple(factor for factor in factors if factor[0] != name)
    if not others:
        return False
    if name in ("hr", "day"):
        return _is_usual_time(name, power == 1, others) and abs(power) == 1
    if name in ("degC", "degF"):
        return _is_usual_degree(name, others) and abs(power) == 1
    if name == "millipascal":
        return factors == ((name, 1), ("s", 1))
    if name == "megagram":
        return factors == ((name, 1), ("m", -3))
    if name == "megaliter":
        return factors in (((name, 1), ("day", -1)), ((name, 1), ("yr", -1)))
    if factors[0] == ("liter", 1) and name == "liter":
        return all(power < 0 for _, power in others)
    lead = others[0][0]
    if power != -1 or others[0][1] != 1:
        return False
    if name == "liter":
        return lead in _COUNTED_BY_THE_LITRE and all(each in _TIMES for each, _ in others[1:])
    if name == "tonne":
        return lead in _COUNTED_BY_THE_TONNE and len(others) == 1
    if name in _AMOUNTS:
        return lead in _ENERGIES | _MASSES | _LIQUID_MEASURES | {"g"}
    return name in _ELECTRICAL and lead in _ELECTRICAL


def _is_usual_time(name: str, multiplies: bool, others: Factors) -> bool:
    names = {each for each, _ in others}
    if names & _TIMES:
        return False  # A rate over `h` is over a depth.
    if names & _ENERGIES and names & {"degC", "degF"}:
        return name == "hr"  # As in a conductivity or an R-value.
    if multiplies:
        unit = unit_of(others[:1])
        return name == "hr" and (unit.dimension == POWER or unit.lone_name in ("A", "mA"))
    counted = _COUNTED_BY_THE_HOUR if name == "hr" else _COUNTED_BY_THE_DAY
    return others[0] in counted and all(power < 0 for _, power in others[1:])


def _is_usual_degree(name: str, others: Factors) -> bool:
    """Heat or strain for each degree. `F` is as often a force, so only the heat of its own system counts."""
    heat = [table.ENTRIES[each] for each, _ in others if each in _HEAT]
    if heat:
        return name == "degC" or any(entry.system == "us" and entry.name != "hp" for entry in heat)
    return unit_of(others).dimension == PLAIN and not unit_of(others).angle


def is_ratio_of_lengths(factors: Factors) -> bool:
    """Whether the unit is such as `mm/d`, which a size factor has as often as a rate does."""
    return len(factors) == 2 and factors[0][0] in _SIZES_OF_MEMBERS and factors[0][1] == 1


def with_grams(factors: Factors) -> Factors:
    """The factors, with `g` made a gram if it stands over a volume."""
    if factors[:1] != (("g", 1),) or any(power > 0 for _, power in factors[1:]):
        return factors
    divisors = [factors[1:], *((factor,) for factor in factors[1:])]
    is_over_volume = any(unit_of(divisor).dimension == VOLUME.raised(-1) for divisor in divisors)
    return (("gram", 1), *factors[1:]) if is_over_volume else factors


def may_mean_grams(factors: Factors) -> bool:
    """Whether a unit has `g` where a gram is likelier than gravity: `g/m^2` or `J/g`, but not `kN/g` or `g/s`."""
    power = sum(power for name, power in factors if name == "g")
    others = [(name, own) for name, own in factors if name != "g"]
    if not power or unit_of(factors).dimension == PLAIN:
        return False
    is_weight = any(name in _MASSES and own * power > 0 for name, own in others)
    is_mass = any(table.ENTRIES[name].force for name, _ in others)
    return not (is_weight or is_mass or all(name in _BESIDE_GRAVITY for name, _ in others))
