"""Finds the header among a file's first rows, and the row of units under it."""

import re
from statistics import median_high
from typing import NamedTuple

from calcbook.data.cells import DASHES
from calcbook.data.grid import Row
from calcbook.data.headings import carries_unit, is_bracketed, is_unit
from calcbook.units.core import CORE_WORDS
from calcbook.units.table import ADVICE

SEARCHED_ROWS = 100
_SEARCHED_CELLS = 20_000  # Keeps the search quick in a very wide file.
_UNIT_LIKE = frozenset(word.lower() for word in (*CORE_WORDS, *ADVICE))
_UNITS_LABELS = frozenset({"unit", "units"})


class _Rank(NamedTuple):
    """How much a row of words looks like a header, weightiest first."""

    uncommented: bool = False
    reach: int = 0
    units: int = 0
    after_gap: bool = False


def find_header(rows: list[Row]) -> tuple[int, bool]:
    """Where the table starts, and whether that row is a header. The rows before it are titles."""
    rows = rows[:SEARCHED_ROWS]
    rows = rows[: 5 + _SEARCHED_CELLS // max(len(row.cells) for row in rows)]
    data = [row for row in rows if row.has_number] or rows
    width = median_high(len(row.filled) for row in data)
    left = median_high(row.filled[0] for row in data)
    if not any(row.has_number for row in rows):
        return next((at for at, row in enumerate(rows) if len(row.filled) >= width), 0), True
    best: int | None = None
    best_rank = _Rank()
    widest = 0  # Of the rows so far that have numbers, such as `Job,1234`.
    for at, row in enumerate(rows):
        below = rows[at + 1 :]
        if row.has_number:
            if not widest and _reach(row, left) > best_rank.reach and _is_mixed_header(row, below, left):
                return at, True
            if not row.lead.is_word:
                break
            widest = max(widest, len(row.filled))
        elif (_reach(row, left) or width == 1) and any(cell.is_word for cell in row.cells):
            rank = _rank(rows, at, left)
            if best == at - 1 and best_rank.uncommented and is_units_row(row, rows[at - 1], below):
                continue
            if widest and not _ends_title_block(row, rank, below, widest):
                continue
            if best is None or _outranks(row, rank, best_rank, width, is_late=widest > 0):
                best, best_rank = at, rank
    if best is not None:
        return best, True
    return next((at for at, row in enumerate(rows) if row.has_number or not row.lead.is_word)), False


def _rank(rows: list[Row], at: int, left: int) -> _Rank:
    row = rows[at]
    under = rows[at + 1] if at + 1 < len(rows) and not rows[at + 1].has_number else Row(0, [])
    return _Rank(
        uncommented=not re.match(r"#+ ?[^\W\d]", row.lead.text) or row.lead.text.lower().startswith("# of "),
        reach=_reach(row, left),
        units=sum(carries_unit(cell.text) or is_unit(under.at(index).text) for index, cell in enumerate(row.cells)),
        after_gap=at > 0 and row.number > rows[at - 1].number + 1,
    )


def _reach(row: Row, left: int) -> int:
    """How many columns it names. The first is left out: a title has a cell there, and a header may have none."""
    return sum(index > left for index in row.filled)


def _ends_title_block(row: Row, rank: _Rank, below: list[Row], widest: int) -> bool:
    """Whether a row of words stands out enough for the numbers above it to be part of the title."""
    stands_out = len(row.filled) > widest or (len(row.filled) == widest and (rank.units > 0 or rank.after_gap))
    return stands_out and any(each.has_number for each in below[:2])


def _outranks(row: Row, rank: _Rank, best: _Rank, width: int, *, is_late: bool) -> bool:
    """Under a whole header, a row of words is more likely a row whose numbers are missing."""
    is_whole = best.uncommented and best.reach + 1 >= width
    has_gaps = not all(cell.is_word for cell in row.cells if cell.text)
    if is_whole and (is_late or has_gaps):
        return rank.units > best.units == 0
    return rank > best


def _is_mixed_header(row: Row, below: list[Row], left: int) -> bool:
    """Whether a row with numbers is a header, such as `span (ft),10,12` or `case,P,2024`."""
    if not below or not (below[0].has_number or is_units_row(below[0], row, below[1:])):
        return False
    if not row.at(left).text:
        return bool(below[0].at(left).text) and len(below[0].filled) == len(row.filled) + 1
    return any(
        cell.is_word and (index > left or carries_unit(cell.text)) and _holds_numbers(below, index)
        for index, cell in enumerate(row.cells)
    )


def _holds_numbers(rows: list[Row], index: int) -> bool:
    cells = [row.at(index) for row in rows[:SEARCHED_ROWS]]
    return sum(cell.is_number for cell in cells) > sum(cell.is_word for cell in cells)


def is_units_row(row: Row, header: Row, below: list[Row]) -> bool:
    """Units that we do not know count too. Taken for a row of data, they would leave their columns plain numbers."""
    if any(cell.is_number and cell.text != "1" for cell in row.cells):
        return False
    first = min(header.filled[0], row.filled[0])
    label = row.at(first)
    if label.text.lower().strip(":()[]") in _UNITS_LABELS:
        return True
    if label.is_word and not header.at(first).text and not is_unit(label.text):
        return False  # It names a column, so the row above only groups columns.
    if all(cell.text in DASHES for cell in row.cells if cell.text):
        return not _holds_numbers(below, first)
    words = [cell.text for index, cell in enumerate(row.cells) if cell.is_word and _holds_numbers(below, index)]
    if any(is_unit(word) or is_bracketed(word) or word.lower() in _UNIT_LIKE for word in words):
        return not row.has_number or all(map(is_unit, words))
    if not words or row.has_number or any(carries_unit(cell.text) for cell in header.cells):
        return False
    unlabelled = label.text in {"", *DASHES}
    return unlabelled or (len(words) == len(row.filled) > 1)
