"""Reads the options that say how numbers, products and verdicts are printed."""

import re
from collections.abc import Mapping
from typing import Any

from calcbook.diagnostics import CalcError
from calcbook.units.style import SPACE, STANDARD, Style

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_SEPARATORS = {**_DECIMAL_MARKS, "space": SPACE, "apostrophe": "’", "none": ""}
_PRODUCT_SIGNS = {"dot": "·", "cross": "×", "mixed": "·×"}
_AS_TYPED = {" ": SPACE, "'": "’"}
_LONGEST_WORD = 20


def read_style_option(key: str, value: Any, style: Style) -> dict[str, Any]:
    """Returns the fields of the style that an option sets. `style` has the options that were read before it."""
    if key == "decimal_mark":
        mark = _read_choice(key, value, _DECIMAL_MARKS)
        return {"decimal": mark, "thousands": SPACE if mark == "," else ","}
    if key == "thousands_separator":
        if (mark := _read_choice(key, value, _SEPARATORS)) == style.decimal:
            raise CalcError(
                f"`{mark}` is the decimal mark, so 1{mark}500 would have two readings",
                "choose another `thousands_separator`, or another `decimal_mark`",
            )
        return {"thousands": mark}
    if key == "product_sign":
        signs = _read_choice(key, value, _PRODUCT_SIGNS)
        return {"dot": signs[0], "times": signs[-1]}
    if key == "engineering_notation":
        if not isinstance(value, bool):
            raise CalcError(f"`{key}` is `true` or `false`")
        return {"engineering": value}
    return _read_verdict_words(value)


def style_option_texts(style: Style) -> dict[str, str]:
    """Returns the options that give this style, each as it is typed."""

    def name_of(mark: str, choices: Mapping[str, str]) -> str:
        return next(name for name, choice in choices.items() if choice == mark)

    return {
        "decimal_mark": name_of(style.decimal, _DECIMAL_MARKS),
        "thousands_separator": name_of(style.thousands, _SEPARATORS),
        "product_sign": name_of(style.dot if style.dot == style.times else style.dot + style.times, _PRODUCT_SIGNS),
        "engineering_notation": str(style.engineering).lower(),
        "verdict_words": f"{style.ok}, {style.ng}",
    }


def _read_choice(key: str, value: object, choices: Mapping[str, str]) -> str:
    """Returns the mark that is chosen, whether by its name or as the mark itself."""
    if isinstance(value, str) and (mark := choices.get(value, _AS_TYPED.get(value, value))) in choices.values():
        return mark
    *names, last = (f"`{name}`" for name in choices)
    raise CalcError(f"`{key}` is {', '.join(names)} or {last}")


def _read_verdict_words(value: object) -> dict[str, str]:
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
