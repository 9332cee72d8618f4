"""Plans sums, products, powers, negations and comparisons."""

import operator
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from msgspec.structs import replace

from calcbook.engine import arithmetic as checked
from calcbook.engine import comparison
from calcbook.engine.doubts import powers
from calcbook.engine.frame import Frame
from calcbook.engine.kinds import as_quantity, as_truth
from calcbook.engine.quick import arithmetic
from calcbook.engine.quick.tape import Kernel, Register, Tape, UnplannedError
from calcbook.engine.quick.tracked import Condition, Constant, Number, Scope, as_number, whole
from calcbook.engine.values import Marks, Truth, Value
from calcbook.engine.watch import Watch
from calcbook.syntax import tree
from calcbook.units.dimension import PLAIN

if TYPE_CHECKING:
    from calcbook.engine.quick.planner import Planner

_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def plan_negation(planner: "Planner", node: tree.Negate, frame: Frame, scope: Scope) -> Number:
    number = planner.number(node.operand, frame, scope)
    return Number(number.witness, planner.tape.compute(arithmetic.NEGATE, number.magnitude), number.noise)


def plan_sum(planner: "Planner", node: tree.Sum, frame: Frame, scope: Scope, witness: Value) -> Number:
    terms = [planner.number(term, frame, scope) for term in node.operands]
    return arithmetic.add(planner.tape, terms, node.operators, as_quantity(witness))


def plan_product(planner: "Planner", node: tree.Product, frame: Frame, scope: Scope) -> Number:
    if "@" in node.operators or (planner.is_afresh and any(map(powers.raised_number, powers.factors_of(node)))):
        raise UnplannedError
    product = planner.number(node.operands[0], frame, scope)
    numerators = [product]
    for sign, operand in zip(node.operators, node.operands[1:], strict=True):
        factor = planner.number(operand, frame, scope)
        if sign == "/":
            planner.note(Watch.division, factor.magnitude)
        else:
            numerators.append(factor)
        product = arithmetic.multiply(planner.tape, product, sign, factor)
    planner.tape.guard_finite(product.magnitude, product.witness.shape)
    if "/" in node.operators and (noises := [each.noise for each in numerators if each.noise]):
        planner.note(Watch.quotient, *noises)
    return product


def plan_power(planner: "Planner", node: tree.Power, frame: Frame, scope: Scope, witness: Value) -> Number:
    tape, base, by = planner.tape, planner.number(node.base, frame, scope), planner.plan(node.exponent, frame, scope)
    exponent, kind = as_number(tape, by), base.witness
    if isinstance(by, Constant) and not by.witness.shape:
        result = arithmetic.power(tape, base, exponent, as_quantity(witness))
    elif kind.dimension == PLAIN and not (kind.angle or kind.cycles or kind.marks & Marks.OPEN_ZERO):
        result = arithmetic.by_checking_kernel(tape, checked.power, [base, exponent], as_quantity(witness))
    else:
        raise UnplannedError  # Its kind turns on the exponent.
    is_literal = tree.is_literal(tree.ungrouped(node.exponent))
    if planner.is_watching and not (is_literal and _shows_no_gauge(exponent)):
        planner.note(Watch.power, base.magnitude, exponent.magnitude, tape.constant(is_literal))
    return result


def _shows_no_gauge(exponent: Number) -> bool:
    """Whether a typed exponent is one such as 2, of which the watch takes no note."""
    watch = Watch()
    watch.power(1.0, exponent.witness.magnitude, is_literal=True)
    return watch.is_empty


def plan_comparison(planner: "Planner", node: tree.Compare, frame: Frame, scope: Scope, witness: Value) -> Condition:
    tape, shape = planner.tape, witness.shape
    pairs = tuple(pairwise([planner.number(side, frame, scope) for side in node.operands]))
    outcomes = []
    for (left, right), relation in zip(pairs, node.operators, strict=True):
        own = left.witness.shape or right.witness.shape
        sign = arithmetic.order(tape, left, right, own)
        holds = tape.compute(arithmetic.both(_RELATIONS[relation]), sign, tape.constant(0.0))
        planner.note(_note_comparison, holds, left.magnitude, right.magnitude)
        outcomes.append(arithmetic.widened(tape, holds, own, shape))
    holds = arithmetic.chained(tape, arithmetic.AND, outcomes)
    return Condition(as_truth(witness), holds, partial(_whole_comparison, tape, pairs, node.operators), pairs)


def _note_comparison(watch: Watch, holds: bool, left: float, right: float) -> None:
    watch.choose(holds)
    watch.gap(left, right)


def _whole_comparison(tape: Tape, pairs: tuple[tuple[Number, Number], ...], relations: tuple[str, ...]) -> Register:
    def compare(*sides: Value) -> Truth:
        return comparison.join(list(map(comparison.compare, sides, relations, sides[1:])), "and")

    sides = [pairs[0][0], *(right for _, right in pairs)]
    return tape.do(Kernel(compare), *(whole(tape, replace(side, unsigned=None)) for side in sides))
