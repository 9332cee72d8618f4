"""How names, numbers and units look in MathML."""

import re
import unicodedata
from functools import cache

from calcbook.notation.mathml import Node, element, joined, mo, row, space, token
from calcbook.syntax.names import carried_in, with_greek
from calcbook.units.digits import grouped
from calcbook.units.style import current_style
from calcbook.units.unit import NO_UNIT, Unit

UNIT_GAP = space(0.2)
DRAWN_IN_LEFT, DRAWN_IN_RIGHT = "margin-left:-0.11em;", "margin-right:-0.11em;"
TIGHT = {"lspace": "0", "rspace": "0"}
_LETTERS_AND_DIGITS = re.compile(r"\d+|'+|[^\d']+")


@cache
def _italic(letter: str) -> str:
    """The letter from Unicode's mathematical italics, which is where a maths font keeps them."""
    special = {"h": "ℎ", "ϕ": "𝜙"}
    match = re.fullmatch(r"(?:LATIN (SMALL|CAPITAL)|GREEK (SMALL)) LETTER (\w+)", unicodedata.name(letter, ""))
    if letter in special or not match:
        return special.get(letter, letter)
    try:
        return unicodedata.lookup(f"MATHEMATICAL ITALIC {match[1] or match[2]} {match[3]}")
    except KeyError:
        return letter


def upright(word: str) -> Node:
    return token("mi", word, mathvariant="normal") if len(word) == 1 else token("mi", word)


def _slanted(letters: str) -> list[Node]:
    """The italic f of a maths font stands wide, as a function's name should; within a word it is drawn in.

    At either end of the word it keeps its room, which its tail and its hook reach into.
    """
    runs = [run for run in re.split("(f)", letters) if run]
    nodes = []
    for place, run in enumerate(runs):
        text = "".join(map(_italic, run))
        left = DRAWN_IN_LEFT if place > 0 else ""
        right = DRAWN_IN_RIGHT if place < len(runs) - 1 else ""
        nodes.append(token("mi", text, style=left + right) if run == "f" and (left or right) else upright(text))
    return nodes


def _letters(text: str, *, slanted: bool) -> Node:
    pieces = []
    for piece in _LETTERS_AND_DIGITS.findall(text):
        if piece.isdigit():
            pieces.append(token("mn", piece))
        elif piece[0] == "'":
            pieces.append(mo("′" * len(piece), **TIGHT))
        else:
            pieces += _slanted(piece) if slanted else [upright(piece)]
    return row(*pieces) if pieces else token("mtext", "_")


@cache
def symbol(name: str) -> Node:
    """Returns the symbol of a name.

    `M_c_Rd` is M with the subscript c,Rd. A subscript of one letter is a variable; a longer one is a word.
    `prev(x)` is x with the subscript i−1.
    """
    carried = carried_in(name)
    head, *parts = map(with_greek, (carried or name).split("_"))
    letters = head.rstrip("'")
    base = _letters(letters, slanted=True)
    primes = mo("′" * (len(head) - len(letters)), **TIGHT) if letters != head else None
    subscripts = [_letters(part, slanted=sum(map(str.isalpha, part)) == 1) for part in parts]
    if carried:
        subscripts.append(row(*_slanted("i"), mo("−", **TIGHT), token("mn", "1")))
    if not subscripts:
        return element("msup", base, primes) if primes else base
    below = joined(subscripts, mo(",", **TIGHT))
    return element("msubsup", base, below, primes) if primes else element("msub", base, below)


@cache  # A name is printed wherever it is used. This saves 4% of a long calc's build.
def traced(name: str, printed_as: str = "") -> Node:
    """A symbol that tells the site's trace which name it stands for."""
    node = symbol(printed_as or name)
    return Node(node.tag, node.children, node.text, (*node.attributes, ("data-name", name)))


def name_as(name: str, is_word: bool) -> Node:
    return token("mtext", name) if is_word else symbol(name)


def spelled(name: str) -> Node:
    """A name as a plain upright word, which the site's trace knows too."""
    return token("mtext", name, **{"data-name": name})


def numeral(digits: str) -> Node:
    mantissa, power = grouped(digits)
    if not power:
        return token("mn", mantissa)
    exponent = row(mo("−", **TIGHT), token("mn", power[1:])) if power[0] == "-" else token("mn", power)
    return row(token("mn", mantissa), mo(current_style().times, **TIGHT), element("msup", token("mn", "10"), exponent))


def unit_gap(unit: Unit) -> str:
    """What stands between a number and its unit in running text."""
    return "" if unit is NO_UNIT or unit.lone_name == "deg" else "\xa0"


@cache
def unit_text(unit: Unit) -> str:
    """After a number, `1/s` would run into the digits, so it is `/s`."""
    text = unit.symbol
    text = text[1:] if text.startswith("1/") else text
    return text if unit.lone_name == "deg" else re.sub("°(?![CFR])", "deg", text)


def with_unit(node: Node, unit: Unit) -> Node:
    if unit is NO_UNIT:
        return node
    text = token("mtext", unit_text(unit))
    return row(node, UNIT_GAP, text) if unit_gap(unit) else row(node, text)
