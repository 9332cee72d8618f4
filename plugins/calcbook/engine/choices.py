"""Notes which way a formula went at each of its forks, so that its corners, jumps and peaks can be found.

A feature can be far narrower than any grid of samples. But the fork that makes it comes out differently on its two
sides, and halving then leads to it.
"""

from collections.abc import Sequence

from calcbook.arrays import np
from calcbook.engine.values import Quantity, Truth, Value
from calcbook.syntax import tree

Choices = tuple[bytes, ...]


def of_comparison(truths: Sequence[Truth]) -> list[bytes]:
    return [np.asarray(truth.holds).tobytes() for truth in truths]


def of_call(name: str, arguments: Sequence[Value], result: Value) -> list[bytes]:
    numbers = [each.magnitude for each in arguments if isinstance(each, Quantity)]
    if not isinstance(result, Quantity):
        return []
    if name in ("abs", "min", "max"):
        return [np.equal(each, result.magnitude).tobytes() for each in numbers]
    if name in ("floor", "ceil", "round"):
        return [np.rint(np.divide(result.magnitude, numbers[1] if numbers[1:] else 1) + 0.0).tobytes()]
    if name in ("interp", "interp_clamped"):
        return [np.searchsorted(np.sort(numbers[1]), numbers[0]).tobytes()]
    return [np.less(numbers[0], 0).tobytes()] if name in ("cosh", "tanh", "erf") else []


def of_power(node: tree.Power, base: Quantity) -> list[bytes]:
    """A peak stands where something that is squared passes zero. A call may do so any number of times."""
    if any(isinstance(part, tree.Call) for part in tree.walk(node.base)):
        return []
    return [np.less(base.magnitude, 0).tobytes()]
