"""Turns MathML into Typst's maths. Every character is written as an escape, so no text can be taken for markup."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from calcbook.notation.mathml import BINARY, RELATIONS, Node, ems
from calcbook.notation.symbols import DRAWN_IN_LEFT, DRAWN_IN_RIGHT

_BRACKETS = frozenset("()[]{}|‖⌊⌋⌈⌉⟨⟩")
_LARGE = frozenset("∑∏∐∫∬∭∮⋃⋂⋀⋁⨁⨂")
_INVISIBLE = frozenset("\u2061\u2062\u2063\u2064\u200b")
_ACCENTS = dict(
    zip("ˆ^˜~˙¨ˇ´`˘˚→←", "\u0302\u0302\u0303\u0303\u0307\u0308\u030c\u0301\u0300\u0306\u030a\u20d7\u20d6", strict=True)
)
_OVER = {**dict.fromkeys("¯‾_\u0304\u0305\u0332", "overline"), "⏞": "overbrace", "⏜": "overparen", "⎴": "overbracket"}
_UNDER = {**dict.fromkeys("¯‾_\u0332", "underline"), "⏟": "underbrace", "⏝": "underparen", "⎵": "underbracket"}
_CELL_ALIGNMENTS = {"cb-cases": "left", "cb-matrix": "right"}  # By the class of the table.
_OVERHANGING = frozenset("𝑉𝑊𝑌VWY")
_LONGEST_CACHED = 150  # In characters of MathML: a symbol, or a number with its unit. Those recur.
_NOTHING = '""'


@lru_cache(maxsize=4096)
def quote(text: str) -> str:
    """Returns text as a string of Typst's."""
    return '"' + "".join([letter if letter.isascii() and letter.isalnum() else _glyph(letter) for letter in text]) + '"'


def _glyph(character: str) -> str:
    return f"\\u{{{ord(character):x}}}"


def _gap(size: float) -> str:
    return f"#h({size:.4f}em)" if size else ""


def _embolden(source: str) -> str:
    """Draws maths with a heavier stroke. The font's bold digits are other characters, which no search would find."""
    return f"#text(stroke:0.028em)[${source}$]"


def to_typst(node: Node) -> str:
    """Returns a formula's source. Raises `ValueError` or `IndexError` for an element with the wrong count of parts."""
    return _convert_cached(node) if len(node.markup) < _LONGEST_CACHED else _convert(node)


def _convert(node: Node) -> str:
    source = _RULES.get(node.tag, _row)(node)
    if not node.attributes:
        return source
    if node.get("displaystyle") and node.tag != "mtable":
        source = f"{'display' if node.get('displaystyle') == 'true' else 'inline'}({source or _NOTHING})"
    if node.get("class") == "cb-result":
        source = _embolden(source)
    if colour := re.search(r"(?<![-\w])color:\s*(#[0-9a-fA-F]{6})\b", node.get("style")):
        source = f'#text(fill:rgb("{colour[1]}"))[${source}$]'
    return source


_convert_cached = lru_cache(maxsize=8192)(_convert)


def _argument(node: Node) -> str:
    """Returns the source of a function's argument, which may not be left empty."""
    return to_typst(node) or _NOTHING


def _identifier(node: Node) -> str:
    left = _gap(-0.1) if DRAWN_IN_LEFT in node.get("style") else ""
    right = _gap(-0.12) if DRAWN_IN_RIGHT in node.get("style") else ""
    if left or right:
        return left + quote(node.text) + right
    if len(node.text) == 1 and (node.get("mathvariant") != "normal" or ord(node.text) > 0x2100):
        return _glyph(node.text)
    return _row(node)


def _operator(node: Node, *, starts_row: bool = False) -> str:
    text = node.text
    if text in _LARGE:
        return f'class("normal",{_glyph(text)}){_gap(0.15)}' if node.get("largeop") == "false" else _glyph(text)
    body = ""
    if text and text not in _INVISIBLE:
        body = _glyph(text) if len(text) == 1 else quote(text)
    if body and node.get("minsize"):
        body = f"stretch({body},size:#{ems(node.get('minsize')):.3f}em)"
    has_own_spacing = node.get("lspace") or node.get("rspace") or len(text) != 1
    is_infix = text in RELATIONS or (text in BINARY and node.get("form") == "infix")
    if not has_own_spacing and not (starts_row and is_infix):  # Typst takes a sign that starts a row for a prefix.
        return body
    usual = _usual_space(text)
    before, after = ems(node.get("lspace", usual)), ems(node.get("rspace", "0.1667em" if text in ",;" else usual))
    return _gap(before) + (f'class("normal",{body})' if body else "") + _gap(after)


def _usual_space(operator: str) -> str:
    if operator in RELATIONS or len(operator) > 1:
        return "0.2778em"
    return "0.2222em" if operator in BINARY else "0"


def _is_stretchy_bracket(node: Node) -> bool:
    return node.tag == "mo" and node.text in _BRACKETS and node.get("stretchy") != "false" and not node.get("minsize")


def _row(node: Node) -> str:
    if node.text:  # Such as the <b> of bold words.
        return quote(node.text)
    children = [child for child in node.children if not child.tag.startswith("annotation")]
    parts = [
        _operator(child, starts_row=True) if index == 0 and child.tag == "mo" else to_typst(child)
        for index, child in enumerate(children)
    ]
    if len(children) < 2:
        return "".join(parts)
    opens, closes = _is_stretchy_bracket(children[0]), _is_stretchy_bracket(children[-1])
    if not (opens or closes):
        return "".join(parts)
    if opens:
        parts[0] = _glyph(children[0].text)
    if closes:
        parts[-1] = _glyph(children[-1].text)
    return f"lr({''.join(parts)})"


