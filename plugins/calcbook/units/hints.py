"""Hints for a word that is not a unit.

A likeness of spelling says nothing of size: `MVA` is much like `VA`. So a hint comes from a list, from the word's case
or from a unit's full name, and it says what the unit that it offers is.
"""

import re
from functools import cache

from calcbook.units import table
from calcbook.units.dimension import FORCE, LENGTH
from calcbook.units.own import own_names, spellings, spelt
from calcbook.units.unit import SPELLINGS, unit_of

_PRESSURES = r"(bar|mbar|psi|psf|pa|kpa|mpa)"
_TONNE_FORCE = "the weight of a metric ton is `tonnef`, and of 2,000 lb `short_ton`"

# Words with several sizes, or that the table spells in another way. Their case does not matter.
_ADVICE_BY_WORDS = {
    "tf tonf": _TONNE_FORCE,
    "tm tfm": "a moment in metric tons is in `tonnef*m`",
    "mt": "a metric ton is `tonne`, and a millitesla `1e-3 tesla`",
    "kt kts": "a speed is in `knot`, and a kilotonne is `1000 tonne`",
    "kp": "a kilopond is `kgf`, and 1,000 lb is `kip`",
    "klb klbf kipf": "1,000 lb is `kip`",
    "oz ounce ounces": "an ounce of mass is `0.0625 lbm`, and of force `0.0625 lb`",
    "gm gms": "a gram is `gram`",
    "mbtu": "this is 1,000 Btu to some readers and a million to others: write `kBtu` or `MMBtu`",
    "calorie calories": "say which: `cal` (4.1868 J), `cal_th` (4.184 J) or `kcal`",
    "ps cv": "metric horsepower is `hp_metric`",
    "rt": "a ton of refrigeration is `TR`",
    "month months": "months differ in length: write `30 day`, or `1 yr / 12`",
    "nm3 sm3 scf scfm": "a standard volume holds for one pressure and temperature: convert it, in `m^3` or `ft^3`",
    "grad grads": "a 400th of a revolution is `gon`",
    "kmh kmph": "write `km/hr` or `kph`",
    "mps": "metres per second are `m/s`",
    "cumec cumecs": "write `m^3/s`",
    "cusec cusecs": "write `cfs`",
    "rps": "revolutions per second are `rev/s`",
    "sf": "square feet are `ft^2`",
    "cf cuft": "cubic feet are `ft^3`",
    "cy cuyd": "cubic yards are `yd^3`",
    "kgs": "kilograms are `kg`",
    "pas": "a pascal second is `Pa*s`",
    "permil promille": "write `permille` or `‰`",
    "celsius centigrade": "degrees Celsius are `degC`",
    "fahrenheit": "degrees Fahrenheit are `degF`",
    "degk": "a kelvin is `K`",
}
_ADVICE = {word: advice for words, advice in _ADVICE_BY_WORDS.items() for word in words.split()}

# Symbols that differ from an entry by case alone, and mean something else.
_SYMBOLS = {
    "d": "a day is `day`",
    "ℓ": "a litre is `liter`",
    "S": "a second is `s`, and a conductance is in `siemens`",
    "H": "an hour is `hr`, and an inductance is in `henry`",
    "T": "the metric ton is `tonne`, its weight `tonnef`, and a flux density is in `tesla`",
    "G": "standard gravity is `g`, and a gram `gram`",
    "M": "a metre is `m`, and a molar concentration is in `mol/liter`",
    "a": "a year is `yr`, and an ampere `A`",
    "us": "a microsecond is `microsecond` or `µs`",
    "kn": "a kilonewton is `kN`, and a speed is in `knot`",
    "pA": "a picoampere is `1e-12 A`, and a pascal `Pa`",
    "Wb": "a magnetic flux is in `weber`",
    "Gal": "an acceleration in gals is in `cm/s^2`, and a US gallon is `gal`",
    "Cal": "the large calorie is `kcal`, and the small one `cal`",
    "nm": "a nanometre is `1e-6 mm`, and a newton metre `N*m`",
    "Mm": "a millimetre is `mm`, and a megametre `1000 km`",
    "mPa": "outside `mPa*s`, write a millipascal as `1e-3 Pa`; a megapascal has a capital M",
    "Mg": "outside `Mg/m^3`, write a megagram as `tonne`; a milligram has a small m",
    "mF": "a millifarad is `1e-3 farad`, and a microfarad `uF`",
}

# With a first letter of either case, each of these is a unit in use.
_MILLI_OR_MEGA = {
    "n": ("newton", "1e-3 N", "MN"),
    "nm": ("newton metre", "1e-3 N*m", "MN*m"),
    "j": ("joule", "1e-3 J", "MJ"),
    "w": ("watt", "1e-3 W", "MW"),
    "wh": ("watt hour", "1e-3 Wh", "MWh"),
    "v": ("volt", "mV", "1000 kV"),
    "va": ("volt-ampere", "1e-3 VA", "MVA"),
    "var": ("var", "1e-3 var", "Mvar"),
    "a": ("ampere", "mA", "1000 kA"),
    "bar": ("bar", "mbar", "1e6 bar"),
    "cal": ("calorie", "1e-3 cal", "Mcal"),
    "mol": ("mole", "mmol", "1000 kmol"),
    "rad": ("radian", "mrad", "1e6 rad"),
    "hz": ("hertz", "1e-3 Hz", "MHz"),
    "ohm": ("ohm", "mohm", "Mohm"),
    "l": ("litre", "mL", "megaliter"),
    "g": ("gram", "mg", "tonne"),
}
_SHORTEST_FULL_NAME = 4


