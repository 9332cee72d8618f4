"""The row that describes a built-in function: all that the rest of Calcbook knows of it."""

import sys
from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias

from msgspec import Struct

from calcbook.diagnostics import CalcError, plural
from calcbook.engine.functions.forms import ByName, Notation, SymPyForm
from calcbook.engine.functions.gauges import GaugeRule
from calcbook.engine.functions.sensitivity import Sensitivity
from calcbook.engine.kinds import as_quantity
from calcbook.engine.sampling import Probe
from calcbook.engine.values import Quantity, Value

ALL = sys.maxsize  # As a count of arguments.
RowUse: TypeAlias = Literal[
    "paired", "running", "joined", "unused", "interpolated", "looked up", "two-way", "reordered", "sifted"
]
Gathering: TypeAlias = Literal[
    "total", "product", "average", "spread", "least", "greatest", "place of least", "place of greatest", "all", "any"
]


class Solver(Struct, frozen=True):
    """How a function such as `integral` works on a formula over an interval. One that `seeks_zero` takes `a == b`."""

    solve: Callable[[Probe], Quantity]
    seeks_zero: bool = False


class Doubts(Struct, frozen=True, kw_only=True):
    """What the warnings need to know of a function. None of it changes a value.

    Attributes:
        compares: How many of its first arguments it holds against each other, so that they must count the same thing.
        rows: What it does with the rows of a table that its vectors stand for.
            "paired": they meet by position, and a result that goes element by element stands for the same rows.
            "running": likewise, and its result stands for the same rows though it takes them whole.
            "joined": they are put end to end.
            "unused": no row's value meets another's.
            "interpolated": the arguments after the first pair up, and the result stands for the rows of the first.
            "looked up": the second argument picks rows of the first.
            "two-way": its first two arguments pair up, and each is held against an axis of a table.
            "reordered": its arguments pair up, and its result has their rows in another order, or fewer of them.
            "sifted": it tells which rows of a table have a usable cell.
        takes_angle: Its argument is an angle, which a plain number or a count of cycles should not stand for.
        takes_ratio: Its argument is seldom a rate, so `200 mm/d` in it divides by the variable `d`.
        takes_step: Its second argument is a step, where a spreadsheet takes a count of decimals.
        drops_sign: A limit on its result holds for both signs of its argument.
    """

    compares: int = 0
    rows: RowUse = "paired"
    takes_angle: bool = False
    takes_ratio: bool = False
    takes_step: bool = False
    drops_sign: bool = False


class Builtin(Struct, frozen=True):
    """A built-in function. The fields that have no default would give a wrong number in silence if they were guessed.

    Attributes:
        usage: How it is written, which is also its arity: `ceil(x, [step])` takes one or two arguments, and
            `min(a, ...)` any number.
        summary: Its line in the manual.
        kernel: Computes it, from quantities; or from values of any kind, unless it is `numbers_only`. It is None
            for a function that takes a formula or a file. One that is smooth goes in `elementary.keeping_noise`.
        elementwise_from: From so many arguments on, it goes element by element. With None it takes vectors whole.
            The unit of such a result must follow from the units of its arguments, whatever their sizes.
        gauges: Where it jumps, has a corner or a pole, or turns sharply, for integrals, roots and plots.
        sensitivity: How many digits of its arguments it loses, which the working then prints.
        bare: The part of a kernel `keeping_noise` that works on one bare number, which is quicker in a loop.
        sympy: Its form in symbolic work, which sees only into a function that has one and goes by element.
        notation: How it is typeset.
        doubts: What the warnings need to know.
        gathers: What one value it makes of a vector, if it does so.
        takes_terms: It also takes a loop of terms, as in `sum(w[i] for i = 1 .. n)`.
        factorises: It factorises the matrix that comes first, which counts against the limit on work.
        is_matrix_work: Its vectors are columns, so the working names them, and does not write them out as rows.
        reads_file: It reads the file that its arguments name.
        gauged_by: What its gauges and its sensitivity are given in place of its arguments, where one may be a table.
        needs_units: It makes no sense of the plain numbers of an empirical formula.
        solver: How it works on `f(x) for x = a .. b`.
        seeks: Which value of a formula it looks for, over an interval or a box.
        symbolic: The symbolic work that takes its place. A "rewriting" is SymPy's function of the same name.
    """

    usage: str
    summary: str
    kernel: Callable[..., Value] | None
    elementwise_from: int | None
    gauges: GaugeRule
    sensitivity: Sensitivity
    bare: Callable[[float], float] | None = None
    sympy: SymPyForm | None = None
    notation: Notation = ByName()
    doubts: Doubts = Doubts()
    numbers_only: bool = True
    gathers: Gathering | None = None
    takes_terms: bool = False
    factorises: bool = False
    is_matrix_work: bool = False
    reads_file: bool = False
    needs_units: bool = False
    gauged_by: Callable[[Sequence[Value]], Sequence[Value]] | None = None
    solver: Solver | None = None
    seeks: Literal["greatest", "least"] | None = None
    symbolic: Literal["derivative", "antiderivative", "solution", "rewriting"] | None = None

    @property
    def name(self) -> str:
        return self.usage.partition("(")[0]

    @property
    def is_extreme(self) -> bool:
        return self.gathers in ("least", "greatest")

    @property
    def could_sample(self) -> bool:
        """Whether its terms could be meant as samples of an interval, as those of a total or a product are not."""
        return self.gathers not in (None, "total", "product")

    @property
    def finds_place(self) -> bool:
        return self.gathers in ("place of least", "place of greatest")

    @property
    def joins_conditions(self) -> bool:
        return self.gathers in ("all", "any")

    def takes(self, count: int) -> bool:
        """Whether it can take so many arguments."""
        most = self.usage.count(",") + 1
        least = most - self.usage.count("[") - self.usage.count("...")
        return least <= count and (count <= most or "..." in self.usage)

    def is_elementwise(self, count: int) -> bool:
        """Whether it goes element by element, given so many arguments."""
        return self.elementwise_from is not None and count >= self.elementwise_from

    def misuse(self) -> CalcError:
        """Returns the error for a call that is not of the form that it takes."""
        of_values = f"for the {self.seeks} of some values, write `{self.name[:3]}`" if self.seeks else ""
        return CalcError(f"`{self.name}` cannot be used like this", f"it is written `{self.usage}`", of_values)

    def __call__(self, arguments: list[Value]) -> Value:
        if not self.takes(len(arguments)) and not self.seeks:
            given = plural(len(arguments), "argument")
            raise CalcError(f"`{self.name}` cannot take {given}", f"it is written `{self.usage}`")
        if self.kernel is None:
            raise self.misuse()
        return self.kernel(*(map(as_quantity, arguments) if self.numbers_only else arguments))
