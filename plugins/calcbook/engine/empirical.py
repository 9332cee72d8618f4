"""Empirical formulas, which take each value as a plain number in a listed unit, and give their result in one.

A formula is evaluated as any other, in a frame whose names stand for those numbers. So its working shows them too.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.arithmetic import is_surely_interval
from calcbook.engine.conversion import convert
from calcbook.engine.domain import finite
from calcbook.engine.frame import Frame
from calcbook.engine.functions import builtin_of
from calcbook.engine.kinds import as_quantity, kind_of
from calcbook.engine.measuring import measured
from calcbook.engine.values import Binding, Fields, Marks, Member, OwnFunction, Quantity, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units import table
from calcbook.units.dimension import LENGTH, PLAIN
from calcbook.units.unit import NO_UNIT, Unit, named, unit_of

Units = Sequence[Unit]
_SCALE_DECIMALS = 10  # Taking 273.15 off leaves noise in the thirteenth decimal.
_ON_ITS_OWN = "work it out on a line above, and use its name here"


def has_unit(value: Value | None) -> bool:
    """Whether a value has a dimension or is an angle. A ratio such as 5 % is a plain number already."""
    return isinstance(value, Quantity) and (value.dimension != PLAIN or bool(value.angle))


def unit_taken(value: Quantity, units: Units) -> Unit | None:
    """Returns the listed unit in which a value is taken. On a scale such as degC, a difference is taken in degrees."""
    unit = next((each for each in units if each.measures(value.dimension, value.angle)), None)
    if unit is not None and unit.offset and is_surely_interval(value):
        return named(table.INTERVALS[unit.lone_name])
    return unit


def as_number(value: Quantity, units: Units, subject: str = "this") -> Quantity:
    """Returns a value as a number of its listed unit. An angle that has none stays, for `sin` and its kin."""
    unit = unit_taken(value, units)
    if unit is None:
        if value.dimension == PLAIN:
            return value
        raise _not_listed(subject, value, units)
    if unit.offset and not value.marks & Marks.TEMPERATURE:
        raise CalcError(
            f"{subject} could be a temperature or a change of one",
            f"for a temperature, define it as `{'' if value.marks & Marks.KELVIN else '0 K + '}... -> {unit}`",
            f"for a change, define it with `-> {table.INTERVALS[unit.lone_name]}`",
        )
    convert(value, unit)  # It refuses to lose a 2π, or to take a temperature for an interval.
    numbers = (value.magnitude - unit.offset) / unit.scale
    numbers = np.round(numbers, _SCALE_DECIMALS) if unit.offset else numbers
    return Quantity(numbers, unit=NO_UNIT, marks=Marks.TYPED, noise=value.noise, taken_from=value.taken_from)


def _not_listed(subject: str, value: Quantity, units: Units) -> CalcError:
    lengths = [unit for unit in units if unit.dimension == LENGTH and unit.lone_name]
    powers = [unit_of([(unit.lone_name, power)]) for unit in lengths for power in (2, 3, 4)]
    example = next((f", such as `{unit}`" for unit in powers if unit.dimension == value.dimension), "")
    return CalcError(
        f"{subject} is {kind_of(value)}, and `empirical` lists no unit for that",
        f"add the unit that the formula's source has for it{example}",
    )


class _Numbers(Mapping[str, Binding]):
    """Names as plain numbers, each made when it is first asked for. One that cannot be made keeps its unit."""

    def __init__(self, names: Mapping[str, Binding], units: Units) -> None:
        self._names, self._units = names, units
        self._made: dict[str, Binding] = {}

    def __getitem__(self, name: str) -> Binding:
        if name not in self._made:
            self._made[name] = self._binding(self._names[name])
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def _binding(self, binding: Binding) -> Binding:
        value = binding.value
        if isinstance(value, Fields):
            members = {name: self._member(member) for name, member in value.members.items()}
            return replace(binding, value=replace(value, members=members))
        number = self._number(value)
        if number is value:
            return binding
        return replace(binding, value=number, typed=binding.typed and digits_alone(binding.typed, value, self._units))

    def _member(self, member: Member) -> Member:
        value, number = member.value, self._number(member.value)
        if number is value:
            return member
        is_as_read = isinstance(value, Quantity) and unit_taken(value, self._units) is value.unit
        return replace(member, value=number, texts=member.texts if is_as_read else ())

    def _number(self, value: Value) -> Value:
        try:
            return as_number(as_quantity(value), self._units) if has_unit(value) else value
        except CalcError:
            return value  # If the formula uses it, that is reported.


def digits_alone(literal: Expr, value: Value, units: Units) -> Expr | None:
    """Returns a literal without its unit, if it was typed in the one in which it is taken."""
    if isinstance(literal, tree.Negate):
        unsigned = digits_alone(literal.operand, value, units)
        return unsigned and replace(literal, operand=unsigned)
    if isinstance(literal, tree.Number | tree.Vector) and literal.unit is unit_taken(as_quantity(value), units):
        return replace(literal, unit=NO_UNIT, words=())
    return None


def frame_of_numbers(formula: Expr, names: Mapping[str, Binding], units: tuple[Unit, ...]) -> Frame:
    """Returns the frame in which a formula is evaluated. Its parent has the names with their units."""
    for use, value in values_used(formula, names):
        try:
            as_number(value, units, f"`{use.name}`" if isinstance(use, tree.Name | tree.Field) else "this")
        except CalcError as fault:
            fault.span = use.span
            raise
    return Frame(_Numbers(names, units), Frame(names), empirical=units)


def values_used(formula: Expr, names: Mapping[str, Binding]) -> Iterator[tuple[Expr, Quantity]]:
    """Yields each name, member and literal of a formula that has a unit, with a value of its kind."""
    free = {id(use): names[use.name].value for use in tree.free_names(formula) if use.name in names}
    for part in tree.walk(formula):
        value: Value | None
        if isinstance(part, tree.Field):
            owners = [free.get(id(use)) for use in tree.free_names(part.target)]
            members = [owner.members.get(part.name) for owner in owners if isinstance(owner, Fields)]
            value = members[0].value if members and members[0] else None
        else:
            value = free.get(id(part)) if isinstance(part, tree.Name) else measured(1.0, unit_typed(part))
        if isinstance(value, Quantity) and has_unit(value):
            yield part, value


def unit_typed(node: Expr) -> Unit:
    """Returns the unit that is typed in a literal. Any other node has `NO_UNIT`."""
    if isinstance(node, tree.Drawing):
        return node.parts[0].unit
    return node.unit if isinstance(node, tree.Number | tree.Vector) else NO_UNIT


def refuse_unsound_calls(formula: Expr, units: Units) -> None:
    """Refuses each call that could expect values with their units as well as plain numbers."""
    for part in tree.walk(formula):
        builtin = builtin_of(part)
        if isinstance(part, tree.Call) and (builtin is None or builtin.needs_units):
            raise own_call_error(part)
        if builtin and builtin.symbolic:
            raise CalcError("symbolic work cannot be part of an empirical formula", _ON_ITS_OWN, span=part.span)
        angle = next((unit for unit in units if unit.angle), None)
        if builtin and builtin.doubts.takes_angle and angle:
            message = f"`{builtin.name}` takes an angle, but this formula makes a plain number of what is in {angle}"
            raise CalcError(message, f"{_ON_ITS_OWN}; or leave {angle} out, if nothing else needs it", span=part.span)


def own_call_error(call: tree.Call) -> CalcError:
    message = f"in an empirical formula, `{call.name}` could be given values with their units or plain numbers"
    return CalcError(message, _ON_ITS_OWN, span=call.span)


def doubts_of_call(function: OwnFunction, names: Mapping[str, Binding]) -> Iterator[CalcError]:
    """Yields a doubt if a function is given a bare number, while a unit that it lists is left with nothing to take."""
    units, given = function.empirical, {name: names[name].value for name in function.parameters}
    bare = [name for name, value in given.items() if _is_bare(value)]
    if not bare or any(isinstance(binding.value, Fields) for binding in names.values()):
        return
    taken = [unit_taken(value, units) for _, value in values_used(function.body, names)]
    if any(taken):  # The result's unit is then listed for a reason of its own.
        taken.append(unit_given(function.unit or NO_UNIT, units))
    for unit in units:
        if not any(each and each.measures(unit.dimension, unit.angle) for each in taken):
            yield CalcError(
                f"`{function.name}` lists {unit} but is given nothing in such a unit, and `{bare[0]}` is a bare number",
                "give the number its unit",
                f"if it has none, take {unit} off the list; for the result alone, end the formula with `* 1 {unit}`",
            )
            return


def _is_bare(value: Value) -> bool:
    if not isinstance(value, Quantity) or has_unit(value):
        return False
    return value.unit in (None, NO_UNIT) and not value.marks & Marks.ZERO


def unit_given(shown: Unit, units: Units) -> Unit:
    """Returns the listed unit of a formula's result, which is to be `shown` in another of its kind."""
    kind = measured(1.0, shown)
    if not has_unit(kind):
        if shown.scale != 1:
            raise CalcError(
                f"this formula could give a number of {shown}, or a ratio that is to be shown in {shown}",
                f"for a number of {shown}, write `n = ... -> 1`, and below it `x = n * 1 [{shown}] -> {shown}`",
                f"for a ratio, write `r = ... -> 1`, and below it `x = r -> {shown}`",
            )
        return NO_UNIT
    unit = unit_taken(kind, units)
    if unit is None:
        raise _not_listed("the result", kind, units)
    if unit.offset and not shown.offset:
        interval = table.INTERVALS[unit.lone_name]
        hint = f"write `-> {unit}` for a temperature, or `-> {interval}`"
        raise CalcError(f"a result in {shown} could be a temperature or a change of one", hint)
    return unit


