"""Names, and the Greek words in them. `φ` and `phi` are one name, held in the second spelling."""

import re
import unicodedata
from functools import cache

from calcbook import limits

# Capitals that look like Latin letters are left out: `Mu` is an ultimate moment, and must not print as M.
GREEK = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "  # noqa: SIM905
        "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
        "αβγδεζηθικλμνξπρστυϕχψωΓΔΘΛΞΠΣΦΨΩ",
        strict=True,
    )
)
RESERVED = frozenset({"if", "else", "otherwise", "and", "or", "not", "for"})
PREVIOUS = "prev"

_WORDS = {letter: word for word, letter in GREEK.items()}
_VARIANTS = str.maketrans("φϵϑϱµ∆", "ϕεθρμΔ")
_GREEK_WORD = re.compile(f"({'|'.join(GREEK)})(?=$|[A-Z0-9'Γ-Ω])")


@cache
def with_greek(part: str) -> str:
    """Returns one part of a name, with its leading Greek words as letters: `phiP` is ϕP, and `pile` stays."""
    match = _GREEK_WORD.match(part)
    return GREEK[match[1]] + with_greek(part[match.end() :]) if match else part


def previous(name: str) -> str:
    """Returns the name under which the value of the pass or row before is held. No other can be spelled so."""
    return f"{PREVIOUS}({name})"


def carried_in(name: str) -> str:
    """Returns the name whose `previous` this is, or ""."""
    return name[len(PREVIOUS) + 1 : -1] if name.endswith(")") and name.startswith(f"{PREVIOUS}(") else ""


@cache
def canonical(name: str) -> str:
    """Returns the one spelling of all the names that print alike."""
    if name.isascii() or len(name) > limits.NAME_CHARACTERS:
        return name
    parts = unicodedata.normalize("NFC", name).translate(_VARIANTS).split("_")
    return "_".join(map(_spelt_out, parts))


def _spelt_out(part: str) -> str:
    if part[:1] not in _WORDS:
        return part
    spelt = _WORDS[part[0]] + _spelt_out(part[1:])
    return spelt if with_greek(spelt) == with_greek(part[0]) + with_greek(part[1:]) else part
