"""Cuts a formula that is too wide into pieces between which a line may break.

It cuts at the outermost operators first, then inside brackets. A fraction that is still too wide becomes a division,
a root becomes a power, and an exponent comes down after a caret. Nothing is ever made smaller.
"""

import re

from calcbook.notation.mathml import BINARY, RELATIONS, Node, element, ems, fenced, is_tall, mo, row, token, width
from calcbook.notation.symbols import numeral

_OPENERS, _CLOSERS = "([|⌊⌈‖{⟨", ")]|⌋⌉‖}⟩"
_LEAD = 1.4  # Room for the operator or bracket that joins a piece.
_NARROWEST = 5.0
_SHORTEST_REMARK = 12.0  # Shorter text may be one value, such as 1 3/8 in, and stays whole.


class Breaker:
    """Cuts formulas into pieces that fit a line.

    `reshaped` tells whether the pieces read differently from the whole, beyond being apart.
    """

    def __init__(self, room: float) -> None:
        self.room = max(room, _NARROWEST)
        self.reshaped = False

    def pieces(self, node: Node) -> list[Node]:
        """Each piece is as long as fits, so each is a line."""
        return self._packed(self.atoms(node))

    def atoms(self, node: Node) -> list[Node]:
        """Returns pieces that are no longer than they need be, for a page that wraps them itself."""
        return [row(*_as_infix(piece, place > 0)) for place, piece in enumerate(self._split(node, self.room))]

    def _packed(self, atoms: list[Node]) -> list[Node]:
        lines: list[list[Node]] = []
        used = self.room
        for atom in atoms:
            size = width(atom)
            if not lines or used + size > self.room:
                lines.append([])
                used = 0
            lines[-1].append(atom)
            used += size
        return [row(*line) for line in lines]

    def _split(self, node: Node, room: float) -> list[list[Node]]:
        if width(node) <= room:
            return [[node]]
        if not node.children:
            return [[each] for each in _words(node)]
        first = node.children[0]
        if node.tag == "mfrac" and not node.attributes:
            self.reshaped = True
            return self._split(
                row(_shielded(first), mo("/", lspace="0.2em", rspace="0.2em"), _shielded(node.children[1])), room
            )
        if node.tag == "msqrt":
            self.reshaped = True
            return self._split(element("msup", fenced(row(*node.children)), numeral("0.5")), room)
        if node.tag == "mroot" and node.children[1].text == "3":  # A power of 1/3 would not take a negative value.
            self.reshaped = True
            return self._split(row(mo("∛", lspace="0", rspace="0"), fenced(first)), room)
        if node.tag == "msup" and width(node) - width(first) > self.room:
            self.reshaped = True
            base = fenced(first) if first.tag in ("msup", "msubsup") else _shielded(first)
            exponent = node.children[1]
            pieces = self._split(exponent if _is_fenced(exponent) else fenced(exponent), room - _LEAD)
            return [
                *self._split(base, room),
                [mo("^", stretchy="false", lspace="0", rspace="0"), *pieces[0]],
                *pieces[1:],
            ]
        if node.tag == "mtable" and not node.get("class"):
            return [[self._narrow_table(node, room)]]
        if node.tag == "msup" and _is_fenced(first):
            *pieces, last = self._split(first, room - width(node) + width(first))
            return [*pieces, [*last[:-1], element("msup", last[-1], node.children[1])]]
        if node.tag not in ("mrow", "math"):
            return [[node]]
        if len(node.children) == 2 and node.children[1].get("class") == "cb-cases":
            return [[element("mrow", first, self._narrow_cases(node.children[1], room))]]
        if _is_fenced(node):
            return self._inside(node, room)
        pieces = [piece for group in _groups(node.children) for piece in self._split_group(group, room)]
        # The lone brace of LaTeX's cases stretches only within its own row.
        return [[element("mrow", *pieces[0])]] if len(pieces) == 1 and first.text == "{" else pieces

    def _inside(self, node: Node, room: float) -> list[list[Node]]:
        opener, *inner, closer = node.children
        pieces = self._split(row(*inner), room - width(opener) - width(closer))
        if len(pieces) == 1:
            return [[element("mrow", opener, *pieces[0], closer)]]
        self.reshaped |= any(is_tall(each) for each in inner)
        pieces[0].insert(0, mo(opener.text, stretchy="false", lspace="0", rspace="0"))
        pieces[-1].append(mo(closer.text, stretchy="false", lspace="0", rspace="0"))
        return pieces

    def _split_group(self, group: list[Node], room: float) -> list[list[Node]]:
        """Cuts the widest node of a run that has no operator inside it."""
        widths = [width(each) for each in group]
        if sum(widths) <= room:
            return [group]
        place = widths.index(max(widths))
        widest, others = group[place], [each for at, each in enumerate(group) if at != place]
        if widest.tag == "mfrac" and any(each.tag != "mo" or each.text == "/" for each in others):
            widest = fenced(widest)  # As a division, it would run into the factors beside it.
        pieces = self._split(widest, max(room - sum(widths) + widths[place], room / 2))
        pieces[0] = [*group[:place], *pieces[0]]
        pieces[-1] += group[place + 1 :]
        return pieces

    def _narrow_cases(self, cases: Node, room: float) -> Node:
        """Puts each condition below its value."""
        self.reshaped = True
        inner = Breaker(room - 2 * _LEAD)
        indent = token("mspace", "", width="1em")
        lines = []
        for branch in cases.children:
            pieces = [piece for cell in branch.children for piece in inner.pieces(row(*cell.children))]
            lines += [pieces[0], *[row(indent, piece) for piece in pieces[1:]]]
        return cases.holding(*[element("mtr", element("mtd", line)) for line in lines])

    def _narrow_table(self, table: Node, room: float) -> Node:
        """Runs the widest column of aligned lines on into further rows. A matrix stays whole."""
        widest = max((cell for line in table.children for cell in line.children), key=width, default=table)
        if "text-align: left" not in widest.get("style") and table.get("displaystyle") != "true":
            return table
        place = next((line.children.index(widest) for line in table.children if widest in line.children), 0)
        inner = Breaker(room - width(table) + width(widest) - _LEAD)
        indent = token("mspace", "", width="1em")
        lines = []
        for line in table.children:
            cells = line.children
            pieces = inner.pieces(row(*cells[place].children)) if place < len(cells) else []
            if len(pieces) < 2:
                lines.append(line)
                continue
            self.reshaped = True
            for at, piece in enumerate(pieces):
                before = [cell.holding() if at else cell for cell in cells[:place]]
                middle = cells[place].holding(indent, piece) if at else cells[place].holding(piece)
                lines.append(element("mtr", *before, middle, *(cells[place + 1 :] if at == len(pieces) - 1 else ())))
        return table.holding(*lines)


