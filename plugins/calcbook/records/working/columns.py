"""Writes a vector as a column of a table."""

import numpy as np
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import in_unit
from calcbook.engine.functions import BUILTINS
from calcbook.engine.kinds import kind_of
from calcbook.engine.values import Binding, Member, Quantity, Text, Truth
from calcbook.records import model
from calcbook.records.working.fitting import as_printed
from calcbook.records.working.literals import NumberLabel, label_text, typed_digits, typed_elements
from calcbook.records.working.second_units import in_second_unit, suits
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision, round_column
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
    value, also = binding.value, options.also
    header = None if title and isinstance(header, tree.Vector) else header  # The cells are that list.
    column = column_of(header, binding, options.precision, totalled=totalled)
    columns = [replace(column, description=title) if title else column]
    fits = isinstance(value, Quantity) and also is not None and (isinstance(also, str) or suits(also, value))
    if fits and isinstance(value, Quantity) and (again := in_second_unit(value, statement, options)):
        columns.append(column_of(header, Binding(again), options.precision, totalled=totalled))
    return columns


def column_as_read(name: str, member: Member) -> model.Column:
    """A column of a data file with cells that could not be read, which are shown as dashes."""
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
    numbers = list(in_unit(value))
    total = BUILTINS["sum"]([value]) if totalled else None
    cells = round_column([*numbers, in_unit(total)] if isinstance(total, Quantity) else numbers, precision)
    typed = [digits for each in typed_elements(binding) or () if (digits := typed_digits(each, unit)) is not None]
    shown = typed if len(typed) == len(numbers) else cells[: len(numbers)]
    return model.Column(header, description, unit, tuple(shown), cells[-1] if totalled else "")
