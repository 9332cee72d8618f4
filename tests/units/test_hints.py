"""No hint about a unit leads to a wrong number."""

import re

import pytest

from calcbook.diagnostics import CalcError
from calcbook.syntax.unit_parser import parse_unit
from calcbook.units.hints import unknown_unit_hint
from calcbook.units.unit import SPELLINGS, named
from support import assert_refused, run

PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "m": 1e-3, "c": 1e-2, "d": 0.1, "da": 10, "h": 100}
PREFIXES |= {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
WORDS = {"nano": 1e-9, "micro": 1e-6, "milli": 1e-3, "centi": 1e-2, "deci": 0.1, "kilo": 1e3, "mega": 1e6, "giga": 1e9}
SYMBOLS = [
    "m",
    "s",
    "N",
    "Nm",
    "Pa",
    "bar",
    "J",
    "W",
    "Wh",
    "V",
    "A",
    "VA",
    "var",
    "ohm",
    "Ω",
    "Hz",
    "mol",
    "cal",
    "rad",
]
NAMES = {"meter": "m", "metre": "m", "newton": "N", "pascal": "Pa", "joule": "J", "watt": "W", "volt": "V"}
NAMES |= {name: name for name in ("gram", "liter", "litre", "ohm", "farad", "second", "bar", "tonne")}

# Each misspelling, with the size and the unit that were evidently meant.
MEANT = {prefix + symbol: (size, symbol) for prefix, size in PREFIXES.items() for symbol in SYMBOLS}
MEANT |= {prefix + "g": (size, "gram") for prefix, size in PREFIXES.items()}
MEANT |= {prefix + "L": (size, "liter") for prefix, size in PREFIXES.items()}
MEANT |= {
    spelling: (size, unit)
    for prefix, size in {"": 1, **WORDS}.items()
    for name, unit in NAMES.items()
    for spelling in (prefix + name, prefix + name + "s", (prefix + name).title())
}
MEANT |= {
    word: (1, unit)
    for unit, words in {
        "MPa": "Mpa mpa MPA", "kPa": "KPa kpa KPA", "kN": "KN Kn kn", "kN*m": "KNm knm kNM", "mm": "MM", "kg": "KG kgs",
        "kip": "Kip KIPS kipf klb", "psi": "PSI psia psig", "ksi": "KSI", "lb*ft": "lbft ftlb", "kip*in": "kipin inkip",
        "tonnef": "tf tonf tonnesf", "kgf": "kgF kp", "tonnef*m": "tm", "mi^2": "mi2", "kph": "kmh KPH", "min": "mins",
        "Pa*s": "Pas", "N*s": "Ns", "m^3/s": "cms cumecs", "m/s": "mps", "kW*hr": "KWH kwh kWhr", "ft^3": "cuft",
        "gal_imp": "galimp gal_uk", "kcal": "Cal Kcal", "cm/s^2": "Gal", "kcmil": "MCM", "mm^5": "mm5",
    }.items()
    for word in words.split()
}  # fmt: skip
MEANT |= {"kpsi": (1, "ksi"), "Msi": (1e3, "ksi"), "kgal": (1e3, "gal"), "kcfs": (1e3, "cfs"), "khp": (1e3, "hp")}
MEANT |= {"krpm": (1e3, "rpm"), "kft": (1e3, "ft"), "mdeg": (1e-3, "deg"), "mgon": (1e-3, "gon")}
# These are likelier to be something else: a tonne-metre, a horsepower, a hectare, a gram, a grad or a millisecond.
NOT_PREFIXED = {"Tm", "ps", "cV", "hA", "Gm", "Grad", "Ms"}
MISSPELT = {word: meant for word, meant in MEANT.items() if word not in SPELLINGS.keys() | NOT_PREFIXED}


def offers(hint):
    """The size and dimension of each unit, or multiple of one, that a hint quotes."""
    for quoted in re.findall("`([^`]+)`", hint):
        number, _, text = quoted.rpartition(" ")
        try:
            unit = parse_unit(text)
        except CalcError:
            continue
        yield float(number or 1) * unit.scale, unit.dimension


def test_a_hint_offers_what_was_meant_or_a_choice_that_holds_it():
    helped = 0
    for word, (multiple, text) in MISSPELT.items():
        meant, hint = parse_unit(text), unknown_unit_hint(word)
        offered = list(offers(hint))
        sizes = [size for size, dimension in offered if dimension == meant.dimension]
        assert not offered or pytest.approx(multiple * meant.scale, rel=1e-9, abs=0) in sizes, (word, hint)
        helped += bool(offered)
    assert helped > 150


def test_a_unit_in_another_case_is_offered_its_own_size():
    for word in SPELLINGS:
        for typed in {word.upper(), word.lower(), word.title()} - SPELLINGS.keys() - {"Mg", "us"}:
            offered = list(offers(unknown_unit_hint(typed)))
            meant = (pytest.approx(named(word).scale, rel=1e-9, abs=0), named(word).dimension)
            assert not offered or meant in offered, (typed, word)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("5 mw", "milliwatt is `1e-3 W`.*megawatt `MW`"),
        ("5 kN/Mg", "^(?!.*`mg`).*tonne"),
        ("2 * MG", "milligram.*megagram"),
        ("5 kN/G", "gravity.*`gram`"),
        ("12 tf", "`tonnef`"),
        ("5 MBtu", "`kBtu` or `MMBtu`"),
        ("0.04 W/mK", r"\(m\*K\)"),
        ("0.3 W/m2K", r"\(m\^2\*K\)"),
        *((text, "gauge.*`1 atm`") for text in ("3 bar(g)", "3 bar (g)", "3 bar g", "3 barg", "3 psig", "3 kPa_g")),
        ("3 bar -> kPa(g)", "gauge.*`kPa`"),
        ("3 psia", "write `psi`"),
        ("1 Btu/(lb*degF) -> J/(kg*K)", "^(?!.*multiply).*`lbm`"),
        ("5 lb -> kg", "`lbm`"),
        ("sqrt(30 MPa) + 1 MPa", "^(?!.*psi).*1 MPa"),
        ("20 deg C", "^(?!.*multiply).*`degC`"),
        ("20 °K", "write `K`"),
        ("10 mm Hg", "`mmHg`"),
        ("2 in wg", "`inH2O`"),
        ("5 sq ft", r"`ft\^2`"),
        ("2 hr 30 min", r"2 hr \+ 30 min"),
        ("1 1/2 m", r"\(1 \+ 1 / 2\) \* 1 m"),
        ("3 m ^ 3", r"`m\^3`"),
        ("3 mm2^2", "where it belongs"),
        ("2 W/m/s*K", r"`W/m/\(s\*K\)` or `W\*K/m/s`"),
    ],
)
def test_hint(formula, words):
    assert_refused(run(f"x = {formula}"), 1, words)
