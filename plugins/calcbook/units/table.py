"""The curated table of units. Its definitions are the only text that pint ever parses."""

from fractions import Fraction
from typing import Literal

from msgspec import Struct

System = Literal["us", "si"]


class Entry(Struct, frozen=True):
    """One unit. `force` and `length` name the units it is built on, from which results take theirs."""

    name: str
    definition: str
    meaning: str
    system: System | None = None
    aliases: tuple[str, ...] = ()
    force: str = ""
    length: str = ""
    symbol: str = ""


class OwnName(str):
    """The name of a project's own unit, which is `size` times the unit whose factors are `base`.

    It equals only a name with the same definition, so no cache can give one project the unit of another.
    """

    size: float
    base: tuple[tuple[str, int | Fraction], ...]
    entry: Entry

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnName) and vars(self) == vars(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


class _Entries(dict[str, Entry]):
    def __missing__(self, name: str) -> Entry:
        if isinstance(name, OwnName):
            return name.entry
        raise KeyError(name)


def _us(name: str, definition: str, meaning: str, aliases: str = "", **more: str) -> Entry:
    return Entry(name, definition, meaning, "us", tuple(aliases.split()), **more)


def _si(name: str, definition: str, meaning: str, aliases: str = "", **more: str) -> Entry:
    return Entry(name, definition, meaning, "si", tuple(aliases.split()), **more)


def _any(name: str, definition: str, meaning: str, aliases: str = "", **more: str) -> Entry:
    return Entry(name, definition, meaning, None, tuple(aliases.split()), **more)


GROUPS: dict[str, tuple[Entry, ...]] = {
    "Length": (
        _si("um", "micrometer", "micrometre", "µm μm micron", length="mm", symbol="µm"),
        _si("mm", "millimeter", "millimetre", length="mm"),
        _si("cm", "centimeter", "centimetre", length="cm"),
        _si("m", "meter", "metre", "meter meters metre metres", length="m"),
        _si("km", "kilometer", "kilometre", length="m"),
        _us("mil", "thou", "0.001 in", "mils", length="in"),
        _us("in", "inch", "inch", "inch inches", length="in"),
        _us("ft", "foot", "foot", "foot feet", length="ft"),
        _us("yd", "yard", "yard", "yard yards", length="ft"),
        _us("mi", "mile", "mile", "mile miles", length="ft"),
    ),
    "Area and volume": (
        _si("ha", "hectare", "hectare", "hectare", length="m"),
        _us("acre", "43560 * foot**2", "43,560 ft²", "acres", length="ft"),
        _si("mL", "milliliter", "millilitre", "ml", length="mm"),
        _si("liter", "liter", "litre", "litre liters litres", length="m", symbol="L"),
        _us("gal", "gallon", "US gallon", "gallon gallons", length="ft"),
        _us("gal_imp", "imperial_gallon", "imperial gallon", length="ft", symbol="imp gal"),
    ),
    "Mass": (
        _si("mg", "milligram", "milligram"),
        _si("gram", "gram", "gram", "grams"),
        _si("kg", "kilogram", "kilogram"),
        _si("tonne", "metric_ton", "1,000 kg", "tonnes"),
        _us("lbm", "pound", "pound of mass"),
        _us("slug", "slug", "slug", "slugs"),
    ),
    "Time and frequency": (
        _any("ms", "millisecond", "millisecond"),
        _any("s", "second", "second", "sec secs second seconds"),
        _any("min", "minute", "minute", "minute minutes"),
        _any("hr", "hour", "hour", "hrs hour hours"),
        _any("day", "day", "day", "days"),
        _any("week", "week", "week", "weeks"),
        _any("yr", "julian_year", "365.25 days", "yrs year years"),
        _any("Hz", "1 / second", "cycles per second"),
        _any("kHz", "1000 / second", "1,000 Hz"),
        _any("rpm", "turn / minute", "revolutions per minute"),
    ),
    "Speed and acceleration": (
        _si("kph", "kilometer / hour", "kilometres per hour", length="m", symbol="km/h"),
        _us("mph", "mile / hour", "miles per hour", length="ft"),
        _us("fps", "foot / second", "feet per second", length="ft"),
        _any("knot", "knot", "knot", "knots"),
        _any("g", "standard_gravity", "standard gravity"),
    ),
    "Force": (
        _si("N", "newton", "newton", force="N"),
        _si("kN", "kilonewton", "kilonewton", force="kN"),
        _si("MN", "meganewton", "meganewton", force="MN"),
        _si("kgf", "force_kilogram", "weight of a kilogram", force="kgf"),
        _si("tonnef", "force_metric_ton", "weight of a tonne", force="tonnef"),
        _us("lb", "force_pound", "pound of force", "lbs lbf", force="lb"),
        _us("kip", "kip", "1,000 lb", "kips", force="kip"),
        _us("short_ton", "2000 * force_pound", "2,000 lb", force="kip", symbol="short ton"),
        _us("long_ton", "2240 * force_pound", "2,240 lb", force="kip", symbol="long ton"),
    ),
    "Line load and unit weight": (
        _us("plf", "force_pound / foot", "pounds per foot", force="lb", length="ft"),
        _us("klf", "kip / foot", "kips per foot", force="kip", length="ft"),
        _us("pli", "force_pound / inch", "pounds per inch", force="lb", length="in"),
        _us("kli", "kip / inch", "kips per inch", force="kip", length="in"),
        _us("pcf", "force_pound / foot**3", "pounds per cubic foot", force="lb", length="ft"),
        _us("kcf", "kip / foot**3", "kips per cubic foot", force="kip", length="ft"),
        _us("pci", "force_pound / inch**3", "pounds per cubic inch", force="lb", length="in"),
    ),
    "Pressure and stress": (
        _si("Pa", "pascal", "pascal", force="N", length="m"),
        _si("kPa", "kilopascal", "kilopascal", force="kN", length="m"),
        _si("MPa", "megapascal", "megapascal", force="kN", length="mm"),
        _si("GPa", "gigapascal", "gigapascal", force="kN", length="mm"),
        _si("bar", "bar", "100 kPa", force="kN", length="m"),
        _si("mbar", "millibar", "100 Pa", force="N", length="m"),
        _any("atm", "atmosphere", "standard atmosphere"),
        _si("mmHg", "millimeter_Hg", "millimetre of mercury", force="N", length="m"),
        _us("inHg", "inch_Hg", "inch of mercury", force="lb", length="in"),
        _us("psf", "force_pound / foot**2", "pounds per square foot", force="lb", length="ft"),
        _us("ksf", "kip / foot**2", "kips per square foot", force="kip", length="ft"),
        _us("tsf", "2000 * force_pound / foot**2", "short tons per square foot", force="kip", length="ft"),
        _us("psi", "force_pound / inch**2", "pounds per square inch", force="lb", length="in"),
        _us("ksi", "kip / inch**2", "kips per square inch", force="kip", length="in"),
    ),
    "Flow and viscosity": (
        _us("cfs", "foot**3 / second", "cubic feet per second", length="ft"),
        _us("cfm", "foot**3 / minute", "cubic feet per minute", length="ft"),
        _us("gpm", "gallon / minute", "US gallons per minute", length="ft"),
        _us("mgd", "1e6 * gallon / day", "million US gallons per day", "MGD", length="ft"),
        _any("cP", "centipoise", "centipoise"),
        _any("cSt", "centistokes", "centistokes"),
    ),
    "Energy and power": (
        _si("J", "joule", "joule"),
        _si("kJ", "kilojoule", "kilojoule"),
        _si("MJ", "megajoule", "megajoule"),
        _si("Wh", "watt_hour", "watt hour"),
        _si("kWh", "kilowatt_hour", "kilowatt hour"),
        _si("MWh", "megawatt_hour", "megawatt hour"),
        _us("Btu", "Btu_it", "British thermal unit (International Table)", "BTU"),
        _si("W", "watt", "watt"),
        _si("kW", "kilowatt", "kilowatt"),
        _si("MW", "megawatt", "megawatt"),
        _us("hp", "horsepower", "550 ft·lb/s"),
    ),
    "Temperature": (
        _si("K", "kelvin", "kelvin"),
        _si("degC", "degC", "temperature, Celsius", "°C ℃", symbol="°C"),
        _us("degF", "degF", "temperature, Fahrenheit", "°F ℉", symbol="°F"),
        _us("degR", "degR", "degree Rankine", "°R", symbol="°R"),
        _si("delta_degC", "delta_degC", "interval, Celsius", symbol="Δ°C"),
        _us("delta_degF", "delta_degF", "interval, Fahrenheit", symbol="Δ°F"),
    ),
    "Electricity": (
        _any("mA", "milliampere", "milliampere"),
        _any("A", "ampere", "ampere", "amp amps"),
        _any("kA", "kiloampere", "kiloampere"),
        _any("mV", "millivolt", "millivolt"),
        _any("V", "volt", "volt", "volt volts"),
        _any("kV", "kilovolt", "kilovolt"),
        _any("VA", "volt_ampere", "volt-ampere"),
        _any("kVA", "kilovolt_ampere", "kilovolt-ampere"),
        _any("ohm", "ohm", "ohm", "ohms", symbol="Ω"),
        _any("kohm", "kiloohm", "kilohm", symbol="kΩ"),
        _any("coulomb", "coulomb", "coulomb", symbol="C"),
        _any("farad", "farad", "farad", symbol="F"),
        _any("uF", "microfarad", "microfarad", "µF μF", symbol="µF"),
        _any("henry", "henry", "henry", symbol="H"),
        _any("mH", "millihenry", "millihenry"),
    ),
    "Angle and ratio": (
        _any("rad", "radian", "radian, which is 1", "radian radians"),
        _any("mrad", "milliradian", "milliradian"),
        _any("deg", "degree", "degree", "° degree degrees", symbol="°"),
        _any("rev", "turn", "revolution, 2π rad", "revs"),
        _any("%", "percent", "0.01", "percent"),
        _any("ppm", "ppm", "one in a million", "microstrain"),
    ),
}

ENTRIES: dict[str, Entry] = _Entries({entry.name: entry for group in GROUPS.values() for entry in group})

# Everyday spellings of products and powers.
COMPOUNDS: dict[str, tuple[tuple[str, int], ...]] = {
    **{f"{force}{length}": ((force, 1), (length, 1)) for force in ("N", "kN", "MN") for length in ("m", "mm")},
    **{f"{name}{power}": ((name, power),) for name in ("mm", "cm", "m", "in", "ft") for power in (2, 3, 4, 6)},
    "yd2": (("yd", 2),),
    "yd3": (("yd", 3),),
    "sqft": (("ft", 2),),
    "sqin": (("in", 2),),
}

_WHICH_TON = "say which: `tonne` (1,000 kg), `tonnef` (its weight), `short_ton` (2,000 lb) or `long_ton` (2,240 lb)"

# Words that engineers type as units and that the table leaves out on purpose.
ADVICE: dict[str, str] = {
    "ton": _WHICH_TON,
    "tons": _WHICH_TON,
    "t": "the metric ton is `tonne`, and its weight `tonnef`",
    "k": "a kip is `kip`",
    "h": "an hour is `hr`",
    "L": "a litre is `liter`",
    "l": "a litre is `liter`",
    "C": "degrees Celsius are `degC`",
    "F": "degrees Fahrenheit are `degF`",
    "pound": "a pound of force is `lb`, and of mass `lbm`",
    "pounds": "a pound of force is `lb`, and of mass `lbm`",
}

# Real units that differ from an entry by case alone. To suggest that entry would be to suggest a wrong number.
LOOK_ALIKES: dict[str, str] = {
    "nm": "1e-6 mm",
    "Mg": "1 tonne",
    "ML": "1e6 liter",
    "Ml": "1e6 liter",
    "mN": "1e-3 N",
    "mNm": "1e-3 N*m",
    "mPa": "1e-3 Pa",
    "mJ": "1e-3 J",
    "mW": "1e-3 W",
    "mWh": "1e-3 Wh",
    "MV": "1e3 kV",
}

ANGLES = frozenset({"rad", "mrad", "deg", "rev", "rpm"})
TURNS = frozenset({"rev", "rpm"})
CYCLES = frozenset({"Hz", "kHz"})
INTERVALS = {"degC": "delta_degC", "degF": "delta_degF"}
ABSOLUTE_SCALES = frozenset({"K", "degR"})
