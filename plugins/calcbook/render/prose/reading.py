"""Reads a printed page's HTML into blocks. Of an element that it does not know, it keeps all that is inside."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby, takewhile
from operator import is_not
from xml.etree.ElementTree import Element

import tinyhtml5
from msgspec.structs import replace

from calcbook.document import blocks
from calcbook.document.blocks import Block, Blocks, Cell, Inlines, Paragraph, Row
from calcbook.render.prose import phrases
from calcbook.render.prose.phrases import Content, anchor_of, contents, named, names_of, node_of, phrase, styled, tag_of

_CONTAINERS = frozenset(
    ["body", "p", "div", "section", "article", "header", "footer", "center", "address", "dl", "li", "figure"]
)
_ROLES: dict[str, blocks.Role] = {
    **dict.fromkeys(("admonition-title", "summary", "dt"), "term"),
    **dict.fromkeys(("cb-caption", "cb-subject", "figcaption"), "caption"),
    "cb-subheading": "subheading",
    "cb-note": "note",
    "cb-source": "source",
    "cb-routine": "entry",
}
_SIDES: dict[str, blocks.Side] = {"left": "left", "center": "center", "right": "right"}
_WIDEST_SPAN = 100


def read(html: str) -> blocks.Page:
    root = tinyhtml5.parse(f"<!DOCTYPE html><body>{html}", namespace_html_elements=False)
    notes: dict[str, Blocks] = {}
    for listing in named(root, "footnote"):
        if found := [each for each in listing.findall("ol/li") if each.get("id")]:
            notes |= {each.attrib["id"]: _blocks(contents(each)) for each in found}
            listing.tag = "template"
    omitted = sorted({tag_of(each) for each in root.iter()} & phrases.BROWSER_ONLY)
    return blocks.Page(_blocks(root.findall("body")), notes, tuple(omitted))


def _is_block(part: Content) -> bool:
    if isinstance(part, str) or tag_of(part) in ("math", "svg", *phrases.BROWSER_ONLY) or phrases.is_unseen(part):
        return False
    return tag_of(part) in _CONTAINERS or _rule(part) is not None or any(map(_is_block, part))


def _rule(element: Element) -> Callable[[Element], Iterable[Block]] | None:
    names = [name for name in names_of(element) if tag_of(element) != "span" or name == "cb-display"]
    return next((_RULES[name] for name in names if name in _RULES), None)


def _blocks(parts: Iterable[Content]) -> Blocks:
    found: list[Block] = []
    for are_blocks, run in groupby(parts, _is_block):
        if are_blocks:
            found += [block for each in run if isinstance(each, Element) for block in (_rule(each) or _inside)(each)]
        elif content := phrase(run):
            found.append(Paragraph(content))
    return tuple(found)


def _inside(element: Element) -> Blocks:
    """Its anchor goes to the first thing in it."""
    found, anchor = _blocks(contents(element)), anchor_of(element)
    if anchor and found and isinstance(first := found[0], Paragraph):
        return (replace(first, content=anchor + first.content), *found[1:])
    return (Paragraph(anchor), *found) if anchor else found


def _with_role(element: Element) -> Iterator[Block]:
    role = next(_ROLES[name] for name in names_of(element) if name in _ROLES)
    if role == "caption":
        _set_off(element)
    return (replace(each, role=role) if isinstance(each, Paragraph) else each for each in _inside(element))


def _set_off(element: Element) -> None:
    """Widens the gap after the number that starts a caption."""
    if len(element) and tag_of(element[0]) in ("b", "code") and not element.text:
        element[0].tail = f"\xa0{element[0].tail or ''}"


def _heading(element: Element) -> Iterator[Block]:
    yield blocks.Heading(int(tag_of(element)[1]), anchor_of(element) + phrase(contents(element)))


def _masthead(element: Element) -> Iterator[Block]:
    for line in element:
        if content := phrase([line]):
            yield Paragraph(content, "fact")


def _line(element: Element) -> Iterable[Block]:
    if len(element) == 1 and tag_of(element[0]) == "math" and not element.text:
        return [blocks.Display(node_of(element[0]))]
    return _inside(element)


def _display(element: Element) -> Iterator[Block]:
    return (blocks.Display(node_of(each), centred=True) for each in named(element, "math"))


def _members(element: Element) -> Iterator[Block]:
    yield blocks.Members(tuple(phrase([each]) for each in element))


def _first(element: Element, name: str) -> Inlines:
    return phrase(named(element, name)[:1])


def _head(step: Element) -> tuple[list[Content], Inlines, Inlines, Inlines]:
    """The elements that head a step, and its description, reference and number. A short head is two plain lines."""
    for part in step:
        if "cb-head" in names_of(part):
            number = tuple(inline for each in _first(part, "cb-number") for inline in getattr(each, "label", [each]))
            return [part], _first(part, "cb-description"), _first(part, "cb-reference"), number
        if {"cb-over", "cb-alone"} & set(names_of(part)):
            number = phrase([((part[-1].tail if len(part) else part.text) or "").strip()])
            before = list(takewhile(partial(is_not, part), contents(step)))
            return [*before, part], phrase(before), _first(part, "cb-reference"), number
    return [], (), (), ()


def _step(element: Element) -> Iterator[Block]:
    head, description, reference, number = _head(element)
    judged = next((each for each in element if "cb-judged" in names_of(each)), None)
    body, judgement = _blocks(each for each in contents(element) if each not in (*head, judged)), None
    if judged is not None:
        claim, verdict = judged
        claims, bars = _inside(claim), named(verdict, "cb-bar")
        share = float(styled(bars[0][0], "width").rstrip("%")) / 100 if bars else None
        judgement = blocks.Judgement(phrase([verdict]), share, "cb-is-ng" not in names_of(element), len(claims))
        body = claims + body
    opens = "cb-opening" in names_of(element)
    yield blocks.Step(anchor_of(element) + description, reference, number, body, judgement, opens)


def _givens(element: Element) -> Iterator[Block]:
    yield from (Paragraph(phrase([each]), "source") for each in element.findall("caption"))
    rows = []
    for row in element.findall("tbody/tr"):
        description, symbol, (values, *reference) = row
        nodes = tuple(map(node_of, values))
        rows.append(blocks.Given(anchor_of(row) + phrase([description]), node_of(symbol[0]), nodes, phrase(reference)))
    if rows:
        yield blocks.Givens(tuple(rows))


def _count(cell: Element, name: str) -> int:
    text = cell.get(name, "")
    return min(max(int(text), 1), _WIDEST_SPAN) if text.isascii() and text.isdigit() else 1


def _cell(cell: Element, kinds: list[str]) -> Cell:
    names = names_of(cell)
    is_number = ("cb-data" in kinds and "cb-text" not in names) or "cb-verdict" in names or "cb-percent" in names
    side = _SIDES.get(styled(cell, "text-align") or cell.get("align", ""), "right" if is_number else "left")
    pad = "".join(each.get("data-pad", "") for each in cell.iter())
    is_stacked = tag_of(cell) == "th" and "cb-data" in kinds and "cb-across" not in kinds and "cb-top" not in names
    parts: list[Content] = []
    for part in contents(cell):
        if isinstance(part, Element):
            # A column's symbol and unit each have a line of their own, as has a remark in the register.
            is_remark = kinds[:2] == ["cb-register", "table"] and tag_of(cell) == "td" and "cb-note" in names_of(part)
            parts += [Element("br")] * (is_remark or (is_stacked and part is not cell[0]))
        parts.append(part)
    return Cell(_blocks(parts), "center" if "cb-top" in names else side, _count(cell, "colspan"), pad)


def _table(element: Element) -> Iterator[Block]:
    yield from (Paragraph(anchor_of(element) + phrase([each]), "caption") for each in element.findall("caption"))
    kinds, rows = names_of(element), []
    hanging: dict[int, list[tuple[int, Cell]]] = {}  # What a cell of several rows leaves in those below, by row.
    lines = [(section, line) for section in element for line in section.findall("tr")]
    for at, (section, line) in enumerate(lines):
        cells: list[Cell] = []
        above, own = dict(hanging.pop(at, [])), [each for each in line if tag_of(each) in ("td", "th")]
        own = [each for each in own if "cb-folio-cell" not in names_of(each)]  # Only the package has page numbers.
        while own or above:
            place = sum(each.span for each in cells)
            if place in above or not own:
                cells.append(above.pop(place if place in above else min(above)))
                continue
            cell, height = _cell(own[0], kinds), _count(own.pop(0), "rowspan")
            stack = [cell, *[Cell(span=cell.span)] * (height - 1)]
            first, *rest = stack[::-1] if tag_of(section) == "thead" and at + height <= len(section) else stack
            cells.append(first)
            for below, each in enumerate(rest, at + 1):
                hanging.setdefault(below, []).append((place, each))
        row = Row(tuple(cells), "marked" if "cb-marked" in names_of(line) else "body")
        rows.append(replace(row, kind="head") if tag_of(section) == "thead" else row)
    if "cb-totalled" in kinds and "cb-across" not in kinds:
        rows[-1] = replace(rows[-1], kind="total")
    if count := max((sum(cell.span for cell in row.cells) for row in rows), default=0):
        short = [count - sum(cell.span for cell in row.cells) for row in rows]
        yield blocks.Table(
            tuple(replace(row, cells=row.cells + (Cell(),) * gap) for row, gap in zip(rows, short, strict=True))
        )


def _figure(element: Element) -> Iterator[Block]:
    image, caption = element
    _set_off(caption)
    yield blocks.Figure(element.get("id", ""), phrases.image_of(image), phrase([caption]))


def _items(element: Element) -> Iterator[Block]:
    start = element.get("start", "1")
    items = tuple(filter(None, (_inside(each) if tag_of(each) == "li" else _blocks([each]) for each in element)))
    yield from _blocks([element.text or "", *(each.tail or "" for each in element)])
    if items:
        yield blocks.Items(items, (int(start) if start.isdecimal() else 1) if tag_of(element) == "ol" else None)


def _aside(element: Element) -> Iterator[Block]:
    yield blocks.Group("aside", _inside(element))


def _tabs(element: Element) -> Iterator[Block]:
    """Every tab is shown, under its label."""
    labels = element.findall("label") or element.findall("div/label")
    panes = element.findall("div/div[@class='tabbed-block']") or element.findall("div[@class='tabbed-content']")
    if len(labels) != len(panes):
        yield from _inside(element)
        return
    for label, pane in zip(labels, panes, strict=True):
        yield blocks.Group("aside", (Paragraph(phrase([label]), "term"), *_inside(pane)))


_RULES: dict[str, Callable[[Element], Iterable[Block]]] = {
    **dict.fromkeys(_ROLES, _with_role),
    **{f"h{level}": _heading for level in range(1, 7)},
    **dict.fromkeys(("admonition", "details", "blockquote", "aside"), _aside),
    **dict.fromkeys(("cb-where", "dd"), lambda element: [blocks.Group("indented", _inside(element))]),
    **dict.fromkeys(("cb-equation", "cb-opening"), _step),
    **dict.fromkeys(("ul", "ol"), _items),
    "cb-masthead": _masthead,
    "cb-line": _line,
    "cb-display": _display,
    "cb-members": _members,
    "cb-inputs": _givens,
    "cb-figure": _figure,
    "cb-within": lambda element: [blocks.Group("working", _inside(element))],
    "cb-pagebreak": lambda element: [blocks.Divider(is_page_break=True)],
    "tabbed-set": _tabs,
    "table": _table,
    "pre": lambda element: [blocks.Code("".join(element.itertext()).rstrip("\n"))],
    "hr": lambda element: [blocks.Divider()],
}
