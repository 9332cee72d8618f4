"""Options, wherever they are set: on a statement, on a fence, in front matter or in mkdocs.yml."""

import re
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, Span, suggest
from calcbook.syntax.listed_options import parse_choices, parse_empirical_units
from calcbook.syntax.names import canonical
from calcbook.syntax.tokens import Cursor, tokenize
from calcbook.syntax.tree import Vector
from calcbook.syntax.unit_parser import parse_named_unit
from calcbook.units.digits import Precision
from calcbook.units.table import System
from calcbook.units.unit import Unit

Show = Literal["all", "formula", "result", "none"]
Settings = Mapping[str, Any]  # The options that one place sets, by name.

CHOICES = {
    "show": ("all", "formula", "result", "none"),
    "units": ("us", "si"),
    "expect": ("fail", "pass"),
    "log": ("x", "y", "xy"),
}
INHERITED = ("decimals", "digits", "show", "units", "also", "expect", "across", "total", "fit_units", "pack_inputs")
_FLAGS = ("across", "total", "fit_units", "pack_inputs")
NAMES = (*INHERITED, "label", "log", "xlabel", "ylabel", "row", "timeout", "passes", "waive", "choices", "empirical")
FINDINGS = ("unused-input", "unused-result", "conflict", "retyped", "undescribed")  # Of `calcbook audit`.
_LONGEST_TIMEOUT = 86_400
LABEL = re.compile(r"[^\W\d][\w-]*")


class Waiver(NamedTuple):
    """`kind` is one of the `FINDINGS`, `unused` for either of the first two, or "" for any."""

    kind: str
    reason: str

    def covers(self, finding: str) -> bool:
        return self.kind in ("", finding, finding.partition("-")[0])

    def __str__(self) -> str:
        return f'{self.kind}("{self.reason}")' if self.kind else f'"{self.reason}"'


class Options(Struct, frozen=True):
    """The options in force. `total` is true for every column, or names some.

    `failing` are the rows, elements or checks that `expect=fail` names. `preferred` are the project's display units.
    """

    precision: Precision = Precision()
    show: Show = "all"
    units: System | None = None
    also: Unit | System | None = None
    label: str = ""
    expect: Literal["fail", "pass"] = "pass"
    across: bool = False
    total: bool | tuple[str, ...] = False
    failing: tuple[str, ...] = ()
    log: str = ""
    xlabel: str = ""
    ylabel: str = ""
    row: str = ""
    timeout: float = limits.PROGRAM_SECONDS
    passes: int = 100
    waive: tuple[Waiver, ...] = ()
    preferred: tuple[Unit, ...] = ()
    fit_units: bool = False
    pack_inputs: bool = False
    choices: Vector | None = None
    empirical: tuple[Unit, ...] = ()

    def keeping_units(self) -> "Options":
        """For a value that stays in the unit which it has, as an input does."""
        chooses_units = self.units or self.preferred or self.fit_units
        return replace(self, units=None, preferred=(), fit_units=False) if chooses_units else self

    def with_settings(self, settings: Settings) -> "Options":
        if not settings:
            return self
        changes = dict(settings)
        if "digits" in changes or "decimals" in changes:
            changes["precision"] = Precision(
                changes.pop("digits", self.precision.digits), changes.pop("decimals", None)
            )
        return replace(self, **changes)


def parse_settings(cursor: Cursor, allowed: tuple[str, ...] = NAMES) -> Settings:
    """Reads `name=value` pairs and flags up to the end."""
    settings: dict[str, Any] = {}
    while cursor.peek().kind != "end":
        key = cursor.peek()
        if key.kind != "name":
            raise cursor.unexpected("an option", "the unit comes before the options" if cursor.at("->") else "")
        if key.text not in allowed:
            problem = "belongs on a single statement" if key.text in NAMES else "is not an option"
            hint = suggest(key.text, allowed) or f"the options here are {', '.join(allowed)}"
            raise CalcError(f"`{key.text}` {problem}", hint, span=key.span)
        if key.text in settings:
            raise CalcError(f"`{key.text}` is set twice", span=key.span)
        cursor.take()
        settings[key.text] = _value(cursor, key.text)
        if key.text == "expect":
            settings["failing"] = _failing(cursor) if settings["expect"] == "fail" and cursor.accept("(") else ()
        if "digits" in settings and "decimals" in settings:
            raise CalcError("set `digits` or `decimals`, not both", span=key.span)
        cursor.accept(",", "|")
    return settings


