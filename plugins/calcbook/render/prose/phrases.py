"""Reads the running text of the prose's HTML: words, maths, links and images."""

import base64
import re
from collections.abc import Iterable, Iterator
from copy import copy
from xml.etree.ElementTree import Element, tostring

from calcbook.document.inlines import Maths
from calcbook.notation.mathml import Node
from calcbook.render.paper.runs import (
    Anchor,
    Hyperlink,
    Image,
    LineBreak,
    Look,
    NoteMark,
    Run,
    Runs,
    Words,
    trim_spaces,
    words_of,
)
from calcbook.render.prose.splices import Splices

Content = Element | str
BROWSER_ONLY = frozenset(["iframe", "video", "audio", "object", "embed", "canvas"])
_UNSEEN = frozenset(["script", "style", "template", "headerlink", "footnote-backref"])
_LOOKS: dict[str, Look] = {
    **dict.fromkeys(("b", "strong"), "bold"),
    **dict.fromkeys(("i", "em", "cite", "var"), "italic"),
    **dict.fromkeys(("code", "kbd", "samp", "tt"), "code"),
    **dict.fromkeys(("del", "s", "strike"), "struck"),
    **dict.fromkeys(("mark", "ins", "u"), "marked"),
    "small": "soft",
    "sub": "sub",
    "sup": "sup",
}


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else "template"  # A comment is unseen too.


def names_of(element: Element) -> list[str]:
    """Returns an element's classes, and then its tag."""
    return [*element.get("class", "").split(), tag_of(element)]


def is_unseen(element: Element) -> bool:
    return not _UNSEEN.isdisjoint(names_of(element))


def contents(element: Element) -> Iterator[Content]:
    yield element.text or ""
    for child in element:
        yield child
        yield child.tail or ""


def find_named(element: Element, name: str) -> list[Element]:
    """Returns the elements within one that have a class or a tag."""
    return [inner for inner in element.iter() if name in names_of(inner)]


def own_style(element: Element, name: str) -> str:
    """Returns a CSS property that is set on the element itself."""
    match = re.search(rf"(?<![-\w]){name}:\s*([^;]*)", element.get("style", ""))
    return match[1].strip() if match else ""


def anchor_of(element: Element) -> Runs:
    name = element.get("id") or (element.get("name") if tag_of(element) == "a" else "")
    return (Anchor(name),) if name else ()


def read_phrase(parts: Iterable[Content], splices: Splices) -> Runs:
    """Returns running text, with its spaces as a browser would show them."""
    return trim_spaces(run for part in parts for run in _runs(part, frozenset(), splices))


def _runs(part: Content, looks: frozenset[Look], splices: Splices) -> Iterator[Run]:
    if isinstance(part, str):
        yield words_of(part, looks)
        return
    if (ours := splices.part_at(part)) is not None:
        yield from splices.runs_of(ours, looks)
        return
    if is_unseen(part):
        return
    tag = tag_of(part)
    looks |= {_LOOKS[name] for name in names_of(part) if name in _LOOKS}
    if tag == "sup" and (marks := find_named(part, "footnote-ref")):
        yield NoteMark(marks[0].get("href", "").removeprefix("#"))
        return
    yield from anchor_of(part)
    inner = (run for content in contents(part) for run in _runs(content, looks, splices))
    if tag == "math":
        yield Maths(_node_of(part))
    elif tag in ("img", "svg"):
        yield _image_of(part)
    elif tag == "br":
        yield LineBreak()
    elif tag == "input":
        yield Words(_input_text(part), looks)
    elif tag in BROWSER_ONLY:
        yield Words(f"[{tag}, shown on the site only]", looks | {"soft"})
    elif tag == "a" and part.get("href"):
        yield Hyperlink(part.attrib["href"], tuple(inner))
    else:
        yield from inner
        if tag == "abbr" and (title := part.get("title")):
            yield Words(f" ({title})", looks)


def _node_of(element: Element) -> Node:
    text = "" if len(element) else element.text or ""
    return Node(tag_of(element), tuple(map(_node_of, element)), text, tuple(element.items()))


def _image_of(element: Element) -> Image:
    width = own_style(element, "width") or element.get("width", "")
    if tag_of(element) == "img":
        return Image(element.get("src", ""), element.get("alt", ""), width)
    drawing = copy(element)
    drawing.tail = None
    labels = ("".join(text.itertext()).strip() for text in find_named(element, "text"))
    address = "data:image/svg+xml;base64," + base64.b64encode(tostring(drawing)).decode()
    return Image(address, ", ".join(filter(None, labels)), width)


def _input_text(element: Element) -> str:
    if element.get("type") in ("checkbox", "radio"):
        return "☑" if "checked" in element.attrib else "☐"
    return element.get("value", "")
