"""Runs a value that is shown again, on a line of its own or in prose."""

from functools import partial

from msgspec.structs import replace

from calcbook.engine.fields import binding_of, sound
from calcbook.engine.frame import named
from calcbook.engine.values import Binding, Fields, Quantity
from calcbook.records import model
from calcbook.records.recording.recorder import Showing
from calcbook.records.sheet import Sheet, shown_by
from calcbook.records.statements.definition import members_of, refuse_function
from calcbook.records.working.literals import bound_literal, literal
from calcbook.records.working.second_units import second_unit
from calcbook.records.working.substitution import working
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options


def display(sheet: Sheet, statement: st.Display, options: Options) -> model.Equation:
    node = statement.value
    computed = sheet.compute(node)
    value = computed.value
    refuse_function(value, node)
    binding = named(computed.node, computed.frame) if computed.node is node else None
    keeps_unit = binding is not None and "units" not in statement.settings
    its_options = options.keeping_units() if keeps_unit else options
    show = partial(shown_by, unit=statement.unit, options=its_options, span=node.span, node=node)
    shown = show(sheet.evaluator, value)
    again = Binding(shown, binding.origin if binding else None, None, options.precision)
    if sheet.recorder:
        sheet.recorder.formula(sheet, again, node, computed, Showing(show, statement.unit, its_options.fit_units))
    unchanged = not isinstance(shown, Quantity) or (
        isinstance(value, Quantity) and shown.unit is value.unit and shown.fitted is value.fitted
    )
    has_own_precision = bool({"digits", "decimals"} & set(statement.settings))
    if statement.in_prose and isinstance(value, Fields) and value.file and not value.rows:
        result = _label_of(value, options)
    elif binding is not None and unchanged and not has_own_precision:
        result = bound_literal(binding, binding.precision or options.precision)
    else:
        result = literal(shown, options.precision)
    steps = working(node, computed, result, options.precision, options)
    heading = sheet.heading(statement, options)
    if binding is not None and binding.origin is not None and isinstance(node, tree.Name):
        heading = replace(heading, description=heading.description or binding.origin.description)
        if not statement.in_prose and not unchanged:
            sheet.names[node.name] = again
    also = second_unit(sheet, shown, statement, options)
    return model.Equation(heading, "", shown, steps, also=also, members=members_of(shown, options))


def _label_of(row: Fields, options: Options) -> tree.Expr:
    """Returns what a sentence calls a row, such as a chosen section: its first cell."""
    first = next(iter(row.members.values()))
    sound(first)
    return bound_literal(binding_of(first), options.precision)
