"""Evaluates the values after `with`, for a template or a program."""

from functools import partial

from calcbook.engine.frame import named
from calcbook.engine.values import Binding
from calcbook.records import model
from calcbook.records.recording.recorder import Showing
from calcbook.records.sheet import Sheet, shown_by
from calcbook.records.statements.definition import refuse_function
from calcbook.records.working.fitting import fitted_in_passing
from calcbook.records.working.literals import bound_literal
from calcbook.records.working.substitution import working
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options


def evaluate_given(
    sheet: Sheet, statement: st.Statement, given: st.Given, options: Options
) -> tuple[Binding, model.Equation]:
    """A value after `with`, and the line that shows it."""
    node, outer = given.value, sheet.used
    sheet.used = {}
    computed = sheet.compute(node)
    refuse_function(computed.value, node)
    show = partial(shown_by, unit=given.unit, options=options.keeping_units(), span=node.span)
    shown = show(sheet.evaluator, computed.value)
    if not (named(computed.node, computed.frame) or tree.is_literal(node)):
        shown = fitted_in_passing(shown, options)
    source = named(computed.node, computed.frame) or Binding(shown, typed=node if tree.is_literal(node) else None)
    binding = Binding(shown, None, source.typed if given.unit is None else None, source.precision)
    if sheet.recorder:
        sheet.recorder.formula(sheet, binding, node, computed, Showing(show, given.unit))
    steps = working(node, computed, bound_literal(binding, options.precision), options.precision, options)
    about = source.origin.description if source.origin else ""
    line = sheet.source.line_of(node.span.start)
    heading = model.Heading(statement=statement, line=line, options=options, description=about, uses=sheet.used)
    sheet.used = outer | sheet.used
    return binding, model.Equation(heading, given.name.name, shown, steps, is_input=True)
