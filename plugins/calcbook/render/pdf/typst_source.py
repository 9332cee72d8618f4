"""Turns MathML into Typst's maths. Every character is written as an escape, so no text can be taken for markup."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from calcbook.notation.mathml import BINARY, RELATIONS, Node, ems
from calcbook.notation.symbols import DRAWN_IN_LEFT, DRAWN_IN_RIGHT

_OPENERS, _CLOSERS = frozenset("([{|‖⌊⌈⟨"), frozenset(")]}|‖⌋⌉⟩")
_LARGE = frozenset("∑∏∐∫∬∭∮⋃⋂⋀⋁⨁⨂")
_INVISIBLE = frozenset("\u2061\u2062\u2063\u2064\u200b")
_ACCENTS = dict(
    zip("ˆ^˜~˙¨ˇ´`˘˚→←", "\u0302\u0302\u0303\u0303\u0307\u0308\u030c\u0301\u0300\u0306\u030a\u20d7\u20d6", strict=True)
)
_OVER = {**dict.fromkeys("¯‾_\u0304\u0305\u0332", "overline"), "⏞": "overbrace", "⏜": "overparen", "⎴": "overbracket"}
_UNDER = {**dict.fromkeys("¯‾_\u0332", "underline"), "⏟": "underbrace", "⏝": "underparen", "⎵": "underbracket"}
_OVERHANGING = frozenset("𝑉𝑊𝑌VWY")
_RECURRING = 150  # In characters of MathML: a symbol, or a number with its unit.
_NOTHING = '""'


@lru_cache(maxsize=4096)
def quoted(text: str) -> str:
    return '"' + "".join([each if each.isascii() and each.isalnum() else _glyph(each) for each in text]) + '"'


def _glyph(character: str) -> str:
    return f"\\u{{{ord(character):x}}}"


def _gap(size: float) -> str:
    return f"#h({size:.4f}em)" if size else ""


def _heavy(source: str) -> str:
    """The font's bold digits are other characters, which a search for the number would not find."""
    return f"#text(stroke:0.028em)[${source}$]"


def convert(node: Node) -> str:
    return _remembered(node) if len(node.markup) < _RECURRING else _converted(node)


def _converted(node: Node) -> str:
    source = _RULES.get(node.tag, _row)(node)
    if not node.attributes:
        return source
    if node.get("displaystyle") and node.tag != "mtable":
        source = f"{'display' if node.get('displaystyle') == 'true' else 'inline'}({source or _NOTHING})"
    if node.get("class") == "cb-result":
        source = _heavy(source)
    if colour := re.search(r"(?<![-\w])color:\s*(#[0-9a-fA-F]{6})\b", node.get("style")):
        source = f'#text(fill:rgb("{colour[1]}"))[${source}$]'
    return source


_remembered = lru_cache(maxsize=8192)(_converted)


def _argument(node: Node) -> str:
    return convert(node) or _NOTHING


def _identifier(node: Node) -> str:
    left = _gap(-0.1) if DRAWN_IN_LEFT in node.get("style") else ""
    right = _gap(-0.12) if DRAWN_IN_RIGHT in node.get("style") else ""
    if left or right:
        return left + quoted(node.text) + right
    if len(node.text) == 1 and (node.get("mathvariant") != "normal" or ord(node.text) > 0x2100):
        return _glyph(node.text)
    return _row(node)


def _operator(node: Node, *, leads: bool = False) -> str:
    text = node.text
    if text in _LARGE:
        return f'class("normal",{_glyph(text)}){_gap(0.15)}' if node.get("largeop") == "false" else _glyph(text)
    body = "" if text in _INVISIBLE or not text else _glyph(text) if len(text) == 1 else quoted(text)
    if body and node.get("minsize"):
        body = f"stretch({body},size:#{ems(node.get('minsize')):.3f}em)"
    is_plain_infix = text in BINARY and node.get("form") == "infix"
    if not (
        node.get("lspace") or node.get("rspace") or len(text) != 1 or (leads and (text in RELATIONS or is_plain_infix))
    ):
        return body
    usual = "0.2778em" if text in RELATIONS or len(text) > 1 else "0.2222em" if text in BINARY else "0"
    before, after = ems(node.get("lspace", usual)), ems(node.get("rspace", "0.1667em" if text in ",;" else usual))
    return _gap(before) + (f'class("normal",{body})' if body else "") + _gap(after)


def _stretches(node: Node, fences: frozenset[str]) -> bool:
    return node.tag == "mo" and node.text in fences and node.get("stretchy") != "false" and not node.get("minsize")


def _row(node: Node) -> str:
    if node.text:  # Such as the <b> of bold words.
        return quoted(node.text)
    children = [child for child in node.children if not child.tag.startswith("annotation")]
    parts = [
        _operator(each, leads=True) if not at and each.tag == "mo" else convert(each)
        for at, each in enumerate(children)
    ]
    if len(children) < 2:
        return "".join(parts)
    opens, closes = _stretches(children[0], _OPENERS | _CLOSERS), _stretches(children[-1], _OPENERS | _CLOSERS)
    if not (opens or closes):
        return "".join(parts)
    parts[0] = _glyph(children[0].text) if opens else parts[0]
    parts[-1] = _glyph(children[-1].text) if closes else parts[-1]
    return f"lr({''.join(parts)})"


