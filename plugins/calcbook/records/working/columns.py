"""Writes a vector as a column of a table."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import in_unit
from calcbook.engine.functions import BUILTINS
from calcbook.engine.gaps import filled
from calcbook.engine.kinds import kind_of
from calcbook.engine.values import Binding, Cells, Member, Quantity, Text, Truth, Value
from calcbook.records import model
from calcbook.records.working.fitting import as_printed
from calcbook.records.working.literals import NumberLabel, label_text, typed_digits, typed_elements
from calcbook.records.working.second_units import in_second_unit, suits
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import LARGEST_PLAIN, Precision, round_column, round_digits
from calcbook.units.unit import NO_UNIT


def refuse_large_table(cells: int) -> None:
    if cells > limits.TABLE_CELLS:
        raise CalcError(f"this table has more cells than the limit of {limits.TABLE_CELLS:,}")


def columns_of(
    header: Expr | None,
    binding: Binding,
    statement: st.Statement,
    options: Options,
    title: str = "",
    *,
    totalled: bool = False,
) -> list[model.Column]:
    """The column, and beside it the one that `also=` asks for where that fits."""
    if binding.gaps is not None:
        if totalled:
            raise CalcError(binding.fault, "leave it out of the total: name the columns, as in `total=w,F`")
        whole = Binding(filled(binding.value, binding.gaps), binding.origin)
        return [_with_gaps(column, binding.gaps) for column in columns_of(header, whole, statement, options, title)]
    value, also = binding.value, options.also
    header = None if title and isinstance(header, tree.Vector) else header  # The cells are that list.
    column = column_of(header, binding, options.precision, totalled=totalled)
    columns = [replace(column, description=title) if title else column]
    fits = isinstance(value, Quantity) and also is not None and (isinstance(also, str) or suits(also, value))
    if fits and isinstance(value, Quantity) and (again := in_second_unit(value, statement, options)):
        columns.append(column_of(header, Binding(again), options.precision, totalled=totalled))
    return columns


def _with_gaps(column: model.Column, gaps: Cells) -> model.Column:
    gap = "–" if column.unit is None else ""
    return replace(
        column, cells=tuple(gap if is_gap else cell for cell, is_gap in zip(column.cells, gaps, strict=True))
    )


def empty_column(header: Expr | None, description: str, count: int) -> model.Column:
    return model.Column(header, description, NO_UNIT, ("",) * count)


def column_as_read(name: str, member: Member) -> model.Column:
    """A column of a data file with cells that could not be read, which are shown as dashes."""
    if not member.texts:  # It is a schedule's result, and no file's.
        gaps = np.array(list(map(bool, member.faults)))
        if gaps.all():
            return empty_column(tree.Name(name), member.description, len(gaps))
        column = column_of(tree.Name(name), Binding(filled(member.value, gaps)), Precision())
        return replace(_with_gaps(column, gaps), description=member.description)
    cells = tuple("" if fault else text for text, fault in zip(member.texts, member.faults, strict=True))
    unit = member.value.unit if isinstance(member.value, Quantity) else None
    return model.Column(tree.Name(name), member.description, unit, cells)


def column_of(header: Expr | None, binding: Binding, precision: Precision, *, totalled: bool = False) -> model.Column:
    value = binding.value
    description = binding.origin.description if binding.origin else ""
    header = None if header is not None and tree.is_literal(header) else header
    if isinstance(value, Text | Truth):
        if totalled:
            raise CalcError(f"cannot total {kind_of(value)}")
        words = value.cells if isinstance(value, Text) else np.where(value.holds, "yes", "no")
        labels = (NumberLabel(label_text(each)) if isinstance(each, float) else str(each) for each in words)
        return model.Column(header, description, None, tuple(labels))
    if not isinstance(value, Quantity):
        raise CalcError(f"a column cannot hold {kind_of(value)}")
    value = as_printed(value)
    unit = value.unit or NO_UNIT
    numbers = in_unit(value).tolist()
    total = BUILTINS["sum"]([value]) if totalled else None
    cells = round_column([*numbers, in_unit(total)] if isinstance(total, Quantity) else numbers, precision)
    typed = [digits for each in typed_elements(binding) or () if (digits := typed_digits(each, unit)) is not None]
    shown = typed if len(typed) == len(numbers) else cells[: len(numbers)]
    return model.Column(header, description, unit, tuple(shown), cells[-1] if totalled else "")


def part_of_column(column: model.Column, kept: Sequence[int]) -> model.Column:
    verdicts = tuple(column.verdicts[at] for at in kept) if column.verdicts else ()
    return replace(column, cells=tuple(column.cells[at] for at in kept), verdicts=verdicts)


def abridged_to(table: model.Table, kept: Sequence[int], count: int) -> model.Table:
    """Returns a table that has the `kept` rows of so many, with its cuts, and with its mark counted among those."""
    return replace(
        table,
        marked=None if table.marked is None else kept.index(table.marked),
        cuts=tuple(at for at in range(1, len(kept)) if kept[at] > kept[at - 1] + 1),
        full_count=count,
    )


def telling_apart(vector: Value, precision: Precision) -> Precision:
    """Returns the precision, with as many more digits as it takes for different elements to read differently."""
    if not isinstance(vector, Quantity):
        return precision
    numbers = np.unique(in_unit(as_printed(vector)))
    for extra in range(limits.DIGITS):
        own = precision.sharper(extra)
        pairs = ((_tidied(numbers[at]), _tidied(numbers[at + 1])) for at in _may_read_alike(numbers, own))
        if all(one == other or round_digits(one, own) != round_digits(other, own) for one, other in pairs):
            return own
    return precision


def _may_read_alike(numbers: Cells, precision: Precision) -> Cells:
    """Returns the places among rising numbers of those that are not certain to round otherwise than the next."""
    lower, upper = numbers[:-1], numbers[1:]
    power = np.floor(np.log10(np.maximum(abs(lower), abs(upper))))
    last_digit = 10 ** (power + 1 - precision.digits)
    written_out = np.minimum(last_digit, 1) if precision.decimals is None else 10.0**-precision.decimals
    last_digit = np.where(power < LARGEST_PLAIN, written_out, np.maximum(last_digit, written_out))
    # They are moved towards each other, by more than tidying could.
    slack = 0.01 + 1e-11 * 10 ** (power + 1) / last_digit
    return np.flatnonzero(~(np.rint(lower / last_digit + slack) < np.rint(upper / last_digit - slack)))


def _tidied(number: float) -> float:
    return float(f"{number:.12g}")
