"""Doubts about the rows of tables: two in another order, totals taken for data, and keys that stand once for many."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

import numpy as np
from msgspec.structs import replace

from calcbook.data.cells import DASHES, read_cell
from calcbook.data.model import Total
from calcbook.data.totals import IS_TOTAL
from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import describe
from calcbook.engine.fields import labels_in, rows_in
from calcbook.engine.frame import Frame
from calcbook.engine.headings import column_name
from calcbook.engine.indexes import labels_by_code
from calcbook.engine.lookup import places_of, searched_column
from calcbook.engine.remembering import remembered
from calcbook.engine.shapes import pick
from calcbook.engine.values import Cells, Cellular, Fields, Member, Quantity, Rows, Text, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.dimension import PLAIN

_DITTOS = frozenset({'"', "''", "“", "”", "„", "″", "〃", "»", '-"-', "do.", "ditto", "dito", "idem"})
_NO_KEYS = _DITTOS | DASHES | {"", "same"}
_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_FILL_IN = "write the key in every row of the file, or take the rows by position, as in `forces[1:2]`"


def of_pairing(sources: Sequence[Rows]) -> Iterator[CalcError]:
    """Yields a doubt if vectors that go element by element have the same labels in another order."""
    for one, other in combinations(sources, 2):
        if _are_parted_by_sorting(one, other):
            yield CalcError(
                "these rows pair by position, but `sort` has put them in different orders",
                "sort the whole table, as in `by_M = sort(t, t.M)`, and take every column from that",
                "to pair them by position, drop a column's labels with `join(sort(t.M))`",
            )
            return
        if one.labels is other.labels or (pair := _first_mismatch(one, other)) is None:
            continue
        places = [f"`{rows.source}`" if rows.source else "a list" for rows in (one, other)]
        yield CalcError(
            f"these rows pair by position, but their labels are in another order: "
            f"`{pair[0]}` of {places[0]} meets `{pair[1]}` of {places[1]}",
            "to pair them by label, take the rows with `lookup(forces, beams.mark)`",
            "to pair them by position, drop a column's labels with `join(forces.M)`",
        )
        return


def _are_parted_by_sorting(one: Rows, other: Rows) -> bool:
    """Whether two vectors from one table no longer have the same rows side by side, since one or both were sorted."""
    if one.sorting == other.sorting or one.source != other.source:
        return False
    return len(one.numbers) == len(other.numbers) and one.numbers != other.numbers


def is_sorted_apart(one: Rows | None, other: Rows | None) -> bool:
    """Whether the first is of a typed vector that `sort` has moved, and the second has not been moved with it."""
    return one is not None and one.of_list and one.sorting not in (0, other.sorting if other else 0)


def of_sorted_list(operands: Sequence[tuple[Expr, Value]], frame: Frame) -> Iterator[CalcError]:
    """Yields a doubt if a typed vector is sorted, and then paired with one that is not sorted with it.

    A list or a range that is typed on the spot is written for the new order.
    """
    vectors = [(node, value) for node, value in operands if isinstance(value, Cellular) and len(value.shape) == 1]
    for (_, one), (node, other) in permutations(vectors, 2) if any(each.taken_from for _, each in vectors) else ():
        if one.shape != other.shape or not is_sorted_apart(one.taken_from, other.taken_from):
            continue
        if other.taken_from or _takes_named_vector(node, frame):
            yield CalcError(
                "these vectors pair by position, but `sort` has put them in different orders",
                "sort each by the same vector, as in `sort(P)` and `sort(Q, P)`",
                "to pair them by position, write `join(sort(P))`",
            )
            return


def _takes_named_vector(node: Expr, frame: Frame) -> bool:
    """Whether a formula uses the elements of a named vector, and not only its length."""
    if isinstance(node, tree.Name):
        return (binding := frame.find(node.name)) is not None and bool(binding.value.shape)
    if isinstance(node, tree.Range) or (isinstance(node, tree.Call) and node.name == "len"):
        return False
    return any(_takes_named_vector(child, frame) for child in tree.children(node))


def of_side_by_side(listed: Sequence[tuple[Expr, Value]], frame: Frame) -> Iterator[CalcError]:
    """Yields a doubt if the tables and vectors of a schedule or a table have the same labels in another order.

    Two typed lists are not held against each other: the two ends of a truss's bars are just such a pair.
    """
    yield from of_sorted_list(listed, frame)
    sourced: list[Rows] = []
    typed: list[Rows] = []
    for place, (node, value) in enumerate(listed):
        rows = rows_for(node, value, is_first=not place)
        if rows is not None:
            is_typed = isinstance(value, Cellular) and value.taken_from is None
            (typed if is_typed else sourced).append(rows)
    yield from of_pairing(sourced)
    for rows in typed if sourced else ():
        yield from of_pairing([sourced[0], rows])


def rows_for(node: Expr, value: Value, *, is_first: bool) -> Rows | None:
    """Returns the rows that a table or a vector stands for. Text names its own, as do plain numbers that come first."""
    if isinstance(value, Fields) and value.rows:
        return rows_in(value)
    if not isinstance(value, Cellular) or len(value.shape) != 1:
        return None
    is_numbering = is_first and isinstance(value, Quantity) and value.dimension == PLAIN
    if value.taken_from is None and (is_numbering or isinstance(value, Text)):
        name = node.name if isinstance(node, tree.Name) else ""
        return Rows(name, tuple(range(1, value.shape[0] + 1)), (labels_in(value),), of_list=True)
    if is_numbering and value.taken_from and value.taken_from.of_list and not any(value.taken_from.labels[0]):
        return replace(value.taken_from, labels=(labels_in(value),))
    return value.taken_from


@remembered
def _first_mismatch(one: Rows, other: Rows) -> tuple[str, str] | None:
    if one.unit != other.unit or len(one.numbers) != len(other.numbers) or one.labels == other.labels:
        return None
    if one.source == other.source and (not one.source or is_one_table(one, other)):
        return None  # The calc has chosen that order itself, as in `t.h - reverse(t.h)`.
    if one.labels[0] == other.labels[0]:
        return _later_mismatch(one, other)
    pairs = [(one.labels[0], column) for column in other.labels]
    pairs += [(column, other.labels[0]) for column in one.labels[1:]]
    mismatch = None
    for pair in pairs:
        left, right = ([label.casefold() for label in column] for column in pair)
        common = set(left) & set(right) - {""}
        if len(common) < 2 or 2 * len(common) <= len(set(left)):
            continue
        # Levels and the stories below them share most labels, a row apart: only another sequence is a doubt.
        if [label for label in left if label in common] == [label for label in right if label in common]:
            return None
        at = next(at for at in range(len(left)) if left[at] != right[at])
        mismatch = mismatch or (pair[0][at], pair[1][at])
    return mismatch


def _later_mismatch(one: Rows, other: Rows) -> tuple[str, str] | None:
    """A first column that only counts the rows, or names groups of them, leaves the naming to the next."""
    first = one.labels[0]
    is_count = first == tuple(str(number) for number in range(1, len(first) + 1))
    if not (is_count or len(set(first)) < len(first)) or len(one.labels) < 2 or len(other.labels) < 2:
        return None
    left, right = one.labels[1], other.labels[1]
    keys = left if is_count else list(zip(first, left, strict=True))
    if sorted(left) != sorted(right) or len(set(keys)) < len(keys):
        return None
    return next(((this, that) for this, that in zip(left, right, strict=True) if this != that), None)


@remembered
def is_one_table(one: Rows, other: Rows) -> bool:
    """Whether rows from one file have the same labels by number, as two sheets of a workbook may not."""
    labels = dict(zip(one.numbers, zip(*one.labels, strict=True), strict=True))
    theirs = zip(other.numbers, zip(*other.labels, strict=True), strict=True)
    return all(labels.get(number, label) == label for number, label in theirs)


def of_totals(rows: Rows) -> Iterator[CalcError]:
    """Yields a doubt if a total is used together with a row that it adds up."""
    if rows.totals and (total := _total_among_its_parts(rows)):
        name = f" (`{total.name}`)" if total.name else ""
        yield CalcError(
            f"`{rows.source}` row {total.row}{name} is a total of other rows, and is used here as one of them",
            'leave it out, as in `loads[loads.item != "Total"]` or `loads[1:4]`, or delete it from the file',
            "if it is data like the others, give the row a name that does not say so",
        )


@remembered
def _total_among_its_parts(rows: Rows) -> Total | None:
    present, numbers = set(rows.numbers), np.array(rows.numbers)
    for total in rows.totals:
        if total.row in present and np.any((numbers >= total.first) & (numbers <= total.last)):
            return total
    return None


def without_totals(rows: Rows) -> Rows:
    """Returns the rows with their totals unmarked: the same object each time, so that what is known of it is kept."""
    return _unmarked(rows) if rows.totals else rows


@remembered
def _unmarked(rows: Rows) -> Rows:
    return replace(rows, totals=())


def of_use(value: Value) -> Iterator[CalcError]:
    """Yields a doubt if a table or a column is used whole, with its totals."""
    if isinstance(value, Cellular) and value.taken_from:
        yield from of_totals(value.taken_from)
    elif isinstance(value, Fields) and value.rows:
        yield from of_totals(with_totals(value))


def with_totals(table: Fields) -> Rows:
    """Returns the rows of a whole table, with the totals among them."""
    return rows_in(table, next((member for member in table.members.values() if member.totals), None))


def of_lookup(table: Fields, keys: Value, heading: Value | None = None) -> Iterator[CalcError]:
    """Yields a doubt if a key may have another row than the one that it finds."""
    name = searched_column(table, heading)
    yield from _of_unread_keys(table, keys, name, is_first=heading is None)
    yield from _of_missing_keys(table, keys, name)


def _of_unread_keys(table: Fields, keys: Value, name: str, *, is_first: bool) -> Iterator[CalcError]:
    """Yields a doubt if the searched column has a cell such as `20*`.

    A first column also holds notes and captions, so there the cell must have the very number that was found.
    """
    column = table.members[name]
    unread = _unread_values(column) if isinstance(column.value, Quantity) else []
    if unread and is_first:
        by_number = _unread_by_number(column)
        found = {column.texts[place] for place in places_of(table, keys, name)}
        unread = [unread[at] for at in sorted(by_number[text] for text in found if text in by_number)]
    if unread:
        hint = "write it as a number, or empty the cell to leave it out"
        yield CalcError(f"`lookup` passes over a cell that could hold its key too: {unread[0][1]}", hint)


@remembered
def _unread_by_number(column: Member) -> dict[str, int]:
    """Returns each number that stands in the unread cells of a column, with the first of those that has it."""
    first: dict[str, int] = {}
    for at, (text, _) in enumerate(_unread_values(column)):
        for number in _NUMBER.findall(text):
            first.setdefault(number, at)
    return first


@remembered
def _has_every_key(column: Member) -> bool:
    return _NO_KEYS.isdisjoint(map(str.casefold, column.texts))


def _of_missing_keys(table: Fields, keys: Value, name: str) -> Iterator[CalcError]:
    """Yields a doubt if the row that a key finds is followed by one that has no key of its own."""
    first, others = table.members[name], [member for other, member in table.members.items() if other != name]
    if _has_every_key(first):
        return  # Most tables are spared a second search for each key.
    for at, place in enumerate(places_of(table, keys, name).tolist()):
        if (below := place + 1) == len(table.rows):
            continue
        cell, row = first.texts[below], table.rows[below]
        if cell.casefold() not in _NO_KEYS:
            continue
        is_total = any(total.row == row for member in others for total in member.totals)
        has_numbers = any(isinstance(each.value, Quantity) and not each.faults[below] for each in others)
        if has_numbers and not is_total:
            problem = "a ditto mark for its key" if cell else "an empty key"
            yield CalcError(
                f"this finds one row for {describe(pick(keys, at))}, but `{table.file}` row {row} below it has "
                f"{problem}, and may belong to it too",
                _FILL_IN,
            )


def of_sifting(table: Fields, heading: Value) -> Iterator[CalcError]:
    """Yields a doubt if `filled` passes over a cell that holds a value, such as `>50` or `12 kN`."""
    for _, fault in _unread_values(table.members[column_name(table, heading)]):
        hint = "write it as a number to use it, or empty the cell to leave it out"
        yield CalcError(f"`filled` is false for a cell that is not empty: {fault}", hint)
        return


@remembered
def _unread_values(column: Member) -> list[tuple[str, str]]:
    """Returns the text and the fault of each cell that has digits, and yet is not read."""
    return [
        (text, fault)
        for text, fault in zip(column.texts, column.faults, strict=False)
        if fault and not fault.endswith(IS_TOTAL) and any(map(str.isdigit, text)) and not read_cell(text).problem
    ]


def of_labels(column: Text) -> Iterator[CalcError]:
    """Yields a doubt if a column that is compared has ditto marks, which equal no label."""
    if (rows := column.taken_from) is not None and (place := _first_ditto(column.cells)) is not None:
        yield CalcError(f"`{rows.source}` row {rows.numbers[place]} has a ditto mark, which equals no label", _FILL_IN)


@remembered
def _first_ditto(cells: Cells) -> int | None:
    distinct, codes = labels_by_code(cells)
    dittos = (code for label, code in distinct.items() if str(label).casefold() in _DITTOS)
    return next((int(np.argmax(codes == code)) for code in dittos), None)
