"""Prepares a page for Markdown: each item that is ours gives way to a placeholder, and is made into HTML aside."""

import re
from collections.abc import Sequence
from html import unescape
from urllib.parse import unquote

from msgspec import Struct, field
from msgspec.structs import replace

from calcbook.diagnostics import CalcError, Source
from calcbook.notation.breaking import Breaker
from calcbook.notation.latex import from_latex
from calcbook.notation.text import value_text
from calcbook.records import model
from calcbook.records.sheet import BlockedError
from calcbook.render.html.bars import BLOCK_MARK, Bar, BlockBar, bars
from calcbook.render.html.fences import messages, records_html
from calcbook.render.html.figures import figure
from calcbook.render.html.keywords import keywords
from calcbook.render.html.maths import flowing, math
from calcbook.render.html.medium import PHONE_WIDTH, Medium
from calcbook.render.html.text import plain
from calcbook.syntax import document as doc

# Unicode keeps these code points for a program's own use, so no text holds them.
PLACEHOLDER = re.compile("\ufdd0([0-9]+)\ufdd1")
SECTION_MARK = "\ufdd2"
_OURS = re.compile("[\ufdd0-\ufdef]")
_CONTAINERS = re.compile(r"(?:[ \t>]|[-*+] |\d+[.)] )+")
_KEYED = re.compile(r' (?:id|data-key)="([^"]*)"')
_BLANK = " \t\xa0>"
_LEVEL = 3.0  # The indent of a list, which is the deepest of any container, in ems of maths.


class PreparedPage(Struct):
    """`markdown` is the page without its front matter. `keywords` stand for fragments, by number, in a search."""

    markdown: str = ""
    fragments: list[str] = field(default_factory=list)
    keywords: dict[int, str] = field(default_factory=dict)

    def hold(self, html: str, words: str = "") -> str:
        if words:
            self.keywords[len(self.fragments)] = words
        self.fragments.append(html)
        return f"\ufdd0{len(self.fragments) - 1}\ufdd1"

    @property
    def anchors(self) -> set[str]:
        return {anchor for fragment in self.fragments for anchor in re.findall(r' id="([^"]*)"', fragment)}


def prepare(calc: model.Calc, medium: Medium, appended: Sequence[str] = ()) -> PreparedPage:
    """`appended` are the listings that go at the end, unless the page has a place for them."""
    document = calc.document
    text, position = document.source.text, document.body
    changed = frozenset(medium.ask("changed"))
    prepared, parts = PreparedPage(), []
    items: list[tuple[doc.Item | Bar | BlockBar, tuple[model.Record, ...]]] = list(calc.placed)
    if changed:
        items = sorted([*items, *((bar, ()) for bar in bars(document, changed))], key=lambda each: each[0].span.start)
    for item, records in items:
        if isinstance(item, doc.Image):
            if item.address and (address := _mended_address(item, medium)):
                parts.append(_OURS.sub("", text[position : item.address.start]) + address)
                position = item.address.end
            continue
        parts.append(_OURS.sub("", text[position : item.span.start]))
        position = item.span.end
        if isinstance(item, doc.Section):
            parts.append(SECTION_MARK * document.is_calc)
            continue
        if isinstance(item, doc.Comment):
            parts.append("<!-- -->")
            continue
        if isinstance(item, BlockBar):
            parts.append(_set_apart(parts.pop(), prepared.hold(BLOCK_MARK), item, text) + f"\n{item.prefix}")
            continue
        html = _html(item, records, _indented(medium, _before(item, text)), document.source)
        held = prepared.hold(_barred(html, changed) if changed else html, keywords(item, records))
        parts.append(_set_apart(parts.pop(), held, item, text) if isinstance(item, doc.Block) else held)
    parts.append(_OURS.sub("", text[position:]))
    for kind in appended:
        is_placed = any(isinstance(item, doc.Listing) and item.kind == kind for item in document.items)
        if not is_placed and (html := medium.ask("listing", kind)):
            parts.append("\n\n## Notation" * (kind == "notation") + f"\n\n{prepared.hold(html)}\n")
    prepared.markdown = "".join(parts)
    return prepared


