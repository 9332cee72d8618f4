"""Where a name was defined, and which earlier values it was computed from."""

from typing import NamedTuple

from msgspec import Struct


class Origin(Struct, frozen=True, eq=False):
    """Where a name or label was defined. `title` is what a link to it reads, such as `Eq. 2.1`; inputs have none.

    `key` tells it from all else in its calc, and is its `anchor` too if it is printed. The `line` of an imported
    value is 0, so that no calc has to run again because the prose of another has grown.
    """

    calc: str
    name: str
    file: str
    line: int
    anchor: str
    title: str = ""
    description: str = ""
    key: str = ""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Origin) and (self.key, self.name, self.calc) == (other.key, other.name, other.calc)

    def __ne__(self, other: object) -> bool:
        """A struct does not derive this from `__eq__`."""
        return not self == other

    def __hash__(self) -> int:
        return hash((self.calc, self.name, self.key))

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


class Basis(NamedTuple):
    """A single value that others were computed from. Its `kind` and `value` tell it from an unrelated namesake."""

    name: str
    file: str
    line: int
    kind: str
    value: float | str

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


class Fixed(NamedTuple):
    """A name that keeps its value while the name `varied` changes, though it was computed from that: the `basis`."""

    name: str
    varied: str
    basis: Basis
