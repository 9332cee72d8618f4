"""Reads the prose's HTML into blocks, with our own spliced in. Of an element that it does not know, it keeps all."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from xml.etree.ElementTree import Element

import tinyhtml5
from msgspec.structs import replace

from calcbook.document.spelling import spell_blocks
from calcbook.render.paper import blocks
from calcbook.render.paper.blocks import Page, PageBlock, PageBlocks, Prose, ProseRole
from calcbook.render.paper.runs import Runs
from calcbook.render.prose import phrases
from calcbook.render.prose.phrases import Content, anchor_of, contents, find_named, names_of, read_phrase, tag_of
from calcbook.render.prose.splices import Splices
from calcbook.render.prose.tables import read_grid

_CONTAINERS = frozenset(
    ["body", "p", "div", "section", "article", "header", "footer", "center", "address", "dl", "li", "figure"]
)
# The kinds of block that the prose has, by the class or the tag of their elements.
_KINDS = {
    **dict.fromkeys(("admonition-title", "summary", "dt"), "term"),
    **dict.fromkeys(("h1", "h2", "h3", "h4", "h5", "h6"), "heading"),
    **dict.fromkeys(("admonition", "details", "blockquote", "aside"), "aside"),
    **dict.fromkeys(("ul", "ol"), "list"),
    "figcaption": "caption",
    "dd": "definition",
    "tabbed-set": "tabs",
    "table": "table",
    "pre": "code",
    "hr": "rule",
}


def read_page(html: str, splices: Splices) -> Page:
    root = tinyhtml5.parse(f"<!DOCTYPE html><body>{html}", namespace_html_elements=False)
    reader = _Reader(splices)
    notes: dict[str, PageBlocks] = {}
    for listing in find_named(root, "footnote"):
        if found := [note for note in listing.findall("ol/li") if note.get("id")]:
            notes |= {note.attrib["id"]: reader.read_blocks(contents(note)) for note in found}
            listing.tag = "template"
    omitted = sorted({tag_of(element) for element in root.iter()} & phrases.BROWSER_ONLY)
    return Page(reader.read_blocks(root.findall("body")), notes, tuple(omitted))


def _kind_of(element: Element) -> str:
    """Returns "" for an element that only holds other things."""
    names = [] if tag_of(element) == "span" else names_of(element)
    return next((_KINDS[name] for name in names if name in _KINDS), "")


class _Reader:
    def __init__(self, splices: Splices) -> None:
        self.splices = splices

    def read_blocks(self, parts: Iterable[Content]) -> PageBlocks:
        found: list[PageBlock] = []
        for are_blocks, run in groupby(parts, self._is_block):
            if are_blocks:
                found += [block for part in run if isinstance(part, Element) for block in self._read_element(part)]
            elif content := self._phrase(run):
                found.append(Prose(content))
        return tuple(found)

    def _phrase(self, parts: Iterable[Content]) -> Runs:
        return read_phrase(parts, self.splices)

    def _is_block(self, part: Content) -> bool:
        if isinstance(part, str) or tag_of(part) in ("math", "svg", *phrases.BROWSER_ONLY) or phrases.is_unseen(part):
            return False
        if tag_of(part) in _CONTAINERS or _kind_of(part) or self.splices.blocks_at(part) is not None:
            return True
        return any(map(self._is_block, part))

    def _read_element(self, element: Element) -> Iterable[PageBlock]:
        if (ours := self.splices.blocks_at(element)) is not None:
            return ours
        match _kind_of(element):
            case "term":
                return self._with_role(element, "term")
            case "caption":
                _widen_after_label(element)
                return self._with_role(element, "caption")
            case "heading":
                level = int(tag_of(element)[1])
                return [blocks.Heading(level, anchor_of(element) + self._phrase(contents(element)))]
            case "aside":
                return [blocks.Aside(self._inside(element))]
            case "definition":
                return [blocks.Definition(self._inside(element))]
            case "list":
                return self._list(element)
            case "tabs":
                return self._tabs(element)
            case "table":
                return self._table(element)
            case "code":
                return [blocks.Code(self._verbatim(element).rstrip("\n"))]
            case "rule":
                return [blocks.Rule()]
            case _:
                return self._inside(element)

    def _inside(self, element: Element) -> PageBlocks:
        """Returns what an element holds, with its anchor on the first thing in it."""
        found, anchor = self.read_blocks(contents(element)), anchor_of(element)
        if anchor and found and isinstance(first := found[0], Prose):
            return (replace(first, content=anchor + first.content), *found[1:])
        return (Prose(anchor), *found) if anchor else found

    def _with_role(self, element: Element, role: ProseRole) -> list[PageBlock]:
        return [replace(block, role=role) if isinstance(block, Prose) else block for block in self._inside(element)]

    def _verbatim(self, part: Content) -> str:
        if isinstance(part, str):
            return part
        if (ours := self.splices.part_at(part)) is not None:
            return spell_blocks([ours])
        return "".join(map(self._verbatim, contents(part))) if isinstance(part.tag, str) else ""

    def _table(self, element: Element) -> Iterator[PageBlock]:
        for caption in element.findall("caption"):
            yield Prose(anchor_of(element) + self._phrase([caption]), "caption")
        if grid := read_grid(element, self.read_blocks):
            yield grid

    def _list(self, element: Element) -> Iterator[PageBlock]:
        """Stray text between the items comes before the list."""
        yield from self.read_blocks([element.text or "", *(item.tail or "" for item in element)])
        items = [self._inside(item) if tag_of(item) == "li" else self.read_blocks([item]) for item in element]
        start = element.get("start", "1")
        first_number = int(start) if start.isdecimal() else 1
        if any(items):
            yield blocks.Items(tuple(filter(None, items)), first_number if tag_of(element) == "ol" else None)

    def _tabs(self, element: Element) -> Iterable[PageBlock]:
        """Every tab is shown, under its label."""
        labels = element.findall("label") or element.findall("div/label")
        panes = element.findall("div/div[@class='tabbed-block']") or element.findall("div[@class='tabbed-content']")
        if len(labels) != len(panes):
            return self._inside(element)
        return [
            blocks.Aside((Prose(self._phrase([label]), "term"), *self._inside(pane)))
            for label, pane in zip(labels, panes, strict=True)
        ]


def _widen_after_label(caption: Element) -> None:
    """Widens the gap after the number that starts a caption."""
    if len(caption) and tag_of(caption[0]) in ("b", "code") and not caption.text:
        caption[0].tail = f"\xa0{caption[0].tail or ''}"
