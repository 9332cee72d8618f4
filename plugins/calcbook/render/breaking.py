"""Breaks maths and tables to fit a width that is known, as it is on paper. The PDF, Word and text share this."""

from collections.abc import Collection, Sequence
from itertools import takewhile

from calcbook.document.blocks import Chain, Table
from calcbook.document.forms import as_result
from calcbook.notation.breaking import Breaker
from calcbook.notation.mathml import Node, element, row, space

PHONE_WIDTH = 16.0  # In ems of maths, as are the next two.
SIGN_WIDTH = 1.5
_CELL_PADDING = 1.3

Line = tuple[Node, ...]


def cut(node: Node, breaker: Breaker, sign: Node | None, *, packed: bool) -> list[Line]:
    """Returns a form in pieces, the first after the sign. Each piece that is `packed` is as long as fits."""
    is_result = node.get("class") == "cb-result"
    body = node.children[0] if is_result else node
    pieces = breaker.pieces(body) if packed else breaker.atoms(body)
    first, *rest = [as_result(piece) for piece in pieces] if is_result else pieces
    return [(sign, first) if sign else (first,), *((piece,) for piece in rest)]


def formula_lines(node: Node, room: float, sign: Node | None = None) -> list[Line]:
    return cut(node, Breaker(room - SIGN_WIDTH), sign, packed=True)


def prose_pieces(node: Node) -> list[Node]:
    """Returns the LaTeX of prose in pieces between which its paragraph may wrap."""
    return Breaker(PHONE_WIDTH).atoms(node)


def left_width(chain: Chain) -> float:
    return chain.left.width if chain.left else 0.0


def chain_width(chain: Chain) -> float:
    return left_width(chain) + sum([form.width + chain.sign.width for form in chain.forms])


def signed_forms(chain: Chain) -> list[tuple[Node | None, Node]]:
    """Returns each form with the sign that stands before it."""
    return [(chain.sign if chain.left or place else None, form) for place, form in enumerate(chain.forms)]


def chain_lines(chain: Chain) -> list[Line]:
    """Returns a chain on one line if it fits, and else with its forms aligned by an unseen copy of the left side."""
    if chain_width(chain) <= chain.room:
        return [chain.on_one_line]
    breaker = Breaker(chain.room - left_width(chain) - 2 * SIGN_WIDTH)
    lines: list[Line] = []
    for sign, form in signed_forms(chain):
        for place, piece in enumerate(cut(form, breaker, sign, packed=True)):
            lead = []
            if chain.left:
                lead.append(element("mphantom", chain.left) if lines else chain.left)
            if place:
                lead.append(space(SIGN_WIDTH))
            lines.append((*lead, row(*piece)))
    return lines


def table_panels(table: Table) -> list[list[int]]:
    """Returns the columns of each part of a table. A wide one is in several, each with the naming columns again."""
    head = table.rows[0]
    widths = [max(cells[at].width for cells in table.rows) + _CELL_PADDING for at in range(len(head))]
    return panels_of(widths, table.room, table.naming, [at for at, cell in enumerate(head) if cell.follows])


def panels_of(
    widths: Sequence[float], room: float, naming: Sequence[int], following: Collection[int]
) -> list[list[int]]:
    """Returns the columns of each part, in order. One that is `following` stays with the column before it."""
    panels = [list(naming)]
    for place in (place for place in range(len(widths)) if place not in naming):
        followers = takewhile(lambda at: at in following and at not in naming, range(place + 1, len(widths)))
        may_start = len(panels[-1]) > len(naming) and place not in following
        if may_start and sum(widths[at] for at in (*panels[-1], place, *followers)) > room:
            panels.append(list(naming))
        panels[-1].append(place)
    return [sorted(panel) for panel in panels]