def result_of(formula: Expr, frame: Frame, shown: Unit | None) -> Value:
    """Returns the value of a formula that has been evaluated, with the listed unit of its kind."""
    _refuse_units_left(formula, frame)
    number = frame.values[id(formula)]
    if isinstance(number, Fields):
        raise CalcError(f"an empirical formula cannot give {kind_of(number)}, whose values would lose their units")
    if not isinstance(number, Quantity):
        return number
    if shown is None:
        raise no_unit_error()
    result = measured(number.magnitude, unit_given(shown, frame.empirical))
    if result.unit is NO_UNIT:
        return replace(number, marks=number.marks & ~Marks.TYPED)
    return replace(result, magnitude=finite(result.magnitude), noise=number.noise, taken_from=number.taken_from)


def no_unit_error() -> CalcError:
    hint = "write it before the options, as in `-> kip`; for a plain number, write `-> 1`"
    return CalcError("an empirical formula needs a unit after `->`, to say what its result is", hint)


def _refuse_units_left(node: Expr, frame: Frame) -> None:
    """Refuses any part that did not become a plain number, such as an angle that is in no `sin` or the like."""
    builtin = builtin_of(node)
    if builtin and builtin.doubts.takes_angle:
        return
    for child in tree.children(node):
        for its_frame in (frame, *frame.inner.get(id(node), ())):
            _refuse_units_left(child, its_frame)
    if not has_unit(frame.value_of(node)):
        return
    value, units = as_quantity(frame.values[id(node)]), frame.empirical_units()
    if unit_taken(value, units):
        raise CalcError(f"this gives {kind_of(value)}, and not a plain number", _ON_ITS_OWN, span=node.span)
    fault = _not_listed("this", value, units)
    fault.span = node.span
    raise fault
