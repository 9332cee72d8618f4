"""Writes a value as the literal that stands for it on the page."""

import numpy as np
from msgspec.structs import replace

from calcbook.engine.conversion import in_unit, settle
from calcbook.engine.gaps import filled
from calcbook.engine.remembering import remembered
from calcbook.engine.values import Binding, Cells, Fields, Function, Job, Quantity, Text, Truth, Value
from calcbook.records.working.fitting import as_printed
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr, number
from calcbook.units.digits import Precision, round_digits, significant_digits
from calcbook.units.unit import NO_UNIT, Unit

LONGEST_VECTOR = 40  # Past these sizes a result is abridged; a table shows it whole.
TALLEST_MATRIX = 12
DOTS = tree.Word("…")
DASH = tree.Word("–")  # For an empty cell.


class NumberLabel(str):
    """A label that is a number, and so is printed with the project's decimal mark, unlike the text "2.1"."""


def label_text(label: object) -> str:
    return round_digits(label, Precision(12)) if isinstance(label, float) else str(label)


def literal(value: Value, precision: Precision, *others: Precision) -> Expr:
    """Returns the literal that stands for a value, with each number in whichever precision shows the most of it."""
    if isinstance(value, Function):
        return tree.Name(value.name)
    if isinstance(value, Fields | Job):
        return tree.Word(_summary(value))
    unit = NO_UNIT
    if isinstance(value, Quantity):
        value = as_printed(settle(value))
        unit = value.unit or NO_UNIT
        if not value.shape and not others:
            return number(round_digits(float(in_unit(value)), precision), unit)

    def cell(content: Cells, its_unit: Unit = NO_UNIT) -> Expr:
        if isinstance(value, Quantity):
            texts = [round_digits(float(content), each) for each in (precision, *others)]
            return number(max(texts, key=significant_digits), its_unit)
        if isinstance(value, Text):
            return tree.String(content) if isinstance(content, str) else number(label_text(content))
        return tree.Word("true" if content else "false")

    def listed(rows: Cells, most: int) -> tuple[Expr, ...]:
        def item(row: Cells) -> Expr:
            return tree.Vector(listed(row, most)) if np.ndim(row) else cell(row)

        if len(rows) <= most:
            return tuple(map(item, rows))
        return (*map(item, rows[: most // 2]), DOTS, *map(item, rows[-2:]))

    cells = _cells_of(value)
    if not value.shape:
        return cell(cells, unit)
    return tree.Vector(listed(cells, LONGEST_VECTOR if len(value.shape) == 1 else TALLEST_MATRIX), unit)


def _cells_of(value: Quantity | Text | Truth) -> Cells:
    if isinstance(value, Quantity):
        return in_unit(value)
    return value.cells if isinstance(value, Text) else value.holds


def _summary(value: Fields | Job) -> str:
    if isinstance(value, Job):
        return "a program's run"
    count = len(value.rows)  # Without a thousands separator: the same words go to people and into JSON.
    what = "a row" if value.file else "a record"
    if count:
        what = f"a table of {count} {'row' if count == 1 else 'rows'}"
    return f"{what} from {value.file}" if value.file and not value.printed_at else what


def as_typed(node: Expr) -> Expr:
    """An input's literal, ready to be substituted."""
    return tree.Negate(node.operand, signed=True) if isinstance(node, tree.Negate) else node


def bound_literal(binding: Binding, precision: Precision) -> Expr:
    """A name's value: as typed, or as its own line printed it unless this line asks for more digits."""
    if binding.typed is not None:
        return as_typed(binding.typed)
    if binding.gaps is not None:
        return _with_dashes(literal(filled(binding.value, binding.gaps), precision), binding.gaps)
    if binding.precision in (None, precision):
        return literal(binding.value, precision)
    own = binding.precision or precision
    return literal(binding.value, own, replace(precision, lean=own.lean))


def _with_dashes(node: Expr, gaps: Cells) -> Expr:
    """Returns the literal of a vector or a matrix, which may be abridged, with a dash in each gap."""
    if not isinstance(node, tree.Vector):
        return DASH if gaps else node
    cut = node.items.index(DOTS) if DOTS in node.items else len(node.items)
    # The elements after the dots are counted from the end.
    places = [at if at < cut else at - len(node.items) for at in range(len(node.items))]
    items = (
        item if item == DOTS else _with_dashes(item, gaps[at]) for item, at in zip(node.items, places, strict=True)
    )
    return tree.Vector(tuple(items), node.unit)


def typed_elements(binding: Binding) -> list[Expr] | None:
    """The literals of an input vector's elements, each with its unit."""
    vector = binding.typed
    if not isinstance(vector, tree.Vector) or len(binding.value.shape) != 1:
        return None
    if vector.unit is NO_UNIT:
        return [as_typed(item) for item in vector.items]
    digits = [typed_digits(item) for item in vector.items]
    return [number(each, vector.unit) for each in digits if each is not None] if None not in digits else None


def typed_element(binding: Binding, place: int) -> Expr | None:
    """Returns one of the `typed_elements`, without making the others."""
    vector = binding.typed
    if not isinstance(vector, tree.Vector) or len(binding.value.shape) != 1:
        return None
    if vector.unit is NO_UNIT:
        return as_typed(vector.items[place])
    digits = typed_digits(vector.items[place])
    return number(digits, vector.unit) if digits is not None and _has_only_numbers(vector) else None


@remembered
def _has_only_numbers(vector: tree.Vector) -> bool:
    return None not in map(typed_digits, vector.items)


def typed_digits(node: Expr, unit: Unit = NO_UNIT) -> str | None:
    """The signed digits of a literal that is one number in this unit."""
    sign, unsigned = ("-", node.operand) if isinstance(node, tree.Negate) else ("", node)
    return sign + unsigned.digits if isinstance(unsigned, tree.Number) and unsigned.unit is unit else None
