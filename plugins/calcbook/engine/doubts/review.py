"""Looks over each step of an evaluation for what deserves a warning."""

from collections.abc import Iterable, Sequence
from typing import assert_never

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.doubts import rows, temperatures, turns
from calcbook.engine.fields import labels_in, rows_in
from calcbook.engine.frame import Frame
from calcbook.engine.functions import callee_of
from calcbook.engine.functions.builtin import Builtin, RowUse
from calcbook.engine.interpolation import two_way
from calcbook.engine.kinds import as_quantity
from calcbook.engine.values import Cellular, Fields, Marks, OwnFunction, Quantity, Routine, Rows, Text, Truth, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.unit import Unit

_HANDING_ON = (tree.Name, tree.Group, tree.Field, tree.Number)
_PAIRED_ARGUMENTS: dict[RowUse, slice] = {
    "paired": slice(None),
    "running": slice(None),
    "reordered": slice(None),
    "interpolated": slice(1, None),
    "two-way": slice(2),
}


def may_be_doubted(value: Value) -> bool:
    """Whether a value has a history that a review could hold against another. Most have none."""
    if isinstance(value, Quantity):
        counts = value.cycles is not None and (value.cycles.radians or value.cycles.cycles)
        return bool(counts or value.taken_from or value.marks & (Marks.KELVIN | Marks.ROOT_RATE))
    return isinstance(value, Fields) or (isinstance(value, Cellular) and value.taken_from is not None)


def reviewed(node: Expr, value: Value, frame: Frame) -> tuple[Value, list[CalcError]]:
    """Returns the value of a node, with the rows that it stands for, and the doubts about how it came about."""
    if isinstance(node, _HANDING_ON):
        return value, []
    callee = callee_of(node.name, frame.find(node.name)) if isinstance(node, tree.Call) else None
    if isinstance(callee, OwnFunction):
        return value, []  # Its body has been reviewed.
    parts = [part for child in tree.children(node) for part in _unbranched(child)]
    operands = [(part, operand) for part in parts if (operand := frame.value_of(part)) is not None]
    values = [operand for _, operand in operands]
    quantities = [(part, operand) for part, operand in operands if isinstance(operand, Quantity)]
    if isinstance(callee, Builtin):
        doubts = [*_of_arguments(callee.doubts.compares, quantities), *_of_table_arguments(callee, operands, frame)]
        doubts += rows.of_sorted_list(operands[_PAIRED_ARGUMENTS.get(callee.doubts.rows, slice(0))], frame)
        return _reviewed_builtin(callee, value, values, doubts)
    if isinstance(callee, Routine):
        doubts = [*_of_arguments(0, quantities), *(doubt for operand in values for doubt in rows.of_use(operand))]
        return value, [*doubts, *rows.of_sorted_list(operands, frame), *_of_rows(_rows_of(values))]
    if isinstance(node, tree.Index):
        keys = frame.value_of(node.indexes[0]) if len(node.indexes) == 1 else None
        is_listed = isinstance(keys, Quantity) and not isinstance(node.indexes[0], tree.Range)
        doubts = [*(rows.of_sorted_list(operands, frame) if isinstance(keys, Truth) else ()), *_of_filter(values)]
        return _chosen_by(value, keys) if keys and is_listed else value, doubts
    doubts = [*_of_operands(node, quantities), *rows.of_sorted_list(operands, frame)]
    if isinstance(node, tree.Compare):
        doubts += [doubt for side in values if isinstance(side, Text) for doubt in rows.of_labels(side)]
    sources = _rows_of(values)
    doubts += _of_rows(sources)
    loses_rows = isinstance(node, tree.Vector) or (isinstance(node, tree.Product) and "@" in node.operators)
    return value if loses_rows else _with_first_rows(value, sources), doubts


def _reviewed_builtin(
    builtin: Builtin, value: Value, arguments: Sequence[Value], doubts: list[CalcError]
) -> tuple[Value, list[CalcError]]:
    """Returns the value of a call with the rows that it stands for, and adds to its doubts those about the rows."""
    sources = _rows_of(arguments)
    match use := builtin.doubts.rows:
        case "paired" | "running":
            keeps_rows = use == "running" or builtin.is_elementwise(len(arguments))
            return _with_first_rows(value, sources) if keeps_rows else value, [*doubts, *_of_rows(sources)]
        case "joined":
            return value, [*doubts, *_of_totals(sources)]
        case "unused":
            return value, doubts
        case "interpolated":
            doubts = [*doubts, *_of_totals(sources), *rows.of_pairing(_rows_of(arguments[1:]))]
            return _with_first_rows(value, _rows_of(arguments[:1])), doubts
        case "looked up":
            table, keys, *heading = arguments
            doubts = list(rows.of_lookup(table, keys, *heading)) if isinstance(table, Fields) else []
            return _chosen_by(value, keys), doubts
        case "two-way":
            points = _rows_of(arguments[:2])
            return _with_first_rows(value, points), [*doubts, *_of_totals(sources), *rows.of_pairing(points)]
        case "reordered":
            tables = [rows.with_totals(each) for each in arguments if isinstance(each, Fields)]
            return value, [*doubts, *_of_rows([*tables, *sources])]
        case "sifted":
            table, name = arguments
            return value, list(rows.of_sifting(table, name)) if isinstance(table, Fields) else []
        case _:
            assert_never(use)


