"""Runs inputs, equations, functions and formulas."""

from contextlib import suppress

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine import symbolic
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import convert, settle
from calcbook.engine.doubts import counts, review, temperatures, turns
from calcbook.engine.fields import binding_of
from calcbook.engine.frame import named
from calcbook.engine.functions import SIGNS
from calcbook.engine.values import Binding, Fields, Function, Marks, Quantity, Routine, Value, kind_of
from calcbook.records import model
from calcbook.records.literals import as_typed, bound_literal, literal
from calcbook.records.sheet import Computed, Sheet
from calcbook.records.working import working
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision
from calcbook.units.unit import Unit

_WIDEST_ROW = 8


def define(sheet: Sheet, statement: st.Definition, options: Options) -> model.Record:
    name, node = statement.name, statement.value
    computed = sheet.compute(node)
    value = computed.value
    _refuse_function(value, node)
    sheet.evaluator.doubt(counts.of_definition(name, node, value), node.span)
    is_input = tree.is_literal(node)
    typed = node if is_input else _as_read(computed, options)
    if is_input and name in sheet.surroundings.overrides:
        override = sheet.surroundings.overrides[name]
        _refuse_other_kind(name, value, override.value)
        if isinstance(value, Quantity) and isinstance(override.value, Quantity):
            pair = [value, override.value]
            sheet.evaluator.doubt([*turns.of_meeting(pair), *temperatures.of_meeting(pair, [node, node])], node.span)
        override = _with_unit_of(value, override)
        value, typed = override.value, override.typed
        node = bound_literal(override, options.precision)
        sheet.used = dict(sheet.surroundings.host.uses.get(name, {})) if sheet.surroundings.host else {}
    its_options = options.keeping_units() if is_input else options
    shown = sheet.shown(value, statement.unit, its_options, node.span, tree.Name(name) if is_input else node)
    if isinstance(value, Quantity) and isinstance(shown, Quantity) and statement.unit not in (None, value.unit):
        typed = None
    if statement.unit is not None and isinstance(typed, tree.Drawing):
        typed = None
    result = as_typed(typed) if typed else literal(shown, options.precision)
    if isinstance(value, Fields) and value.rows and isinstance(node, tree.Call) and node.name == "read":
        is_input, node = True, result  # A table that is read is as good as typed.
    steps = model.Working(node, node, node, result) if is_input else working(node, computed, result, options.precision)
    also = second_unit(sheet, shown, statement, options)
    heading = sheet.heading(statement, options, "" if is_input else "eq", name)
    origin = sheet.origin(heading, "eq", name)
    sheet.add_target(name, origin)
    replaces = sheet.bind(name, Binding(shown, origin, typed, options.precision), options)
    members = _members(shown, options)
    kept = _of_use(sheet, name, shown, members)
    return model.Equation(heading, name, shown, steps, is_input, also, replaces, kept, len(members) - len(kept))


def _of_use(sheet: Sheet, name: str, value: Value, members: dict[str, Expr]) -> dict[str, Expr]:
    """Of a wide row of a file, its label and the columns that the calc uses."""
    if len(members) <= _WIDEST_ROW or not (isinstance(value, Fields) and value.file):
        return members
    used = sheet.members_used().get(name)
    return {key: each for at, (key, each) in enumerate(members.items()) if not used or not at or key in used}


def _as_read(computed: Computed, options: Options) -> Expr | None:
    """A single cell of a data file keeps the digits that the file has."""
    cell = named(computed.node, computed.frame) if isinstance(computed.node, tree.Field) else None
    if cell is None or not isinstance(cell.value, Quantity) or cell.value.shape or options.precision != Precision():
        return None
    return cell.typed if settle(cell.value, options.units, options.preferred).unit is cell.value.unit else None


def _members(value: Value, options: Options) -> dict[str, Expr]:
    if not isinstance(value, Fields) or (value.rows and value.file):
        return {}
    bindings = {name: binding_of(member) for name, member in value.members.items()}
    return {name: bound_literal(each, options.precision) for name, each in bindings.items() if not each.fault}


def evaluate_given(sheet: Sheet, given: st.Given, options: Options) -> tuple[Binding, model.Equation]:
    """A value after `with`, and the line that shows it."""
    node, outer = given.value, sheet.used
    sheet.used = {}
    computed = sheet.compute(node)
    _refuse_function(computed.value, node)
    shown = sheet.shown(computed.value, given.unit, options.keeping_units(), node.span)
    source = named(computed.node, computed.frame) or Binding(shown, typed=node if tree.is_literal(node) else None)
    binding = Binding(shown, None, source.typed if given.unit is None else None, source.precision)
    steps = working(node, computed, bound_literal(binding, options.precision), options.precision)
    about = source.origin.description if source.origin else ""
    heading = model.Heading(sheet.source.line_of(node.span.start), options, description=about, uses=sheet.used)
    sheet.used = outer | sheet.used
    return binding, model.Equation(heading, given.name.name, shown, steps, is_input=True)


