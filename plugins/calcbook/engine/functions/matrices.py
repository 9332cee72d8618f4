"""Linear algebra. All the elements of a matrix have one dimension, so its numbers can go to NumPy as they are."""

import math
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.arithmetic import combined, matrix_multiply, power, refuse_temperature
from calcbook.engine.domain import DomainError, finite
from calcbook.engine.functions import gauges, sensitivity
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.functions.forms import Fenced, Superscript
from calcbook.engine.functions.lists import require_vector
from calcbook.engine.measuring import measured, plain
from calcbook.engine.noise import error_of, without_residue
from calcbook.engine.shapes import common_shape, size_of
from calcbook.engine.values import Cells, Marks, Quantity
from calcbook.engine.vectors import refuse_too_many, whole_numbers
from calcbook.engine.watch import Watch
from calcbook.units.digits import NOISE
from calcbook.units.unit import NO_UNIT

_WORST_CONDITION = 1e11  # Past it, the fourth digit of a solution can be wrong.
_MARGIN = 1e4  # How far above its error a number must stand to have four digits.
_TIE = 1e-9
_LARGEST_DETERMINANT = 12  # In rows. That of a larger matrix would overflow.
_ONE = plain(1.0)


def _square(name: str, matrix: Quantity) -> Cells:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise CalcError(f"`{name}` takes a square matrix, not {size_of(matrix.shape)}")
    refuse_temperature(matrix)
    return matrix.magnitude


def _balanced(numbers: Cells) -> Cells:
    """With rows and columns scaled to 1: a stiff spring beside a soft one makes no matrix singular."""
    for axis in (1, 0):
        sizes = np.abs(numbers).max(axis=axis, keepdims=True)
        numbers = numbers / np.where(sizes > 0, sizes, 1)
    return numbers


def _condition(numbers: Cells) -> float:
    return float(np.linalg.cond(_balanced(numbers), 1))


def _inverse(numbers: Cells, subject: str = "this matrix", hint: str = "") -> Cells:
    if not _condition(numbers) < _WORST_CONDITION:
        hint = hint or "in a stiffness matrix, look for a missing support or a mechanism"
        raise DomainError(f"{subject} is singular, or too nearly so to trust", hint)
    return _solved(numbers, np.eye(len(numbers)))


def _solved(numbers: Cells, loads: Cells) -> Cells:
    """Each equation is first scaled by a power of 2, or one with huge numbers would be taken for a good pivot."""
    _, powers = np.frexp(np.abs(numbers).max(axis=1))
    numbers, loads = np.ldexp(numbers.T, -powers).T, np.ldexp(loads.T, -powers).T
    solution = finite(np.linalg.solve(numbers, loads))
    # A second pass recovers the tiny movement of a penalty spring, on which its reaction rests.
    return finite(solution + np.linalg.solve(numbers, loads - numbers @ solution))


def _inv(matrix: Quantity) -> Quantity:
    inverse = _inverse(_square("inv", matrix))
    cleaned = _without_noise(inverse, abs(inverse) @ abs(matrix.magnitude) @ abs(inverse))
    return combined(_ONE, matrix, cleaned, -1)


def _without_noise(result: Cells, reach: Cells) -> Cells:
    """`reach` bounds how far rounding errors can carry. The margin is a sum's, less what a poor condition uses up."""
    return without_residue(finite(result), np.minimum(reach * 1e-3, np.abs(result).max(axis=0) * 1e3))


def _solve(matrix: Quantity, loads: Quantity) -> Quantity:
    numbers = _square("solve", matrix)
    if loads.shape[:1] != matrix.shape[:1]:
        raise CalcError(f"cannot solve {size_of(matrix.shape)} for {size_of(loads.shape)}")
    inverse = _inverse(numbers)
    solution = _solved(numbers, loads.magnitude)
    return combined(loads, matrix, _without_noise(solution, abs(inverse) @ (abs(numbers) @ abs(solution))), -1)


def _det(matrix: Quantity) -> Quantity:
    numbers = _square("det", matrix)
    kind = power(matrix.holding(1.0), plain(float(len(numbers))))
    condition = _condition(numbers)
    if not condition < 1 / np.finfo(float).eps / 10:
        return kind.holding(0.0)
    determinant = finite(np.linalg.det(numbers))
    if not determinant or condition > _WORST_CONDITION:
        raise DomainError("this determinant is too near zero to trust")
    return kind.holding(determinant)


