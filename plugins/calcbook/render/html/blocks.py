"""Writes blocks as HTML, for the site and for the PDF."""

from collections.abc import Iterable
from html import escape
from typing import assert_never

from calcbook.document import blocks
from calcbook.document.blocks import Block, Part, Role
from calcbook.document.forms import EQUALS
from calcbook.document.inlines import Link
from calcbook.render.diagram import draw_diagram
from calcbook.render.figures import picture_address
from calcbook.render.html.escaping import plain
from calcbook.render.html.inlines import linked, tagged, verdict_class, write_inlines
from calcbook.render.html.maths import math, write_chain, write_formula
from calcbook.render.html.medium import Medium, PlainHeading
from calcbook.render.html.tables import write_listing, write_table
from calcbook.render.packing import Layout, has_room_for_number, number_width, opening_chain, stretches_of

_USUAL_VALUE = 7.0  # In ems; on a phone, a longer value gets a line of its own.
_PARAGRAPHS: dict[Role, tuple[str, str]] = {  # The tag and the class of each role.
    "body": ("p", ""),
    "alarm": ("p", "cb-alarm"),
    "legend": ("p", "cb-note"),
    "links": ("div", "cb-extras"),
    "subheading": ("div", "cb-subheading"),
    "note": ("div", "cb-note"),
    "scope": ("div", "cb-note cb-scope"),
    "line": ("div", "cb-line"),
    "source": ("div", "cb-source"),
    "caption": ("div", "cb-caption cb-table-title"),
    "entry": ("div", "cb-routine"),
}
_LAYOUTS: dict[Layout, str] = {
    "plain": "cb-inputs",
    "pairs": "cb-inputs cb-packed cb-pairs",
    "bare": "cb-inputs cb-packed cb-bare",
    "long value": "cb-inputs cb-packed cb-long-value",
    "long words": "cb-inputs cb-packed cb-long-words",
}
_GROUPS = {"working": "cb-within", "indented": "cb-where"}


def write_part(part: Part, medium: Medium) -> str:
    if isinstance(part, blocks.Sheet):
        return tagged("div", "cb-sheet", write_blocks(part.body, medium))
    if isinstance(part, blocks.Phrase):
        return write_inlines(part.content, medium)
    return write_block(part, medium)


def write_blocks(body: Iterable[Block], medium: Medium) -> str:
    return "".join([write_block(block, medium) for block in body])


def write_block(block: Block, medium: Medium) -> str:
    match block:
        case blocks.Chain():
            return write_chain(block, medium)
        case blocks.Step():
            return _step(block, medium)
        case blocks.Paragraph(content, role, anchor, key):
            return tagged(*_PARAGRAPHS[role], write_inlines(content, medium), medium.identify(anchor, key))
        case blocks.Members():
            return _members(block, medium)
        case blocks.Givens():
            return _givens(block, medium)
        case blocks.Table():
            return write_table(block, medium)
        case blocks.Listing():
            return write_listing(block, medium)
        case blocks.Figure():
            return _figure(block, medium)
        case blocks.Diagram():
            return _diagram(block, medium)
        case blocks.Group(kind, body):
            return tagged("div", _GROUPS[kind], write_blocks(body, medium))
        case blocks.Fold(summary, body):
            return tagged("details", "cb-fold", f"<summary>{plain(summary)}</summary>{write_blocks(body, medium)}")
        case blocks.Message(severity, text, remark):
            medium.messages.add(text)
            return tagged("pre", f"cb-{severity}", plain(text) + (f"\n<i>{plain(remark)}</i>" if remark else ""))
        case blocks.Masthead(calc, lines):
            rows = "".join(f"<div>{write_inlines(line, medium)}</div>" for line in lines)
            return tagged("div", "cb-masthead", rows, f' data-calc="{escape(calc)}"')
        case blocks.Display(node, room):
            return tagged("span", "cb-display", write_formula(node, room, medium))
        case blocks.PageBreak():
            return '<div class="cb-pagebreak"></div>'
        case _:
            assert_never(block)


def _step(step: blocks.Step, medium: Medium) -> str:
    classes = "cb-opening" if step.opens else "cb-equation"
    is_beside = has_room_for_number(step) if medium.is_print else opening_chain(step) is not None
    if is_beside:
        classes += " cb-beside"
    html = _step_heading(step, medium)
    if judgement := step.judgement:
        classes += f" cb-check {verdict_class(judgement.passed)}"
        claim = tagged("div", "cb-claim", write_blocks(judgement.claim, medium))
        beside = f' style="padding-right:{number_width(step)}em"' if is_beside and medium.is_print else ""
        verdict = tagged("div", "cb-verdict", write_inlines((judgement.gauge,), medium), beside)
        html += tagged("div", "cb-judged", claim + verdict)
    return tagged("div", classes, html + write_blocks(step.body, medium), medium.identify(step.anchor, step.key))


