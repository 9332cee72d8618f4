"""Runs a definition: an input or an equation."""

from functools import partial

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import convert, settle
from calcbook.engine.doubts import counts, temperatures, turns
from calcbook.engine.evaluator import Evaluator
from calcbook.engine.fields import binding_of
from calcbook.engine.frame import named
from calcbook.engine.functions import builtin_of
from calcbook.engine.kinds import kind_of
from calcbook.engine.values import Binding, Fields, Function, Marks, Quantity, Value
from calcbook.records import model
from calcbook.records.recording.recorder import Recorder, Showing
from calcbook.records.sheet import Computed, Sheet, shown_by
from calcbook.records.statements.empirical import compute_empirical, work_out
from calcbook.records.statements.input_choices import allowed_values
from calcbook.records.working.fitting import unfitted
from calcbook.records.working.literals import as_typed, bound_literal, literal
from calcbook.records.working.model import Working
from calcbook.records.working.polynomials import fit_of
from calcbook.records.working.second_units import second_unit
from calcbook.records.working.substitution import working
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision

_WIDEST_ROW = 8


def define(sheet: Sheet, statement: st.Definition, options: Options) -> model.Equation:
    name, node = statement.name, statement.value
    computed = compute_empirical(sheet, statement, options.empirical) if options.empirical else sheet.compute(node)
    choices = allowed_values(sheet, statement, options.choices) if options.choices else None
    value = computed.value
    refuse_function(value, node)
    is_input = tree.is_literal(node)
    typed = node if is_input else _as_read(computed, options)
    if is_input and (override := sheet.override_of(statement)):
        if choices is None:  # Choices may be of two kinds, as labels are.
            _refuse_other_kind(name, value, override.value)
        if isinstance(value, Quantity) and isinstance(override.value, Quantity):
            pair = [value, override.value]
            sheet.evaluator.doubt([*turns.of_meeting(pair), *temperatures.of_meeting(pair, [node, node])], node.span)
        override = _with_unit_of(value, override)
        value, typed = override.value, override.typed
        node = bound_literal(override, options.precision)
        sheet.used = dict(sheet.surroundings.host.uses.get(name, {})) if sheet.surroundings.host else {}
    its_options = options.keeping_units() if is_input else replace(options, fit_units=False) if typed else options
    show = Showing(partial(_shown, statement, node, its_options), statement.unit, its_options.fit_units)
    shown = show.apply(sheet.evaluator, value)
    if isinstance(value, Quantity) and isinstance(shown, Quantity) and statement.unit not in (None, value.unit):
        typed = None
    if statement.unit is not None and isinstance(typed, tree.Drawing):
        typed = None
    result = as_typed(typed) if typed else literal(shown, options.precision)
    if isinstance(value, Fields) and value.rows and (builtin := builtin_of(node)) and builtin.reads_file:
        is_input, node = True, result  # A table that is read is as good as typed.
    steps = (
        Working(node, node, node, result) if is_input else working(node, computed, result, options.precision, options)
    )
    also = second_unit(sheet, shown, statement, options)
    heading = sheet.heading(statement, options, None if is_input else "eq", name)
    origin = sheet.origin(heading, name)
    sheet.add_target(name, origin)
    binding = Binding(shown, origin, typed, options.precision)
    if sheet.recorder:
        _record(sheet, sheet.recorder, statement, options, computed, binding, show)
    replaces = sheet.bind(name, binding, options)
    members = members_of(shown, options)
    kept = _of_use(sheet, name, shown, members)
    return model.Equation(
        heading,
        name,
        shown,
        steps,
        is_input=is_input,
        also=also,
        replaces=replaces,
        members=kept,
        omitted=len(members) - len(kept),
        choices=choices,
        fit=fit_of(node, value, options.precision),
    )


def _shown(statement: st.Definition, node: Expr, options: Options, evaluator: Evaluator, value: Value) -> Value:
    """Returns the value of a definition in its unit, and raises the doubts about it. `node` is what is printed."""
    name, is_input = statement.name, tree.is_literal(statement.value)
    evaluator.doubt(counts.of_definition(name, node, value), node.span)
    value = value if is_input or options.fit_units else unfitted(value)
    written = tree.Name(name) if is_input else node
    return shown_by(evaluator, value, unit=statement.unit, options=options, span=node.span, node=written)


def _record(
    sheet: Sheet,
    recorder: Recorder,
    statement: st.Definition,
    options: Options,
    computed: Computed,
    binding: Binding,
    show: Showing,
) -> None:
    node = statement.value
    if tree.is_literal(node) and (override := sheet.override_of(statement)):
        recorder.given(sheet, binding, override, computed.value, show, is_listed=bool(options.choices))
    elif options.empirical:
        recorder.worked_out(sheet, binding, node, computed, partial(work_out, statement, options.empirical), show)
    else:
        recorder.formula(sheet, binding, node, computed, show)


def _of_use(sheet: Sheet, name: str, value: Value, members: dict[str, Expr]) -> dict[str, Expr]:
    """Returns the members to print: of a wide row of a file, its label and the columns that the calc uses."""
    if len(members) <= _WIDEST_ROW or not (isinstance(value, Fields) and value.file):
        return members
    used = sheet.members_used().get(name)
    return {key: each for at, (key, each) in enumerate(members.items()) if not used or not at or key in used}


def _as_read(computed: Computed, options: Options) -> Expr | None:
    """Returns the digits that a data file has for a single cell, if they can be printed as they are."""
    cell = named(computed.node, computed.frame) if isinstance(computed.node, tree.Field) else None
    if cell is None or not isinstance(cell.value, Quantity) or cell.value.shape or options.precision != Precision():
        return None
    return cell.typed if settle(cell.value, options.units, options.preferred).unit is cell.value.unit else None


def members_of(value: Value, options: Options) -> dict[str, Expr]:
    if not isinstance(value, Fields) or (value.rows and value.file):
        return {}
    bindings = {name: binding_of(member) for name, member in value.members.items()}
    return {name: bound_literal(each, options.precision) for name, each in bindings.items() if not each.fault}


def refuse_function(value: Value, node: Expr) -> None:
    if isinstance(value, Function):
        call = f"{value.name}({', '.join(value.parameters)})"
        raise CalcError(f"`{value.name}` is a function, not a value", f"call it: `{call}`", span=node.span)


def _refuse_other_kind(name: str, own: Value, given: Value) -> None:
    phrase = f"set `{name}`, which is {{}}, to {{}}"
    if isinstance(own, Quantity) and isinstance(given, Quantity):
        agree([own, given], phrase)
    elif type(own) is not type(given):
        raise CalcError("cannot " + phrase.format(kind_of(own), kind_of(given)))


def _with_unit_of(own: Value, override: Binding) -> Binding:
    """Gives a bare 0 the unit of the input that it replaces, so that what follows keeps its dimension."""
    given = override.value
    if isinstance(own, Quantity) and own.unit and isinstance(given, Quantity) and given.marks & Marks.ZERO:
        return Binding(convert(given, own.unit)) if own.unit.factors else override
    return override
