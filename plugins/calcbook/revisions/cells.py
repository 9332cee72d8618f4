"""Finds the cells that differ between two states of a table, a long vector or a matrix, each as in results.json."""

import json
import math
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from msgspec.structs import replace

from calcbook.diagnostics import plural
from calcbook.project.entries import Entry
from calcbook.project.summary import Summary
from calcbook.revisions.model import CellChange, Change
from calcbook.units.style import current_style

SAME = 1e-9  # Retyping an input in another unit moves results by less than this.
_LONGEST_VALUE = 60  # Characters. A longer value is compared cell by cell.
_MOST_CELLS = 10


class _Cell(NamedTuple):
    value: Any
    unit: str


def largest_percent(old: tuple[float, ...], new: tuple[float, ...]) -> float | None:
    """Returns the change in the number that moved most. There is none if nothing moved, or if a number left zero."""
    if len(old) != len(new) or any(now and not was for was, now in zip(old, new, strict=True)):
        return None
    shifts = [100 * (now - was) / abs(was) for was, now in zip(old, new, strict=True) if was]
    largest = max(shifts, key=abs, default=0.0)
    return largest if 100 * SAME < abs(largest) < math.inf else None


def with_cells(changes: list[Change], old: Summary, new: Summary) -> list[Change]:
    """Returns the changes, each with the cells that changed where its printed values would not show them."""

    @cache
    def results() -> tuple[dict[str, Any], dict[str, Any]]:
        return json.loads(old.results)["values"], json.loads(new.results)["values"]

    def with_its_cells(change: Change) -> Change:
        entry = change.entry
        if entry is None or change.kind not in ("input", "result"):
            return change
        is_short = bool(entry.numbers) and max(len(change.old), len(change.new)) <= _LONGEST_VALUE
        if is_short or not _is_in_results(entry, old, new):
            return change
        was, now = (values.get(entry.name, {}) for values in results())
        if not _has_cells(was) or not _has_cells(now) or not (cells := _cell_changes(was, now)):
            return change
        return _summarise_cells(change, cells)

    return list(map(with_its_cells, changes))


def _is_in_results(entry: Entry, old: Summary, new: Summary) -> bool:
    """Whether both results have this definition of the entry's name. They hold only the last."""
    earlier, latest = _definitions(old, entry.name), _definitions(new, entry.name)
    return bool(latest) and len(earlier) == len(latest) and latest[-1] is entry


def _definitions(calc: Summary, name: str) -> list[Entry]:
    return [
        entry
        for entry in calc.entries
        if entry.name == name and entry.kind not in ("cell", "start") and not entry.scope
    ]


def _has_cells(result: dict[str, Any]) -> bool:
    return isinstance(result.get("value"), list | dict)


def _summarise_cells(change: Change, cells: list[CellChange]) -> Change:
    largest = sorted(cells, key=lambda cell: -abs(cell.percent or math.inf))[:_MOST_CELLS]
    text = f"{plural(len(cells), 'value')} changed"
    if len(largest) < len(cells):
        text += f", {len(largest)} listed"
    return replace(change, old="", new=text, cells=tuple(cell for cell in cells if cell in largest))


def _cell_changes(old: dict[str, Any], new: dict[str, Any]) -> list[CellChange]:
    headings = old.get("headings", {}) | new.get("headings", {})
    before, after = dict(_cells_by_place(old, headings)), dict(_cells_by_place(new, headings))
    changes = []
    for place in after | before:
        was, now = before.get(place), after.get(place)
        percent = None
        if was and now and was.unit == now.unit and type(was.value) is type(now.value) is float:
            if math.isclose(was.value, now.value, rel_tol=SAME):
                continue
            percent = largest_percent((was.value,), (now.value,))
        if was != now:
            digits = next((count for count in range(6, 15) if _cell_text(was, count) != _cell_text(now, count)), 15)
            changes.append(CellChange(place, _cell_text(was, digits), _cell_text(now, digits), percent))
    return changes


def _cells_by_place(result: dict[str, Any], headings: dict[str, str]) -> Iterator[tuple[str, _Cell]]:
    """Yields each cell of a result, with the words for where it stands, such as `L of B1` or `[2, 3]`."""
    if not isinstance(members := result["value"], dict):
        for index, value in _elements(members):
            yield _index_text(index), _Cell(value, result["unit"])
        return
    rows = _row_labels(members) or (_axis_labels(members) if headings else [])
    for key, member in members.items():
        name = f"column {headings[key]}" if key in headings else key
        is_column = isinstance(member["value"], list) and len(member["value"]) == len(rows)
        for index, value in _elements(member["value"]):
            place = f"{name} of {rows[index[0] - 1]}" if is_column and len(index) == 1 else name + _index_text(index)
            yield place, _Cell(value, member["unit"])


def _row_labels(columns: dict[str, Any]) -> list[str]:
    """Returns a table's first cells if they are distinct words. Rows then go by those, so a new one moves no other."""
    first = next((column["value"] for column in columns.values()), None)
    if not isinstance(first, list) or not all(isinstance(cell, str) for cell in first):
        return []
    return first if len(set(first)) == len(first) else []


def _axis_labels(columns: dict[str, Any]) -> list[str]:
    """Returns the rows of a two-way table by the numbers in its first column, if those are distinct."""
    first = next(iter(columns.values()))
    cells = first["value"] if isinstance(first["value"], list) else []
    labels = [f"row {_cell_text(_Cell(cell, first['unit']), 12)}" for cell in cells]
    return labels if len(set(labels)) == len(labels) else []


def _elements(value: Any, index: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Any]]:
    if isinstance(value, list):
        for count, element in enumerate(value, 1):
            yield from _elements(element, (*index, count))
    else:
        yield index, value


def _index_text(index: tuple[int, ...]) -> str:
    return str(list(index)) if index else ""


def _cell_text(cell: _Cell | None, digits: int) -> str:
    if cell is None:
        return ""
    if type(cell.value) is not float:
        return "empty" if cell.value in (None, "") else str(cell.value)
    number = f"{cell.value:.{digits}g}".replace(".", current_style().decimal)
    return f"{number} {cell.unit}" if cell.unit else number
