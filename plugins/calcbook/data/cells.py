"""One cell of a data file, and the numbers that it could stand for."""

import math
import re

from msgspec import Struct


class Cell(Struct, frozen=True, gc=False):
    """`by_point` is its digits if the decimal mark is a point, and `by_comma` if it is a comma; "" if it has none.

    A `problem` completes "the cell ...", for one that holds neither a number nor a label.
    """

    text: str
    by_point: str = ""
    by_comma: str = ""
    problem: str = ""

    @property
    def is_number(self) -> bool:
        return bool(self.by_point or self.by_comma)

    @property
    def is_word(self) -> bool:
        """Whether it says something, unlike a number, a dash or an error."""
        return not (self.by_point or self.by_comma or self.problem or self.text.lower() in _PLACEHOLDERS)


EMPTY = Cell("", problem="is empty")
MERGED_ACROSS = Cell("", problem="is merged with one to its left")
MERGED_DOWN = Cell("", problem="is merged with one above it")
DASHES = frozenset({"-", "--", "---", "–", "—", "−"})

_PLACEHOLDERS = DASHES | {"n/a", "n.a.", "na", "null", "none", "tbd", "tbc", "?"}
_ERROR = re.compile(
    r"#(?:N/A|N/D|N/B|NV|DIV/0!|[^\W\d]+[!?]|[¡¿][\w/]+[!?]|#{2,})|Err:\d+|\*{3,}"
    r"|[-+]?(?:nan(?:\(ind\))?|inf|infinity|∞|1\.#[A-Z]+\d*)",
    re.IGNORECASE,
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\x1a"))
# East Asian keyboards type full-width digits and brackets.
_TIDY = _INVISIBLE | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_TYPOGRAPHY = str.maketrans("−–‐‑’", "----'")
# Most cells are already in the form that a column holds.
_PLAIN = re.compile(r"-?(0|[1-9][0-9]{0,15})(?:\.([0-9]+))?")


def _grammar(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<separator>[{separators}])[0-9]{{3}}(?:(?P=separator)[0-9]{{3}})*"
    return re.compile(
        rf"(?P<sign>[-+]?)(?={mark}?[0-9])(?P<whole>{grouped}|[0-9]*)(?:{mark}(?P<fraction>[0-9]*))?"
        r"(?(separator)|(?:(?:[eE]|[dD](?=[-+]))(?P<power>[-+]?[0-9]{1,4}))?)(?: ?%)?"
    )


_BY_POINT, _BY_COMMA = _grammar(r"\.", ", '"), _grammar(",", ". '")


def read_cell(text: str) -> Cell:
    if plain := _PLAIN.fullmatch(text):
        whole, fraction = plain.groups()
        if fraction is None:
            return Cell(text, text, text)
        could_be_thousands = len(fraction) == 3 and len(whole) <= 3 and whole != "0"
        return Cell(text, text, text.replace(".", "") if could_be_thousands else "")
    text = " ".join((text if text.isascii() and text.isprintable() else text.translate(_TIDY)).split())
    if not text:
        return EMPTY
    typed = text if text.isascii() else text.translate(_TYPOGRAPHY)
    by_point, by_comma = _digits(_BY_POINT, typed), _digits(_BY_COMMA, typed)
    if by_point or by_comma:
        if math.isinf(float(by_point or by_comma)):
            return Cell(text, problem=f"holds {quoted(text)}, which is too large a number")
        return Cell(text, by_point, by_comma)
    return error_cell(text) if _ERROR.fullmatch(typed) else Cell(text)


def error_cell(text: str) -> Cell:
    return Cell(text, problem=f"holds the error {quoted(text)}")


def quoted(text: str) -> str:
    """A cell's text for a message."""
    return f"`{text}`" if len(text) <= 40 else f"`{text[:40]}…`"


def _digits(grammar: re.Pattern[str], text: str) -> str:
    match = grammar.fullmatch(text)
    if not match:
        return ""
    sign, whole, separator, fraction, power = match.groups()
    whole = (whole.replace(separator, "") if separator else whole).lstrip("0") or "0"
    return sign.strip("+") + whole + (f".{fraction}" if fraction else "") + (f"e{int(power)}" if power else "")
