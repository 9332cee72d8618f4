"""Every unit against its definition, from the factors of NIST SP 811."""

from math import pi

import pytest

from calcbook.units.core import CORE_WORDS
from calcbook.units.dimension import Dimension
from calcbook.units.table import COMPOUNDS, ENTRIES
from calcbook.units.unit import SPELLINGS, named
from support import run

INCH, FOOT, MILE, POUND, GRAVITY = 0.0254, 0.3048, 1609.344, 0.45359237, 9.80665
LBF, GALLON = POUND * GRAVITY, 231 * INCH**3
KIP, BTU = 1000 * LBF, 1055.05585262

# By the powers of length, mass, time, temperature, current and substance: each unit's size in SI base units.
SIZES = {
    (1, 0, 0, 0, 0): {
        "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "m": 1, "km": 1e3,
        "mil": 2.54e-5, "in": INCH, "ft": FOOT, "yd": 0.9144, "mi": MILE,
    },
    (2, 0, 0, 0, 0): {"ha": 1e4, "acre": 4046.8564224, "kcmil": 1000 * pi / 4 * 2.54e-5**2},
    (3, 0, 0, 0, 0): {
        "mL": 1e-6, "liter": 1e-3, "kL": 1, "megaliter": 1e3, "gal": 3.785411784e-3, "gal_imp": 4.54609e-3,
    },
    (0, 1, 0, 0, 0): {
        "ug": 1e-9, "mg": 1e-6, "gram": 1e-3, "kg": 1, "tonne": 1e3, "megagram": 1e3, "lbm": POUND, "slug": LBF / FOOT,
    },
    (0, 0, 1, 0, 0): {
        "microsecond": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "hr": 3600, "day": 86400, "week": 604800, "yr": 31557600,
    },
    (0, 0, -1, 0, 0): {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "rpm": 2 * pi / 60},
    (1, 0, -1, 0, 0): {"kph": 1 / 3.6, "mph": 0.44704, "fps": FOOT, "fpm": 5.08e-3, "knot": 1852 / 3600},
    (1, 0, -2, 0, 0): {"g": GRAVITY},
    (1, 1, -2, 0, 0): {
        "N": 1, "daN": 10, "kN": 1e3, "MN": 1e6, "GN": 1e9, "kgf": GRAVITY, "tonnef": 9806.65,
        "lb": 4.4482216152605, "kip": KIP, "short_ton": 2000 * LBF, "long_ton": 2240 * LBF,
    },
    (0, 1, -2, 0, 0): {"plf": LBF / FOOT, "klf": KIP / FOOT, "pli": LBF / INCH, "kli": KIP / INCH},
    (-2, 1, -2, 0, 0): {"pcf": LBF / FOOT**3, "kcf": KIP / FOOT**3, "pci": LBF / INCH**3},
    (-1, 1, -2, 0, 0): {
        "Pa": 1, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "bar": 1e5, "mbar": 100, "atm": 101325,
        "millipascal": 1e-3, "hPa": 100, "torr": 101325 / 760,
        "mmH2O": GRAVITY, "cmH2O": 98.0665, "mH2O": 9806.65, "inH2O": 249.08891, "ftH2O": 2989.06692,
        "mmHg": 13.5951 * GRAVITY, "inHg": 13595.1 * GRAVITY * INCH,
        "psf": LBF / FOOT**2, "ksf": KIP / FOOT**2, "tsf": 2 * KIP / FOOT**2,
        "psi": LBF / INCH**2, "ksi": KIP / INCH**2,
    },
    (3, 0, -1, 0, 0): {"cfs": FOOT**3, "cfm": FOOT**3 / 60, "gpm": GALLON / 60, "mgd": 1e6 * GALLON / 86400},
    (-1, 1, -1, 0, 0): {"cP": 1e-3, "poise": 0.1},
    (2, 0, -1, 0, 0): {"cSt": 1e-6, "stokes": 1e-4},
    (2, 1, -2, 0, 0): {
        "J": 1, "kJ": 1e3, "MJ": 1e6, "GJ": 1e9, "Wh": 3600, "kWh": 3.6e6, "MWh": 3.6e9, "GWh": 3.6e12,
        "cal": 4.1868, "kcal": 4186.8, "Mcal": 4.1868e6, "Gcal": 4.1868e9, "cal_th": 4.184, "kcal_th": 4184,
        "Btu": BTU, "kBtu": 1e3 * BTU, "therm": 1e5 * BTU, "MMBtu": 1e6 * BTU,
    },
    (2, 1, -3, 0, 0): {
        "W": 1, "kW": 1e3, "MW": 1e6, "GW": 1e9, "hp": 550 * FOOT * LBF, "hp_metric": 75 * GRAVITY,
        "MBH": BTU / 3.6, "TR": 12000 * BTU / 3600,
        "VA": 1, "kVA": 1e3, "MVA": 1e6, "var": 1, "kvar": 1e3, "Mvar": 1e6,
    },
    (0, 0, 0, 1, 0): {"K": 1, "degC": 1, "degF": 5 / 9, "degR": 5 / 9, "delta_degC": 1, "delta_degF": 5 / 9},
    (0, 0, 0, 0, 1): {"uA": 1e-6, "mA": 1e-3, "A": 1, "kA": 1e3},
    (2, 1, -3, 0, -1): {"uV": 1e-6, "mV": 1e-3, "V": 1, "kV": 1e3},
    (2, 1, -3, 0, -2): {"uohm": 1e-6, "mohm": 1e-3, "ohm": 1, "kohm": 1e3, "Mohm": 1e6},
    (-2, -1, 3, 0, 2): {"siemens": 1, "mS": 1e-3, "uS": 1e-6},
    (2, 1, -2, 0, -1): {"weber": 1},
    (0, 1, -2, 0, -1): {"tesla": 1},
    (0, 0, 0, 0, 0, 1): {"umol": 1e-6, "mmol": 1e-3, "mol": 1, "kmol": 1e3, "lbmol": 1000 * POUND},
    (0, 0, 1, 0, 1): {"coulomb": 1},
    (-2, -1, 4, 0, 2): {"farad": 1, "uF": 1e-6, "nF": 1e-9, "pF": 1e-12},
    (2, 1, -2, 0, -2): {"henry": 1, "mH": 1e-3, "uH": 1e-6},
    (0, 0, 0, 0, 0): {
        "rad": 1, "mrad": 1e-3, "deg": pi / 180, "arcmin": pi / 10800, "arcsec": pi / 648000, "gon": pi / 200,
        "rev": 2 * pi, "%": 0.01, "permille": 1e-3, "ppm": 1e-6, "ppb": 1e-9,
    },
}  # fmt: skip
OFFSETS = {"degC": 273.15, "degF": 459.67 * 5 / 9}
UNITS = {name: (powers, size) for powers, sizes in SIZES.items() for name, size in sizes.items()}


