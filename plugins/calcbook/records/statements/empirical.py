"""Runs a definition that has the option `empirical`."""

from calcbook.diagnostics import CalcError
from calcbook.engine import empirical
from calcbook.engine.evaluator import Evaluator
from calcbook.engine.frame import Frame
from calcbook.engine.reach import names_in
from calcbook.engine.rules.empirical import evaluate_empirical
from calcbook.engine.values import Value
from calcbook.records.sheet import Computed, Sheet
from calcbook.records.working.model import Empirical
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.units.unit import Unit


def compute_empirical(sheet: Sheet, statement: st.Definition, units: tuple[Unit, ...]) -> Computed:
    if tree.is_literal(statement.value):
        raise CalcError("an input is no formula, so it cannot be empirical", "type its unit after its number")
    node = sheet.prepare(statement.value)
    empirical.refuse_unsound_calls(statement.value, units)
    value, frame = evaluate_empirical(sheet.evaluator, node, sheet.names, units, statement.unit)
    return Computed(value, frame, node)


def work_out(statement: st.Definition, units: tuple[Unit, ...], evaluator: Evaluator, frame: Frame) -> Value:
    """Returns the value alone of a definition that is known to be sound, among the names of a frame."""
    names = {name: binding for name in names_in(statement.value) if (binding := frame.find(name))}
    return evaluate_empirical(evaluator, statement.value, names, units, statement.unit)[0]


def units_of_function(statement: st.FunctionDefinition, units: tuple[Unit, ...]) -> Empirical:
    """Returns what an empirical function takes and gives, once it is known to be sound."""
    empirical.refuse_unsound_calls(statement.body, units)
    if statement.unit is None:
        raise empirical.no_unit_error()
    return Empirical(tuple((unit, ()) for unit in units), empirical.unit_given(statement.unit, units))
