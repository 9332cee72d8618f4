"""Chooses the forms of a value that are printed, and leaves out the middle of a matrix that has no room."""

from collections.abc import Iterable, Sequence

from calcbook.document.blocks import Block, Chain
from calcbook.document.inlines import Formula
from calcbook.document.walking import shown_in, tokens_of
from calcbook.notation.abridging import GAPS, abridged
from calcbook.notation.brackets import bracketed
from calcbook.notation.mathml import Node, mo
from calcbook.notation.printer import numeric, symbolic
from calcbook.syntax.tree import Expr, ungrouped

EQUALS = mo("=", form="infix")
IMPLIES = mo("⇒", form="infix", lspace="0.7em", rspace="0.7em")
LONGEST_LEFT = 0.3  # A left side wider than this share of the line gets a line of its own.


def as_result(node: Node) -> Node:
    """Marks a form as the result, which is printed in bold."""
    return Node("mrow", (node,), "", (("class", "cb-result"),))


def distinct_forms(symbols: Sequence[Expr], numbers: Sequence[Expr | None], result: Expr) -> list[Node]:
    """Returns the forms in order, less each that repeats an earlier one or the result. The result is always last."""
    forms = [(form, symbolic) for form in symbols] + [(form, numeric) for form in numbers if form is not None]
    seen = [bracketed(ungrouped(result))]
    kept = []
    for form, printer in forms:
        bare = ungrouped(form)
        if (shape := bracketed(bare)) not in seen:
            seen.append(shape)
            kept.append(printer(bare))
    return [*kept, as_result(numeric(result))]


def chain(left: Node | None, forms: Sequence[Node], width: float, *, sign: Node = EQUALS, taken: float = 0) -> Chain:
    """Returns a chain for a line of `width` ems, of which `taken` are used by what stands beside it."""
    if left is not None and left.width > width * LONGEST_LEFT:
        forms = [left, *forms]
        left = None
    room = width - taken
    beside_left = room - left.width if left else room
    return Chain(left, tuple([abridged(form, beside_left) for form in forms]), sign, room)


def formula(node: Node, room: float, sign: Node | None = None) -> Formula:
    return Formula(abridged(node, room), room, sign)


def is_abridged(body: Iterable[Block]) -> bool:
    """Returns whether dots stand for some elements of a vector or a matrix."""
    return not set(GAPS).isdisjoint(tokens_of(shown_in(body)))
