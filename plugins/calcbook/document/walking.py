"""Walks blocks for all the words and maths that they show, in the order of reading."""

from collections.abc import Iterable, Iterator
from typing import assert_never

from calcbook.document import blocks, inlines
from calcbook.document.blocks import Block, Part
from calcbook.document.inlines import Inline
from calcbook.notation.mathml import Node, mo

_EQUALS = mo("=")


def shown_in_text(content: Iterable[Inline]) -> Iterator[str | Node]:
    """Yields the words and the maths of running text."""
    for inline in content:
        match inline:
            case str():
                yield inline
            case inlines.Styled(_, inner) | inlines.Link(inner):
                yield from shown_in_text(inner)
            case inlines.Maths(node) | inlines.ProseMaths(node):
                yield node
            case inlines.Formula(node, _, sign):
                yield from (sign, node) if sign else (node,)
            case inlines.Value(text) | inlines.SiteLink(text) | inlines.Badge(text):
                yield text
            case inlines.Gauge(utilisation, _, badge):
                yield f"{utilisation} {badge.word}".lstrip()
            case _:
                assert_never(inline)


def shown_in(body: Iterable[Block | Part]) -> Iterator[str | Node]:
    """Yields the words and the maths of blocks, with a space between things that stand apart."""
    for block in body:
        yield from _shown_in_block(block)
        yield " "


def tokens_of(shown: Iterable[str | Node]) -> Iterator[str]:
    """Yields words as they are, and each name, number and sign of maths."""
    for thing in shown:
        if isinstance(thing, str):
            yield thing
        elif thing.children:
            yield from tokens_of(thing.children)
        else:
            yield thing.text


def _apart(*texts: Iterable[Inline]) -> Iterator[str | Node]:
    for content in texts:
        yield from shown_in_text(content)
        yield " "


def _shown_in_block(block: Block | Part) -> Iterator[str | Node]:
    match block:
        case blocks.Paragraph(content) | blocks.Phrase(content):
            yield from shown_in_text(content)
        case blocks.Chain():
            yield from block.on_one_line
        case blocks.Step():
            yield from _apart(block.description, block.reference, [f"({block.number})"] if block.number else [])
            if block.judgement:
                yield from shown_in(block.judgement.claim)
                yield from _apart([block.judgement.gauge])
            yield from shown_in(block.body)
        case blocks.Members(items):
            yield from _apart(*(member.content for member in items))
        case blocks.Givens():
            yield from _apart(block.caption)
            for given in block.rows:
                yield from _apart(given.description)
                yield given.symbol
                for form in given.forms:
                    yield from (_EQUALS, form)
                yield from _apart((), given.reference)
        case blocks.Table():
            yield from _apart(block.caption, block.subject or (), block.spanner or ())
            yield from _apart(*(cell.content for row in block.rows for cell in row))
        case blocks.Listing():
            yield from _apart(*(cell.content for cell in block.head))
            for row in block.rows:
                if isinstance(row, blocks.ListingGroup):
                    yield from _apart(row.title)
                else:
                    yield from _apart(*(cell.content for cell in row.cells))
        case blocks.Figure():
            yield from shown_in_text(block.caption)
        case blocks.Diagram(calcs):
            yield from _apart(*([calc.title] for calc in calcs))
        case blocks.Group(_, body) | blocks.Sheet(body):
            yield from shown_in(body)
        case blocks.Fold(summary, body):
            yield from _apart([summary])
            yield from shown_in(body)
        case blocks.Message(_, text, remark):
            yield from _apart([text], [remark])
        case blocks.Masthead(_, lines):
            yield from _apart(*lines)
        case blocks.Display(node):
            yield node
        case blocks.PageBreak():
            pass
        case _:
            assert_never(block)
