"""Tables, their rows and records: how they are made from a data file, and how their parts are taken."""

import re

import numpy as np
from msgspec.structs import replace

from calcbook.data.model import DataColumn, DataFile
from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.conversion import describe
from calcbook.engine.domain import DomainError, finite
from calcbook.engine.measuring import measured
from calcbook.engine.remembering import remembered
from calcbook.engine.shapes import pick
from calcbook.engine.values import Binding, Cells, Cellular, Fields, Job, Member, Quantity, Rows, Text, Value, taking
from calcbook.syntax import tree
from calcbook.units.unit import NO_UNIT

_LISTED_MEMBERS = 12


def from_file(data: DataFile) -> Value:
    """A table; or, from bare columns of numbers, a matrix."""
    members = {column.name: _member(column) for column in data.columns}
    if data.has_header:
        return Fields(members, data.name, data.rows)
    columns = [sound(member) for member in members.values()]
    numbers = [column.magnitude for column in columns if isinstance(column, Quantity)]
    if len(numbers) < len(columns):
        raise CalcError(f"`{data.name}` has text in it, but no header to name its columns")
    return measured(np.column_stack(numbers), NO_UNIT)


def _member(column: DataColumn) -> Member:
    description = "" if re.fullmatch(r"[\w']+", column.header) else column.header
    if column.unit is None:
        numerals = [cell for cell in set(column.cells) if re.fullmatch(r"[-+0-9.,]+", cell) and cell.strip("-")]
        is_numbered = bool(numerals) and all(re.fullmatch(r"-?[0-9]+", cell) for cell in numerals)
        labels = Text(np.array(column.cells, dtype=object), is_numbered)
        return Member(labels, description, column.cells, column.faults, (), column.header, column.heading_number)
    digits = column.cells
    if any(column.faults):
        digits = tuple("nan" if fault else cell for cell, fault in zip(digits, column.faults, strict=True))
    numbers = np.fromiter(map(float, digits), float, len(digits))
    value = measured(numbers, column.unit)
    finite(np.where(np.isnan(numbers), 0.0, value.magnitude))
    return Member(value, description, column.cells, column.faults, column.totals, column.header, column.heading_number)


def sound(member: Member) -> Value:
    """A member's value, once it is known that every cell of it was read."""
    if fault := first_fault(member):
        raise DomainError(fault)
    return member.value


def first_fault(member: Member) -> str:
    """Returns the fault of the first cell that has one, or ""."""
    return _first_fault_in_column(member) if len(member.faults) > 1 else "".join(member.faults)


@remembered
def _first_fault_in_column(column: Member) -> str:
    return next(filter(None, column.faults), "")


def member_of(target: Value, name: str) -> Member:
    if not isinstance(target, Fields):
        hint = 'read one of its files: `read(job, "disp.out")`' if isinstance(target, Job) else ""
        raise CalcError(f"only a table, a row or a record has members, and this is {describe(target)}", hint)
    if name not in target.members:
        names = [f"`{each}`" for each in target.members]
        listing = f"it has {', '.join(names[:_LISTED_MEMBERS])}"
        if len(names) > _LISTED_MEMBERS:
            listing += ", …"
        message = f"`{target.file}` has no column `{name}`" if target.file else f"this record has no member `{name}`"
        raise CalcError(message, suggest(name, target.members) or listing)
    return target.members[name]


def rows_in(table: Fields, member: Member | None = None) -> Rows:
    """Returns the rows of a table, with the totals among them that this column holds."""
    if table.chosen_for is not None:
        return table.chosen_for
    return _rows_with_totals(table, member) if member and member.totals else _own_rows(table)


@remembered
def _rows_with_totals(table: Fields, member: Member) -> Rows:
    return replace(_own_rows(table), totals=member.totals)


@remembered
def _own_rows(table: Fields) -> Rows:
    first, *others = table.members.values()
    labels = tuple(map(_labels, [first, *(each for each in others if isinstance(each.value, Text))]))
    unit = str(first.value.unit or "") if isinstance(first.value, Quantity) else ""
    return Rows(table.file, table.rows, labels, unit)


def _labels(column: Member) -> tuple[str, ...]:
    return column.texts or labels_in(column.value)


def labels_in(vector: Value) -> tuple[str, ...]:
    """Returns the elements of a vector as they would name rows."""
    if isinstance(vector, Text | Quantity):
        return _spelt_labels(vector.cells if isinstance(vector, Text) else vector.magnitude)
    return ("",) * vector.shape[0]


@remembered
def _spelt_labels(cells: Cells) -> tuple[str, ...]:
    return tuple(map(spelt_label, cells))


def value_of(target: Value, name: str) -> Value:
    """Returns a member of a row or a record, or a column that knows the rows of its table."""
    member = member_of(target, name)
    value = sound(member)
    if isinstance(target, Fields) and target.rows and isinstance(value, Cellular):
        return replace(value, taken_from=rows_in(target, member))
    return value


def binding_of(member: Member) -> Binding:
    """Numbers from a file are substituted with the digits that the file has."""
    value, fault = member.value, first_fault(member)
    if fault or not member.texts or not isinstance(value, Quantity):
        return Binding(value, fault=fault)
    typed = _typed_column(member) if value.shape else tree.number(member.texts[0], value.unit or NO_UNIT)
    return Binding(value, typed=typed)


@remembered
def _typed_column(column: Member) -> tree.Vector:
    unit = column.value.unit if isinstance(column.value, Quantity) else None
    numbers = {text: tree.number(text) for text in dict.fromkeys(column.texts)}
    return tree.Vector(tuple(map(numbers.__getitem__, column.texts)), unit or NO_UNIT)


def rows_of(table: Fields, places: Cells) -> Fields:
    """One row, or a table of several. The places count from 0."""
    listed = np.atleast_1d(places).tolist()
    take, no_faults = taking(listed), ("",) * len(listed)

    def part(member: Member) -> Member:
        texts = take(member.texts) if member.texts else ()
        faults = take(member.faults) if first_fault(member) else member.faults and no_faults
        value = pick(member.value, places)
        if isinstance(value, Quantity) and not value.shape:
            value = value.holding(float(value.magnitude))
        return replace(member, value=value, texts=texts, faults=faults)

    rows = take(table.rows) if np.ndim(places) else ()
    chosen_for = table.chosen_for.part(places) if rows and table.chosen_for else None
    members = {name: part(member) for name, member in table.members.items()}
    row = 0 if rows else table.rows[listed[0]]
    is_part = table.is_part or len(listed) < len(table.rows) or len(set(listed)) < len(table.rows)
    return replace(table, members=members, rows=rows, chosen_for=chosen_for, row=row, is_part=is_part)


def spelt_label(label: object) -> str:
    """Returns a label as text. One that is a number has the digits that could have been typed."""
    return f"{label:.12g}" if isinstance(label, float) else str(label)
