"""The doubt about a check that passes only because its demand is negative."""

from collections.abc import Callable, Iterator

from calcbook.arrays import np
from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import describe
from calcbook.engine.frame import Frame
from calcbook.engine.noise import order
from calcbook.engine.values import Cells, Function, Quantity, Truth, as_quantity, pick
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.dimension import PLAIN


def inequalities(node: tree.Compare, *, negated: bool = False) -> Iterator[tuple[Expr, Expr]]:
    """Yields the lesser and the greater side of each inequality in a chain."""
    for left, operator, right in zip(node.operands, node.operators, node.operands[1:], strict=False):
        if operator[0] in "<>":
            yield (left, right) if (operator[0] == "<") != negated else (right, left)


def bounded_below(condition: Expr, *, negated: bool = False) -> Iterator[Expr]:
    """Yields each formula whose negative side a condition limits, as `M >= a`, `-M <= a` and `abs(M) <= a` do."""
    for low, high in inequalities(condition, negated=negated) if isinstance(condition, tree.Compare) else ():
        yield _unwrapped(high, "min")
        for part in tree.walk(low):
            if isinstance(part, tree.Negate):
                yield _unwrapped(part.operand, "min")
            elif isinstance(part, tree.Call) and part.name == "abs" and part.arguments:
                yield _unwrapped(part.arguments[0], "min")
    for child in tree.children(condition):
        yield from bounded_below(child, negated=negated != isinstance(condition, tree.Not))


def _unwrapped(node: Expr, function: str) -> Expr:
    node = tree.ungrouped(node)
    is_wrapped = isinstance(node, tree.Call) and node.name == function and len(node.arguments) == 1
    return tree.ungrouped(node.arguments[0]) if isinstance(node, tree.Call) and is_wrapped else node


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
            yield from (doubt for doubt in doubts if not is_bounded(tree.ungrouped(low)))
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
    elif isinstance(node, tree.Call) and (called := frame.find(node.name)) and type(called.value) is Function:
        own = set(bounded_below(called.value.body))
        for doubt in of_check(called.value.body, frame.inner[id(node)][0], own.__contains__, passing, negated=negated):
            doubt.span = node.span
            yield doubt
    elif isinstance(node, tree.Vector):
        for item in node.items:
            yield from of_check(item, frame, is_bounded, negated=negated)


def _of_demand(node: Expr, frame: Frame, limit: object, passing: Cells) -> Iterator[CalcError]:
    demand = frame.value_of(node)
    if not isinstance(demand, Quantity) or not isinstance(limit, Quantity) or _has_own_sign(node):
        return
    sizes = abs(demand.magnitude)
    is_negative = demand.magnitude < 0
    if terms := _interaction_terms(node, frame, limit):
        sizes = sum(abs(term.magnitude) for term in terms)
        is_negative = sizes > demand.magnitude
    exceeds = order(demand.holding(sizes, noise=demand.noise), limit) > 0
    doubted = passing & is_negative & (limit.magnitude > 0) & exceeds
    if not np.any(doubted):
        return
    where = np.unravel_index(np.argmax(doubted), np.shape(doubted))
    if terms:
        message = "this passes only because a ratio in it is negative: by their sizes the ratios add up to more than 1"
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


def _interaction_terms(node: Expr, frame: Frame, limit: Quantity) -> list[Quantity]:
    """Returns the ratios of an interaction formula such as `N / N_R + M / M_R <= 1`, or none for any other."""
    node = tree.ungrouped(node)
    if not isinstance(node, tree.Sum) or "-" in node.operators or limit.dimension != PLAIN:
        return []
    if limit.shape or limit.magnitude != 1 or any(isinstance(part, tree.Negate) for part in tree.walk(node)):
        return []
    return [value for term in node.operands if isinstance(value := frame.value_of(term), Quantity)]
