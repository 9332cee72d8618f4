"""Evaluates sums, products, powers, negations and comparisons."""

from contextlib import nullcontext
from typing import TYPE_CHECKING

from calcbook.engine import arithmetic, comparison
from calcbook.engine.agreement import MismatchError
from calcbook.engine.domain import DomainError, for_all
from calcbook.engine.doubts import powers, turns
from calcbook.engine.frame import Frame
from calcbook.engine.rules import leaves
from calcbook.engine.values import Value
from calcbook.syntax import tree

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator

_PRODUCTS = {"*": arithmetic.multiply, "/": arithmetic.divide, "@": arithmetic.matrix_multiply}


def evaluate_negation(evaluator: "Evaluator", node: tree.Negate, frame: Frame) -> Value:
    if isinstance(node.operand, tree.Number) and node.operand.unit.offset:
        return leaves.evaluate_number(node.operand, frame, sign=-1.0)  # The sign of -10 degC is its number's.
    return arithmetic.negate(evaluator.quantity(node.operand, frame))


def evaluate_sum(evaluator: "Evaluator", node: tree.Sum, frame: Frame) -> Value:
    return arithmetic.add([evaluator.quantity(term, frame) for term in node.operands], node.operators)


def evaluate_product(evaluator: "Evaluator", node: tree.Product, frame: Frame) -> Value:
    factors = list(powers.factors_of(node)) if evaluator.is_first_time(node) else []
    raised = [factor for factor in factors if powers.raised_number(factor) and evaluator.is_first_time(factor.node)]
    with for_all() if "@" in node.operators else nullcontext():
        product = evaluator.quantity(node.operands[0], frame)
        numerators = [product]
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            factor = evaluator.quantity(operand, frame)
            if operator == "@":
                evaluator.spend_on_matrix(product, factor.shape[1:])
            if operator != "/":
                numerators.append(factor)
            elif evaluator.watch is not None:
                evaluator.watch.division(factor.magnitude)
            try:
                product = _PRODUCTS[operator](product, factor)
            except DomainError as fault:
                fault.span = operand.span if operator == "/" else node.span
                raise
    if evaluator.watch is not None and "/" in node.operators:
        evaluator.watch.quotient(*(each.noise for each in numerators))
    for raised_unit in raised:
        evaluator.doubt(powers.of_factor(raised_unit, factors, frame), node.span)
    if product.angle:
        evaluator.doubt(turns.of_degrees(product, factors), node.span)
    return arithmetic.refuse_double_turn(product)


def evaluate_power(evaluator: "Evaluator", node: tree.Power, frame: Frame) -> Value:
    base, exponent = evaluator.quantity(node.base, frame), evaluator.quantity(node.exponent, frame)
    result = arithmetic.power(base, exponent)
    if evaluator.watch is not None:
        evaluator.watch.power(base.magnitude, exponent.magnitude, tree.is_literal(tree.ungrouped(node.exponent)))
    return result


def evaluate_comparison(evaluator: "Evaluator", node: tree.Compare, frame: Frame) -> Value:
    sides = [evaluator.evaluate(side, frame) for side in node.operands]
    truths = []
    for place, operator in enumerate(node.operators):
        try:
            truths.append(comparison.compare(sides[place], operator, sides[place + 1]))
        except MismatchError as fault:
            fault.places = (place, place + 1)
            raise
    if evaluator.watch is not None:
        evaluator.watch.comparison(sides, truths)
    return comparison.join(truths, "and")
