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


def _water(unit: str, metres: float, meaning: str, system: System, aliases: str = "", **more: str) -> Entry:
    """The conventional pressure of a column of water that is one `unit` high."""
    meaning = f"{meaning} of water, at 1,000 kg/m³"
    spellings = (f"{unit}H₂O", *aliases.split())
    return Entry(f"{unit}H2O", f"{metres} * 9806.65 * pascal", meaning, system, spellings, symbol=spellings[0], **more)


def _ohms(*prefixes: str) -> str:
    """The aliases of a multiple of the ohm, whose sign is one of two characters that look alike."""
    return " ".join(prefix + sign for prefix in prefixes for sign in ("Ω", "\N{OHM SIGN}"))


GROUPS: dict[str, tuple[Entry, ...]] = {
    "Length": (
        _si("um", "micrometer", "micrometre", "µm μm micron", length="mm", symbol="µm"),
        _si("mm", "millimeter", "millimetre", length="mm"),
        _si("cm", "centimeter", "centimetre", length="cm"),
        _si("dm", "decimeter", "decimetre", length="m"),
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
        _us("kcmil", "1000 * circular_mil", "1,000 circular mils, the size of a conductor", length="in"),
        _si("mL", "milliliter", "millilitre", "ml", length="mm"),
        _si("liter", "liter", "litre", "litre liters litres", length="m", symbol="L"),
        _si("kL", "kiloliter", "kilolitre", length="m"),
        _si("megaliter", "megaliter", "megalitre", "megalitre", length="m", symbol="ML"),
        _us("gal", "gallon", "US gallon", "gallon gallons", length="ft"),
        _us("gal_imp", "imperial_gallon", "imperial gallon", length="ft", symbol="imp gal"),
    ),
    "Mass": (
        _si("ug", "microgram", "microgram", "µg μg", symbol="µg"),
        _si("mg", "milligram", "milligram"),
        _si("gram", "gram", "gram", "grams"),
        _si("kg", "kilogram", "kilogram"),
        _si("tonne", "metric_ton", "1,000 kg", "tonnes"),
        _si("megagram", "megagram", "1,000 kg", symbol="Mg"),
        _us("lbm", "pound", "pound of mass"),
        _us("slug", "slug", "slug", "slugs"),
    ),
    "Time and frequency": (
        _any("microsecond", "microsecond", "microsecond", "µs μs", symbol="µs"),
        _any("ms", "millisecond", "millisecond"),
        _any("s", "second", "second", "sec secs second seconds"),
        _any("min", "minute", "minute", "minute minutes"),
        _any("hr", "hour", "hour", "hrs hour hours"),
        _any("day", "day", "day", "days"),
        _any("week", "week", "week", "weeks"),
        _any("yr", "julian_year", "365.25 days", "yrs year years"),
        _any("Hz", "1 / second", "cycles per second"),
        _any("kHz", "1000 / second", "1,000 Hz"),
        _any("MHz", "megahertz", "1,000 kHz"),
        _any("rpm", "turn / minute", "revolutions per minute"),
    ),
    "Speed and acceleration": (
        _si("kph", "kilometer / hour", "kilometres per hour", length="m", symbol="km/h"),
        _us("mph", "mile / hour", "miles per hour", length="ft"),
        _us("fps", "foot / second", "feet per second", length="ft"),
        _us("fpm", "foot / minute", "feet per minute", length="ft"),
        _any("knot", "knot", "knot", "knots"),
        _any("g", "standard_gravity", "standard gravity"),
    ),
    "Force": (
        _si("N", "newton", "newton", force="N"),
        _si("daN", "decanewton", "decanewton, 10 N", force="daN"),
        _si("kN", "kilonewton", "kilonewton", force="kN"),
        _si("MN", "meganewton", "meganewton", force="MN"),
        _si("GN", "giganewton", "giganewton", force="MN"),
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
        _si("millipascal", "millipascal", "millipascal", symbol="mPa"),
        _si("Pa", "pascal", "pascal", force="N", length="m"),
        _si("hPa", "hectopascal", "hectopascal", force="N", length="m"),
        _si("kPa", "kilopascal", "kilopascal", force="kN", length="m"),
        _si("MPa", "megapascal", "megapascal", force="kN", length="mm"),
        _si("GPa", "gigapascal", "gigapascal", force="kN", length="mm"),
        _si("bar", "bar", "100 kPa", force="kN", length="m"),
        _si("mbar", "millibar", "100 Pa", force="N", length="m"),
        _any("atm", "atmosphere", "standard atmosphere"),
        _any("torr", "torr", "1/760 atm", "Torr"),
        _si("mmHg", "millimeter_Hg", "millimetre of mercury", force="N", length="m"),
        _us("inHg", "inch_Hg", "inch of mercury", force="lb", length="in"),
        _water("mm", 0.001, "millimetre", "si", "mmWC mmWG", force="N", length="m"),
        _water("cm", 0.01, "centimetre", "si", force="N", length="m"),
        _water("m", 1, "metre", "si", "mWC", force="kN", length="m"),
        _water("in", 0.0254, "inch", "us", "inWC inWG", force="lb", length="in"),
        _water("ft", 0.3048, "foot", "us", force="lb", length="ft"),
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
        _any("poise", "poise", "poise", symbol="P"),
        _any("cSt", "centistokes", "centistokes"),
        _any("stokes", "stokes", "stokes", symbol="St"),
    ),
    "Energy and power": (
        _si("J", "joule", "joule"),
        _si("kJ", "kilojoule", "kilojoule"),
        _si("MJ", "megajoule", "megajoule"),
        _si("GJ", "gigajoule", "gigajoule"),
        _si("Wh", "watt_hour", "watt hour"),
        _si("kWh", "kilowatt_hour", "kilowatt hour"),
        _si("MWh", "megawatt_hour", "megawatt hour"),
        _si("GWh", "gigawatt_hour", "gigawatt hour"),
        _si("cal", "cal_it", "calorie (International Table), 4.1868 J"),
        _si("kcal", "1000 * cal_it", "kilocalorie (International Table)"),
        _si("Mcal", "1e6 * cal_it", "megacalorie (International Table)"),
        _si("Gcal", "1e9 * cal_it", "gigacalorie (International Table)"),
        _si("cal_th", "calorie", "thermochemical calorie, 4.184 J", symbol="cal(th)"),
        _si("kcal_th", "kilocalorie", "thermochemical kilocalorie", symbol="kcal(th)"),
        _us("Btu", "Btu_it", "British thermal unit (International Table)", "BTU"),
        _us("kBtu", "1000 * Btu_it", "1,000 Btu", "kBTU"),
        _us("therm", "1e5 * Btu_it", "100,000 Btu", "therms"),
        _us("MMBtu", "1e6 * Btu_it", "1,000,000 Btu", "MMBTU"),
        _si("W", "watt", "watt"),
        _si("kW", "kilowatt", "kilowatt"),
        _si("MW", "megawatt", "megawatt"),
        _si("GW", "gigawatt", "gigawatt"),
        _us("hp", "horsepower", "550 ft·lb/s"),
        _si("hp_metric", "metric_horsepower", "75 kgf·m/s", symbol="metric hp"),
        _us("MBH", "1000 * Btu_it / hour", "1,000 Btu/hr"),
        _us("TR", "12000 * Btu_it / hour", "ton of refrigeration, 12,000 Btu/hr"),
    ),
    "Temperature": (
        _si("K", "kelvin", "kelvin", "\N{KELVIN SIGN}"),
        _si("degC", "degC", "temperature, Celsius", "°C ℃", symbol="°C"),
        _us("degF", "degF", "temperature, Fahrenheit", "°F ℉", symbol="°F"),
        _us("degR", "degR", "degree Rankine", "°R", symbol="°R"),
        _si("delta_degC", "delta_degC", "interval, Celsius", symbol="Δ°C"),
        _us("delta_degF", "delta_degF", "interval, Fahrenheit", symbol="Δ°F"),
    ),
    "Electricity": (
        _any("uA", "microampere", "microampere", "µA μA", symbol="µA"),
        _any("mA", "milliampere", "milliampere"),
        _any("A", "ampere", "ampere", "amp amps"),
        _any("kA", "kiloampere", "kiloampere"),
        _any("uV", "microvolt", "microvolt", "µV μV", symbol="µV"),
        _any("mV", "millivolt", "millivolt"),
        _any("V", "volt", "volt", "volt volts"),
        _any("kV", "kilovolt", "kilovolt"),
        _any("VA", "volt_ampere", "volt-ampere"),
        _any("kVA", "kilovolt_ampere", "kilovolt-ampere"),
        _any("MVA", "megavolt_ampere", "megavolt-ampere"),
        _any("var", "volt * ampere", "volt-ampere, reactive", "VAr VAR"),
        _any("kvar", "kilovolt * ampere", "kilovolt-ampere, reactive", "kVAr kVAR"),
        _any("Mvar", "megavolt * ampere", "megavolt-ampere, reactive", "MVAr MVAR"),
        _any("uohm", "microohm", "microhm", _ohms("µ", "μ"), symbol="µΩ"),
        _any("mohm", "milliohm", "milliohm", _ohms("m"), symbol="mΩ"),
        _any("ohm", "ohm", "ohm", "ohms " + _ohms(""), symbol="Ω"),
        _any("kohm", "kiloohm", "kilohm", _ohms("k"), symbol="kΩ"),
        _any("Mohm", "megaohm", "megohm", _ohms("M"), symbol="MΩ"),
        _any("siemens", "siemens", "siemens", symbol="S"),
        _any("mS", "millisiemens", "millisiemens"),
        _any("uS", "microsiemens", "microsiemens", "µS μS", symbol="µS"),
        _any("coulomb", "coulomb", "coulomb", symbol="C"),
        _any("farad", "farad", "farad", symbol="F"),
        _any("uF", "microfarad", "microfarad", "µF μF", symbol="µF"),
        _any("nF", "nanofarad", "nanofarad"),
        _any("pF", "picofarad", "picofarad"),
        _any("henry", "henry", "henry", symbol="H"),
        _any("mH", "millihenry", "millihenry"),
        _any("uH", "microhenry", "microhenry", "µH μH", symbol="µH"),
        _any("weber", "weber", "weber", symbol="Wb"),
        _any("tesla", "tesla", "tesla", symbol="T"),
    ),
    "Amount of substance": (
        _any("umol", "micromole", "micromole", "µmol μmol", symbol="µmol"),
        _any("mmol", "millimole", "millimole"),
        _any("mol", "mole", "mole"),
        _any("kmol", "kilomole", "kilomole"),
        _us("lbmol", "453.59237 * mole", "pound-mole"),
    ),
    "Angle and ratio": (
        _any("rad", "radian", "radian, which is 1", "radian radians"),
        _any("mrad", "milliradian", "milliradian"),
        _any("deg", "degree", "degree", "° degree degrees", symbol="°"),
        _any("arcmin", "arcminute", "minute of arc"),
        _any("arcsec", "arcsecond", "second of arc"),
        _any("gon", "0.9 * degree", "a 400th of a revolution"),
        _any("rev", "turn", "revolution, 2π rad", "revs"),
        _any("%", "percent", "0.01", "percent"),
        _any("permille", "0.1 * percent", "0.001", "‰", symbol="‰"),
        _any("ppm", "ppm", "one in a million", "microstrain µε με"),
        _any("ppb", "0.001 * ppm", "one in 1,000 million"),
    ),
}

