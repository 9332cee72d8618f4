"""Warns of the units in a statement that may not be what their author meant."""

from collections.abc import Iterator, Mapping

from calcbook.diagnostics import CalcError, Span
from calcbook.engine.functions import callee_of
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.values import Binding, Fields, Quantity
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.formulas import expressions_in
from calcbook.syntax.unit_doubts import UnitDoubt, gravity_doubt
from calcbook.units.dimension import LENGTH, TIME
from calcbook.units.idioms import may_mean_grams


def typed_unit_warnings(statement: st.Statement, names: Mapping[str, Binding]) -> Iterator[CalcError]:
    """The warnings for the units that are typed in a statement."""
    if isinstance(statement, st.Schedule):  # Its other steps are warned of as they run.
        for step in statement.steps:
            if isinstance(step, st.Table):
                yield from typed_unit_warnings(step, names)
    for doubt in statement.reading.doubts if statement.reading else ():
        if not (doubt.variable and _is_plainly_arithmetic(doubt, statement, names)):
            yield CalcError(doubt.message, doubt.hint, span=doubt.span)


def _is_plainly_arithmetic(doubt: UnitDoubt, statement: st.Statement, names: Mapping[str, Binding]) -> bool:
    """Whether the formula shows that the variable is meant, as `sqrt(200 mm/d)` does."""
    if isinstance(statement, st.Formula):
        return True
    binding = names.get(doubt.variable)
    dimension = binding.value.dimension if binding and isinstance(binding.value, Quantity) else None
    if doubt.variable == "t" and dimension == TIME:
        return True
    around = [part for node in expressions_in([statement]) for part in tree.walk(node) if _holds(part.span, doubt.span)]
    callees = [callee_of(part.name, names.get(part.name)) for part in around if isinstance(part, tree.Call)]
    if any(isinstance(callee, Builtin) and callee.doubts.takes_ratio for callee in callees):
        return True
    # Were a rate meant in any of these, a ratio in its place would not agree with the rest.
    needs_agreement = any(isinstance(part, tree.Sum | tree.Compare | tree.Power | tree.Call) for part in around)
    return doubt.is_ratio and dimension in (LENGTH, None) and needs_agreement


def _holds(outer: Span, inner: Span) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def header_unit_warnings(sheet: Sheet, statement: st.Statement, record: model.Record) -> Iterator[CalcError]:
    """The warnings for the units of a data file that a statement has read, in the columns that the calc may use."""
    if not (isinstance(record, model.Equation) and record.is_input and isinstance(record.value, Fields)):
        return
    for name, member in record.value.members.items():
        unit = member.value.unit if isinstance(member.value, Quantity) else None
        if unit is None or not may_mean_grams(unit.factors):
            continue
        if (used := sheet.members_used().get(record.name)) is None or name in used:
            doubt = gravity_doubt(str(unit), statement.span)
            yield CalcError(f"in the column `{name}`, {doubt.message}", doubt.hint, span=doubt.span)
