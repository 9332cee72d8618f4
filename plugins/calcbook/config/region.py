"""A project's regional settings, and how they are read from mkdocs.yml."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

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
from calcbook.units.style import SPACE, STANDARD, Style, styled
from calcbook.units.table import OwnName
from calcbook.units.unit import Unit

# In the order in which they are read: each may rest on those before it.
REGIONAL = (
    "decimal_mark",
    "thousands_separator",
    "product_sign",
    "engineering_notation",
    "verdict_words",
    "own_units",
)
_DECIMAL_MARKS = {"point": ".", "comma": ","}
_SEPARATORS = {**_DECIMAL_MARKS, "space": SPACE, "apostrophe": "’", "none": ""}
_PRODUCT_SIGNS = {"dot": "·", "cross": "×", "mixed": "·×"}
_AS_TYPED = {" ": SPACE, "'": "’"}
_LONGEST_WORD = 20
_WORDS_OF_THE_LANGUAGE = RESERVED | {"by", "against", "as", "at", "with", "using", "pi", "us", "si", "none"}


class Region(Struct, frozen=True):
    style: Style = STANDARD
    units: tuple[OwnName, ...] = ()

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Within it, on this thread, the project's units can be read and whatever is printed is in its style."""
        with styled(self.style), spelling(self.units):
            yield

    def with_option(self, key: str, value: Any) -> "Region":
        if key == "own_units":
            return replace(self, units=_own_units(value))
        style = replace(self.style, **_style_option(key, value, self.style))
        return replace(self, style=STANDARD if style == STANDARD else style)


class OwnUnitError(CalcError):
    """`name` is the key in mkdocs.yml to point at."""

    name = ""


def _style_option(key: str, value: Any, style: Style) -> dict[str, Any]:
    if key == "decimal_mark":
        mark = _chosen(key, value, _DECIMAL_MARKS)
        return {"decimal": mark, "thousands": SPACE if mark == "," else ","}
    if key == "thousands_separator":
        if (mark := _chosen(key, value, _SEPARATORS)) == style.decimal:
            raise CalcError(
                f"`{mark}` is the decimal mark, so 1{mark}500 would have two readings",
                "choose another `thousands_separator`, or another `decimal_mark`",
            )
        return {"thousands": mark}
    if key == "product_sign":
        signs = _chosen(key, value, _PRODUCT_SIGNS)
        return {"dot": signs[0], "times": signs[-1]}
    if key == "engineering_notation":
        if not isinstance(value, bool):
            raise CalcError(f"`{key}` is `true` or `false`")
        return {"engineering": value}
    return _verdict_words(value)


def style_options(style: Style) -> dict[str, str]:
    """Returns the options that give this style, each as it is typed."""

    def name_of(mark: str, choices: Mapping[str, str]) -> str:
        return next(name for name, each in choices.items() if each == mark)

    return {
        "decimal_mark": name_of(style.decimal, _DECIMAL_MARKS),
        "thousands_separator": name_of(style.thousands, _SEPARATORS),
        "product_sign": name_of(style.dot if style.dot == style.times else style.dot + style.times, _PRODUCT_SIGNS),
        "engineering_notation": str(style.engineering).lower(),
        "verdict_words": f"{style.ok}, {style.ng}",
    }


def _chosen(key: str, value: object, choices: Mapping[str, str]) -> str:
    """By its name, or as the mark itself."""
    if isinstance(value, str) and (mark := choices.get(value, _AS_TYPED.get(value, value))) in choices.values():
        return mark
    *names, last = (f"`{name}`" for name in choices)
    raise CalcError(f"`{key}` is {', '.join(names)} or {last}")


def _verdict_words(value: object) -> dict[str, str]:
    if not isinstance(value, Mapping) or not set(value) <= {"ok", "ng"}:
        raise CalcError("`verdict_words` takes a mapping of ok, ng", "write `{ok: PASS, ng: FAIL}`")
    words = {"ok": STANDARD.ok, "ng": STANDARD.ng}
    for key, word in value.items():
        if not isinstance(word, str):
            raise CalcError(f"`{key}` is text, and YAML has read it as `{word}`", "put it in quotes")
        # The words go into HTML as they are, and stand beside a utilisation.
        if not 0 < len(word.strip()) <= _LONGEST_WORD or not word.isprintable() or re.search(r'[<>&"\d]', word):
            raise CalcError(f'the word for `{key}` has 1 to {_LONGEST_WORD} characters, and no digit or `<>&"`')
        words[key] = word.strip()
    ok, ng = (re.sub(r"[\s.]", "", words[key]).casefold() for key in ("ok", "ng"))
    if ok in (ng, "ng") or ng == "ok":
        raise CalcError("with these words, a check that fails could be taken for one that passes")
    return words


def _own_units(value: object) -> tuple[OwnName, ...]:
    if not isinstance(value, Mapping):
        raise CalcError("`own_units` takes a mapping of names and sizes", "write `sack: 94 lb`")
    names: tuple[OwnName, ...] = ()
    for word, size in value.items():
        try:
            _refuse_name(word, names)
            with spelling(names):
                names += (_defined(word, size),)
        except CalcError as fault:
            problem = OwnUnitError(f"in the unit `{word}`: {fault.message}", *fault.hints)
            problem.name = str(word)
            raise problem from fault
    return names


def _refuse_name(word: object, earlier: tuple[OwnName, ...]) -> None:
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


def _defined(word: str, written: object) -> OwnName:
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


def display_units(value: object) -> tuple[Unit, ...]:
    """The project's own units must be in force."""
    if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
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
