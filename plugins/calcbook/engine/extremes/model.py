"""What is known of an extreme once it is found."""

from typing import Literal, NamedTuple, TypeAlias

from calcbook.engine.values import Quantity

# Whether the extreme is at its place, or is what the formula tends to from one side of a jump or a gap there.
Side: TypeAlias = Literal["at", "below", "above"]


class Coordinate(NamedTuple):
    """The range of one name, and its value at the extreme.

    The formula is worked at `place`. For a limit from one `side`, that is a hair's breadth from the `edge`, where the
    formula jumps, or has no value if that `is_gap`.
    """

    first: Quantity
    last: Quantity
    place: Quantity
    edge: Quantity
    side: Side
    is_gap: bool


class Extreme(NamedTuple):
    """The value of an extreme, and where it is. `rival` is another place with the same value, if one was found."""

    value: Quantity
    coordinates: tuple[Coordinate, ...]
    rival: tuple[Quantity, ...] | None

    @property
    def is_limit(self) -> bool:
        """Whether the formula only tends to this value."""
        return any(coordinate.side != "at" for coordinate in self.coordinates)
