"""How a value came about: its forms, and what the notes under them tell. Every form is a syntax tree."""

from collections.abc import Mapping
from typing import TypeAlias

from msgspec import Struct, field

from calcbook.engine.extremes.model import Side
from calcbook.engine.origins import Origin
from calcbook.engine.values import Routine
from calcbook.syntax.tree import Expr
from calcbook.units.unit import Unit


class Decision(Struct, frozen=True):
    """A condition of a piecewise value, with its numbers. `holds` is a word, or a list of them for a vector."""

    condition: Expr
    evaluated: Expr
    holds: Expr


class Located(Struct, frozen=True):
    """A name that is varied from `first` to `last`, and its `place` at an extreme, or the edge to one `side` of it."""

    name: str
    first: Expr
    last: Expr
    place: Expr
    side: Side


class Reached(Struct, frozen=True):
    """Where the `goal`, "maximum" or "minimum", was found. `rival` has another place with the same value, if any."""

    goal: str
    coordinates: tuple[Located, ...]
    rival: tuple[Expr, ...]


class Empirical(Struct, frozen=True):
    """The units of an empirical formula: each that it `takes`, with what it takes in that, and the one that it `gives`.

    `result` is what it came to in that unit.
    """

    takes: tuple[tuple[Unit, tuple[Expr, ...]], ...]
    gives: Unit
    result: Expr | None = None


class Source(Struct, frozen=True):
    """A table, by its `name` or by where it is `printed_at`, and the `column` that a heading chose in it."""

    name: str
    printed_at: Origin | None
    column: str = ""


class RowsTaken(Struct, frozen=True):
    """The `count` rows that were taken from a table. A few are listed, by their `keys` or their `numbers`."""

    source: Source
    key_name: str
    keys: tuple[Expr, ...]
    numbers: tuple[int, ...]
    count: int


class ColumnTaken(Struct, frozen=True):
    source: Source


class Segment(Struct, frozen=True):
    """The two entries between which a value lies, with the straight `line` through their `values`.

    It has one entry and no line where the value is that entry, or lies `beyond` it: below (-1) or above (1).
    """

    at: Expr
    known: tuple[Expr, ...]
    values: tuple[Expr, ...]
    result: Expr
    line: Expr | None = None
    beyond: int = 0


class Point(Struct, frozen=True):
    """The formula of a value at which a table is entered, or with which a filter compares its rows."""

    symbolic: Expr
    substituted: Expr
    result: Expr


class Interpolation(Struct, frozen=True):
    """An interpolation, which in two directions goes across `rows` first.

    `points` work out where the table is entered, if that takes a formula. One that `is_whole` is all its formula.
    """

    source: Source | None
    points: tuple[Point, ...]
    segment: Segment
    rows: tuple[Segment, ...]
    is_whole: bool


TableUse: TypeAlias = RowsTaken | ColumnTaken | Interpolation | Point


class Working(Struct, frozen=True):
    """How a value came about.

    `taken` is the formula with only the branches that applied. Where the formula is one call of a function,
    `expanded` is that function's body with its numbers; calls within a longer formula are worked in `calls`.
    `closed` is the formula once its symbolic work is done, and `routines` are its Python functions.
    `decisions` tell which branches were taken, and where each extreme is.
    A formula that takes anything from a table has `table_uses`. JSON gives its numbers `in_calls`, within the lookups.
    """

    symbolic: Expr
    taken: Expr
    substituted: Expr
    result: Expr
    expanded: Expr | None = None
    decisions: tuple[Decision | Reached, ...] = ()
    calls: tuple["Working", ...] = ()
    closed: Expr | None = None
    routines: Mapping[str, Routine] = field(default_factory=dict)
    table_uses: tuple[TableUse, ...] = ()
    in_calls: Expr | None = None
    empirical: Empirical | None = None

    @classmethod
    def of(cls, form: Expr) -> "Working":
        """Returns the working of a value that is only stated."""
        return cls(form, form, form, form)
