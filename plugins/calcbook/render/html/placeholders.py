"""Prepares a page for Markdown: each item that is ours gives way to a placeholder, and is written aside."""

import re
from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias, assert_never
from urllib.parse import unquote

from msgspec import Struct, field
from msgspec.structs import replace

from calcbook.diagnostics import CalcError, Span
from calcbook.document import blocks
from calcbook.document.blocks import Part
from calcbook.document.items import NOTHING, listing_part, part_of
from calcbook.document.keywords import keywords_of
from calcbook.document.listings.kinds import HEADINGS
from calcbook.document.lookups import Lookups
from calcbook.document.masthead import units_named_in
from calcbook.document.page_context import PageContext
from calcbook.document.view import View
from calcbook.document.walking import shown_in, tokens_of
from calcbook.records.calc import Placed
from calcbook.records.model import Record
from calcbook.render.breaking import PHONE_WIDTH
from calcbook.render.html.bars import BLOCK_MARK, INLINE_MARK, Bar, BlockBar, find_bars
from calcbook.render.html.escaping import plain
from calcbook.render.html.medium import PlainHeading
from calcbook.syntax import document as doc

# Unicode keeps these code points for a program's own use, so no text holds them.
PLACEHOLDER = re.compile("\ufdd0([0-9]+)\ufdd1")
_OURS = re.compile("[\ufdd0-\ufdef]")
_CONTAINERS = re.compile(r"(?:[ \t>]|[-*+] |\d+[.)] )+")
_BLANK = " \t\xa0>"
_LEVEL = 3.0  # The indent of a list, which is the deepest of any container, in ems of maths.

FragmentKind: TypeAlias = Literal["block", "figure", "maths", "words", "section"]
# Returns the HTML that is to stand for a part, whose lines are so many ems wide.
Write: TypeAlias = Callable[[Part, float], str]


class Fragment(Struct, frozen=True):
    """The HTML that takes the place of a placeholder. `keywords` are the HTML that a search indexes in its stead.

    Of running text, that which holds any `maths` is told from mere `words`. A `section` is the number of a heading.
    """

    html: str
    kind: FragmentKind = "words"
    keywords: str = ""


class PreparedPage(Struct):
    """A page's Markdown without its front matter, and the fragments for which its placeholders stand, by number.

    It also tells what the fragments show: their `anchors`, the text of their `messages`, which of the project's own
    `units`, and their plain `headings`.
    """

    markdown: str = ""
    fragments: list[Fragment] = field(default_factory=list)
    anchors: set[str] = field(default_factory=set)
    messages: set[str] = field(default_factory=set)
    units: set[str] = field(default_factory=set)
    headings: dict[str, PlainHeading] = field(default_factory=dict)

    def hold(self, fragment: Fragment) -> str:
        """Keeps a fragment, and returns its placeholder."""
        self.fragments.append(fragment)
        return f"\ufdd0{len(self.fragments) - 1}\ufdd1"


def prepare(context: PageContext, view: View, write: Write, appended: Sequence[str] = ()) -> PreparedPage:
    """Returns a page with placeholders. The `appended` listings go at its end, unless it has a place for them."""
    calc = context.project.calc(context.page)
    preparer = _Preparer(calc.document, view, write, list(context.project.settings.region.units))
    placed, changed = calc.placed, frozenset(view.lookups.changed())
    others = [*calc.cuts, *(find_bars(calc.document, changed) if changed else ())]
    for place in sorted([*placed, *others], key=_start_of) if others else placed:
        if isinstance(place, Placed):
            preparer.add_item(place)
        elif isinstance(place, Span):
            preparer.cut(place)
        else:
            preparer.add_bar(place)
    asked_for = {item.kind for item, _ in placed if isinstance(item, doc.Listing)}
    return preparer.finish([kind for kind in appended if kind not in asked_for])


def kind_of(part: Part) -> FragmentKind:
    match part:
        case blocks.Sheet() | blocks.PageBreak():
            return "block"
        case blocks.Figure():
            return "figure"
        case blocks.Display() | blocks.Phrase():
            return "words" if all(isinstance(thing, str) for thing in shown_in([part])) else "maths"
        case _:
            assert_never(part)


