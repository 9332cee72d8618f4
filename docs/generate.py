"""Writes units.md and functions.md from the code's own tables. `make docs` runs it, and a test holds them current."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from calcbook.engine import functions
from calcbook.units import idioms, table
from calcbook.units.core import CORE_WORDS
from calcbook.units.unit import unit_of


def _table(title: str, head: Iterable[str], rows: Iterable[Iterable[str]]) -> Iterator[str]:
    head = list(head)
    yield f"\n## {title}\n"
    for row in (head, ["---"] * len(head), *rows):
        yield f"| {' | '.join(row)} |"


def _spellings(words: Iterable[str]) -> str:
    return " ".join(f"`{word}`" if word in CORE_WORDS else f"`{word}`†" for word in words)


_UNITS_IN_CONTEXT = """
A spelling marked † gives way to a variable: after `mol = 4`, `8 kN/mol` is a division, and `8 [kN/mol]` the unit. It
also gives way to a project's own unit. Any other name that could be either a unit or a variable is an error.

## Letters in a unit

| word | is | after a number, as in |
| --- | --- | --- |
| `h` | `hr` | `km/h`, `m^3/h`, `kg/h`, `kW*h`, `Btu/(h*ft^2*degF)` |
| `d` | `day` | `m/d`, `m^3/d`, `kg/d` |
| `L` `l` `ℓ` | `liter` | `L/s`, `L/m^2`, `mg/L`, `mol/L` |
| `mPa` | `millipascal` | `mPa*s` |
| `Mg` | `megagram` | `Mg/m^3` |
| `ML` | `megaliter` | `ML/d` |

These are units only in such company, so `2 h` and `50 kN/L` need a variable of that name. After `->`, in `also=` and in
square brackets, `h`, `d` and `L` are always units. In a data file's header they need another unit beside them, since
`(h)` or `(L/d)` may be the column's symbol. `C`, `F` and `t` are never units: write `degC`, `degF` and `tonne`.

A variable wins, with a warning where the text is also a usual unit:

| after `h = 250 mm` | is |
| --- | --- |
| `200 kN*m/h`, `90 km / h`, `(150 mm/h)^0.2` | A division |
| `90 km/h` | A division, with a warning |
| `90 km/hr`, `90 [km/h]` | A speed |

Below `from ... import *`, spell out the unit of an input that `with` or `--set` is to change: `90 km/hr`. Do so in a
schedule's `table` and in a program's `{{ }}` too.

## Grams and gravity

`g` is a gram over a volume: `g/cm^3`, `g/L`, `g/mL`, `g/m^3`. Anywhere else it is standard gravity, as in `0.4 g`,
`kip/g` and `g/s`, and a gram is `gram`. Where a gram is the likelier meaning, as in `g/m^2`, `g/kg` or `J/g`, there is
a warning.

## Angles and pressures

`45°23'46"` is an angle in degrees, minutes and seconds. Its last part may have decimals, and its result is in `deg`.
Primes and curly quotes do for `'` and `"`, and `º` for `°`.

A unit does not say whether a pressure is gauge or absolute, so `psig`, `psia` and `bar(g)` are refused. Write `3 bar`,
and `3 bar + 1 atm` where a formula needs the absolute pressure."""


def units() -> Iterator[str]:
    yield "# Units\n"
    yield "Case matters, and there are no prefixes beyond those listed. [The language](language.md#numbers-and-units)"
    yield "says how units combine, and a project can add [its own](regional.md). `make docs` writes this page."
    yield _UNITS_IN_CONTEXT
    for title, entries in table.GROUPS.items():
        rows = [(_spellings([each.name]), each.meaning, _spellings(each.aliases)) for each in entries]
        yield from _table(title, ("unit", "meaning", "also spelt"), rows)
    shorthands = [(_spellings([word]), f"`{unit_of(factors)}`") for word, factors in table.COMPOUNDS.items()]
    yield from _table("Shorthands", ("shorthand", "stands for"), shorthands)
    left_out = [(f"`{word}`", why) for word, why in table.ADVICE.items() if word not in idioms.LETTERS]
    yield from _table("Left out on purpose", ("word", "instead"), left_out)


def builtins() -> Iterator[str]:
    yield "# Functions\n"
    *looping, last = [f"`{name}`" for name, builtin in functions.BUILTINS.items() if builtin.takes_terms]
    yield f"Arguments in square brackets may be left out. {', '.join(looping)} and {last} also take a loop:"
    yield "`sum(w[i] * h[i] for i = 1 .. n)`. [Analysis](analysis.md) has examples. `make docs` writes this page."
    for title, group in functions.GROUPS.items():
        yield from _table(title, ("function", "gives"), [(f"`{each.usage}`", each.summary) for each in group])


def pages() -> dict[str, str]:
    return {name: "\n".join(lines) + "\n" for name, lines in (("units.md", units()), ("functions.md", builtins()))}


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, "utf-8", newline="\n")
