"""Gathers the values that a name has in each round into a vector, a matrix or a table."""

from collections.abc import Sequence

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import settle
from calcbook.engine.fields import binding_of
from calcbook.engine.gaps import emptied, has_value, stacked
from calcbook.engine.values import Binding, Cellular, Fields, Member, Quantity, Text, Value
from calcbook.records.working.fitting import like_worked_row
from calcbook.syntax.options import Options

_MOST_NAMED = 6


def present(cells: Sequence[Binding | None]) -> list[Value]:
    return [cell.value for cell in cells if cell and has_value(cell)]


def make_a_list(values: Sequence[Value]) -> bool:
    """Whether these values, of which there may be none, are the elements of a vector or the rows of a matrix."""
    if not all(isinstance(value, Cellular) for value in values) or len({value.shape for value in values}) != 1:
        return False
    return len(values[0].shape) < (1 if any(isinstance(value, Text) for value in values) else 2)


def gathered(
    name: str, cells: Sequence[Binding | None], labels: Sequence[str], worked: Value | None, options: Options
) -> Binding:
    """Returns the cells as one value, in the unit of the one that is `worked`. They must `make_a_list`."""
    value, gaps = stacked(cells)
    value = like_row(value, worked, options)
    if gaps is None:
        return Binding(value)
    lacking = [label for label, gap in zip(labels, gaps, strict=True) if gap.any()]
    return Binding(emptied(value, gaps), fault=no_value(name, lacking), gaps=gaps)


def like_row(column: Value, worked: Value | None, options: Options) -> Value:
    return like_worked_row(settle(column), worked, options) if isinstance(column, Quantity) else column


def no_value(name: str, rows: Sequence[str]) -> str:
    listed = ", ".join([*rows[:_MOST_NAMED], "…"] if len(rows) > _MOST_NAMED else rows)
    return f"`{name}` has no value in row{'s' if len(rows) > 1 else ''} {listed}, where no branch taken defines it"


def table_of(name: str, cells: Sequence[Binding | None], labels: Sequence[str], options: Options) -> Fields | None:
    """Returns the table of the rows that each round has chosen or named, or None unless they all have one."""
    rows = [value for value in present(cells) if isinstance(value, Fields) and not value.rows]
    if len(rows) < len(cells):
        return None
    members = {}
    for key, first in rows[0].members.items():
        parts = [row.members.get(key) for row in rows]
        bindings = [binding_of(part) if part else None for part in parts]
        if not make_a_list(values := present(bindings)) or values[0].shape:
            continue
        try:
            column = gathered(f"{name}.{key}", bindings, labels, None, options)
        except CalcError:
            continue  # Rows of unlike tables share no such column.
        members[key] = _member(first, column, parts)
    return Fields(members, rows[0].file, tuple(range(1, len(rows) + 1))) if members else None


def _member(first: Member, column: Binding, parts: Sequence[Member | None]) -> Member:
    """Returns a column of chosen rows, with the digits and the faults that their cells have."""
    is_one_unit = len({getattr(part.value, "unit", None) for part in parts if part}) == 1
    texts = tuple(part.texts[0] for part in parts if part and part.texts and is_one_unit)
    faults: tuple[str, ...] = ()
    if column.gaps is not None:
        own = [next(iter(part.faults), "") if part else "" for part in parts]
        faults = tuple((fault or column.fault) if gap else "" for fault, gap in zip(own, column.gaps, strict=True))
    return replace(first, value=column.value, texts=texts if len(texts) == len(parts) else (), faults=faults, totals=())