ENTRIES: dict[str, Entry] = _Entries({entry.name: entry for group in GROUPS.values() for entry in group})

# Everyday spellings of products, quotients and powers.
COMPOUNDS: dict[str, tuple[tuple[str, int], ...]] = {
    **{f"{force}{length}": ((force, 1), (length, 1)) for force in ("N", "kN", "MN") for length in ("m", "mm")},
    **{f"{name}{power}": ((name, power),) for name in ("mm", "cm", "m", "in", "ft") for power in (2, 3, 4, 6)},
    "yd2": (("yd", 2),),
    "yd3": (("yd", 3),),
    "sqft": (("ft", 2),),
    "sqin": (("in", 2),),
    "sqm": (("m", 2),),
    "km2": (("km", 2),),
    "dm3": (("dm", 3),),
    "cc": (("cm", 3),),
    "daNm": (("daN", 1), ("m", 1)),
    "kNcm": (("kN", 1), ("cm", 1)),
    "lps": (("liter", 1), ("s", -1)),
    "lpm": (("liter", 1), ("min", -1)),
    "MLD": (("megaliter", 1), ("day", -1)),
    "gph": (("gal", 1), ("hr", -1)),
    "gpd": (("gal", 1), ("day", -1)),
    "cfh": (("ft", 3), ("hr", -1)),
    "Btuh": (("Btu", 1), ("hr", -1)),
    "Ah": (("A", 1), ("hr", 1)),
    "mAh": (("mA", 1), ("hr", 1)),
}