def _fraction(node: Node) -> str:
    above, below = map(_argument, node.children)
    if node.get("linethickness") and not ems(node.get("linethickness")):
        return f"mat(delim:#none,{above};{below})"
    return f"frac({above},{below})"


def _attach(base: str, places: Sequence[str], scripts: Sequence[Node]) -> str:
    """Attaches scripts to a base. Their `places` are in Typst's names, such as `br` for the bottom right."""
    attached = []
    for place, script in zip(places, scripts, strict=False):
        is_primes = script.tag == "mo" and script.text and not script.text.strip("′")
        source = f"primes(#{len(script.text)})" if is_primes else _argument(script)
        attached.append(f"{place}:{source}")
    return f"attach({base},{','.join(attached)})"


def _script_rule(*places: str) -> Callable[[Node], str]:
    """Returns the rule for an element with scripts beside its base."""
    return lambda node: _attach(_argument(node.children[0]), places, node.children[1:])


def _subscript(node: Node) -> str:
    base, script = node.children
    if base.text in _OVERHANGING:
        # The font's kerning table would push a tall subscript far out from under these letters.
        return f"attach({_identifier(base)}#h(0em),br:{_gap(-0.14)}{_argument(script)})"
    return _script_rule("br")(node)


def _stack_rule(*places: str) -> Callable[[Node], str]:
    """Returns the rule for an element with limits, an accent or a brace over or under its base."""

    def rule(node: Node) -> str:
        first, mark = node.children[0], node.children[1].text
        base = _argument(first)
        if len(places) == 1 and (function := (_OVER if places == ("t",) else _UNDER).get(mark)):
            return f"{function}({base})"
        if node.get("accent") == "true" and len(mark) == 1 and places == ("t",):
            return f"accent({base},{_glyph(_ACCENTS.get(mark, mark))})"
        movable = first.text in _LARGE and first.get("movablelimits") != "false"
        return _attach(base if movable else f"limits({base})", places, node.children[1:])

    return rule


def _multiscripts(node: Node) -> str:
    base, *rest = node.children
    split = next((index for index, script in enumerate(rest) if script.tag == "mprescripts"), len(rest))
    after, before = rest[:split][:2], rest[split + 1 :][:2]
    return _attach(_argument(base), [*("br", "tr")[: len(after)], "bl", "tl"], [*after, *before])


def _table(table: Node) -> str:
    ruling = _ruling(table)
    strut = "#box(height:1.25em,baseline:0.3em)" if ruling else ""  # Typst draws an outer line against the ink.
    rows = ";".join(",".join(_cell(cell, table, strut) for cell in row.children) or _NOTHING for row in table.children)
    return f"mat(delim:#none,column-gap:#0.1em,row-gap:#0.35em,{ruling}{rows or _NOTHING})"


def _cell(cell: Node, table: Node, strut: str) -> str:
    """Returns a cell with an alignment point of its own, since Typst aligns a matrix's cells all one way."""
    style = cell.get("style")
    padding = dict(re.findall(r"padding-(left|right):\s*([^;]*)", style))
    left, right = (_gap(ems(padding.get(side, "0.35em"))) for side in ("left", "right"))
    body = (strut + left + _row(cell) + right) or _NOTHING
    body = f"display({body})" if table.get("displaystyle") == "true" else f"inline({body})"
    own_alignment = re.search(r"text-align:\s*(?:-webkit-)?(left|right)", style)
    alignment = own_alignment[1] if own_alignment else _CELL_ALIGNMENTS.get(table.get("class"))
    if alignment == "left":
        return f"&{body}"
    return f"{body}&" if alignment == "right" else body


def _ruling(table: Node) -> str:
    """Returns the argument that draws the lines of a LaTeX array, each by the number of rows or columns before it."""
    across = {0} if "border-top" in table.get("style") else set()
    down = {0} if "border-left" in table.get("style") else set()
    for above, row in enumerate(table.children):
        for before, cell in enumerate(row.children):
            sides = re.findall(r"border-(top|bottom|left|right)", cell.get("style"))
            across |= {line for side, line in (("top", above), ("bottom", above + 1)) if side in sides}
            down |= {line for side, line in (("left", before), ("right", before + 1)) if side in sides}
    hlines, vlines = ("".join(f"{place}," for place in sorted(places)) for places in (across, down))
    return f"augment:#(hline:({hlines}),vline:({vlines}))," if across or down else ""


def _enclosure(node: Node) -> str:
    body = _row(node) or _NOTHING
    if "strike" in node.get("notation"):
        return f"cancel({body})"
    return f"#box(stroke:0.04em,inset:0.25em,baseline:0.25em,$display({body})$)"


_RULES: dict[str, Callable[[Node], str]] = {
    "mi": _identifier,
    "mn": lambda node: quote(node.text),
    "b": lambda node: _embolden(_row(node)),
    "i": lambda node: f"italic({_row(node) or _NOTHING})",
    "mo": _operator,
    "mspace": lambda node: _gap(ems(node.get("width", "0"))),
    "mfrac": _fraction,
    "msqrt": lambda node: f"sqrt({_row(node) or _NOTHING})",
    "mroot": lambda node: f"root({_argument(node.children[1])},{_argument(node.children[0])})",
    "msub": _subscript,
    "msup": _script_rule("tr"),
    "msubsup": _script_rule("br", "tr"),
    "munder": _stack_rule("b"),
    "mover": _stack_rule("t"),
    "munderover": _stack_rule("b", "t"),
    "mmultiscripts": _multiscripts,
    "mtable": _table,
    "mphantom": lambda node: f"#hide[${_row(node)}$]",
    "menclose": _enclosure,
}
