"""Notes what a formula takes from tables, and puts in its numbers as a hand calculation would."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeAlias

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine import vectors
from calcbook.engine.conversion import settle
from calcbook.engine.fields import binding_of
from calcbook.engine.frame import KEPT_TERMS, Frame, named
from calcbook.engine.headings import column_name
from calcbook.engine.interpolation import two_way
from calcbook.engine.remembering import remembered
from calcbook.engine.selections import condition_of, is_column_of, is_selection, table_of, work_of
from calcbook.engine.values import Binding, Fields, Member, Quantity, Text, Value
from calcbook.records.working.fitting import fitted_in_passing, printed_in
from calcbook.records.working.interpolation import along_one_axis, along_two_axes
from calcbook.records.working.literals import bound_literal, literal
from calcbook.records.working.model import ColumnTaken, Interpolation, Point, RowsTaken, Segment, Source, TableUse
from calcbook.records.working.thresholds import thresholds
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision
from calcbook.units.unit import NO_UNIT

_LISTED_ROWS = 8
_INTERPOLATIONS = ("interp", "interp, held", "interp2", "interp2, held")
Substitute: TypeAlias = Callable[[Expr], Expr]


class TableUses:
    """What one formula takes from tables, with the functions that it calls.

    Attributes:
        uses: What was taken, in the order of the formula.
        whole: The identities of the nodes that are a whole formula, whose straight line is then a step of its working.
        has_met_any: Whether the formula has a part that is substituted here, and not as JSON has it.
    """

    def __init__(self, precision: Precision, fitting: Options | None) -> None:
        self.precision = precision
        self.fitting = fitting
        self.uses: list[TableUse] = []
        self.whole: set[int] = set()
        self.has_met_any = False
        self._narrowed: set[int] = set()  # The selections from which another takes fewer rows.

    def notes_beside(self, *forms: Expr | None) -> list[TableUse]:
        """Returns each use once, but for those values of filters that the printed `forms` show already."""
        shown = [part for form in forms if form is not None for part in tree.walk(form)]
        return [
            use
            for use in dict.fromkeys(self.uses)
            if not isinstance(use, Point) or use.substituted != use.result or use.result not in shown
        ]

    def substituted(self, node: tree.Call | tree.Index, frame: Frame, substitute: Substitute) -> Expr | None:
        """Returns a node with its numbers, or None if it takes them as any other node does."""
        if not is_selection(node):
            return None
        self.has_met_any = True
        value = frame.value_of(node)
        for condition in _conditions(node) if value is not None else ():
            self.uses += thresholds(condition, frame, self.precision, substitute)
        if isinstance(value, Fields) and id(node) not in self._narrowed:
            self._note_rows(node, value, frame)
        if isinstance(node, tree.Index):
            return self._part(node, value, frame, substitute)
        work, (first, *rest) = work_of(node), node.arguments
        if work == "sort" and rest and isinstance(frame.value_of(first), Fields):
            table = substitute(first)
            return replace(node, arguments=(table, _by_column_names(rest[0], first, table, substitute)))
        if work == "column" and value is not None:
            return self._column(node, frame, substitute)
        if work in _INTERPOLATIONS and isinstance(value, Quantity) and not value.shape:
            with suppress(CalcError):  # In a branch for other elements than this, an entry may be undefined.
                return self._interpolated(node, value, frame, substitute)
        return None

    def _part(self, node: tree.Index, value: Value | None, frame: Frame, substitute: Substitute) -> Expr | None:
        """Returns a filter of a table, or of one of its columns, with the columns in its condition by name."""
        target, table, condition = tree.ungrouped(node.target), table_of(node.target), condition_of(node)
        if value is not None and id(node) not in self._narrowed and (found := self._rows_of_column(node, frame)):
            self._note_rows(*found, frame)
            self._narrowed.add(id(found[0]))
        if not isinstance(frame.value_of(table), Fields) and not _is_word(table):
            return None
        is_of_column = target is not table
        if is_of_column and value is not None and _is_short(value):
            substitute(table)  # Its rows are noted, though the elements then stand for it.
            return None
        if condition is None:
            return None
        shown = substitute(table)
        filtered = replace(target, target=shown) if isinstance(target, tree.Field) else shown
        return replace(node, target=filtered, indexes=(_by_column_names(condition, table, shown, substitute),))

    def _rows_of_column(self, node: Expr, frame: Frame) -> tuple[Expr, Fields] | None:
        """Returns the table of a column, with the rows that are left of it after each index that the node applies."""
        if isinstance(node, tree.Field) or work_of(node) == "column":
            table = tree.ungrouped(tree.children(node)[0])
            whole = frame.value_of(table)
            return (table, whole) if isinstance(whole, Fields) and whole.rows else None
        if not isinstance(node, tree.Index) or len(node.indexes) != 1:
            return None
        target = tree.ungrouped(node.target)
        if (found := self._rows_of_column(target, frame)) is None:
            return None
        if isinstance(target, tree.Index):
            self._narrowed.add(id(target))
        taken = vectors.index(found[1], [_subscript(node.indexes[0], frame)])
        return (found[0], taken) if isinstance(taken, Fields) else None

    def _note_rows(self, node: Expr, taken: Fields, frame: Frame) -> None:
        root = node
        while is_selection(root) and isinstance(root, tree.Index | tree.Call):
            root = tree.ungrouped(tree.children(root)[0])
            self._narrowed.add(id(root))
        table = frame.value_of(root)
        if not isinstance(table, Fields):
            return
        is_only_sorted = work_of(node) == "sort" and not taken.is_part
        is_listed_anyway = _names_its_row(node) or (id(node) in self.whole and not taken.rows)
        if is_only_sorted or (is_listed_anyway and table.printed_at is None):
            return
        name, first = next(iter(table.members.items()))
        numbers = taken.rows or (taken.row,)
        is_few = len(numbers) <= _LISTED_ROWS
        keys = _keys(taken.members[name]) if is_few and _tells_rows_apart(first) else ()
        # Within a part of a table, a key may tell a row apart and yet stand in other rows of the whole.
        listed = numbers if is_few and (table.is_part or not keys) else ()
        self.uses.append(RowsTaken(_source(root, table), first.heading or name, keys, listed, len(set(numbers))))

    def _column(self, node: tree.Call, frame: Frame, substitute: Substitute) -> Expr:
        by_heading, column = tree.map_children(node, substitute), _binding(node, frame)
        source = _source_of_values(node, frame)
        if source is not None and (source.printed_at or not tree.is_literal(node.arguments[1])):
            self.uses.append(ColumnTaken(source))
        is_written_out = _is_short(column.value) and id(node) not in self.whole
        return bound_literal(column, self.precision) if is_written_out else by_heading

    def _interpolated(self, node: tree.Call, value: Quantity, frame: Frame, substitute: Substitute) -> Expr:
        is_one_way = work_of(node) in ("interp", "interp, held")
        count = 1 if is_one_way else 2
        numbers = [substitute(point) for point in node.arguments[:count]]
        for argument in node.arguments[count:]:  # The rows that they take are noted first.
            is_column = work_of(argument) == "column"
            substitute(tree.children(argument)[0] if is_column else argument)
        given = [self._fitted(_binding(argument, frame)) for argument in node.arguments]
        rows: tuple[Segment, ...] = ()
        if is_one_way:
            at, known, values = given
            segment = along_one_axis(at, known, values, self.precision)
        else:
            grid = two_way([binding.value for binding in given[2:]])
            axes = given[2:4] if grid.table is None else _axes_of(grid.table, grid.ys)
            segment, rows = along_two_axes(given[:2], axes, grid, given[-1], self.precision)
        if isinstance(entries := given[-1].value, Quantity) and entries.fitted:
            value = printed_in(settle(value), entries.fitted)
        segment = replace(segment, result=literal(value, self.precision))
        is_whole = id(node) in self.whole
        points = tuple(
            Point(point, substituted, along.at)
            for point, substituted, along in zip(node.arguments, numbers, (segment, *rows[:1]), strict=False)
            if not tree.is_literal(tree.ungrouped(substituted))
        )
        source = _source_of_values(node.arguments[-1], frame)
        self.uses.append(Interpolation(source, points, segment, rows, is_whole))
        return segment.line if is_whole and segment.line else segment.result

    def _fitted(self, binding: Binding) -> Binding:
        """Returns an argument in the unit that fits it, unless it is typed or has a line of its own."""
        if binding.origin or binding.typed or binding.fault:
            return binding
        return replace(binding, value=fitted_in_passing(binding.value, self.fitting))


def _conditions(node: Expr) -> list[Expr]:
    """Returns the conditions of the filters through which a node has its rows, the first applied first."""
    if not isinstance(node, tree.Index | tree.Field):
        return []
    return [*_conditions(tree.ungrouped(node.target)), *filter(None, [condition_of(node)])]


def _subscript(index: Expr, frame: Frame) -> vectors.Subscript:
    if not isinstance(index, tree.Slice):
        return frame.values[id(index)]
    first, last = (None if end is None else frame.values[id(end)] for end in (index.first, index.last))
    return first, last


def _is_short(value: Value) -> bool:
    return len(value.shape) < 2 and sum(value.shape) <= KEPT_TERMS


def _is_word(node: Expr) -> bool:
    return isinstance(node, tree.Name) and node.is_word


def _names_its_row(node: Expr) -> bool:
    """Whether a node is a lookup in the first column, by a key that is typed in it."""
    arguments = node.arguments if isinstance(node, tree.Call) and work_of(node) == "lookup" else ()
    return len(arguments) == 2 and tree.is_literal(arguments[1])


def _by_column_names(node: Expr, table: Expr, shown: Expr, substitute: Substitute) -> Expr:
    """Returns a condition or a key with its numbers, but with the columns of its table by name."""
    if isinstance(node, tree.Field) and is_column_of(node, table):
        return replace(node, target=shown)
    if isinstance(node, tree.Call) and work_of(node) in ("filled", "column") and node.arguments[0] == table:
        return replace(node, arguments=(shown, substitute(node.arguments[1])))
    has_column = any(part == table for part in tree.walk(node))
    if not has_column or is_selection(node) or isinstance(node, tree.Loop | tree.Box | tree.Index | tree.Field):
        return substitute(node)
    return tree.map_children(node, lambda child: _by_column_names(child, table, shown, substitute))


@remembered
def _tells_rows_apart(column: Member) -> bool:
    return bool(column.texts) and not any(column.faults) and len(set(column.texts)) == len(column.texts)


def _keys(column: Member) -> tuple[Expr, ...]:
    if isinstance(column.value, Text):
        return tuple(map(tree.String, column.texts))
    unit = column.value.unit if isinstance(column.value, Quantity) else None
    return tuple(tree.number(text, unit or NO_UNIT) for text in column.texts)


def _column_taken(node: Expr, frame: Frame) -> tuple[Fields, str] | None:
    """Returns the table and the name of the column that a call of `column` took."""
    if not isinstance(node, tree.Call) or work_of(node) != "column":
        return None
    table, heading = (frame.values[id(argument)] for argument in node.arguments)
    return (table, column_name(table, heading)) if isinstance(table, Fields) else None


def _binding(node: Expr, frame: Frame) -> Binding:
    """Returns the value that a node took, with the digits that were typed for it."""
    node = tree.ungrouped(node)
    if taken := _column_taken(node, frame):
        return binding_of(taken[0].members[taken[1]])
    return named(node, frame) or Binding(frame.values[id(node)], typed=node if tree.is_literal(node) else None)


def _axes_of(table: Fields, headings: Quantity) -> list[Binding]:
    first, *others = table.members.values()
    numbers = [tree.number(number.digits, number.unit) for column in others if (number := column.heading_number)]
    return [binding_of(first), Binding(headings, typed=tree.Vector(tuple(numbers)))]


def _source(node: Expr, table: Fields, column: str = "") -> Source:
    name = "" if table.printed_at else table.file or (node.name if isinstance(node, tree.Name) else "the table")
    return Source(name, table.printed_at, column)


def _source_of_values(node: Expr, frame: Frame) -> Source | None:
    """Returns the table that a node is, or of which it is a column."""
    node = tree.ungrouped(node)
    if taken := _column_taken(node, frame):
        return _source(tree.children(node)[0], taken[0], taken[0].members[taken[1]].heading or taken[1])
    table = frame.value_of(table_of(node))
    return _source(table_of(node), table) if isinstance(table, Fields) else None
