"""What the translation of one expression works with."""

import numpy as np
from msgspec import Struct, field
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.values import Cells, Quantity
from calcbook.once import units
from calcbook.once.scope import Scope
from calcbook.once.terms import Term, infix, measured, whole
from calcbook.units.dimension import PLAIN

_NEAR = 1e-9


class Reading(Struct, frozen=True):
    """`cautions` gathers where the calc may differ from on-c-e.

    In a table, `drops_units` is set. In a loop, `varies` is: a name's value is then only the first of several.
    """

    scope: Scope
    cautions: list[str] = field(default_factory=list)
    drops_units: bool = False
    varies: bool = False

    def rank(self, term: Term) -> int:
        return len(self.scope.value(term).shape)

    def has_unit(self, term: Term) -> bool:
        return term.held != () and isinstance(value := self.scope.value(term), Quantity) and value.dimension != PLAIN

    def plain(self, term: Term, use: str) -> Term:
        if self.has_unit(term):
            raise CalcError(f"{use} of a value with a unit depends on the unit in which on-c-e held it")
        return term

    def number_of(self, term: Term) -> Term | None:
        """The value without its unit, unconverted. None where the unit that on-c-e held cannot be told."""
        if not self.has_unit(term):
            return replace(term, held=(), is_whole=term.is_whole and term.held == ())
        if term.held is None or not units.is_settled(term.held):
            return None
        unit = measured(whole(1), term.held, self.scope)
        return whole(1) if unit.text == term.text else replace(infix(term, "/", unit), lists=term.lists)

    def numbers(self, term: Term) -> Cells | None:
        """Those that on-c-e holds for it. None where they vary, or lie in a branch that cannot be computed."""
        if self.varies or term.held is None:
            return None
        try:
            multiple, unit = units.measure(term.held)
            return self.scope.quantity(term).magnitude / unit.scale / float(multiple)
        except CalcError:
            return None


def are_whole(numbers: Cells) -> Cells:
    return np.isclose(numbers, np.rint(numbers), rtol=_NEAR, atol=0)
