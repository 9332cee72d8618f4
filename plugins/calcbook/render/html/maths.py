"""Writes maths so that it fits: on one line if it can, else stacked and aligned, with long forms broken.

No browser breaks MathML across lines, so a long form is written as several formulas side by side.
"""

from collections.abc import Iterable

from calcbook.document.blocks import Chain
from calcbook.document.forms import LONGEST_LEFT
from calcbook.notation.breaking import Breaker
from calcbook.notation.mathml import Node
from calcbook.render import breaking
from calcbook.render.breaking import PHONE_WIDTH, SIGN_WIDTH, Line
from calcbook.render.html.medium import Medium
from calcbook.render.html.packed_maths import pack_mathml


def math(*nodes: Node, display: bool = False) -> str:
    opening = '<math displaystyle="true">' if display else "<math>"
    return f"{opening}{''.join([node.markup for node in nodes])}</math>"


def write_formula(node: Node, room: float, medium: Medium, sign: Node | None = None, beside: float = 0) -> str:
    """Returns a formula after an optional sign, in pieces that fit. On a phone, `beside` ems of its line are used."""
    if medium.is_print:
        return _side_by_side(breaking.formula_lines(node, room, sign))
    phone_room = PHONE_WIDTH - beside
    if node.width <= min(phone_room, room) - SIGN_WIDTH:
        return math(sign, node, display=True) if sign else math(node, display=True)
    narrow = Breaker(phone_room - SIGN_WIDTH)
    for_phone = _side_by_side(breaking.cut(node, narrow, sign, packed=False))
    if not narrow.reshaped:
        return for_phone
    for_desk = _side_by_side(breaking.cut(node, Breaker(room - SIGN_WIDTH), sign, packed=False))
    return f'<span class="cb-wide">{for_desk}</span><span class="cb-narrow">{for_phone}</span>'


def write_chain(chain: Chain, medium: Medium) -> str:
    if medium.is_print:
        return "".join([_line(pack_mathml(math(*line, display=True))) for line in breaking.chain_lines(chain)])
    whole, left = breaking.chain_width(chain), breaking.left_width(chain)
    if whole <= PHONE_WIDTH:
        return _line(math(*chain.on_one_line, display=True))
    is_crowded = left > PHONE_WIDTH * LONGEST_LEFT  # On a phone, its left side has a line of its own.
    forms = ""
    for sign, form in breaking.signed_forms(chain):
        formula = write_formula(form, chain.room - left, medium, sign, beside=0 if is_crowded else left)
        forms += f'<span class="cb-form">{formula}</span>'
    classes = "cb-chain"
    if whole > chain.room:
        classes += " cb-stacked"
    if is_crowded:
        classes += " cb-crowded"
    head = f'<div class="cb-left">{math(chain.left, display=True)}</div>' if chain.left else ""
    return f'<div class="{classes}">{head}<div class="cb-forms">{forms}</div></div>'


def _side_by_side(pieces: Iterable[Line]) -> str:
    return "".join([math(*piece, display=True) for piece in pieces])


def _line(mathml: str) -> str:
    return f'<div class="cb-line">{mathml}</div>'
