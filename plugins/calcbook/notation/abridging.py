"""Leaves out the middle columns of a matrix that is too wide, and the middle rows of one that is too tall."""

from operator import is_

from calcbook.notation.mathml import MATRIX, Node, element, token, width
from calcbook.records.working.literals import TALLEST_MATRIX

GAPS = "…⋮⋱"
_AROUND = 7.0  # Ems for the sign, the brackets and the unit.


def abridged(node: Node, room: float) -> Node:
    if not node.traits & MATRIX:
        return node
    if node.get("class") != "cb-matrix":
        children = tuple(abridged(child, room) for child in node.children)
        return node if all(map(is_, children, node.children)) else node.holding(*children)
    rows = [list(line.children) for line in node.children]
    if len(rows) > TALLEST_MATRIX:
        rows = [*rows[: TALLEST_MATRIX // 2], [_gap("⋮")] * len(rows[0]), *rows[-2:]]
    widths = [max(width(line[at]) for line in rows if at < len(line)) + 0.8 for at in range(max(map(len, rows)))]
    kept = len(widths) - 1
    if sum(widths) > room - _AROUND and kept > 1:
        while kept > 1 and sum(widths[:kept]) + widths[-1] + 1.8 > room - _AROUND:
            kept -= 1
        kept = min([kept, *(at for at, cell in enumerate(rows[0]) if cell.children[0].text == "…")])
        rows = [[*line[:kept], _gap("⋱" if line[0].children[0].text == "⋮" else "…"), line[-1]] for line in rows]
    return node.holding(*[element("mtr", *line) for line in rows])


def _gap(dots: str) -> Node:
    return element("mtd", token("mtext", dots))
