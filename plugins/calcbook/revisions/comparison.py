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
    """Values and verdicts are compared, and not their printed forms, which a later release may set otherwise."""
    for calc in sorted(claimed.keys() ^ computed.keys()):
        yield f"calc {calc} is among the {'results' if calc in claimed else 'sources'} alone"
    for calc in (each for each in claimed if each in computed):
        said, found = claimed[calc]["values"], computed[calc]["values"]
        for name in {**said, **found}:
            if not _agrees(said.get(name), found.get(name)):
                stored, fresh = _shown(said.get(name)), _shown(found.get(name))
                yield f"{calc}: {name} is {stored} in the PDF's results, and computes as {fresh}"
        said, found = claimed[calc]["checks"], computed[calc]["checks"]
        if len(said) != len(found):
            yield f"{calc}: the PDF's results have {len(said)} checks, and the source has {len(found)}"
        for one, other in zip(said, found, strict=False):
            subject = f"check {one['number']} {one['description']}".strip()
            for key in (key for key in _TYPED if one[key] != other[key]):
                yield f"{calc}: {subject} has {key} {one[key]!r} in the PDF's results, and {other[key]!r} in the source"
            if not _close(_outcomes(one), _outcomes(other)):
                stored, fresh = _verdict(one), _verdict(other)
                fresh += ", with other verdicts for its rows" * (stored == fresh)
                yield f"{calc}: {subject} is {stored} in the PDF's results, and computes as {fresh}"


def _outcomes(check: dict[str, Any]) -> list[Any]:
    return [[each["passed"], each["utilisation"]] for each in (check, *check.get("rows", ()))]


def _verdict(check: dict[str, Any]) -> str:
    return ("OK" if check["passed"] else "NG") + (
        "" if check["utilisation"] is None else f" at {check['utilisation']:.6g}"
    )


def _shown(entry: dict[str, Any] | None) -> str:
    if entry is None:
        return "absent"
    text = json.dumps(entry["value"], ensure_ascii=False)
    return f"{text if len(text) < 80 else text[:77] + '...'} {entry['unit']}".strip()


def _agrees(said: dict[str, Any] | None, found: dict[str, Any] | None) -> bool:
    if said is None or found is None:
        return False
    return _close(_in_unit_of(said, found["unit"]), found["value"])


def _in_unit_of(entry: dict[str, Any], unit: str) -> Any:
    """A later release may choose another unit for a result that names none."""
    if entry["unit"] == unit:
        return entry["value"]
    try:
        old, new = (parse_unit(each) for each in (entry["unit"], unit))
        numbers = (np.array(entry["value"], dtype=float) * old.scale + old.offset - new.offset) / new.scale
    except (CalcError, ValueError, TypeError):
        return None
    return numbers.tolist() if old.dimension == new.dimension else None


def _close(one: Any, other: Any, floor: float = 0.0) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_close(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        floor = _NOISE * max((abs(each) for each in other if type(each) is float), default=0.0)
        return len(one) == len(other) and all(_close(a, b, floor) for a, b in zip(one, other, strict=True))
    if type(one) in (int, float) and type(other) in (int, float):
        return math.isclose(one, other, rel_tol=_SAME, abs_tol=floor)
    return type(one) is type(other) and bool(one == other)
