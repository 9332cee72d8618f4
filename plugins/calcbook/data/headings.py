"""What a column's heading says: its name and its unit."""

import re
import unicodedata
from collections import Counter

from msgspec import Struct
from msgspec.structs import replace

from calcbook.data.cells import DASHES, quoted
from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.foreign_syntax import split_unit_hint
from calcbook.syntax.names import RESERVED, canonical
from calcbook.syntax.tokens import Cursor, tokenize
from calcbook.syntax.unit_parser import parse_named_unit
from calcbook.units import idioms
from calcbook.units.hints import unknown_unit_hint
from calcbook.units.own import is_firm
from calcbook.units.unit import NO_UNIT, Unit

_BRACKETED = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|\{([^{}]*)\}")
_SIGN_AT_END = re.compile(r"(%|°[CF]?)$")
_SCALE = re.compile(r"10\^|10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]|[x×*/] ?1[, ]?000|\b1[eE][-+]?[0-9]|'000")
_NONE = DASHES | {"", "unitless", "dimensionless"}
_LONGEST = 200


class Heading(Struct, frozen=True):
    """`unit` is None if none is given. With a `problem`, the column's numbers cannot be used.

    Only a unit that `is_firm`, being spelt in core words or the project's own, is evidence of how the file is laid out.
    `sign` is the unit as it is typed, if that is a last `%` or `°` without brackets.
    """

    title: str
    unit: Unit | None = None
    problem: str = ""
    is_firm: bool = False
    sign: str = ""


def read_heading(text: str, below: str = "") -> Heading:
    """`below` is the column's cell in a row of units."""
    heading = _split(text)
    if not below or heading.problem:
        return heading
    given = _with_unit(heading.title, _unbracketed(below))
    if heading.unit is None or given.problem or given.unit is heading.unit:
        return given
    if given.unit is NO_UNIT:
        return heading
    problem = f"the column has two units, `{heading.unit}` and `{given.unit}`; keep one"
    return replace(heading, problem=problem, is_firm=heading.is_firm and given.is_firm)


def is_unit(text: str) -> bool:
    """Whether the whole text is a firm unit, in brackets or not."""
    if len(text) > _LONGEST:
        return False
    # Most text is not, and looking for what it may have meant is slow.
    return _is_firm(text) and _with_unit("", _unbracketed(text)).unit not in (None, NO_UNIT)


def is_bracketed(text: str) -> bool:
    return _BRACKETED.fullmatch(text) is not None


def carries_unit(text: str) -> bool:
    """Whether the text is a title with a firm unit."""
    heading = _split(text)
    return bool(heading.title) and heading.is_firm


def _words(text: str) -> list[str]:
    """The names in a text as they are typed, so that `º` is not `°`."""
    tokens = tokenize(text, Span(0, len(text)))
    return [text[token.span.start : token.span.end] for token in tokens if token.kind == "name"]


def _is_firm(text: str) -> bool:
    return all(map(is_firm, _words(text)))


def _unbracketed(text: str) -> str:
    return text[1:-1] if is_bracketed(text) else text


def _split(text: str) -> Heading:
    if len(text) > _LONGEST:
        return Heading(text[:_LONGEST], problem=f"the header is longer than the limit of {_LONGEST} characters")
    groups = list(_BRACKETED.finditer(text)) or list(_SIGN_AT_END.finditer(text))
    if re.search(r"[(\[]", _BRACKETED.sub("", text)):
        return Heading(re.split(r"[(\[]", text)[0].strip(), problem=f"a bracket in {quoted(text)} is never closed")
    heading = Heading(text)
    if groups:
        *others, last = groups
        title = f"{text[: last.start()].rstrip()} {text[last.end() :].lstrip()}".strip()
        heading = replace(_with_unit(title, _unbracketed(last[0])), sign="" if is_bracketed(last[0]) else last[0])
        if not heading.problem and any(is_unit(other[0]) for other in others):
            return Heading(title, problem=f"the header {quoted(text)} has two units; keep one")
    if _SCALE.search(heading.title):
        return replace(heading, problem=f"the header {quoted(text)} scales its numbers; write them in full")
    return heading


def _with_unit(title: str, written: str) -> Heading:
    try:
        unit = _parse_unit(written.strip())
        return Heading(title, unit, is_firm=unit is NO_UNIT or _is_firm(written))
    except CalcError as fault:
        advice = fault.hints[0] if fault.hints else "brackets in a header hold its unit, or `-` for none"
        return Heading(title, problem=f"cannot read the column's unit {quoted(written)}: {fault.message}; {advice}")


def _parse_unit(written: str) -> Unit:
    if written.lower() in _NONE:
        return NO_UNIT
    written = re.sub(r"\bin\.(?![a-zA-Z])", "in", written)  # As steel tables abbreviate it.
    cursor = Cursor(tokenize(written, Span(0, len(written))), written)
    unit = parse_named_unit(cursor)
    if cursor.peek().kind != "end":
        raise cursor.unexpected("`*` or `/`", split_unit_hint(cursor) or "write a unit such as `kN*m` or `kN/m^2`")
    _refuse_symbols(_words(written), unit)
    return unit


def _refuse_symbols(words: list[str], unit: Unit) -> None:
    """Brackets may hold a column's symbol, as in `Depth (h)` or `Slenderness (L/d)`, which is no unit."""
    letters = [word for word in words if word in idioms.LETTERS]
    for letter in letters:
        if letters == words or not idioms.is_usual(letter, unit.factors):
            raise CalcError(f"`{letter}` is not a unit here", unknown_unit_hint(letter))


def names_for(titles: list[str]) -> list[str]:
    """A name for each column. Columns that would share one are all numbered, so that it picks none of them."""
    wanted = [_name(title) or f"column_{position}" for position, title in enumerate(titles, 1)]
    counts, taken = Counter(wanted), set(wanted)
    numbered: Counter[str] = Counter()
    names = []
    for stem in wanted:
        name = stem
        while counts[stem] > 1 and name in taken:
            numbered[stem] += 1
            name = f"{stem}_{numbered[stem]}"
        taken.add(name)
        names.append(name)
    return names


def _name(title: str) -> str:
    plain = unicodedata.normalize("NFKC", title.translate(str.maketrans("’′∆", "''Δ")))
    name = re.sub(r"[^\w']+", "_", plain).lstrip("_'").rstrip("_")
    if name and not name[0].isalpha():
        name = f"n_{name}"
    return f"{name}_" if name in RESERVED else canonical(name)
