"""Reads the options that define a project's own units, and those in which it shows results."""

import math
import re
from collections.abc import Mapping

from calcbook.diagnostics import CalcError, Span
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.names import RESERVED
from calcbook.syntax.statement_parser import parse_line
from calcbook.syntax.tokens import tokenize
from calcbook.syntax.unit_parser import parse_unit
from calcbook.units import table
from calcbook.units.core import CORE_WORDS
from calcbook.units.dimension import PLAIN, RATE, TEMPERATURE
from calcbook.units.own import own_unit, spelling
from calcbook.units.preferred import kind
from calcbook.units.table import OwnName
from calcbook.units.unit import Unit

_WORDS_OF_THE_LANGUAGE = RESERVED | {"by", "against", "as", "at", "with", "using", "pi", "us", "si", "none"}


class OwnUnitError(CalcError):
    """A fault in the definition of one unit. `name` is its key in mkdocs.yml, to point at."""

    name = ""


def read_own_units(value: object) -> tuple[OwnName, ...]:
    """Returns the units that a project defines. Each may be made from those before it."""
    if not isinstance(value, Mapping):
        raise CalcError("`own_units` takes a mapping of names and sizes", "write `sack: 94 lb`")
    names: tuple[OwnName, ...] = ()
    for word, size in value.items():
        try:
            _refuse_bad_name(word, names)
            with spelling(names):
                names += (_define_unit(word, size),)
        except CalcError as fault:
            problem = OwnUnitError(f"in the unit `{word}`: {fault.message}", *fault.hints)
            problem.name = str(word)
            raise problem from fault
    return names


def _refuse_bad_name(word: object, earlier: tuple[OwnName, ...]) -> None:
    is_word = isinstance(word, str) and re.fullmatch(r"[^\W\d_][^\W\d]+", word)
    if not isinstance(word, str) or not is_word or tokenize(word, Span(0, len(word)))[0].text != word:
        raise CalcError("a unit's name is two or more letters, and may hold `_`")
    if word in CORE_WORDS:
        raise CalcError("this is a unit already")
    if word in _WORDS_OF_THE_LANGUAGE:
        raise CalcError("this is a word of the language", "choose another name")
    if word.lower() in table.ADVICE:
        raise CalcError("this word means different units to different readers", table.ADVICE[word.lower()])
    for other in map(str, (*sorted(CORE_WORDS), *earlier)):
        if other.casefold() == word.casefold():
            raise CalcError(f"it differs from `{other}` by case alone", "choose another name")


def _define_unit(word: str, written: object) -> OwnName:
    if not isinstance(written, str):
        raise CalcError(f"its size is text, and YAML has read it as `{written}`", "put it in quotes")
    statement = parse_line(f"size = {written}")
    if isinstance(statement, st.Broken):
        raise statement.fault
    node = statement.value if isinstance(statement, st.Definition) else None
    if not isinstance(node, tree.Number | tree.Drawing) or re.search(r"->|[→|\n]", written.strip()):
        raise CalcError("its size is one positive number and a unit", "write it as an input, such as `94 lb`")
    if isinstance(node, tree.Number):
        size, base = float(node.digits), node.unit
    else:
        base = node.parts[-1].unit
        size = sum(_size_of(part) * (part.unit.scale / base.scale) for part in node.parts)
    if not 1e-30 < size * base.scale < 1e30 or not math.isfinite(size):
        raise CalcError("its size lies between 1e-30 and 1e30 in SI units")
    if base.dimension == TEMPERATURE or base.turns or base.has(table.CYCLES):
        hint = "they have rules of their own, against a lost 273.15 or 2π"
        raise CalcError("a unit cannot be made from a temperature, Hz, rpm or rev", hint)
    return own_unit(word, size, base, written.partition(" #")[0].strip())


def _size_of(part: tree.Part) -> float:
    return float(part.whole or 0) + float(part.numerator or 0) / float(part.denominator or 1)


def read_display_units(value: object) -> tuple[Unit, ...]:
    """Returns the units in which results are shown by default. The project's own units must be in force."""
    if not isinstance(value, list) or not all(isinstance(unit, str) for unit in value):
        raise CalcError("`display_units` is a list of units", "write `[kN, kN*m, MPa, mm]`")
    units: dict[object, Unit] = {}
    for unit in map(parse_unit, value):
        if unit.dimension in (PLAIN, TEMPERATURE, RATE) or unit.turns or unit.has(table.CYCLES):
            raise CalcError(
                f"`{unit}` cannot be a display unit: not every value of its dimension means the same",
                "ask for a ratio, an angle, a temperature or a frequency with `->`",
            )
        if (other := units.setdefault(kind(unit), unit)) is not unit:
            raise CalcError(f"`{other}` and `{unit}` measure the same, so `display_units` cannot choose", "keep one")
    return tuple(units.values())
