"""The usual rules for where a built-in function jumps, has a corner or a pole, or turns sharply.

A rule is given the `Watch`, the function's arguments and its result, as numbers in SI units. It notes a gauge for each
such place: a quantity that is zero there. A function that fits none of these has a rule of its own beside its row.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from calcbook.engine.noise import without_residue
from calcbook.engine.values import Cells
from calcbook.engine.watch import Watch

GaugeRule: TypeAlias = Callable[[Watch, Sequence[Cells], Cells], None]


def smooth(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes nothing, for a function that has no jump, corner, pole or sharp turn anywhere."""


def breaks_at_zero(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes a corner or a jump where the first argument is zero."""
    watch.fork(arguments[0])


def steep_at_zero(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes that the function changes ever faster as its first argument nears zero."""
    watch.pole(arguments[0])


def steep_at_one(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes that the function changes ever faster as its first argument nears 1 or -1."""
    watch.pole(without_residue(1 - arguments[0] * arguments[0], 1.0))


def steep_at_zero_result(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes that the function turns ever more sharply as its result nears zero."""
    watch.pole(result)


def turns_near_zero(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes that the function does all its turning while its first argument is within a few units of zero."""
    watch.turn(arguments[0])


def unknown(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes that no gauge shows where the function breaks, so that a formula with it is sampled closely all over."""
    watch.is_blind = True
