"""A row of MathML as the eye sees it: one thing after another, where a pair of brackets makes one thing."""

import unicodedata
from collections.abc import Iterable

from calcbook.notation.mathml import BINARY, RELATIONS, SCRIPTED, Node, element, mo

LARGE = frozenset("∑∏∐∫∬∭∮⋃⋂⋀⋁⨁⨂")
INVISIBLE = frozenset("\u2061\u2062\u2063\u2064\u200b")
SEPARATORS = frozenset(",;")
PRODUCTS = frozenset("·⋅×/÷∗*")
ACCENTS = dict(
    zip(
        "ˆ^˜~˙¨ˇ´`˘˚→←¯‾",
        "\u0302\u0302\u0303\u0303\u0307\u0308\u030c\u0301\u0300\u0306\u030a\u20d7\u20d6\u0304\u0304",
        strict=True,
    )
)
RULES = frozenset("¯‾_\u0304\u0305\u0332")
_PAIRS = dict(zip("([{⌊⌈⟨|‖", ")]}⌋⌉⟩|‖", strict=True))
_ROWS = ("mrow", "math", "mtd", "mstyle", "mpadded", "semantics")


def is_fenced(node: Node) -> bool:
    """Whether it is a pair of brackets from `flat`, with one row between them."""
    return node.tag == "fenced"


def flat(nodes: Iterable[Node]) -> list[Node]:
    """Returns the things of a row in order. A symbol of several letters and a result stay whole."""
    found: list[Node] = []
    starts: list[int] = []
    for node in _opened(nodes):
        start = starts[-1] if starts else None
        closer = node.children[0] if node.tag in SCRIPTED else node  # LaTeX puts a power on the bracket alone.
        if start is not None and closer.tag == "mo" and closer.text == _PAIRS[found[start].text]:
            pair = Node("fenced", (found[start], element("mrow", *found[start + 1 :]), closer))
            found[start:] = [pair if closer is node else node.holding(pair, *node.children[1:])]
            starts.pop()
        else:
            if _opens(node):
                starts.append(len(found))
            found.append(node)
    return found


def _opens(node: Node) -> bool:
    return node.tag == "mo" and _PAIRS.get(node.text, node.text) != node.text


def _opened(nodes: Iterable[Node]) -> Iterable[Node]:
    for node in nodes:
        parts = node.children
        if node.tag.startswith("annotation") or (node.tag == "mspace" and not node.get("width")):
            continue
        if node.tag not in _ROWS or node.get("data-name") or node.get("class") == "cb-result":
            yield node
        elif len(parts) > 1 and parts[0].text == "{" and parts[1].tag == "mtable" and parts[-1].text != "}":
            yield Node("fenced", (parts[0], parts[1], mo("")))
            yield from _opened(parts[2:])
        elif _is_between_bars(parts):
            yield Node("fenced", (parts[0], element("mrow", *parts[1:-1]), parts[-1]))
        else:
            yield from _opened(parts)


def _is_between_bars(parts: tuple[Node, ...]) -> bool:
    """A bar opens and closes alike, so only a row of its own tells a pair."""
    texts = [each.text if each.tag == "mo" else "" for each in parts]
    return len(texts) > 2 and texts[0] in ("|", "‖") and texts[0] == texts[-1] and texts[0] not in texts[1:-1]


def is_tight(node: Node) -> bool:
    return node.get("lspace") == "0" and node.get("rspace") == "0"


def is_operator(node: Node) -> bool:
    """Whether it stands between two operands, or is a sign."""
    if node.tag != "mo" or not node.text or node.text in LARGE:
        return False
    is_symbol = len(node.text) == 1 and unicodedata.category(node.text) == "Sm" and node.text not in "|‖∂∇∞"
    return is_symbol or node.text in RELATIONS | BINARY | PRODUCTS or node.text.isalpha()


def is_loose(node: Node) -> bool:
    """Whether it ends a term."""
    return (is_operator(node) and node.text not in PRODUCTS) or (node.tag == "mo" and node.text in SEPARATORS)


def is_large(node: Node) -> bool:
    """Whether it is a sum or an integral sign, with or without limits."""
    if node.tag in ("msub", "msup", "msubsup", "munder", "mover", "munderover"):
        return node.children[0].text in LARGE
    return node.text in LARGE


def unslanted(text: str) -> str:
    """Unicode's mathematical italics as ordinary letters. Bold and script letters mean something else, and stay."""
    return "".join(
        unicodedata.normalize("NFKC", each)
        if each == "ℎ" or unicodedata.name(each, "").startswith("MATHEMATICAL ITALIC")
        else each
        for each in text
    )
