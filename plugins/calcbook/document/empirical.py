"""The note beside an empirical formula."""

from calcbook.document.inlines import Inlines
from calcbook.document.words import joined, maths
from calcbook.notation.printer import symbolic
from calcbook.notation.symbols import unit_text
from calcbook.records.working.model import Empirical
from calcbook.syntax.tree import Expr
from calcbook.units.unit import NO_UNIT, Unit


def units_sentence(empirical: Empirical) -> Inlines:
    """Returns the sentence that tells in which units a formula takes its values and gives its result."""
    parts = [_in_unit(uses, unit) for unit, uses in empirical.takes if uses]
    if unnamed := [unit_text(unit) for unit, uses in empirical.takes if not uses]:
        parts.append((f"values\xa0[{', '.join(unnamed)}]",))
    if empirical.gives is not NO_UNIT:
        parts.append((f"result\xa0[{unit_text(empirical.gives)}]",))
    return ("Empirical formula, in fixed units: ", *joined("; ", parts), ".") if parts else ("Empirical formula.",)


def _in_unit(uses: tuple[Expr, ...], unit: Unit) -> Inlines:
    names = joined(", ", [(maths(symbolic(use)),) for use in uses])
    return (*names, f"\xa0[{unit_text(unit)}]")
