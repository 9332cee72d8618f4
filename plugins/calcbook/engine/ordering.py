"""Sorts vectors and tables, and finds the distinct elements of a vector."""

import re

import numpy as np
from msgspec.structs import replace

from calcbook.data.cells import read_cell
from calcbook.diagnostics import CalcError
from calcbook.engine.comparison import NUMERAL
from calcbook.engine.domain import finite
from calcbook.engine.fields import labels_in, rows_in, rows_of
from calcbook.engine.indexes import labels_by_code
from calcbook.engine.kinds import kind_of
from calcbook.engine.noise import order
from calcbook.engine.shapes import pick, size_of
from calcbook.engine.values import Cells, Cellular, Fields, Quantity, Rows, Text, Value

_RUNS_OF_DIGITS = re.compile(r"([0-9]+(?:\.[0-9]+)?)")


def sort(values: Value, keys: Value | None = None) -> Value:
    """Returns a vector or a table in the rising order of the keys. Ties keep their order."""
    if isinstance(values, Fields) and values.rows:
        if keys is None:
            raise CalcError("a table is sorted by a vector", f"write `sort(t, t.{list(values.members)[-1]})`")
        table = rows_of(values, _places(keys, len(values.rows)))
        return replace(table, chosen_for=_as_sorted(rows_in(table)))
    if not isinstance(values, Cellular) or len(values.shape) != 1:
        raise CalcError(f"`sort` takes a vector or a table, not {_kind_or_size(values)}")
    places = _places(values if keys is None else keys, values.shape[0])
    vector = pick(replace(values, taken_from=_rows_to_follow(values, keys)), places)
    if isinstance(vector, Quantity):
        finite(vector.magnitude)
    if isinstance(vector, Cellular) and vector.taken_from:
        return replace(vector, taken_from=_as_sorted(vector.taken_from))
    return vector


def _rows_to_follow(values: Cellular, keys: Value | None) -> Rows:
    """Returns the rows of a vector, or else of its keys, or else its own places."""
    if known := values.taken_from or (keys.taken_from if isinstance(keys, Cellular) else None):
        return known
    labels = labels_in(values) if isinstance(values, Text) else ("",) * values.shape[0]
    return Rows("", tuple(range(1, len(labels) + 1)), (labels,), of_list=True)


def unique(values: Value) -> Value:
    """Returns the distinct elements in the order of their first appearance. Each may stand for many rows, or none."""
    if not isinstance(values, Quantity | Text) or len(values.shape) != 1:
        raise CalcError(f"`unique` takes a vector of numbers or of labels, not {_kind_or_size(values)}")
    if isinstance(values, Quantity):
        places = np.sort(np.unique(_ranks(values), return_index=True)[1])
    else:
        distinct, codes = labels_by_code(values.cells)
        places = np.unique(codes, return_index=True)[1][_first_places(list(distinct))]
    return pick(replace(values, taken_from=None), places)


def _kind_or_size(value: Value) -> str:
    return size_of(value.shape) if isinstance(value, Quantity | Text) else kind_of(value)


def _as_sorted(rows: Rows) -> Rows:
    is_as_read = list(rows.numbers) == sorted(rows.numbers)
    return replace(rows, sorting=0 if is_as_read else hash(rows.numbers))


def _places(keys: Value, count: int) -> Cells:
    if not isinstance(keys, Quantity | Text) or len(keys.shape) != 1:
        hint = "give the column itself, as in `sort(t, t.M)`" if isinstance(keys, Text) else ""
        raise CalcError(f"`sort` goes by a vector of numbers or of labels, not {_kind_or_size(keys)}", hint)
    if keys.shape != (count,):
        raise CalcError(f"cannot sort {count} rows by {size_of(keys.shape)}")
    if isinstance(keys, Quantity):
        return np.argsort(_ranks(keys), kind="stable")
    distinct, codes = labels_by_code(keys.cells)
    orders = [_label_order(label) for label in distinct]
    ranks = {each: rank for rank, each in enumerate(sorted(set(orders)))}
    return np.argsort(np.array([ranks[each] for each in orders])[codes], kind="stable")


def _ranks(numbers: Quantity) -> Cells:
    """Returns each element's rank. Those that compare as equal share one, as 36 in and 3 ft do."""
    places = np.argsort(finite(numbers.magnitude), kind="stable")
    noise = numbers.noise[places] if np.ndim(numbers.noise) else np.full(len(places), numbers.noise or 0.0)
    rising = numbers.magnitude[places]
    steps = order(Quantity(rising[1:], noise=noise[1:]), Quantity(rising[:-1], noise=noise[:-1]))
    ranks = np.zeros(len(places), dtype=int)
    ranks[places[1:]] = np.cumsum(steps > 0)
    return ranks


def _label_order(label: str | float) -> tuple[int, tuple[str | float, ...]]:
    """Returns a label's key: numbers come first, and digits within a word count as a number, so B2 is before B10."""
    if not isinstance(label, str):
        return 0, (label,)
    cell = read_cell(label)
    if cell.is_number and "," in label:
        hint = "sort by a column of numbers, or write the labels without commas"
        raise CalcError(f'cannot sort the label "{label}": its comma could mark thousands or decimals', hint)
    if cell.by_point:
        return 0, (float(cell.by_point),)
    parts = _RUNS_OF_DIGITS.split(label.casefold())
    return 1, tuple(float(part) if place % 2 else part for place, part in enumerate(parts))


def _first_places(labels: list[str | float]) -> list[int]:
    """Returns where each label first stands. The number 3 and the text "3" are one, but "3" and "03" are two."""
    numbers = {label for label in labels if not isinstance(label, str)}
    first: dict[str | float, int] = {}
    for place, label in enumerate(labels):
        is_number = isinstance(label, str) and NUMERAL.fullmatch(label) and float(label) in numbers
        first.setdefault(float(label) if is_number else label, place)
    return list(first.values())
