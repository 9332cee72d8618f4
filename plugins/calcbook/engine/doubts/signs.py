"""The doubt about a check that passes only because its demand is negative."""

import re
from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine import ratios
from calcbook.engine.conversion import describe
from calcbook.engine.frame import Frame
from calcbook.engine.functions import BUILTINS, builtin_of
from calcbook.engine.kinds import as_quantity, as_truth
from calcbook.engine.noise import order
from calcbook.engine.shapes import pick
from calcbook.engine.values import Cells, OwnFunction, Quantity, Truth
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.dimension import LENGTH

_LEVEL = re.compile(r"(?:z|el|lvl|gwl|gwt|ffl|ssl|gl|rl|invert)(?:_.*|\d*)|.*(?:level|elev).*", re.IGNORECASE)


def inequalities(node: tree.Compare, *, negated: bool = False) -> Iterator[tuple[Expr, Expr]]:
    """Yields the lesser and the greater side of each inequality in a chain."""
    for left, operator, right in zip(node.operands, node.operators, node.operands[1:], strict=False):
        if operator[0] in "<>":
            yield (left, right) if (operator[0] == "<") != negated else (right, left)


def bounded_below(condition: Expr, *, negated: bool = False) -> Iterator[Expr]:
    """Yields each formula whose negative side a condition limits, as `M >= a`, `-M <= a` and `abs(M) <= a` do."""
    for low, high in inequalities(condition, negated=negated) if isinstance(condition, tree.Compare) else ():
        yield from _rivals("least", high)
        for part in tree.walk(low):
            if isinstance(part, tree.Negate):
                yield from _rivals("least", part.operand)
            elif isinstance(part, tree.Call) and part.arguments and _drops_sign(part):
                yield from _rivals("least", part.arguments[0])
    for child in tree.children(condition):
        yield from bounded_below(child, negated=negated != isinstance(condition, tree.Not))


def _drops_sign(call: tree.Call) -> bool:
    return call.name in BUILTINS and BUILTINS[call.name].doubts.drops_sign


def _rivals(extreme: Literal["least", "greatest"], node: Expr) -> list[Expr]:
    """Returns the arguments if this is a call that takes that extreme of them, and else the formula itself."""
    node = tree.ungrouped(node)
    if isinstance(node, tree.Call) and node.name in BUILTINS and BUILTINS[node.name].gathers == extreme:
        return [tree.ungrouped(argument) for argument in node.arguments]
    return [node]


def of_check(
    node: Expr, frame: Frame, is_bounded: Callable[[Expr], bool], passing: Cells = True, *, negated: bool = False
) -> Iterator[CalcError]:
    """Yields a doubt for each demand that is below minus its limit, in an element that is `passing`.

    `is_bounded` tells whether some check looks after the negative side of a formula.
    """
    node = tree.ungrouped(node)
    truth = frame.value_of(node)
    if not isinstance(truth, Truth) or np.shape(passing) not in ((), truth.shape):
        return
    passing = passing & (truth.holds != negated)
    if isinstance(node, tree.Compare):
        for low, high in inequalities(node, negated=negated):
            doubts = _of_demand(low, frame, frame.value_of(high), passing)
            yield from (doubt for doubt in doubts if not all(map(is_bounded, _rivals("greatest", low))))
    elif isinstance(node, tree.Not):
        yield from of_check(node.operand, frame, is_bounded, passing, negated=not negated)
    elif isinstance(node, tree.Logic):
        parts = [(part, held) for part in node.operands if isinstance(held := frame.value_of(part), Truth)]
        if (node.operators[0] == "or") != negated:  # Where two alternatives hold, neither decides.
            passing = passing & (sum(np.asarray(held.holds != negated, int) for _, held in parts) == 1)
        for part, _ in parts:
            yield from of_check(part, frame, is_bounded, passing, negated=negated)
    elif isinstance(node, tree.Piecewise):
        for branch in node.branches:
            holds = (
                held.holds if branch.condition and isinstance(held := frame.value_of(branch.condition), Truth) else True
            )
            yield from of_check(branch.value, frame, is_bounded, passing & holds, negated=negated)
            passing = passing & np.logical_not(holds)
    elif isinstance(node, tree.Call) and (called := frame.find(node.name)) and isinstance(called.value, OwnFunction):
        own = set(bounded_below(called.value.body))
        for doubt in of_check(called.value.body, frame.inner[id(node)][0], own.__contains__, passing, negated=negated):
            doubt.span = node.span
            yield doubt
    elif isinstance(node, tree.Vector):
        for item in node.items:
            yield from of_check(item, frame, is_bounded, negated=negated)
    elif (builtin := builtin_of(node)) and builtin.joins_conditions and np.any(passing):
        frames = frame.inner.get(id(node), []) if isinstance(node, tree.Loop) else [frame]
        condition = tree.children(node)[0]
        truths = [as_truth(inner.values[id(condition)]) for inner in frames]
        alternatives = sum(np.count_nonzero(each.holds != negated) for each in truths)
        if (builtin.gathers == "all") != negated or alternatives == 1:
            for inner in frames:
                yield from of_check(condition, inner, is_bounded, negated=negated)


def _of_demand(node: Expr, frame: Frame, limit: object, passing: Cells) -> Iterator[CalcError]:
    demand = frame.value_of(node)
    if not isinstance(demand, Quantity) or not isinstance(limit, Quantity) or _has_own_sign(node):
        return
    if _is_level(node, demand):
        return
    sizes = ratios.unsigned_of(demand)
    is_negative = sizes > demand.magnitude
    exceeds = order(demand.holding(sizes, noise=demand.noise), limit) > 0
    doubted = passing & is_negative & (limit.magnitude > 0) & exceeds
    if not np.any(doubted):
        return
    where = np.unravel_index(np.argmax(doubted), np.shape(doubted))
    if demand.unsigned is not None:
        message = "this passes only because a ratio in it is negative: by its size, the limit would be passed"
    else:
        worst, its_limit = (describe(as_quantity(pick(value, where))) for value in (demand, limit))
        message = f"this passes only because {worst} is negative: its size is past the limit of {its_limit}"
    yield CalcError(
        message,
        "if the limit holds for either sign, write `abs(M) <= M_R`",
        "if only positive values count, write `max(M, 0) <= M_R`; for a lower limit, `M - M_min >= 0`",
        span=node.span,
    )


def _has_own_sign(node: Expr) -> bool:
    """Whether the author wrote the minus, in a lower limit such as `-0.6 * f_ck`, or to turn a demand round."""
    node = tree.ungrouped(node)
    if isinstance(node, tree.Product):
        return any(isinstance(tree.ungrouped(factor), tree.Negate) for factor in node.operands)
    return isinstance(node, tree.Negate) or tree.is_literal(node)


def _is_level(node: Expr, demand: Quantity) -> bool:
    """Whether a length is named as a level, which is below its datum when it is negative."""
    return demand.dimension == LENGTH and any(_LEVEL.fullmatch(use.name) for use in tree.free_names(node))