_WHICH_TON = "say which: `tonne` (1,000 kg), `tonnef` (its weight), `short_ton` (2,000 lb) or `long_ton` (2,240 lb)"

# Words that engineers type as units and that the table leaves out on purpose. No project's own unit may take one, and
# they mark a data file's row of units, so further words go in `hints.py`.
ADVICE: dict[str, str] = {
    "ton": _WHICH_TON,
    "tons": _WHICH_TON,
    "t": "the metric ton is `tonne`, and its weight `tonnef`",
    "k": "a kip is `kip`, and a kelvin `K`",
    "h": "an hour is `hr`",
    "L": "a litre is `liter`",
    "l": "a litre is `liter`",
    "C": "degrees Celsius are `degC`, and a charge is in `coulomb`",
    "F": "degrees Fahrenheit are `degF`, and a capacitance is in `farad`",
    "pound": "a pound of force is `lb`, and of mass `lbm`",
    "pounds": "a pound of force is `lb`, and of mass `lbm`",
}

DEGREES = frozenset({"deg", "arcmin", "arcsec", "gon"})
ANGLES = DEGREES | {"rad", "mrad", "rev", "rpm"}
TURNS = frozenset({"rev", "rpm"})
CYCLES = frozenset({"Hz", "kHz", "MHz"})
INTERVALS = {"degC": "delta_degC", "degF": "delta_degF"}
ABSOLUTE_SCALES = frozenset({"K", "degR"})
