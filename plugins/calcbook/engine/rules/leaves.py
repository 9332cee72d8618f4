"""Evaluates numbers, drawn lengths and names, which have no parts."""

from msgspec.structs import replace

from calcbook.engine import cycles, empirical
from calcbook.engine.domain import DomainError, finite, live_elements
from calcbook.engine.frame import PI, Frame
from calcbook.engine.measuring import measured
from calcbook.engine.resolution import refuse_ambiguous_unit
from calcbook.engine.values import Cycles, Marks, Quantity, Value
from calcbook.syntax import tree
from calcbook.units.unit import NO_UNIT


def evaluate_number(node: tree.Number, frame: Frame, sign: float = 1.0) -> Value:
    if node.words:
        refuse_ambiguous_unit(node, frame, frozenset(), None)
    value = measured(sign * float(node.digits), node.unit)
    finite(value.magnitude)
    if node.unit is NO_UNIT and "." in node.digits and (turn := cycles.of_number(value.magnitude)):
        return replace(value, cycles=turn)
    return value if node.unit is NO_UNIT else as_taken(value, frame)


def as_taken(literal: Quantity, frame: Frame) -> Quantity:
    """Returns the value of a literal that has a unit: within an empirical formula, a plain number."""
    units = frame.empirical_units()
    return empirical.as_number(literal, units) if units else literal


def evaluate_drawing(node: tree.Drawing, frame: Frame) -> Value:
    sizes = [float(part.whole or 0) + float(part.numerator or 0) / float(part.denominator or 1) for part in node.parts]
    length = sum(size * part.unit.scale for size, part in zip(sizes, node.parts, strict=True))
    return as_taken(measured(1.0, node.parts[0].unit).holding(length), frame)


def evaluate_name(node: tree.Name, frame: Frame) -> Value:
    binding = frame.find(node.name) or PI
    if binding.fault and (binding.gaps is None or (binding.gaps & live_elements(binding.gaps.shape)).any()):
        raise DomainError(binding.fault)
    value = binding.value
    if node.name == "pi" and isinstance(value, Quantity):
        return replace(value, marks=Marks.PI, cycles=Cycles(pi=1.0))
    if isinstance(value, Quantity) and cycles.is_period(node.name, value):
        return replace(value, cycles=cycles.PERIOD)
    return value
