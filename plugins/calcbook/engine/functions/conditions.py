"""`all` and `any`, which make one condition of many. Each is as used as the element that decides it."""

from functools import partial

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.frame import Frame
from calcbook.engine.functions import gauges, sensitivity
from calcbook.engine.functions.builtin import Builtin, Gathering
from calcbook.engine.kinds import as_truth
from calcbook.engine.shapes import pick
from calcbook.engine.values import Cellular, Truth, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


def deciding_element(gathering: Gathering | None, truth: Truth) -> tuple[int, ...]:
    """Returns NumPy's index of the worst element for "all", and of the best for "any". Of equals it takes the first.

    The worst is the one that governs a check of the whole vector: a failure that has no ratio is worse than any other.
    """
    fails, utilisation, excess = (
        np.broadcast_to(each, truth.shape).ravel()
        for each in (np.logical_not(truth.holds), truth.utilisation, truth.excess)
    )
    has_ratio = ~np.isnan(utilisation)
    excess = np.where(has_ratio, 0.0, np.nan_to_num(excess, nan=-np.inf))
    if gathering == "all":
        ranks = np.where(has_ratio, utilisation, np.where(fails & (excess > 0), np.inf, -1.0))
        places = np.lexsort((-excess, -ranks, ~fails))
    else:
        places = np.lexsort((excess, np.where(has_ratio, utilisation, np.inf), fails))
    return tuple(map(int, np.unravel_index(places[0], truth.shape)))


def refuse_search_by_vector(gathering: Gathering | None, condition: Expr, frame: Frame) -> None:
    """Refuses `any(v == w)` of two vectors, which pairs by position though it reads as a search of the list."""
    relation, joint = ("==", "or") if gathering == "any" else ("!=", "and")
    if isinstance(condition, tree.Group | tree.Logic):
        for part in tree.children(condition):
            refuse_search_by_vector(gathering, part, frame)
    if not isinstance(condition, tree.Compare) or condition.operators != (relation,):
        return
    sides = [frame.value_of(side) for side in condition.operands]
    vectors = [side for side in sides if isinstance(side, Cellular) and side.shape]
    if len(vectors) == 2 and not _are_of_same_rows(*vectors):
        raise CalcError(
            f"`{gathering}` of a vector and a list has two readings",
            f"to hold each element against the whole list, write `v {relation} a {joint} v {relation} b`",
            f"to pair them by position, write `{gathering}(v[i] {relation} w[i] for i = 1 .. len(v))`",
        )


def _are_of_same_rows(one: Cellular, other: Cellular) -> bool:
    this, that = one.taken_from, other.taken_from
    return bool(this and that and this.source and (this.source, this.numbers) == (that.source, that.numbers))


def _decided(gathering: Gathering, conditions: Value) -> Value:
    truth = as_truth(conditions)
    return pick(truth, deciding_element(gathering, truth))


FUNCTIONS = (
    Builtin(
        "all(conditions)",
        "Whether each holds, as in `all(v <= limit)`; its utilisation is the worst one's",
        partial(_decided, "all"),
        elementwise_from=None,
        gauges=gauges.smooth,  # The comparisons show their own.
        sensitivity=sensitivity.steady,
        numbers_only=False,
        gathers="all",
        takes_terms=True,
    ),
    Builtin(
        "any(conditions)",
        'Whether one holds, as in `any(s == ["X0", "XC1"])`; its utilisation is the best one\'s',
        partial(_decided, "any"),
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        numbers_only=False,
        gathers="any",
        takes_terms=True,
    ),
)
