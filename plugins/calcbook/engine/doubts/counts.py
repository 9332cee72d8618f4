"""Doubts about counting: a range that was meant as an interval, and a sum that has only one value to add."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.frame import Frame
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.functions.conditions import deciding_element
from calcbook.engine.measuring import plain
from calcbook.engine.noise import order
from calcbook.engine.shapes import pick
from calcbook.engine.values import Binding, Cells, Quantity, Truth, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

_COORDINATE = re.compile(r"(?:[a-hp-zA-HP-Z]|alpha|beta|gamma|zeta|eta|theta|lambda|mu|xi|rho|tau|phi|psi)(?:[_'].*)?")
_COUNTER = re.compile(r"[i-nI-N](?:_.*)?|.{4,}")
_BETWEEN = (0.5, 0.1, 0.9)
_MOST_STEPS = 30  # Of a longer range, only the steps beside the extreme are tried.


def of_range(node: tree.Range) -> Iterator[CalcError]:
    """Yields a doubt if a range without a step is typed with decimal points."""
    ends = [end.operand if isinstance(end, tree.Negate) else end for end in (node.first, node.last)]
    if node.step is None and any(isinstance(end, tree.Number) and "." in end.digits for end in ends):
        yield _whole_steps("this range counts in steps of 1")


def of_definition(name: str, node: Expr, value: Value) -> Iterator[CalcError]:
    """Yields a doubt if `0 .. 1` is given a name, other than a counter's: it has two values, and no more."""
    is_count = isinstance(node, tree.Range) and node.step is None and not _COUNTER.fullmatch(name)
    if is_count and isinstance(value, Quantity) and _is_unit_interval(value.magnitude):
        yield _whole_steps("this range counts in steps of 1")


def _is_unit_interval(places: Cells) -> bool:
    return bool(places[0] in (0, -1) and places[-1] == 1)


def search_hints(loop: tree.Loop) -> tuple[str, ...]:
    """Returns the hint for a `max` or a `min` that counts along what may be meant as an interval."""
    searching = {"max": "maximum", "min": "minimum", "argmax": "maximum", "argmin": "minimum"}.get(loop.function)
    if searching is None or not isinstance(loop.over, tree.Range) or loop.over.step is not None:
        return ()
    return (f"to search the whole interval, write `{searching}` in place of `{loop.function}`",)


def _whole_steps(message: str, *hints: str) -> CalcError:
    return CalcError(message, *hints, "for finer steps add one such as `by 0.01`; if whole steps are meant, add `by 1`")


def may_step_over(loop: tree.Loop) -> bool:
    """Whether a loop goes in whole steps that nothing asks for, so that `of_extreme` looks at its terms."""
    return isinstance(loop.over, tree.Range) and loop.over.step is None and not _is_index(loop.variable, loop.body)


def of_extreme(
    function: Builtin, loop: tree.Loop, terms: Value, frame: Frame, evaluate: Callable[[Expr, Frame], Value]
) -> Iterator[CalcError]:
    """Yields a doubt if `max` or the like counts along what looks like an interval, and so steps over the extreme."""
    if not may_step_over(loop):
        return
    steps = frame.value_of(loop.over)
    if not isinstance(steps, Quantity) or not isinstance(terms, Quantity | Truth) or len(terms.shape) != 1:
        return
    places, is_coordinate = steps.magnitude, _COORDINATE.fullmatch(loop.variable)
    is_unit_interval = _is_unit_interval(places)
    if not (is_coordinate or is_unit_interval):
        return
    doubt = _whole_steps(
        f"`{function.name}` tries only the {len(places)} whole steps of this range, and nothing between",
        *search_hints(loop),
    )
    if is_coordinate and is_unit_interval:
        yield doubt
    elif function.is_extreme or function.finds_place or function.joins_conditions:
        best = _best_term(function, terms)
        starts = places[:-1] if len(places) <= _MOST_STEPS else places[:-1][max(best - 1, 0) : best + 1]
        trials = [Binding(plain(float(start) + share)) for start in starts for share in _BETWEEN]
        try:
            between = [evaluate(loop.body, Frame({loop.variable: trial}, frame)) for trial in trials]
        except CalcError:
            return  # It has a value at whole numbers alone, so it is a count.
        if any(_outdoes(function, term, pick(terms, best)) for term in between):
            yield doubt


def _sense(function: Builtin) -> int:
    return 1 if function.gathers in ("greatest", "place of greatest") else -1


def _best_term(function: Builtin, terms: Quantity | Truth) -> int:
    if isinstance(terms, Truth):
        return deciding_element(function.gathers, terms)[0]
    return int(np.argmax(_sense(function) * terms.magnitude))


def _outdoes(function: Builtin, term: Value, best: Value) -> bool:
    """Whether a term from between the steps would have changed the result."""
    if isinstance(term, Truth) and isinstance(best, Truth):
        return bool(term.holds != best.holds and term.holds == (function.gathers == "any"))
    if isinstance(term, Quantity) and isinstance(best, Quantity):
        return bool(order(term, plain(best.magnitude)) == _sense(function))
    return False


def _is_index(name: str, body: Expr) -> bool:
    indexes = [index for part in tree.walk(body) if isinstance(part, tree.Index) for index in part.indexes]
    return any(use.name == name for index in indexes for use in tree.free_names(index))


def of_single_value(function: str) -> CalcError:
    """Returns the doubt about a sum or the like of one value, in a row of a schedule or a step of a sweep."""
    return CalcError(
        f"`{function}` has a single value here, this row's own, and not the whole column",
        f"for all the rows, work it out on a line above, or name the table, as in `{function}(piles.P)`",
        f"for this row's value alone, leave out `{function}`",
    )
