"""What is known of an extreme once it is found."""

from typing import Literal, NamedTuple, TypeAlias

from calcbook.engine.values import Quantity

# Whether the extreme is at its place, or is what the formula tends to from one side of a jump or a gap there.
Side: TypeAlias = Literal["at", "below", "above"]


class Coordinate(NamedTuple):
    """The range of one name, and its value at the extreme.

    The formula is worked at `place`. For a limit from one `side`, that is a hair's breadth from the `edge`, where the
    formula jumps, or has no value if that `is_gap`. `lean` is 1 if a place that is rounded down would be past a jump,
    -1 if one that is rounded up would, and else 0.
    """

    first: Quantity
    last: Quantity
    place: Quantity
    edge: Quantity
    side: Side
    is_gap: bool
    lean: int


class Extreme(NamedTuple):
    """The value of an extreme, and where it is. `rival` is another place with the same value, if one was found."""

    value: Quantity
    coordinates: tuple[Coordinate, ...]
    rival: tuple[Quantity, ...] | None

    @property
    def is_limit(self) -> bool:
        """Whether the formula only tends to this value."""
        return any(coordinate.side != "at" for coordinate in self.coordinates)

    @property
    def is_at_gap(self) -> bool:
        """Whether the formula has no value at the place to which it tends, as at a 0/0."""
        return any(coordinate.is_gap for coordinate in self.coordinates)
