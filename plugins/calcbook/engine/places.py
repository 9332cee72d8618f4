"""Keeps an index from `argmax` or `argmin` to the rows among which it was found."""

from collections.abc import Iterator

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.doubts import rows
from calcbook.engine.fields import rows_in
from calcbook.engine.frame import Frame
from calcbook.engine.values import Cellular, Counted, Fields, Quantity, Rows, Truth, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


def found_in(index: Quantity, vector: Expr, frame: Frame) -> Quantity:
    """Returns an index that knows the vector in which it was found. Any arithmetic makes it forget."""
    value = frame.values[id(vector)]
    assert isinstance(value, Cellular)
    is_filtered = any(
        isinstance(part, tree.Index)
        and isinstance(frame.value_of(part.indexes[0]), Truth)
        and frame.values[id(part)].shape == value.shape
        for part in tree.walk(vector)
    )
    return replace(index, counted=Counted(value.shape[0], value.taken_from, is_filtered))


def vet_index(target: Value, counted: Counted) -> Iterator[CalcError]:
    """Refuses an index that was found among other rows than the target's, and yields the doubts of other tables."""
    own: Rows | None
    if isinstance(target, Fields) and target.rows:
        size, own = len(target.rows), rows_in(target)
    elif isinstance(target, Cellular) and target.shape:
        size, own = target.shape[0], target.taken_from
    else:
        return
    found = counted.rows
    if own and found and own.source and own.source == found.source and rows.is_one_table(own, found):
        is_astray = not _stand_side_by_side(own, found)
    elif size != counted.size:
        is_astray = counted.is_filtered or found is not None
    else:
        is_astray = rows.is_sorted_apart(own, found) or rows.is_sorted_apart(found, own)
    if is_astray:
        raise CalcError(
            "this index was found among other rows than these, or among the same in another order",
            "filter or sort first, and take both from that: `part = t[t.L > 5 m]`, then `part.mark[argmax(part.w)]`",
            "to use the bare position, drop the labels with `join`, as in `argmax(join(t.L[2:4]))`",
        )
    if own and found:
        yield from rows.of_pairing([found, own])


def _stand_side_by_side(one: Rows, other: Rows) -> bool:
    """Whether two parts of a table start with the same rows, or name the same things, as two load cases do."""
    if one.numbers is other.numbers or all(
        this == that for this, that in zip(one.numbers, other.numbers, strict=False)
    ):
        return True
    labels = zip(one.labels, other.labels, strict=True)
    return any(this == that and len(set(this)) == len(this) for this, that in labels)
