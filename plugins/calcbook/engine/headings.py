"""Finds a table's column by its heading, which may be text or a number."""

import numpy as np

from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import describe
from calcbook.engine.domain import DomainError
from calcbook.engine.kinds import kind_of
from calcbook.engine.measuring import measured
from calcbook.engine.noise import order
from calcbook.engine.values import Fields, Member, Quantity, Text, Value
from calcbook.syntax.names import canonical

_LISTED = 12
UNIT_IN_HEADING = "a heading's own unit has no brackets, as in `10 ft`; brackets hold that of its cells: `10 ft (kN)`"


def called(table: Fields) -> str:
    """Returns what a message calls a table."""
    return f"`{table.file}`" if table.file else "this table"


def number_of(table: Fields, column: Member) -> Quantity | None:
    """Returns the number that a column's heading is, if it is one."""
    if (number := column.heading_number) is None:
        return None
    if number.problem:
        raise CalcError(f"{called(table)}: {number.problem}")
    return measured(float(number.digits), number.unit)


def column_name(table: Fields, heading: Value) -> str:
    """Returns the name of the one column that has this heading. Text may also be the name itself."""
    if heading.shape or not isinstance(heading, Text | Quantity):
        given = "a list" if heading.shape else kind_of(heading)
        raise CalcError(f"a heading is one text or number, not {given}", 'write it in quotes, as in `"Z_x"`')
    label = heading.cells if isinstance(heading, Text) else heading
    if isinstance(label, str):
        names = _with_text(table, label)
    else:
        names = _with_number(table, label if isinstance(label, Quantity) else Quantity(float(label)))
    if len(names) > 1:
        raise CalcError(
            f"{called(table)} has {len(names)} columns with the heading {describe(heading)}",
            f'choose one by its name, such as `"{names[0]}"` or `"{names[1]}"`',
        )
    if not names:
        headings = [column.heading or name for name, column in table.members.items()]
        listing = ", ".join(f"`{each}`" for each in headings[:_LISTED]) + (", …" if headings[_LISTED:] else "")
        close = suggest(label, headings) if isinstance(label, str) else "a number is a heading, and not a position"
        raise DomainError(f"{called(table)} has no column {describe(heading)}", close, f"its headings are {listing}")
    return names[0]


def _with_text(table: Fields, text: str) -> list[str]:
    names = [name for name, column in table.members.items() if (column.heading or name) == text]
    return names or [name for name in table.members if name == canonical(text)]


def _with_number(table: Fields, wanted: Quantity) -> list[str]:
    names = []
    for name, column in table.members.items():
        if (number := number_of(table, column)) is None:
            continue
        refuse_other_kind(wanted, number, column)
        if np.all(order(number, wanted) == 0):
            names.append(name)
    return names


def refuse_other_kind(wanted: Quantity, number: Quantity, column: Member) -> None:
    """Refuses a value that cannot be held against the `number` that heads a column."""
    try:
        agree([wanted, number], "look up {} among headings that are each {}")
    except CalcError as fault:
        raise CalcError(fault.message, UNIT_IN_HEADING) from fault
    cells = column.value.unit if isinstance(column.value, Quantity) else None
    if wanted.operands and not number.operands and wanted.unit is cells and number.magnitude:  # As for `5 (%)`.
        raise CalcError(f"cannot look up a value in {cells} among headings that have no unit", UNIT_IN_HEADING)
