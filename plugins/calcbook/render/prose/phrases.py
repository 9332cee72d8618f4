"""Reads the running text of a page's HTML: words, maths, links and images."""

import base64
import re
from collections.abc import Iterable, Iterator
from copy import deepcopy
from xml.etree.ElementTree import Element, tostring

from msgspec.structs import replace

from calcbook.document import blocks
from calcbook.document.blocks import Inline, Inlines, LineBreak, Look, Words
from calcbook.notation.mathml import Node

Content = Element | str
BROWSER_ONLY = frozenset(["iframe", "video", "audio", "object", "embed", "canvas"])
_UNSEEN = frozenset(["script", "style", "template", "headerlink", "footnote-backref", "cb-bar"])
_LOOKS: dict[str, Look] = {
    **dict.fromkeys(("b", "strong", "cb-section"), "bold"),
    **dict.fromkeys(("i", "em", "cite", "var"), "italic"),
    **dict.fromkeys(("code", "kbd", "samp", "tt"), "code"),
    **dict.fromkeys(("del", "s", "strike"), "struck"),
    **dict.fromkeys(("mark", "ins", "u"), "marked"),
    **dict.fromkeys(("small", "cb-reference", "cb-replaces", "cb-note", "cb-unit", "cb-about"), "soft"),
    "sub": "sub",
    "sup": "sup",
    "cb-ok": "ok",
    "cb-ng": "ng",
    "cb-alarm": "alarm",
}
_SPACES = re.compile(r"[ \t\r\n\f]+")
# The diagram of calcs takes its look from the site's stylesheet, which a picture does not have.
_DIAGRAM_STYLE = (
    "rect{fill:#f5f6f7;stroke:#888}text,.cb-tip{fill:#1f5f8b;font-size:14px}.cb-edge{fill:none;stroke:#1f5f8b}"
)


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else "template"  # A comment is unseen too.


def names_of(element: Element) -> list[str]:
    """Its classes, and then its tag."""
    return [*element.get("class", "").split(), tag_of(element)]


def is_unseen(element: Element) -> bool:
    return not _UNSEEN.isdisjoint(names_of(element))


def contents(element: Element) -> Iterator[Content]:
    yield element.text or ""
    for child in element:
        yield child
        yield child.tail or ""


def named(element: Element, name: str) -> list[Element]:
    return [each for each in element.iter() if name in names_of(each)]


def styled(element: Element, name: str) -> str:
    """A property that is set on the element itself."""
    match = re.search(rf"(?<![-\w]){name}:\s*([^;]*)", element.get("style", ""))
    return match[1].strip() if match else ""


def anchor_of(element: Element) -> Inlines:
    name = element.get("id") or (element.get("name") if tag_of(element) == "a" else "")
    return (blocks.Anchor(name),) if name else ()


def node_of(element: Element) -> Node:
    text = "" if len(element) else element.text or ""
    return Node(tag_of(element), tuple(map(node_of, element)), text, tuple(element.items()))


def image_of(element: Element) -> blocks.Image:
    width = styled(element, "width") or element.get("width", "")
    if tag_of(element) == "img":
        return blocks.Image(element.get("src", ""), element.get("alt", ""), width)
    drawing = deepcopy(element)
    drawing.tail = None
    if "cb-diagram" in names_of(element):
        drawing.insert(0, style := Element(element.tag.removesuffix("svg") + "style"))
        style.text = _DIAGRAM_STYLE
    words = ", ".join(filter(None, ("".join(each.itertext()).strip() for each in named(element, "text"))))
    return blocks.Image("data:image/svg+xml;base64," + base64.b64encode(tostring(drawing)).decode(), words, width)


def phrase(parts: Iterable[Content], *looks: Look) -> Inlines:
    """With its spaces as a browser would show them."""
    kept: list[Inline] = []
    for each in (inline for part in parts for inline in _inlines(part, frozenset(looks))):
        last = next((one for one in reversed(kept) if not isinstance(one, blocks.Anchor)), LineBreak())
        if isinstance(each, Words) and (last == LineBreak() or (isinstance(last, Words) and last.text[-1] == " ")):
            each = replace(each, text=each.text.lstrip(" "))
        if not isinstance(each, Words) or each.text:
            kept.append(each)
    while kept and (kept[-1] == LineBreak() or (isinstance(kept[-1], Words) and not kept[-1].text.strip())):
        kept.pop()
    if kept and isinstance(kept[-1], Words):
        kept[-1] = replace(kept[-1], text=kept[-1].text.rstrip())
    return tuple(kept)


def _inlines(part: Content, looks: frozenset[Look]) -> Iterator[Inline]:
    if isinstance(part, str):
        yield Words(_SPACES.sub(" ", part), looks)
        return
    if is_unseen(part):
        return
    names, tag = names_of(part), tag_of(part)
    looks |= {_LOOKS[name] for name in names if name in _LOOKS}
    if tag == "sup" and (marks := named(part, "footnote-ref")):
        yield blocks.NoteMark(marks[0].get("href", "").removeprefix("#"))
        return
    yield from anchor_of(part)
    inner = (inline for each in contents(part) for inline in _inlines(each, looks))
    if tag == "math":
        yield blocks.Maths(node_of(part))
    elif tag in ("img", "svg"):
        yield image_of(part)
    elif tag == "br":
        yield LineBreak()
    elif tag == "input":
        is_box = part.get("type") in ("checkbox", "radio")
        yield Words("☐☑"["checked" in part.attrib] if is_box else part.get("value", ""), looks)
    elif tag in BROWSER_ONLY:
        yield Words(f"[{tag}, shown on the site only]", looks | {"soft"})
    elif tag == "a" and part.get("href"):
        yield blocks.Link(part.attrib["href"], tuple(inner))
    elif "cb-unit" in names:
        yield from (Words("(", looks), *inner, Words(")", looks))
    elif "cb-reference" in names and not named(part, "a") and "cb-drawn" not in names:
        yield from (Words("[", looks), *inner, Words("]", looks))
    else:
        yield from [LineBreak()] * ("cb-drawn" in names)
        yield from inner
        if title := part.get("title") if tag == "abbr" else "":
            yield Words(f" ({title})", looks)
        yield from [Words("\xa0", looks)] * ("cb-section" in names)
