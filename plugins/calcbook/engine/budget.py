"""Counts the work and the memory that a statement takes, and stops it at the limits."""

import math
from typing import assert_never

from msgspec import Struct

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.remembering import remembered
from calcbook.engine.values import Cells, Fields, Job, OwnFunction, Quantity, Routine, Text, Truth, Value

# Each of these takes about as long as one operation on single values.
ELEMENTS_PER_STEP = 1000
PRODUCTS_PER_STEP = 20_000
STEPS_PER_STATEMENT = 10
QUICK_SHARE = 0.1  # What an operation on single values counts for, where it goes by a plan.


class Budget(Struct):
    """One statement's, which the rows of a schedule, the curves of a plot and the statements of a template share.

    `held` counts the elements of the vectors and matrices that are kept, for the working or for a loop's result.
    """

    steps: float = 0
    held: int = 0

    @property
    def is_spent(self) -> bool:
        return self.steps > limits.SHARED_STEPS

    def spend(self, steps: float) -> None:
        self.steps += steps
        self.foresee(0)

    def foresee(self, steps: float) -> None:
        """Refuses work that would take the budget past its limit."""
        if self.steps + steps > limits.SHARED_STEPS:
            raise CalcError(
                f"this block, plot or template needs more work than the limit of {limits.SHARED_STEPS:,} operations"
            )

    def keep(self, count: int) -> None:
        if count > limits.HELD_ELEMENTS:
            raise CalcError(f"this statement holds more elements at once than the limit of {limits.HELD_ELEMENTS:,}")
        self.held = count

    def hold(self, value: Value) -> None:
        self.keep(self.held + elements_in(value))
        if isinstance(value, Text | Fields) and _letters_in(value) > limits.LISTED_CHARACTERS:
            raise CalcError(f"this holds more text than the limit of {limits.LISTED_CHARACTERS:,} characters")


def elements_in(value: Value) -> int:
    """Returns how many elements a value keeps in memory."""
    match value:
        case Quantity() | Text() | Truth():
            return math.prod(value.shape)
        case Fields():
            return sum(elements_in(member.value) for member in value.members.values())
        case OwnFunction() | Routine() | Job():
            return 1
        case _:
            assert_never(value)


def _letters_in(value: Value) -> int:
    """Returns the length of all the text in a list or a table.

    A list can hold one long text a million times at no cost, until it is written out.
    """
    if isinstance(value, Fields):
        return sum(_letters_in(member.value) for member in value.members.values())
    return _letters_in_list(value.cells) if isinstance(value, Text) and value.shape else 0


@remembered
def _letters_in_list(cells: Cells) -> int:
    return sum(map(len, map(str, cells.ravel().tolist())))