def _words(node: Node) -> list[Node]:
    if node.tag != "mtext" or width(node) <= _SHORTEST_REMARK:
        return [node]
    # MathML trims an ordinary space from the end of a word.
    words = re.split(r"(?<=\s)(?=\S)", node.text)
    return [Node(node.tag, (), word.replace(" ", "\xa0"), node.attributes) for word in words]


def _is_fenced(node: Node) -> bool:
    if node.tag != "mrow" or len(node.children) < 3:
        return False
    first, last = node.children[0], node.children[-1]
    is_pair = first.tag == last.tag == "mo" and (first.text, last.text) in zip(_OPENERS, _CLOSERS, strict=True)
    # In a row from LaTeX such as (a)(b), the first and last brackets are not a pair.
    return is_pair and not any(each.tag == "mo" and each.text == last.text for each in node.children[1:-1])


def _shielded(node: Node) -> Node:
    is_one = node.tag in ("mi", "mn", "msub", "msup", "msubsup", "msqrt", "mroot") or _is_fenced(node)
    return node if is_one else fenced(node)


def _breaks_before(node: Node) -> bool:
    is_operator = node.text in RELATIONS or node.text in BINARY or node.text.isalpha()
    return node.tag == "mo" and is_operator and node.get("lspace") != "0" and node.get("rspace") != "0"


def _breaks_after(node: Node) -> bool:
    return (node.tag == "mo" and node.text in (",", ";")) or (node.tag == "mspace" and ems(node.get("width")) > 0.5)


def _groups(children: tuple[Node, ...]) -> list[list[Node]]:
    groups: list[list[Node]] = [[]]
    for child in children:
        if child.tag == "mspace" and not groups[-1] and len(groups) > 1:  # It would be a piece with nothing in it.
            groups[-2].append(child)
            continue
        if groups[-1] and _breaks_before(child):
            groups.append([])
        groups[-1].append(child)
        if _breaks_after(child):
            groups.append([])
    return [group for group in groups if group]


def _as_infix(piece: list[Node], follows: bool) -> list[Node]:
    """An operator that starts a piece keeps the spacing that it had in the middle of its row."""
    first = piece[0]
    if follows and _breaks_before(first) and not first.get("form"):
        return [Node(first.tag, first.children, first.text, (*first.attributes, ("form", "infix"))), *piece[1:]]
    return piece
