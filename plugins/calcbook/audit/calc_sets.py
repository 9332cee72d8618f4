"""Sets of calcs, each held as the bits of one number.

Every calc of a long chain rests on all those before it, so ordinary sets would grow with the square of its length.
"""

from msgspec import Struct


class CalcSet(Struct, frozen=True):
    """Some of a project's calcs, by their numbers, which count from 0."""

    bits: int = 0

    @classmethod
    def of(cls, number: int) -> "CalcSet":
        return cls(1 << number)

    def __bool__(self) -> bool:
        return self.bits != 0

    def __contains__(self, number: int) -> bool:
        return bool(self.bits >> number & 1)

    def __or__(self, other: "CalcSet") -> "CalcSet":
        return CalcSet(self.bits | other.bits)

    def __and__(self, other: "CalcSet") -> "CalcSet":
        return CalcSet(self.bits & other.bits)

    def __sub__(self, other: "CalcSet") -> "CalcSet":
        return CalcSet(self.bits & ~other.bits)

    def first_from(self, number: int) -> int | None:
        """Returns the least member that is not below a number, if there is one."""
        rest = self.bits >> number
        lowest_bit = rest & -rest
        return number + lowest_bit.bit_length() - 1 if rest else None

    def last(self) -> int:
        """Returns the greatest member of a set that has a finite number of them."""
        return self.bits.bit_length() - 1


NO_CALCS = CalcSet()
ALL_CALCS = CalcSet(~0)