def _value(cursor: Cursor, key: str) -> Any:
    if key in _FLAGS and not cursor.at("="):
        return True
    cursor.expect("=")
    if key == "also" and cursor.accept("none"):
        return None
    if key == "also":
        return cursor.take().text if cursor.at(*CHOICES["units"]) else parse_named_unit(cursor)
    if key in ("digits", "decimals"):
        return _count(cursor, key, least=int(key == "digits"), most=limits.DIGITS)
    if key == "passes":
        return _count(cursor, key, least=1, most=limits.PASSES)
    if key == "label":
        return _label(cursor)
    if key in ("xlabel", "ylabel", "row"):
        return _text(cursor)
    if key == "waive":
        return _waivers(cursor)
    if key == "choices":
        return parse_choices(cursor)
    if key == "empirical":
        return parse_empirical_units(cursor, NAMES)
    if key == "timeout":
        return _seconds(cursor)
    if key == "total" and not cursor.at("true", "false"):
        return _names(cursor)
    choices = CHOICES.get(key, ("true", "false"))
    if not cursor.at(*choices):
        raise cursor.unexpected(" or ".join(f"`{each}`" for each in choices), suggest(cursor.peek().text, choices))
    word = cursor.take().text
    return word if key in CHOICES else word == "true"


def _count(cursor: Cursor, key: str, least: int, most: int) -> int:
    token = cursor.take()
    if token.kind != "number" or not token.text.isdigit() or not least <= float(token.text) <= most:
        raise CalcError(f"`{key}` is a whole number from {least} to {most:,}", span=token.span)
    return int(float(token.text))


def _text(cursor: Cursor) -> str:
    if cursor.peek().kind not in ("string", "number"):
        raise cursor.unexpected("text in double quotes")
    return cursor.take().text


def _failing(cursor: Cursor) -> tuple[str, ...]:
    names = [_text(cursor)]
    while cursor.accept(","):
        names.append(_text(cursor))
    cursor.expect(")")
    return tuple(names)


def _waivers(cursor: Cursor) -> tuple[Waiver, ...]:
    if cursor.peek().kind != "name":
        return (Waiver("", _reason(cursor)),)
    waivers: list[Waiver] = []
    while True:
        start = cursor.take().span
        while cursor.accept("-") and cursor.peek().kind == "name":
            cursor.take()
        kind = cursor.quote(span := cursor.since(start))
        if kind not in (kinds := ("unused", *FINDINGS)):
            hint = suggest(kind, kinds) or f'write `waive=kind("reason")`; the kinds are {", ".join(FINDINGS)}'
            raise CalcError(f"`{kind}` is not a kind of finding", hint, span=span)
        if any(each.covers(kind) or Waiver(kind, "").covers(each.kind) for each in waivers):
            raise CalcError(f"`{kind}` is waived twice", span=span)
        if not cursor.accept("("):
            raise CalcError("a waiver needs a reason", f'write `waive={kind}("why it is right as it is")`', span=span)
        waivers.append(Waiver(kind, _reason(cursor)))
        cursor.expect(")")
        if not cursor.at(",") or cursor.peek(1).kind != "name" or cursor.at(*NAMES, ahead=1):
            return tuple(waivers)
        cursor.take()


def _reason(cursor: Cursor) -> str:
    token = cursor.peek()
    if token.kind != "string" or not token.text.strip():
        raise CalcError("a waiver needs a reason", "say in double quotes why it is right as it is", span=token.span)
    return cursor.take().text.strip()


def _seconds(cursor: Cursor) -> float:
    token = cursor.take()
    seconds = float(token.text) * (60 if cursor.accept("min") else 1) if token.kind == "number" else 0
    cursor.accept("s")
    if not 0 < seconds <= _LONGEST_TIMEOUT:
        raise CalcError("`timeout` is a time of up to a day, such as `90 s` or `5 min`", span=token.span)
    return seconds


def _label(cursor: Cursor) -> str:
    start = cursor.take().span
    while not cursor.peek().spaced and not cursor.at(",", "|"):
        cursor.take()
    label = cursor.quote(cursor.since(start))
    if not LABEL.fullmatch(label):
        raise CalcError("a label starts with a letter, and holds letters, digits, `_` and `-`", span=start)
    return canonical(label)


def _names(cursor: Cursor) -> tuple[str, ...]:
    names = []
    while True:
        if cursor.peek().kind != "name":
            raise cursor.unexpected("the name of a column")
        names.append(canonical(cursor.take().text))
        if not cursor.at(",") or cursor.at(*NAMES, ahead=1):
            return tuple(names)
        cursor.take()


def settings_from_yaml(mapping: object) -> Settings:
    """The options of front matter or mkdocs.yml, read by the rules of a fence. Its errors carry no span."""
    if not isinstance(mapping, Mapping):
        raise CalcError("options are written as a mapping, such as `{units: us, digits: 3}`")
    values = {key: str(value).lower() if isinstance(value, bool) else value for key, value in mapping.items()}
    text = " ".join(f"{key}={value}" for key, value in values.items() if value is not None)
    try:
        return parse_settings(Cursor(tokenize(text, Span(0, len(text))), text), INHERITED)
    except CalcError as fault:
        fault.span = None
        raise