def _mended_address(image: doc.Image, medium: Medium) -> str:
    """It is "" where the author's will do. One that leads nowhere is reported with the page's other faults."""
    try:
        if image.is_raw:
            return str(medium.ask("image", image.path))
        is_plain = unquote(image.path).isascii() and "\\" not in image.path
        return "" if is_plain else str(medium.ask("image_path", image.path))
    except CalcError:
        return ""


def _barred(html: str, changed: frozenset[str]) -> str:
    return _KEYED.sub(lambda match: match[0] + " data-changed" * (unescape(match[1]) in changed), html)


def _before(item: doc.ItemBase, text: str) -> str:
    return text[text.rfind("\n", 0, item.span.start) + 1 : item.span.start]


def _indented(medium: Medium, line: str) -> Medium:
    """Paper does not wrap maths by itself, so it must be told what room the containers of a line leave."""
    if not medium.is_print or not (lead := _CONTAINERS.match(line)):
        return medium
    levels = (len(lead[0].expandtabs(4)) + 3) // 4
    return replace(medium, width=max(medium.width - _LEVEL * levels, PHONE_WIDTH))


def _set_apart(preceding: str, placeholder: str, item: doc.Block, text: str) -> str:
    """Makes the placeholder a paragraph of its own, within its container, after the text that precedes it.

    No blank line is doubled, since two would end a footnote.
    """
    blank, before = f"\n{item.prefix.rstrip()}", _before(item, text)
    if not before.strip(_BLANK):
        preceding = preceding.removesuffix(before)
        above = text[: max(0, item.span.start - len(before) - 1)].rpartition("\n")[2]
        if above.strip(_BLANK):
            preceding += f"{blank[1:]}\n"
        preceding += item.prefix
    below = text[item.span.end + 1 :].partition("\n")[0]
    return preceding + placeholder + (blank if below.strip(_BLANK) else "")


def _html(item: doc.ItemBase, records: tuple[model.Record, ...], medium: Medium, source: Source) -> str:
    if isinstance(item, doc.Fence):
        return f'<div class="cb-sheet">{records_html(records, medium)}</div>'
    faults = [each for record in records if isinstance(record, model.Failure) for each in record.diagnostics]
    try:
        if not any(isinstance(record, model.Failure) for record in records):
            return _sound(item, records, medium)
    except CalcError as fault:
        fault.span = item.span
        faults.append(source.diagnose(fault))
    except BlockedError:
        pass
    if isinstance(item, doc.Block) or "\n" in source.text[item.span.start : item.span.end]:
        return f'<div class="cb-sheet">{messages(faults)}</div>'
    reason = "; ".join(each.message for each in faults) or "it rests on a line with an error"
    return f'<span class="cb-faulty"><code>{plain(source.quote(item.span).strip("`"))}</code> {plain(reason)}</span>'


def _sound(item: doc.ItemBase, records: tuple[model.Record, ...], medium: Medium) -> str:
    match item, records:
        case doc.LiveValue(), (model.Equation() as record,):
            again = f" ({value_text(record.also)})" if record.also else ""
            text = plain(value_text(record.working.result) + again)
            return f'<span class="cb-value" data-key="@{record.heading.line}">{text}</span>'
        case doc.Link() as link, _:
            return str(medium.ask("link", link.calc, link.target, link.span.start))
        case doc.Latex(_, latex, True), _:
            return f'<span class="cb-display">{flowing(from_latex(latex, True), medium)}</span>'
        case doc.Latex(_, latex, False), _:
            # Markdown takes a bare <math> for a block, and would drop the paragraph that holds nothing else.
            return f"<span>{''.join(map(math, Breaker(PHONE_WIDTH).atoms(from_latex(latex, False))))}</span>"
        case doc.Picture() as picture, (record,):
            is_drawing = re.split("[#?]", picture.path)[0].lower().endswith(".svg")
            return figure(record.heading, medium.ask("image", picture.path), is_drawing=is_drawing, width=picture.width)
        case doc.Listing() as listing, _:
            return str(medium.ask("listing", listing.kind))
        case Bar(), _:
            return '<span class="cb-mark"></span>'
    return '<div class="cb-pagebreak"></div>'
