"""Units that have one meaning in the language, but are often written with another in mind."""

import re

from msgspec import Struct

from calcbook.diagnostics import Span
from calcbook.units.idioms import SHORT_WORDS


class UnitDoubt(Struct, frozen=True):
    """A warning about a unit, with how to write each meaning quietly.

    `variable` is the name that was taken for a variable, if any. `is_ratio` tells that the text is like `200 mm/d`.
    """

    span: Span
    message: str
    hint: str
    variable: str = ""
    is_ratio: bool = False


def variable_doubt(word: str, unit: str, spaced: str, span: Span, *, is_ratio: bool = False) -> UnitDoubt:
    """The doubt about a `unit` such as `km/h` whose `word` is a variable. `spaced` is the same text as arithmetic."""
    spelt_out = re.sub(r"[^\W\d]+", lambda name: SHORT_WORDS.get(name[0], name[0]), unit)
    return UnitDoubt(
        span,
        f"`{word}` is the variable here, and not part of the unit",
        f"write `[{spelt_out}]` for the unit, or `{spaced}` for the variable",
        word,
        is_ratio,
    )


def gravity_doubt(unit: str, span: Span) -> UnitDoubt:
    """The doubt about a `unit` such as `g/m^2`."""
    in_grams = re.sub(r"\bg\b", "gram", unit)
    return UnitDoubt(
        span,
        f"`g` is standard gravity in `{unit}`: it is a gram only over a volume",
        f"write `{in_grams}` for grams; for gravity, multiply or divide by `1 g` on its own",
    )
