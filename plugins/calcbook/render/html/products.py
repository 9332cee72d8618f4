"""Keeps Markdown from taking the stars of a product, such as `200*100*10`, for emphasis."""

from collections.abc import Callable
from xml.etree import ElementTree

from markdown.treeprocessors import Treeprocessor
from markdown.util import AtomicString

from calcbook.render.html.markdown_adapter import rewrite_raw_html
from calcbook.syntax.stars import read_stars

_STAND_IN = "\ufdd3"  # Unicode keeps this code point for a program's own use, so no text holds it.


class ProductKeeper(Treeprocessor):
    """Swaps those stars for a stand-in, before emphasis is read."""

    def run(self, root: ElementTree.Element) -> None:
        rewrite_text(root, "*", _with_stand_ins)


class ProductRestorer(Treeprocessor):
    """Puts the stars back, also where they have become part of an address or of raw HTML."""

    def run(self, root: ElementTree.Element) -> None:
        rewrite_text(root, _STAND_IN, _with_stars)
        for element in root.iter():
            element.attrib.update({name: _with_stars(value) for name, value in element.items() if _STAND_IN in value})
        rewrite_raw_html(self.md, _with_stars)


def rewrite_text(root: ElementTree.Element, sign: str, rewritten: Callable[[str], str]) -> None:
    """Rewrites each stretch of text that holds the sign."""
    for element in root.iter():
        if element.text and sign in element.text:
            element.text = rewritten(element.text)
        if element.tail and sign in element.tail:
            element.tail = rewritten(element.tail)


def _with_stand_ins(text: str) -> str:
    if isinstance(text, AtomicString) or text.count("*") < 2:
        return text
    characters = list(text)
    for start, end in read_stars(text).literal:
        characters[start:end] = _STAND_IN * (end - start)
    return "".join(characters)


def _with_stars(text: str) -> str:
    return type(text)(text.replace(_STAND_IN, "*"))