def test_every_unit_has_a_definition_here():
    assert set(UNITS) == set(ENTRIES)


@pytest.mark.parametrize("name", UNITS)
def test_unit_matches_its_definition(name):
    powers, size = UNITS[name]
    unit = named(name)
    assert unit.dimension == Dimension(*powers)
    assert (unit.scale, unit.offset) == pytest.approx((size, OFFSETS.get(name, 0)), rel=1e-12, abs=0)


def test_every_spelling_can_be_typed_and_means_its_unit():
    spellings = [(word, entry.name) for entry in ENTRIES.values() for word in (entry.name, *entry.aliases)]
    report = run("\n".join(f"x_{place} = 3 {word}" for place, (word, _) in enumerate(spellings)))
    for place, (_, name) in enumerate(spellings):
        assert (report.value(f"x_{place}"), report[f"x_{place}"]["unit"]) == (3, name)


def test_no_spelling_has_two_meanings():
    words = [*(word for entry in ENTRIES.values() for word in (entry.name, *entry.aliases)), *COMPOUNDS]
    assert len(words) == len(set(words))


def test_the_one_letter_units():
    words = {word for entry in ENTRIES.values() for word in (entry.name, *entry.aliases)}
    assert {word for word in words if len(word) == 1 and word.isalpha() and word.isascii()} == set("msNgKJWAV")


def test_the_core_words_never_change():
    """One more would refuse the calcs that divide by a variable of that name."""
    assert len(CORE_WORDS) == 208
    assert SPELLINGS.keys() >= CORE_WORDS


@pytest.mark.parametrize(
    ("spelling", "meaning"),
    [
        ("kips", "kip"), ("lbs", "lb"), ("lbf", "lb"), ("sec", "s"), ("kNm", "kN*m"), ("Nmm", "N*mm"),
        ("in4", "in^4"), ("mm2", "mm^2"), ("yd3", "yd^3"), ("sqft", "ft^2"), ("sqin", "in^2"), ("°F", "degF"),
        ("ºC", "degC"), ("˚", "deg"), ("‰", "permille"), ("\N{GREEK CAPITAL LETTER OMEGA}", "ohm"),
        ("k\N{OHM SIGN}", "kohm"), ("\N{MICRO SIGN}g", "ug"), ("\N{GREEK SMALL LETTER MU}Ω", "uohm"),
        ("inH₂O", "inH2O"), ("kVAr", "kvar"), ("daNm", "daN*m"), ("cc", "cm^3"), ("lps", "liter/s"),
        ("lpm", "liter/min"), ("MLD", "megaliter/day"), ("gph", "gal/hr"), ("gpd", "gal/day"), ("cfh", "ft^3/hr"),
        ("Btuh", "Btu/hr"), ("mAh", "mA*hr"), ("kNcm", "kN*cm"), ("sqm", "m^2"),
    ],
)  # fmt: skip
def test_everyday_spelling(spelling, meaning):
    assert run(f"x = 7 {spelling}")["x"]["unit"] == meaning