def _of_table_arguments(builtin: Builtin, operands: Sequence[tuple[Expr, Value]], frame: Frame) -> Iterable[CalcError]:
    """Yields the doubts about the table behind an argument: its axes, or the totals among its labels."""
    if builtin.doubts.rows == "two-way":
        grid = two_way([operand for _, operand in operands[2:]])
        for (node, point), axis in zip(operands, (grid.xs, grid.ys), strict=False):
            yield from _of_arguments(2, [(node, as_quantity(point)), (operands[-1][0], axis)])
    if builtin.doubts.rows == "reordered" and isinstance(column := operands[0][0], tree.Field):
        yield from rows.of_use(frame.values[id(column.target)])


def _of_totals(sources: Sequence[Rows]) -> list[CalcError]:
    return [doubt for source in sources for doubt in rows.of_totals(source)]


def _of_rows(sources: Sequence[Rows]) -> list[CalcError]:
    """Returns the doubts about vectors that meet by position."""
    return [*_of_totals(sources), *rows.of_pairing(sources)]


def _with_first_rows(value: Value, sources: Sequence[Rows]) -> Value:
    return with_rows(value, sources[0]) if sources and isinstance(value, Cellular) else value


def of_showing(value: Quantity, shown: Quantity, asked: Unit | None, node: Expr | None) -> Iterable[CalcError]:
    """Yields the doubts about a result, and about the unit in which it is shown, `asked` for or not."""
    yield from turns.of_result(value)
    yield from temperatures.of_showing(value, shown, asked, node)
    if asked is None:
        return
    yield from turns.of_showing(value, asked)
    if asked.is_degrees and value.marks & Marks.TYPED and not value.marks & Marks.ZERO:
        hint = "`->` only changes how a value is shown; for degrees, write `deg` after the number"
        yield CalcError(f"this plain number is taken as radians on its way to {asked}", hint)


def with_rows(value: Cellular, source: Rows) -> Cellular:
    """Returns a computed vector as standing for these rows. Any doubt about their totals has been raised."""
    return replace(value, taken_from=rows.without_totals(source)) if value.shape == (len(source.numbers),) else value


def _chosen_by(value: Value, keys: Value) -> Value:
    """Returns rows that a vector of keys or places picked, as standing for what those stand for."""
    if not isinstance(keys, Cellular) or not keys.shape:
        return value
    if keys.taken_from:
        source = rows.without_totals(keys.taken_from)
    else:
        # Typed numbers name nothing: nodes and bars are both numbered from 1.
        labels = labels_in(keys) if isinstance(keys, Text) else ("",) * keys.shape[0]
        source = Rows("", tuple(range(len(labels))), (labels,))
    if isinstance(value, Fields):
        return replace(value, chosen_for=source)
    return with_rows(value, source) if isinstance(value, Cellular) else value


def _rows_of(values: Iterable[Value]) -> list[Rows]:
    return [value.taken_from for value in values if isinstance(value, Cellular) and value.taken_from]


def _unbranched(node: Expr) -> tuple[Expr, ...]:
    return tree.children(node) if isinstance(node, tree.Branch) else (node,)


def _of_filter(values: Sequence[Value]) -> Iterable[CalcError]:
    """A condition picks elements by position, so it must be about the same rows as they are."""
    target, *indexes = values
    masks = [index for index in indexes if isinstance(index, Truth)]
    own = [rows_in(target)] if isinstance(target, Fields) and masks else _rows_of([target])
    return rows.of_pairing([*own, *_rows_of(masks)])


def _of_arguments(compared: int, arguments: Sequence[tuple[Expr, Quantity]]) -> Iterable[CalcError]:
    """Yields the doubts about the arguments of a call, of which the first so many are held against each other."""
    if not compared:
        for _, value in arguments:
            yield from turns.of_result(value)
        return
    values = [value for _, value in arguments[:compared]]
    yield from turns.of_meeting(values)
    yield from temperatures.of_meeting(values, [part for part, _ in arguments[:compared]])


def _of_operands(node: Expr, operands: Sequence[tuple[Expr, Quantity]]) -> Iterable[CalcError]:
    """Yields the doubts about values that are added, compared or listed together."""
    if isinstance(node, tree.Product | tree.Power | tree.Negate):
        return
    if isinstance(node, tree.Range):
        operands = operands[:2]
    yield from turns.of_meeting([value for _, value in operands])
    if isinstance(node, tree.Sum):  # A temperature plus kelvins is a change, and only kelvins less one are doubtful.
        added = [value for (_, value), sign in zip(operands, ("+", *node.operators), strict=True) if sign == "+"]
        yield from temperatures.of_added(added)
        if len(added) > 1 or added[0].marks & Marks.TEMPERATURE:
            return
    yield from temperatures.of_meeting([value for _, value in operands], [part for part, _ in operands])


def of_indexed_loop(loop: tree.Loop, steps: Value, first: Frame) -> Iterable[CalcError]:
    """Yields the doubts about the columns that a loop goes down together, as in `a.M[i] / b.M_R[i]`.

    `first` is the frame of its first term.
    """
    indexed = [
        part
        for part in tree.walk(loop.body)
        if isinstance(part, tree.Index) and part.indexes == (tree.Name(loop.variable),)
    ]
    sources = []
    for part in indexed:
        target = first.value_of(part.target)
        if isinstance(target, Fields):
            sources.append(rows.with_totals(target))
        elif target is not None:
            sources += _rows_of([target])
    if not sources or not isinstance(steps, Quantity):
        return
    places = np.rint(steps.magnitude).astype(int) - 1
    sources = [source.part(places[(places >= 0) & (places < len(source.numbers))]) for source in sources]
    yield from rows.of_pairing(sources)
    if not any(isinstance(part, tree.Piecewise) for part in tree.walk(loop.body)):  # A branch may leave totals out.
        for source in sources:
            yield from rows.of_totals(source)