def _refuse_function(value: Value, node: Expr) -> None:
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
    """A bare 0 takes the unit of the input that it replaces, so that what follows keeps its dimension."""
    given = override.value
    if isinstance(own, Quantity) and own.unit and isinstance(given, Quantity) and given.marks & Marks.ZERO:
        return Binding(convert(given, own.unit)) if own.unit.factors else override
    return override


def suits(unit: Unit, value: Quantity) -> bool:
    """Whether a second unit that was set for many values is meant for this one. A ratio is no angle, nor Hz rad/s."""
    return unit.dimension == value.dimension and unit.angle == value.angle


def in_second_unit(value: Quantity, statement: st.Statement, options: Options) -> Quantity | None:
    """What `also=` asks for. One that a fence or a page sets applies only where it fits."""
    if isinstance(options.also, Unit):
        if not suits(options.also, value) and "also" not in statement.settings:
            return None
        again = convert(value, options.also)
    else:
        again = settle(value, options.also)
        again = again if again.unit is value.unit else settle(again, options.also, options.preferred)
    return None if again.unit is value.unit else again


def second_unit(sheet: Sheet, value: Value, statement: st.Statement, options: Options) -> Expr | None:
    if options.also is None:
        return None
    if not isinstance(value, Quantity):
        if "also" in statement.settings:
            raise CalcError(f"cannot show {kind_of(value)} in a second unit")
        return None
    again = in_second_unit(value, statement, options)
    if again is None:
        return None
    asked = options.also if isinstance(options.also, Unit) else None
    sheet.evaluator.doubt(review.of_showing(value, again, asked, None), statement.span)
    return literal(again, options.precision)


def display(sheet: Sheet, statement: st.Display, options: Options, *, in_prose: bool = False) -> model.Record:
    node = statement.value
    computed = sheet.compute(node)
    value = computed.value
    _refuse_function(value, node)
    binding = named(computed.node, computed.frame) if computed.node is node else None
    keeps_unit = binding is not None and "units" not in statement.settings
    shown = sheet.shown(value, statement.unit, options.keeping_units() if keeps_unit else options, node.span, node)
    unchanged = not isinstance(shown, Quantity) or (isinstance(value, Quantity) and shown.unit is value.unit)
    has_own_precision = bool({"digits", "decimals"} & set(statement.settings))
    if binding is not None and unchanged and not has_own_precision:
        result = bound_literal(binding, binding.precision or options.precision)
    else:
        result = literal(shown, options.precision)
    steps = working(node, computed, result, options.precision)
    heading = sheet.heading(statement, options)
    if binding is not None and binding.origin is not None and isinstance(node, tree.Name):
        heading = replace(heading, description=heading.description or binding.origin.description)
        if not in_prose and not unchanged:
            sheet.names[node.name] = Binding(shown, binding.origin, None, options.precision)
    also = second_unit(sheet, shown, statement, options)
    return model.Equation(heading, "", shown, steps, also=also, members=_members(shown, options))


def define_function(sheet: Sheet, statement: st.FunctionDefinition, options: Options) -> model.Record:
    name = statement.name
    if name in SIGNS:
        raise CalcError(f"`{name}` is built in, and is printed as a sign", "give this function another name")
    # A function that names itself means its earlier definition, if there is one, as `x = x + 1` does.
    bound = frozenset(statement.parameters) | ({name} - sheet.names.keys())
    body = sheet.prepare(statement.body, bound)
    heading = sheet.heading(statement, options, "eq", name)
    origin = sheet.origin(heading, "eq", name)
    sheet.add_target(name, origin)
    captured = {each: sheet.names[each] for each in heading.uses}
    fixed = tuple(each for used in captured for each in sheet.history.fixed(used, statement.parameters))
    function = Function(name, statement.parameters, body, origin, statement.unit, captured, fixed=fixed)
    replaces = sheet.bind(name, Binding(function, origin), options)
    call = tree.Call(name, tuple(tree.Name(parameter) for parameter in statement.parameters))
    routines = {each: held.value for each, held in captured.items() if isinstance(held.value, Routine)}
    return model.Formula(heading, (call, statement.body, *[body] * (body is not statement.body)), replaces, routines)


def show_formula(sheet: Sheet, statement: st.Formula, options: Options) -> model.Record:
    if statement.unit is not None:
        raise CalcError("a `show` formula has no value, so it takes no unit")
    first = statement.sides[0]
    name = first.name if isinstance(first, tree.Name | tree.Call) and len(statement.sides) > 1 else ""
    sides = statement.sides
    if any(symbolic.symbolic_calls(last := sides[-1], sheet.names)):
        if symbolic.operation_of(last, sheet.names) == "isolate" and len(sides) == 1:
            name = symbolic.variable_of(last)
            sides = (tree.Name(name), last)
        with suppress(symbolic.UnknownFunctionError):
            sides = (*sides, symbolic.closed(last, sheet.names, frozenset(), sheet.shape_of))
    heading = sheet.heading(statement, options, "eq")
    if name:
        sheet.formulas.setdefault(name, (sheet.origin(heading, "eq", name),))
    return model.Formula(heading, sides)
