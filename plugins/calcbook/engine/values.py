"""The kinds of value that an expression can have.

`Value` is a closed union. Add a kind to it, and mypy names each place that must learn of it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import Any, Final, NamedTuple, TypeAlias, assert_never

import numpy as np
from msgspec import Struct, field

from calcbook.data.model import HeadingNumber, Total
from calcbook.engine.deferring import worked_out
from calcbook.engine.origins import Fixed, Origin
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision
from calcbook.units.dimension import PLAIN, Dimension, Exponent
from calcbook.units.unit import Unit

Cells: TypeAlias = Any  # A scalar, or a NumPy array of one or two dimensions.


class Marks:
    """What a quantity remembers of where it came from, so that the classic slips can be refused."""

    ZERO: Final = 1  # A bare 0, which fits any dimension.
    OPEN_ZERO: Final = 2  # The bare 0 of a branch: it stands for any dimension, and so do its multiples.
    TYPED: Final = 4  # A plain literal or input.
    UNITLESS: Final = 8  # Computed from plain literals and inputs alone.
    DEGREES: Final = 16
    PI: Final = 32
    HERTZ: Final = 64
    TEMPERATURE: Final = 128  # A point on a scale, as against an interval.
    KELVIN: Final = 256  # Typed in kelvins, so either a point or an interval.
    INTERVAL: Final = 512  # Computed from a difference of temperatures, so certainly not a point.
    ROOT_RATE: Final = 1024  # A bare root such as sqrt(k / m), which is a rate in radians.
    UNSURE: Final = 2048  # An `INTERVAL` only by its minus sign: it may be a point less a change.


class Cycles(NamedTuple):
    """What a rate, a time or a plain number counts, which its unit may no longer show.

    The fields are powers: of radians, of whole cycles, and of a factor such as 2π that turns one into the other.
    `is_ratio` is true for a quotient of two rates.
    """

    radians: float = 0.0
    cycles: float = 0.0
    pi: float = 0.0
    is_ratio: bool = False


def taking(places: Sequence[int]) -> Callable[[Sequence[Any]], tuple[Any, ...]]:
    """Returns a function that takes the items at these places from a sequence."""
    return itemgetter(*places) if len(places) > 1 else lambda items: tuple(items[place] for place in places)


class Rows(Struct, frozen=True, weakref=True):
    """The rows of a table that a vector's elements stand for.

    `labels` are the columns that could name them, the table's first column first, whose `unit` is given if it has one.
    `numbers` are as in the file. `totals` are those rows of the whole table that add up others.
    `sorting` tells one order that `sort` gave them from another, and is 0 for rows that it has not moved.
    Those of a typed vector, which has no table to sort with it, are `of_list`.
    """

    source: str
    numbers: tuple[int, ...]
    labels: tuple[tuple[str, ...], ...]
    unit: str = ""
    totals: tuple[Total, ...] = ()
    sorting: int = 0
    of_list: bool = False

    def part(self, where: Any) -> "Rows":
        """Returns the rows that NumPy's index picks."""
        index = where[0] if isinstance(where, tuple) and len(where) == 1 else where
        is_listed = isinstance(index, np.ndarray) and index.dtype != bool
        take = taking((index if is_listed else np.arange(len(self.numbers))[index]).tolist())
        numbers, labels = take(self.numbers), tuple(map(take, self.labels))
        return Rows(self.source, numbers, labels, self.unit, self.totals, self.sorting, self.of_list)


class Counted(Struct, frozen=True):
    """The vector in which an index was found: its `size`, its `rows` if it has any, and whether it `is_filtered`."""

    size: int
    rows: Rows | None
    is_filtered: bool


class Quantity(Struct, frozen=True, eq=False, tag=True):
    """A magnitude in SI base units.

    `unit` is how it is shown, or None while that is open; one is then chosen from the `operands`.
    `angle` and `turns` count the angles and revolutions in it, which its dimension does not.
    `noise` is its relative error, where a subtraction has magnified that. The fields after it change no value:
    `fitted` is the unit that `fit_units` prints in place of its own, unless it `is_converted` by `->`, and the rest
    serve warnings and refusals.
    """

    magnitude: Cells
    dimension: Dimension = PLAIN
    unit: Unit | None = None
    operands: tuple[Unit, ...] = ()
    angle: Exponent = 0
    turns: Exponent = 0
    marks: int = 0
    noise: Cells = None
    cycles: Cycles | None = None
    fitted: Unit | None = None
    is_converted: bool = False
    taken_from: Rows | None = None
    unsigned: Cells = None
    counted: Counted | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return getattr(self.magnitude, "shape", ())

    def holding(self, magnitude: Cells, *, without: int = 0, noise: Cells = None) -> "Quantity":
        """Returns a quantity of this kind with another magnitude."""
        marks = self.marks & ~without
        return Quantity(
            magnitude,
            self.dimension,
            self.unit,
            self.operands,
            self.angle,
            self.turns,
            marks,
            noise,
            self.cycles,
            self.fitted,
            self.is_converted,
        )


