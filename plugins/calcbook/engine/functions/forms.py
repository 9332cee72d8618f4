"""The forms that a built-in function takes on the page and in SymPy, as data that needs neither to be loaded."""

from collections.abc import Callable
from typing import Any, Literal, TypeAlias

from msgspec import Struct

from calcbook.syntax.tree import Expr


class ByName(Struct, frozen=True):
    """An upright name before its arguments. `spelling` and a script stand for that name, as in log₁₀ and erf⁻¹."""

    spelling: str = ""
    subscript: str = ""
    superscript: str = ""


class Fenced(Struct, frozen=True):
    """Its one argument between a pair of `brackets`, as in ⌊x⌋. With more arguments it prints by name."""

    brackets: str


class Radical(Struct, frozen=True):
    """Its argument under √, with the root's `degree` if that is not 2."""

    degree: str = ""


class WrittenOut(Struct, frozen=True):
    """The formula that it stands for, which `build` makes of its arguments, as √(a² + b²) is for `hypot`."""

    build: Callable[..., Expr]


class Superscript(Struct, frozen=True):
    """Its argument with a letter or a number raised after it, as in Kᵀ."""

    mark: str


class Summation(Struct, frozen=True):
    """A `sign` such as Σ before its argument, with the limits of a loop."""

    sign: str = "∑"


class Integral(Struct, frozen=True):
    """∫ with its limits, or without them if it `may_be_indefinite`."""

    may_be_indefinite: bool = False


class Derivative(Struct, frozen=True):
    """d/dx before its formula."""


class RootOf(Struct, frozen=True):
    """Its name before an equation and the interval in which that is solved."""


class Extremum(Struct, frozen=True):
    """A word such as max, with the range of each name beneath it, before its formula."""

    spelling: str


TableWork: TypeAlias = Literal[
    "lookup", "column", "filled", "unique", "sort", "interp", "interp, held", "interp2", "interp2, held"
]


class FromTable(Struct, frozen=True):
    """What it takes from a table or a list, and then in brackets the `work` by which, in words."""

    work: TableWork


Notation: TypeAlias = (
    ByName
    | FromTable
    | Fenced
    | Radical
    | WrittenOut
    | Superscript
    | Summation
    | Integral
    | Derivative
    | RootOf
    | Extremum
)


class SymPyFunction(Struct, frozen=True):
    """The function of this `name` in SymPy, as which a closed form is also read back.

    `shape` tells `isolate` how many solutions to expect: "one to one" if the function takes no value twice, "periodic"
    if it takes each without end, and else "other".
    """

    name: str
    shape: Literal["one to one", "periodic", "other"]


class SymPyFormula(Struct, frozen=True):
    """A formula in SymPy's other functions. `build` is given the module `sympy`, and then the arguments."""

    build: Callable[..., Any]


SymPyForm: TypeAlias = SymPyFunction | SymPyFormula
