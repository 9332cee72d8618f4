"""The product of a vector, its spread, and the places of its extremes."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.arithmetic import add, power, refuse_temperature
from calcbook.engine.domain import finite
from calcbook.engine.functions import gauges, sensitivity
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.functions.forms import Summation
from calcbook.engine.functions.lists import require_vector
from calcbook.engine.kinds import as_quantity
from calcbook.engine.measuring import plain
from calcbook.engine.noise import error_of, order, peak
from calcbook.engine.shapes import pick
from calcbook.engine.values import Cells, Marks, Quantity
from calcbook.engine.watch import Watch


def _prod(values: Quantity) -> Quantity:
    refuse_temperature(values)
    kind = power(values.holding(1.0), plain(float(math.prod(values.shape)), Marks.UNITLESS))
    return kind.holding(finite(np.prod(values.magnitude)), noise=peak(values.noise) or None)


def _stdev(values: Quantity) -> Quantity:
    count = math.prod(values.shape)
    if count < 2:
        raise CalcError("the standard deviation of a sample needs at least 2 values")
    deviations = add([values, values.holding(finite(np.mean(values.magnitude)))], ["-"])
    size = finite(np.hypot.reduce(np.ravel(deviations.magnitude)))
    noise = float(np.max(error_of(deviations))) / size if size else 0.0
    return deviations.holding(size / math.sqrt(count - 1), noise=noise or None)


def _place_of_extreme(name: str, sense: int, values: Quantity) -> Quantity:
    """Returns the index of the greatest value, or of the least if `sense` is -1. Of equal values it takes the first."""
    require_vector(name, values)
    extreme = as_quantity(pick(values, np.argmax(sense * finite(values.magnitude))))
    return plain(float(np.argmax(order(values, extreme) == 0) + 1))


def _place_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    watch.choose(result)
    watch.gap(arguments[0], arguments[0][int(result) - 1])


def _digits_to_tell_the_winner(arguments: Sequence[Cells], result: Cells) -> int:
    return sensitivity.digits_to_tell_apart(arguments[0], arguments[0][int(result) - 1])


FUNCTIONS = (
    Builtin(
        "prod(values)",
        "Product, of the units too; printed as Π",
        _prod,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.magnifies(lambda x, y: np.size(x)),
        notation=Summation("∏"),
        gathers="product",
        takes_terms=True,
    ),
    Builtin(
        "stdev(values)",
        "Standard deviation of a sample, with n − 1",
        _stdev,
        elementwise_from=None,
        gauges=gauges.steep_at_zero_result,
        sensitivity=sensitivity.magnifies(lambda x, y: np.max(abs(x)) / y),
        gathers="spread",
        takes_terms=True,
    ),
    Builtin(
        "argmin(values)",
        "Index of the least; of equal values, the first",
        partial(_place_of_extreme, "argmin", -1),
        elementwise_from=None,
        gauges=_place_gauges,
        sensitivity=_digits_to_tell_the_winner,
        gathers="place of least",
        takes_terms=True,
    ),
    Builtin(
        "argmax(values)",
        "Index of the greatest, likewise. The loop of either counts from 1",
        partial(_place_of_extreme, "argmax", 1),
        elementwise_from=None,
        gauges=_place_gauges,
        sensitivity=_digits_to_tell_the_winner,
        gathers="place of greatest",
        takes_terms=True,
    ),
)
