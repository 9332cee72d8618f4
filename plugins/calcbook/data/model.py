"""A data file once it is read."""

from typing import NamedTuple

from msgspec import Struct

from calcbook.units.unit import Unit


class Total(NamedTuple):
    """A row that adds up the rows from `first` to `last`. `name` is what the file calls it, if anything."""

    row: int
    first: int
    last: int
    name: str


class HeadingNumber(Struct, frozen=True):
    """A heading that is a number, with a `unit` of its own. With a `problem`, it has two readings."""

    digits: str
    unit: Unit
    problem: str = ""


class DataColumn(Struct, frozen=True):
    """`name` is how a calc names it, and `header` how the file does, less the unit.

    A column of numbers has a `unit`, if only `NO_UNIT`, and its cells are digits such as `-1234.50` or `1.2e-5`.
    A column of text has none. A cell that cannot be used keeps what the file has, and has an entry in `faults`:
    a message that names its file, row and column. The other entries are "". `totals` are the rows in
    which it holds a total that is no fault.
    """

    name: str
    header: str
    unit: Unit | None
    cells: tuple[str, ...]
    faults: tuple[str, ...]
    totals: tuple[Total, ...] = ()
    heading_number: HeadingNumber | None = None


class DataFile(Struct, frozen=True):
    """`rows` are the numbers that an editor or a spreadsheet gives the rows. Bare numbers have no header."""

    name: str
    columns: tuple[DataColumn, ...]
    rows: tuple[int, ...]
    has_header: bool = True
