"""Lays out maths so that it fits: on one line if it can, else stacked and aligned, with long forms broken.

No browser breaks MathML across lines, so a long form is written as several formulas side by side.
"""

from collections.abc import Sequence

from calcbook.notation.abridging import abridged
from calcbook.notation.breaking import Breaker
from calcbook.notation.mathml import Node, element, mo, row, space, width
from calcbook.render.html.medium import PHONE_WIDTH, Medium

EQUALS = mo("=", form="infix")
IMPLIES = mo("⇒", form="infix", lspace="0.7em", rspace="0.7em")
_SIGN = 1.5  # The room that a leading sign takes, in ems.
_LONGEST_LEAD = 0.3  # A left side wider than this share of the line gets a line of its own.


def math(*nodes: Node, display: bool = False) -> str:
    opening = '<math displaystyle="true">' if display else "<math>"
    return f"{opening}{''.join([node.markup for node in nodes])}</math>"


def strong(node: Node) -> Node:
    return Node("mrow", (node,), "", (("class", "cb-result"),))


def _cut(node: Node, breaker: Breaker, sign: Node | None, *, packed: bool) -> list[Node]:
    is_result = node.get("class") == "cb-result"
    body = node.children[0] if is_result else node
    first, *rest = [strong(each) if is_result else each for each in (breaker.pieces if packed else breaker.atoms)(body)]
    return [row(sign, first) if sign else first, *rest]


def flowing(node: Node, medium: Medium, taken: float = 0, sign: Node | None = None, phone_taken: float = 0) -> str:
    """A formula after an optional sign, in pieces that fit a line of which `taken` ems are already used."""

    node = abridged(node, medium.width - taken)
    if not medium.is_print and node.width <= min(PHONE_WIDTH - phone_taken, medium.width - taken) - _SIGN:
        return math(sign, node, display=True) if sign else math(node, display=True)

    def written(breaker: Breaker) -> str:
        pieces = _cut(node, breaker, sign, packed=medium.is_print)
        return "".join(
            math(*(each.children if sign and not at else [each]), display=True) for at, each in enumerate(pieces)
        )

    wide, narrow = Breaker(medium.width - taken - _SIGN), Breaker(PHONE_WIDTH - phone_taken - _SIGN)
    if medium.is_print:
        return written(wide)
    for_phone = written(narrow)
    if not narrow.reshaped:
        return for_phone
    return f'<span class="cb-wide">{written(wide)}</span><span class="cb-narrow">{for_phone}</span>'


def chain(left: Node | None, forms: Sequence[Node], medium: Medium, sign: Node = EQUALS, taken: float = 0) -> str:
    """`left = form = form`. Without a left side, the first form has no sign before it."""
    lead = width(left) if left else 0.0
    if left is not None and lead > medium.width * _LONGEST_LEAD:
        return chain(None, [left, *forms], medium, sign, taken)
    forms = [abridged(form, medium.width - taken - lead) for form in forms]
    total = lead + sum(width(form) + width(sign) for form in forms)
    if total <= (medium.width - taken if medium.is_print else PHONE_WIDTH):
        first, *rest = [left, *forms] if left else forms
        return _line(first, *[part for form in rest for part in (sign, form)])
    signs = [sign if left or at else None for at in range(len(forms))]
    if medium.is_print:
        return _printed_stack(left, forms, signs, Breaker(medium.width - taken - lead - 2 * _SIGN))
    crowded = lead > PHONE_WIDTH * _LONGEST_LEAD
    parts = [
        flowing(form, medium, taken + lead, its, 0 if crowded else lead) for form, its in zip(forms, signs, strict=True)
    ]
    kinds = "cb-chain"
    if total > medium.width - taken:
        kinds += " cb-stacked"
    if crowded:
        kinds += " cb-crowded"
    body = "".join(f'<span class="cb-form">{part}</span>' for part in parts)
    head = f'<div class="cb-left">{math(left, display=True)}</div>' if left else ""
    return f'<div class="{kinds}">{head}<div class="cb-forms">{body}</div></div>'


def _line(*nodes: Node) -> str:
    return f'<div class="cb-line">{math(*nodes, display=True)}</div>'


def _printed_stack(left: Node | None, forms: Sequence[Node], signs: Sequence[Node | None], breaker: Breaker) -> str:
    """On paper the width is known, so each line is one formula, aligned by an unseen copy of the left side."""
    lines: list[str] = []
    for form, sign in zip(forms, signs, strict=True):
        for place, piece in enumerate(_cut(form, breaker, sign, packed=True)):
            lead = []
            if left:
                lead.append(element("mphantom", left) if lines else left)
            if place:
                lead.append(space(_SIGN))
            lines.append(_line(*lead, piece))
    return "".join(lines)
