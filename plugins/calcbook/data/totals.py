"""Finds the rows of a table that add up other rows, which a sum would count twice and a maximum take for data.

A name alone is no proof, since "Total" may be a load case like any other: the numbers must add up too.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from calcbook.data.cells import Cell
from calcbook.data.model import DataColumn, Total

IS_TOTAL = "the cell totals the rows above it, which a sum would count twice; delete or rename the row"
_ROUNDING = 0.01  # How far a total may lie from the sum of the rounded cells above it.
_PLAIN_NAME = re.compile(r"(?:grand |sub-? ?)?totals?\b.*|(?:sum|summe|gesamt|somme|Σ|∑):?", re.IGNORECASE)
_ANY_NAME = re.compile(
    r"total|gesamt|summe(?!r)|ergebnis|[Σ∑]|[合总總総小][计計]|[합소총]계|итог|всего|сумма"
    r"|(?<![^\W\d_])(?:sums?|subsum|summation|summary|tot|ttl|all|overall|combined|aggregate|result|resultant|totaal"
    r"|totaux|som|somme|somma|soma|suma|summa|razem|celkem|součet|yhteensä|i alt|toplam|összesen|ukupno|計)"
    r"(?![^\W\d_])",
    re.IGNORECASE,
)
_STRONG_NAME = re.compile(r"total|gesamt|summe\b|\bsum\b|[Σ∑]", re.IGNORECASE)
_ROUNDED_UP = 0.1  # A table of loads often rounds its total to a convenient figure.
_EARLIER_GROUPS = 100  # How many subtotals back a total of totals is looked for, apart from the table's start.


def could_name_total(text: str) -> bool:
    return bool(_ANY_NAME.search(text) or _PLAIN_NAME.fullmatch(text))


def plainly_named_totals(keys: Sequence[Cell]) -> set[int]:
    """Returns the places of the rows whose first cell plainly says that they are totals."""
    names = set(filter(_PLAIN_NAME.fullmatch, {key.text for key in keys}))
    return {at for at, key in enumerate(keys) if key.text in names} if names else set()


def certain_totals(digits: Sequence[str], named: set[int]) -> dict[int, str]:
    """Returns the faults of a column: its sums of the rows above, in the rows that are plainly `named` so."""
    problems: dict[int, str] = {}
    overall = since_last = 0.0
    for at, text in enumerate(digits if named else ()):
        value = float(text or 0)
        if at not in named:
            overall, since_last = overall + value, since_last + value
            continue
        if value and any(math.isclose(value, total, rel_tol=_ROUNDING) for total in (overall, since_last)):
            problems[at] = IS_TOTAL
        since_last = 0.0
    return problems


def likely_totals(
    columns: Sequence[DataColumn],
    table: Sequence[Sequence[Cell]],
    unusual: Sequence[Sequence[Cell]],
    rows: Sequence[int],
) -> list[tuple[Total, ...]]:
    """Returns, for each column, the rows in which it holds a total.

    `table` has the cells column by column, and `unusual` those of them that are not bare digits.
    """
    names = _candidates(table, unusual)
    numeric = [place for place, column in enumerate(columns) if column.unit is not None]
    found: list[list[Total]] = [[] for _ in columns]
    if not names or not numeric:
        return [() for _ in columns]
    numbers = np.column_stack([_numbers(columns[place]) for place in numeric])
    # A number before the name that repeats the row above is a key, such as a combination's, and no total.
    is_summed = {
        at: np.array([place > name_place or table[place][at] != table[place][at - 1] for place in numeric])
        for at, (name_place, _) in names.items()
    }
    stretches = _stretches(numbers, {at: name for at, (_, name) in names.items()}, is_summed)
    for at, (first, last) in stretches.items():
        for place in np.extract(is_summed[at], numeric):
            found[place].append(Total(rows[at], rows[first], rows[last], names[at][1]))
    return [tuple(totals) for totals in found]


def _numbers(column: DataColumn) -> list[float]:
    return [0.0 if fault else float(cell) for cell, fault in zip(column.cells, column.faults, strict=True)]


def _candidates(table: Sequence[Sequence[Cell]], unusual: Sequence[Sequence[Cell]]) -> dict[int, tuple[int, str]]:
    """Returns the rows that are named as totals, or alone have no name, each with the column and text of its name."""
    names: dict[int, tuple[int, str]] = {}
    for place, cells in enumerate(table):
        words = {cell.text for cell in unusual[place] if not (cell.by_point or cell.by_comma)}
        named = set(filter(_ANY_NAME.search, words))
        for at, cell in enumerate(cells if named else ()):
            if cell.text in named and not cell.is_number:
                names.setdefault(at, (place, cell.text))
    for place, cells in enumerate(table[:2]):
        blanks = [at for at, cell in enumerate(cells) if not cell.text and at >= 2]
        has_labels = blanks and (not place or any(cell.is_word for cell in cells))
        for at in blanks if has_labels else ():
            if cells[at - 1].text and not any(later[at].is_word for later in table[place:]):
                names.setdefault(at, (place, ""))
    return dict(sorted(names.items()))


def _stretches(numbers: Any, names: dict[int, str], is_summed: dict[int, Any]) -> dict[int, tuple[int, int]]:
    """Returns the first and last row that each true total adds up."""
    # An item may be named like a total too, as "Roof, all finishes" is, so the sums are tried with and without those.
    running = np.vstack([np.zeros(numbers.shape[1]), np.cumsum(numbers, axis=0)])
    named_sums = np.zeros_like(numbers)
    named_sums[list(names)] = numbers[list(names)]
    unnamed = running - np.vstack([np.zeros(numbers.shape[1]), np.cumsum(named_sums, axis=0)])
    places, found = list(names), {}
    items = running.copy()  # The running sums, less the totals found so far.
    for index, at in enumerate(places):
        counts = is_summed[at] & (numbers[at] != 0)
        following = places[index + 1] if index + 1 < len(places) else len(numbers)
        tried = np.array(list(_ranges(at, places[max(0, index - _EARLIER_GROUPS) : index], following, len(numbers))))
        if not names[at]:
            tried = tried[(tried[:, 1] == at) & (tried[:, 0] < at - 1)]
        for sums in (unnamed, items) if counts.any() and len(tried) else ():
            gaps = abs(abs((sums[tried[:, 1]] - sums[tried[:, 0]])[:, counts] / numbers[at, counts]) - 1)
            if (best := _best_fit(gaps, names[at])) is not None:
                found[at] = int(tried[best, 0]), int(tried[best, 1]) - 1
                items[at + 1 :] -= numbers[at]
                break
    # Solvers print several in a row, such as the sums of the reactions and of the loads, and their difference.
    for step, ordered in ((-1, places), (1, places[::-1])):
        for at in ordered:
            if at not in found and names[at] and at + step in found:
                found[at] = found[at + step]
    return found


def _best_fit(gaps: Any, name: str) -> int | None:
    """Returns which run of rows a row adds up, if any. `gaps` are its relative misses, for each run and column.

    The weaker its name, the more columns must fit. One that is plainly named may hold a centroid beside a total, or
    a rounded total, of the rows just above it.
    """
    share = (gaps <= _ROUNDING).mean(axis=1)
    if share.max() >= (0.5 if name else 1):
        return int(share.argmax())
    return 0 if _STRONG_NAME.search(name) and gaps[0].min() <= _ROUNDED_UP else None


def _ranges(at: int, earlier: Sequence[int], following: int, count: int) -> Iterator[tuple[int, int]]:
    """Yields the start and end of each run of rows that the row `at` might add up, the likeliest first."""
    group = earlier[-1] + 1 if earlier else 0
    starts = [group, 0, *(place + 1 for place in reversed(earlier)), *range(group + 1, at - 1)]
    yield from ((start, at) for start in starts if start < at)
    yield from ((at + 1, end) for end in (following, count) if end > at + 2)
