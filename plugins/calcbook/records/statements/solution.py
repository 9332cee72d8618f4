"""Runs a statement that gives a name to each value of a solver."""

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.frame import Frame
from calcbook.engine.rules import boxes
from calcbook.engine.values import Binding, Quantity, Value
from calcbook.records import model
from calcbook.records.sheet import Computed, Sheet
from calcbook.records.working.balances import system_working
from calcbook.records.working.extremes import frame_at_extreme
from calcbook.records.working.literals import literal
from calcbook.records.working.model import Working
from calcbook.records.working.second_units import second_unit, suits
from calcbook.records.working.substitution import working
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision
from calcbook.units.unit import Unit


def define_several(sheet: Sheet, statement: st.MultipleDefinition, options: Options) -> model.Solution:
    node, frame = sheet.prepare(statement.value), Frame(sheet.names)
    if not isinstance(node, tree.Loop | tree.Box) or not (meanings := boxes.meanings_of(node)):
        raise st.no_solver(statement.value)
    _refuse_other_count(statement, node, meanings)
    _refuse_other_order(statement, meanings)
    try:
        values = boxes.solve(sheet.evaluator, node, frame)
    except CalcError as fault:
        fault.span = fault.span or node.span
        raise
    shown = _shown(sheet, statement, values, options)
    again = _second_units(sheet, statement, shown, options)
    # The workings are made before any name is bound, since the formula may use an earlier value of one.
    precisions = _precisions(node, frame, len(shown), options.precision)
    workings = [
        _working(statement.value, Computed(value, frame, node), meaning, replace(options, precision=precision))
        for value, meaning, precision in zip(shown, meanings, precisions, strict=True)
    ]
    system = None
    if isinstance(statement.value, tree.Box) and isinstance(node, tree.Box) and all(meanings):
        system = system_working(sheet, statement.value, node, frame, shown, options)
    first = sheet.heading(statement, options, "eq", statement.names[0].name)
    results = []
    for place, name in enumerate(each.name for each in statement.names):
        heading = _further_heading(sheet, first, name) if place else first
        if place and not meanings[0] and first.description:  # The place of the greatest moment is no moment.
            heading = replace(heading, description=f"{first.description}, at {meanings[place]}")
        origin = sheet.origin(heading, name)
        sheet.add_target(name, origin)
        replaces = sheet.bind(name, Binding(shown[place], origin, None, precisions[place]), options)
        results.append(
            model.Equation(heading, name, shown[place], workings[place], also=again[place], replaces=replaces)
        )
    return model.Solution(first, tuple(results), system)


def _refuse_other_count(
    statement: st.MultipleDefinition, node: tree.Loop | tree.Box, meanings: tuple[str, ...]
) -> None:
    if len(statement.names) == len(meanings):
        return
    wanted = ", then ".join(f"`{meaning}`" if meaning else f"the {node.function}" for meaning in meanings)
    gives = "one value" if len(meanings) == 1 else f"{len(meanings)} values"
    raise CalcError(
        f"there are {len(statement.names)} names, and this `{node.function}` gives {gives}",
        f"give one name for {wanted}",
        span=statement.names[0].span.to(statement.names[-1].span),
    )


def _refuse_other_order(statement: st.MultipleDefinition, meanings: tuple[str, ...]) -> None:
    """Refuses a name that is spelled as one variable and stands in the place of another."""
    for name, meaning in zip(statement.names, meanings, strict=True):
        if name.name in meanings and name.name != meaning:
            taken = f"the value of `{meaning}`" if meaning else "the value of the formula"
            hint = "the names take their values in the order of the ranges"
            raise CalcError(f"`{name.name}` is varied, but here it would take {taken}", hint, span=name.span)


def _shown(
    sheet: Sheet, statement: st.MultipleDefinition, values: tuple[Quantity, ...], options: Options
) -> list[Value]:
    """Returns each value in its unit."""
    units = statement.units if len(statement.units) > 1 else (statement.units or (None,)) * len(values)
    shown = []
    for name, value, unit in zip(statement.names, values, units, strict=True):
        try:
            shown.append(sheet.shown(value, unit, options, name.span))
        except CalcError as fault:
            if len(statement.units) == 1:
                fault.hints += ("give a unit for each name, with commas between them",)
            raise
    return shown


def _precisions(node: Expr, frame: Frame, count: int, asked: Precision) -> list[Precision]:
    """Returns the precision of each value. The place of an extreme keeps to its side of a jump."""
    inner = frame_at_extreme(node, frame)
    if inner is None or inner.extreme is None:
        return [asked] * count
    return [asked, *(asked.leaning(coordinate.lean) for coordinate in inner.extreme.coordinates)]


def _second_units(
    sheet: Sheet, statement: st.MultipleDefinition, values: list[Value], options: Options
) -> list[Expr | None]:
    """Returns what `also=` asks for. A unit goes to the values that it fits, and must fit one."""
    unit = options.also
    fits = [not isinstance(unit, Unit) or (isinstance(value, Quantity) and suits(unit, value)) for value in values]
    return [
        second_unit(sheet, value, statement, options) if is_fit or not any(fits) else None
        for value, is_fit in zip(values, fits, strict=True)
    ]


def _working(written: Expr, computed: Computed, meaning: str, options: Options) -> Working:
    """Returns the working of a solver's formula, or that of a variable, which reads `x of root(...)`."""
    result = literal(computed.value, options.precision)
    if not meaning:
        return working(written, computed, result, options.precision, options)
    formula = tree.Compare((tree.Name(meaning), written), ("of",))
    in_numbers = working(written, computed, result, options.precision).substituted
    return Working(formula, formula, replace(formula, operands=(tree.Name(meaning), in_numbers)), result)


def _further_heading(sheet: Sheet, first: model.Heading, name: str) -> model.Heading:
    """Returns the heading of a name after the first: it has the same number, its own anchor, and no label."""
    key = sheet.numbering.anchor(f"def-{name}")
    return replace(first, options=replace(first.options, label=""), anchor=key if first.anchor else "", key=key)