class Text(Struct, frozen=True, eq=False, tag=True):
    """A text, or a list of labels. `mixed` tells that the list it came from holds numbers too."""

    cells: Cells
    mixed: bool = False
    taken_from: Rows | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return getattr(self.cells, "shape", ())


class Truth(Struct, frozen=True, eq=False, tag=True):
    """The outcome of a comparison. Its utilisation is NaN where it has none.

    `excess` is how far it is past its limit, in SI units, or NaN. It ranks elements that have no utilisation.
    Both are read through their properties, since those of a long vector may be `Deferred`.
    """

    holds: Cells
    kept_utilisation: Cells = field(name="utilisation")
    kept_excess: Cells = field(name="excess")
    taken_from: Rows | None = None

    @classmethod
    def bare(cls, holds: Cells) -> "Truth":
        """Returns a truth value that has no utilisation, such as the result of comparing text."""
        shape = getattr(holds, "shape", ())
        nothing = np.broadcast_to(math.nan, shape) if shape else math.nan
        return cls(holds, nothing, nothing)

    @property
    def utilisation(self) -> Cells:
        return worked_out(self.kept_utilisation)

    @property
    def excess(self) -> Cells:
        return worked_out(self.kept_excess)

    @property
    def shape(self) -> tuple[int, ...]:
        return getattr(self.holds, "shape", ())


class Binding(Struct, frozen=True, eq=False):
    """What a name stands for. `typed` is the literal of an input, which is substituted as it was written.

    `fault` is the error for using it, when it stands for a cell of a data file that is empty or unreadable. Of a
    schedule's result it is for the `gaps` alone, which are true for the rows that have no such value.
    """

    value: "Value"
    origin: Origin | None = None
    typed: Expr | None = None
    precision: Precision | None = None
    fault: str = ""
    gaps: Cells = None


class OwnFunction(Struct, frozen=True, eq=False, tag=True):
    """A function that a calc defines. `captured` holds its other names as they stood when it was defined.

    `fixed` are those among them that were computed from an earlier namesake of a parameter. `empirical` are the
    units in which its body takes values as plain numbers, if it does.
    """

    name: str
    parameters: tuple[str, ...]
    body: Expr
    origin: Origin
    unit: Unit | None = None
    captured: Mapping[str, Binding] = field(default_factory=dict)
    shape: tuple[int, ...] = ()
    fixed: tuple[Fixed, ...] = ()
    empirical: tuple[Unit, ...] = ()


class Routine(Struct, frozen=True, eq=False, tag=True):
    """A Python function, known by its `file` within the project. It has no body to print, but a `summary`."""

    name: str
    parameters: tuple[str, ...]
    origin: Origin
    file: str
    summary: str
    shape: tuple[int, ...] = ()


class Member(Struct, frozen=True, eq=False, weakref=True):
    """A column of a table, or one member of a row or a record.

    One from a file has its cells' `texts` and `faults`, and its `heading` without the unit.
    """

    value: "Value"
    description: str = ""
    texts: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()
    totals: tuple[Total, ...] = ()
    heading: str = ""
    heading_number: HeadingNumber | None = None


class Fields(Struct, frozen=True, eq=False, tag=True, weakref=True):
    """A table, whose `rows` are numbered as in its `file`; or, without rows, one row of it or a record.

    The rows of `lookup(nodes, bars.end)` stand for bars and not for nodes: they are `chosen_for` those.
    A table that is typed in a page is `printed_at` its caption, and numbers its rows from 1.
    One row keeps its number as its `row`. A table `is_part` of its file once rows have been taken from it.
    """

    members: Mapping[str, Member]
    file: str = ""
    rows: tuple[int, ...] = ()
    shape: tuple[int, ...] = ()
    chosen_for: Rows | None = None
    printed_at: Origin | None = None
    row: int = 0
    is_part: bool = False


class Job(Struct, frozen=True, eq=False, tag=True):
    """What an external program left behind: its files, with `stdout` for what it printed."""

    files: Mapping[str, bytes]
    shape: tuple[int, ...] = ()


Cellular: TypeAlias = Quantity | Text | Truth  # What can be an element of a vector.
Function: TypeAlias = OwnFunction | Routine
Value: TypeAlias = Cellular | Function | Fields | Job


def is_named_by_word(value: Value) -> bool:
    """Whether the name of this value prints as a plain word, and not as a symbol."""
    match value:
        case Quantity() | Text() | Truth() | OwnFunction():
            return False
        case Fields() | Job() | Routine():
            return True
        case _:
            assert_never(value)
