"""Decides what shares a line: short inputs with each other, and a step with its number."""

from collections.abc import Sequence
from itertools import groupby
from math import ceil
from typing import Literal, TypeAlias, TypeVar

from msgspec import Struct

from calcbook.document.blocks import Chain, Given, Givens, Step
from calcbook.document.inlines import Inlines, Styled
from calcbook.document.walking import shown_in_text
from calcbook.notation.mathml import Node
from calcbook.render.breaking import SIGN_WIDTH, chain_lines

# In ems of maths.
_PACKED_SYMBOL, _PACKED_VALUE = 4.0, 7.5  # A value is measured with its equals sign.
_BARE_SYMBOL, _BARE_VALUE = 3.0, 7.0
_LINE_OF_WORDS = 12.0  # What half of a line leaves for a description and its reference.
_LETTER = 0.38
_MOST_LINES = 2
_Row = TypeVar("_Row")

Layout: TypeAlias = Literal[
    "plain",  # One to a line, as when nothing is packed.
    "pairs",
    "bare",  # Four to a line, with no words.
    "long value",  # One to a line, with its equals sign under those of the first of each pair.
    "long words",  # One to a line, with its equals sign under those of the second.
]
_ACROSS: dict[Layout, int] = {"pairs": 2, "bare": 4}


class Stretch(Struct, frozen=True):
    """Inputs that follow one another in one layout. Those that share a line go from left to right."""

    rows: tuple[Given, ...]
    layout: Layout = "plain"

    @property
    def across(self) -> int:
        """How many go on a line of paper."""
        return _ACROSS.get(self.layout, 1)


def stretches_of(givens: Givens) -> list[Stretch]:
    """Returns a list of inputs in stretches. Pairs whose words would wrap too often get a line each instead."""
    rows = givens.rows
    if not any(given.may_pack for given in rows):
        return [Stretch(rows)]
    if len(rows) > 1 and all(map(_is_bare, rows)):
        return [Stretch(rows, "bare")]
    stretches = [Stretch(tuple(run), layout) for layout, run in groupby(rows, _layout_of)]
    return [Stretch(stretch.rows, "long words") if _is_wasteful(stretch) else stretch for stretch in stretches]


def lines_of(rows: Sequence[_Row], across: int) -> list[Sequence[_Row]]:
    return [rows[start : start + across] for start in range(0, len(rows), across)]


def words_of(given: Given) -> Inlines:
    """Returns the description of a packed input, and then its reference."""
    return (*given.description, " ", Styled("reference", given.reference)) if given.reference else given.description


def _layout_of(given: Given) -> Layout:
    if not given.may_pack or given.symbol.width > _PACKED_SYMBOL or any(map(_is_tall, given.forms)):
        return "plain"
    has_few_words = _height(given) <= _MOST_LINES
    if _value_width(given) <= _PACKED_VALUE:
        return "pairs" if has_few_words else "long words"
    return "long value" if has_few_words else "plain"


def _is_wasteful(stretch: Stretch) -> bool:
    heights = (max(map(_height, line)) for line in lines_of(stretch.rows, stretch.across))
    return stretch.layout == "pairs" and sum(heights) > len(stretch.rows) + 1


def _is_bare(given: Given) -> bool:
    is_short = given.symbol.width <= _BARE_SYMBOL and _value_width(given) <= _BARE_VALUE
    return is_short and not words_of(given) and _layout_of(given) == "pairs"


def _is_tall(node: Node) -> bool:
    return (node.tag == "mtable" and len(node.children) > 1) or any(map(_is_tall, node.children))


def _value_width(given: Given) -> float:
    return sum(SIGN_WIDTH + form.width for form in given.forms)


def _height(given: Given) -> int:
    """Returns the lines that its words would take in half the width."""
    shown = shown_in_text(words_of(given))
    width = sum(_LETTER * len(part) if isinstance(part, str) else part.width for part in shown)
    return max(1, ceil(width / _LINE_OF_WORDS))


def opening_chain(step: Step) -> Chain | None:
    """Returns the working that opens a step whose heading is its number alone, which may stand beside it."""
    body = step.judgement.claim if step.judgement else step.body
    if not step.number or step.description or step.reference or step.opens or not body:
        return None
    return body[0] if isinstance(body[0], Chain) else None


def number_width(step: Step) -> float:
    """Returns the ems that a step's number takes, with its brackets and the gap before it."""
    return 0.5 * len(step.number) + 2.0


def has_room_for_number(step: Step) -> bool:
    """Whether the number of a step fits beside its first line on paper, or that of a check beside all its claim."""
    chain = opening_chain(step)
    if chain is None or (step.judgement and len(step.judgement.claim) > 1):
        return False
    lines = chain_lines(chain) if step.judgement else chain_lines(chain)[:1]
    return max(sum(node.width for node in line) for line in lines) + number_width(step) <= chain.room
