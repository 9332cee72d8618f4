"""Compares results that were stored with results that were just computed, both as JSON data."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.syntax.unit_parser import parse_unit

_SAME = 1e-9  # Another processor or library may differ in the last digits.
_NOISE = 1e-12
_TYPED = ("description", "reference", "expect", "as_expected")  # What a verdict is a verdict on.


def result_differences(claimed: dict[str, Any], computed: dict[str, Any]) -> Iterator[str]:
    """Yields a sentence for each difference between two sets of results, which are by the ids of their calcs.

    Values and verdicts are compared, and not their printed forms, which a later release may set otherwise.
    """
    for calc in sorted(claimed.keys() ^ computed.keys()):
        yield f"calc {calc} is among the {'results' if calc in claimed else 'sources'} alone"
    for calc in claimed:
        if calc in computed:
            values = _value_differences(claimed[calc]["values"], computed[calc]["values"])
            checks = _check_differences(claimed[calc]["checks"], computed[calc]["checks"])
            unmade = _unmade_differences(claimed[calc].get("not_applicable", []), computed[calc]["not_applicable"])
            yield from (f"{calc}: {difference}" for difference in (*values, *checks, *unmade))


def _value_differences(claimed: dict[str, Any], computed: dict[str, Any]) -> Iterator[str]:
    for name in {**claimed, **computed}:
        stored, fresh = claimed.get(name), computed.get(name)
        if not _agrees(stored, fresh):
            yield f"{name} is {_value_text(stored)} in the PDF's results, and computes as {_value_text(fresh)}"


def _check_differences(claimed: list[dict[str, Any]], computed: list[dict[str, Any]]) -> Iterator[str]:
    if len(claimed) != len(computed):
        yield f"the PDF's results have {len(claimed)} checks, and the source has {len(computed)}"
    for stored, fresh in zip(claimed, computed, strict=False):
        subject = f"check {stored['number']} {stored['description']}".strip()
        for key in _TYPED:
            if stored[key] != fresh[key]:
                yield f"{subject} has {key} {stored[key]!r} in the PDF's results, and {fresh[key]!r} in the source"
        if not _is_close(_outcomes(stored), _outcomes(fresh)):
            was, now = _verdict_text(stored), _verdict_text(fresh)
            if was == now:
                now += ", with other verdicts for its rows"
            yield f"{subject} is {was} in the PDF's results, and computes as {now}"


def _unmade_differences(claimed: list[dict[str, Any]], computed: list[dict[str, Any]]) -> Iterator[str]:
    stored, fresh = ([(check["line"], check["description"]) for check in checks] for checks in (claimed, computed))
    if stored != fresh:
        yield "the checks that are not applicable differ between the PDF's results and the source"


def _outcomes(check: dict[str, Any]) -> list[Any]:
    """Returns the verdict and utilisation of a check, and those of each of its rows."""
    return [[judged["passed"], judged["utilisation"]] for judged in (check, *check.get("rows", ()))]


def _verdict_text(check: dict[str, Any]) -> str:
    word = "OK" if check["passed"] else "NG"
    return word if check["utilisation"] is None else f"{word} at {check['utilisation']:.6g}"


def _value_text(entry: dict[str, Any] | None) -> str:
    if entry is None:
        return "absent"
    text = json.dumps(entry["value"], ensure_ascii=False)
    return f"{text if len(text) < 80 else text[:77] + '...'} {entry['unit']}".strip()


def _agrees(stored: dict[str, Any] | None, fresh: dict[str, Any] | None) -> bool:
    if stored is None or fresh is None:
        return False
    return _is_close(_in_unit(stored, fresh["unit"]), fresh["value"])


def _in_unit(entry: dict[str, Any], unit: str) -> Any:
    """Returns a stored value in a unit, or None. A later release may choose another for a result that names none."""
    if entry["unit"] == unit:
        return entry["value"]
    try:
        old, new = parse_unit(entry["unit"]), parse_unit(unit)
        numbers = (np.array(entry["value"], dtype=float) * old.scale + old.offset - new.offset) / new.scale
    except (CalcError, ValueError, TypeError):
        return None
    return numbers.tolist() if old.dimension == new.dimension else None


def _is_close(one: Any, other: Any, floor: float = 0.0) -> bool:
    """Whether two values agree. In a list, what is noise beside its largest number sets the `floor`."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_is_close(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        floor = _NOISE * max((abs(element) for element in other if type(element) is float), default=0.0)
        return len(one) == len(other) and all(_is_close(a, b, floor) for a, b in zip(one, other, strict=True))
    if type(one) in (int, float) and type(other) in (int, float):
        return math.isclose(one, other, rel_tol=_SAME, abs_tol=floor)
    return type(one) is type(other) and bool(one == other)
