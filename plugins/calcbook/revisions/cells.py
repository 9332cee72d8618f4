"""Finds the cells that differ between two states of a table, a long vector or a matrix, each as in results.json."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from calcbook.units.style import current_style

SAME = 1e-9  # Retyping an input in another unit moves results by less than this.


class CellChange(NamedTuple):
    """`old` is "" for a cell that is new, and `new` for one that is gone."""

    place: str
    old: str
    new: str
    percent: float | None


def percent_of(old: tuple[float, ...], new: tuple[float, ...]) -> float | None:
    """That of the number which moved most. There is none if nothing moved, or if a number left zero."""
    if len(old) != len(new) or any(other and not one for one, other in zip(old, new, strict=True)):
        return None
    shifts = [100 * (other - one) / abs(one) for one, other in zip(old, new, strict=True) if one]
    largest = max(shifts, key=abs, default=0.0)
    return largest if 100 * SAME < abs(largest) < math.inf else None


def cell_changes(old: dict[str, Any], new: dict[str, Any]) -> list[CellChange]:
    before, after = dict(_cells(old)), dict(_cells(new))
    found = []
    for place in after | before:
        was, now = before.get(place), after.get(place)
        percent = None
        if was and now and was[1] == now[1] and type(was[0]) is type(now[0]) is float:
            if math.isclose(was[0], now[0], rel_tol=SAME):
                continue
            percent = percent_of((was[0],), (now[0],))
        if was != now:
            digits = next((each for each in range(6, 15) if _text(was, each) != _text(now, each)), 15)
            found.append(CellChange(place, _text(was, digits), _text(now, digits), percent))
    return found


def _cells(entry: dict[str, Any]) -> Iterator[tuple[str, tuple[Any, str]]]:
    """A table's rows go by their first cells where those are distinct words, so that a new row moves no other."""
    if not isinstance(members := entry["value"], dict):
        yield from ((_index(at), (cell, entry["unit"])) for at, cell in _elements(members))
        return
    labels = next((each["value"] for each in members.values()), None)
    are_words = isinstance(labels, list) and all(isinstance(each, str) for each in labels)
    rows = labels if are_words and labels and len(set(labels)) == len(labels) else []
    for name, member in members.items():
        is_column = isinstance(member["value"], list) and len(member["value"]) == len(rows)
        for at, cell in _elements(member["value"]):
            place = f"{name} of {rows[at[0] - 1]}" if is_column and len(at) == 1 else name + _index(at)
            yield place, (cell, member["unit"])


def _elements(value: Any, at: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Any]]:
    if isinstance(value, list):
        for count, each in enumerate(value, 1):
            yield from _elements(each, (*at, count))
    else:
        yield at, value


def _index(at: tuple[int, ...]) -> str:
    return str(list(at)) if at else ""


def _text(held: tuple[Any, str] | None, digits: int) -> str:
    if held is None:
        return ""
    cell, unit = held
    if type(cell) is not float:
        return "empty" if cell in (None, "") else str(cell)
    return f"{cell:.{digits}g}".replace(".", current_style().decimal) + f" {unit}" * bool(unit)