class _Preparer:
    """Copies a page's text from start to end, with a placeholder for each item and change bar that it is given."""

    def __init__(self, document: doc.Document, view: View, write: Write, units: list[str]) -> None:
        self.document, self.view, self.write, self.units = document, view, write, units
        self.text, self.position = document.source.text, document.body
        self.prepared = PreparedPage()
        self.markdown: list[str] = []

    def add_item(self, placed: Placed) -> None:
        item = placed.item
        if isinstance(item, doc.Image):
            if item.address and (address := _mended_address(item, self.view.lookups)):
                self.markdown += [self._text_before(item.address), address]
            return
        before = self._text_before(item.span)
        if isinstance(item, doc.Comment):
            self.markdown += [before, "<!-- -->"]
            return
        view = _indented(self.view, item, self.text)
        part = part_of(placed, view, self.document)
        if isinstance(item, doc.Section):
            self.markdown += [before, self._hold_section(part, placed.records)]
            return
        keywords = plain(keywords_of(placed))
        if keywords and isinstance(item, doc.OwnLines):
            keywords = f"<p>{keywords}</p> "  # Each tag costs the indexer more than a line of words does.
        placeholder = self._hold(part, view.width, keywords)
        if isinstance(item, doc.OwnLines):
            self.markdown.append(_set_apart(before, placeholder, item, self.text))
        else:
            self.markdown += [before, placeholder]

    def add_bar(self, bar: Bar | BlockBar) -> None:
        before = self._text_before(bar.span)
        if isinstance(bar, BlockBar):
            placeholder = self.prepared.hold(Fragment(BLOCK_MARK, "block"))
            self.markdown += [_set_apart(before, placeholder, bar, self.text), f"\n{bar.prefix}"]
        else:
            self.markdown += [before, self.prepared.hold(Fragment(INLINE_MARK))]

    def cut(self, span: Span) -> None:
        """Leaves out the text between two fences, which is that of a branch not taken."""
        prefix = _CONTAINERS.match(self.text, span.end + 1)
        blank = prefix[0].rstrip() if prefix and not prefix[0].strip(_BLANK) else ""
        self.markdown += [self._text_before(span), f"\n{blank}"]

    def finish(self, listings: Sequence[str]) -> PreparedPage:
        self.markdown.append(_OURS.sub("", self.text[self.position :]))
        for kind in listings:
            if (part := listing_part(kind, self.view)) is not NOTHING:
                heading = f"\n\n## {HEADINGS[kind]}" if kind in HEADINGS else ""
                self.markdown.append(f"{heading}\n\n{self._hold(part, self.view.width)}\n")
        self.prepared.markdown = "".join(self.markdown)
        return self.prepared

    def _text_before(self, span: Span) -> str:
        """Returns the text from the last span up to this one, and moves past it."""
        start, self.position = self.position, span.end
        return _OURS.sub("", self.text[start : span.start])

    def _hold(self, part: Part, width: float, keywords: str = "") -> str:
        if self.units:
            self.prepared.units.update(units_named_in(" ".join(tokens_of(shown_in([part]))), self.units))
        return self.prepared.hold(Fragment(self.write(part, width), kind_of(part), keywords))

    def _hold_section(self, part: Part, records: Sequence[Record]) -> str:
        if part is NOTHING:
            return ""
        number = records[0].heading.number
        return self.prepared.hold(Fragment(self.write(part, self.view.width), "section", number))


def _start_of(place: Placed | Bar | BlockBar | Span) -> int:
    if isinstance(place, Span):
        return place.start
    return place.item.span.start if isinstance(place, Placed) else place.span.start


def _mended_address(image: doc.Image, lookups: Lookups) -> str:
    """Returns "" where the author's will do. One that leads nowhere is reported with the page's other faults."""
    try:
        if image.is_raw:
            return lookups.image_address(image.path)
        is_plain = unquote(image.path).isascii() and "\\" not in image.path
        return "" if is_plain else lookups.image_path(image.path)
    except CalcError:
        return ""


def _line_before(item: doc.ItemBase, text: str) -> str:
    return text[text.rfind("\n", 0, item.span.start) + 1 : item.span.start]


def _indented(view: View, item: doc.Item, text: str) -> View:
    """Narrows the view by the containers of an item's line, since paper does not wrap maths by itself."""
    if not view.is_print or not (lead := _CONTAINERS.match(_line_before(item, text))):
        return view
    levels = (len(lead[0].expandtabs(4)) + 3) // 4
    return replace(view, width=max(view.width - _LEVEL * levels, PHONE_WIDTH))


def _set_apart(preceding: str, placeholder: str, item: doc.OwnLines, text: str) -> str:
    """Makes the placeholder a paragraph of its own, within its container, after the text that precedes it.

    No blank line is doubled, since two would end a footnote.
    """
    blank, before = f"\n{item.prefix.rstrip()}", _line_before(item, text)
    if not before.strip(_BLANK):
        preceding = preceding.removesuffix(before)
        above = text[: max(0, item.span.start - len(before) - 1)].rpartition("\n")[2]
        if above.strip(_BLANK):
            preceding += f"{blank[1:]}\n"
        preceding += item.prefix
    below = text[item.span.end + 1 :].partition("\n")[0]
    return preceding + placeholder + (blank if below.strip(_BLANK) else "")
