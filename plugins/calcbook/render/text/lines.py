"""Measures, wraps and joins lines of text in a font of fixed pitch."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby

from msgspec import Struct
from msgspec.structs import replace

from calcbook.render.paper.blocks import Side

LEVEL = 10  # What a pair of brackets adds to the rank of a break.


def size(text: str) -> int:
    """Returns the number of columns that text takes."""
    if text.isascii():
        return len(text)
    seen = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in seen)


def widest(lines: Iterable[str]) -> int:
    return max(map(size, lines), default=0)


def padded(text: str, room: int, side: Side = "left") -> str:
    spare = max(0, room - size(text))
    before = {"left": 0, "center": spare // 2, "right": spare}[side]
    return " " * before + text + " " * (spare - before)


def wrapped(text: str, room: int) -> list[str]:
    """Wraps text at ordinary spaces alone, so a number keeps its unit and an address stays whole."""
    lines: list[str] = []
    for part in text.split("\n") if text else ():
        lines.append("")
        for gap, word in re.findall("( *)([^ ]+)", part):
            if lines[-1] and size(lines[-1] + gap + word) > room:
                lines.append(word)
            else:
                lines[-1] += gap + word if lines[-1] else word
    return lines


def hung(lead: str, lines: Sequence[str], at: int = 0) -> list[str]:
    """Returns the lines after a lead that only one of them shows."""
    return [(lead if place == at else " " * size(lead)) + line for place, line in enumerate(lines or [""])]


def indented(lead: str, lines: Iterable[str]) -> list[str]:
    return [lead + line for line in lines]


def with_tag(lines: Sequence[str], tag: str, room: int, at: int = -1) -> list[str]:
    """Sets a tag against the right margin: on a line that leaves room for it, else below."""
    lines = list(lines)
    if tag and lines and size(lines[at].rstrip()) + 2 + size(tag) <= room:
        lines[at] = padded(lines[at].rstrip(), room - size(tag)) + tag
        return lines
    return lines + [padded(line, room, "right") for line in wrapped(tag, room)]


class Piece(Struct, frozen=True):
    """Part of a formula, of one line or several. A line may break before one with a `rank`, the lowest first."""

    lines: tuple[str, ...]
    rank: int | None = None
    middle: int = 0

    @property
    def width(self) -> int:
        return widest(self.lines)


def joined(pieces: Sequence[Piece]) -> Piece:
    """Returns pieces side by side, with their middle lines level."""
    above = max((piece.middle for piece in pieces), default=0)
    height = above + max((len(piece.lines) - piece.middle for piece in pieces), default=1)
    lines = [""] * height
    for piece in pieces:
        own, room = dict(enumerate(piece.lines, above - piece.middle)), piece.width
        lines = [line + padded(own.get(at, ""), room) for at, line in enumerate(lines)]
    return Piece(tuple(lines), None, above)


def _broken(pieces: Sequence[Piece], room: int) -> list[list[Piece]]:
    ranks = [piece.rank for piece in pieces[1:] if piece.rank is not None]
    if not ranks or sum(piece.width for piece in pieces) <= room - _indent(pieces[0]):
        return [list(pieces)]
    starts = [0, *(at for at, piece in enumerate(pieces) if at and piece.rank == min(ranks))]
    lines: list[list[Piece]] = [[]]
    for start, end in zip(starts, [*starts[1:], len(pieces)], strict=True):
        group, last = list(pieces[start:end]), lines[-1]
        used, needed = sum(piece.width for piece in last), sum(piece.width for piece in group)
        if last and used + needed <= room - _indent(last[0]):
            last += group
        elif last and used < room // 3 and needed > room and any(piece.rank is not None for piece in group[1:]):
            # What must be broken anyway starts beside a stub.
            lines[-1:] = _broken(
                [*(last[:1]), *(replace(piece, rank=None) for piece in (*last[1:], group[0])), *group[1:]], room
            )
        else:
            lines += _broken(group, room)
    return [line for line in lines if line]


def _indent(first: Piece) -> int:
    return 0 if first.rank is None else min(first.rank // LEVEL, 4) * 2


def set_out(pieces: Sequence[Piece], room: int) -> Piece:
    """Returns a formula broken at its outermost operators. What is within brackets is indented."""
    parts = []
    for first, *rest in _broken([replace(pieces[0], rank=None), *pieces[1:]], room) if pieces else ():
        if len(first.lines) == 1:
            first = replace(first, lines=(first.lines[0].lstrip(" "),))
        parts.append(joined([Piece((" " * _indent(first),)), first, *rest]))
    return stacked(parts)


def stacked(parts: Sequence[Piece]) -> Piece:
    lines = tuple(line.rstrip() for part in parts for line in part.lines)
    return Piece(lines or ("",), None, parts[0].middle if parts else 0)


def tidied(lines: Iterable[str]) -> list[str]:
    """Returns lines without spaces at their ends, or two blank lines together."""
    runs = groupby((line.replace("\xa0", " ").rstrip(" ") for line in lines), bool)
    return [line for has_text, run in runs for line in (run if has_text else [""])]
