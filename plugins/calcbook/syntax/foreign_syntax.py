"""Hints for syntax that belongs to spreadsheets, hand calcs and other languages."""

from calcbook.syntax.tokens import Cursor
from calcbook.units.own import spellings

PIECEWISE = "write `a if condition else b`"
_HINTS_FOR_PAIRS = {
    ("<", ">"): "for unequal, write `!=`",
    ("=", "<"): "write `<=`",
    ("=", ">"): "to compare, write `>=`; to choose a unit, write `->`",
    ("/", "/"): "a description starts with `#`",
    ("if", "("): PIECEWISE,
    ("in", "["): "`in` is the inch; to search a list, write `any(x == [a, b])`",
}
_HINTS_FOR_WORDS = {
    "to": "a range is written `first .. last`",
    "step": "a range's step follows `by`",
    "vs": "write `plot y against x`",
    "versus": "write `plot y against x`",
    "then": PIECEWISE,
}
_TEMPERATURE_UNITS = {"C": "degC", "F": "degF", "K": "K", "R": "degR"}
_POWER_WORDS = {"sq": 2, "square": 2, "cu": 3, "cubic": 3}
_LIQUID_COLUMNS = {"hg": "Hg", "h2o": "H2O", "wc": "H2O", "wg": "H2O", "water": "H2O"}


def split_unit_hint(cursor: Cursor) -> str:
    """Returns how to write a unit that was typed as two words, such as `deg C`, or "".

    Parsing has stopped at either of the two.
    """
    before, here, after = (cursor.peek(ahead).text for ahead in (-1, 0, 1))
    if cursor.peek().kind != "name":
        return ""
    if before in ("deg", "°", "degree", "degrees") and here in _TEMPERATURE_UNITS:
        return f"write `{_TEMPERATURE_UNITS[here]}`"
    if here in _POWER_WORDS and after in ("mm", "cm", "m", "km", "in", "ft", "yd", "mi"):
        return f"write `{after}^{_POWER_WORDS[here]}`"
    if here.lower() in _LIQUID_COLUMNS and (column := before + _LIQUID_COLUMNS[here.lower()]) in spellings():
        return f"write `{column}`"
    if (before, here) in (("kg", "f"), ("lb", "f"), ("tonne", "f")):
        return f"write `{before}{here}`"
    return ""


def foreign_syntax_hint(cursor: Cursor) -> str:
    """Returns how to write what was probably meant by the token at which parsing has stopped, or ""."""
    before, here, after = (cursor.peek(ahead).text for ahead in (-1, 0, 1))
    if hint := _HINTS_FOR_PAIRS.get((before, here)) or _HINTS_FOR_PAIRS.get((here, after)):
        return hint
    if cursor.at("=") and _is_second_equals(cursor):
        return "leave out the result, which is computed and printed; to compare, write `==`"
    if _is_within_defined_name(cursor):
        return f"a name has no spaces or commas: write `{before}_{after if here == ',' else here}`"
    if cursor.at("x") and cursor.peek(1).kind in ("name", "number"):
        return "to multiply, write `*` in place of `x`"
    return _HINTS_FOR_WORDS.get(here, "") if cursor.peek().kind == "name" else ""


def _is_second_equals(cursor: Cursor) -> bool:
    return cursor.words[1] == "=" and cursor.position > 1


def _is_within_defined_name(cursor: Cursor) -> bool:
    left = cursor.tokens[: cursor.words.index("=")] if "=" in cursor.words else []
    return cursor.position == 1 and len(left) > 1 and all(token.kind == "name" or token.text == "," for token in left)