def _step_heading(step: blocks.Step, medium: Medium) -> str:
    """Returns the description on the left, and the reference and number on the right."""
    description = write_inlines(step.description, medium)
    tags = f'<span class="cb-reference">{write_inlines(step.reference, medium)}</span> ' if step.reference else ""
    if medium.is_print and step.number and (heading := _plain_heading(step, medium.width)):
        if not step.opens:
            medium.headings[step.anchor] = heading
        # Two plain lines, one over the other, cost WeasyPrint a third of what a row of two cells does.
        if description and step.opens:
            description = tagged("span", "cb-description", description)
        place = "cb-over" if description.strip() else "cb-alone"
        return description + tagged("div", place, f"{tags}\u2002({step.number})")
    if step.number:
        tags += linked(f"({step.number})", f"#{step.anchor}" if step.anchor else "", "cb-number")
    if not step.description and not tags:
        return ""
    tags = tagged("span", "cb-tags", tags) if tags else ""
    return f'<div class="cb-head"><span class="cb-description">{description}</span>{tags}</div>'


def _plain_heading(step: blocks.Step, width: float) -> PlainHeading | None:
    """Returns a heading if it is words alone that surely fit. A capital or a foreign letter counts as a whole em."""
    if not all(isinstance(inline, str) and "$" not in inline for inline in (*step.description, *step.reference)):
        return None
    description, reference = "".join(map(str, step.description)), "".join(map(str, step.reference))
    text = f"({step.number}){description}{reference}"
    wide = sum(letter.isupper() or letter in "mw%@" or not letter.isascii() for letter in text)
    return PlainHeading(description, reference, step.number) if 0.58 * len(text) + 0.42 * wide < width else None


def _members(members: blocks.Members, medium: Medium) -> str:
    items = [
        tagged("span", "cb-member", write_inlines(member.content, medium), medium.identify(member.anchor))
        for member in members.items
    ]
    return tagged("div", "cb-members cb-row" if members.is_row else "cb-members", " ".join(items))


def _givens(givens: blocks.Givens, medium: Medium) -> str:
    caption = f"<caption>{write_inlines(givens.caption, medium)}</caption>" if givens.caption else ""
    html = ""
    for stretch in stretches_of(givens):
        classes = _LAYOUTS[stretch.layout] + (" cb-continued" if html else "")
        is_packed = stretch.layout != "plain"
        rows = "".join([_given(given, givens.room, medium, is_packed=is_packed) for given in stretch.rows])
        html += tagged("table", classes, f"{'' if html else caption}<tbody>{rows}</tbody>")
    return html


def _given(given: blocks.Given, room: float, medium: Medium, *, is_packed: bool) -> str:
    """Returns the row of an input. One that is packed has its reference after its description."""
    forms = "".join([write_formula(form, room, medium, EQUALS, beside=given.symbol.width) for form in given.forms])
    reference = tagged("span", "cb-reference", write_inlines(given.reference, medium)) if given.reference else ""
    is_long = sum([form.width for form in given.forms]) > _USUAL_VALUE
    description = write_inlines(given.description, medium)
    if is_packed:
        description, reference = f"{description} {reference}".strip(), ""
    cells = (
        tagged("td", "cb-description", description)
        + tagged("td", "cb-symbol", math(given.symbol))
        + tagged("td", "cb-given cb-long" if is_long else "cb-given", f"<span>{forms}</span>{reference}")
    )
    return tagged("tr", "", cells, medium.identify(given.anchor))


def _figure(figure: blocks.Figure, medium: Medium) -> str:
    """Returns a figure. A drawing is inverted in the dark theme, and a photograph is not."""
    picture, kind, size = figure.picture, "cb-drawing", ""
    if isinstance(picture, blocks.ImageFile):
        kind = "cb-drawing" if picture.is_drawing else "cb-photo"
        size = f' style="width:{picture.width}"' if picture.width else ""
    image = f'<img class="{kind}" src="{escape(picture_address(picture))}" alt="{plain(figure.description)}"{size}>'
    caption = tagged("figcaption", "cb-caption", write_inlines(figure.caption, medium))
    return tagged("figure", "cb-figure", image + caption, medium.identify(figure.anchor))


def _diagram(diagram: blocks.Diagram, medium: Medium) -> str:
    """Instant navigation fails on a page that has a link of SVG's own, so on screen one of HTML lies over each box."""
    drawn = draw_diagram(diagram)
    shapes = drawn.arrows
    for calc, box in zip(diagram.calcs, drawn.boxes, strict=True):
        href = escape(medium.href(Link((), calc.page)))
        if not href:
            shapes += box.shapes
        elif medium.is_print:
            shapes += f'<a href="{href}">{box.shapes}</a>'
        else:
            shapes += f'{box.shapes}<foreignObject {box.place}><a href="{href}">{plain(calc.title)}</a></foreignObject>'
    return tagged("div", "cb-scroll", tagged("svg", "cb-diagram", shapes, f" {drawn.size}"))
