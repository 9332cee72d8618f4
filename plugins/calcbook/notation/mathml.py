"""MathML as a small tree: built, written out, read back, and measured."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from html import escape, unescape
from xml.etree import ElementTree

MATH = re.compile(r"<math\b.*?</math>", re.DOTALL)
Attributes = tuple[tuple[str, str], ...]
RELATIONS = frozenset("=<>≤≥≠≈≡⇒→∈")
BINARY = frozenset("+−·⋅×±∓/")
SCRIPTED = ("msub", "msup", "msubsup")
SCRIPT_SCALE = 0.72
_RIGID = {"stretchy": "false", "lspace": "0", "rspace": "0"}


TALL, FRACTION, MATRIX = 1, 2, 4  # What a node is, or holds at any depth.
_TRAITS = {"mfrac": TALL | FRACTION, "munderover": TALL | FRACTION, "mtable": TALL, "msqrt": TALL, "mroot": TALL}


class Node:
    """An element of MathML, with its markup, its traits, and its `width` as an estimate in ems.

    It is never changed, so those are worked out once, as it is made. Breaking a line asks for each many times over,
    and without this a long calc's build takes half as long again.
    """

    __slots__ = ("attributes", "children", "markup", "tag", "text", "traits", "width")
    __match_args__ = ("tag", "children", "text", "attributes")
    markup: str
    width: float
    traits: int

    def __init__(
        self, tag: str, children: tuple["Node", ...] = (), text: str = "", attributes: Attributes = ()
    ) -> None:
        self.tag, self.children, self.text, self.attributes = tag, children, text, attributes
        opening = _opening(tag, attributes)
        if not children:
            self.markup = f"{opening}{escape(text, quote=False)}</{tag}>"
            self.width, self.traits = _token_width(self), TALL if text == "∫" else 0
            return
        markup, size, traits = opening, 0.0, _TRAITS.get(tag, 0)
        for child in children:
            markup += child.markup
            size += child.width
            traits |= child.traits
        self.markup = f"{markup}</{tag}>"
        self.width = size if tag == "mrow" else _layout_width(self, size)
        self.traits = traits | MATRIX if tag == "mtable" else traits

    def get(self, name: str, default: str = "") -> str:
        for key, value in self.attributes:
            if key == name:
                return value
        return default

    def holding(self, *children: "Node") -> "Node":
        return Node(self.tag, children, self.text, self.attributes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.markup == other.markup

    def __hash__(self) -> int:
        return hash(self.markup)

    def __repr__(self) -> str:
        return self.markup


@lru_cache(maxsize=4096)
def _opening(tag: str, attributes: Attributes) -> str:
    opening = f"<{tag}"
    for key, value in attributes:
        opening += f' {key}="{escape(value)}"'
    return opening + ">"


def element(tag: str, *children: Node, **attributes: str) -> Node:
    return Node(tag, children, "", tuple((key.rstrip("_"), value) for key, value in attributes.items()))


@lru_cache(maxsize=8192)  # A page has few distinct tokens. This saves 6% of a long calc's build.
def token(tag: str, text: str, /, **attributes: str) -> Node:
    return Node(tag, (), text, tuple(attributes.items()))


def row(*children: Node) -> Node:
    return children[0] if len(children) == 1 else Node("mrow", children)


@lru_cache(maxsize=1024)
def mo(text: str, **attributes: str) -> Node:
    return token("mo", text, **attributes)


def space(ems: float) -> Node:
    return token("mspace", "", width=f"{ems}em")


def fenced(inner: Node, brackets: str = "()") -> Node:
    """Chromium leaves room around any bracket that may stretch, so only those around something tall do."""
    opener, closer = (mo(bracket) if is_tall(inner) else mo(bracket, **_RIGID) for bracket in brackets)
    return Node("mrow", (opener, inner, closer))


def is_tall(node: Node) -> bool:
    return bool(node.traits & TALL)


def joined(nodes: Iterable[Node], *between: Node) -> Node:
    return row(*[part for place, node in enumerate(nodes) for part in ((*between, node) if place else (node,))])


def parse(markup: str) -> Node:
    """Reads MathML that we or the LaTeX converter wrote."""

    def node_of(held: ElementTree.Element) -> Node:
        if len(held):
            return Node(held.tag, tuple(map(node_of, held)), "", tuple(held.items()))
        return token(held.tag, held.text or "", **held.attrib)

    # The converter writes HTML's named characters, of which XML knows only five.
    return node_of(ElementTree.fromstring(re.sub(r"&[A-Za-z]+;", lambda name: escape(unescape(name[0])), markup)))


def ems(length: str) -> float:
    for unit, size in (("em", 1.0), ("ex", 0.45), ("pt", 0.1), ("px", 0.075), ("rem", 1.0), ("", 1.0)):
        try:
            return float(length.removesuffix(unit)) * size
        except ValueError:
            continue
    return 0.0


@lru_cache(maxsize=1024)
def _advance(character: str) -> float:
    """Roughly what STIX Two Math gives a character, in ems, and rather more than less."""
    letter = unicodedata.normalize("NFKC", character)[0]
    if letter != character and letter.isdigit():
        return 0.36
    if letter in " .,:;′'’·|ijl":
        return 0.3
    if letter in "()[]{}/ftr°":
        return 0.42
    if letter in "MWmw%…∑∏":
        return 0.98
    return 0.5 if letter.isdigit() else 0.54 if letter.islower() else 0.75


def width(node: Node) -> float:
    return node.width


def _token_width(node: Node) -> float:
    if node.tag == "mspace":
        return ems(node.get("width", "0"))
    if node.tag != "mo" or node.get("lspace") == "0":
        return sum(map(_advance, node.text))
    return sum(map(_advance, node.text)) + (0.56 if node.text in RELATIONS else 0.45 if node.text in BINARY else 0.12)


def _layout_width(node: Node, total: float) -> float:
    """Returns a node's width, given the `total` of its children side by side."""
    if node.tag == "mtable":
        cells = [[cell.width + 0.8 for cell in line.children] for line in node.children]
        return sum(max(line[at] for line in cells if at < len(line)) for at in range(max(map(len, cells))))
    first = node.children[0].width
    others = max([0.0, *(child.width for child in node.children[1:])])
    if node.tag in SCRIPTED:
        return first + SCRIPT_SCALE * others + 0.05
    if node.tag == "mfrac":
        return max(first, others) + 0.25
    if node.tag in ("munder", "mover", "munderover"):
        return max(first, SCRIPT_SCALE * others)
    return total + (1.1 if node.tag in ("msqrt", "mroot") else 0)
