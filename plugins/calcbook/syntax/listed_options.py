"""Reads the two options whose value is a list: an input's `choices`, and the units of an `empirical` formula."""

from collections.abc import Sequence

from calcbook.diagnostics import CalcError
from calcbook.syntax import tree
from calcbook.syntax.parser import Parser
from calcbook.syntax.tokens import Cursor
from calcbook.syntax.unit_parser import parse_named_unit
from calcbook.units.dimension import PLAIN
from calcbook.units.unit import Unit

_EXAMPLES = 'write `choices=["B", "C", "D"]` or `choices=[16, 20, 25] mm`'


def parse_choices(cursor: Cursor) -> tree.Vector:
    if not cursor.at("["):
        raise cursor.unexpected("a list in square brackets", _EXAMPLES)
    variables, cursor.variables = cursor.variables, frozenset()  # No name in it can be a variable.
    listed = Parser(cursor).atom()
    cursor.variables = variables
    if not isinstance(listed, tree.Vector) or not all(map(_is_single_literal, listed.items)):
        raise CalcError("the choices are typed numbers or texts, and no names or formulas", _EXAMPLES, span=listed.span)
    return listed


def _is_single_literal(node: tree.Expr) -> bool:
    return tree.is_literal(node) and not isinstance(node, tree.Vector | tree.Range)


def parse_empirical_units(cursor: Cursor, options: Sequence[str]) -> tuple[Unit, ...]:
    """Reads units with commas between them, up to the next of these `options`."""
    units: list[Unit] = []
    while True:
        start = cursor.peek().span
        unit = parse_named_unit(cursor)
        if unit.dimension == PLAIN and not unit.angle:
            hint = f"a ratio stays a ratio: where the formula takes one in {unit}, write `x / 1 [{unit}]`"
            raise CalcError("this unit has no dimension, so it cannot be listed", hint, span=cursor.since(start))
        if rival := next((each for each in units if each.measures(unit.dimension, unit.angle)), None):
            raise CalcError(
                f"{rival} and {unit} are units of one dimension, so a value could be taken in either",
                "list one, and make a plain number of what takes the other on a line above: `n = L / 1 ft`",
                span=cursor.since(start),
            )
        units.append(unit)
        if not cursor.at(",") or cursor.at(*options, ahead=1):
            return tuple(units)
        cursor.take()