def _fraction(node: Node) -> str:
    above, below = map(_argument, node.children)
    if node.get("linethickness") and not ems(node.get("linethickness")):
        return f"mat(delim:#none,{above};{below})"
    return f"frac({above},{below})"


def _attached(base: str, places: Sequence[str], scripts: Sequence[Node]) -> str:
    attached = []
    for place, script in zip(places, scripts, strict=False):
        is_primes = script.tag == "mo" and script.text and not script.text.strip("′")
        attached.append(f"{place}:{f'primes(#{len(script.text)})' if is_primes else _argument(script)}")
    return f"attach({base},{','.join(attached)})"


def _scripted(*places: str) -> Callable[[Node], str]:
    return lambda node: _attached(_argument(node.children[0]), places, node.children[1:])


def _subscripted(node: Node) -> str:
    base, script = node.children
    if base.text in _OVERHANGING:
        # The font's kerning table would push a tall subscript far out from under these letters.
        return f"attach({_identifier(base)}#h(0em),br:{_gap(-0.14)}{_argument(script)})"
    return _scripted("br")(node)


def _stacked(*places: str) -> Callable[[Node], str]:
    def rule(node: Node) -> str:
        first, mark = node.children[0], node.children[1].text
        base = _argument(first)
        if len(places) == 1 and (function := (_OVER if places == ("t",) else _UNDER).get(mark)):
            return f"{function}({base})"
        if node.get("accent") == "true" and len(mark) == 1 and places == ("t",):
            return f"accent({base},{_glyph(_ACCENTS.get(mark, mark))})"
        movable = first.text in _LARGE and first.get("movablelimits") != "false"
        return _attached(base if movable else f"limits({base})", places, node.children[1:])

    return rule


def _multiscripts(node: Node) -> str:
    base, *rest = node.children
    split = next((at for at, each in enumerate(rest) if each.tag == "mprescripts"), len(rest))
    after, before = rest[:split][:2], rest[split + 1 :][:2]
    return _attached(_argument(base), [*("br", "tr")[: len(after)], "bl", "tl"], [*after, *before])


def _table(node: Node) -> str:
    """Typst aligns a matrix's cells all one way, so each cell is given an alignment point of its own."""
    usual = {"cb-cases": "left", "cb-matrix": "right"}.get(node.get("class"), "")
    ruling = _ruling(node)
    strut = "#box(height:1.25em,baseline:0.3em)" if ruling else ""  # Typst draws an outer line against the ink.

    def cell(held: Node) -> str:
        style = held.get("style")
        side = match[1] if (match := re.search(r"text-align:\s*(?:-webkit-)?(left|right)", style)) else usual
        given = dict(re.findall(r"padding-(left|right):\s*([^;]*)", style))
        pads = [_gap(ems(given.get(each, "0.35em"))) for each in ("left", "right")]
        body = strut + pads[0] + _row(held) + pads[1] or _NOTHING
        body = f"display({body})" if node.get("displaystyle") == "true" else f"inline({body})"
        return f"&{body}" if side == "left" else f"{body}&" if side == "right" else body

    rows = ";".join(",".join(map(cell, line.children)) or _NOTHING for line in node.children)
    return f"mat(delim:#none,column-gap:#0.1em,row-gap:#0.35em,{ruling}{rows or _NOTHING})"


def _ruling(table: Node) -> str:
    """The lines of a LaTeX array, each by the number of rows or columns before it."""
    across = {0} if "border-top" in table.get("style") else set()
    down = {0} if "border-left" in table.get("style") else set()
    for above, line in enumerate(table.children):
        for before, cell in enumerate(line.children):
            sides = re.findall(r"border-(top|bottom|left|right)", cell.get("style"))
            across |= {above + (side == "bottom") for side in sides if side in ("top", "bottom")}
            down |= {before + (side == "right") for side in sides if side in ("left", "right")}
    hlines, vlines = ("".join(f"{place}," for place in sorted(places)) for places in (across, down))
    return f"augment:#(hline:({hlines}),vline:({vlines}))," if across or down else ""


def _enclosed(node: Node) -> str:
    body = _row(node) or _NOTHING
    if "strike" in node.get("notation"):
        return f"cancel({body})"
    return f"#box(stroke:0.04em,inset:0.25em,baseline:0.25em,$display({body})$)"


_RULES: dict[str, Callable[[Node], str]] = {
    "mi": _identifier,
    "mn": lambda node: quoted(node.text),
    "b": lambda node: _heavy(_row(node)),
    "i": lambda node: f"italic({_row(node) or _NOTHING})",
    "mo": _operator,
    "mspace": lambda node: _gap(ems(node.get("width", "0"))),
    "mfrac": _fraction,
    "msqrt": lambda node: f"sqrt({_row(node) or _NOTHING})",
    "mroot": lambda node: f"root({_argument(node.children[1])},{_argument(node.children[0])})",
    "msub": _subscripted,
    "msup": _scripted("tr"),
    "msubsup": _scripted("br", "tr"),
    "munder": _stacked("b"),
    "mover": _stacked("t"),
    "munderover": _stacked("b", "t"),
    "mmultiscripts": _multiscripts,
    "mtable": _table,
    "mphantom": lambda node: f"#hide[${_row(node)}$]",
    "menclose": _enclosed,
}