def _transpose(matrix: Quantity) -> Quantity:
    if not matrix.shape:
        raise CalcError("`transpose` takes a matrix or a vector, not a single value")
    return matrix.holding(matrix.magnitude.T if len(matrix.shape) == 2 else matrix.magnitude[np.newaxis, :])


def _diag(values: Quantity) -> Quantity:
    if len(values.shape) == 2:
        return values.holding(np.diag(_square("diag", values)).copy())
    require_vector("diag", values)
    refuse_temperature(values, "make a matrix of")
    refuse_too_many(values.shape[0] ** 2)
    return values.holding(np.diag(values.magnitude))


def _identity(size: Quantity) -> Quantity:
    count = 0 if size.shape else int(whole_numbers(size, "the size of a matrix"))
    if count < 1:
        raise CalcError("the size of a matrix is one whole number, from 1 up")
    refuse_too_many(count**2)
    return plain(np.eye(count))


def _zeros(*sizes: Quantity) -> Quantity:
    shape = [0 if size.shape else int(whole_numbers(size, "a number of zeros")) for size in sizes]
    if min(shape) < 1:
        raise CalcError("a number of zeros is one whole number, from 1 up")
    refuse_too_many(math.prod(shape))
    return measured(np.zeros(shape), NO_UNIT)


def _dot(one: Quantity, other: Quantity) -> Quantity:
    require_vector("dot", one)
    require_vector("dot", other)
    common_shape(one, other)
    return matrix_multiply(one, other)


def _cross(one: Quantity, other: Quantity) -> Quantity:
    if one.shape != (3,) or other.shape != (3,):
        raise CalcError("`cross` takes two vectors of 3", "in a plane, give 0 for the third element")
    first = np.roll(one.magnitude, -1) * np.roll(other.magnitude, -2)
    second = np.roll(one.magnitude, -2) * np.roll(other.magnitude, -1)
    return combined(one, other, without_residue(finite(first - second), np.maximum(abs(first), abs(second))), 1)


def _norm(vector: Quantity) -> Quantity:
    require_vector("norm", vector)
    refuse_temperature(vector, "take the size of")
    length = finite(np.hypot.reduce(abs(vector.magnitude)))
    noise = float(np.max(error_of(vector))) / length if length and vector.noise is not None else None
    return vector.holding(length, without=Marks.TYPED, noise=noise)


def _is_symmetric(numbers: Cells) -> bool:
    return bool(np.allclose(numbers, numbers.T, rtol=NOISE, atol=0))


def _eigenpairs(name: str, stiffness: Quantity, mass: Quantity | None) -> tuple[Cells, Cells]:
    from scipy import linalg

    left = _square(name, stiffness)
    right = np.eye(len(left)) if mass is None else _square(name, mass)
    if mass is not None:
        common_shape(stiffness, mass)
        _inverse(right, "the second matrix", "condense out the freedoms that have no mass")
    try:
        is_definite = _is_symmetric(left) and _is_symmetric(right) and np.linalg.eigvalsh(_unit_diagonal(right))[0] > 0
        values, vectors = linalg.eigh(left, right) if is_definite else linalg.eig(left, right)
    except (linalg.LinAlgError, ValueError) as problem:
        raise DomainError("the eigenvalues of this matrix cannot be found") from problem
    largest = np.abs(values).max()
    if np.any(abs(values.imag) > _TIE * largest):
        raise DomainError("this matrix has complex eigenvalues", "should it be symmetric?")
    ascending = np.argsort(values.real, kind="stable")
    values, vectors = finite(values.real[ascending]), vectors[:, ascending]
    floor = _rounding(values)
    is_lost = abs(values) < _MARGIN * floor
    if not is_lost.any():
        return values, vectors
    # Whether a mode is truly a rigid-body one shows in the first matrix alone, once a penalty is scaled out of it.
    strengths = np.linalg.svd(_balanced(left), compute_uv=False)
    if is_lost.sum() == np.sum(strengths <= 4 * _rounding(strengths)):
        return np.where(is_lost, 0.0, values), vectors
    if is_definite and _condition(left) < _WORST_CONDITION and np.linalg.eigvalsh(_unit_diagonal(left))[0] > 0:
        # With the matrices swapped, the smallest eigenvalues are the largest, and so are found well.
        flexibilities, shapes = (each[..., ::-1] for each in linalg.eigh(right, left))
        is_found = flexibilities > np.maximum(_MARGIN * _rounding(flexibilities), 1 / (_MARGIN**2 * floor))
        if is_found[is_lost].all():
            return np.where(is_found, 1 / flexibilities, values), np.where(is_found, shapes, vectors)
    raise DomainError("the smallest eigenvalue is lost in rounding", "is one stiffness or mass far too large?")