def gauge_hint(pressure: str) -> str:
    """How to write a gauge pressure in a unit of `pressure`."""
    return f"for a gauge pressure write `{pressure}`, and add `1 atm` where the absolute pressure is needed"


def unknown_unit_hint(word: str) -> str:
    """What to write for a word that stands in the place of a unit, or ""."""
    return (
        table.ADVICE.get(word)
        or _SYMBOLS.get(word)
        or _ADVICE.get(word.lower())
        or _as_pressure(word)
        or wrong_case_hint(word)
        or table.ADVICE.get(word.lower())
        or _as_full_name(word)
        or _as_compound(word)
        or _as_swapped(word)
    )


def wrong_case_hint(word: str) -> str:
    """The units that differ from a word by case alone, or ""."""
    if word in _SYMBOLS:
        return _SYMBOLS[word]
    if word[0] in "mM" and (both := _MILLI_OR_MEGA.get(word[1:].lower())):
        name, milli, mega = both
        return f"the case of a prefix matters: a milli{name} is `{milli}`, and a mega{name} `{mega}`"
    return _offered([each for each in spellings() if each.lower() == word.lower()])


def meaning_of(word: str) -> str:
    """What a spelling stands for, in words if the table has them."""
    unit = spelt(word)
    return table.ENTRIES[unit.lone_name].meaning if unit.lone_name else str(unit)


def _offered(words: list[str]) -> str:
    by_unit = {spelt(word): word for word in reversed(words)}
    offers = list(reversed(by_unit.values()))
    names, meanings = " or ".join(f"`{word}`" for word in offers), " or ".join(map(meaning_of, offers))
    return f"did you mean {names}? ({meanings})" if offers else ""


def _as_pressure(word: str) -> str:
    match = re.fullmatch(rf"{_PRESSURES}_?(g|gauge|a|abs|d)", word.lower())
    if not match:
        return ""
    pressure = next(each for each in SPELLINGS if each.lower() == match[1])
    if match[2].startswith("g"):
        return gauge_hint(pressure)
    return f"write `{pressure}`, and say in the description what the pressure is measured from"


@cache
def _full_names() -> dict[str, str]:
    """Each unit by its name in words, without spaces: `kilonewton`."""
    names = {entry.meaning: entry.name for entry in table.ENTRIES.values() if re.fullmatch("[a-z -]+", entry.meaning)}
    names |= {word: word for word in SPELLINGS if len(word) >= _SHORTEST_FULL_NAME and word.islower()}
    names |= {"hertz": "Hz", "horsepower": "hp", "decanewton": "daN", "min": "min"}
    return {_americanised(re.sub("[ -]", "", name)): word for name, word in names.items()}


def _americanised(name: str) -> str:
    return name.replace("metre", "meter").replace("litre", "liter").replace("gramme", "gram")


def _as_full_name(word: str) -> str:
    """A full name or its plural, with its letters doubled or not."""

    def outline(name: str) -> str:
        return re.sub(r"(.)\1", r"\1", _americanised(name.lower()).replace("_", "")).removesuffix("s")

    if len(word) < _SHORTEST_FULL_NAME:
        return ""
    names = _full_names() | {str(name): str(name) for name in own_names()}
    # A doubled first letter is a prefix, as in `mmol`.
    found = [unit for name, unit in names.items() if outline(name) == outline(word) and name[1] == word[1].lower()]
    return _offered([unit for unit in found if unit in spellings()])


def _as_swapped(word: str) -> str:
    """A unit with two neighbouring letters swapped, other than its first, which may be a prefix: `kpis`."""
    swaps = [word[:at] + word[at + 1] + word[at] + word[at + 2 :] for at in range(1, len(word) - 1)]
    return _offered([each for each in swaps if each in spellings()]) if len(word) >= _SHORTEST_FULL_NAME else ""


def _as_compound(word: str) -> str:
    """Units that are run together: `kipft`, `m2K`, `mi2`."""
    known = spellings()
    if (raised := re.fullmatch(r"(\D+)([2-6])", word)) and raised[1] in known and spelt(raised[1]).dimension == LENGTH:
        return f"write `{raised[1]}^{raised[2]}`"
    for cut in range(1, len(word)):
        first, second = word[:cut], word[cut:].removeprefix("_")
        if first not in known or second not in known:
            continue
        product = unit_of(known[first] + known[second])
        if second == "K" and first in ("m", "m2", "m3", "kg", "mol", "kmol"):
            return f"for the product, write `({product})`"
        # A leading `m` may be milli.
        if first != "m" and {spelt(first).dimension, spelt(second).dimension} == {FORCE, LENGTH}:
            return f"for the product, write `{product}`"
    return ""
