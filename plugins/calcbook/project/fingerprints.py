"""Reduces a value to numbers and a digest, by which two revisions of it can be compared."""

from typing import NamedTuple, assert_never

import numpy as np

from calcbook.engine.conversion import in_unit
from calcbook.engine.shapes import pick
from calcbook.engine.values import Cells, Fields, Job, Member, OwnFunction, Quantity, Routine, Text, Truth, Value
from calcbook.outside.files import digest
from calcbook.project.appearance import short_digest

_KEPT_NUMBERS = 200


class Fingerprint(NamedTuple):
    """A value's first `numbers` in SI units, and a digest of all the `content` that those leave out."""

    numbers: tuple[float, ...] = ()
    content: str = ""


def of_value(value: Value) -> Fingerprint:
    match value:
        case Quantity():
            return _of_quantity(value)
        case Fields():
            columns = [
                (name, member.texts or _of_member(member), _unit_of(member.value))
                for name, member in value.members.items()
            ]
            return of_data(columns)
        case Text():
            return of_data(np.asarray(value.cells).tolist())
        case Truth():
            return of_data(np.asarray(value.holds).tolist())
        case OwnFunction() | Routine() | Job():
            return Fingerprint()
        case _:
            assert_never(value)


def _of_member(member: Member) -> Fingerprint:
    """Returns that of a column that no file has. A schedule may have left some of its cells empty."""
    if not any(member.faults):
        return of_value(member.value)
    return of_data([fault or of_value(pick(member.value, at)) for at, fault in enumerate(member.faults)])


def of_data(data: object) -> Fingerprint:
    """Returns that of plain data, such as the cells of a table or the points of a plot."""
    return Fingerprint((), short_digest(data))


def _of_quantity(value: Quantity) -> Fingerprint:
    magnitude = in_unit(value) if value.unit and value.unit.offset else value.magnitude
    if not value.shape:
        return Fingerprint((float(magnitude),), _kind(value))
    numbers = np.ravel(magnitude)
    rest = digest(_to_nine_digits(numbers).tobytes()) if len(numbers) > _KEPT_NUMBERS else ""
    return Fingerprint(tuple(numbers[:_KEPT_NUMBERS].tolist()), f"{_kind(value)} {value.shape} {rest}")


def _to_nine_digits(numbers: Cells) -> Cells:
    """Returns numbers without their float noise, and with one spelling of zero and of NaN."""
    with np.errstate(all="ignore"):
        scale = 10 ** np.clip(8 - np.floor(np.log10(abs(numbers))), -300, 300)
        return np.where(np.isnan(numbers), np.nan, np.rint(numbers * scale) / scale + 0.0)


def _unit_of(value: Value) -> object:
    return value.unit if isinstance(value, Quantity) else ""


def _kind(value: Quantity) -> str:
    """Returns what the numbers measure. A temperature is compared on its own scale, as a reader would take it."""
    return str(value.unit) if value.unit and value.unit.offset else " ".join(map(str, value.dimension))