def _rounding(values: Cells) -> float:
    """The error of any one of a matrix's eigenvalues or singular values."""
    return float(np.finfo(float).eps * len(values) * np.abs(values).max())


def _unit_diagonal(numbers: Cells) -> Cells:
    sizes = np.sqrt(np.abs(np.diag(numbers)))
    return numbers / np.outer(sizes, sizes) if sizes.all() else -np.eye(len(numbers))


def _eigvals(stiffness: Quantity, mass: Quantity | None = None) -> Quantity:
    values, _ = _eigenpairs("eigvals", stiffness, mass)
    return replace(combined(stiffness, mass or _ONE, values, -1), marks=0)


def _eigvecs(stiffness: Quantity, mass: Quantity | None = None) -> Quantity:
    _, vectors = _eigenpairs("eigvecs", stiffness, mass)
    sizes = np.abs(vectors)
    # Of elements that tie, the first is taken, so that float noise cannot turn a mode over.
    leads = np.argmax(sizes >= sizes.max(axis=0) * (1 - _TIE), axis=0)
    scaled = vectors / vectors[leads, np.arange(len(leads))]
    if np.any(abs(scaled.imag) > _TIE):
        raise DomainError("this matrix has complex eigenvectors", "should it be symmetric?")
    is_symmetric = all(_is_symmetric(each.magnitude) for each in (stiffness, mass) if each)
    if not is_symmetric and not np.linalg.cond(scaled.real) < _WORST_CONDITION**0.5:
        raise DomainError("this matrix has no full set of eigenvectors", "should it be symmetric?")
    return plain(without_residue(finite(scaled.real), 1.0))


def _singular_gauges(watch: Watch, arguments: Sequence[Cells], result: Cells) -> None:
    """Notes where the matrix is singular."""
    if len(arguments[0]) <= _LARGEST_DETERMINANT:
        watch.fork(np.linalg.det(arguments[0]))
    else:
        watch.is_blind = True


FUNCTIONS = (
    Builtin(
        "inv(K)",
        "Inverse; a singular matrix is an error",
        _inv,
        elementwise_from=None,
        gauges=_singular_gauges,
        sensitivity=sensitivity.steady,
        notation=Superscript("-1"),
        factorises=True,
    ),
    Builtin(
        "solve(K, F)",
        "The u for which `K @ u` is F; F is a vector, or a matrix of columns",
        _solve,
        elementwise_from=None,
        gauges=_singular_gauges,
        sensitivity=sensitivity.steady,
        factorises=True,
        is_matrix_work=True,
    ),
    Builtin(
        "det(K)",
        "Determinant",
        _det,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        factorises=True,
    ),
    Builtin(
        "transpose(K)",
        "Rows for columns; a vector counts as a column",
        _transpose,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
        notation=Superscript("T"),
        is_matrix_work=True,
    ),
    Builtin(
        "diag(values)",
        "The matrix with this diagonal, or the diagonal of a matrix",
        _diag,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
    ),
    Builtin(
        "identity(n)",
        "The n×n unit matrix",
        _identity,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
    ),
    Builtin(
        "zeros(n, [columns])",
        "A vector of n zeros, or a matrix of n rows; like a bare 0, they fit any dimension",
        _zeros,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
    ),
    Builtin(
        "dot(a, b)",
        "Scalar product",
        _dot,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
    ),
    Builtin(
        "cross(a, b)",
        "Vector product of two vectors of 3",
        _cross,
        elementwise_from=None,
        gauges=gauges.smooth,
        sensitivity=sensitivity.steady,
    ),
    Builtin(
        "norm(a)",
        "Length of a vector",
        _norm,
        elementwise_from=None,
        gauges=gauges.steep_at_zero_result,
        sensitivity=sensitivity.steady,
        notation=Fenced("‖‖"),
    ),
    Builtin(
        "eigvals(K, [M])",
        "The λ of K φ = λ M φ, ascending",
        _eigvals,
        elementwise_from=None,
        gauges=gauges.unknown,
        sensitivity=sensitivity.steady,
        factorises=True,
    ),
    Builtin(
        "eigvecs(K, [M])",
        "The φ, as columns in that order, each with +1 as its largest element",
        _eigvecs,
        elementwise_from=None,
        gauges=gauges.unknown,
        sensitivity=sensitivity.steady,
        factorises=True,
    ),
)
